"""Exact values of the circular functions at multiples of pi/6 and pi/4, and of their inverses there."""

import math
from collections.abc import Iterator
from fractions import Fraction

from checks.kernel.terms import PI, App, Expr
from checks.provers.algebra import CIRCULAR, normal
from checks.provers.floats import estimate
from checks.provers.lemmas import Instance, instance

MAX_TURNS = 4
# By the angle's twelfths of pi.
_FIRST_QUADRANT = {0: "at-no-angle", 2: "at-pi/6", 3: "at-pi/4", 4: "at-pi/3"}


def _twelfths(angle: Expr) -> int | None:
    """A guess by floats. The lemmas' conditions hold only if it is right."""
    count = 12 * estimate(angle, {}) / math.pi
    is_whole = abs(count) <= 24 * MAX_TURNS and abs(count - round(count)) < 1e-9
    return round(count) if is_whole and round(count) % 6 in _FIRST_QUADRANT else None


def _waves(angle: Expr, count: int) -> Iterator[Instance]:
    while not 0 <= count < 6:
        count, is_above = count + (-6 if count > 0 else 6), count > 0
        nearer = normal(Fraction(count, 12) * PI)
        yield instance("quarter-turn", *((angle, nearer) if is_above else (nearer, angle)))
        angle = nearer
    yield instance(_FIRST_QUADRANT[count], angle)


def exact_values(atom: App) -> Iterator[Instance]:
    """For an atom without variables."""
    if atom.op in ("sin", "cos") and (count := _twelfths(atom.args[0])) is not None:
        yield from _waves(atom.args[0], count)
    elif atom.op in CIRCULAR[2:] and (count := _twelfths(atom)) is not None:
        yield instance(f"{atom.op}-at", atom.args[0], angle := normal(Fraction(count, 12) * PI))
        yield from _waves(angle, count)
