"""Look for a narrow failure: walk from the tightest sample points to where the claim's margin is least."""

import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction

from checks.kernel.terms import Var
from checks.provers.budget import Budget
from checks.provers.floats import FloatPoint, margin
from checks.provers.goal import Goal
from checks.provers.points import SEED, Choices, RationalPoint, axes, point_at, random_choice, sample
from checks.provers.samples import approximated, float_points

STEPS_PER_MOVE = 60
MAX_MOVES = 20_000
WALKS = 6
NOISE = 1e-11


def descend(goal: Goal, starts: Sequence[FloatPoint], budget: Budget) -> Iterator[RationalPoint]:
    """Points where floats say that the claim fails. The kernel has the last word."""
    generator = random.Random(SEED + budget.depth)
    rated = [
        (score, p)
        for p in [*float_points(goal), *starts]
        if _is_finite(p) and (score := _score(goal, p)) < math.inf
    ]
    # Where the claim is tight there is no slope to follow, so half of the walks start anywhere.
    loose = sorted((pair for pair in rated if abs(pair[0]) > NOISE), key=lambda pair: pair[0])
    chosen = loose[: WALKS // 2] + generator.sample(rated, min(len(rated), WALKS // 2))
    for score, point in chosen if goal.variables else ():
        budget.seconds_left()
        for _ in range(min(MAX_MOVES, budget.steps // STEPS_PER_MOVE) // WALKS):
            if score < -NOISE:
                break
            other = _moved(point, generator)
            if (lower := _score(goal, other)) < score and abs(lower) > NOISE:
                score, point = lower, other
        if score < -NOISE:
            for size in (100, 10**6, 10**15):
                yield {name: Fraction(x).limit_denominator(size) for name, x in point.items()}


def wander(goal: Goal, budget: Budget) -> Iterator[RationalPoint]:
    """The same walk through the sweep's choices, where a variable follows its bound as others move it."""
    generator, plan = random.Random(SEED + budget.depth), axes(goal.assumptions, goal.variables)

    def rated(choices: Choices) -> tuple[float, Choices]:
        point = point_at(plan, choices)
        found = math.nan if point is None else margin(goal.claim, approximated(point))
        return math.inf if math.isnan(found) else found, choices

    starts = sorted(rated(choices) for choices, _ in sample(plan, frozenset(goal.variables)))
    for best in [start for start in starts if start[0] > NOISE][:2] if plan else ():
        for _ in range(min(MAX_MOVES, budget.steps) // STEPS_PER_MOVE):
            budget.seconds_left()
            choices = best[1]
            for place in (2 * generator.randrange(len(plan)) for _ in range(generator.choice((1, 1, 2)))):
                choices = (*choices[:place], *random_choice(generator), *choices[place + 2 :])
            if (other := rated(choices))[0] < -NOISE and (point := point_at(plan, choices)):
                yield point
                break
            best = other if NOISE < other[0] <= best[0] else best


def _is_finite(point: FloatPoint) -> bool:
    return all(map(math.isfinite, point.values()))


def _score(goal: Goal, point: FloatPoint) -> float:
    if not all(margin(each, point) >= 0 for each in goal.assumptions):
        return math.inf
    found = margin(goal.claim, point)
    return math.inf if math.isnan(found) else found


def _moved(point: FloatPoint, generator: random.Random) -> FloatPoint:
    def step(name: Var) -> float:
        size = generator.gauss(0, 1) * 4.0 ** -generator.choice((0, 0, 1, 1, 2, 3, 4, 6))
        x = point[name] * math.exp(2 * size) if generator.random() < 0.7 else point[name] + size
        if name.integer:
            x = round(x) if round(x) != point[name] else point[name] + generator.choice((-1, 1, 2, -2))
        return max(-1e100, min(1e100, float(x)))

    names = generator.sample([*point], generator.choice((1, 1, min(2, len(point)), len(point))))
    return {**point, **{name: step(name) for name in names}}
