"""Where an operand ends among the items of a formula, and what a mark beside it means."""

import re
from collections.abc import Sequence
from itertools import dropwhile

from checks.latex.items import FUNCTIONS, Group, Item, Items, spelled, text_at
from checks.latex.symbols import Symbol, leading_symbol
from checks.latex.tokens import commands

BRACKETS = ("(", "[", r"\{")
_LABELS = commands("cdot star dagger top prime circ perp ast mathrm mathsf intercal sharp flat") | {"+", "-"}


def inside_of(item: Item) -> Items:
    return item.items if isinstance(item, Group) else ()


def end_of_scripts(items: Items, position: int) -> int:
    while text_at(items, position) in ("_", "^"):
        position += 2
    return position


def starts_operand(items: Items, position: int) -> bool:
    return text_at(items, position) not in ("", "+", "-", "/", r"\cdot", ",", "!")


def end_of_argument(items: Items, start: int) -> int:
    """An operator without brackets may reach to the end of the product."""
    if text_at(items, start) in BRACKETS:
        return end_of_scripts(items, start + 1)
    return next((at for at in range(start + 1, len(items)) if items[at].text in ("+", "-", ",")), len(items))


def is_label(script: Items, symbol: Symbol) -> bool:
    """Whether a superscript is part of the name, as in x^*, w^{(t)} and A^T."""
    if len(script) == 1 and script[0].text in ("T", "c", "H", "t"):
        return (
            symbol.stem[0].isupper()
            or symbol.stem.startswith(("bf", "cal"))
            or (script[0].text == "T" and symbol.stem != "e")
        )
    is_bracketed = len(script) == 1 and script[0].text == "(" and symbol.stem != "e"
    return is_bracketed or (
        bool(script) and script[0].text in _LABELS and (script[0].text not in "+-" or len(script) == 1)
    )


def is_derivative(items: Items) -> bool:
    if items[0].text in (r"\partial", r"\nabla"):
        return True
    if items[0].text != r"\frac" or len(items) < 3:
        return False
    top, bottom = (spelled(inside_of(item)).replace(r"\mathrm", "") for item in items[1:3])
    return bool(re.match(r"d|\\partial", top) and re.match(r"(d|\\partial)[A-Za-z\\]", bottom))


def is_a_factor(items: Items, before: Sequence[Item]) -> bool:
    r"""The numeral of \frac16 15^3 or of i2\pi, unlike that of x2, which may be a subscript."""
    if not items[0].text.isdigit() or not before or any(item.text == "/" for item in before):
        return False
    rest = tuple(dropwhile(lambda item: item.text.isdigit(), items))
    is_fraction = len(before) > 2 and before[-3].text == r"\frac"
    return is_fraction or (
        before[-1].text.startswith(r"\operand")
        and leading_symbol(rest) is not None
        and not any(item.text in FUNCTIONS for item in before)
    )
