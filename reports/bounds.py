"""`starchord bounds` as text and as JSON."""

import math
from dataclasses import asdict
from fractions import Fraction

from bounds.degrees import Degree
from bounds.hypotheses import unmet
from bounds.summary import Regime, Summary
from checks.kernel.enclosure import ends
from constructions.numbers import exact_json, exact_text
from reports.bounds_numbers import (
    columns,
    enclosure_json,
    hypotheses_json,
    hypothesis_lines,
    readable,
    rounded,
)

_JSON_DIGITS, _TEXT_DIGITS = 1000, 30


def _degree_json(degree: Degree) -> dict[str, object]:
    size = degree.log10()
    exact = exact_json(degree.exact()) if ends(size)[1] < _JSON_DIGITS else None
    return {"exact": exact, "log10": enclosure_json(size)}


def _regime_json(regime: Regime) -> dict[str, object]:
    document = hypotheses_json(regime.hypotheses)
    if (lower := regime.lower) is None:
        return document
    return document | {
        "a": lower.relation.a,
        "b": lower.relation.b,
        "d": lower.relation.d,
        "degrees": {name: _degree_json(degree) for name, degree in lower.degrees.items()},
        "ratio": exact_json(lower.ratio),
        "quantum_queries": lower.quantum_queries,
        "randomized_queries": lower.randomized_queries,
        "best_randomized_queries": lower.best_randomized_queries,
    }


def _leakage_json(summary: Summary) -> object:
    if isinstance(summary.leakage, tuple):
        return enclosure_json(summary.leakage)
    return None if summary.leakage is None else exact_json(summary.leakage)


def bounds_json(summary: Summary, scale: Fraction = Fraction(1)) -> dict[str, object]:
    growth = {g.name: {"expression": g.expression, "size": rounded(g.size)} for g in summary.growth}
    return {
        "n": summary.n,
        "m": summary.m,
        "eps": exact_json(summary.eps),
        "K": None if summary.K is None else exact_json(summary.K),
        "weight": summary.weight.name,
        "scale": exact_json(scale),
        "B": summary.B,
        "L": summary.L,
        "leakage": _leakage_json(summary),
        "promise_degrees": {family: asdict(degree) for family, degree in summary.promise_degrees.items()},
        "dense": _regime_json(summary.dense),
        "sparse": _regime_json(summary.sparse),
        "orders_of_growth": hypotheses_json(summary.growth_hypotheses) | growth,
    }


def _degree_text(degree: Degree) -> str:
    low, high = ends(degree.log10())
    if high < _TEXT_DIGITS:
        return exact_text(degree.exact())
    return f"~10^{rounded(low, len(str(math.floor(low))) + 2)}"


def _regime_lines(title: str, regime: Regime) -> list[str]:
    lines = ["", f"{title}: {'applies' if regime.lower else 'does not apply'}"]
    lines += hypothesis_lines(regime.hypotheses)
    if lower := regime.lower:
        relation = lower.relation
        lines += columns(
            [
                ("relation", f"a = {relation.a}, b = {relation.b}, d = {relation.d}"),
                *((name, _degree_text(degree)) for name, degree in lower.degrees.items()),
                ("d_X d_Y/(s_X s_Y)", readable(lower.ratio)),
                ("quantum queries", f"at least {lower.quantum_queries:,}"),
                ("randomized queries", f"at least {lower.randomized_queries:,}"),
                ("by the sharp bound", f"at least {lower.best_randomized_queries:,}"),
            ]
        )
        if lower.best_randomized_queries < lower.quantum_queries:
            lines.append("  The quantum bound also binds randomized algorithms, and here it is the larger.")
    return lines


def bounds_text(summary: Summary, scale: Fraction = Fraction(1)) -> str:
    promise = "" if summary.K is None else f", K = {exact_text(summary.K)}"
    lines = [f"n = {summary.n}, m = {summary.m}, eps = {summary.eps}{promise}, weight {summary.weight.name}"]
    if scale != 1:
        lines.append(f"The polynomial, eps and K have been divided by C = {readable(scale)}.")
    leakage = summary.leakage[1] if isinstance(summary.leakage, tuple) else summary.leakage
    shown = "undefined" if leakage is None else readable(leakage)
    lines.append(f"B = {summary.B} rows, L = {summary.L} central times, leakage {shown}")
    lines += _regime_lines("Dense lower bounds (thm:dense)", summary.dense)
    lines += _regime_lines("Sparse lower bounds (thm:low-density)", summary.sparse)
    if summary.promise_degrees:
        rows = [
            (name, *map(str, asdict(degree).values())) for name, degree in summary.promise_degrees.items()
        ]
        lines += ["", "Degrees that meet the leakage promise"]
        lines += columns([("weight", "least", "paper's sufficient", "paper's simpler"), *rows])
    lines += ["", "Upper bounds: orders of growth, not counts (no constants or hidden logarithms; C_O = 1)"]
    if summary.K is None:
        lines.append("  K = B, since none was supplied")
    if failed := unmet(summary.growth_hypotheses):
        lines.append(f"  not stated for these numbers, since they need {' and '.join(failed)}")
    lines += columns(
        [(g.name.replace("_", " "), f"~{rounded(g.size, 3)}", g.expression) for g in summary.growth]
    )
    return "\n".join(lines)
