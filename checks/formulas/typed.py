"""Refuse typed LaTeX that would print as one formula, though its writer likely meant another.

A manuscript is exempt: its author has seen it in print, so it means what it shows.
"""

import re

from checks.formulas.operations import ARITY
from checks.formulas.subscripts import SHORT_WORDS
from checks.latex.items import (
    ARGUMENTS,
    CIRCULAR_AND_HYPERBOLIC,
    CLOSERS,
    FUNCTIONS,
    Group,
    Items,
    braced,
    flattened,
    structure,
)
from checks.latex.links import BREAKS, is_sign
from checks.latex.tokens import FormulaError, Token

_NAMES = [
    *(name for name in ARITY if name.islower() and name != "at"),
    *("sum", "prod", "lim", "ln", "lg"),
    *sorted(command[1:] for command in CIRCULAR_AND_HYPERBOLIC),
]
_SLIPS = {
    rf"(?<![\\A-Za-z])({'|'.join(_NAMES)})2?(?=\s*[({{]|\s*\\[A-Za-z,]|\s+\w|[_^])": (
        "in LaTeX, {} without a backslash is a product of letters"
    ),
    r"\\\\\[[^]]*(pt|ex|em|mm|cm)\s*]": "{} is a space, which cannot be read",
    r"(?<=\s)!=": r"in LaTeX, {} is a factorial and an equation; write \ne or ! =",
    r"(?<![\d^_])\d[\d.]*[eE][+-]\d+": "in LaTeX, {} has a variable e; write a power of 10, or add spaces",
    r"(?<!\\log)(?<!\\)(_\d\d|\^\d0)": "in LaTeX, {} is one digit, and a number follows; add braces",
    rf"(?<!\\)_({'|'.join(sorted(word for word in SHORT_WORDS if len(word) > 2))})(?![A-Za-z])": (
        "in LaTeX, {} has a subscript of one letter; add braces"
    ),
    r"\\\\\s*-": r"a line that starts with - may continue the last; join them, or write a comma",
}
_OPERATORS = frozenset(("+", "-", "/", r"\cdot", r"\pm", r"\mp"))
_OPENING = {"", "+", *BREAKS, *CLOSERS} - {"|"}
_CLOSING = {"", "+", "-", *BREAKS, *(closer for each in CLOSERS.values() for closer in each)} - {"|"}


def check_typed(text: str, tokens: list[Token]) -> None:
    for pattern, cause in _SLIPS.items():
        if slip := re.search(pattern, text):
            raise FormulaError(cause.format(slip[0]), slip.start())
    _check_ampersands(tokens)
    _check_braces(braced(tokens))


def _check_ampersands(tokens: list[Token]) -> None:
    """An alignment mark does not print, so `x>0 & y>0` would be x > 0y > 0."""
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if token.text == "&":
            beside = braced(each for each in (before, after) if each.text not in ("{", "}"))
            if not any(is_sign(item) or item.text in BREAKS for item in beside) and before.text != "&":
                raise FormulaError("& only aligns; write a comma between two formulas", token.place)


def _check_braces(items: Items) -> None:
    r"""Braces that are no command's argument do not print: `\log{x+1}` shows as log x + 1."""
    owed, in_degree = 0, False
    padded = (Token(""), *items, Token(""))
    for before, item, after in zip(padded, items, padded[2:], strict=False):
        if isinstance(item, Group):
            _check_braces(item.items)
            opens = before.text in _OPENING or is_sign(before)
            closes = after.text in _CLOSING or is_sign(after)
            if not owed and not (opens and closes) and _falls_apart(item, after):
                raise FormulaError("these braces do not print, so they do not group; use ( )", item.place)
        owed = max(owed - 1, 0) + ARGUMENTS.get(item.text, 0)
        if (before.text, item.text) == (r"\sqrt", "["):
            in_degree = True
        elif in_degree and item.text == "]":
            owed, in_degree = 1, False


def _falls_apart(group: Group, after: Token | Group) -> bool:
    """Whether a neighbour may bind more tightly than the parts of the group bind one another."""
    parts = [item.text for item in structure(flattened([group])) if item.text not in ("{", "_", "'")]
    if len(parts) < 2 or all(part in "0123456789." for part in parts):
        return False
    return after.text in ("^", "!") or not (_OPERATORS.isdisjoint(parts) and FUNCTIONS.isdisjoint(parts[1:]))


def check_lists(items: Items) -> None:
    """In `max(n, 1,500)` a comma without a space, beside one with a space, groups thousands."""
    commas = [(position, item) for position, item in enumerate(items[:-1]) if item.text == "," and position]
    tight = [(position, comma) for position, comma in commas if items[position + 1].place == comma.place + 1]
    for position, comma in tight:
        digits = re.match(r"\d*", "".join(item.text for item in items[position + 1 : position + 5]))[0]  # type: ignore[index]
        if (
            items[position - 1].text.isdigit()
            and len(digits) == 3
            and (digits[0] == "0" or len(tight) < len(commas))
        ):
            raise FormulaError("this comma may group thousands; leave it out, or add a space", comma.place)
    for group in (item for item in items if isinstance(item, Group)):
        check_lists(group.items)
