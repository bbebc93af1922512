"""Measures of the adversary relation on real bit strings, and of the progress of exact quantum runs on it."""

import random
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product

from bounds.families import Relation
from bounds.relation import Enumerated, enumerate_relation, squared_norm, string_statistic
from bounds.weights import power_weight, uniform_weight
from checks.finite.measure import Case
from checks.finite.objects import mean, measured
from checks.kernel.enclosure import Value, between, ends, sqrt

_built = cache(enumerate_relation)
RUNS = "3 queries of a Grover run and a seeded run, in exact arithmetic, on 3 relations with B <= 3"


def _relations(most_rows: dict[int, int]) -> Iterator[Relation]:
    for L, most in most_rows.items():
        for B in range(1, most + 1):
            yield from (Relation(B, L, a, d) for a in range(B) for d in range(1, B - a + 1))


def _parameters(relation: Relation) -> dict[str, int]:
    return vars(relation) | {"b": relation.b}


def _degrees(built: Enumerated) -> dict[str, int]:
    (left, right), (s_X, s_Y) = built.degrees(), built.position_maxima()
    return {
        "d_X": max(left),
        "d_Y": max(right),
        "d_X_min": min(left),
        "d_Y_min": min(right),
        "s_X": s_X,
        "s_Y": s_Y,
    }


@measured("every a and d, with B <= 7, 5, 4 and 3 for L = 1, 2, 3 and 4")
def relation() -> Iterator[Case]:
    """Keys: B, L, a, b, d, d_X, d_Y, d_X_min, d_Y_min, s_X, s_Y, X, Y, R, norm_sq, norm_i_sq, uv_sq.

    d_X and d_Y are the largest degrees. X, Y and R are the sizes of the sets. The last three are the squares
    of the norm of Gamma, of the largest norm of a Gamma_i, and of u^T Gamma v.
    """
    for chosen in _relations({1: 7, 2: 5, 3: 4, 4: 3}):
        built = _built(chosen)
        lows, highs = zip(*(ends(squared_norm(pairs)) for pairs in built.by_position().values()), strict=True)
        yield dict(
            **_parameters(chosen),
            **_degrees(built),
            X=len(built.X),
            Y=len(built.Y),
            R=len(built.pairs),
            norm_sq=squared_norm(built.pairs),
            norm_i_sq=between(max(lows), max(highs)),
            uv_sq=Fraction(len(built.pairs) ** 2, len(built.X) * len(built.Y)),
        )


@measured("every a and d, with B <= 4, 4, 3 and 2 for L = 1, 2, 3 and 4; x^2, x^5 and uniform")
def output_gap() -> Iterator[Case]:
    """Keys: B, L, a, b, d, m, leakage, gap, F_X, F_Y.

    From real barcodes: gap is the least F(y) - F(x) of a related pair, F_X and F_Y are the largest statistics
    in X and Y, and leakage is the largest statistic of one split row.
    """
    for chosen in _relations({1: 4, 2: 4, 3: 3, 4: 2}):
        built, one_row = _built(chosen), _built(Relation(1, chosen.L, 0, 1))
        for weight in (power_weight(2), power_weight(5), uniform_weight(built.m)):
            yield dict(
                **_parameters(chosen),
                m=built.m,
                leakage=max(string_statistic(x, 1, built.m, weight) for x in one_row.X),
                gap=built.output_gap(weight),
                F_X=max(string_statistic(x, built.rows, built.m, weight) for x in built.X),
                F_Y=max(string_statistic(y, built.rows, built.m, weight) for y in built.Y),
            )


# A real state over (position, answer bit), scaled to integers. Entry 2i + z belongs to position i.
State = list[int]


def _dot(one: State, other: State) -> int:
    return sum(a * b for a, b in zip(one, other, strict=True))


def _reflect(state: State, axis: State) -> State:
    length, along = _dot(axis, axis), 2 * _dot(axis, state)
    return [length * entry - along * direction for entry, direction in zip(state, axis, strict=True)]


def _overlap(one: State, other: State) -> Fraction:
    """All states of one stage have been scaled alike, so this is the inner product of the unit vectors."""
    return Fraction(_dot(one, other), _dot(one, one))


@cache
def _runs() -> list[tuple[Enumerated, list[int], int, list[dict[int, State]]]]:
    """(relation, positions, k, the states before query k, after it and after the next reflection)."""
    chance, steps = random.Random(11), []
    shapes = (Relation(2, 2, 1, 1), Relation(3, 1, 0, 2), Relation(3, 2, 2, 1))
    for built, seeded in product(map(_built, shapes), (False, True)):
        positions = sorted(built.by_position())
        start = [3, -4] * len(positions)
        states = dict.fromkeys(built.X + built.Y, start)
        for k in range(3):
            axis = [chance.randint(1, 5) * chance.choice((-1, 1)) for _ in start] if seeded else start
            queried = {
                x: [state[2 * i + (z ^ x >> at & 1)] for i, at in enumerate(positions) for z in (0, 1)]
                for x, state in states.items()
            }
            reflected = {x: _reflect(state, axis) for x, state in queried.items()}
            steps.append((built, positions, k, [states, queried, reflected]))
            states = reflected
    return steps


@measured(RUNS)
def progress() -> Iterator[Case]:
    """Keys: k, d_X, d_Y, d_X_min, d_Y_min, s_X, s_Y, W, W_query, W_unitary.

    The progress measure over the norm of Gamma: after k queries, after one more, and after the
    input-independent unitary that follows.
    """
    for built, _, k, stages in _runs():
        before, queried, after = (mean(_overlap(at[x], at[y]) for x, y in built.pairs) for at in stages)
        yield dict(k=k, **_degrees(built), W=before, W_query=queried, W_unitary=after)


@measured(f"every related pair in {RUNS}")
def pair_overlap() -> Iterator[Case]:
    """Keys: overlap, p, q, change, alpha_sum.

    A query changes a pair's inner product by `change`; alpha_sum adds alpha_x alpha_y over the positions
    where they differ. After the next unitary the inner product is `overlap`, and one event has chances p, q.
    """
    for built, positions, _, (before, queried, after) in _runs():
        for x, y in built.pairs:
            alpha_sum: Value = Fraction(0)
            for i in (i for i, at in enumerate(positions) if (x ^ y) >> at & 1):
                one, other = before[x][2 * i : 2 * i + 2], before[y][2 * i : 2 * i + 2]
                alpha_sum += sqrt(Fraction(_dot(one, one) * _dot(other, other))) / _dot(before[x], before[x])
            p, q = (Fraction(_dot(s[:2], s[:2]), _dot(s, s)) for s in (after[x], after[y]))
            change = abs(_overlap(queried[x], queried[y]) - _overlap(before[x], before[y]))
            yield {
                "overlap": _overlap(after[x], after[y]),
                "p": p,
                "q": q,
                "change": change,
                "alpha_sum": alpha_sum,
            }
