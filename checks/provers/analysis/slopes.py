"""A gap that holds at an anchor and grows away from it. A single range is cut until that works."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from checks.kernel import rules
from checks.kernel.domain import derivative, smoothness
from checks.kernel.rules import Theorem
from checks.kernel.terms import FALSE, PI, App, Expr, Var, all_of, app, conjuncts, negation, num, substitute
from checks.provers import leaves
from checks.provers.algebra import ONE
from checks.provers.analysis.bounds import varying
from checks.provers.analysis.numeric import End, Span, may_hold, own_span, points_of, rough, sign_at, sign_of
from checks.provers.analysis.rational import by_form, coefficients, gap_of, linear, simplified, unknowns
from checks.provers.analysis.steps import joined, side
from checks.provers.budget import Budget
from checks.provers.floats import FloatPoint, estimate, margin
from checks.provers.goal import Goal, Prover, cut, fresh, names_in, prove_each
from checks.provers.tactics.boxes import STEPS_PER_BOX, cover
from checks.provers.tactics.calculus import anchors
from checks.provers.tactics.direct import by_order

MAX_BOXES = 160
_PLACES = (
    *(num(Fraction(halves, 2)) for halves in (0, 2, -2, 1, 4)),
    app("exp", 1),
    app("exp", -1),
    PI / 2,
    -PI / 2,
    PI,
    PI / 4,
)
_SHARES = (0.0, 0.03, 0.3, 0.6, 1.0)


def forms(goal: Goal, name: Var) -> list[tuple[Expr, Expr]]:
    """The gap over a positive divisor, with that divisor. The first ones' slopes lose a function."""
    gap, points = gap_of(goal.claim), points_of(goal)
    divisors: list[Expr] = []
    for atom in (each for each in unknowns(gap) if isinstance(each, App) and name in names_in(each)):
        if atom.op in ("log", "arcsin", "arctan") and (parts := linear(gap, atom)):
            divisors += [parts[0]] if name in names_in(parts[0]) else [ONE]
    if (parts := linear(gap, name)) and name in names_in(parts[0]):
        divisors.append(parts[0])  # Beside its exponential, the variable itself is as a logarithm.
    divisors.append(ONE)
    for atom in (each for each in unknowns(gap) if isinstance(each, App) and name in names_in(each)):
        if atom.op in ("exp", "^", "cos") and (degree := max(coefficients(gap, atom), default=0)):
            divisors.append(atom**degree)
    signed = [
        each if sign > 0 else -each for each in dict.fromkeys(divisors) if (sign := sign_of(each, points))
    ]
    return [(gap if each == ONE else _divided(gap, each), each) for each in signed]


def _divided(gap: Expr, divisor: Expr) -> Expr:
    """Term by term, so that a pole which cancels in one term is not kept there."""
    for atom in unknowns(gap):
        if (parts := linear(gap, atom)) and divisor in (parts[0], -parts[0]):
            return (atom if divisor == parts[0] else -atom) + simplified(parts[1] / divisor)
    return gap / divisor


def _grows(function: Expr, name: Var, anchor: Expr, points: list[FloatPoint]) -> bool:
    """Whether the function seems smooth, not negative at the anchor, and growing from there to each point."""
    moving = Var(f"{name.name}#")
    path = substitute(function, {name: moving})
    if (smooth := smoothness(path, moving)) == FALSE:
        return False
    slope, seen = derivative(path, moving), 0
    for point in points:
        start, end = estimate(anchor, point), point[name]
        if sign_at(path, there := {**point, moving: start}) == -1:
            return False
        seen += sign_at(slope, there) is not None and not margin(smooth, there) < 0
        for share in _SHARES if len(point) > 1 else (1.0,):
            sign = sign_at(slope, {**point, moving: start + share * (end - start)})
            if (sign or 0) * (end - start) < 0 or (sign is None and abs(end) < 4 and len(point) == 1):
                return False
    return 2 * seen > len(points)


def _change(
    goal: Goal, function: Expr, name: Var, way: tuple[Expr, Expr], sign: str, budget: Budget, prove: Prover
) -> Theorem | None:
    """If the way leads upward, the function at its end is `sign` the function at its start."""
    moving = fresh("moving", goal)
    path, upward = substitute(function, {name: moving}), app("<", *way)
    inside = goal.given(upward, app("<=", way[0], moving), app("<=", moving, way[1]))
    smooth, signed = smoothness(path, moving), app(sign, derivative(path, moving), 0)
    slope = prove(inside.asking(signed), budget)
    parts = prove_each(inside, conjuncts(smooth), budget, side) if slope else None
    if slope is None or parts is None:
        return None
    premise = rules.conjoin(all_of([smooth, signed]), [*parts, slope])
    change = rules.mean_value(path, moving, way[0], way[1], sign, premise)
    return rules.discharge(rules.detach(change, [rules.assume(upward)]), [upward])


def _from_anchor(goal: Goal, name: Var, anchor: Expr, budget: Budget, prove: Prover) -> Theorem | None:
    """For a claim `function >= 0` or `function > 0`."""
    assert isinstance(goal.claim, App)
    function, points = goal.claim.args[0], points_of(goal)
    there = substitute(function, {name: anchor})
    is_tight = goal.claim.op == ">" and all(sign_at(there, point) != 1 for point in points)
    op = ">=" if is_tight else goal.claim.op
    if (first := prove(goal.asking(app(op, there, 0)), budget)) is None:
        return None
    pinned, middle = app("=", name, anchor), (anchor + name) / 2
    facts = [first]
    if is_tight:
        apart = side(goal.asking(negation(pinned)), budget)
        if apart is None:
            return None
        facts.append(apart)
    else:
        facts.append(_where_equal(first, goal.claim, name, anchor))
    for start, end, sign in ((anchor, name, ">"), (name, anchor, "<")):
        is_empty = may_hold(start - end, points)
        if is_empty and (never := side(goal.asking(app(">=", start, end)), budget)):
            facts.append(never)
            continue
        # The slope may vanish at the anchor, so strictness comes from the far half of the way.
        near, far = ((start, middle), (middle, end))[:: 1 if sign == ">" else -1]
        for way, each in [(near, sign + "="), (far, sign)] if is_tight else [((start, end), sign + "=")]:
            if (change := _change(goal, function, name, way, each, budget, prove)) is None:
                return None
            facts.append(change)
    values = [substitute(function, {name: place}) for place in (name, anchor, middle)]
    return by_order(goal, budget, facts, [each for each in values if each != name]) or joined(
        goal, facts, budget
    )


def _where_equal(at_anchor: Theorem, claim: Expr, name: Var, anchor: Expr) -> Theorem:
    pinned = app("=", name, anchor)
    return rules.discharge(rules.rewrite(at_anchor, rules.assume(pinned), claim), [pinned])


def by_slope(goal: Goal, budget: Budget, prove: Prover) -> Iterator[Theorem | None]:
    assert isinstance(goal.claim, App)
    points, span = points_of(goal), own_span(goal)
    plans = []
    for name in dict.fromkeys(name for atom in varying(goal.claim) for name in names_in(atom)):
        if span:
            places = [end.term for end in (span.low, span.high) if end]
            places += [each for each in _PLACES[:2] if each not in places]
        else:
            places = [*map(simplified, anchors(goal.asking(app("<=", 0, gap_of(goal.claim))), name)[:4])]
        for function, divisor in forms(goal, name):
            if anchor := next((each for each in places if _grows(function, name, each, points)), None):
                slope = simplified(derivative(function, name))
                left = {x for x in (*varying(slope), *unknowns(slope)) if name in names_in(x)}
                plans.append((len(left), function, divisor, name, anchor))
    for _, function, divisor, name, anchor in sorted(plans, key=lambda plan: plan[0])[:2]:
        sign = ">" if goal.claim.op in "<>" else ">="
        signed = prove(goal.asking(app(">", divisor, 0)), budget)
        proof = signed and _from_anchor(goal.asking(app(sign, function, 0)), name, anchor, budget, prove)
        yield signed and proof and by_form(goal, divisor * function, [signed, proof], budget, side)


def _simple(low: float, high: float) -> Fraction:
    """A rational with few digits in the middle of the range."""
    middle, room = Fraction((low + high) / 2), abs(high - low) / 2
    near = (Fraction(round(middle * 2**k), 1) / 2**k for k in range(64))
    return next((each for each in near if abs(each - middle) < room), middle)


def _is_tight(gap: Expr, span: Span, place: Expr) -> bool:
    return sign_at(substitute(gap, {span.variable: place}), {}) == 0


def touching_point(goal: Goal, span: Span) -> Expr | None:
    """A simple place strictly within the span at which the gap is 0."""
    gap, (low, high) = gap_of(goal.claim), span.limits
    values = [(rough(gap, p)[0], p[span.variable]) for p in span.grid if sign_at(gap, p)]
    dips = [
        b[1]
        for a, b, c in zip(values, values[1:], values[2:], strict=False)
        if a[0] > b[0] <= c[0] and abs(b[1]) < 20
    ]
    guesses = [num(Fraction(x).limit_denominator(size)) for x in dips[:4] for size in (1, 2, 3, 4, 6, 10)]
    inside = (each for each in (*_PLACES, *guesses) if low + 1e-12 < estimate(each, {}) < high - 1e-12)
    return next((each for each in inside if _is_tight(gap, span, each)), None)


def cutting_point(goal: Goal, span: Span) -> Expr | None:
    """Short of where a gap that is tight at an end stops growing, or else toward an irregular end."""
    gap, name, (low, high) = gap_of(goal.claim), span.variable, span.limits
    if not span.low and not span.high:
        return num(0)
    slope = derivative(gap, name)
    for end, direction in ((span.low, 1), (span.high, -1)):
        if end and _is_tight(gap, span, end.term) and sign_at(slope, {name: end.place}) is not None:
            turns = [p[name] for p in span.grid[::direction] if sign_at(slope, p) == -direction]
            if turns:
                return num(_simple(*(end.place + share * (turns[0] - end.place) for share in (0.5, 0.8))))
    if math.isinf(high) or math.isinf(low):
        return num(math.ceil(max(1, 3 * low)) + 1 if span.low else math.floor(min(-1, 3 * high)) - 1)
    regular = [bool(sign_at(gap, {name: x})) and sign_at(slope, {name: x}) is not None for x in (low, high)]
    shares = (0.4, 0.6) if regular[0] == regular[1] else (0.65, 0.85) if regular[0] else (0.15, 0.35)
    return num(_simple(*(low + share * (high - low) for share in shares)))


def by_cutting(goal: Goal, span: Span, place: Expr, budget: Budget, prove: Prover) -> Theorem | None:
    cases = []
    halves = ((replace(span, high=End(place)), "<="), (replace(span, low=End(place)), ">="))
    for half, sign in halves:
        if (proof := prove(Goal(half.statements, goal.claim), budget)) is None:
            return None
        cases.append(rules.discharge(proof, [app(sign, span.variable, place)]))
    return joined(goal, cases, budget)


def by_boxes(goal: Goal, span: Span, budget: Budget) -> Theorem | None:
    """For a gap that is nowhere tight, on a range with two ends."""
    gap, name = gap_of(goal.claim), span.variable
    if (
        not span.low
        or not span.high
        or any(sign_at(gap, p) != 1 for p in [*span.grid, *({name: x} for x in span.limits)])
    ):
        return None
    low, high = (Fraction(x) * 2**12 for x in span.limits)
    box = Fraction(math.floor(low), 2**12), Fraction(math.ceil(high), 2**12)
    pieces = cover(goal.claim, {name: box}, replace(budget, steps=MAX_BOXES * STEPS_PER_BOX))
    if not pieces or (enclosed := leaves.enclose(goal.claim, pieces)) is None:
        return None
    assert isinstance(enclosed.conclusion, App)
    within = prove_each(goal, [app(">=", name, box[0]), app("<=", name, box[1])], budget, side)
    covered = within and joined(Goal((), enclosed.conclusion.args[0]), within, replace(budget, steps=10**7))
    return rules.detach(enclosed, [covered]) if covered else None


def on_span(goal: Goal, span: Span, budget: Budget, prove: Prover) -> Theorem | None:
    """Prove the claim for every real of the span, which the goal's assumptions imply."""
    real = replace(span, variable=Var("x'"))
    general = Goal(real.statements, substitute(goal.claim, {span.variable: real.variable}))
    if (proof := prove(general, budget)) is None:
        return None
    proof = rules.instantiate(proof, {real.variable: span.variable})
    needs = prove_each(goal, proof.assumptions, budget, side)
    return None if needs is None else cut(proof, needs)
