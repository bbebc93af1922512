"""Derivations in a user's own ledger, and the kernel's part in them."""

import pytest

from checks.api import check
from checks.kernel.derivations import Case, Derivation, obligation
from checks.kernel.domain import conditions
from checks.kernel.errors import UnsoundStepError
from checks.kernel.terms import INTEGER, Var, abstract, app, implies, total, variables
from constructions.errors import InputError

HEAD = """format = 1
[[scope]]
label = "lem:test"
extends = ["outside"]
laws = ["P", "S"]
integers = ["N", "k", "j"]
reals = ["x"]
assume_in_words = ["finite(P, S) = 1", "TV(P, S) >= 1/4", "N >= 0"]
[[scope.claim]]
id = "it"
"""
CHANCE = 'formula = "Pr(P, above({0})) <= 1"\nby = ["probability with E = above({0}); U = above(0)"]'
SUM = 'by = ["sum-monotone with f(k) = 1/k; g(k) = 0; a = 1; b = 0; c = 1"]'


@pytest.fixture
def ledger(tmp_path):
    def write(claim):
        (tmp_path / "a.toml").write_text(HEAD + claim)
        return tmp_path / "a.toml"

    return write


@pytest.mark.parametrize(
    ("claim", "is_proved"),
    [
        ('formula = "Dkl(P, S) >= 1/8"\nby = ["pinsker"]', True),
        ('formula = "Dkl(P, S) >= 1/7"\nby = ["pinsker"]', False),
        ('formula = "Dkl(S, P) >= 0"\nby = ["pinsker with P = S; S = P"]', False),
        (f'formula = "sum(1/k, k, 1, N) <= N"\n{SUM}', True),
        (f'formula = "sum(1/k, k, 1, N) <= N/2"\n{SUM}', False),
        (CHANCE.format("1/x"), False),
        (CHANCE.format("1/(N + 1)"), True),
    ],
)
def test_only_what_follows_and_is_defined_is_proved(ledger, claim, is_proved):
    (result,) = check(ledger(claim), jobs=1).results
    assert (result.verdict == "proved") == is_proved and (result.certified or not is_proved)


@pytest.mark.parametrize(
    ("by", "cause"),
    [
        ("pinsky", "no claim, hypothesis or outside theorem has that name"),
        ("pinsker with P = x", "needs a term of sort law"),
        ("pinsker with Z = P", "it has no Z"),
        ("pinsker with TV(u, v) = 9", "TV has a fixed meaning"),
        ("it", "cycle"),
    ],
)
def test_a_bad_use_is_refused_with_its_cause(ledger, by, cause):
    with pytest.raises(InputError, match=cause):
        check(ledger(f'formula = "Dkl(P, S) >= 1/8"\nby = ["{by}"]'), jobs=1)


def test_the_commands_show_a_users_theorem(ledger, run):
    path = ledger('theorem = "Far apart"\nformula = "Dkl(P, S) >= 1/8"\nby = ["pinsker"]')
    assert run("check", path).out.startswith("it: Far apart\n")
    found = run("check", path, "--json").json
    assert found["claims"][0]["outside"] == [each["name"] for each in found["outside"]] == ["pinsker"]
    assert "Tsybakov" in run("explain", "it", path).out
    assert run("explain", "it", path, "--json").json["claims"][0]["uses"] == ["pinsker"]
    assert run("explain", "other", path).code == 2


@pytest.mark.parametrize(("name", "fault"), [(Var("k", INTEGER), "no such"), (Var("y"), "not new")])
def test_the_kernel_shows_a_for_all_only_at_a_new_variable_of_its_sort(name, fault):
    """Every real is whole, or at most y, only if the variable may be an integer, or y itself."""
    x, y = Var("x"), Var("y")
    every = app("all", abstract(x, app("or", app("=", app("floor", x), x), app("<=", x, y))))
    source, claim = implies(every, app("<", y, y)), app("<", y, y)
    assert obligation(claim, [], Derivation([Case("a", {}, {}, [[Var("z")]])], [], {}), [source])
    with pytest.raises(UnsoundStepError, match=fault):
        obligation(claim, [], Derivation([Case("a", {}, {}, [[name]])], [], {}), [source])


def test_the_kernel_shows_a_sum_to_be_defined_at_every_index_and_not_at_the_worst():
    j = Var("j", INTEGER)
    harmonic, every = total(1 / j, j, 0, 1), app("all", abstract(j, app("!=", j, 1)))
    [index] = variables(*conditions(claim := app("=", harmonic, harmonic)))
    with pytest.raises(UnsoundStepError, match="not new"):
        obligation(claim, [], Derivation([Case("a", {}, {}, [[index]])], [], {}), [implies(every, claim)])


OWN = """format = 1
[[scope]]
label = "lemma"
reals = ["x"]
claim = [{{ id = "same", formula = "x <= x" }}]
[[scope]]
label = "lem:test"
reals = ["x"]
integers = ["n"]
functions = {{ f = 1 }}
assume_in_words = [{{ id = "known", formula = "{}" }}]
claim = [{{ id = "it", formula = "{}", by = ["{}"] }}]
"""


@pytest.mark.parametrize(
    ("known", "claim", "by", "verdict"),
    [
        ("for all y: f(y) >= 1", "f(x) > 0", "known with y = x", "proved"),
        # The hypothesis has no model, or is undefined.
        ("for all y: f(y) >= 1 and f(y + 1) <= 0", "f(x) > 0", "known with y = x", "unknown"),
        ("sum(k^2, k, 1, n) < 0", "sum(k^2, k, 1, n) < 1", "same", "unknown"),
        ("f(1/(x - x)) >= 1", "x <= x + 1", "same", "unknown"),
        # The claim is true, but not by the steps that it names.
        ("n >= 1", "sum(k, k, 1, n) = n*(n + 1)/2", "same", "unknown"),
        ("for all y: f(y) > 0", "f(x) > 0", "known with y = x + 1", "unknown"),
        ("x = n", "f(x) = f(n)", "same", "unknown"),
        ("n >= 1", "x <= n", "same", "refuted"),
    ],
)
def test_no_verdict_leans_on_what_the_arithmetic_cannot_see(tmp_path, known, claim, by, verdict):
    (tmp_path / "a.toml").write_text(OWN.format(known, claim, by))
    assert check(tmp_path / "a.toml", jobs=1).by_id["it"].verdict == verdict


def test_a_symbol_of_a_leaf_cannot_be_defined(ledger):
    inner = '[[scope]]\nlabel = "inner"\nextends = ["lem:test"]\ndefine_in_words = ["TV(P, S) = x"]'
    with pytest.raises(InputError, match=r"TV.* has a fixed meaning in"):
        check(ledger(f'formula = "Dkl(P, S) >= 1/8"\nby = ["pinsker"]\n{inner}'), jobs=1)
