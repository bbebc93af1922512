"""Which items make up one symbol, and the one name that it has in LaTeX, plain text and Unicode."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from checks.latex.items import ACCENTS, FONTS, Group, Items, flattened, greek_command, spelled
from checks.latex.tokens import Token, commands

GREEK = commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho "
    "varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi "
    "Omega ell"
)
GREEK_NAMES = frozenset(each[1:] for each in GREEK) | {"eps"}
IDENTIFIER = re.compile(r"[^\W\d](?:\w|[\u0300-\u036f])*")
UPRIGHT = (r"\mathrm", r"\text")
_WORDS = {
    r"\varepsilon": "eps",
    "+": "plus",
    "-": "minus",
    ",": "_",
    **dict.fromkeys(("{", "}", *UPRIGHT), ""),
}
_COMBINING = {"\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0303": "tilde", "\u0307": "dot"}


@dataclass(frozen=True)
class Symbol:
    r"""A letter or a word with its accents, subscript and primes. It takes `length` items.

    `face` is the stem's LaTeX. It is empty for `\mathit{name}`, which is a plain name in LaTeX.
    """

    stem: str
    face: str
    length: int
    subscript: Items = ()
    primes: int = 0

    @cached_property
    def name(self) -> str | None:
        """None where the subscript is a term that no name can hold, as in a_{n/2}."""
        if not self.subscript:
            return self.stem + "_prime" * self.primes
        below = "".join(_word(token.text) for token in flattened(self.subscript))
        if not re.fullmatch(r"\w+", below):
            return None
        return self.stem + f"_{below}" + "_prime" * self.primes

    @property
    def look(self) -> tuple[str, ...]:
        """Equal for two spellings of one symbol. Two symbols may have one name, but never one look."""
        return self.face, _look(self.subscript), "'" * self.primes


def _look(items: Items) -> str:
    parts = []
    for before, item in pairwise((Token(""), *items)):
        if isinstance(item, Group):
            parts.append(_look(item.items) if before.text in UPRIGHT else f"({_look(item.items)})")
        elif item.text not in UPRIGHT:
            parts.append(item.text if item.text in GREEK else item.text.lstrip("\\"))
    return "".join(parts)


def leading_symbol(items: Items) -> Symbol | None:
    head = items[0].text if items else ""
    argument = items[1].items if len(items) > 1 and isinstance(items[1], Group) else ()
    if head in GREEK or head == r"\Pr" or (len(head) == 1 and head.isalpha()):
        symbol = Symbol(_word(head), head, 1)
    elif head in (r"\mathit", r"\mathrm") and IDENTIFIER.fullmatch(
        word := spelled(argument).replace("\\_", "_")
    ):
        symbol = Symbol(plain_symbol(word), rf"\mathrm{{{spelled(argument)}}}" * (head == r"\mathrm"), 2)
    elif (head in ACCENTS or head in FONTS) and (inner := whole_symbol(argument)):
        # The bar of \overline{x_1} is that of \bar x_1.
        stem = FONTS.get(head, "") + inner.stem + ACCENTS.get(head, "")
        symbol = replace(inner, stem=stem, face=inner.face and f"{head}{{{inner.face}}}", length=2)
    else:
        return None
    length = symbol.length
    if (
        len(items) > length + 1
        and items[length].text == "_"
        and isinstance(below := items[length + 1], Group)
    ):
        if symbol.subscript or not below.items:
            return None
        symbol, length = replace(symbol, subscript=below.items), length + 2
    while len(items) > length and items[length].text == "'":
        symbol, length = replace(symbol, primes=symbol.primes + 1), length + 1
    return symbol if length == symbol.length else replace(symbol, length=length)


def whole_symbol(items: Items) -> Symbol | None:
    symbol = leading_symbol(items)
    return symbol if symbol and symbol.length == len(items) else None


def leading_name(items: Items) -> tuple[str, int] | None:
    """The plain name of the symbol that `items` start with, and how many items it takes."""
    symbol = leading_symbol(items)
    return (name, symbol.length) if symbol and (name := symbol.name) else None


def whole_name(items: Items) -> str | None:
    """The plain name, if `items` are one symbol and nothing more."""
    symbol = whole_symbol(items)
    return symbol.name if symbol else None


def plain_symbol(identifier: str) -> str:
    """The name of an identifier of plain text: `ε₀`, `varepsilon_0` and `eps_0` are one symbol."""
    lowered = re.sub(r"[₀-₉ₐ-ₜᵢ-ᵥⱼ]+", lambda run: "_" + unicodedata.normalize("NFKC", run[0]), identifier)
    name = "_".join(map(_plain_part, lowered.split("_")))
    return re.sub(r"^([^_]+)(_\d+|_[a-z])(bar|hat|tilde)$", r"\1\3\2", name)


def _plain_part(part: str) -> str:
    letter, *marks = list(unicodedata.normalize("NFD", part) or " ")
    if not set(marks) <= _COMBINING.keys():
        return "eps" if part == "varepsilon" else unicodedata.normalize("NFC", part)
    return _word(greek_command(letter)).strip() + "".join(_COMBINING[mark] for mark in marks)


def _word(text: str) -> str:
    return _WORDS.get(text, text.removeprefix("\\"))
