"""Refute a claim with a limit or an integral. Nothing evaluates those, so its failure is proved."""

import math
from collections.abc import Iterable
from fractions import Fraction

from checks.kernel import rules
from checks.kernel.domain import conditions
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    INTEGER,
    App,
    Expr,
    Lambda,
    Var,
    app,
    conjuncts,
    negation,
    num,
    substitute,
    total,
    transformed,
)
from checks.provers.analysis.decide import prove
from checks.provers.analysis.steps import joined
from checks.provers.budget import Budget
from checks.provers.floats import margin
from checks.provers.goal import Goal, names_in
from checks.provers.outcome import Witness
from checks.provers.samples import approximated

TERMS, FAR = 280, 24
TRIED = 3
# A sum that is cut short may hide a failure of this relative size.
DOUBT = 0.02


def _midpoints(part: Expr) -> Expr:
    match part:
        case App("integral", (Lambda() as binder, first, last)):
            k, width = Var(f"piece#{part.depth}", INTEGER), (last - first) / TERMS
            return width * total(binder(first + (k - Fraction(1, 2)) * width), k, 1, TERMS)
    return part


def _cut_short(part: Expr) -> Expr:
    match part:
        case App("limit", (Lambda() as binder,)):
            return binder(FAR if isinstance(binder.body, App) and binder.body.op == "integral" else TERMS)
    return part


def made_finite(tree: Expr) -> Expr:
    """Roughly the same, with no limit or integral."""
    return transformed(transformed(tree, _cut_short), _midpoints)


def suspects(claim: Expr, points: Iterable[Witness], budget: Budget) -> list[Witness]:
    """The simplest points at which floats, with every limit cut short, say that the claim fails."""
    rough, rated = made_finite(claim), []
    for place, point in enumerate(points):
        budget.seconds_left()
        room = margin(rough, approximated(point))
        if room < DOUBT or (math.isnan(room) and not place):
            rated.append((not room < -DOUBT, not room < 0, place, point))
    return [point for *_, point in sorted(rated, key=lambda row: row[:3])[:TRIED]]


def failing(claim: Expr, point: Witness, budget: Budget) -> list[Theorem] | None:
    """That the claim is defined at the point and fails there."""
    values = {name: num(x) for name in names_in(claim) if isinstance(x := point[name], Fraction)}

    def there(statement: Expr) -> Theorem | None:
        proof = prove(Goal((), substitute(statement, values)), budget)
        for count, name in reversed([*enumerate(values)]):
            before = substitute(statement, dict([*values.items()][:count]))
            proof = proof and rules.rewrite(proof, rules.assume(app("=", name, values[name])), before)
        return proof

    broken = next(filter(None, (there(negation(link)) for link in conjuncts(claim))), None)
    shown = [broken and joined(Goal((), negation(claim)), [broken], budget)]
    for need in conditions(claim):
        shown.append(shown[-1] and there(need))
    return [*filter(None, shown)] if all(shown) else None
