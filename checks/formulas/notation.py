"""What the symbols of a formula mean."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from checks.kernel.terms import Expr, Var
from checks.latex.items import Items
from checks.latex.tokens import FormulaError

# Python takes ² and ½ for parts of a word, so x² would be a new variable.
_NUMERIC_FORMS = ("<super>", "<fraction>")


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
