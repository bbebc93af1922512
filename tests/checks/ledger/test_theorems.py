"""The derived lower bounds: what they rest on, and attacks on them."""

import json
import math
import tomllib
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from bounds import optimal_divergence, read_weight, summarise
from checks.kernel import verify
from checks.kernel.evaluate import value
from checks.kernel.terms import all_of, app, variables
from checks.ledger.derivations import derived
from checks.ledger.joins import reached
from checks.ledger.load import BUILT_IN, LIBRARY, load_ledger
from checks.ledger.model import Role
from checks.ledger.run import run_ledger
from checks.provers.budget import ROUNDS, Budget
from checks.provers.deriving import derive
from checks.review.baseline import compare
from checks.review.records import read_baseline
from reports.proofs import proofs_text
from reports.theorems import explain_text, theorem_lines

LEDGER = load_ledger()
LOWER = [f"{regime}.{model}-lower" for regime in ("dense", "sparse") for model in ("quantum", "classical")]
DERIVED = [*LOWER, "adversary.queries", "censored.total", "censored.sharp"]
LEAVES = [entry for entry in LEDGER.entries if entry.is_leaf]
ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="module")
def decided(paper_cache):
    return lambda ledger, only: run_ledger(ledger, only=only, seconds=120, cache=paper_cache)


@pytest.fixture(scope="module")
def audit(decided):
    return decided(LEDGER, DERIVED)


def changed(changes):
    entries = (replace(each, **changes.get(each.id, {})) for each in LEDGER.entries)
    return replace(LEDGER, entries=tuple(entries))


def leaves_of(result):
    return {*result.outside, *result.rests_on}


@pytest.mark.parametrize("name", DERIVED)
def test_it_is_certified_from_leaves_alone(name, audit):
    result = audit.by_id[name]
    assert (result.verdict, result.certified) == ("proved", True)
    assert result.outside and all(LEDGER.by_id[each].model for each in result.rests_on)


def test_the_leaves_are_few_and_all_used(audit):
    assert len(LEDGER.outside) <= 18 and len(LEAVES) - len(LEDGER.outside) <= 10
    assert set().union(*(leaves_of(audit.by_id[name]) for name in LOWER)) == {each.id for each in LEAVES}


@pytest.mark.parametrize("name", LOWER)
def test_a_bound_assumes_in_words_only_what_its_symbols_mean(name):
    hypotheses = (each for each in LEDGER.visible(LEDGER.by_id[name].scope) if each.role is Role.HYPOTHESIS)
    homes = {each.scope for each in hypotheses if each.silent}
    assert homes <= {"sizes", "thm:low-density", "dense.problem", "sparse.problem"}


def test_the_verifier_replays_them_and_finds_the_same_leaves(audit):
    claims = {each["id"]: each for each in verify.replay(json.loads(proofs_text(audit)))}
    for name in DERIVED:
        assert claims[name]["certified"] and not claims[name]["premises"]
        assert {line.split()[0] for line in claims[name]["leaves"]} == leaves_of(audit.by_id[name])


@pytest.mark.parametrize("leaf", LEAVES, ids=lambda each: each.id)
def test_without_a_leaf_each_bound_that_lists_it_loses_a_step(leaf, audit):
    @cache
    def is_lost(name):
        claim = LEDGER.by_id[name]
        work = derived(replace(claim, by=tuple(use for use in claim.by if use.name != leaf.id)), LEDGER)
        return derive(work.problem(), Budget(*ROUNDS[1], math.inf).deeper()) is None

    users = [claim for claim in LEDGER.claims if any(use.name == leaf.id for use in claim.by)]
    for result in (audit.by_id[name] for name in LOWER if leaf.id in leaves_of(audit.by_id[name])):
        below = reached(result, audit.by_id)
        assert any(is_lost(each.id) for each in sorted(users, key=lambda x: len(x.by)) if each.id in below)


def test_a_model_fact_that_fails_brings_down_just_the_bounds_that_list_it(decided):
    fact = LEDGER.by_id["model.quantum-start"].relation
    audit = decided(changed({"model.quantum-start": {"relation": all_of([fact, app("=", 0, 1)])}}), LOWER)
    assert [name for name in LOWER if audit.by_id[name].verdict == "proved"] == LOWER[1::2]


@pytest.mark.parametrize("name", LOWER)
@pytest.mark.parametrize("factor", [2, 525])
def test_an_inflated_constant_is_not_proved(name, factor, decided):
    ledger = changed({name: {"constants": (LEDGER.by_id[name].constants[0] * factor,)}})
    audit = decided(ledger, [name])
    assert audit.by_id[name].verdict != "proved" and "NOT PROVED" in "\n".join(theorem_lines(audit))


def test_nor_is_it_where_the_steps_under_it_are_inflated_alike(decided):
    names = ("sparse.Q2", "sparse.quantum-lower", "sparse.growth")
    old = {name: LEDGER.by_id[name].constants for name in names}
    ledger = changed({name: {"constants": (first * 525, *rest)} for name, (first, *rest) in old.items()})
    assert "proved" not in [result.verdict for result in decided(ledger, names[:2]).results]


def test_the_migration_names_real_claims_and_hides_no_lost_bound(decided):
    migration, name = LEDGER.migration, "sparse.quantum-lower"
    assert all(map(LEDGER.named, [*migration.renamed.values(), *migration.derived, *migration.moved]))
    baseline = read_baseline(ROOT / "tests/released/0c2b431/baseline.json")
    audit = decided(changed({name: {"constants": (LEDGER.by_id[name].constants[0] * 2,)}}), [name])
    lost = compare(baseline, audit, only=[name], seconds=120, jobs=1).regressions
    assert [(each.id, each.reason) for each in lost] == [(name, "was cited, is unknown")]


def test_explain_reaches_every_leaf(decided):
    audit = decided(LEDGER, ["sparse.classical-lower"])
    text = explain_text(audit)
    assert "censored.total" in text
    for leaf in map(LEDGER.by_id.get, leaves_of(audit.results[0])):
        assert f" {leaf.id}\n" in text and f"{leaf.id}: {leaf.says.splitlines()[0]}" in text


def test_the_page_of_the_docs_has_every_leaf_as_the_ledger_writes_it():
    page = " ".join((ROOT / "docs/theorems.md").read_text(encoding="utf-8").split())
    files = (tomllib.loads(path.read_text(encoding="utf-8")) for path in (LIBRARY, BUILT_IN / "4-model.toml"))
    tables = [table for file in files for scope in file["scope"] for table in scope.get("claim", [])]
    assert {table["id"] for table in tables} == {leaf.id for leaf in LEAVES}
    for table in tables:
        for text in (table["id"], *table.get("given", []), table["formula"], table.get("source", "")):
            assert " ".join(text.split()) in page, table["id"]


@pytest.mark.parametrize("L", [4, 5, 8])
@pytest.mark.parametrize("chances", [("0.499", "1/2"), ("1/3", "1/2"), ("1/100", "1/80"), ("0.55", "0.6")])
def test_the_sharp_bound_holds_of_the_best_policy(L, chances):
    low, high = map(Fraction, chances)
    factor = Fraction(4, 3) if high <= Fraction(1, 2) else 1 / (1 - high**2)
    for Q in (1, L, 12):
        assert optimal_divergence(L, low, high, Q).high <= factor * Q * (high - low) ** 2 / (low * L)


def test_the_best_policy_tells_what_whole_rows_do():
    L, Q, delta = 4, 40, Fraction(1, 1000)
    one_row = -math.log1p(-4 * delta**2) / 2
    assert optimal_divergence(L, Fraction(1, 2) - delta, Fraction(1, 2), Q).low >= (Q - L) * one_row / 3.25


def test_bounds_prints_the_derived_numbers_and_they_are_fifty_times_the_papers(decided):
    n, m, eps, K = 2**14, 64, Fraction(1, 8), 2**22
    found = summarise(n, m, eps, read_weight("power:40", m), K=K)
    audit = decided(LEDGER, ["sharp.dense-queries", "sharp.sparse-queries"])
    for result, regime in zip(audit.results, (found.dense, found.sparse), strict=True):
        side, numbers = result.derived.statement.args[1], {"n": n, "m": m, "eps": eps, "K": K}
        proved = value(side, {each: Fraction(numbers[each.name]) for each in variables(side)})
        assert result.certified and regime.lower.best_randomized_queries == math.ceil(proved)
        assert regime.lower.best_randomized_queries >= 50 * regime.lower.randomized_queries
