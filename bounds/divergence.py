"""Divergences in nats, and what one row reveals. A row is all one with chance p, else has one zero in L."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import TypeVar

from checks.kernel.enclosure import DEFAULT_BITS, Value, log, rounded_out
from constructions.errors import InputError
from constructions.numbers import exact_text

Outcome = TypeVar("Outcome")


def check_row_law(L: int, *probabilities: Fraction) -> None:
    if L < 1:
        raise InputError(f"L must be at least 1, not {exact_text(L)}")
    for p in probabilities:
        if not 0 < p < 1:
            raise InputError(f"a probability must lie strictly between 0 and 1, not {exact_text(p)}")


def ratio_law(
    plus: Mapping[Outcome, Fraction], minus: Mapping[Outcome, Fraction]
) -> dict[Fraction, Fraction]:
    """The law of the likelihood ratio under `plus`. It is exact, and it fixes the divergence."""
    masses: dict[Fraction, Fraction] = defaultdict(Fraction)
    for outcome, mass in plus.items():
        if mass and not minus.get(outcome):
            raise InputError("the divergence is infinite: an outcome is possible under the first law alone")
        if mass:
            masses[mass / minus[outcome]] += mass
    return masses


def mean_log(masses: Mapping[Fraction, Fraction]) -> Value:
    """The sum of mass * log(ratio)."""
    total: Value = Fraction(0)
    for ratio, mass in masses.items():
        if mass:
            # Near a ratio of 1 the first-order terms cancel, which costs this many bits twice over.
            lost = max(0, ratio.denominator.bit_length() - (ratio.numerator - ratio.denominator).bit_length())
            total += mass * log(ratio, DEFAULT_BITS + 2 * lost)
    return rounded_out(total)


def divergence(plus: Mapping[Outcome, Fraction], minus: Mapping[Outcome, Fraction]) -> Value:
    """KL(plus || minus) of two finite laws."""
    return mean_log(ratio_law(plus, minus))


def total_variation(plus: Mapping[Outcome, Fraction], minus: Mapping[Outcome, Fraction]) -> Fraction:
    never = Fraction(0)
    return sum((abs(plus.get(x, never) - minus.get(x, never)) for x in {*plus, *minus}), never) / 2


def bernoulli_divergence(u: Fraction, v: Fraction) -> Value:
    return divergence({1: u, 0: 1 - u}, {1: v, 0: 1 - v})


def zero_probability(L: int, p: Fraction, q: int) -> Fraction:
    """z_p(q): the chance that a fresh query reads 0 after q distinct one-answers in its row."""
    if not 0 <= q < L:
        raise InputError(f"a fresh query needs 0 <= q <= L - 1, not q = {q} with L = {L}")
    return (1 - p) / (L - (1 - p) * q)


def reveal_posterior(L: int, p: Fraction) -> Fraction:
    """a_p: the chance that a row is all one after floor(L/2) distinct one-answers."""
    return p / (p + (1 - p) * Fraction(L - L // 2, L))


def answer_divergence(L: int, p_minus: Fraction, p_plus: Fraction, q: int) -> Value:
    """What one fresh query adds to the divergence after q one-answers in its row."""
    return bernoulli_divergence(zero_probability(L, p_plus, q), zero_probability(L, p_minus, q))
