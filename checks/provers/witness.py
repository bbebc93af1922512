"""Propose points that may fail a claim, and make a failing point small. The kernel checks each one."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from checks.kernel.domain import conditions
from checks.kernel.evaluate import constant
from checks.kernel.tables import Table
from checks.kernel.terms import App, Expr, Var, all_of, app, substitute, subterms, term, variables
from checks.provers.budget import Budget
from checks.provers.goal import flat
from checks.provers.outcome import Witness
from checks.provers.smt import encode
from checks.provers.solver import CELLS, CORE, Answer, run_z3
from checks.provers.tactics.direct import connected

_SMALL = sorted(
    {Fraction(top, bottom) for top in range(-13, 14) for bottom in range(1, 14)},
    key=lambda number: (abs(number.numerator) + number.denominator, -number),
)
_GRID_POINTS = 3000
_CONSTANTS = 4


def candidates(assumptions: Sequence[Expr], target: Expr, base: Witness, budget: Budget) -> Iterator[Witness]:
    """Points that may meet the assumptions and the target. Unrelated variables keep their `base` values."""
    statements = [*connected(assumptions, target), target]
    statements += conditions(*statements)
    names = variables(*statements)
    for relaxed, engine in ((True, CELLS), (False, CORE)):
        script = encode(statements, relaxed=relaxed)
        answer = run_z3(script, budget.limit(engine))
        budget.charge(budget.steps if answer.status == "unknown" else 0)
        if answer.status == "sat":
            for point in _near(answer, statements, names, budget):
                yield {**base, **point}
                if not script.faithful and (exact := _on_equations(point, statements)) != point:
                    yield {**base, **exact}
        if answer.status == "unsat" or (answer.status == "sat" and script.faithful):
            return


def _on_equations(point: Witness, statements: Sequence[Expr]) -> Witness:
    """Give y its true value where y = exp(x) or the like is assumed: the solver only guesses it."""
    for statement in flat(statements):
        sides = statement.args if isinstance(statement, App) and statement.op == "=" else ()
        for name, other in itertools.permutations(sides, 2):
            if isinstance(name, Var) and name not in variables(other):
                known = substitute(
                    other, {each: term(x) for each, x in point.items() if not isinstance(x, Table)}
                )
                point = {**point, name: known if (rational := constant(known)) is None else rational}
                break
    return point


def _near(answer: Answer, statements: list[Expr], names: list[Var], budget: Budget) -> Iterator[Witness]:
    """The model and its neighbours: it may be irrational, or fractional where an integer is needed."""
    model = {name: answer.model.get(name, Fraction(0)) for name in names}
    for rounding in (math.floor, math.ceil):
        yield {name: Fraction(rounding(x)) if name.integer else x for name, x in model.items()}
    if not answer.radicals.keys() & set(names):
        return
    for pinned in names:
        for position in dict.fromkeys(model[pinned].limit_denominator(size) for size in (1, 4, 64, 2**20)):
            script = encode([*statements, app("=", pinned, position)], relaxed=False)
            if (other := run_z3(script, budget.limit())).status == "sat":
                yield {name: other.model.get(name, Fraction(0)) for name in names}
    yield from _small_points(names)
    yield {name: answer.radicals.get(name, x) for name, x in model.items()}


def _small_points(names: Sequence[Var]) -> Iterator[Witness]:
    side = max(2, int(_GRID_POINTS ** (1 / len(names))))
    ranges = [[x for x in _SMALL if x.denominator == 1 or not name.integer][:side] for name in names]
    for values in itertools.islice(itertools.product(*ranges), _GRID_POINTS):
        yield dict(zip(names, values, strict=True))


def probes(claim: Expr, base: Witness) -> Iterator[Witness]:
    """Points that sampling misses: one variable very large, very small, or at a constant such as e."""
    irrational = [part for part in subterms(claim) if _is_irrational(part)]
    powers = [Fraction(10) ** exponent for exponent in (*range(1, 10), 12, 20, 30, 50, 100, 300, 1000)]
    for name in variables(claim):
        places: list[Fraction | Expr] = [*powers, *(-power for power in powers[:3])]
        if not name.integer:
            places += [1 / power for power in powers]
            places += [each for part in irrational[:_CONSTANTS] for each in (part, 1 / part, -part)]
        yield from ({**base, name: place} for place in places)


def _is_irrational(part: Expr) -> bool:
    is_function = isinstance(part, App) and part.op in ("exp", "log", "sqrt", "^", "pi")
    return is_function and not variables(part) and constant(part) is None


def models(hypotheses: Sequence[Expr], names: Sequence[Var], budget: Budget) -> Iterator[Witness]:
    """Points that may meet all the hypotheses."""
    return candidates([], all_of(hypotheses), dict.fromkeys(names, Fraction(0)), budget)


def _complexity(number: Fraction) -> int:
    return abs(number.numerator) + number.denominator


def simplified(point: Witness, still_fails: Callable[[Witness], object]) -> Witness:
    """Replace coordinates by simpler rationals for as long as the point still fails."""
    for name in [*point, *point]:
        current = point[name]
        if not isinstance(current, Fraction):
            continue
        nearby = [current.limit_denominator(size) for size in (1, 2, 4, 10, 100, 1000, 10**4, 10**6, 10**9)]
        rounded = [Fraction(math.floor(current)), Fraction(math.ceil(current))]
        for other in sorted({*_SMALL[:11], *nearby, *rounded}, key=lambda x: (_complexity(x), -x)):
            if _complexity(other) < _complexity(current) and still_fails({**point, name: other}):
                point = {**point, name: other}
                break
    return point
