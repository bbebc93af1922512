"""The second opinion: evaluate a claim at corners and seeded points. It shares no code with the solver."""

from collections.abc import Sequence

from checks.kernel.evaluate import UndefinedError, truth
from checks.kernel.terms import Expr
from checks.provers.goal import Goal, names_in
from checks.provers.outcome import Problem, Sweep
from checks.provers.points import Axis, Choices, RationalPoint, axes, is_corner, point_at, sample


def _holds(claim: Expr, point: RationalPoint) -> bool | None:
    try:
        return truth(claim, point)
    except UndefinedError:
        return False


def _plan(problem: Problem) -> tuple[Axis, ...]:
    return axes(problem.hypotheses, Goal(problem.hypotheses, problem.claim).variables)


def admissible_points(problem: Problem) -> list[RationalPoint]:
    return [point for _, point in sample(_plan(problem), frozenset(names_in(problem.claim)))]


def sweep(problem: Problem, *, shrink: bool = True) -> Sweep:
    """A point where intervals cannot tell, as at a tie of irrational sides, is not counted."""
    plan, names = _plan(problem), names_in(problem.claim)
    passed: list[RationalPoint] = []
    verdicts: dict[tuple[tuple[int, int], ...], bool | None] = {}
    for choices, point in sample(plan, frozenset(names)):
        if (place := tuple(point[name].as_integer_ratio() for name in names)) not in verdicts:
            verdicts[place] = _holds(problem.claim, point)
        if verdicts[place] is False:
            is_simple = not shrink or is_corner(choices)
            return Sweep(len(passed), failure=point if is_simple else _shrunk(problem.claim, plan, choices))
        if verdicts[place]:
            passed.append(point)
    columns = {axis.variable.name: [point[axis.variable] for point in passed] for axis in plan if passed}
    return Sweep(len(passed), {name: (min(column), max(column)) for name, column in columns.items()})


def _shrunk(claim: Expr, plan: Sequence[Axis], failing: Choices) -> RationalPoint | None:
    from hypothesis import HealthCheck, Phase, errors, find, settings, strategies

    def fails(choices: Choices) -> bool:
        point = point_at(plan, choices)
        return point is not None and _holds(claim, point) is False

    # Most variables have no part in a failure, and Hypothesis would spend its time on them.
    for place in range(0, len(failing), 2):
        if fails(lower := (*failing[:place], 0, 0, *failing[place + 2 :])):
            failing = lower

    # Hypothesis shrinks only what it drew. Capping each draw at the known failure lets it meet that at once.
    def capped(known: int) -> strategies.SearchStrategy[int]:
        return (
            strategies.integers(0, 2**20).map(lambda drawn: min(drawn, known))
            if known
            else strategies.just(0)
        )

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
