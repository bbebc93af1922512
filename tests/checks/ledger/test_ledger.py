"""A user's own ledger: what it may say, what it may lean on, and how a bad one is refused."""

import codecs
from pathlib import Path

import pytest

from checks import check, prove
from constructions.errors import InputError

EXAMPLE = Path(__file__).resolve().parents[3] / "docs" / "example" / "ledger.toml"
SCOPE = """format = 1
[[scope]]
label = "lem:a"
integers = ["n"]
reals = ["x", "y"]
assume = ["n >= 2", "x > 0"]
"""


def claim(name, formula, more=""):
    return f"[[scope.claim]]\nid = '{name}'\nformula = '{formula}'\n{more}\n"


def inner(more):
    return f'[[scope]]\nid = "inner"\nlabel = "lem:a"\nextends = ["lem:a"]\n{more}\n'


@pytest.fixture
def audit_of(tmp_path):
    def decide(text, **options):
        (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
        return check(tmp_path / "mine.toml", jobs=1, **options)

    return decide


def verdicts(audit):
    return {result.claim.id: result.verdict for result in audit.results}


def test_each_verdict(audit_of):
    text = SCOPE + claim("chain", "0 < x/n < x") + claim("false", "n > 2") + claim("pole", "1/(n - 3) < 9")
    text += claim("count", "L >= m/4", 'measure = "central_times"') + claim(
        "trust", "y < 1", 'cited = "A book."'
    )
    text += inner('assume = ["n < 1"]') + claim("empty", "x < 0")
    assert verdicts(audit_of(text)) == {
        "chain/1": "proved",
        "chain/2": "proved",
        "false": "refuted",
        "pole": "undefined",
        "count": "checked",
        "trust": "cited",
        "empty": "vacuous",
    }


def test_a_proof_that_needs_a_cited_fact_says_so(audit_of):
    text = (
        SCOPE
        + claim("before", "y < 2")
        + claim("fact", "y < 1", 'cited = "A book."')
        + claim("after", "y < 2")
    )
    audit = audit_of(text)
    assert verdicts(audit) == {"before": "refuted", "fact": "cited", "after": "proved"}
    assert audit.by_id["after"].rests_on == ("fact",)


def test_a_false_lemma_proves_nothing(audit_of):
    text = SCOPE + claim("lemma", "x > 5") + claim("next", "x > 4", "uses = ['lemma']")
    text += claim("last", "x > 3", "uses = ['next']")
    assert set(verdicts(audit_of(text)).values()) == {"refuted"}
    assert verdicts(audit_of(text, only=["last"])) == {"last": "refuted"}


def test_a_lemma_of_a_narrower_scope_is_no_premise(audit_of):
    text = (
        SCOPE
        + claim("wide", "x > 4", "uses = ['narrow']")
        + inner('assume = ["x > 5"]')
        + claim("narrow", "x > 4")
    )
    assert verdicts(audit_of(text)) == {"wide": "refuted", "narrow": "proved"}


def test_a_lemma_keeps_its_definition_where_an_inner_scope_replaces_it(audit_of):
    text = SCOPE + 'define = ["s = x^2"]\n' + claim("lemma", "s > 0")
    text += inner('define = ["s = y"]') + claim("other", "s > 0", "uses = ['lemma']")
    assert verdicts(audit_of(text)) == {"lemma": "proved", "other": "refuted"}


def test_a_wrong_formula_for_a_measured_object_is_refuted(audit_of):
    text = SCOPE + claim("degree", r"s_Y=\binom{b-1}{d-1}L^d", 'measure = "relation"')
    found = {name.name: number for name, number in audit_of(text).results[0].outcome.witness.items()}
    assert found["L"] > 1


@pytest.mark.parametrize(
    ("formula", "hints", "verdict"),
    [
        ("3*n + 1 = O(n)", "constant = 4", "proved"),
        ("3*n + 1 = O(n)", "constant = 1", "proved"),
        ("n^2 = O(n)", "constant = 4", "refuted"),
        ("n^2 = O(n)", "", "unknown"),
        ("-n^2 = O(n)", "constant = 4", "refuted"),
        ("n = Omega(n^2)", "constant = 1", "refuted"),
        ("n + 1 = Theta(n)", "constant = [1, 2]", "proved"),
        ("1 = Theta(n)", "constant = [1, 2]", "refuted"),
        ("n*log(n) = Otilde(n)", "constant = 1\npolylog = 'log(n)'", "proved"),
    ],
)
def test_an_order_is_an_inequality_with_a_constant(audit_of, formula, hints, verdict):
    assert verdicts(audit_of(SCOPE + claim("order", formula, hints))) == {"order": verdict}


def test_a_typed_chain_may_hold_an_order():
    assert prove("0 < 2*n = O(n)", given="n >= 1").verdict == "proved"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("format = 1\n", "no claim"),
        ("format = 2\n", "format 2 is not known"),
        ("format = = 1", "not valid TOML.*line 1"),
        (SCOPE.replace("assume", "asume") + claim("c", "x > 0"), "did you mean assume"),
        (SCOPE + claim("c", "x >"), "claim c: in 'x >', column"),
        (SCOPE + claim("c", "z > 0"), "unknown name z"),
        (SCOPE + claim("c", "f(x) > 0"), "unknown function f"),
        (SCOPE + claim("c", "x > 0") * 2, "taken twice"),
        (SCOPE + claim("c", "x > 0", "uses = ['d']"), "no claim or result has that name"),
        (SCOPE + claim("c", "x > 0", "at = 'd'"), "at d"),
        (SCOPE + claim("c", "x > 0", "uses = ['d']") + claim("d", "x > 0", "uses = ['c']"), "cycle"),
        (SCOPE + 'extends = ["lem:a"]\n' + claim("c", "x > 0"), "cycle"),
        (SCOPE + 'define = ["a = b", "b = a"]\n' + claim("c", "a > 0"), "circle"),
        (SCOPE + 'define = ["a + 1 = x"]\n' + claim("c", "x > 0"), "unknown name a"),
        (SCOPE + inner('define = ["n = x"]') + claim("c", "n > 0"), "declared an integer"),
        (SCOPE + claim("c", "x > 0", "measure = 'nothing'"), "unknown measure"),
        (SCOPE + claim("c", "n^2 = Otilde(n)", "polylog = 'n'"), "not a polynomial in logarithms"),
        (SCOPE + claim("c", "n^2 = O(n)", "constant = 'n'"), "unknown name n"),
        (SCOPE + claim("c", "9^9^9^9 > x"), "limit"),
        (SCOPE + '[[scope.claim]]\nid = "c"\nformula = "\\frac1x>0"\n', "single quotes"),
    ],
    ids=lambda each: each[-24:],
)
def test_a_bad_ledger_is_refused_with_its_file_and_cause(audit_of, text, cause):
    with pytest.raises(InputError, match=rf"mine\.toml.*{cause}"):
        audit_of(text)


def test_a_pattern_that_matches_nothing_is_refused(audit_of):
    with pytest.raises(InputError, match="--only zebra"):
        audit_of(SCOPE + claim("c", "x > 0"), only=["zebra"])


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode(),
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
    ],
)
def test_the_documented_ledger_of_format_1_opens_however_it_was_saved(tmp_path, saved):
    (tmp_path / "saved.toml").write_bytes(saved(EXAMPLE.read_text(encoding="utf-8")))
    assert sorted(verdicts(check(tmp_path / "saved.toml")).values()) == ["cited", *["proved"] * 7]
