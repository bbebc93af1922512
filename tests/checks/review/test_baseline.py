import json

import pytest

from checks.review.baseline import compare
from checks.review.records import read_baseline
from checks.review.review import Request, Review
from constructions.errors import InputError
from reports.check import check_json

SQUARE = 'id = "a", formula = "x^2 >= x"'
OTHER = 'id = "b", formula = "y^2 >= 0"'
CITED = 'id = "b", cited = "folklore"'


@pytest.fixture
def changes(tmp_path):
    def between(old, new, only=(), encoding="utf-8"):
        document = old if isinstance(old, dict) else check_json(Review(Request(), old))
        (tmp_path / "baseline.json").write_text(json.dumps(document), encoding=encoding)
        found = compare(read_baseline(tmp_path / "baseline.json"), new, only=only, seconds=10, jobs=1)
        return [f"{each.id} {each.reason}" for each in found.regressions]

    return between


@pytest.mark.parametrize(
    ("assume", "stronger"),
    [
        (["2*x >= 4"], None),
        (["x >= 1"], None),
        (["x >= 2", "x^2 > 3"], None),
        (["x >= 2", "y > 0"], None),
        (["x > 2"], "x > 2"),
        (["x >= 1", "x <= 9"], "x <= 9"),
    ],
)
def test_hypotheses_are_compared_by_implication(audit_of, changes, assume, stronger):
    found = changes(audit_of(SQUARE, assume=["x >= 2"]), audit_of(SQUARE, assume=assume))
    assert found == [f"a needs a stronger hypothesis: the old ones do not imply {stronger}"] * bool(stronger)


def test_a_changed_definition_can_strengthen_a_hypothesis(audit_of, changes):
    old, new = (audit_of(SQUARE, assume=["x >= k"], names=f'reals = "x"\ndefine = "k = {k}"') for k in (2, 3))
    assert len(changes(old, new)) == 1 and changes(new, old) == []


def test_a_real_that_becomes_an_integer(audit_of, changes):
    old, new = (audit_of(SQUARE, assume=["x >= 1"], names=f'{sort} = "x"') for sort in ("reals", "integers"))
    assert changes(old, new) == ["a now needs x to be an integer"] and changes(new, old) == []


def test_a_claim_may_be_added_or_renamed_but_not_removed(audit_of, changes):
    one, two = audit_of(OTHER), audit_of(OTHER, 'id = "c", formula = "x^4 >= 0"')
    assert changes(one, two) == changes(one, audit_of(OTHER.replace('"b"', '"new"'))) == []
    assert changes(two, one) == changes(two, one, encoding="utf-16") == ["c has gone"]
    assert changes(two, one, only=["b"]) == []


def test_a_weaker_verdict(audit_of, changes):
    proved, cited = audit_of(OTHER), audit_of(CITED)
    assert changes(proved, cited) == ["b was proved, is cited"] and changes(cited, proved) == []


def test_new_axioms_and_newly_trusted_steps(audit_of, changes):
    found = changes(audit_of(OTHER), audit_of('id = "b", formula = "exp(y) > 0"'))
    assert "b needs the new axiom exp-positive" in found
    old, new = (audit_of(CITED, SQUARE + uses, assume=["x > 1"]) for uses in ("", ', uses = "b"'))
    assert changes(old, new) == ["a now rests on the cited step b"]


def test_a_baseline_needs_only_ids_and_verdicts(audit_of, changes):
    old = {"claims": [{"id": "a", "verdict": "proved"}, {"id": "b", "verdict": "checked"}]}
    assert changes(old, audit_of(SQUARE, CITED, assume=["x > 1"])) == ["b was checked, is cited"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not valid JSON"),
        ("[]", "lists no claims"),
        ('{"format": 2, "claims": []}', "format 2"),
        ('{"claims": [{"verdict": "proved"}]}', "claim 1: the id is missing"),
        ('{"claims": [{"id": "a", "verdict": "true"}]}', "verdict 'true' is none of"),
        ('{"claims": [{"id": "a", "verdict": "proved", "axioms": 3}]}', "axioms must be a list"),
        ('{"claims": [{"id": "a", "verdict": "proved", "scope": "s"}]}', "scope s is not listed"),
    ],
)
def test_a_damaged_baseline_is_refused(tmp_path, text, cause):
    (tmp_path / "baseline.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_baseline(tmp_path / "baseline.json")
