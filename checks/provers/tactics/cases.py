"""Split a goal in two: at a kink, at a base that may be zero, or between small and large values."""

from collections.abc import Iterator

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, app, negation, subterms, variables
from checks.provers.algebra import atoms
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover
from checks.provers.samples import extremes, float_points, least
from checks.provers.tactics.direct import by_solver

MAX_SPLITS = 3


def by_cases(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    useful = (
        s for s in dict.fromkeys(_splits(goal)) if all(float_points(goal.given(c)) for c in (s, negation(s)))
    )
    for split, _ in zip(useful, range(MAX_SPLITS), strict=False):
        cases = []
        for case in (negation(split), split):
            if (proof := prove(goal.given(case), budget)) is None:
                break
            cases.append(rules.discharge(proof, [case]))
        else:
            whole = by_solver(Goal((), goal.claim), budget, cases)
            return whole and rules.conjoin(goal.claim, [whole], "cases")
    return None


def _splits(goal: Goal) -> Iterator[Expr]:
    opaque = atoms(goal.claim)
    for part in subterms(goal.claim) if opaque else ():
        match part:
            case App("abs", (inner,)):
                yield app(">=", inner, 0)
            case App("min" | "max", (left, right)):
                yield app("<=", left, right)
    for atom in opaque:
        if atom.op == "^" and constant(atom.args[0]) is None:
            yield app("=", atom.args[0], 0)
        if atom.op == "binomial":
            yield app("<=", atom.args[1], atom.args[0])
            yield app("<", atom.args[1], atom.args[0])
    names = variables(*opaque)
    for name in names:
        if name.integer:
            yield from (app("=", name, bound) for bound in least(goal, name))
        if len(names) == 1:
            low, high = extremes(goal, name)
            bounds = (1, 16) if low is None or high is None else ((low + high) / 2,)
            yield from (app("<=", name, bound) for bound in bounds)
