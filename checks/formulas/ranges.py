r"""Read the LaTeX operators that bind a variable: \sum, \prod, \int and \lim."""

from collections.abc import Callable
from dataclasses import replace

from checks.formulas.notation import Notation, every_part
from checks.formulas.operations import End, Infinity, approaching, limit, ranged
from checks.formulas.subscripts import bound
from checks.kernel.terms import (
    INTEGER,
    REAL,
    App,
    Expr,
    Lambda,
    Num,
    Var,
    app,
    is_integer,
    opened,
    subterms,
    variables,
)
from checks.latex.items import Group, Items, as_tex, spelled, split_at
from checks.latex.symbols import leading_symbol, whole_name
from checks.latex.tokens import FormulaError, Token, commands

Reader = Callable[[Items, Notation, int], Expr]
# The side from which each arrow approaches.
_ARROWS = {
    **dict.fromkeys((*commands("to rightarrow longrightarrow"), "→"), ""),
    **dict.fromkeys(commands("downarrow searrow"), "+"),
    **dict.fromkeys(commands("uparrow nearrow"), "-"),
}
_SORTS = {"R": REAL, "Z": INTEGER, "N": INTEGER}
_INFINITIES = {r"\infty": Infinity.ABOVE, r"+\infty": Infinity.ABOVE, r"-\infty": Infinity.BELOW}


def scripts_of(items: Items) -> tuple[dict[str, Group], int]:
    """The subscript and superscript of the first item, and where they end."""
    scripts, position = {}, 1
    for mark in "_^":
        match items[position : position + 2]:
            case (Token(text), Group() as script) if text == mark:
                scripts[mark], position = script, position + 2
    return scripts, position


def end_of_product(items: Items, start: int) -> int:
    return next((i for i in range(start + 1, len(items)) if items[i].text in ("+", "-")), len(items))


def after_d(items: Items) -> Items | None:
    d = leading_symbol(items)
    return items[d.length :] if d and d.name == "d" else None


def _end(items: Items, notation: Notation, read: Reader, place: int) -> End:
    return _INFINITIES.get("".join(item.text for item in items)) or read(items, notation, place)


def _rounded(way: str, end: Expr) -> Expr:
    """The last k with k <= n/2 is the floor of n/2."""
    may_be_fractional = any(getattr(x, "op", "") in ("/", "sqrt", "log", "logb") for x in subterms(end))
    return app(way, end) if may_be_fractional and not is_integer(end) else end


def _index_range(items: Items, notation: Notation, read: Reader) -> tuple[Items, End, End]:
    scripts, place = scripts_of(items)[0], items[0].place
    below = scripts["_"].items if "_" in scripts else ()
    if "^" in scripts:
        if len(parts := split_at(below, "=")) == 2 and whole_name(parts[0]):
            return (
                parts[0],
                _end(parts[1], notation, read, place),
                _end(scripts["^"].items, notation, read, place),
            )
    elif (name := whole_name(below) or "") in notation.ranges:
        return below, *notation.ranges[name]
    elif len(parts := split_at(below, r"\le")) == 3 and whole_name(parts[1]):
        low, high = (read(part, notation, place) for part in parts[::2])
        return parts[1], _rounded("ceil", low), _rounded("floor", high)
    elif len(parts := split_at(below, r"\ge")) == 2 and whole_name(parts[0]):
        return parts[0], _rounded("ceil", read(parts[1], notation, place)), Infinity.ABOVE
    kind = "sum" if items[0].text == r"\sum" else "product"
    raise FormulaError(f"the limits of this {kind} are not known", place)


def _sum_or_product(items: Items, notation: Notation, read: Reader) -> tuple[Expr, int]:
    op, place, (scripts, start) = items[0].text[1:], items[0].place, scripts_of(items)
    named, first, last = _index_range(items, notation, read)
    index = Var(whole_name(named) or "", INTEGER, tex=as_tex(named))
    end = end_of_product(items, start)
    if op == "prod":  # Another product over the same letter stands beside this one.
        again = (i for i in range(start + 1, end) if items[i].text == r"\prod")
        end = next((i for i in again if _index_range(items[i:], notation, read)[0] == named), end)
        end -= items[end - 1].text in (r"\cdot", "/")
    binder = bound(index, read(items[start:end], notation.including(index), place), notation, INTEGER)
    if op == "prod" and _trails_off(binder, items[start:end]):
        raise FormulaError("the last factor may stand inside this product or after it; add brackets", place)
    has_entries = any(isinstance(part, App) and part.op == "apply" for part in every_part(binder))
    if last is Infinity.ABOVE and "^" not in scripts and has_entries:
        raise FormulaError("the sequence may be finite or infinite; write the upper limit", place)
    return ranged(op, binder, first, last, place), end


def _trails_off(binder: Lambda, body: Items) -> bool:
    index, factor = opened(binder)
    is_one_piece = len(body) == (3 if body[0].text == r"\frac" else 1)
    is_product = isinstance(factor, App) and factor.op in ("*", "/") and not is_one_piece
    return is_product and isinstance(factor, App) and index not in variables(factor.args[1])


def _differential(items: Items) -> tuple[Var, int] | None:
    """The variable of the dx that the items start with, and its length."""
    rest = after_d(items) or ()
    if (symbol := leading_symbol(rest)) is None or symbol.name in (None, "d"):
        return None
    return Var(symbol.name or "", tex=as_tex(rest[: symbol.length])), len(items) - len(rest) + symbol.length


def _integrand(items: Items, start: int) -> tuple[Items, Var, int]:
    """What is integrated, the variable, and where the integral ends."""
    nested, position = 0, start
    while position < len(items):
        nested += items[position].text == r"\int"
        found, length = _differential(items[position:]), 0
        if found and not nested:
            return items[start:position] or (Token("1"),), found[0], position + found[1]
        if found:
            nested, length = nested - 1, found[1]
        position += length or getattr(leading_symbol(items[position:]), "length", 1)
    match items[start : start + 3]:
        case (Token(r"\frac") as bar, Group() as top, bottom) if top.items:
            above, variable, end = _integrand((items[0], *top.items), 1)
            if end == len(top.items) + 1 and len(split_at(above, "+")) == len(split_at(above, "-")) == 1:
                return (bar, replace(top, items=above), bottom), variable, start + 3
    raise FormulaError("this integral has no differential, such as dx, at its end", items[0].place)


def _integral(items: Items, notation: Notation, read: Reader) -> tuple[Expr, int]:
    (scripts, start), place = scripts_of(items), items[0].place
    if len(scripts) != 2:
        raise FormulaError("the limits of this integral are not known", place)
    first, last = (_end(scripts[mark].items, notation, read, place) for mark in "_^")
    body, variable, end = _integrand(items, start)
    if items[end:] and items[end].text not in ("+", "-", "/", r"\cdot", r"\int"):
        raise FormulaError(
            rf"something follows d{variable.tex}; end the integral there, or write \cdot", place
        )
    inside = notation.including(variable)
    integrand = read(body, inside, place)
    if items[end:] and items[end].text not in "+-" and (beyond := _factor_at(items, end, inside, read)):
        factor, stop = beyond
        if variable.name in (each.name for each in variables(factor)):
            is_a_limit = variable in variables(*(each for each in (first, last) if isinstance(each, Expr)))
            if items[end].text != "/" or (is_a_limit and integrand != Num(1)):
                raise FormulaError(
                    f"{variable.tex} stands after its integral; put d{variable.tex} last", place
                )
            integrand, end = integrand / factor, stop
    return ranged("integral", bound(variable, integrand, notation, REAL), first, last, place), end


def _factor_at(items: Items, start: int, notation: Notation, read: Reader) -> tuple[Expr, int] | None:
    """What multiplies or divides an integral, and where that ends."""
    start += items[start].text != r"\int"
    if not items[start:]:
        return None
    if items[start].text == r"\int":
        factor, length = _integral(items[start:], notation, read)
        return factor, start + length
    signs = (i for i in range(start + 1, len(items)) if items[i].text in (r"\cdot", "/", r"\int"))
    end = min(end_of_product(items, start), next(signs, len(items)))
    return read(items[start:end], notation, items[start].place), end


def _limit(items: Items, notation: Notation, read: Reader) -> tuple[Expr, int]:
    (scripts, start), place = scripts_of(items), items[0].place
    below = scripts["_"].items if [*scripts] == ["_"] else ()
    arrow = next((i for i, item in enumerate(below) if item.text in _ARROWS), 0)
    named, *among = split_at(below[:arrow], r"\in") or [()]
    sorts = [_SORTS.get(spelled(each[1:])) if each[:1] == (Token(r"\mathbb"),) else None for each in among]
    if not (name := whole_name(named)) or None in sorts:
        raise FormulaError(r"write a limit as \lim_{x\to a}", place)
    target, side = below[arrow + 1 :], _ARROWS[below[arrow].text]
    match target:
        case (*rest, Token("^"), Group(items=(Token("+" | "-" as side),))) | (
            *rest,
            Token("+" | "-" as side),
        ):
            target = tuple(rest)
    towards = _end(target, notation, read, place)
    if isinstance(towards, Infinity) and _ARROWS[below[arrow].text]:
        side = ""
    variable = approaching(Var(name, tex=as_tex(named)), towards, notation)
    variable, end = (
        replace(variable, sort=next(filter(None, sorts), variable.sort)),
        end_of_product(items, start),
    )
    function = bound(
        variable, read(items[start:end], notation.including(variable), place), notation, variable.sort
    )
    return limit(function, towards, side, place), end


RANGE_READERS = {r"\sum": _sum_or_product, r"\prod": _sum_or_product, r"\int": _integral, r"\lim": _limit}
