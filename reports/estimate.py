"""Text and JSON for `starchord estimate`."""

import sys
import time
from decimal import Context, Decimal
from fractions import Fraction

from bounds.estimators.driver import READ_ALL, Estimate
from constructions.edgelist.read import EdgeList
from constructions.numbers import exact_json, exact_text

_DROPPED = {"missing_time": "with no time", "missing_end": "with an empty end", "self_loop": "as self-loops"}
_LONGEST_FRACTION = 60


def reading_lines(edges: EdgeList) -> list[str]:
    """How the file was read, for standard error."""
    causes = [f"{count} {_DROPPED[cause]}" for cause, count in edges.dropped.items() if count]
    dropped = "dropped " + ", ".join(causes) if causes else "dropped none"
    merged = edges.rows - sum(edges.dropped.values()) - len(edges.graph.t)
    repeats = f"; {merged} repeat an edge within its snapshot" if merged else ""
    return [*(f"assumed: {note}" for note in edges.assumed), f"read {edges.rows} rows; {dropped}{repeats}"]


def estimate_json(
    result: Estimate, edges: EdgeList, weight: str, eps: Fraction, delta: Fraction
) -> dict[str, object]:
    document: dict[str, object] = {
        "n": result.n,
        "m": result.m,
        "weight": weight,
        "method": result.method,
        "value": exact_json(result.value),
    }
    if result.histogram is not None:
        document["histogram"] = {str(lifetime): count for lifetime, count in result.histogram.items()}
    if result.queries is not None:
        document |= {"queries": exact_json(result.queries), "input_bits": result.input_bits}
        document |= {"branch": result.branch, "eps": exact_json(eps), "delta": exact_json(delta)}
    document["notes"] = list(result.notes)
    document["input"] = {
        "columns": list(edges.columns),
        "bin": exact_json(edges.width),
        "rows": edges.rows,
        "dropped": edges.dropped,
        "assumed": list(edges.assumed),
    }
    return document


def estimate_text(result: Estimate, weight: str, eps: Fraction, delta: Fraction) -> str:
    lines = [f"n = {result.n} vertices, m = {result.m} snapshots, weight {weight}, method {result.method}"]
    if result.branch == READ_ALL:
        exact = exact_text(result.value)
        rounded = "" if result.value.denominator == 1 else f" (about {_rounded(result.value)})"
        long = len(exact) > _LONGEST_FRACTION
        lines.append(
            f"F is about {_rounded(result.value)}; --json has the fraction"
            if long
            else f"F = {exact}{rounded}"
        )
    else:
        lines.append(
            f"F is within {_rounded(eps * result.n)} of {_rounded(result.value)}, "
            f"except with probability at most {_rounded(delta)}"
        )
    if result.queries is not None:
        lines.append(f"branch: {result.branch}")
        lines.append(f"queries: {exact_text(result.queries)} (the input has {result.input_bits} bits)")
    if result.histogram:
        lines += ["", "lifetime      bars"]
        lines += [f"{lifetime:>8} {count:>9}" for lifetime, count in result.histogram.items()]
    elif result.histogram is not None:
        lines.append("no bars: no snapshot has a cycle")
    return "\n".join([*lines, *result.notes])


def _rounded(value: Fraction) -> str:
    """Six digits. A float would turn a tiny value into 0."""
    digits = Context(prec=max(6, len(str(int(value)))))
    return f"{digits.divide(Decimal(value.numerator), Decimal(value.denominator)):g}"


class ProgressLines:
    """A line on standard error every few seconds: a short run prints none, and a log stays readable."""

    def __init__(self, every_seconds: float = 2.0) -> None:
        self.every_seconds, self.last = every_seconds, time.monotonic()

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() - self.last >= self.every_seconds:
            self.last = time.monotonic()
            print(f"{stage}: {100 * done // max(total, 1)}%", file=sys.stderr, flush=True)
