"""The outcome law of amplitude estimation (Brassard, Hoyer, Mosca and Tapp, Theorems 11 and 12).

For the probability a = sin^2(theta), phase estimation on P steps measures y with probability
sin^2(pi x) / (P sin(pi x / P))^2, where x = y - P theta/pi, and answers sin^2(pi y / P). With equal chance
it sees -theta instead, which mirrors y and leaves the answer as it is.

That law is sinc^2(x) on all the integers y, wrapped modulo P. So a draw takes the same time for any P.
"""

import math
from fractions import Fraction

import mpmath
import numpy as np

_GUARD_BITS = 64


def draw_outcomes(amplitude: Fraction, steps: int, runs: int, rng: np.random.Generator) -> list[int]:
    """The measured y of independent runs, mirrored into 0..P/2, where the answer rises with y."""
    with mpmath.workprec(2 * steps.bit_length() + _GUARD_BITS):
        theta = mpmath.asin(mpmath.sqrt(mpmath.mpf(amplitude.numerator) / amplitude.denominator))
        peak = steps * theta / mpmath.pi
        below, offset = int(mpmath.floor(peak)), float(mpmath.frac(peak))
    outcomes = ((below + _draw_sinc_squared(offset, rng)) % steps for _ in range(runs))
    return [min(y, steps - y) for y in outcomes]


def median_estimate(amplitude: Fraction, steps: int, runs: int, rng: np.random.Generator) -> Fraction:
    y = sorted(draw_outcomes(amplitude, steps, runs, rng))[runs // 2]
    bits = 2 * steps.bit_length() + _GUARD_BITS
    with mpmath.workprec(bits):
        return Fraction(int(mpmath.ldexp(mpmath.sinpi(mpmath.mpf(y) / steps) ** 2, bits)), 2**bits)


def _draw_sinc_squared(offset: float, rng: np.random.Generator) -> int:
    """The integer d with probability sinc^2(d - offset), for 0 <= offset <= 1."""
    chance = rng.random()
    for d in (0, 1):
        x = math.pi * (d - offset)
        chance -= (math.sin(x) / x) ** 2 if x else 1
        if chance < 0:
            return d
    # In both tails the mass falls as 1/x^2. Propose the kth integer of a tail with probability 1/(k(k + 1)).
    while True:
        k = int(1 / (1 - rng.random()))
        d = -k if rng.random() < 0.5 else 1 + k
        if 2 * (d - offset) ** 2 * rng.random() < k * (k + 1):
            return d
