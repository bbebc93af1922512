"""Which items make up one symbol, and its plain name."""

import re

from checks.latex.items import ACCENTS, FONTS, Group, Items, flattened, spelled
from checks.latex.tokens import commands

GREEK = commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho "
    "varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi "
    "Omega ell"
)
IDENTIFIER = re.compile(r"[^\W\d]\w*")
_WORDS = {r"\varepsilon": "eps", "+": "plus", "-": "minus", ",": "_", "{": "", "}": "", r"\mathrm": ""}


def leading_name(items: Items) -> tuple[str, int] | None:
    """The plain name of the symbol that `items` start with, and how many items it takes."""
    head = items[0].text if items else ""
    argument = items[1].items if len(items) > 1 and isinstance(items[1], Group) else ()
    if head in GREEK or (len(head) == 1 and head.isalpha()):
        name, length = _word(head), 1
    elif head in (r"\mathit", r"\mathrm") and IDENTIFIER.fullmatch(word := _unescaped(argument)):
        name, length = word, 2
    elif (head in ACCENTS or head in FONTS) and (inner := whole_name(argument)):
        name, length = FONTS.get(head, "") + inner + ACCENTS.get(head, ""), 2
    else:
        return None
    if len(items) > length + 1 and items[length].text == "_":
        subscript = "".join(_word(token.text) for token in flattened([items[length + 1]]))
        if not re.fullmatch(r"\w+", subscript):
            return None
        name, length = f"{name}_{subscript}", length + 2
    while len(items) > length and items[length].text == "'":
        name, length = f"{name}_prime", length + 1
    return name, length


def whole_name(items: Items) -> str | None:
    """The plain name, if `items` are one symbol and nothing more."""
    found = leading_name(items)
    return found[0] if found and found[1] == len(items) else None


def _word(text: str) -> str:
    return _WORDS.get(text, text.removeprefix("\\"))


def _unescaped(items: Items) -> str:
    return spelled(items).replace("\\_", "_")
