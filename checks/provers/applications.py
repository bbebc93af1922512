"""Where function symbols are applied, and plain variables to stand for those applications."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import combinations

from checks.kernel import rules
from checks.kernel.domain import ANYWHERE
from checks.kernel.errors import UnsoundStepError
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    BINDERS,
    INTEGER,
    NUMERIC,
    REAL,
    App,
    Expr,
    Function,
    Lambda,
    Var,
    abstract,
    has_sort,
    is_integer,
    opened,
    operands,
    subterms,
    transformed,
)
from checks.kernel.text import as_text
from checks.provers.algebra import offset
from checks.provers.goal import names_in

FINITE = ("sum", "prod")
INFINITE = ("limit", "integral", "converges", "integrable")


@lru_cache(maxsize=2**14)
def is_plain(tree: Expr) -> bool:
    """Whether the tree has no function symbol and no `for all`."""
    if isinstance(tree, App):
        return tree.op not in ("apply", "all") and all(map(is_plain, tree.args))
    return is_plain(tree.body) if isinstance(tree, Lambda) else True


@lru_cache(maxsize=2**12)
def parts(tree: Expr, op: str) -> tuple[App, ...]:
    """The parts with this operation, inner before outer. Those under a binder have a new variable for it."""
    found: dict[App, None] = {}

    def noted(part: Expr) -> Expr:
        if isinstance(part, App) and part.op == op:
            found[part] = None
        return part

    transformed(tree, noted, tree)
    return tuple(found)


def is_free_in(part: Expr, tree: Expr) -> bool:
    """Whether one of `parts(tree)`, or a piece of one, has no bound variable."""
    return set(names_in(tree)).issuperset(names_in(part))


def ground_applications(*trees: Expr) -> list[App]:
    return [*dict.fromkeys(p for tree in trees for p in parts(tree, "apply") if is_free_in(p, tree))]


def symbol_of(application: App) -> Function:
    assert isinstance(application.args[0], Function)
    return application.args[0]


def varying_symbols(*trees: Expr) -> list[Function]:
    """The symbols that are applied to a bound variable."""
    found = (symbol_of(p) for tree in trees for p in parts(tree, "apply") if not is_free_in(p, tree))
    return [*dict.fromkeys(found)]


def is_infinite(*trees: Expr) -> bool:
    return any(map(_is_infinite, trees))


@lru_cache(maxsize=2**14)
def _is_infinite(tree: Expr) -> bool:
    if isinstance(tree, Lambda):
        return _is_infinite(tree.body)
    return isinstance(tree, App) and (tree.op in INFINITE or any(map(_is_infinite, tree.args)))


def is_eventual(statement: Expr) -> bool:
    """Whether it is the condition that what stands under a limit is defined from some start on."""
    match statement:
        case App("not", (App("all", (Lambda(shown=start),)),)):
            return start.name == ANYWHERE
    return False


def sequence_sums(*trees: Expr) -> list[App]:
    """The sums and products outside binders whose summand applies a symbol to an index."""
    return [p for p in subterms(*trees) if isinstance(p, App) and p.op in FINITE and varying_symbols(p)]


def congruences(terms: Iterable[App]) -> Iterator[Theorem]:
    """Between applications of one symbol, or sums of one summand, unless they are plainly apart."""
    for left, right in combinations((term for term in terms if term.sort in NUMERIC), 2):
        pairs = zip(operands(left), operands(right), strict=False)
        if (left.op, left.args[0]) == (right.op, right.args[0]) and not any(
            has_sort(a, REAL) and offset(a, b) for a, b in pairs
        ):
            with suppress(UnsoundStepError):  # Nothing says when two laws are one.
                yield rules.congruence(left, right)


@dataclass
class StandIns:
    """A variable for each application and each sum over a sequence, named by its text."""

    taken: set[str]
    names: dict[Expr, Var] = field(default_factory=dict)

    @property
    def meanings(self) -> dict[Var, Expr]:
        return {name: term for term, name in self.names.items()}

    def name(self, term: Expr) -> Var:
        if term not in self.names:
            text = as_text(term)
            while text in self.taken:
                text += "'"
            self.taken.add(text)
            self.names[term] = Var(text, INTEGER if is_integer(term) else REAL)
        return self.names[term]

    def plain(self, tree: Expr) -> Expr:
        """For a tree without a `for all`."""
        if is_plain(tree):
            return tree
        if isinstance(tree, Lambda):
            index, body = opened(tree, *self.names)
            return replace(abstract(index, self.plain(body)), shown=tree.shown)
        assert isinstance(tree, App)
        if tree.op == "apply" or (tree.op in BINDERS and varying_symbols(tree)):
            return self.name(tree)
        return App(tree.op, tuple(map(self.plain, tree.args)))
