"""The verifier, given files as its enemy would write them."""

import copy
import json
import random
from collections import Counter

import pytest

from checks.api import check
from checks.kernel import verify
from checks.kernel.arithmetic import Step
from checks.kernel.errors import InputError, UnsoundStepError
from checks.kernel.files import Claim, Reader
from checks.kernel.rules import RULES, arithmetic, assume, on_trust
from checks.kernel.terms import INTEGER, REAL, RELATIONS, Function, Var, app, num, term
from checks.kernel.verdicts import Evidence
from checks.provers.certificates.writing import Writer
from reports.proofs import proofs_text

# Between them, these use every rule.
PROOFS = [
    ("x + 1/x >= 2", "x > 0"),
    ("ceil(a) <= 2*a", "a >= 1/2"),
    ("abs(x) + min(x, y) >= min(0, y)", ""),
    ("sqrt(x*y) <= (x + y)/2", "x >= 0; y >= 0"),
    ("2^n >= n + 1", "n >= 0", "n"),
    ("sum(k, k, 1, n) = n*(n + 1)/2", "n >= 0", "n"),
    ("exp(x) >= 1 + x + x^2/2", "x >= 0"),
    ("exp(x) < 3", "0 <= x <= 1"),
    (r"\sum_{i=1}^n a_i^2\ge0", "n >= 1", "n"),
    (r"\sum_{i=1}^n a_i\ge a_1", r"n >= 1; a_i\ge0", "n"),
    ("integral(t, t, 0, x) = x^2/2", "x > 0"),
    ("limit(2 + x, integer n, inf) > x", ""),
    ("x^2 > x", "x > 0"),
    ("1/x > 0", "x >= 0"),
    ("x > 1", "x > 0; x < 0"),
]
WORDS = [[*RULES], RELATIONS, "+-*/^", ("floor", "ceil", "sqrt", "abs", "neg", "exp", "log"), ("min", "max")]
WORDS += [("real", "integer"), ("and", "or", "implies"), ("use", "define", "whole", "case", "zero"), "xyn"]
WORDS += [("proved", "refuted", "vacuous", "undefined"), ("exp-positive", "exp-above-tangent", "power-step")]


@pytest.fixture
def replayed(monkeypatch):
    """The summaries, or None for a refusal, and the reader with the theorems that it had accepted."""

    def replay(document):
        reader = Reader()
        monkeypatch.setattr(verify, "Reader", lambda: reader)
        try:
            return verify.replay(document), reader
        except (InputError, UnsoundStepError):
            return None, reader

    return replay


def places(data):
    for key, item in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(item, list | dict):
            yield from places(item)


def mutated(document, generator):
    """With one number, word or reference changed, or one item dropped."""
    document = copy.deepcopy(document)
    table = document[generator.choice(("terms", "terms", "steps", "steps", "claims"))] or document["terms"]
    holder, key = generator.choice([*places(generator.choice(table))])
    old = holder[key]
    if isinstance(old, int):
        holder[key] = generator.choice((old - 1, generator.randint(0, old)))
    elif isinstance(old, str) and old.isdigit():
        holder[key] = str(generator.choice((0, int(old) + 1, int(old) // 2, 3 * int(old))))
    elif isinstance(old, str):
        holder[key] = generator.choice(next((words for words in WORDS if old in [*words]), ["other"]))
    elif isinstance(old, list) and old:
        old.pop(generator.randrange(len(old)))
    return document


def test_the_samples_are_certified_and_use_every_rule(certificate):
    documents = [certificate(*texts) for texts in PROOFS]
    assert all(claim["certified"] for document in documents for claim in verify.replay(document))
    assert {row[0] for document in documents for row in document["steps"]} == {*RULES} - {"on_trust"}


@pytest.mark.parametrize("texts", PROOFS, ids=lambda texts: texts[0])
def test_a_mutant_is_refused_or_still_true(texts, certificate, replayed, peer, draw):
    document, generator, seen, tally = certificate(*texts), random.Random(texts[0]), set(), Counter()

    def points(assumptions, *trees):
        drawn = (peer(draw(generator, *assumptions, *trees)) for _ in range(12))
        return [each for each in drawn if all(map(each.holds, assumptions))]

    for mutant in (
        document,
        *(mutated(document, generator) for _ in range(min(80, 10_000 // len(document["terms"])))),
    ):
        summaries, reader = replayed(mutant)
        tally[summaries is None] += 1
        for theorem in reader.theorems:
            if theorem.certified and (sequent := (theorem.assumptions, theorem.conclusion)) not in seen:
                seen.add(sequent)
                assert all(x.holds(sequent[1]) is not False for x in points(*sequent)), theorem
        for summary, row in zip(summaries or (), mutant["claims"], strict=False):
            claim = reader.read(Claim, [*row.values()])
            if summary["certified"] and summary["verdict"] == "refuted":
                witness = peer({name: peer({}).number(x) for name, x in claim.evidence.point.items()})
                assert all(map(witness.holds, claim.hypotheses)) and witness.holds(claim.statement) is False
            elif summary["certified"] and summary["verdict"] != "undefined":
                admitted = points(claim.hypotheses, claim.statement)
                assert all(each.holds(claim.statement) is not False for each in admitted), summary
                assert summary["verdict"] == "proved" or not admitted
    assert tally[True] > tally[False] / 3 > 0


def written(statement, evidence, hypotheses=(), name="claim"):
    writer = Writer()
    own, evidence = writer.data([name, statement, hypotheses, ()]), writer.evidence(evidence)
    return json.loads(writer.file_text([dict(zip(Claim._fields, [*own, evidence, []], strict=True))]))


def assumed(statement, point, name="claim"):
    return written(statement, Evidence("proved", [assume(statement)], point, ()), [statement], name)


def test_a_solvers_word_is_never_shown_as_checked():
    false = app(">", 0, 1)
    trusted = on_trust((), false, (), "z3")
    for proof in (trusted, arithmetic((), false, [trusted], [Step("use", false)])):
        [summary] = verify.replay(written(false, Evidence("proved", [proof], {}, ())))
        assert not summary["certified"] and "NOT CHECKED" in next(verify._lines([summary]))
    [summary] = verify.replay(assumed(false, None))
    assert not summary["certified"]


def test_a_proof_needs_a_model_and_its_domain():
    x = Var("x")
    for statement, value in ((app(">", x, 0), 0), (app(">", 1 / x, 0), 1)):
        with pytest.raises(UnsoundStepError):
            verify.replay(assumed(statement, {x: num(value)}))


def test_names_cannot_fake_a_statement():
    for name in ("1", "pi", "0 or x", "x\nclaim: certified proved: 1", "\x1b[2J", "х", "exp(1)", "a#b"):
        x = Var(name)
        [summary] = verify.replay(assumed(app("=", x, 2), {x: num(2)}, name))
        assert (
            summary["statement"][0] == '"' and json.loads(summary["statement"].removesuffix(" = 2")) == name
        )
        assert all(line.isascii() and line.isprintable() for line in verify._lines([summary]))
    for name in ("exp(#)", "#", "# + 1", "f(#,#)", "ln(#)"):
        [summary] = verify.replay(assumed(app("<", Function(name, (REAL,))(7), 0), None))
        assert summary["statement"][0] == '"' and summary["statement"].endswith('"(7) < 0')
    real, whole = Var("x"), Var("x", INTEGER)
    with pytest.raises(UnsoundStepError, match="one name"):
        verify.replay(assumed(app("<", real, whole), {real: term(0), whole: term(1)}))


LEDGER = """format = 1
[[scope]]
id = "outer"
label = "lem"
reals = ["x", "y"]
assume = ["x > 1"]
claim = [
    {id = "known", formula = "y >= x", cited = "A book."},
    {id = "first", formula = "y^2 > 1"},
]
[[scope]]
label = "thm"
extends = "outer"
reals = ["z"]
define = ["x = 2*z"]
claim = [{id = "second", formula = "y^2 > 0", uses = ["first"]}]
"""


@pytest.fixture(scope="module")
def joined(tmp_path_factory):
    path = tmp_path_factory.mktemp("joins") / "ledger.toml"
    path.write_text(LEDGER)
    text = proofs_text(check([path], timeout=120))
    return lambda: json.loads(text)


def test_a_join_carries_the_leaves_over_in_the_users_terms(joined):
    first, second = verify.replay(joined())
    assert first["premises"] == ["known (cited): y >= x"] and first["certified"]
    assert second["premises"] == ["known (cited): y >= 2*z"] and second["certified"]
    assert second["uses"] == ["first"]


def test_a_join_passes_a_solvers_word_on(joined):
    document = joined()
    document["claims"][0]["evidence"][2] = None
    assert [each["certified"] for each in verify.replay(document)] == [False, False]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda claims: claims.reverse(), "no earlier claim"),
        (lambda claims: claims[1]["premises"][-1].__setitem__(0, "second"), "no earlier claim"),
        (lambda claims: claims[1].update(id="first"), "taken twice"),
        (lambda claims: claims[1]["premises"][-1][3].clear(), "other hypotheses"),
        (lambda claims: claims[0]["hypotheses"].append(claims[0]["statement"]), "other hypotheses"),
        (lambda claims: claims[1]["premises"].clear(), "assumes too much"),
    ],
)
def test_a_wrong_join_is_refused(joined, change, fault):
    document = joined()
    change(document["claims"])
    with pytest.raises(UnsoundStepError, match=fault):
        verify.replay(document)


def test_a_premise_must_be_the_claim_that_it_names(joined):
    document = joined()
    values = document["claims"][1]["premises"][-1][3]
    values.append([document["terms"].index(["variable", "y", "real"]), values[0][1]])
    with pytest.raises(UnsoundStepError, match="not the claim"):
        verify.replay(document)


def test_a_number_cannot_pass_for_a_statement():
    """Else evaluation could take `where` for a connective, and arithmetic the same term for a number."""
    terms = [["pi"], ["-", 0, 0], ["and"], ["where", 1, 2], ["or"]]
    steps = [["enclose", 3, [[]]], ["arithmetic", [], 4, [{"step": 0}], [["use", 3, []], ["zero", 3, []]]]]
    for rows in (steps, [["assume", 3]], [["assume", 2], ["discharge", {"step": 0}, [3]]]):
        with pytest.raises(UnsoundStepError):
            verify.replay({"terms": terms, "steps": rows, "claims": []})
    claim = dict(zip(Claim._fields, ["pi", 0, [], [], ["refuted", [], [], []], []], strict=True))
    with pytest.raises(UnsoundStepError):
        verify.replay({"terms": terms, "steps": [], "claims": [claim]})


def test_a_premise_counts_in_whatever_container_it_comes():
    trusted = on_trust([app(">", Var("x"), 0)], app(">", 0, 1), (), "z3")
    for parts in ({trusted}, iter([trusted]), {0: trusted}.values()):
        theorem = RULES["conjoin"](trusted.conclusion, parts)
        assert not theorem.certified and theorem.assumptions == trusted.assumptions
