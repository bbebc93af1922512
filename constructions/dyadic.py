"""The dyadic decomposition of a graph's component count, and the bounded exploration that samples it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction

from constructions.errors import InputError

Edges = Collection[tuple[int, int]]


def level_count(eps: Fraction) -> int:
    """J: the least number of levels with 2^J >= 16/eps."""
    if not 0 < eps <= 1:
        raise InputError(f"eps must lie in (0, 1], not {eps}")
    return (-(-16 // eps) - 1).bit_length()


def level_value(size: int, level: int) -> Fraction:
    """Z_j of a vertex whose component has this size."""
    return Fraction(1 << level, size) if 1 << level <= size < 2 << level else Fraction(0)


def components(n: int, edges: Edges) -> list[set[int]]:
    """The components of a graph on 0..n-1, isolated vertices included."""
    home = [{vertex} for vertex in range(n)]
    for u, v in edges:
        if home[u] is not home[v]:
            small, large = sorted((home[u], home[v]), key=len)
            large |= small
            for vertex in small:
                home[vertex] = large
    return list({id(component): component for component in home}.values())


@dataclass(frozen=True)
class Decomposition:
    """c/n = `head` + `tail`, where `head` is the sum of the level means E Z_j over 2^j."""

    means: list[Fraction]
    head: Fraction
    tail: Fraction


def decompose(sizes: Sequence[int], levels: int) -> Decomposition:
    """Decompose c/n for a graph whose components have these sizes."""
    n = sum(sizes)
    means = [sum((size * level_value(size, j) for size in sizes), Fraction(0)) / n for j in range(levels)]
    head = sum((mean / 2**j for j, mean in enumerate(means)), Fraction(0))
    return Decomposition(means, head, Fraction(len(sizes), n) - head)


@dataclass(frozen=True)
class Exploration:
    """`exhausted` means that the queue ran out below the cap. A search finds one vertex or ends a row."""

    found: int
    exhausted: bool
    bits: int
    searches: int


def explore(n: int, edges: Edges, start: int, cap: int) -> Exploration:
    """Breadth-first search through rows of the adjacency matrix, halting once `cap` vertices are found."""
    queue, bits, searches = [start], 0, 0
    for u in queue:
        for w in range(n):
            if len(queue) >= cap:
                return Exploration(len(queue), False, bits, searches)
            bits += 1
            if ((u, w) in edges or (w, u) in edges) and w not in queue:
                queue.append(w)
                searches += 1
        searches += len(queue) < cap
    return Exploration(len(queue), len(queue) < cap, bits, searches)
