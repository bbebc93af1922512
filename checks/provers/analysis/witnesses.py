"""Fail a claim with a limit or an integral. Nothing evaluates those, so its failure at a point is proved."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from checks.kernel import rules
from checks.kernel.domain import conditions
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Lambda, app, conjuncts, negation, num, substitute
from checks.provers import verdicts
from checks.provers.analysis.decide import prove
from checks.provers.analysis.divergence import drift
from checks.provers.analysis.numeric import made_finite
from checks.provers.analysis.steps import joined
from checks.provers.budget import Budget
from checks.provers.floats import margin
from checks.provers.goal import Goal, names_in
from checks.provers.outcome import Outcome, Problem, Witness
from checks.provers.samples import approximated

TRIED = 3
# A sum that is cut short may hide a failure of this relative size.
DOUBT = 0.02


def _suspects(statement: Expr, points: Sequence[Witness], budget: Budget) -> Iterator[Witness]:
    """Simple points at which floats, with every limit cut short, say that the statement fails."""
    rough = made_finite(statement)

    def room(point: Witness) -> float:
        budget.seconds_left()
        match statement:
            case App("=", (App("converges", (Lambda() as binder,)), _)):
                return -1 if drift(binder, approximated(point)) else 1
        return margin(rough, approximated(point))

    rated = [(room(point), point) for point in points]
    clear = [point for size, point in rated if size < -DOUBT]
    # Cutting short can hide a failure, so the tightest point is always tried.
    yield from sorted(clear, key=_digits)[:TRIED] or [
        x for _, x in sorted(rated, key=lambda pair: pair[0])[:1]
    ]


def _digits(point: Witness) -> int:
    return sum(len(str(each)) for each in point.values())


def _there(statement: Expr, point: Witness, budget: Budget) -> Theorem | None:
    values = {name: num(x) for name in names_in(statement) if isinstance(x := point.get(name), Fraction)}
    proof = prove(Goal((), substitute(statement, values)), budget)
    for count, name in reversed([*enumerate(values)]):
        before = substitute(statement, dict([*values.items()][:count]))
        proof = proof and rules.rewrite(proof, rules.assume(app("=", name, values[name])), before)
    return proof


def _with_round_ones(problem: Problem, points: Sequence[Witness]) -> list[Witness]:
    """A proof about round numbers is the quicker, and its witness the plainer."""
    near = (
        {name: x.limit_denominator(size) if isinstance(x, Fraction) else x for name, x in point.items()}
        for size in (1, 2, 10)
        for point in points
    )
    distinct = {tuple(point.values()): point for point in (*near, *points)}
    return [point for point in distinct.values() if verdicts.admits(problem, point)]


def fault(problem: Problem, condition: Expr, points: Sequence[Witness], budget: Budget) -> Outcome | None:
    """A point at which a limit does not exist."""
    for point in _suspects(condition, _with_round_ones(problem, points), budget):
        if (shown := _there(negation(condition), point, budget)) and (
            outcome := verdicts.undefined(problem, point, [shown])
        ):
            return outcome
    return None


def failure(problem: Problem, points: Sequence[Witness], budget: Budget) -> Outcome | None:
    """A point at which the claim is defined and fails."""
    claim = problem.claim
    for point in _suspects(claim, _with_round_ones(problem, points), budget):
        broken = next(
            filter(None, (_there(negation(link), point, budget) for link in conjuncts(claim))), None
        )
        shown = [broken and joined(Goal((), negation(claim)), [broken], budget)]
        for need in conditions(claim):
            shown.append(shown[-1] and _there(need, point, budget))
        if all(shown) and (outcome := verdicts.refuted(problem, point, "analysis", [*filter(None, shown)])):
            return outcome
    return None
