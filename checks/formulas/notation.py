"""What the symbols of a formula mean, and the plain name of each LaTeX symbol."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from checks.formulas.tex import ACCENTS, FONTS, FormulaError, Group, Items, commands, flattened, spelled
from checks.formulas.tree import Expr, Var

GREEK = commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho "
    "varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi "
    "Omega ell"
)
IDENTIFIER = re.compile(r"[^\W\d]\w*")
# Python takes ² and ½ for parts of a word, so x² would be a new variable.
_NUMERIC_FORMS = ("<super>", "<fraction>")
_WORDS = {r"\varepsilon": "eps", "+": "plus", "-": "minus", ",": "_", "{": "", "}": "", r"\mathrm": ""}


@dataclass(frozen=True)
class Notation:
    """The names that a formula may use.

    A phrase is any LaTeX that stands for one symbol, such as `\\operatorname{Var}(F)`. `functions` gives
    arities, and so decides whether `d(1-x)` is a call. `ranges` gives the limits of a bare `\\sum_j`.
    An open notation takes any further name as a new real variable.
    """

    symbols: Mapping[str, Var] = field(default_factory=dict)
    phrases: Mapping[Items, Var] = field(default_factory=dict)
    functions: Mapping[str, int] = field(default_factory=dict)
    ranges: Mapping[str, tuple[Expr, Expr]] = field(default_factory=dict)
    open: bool = True

    def variable(self, name: str, tex: str, place: int) -> Var:
        if name in self.symbols:
            return self.symbols[name]
        if raised := [each for each in name if unicodedata.decomposition(each).startswith(_NUMERIC_FORMS)]:
            raise FormulaError(f"{raised[0]} cannot be part of a name; write ^ or /", place)
        if not self.open:
            raise FormulaError(f"unknown name {tex or name}", place)
        return Var(name, tex=tex)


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
