"""The built-in ledger: each claim is a case, and so is its negation."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

from bounds.lower import dense_randomized_queries, sparse_randomized_queries
from checks.api import prove
from checks.finite.catalog import MEASURES
from checks.kernel.evaluate import value
from checks.kernel.terms import negation, variables
from checks.ledger.load import load_ledger
from checks.ledger.run import run_ledger
from checks.provers.decide import decide
from checks.provers.outcome import Verdict
from checks.provers.workers import run_all
from checks.review.baseline import compare
from checks.review.records import read_baseline

RELEASED = Path(__file__).resolve().parents[2] / "released"
LEDGER = load_ledger()
ARITHMETIC = [x.id for x in LEDGER.claims if not (x.cited or x.is_measured or x.erratum or x.by)]
# Generous, since other tests share the machine.
SECONDS = 120


@pytest.fixture(scope="module")
def audit(paper_cache):
    return run_ledger(LEDGER, seconds=SECONDS, cache=paper_cache)


@pytest.fixture(scope="module")
def negations(audit):
    problems = [audit.by_id[name].question.problem() for name in ARITHMETIC]
    negated = [replace(problem, claim=negation(problem.claim)) for problem in problems]
    found = run_all(partial(decide, seconds=SECONDS), negated, seconds=SECONDS)
    return {ARITHMETIC[index]: outcome for index, outcome in found}


@pytest.mark.parametrize("claim", LEDGER.claims, ids=lambda claim: claim.id)
def test_claim(claim, audit):
    expected = (
        "refuted"
        if claim.erratum
        else "cited"
        if claim.cited
        else "checked"
        if claim.is_measured
        else "proved"
    )
    outcome = audit.by_id[claim.id].outcome
    assert (outcome.verdict, outcome.conflict) == (expected, ""), outcome.method


@pytest.mark.parametrize(
    "baseline", sorted(RELEASED.glob("*/baseline.json")), ids=lambda path: path.parent.name
)
def test_the_baseline_of_every_release_still_passes(baseline, audit):
    assert compare(read_baseline(baseline), audit, only=(), seconds=SECONDS, jobs=None).regressions == ()


@pytest.mark.parametrize("name", ARITHMETIC)
def test_negation_is_refuted(name, negations):
    assert negations[name].verdict is Verdict.REFUTED


def test_the_whole_audit_passes_and_only_strict_fails_on_the_erratum(audit):
    assert not audit.fails() and not audit.undecided and audit.fails(strict=True)
    assert sum(result.verdict is Verdict.PROVED for result in audit.results) >= 150
    assert {result.claim.label for result in audit.results if result.is_erratum} == {"prop:c-adaptive"}


def test_no_main_theorem_is_shown_as_fully_proved_or_rests_on_the_erratum(audit):
    standings = {standing.label: standing for standing in audit.standings}
    for label in ("thm:dense", "thm:low-density", "thm:q-supplied", "thm:q-adaptive", "thm:c-supplied"):
        assert standings[label].verdict is Verdict.CITED
    assert {"prop:censored-kl", "rows"} <= set(standings["thm:low-density"].depends_on)
    assert "prop:metric-adversary" in standings["rows"].depends_on


def test_every_measure_is_held_against_a_formula():
    assert {claim.measure for claim in LEDGER.claims} - {""} == set(MEASURES)


@pytest.mark.parametrize(
    ("label", "printed", "tightened"),
    [
        ("thm:low-density", r"D\le K/64", r"D\le K/65"),
        ("thm:low-density", r"D\le K/64", r"$D<K/64$"),
        ("thm:low-density", r"4\sqrt K\le K/512", r"4\sqrt K<K/512"),
        ("thm:low-density", r"K/4+D\le17K/64", r"$K/4+D<17K/64$"),
        ("thm:dense", r"L\ge m/4", r"$L>m/4$"),
        ("thm:dense", r"w(t)\le5/9", r"w(t)\le0.555"),
        ("thm:dense", r"p_-\ge1/4", r"$p_->1/4$"),
        ("prop:censored-kl", r"z_p(q)\ge\frac1{2L}", r"z_p(q)>\frac1{2L}"),
        ("prop:censored-kl", r"c\ge1/2", r"$c>1/2$"),
        ("eq:dyadic", r"2^{-J}\le\varepsilon/16", r"2^{-J}<\varepsilon/16"),
    ],
)
def test_a_tight_claim_is_refuted_once_tightened(label, printed, tightened):
    assert prove(printed, within=label, timeout=SECONDS).verdict is Verdict.PROVED
    assert prove(tightened, within=label, timeout=SECONDS).verdict is Verdict.REFUTED


def test_the_only_equality_of_the_shift_is_at_the_least_parameters():
    witness = prove("D < K/64", within="thm:low-density").outcome.witness
    found = {name.name: number for name, number in witness.items()}
    assert (found["n"], found["eps"], found["K"]) == (2**14, Fraction(1, 8), 2**22)


def right_side(name, **numbers):
    side = LEDGER.by_id[name].relation.args[1]
    return value(side, {each: Fraction(numbers[each.name]) for each in variables(side)})


def test_the_proved_constants_are_those_that_bounds_prints():
    n, m, central = 2**20, 300, 101
    assert dense_randomized_queries(n, m) == math.ceil(right_side("explicit.dense-queries", n=n, L=central))
    proved = right_side(
        "explicit.sparse-queries", K=2**30, B=math.comb(n - 1, 2), L=central, D=16 * (2**17 + 2**15)
    )
    assert sparse_randomized_queries(n, m, Fraction(1, 8), 2**30) == math.ceil(proved)
