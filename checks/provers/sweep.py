"""The second opinion: evaluate a claim at corners and seeded points. It shares no code with the solver."""

from collections.abc import Sequence

from checks.formulas.evaluate import UndefinedError, truth
from checks.formulas.tree import Expr
from checks.provers.outcome import Problem, Sweep
from checks.provers.points import Axis, Choices, RationalPoint, axes, point_at, sample


def _holds(claim: Expr, point: RationalPoint) -> bool | None:
    try:
        return truth(claim, point)
    except UndefinedError:
        return False


def admissible_points(problem: Problem) -> list[RationalPoint]:
    return [point for _, point in sample(axes(problem.hypotheses, tuple(problem.variables)))]


def sweep(problem: Problem) -> Sweep:
    """A point where intervals cannot tell, as at a tie of irrational sides, is not counted."""
    plan = axes(problem.hypotheses, tuple(problem.variables))
    passed = []
    for choices, point in sample(plan):
        holds = _holds(problem.claim, point)
        if holds is False:
            is_corner = max(choices, default=0) <= 1
            return Sweep(len(passed), failure=point if is_corner else _shrunk(problem.claim, plan, choices))
        if holds:
            passed.append(point)
    columns = {name.name: [point[name] for point in passed] for name in problem.variables if passed}
    return Sweep(len(passed), {name: (min(column), max(column)) for name, column in columns.items()})


def _shrunk(claim: Expr, plan: Sequence[Axis], failing: Choices) -> RationalPoint | None:
    from hypothesis import HealthCheck, Phase, errors, find, settings, strategies

    def fails(choices: Choices) -> bool:
        point = point_at(plan, choices)
        return point is not None and _holds(claim, point) is False

    # Hypothesis shrinks only what it drew. Capping each draw at the known failure lets it meet that at once.
    def capped(known: int) -> strategies.SearchStrategy[int]:
        return strategies.integers(0, 2**20).map(lambda drawn: min(drawn, known))

    quiet = settings(
        database=None,
        derandomize=True,
        deadline=None,
        phases=(Phase.generate, Phase.shrink),
        suppress_health_check=list(HealthCheck),
    )
    try:
        return point_at(plan, find(strategies.tuples(*map(capped, failing)), fails, settings=quiet))
    except errors.NoSuchExample:
        return point_at(plan, failing)
