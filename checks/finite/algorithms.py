"""Query algorithms that run exactly: laws on decision trees, and quantum ones with rational amplitudes."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

Key = TypeVar("Key", bound=Hashable)
Bits = tuple[int, ...]
# A basis state is a position, an answer bit and a workspace.
Basis = tuple[int, int, Any]
State = Mapping[Basis, Fraction]


def added(terms: Iterable[tuple[Key, Fraction]]) -> dict[Key, Fraction]:
    found = defaultdict[Key, Fraction](Fraction)
    for key, amount in terms:
        found[key] += amount
    return {key: amount for key, amount in found.items() if amount}


@dataclass(frozen=True)
class Tree:
    """From the answers so far, `ask` gives the next position, and after `depth` of them `say` the output."""

    depth: int
    ask: Callable[[Bits], int]
    say: Callable[[Bits], Fraction]

    def answers(self, bits: Bits) -> Bits:
        seen: Bits = ()
        while len(seen) < self.depth:
            seen += (bits[self.ask(seen)],)
        return seen


@dataclass(frozen=True, eq=False)
class Quantum:
    """Each query is followed by one of the `unitaries`. `say` reads the output off a basis state."""

    start: State
    unitaries: Sequence[Callable[[State], State]]
    say: Callable[[Basis], Fraction]


@cache
def state(algorithm: Quantum, bits: Bits, k: int, queried: bool = False) -> State:
    """After k queries and their unitaries, and then one more bare query if `queried`."""
    if queried:
        return {(i, z ^ bits[i], work): size for (i, z, work), size in state(algorithm, bits, k).items()}
    return algorithm.unitaries[k - 1](state(algorithm, bits, k - 1, True)) if k else algorithm.start


def dot(one: State, other: State) -> Fraction:
    return sum((size * other.get(basis, 0) for basis, size in one.items()), Fraction(0))


def reflection(axis: State) -> Callable[[State], State]:
    def reflect(old: State) -> State:
        along = 2 * dot(axis, old) / dot(axis, axis)
        return added([*old.items(), *((basis, -along * size) for basis, size in axis.items())])

    return reflect


def randomized_reader(length: int, say: Callable[[Bits], Fraction]) -> dict[Tree, Fraction]:
    """Reads every bit with chance 2/3, and otherwise gives up."""
    return {Tree(length, len, say): Fraction(2, 3), Tree(0, len, lambda _: Fraction(-9)): Fraction(1, 3)}


def quantum_reader(length: int, say: Callable[[Bits], Fraction]) -> Quantum:
    """Reads every bit into its workspace with amplitude 12/13, and otherwise idles."""

    def store(old: State) -> State:
        return {
            (i, z, None) if work is None else ((i + 1) % length, 0, (*work, z)): size
            for (i, z, work), size in old.items()
        }

    start: State = {(0, 0, ()): Fraction(12, 13), (0, 0, None): Fraction(5, 13)}
    return Quantum(start, [store] * length, lambda basis: Fraction(-9) if basis[2] is None else say(basis[2]))
