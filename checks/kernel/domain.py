"""Where a formula is defined, where a term is differentiable, and its derivative there."""

from functools import lru_cache, reduce

from . import terms
from .axioms import FUNCTIONS
from .evaluate import constant
from .terms import App, Expr, Lambda, Num, Operand, Var, all_of, app, implies, is_integer, subterms, variables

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
        case App(op, (argument,)) if op in FUNCTIONS:
            return [app(sign, argument, bound) for sign, bound in FUNCTIONS[op].domain]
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
        case App(op, (Lambda() as binder, *limits)):
            # A binder is deeper than those inside it, so the two never share a name.
            anywhere = Var(f"{ANYWHERE}{part.depth}", binder.sort)
            inside = conditions(binder(anywhere))
            if op in ("all", "converges", "integrable"):
                return inside * (op == "all")
            if op == "limit":
                # The body needs to be defined only from some start on.
                late = implies(app(">=", anywhere, start := Var(ANYWHERE)), all_of(inside))
                late = terms.for_all((x for x in variables(late) if x not in variables(part, start)), late)
                eventually = app("not", terms.for_all([start], app("not", late)))
                return [*([eventually] if inside else []), app("=", app("converges", binder), 1)]
            first, last = limits
            if op == "integral":
                amid = app("<", (anywhere - first) * (anywhere - last), 0)
                exists = app("=", app("integrable", *part.args), 1)
                return [*(implies(amid, each) for each in inside), exists]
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
            parts = [*terms.conjuncts(guard), fact]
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
        if isinstance(part, App) and part.op in (*terms.BINDERS, "where"):
            return terms.FALSE
        if not isinstance(part, App) or variable not in variables(part):
            continue
        match part:
            case App("^", (base, exponent)) if is_integer(exponent) and variable not in variables(exponent):
                pass
            case App("^", (base, _)):
                needs.append(app(">", base, 0))
            case App("abs", (inner,)):
                needs.append(app("!=", inner, 0))
            case App(op, (inner,)) if op in FUNCTIONS:
                needs += [app(sign[0], inner, bound) for sign, bound in FUNCTIONS[op].domain]
            case _ if not _partials(part):
                return terms.FALSE
    return all_of(needs)


def _partials(term: App) -> tuple[Operand, ...]:
    """The derivative of the outermost operation in each of its arguments."""
    match term:
        case App("*" | "/" as op, (left, right)):
            return (right, left) if op == "*" else (1 / right, -left / right**2)
        case App("^", (base, exponent)):
            lower = exponent - 1 if (fixed := constant(exponent)) is None else fixed - 1
            return exponent * (base**lower if fixed not in (0, 2) else base), term * app("log", base)
        case App("logb", (base, argument)):
            return -term / (base * app("log", base)), 1 / (argument * app("log", base))
        case App(op, (inner,)) if op in (*FUNCTIONS, "abs"):
            return (inner / term if op == "abs" else FUNCTIONS[op].derivative(inner),)
    return {"+": (1, 1), "-": (1, -1), "neg": (-1,)}.get(term.op, ())


def derivative(term: Expr, variable: Var) -> Expr:
    """By the chain rule. It is the derivative wherever `smoothness` holds."""
    if not isinstance(term, App) or variable not in variables(term):
        return Num(int(term == variable))
    pairs = zip(map(terms.term, _partials(term)), term.args, strict=False)
    factors = [(outer, derivative(arg, variable)) for outer, arg in pairs if variable in variables(arg)]
    parts = [
        inner if outer == Num(1) else outer if inner == Num(1) else outer * inner for outer, inner in factors
    ]
    return reduce(lambda left, right: left + right, parts) if parts else Num(0)
