"""The sizes of the star-plus-chord gadget. The hub is vertex 0, and each pair of leaves is one row."""

import math
from collections.abc import Iterator


def chord_count(n: int) -> int:
    """B_n, the number of rows."""
    return math.comb(n - 1, 2)


def chords(n: int) -> Iterator[tuple[int, int]]:
    """The leaf pairs u < v in row order, which does not depend on n."""
    return ((u, v) for v in range(2, n) for u in range(1, v))


def vertices_for(rows: int) -> int:
    """The least n >= 2 with at least this many rows."""
    n = math.isqrt(2 * rows) + 1
    while n < 2 or chord_count(n) < rows:
        n += 1
    return n


def central_times(m: int) -> range:
    """The times t with m/3 <= t <= 2m/3. They count from 1, as in the paper: t is snapshot index t - 1."""
    return range(-(-m // 3), 2 * m // 3 + 1)


def central_count(m: int) -> int:
    """L. `len` would overflow past 2^63."""
    times = central_times(m)
    return times.stop - times.start
