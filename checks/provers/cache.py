"""Outcomes kept from one run to the next, by the content of their problems.

A kept proof or witness is replayed by the kernel against today's problem, and is never believed. What has no
evidence, a finite check or a search that found nothing, is keyed by the code that ran it.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import astuple, replace
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

from checks.kernel.evaluate import constant
from checks.kernel.files import Reader, hints
from checks.kernel.rules import RULES
from checks.kernel.terms import Expr, Function, Sort, Var, links, num, symbols
from checks.kernel.verdicts import Evidence, check_verdict
from checks.provers import store
from checks.provers.certificates.writing import Writer
from checks.provers.listing import listed
from checks.provers.outcome import Obligation, Outcome, Problem, Sweep, Verdict, Witness
from constructions.numbers import exact_text, read_exact


class _Replay(Reader):
    """Replays one proof after another. Proofs share their lemmas, and each step is checked once."""

    def __init__(self) -> None:
        super().__init__()
        self.writer = Writer()

    def term(self, row: Any) -> Expr:
        """Nothing is printed from here, so every name stays as it is."""
        match row:
            case ["variable", str(name), str(sort)]:
                return Var(name, Sort(sort))
            case ["function", str(name), tuple(sorts), str(sort)]:
                return Function(name, tuple(map(Sort, sorts)), Sort(sort))
        return super().term(row)

    def evidence(self, proof: str) -> Evidence:
        data = self.writer.adopted(proof)
        for row in _after(len(self.terms), self.writer.terms):
            self.terms.append(self.term(row))
        for name, *given in map(json.loads, _after(len(self.theorems), self.writer.steps)):
            kinds = [*hints(RULES[name]).values()][:-1]
            self.theorems.append(RULES[name](*self.read_all(kinds[: len(given)], given)))
        evidence: Evidence = self.read(Evidence, data)
        return evidence


def _after(count: int, rows: dict[Any, int]) -> list[Any]:
    return [*islice(reversed(rows), len(rows) - count)][::-1]


_replays = [_Replay()]


def remembered(
    folder: Path | None,
    problem: Problem,
    settle: Callable[[], Outcome],
    *,
    search: object = None,
    kind: object = None,
) -> Outcome:
    """`settle()`, or what it gave before. `search` names a search that is the same on every machine.

    Searches of different `kind` share no entry.
    """
    if folder is None:
        return settle()
    key = store.key_for(_content(problem.claim, problem.hypotheses, problem.lemmas, kind))
    entry = store.fetch(folder, key)
    try:
        if entry and entry["proof"]:
            return _replayed(problem, entry)
        if entry and search is not None and entry["search"] == search:
            return _described(Verdict.UNKNOWN, entry)
    except Exception:  # An entry may hold anything. The shared steps may now end in a bad one.
        _replays[0] = _Replay()
    outcome = settle()
    is_final = outcome.verdict is Verdict.UNKNOWN and search is not None and not outcome.timed_out
    if (outcome.certified or is_final) and not outcome.conflict:
        needed = [place for place, each in enumerate(problem.hypotheses) if each in outcome.needed]
        store.keep(folder, key, {**_entry(outcome), "needed": needed, "search": search})
    return outcome


def remembered_check(folder: Path | None, check: object, claim: Expr, run: Callable[[], Outcome]) -> Outcome:
    """The same for a finite check. `check` is all that it depends on, as JSON data and terms."""
    if folder is None:
        return run()
    key = store.key_for(_content(claim, check))
    try:
        if (entry := store.fetch(folder, key)) and not entry["proof"]:
            return _described(Verdict.CHECKED, entry)
        if entry:
            outcome = _replayed(Problem(claim), entry)
            # The other measured values say which object fails.
            shown = {name.name: (name, x) for name, x in (outcome.witness or {}).items()}
            pairs = (shown.get(name) or (Var(name), read_exact(x)) for name, x in entry["measured"])
            return replace(outcome, witness=dict(pairs)) if outcome.verdict.fails else run()
    except Exception:
        _replays[0] = _Replay()
    outcome = run()
    if outcome.verdict is Verdict.CHECKED or outcome.certified:
        values = [
            [name.name, exact_text(x)]
            for name, x in (outcome.witness or {}).items()
            if isinstance(x, Fraction)
        ]
        store.keep(folder, key, {**_entry(outcome), "needed": [], "measured": values})
    return outcome


def _content(*parts: object) -> object:
    writer = Writer()
    return [writer.data(parts), [*writer.terms]]


def _entry(outcome: Outcome) -> dict[str, Any]:
    sweep = outcome.sweep
    ranges = {name: [*map(exact_text, ends)] for name, ends in sweep.ranges.items()} if sweep else {}
    return {
        "proof": outcome.proof,
        "method": outcome.method,
        "obligations": [*map(astuple, outcome.obligations)],
        "sweep": sweep and [sweep.points, ranges, sweep.failure is not None],
    }


def _described(verdict: Verdict, entry: Mapping[str, Any], witness: Witness | None = None) -> Outcome:
    """What a report says of how the verdict was found. None of it bears on the verdict."""
    sweep = None
    if entry["sweep"]:
        points, ranges, has_failed = entry["sweep"]
        ends = {str(name): (Fraction(low), Fraction(high)) for name, (low, high) in ranges.items()}
        sweep = Sweep(int(points), ends, witness if has_failed else None)
    obligations = tuple(Obligation(*map(str, each)) for each in entry["obligations"])
    return Outcome(verdict, str(entry["method"]), witness, obligations=obligations, sweep=sweep)


def _replayed(problem: Problem, entry: Mapping[str, Any]) -> Outcome:
    evidence = _replays[0].evidence(entry["proof"])
    problem = problem if evidence.verdict == Verdict.PROVED else problem.conditional
    if not check_verdict(problem.claim, problem.hypotheses, evidence, problem.lemmas):
        raise ValueError("a kept proof takes a solver's word")
    verdict = Verdict(evidence.verdict)
    witness: Witness | None = None
    if verdict in (Verdict.REFUTED, Verdict.UNDEFINED) and evidence.point is not None:
        witness = {
            name: _as_number(evidence.point[name]) for name in symbols(*problem.hypotheses, problem.claim)
        }
        witness = listed(problem, witness) if problem.functions else witness
    assumed = links(*(each for theorem in evidence.theorems for each in theorem.assumptions))
    needed = (
        x for place, x in enumerate(problem.hypotheses) if place in entry["needed"] or links(x) & assumed
    )
    return replace(
        _described(verdict, entry, witness),
        axioms=tuple(sorted({name for theorem in evidence.theorems for name in theorem.axioms})),
        needed=tuple(needed),
        certified=True,
        proof=entry["proof"],
    )


def _as_number(value: Any) -> Any:
    """A file writes a rational as a term."""
    rational = constant(value) if isinstance(value, Expr) else None
    return rational if rational is not None and num(rational) == value else value
