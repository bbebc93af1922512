"""Exact matrices over the rationals or a prime field. SymPy does the work, and loads on first use."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

# SymPy's DomainMatrix, which has no type annotations.
Matrix: TypeAlias = Any
Rows = Sequence[Sequence[Fraction | int]]


@cache
def _field(characteristic: int) -> Any:
    from sympy import GF, QQ

    return GF(characteristic) if characteristic else QQ


def matrix(rows: Rows, width: int, characteristic: int = 0) -> Matrix:
    """These rows over Q, or over GF(p) for a prime characteristic p."""
    from sympy.polys.matrices import DomainMatrix

    field = _field(characteristic)
    entries: dict[int, dict[int, Any]] = {}
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            if entry and (element := field(entry.numerator) / field(entry.denominator)):
                entries.setdefault(i, {})[j] = element
    return DomainMatrix(entries, (len(rows), width), field)


def to_fractions(source: Matrix) -> list[list[Fraction]]:
    """The rows, with an element of GF(p) as an integer that represents it."""
    if source.domain.is_FiniteField:
        return [[Fraction(int(entry)) for entry in row] for row in source.to_list()]
    return [[Fraction(int(x.numerator), int(x.denominator)) for x in row] for row in source.to_list()]
