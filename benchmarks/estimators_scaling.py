"""Fit query counts against m, n, K and 1/eps, find the crossovers, and draw docs/estimators.png."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bounds.estimators import budgets, classical, estimate, quantum
from bounds.summary import summarise
from bounds.weights import power_weight, statistic
from constructions.oracle import input_bits
from constructions.star import counted_instance

DELTA = Fraction(1, 20)
PLOT = Path(__file__).resolve().parents[1] / "docs" / "estimators.png"
AXIS_NAMES = {"m": "m", "n": "n, at fixed K/n", "density": "K", "precision": "1/ε"}
PAPER_EXPONENTS = {"m": (1, 0.5), "n": (1, 0.5), "density": (1, 0.5), "precision": (2, 1)}


@dataclass(frozen=True)
class Point:
    n: int
    m: int
    density: int  # K/n
    precision: int  # 1/eps

    @property
    def K(self) -> int:
        return self.density * self.n

    @property
    def task(self) -> budgets.Task:
        return budgets.Task(self.n, self.m, self.m, Fraction(1, self.precision), DELTA)

    @property
    def edge_bound(self) -> Fraction:
        return budgets.supplied_edge_bound(self.task, Fraction(self.K))


Cost = Callable[[Point], int]


def every_bit(point: Point) -> int:
    return input_bits(point.n, point.m)


def classical_worst_case(point: Point) -> int:
    return classical.sampling_queries(point.task, point.edge_bound)


def classical_best(point: Point) -> int:
    return min(classical_worst_case(point), every_bit(point))


def quantum_charge(point: Point) -> int:
    """What a run with K supplied is charged, whatever the graph."""
    return quantum.sampling_queries(point.task, point.edge_bound)


def classical_counted(point: Point) -> int:
    instance, weight = counted_instance(point.n, point.m, point.K // 2), power_weight(32)
    assert statistic(instance.lifetime_histogram(), point.m, weight) <= point.K
    eps = point.task.eps
    run = estimate(instance, weight, method="classical", eps=eps, delta=DELTA, K=point.K, fallback=False)
    assert run.queries is not None
    return run.queries


def lower_bounds(point: Point) -> tuple[int, int]:
    lower = summarise(point.n, point.m, point.task.eps, power_weight(256), point.K).sparse.lower
    assert lower is not None, "the low-density theorem must apply at every plotted point"
    return lower.randomized_queries, lower.quantum_queries


# Each curve has its cost and its matplotlib format.
CURVES: dict[str, tuple[Cost, str]] = {
    "every bit": (every_bit, "k:"),
    "classical, counted": (classical_counted, "C0o"),
    "classical, worst case": (classical_worst_case, "C0-"),
    "randomized lower bound": (lambda point: lower_bounds(point)[0], "C0--"),
    "quantum, charged": (quantum_charge, "C1-"),
    "quantum lower bound": (lambda point: lower_bounds(point)[1], "C1--"),
}


@dataclass(frozen=True)
class Row:
    """Each panel moves one parameter of `base` through these powers of two."""

    title: str
    base: Point
    powers: dict[str, range]
    curves: Sequence[str]


ROWS = [
    Row(
        "Sizes that run\nn = 256, m = 16, K = 16n, ε = 1/4",
        Point(256, 16, 16, 4),
        {"m": range(4, 9), "n": range(7, 13), "density": range(3, 7), "precision": range(2, 6)},
        [name for name in CURVES if "lower" not in name],
    ),
    Row(
        "Far out, from the formulas\nn = $2^{64}$, m = $2^{20}$, K = $2^{36}$n, ε = 1/16",
        Point(2**64, 2**20, 2**36, 16),
        {"m": range(8, 33, 4), "n": range(56, 81, 4), "density": range(30, 47, 2), "precision": range(3, 12)},
        [name for name in CURVES if "counted" not in name],
    ),
]


def draw_panel(axes: Axes, row: Row, parameter: str) -> None:
    points = [replace(row.base, **{parameter: 2**power}) for power in row.powers[parameter]]
    x = [float(getattr(point, "K" if parameter == "density" else parameter)) for point in points]
    slopes = []
    for name in row.curves:
        cost, style = CURVES[name]
        y = [float(cost(point)) for point in points]
        axes.loglog(x, y, style, label=name)
        if cost is not every_bit:
            slope = np.polyfit(np.log(x), np.log(y), 1)[0]
            slopes.append(f"{name} {slope:.2f}")
            anchor = 1 if cost is classical_counted else -1
            axes.annotate(f"{slope:.2f}", (x[-1], y[-1]), (5, -4 - 3 * anchor), textcoords="offset points",
                          color=style[:2])  # fmt: skip
    axes.set_xscale("log", base=2)
    axes.set_xlim(right=x[-1] * (x[-1] / x[0]) ** 0.22)
    axes.set_xlabel(AXIS_NAMES[parameter])
    axes.set_title("paper: classical {}, quantum {}".format(*PAPER_EXPONENTS[parameter]), fontsize=10)
    print(f"  {AXIS_NAMES[parameter]}: " + "; ".join(slopes))


def draw() -> None:
    figure = Figure(figsize=(13, 8), layout="constrained")
    for row, panels in zip(ROWS, figure.subplots(len(ROWS), len(AXIS_NAMES), sharey="row"), strict=True):
        print(f"Exponents around {row.base}")
        for axes, parameter in zip(panels, AXIS_NAMES, strict=True):
            draw_panel(axes, row, parameter)
        panels[0].set_ylabel(row.title)
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    figure.legend([lines[name] for name in CURVES], CURVES, loc="outside lower center", ncols=len(CURVES))
    figure.suptitle("Snapshot queries with K supplied and δ = 1/20. Each curve ends in its fitted exponent.")
    figure.savefig(PLOT, dpi=100)


def crossover(cheaper: Cost, dearer: Cost, m: int, precision: int, dense: bool) -> int:
    """An n at which the order turns, by bisection. Rounded counts can turn it back just beyond."""

    def wins(n: int) -> bool:
        point = Point(n, m, n if dense else 1, precision)
        return cheaper(point) < dearer(point)

    sizes = range(precision, 2**62)
    return sizes[bisect_left(sizes, True, key=wins)]


def main() -> None:
    draw()
    print("The n from which one cost is below another")
    for name, cheaper, dearer, dense in (
        ("K = n: sampling < every bit", classical_worst_case, every_bit, False),
        ("K = n: quantum < every bit", quantum_charge, every_bit, False),
        ("K = n: quantum < the cheaper classical branch", quantum_charge, classical_best, False),
        ("no promise: quantum < the cheaper classical branch", quantum_charge, classical_best, True),
    ):
        for m, precision in ((64, 4), (64, 10), (2**20, 4)):
            n = crossover(cheaper, dearer, m, precision, dense)
            print(f"  {name}, m = {m}, eps = 1/{precision}: {n:.2g}")


if __name__ == "__main__":
    main()
