"""Branch and bound: halve a bounded range until interval arithmetic settles every piece."""

import math
from fractions import Fraction

from checks.kernel import rules
from checks.kernel.enclosure import between
from checks.kernel.evaluate import UndefinedError, truth
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Var, all_of, app, implies, variables
from checks.provers import leaves
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover
from checks.provers.samples import extremes
from checks.provers.tactics.direct import by_solver, within

Box = dict[Var, tuple[Fraction, Fraction]]
MAX_VARIABLES = 3
STEPS_PER_BOX = 150


def by_boxes(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    names = variables(goal.claim)
    if not 0 < len(names) <= MAX_VARIABLES:
        return None
    box: Box = {}
    limits = []
    for name in names:
        if (found := _range(goal, name, budget, prove)) is None:
            return None
        box[name], proof = found
        limits.append(proof)
    statement = implies(all_of(within(goal.assumptions, goal.claim)), goal.claim)
    pieces = cover(statement, box, budget)
    if pieces is None or (enclosed := leaves.enclose(statement, pieces)) is None:
        return None
    assert isinstance(enclosed.conclusion, App)
    covered = by_solver(Goal((), enclosed.conclusion.args[0]), Budget(10**7, 0, budget.deadline), limits)
    if covered is None:
        return None
    whole = rules.detach(enclosed, [covered])
    given = within(goal.assumptions, goal.claim)
    return rules.detach(whole, [*map(rules.assume, given)]) if given else whole


def _range(
    goal: Goal, name: Var, budget: Budget, prove: Prover
) -> tuple[tuple[Fraction, Fraction], Theorem] | None:
    """Samples miss an open end by a little, so a slightly wider range is tried as well."""
    lowest, highest = extremes(goal, name)
    if lowest is None or highest is None:
        return None
    margin = (highest - lowest) / 1022
    proofs, found = [], []
    for end, sign, outward in ((lowest, ">=", -1), (highest, "<=", 1)):
        for bound in (
            end,
            end + outward * margin,
            end + outward * 16 * margin,
            Fraction(outward * math.ceil(outward * end * 2)),
        ):
            if proof := prove(goal.asking(app(sign, name, bound)), budget.aside()):
                proofs.append(proof)
                found.append(bound)
                break
        else:
            return None
    low, high = (Fraction(math.ceil(found[0])), Fraction(math.floor(found[1]))) if name.integer else found
    return (low, high), rules.conjoin(all_of(proof.conclusion for proof in proofs), proofs)


def cover(statement: Expr, box: Box, budget: Budget) -> list[Box] | None:
    pending, settled = [box], []
    for _ in range(budget.steps // STEPS_PER_BOX):
        budget.seconds_left()
        piece = pending.pop()
        try:
            holds = truth(statement, {name: between(*ends) for name, ends in piece.items()})
        except UndefinedError:
            holds = None
        shares = {
            name: (high - low) / (box[name][1] - box[name][0] or 1) for name, (low, high) in piece.items()
        }
        widest = max(shares, key=shares.__getitem__)
        if holds:
            settled.append(piece)
        elif holds is False or shares[widest] < Fraction(1, 2**24):
            return None
        else:
            low, high = piece[widest]
            middle = Fraction((low + high) // 2) if widest.integer else (low + high) / 2
            pending += [{**piece, widest: (middle + widest.integer, high)}, {**piece, widest: (low, middle)}]
        if not pending:
            return settled
    return None
