"""Decide one problem: a model, the domain, then proof and refutation in rounds of rising effort."""

import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from checks.kernel import rules
from checks.kernel.domain import ANYWHERE, conditions
from checks.kernel.evaluate import UndefinedError, truth
from checks.kernel.rules import Theorem
from checks.kernel.terms import FALSE, TRUE, Expr, is_quantified, negation
from checks.kernel.text import as_text
from checks.kernel.verdicts import described
from checks.provers import symbols, verdicts, witness
from checks.provers.algebra import CIRCULAR, atoms
from checks.provers.applications import FINITE, is_eventual, is_infinite, is_plain
from checks.provers.budget import ROUNDS, Budget, OutOfTimeError, rounds
from checks.provers.deriving import contradict, derive
from checks.provers.descent import descend, wander
from checks.provers.goal import Goal, flat, prove_each
from checks.provers.listing import listed
from checks.provers.outcome import Outcome, Problem, Sweep, Verdict, Witness
from checks.provers.samples import approximated
from checks.provers.solver import STOPPED_BY_CLOCK
from checks.provers.sweep import admissible_points, sweep
from checks.provers.tactics.direct import by_solver
from checks.provers.tactics.sequences import resists_induction
from checks.provers.views import View, is_ground, origin, views

# The probes do not depend on the effort, so only the round of this depth makes them.
PROBING_DEPTH = 1
# Of the views of a problem with sums over symbols or a `for all`, the later ones get only the solver.
SWEPT_VIEWS = 6
POINTS_OF_A_VIEW = 2
# A table is one case for each entry: easy for the solver, but long.
TABLE_STEPS = 200_000
# With more, the tactics of the second round are quicker than the methods of analysis.
FEW_VARIABLES = 2

# The steps of one scope share their hypotheses, and so the proof that those have a model.
_settings: dict[tuple[Expr, ...], Outcome] = {}


def decide(problem: Problem, seconds: float) -> Outcome:
    """Runs in this process, and Z3 may overrun: use `workers.run_all` where the time must be kept."""
    return replace(with_evidence(problem, seconds), evidence=None)


def with_evidence(problem: Problem, seconds: float) -> Outcome:
    """The outcome with its theorems, which `certificates.certify` can go over in this process."""
    if problem.lemmas:
        return _from_lemmas(problem, seconds)
    budgets, stops = rounds(seconds), len(STOPPED_BY_CLOCK)
    swept, failure = Sweep(0), None
    outcome = Outcome(Verdict.UNKNOWN, "out of time")
    try:
        swept, failure = _swept(problem, budgets[0])
        for budget in budgets:
            outcome = _round(problem, budget, failure)
            if outcome.verdict is not Verdict.UNKNOWN:
                break
    except OutOfTimeError:
        is_late = time.monotonic() >= budgets[0].deadline
        outcome = failure or replace(
            outcome, method="out of time" if is_late else "out of work", timed_out=is_late
        )
    if outcome.verdict is Verdict.UNKNOWN and len(STOPPED_BY_CLOCK) > stops:
        outcome = replace(outcome, timed_out=True)
    if failure and not outcome.verdict.fails:
        outcome = replace(failure, conflict="a sweep contradicts the proof")
    if outcome.witness is not None and problem.functions:
        outcome = replace(outcome, witness=listed(problem, outcome.witness))
    return replace(outcome, sweep=swept, method=re.sub(rf"{ANYWHERE}\d+", "index", outcome.method))


def _from_lemmas(problem: Problem, seconds: float) -> Outcome:
    budgets, stops = rounds(seconds), len(STOPPED_BY_CLOCK)
    if (setting := _settings.get(problem.hypotheses)) is None:
        setting = with_evidence(Problem(TRUE, problem.hypotheses), seconds)
    if setting.verdict is not Verdict.PROVED:
        cause = f"its hypotheses are {setting.verdict}: {setting.method}"
        return Outcome(Verdict.UNKNOWN, cause, timed_out=setting.timed_out)
    _settings[problem.hypotheses] = setting
    if contradict(problem):
        return Outcome(Verdict.UNKNOWN, "the steps that it names contradict each other or its hypotheses")
    try:
        for budget in budgets[1:4]:
            if proofs := derive(problem, budget.deeper()):
                return verdicts.derived(problem, setting, proofs)
            if failure := _counterexample(problem, budget):
                return failure
    except OutOfTimeError:
        if time.monotonic() >= budgets[0].deadline:
            return Outcome(Verdict.UNKNOWN, "out of time", timed_out=True)
    cause = "it is not shown to follow from the steps that it names"
    return Outcome(Verdict.UNKNOWN, cause, timed_out=len(STOPPED_BY_CLOCK) > stops)


def _counterexample(problem: Problem, budget: Budget) -> Outcome | None:
    whole = problem.conditional
    given = flat([*problem.hypotheses, *problem.lemmas])
    proposals = witness.candidates(given, negation(problem.claim), origin(whole), budget)
    return _first(proposals, partial(verdicts.refuted, whole, method="z3"))


def _swept(problem: Problem, budget: Budget) -> tuple[Sweep, Outcome | None]:
    """Of the sweeps of the first views, the one that fails or else the largest."""
    largest = Sweep(0)
    for view in islice(views(problem, 0), SWEPT_VIEWS):
        swept = sweep(view.plain, shrink=is_ground(problem))
        if swept.failure is None:
            largest = max(swept, largest, key=lambda each: each.points)
            continue
        # A view of a `for all` may have points that are none of the problem's.
        if (failure := _failure_at(view, [swept.failure], "sweep", budget)) or is_ground(problem):
            return swept, failure
    return largest, None


def _round(problem: Problem, budget: Budget, failure: Outcome | None, *, refutes: bool = True) -> Outcome:
    model, shown = _model(problem, budget)
    base = origin(problem) if model is None else model
    domain, open_conditions = _domain(problem, budget)
    meaningful = tuple(_meaningful(problem, [theorem.conclusion for theorem in domain]))
    for condition in open_conditions if refutes else ():
        if is_infinite(condition):
            fault = _by_proof(problem, condition, budget)
        else:
            fault = _fault(problem, Problem(condition, meaningful), base, budget)
        if fault:
            return fault
    assumptions = [*problem.hypotheses, *conditions(*problem.hypotheses)]
    if model is None and (contradiction := _prove(Goal(flat(assumptions), FALSE), budget)):
        return verdicts.vacuous(problem, contradiction)
    if not open_conditions:
        # A claim that the sweep has failed still gets one quick attempt, so that a false proof would show.
        method = by_solver if failure else _prove
        proof = method(Goal(flat(problem.hypotheses), problem.claim), budget)
        evidence = budget.limit() if model is None else model
        if proof and (outcome := verdicts.proved(problem, proof, domain, evidence, shown)):
            return outcome
    if refutes and (failure := failure or _failure(problem, base, budget)):
        return failure
    if open_conditions:
        return Outcome(Verdict.UNKNOWN, f"not shown to be defined: {as_text(open_conditions[0])} is open")
    return Outcome(
        Verdict.UNKNOWN, "no model of the hypotheses found" if model is None else "no method applies"
    )


def _prove(goal: Goal, budget: Budget) -> Theorem | None:
    """The methods of analysis alone know of limits and integrals. Elsewhere they wait for a later round."""
    if is_infinite(goal.claim, *goal.assumptions) or is_eventual(goal.claim):
        return _by_analysis(goal, budget) or by_solver(goal, budget)
    proof = None
    operations = {atom.op for atom in atoms(goal.claim)} if budget.depth else set()
    if budget.depth > 1 or operations & {*CIRCULAR}:
        proof = _by_analysis(goal, budget)
    elif resists_induction(goal) or (
        budget.depth and (len(goal.variables) <= FEW_VARIABLES or operations & {*FINITE, "binomial"})
    ):
        proof = _by_analysis(goal, budget, briefly=True)
    return proof or symbols.prove(goal, budget) or _by_certificate(goal, budget)


def _by_certificate(goal: Goal, budget: Budget) -> Theorem | None:
    """Z3 is slow on polynomials in several variables that touch zero, where squares are quickly found."""
    trees = (goal.claim, *goal.assumptions)
    is_rational = all(map(is_plain, trees)) and not atoms(*trees) and not is_infinite(*trees)
    if budget.depth != 1 or budget.is_brief or len(goal.variables) <= FEW_VARIABLES or not is_rational:
        return None
    from checks.provers.certificates.refutation import refute

    if goal.claim == FALSE or not (steps := refute([*goal.assumptions, negation(goal.claim)], budget)):
        return None
    return rules.conjoin(
        goal.claim, [rules.arithmetic(goal.assumptions, goal.claim, (), steps)], "certificate"
    )


def _by_analysis(goal: Goal, budget: Budget, *, briefly: bool = False) -> Theorem | None:
    if not atoms(goal.claim, *goal.assumptions) and is_plain(goal.claim) and not is_infinite(goal.claim):
        return None
    from checks.provers.analysis.decide import prove

    return prove(goal, budget, briefly=briefly)


def _points(plain: Problem, budget: Budget) -> Iterable[Witness]:
    return admissible_points(plain) or witness.models(plain.hypotheses, plain.variables, budget)


def _model(problem: Problem, budget: Budget) -> tuple[Witness | None, list[Theorem]]:
    """A point that meets the hypotheses, and the theorems which show that it meets the quantified ones."""
    is_exact = is_ground(problem)
    for view in views(problem if is_exact else Problem(TRUE, problem.hypotheses), budget.depth):
        for found in islice(_points(view.plain, budget), None if is_exact else POINTS_OF_A_VIEW):
            point = {**origin(problem), **view.lifted(found)}
            if verdicts.admits(problem, point, shown := _shown(problem.hypotheses, point, budget)):
                return point, shown
    return None, []


def _shown(statements: Sequence[Expr], point: Witness, budget: Budget) -> list[Theorem]:
    """Proofs, for as long as they are found, that the quantified statements are defined and hold there."""
    shown: list[Theorem] = []
    budget = replace(budget, steps=max(budget.steps, TABLE_STEPS))
    for each in filter(is_quantified, flat(statements)):
        goal = Goal(tuple(described(point, each)), each)
        proofs = prove_each(goal, [*conditions(each), each], budget, partial(symbols.prove, nesting=0))
        if proofs is None:
            break
        shown += proofs
    return shown


def _start(view: View, base: Witness, budget: Budget) -> Witness:
    """Values for the view's variables that a search leaves alone."""
    if view.plain is view.original:
        return base
    admitted = (point for point in _points(view.plain, budget) if verdicts.admits(view.plain, point))
    return next(admitted, origin(view.plain))


def _fault(problem: Problem, condition: Problem, base: Witness, budget: Budget) -> Outcome | None:
    """Look for a point of the problem at which one of its domain conditions fails."""
    for view in views(condition, budget.depth):

        def judge(found: Witness, view: View = view) -> Outcome | None:
            point = {**base, **view.lifted(found)}
            return verdicts.undefined(problem, point, _shown(condition.hypotheses, point, budget))

        start = _start(view, base, budget)
        proposals = witness.candidates(view.plain.hypotheses, negation(view.plain.claim), start, budget)
        if fault := _first(proposals, judge):
            return fault
    return None


def _by_proof(problem: Problem, condition: Expr | None, budget: Budget) -> Outcome | None:
    """A point at which the condition fails, or else the claim. No later round would find more."""
    from checks.provers.analysis import witnesses

    if problem.functions or budget.depth:
        return None
    points: Sequence[Witness] = admissible_points(problem) or [origin(problem)]
    if condition is None:
        return witnesses.failure(problem, points, budget)
    return witnesses.fault(problem, condition, points, budget)


def _failure(problem: Problem, base: Witness, budget: Budget) -> Outcome | None:
    if is_infinite(problem.claim):
        return _by_proof(problem, None, budget)
    for place, view in enumerate(views(problem, budget.depth)):
        plain, start = view.plain, _start(view, base, budget)
        proposals = witness.candidates(plain.hypotheses, negation(plain.claim), start, budget)
        if failure := _failure_at(view, proposals, "z3", budget):
            return failure
        if place < SWEPT_VIEWS and (
            failure := _failure_at(view, _searched(plain, start, budget), "search", budget)
        ):
            return failure
    return None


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
            if proof := _prove(goal, budget):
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


def _failure_at(view: View, points: Iterable[Witness], method: str, budget: Budget) -> Outcome | None:
    problem = view.original
    denied = [negation(problem.claim)] if is_quantified(problem.claim) else []

    def judge(found: Witness) -> Outcome | None:
        point = view.lifted(found)
        try:
            if truth(problem.claim, point):
                return None
        except UndefinedError:
            return verdicts.undefined(problem, point, _shown(problem.hypotheses, point, budget))
        return verdicts.refuted(problem, point, method, _shown([*problem.hypotheses, *denied], point, budget))

    if not is_quantified(problem.claim, *problem.hypotheses):
        return _first(points, judge)
    # Each judgement takes a proof, so the point is made simple in the view.
    fails = partial(verdicts.refuted, view.plain, method=method)
    for found in islice(filter(fails, points), POINTS_OF_A_VIEW):
        if failure := judge(witness.simplified(found, fails)) or judge(found):
            return failure
    return None


def attempt(problem: Problem, effort: int, seconds: float, *, refutes: bool = True) -> Outcome:
    """One round alone, for a caller with many problems. Steps bound the work, and the clock is a backstop."""
    stops = len(STOPPED_BY_CLOCK)
    budget = Budget(*ROUNDS[effort], time.monotonic() + seconds, is_brief=bool(problem.variables))
    try:
        outcome = _round(problem, budget, None, refutes=refutes)
    except OutOfTimeError:
        return Outcome(Verdict.UNKNOWN, "out of time", timed_out=True)
    return replace(outcome, timed_out=outcome.verdict is Verdict.UNKNOWN and len(STOPPED_BY_CLOCK) > stops)
