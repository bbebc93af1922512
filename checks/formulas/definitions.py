"""Replace defined names, calls and derivatives, leaving a tree that provers and evaluators understand."""

from collections.abc import Callable
from dataclasses import replace

from checks.formulas.notation import OPEN, Notation
from checks.formulas.subscripts import bound, family_of
from checks.kernel.domain import derivative, smoothness
from checks.kernel.terms import (
    FALSE,
    REAL,
    TRUE,
    App,
    Expr,
    Lambda,
    Var,
    abstract,
    app,
    opened,
    transformed,
    variables,
    with_arguments,
)
from checks.kernel.text import as_text
from constructions.errors import InputError

# From a name to its definition, if it has one. That of a function is a Lambda for each argument.
Lookup = Callable[[str], Expr | None]


def expand(
    tree: Expr,
    lookup: Lookup = lambda _: None,
    notation: Notation = OPEN,
    known: dict[str, Expr | None] | None = None,
    _within: tuple[str, ...] = (),
) -> Expr:
    """`known` gathers the names as they are written out, for later calls with the same lookup."""
    known = {} if known is None else known

    def again(part: Expr) -> Expr:
        return expand(part, lookup, notation, known, _within)

    def meaning(name: str) -> Expr | None:
        if name in _within:
            raise InputError(f"definitions go in a circle: {' -> '.join((*_within, name))}")
        if name not in known:
            known[name] = (body := lookup(name)) and expand(body, lookup, notation, known, (*_within, name))
        return known[name]

    if isinstance(tree, Var):
        return meaning(tree.name) or tree
    if isinstance(tree, Lambda):
        variable, body = opened(tree)
        return replace(abstract(variable, again(body)), shown=tree.shown)
    if not isinstance(tree, App):
        return tree
    args = [*map(again, tree.args)]
    if tree.op == "oddroot":
        return _odd_root(args[0], 1 / args[1])
    if tree.op == "apply" and (value := meaning(family_of(tree).name)):
        for argument in args[1:]:
            assert isinstance(value, Lambda)
            value = value(argument)
        return value
    if tree.op == "all" and isinstance(binder := tree.args[0], Lambda):
        hidden = {each.name for each in variables(*args)} - {each.name for each in variables(tree)}
        if binder.shown.name in hidden:
            raise InputError(
                f"`for all {binder.shown.name}` does not reach into a definition; give that a parameter"
            )
    if tree.op not in ("diff", "at"):
        return with_arguments(tree, args)
    if not isinstance(varying := args[1], Var):
        raise InputError(f"{as_text(tree.args[1])} is defined, so it cannot vary in {as_text(tree)}")
    # Here the variable is meant to reach into definitions, so it is bound only once they are written out.
    dependent = bound(varying, args[0], notation, REAL, expanded=True)
    return again(dependent(args[2])) if tree.op == "at" else _derivative(dependent(varying), varying)


def _odd_root(radicand: Expr, power: Expr) -> Expr:
    return app("max", radicand, 0) ** power - app("max", -radicand, 0) ** power


def _as_power(part: Expr, variable: Var) -> Expr:
    """An odd root in a form that is smooth wherever its radicand is not 0."""
    match part:
        case App("-", (App("^", (App("max", (inner, _)), power)), _)) if part == _odd_root(inner, power):
            return inner * app("abs", inner) ** (power - 1) if variable in variables(inner) else part
    return part


def _derivative(body: Expr, variable: Var) -> Expr:
    if variable not in variables(body):
        raise InputError(f"no definition says how {as_text(body)} depends on {variable.name}")
    body = transformed(body, lambda part: _as_power(part, variable))
    smooth = smoothness(body, variable)
    if variable.integer or smooth == FALSE:
        raise InputError(f"{as_text(body)} cannot be differentiated in {variable.name}")
    # The slope may have a value where the body is not smooth, so those places are kept beside it.
    slope = derivative(body, variable)
    return slope if smooth == TRUE else App("where", (slope, smooth))
