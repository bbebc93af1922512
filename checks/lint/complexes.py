"""Statements about complex numbers, as statements about their real and imaginary parts."""

from collections.abc import Set

from checks.kernel.terms import CONNECTIVES, App, Expr, Num, Var, app, variables
from checks.lint.terms import IMAGINARY

Pair = tuple[Expr, Expr]
_ZERO, _ONE = Num(0), Num(1)
MAX_POWER = 6


class NotRealError(Exception):
    """The statement has no reading in real and imaginary parts."""


def in_parts(statement: Expr, names: Set[str]) -> Expr:
    """The variables with these `names` are complex, and the others real."""
    assert isinstance(statement, App)
    if statement.op in CONNECTIVES:
        return App(statement.op, tuple(in_parts(each, names) for each in statement.args))
    (a, b), (c, d) = (_parts(side, names) for side in statement.args)
    if b == d == _ZERO:
        return app(statement.op, a, c)
    if statement.op not in ("=", "!="):
        raise NotRealError
    return app("and" if statement.op == "=" else "or", app(statement.op, a, c), app(statement.op, b, d))


def parts_of_number(term: Expr) -> Pair:
    """The real and imaginary parts of a term with no free symbol."""
    return _parts(term, frozenset())


def _negated(x: Expr) -> Expr:
    return x if x == _ZERO else x.args[0] if isinstance(x, App) and x.op == "neg" else -x


def _plus(x: Expr, y: Expr) -> Expr:
    return y if x == _ZERO else x if y == _ZERO else x + y


def _times(x: Expr, y: Expr) -> Expr:
    if isinstance(x, App) and x.op == "neg":
        return _negated(_times(x.args[0], y))
    if isinstance(y, App) and y.op == "neg":
        return _negated(_times(x, y.args[0]))
    return _ZERO if _ZERO in (x, y) else y if x == _ONE else x if y == _ONE else x * y


def _product(first: Pair, second: Pair) -> Pair:
    (a, b), (c, d) = first, second
    return _plus(_times(a, c), _negated(_times(b, d))), _plus(_times(a, d), _times(b, c))


def _turn(angle: Expr) -> Pair:
    if isinstance(angle, App) and angle.op == "neg":
        return app("cos", angle.args[0]), -app("sin", angle.args[0])
    return app("cos", angle), app("sin", angle)


def _parts(term: Expr, names: Set[str]) -> Pair:
    if not any(each == IMAGINARY or each.name in names for each in variables(term)):
        return term, _ZERO
    if isinstance(term, Var):
        return (_ZERO, _ONE) if term == IMAGINARY else (Var(f"Re {term.name}"), Var(f"Im {term.name}"))
    if not isinstance(term, App):
        raise NotRealError
    pairs = [_parts(each, names) for each in term.args]
    (a, b), (c, d) = pairs[0], pairs[-1]
    if all(imaginary == _ZERO for _, imaginary in pairs):
        return App(term.op, tuple(real for real, _ in pairs)), _ZERO
    match term.op:
        case "+":
            return _plus(a, c), _plus(b, d)
        case "-":
            return _plus(a, _negated(c)), _plus(b, _negated(d))
        case "neg":
            return _negated(a), _negated(b)
        case "*":
            return _product((a, b), (c, d))
        case "/":
            top, size = (
                ((a, b), c)
                if d == _ZERO
                else (_product((a, b), (c, _negated(d))), _plus(_times(c, c), d * d))
            )
            return top[0] / size, _ZERO if top[1] == _ZERO else top[1] / size
        case "abs":
            return app("sqrt", _plus(_times(a, a), b * b)), _ZERO
        case "exp":
            return _product((_ONE if a == _ZERO else app("exp", a), _ZERO), _turn(b))
        case "^" if isinstance(c, Num) and d == _ZERO and c.value <= MAX_POWER:
            power: Pair = (_ONE, _ZERO)
            for _ in range(c.value):
                power = _product(power, (a, b))
            return power
    raise NotRealError
