"""Measures of what queries reveal: rows conditioned directly, and the divergences of whole transcripts.

Divergences are enclosures in nats, so a claim that two of them are equal needs a tolerance such as 10^-20.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product

from bounds.divergence import divergence, mean_log, ratio_law, total_variation
from bounds.families import dense_probabilities
from bounds.optimal import optimal_divergence
from bounds.transcripts import POLICIES, Transcript, reveal_count, transcript_law
from checks.finite.measure import Case
from checks.finite.objects import measured

Row = tuple[int, ...]
_PAIRS = [
    (Fraction(1, 3), Fraction(1, 2)),
    (Fraction(1, 100), Fraction(101, 10000)),
    (Fraction(49, 100), Fraction(1, 2)),
    (Fraction(1, 10), Fraction(3, 20)),
]
PAIRS = "(p_-, p_+) = (1/3, 1/2), (0.01, 0.0101), (0.49, 0.5) and (0.1, 0.15)"


@cache
def _rows_given(L: int, p: Fraction, seen: Row) -> dict[Row, Fraction]:
    """The law of a whole row, given that it starts with the bits `seen`."""
    law = {(1,) * L: p} | {tuple(int(i != zero) for i in range(L)): (1 - p) / L for zero in range(L)}
    fitting = {row: chance for row, chance in law.items() if row[: len(seen)] == seen}
    mass = sum(fitting.values())
    return {row: chance / mass for row, chance in fitting.items()}


def _bit_law(L: int, p: Fraction, seen: Row, position: int) -> dict[int, Fraction]:
    zero = sum((chance for row, chance in _rows_given(L, p, seen).items() if not row[position]), Fraction(0))
    return {0: zero, 1: 1 - zero}


def _answer(L: int, p_minus: Fraction, p_plus: Fraction, q: int) -> Case:
    plus, minus = (_bit_law(L, p, (1,) * q, q) for p in (p_plus, p_minus))
    laws: Case = {"L": L, "q": q, "p_minus": p_minus, "p_plus": p_plus}
    return {**laws, "z_minus": minus[0], "z_plus": plus[0], "KL": divergence(plus, minus)}


@measured("every q < L <= 9, at p = 1/100, 1/4, 1/3, 1/2 and 3/4")
def zero_chance() -> Iterator[Case]:
    """Keys: L, p, q, z.

    z is the chance that a fresh bit is 0, among the rows that start with q ones.
    """
    for L, p in product(range(1, 10), [Fraction(p) for p in ("1/100", "1/4", "1/3", "1/2", "3/4")]):
        for q in range(L):
            yield {"L": L, "p": p, "q": q, "z": _bit_law(L, p, (1,) * q, q)[0]}


@measured(f"every q < floor(L/2), for L = 4, 5, 6, 7, 12 and 20; {PAIRS}")
def answer_divergence() -> Iterator[Case]:
    """Keys: L, q, p_minus, p_plus, z_minus, z_plus, KL.

    KL is the divergence of one fresh answer after q ones, which is 0 with chance z_minus or z_plus.
    """
    for L, pair in product((4, 5, 6, 7, 12, 20), _PAIRS):
        yield from (_answer(L, *pair, q) for q in range(L // 2))


@measured("every q < L, for L = 1, 2, 5 and 12, under the dense laws of n = 192, 200 and 10000")
def dense_answer_divergence() -> Iterator[Case]:
    """Keys: n, L, q, p_minus, p_plus, z_minus, z_plus, KL.

    As `answer_divergence`, with no censoring.
    """
    for n, L in product((192, 200, 10_000), (1, 2, 5, 12)):
        yield from ({"n": n, **_answer(L, *dense_probabilities(n), q)} for q in range(L))


@measured(f"4 <= L <= 12; {PAIRS}")
def reveal() -> Iterator[Case]:
    """Keys: L, h, p_minus, p_plus, a_minus, a_plus, KL, location_TV.

    After h ones, the row is all one with chance a_minus or a_plus, and revealing all of it has divergence KL.
    location_TV is the total variation between the two laws of the zero, given that there is one.
    """
    for L, (p_minus, p_plus) in product(range(4, 13), _PAIRS):
        full, seen = (1,) * L, (1,) * (L // 2)
        plus, minus = _rows_given(L, p_plus, seen), _rows_given(L, p_minus, seen)
        places = [{row: law[row] / (1 - law[full]) for row in law if row != full} for law in (plus, minus)]
        yield {
            "L": L,
            "h": len(seen),
            "p_minus": p_minus,
            "p_plus": p_plus,
            "a_minus": minus[full],
            "a_plus": plus[full],
            "KL": divergence(plus, minus),
            "location_TV": total_variation(*places),
        }


@measured(f"every repeated bit, and every bit after a zero, for 2 <= L <= 5; {PAIRS}")
def idle_answer() -> Iterator[Case]:
    """Keys: L, q, resolved, KL.

    KL is the divergence of one more answer in a row that gave q ones and then, if resolved is 1, its zero.
    """
    for L, (p_minus, p_plus), resolved in product(range(2, 6), _PAIRS, (0, 1)):
        for q in range(L):
            seen = (1,) * q + (0,) * resolved
            for position in range(L if resolved else q):
                plus, minus = (_bit_law(L, p, seen, position) for p in (p_plus, p_minus))
                yield {"L": L, "q": q, "resolved": resolved, "KL": divergence(plus, minus)}


@cache
def _law(policy: str, L: int, p: Fraction, queries: int, censored: bool) -> dict[Transcript, Fraction]:
    return transcript_law(POLICIES[policy], L, p, queries, censored=censored)


@measured("4 policies with L = 4, 5, 6 and Q = 1, 2, 4, 5; (p_-, p_+) = (1/3, 1/2) and (0.01, 0.0101)")
def transcripts() -> Iterator[Case]:
    """Keys: L, h, Q, p_minus, p_plus, KL, KL_censored, KL_best, censoring_gain, TV, reveals.

    KL and TV belong to the plain transcripts, and KL_best is the optimum over all policies. censoring_gain is
    KL_censored - KL, exactly 0 where censoring adds nothing. reveals is the most in any one transcript.
    """
    never = Fraction(0)
    for L, queries, (p_minus, p_plus) in product((4, 5, 6), (1, 2, 4, 5), _PAIRS[:2]):
        best = optimal_divergence(L, p_minus, p_plus, queries)
        for policy in POLICIES:
            plain, censored = (
                [_law(policy, L, p, queries, c) for p in (p_plus, p_minus)] for c in (False, True)
            )
            before, after = ratio_law(*plain), ratio_law(*censored)
            yield {
                "L": L,
                "h": L // 2,
                "Q": queries,
                "p_minus": p_minus,
                "p_plus": p_plus,
                "KL": mean_log(before),
                "KL_censored": mean_log(after),
                "KL_best": best,
                "censoring_gain": mean_log(
                    {r: after.get(r, never) - before.get(r, never) for r in before | after}
                ),
                "TV": total_variation(*plain),
                "reveals": max(map(reveal_count, censored[0])),
            }


@measured(f"L = 4, 5 and 8, with Q = 1, 4, 8 and 12; {PAIRS}")
def best_policy() -> Iterator[Case]:
    """Keys: L, Q, p_minus, p_plus, KL.

    KL is the largest transcript divergence over all adaptive policies.
    """
    for L, queries, (p_minus, p_plus) in product((4, 5, 8), (1, 4, 8, 12), _PAIRS):
        best = optimal_divergence(L, p_minus, p_plus, queries)
        yield {"L": L, "Q": queries, "p_minus": p_minus, "p_plus": p_plus, "KL": best}


@measured("a coin of bias 1/3 or 1/2 that picks one of two policies; L = 4, Q = 2 and 4; p = 1/3 and 1/2")
def coins() -> Iterator[Case]:
    """Keys: bias, KL, KL_heads, KL_tails.

    KL is the divergence of the transcript with the coin in it. Heads has chance `bias`.
    """
    p_minus, p_plus = _PAIRS[0]
    for bias, queries in product((Fraction(1, 3), Fraction(1, 2)), (2, 4)):
        sides = {"row-by-row": bias, "fresh-rows": 1 - bias}
        laws = {side: [_law(side, 4, p, queries, False) for p in (p_plus, p_minus)] for side in sides}
        joint = [
            {(side, seen): sides[side] * chance for side in sides for seen, chance in laws[side][i].items()}
            for i in (0, 1)
        ]
        heads, tails = (divergence(*laws[side]) for side in sides)
        yield {"bias": bias, "KL": divergence(*joint), "KL_heads": heads, "KL_tails": tails}
