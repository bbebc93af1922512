"""Fast, inexact evaluation. It steers the search and never takes part in a verdict."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache

from checks.kernel.terms import HEADED, RELATIONS, App, Expr, Num, Var, opened, operands

FloatPoint = Mapping[Var, float]
Compiled = Callable[[FloatPoint], float]
MAX_TERMS = 300


def _binomial(top: float, count: float) -> float:
    if top >= 0 and top == int(top):
        count = min(count, top - count)
    if count > MAX_TERMS:
        raise OverflowError
    return math.prod((top - step) / (step + 1) for step in range(round(count))) if count >= 0 else 0.0


def _snapped(number: float) -> float:
    """Rounding errors must not carry log2(8) across 3."""
    return round(number) if abs(number - round(number)) < 1e-12 * max(1, abs(number)) else number


def _normal_size(number: float) -> float:
    if number < 1e-300:
        raise OverflowError
    return number


_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": lambda left, right: 0.0 if math.isclose(left, right, rel_tol=1e-14) else left - right,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "^": lambda base, power: _normal_size(math.pow(base, power)) if base > 0 else math.pow(base, power),
    "abs": abs,
    "sqrt": math.sqrt,
    "exp": lambda power: _normal_size(math.exp(power)),
    "log": math.log,
    **{"sin": math.sin, "cos": math.cos, "arcsin": math.asin, "arctan": math.atan},
    "logb": lambda base, number: math.log(number) / math.log(base),
    "floor": lambda number: float(math.floor(_snapped(number))),
    "ceil": lambda number: float(math.ceil(_snapped(number))),
    "min": lambda *numbers: min(numbers),
    "max": lambda *numbers: max(numbers),
    "factorial": lambda number: math.gamma(number + 1),
    "binomial": _binomial,
}


@lru_cache(maxsize=2**14)
def _compiled(term: Expr) -> Compiled:
    if isinstance(term, Num):
        return lambda _: float(term.value)
    if isinstance(term, Var):
        return operator.itemgetter(term)
    assert isinstance(term, App)
    if term.op == "pi":
        return lambda _: math.pi
    if term.op == "where":
        return _compiled(term.args[0])
    parts = [_compiled(arg) for arg in operands(term)]
    if term.op in ("sum", "prod"):
        (index, body), join = opened(term.args[0]), math.fsum if term.op == "sum" else math.prod
        return lambda point: join(_terms(_compiled(body), index, parts, point))
    if term.op in HEADED:
        return lambda _: math.nan
    operation, first, last = _OPERATIONS[term.op], parts[0], parts[-1]
    if len(parts) == 2:
        return lambda point: operation(first(point), last(point))
    return lambda point: operation(*[part(point) for part in parts])


def _terms(summand: Compiled, index: Var, limits: list[Compiled], point: FloatPoint) -> list[float]:
    first, last = (round(limit(point)) for limit in limits)
    if last - first > MAX_TERMS:
        raise OverflowError
    return [summand({**point, index: float(position)}) for position in range(first, last + 1)]


def estimate(term: Expr, point: FloatPoint) -> float:
    """Not a number, where the term is undefined or out of range."""
    try:
        number = _compiled(term)(point)
    except (ArithmeticError, ValueError):
        return math.nan
    return number if math.isfinite(number) else math.nan


def margin(statement: Expr, point: FloatPoint) -> float:
    """How safely the statement holds, relative to its sides: negative where it fails, at most 1 in size."""
    assert isinstance(statement, App)
    if statement.op == "all":
        return math.nan
    if statement.op in RELATIONS:
        left, right = (estimate(side, point) for side in statement.args)
        excess = (left - right) / (abs(left) + abs(right) + 1e-4)
        return {"=": -abs(excess), "!=": abs(excess)}.get(
            statement.op, excess if ">" in statement.op else -excess
        )
    parts = [margin(part, point) for part in statement.args]
    if any(map(math.isnan, parts)):
        return math.nan
    if statement.op in ("not", "implies"):
        parts[0] = -parts[0]
    return min(parts, default=1.0) if statement.op == "and" else max(parts, default=-1.0)
