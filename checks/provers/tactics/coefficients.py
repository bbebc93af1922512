"""Look for an order of the unknowns, and bounds on each, in which a gap has only non-negative coefficients."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import product

from checks.formulas.evaluate import constant
from checks.formulas.tree import App, Expr, app, num
from checks.provers import kernel
from checks.provers.algebra import affine_parts, normal
from checks.provers.bernstein import Bound, Polynomial, Range, expansion, fraction, unknowns
from checks.provers.budget import Budget
from checks.provers.floats import estimate
from checks.provers.goal import Goal, Prover, condition_of, ordered
from checks.provers.kernel import Theorem
from checks.provers.samples import extremes, float_points, plausible
from checks.provers.tactics.signs import restated

MAX_UNKNOWNS = 14
MAX_SIZE = 400
MAX_MONOMIALS = 4000
STEPS_PER_EXPANSION = 400
PLANS = 3
SAMPLE_POINTS = 16


@dataclass(frozen=True)
class _Candidate:
    """`stated` says that a hypothesis or the unknown's own form gives the bound in just these words."""

    unknown: Expr
    sign: str
    bound: Bound
    stated: bool = False

    @property
    def statement(self) -> App:
        return app(self.sign if self.bound.strict else self.sign + "=", self.unknown, self.bound.term)


def by_coefficients(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    sides = ordered(goal.claim)
    if sides is None or (gap := sides[2] - sides[0]).size > MAX_SIZE or not float_points(goal):
        return None
    if (candidates := _candidates(goal, gap)) is None:
        return None
    for _ in range(PLANS):
        spans = None
        with suppress(ZeroDivisionError):
            spans = _Planner(goal, gap, candidates, budget).plan()
        if spans is None or (rule := kernel.coefficients(app(sides[1], sides[0], sides[2]), spans)) is None:
            return None
        needs = {each: prove(goal.asking(each), budget.aside()) for each in condition_of(rule.conclusion)}
        if all(needs.values()):
            return restated(
                kernel.detach(rule, [*filter(None, needs.values())]) if needs else rule, goal.claim
            )
        candidates = [each for each in candidates if needs.get(each.statement, True)]
    return None


def _candidates(goal: Goal, gap: Expr) -> list[_Candidate] | None:
    """Bounds on the gap's unknowns and on the unknowns of those bounds. Each is proved only if it is used."""
    names, found = [*unknowns(gap)], []
    for name in names:
        own = [*_by_form(goal, name), *_by_hypotheses(goal, name)]
        found += [each for each in own if name not in unknowns(each.bound.term)] + [*_by_samples(goal, name)]
        names += [other for other in unknowns(*(each.bound.term for each in own)) if other not in names]
        if len(names) > MAX_UNKNOWNS:
            return None
    return found


def _by_form(goal: Goal, name: Expr) -> Iterator[_Candidate]:
    match name:
        case App("floor", (inner,)):
            yield _Candidate(name, ">", Bound(inner - 1, True), True)
            yield _Candidate(name, "<", Bound(inner), True)
        case App("ceil", (inner,)):
            yield _Candidate(name, ">", Bound(inner), True)
            yield _Candidate(name, "<", Bound(inner + 1, True), True)
        case App("min" | "max" as op, args):
            yield from (_Candidate(name, "<" if op == "min" else ">", Bound(arg), True) for arg in args)
        case App("binomial", (top, count)) if constant(count) == 2:
            yield from (_Candidate(name, sign, Bound(top * (top - 1) / 2), True) for sign in "><")
        case App("sqrt", (inner,)):
            for least in filter(None, extremes(goal, name)[:1]):
                yield _Candidate(name, "<", Bound(inner / least), True)


def _by_hypotheses(goal: Goal, name: Expr) -> Iterator[_Candidate]:
    for each in goal.assumptions:
        is_equation = isinstance(each, App) and each.op == "="
        sides = (each.args[0], "<=", each.args[1]) if isinstance(each, App) and is_equation else ordered(each)
        if sides is None or name not in unknowns(sides[0], sides[2]):
            continue
        low, sign, high = sides
        if name in (low, high):
            bound, rising = (low, True) if name == high else (high, False)
        elif parts := _solved(high - low, name):
            slopes = {estimate(parts[0], point) > 0 for point in float_points(goal)}
            if len(slopes) > 1:
                continue
            bound, rising = parts[1], slopes.pop()
        else:
            continue
        for side in "><" if is_equation else ">" if rising else "<":
            yield _Candidate(name, side, Bound(bound, sign == "<"), name in (low, high))


@lru_cache(maxsize=2**10)
def _solved(gap: App, name: Expr) -> tuple[Expr, Expr] | None:
    """The slope and the root of a small gap that is affine in the unknown."""
    if gap.size > MAX_SIZE // 10 or (parts := affine_parts(gap, normal(name))) is None:
        return None
    return parts[0], -parts[1] / parts[0]


def _by_samples(goal: Goal, name: Expr) -> Iterator[_Candidate]:
    """Simple numbers just outside the sampled values."""
    sizes = [size for point in float_points(goal) if not math.isnan(size := estimate(name, point))]
    for sign, extreme in ((">", min(sizes, default=-math.inf)), ("<", max(sizes, default=math.inf))):
        limits = (
            [Fraction(extreme).limit_denominator(64)] if abs(extreme) < (2**40 if sign == ">" else 13) else []
        )
        for limit in dict.fromkeys([*limits, *([Fraction(0)] if sign == ">" else [])]):
            options = [
                _Candidate(name, sign, Bound(num(limit), strict)) for strict in (limit != extreme, False)
            ]
            yield from [each for each in options if plausible(goal.asking(each.statement))][:1]


@dataclass
class _Planner:
    """A search in depth. It turns back where a coefficient is negative at a sample point."""

    goal: Goal
    gap: Expr
    candidates: list[_Candidate]
    budget: Budget
    expansions: int = 0
    names: tuple[Expr, ...] = ()
    points: list[list[float]] = field(default_factory=list)

    def plan(self) -> list[Range] | None:
        self.names = unknowns(self.gap, *(part for each in self.candidates for part in each.statement.args))
        rows = ([estimate(name, point) for name in self.names] for point in float_points(self.goal))
        usable = [row for row in rows if all(abs(x) < 1e30 for x in row)]
        self.points = usable[:: -(-len(usable) // SAMPLE_POINTS) or 1]
        quotient = fraction(self.gap, self.names)
        direction = -1 if self._is_negative(quotient.denom) else 1
        wanted = [direction * quotient.numer, direction * quotient.denom]
        if not self.points or sum(map(len, wanted)) > MAX_MONOMIALS or any(map(self._is_negative, wanted)):
            return None
        return self._extended([], wanted)

    def _is_negative(self, polynomial: Polynomial) -> bool:
        with suppress(OverflowError):
            for point in self.points:
                terms = [size * math.prod(map(pow, point, powers)) for powers, size in polynomial.items()]
                if sum(terms) < -1e-10 * sum(map(abs, terms)):
                    return True
        return False

    def _extended(self, spans: list[Range], wanted: list[Polynomial]) -> list[Range] | None:
        """Ranges after `spans` that make all of `wanted` non-negative."""
        wanted = [each for each in dict.fromkeys(wanted) if not each.is_ground]
        degrees = zip(*(each.degrees() for each in wanted), strict=True)
        present = [name for name, column in zip(self.names, degrees, strict=False) if any(column)]
        if not present:
            return spans
        for span in self._ranges(present, {span.unknown for span in spans}):
            self.expansions += 1
            self.budget.seconds_left()
            if self.expansions * STEPS_PER_EXPANSION > self.budget.steps:
                return None
            if (smaller := self._expanded(wanted, span)) and (
                whole := self._extended([*spans, span], smaller)
            ):
                return whole
        return None

    def _expanded(self, wanted: list[Polynomial], span: Range) -> list[Polynomial] | None:
        found: list[Polynomial] = []
        for polynomial in wanted:
            if polynomial.degree(self.names.index(span.unknown)) == 0:
                found.append(polynomial)
                continue
            coefficients, scale = expansion(polynomial, span, self.names)
            found += [*coefficients, scale]
            if sum(map(len, found)) > MAX_MONOMIALS or any(map(self._is_negative, [*coefficients, scale])):
                return None
        return found

    def _ranges(self, present: list[Expr], gone: set[Expr]) -> Iterator[Range]:
        usable = [each for each in self.candidates if gone.isdisjoint(unknowns(*each.statement.args))]

        def bounded_by(name: Expr) -> int:
            stated = (each for each in usable if each.stated and each.unknown in present)
            return len({each.unknown for each in stated if name in unknowns(each.bound.term)})

        # An unknown goes before those that its bounds are written in.
        for name in sorted(sorted(present, key=self._age, reverse=True), key=bounded_by):
            lows, highs = (
                _distinct([each.bound for each in usable if (each.unknown, each.sign) == (name, sign)])
                for sign in "><"
            )
            yield from (Range(name, low, high) for low, high in product(lows, highs) if low or high)

    def _age(self, name: Expr) -> int:
        order = self.goal.variables
        return order.index(name) if name in order else len(order)


def _distinct(bounds: list[Bound]) -> list[Bound | None]:
    """Bounds in other unknowns first, then the numbers as they come, and none only if there is none."""
    first: dict[Expr, Bound] = {}
    for bound in sorted(bounds, key=lambda bound: constant(bound.term) is not None):
        first.setdefault(normal(bound.term), bound)
    return [*first.values()] or [None]
