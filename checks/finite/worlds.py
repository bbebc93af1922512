"""The built instances against which each model fact is held."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from bounds.weights import binomial_weight, power_weight, uniform_weight
from checks.finite.algorithms import Quantum, State, reflection
from checks.finite.meanings import Input, View, gadget_inputs
from constructions.chords import central_count, chord_count

# For each name, bound or free, the objects that it ranges over. An arbitrary function symbol has its own.
World = Mapping[str, Sequence[Any]]
_CHANCES = [Fraction(0), Fraction(1, 10), Fraction(3, 4), Fraction(1)]


def sized(n: int, m: int) -> dict[str, list[object]]:
    """All gadget inputs of one size, and every index that they have."""
    B, L, inputs = chord_count(n), central_count(m), [*gadget_inputs(n, m)]
    world = {"n": [n], "m": [m], "B": [B], "L": [L], "x": inputs, "y": inputs, "p": _CHANCES}
    world |= {"a": range(B), "d": range(1, B + 1), "b": range(B + 1), "k": range(L + 1), "i": range(B * m)}
    world["pgf"] = [power_weight(2), binomial_weight(2), uniform_weight(m)]
    return {name: [*each] for name, each in world.items()}  # type: ignore[misc]


def views(L: int) -> list[View]:
    """Each position is unseen, 0 or 1."""
    return [
        View(frozenset((i, bit) for i, bit in enumerate(bits, 1) if bit is not None))
        for bits in product((None, 0, 1), repeat=L)
    ]


def seeded_quantum(chance: random.Random, length: int, queries: int) -> Quantum:
    """Its unitaries are reflections in random axes."""

    def axis() -> State:
        return {
            (i, z, 0): Fraction(chance.randint(1, 4) * chance.choice((-1, 1)))
            for i in range(length)
            for z in (0, 1)
        }

    start = reflection(axis())({(0, 0, 0): Fraction(1)})
    return Quantum(
        start, [reflection(axis()) for _ in range(queries)], lambda basis: Fraction(sum(basis[:2]))
    )


def gadget_rows() -> Iterator[World]:
    """every input with n = 3 and m <= 12, or n = 4 and m = 3 or 5; x^2, binomial and uniform weights"""
    for n, m in [*((3, m) for m in range(3, 13)), (4, 3), (4, 5)]:
        yield {**sized(n, m), "i": range(1, chord_count(n) + 1)}


def erasures() -> Iterator[World]:
    """every a and d, and every pair of inputs, with (n, m) = (3, 3), (3, 9), (4, 3) and (4, 4)"""
    return (sized(n, m) for n, m in ((3, 3), (3, 9), (4, 3), (4, 4)))


def estimators() -> Iterator[World]:
    """algorithms that read every bit, run on every input with (n, m) = (3, 6) and (4, 3)"""
    return (
        {**sized(n, m), "K": [Fraction(2)], "t": [Fraction(0), Fraction(1, 4)]} for n, m in ((3, 6), (4, 3))
    )


def row_views() -> Iterator[World]:
    """every view of a row and every query, for L <= 4; p = 0, 1/10, 3/4 and 1"""
    return (
        {"L": [L], "s": views(L), "i": range(L + 2), "k": range(L + 1), "p": _CHANCES} for L in range(1, 5)
    )


def quantum_runs() -> Iterator[World]:
    """2 seeded algorithms with 2 queries, in exact arithmetic, on every pair of 3-bit inputs"""
    chance, inputs = random.Random(5), [Input(bits) for bits in product((0, 1), repeat=3)]
    yield {"A": [seeded_quantum(chance, 3, 2) for _ in range(2)], "k": range(2), "x": inputs, "y": inputs}


WORLDS: dict[str, Callable[[], Iterator[World]]] = {
    each.__name__: each for each in (gadget_rows, erasures, estimators, row_views, quantum_runs)
}
