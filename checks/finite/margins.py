"""Comparisons on concrete numbers, and the tally of their cases and tightest margins."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from checks.kernel.enclosure import Value, ends

Verdict = Literal["checked", "unknown", "refuted"]
_WORST_FIRST: tuple[Verdict, ...] = ("refuted", "unknown", "checked")


@dataclass(frozen=True)
class Statement:
    text: str
    latex: str
    relation: Literal["=", "<=", "<"]


@dataclass(frozen=True)
class Comparison:
    """The two sides at one point. It stands for `cases` cases, of which it is the tightest."""

    statement: Statement
    left: Value | int
    right: Value | int
    at: Mapping[str, Fraction | int]
    cases: int = 1

    def judged(self) -> tuple[Verdict, Fraction]:
        """The verdict and the margin: the least possible right - left, over the larger side."""
        (left_low, left_high), (right_low, right_high) = ends(self.left), ends(self.right)
        least, most = right_low - left_high, right_high - left_low
        match self.statement.relation:
            case "=":
                holds, fails, least = least == most == 0, least > 0 or most < 0, min(least, -most)
            case "<=":
                holds, fails = least >= 0, most < 0
            case "<":
                holds, fails = least > 0, most <= 0
        margin = least and least / max(map(abs, (left_low, left_high, right_low, right_high)))
        return "checked" if holds else "refuted" if fails else "unknown", margin


@dataclass(frozen=True)
class Tally:
    """The worst case of one statement: a failure if there is one, else the smallest margin."""

    cases: int
    verdict: Verdict
    margin: Fraction
    tightest: Comparison


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=_WORST_FIRST.index, default="unknown")


def tally(comparisons: Iterable[Comparison]) -> list[Tally]:
    cases: dict[Statement, int] = {}
    tightest: dict[Statement, tuple[tuple[int, Fraction], Comparison]] = {}
    for comparison in comparisons:
        statement, (verdict, margin) = comparison.statement, comparison.judged()
        cases[statement] = cases.get(statement, 0) + comparison.cases
        rank = _WORST_FIRST.index(verdict), margin
        if statement not in tightest or rank < tightest[statement][0]:
            tightest[statement] = rank, comparison
    return [Tally(cases[statement], *found.judged(), found) for statement, (_, found) in tightest.items()]
