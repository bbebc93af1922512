"""Floats with a running estimate of their error, so that a tight gap is not taken for a false one."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from checks.kernel.terms import HEADED, INTEGER, App, Expr, Lambda, Num, Var, app, total, transformed
from checks.provers.algebra import affine_parts, atoms, normal
from checks.provers.floats import FloatPoint, estimate
from checks.provers.goal import Goal, consequences, names_in, ordered
from checks.provers.samples import points_under

# A value and a bound on its error.
Rough = tuple[float, float]
EPSILON = 4e-16
# Where a series and an improper integral are cut short.
TERMS, FAR = 280, 24
_NEAR_ENDS = (1e-9, 1e-6, 1e-4, 1e-3, 0.004, 0.012)
_SHARES = (*_NEAR_ENDS, *(k / 37 for k in range(1, 37)), *(1 - share for share in reversed(_NEAR_ENDS)))
_DISTANCES = (*_NEAR_ENDS, *(1.3**k for k in range(-13, 21)), 300, 1e3, 1e4, 1e6, 1e9)
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("exp", "log", "sqrt", "sin", "cos")},
    **{"arcsin": math.asin, "arctan": math.atan, "abs": abs, "^": math.pow, "min": min, "max": max},
}


def combined(op: str, left: Rough, right: Rough) -> Rough:
    (a, off_a), (b, off_b) = left, right
    if op in "+-":
        return (x := a + b if op == "+" else a - b), off_a + off_b + EPSILON * abs(x)
    if op == "*":
        return (x := a * b), abs(a) * off_b + (abs(b) + off_b) * off_a + EPSILON * abs(x)
    if abs(b) <= off_b:
        return math.nan, math.nan
    return (x := a / b), (off_a + abs(x) * off_b) / abs(b) + EPSILON * abs(x)


def is_negative(number: Rough) -> bool:
    return number[0] < -4 * number[1]


@lru_cache(maxsize=2**13)
def _compiled(term: Expr) -> Callable[[FloatPoint], Rough]:
    if isinstance(term, Var):
        return lambda point: (x := point.get(term, math.nan), EPSILON * abs(x))
    if isinstance(term, Num) and term.value < 2**53:
        exact = float(term.value), 0.0
        return lambda _: exact
    if not isinstance(term, App) or term.op not in (*"+-*/", "neg", *_FUNCTIONS) or len(term.args) > 2:
        slack = 1e-14 if isinstance(term, App) and term.args else EPSILON
        return lambda point: (x := estimate(term, point), slack * abs(x))
    op, first, second = term.op, _compiled(term.args[0]), _compiled(term.args[-1])
    if op == "neg":
        return lambda point: (-(found := first(point))[0], found[1])

    def function(point: FloatPoint) -> Rough:
        (a, off), *rest = [first(point), *([second(point)] if len(term.args) > 1 else [])]
        others = [value for value, _ in rest]
        x = _FUNCTIONS[op](a, *others)
        moved = _FUNCTIONS[op](a - math.copysign(off, a) if op == "arcsin" else a + off, *others)
        return x, abs(moved - x) + (2 + sum(map(abs, others))) * EPSILON * abs(x) + 1e-300

    return (lambda point: combined(op, first(point), second(point))) if op in "+-*/" else function


def rough(term: Expr, point: FloatPoint) -> Rough:
    try:
        found = _compiled(term)(point)
    except (ArithmeticError, ValueError, TypeError):
        return math.nan, math.nan
    return found if math.isfinite(found[0] + found[1]) else (math.nan, math.nan)


def sign_at(term: Expr, point: FloatPoint) -> int | None:
    """0 where the error hides the sign, and None where the term has no value."""
    value, error = rough(term, point)
    return None if math.isnan(value) else 0 if abs(value) <= 4 * error else 1 if value > 0 else -1


def may_hold(gap: Expr, points: Sequence[FloatPoint]) -> bool:
    return all(sign_at(gap, point) != -1 for point in points)


def sign_of(term: Expr, points: Sequence[FloatPoint]) -> int:
    """1 or -1 if the term seems to keep to that side of 0, and else 0."""
    signs = {sign_at(term, point) for point in points}
    return (1 in signs) - (-1 in signs)


class End(NamedTuple):
    term: Expr
    strict: bool = False

    @property
    def place(self) -> float:
        return estimate(self.term, {})


@dataclass(frozen=True)
class Span:
    """An interval with constant ends. A missing end is infinite."""

    variable: Var
    low: End | None
    high: End | None

    @property
    def statements(self) -> tuple[Expr, ...]:
        sides = ((">", self.low), ("<", self.high))
        return tuple(app(sign + "=" * (not e.strict), self.variable, e.term) for sign, e in sides if e)

    @property
    def limits(self) -> tuple[float, float]:
        return self.low.place if self.low else -math.inf, self.high.place if self.high else math.inf

    @property
    def grid(self) -> list[FloatPoint]:
        """In rising order."""
        low, high = self.limits
        if self.low and self.high:
            places = [low + (high - low) * share for share in _SHARES]
        else:
            centre = low if self.low else high if self.high else 0.0
            places = sorted(x for d in _DISTANCES for x in (centre - d, centre + d) if low < x < high)
        places = [low] * bool(self.low and not self.low.strict) + places
        places += [high] * bool(self.high and not self.high.strict)
        return [{self.variable: x} for x in places]


def _end(assumptions: tuple[Expr, ...], variable: Var, direction: int, links: int) -> End | None:
    """The nearest constant bound in the direction, through so many other variables."""
    found = []
    for low, sign, high in filter(None, map(ordered, (*assumptions, *consequences(assumptions)))):
        if variable not in names_in(high - low) or (line := affine_parts(high - low, variable)) is None:
            continue
        if names_in(line[0]) or not estimate(line[0], {}) * direction < 0:
            continue
        bound = high if low == variable else low if high == variable else normal(-line[1] / line[0])
        if not names_in(bound):
            found.append(End(bound, sign == "<"))
        elif links and isinstance(bound, Var) and (far := _end(assumptions, bound, direction, links - 1)):
            found.append(End(far.term, far.strict or sign == "<"))
    found = [end for end in found if math.isfinite(end.place)]
    return min(found, key=lambda end: (direction * end.place, not end.strict), default=None)


@lru_cache(maxsize=2**10)
def span_of(assumptions: tuple[Expr, ...], variable: Var) -> Span:
    return Span(variable, _end(assumptions, variable, -1, 2), _end(assumptions, variable, 1, 2))


def own_span(goal: Goal) -> Span | None:
    """The span, if the goal has one real variable and assumes nothing but that span."""
    if len(goal.variables) != 1 or goal.variables[0].integer:
        return None
    span = span_of(goal.assumptions, goal.variables[0])
    return span if set(span.statements) == set(goal.assumptions) else None


def points_of(goal: Goal) -> list[FloatPoint]:
    if span := own_span(goal):
        return span.grid
    # An induction's hypothesis holds anyway, and its sums are dear to evaluate.
    light = tuple(each for each in goal.assumptions if all(atom.op not in HEADED for atom in atoms(each)))
    return points_under(light, goal.variables) if goal.variables else [{}]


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
    """With finite sums in the place of limits and integrals, for floats to guess with."""
    return transformed(transformed(tree, _cut_short), _midpoints)
