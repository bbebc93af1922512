"""The largest transcript divergence over all adaptive policies, by dynamic programming.

By the chain rule the divergence is the expected sum, under p_+, of what each answer adds. That depends only
on the number q of one-answers in the queried row, so a state is the multiset of the open rows' q. Repeated
queries and resolved rows add nothing, and coins only average deterministic policies.
"""

import math
from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate

from bounds.divergence import answer_divergence, check_row_law, zero_probability
from checks.kernel.enclosure import DEFAULT_BITS, Value, between, ends
from constructions.errors import InputError
from constructions.numbers import exact_text

MAX_STATES = 2_000_000
MAX_QUERIES = 2000

# The q of the open rows, in falling order.
State = tuple[int, ...]


def query_limit(L: int) -> int:
    """The most queries for which the table of (state, queries used) stays within MAX_STATES entries."""
    partitions = [1] + [0] * MAX_QUERIES
    # Parts above 100 change nothing: the limit is passed long before the sums reach them.
    for part in range(1, min(L, 100)):
        for total in range(part, MAX_QUERIES + 1):
            partitions[total] += partitions[total - part]
    return bisect_right(list(accumulate(accumulate(partitions))), MAX_STATES) - 1


def _states(L: int, queries: int) -> list[list[State]]:
    """The states, grouped by the number of one-answers that they hold."""
    groups: list[list[State]] = [[()]]
    for total in range(1, queries + 1):
        groups.append(
            [
                (top, *rest)
                for top in range(1, min(total, L - 1) + 1)
                for rest in groups[total - top]
                if not rest or rest[0] <= top
            ]
        )
    return groups


def _moves(state: State, L: int, index: dict[State, int]) -> list[tuple[int, int, int]]:
    """(q, the state after a zero, the state after a one) for each kind of row that can be queried."""
    moves = []
    for q in {0, *state}:
        # Raising the first row of its kind keeps the order.
        place = state.index(q) if q else len(state)
        closed = state[:place] + state[place + 1 :]
        raised = closed if q + 1 == L else (*state[:place], q + 1, *state[place + 1 :])
        moves.append((q, index[closed], index[raised]))
    return moves


def optimal_divergence(L: int, p_minus: Fraction, p_plus: Fraction, queries: int) -> Value:
    """An enclosure of max KL(T_+ || T_-), in nats, over all policies with unlimited rows."""
    check_row_law(L, p_minus, p_plus)
    if queries < 0:
        raise InputError(f"the number of queries must not be negative, not {exact_text(queries)}")
    # Up to 30 queries fit for every L.
    if queries > 30 and queries > (limit := query_limit(L)):
        raise InputError(
            f"{exact_text(queries)} queries are too many to optimise: "
            f"for L = {exact_text(L)} the limit is {limit} queries ({MAX_STATES} states)"
        )
    if queries == 0 or p_minus == p_plus:
        return Fraction(0)
    depths = range(min(L, queries))
    gains = [ends(answer_divergence(L, p_minus, p_plus, q)) for q in depths]
    # Values are integers in this unit and always round down, so a query loses at most `loss` units.
    unit = max(high for _, high in gains) / 2**DEFAULT_BITS
    floors = [math.floor(low / unit) for low, _ in gains]
    loss = 1 + max(math.ceil(high / unit) - floor for (_, high), floor in zip(gains, floors, strict=True))
    top, bottom = zip(*(zero_probability(L, p_plus, q).as_integer_ratio() for q in depths), strict=True)

    groups = _states(L, queries)
    sizes = list(accumulate(map(len, groups)))
    states = [state for group in groups for state in group]
    index = {state: number for number, state in enumerate(states)}
    moves = [_moves(state, L, index) for state in states[: sizes[-2]]]
    best = [0] * len(states)
    for used in reversed(range(queries)):
        best = [
            max(
                floors[q] + best[one] + (best[zero] - best[one]) * top[q] // bottom[q] for q, zero, one in row
            )
            for row in moves[: sizes[used]]
        ]
    return between(max(best[0], 0) * unit, (best[0] + queries * loss) * unit)
