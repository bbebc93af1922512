"""Lay out the dependency graph in columns, so that arrows run from left to right."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

NODE_WIDTH, NODE_HEIGHT = 150, 76
_GAP, _MARGIN = 8, 4
_SWEEPS = 8

# A result, or the place where the arrows from that result pass through a column.
Slot = tuple[str, int]
Edge = tuple[str, str]


@dataclass(frozen=True)
class Layout:
    """`nodes` gives each box's top left corner, and `edges` the SVG path of each arrow."""

    width: int
    height: int
    nodes: Mapping[str, tuple[int, int]]
    edges: Mapping[Edge, str]


def layout(uses: Mapping[str, Sequence[str]], width: int, sizes: Mapping[str, int]) -> Layout:
    """`sizes` has each box's height. An arrow that a longer path implies is left out.

    Results with no arrow fill rows at the bottom.
    """

    def left(column: int) -> int:
        return _MARGIN + column * (width + width // 7)

    forward, backward = _without_cycles(uses)
    edges = _reduced(forward)
    depth = _depths(forward, edges)
    routes = {edge: _route(*edge, depth) for edge in [*edges, *backward]}
    heights = {
        slot: sizes[slot[0]] * (depth[slot[0]] == slot[1]) for route in routes.values() for slot in route
    }
    links = list(dict.fromkeys(link for route in routes.values() for link in pairwise(route)))
    middles = _middles(heights, links)
    nodes = {name: (left(x), y - sizes[name] // 2) for (name, x), y in middles.items() if heights[name, x]}
    columns = max([4, *(column + 1 for _, column in heights)])
    top = max((y + heights[slot] // 2 + 2 * _GAP for slot, y in middles.items()), default=_MARGIN)
    for number, name in enumerate([name for name in uses if name not in nodes]):
        nodes[name] = (left(number % columns), top + number // columns * (max(sizes.values()) + _GAP))
    paths = {
        edge: _path([(left(slot[1]), middles[slot]) for slot in route], width)
        for edge, route in routes.items()
    }
    right = max(x for x, _ in nodes.values()) + width + _MARGIN
    return Layout(
        right, max(top, *(y + sizes[name] + _MARGIN for name, (_, y) in nodes.items())), nodes, paths
    )


def _route(used: str, user: str, depth: Mapping[str, int]) -> list[Slot]:
    step = 1 if depth[used] < depth[user] else -1
    return [*((used, column) for column in range(depth[used], depth[user], step)), (user, depth[user])]


def _without_cycles(uses: Mapping[str, Sequence[str]]) -> tuple[dict[str, list[str]], list[Edge]]:
    """Claims never use each other in a circle, but two results may each lend the other a step.

    In the mapping, each result comes after those that it uses.
    """
    done: dict[str, list[str]] = {}
    backward: list[Edge] = []

    def visit(name: str, path: tuple[str, ...]) -> None:
        if name not in done:
            known = [other for other in uses[name] if other in uses]
            backward.extend((other, name) for other in known if other in path)
            for other in (kept := [other for other in known if other not in path]):
                visit(other, (*path, name))
            done[name] = kept

    for name in uses:
        visit(name, ())
    return done, backward


def _reduced(uses: Mapping[str, Sequence[str]]) -> list[Edge]:
    below: dict[str, set[str]] = {}
    edges = []
    for name, direct in uses.items():
        indirect = {far for near in direct for far in below[near]}
        below[name] = indirect.union(direct)
        edges += [(other, name) for other in direct if other not in indirect]
    return edges


def _depths(uses: Mapping[str, Sequence[str]], edges: Sequence[Edge]) -> dict[str, int]:
    """As far left as the arrows allow; then a result that uses none moves up to its first user."""
    depth: dict[str, int] = {}
    for name, direct in uses.items():
        depth[name] = max((depth[other] + 1 for other in direct), default=0)
    for name in [name for name, direct in uses.items() if not direct]:
        depth[name] = min((depth[user] - 1 for used, user in edges if used == name), default=0)
    return depth


def _middles(heights: Mapping[Slot, int], links: Sequence[tuple[Slot, Slot]]) -> dict[Slot, int]:
    """Sweep to and fro, and move each slot towards the mean height of its neighbours."""
    columns = [[slot for slot in heights if slot[1] == x] for x in sorted({x for _, x in heights})]
    middles = {slot: float(number) for column in columns for number, slot in enumerate(column)}
    for sweep in range(_SWEEPS):
        pulls = links if sweep % 2 else [(b, a) for a, b in links]
        for column in columns if sweep % 2 else reversed(columns):
            wanted = {x: fmean([middles[a] for a, b in pulls if b == x] or [middles[x]]) for x in column}
            middles |= _spread(wanted, heights)
    top = min((middles[slot] - heights[slot] / 2 for slot in heights), default=0)
    return {slot: round(y - top) + _MARGIN for slot, y in middles.items()}


def _spread(wanted: Mapping[Slot, float], heights: Mapping[Slot, int]) -> dict[Slot, float]:
    """The nearest heights at which no two slots overlap, by pooling neighbours that would."""
    order = sorted(wanted, key=wanted.__getitem__)
    offsets = [0.0]
    for upper, lower in pairwise(order):
        offsets.append(offsets[-1] + (heights[upper] + heights[lower]) / 2 + _GAP)
    pools: list[list[float]] = []
    for slot, offset in zip(order, offsets, strict=True):
        pools.append([wanted[slot] - offset])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = (fmean(pool) for pool in pools for _ in pool)
    return {slot: shift + offset for slot, shift, offset in zip(order, shifts, offsets, strict=True)}


def _path(stops: Sequence[tuple[int, int]], width: int) -> str:
    """From the side of one box to that of another, and level through each column between them."""
    sides = (0, width) if stops[0][0] < stops[1][0] else (width, 0)
    points = [(x + side, y) for x, y in stops for side in sides][1:-1]
    bends = (f"C{(x + u) // 2} {y} {(x + u) // 2} {v} {u} {v}" for (x, y), (u, v) in pairwise(points))
    return f"M{points[0][0]} {points[0][1]}{''.join(bends)}"
