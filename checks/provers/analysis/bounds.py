"""Take one function out of a gap by a bound on it: a tangent, a Padé or Taylor bound, or a hypothesis."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Var, app, is_integer, num, substitute, subterms
from checks.provers.algebra import ONE, ZERO, atoms, product, size
from checks.provers.analysis.numeric import (
    Rough,
    combined,
    is_negative,
    may_hold,
    own_span,
    points_of,
    rough,
    sign_at,
)
from checks.provers.analysis.rational import by_form, gap_of, linear, simplified, unknowns
from checks.provers.analysis.steps import met, side
from checks.provers.budget import STEPS_OF_A_GOAL, Budget
from checks.provers.floats import FloatPoint
from checks.provers.goal import Goal, Prover, condition_of, fact_of, names_in, ordered
from checks.provers.lemmas import Instance, instance

# Each point, with a gap's value there and its slope in one atom.
Profile = Sequence[tuple[FloatPoint, Rough, Rough]]
LEVELS = 3
_LOG_BOUNDS = (
    ("log-below-line",),
    ("artanh-below-1", "log-below-pade", "artanh-above-1"),
    ("artanh-below-2", "artanh-above-2", "log-below-pade"),
)
_EXP_BOUNDS = (
    ("exp-above-tangent", "exp-below-hyperbola"),
    ("exp-above-parabola", "exp-below-parabola"),
    (),
)
_TAYLOR_ORDERS = {"sin": ((1, 3), (3, 5), (7, 9)), "cos": ((2,), (2, 4), (6, 8))}


class Trade(NamedTuple):
    """The gap is `weight` times that of the fact, plus the rest."""

    fact: Instance | Theorem
    weight: Expr
    rest: Expr


def varying(*trees: Expr) -> list[App]:
    return [atom for atom in atoms(*trees) if names_in(atom)]


def _centres(goal: Goal, inner: Expr, points: Sequence[FloatPoint]) -> Iterator[Expr]:
    """Where a bound on log(inner) may touch: at 1, near another logarithm's argument, or at an end."""
    yield ONE
    others = [
        a.args[0] for a in varying(goal.claim, *goal.assumptions) if a.op == "log" and a.args[0] != inner
    ]
    far = max(points, key=lambda point: sum(map(abs, point.values())))
    for other in others:
        yield other
        if 0.05 < (ratio := rough(inner / other, far)[0]) < 20 and len(names_in(inner / other)) == 1:
            yield product([num(Fraction(ratio).limit_denominator(6) or Fraction(1)), other])
    if len(goal.variables) > 1:
        yield from (each for other in others for each in (2 * other, other / 2, 1 / other, 2 / other))
        yield from (name for name in names_in(goal.claim) if name not in names_in(inner))
        yield num(Fraction(1, 2))
    if span := own_span(goal):
        for end in filter(None, (span.low, span.high)):
            if (value := constant(substitute(inner, {span.variable: end.term})) or 0) > 0:
                yield num(value)


def _offers(goal: Goal, atom: App, level: int, points: Sequence[FloatPoint]) -> Iterator[Instance]:
    inner = atom.args[0]
    match atom.op:
        case "log" if isinstance(inner, App) and inner.op == "factorial":
            whole = inner.args[0]
            yield from (
                instance(name, whole) for name in ("robbins-below", "robbins-above") if is_integer(whole)
            )
        case "log":
            for centre in dict.fromkeys(_centres(goal, inner, points)):
                for name in _LOG_BOUNDS[level]:
                    yield from (instance(name, inner, centre), instance(name, centre, inner))
        case "exp":
            yield from (instance(name, inner) for name in _EXP_BOUNDS[level])
            yield from [instance(f"exp-close-{2 * level + 1}", inner, 0)] if level else ()
            others = (a.args[0] for a in varying(goal.claim) if a.op == "exp" and a != atom and not level)
            yield from (instance("exp-convex", inner, other) for other in others)
        case "^" if not level:
            yield from (instance(name, *atom.args) for name in ("power-below-chord", "power-above-chord"))
            bases = [
                a.args[0] for a in varying(goal.claim) if a.op in ("^", "log") and isinstance(a.args[0], Var)
            ]
            for centre in dict.fromkeys([product(sorted({*bases}, key=str)), ONE]):
                yield instance("power-above-line", *atom.args, centre)
            for other in (
                a.args[0] for a in varying(goal.claim) if a.op == "^" and a.args[1] == atom.args[1]
            ):
                for name in ("power-convex", "power-concave", "power-sublinear", "power-superlinear"):
                    yield from [
                        instance(name, inner, other, atom.args[1]),
                        instance(name, other, inner, atom.args[1]),
                    ] * (other != inner)
        case "sin" | "cos":
            for order in _TAYLOR_ORDERS[atom.op][level]:
                yield from (instance(f"taylor-{order}{form}", inner) for form in ("", "-mirrored"))
        case "floor" | "ceil":
            yield from (instance(f"{atom.op}-{way}", inner) for way in ("below", "above"))


def _slope(gap: Expr, atom: Expr) -> Expr:
    return rules.replaced(gap, atom, ONE) - rules.replaced(gap, atom, ZERO)


def _profile(gap: Expr, atom: Expr, points: Sequence[FloatPoint]) -> Profile:
    slope = _slope(gap, atom)
    return [(point, rough(gap, point), rough(slope, point)) for point in points]


def _traded(gap: Expr, atom: Expr, fact: Instance | Theorem, profile: Profile) -> Trade | None:
    """The multiple of the fact that cancels the atom, if what is left seems to hold."""
    known, points = gap_of(fact_of(fact.conclusion)), [row[0] for row in profile]
    # Plain floats first: most offers fail, and multiplying out is dear.
    own_slope = _slope(known, atom)
    for point, height, slope in profile:
        share = combined("/", slope, rough(own_slope, point))
        if is_negative(share) or is_negative(
            combined("-", height, combined("*", share, rough(known, point)))
        ):
            return None
    if not all(may_hold(gap_of(each), points) for each in condition_of(fact.conclusion)):
        return None
    if (mine := linear(gap, atom)) is None or (theirs := linear(known, atom)) is None:
        return None
    weight = simplified(mine[0] / theirs[0])
    rest = simplified(mine[1] - weight * theirs[1])
    return Trade(fact, weight, rest) if may_hold(rest, points) else None


def _is_outermost(atom: Expr, gap: Expr) -> bool:
    return all(other == atom or atom not in subterms(other) for other in unknowns(gap))


def lemma_trades(goal: Goal, level: int, budget: Budget) -> Iterator[Trade]:
    """For the first function that can be taken out. Those that leave the least come first."""
    gap, points = gap_of(goal.claim), points_of(goal)
    own = [x for x in unknowns(gap) if isinstance(x, App) and names_in(x) and _is_outermost(x, gap)]
    assumed = varying(*goal.assumptions)
    for atom in sorted(own, key=lambda x: (x in assumed, x.op == "log" and not varying(x.args[0]), -size(x))):
        offers = dict.fromkeys(_offers(goal, atom, level, points)) if points and linear(gap, atom) else ()
        budget.charge(STEPS_OF_A_GOAL * len(offers))
        profile = _profile(gap, atom, points) if offers else []
        trades = [trade for fact in offers if (trade := _traded(gap, atom, fact, profile))]
        trades = [trade for trade in trades if atom not in subterms(trade.rest)]
        if trades:
            yield from sorted(
                trades, key=lambda trade: (len({*varying(trade.rest)} - {*assumed}), size(trade.rest))
            )
            return


def hypothesis_trades(goal: Goal) -> Iterator[Trade]:
    """A hypothesis with a function in it may cancel that function, or be taken away once or twice."""
    gap, points = gap_of(goal.claim), points_of(goal)
    for given in (each for each in reversed(goal.assumptions) if ordered(each) and varying(each)):
        fact, known = rules.assume(given), gap_of(given)
        shared = [x for x in unknowns(known) if x in unknowns(gap) and x in varying(x)]
        for atom in sorted(
            shared, key=lambda x: (isinstance(x, App) and x.op not in ("sum", "prod"), -size(x))
        )[:2]:
            if trade := _traded(gap, atom, fact, _profile(gap, atom, points)):
                yield trade
        for weight in (ONE, num(2), num(Fraction(1, 2))):
            if may_hold(gap - weight * known, points):
                yield Trade(fact, weight, simplified(gap - weight * known))


def by_trade(goal: Goal, trade: Trade, budget: Budget, prove: Prover, aside: Prover) -> Theorem | None:
    assert isinstance(goal.claim, App)
    stated, points = fact_of(trade.fact.conclusion), points_of(goal)
    is_strict = goal.claim.op in "<>"
    lends = is_strict and stated.op in "<>" and all(sign_at(trade.weight, point) != 0 for point in points)
    spent = Goal(tuple(each for each in goal.assumptions if each != stated), goal.claim)
    if (
        rest := prove(spent.asking(app(">" if is_strict and not lends else ">=", trade.rest, 0)), budget)
    ) is None:
        return None
    signed = aside(goal.asking(app(">" if lends else ">=", trade.weight, 0)), budget)
    fact = signed and met(
        trade.fact.proof() if isinstance(trade.fact, Instance) else trade.fact, goal, budget, aside
    )
    if signed is None or fact is None:
        return None
    return by_form(goal, trade.weight * gap_of(stated) + trade.rest, [rest, signed, fact], budget, side)
