"""Where a formula is defined, and where a term is differentiable."""

from functools import lru_cache

from checks.kernel.evaluate import constant
from checks.kernel.terms import (
    FALSE,
    App,
    Expr,
    Lambda,
    Num,
    Var,
    all_of,
    app,
    conjuncts,
    implies,
    is_integer,
    subterms,
    variables,
)

# No user can type this. A condition that has such a variable must hold for all of its values.
ANYWHERE = "index#"


def _whole(term: Expr) -> list[Expr]:
    return [] if is_integer(term) else [app("=", app("floor", term), term)]


def _power_conditions(base: Expr, exponent: Expr) -> list[Expr]:
    fixed = constant(exponent)
    if fixed is not None and fixed.denominator == 1:
        return [] if fixed >= 0 else [app("!=", base, 0)]
    if fixed is not None:
        return [app(">=" if fixed > 0 else ">", base, 0)]
    at_zero = all_of([app("=", base, 0), app(">=", exponent, 0)])
    return [app("or", app(">", base, 0), at_zero, all_of([app("<", base, 0), *_whole(exponent)]))]


def _own_conditions(part: Expr) -> list[Expr]:
    match part:
        case App("/", (_, divisor)):
            return [app("!=", divisor, 0)]
        case App("sqrt", (radicand,)):
            return [app(">=", radicand, 0)]
        case App("log", (argument,)):
            return [app(">", argument, 0)]
        case App("logb", (base, argument)):
            return [app(">", base, 0), app("!=", base, 1), app(">", argument, 0)]
        case App("^", (base, exponent)):
            return _power_conditions(base, exponent)
        case App("factorial", (argument,)):
            return [app(">=", argument, 0), *_whole(argument)]
        case App("binomial", (_, lower)):
            return _whole(lower)
        case App("where", (_, condition)):
            return [condition]
        case App("sum" | "all", (Lambda() as binder, *limits)):
            # A binder is deeper than those inside it, so the two never share a name.
            anywhere = Var(f"{ANYWHERE}{part.depth}", binder.sort)
            inside = conditions(binder(anywhere))
            if not limits:
                return inside
            first, last = limits
            within = all_of([app("<=", first, anywhere), app("<=", anywhere, last)])
            return [*_whole(first), *_whole(last), *(implies(within, each) for each in inside)]
    return []


def conditions(*trees: Expr) -> list[Expr]:
    """Statements that all hold exactly where every operation in the trees is defined."""
    return list(dict.fromkeys(each for tree in trees for each in _conditions(tree)))


@lru_cache(maxsize=2**14)
def _conditions(tree: Expr) -> list[Expr]:
    match tree:
        case App("implies", (guard, fact)):
            # Each part needs to be defined only where the guards before it hold.
            parts = [*conjuncts(guard), fact]
            return [
                implies(all_of(parts[:k]), each) for k in range(len(parts)) for each in conditions(parts[k])
            ]
        case App("and" | "or" | "not", args):
            return conditions(*args)
    return [each for part in subterms(tree) for each in _own_conditions(part) if not _is_plainly_true(each)]


def _is_plainly_true(condition: Expr) -> bool:
    match condition:
        case App("or", (positive_base, *_)):
            return _is_plainly_true(positive_base)
        case App(">" | ">=" | "!=", (App("^", (base, _)), Num(0))) if (constant(base) or 0) > 0:
            return True
        case App(">" | ">=" | "!=", (left, right)):
            value, bound = constant(left), constant(right)
            return value is not None and bound is not None and value > bound
    return False


def smoothness(term: Expr, variable: Var) -> Expr:
    """A statement that suffices for `term` to be defined and differentiable in `variable`."""
    needs = conditions(term)
    for part in subterms(term):
        if isinstance(part, App) and part.op in ("sum", "where"):
            return FALSE
        if not isinstance(part, App) or variable not in variables(part):
            continue
        match part:
            case App("^", (base, exponent)) if is_integer(exponent) and variable not in variables(exponent):
                pass
            case App("^" | "sqrt", (base, *_)):
                needs.append(app(">", base, 0))
            case App("abs", (inner,)):
                needs.append(app("!=", inner, 0))
            case App(op, _) if op not in ("+", "-", "*", "/", "neg", "exp", "log", "logb"):
                return FALSE
    return all_of(needs)
