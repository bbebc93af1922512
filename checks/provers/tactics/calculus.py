"""Monotonicity: a gap that holds at one point, and grows as a variable moves away, holds throughout."""

import math
from collections.abc import Iterator
from fractions import Fraction

from checks.kernel import rules
from checks.kernel.domain import smoothness
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import FALSE, App, Expr, Var, app, num, substitute, variables
from checks.provers import leaves
from checks.provers.algebra import (
    ONE,
    ZERO,
    affine_parts,
    atoms,
    combination,
    normal,
    polynomial,
    product,
    size,
    summands,
)
from checks.provers.budget import Budget
from checks.provers.floats import estimate
from checks.provers.goal import Goal, Prover, cut, fact_of, ordered
from checks.provers.samples import float_points, plausible
from checks.provers.tactics.direct import by_order, by_solver

MAX_SIZE = 400
MAX_PLANS = 4


def by_derivative(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    if (sides := ordered(goal.claim)) is None or not atoms(goal.claim) or size(goal.claim) > MAX_SIZE:
        return None
    low, sign, high = sides
    plans = []
    for name in variables(*atoms(goal.claim)):
        for gap, divisor in _gaps(goal, high - low, name):
            moved = Goal(goal.assumptions, app(sign, ZERO, gap))
            for anchor in anchors(goal, name):
                if (parts := _subgoals(moved, name, anchor)) and all(map(plausible, parts)):
                    plans.append((len(atoms(parts[-1].claim)), moved, name, anchor, divisor))
                    break
    for _, moved, name, anchor, divisor in sorted(plans, key=lambda plan: plan[0])[:MAX_PLANS]:
        if (signed := prove(goal.asking(app(">", divisor, 0)), budget)) is None:
            continue
        if (proof := from_anchor(moved, name, anchor, budget, prove)) and (
            whole := by_solver(goal, budget, [proof, signed]) or _implied(goal, proof, budget, prove)
        ):
            return whole
    return None


def _implied(goal: Goal, fact: Theorem, budget: Budget, prove: Prover) -> Theorem | None:
    proof = prove(goal.given(fact.conclusion), budget.at_depth(0))
    return proof and cut(proof, [fact])


def _gaps(goal: Goal, gap: Expr, name: Var) -> Iterator[tuple[Expr, Expr]]:
    """The gap over a positive divisor. Dividing by a logarithm's cofactor makes the derivative lose it."""
    yield gap, ONE
    terms = polynomial(gap)
    for atom in atoms(normal(gap)):
        linear = {tuple(f for f in key if f != atom): c for key, c in terms.items() if key.count(atom) == 1}
        cofactor = combination(summands(linear))
        if name not in variables(atom) or (atom.op == "log" and name not in variables(cofactor)):
            continue
        divisor = cofactor if atom.op == "log" else atom
        values = [estimate(divisor, point) for point in float_points(goal)]
        for direction in (1, -1):
            if linear and not any(direction * x <= 0 for x in values):
                signed = divisor if direction > 0 else -divisor
                others = combination(summands({key: c for key, c in terms.items() if key.count(atom) != 1}))
                own = atom if atom.op == "log" else cofactor
                yield product([num(direction), own]) + others / signed, signed


def anchors(goal: Goal, name: Var) -> list[Expr]:
    """Where the gap may be least: where an atom is simple, at an end of the range, or at another variable."""
    equations = [atom.args[-1] - int(atom.op == "log") for atom in atoms(goal.claim) if atom.args]
    equations += [sides[2] - sides[0] for each in goal.assumptions if (sides := ordered(each))]
    found = [root for equation in equations if (root := _root(equation, name)) is not None]
    found += [ZERO, ONE, *(other for other in variables(goal.claim) if other != name)]
    found += [atom for atom in atoms(goal.claim) if not variables(atom)]
    found += [app("exp", 1), num(2), num(Fraction(1, 2)), app("exp", -1), num(-1)]
    points = float_points(goal)

    def slack(anchor: Expr) -> float:
        """Anchors at which the claim is tight come first, since no other can work then."""
        assert isinstance(goal.claim, App)
        gap = substitute(goal.claim.args[0] - goal.claim.args[1], {name: anchor})
        sizes = [x for point in points[:8] if not math.isnan(x := abs(estimate(gap, point)))]
        return round(max(sizes, default=math.inf if points else 0), 9)

    return sorted((each for each in dict.fromkeys(found) if slack(each) < math.inf), key=slack)


def _root(equation: Expr, name: Var) -> Expr | None:
    """The solution of an equation that is affine in the variable."""
    if (parts := affine_parts(equation, name)) is None:
        return None
    slope, rest = parts
    return normal(-rest / slope) if constant(slope) else -rest / slope


def _path(goal: Goal, name: Var) -> tuple[Expr, Var]:
    """The gap as a function of a new real variable."""
    assert isinstance(goal.claim, App)
    moving = Var(f"{name.name}'")
    while moving in goal.variables:
        moving = Var(f"{moving.name}'")
    return substitute(goal.claim.args[1], {name: moving}), moving


def _slope_goal(goal: Goal, name: Var, start: Expr, end: Expr, sign: str) -> Goal:
    function, moving = _path(goal, name)
    within = [app("<", start, end), app("<=", start, moving), app("<=", moving, end)]
    return goal.given(*within).asking(leaves.slope_condition(function, moving, sign))


def _subgoals(goal: Goal, name: Var, anchor: Expr) -> list[Goal]:
    from checks.provers.symbolic import UntranslatableError

    if smoothness(*_path(goal, name)) == FALSE:
        return []
    try:
        slopes = [_slope_goal(goal, name, anchor, name, ">="), _slope_goal(goal, name, name, anchor, "<=")]
    except UntranslatableError:
        return []
    return [
        goal.asking(app("<=", ZERO, substitute(_path(goal, name)[0], {_path(goal, name)[1]: anchor}))),
        *slopes,
    ]


def from_anchor(goal: Goal, name: Var, anchor: Expr, budget: Budget, prove: Prover) -> Theorem | None:
    """Prove `0 < gap` or `0 <= gap`: the gap falls as the variable nears the anchor, and holds there."""
    assert isinstance(goal.claim, App)
    function, moving = _path(goal, name)
    at_anchor = substitute(goal.claim, {name: anchor})
    strict = False
    first = prove(goal.asking(at_anchor), budget)
    if first is None and goal.claim.op == "<":
        # The claim is tight at the anchor, so the anchor is excluded and the gap must grow strictly.
        first, strict = prove(goal.asking(App("<=", fact_of(at_anchor).args)), budget), True
    if first is None:
        return None
    facts = [first]
    for start, end, sign in ((anchor, name, ">"), (name, anchor, "<")):
        beyond = app("<", start, end)
        if not float_points(goal.given(beyond)) and (
            never := prove(goal.asking(app(">=", start, end)), budget)
        ):
            facts.append(never)
            continue
        change = _change(goal, name, start, end, sign + "=", budget, prove)
        if change is None:
            return None
        facts.append(change)
        if strict:
            # The slope may vanish at the anchor itself, so strictness comes from the far half of the way.
            middle = (start + end) / 2
            halves = (
                [(start, middle, ">="), (middle, end, ">")]
                if sign == ">"
                else [(start, middle, "<"), (middle, end, "<=")]
            )
            for half in halves:
                if (change := _change(goal, name, *half, budget, prove)) is None:
                    return None
                facts.append(change)
    pinned = app("=", name, anchor)
    there = App(fact_of(first.conclusion).op, goal.claim.args)
    facts.append(rules.discharge(rules.rewrite(first, rules.assume(pinned), there), [pinned]))
    places = (name, anchor, (anchor + name) / 2, (name + anchor) / 2)
    values = [substitute(function, {moving: place}) for place in places]
    return by_order(goal, budget, facts, values) or by_solver(goal, budget, facts)


def _change(
    goal: Goal, name: Var, start: Expr, end: Expr, sign: str, budget: Budget, prove: Prover
) -> Theorem | None:
    """If start < end, the gap at the end is `sign` the gap at the start."""
    function, moving = _path(goal, name)
    if (slope := prove(_slope_goal(goal, name, start, end, sign), budget)) is None:
        return None
    change = leaves.mean_value(function, moving, start, end, sign, slope)
    beyond = app("<", start, end)
    return rules.discharge(rules.detach(change, [rules.assume(beyond)]), [beyond])
