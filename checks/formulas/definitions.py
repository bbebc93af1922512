"""Replace defined names, calls and derivatives, leaving a tree that provers and evaluators understand."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from checks.kernel.domain import smoothness
from checks.kernel.terms import (
    FALSE,
    TRUE,
    USER_FUNCTION,
    App,
    Expr,
    Lambda,
    Var,
    abstract,
    substitute,
    variables,
)
from checks.kernel.text import as_text
from checks.latex.tokens import tex_tokens
from constructions.errors import InputError


@dataclass(frozen=True)
class Definition:
    """`name = body`, or `name(parameters) = body`."""

    name: str
    parameters: tuple[Var, ...]
    body: Expr


def expand(tree: Expr, definitions: Mapping[str, Definition], _within: tuple[str, ...] = ()) -> Expr:
    def body_of(definition: Definition) -> Expr:
        if definition.name in _within:
            raise InputError(f"definitions go in a circle: {' -> '.join((*_within, definition.name))}")
        shadowed = {parameter.name for parameter in definition.parameters}
        visible = {name: each for name, each in definitions.items() if name not in shadowed}
        return expand(definition.body, visible, (*_within, definition.name))

    if isinstance(tree, Lambda):
        index, inside = tree.shown, expand(tree(tree.shown), definitions, _within)
        _check_visible_dependence(inside, index)
        return abstract(index, substitute(inside, {Var(index.name): index}))
    if not isinstance(tree, App):
        return body_of(definitions[tree.name]) if isinstance(tree, Var) and tree.name in definitions else tree
    args = tuple(expand(arg, definitions, _within) for arg in tree.args)
    if tree.op.startswith(USER_FUNCTION):
        function = definitions[tree.op.removeprefix(USER_FUNCTION)]
        return substitute(body_of(function), dict(zip(function.parameters, args, strict=True)))
    if tree.op not in ("diff", "at"):
        return App(tree.op, args)
    body, bound, *rest = args
    if not isinstance(bound, Var):
        raise InputError(f"{as_text(tree.args[1])} is defined, so it cannot vary in {as_text(tree)}")
    _check_visible_dependence(body, bound)
    if tree.op == "at":
        return substitute(body, {bound: rest[0]})
    return _derivative(body, bound)


def _check_visible_dependence(body: Expr, bound: Var) -> None:
    """An undefined x_j would count as constant in j, and the sum of the x_j would be a multiple of it."""
    # A long name such as i_1 counts anywhere in a subscript. A letter must stand apart, as k does in x_2k.
    name = re.escape(bound.name)
    named = re.compile(name if "_" in name else rf"(?<![A-Za-z]){name}(?![A-Za-z])")
    for symbol in variables(body):
        spelling = {token.text for token in tex_tokens(symbol.tex)[1:]}
        if symbol.name != bound.name and (
            spelling & {bound.name, bound.tex} or (named.search(symbol.name.partition("_")[2]))
        ):
            raise InputError(f"{symbol.name} depends on {bound.name}, but no definition says how")


def _derivative(body: Expr, variable: Var) -> Expr:
    from checks.kernel.symbolic import UntranslatableError, derivative

    if variable not in variables(body):
        raise InputError(f"no definition says how {as_text(body)} depends on {variable.name}")
    smooth = smoothness(body, variable)
    try:
        if variable.integer or smooth == FALSE:
            raise UntranslatableError
        slope = derivative(body, variable, merged=True)
    except UntranslatableError:
        raise InputError(f"{as_text(body)} cannot be differentiated in {variable.name}") from None
    # Simplifying may cancel a pole, as in x/x, so the places where the body is not smooth are kept beside it.
    return slope if smooth == TRUE else App("where", (slope, smooth))
