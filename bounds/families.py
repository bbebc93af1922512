"""The parameters of the hard families: two adversary relations and two pairs of product laws."""

import math
from dataclasses import dataclass
from fractions import Fraction

from checks.kernel.enclosure import DEFAULT_BITS, Value, sqrt
from constructions.chords import central_count, chord_count
from constructions.errors import InputError
from constructions.numbers import exact_text


@dataclass(frozen=True)
class Relation:
    """Inputs with a of B rows all one, related to those made by erasing d zeros. A zero has L places."""

    B: int
    L: int
    a: int
    d: int

    def __post_init__(self) -> None:
        if self.L < 1 or self.d < 1 or self.a < 0 or self.b > self.B:
            given = ", ".join(f"{name} = {exact_text(value)}" for name, value in vars(self).items())
            raise InputError(f"a relation needs L >= 1, d >= 1, a >= 0 and a + d <= B, not {given}")

    @property
    def b(self) -> int:
        return self.a + self.d


def dense_relation(n: int, m: int, eps: Fraction) -> Relation:
    rows = chord_count(n)
    return Relation(rows, central_count(m), a=rows // 2, d=math.floor(6 * eps * n) + 1)


def sparse_relation(n: int, m: int, eps: Fraction, K: int) -> Relation:
    d = math.ceil(4 * eps * n)
    return Relation(chord_count(n), central_count(m), a=K // 4 - d, d=d)


def dense_probabilities(n: int) -> tuple[Fraction, Fraction]:
    """p_- and p_+, the chances of an all-one row under the two dense product laws."""
    return Fraction(1, 2) - Fraction(48, n), Fraction(1, 2) + Fraction(48, n)


def sparse_shift(n: int, eps: Fraction, K: int, bits: int = DEFAULT_BITS) -> Value:
    """D, by which the expected numbers of all-one rows differ under the two sparse product laws."""
    return 16 * (eps * n + sqrt(Fraction(K), bits))


def sparse_probabilities(n: int, eps: Fraction, K: int) -> tuple[Fraction, Value]:
    """p_- and p_+ of the sparse product laws. p_+ is irrational unless K is a square."""
    rows = chord_count(n)
    return Fraction(K, 4 * rows), (Fraction(K, 4) + sparse_shift(n, eps, K)) / rows
