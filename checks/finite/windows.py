"""Measures for the window-rank lemma, the random-extrema identity and its corollaries."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import TYPE_CHECKING

from bounds.divergence import total_variation
from bounds.weights import binomial_weight, power_weight, scaled_weight, statistic, uniform_weight
from checks.finite import objects
from checks.finite.measure import Case
from checks.finite.objects import GRAPHS, WEIGHTS, Window, expectation, graphs, lifetimes, measured, windows
from constructions.dyadic import components
from constructions.zigzag import Arrow, Zigzag, cycle_basis, homology_zigzag

if TYPE_CHECKING:
    from constructions.temporal import TemporalGraph


@cache
def _direct(graph: TemporalGraph, window: Window, characteristic: int) -> tuple[int, int]:
    return homology_zigzag(graph, *window, characteristic).limit_and_rank()


def _ranks(graph: TemporalGraph) -> dict[Window, int]:
    return {window: _direct(graph, window, 0)[1] for window in windows(graph.m)}


@measured(f"every window of {GRAPHS}, over Q and GF(2)")
def window_rank() -> Iterator[Case]:
    """Keys: n, m, characteristic, rho, limit, beta, E, c, bars.

    rho is the limit-to-colimit rank and limit the limit's dimension. The window's intersection graph has E
    edges, c components and a boundary map of nullity beta. bars counts the bars that contain the window.
    """
    for graph, characteristic in product(graphs(), (0, 2)):
        for first, last in windows(graph.m):
            limit, rho = _direct(graph, (first, last), characteristic)
            edges = objects.surviving_edges(graph, first, last)
            yield {
                "n": graph.n,
                "m": graph.m,
                "characteristic": characteristic,
                "rho": rho,
                "limit": limit,
                "beta": len(cycle_basis(edges, characteristic)),
                "E": len(edges),
                "c": len(components(graph.n, edges)),
                "bars": sum(start <= first and last <= end for start, end in objects.bars(graph)),
            }


def _interval_sum(supports: Sequence[Window], forward: Sequence[bool], first: int, last: int) -> Zigzag:
    """The direct sum of interval modules, restricted to the nodes first..last."""
    alive = [[i for i, (a, b) in enumerate(supports) if a <= node <= b] for node in range(first, last + 1)]
    ends = [(k, k + 1) if forward[first + k] else (k + 1, k) for k in range(last - first)]
    arrows = [Arrow(s, t, [[int(i == j) for j in alive[t]] for i in alive[s]]) for s, t in ends]
    return Zigzag([len(basis) for basis in alive], arrows)


@measured("every window of 9 seeded sums of 1 to 3 interval modules on 4 nodes, with seeded arrow directions")
def interval_modules() -> Iterator[Case]:
    """Keys: summands, rho, rho_parts, containing.

    rho is the limit-to-colimit rank of the sum, and rho_parts adds those of the summands. containing counts
    the summands whose support holds the window.
    """
    chance = random.Random(5)
    for size in (1, 2, 3) * 3:
        supports = [(chance.randrange(2), chance.randrange(1, 4)) for _ in range(size)]
        forward = [chance.random() < 0.5 for _ in range(3)]
        for first, last in windows(4):
            whole, *parts = (
                _interval_sum(chosen, forward, first, last).limit_and_rank()[1]
                for chosen in (supports, *([support] for support in supports))
            )
            containing = sum(a <= first and last <= b for a, b in supports)
            yield {"summands": size, "rho": whole, "rho_parts": sum(parts), "containing": containing}


@measured("every bar and every r-tuple of times, for m <= 6 and r <= 3")
def bar_tuples() -> Iterator[Case]:
    """Keys: m, r, l, P_all, P_window.

    Of all tuples, the share P_all has every time in a bar of lifetime l, and P_window has [min, max] in it.
    """
    for m, r in product(range(1, 7), range(1, 4)):
        tuples = list(product(range(m), repeat=r))
        for bar in [set(), *(set(range(first, last + 1)) for first, last in windows(m))]:
            every = sum(map(bar.issuperset, tuples))
            spans = objects.tuple_windows(m, r).items()
            window = sum(count for (low, high), count in spans if bar.issuperset(range(low, high + 1)))
            share = Fraction(1, len(tuples))
            yield {"m": m, "r": r, "l": len(bar), "P_all": every * share, "P_window": window * share}


@measured(f"{GRAPHS}, with r <= 4")
def power_extrema() -> Iterator[Case]:
    """Keys: n, m, r, E_rho, power_sum.

    E_rho is the mean direct rank over all r-tuples of times. power_sum adds lifetime^r over the barcode.
    """
    for graph, r in product(graphs(), range(1, 5)):
        mean = expectation(objects.window_law(power_weight(r), graph.m), _ranks(graph))
        total = sum(lifetime**r for lifetime in lifetimes(graph).elements())
        yield {"n": graph.n, "m": graph.m, "r": r, "E_rho": mean, "power_sum": total}


@measured(f"{GRAPHS}, with the weights {WEIGHTS}")
def extrema() -> Iterator[Case]:
    """Keys: n, m, F, E_rho, e_bar, c_bar, M, P_edge, P_marked.

    F comes from the barcode. E_rho, e_bar and c_bar are the means of the direct rank, the edges and the
    components over all tuples of times. P_edge is the chance that one of the M vertex pairs survives the
    window, and P_marked the same with n marked dummies added.
    """
    for graph in graphs():
        n, m, pairs = graph.n, graph.m, objects.all_edges(graph.n)
        edges = {window: objects.surviving_edges(graph, *window) for window in windows(m)}
        marks = {window: [pair in edges[window] for pair in pairs] for window in edges}
        for weight in objects.weights(m) if pairs else ():
            law = objects.window_law(weight, m)
            yield {
                "n": n,
                "m": m,
                "F": statistic(lifetimes(graph), m, weight),
                "E_rho": expectation(law, _ranks(graph)),
                "e_bar": expectation(law, {window: len(edges[window]) for window in law}),
                "c_bar": expectation(law, {window: len(components(n, edges[window])) for window in law}),
                "M": len(pairs),
                "P_edge": sum(law[window] * objects.mean(marks[window]) for window in law),
                "P_marked": sum(law[window] * objects.mean(marks[window] + [True] * n) for window in law),
            }


@measured("every lifetime 0 <= l <= m <= 12")
def uniform_windows() -> Iterator[Case]:
    """Keys: m, l, windows, inside, P_inside, P_extrema.

    inside counts those of all windows that lie in a bar of lifetime l, and P_inside is their share.
    P_extrema is the chance of the same event under the random-extrema law of the uniform weight.
    """
    for m in range(1, 13):
        law = objects.window_law(uniform_weight(m), m)
        for length in range(m + 1):
            inside = [window for window in windows(m) if window[1] < length]
            yield {
                "m": m,
                "l": length,
                "windows": len(law),
                "inside": len(inside),
                "P_inside": Fraction(len(inside), len(law)),
                "P_extrema": sum(law[window] for window in inside),
            }


@measured(GRAPHS)
def uniform_mean() -> Iterator[Case]:
    """Keys: n, m, E_rho, F, l_sum, l_square_sum.

    E_rho is the plain mean of the direct rank over all windows. F is the statistic of the uniform weight,
    and the two sums run over the lifetimes of the barcode.
    """
    for graph in graphs():
        lengths = list(lifetimes(graph).elements())
        yield {
            "n": graph.n,
            "m": graph.m,
            "E_rho": objects.mean(_ranks(graph).values()),
            "F": statistic(lifetimes(graph), graph.m, uniform_weight(graph.m)),
            "l_sum": sum(lengths),
            "l_square_sum": sum(length**2 for length in lengths),
        }


@measured(f"{GRAPHS}, with 3x^2, 2x + 5x^3 and x/7 + x^2/7")
def scaling() -> Iterator[Case]:
    """Keys: C, psi_sum, F.

    psi_sum adds psi(l/m) over the barcode. F is the mean direct rank under the window law of psi/C.
    """
    polynomials: list[list[Fraction | int]] = [[0, 3], [2, 0, 5], [Fraction(1, 7), Fraction(1, 7)]]
    for graph, coefficients in product(graphs(), polynomials):
        scale, weight = scaled_weight(coefficients)
        shares = [Fraction(lifetime, graph.m) for lifetime in lifetimes(graph).elements()]
        total = sum(c * x**r for x in shares for r, c in enumerate(coefficients, 1))
        yield {
            "C": scale,
            "psi_sum": total,
            "F": expectation(objects.window_law(weight, graph.m), _ranks(graph)),
        }


@measured(f"{GRAPHS}; the law of x^2 against the laws of {WEIGHTS}")
def window_law_error() -> Iterator[Case]:
    """Keys: n, zeta, shift.

    Two window laws lie at total variation zeta, and their mean ranks differ by shift.
    """
    for graph in graphs():
        ranks, target = _ranks(graph), objects.window_law(power_weight(2), graph.m)
        for weight in objects.weights(graph.m):
            law = objects.window_law(weight, graph.m)
            shift = abs(expectation(law, ranks) - expectation(target, ranks))
            yield {"n": graph.n, "zeta": total_variation(law, target), "shift": shift}


@measured("every setting of s <= 8 control bits, at x = 1/3 and 4/5")
def binomial_registers() -> Iterator[Case]:
    """Keys: s, r, P, a_r, x, phi.

    P is the share of control settings with r active time registers, and a_r the weight's coefficient.
    phi is the mean of x^(active registers).
    """
    for s, x in product(range(9), (Fraction(1, 3), Fraction(4, 5))):
        active = Counter([True, *controls].count(True) for controls in product((False, True), repeat=s))
        law = {r: Fraction(count, active.total()) for r, count in active.items()}
        phi, coefficients = sum(P * x**r for r, P in law.items()), binomial_weight(s).coefficients
        yield from (
            {"s": s, "r": r, "P": P, "a_r": coefficients[r], "x": x, "phi": phi} for r, P in law.items()
        )
