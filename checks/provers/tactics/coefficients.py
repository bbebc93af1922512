"""Look for an order of the unknowns, and bounds on each, that leave a gap no negative coefficient."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice, product

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, Var, app, num, subterms
from checks.provers import leaves
from checks.provers.algebra import affine_parts, normal, size
from checks.provers.bernstein import Bound, Range, unknowns
from checks.provers.budget import Budget
from checks.provers.floats import estimate, margin
from checks.provers.goal import Goal, Prover, condition_of, consequences, ordered
from checks.provers.points import SEED
from checks.provers.samples import TOLERANCE, float_points, least
from checks.provers.tactics.signs import restated

MAX_UNKNOWNS = 14
MAX_SIZE = 400
STEPS_PER_TRIAL = 200
STEPS_PER_PLAN = 8000
BRANCHES = 2
# With fewer sample points, a search would be steered by chance.
MIN_POINTS = 8


@dataclass(frozen=True)
class _Candidate:
    """`stated` says that a hypothesis or the unknown's own form gives the bound in just these words."""

    unknown: Expr
    sign: str
    bound: Bound
    stated: bool = False

    @cached_property
    def statement(self) -> App:
        return app(self.sign if self.bound.strict else self.sign + "=", self.unknown, self.bound.term)


def by_coefficients(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    sides = ordered(goal.claim)
    if sides is None or (gap := sides[2] - sides[0]).size > MAX_SIZE or len(float_points(goal)) < MIN_POINTS:
        return None
    if (candidates := _candidates(goal, gap)) is None:
        return None
    inequality = app(sides[1], sides[0], sides[2])
    planner = _Planner(goal, inequality, candidates, budget.steps // STEPS_PER_TRIAL)
    for spans in islice(planner.plans([], unknowns(gap)), 1 + budget.steps // STEPS_PER_PLAN):
        budget.seconds_left()
        rule = leaves.coefficients(inequality, spans)
        needs = (
            {each: prove(goal.asking(each), budget.aside()) for each in condition_of(rule.conclusion)}
            if rule
            else {}
        )
        if rule and all(needs.values()):
            return restated(
                rules.detach(rule, [*filter(None, needs.values())]) if needs else rule, goal.claim
            )
        planner.unproved.update(each for each, proof in needs.items() if proof is None)
    return None


def _candidates(goal: Goal, gap: Expr) -> list[_Candidate] | None:
    """Bounds on the gap's unknowns and on the unknowns of those bounds. Each is proved only if it is used."""
    names, found = [*unknowns(gap)], []
    for name in names:
        own = [*_by_form(goal, name), *_by_hypotheses(goal, name)]
        own = [each for each in own if name not in unknowns(each.bound.term)]
        found += sorted([*own, *_by_samples(goal, name)], key=_weakness)
        names += [other for other in unknowns(*(each.bound.term for each in own)) if other not in names]
        if len(names) > MAX_UNKNOWNS:
            return None
    return found


def _weakness(candidate: _Candidate) -> tuple[Fraction, bool]:
    number = constant(candidate.bound.term) or Fraction(0)
    return number if candidate.sign == "<" else -number, not candidate.bound.strict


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
            for bound in filter(None, least(goal, name)):
                yield _Candidate(name, "<", Bound(inner / bound), True)


def _by_hypotheses(goal: Goal, name: Expr) -> Iterator[_Candidate]:
    for each in (*goal.assumptions, *consequences(goal.assumptions)):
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
    root: Expr = -parts[1] / parts[0]
    for other in unknowns(gap):
        root = rules.replaced(root, normal(other), other)
    return parts[0], root


def _by_samples(goal: Goal, name: Expr) -> Iterator[_Candidate]:
    """Zero, one, and a whole least value."""
    whole = [int(bound) for bound in least(goal, name) if bound.denominator == 1 and bound > 1]
    for sign, limit in (*((">", bound) for bound in (*whole, 1, 0)), ("<", 1)):
        options = [_Candidate(name, sign, Bound(num(limit), strict)) for strict in (limit == 0, False)]
        yield from [each for each in options if _holds_at_samples(goal, each)][:1]


def _holds_at_samples(goal: Goal, candidate: _Candidate) -> bool:
    rooms = (margin(candidate.statement, point) for point in float_points(goal))
    return not any(room < 0 or (room == 0 and candidate.bound.strict) for room in rooms)


class _Planner:
    """A search in depth. It turns back where floats show that the ranges so far let the inequality fail."""

    def __init__(self, goal: Goal, inequality: App, candidates: list[_Candidate], trials: int) -> None:
        self.order, self.candidates, self.trials = goal.variables, candidates, trials
        self.unproved: set[Expr] = set()
        names = unknowns(*inequality.args, *(part for each in candidates for part in each.statement.args))
        self.letters = {name: Var(f"unknown{place}") for place, name in enumerate(names)}
        self.inequality = self._plain(inequality)
        self.bounds = {each.bound: self._plain(each.bound.term) for each in candidates}
        divisions = (part for part in subterms(self.inequality) if isinstance(part, App) and part.op == "/")
        self.divisors = [part.args[1] for part in divisions if constant(part.args[1]) is None]
        points = float_points(goal)[::2]
        self.points = [
            {letter: estimate(name, point) for name, letter in self.letters.items()} for point in points
        ]

    def _plain(self, tree: Expr) -> Expr:
        if tree in self.letters or not isinstance(tree, App):
            return self.letters.get(tree, tree)
        return (
            self._plain(tree.args[0])
            if tree.op == "where"
            else App(tree.op, tuple(map(self._plain, tree.args)))
        )

    def plans(self, spans: list[Range], present: tuple[Expr, ...]) -> Iterator[list[Range]]:
        """The ways to go on from `spans` until no unknown is left."""
        if not present:
            yield spans
        for span in self._ranges(present, {span.unknown for span in spans}):
            self.trials -= 1
            longer = [*spans, span]
            if self.trials < 0 or any(not self.unproved.isdisjoint(each.statements) for each in spans):
                return
            if self.unproved.isdisjoint(span.statements) and self._is_plausible(longer):
                rest = (name for name in present if name != span.unknown)
                yield from self.plans(
                    longer, unknowns(*rest, *(end.term for end in (span.low, span.high) if end))
                )

    def _is_plausible(self, spans: list[Range]) -> bool:
        generator = random.Random(SEED)
        for start in self.points:
            point = dict(start)
            for span in reversed(spans):
                low, high = (
                    estimate(self.bounds[end], point) if end else None for end in (span.low, span.high)
                )
                point[self.letters[span.unknown]] = _within(low, high, generator)
            has_pole = any(estimate(each, point) * estimate(each, start) < 0 for each in self.divisors)
            if has_pole or margin(self.inequality, point) < -TOLERANCE:
                return False
        return True

    def _ranges(self, present: tuple[Expr, ...], gone: set[Expr]) -> Iterator[Range]:
        usable = [
            each for each in self.candidates if gone.isdisjoint(unknowns(each.unknown, each.bound.term))
        ]
        usable = [each for each in usable if each.statement not in self.unproved]

        def rank(name: Expr) -> tuple[int, int]:
            """An unknown goes before those that its bounds are written in, and a late one before an early."""
            stated = (each for each in usable if each.stated and each.unknown in present)
            users = {each.unknown for each in stated if name in unknowns(each.bound.term)}
            return len(users), -self.order.index(name) if name in self.order else -len(self.order)

        for name in sorted(present, key=rank)[:BRANCHES]:
            lows, highs = ([c.bound for c in usable if (c.unknown, c.sign) == (name, sign)] for sign in "><")
            pairs = product(_distinct(lows), _distinct(highs))
            options = [Range(name, low, high) for low, high in pairs if low or high]
            yield from sorted(options, key=lambda span: _cost(span.low, present) + _cost(span.high, present))


def _within(low: float | None, high: float | None, generator: random.Random) -> float:
    if low is not None and high is not None:
        return low + (high - low) * generator.choice((0, 0, 1e-3, 0.5, 0.999, 1, 1))
    end = low if low is not None else high or 0.0
    return end + (1 if high is None else -1) * (1 + abs(end)) * generator.choice((0, 0, 0.1, 1, 30, 1e5))


def _cost(end: Bound | None, present: tuple[Expr, ...]) -> float:
    """A bound that brings in new unknowns is worse than none, and one in those at hand is the best."""
    if end is None:
        return 2
    names = unknowns(end.term)
    return (3 * len({*names} - {*present}) + 0.5 + size(end.term) / 5) if names else 1


def _distinct(bounds: list[Bound]) -> list[Bound | None]:
    """Those in other unknowns, the best number, and the choice of no bound if there is no number."""
    symbolic = {normal(each.term): each for each in reversed(bounds) if constant(each.term) is None}
    numbers: list[Bound | None] = [each for each in bounds if constant(each.term) is not None]
    return [*reversed(symbolic.values()), *(numbers[:1] or [None])]
