"""A hard pair for windows of one snapshot, which shows that no cap O(n^2 h) on queries is possible.

Each snapshot is complete or a star, and the complete ones are a uniformly random set of a given size. With
phi(x) = x the window has length h = 1. Queries to distinct snapshots then draw without replacement.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from bounds.lower import pinsker
from constructions.chords import chord_count
from constructions.errors import InputError


@dataclass(frozen=True)
class ShortWindowPair:
    """Of m snapshots, `fewer` are complete under one law and `more` under the other."""

    n: int
    m: int
    fewer: int
    more: int

    def divergence_bound(self, queries: int) -> Fraction:
        """A bound on the divergence of any transcript, for queries < fewer.

        After s complete snapshots and t stars, KL(Ber u || Ber v) <= (u - v)^2/(v(1 - v)) bounds the next
        draw by (more - fewer)^2 / ((fewer - s)(m - fewer - t)). For s + t <= queries it peaks at t = 0.
        """
        if not 0 <= queries < self.fewer:
            raise InputError(f"this bound needs fewer than {self.fewer} queries, not {queries}")
        return Fraction(
            queries * (self.more - self.fewer) ** 2, (self.fewer - queries) * (self.m - self.fewer)
        )

    def forced_queries(self) -> int:
        """The least number of queries whose `divergence_bound` allows a total variation of 1/3."""
        needed = pinsker(Fraction(1, 3)) * (self.m - self.fewer)
        return math.ceil(needed * self.fewer / ((self.more - self.fewer) ** 2 + needed))


def short_window_pair(n: int) -> ShortWindowPair:
    """The two statistics differ by more than 2, so an estimate within eps n = 1 tells the laws apart."""
    if n < 4:
        raise InputError(f"the short-window pair needs n >= 4, not {n}")
    rows = chord_count(n)
    return ShortWindowPair(n, 2 * rows**2, rows**2 - (2 * rows + 1), rows**2 + (2 * rows + 1))
