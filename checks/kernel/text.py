"""Print a term as plain text. Reading that text gives the same term back."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import chain, count

from .terms import CONNECTIVES, RELATIONS, App, Expr, Function, Lambda, Num, Var, functions, variables

# How tightly each operator binds; everything else is an atom.
LOGIC, RELATION, SUM, PRODUCT, SIGNED, POWER, ATOM = range(7)
LEVELS = {
    **dict.fromkeys((*CONNECTIVES, "all"), LOGIC),
    **dict.fromkeys(RELATIONS, RELATION),
    **{"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "neg": SIGNED, "^": POWER},
}


def level_of(tree: Expr) -> int:
    return LEVELS.get(tree.op, ATOM) if isinstance(tree, App) else ATOM


def chains(parts: tuple[Expr, ...], show: Callable[[Expr, int], str], signs: dict[str, str]) -> list[str]:
    """The conjuncts as text, with links that share a side run together."""
    texts: list[str] = []
    last = None
    for part in parts:
        link = part if isinstance(part, App) and part.op in RELATIONS else None
        if link and link.args[0] == last:
            texts[-1] += f" {signs.get(link.op, link.op)} {show(link.args[1], SUM)}"
        else:
            texts.append(show(part, RELATION))
        last = link.args[1] if link else None
    return texts


def filled(pattern: str, texts: Iterable[str]) -> str:
    """The pattern with the texts in the places of its # signs."""
    remaining = iter(texts)
    return re.sub("#", lambda _: next(remaining), pattern)


def shown_name(binder: Lambda) -> Var:
    """The bound variable as its writer spelled it, unless a free symbol beside it has that in its name."""
    names = [each.name for each in variables(binder)] + [each.name for each in functions(binder)]
    taken = {part for name in names for part in (name, *name.split("_"), *name.partition("_")[2])}
    spare = (Var(name, binder.sort) for name in chain("ijklmt", (f"index{n}" for n in count())))
    return next(x for x in chain([binder.shown], spare) if x.name not in taken and "#" not in x.name)


def to_infinity(binder: Lambda) -> App | None:
    """For printing alone: the sum, product or integral whose upper limit is all that varies, up to `inf`."""
    match binder(top := Var("inf", binder.sort)):
        case App("sum" | "prod" | "integral", (Lambda(sort) as head, first, last)) as whole if last == top:
            return whole if sort is top.sort and top not in variables(binder, head, first) else None
    return None


def as_text(tree: Expr, at_least: int = LOGIC) -> str:
    level = level_of(tree)
    if level < at_least:
        return f"({as_text(tree)})"
    match tree:
        case Num(value):
            return str(Decimal(value))  # `str(value)` refuses past 4300 digits.
        case Var(name) | Function(name):
            return name
        case App("pi", ()):
            return "pi"
        case App("apply", (Function(name), *arguments)):
            text = filled(name.replace(",", ", ") if name.endswith("#)") else name, map(as_text, arguments))
            return re.sub(r"_\{([A-Za-z]|\d+)\}$", r"_\1", text)
        case App("limit", (Lambda() as binder,)) if whole := to_infinity(binder):
            return as_text(whole)
        case App("limit" | "converges" as op, (Lambda() as binder,)):
            body = binder(index := shown_name(binder))
            return f"{op}({as_text(body)}, {binder.sort} {index.name}, inf)"
        case App(op, (Lambda() as binder, first, last)):
            index = shown_name(binder)
            return f"{op}({as_text(binder(index))}, {index.name}, {as_text(first)}, {as_text(last)})"
        case App("all", (Lambda() as binder,)):
            name_shown = shown_name(binder)
            return f"for all {binder.sort} {name_shown.name}: {as_text(binder(name_shown))}"
        case App("and", parts):
            return " and ".join(chains(parts, as_text, {})) or "true"
        case App("or" | "implies" as word, parts):
            return f" {word} ".join(as_text(part, RELATION) for part in parts) or "false"
        case App("neg", (operand,)):
            return f"-{as_text(operand, SIGNED)}"
        case App("^", (base, exponent)):
            return f"{as_text(base, ATOM)}^{as_text(exponent, ATOM)}"
        case App("logb", (Num(2), argument)):
            return f"log2({as_text(argument)})"
        case App(op, (left, right)) if op in LEVELS:
            return as_text(left, level) + (op if level == PRODUCT else f" {op} ") + as_text(right, level + 1)
    assert isinstance(tree, App)
    return f"{tree.op}({', '.join(map(as_text, tree.args))})"
