"""What a function symbol stands for in a model or a witness. Numbers stand for laws, events and matrices."""

from dataclasses import dataclass
from typing import Any

from .terms import NUMERIC, Expr, Function, Num, Var, all_of, app, for_all, negation

_ZERO = Num(0)


@dataclass(frozen=True)
class Table:
    """The value of the first entry that has the arguments, and else `default`, a term in `parameters`.

    Entries hold constant terms. Where the default is undefined, nothing is evaluated.
    """

    entries: tuple[tuple[tuple[Expr, ...], Expr], ...] = ()
    default: Expr = _ZERO


def parameters(function: Function) -> list[Var]:
    return [Var(f"argument#{place}", sort) for place, sort in enumerate(function.parameters)]


def description(function: Var | Function, table: Any) -> Expr:
    """What is true of a symbol's value or table. It cannot tell two laws, events or matrices apart."""
    if isinstance(function, Var):
        return app("=", function, table)
    names = parameters(function)
    cases, elsewhere = [], []
    for key, result in table.entries:
        same = [app("=", name, part) for name, part in zip(names, key, strict=True) if name.sort in NUMERIC]
        cases.append(all_of([*same, app("=", function(*names), result)]))
        if len(same) == len(names):
            elsewhere.append(negation(all_of(same)))
    cases.append(all_of([*elsewhere, app("=", function(*names), table.default)]))
    return for_all(names, app("or", *cases) if table.entries else cases[0])
