"""What each function symbol of the outside theorems and the model facts is, on finite objects.

Every meaning builds, counts or runs. None uses a formula that a leaf states. One table serves all the leaves,
so the instances on which they hold are one model of them together.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from typing import Any

from bounds.divergence import divergence, total_variation
from bounds.relation import squared_norm, string_statistic
from bounds.weights import Weight
from checks.finite.algorithms import Bits, Quantum, Tree, added, dot, quantum_reader, randomized_reader, state
from checks.kernel.enclosure import Value, sqrt
from constructions.chords import central_times, chord_count

ZERO = Fraction(0)


@dataclass(frozen=True)
class Input:
    """`parts` numbers the outcome in each block. A gadget input has its `sizes`, n and m."""

    bits: Bits
    parts: tuple[int, ...] = ()
    sizes: tuple[int, int] = (0, 0)


@dataclass(frozen=True, eq=False)
class Law:
    """A law of one block lists its outcomes in order. One of inputs may give the places of its `blocks`."""

    chances: Mapping[Any, Fraction]
    blocks: tuple[tuple[int, ...], ...] = ()


@dataclass(frozen=True, eq=False)
class Relation:
    X: frozenset[Input]
    Y: frozenset[Input]
    pairs: frozenset[tuple[Input, Input]] = field(repr=False)


@dataclass(frozen=True)
class Interval:
    """Closed, or else all that is above `low`."""

    low: Fraction
    high: Fraction | None = None

    def __call__(self, number: Fraction) -> bool:
        return self.low < number if self.high is None else self.low <= number <= self.high


@dataclass(frozen=True)
class View:
    """Pairs of a position, counted from 1, and its bit. A position outside the block holds a one."""

    seen: frozenset[tuple[int, int]] = frozenset()

    def __call__(self, bits: Bits) -> bool:
        return all((bits[i - 1] if 1 <= i <= len(bits) else 1) == bit for i, bit in self.seen)


def _telling_points(*intervals: Interval) -> list[Fraction]:
    """Each interval holds all or none of the numbers between two neighbouring ends."""
    ends = sorted({end for each in intervals for end in (each.low, each.high) if end is not None})
    return [*ends, *((a + b) / 2 for a, b in combinations(ends, 2)), ends[-1] + 1]


def _mean(law: Law, variable: Callable[[Any], Any]) -> Fraction:
    return sum((chance * variable(each) for each, chance in law.chances.items()), ZERO)


def _differ(x: Input, y: Input, i: int) -> bool:
    return 0 <= i < len(x.bits) and x.bits[i] != y.bits[i]


@cache
def _differing(G: Relation, i: int) -> Relation:
    return Relation(G.X, G.Y, frozenset(pair for pair in G.pairs if _differ(*pair, i)))


@cache
def _degrees(G: Relation, side: int) -> Counter[Input]:
    return Counter(pair[side] for pair in G.pairs)


@cache
def _choices(N: int, d: int, L: int) -> list[set[tuple[int, int]]]:
    picked = combinations(range(N), d) if d >= 0 else []
    return [set(zip(each, marks, strict=True)) for each in picked for marks in product(range(L), repeat=d)]


def _other_bits(D: Law) -> list[Bits]:
    inside = {i for block in D.blocks for i in block}
    return sorted({tuple(bit for i, bit in enumerate(x.bits) if i not in inside) for x in D.chances})


def _independent(D: Law, P: Law, N: int) -> bool:
    outcomes = [*P.chances]
    return (len(D.blocks), len(_other_bits(D))) == (N, 1) and all(
        [tuple(x.bits[i] for i in block) for block in D.blocks] == [outcomes[k] for k in x.parts]
        and chance == math.prod(P.chances[outcomes[k]] for k in x.parts)
        for x, chance in D.chances.items()
    )


@cache
def _transcript(R: Law, D: Law) -> Law:
    runs = product(R.chances.items(), D.chances.items())
    return Law(added(((tree, tree.answers(x.bits)), coins * chance) for (tree, coins), (x, chance) in runs))


def _lengths(A: Quantum, k: int) -> Callable[[Input], dict[int, Fraction]]:
    """A matrix V is held by its squared entries, which are rational."""
    return lambda x: added((i, size**2) for (i, _, _), size in state(A, x.bits, k).items())


def _cross(V: Callable[[Input], dict[int, Fraction]]) -> Callable[[Input, Input], Value]:
    return lambda x, y: sum((sqrt(V(x)[i] * V(y).get(i, ZERO)) for i in V(x) if _differ(x, y, i)), ZERO)


def _inside(A: Quantum, k: int, after: int) -> Callable[[Input, Input], Fraction]:
    def entry(x: Input, y: Input) -> Fraction:
        one, other = (state(A, each.bits, k, bool(after)) for each in (x, y))
        return dot({basis: size for basis, size in one.items() if _differ(x, y, basis[0])}, other)

    return entry


def _row(length: int, zero: int) -> Bits:
    return tuple(int(place != zero) for place in range(1, length + 1))


@cache
def gadget_inputs(n: int, m: int) -> list[Input]:
    times = [0, *central_times(m)]
    return [
        Input(tuple(bit for k in parts for bit in _row(m, times[k])), parts, (n, m))
        for parts in product(range(len(times)), repeat=chord_count(n))
    ]


def _statistic(bits: Bits, m: int, weight: Weight) -> Fraction:
    """From the barcode of the graph."""
    return string_statistic(sum(bit << i for i, bit in enumerate(bits)), len(bits) // m, m, weight)


@cache
def _erasing(n: int, m: int, a: int, d: int) -> Relation:
    X, Y = (frozenset(x for x in gadget_inputs(n, m) if x.parts.count(0) == full) for full in (a, a + d))
    return Relation(X, Y, frozenset((x, y) for x in X for y in Y if all(map(int.__le__, x.bits, y.bits))))


def _two_stages(places: int, p: Fraction) -> dict[int, Fraction]:
    """Toss the coin, and draw a place whether or not it is needed."""
    tosses = product([(True, p), (False, 1 - p)], range(1, places + 1))
    found = added((0 if is_full else k, Fraction(chance, places)) for (is_full, chance), k in tosses)
    return {k: found.get(k, ZERO) for k in range(places + 1)}


@cache
def _stars(n: int, m: int, p: Fraction) -> Law:
    one = _two_stages(len(central_times(m)), p)
    blocks = tuple(tuple(j * m + t - 1 for t in central_times(m)) for j in range(chord_count(n)))
    return Law({x: Fraction(math.prod(one[k] for k in x.parts)) for x in gadget_inputs(n, m)}, blocks)


# Any correct algorithm may stand for the best one, since the leaves say no more of it than that.
@cache
def _quantum(n: int, m: int, weight: Weight, *_: Fraction) -> Quantum:
    return quantum_reader(chord_count(n) * m, lambda bits: _statistic(bits, m, weight))


@cache
def _randomized(n: int, m: int, weight: Weight, *_: Fraction) -> Law:
    return Law(randomized_reader(chord_count(n) * m, lambda bits: _statistic(bits, m, weight)))


def _output(tree: Tree, x: Input) -> Fraction:
    return tree.say(tree.answers(x.bits))


MEANINGS: dict[str, Callable[..., Any]] = {
    "isrow": lambda G, x: x in G.X,
    "iscol": lambda G, y: y in G.Y,
    "related": lambda G, x, y: (x, y) in G.pairs,
    "rows": lambda G: len(G.X),
    "cols": lambda G: len(G.Y),
    "pairs": lambda G: len(G.pairs),
    "rowsum": lambda G, x: _degrees(G, 0)[x],
    "colsum": lambda G, y: _degrees(G, 1)[y],
    "opnorm": cache(lambda G: sqrt(squared_norm([*G.pairs])) if G.pairs else 0),
    "differing": _differing,
    "entry": lambda H, x, y: H(x, y),
    "pairsum": lambda G, H: sum((H(*pair) for pair in G.pairs), ZERO),
    "squares": lambda V, x: sum(V(x).values()),
    "cross": _cross,
    "steps": lambda A: len(A.unitaries),
    "gram": lambda A, k: lambda x, y: dot(state(A, x.bits, k), state(A, y.bits, k)),
    "measured": lambda A, x: Law(
        added((A.say(basis), size**2) for basis, size in state(A, x.bits, len(A.unitaries)).items())
    ),
    "ways": lambda N, d, L: len(_choices(N, d, L)),
    "pinned": lambda N, d, L: sum((0, 0) in each for each in _choices(N, d, L)),
    "Pr": _mean,
    "chance": lambda D, x: D.chances.get(x, 0),
    "has": lambda E, x: E(x),
    "apart": lambda E, U: not any(E(each) and U(each) for each in _telling_points(E, U)),
    "within": lambda E, U: all(U(each) for each in _telling_points(E, U) if E(each)),
    "ball": lambda c, r: Interval(c - r, c + r),
    "above": Interval,
    "value": lambda X, x: X(x),
    "near": lambda X, c, r: lambda x: Interval(c - r, c + r)(X(x)),
    "Ex": _mean,
    "Variance": lambda D, X: (lambda centre: _mean(D, lambda x: (X(x) - centre) ** 2))(_mean(D, X)),
    "TV": cache(lambda P, S: total_variation(P.chances, S.chances)),
    "Dkl": cache(lambda P, S: divergence(added(P.chances.items()), S.chances)),
    "finite": lambda P, S: all(S.chances.get(each) for each, chance in P.chances.items() if chance),
    "last": lambda P: len(P.chances) - 1,
    "mass": lambda P, k: [*P.chances.values()][k],
    "independent": cache(_independent),
    "layout": cache(lambda D: int.from_bytes(repr((D.blocks, _other_bits(D))).encode())),
    "part": lambda x, j: x.parts[j - 1],
    "view": lambda s: isinstance(s, View),
    "blank": lambda _: View(),
    "see": lambda s, i, bit: View(s.seen | {(i, bit)}),
    "cost": lambda R: max(tree.depth for tree in R.chances),
    "output": lambda R, x: Law(added((_output(tree, x), coins) for tree, coins in R.chances.items())),
    "transcript": _transcript,
    # The construction
    "weight": lambda weight, x: sum(share * x**r for r, share in weight.coefficients.items()),
    "statistic": lambda weight: lambda x: _statistic(x.bits, x.sizes[1], weight),
    "gadget": lambda n, m, x: x.sizes == (n, m),
    "share": lambda weight, m, k: _statistic(_row(m, [0, *central_times(m)][k]), m, weight),
    "erasing": _erasing,
    "row": cache(lambda L, p: Law({_row(L, k): chance for k, chance in _two_stages(L, p).items()})),
    "stars": _stars,
    "fits": lambda L, s: s(_row(L, 0)),
    "left": lambda L, s: sum(s(_row(L, k)) for k in range(1, L + 1)),
    "quantum": _quantum,
    "randomized": _randomized,
    "amplitudes": _lengths,
    "inside": _inside,
}
