"""Decide one problem: a model, the domain, then proof and refutation in rounds of rising effort."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from checks.kernel import rules
from checks.kernel.domain import conditions
from checks.kernel.evaluate import UndefinedError, truth
from checks.kernel.outcome import Outcome, Problem, Verdict, Witness
from checks.kernel.rules import Theorem
from checks.kernel.terms import FALSE, Expr, negation
from checks.kernel.text import as_text
from checks.provers import search, witness
from checks.provers.budget import ROUNDS, Budget, OutOfTimeError
from checks.provers.descent import descend, wander
from checks.provers.goal import Goal, flat
from checks.provers.samples import approximated
from checks.provers.sweep import admissible_points, sweep
from checks.provers.tactics.direct import by_solver

# The probes do not depend on the effort, so only the round of this depth makes them.
PROBING_DEPTH = 1


def decide(problem: Problem, seconds: float) -> Outcome:
    """Runs in this process, and Z3 may overrun: use `workers.run_all` where the time must be kept."""
    deadline = time.monotonic() + seconds
    swept = sweep(problem)
    failure = None if swept.failure is None else _failure_at(problem, [swept.failure], "sweep")
    outcome = Outcome(Verdict.UNKNOWN, "out of time")
    try:
        for steps, depth in ROUNDS:
            outcome = _round(problem, Budget(steps, depth, deadline), failure)
            if outcome.verdict is not Verdict.UNKNOWN:
                break
    except OutOfTimeError:
        outcome = failure or replace(outcome, method="out of time")
    if failure and not outcome.verdict.fails:
        outcome = replace(failure, conflict="a sweep contradicts the proof")
    return replace(outcome, sweep=swept)


def _round(problem: Problem, budget: Budget, failure: Outcome | None) -> Outcome:
    points = admissible_points(problem) or witness.models(problem.hypotheses, problem.variables, budget)
    model = next((point for point in points if rules.admits(problem, point)), None)
    base = model or dict.fromkeys(problem.variables, Fraction(0))
    domain, open_conditions = _domain(problem, budget)
    known = [theorem.conclusion for theorem in domain]
    for condition in open_conditions:
        proposals = witness.candidates(_meaningful(problem, known), negation(condition), base, budget)
        if fault := _first(proposals, lambda point: rules.undefined(problem, point)):
            return fault
    assumptions = [*problem.hypotheses, *conditions(*problem.hypotheses)]
    if model is None and (contradiction := search.prove(Goal(flat(assumptions), FALSE), budget)):
        return rules.vacuous(problem, contradiction)
    if not open_conditions:
        # A claim that the sweep has failed still gets one quick attempt, so that a false proof would show.
        method = by_solver if failure else search.prove
        proof = method(Goal(flat(problem.hypotheses), problem.claim), budget)
        if proof and (
            outcome := rules.proved(problem, proof, domain, budget.limit() if model is None else model)
        ):
            return outcome
    proposals = witness.candidates(problem.hypotheses, negation(problem.claim), base, budget)
    if failure := failure or _failure_at(problem, proposals, "z3"):
        return failure
    if failure := _failure_at(problem, _searched(problem, base, budget), "search"):
        return failure
    if open_conditions:
        return Outcome(Verdict.UNKNOWN, f"not shown to be defined: {as_text(open_conditions[0])} is open")
    return Outcome(
        Verdict.UNKNOWN, "no model of the hypotheses found" if model is None else "no method applies"
    )


def _searched(problem: Problem, base: Witness, budget: Budget) -> Iterator[Witness]:
    goal = Goal(flat(problem.hypotheses), problem.claim)
    yield base  # The sweep passes over a point where irrational sides tie.
    yield from descend(goal, [approximated(base)], budget)
    if budget.depth:  # This walk is slow, and most claims that outlast the first round are true.
        yield from wander(goal, budget)
    if budget.depth == PROBING_DEPTH:
        yield from witness.probes(problem.claim, base)


def _meaningful(problem: Problem, known: Sequence[Expr]) -> list[Expr]:
    return [each for each in flat(problem.hypotheses) if set(conditions(each)).issubset(known)]


def _domain(problem: Problem, budget: Budget) -> tuple[list[Theorem], list[Expr]]:
    """Proofs of the domain conditions, in an order the kernel accepts, and the conditions left open."""
    proofs: list[Theorem] = []
    pending = conditions(*problem.hypotheses, problem.claim)
    while True:
        for condition in pending:
            goal = Goal(tuple(_meaningful(problem, [each.conclusion for each in proofs])), condition)
            if proof := search.prove(goal, budget):
                proofs.append(proof)
                pending.remove(condition)
                break
        else:
            return proofs, pending


def _first(points: Iterable[Witness], judge: Callable[[Witness], Outcome | None]) -> Outcome | None:
    for point in points:
        if judge(point):
            return judge(witness.simplified(point, judge))
    return None


def _failure_at(problem: Problem, points: Iterable[Witness], method: str) -> Outcome | None:
    def judge(point: Witness) -> Outcome | None:
        try:
            return None if truth(problem.claim, point) else rules.refuted(problem, point, method)
        except UndefinedError:
            return rules.undefined(problem, point)

    return _first(points, judge)
