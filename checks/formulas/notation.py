"""What the symbols of a formula mean."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import filterfalse
from typing import Any, TypeVar

from checks.kernel.terms import PI, REAL, App, Expr, Function, Lambda, TermError, Var, app
from checks.latex.items import Items, read_items
from checks.latex.symbols import Symbol, whole_symbol
from checks.latex.tokens import FormulaError
from constructions.errors import InputError

Found = TypeVar("Found")
MAX_KNOWN = 10_000
E = app("exp", 1)
CONSTANTS: Mapping[str, Expr] = {"e": E, "pi": PI}
# Python takes ² and ½ for parts of a word, so x² would be a new variable.
_NUMERIC_FORMS = ("<super>", "<fraction>")


@dataclass(frozen=True)
class Notation:
    """The names that a formula may use.

    A phrase is any LaTeX that stands for one symbol, such as `\\operatorname{Var}(F)`. `functions` decides
    whether `d(1-x)` is a call; one that is None takes any number of reals. `ranges` gives the limits of a
    bare `\\sum_j`. A symbol hides the constant of its name. An open notation takes any other name as a real.
    """

    symbols: Mapping[str, Var] = field(default_factory=dict)
    phrases: Mapping[Items, Var] = field(default_factory=dict)
    functions: Mapping[str, Function | None] = field(default_factory=dict)
    ranges: Mapping[str, tuple[Expr, Expr]] = field(default_factory=dict)
    open: bool = True
    constants: Mapping[str, Expr] = field(default_factory=lambda: CONSTANTS)

    @cached_property
    def known(self) -> dict[Hashable, Any]:
        """What has been read in this notation. A manuscript mostly prints what its ledger has."""
        return {}

    def remembered(self, key: Hashable, read: Callable[[], Found]) -> Found:
        if key not in self.known:
            if len(self.known) >= MAX_KNOWN:
                self.known.clear()
            self.known[key] = read()
        found: Found = self.known[key]
        return found

    def including(self, *names: Var) -> "Notation":
        return replace(self, symbols={**self.symbols, **{each.name: each for each in names}})

    def any_name(self) -> "Notation":
        """For a formula that brings names of its own, which may be e or pi."""
        return self.remembered("any name", lambda: replace(self, open=True, constants={}))

    def meaning(self, name: str, tex: str, place: int) -> Expr | None:
        """None for a name that a closed notation lacks."""
        if raised := not name.isascii() and [
            each for each in name if unicodedata.decomposition(each).startswith(_NUMERIC_FORMS)
        ]:
            raise FormulaError(f"{raised[0]} cannot be part of a name; write ^ or /", place)
        if known := self.symbols.get(name):
            is_kept = not tex or tex == known.tex or (known.tex and spelling_of(known) is None)
            return known if is_kept else Var(name, known.sort, tex)
        if name in self.constants:
            return self.constants[name]
        return Var(name, tex=tex) if self.open else None

    def call(self, name: str, tex: str, arguments: Sequence[Expr], place: int) -> App:
        function = self.functions[name] or Function(call_name(name, len(arguments)), (REAL,) * len(arguments))
        if len(arguments) != len(function.parameters):
            raise FormulaError(
                f"{name} takes {len(function.parameters)} argument(s), not {len(arguments)}", place
            )
        try:
            return replace(function, tex=tex or function.tex)(*arguments)
        except TermError as error:
            raise FormulaError(f"in {name}(...), {error}", place) from None


OPEN = Notation()


def call_name(name: str, arity: int) -> str:
    return f"{name}({','.join('#' * arity)})"


def spelling_of(symbol: Var | Function) -> Symbol | None:
    """How it was written in LaTeX. None for a plain name or a phrase."""
    return _spelling(symbol.name, symbol.tex)


@lru_cache(maxsize=2**12)
def _spelling(name: str, tex: str) -> Symbol | None:
    spelled = whole_symbol(read_items(tex))
    return spelled if spelled and spelled.name == re.split(r"_\{|[(^']", name)[0] else None


def check_distinct(trees: Iterable[Expr], seen: dict[str, Var | Function]) -> None:
    r"""Refuse two symbols that share a name, such as H and \mathrm H. `seen` gathers the spellings."""
    for symbol in every_part(*trees):
        if isinstance(symbol, Var | Function) and (spelled := spelling_of(symbol)) and spelled.face:
            first = seen.setdefault(symbol.name, symbol)
            if first.tex != symbol.tex and (other := spelling_of(first)) and other.look != spelled.look:
                raise InputError(
                    f"{symbol.tex} and {first.tex} are both named {spelled.name}; "
                    "spell one symbol in one way, and give another a name of its own"
                )


def every_part(*trees: Expr) -> Iterator[Expr]:
    """Each occurrence of each part, under binders too. The parts are for looking at, and not for reuse."""
    waiting = list(reversed(trees))
    while waiting:
        yield (tree := waiting.pop())
        if isinstance(tree, App | Lambda):
            waiting += reversed(tree.args) if isinstance(tree, App) else [tree.body]


@lru_cache(maxsize=2**14)
def is_ground(tree: Expr) -> bool:
    """Whether it has neither a function symbol nor a bound variable."""
    return (
        all(map(is_ground, tree.args)) if isinstance(tree, App) else not isinstance(tree, Function | Lambda)
    )


def applications(*trees: Expr) -> list[App]:
    parts = every_part(*filterfalse(is_ground, trees))
    return [part for part in parts if isinstance(part, App) and part.op == "apply"]
