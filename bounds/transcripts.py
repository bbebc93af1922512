"""The exact law of a query policy's transcript, plain or censored, on unlimited independent rows."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product

from bounds.divergence import check_row_law, divergence
from checks.kernel.enclosure import Value
from constructions.errors import InputError

MAX_QUERIES = 14
MAX_CENSORED_RECORDS = 2**22

# Each answer is (row, position, bit), with rows and positions counted from 0.
History = tuple[tuple[int, int, int], ...]
# Given the history and L, a policy names the next (row, position), or None to stop.
Policy = Callable[[History, int], tuple[int, int] | None]
# A revealed row is (row, position of its zero), with None for an all-one row.
Transcript = tuple[History, tuple[tuple[int, int | None], ...]]


def _stay_for(history: History, patience: int) -> tuple[int, int]:
    if not history:
        return 0, 0
    row, position, bit = history[-1]
    return (row, position + 1) if bit and position + 1 < patience else (row + 1, 0)


POLICIES: dict[str, Policy] = {
    "row-by-row": _stay_for,
    "half-rows": lambda history, L: _stay_for(history, L // 2),
    "fresh-rows": lambda history, L: (len(history), 0),
    # It never adapts, so it also reads resolved rows and, past 2L queries, repeats itself.
    "two-rows": lambda history, L: (len(history) % 2, len(history) // 2 % L),
}


def transcript_law(
    policy: Policy, L: int, p: Fraction, queries: int, *, censored: bool = False
) -> dict[Transcript, Fraction]:
    """A censored transcript also records each row that has given floor(L/2) distinct one-answers."""
    check_row_law(L, p)
    if not 0 <= queries <= MAX_QUERIES:
        raise InputError(f"a policy's transcripts are enumerated for 0 to {MAX_QUERIES} queries")
    if censored and L < 2:
        raise InputError("censoring needs L >= 2")
    if censored and 2**queries * (L - L // 2 + 1) ** (queries // (L // 2)) > MAX_CENSORED_RECORDS:
        raise InputError(f"there may be more censored transcripts than the limit of {MAX_CENSORED_RECORDS}")
    return {
        transcript: chance
        for history in _histories(policy, L, queries, ())
        for transcript, chance in _records(history, L, p, L // 2 if censored else None)
    }


def _histories(policy: Policy, L: int, queries: int, history: History) -> Iterator[History]:
    query = policy(history, L) if len(history) < queries else None
    if query is None:
        yield history
        return
    row, position = query
    if not 0 <= position < L:
        raise InputError(f"the policy asked for position {position}, outside 0..{L - 1}")
    known = _answers(history).get(row, {})
    possible = [known[position]] if position in known else [1] if 0 in known.values() else [0, 1]
    for bit in possible:
        yield from _histories(policy, L, queries, (*history, (row, position, bit)))


def _answers(history: History) -> dict[int, dict[int, int]]:
    rows: dict[int, dict[int, int]] = {}
    for row, position, bit in history:
        rows.setdefault(row, {})[position] = bit
    return rows


def _records(
    history: History, L: int, p: Fraction, reveal_at: int | None
) -> Iterator[tuple[Transcript, Fraction]]:
    """Rows are independent, so a record's chance is a product of the masses of the rows that fit it."""
    one_zero = (1 - p) / L
    hidden, revealed = Fraction(1), []
    for row, known in _answers(history).items():
        zeros: list[int | None] = [position for position, bit in known.items() if not bit]
        if reveal_at is None or sum(known.values()) < reveal_at:
            hidden *= one_zero if zeros else p + (L - len(known)) * one_zero
        else:
            fitting = zeros or [None, *(position for position in range(L) if position not in known)]
            revealed.append([(row, zero) for zero in fitting])
    for rows in product(*revealed):
        yield (history, rows), math.prod((p if zero is None else one_zero for _, zero in rows), start=hidden)


def transcript_divergence(
    policy: Policy, L: int, p_minus: Fraction, p_plus: Fraction, queries: int, *, censored: bool = False
) -> Value:
    """KL(T_+ || T_-) in nats."""
    plus, minus = (transcript_law(policy, L, p, queries, censored=censored) for p in (p_plus, p_minus))
    return divergence(plus, minus)


def reveal_count(transcript: Transcript) -> int:
    return len(transcript[1])
