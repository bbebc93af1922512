"""Relations joined by words: and, or, if, for all. Both notations cut a formula into these pieces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from checks.formulas.notation import Notation, applications
from checks.formulas.subscripts import bound, subscripts_in
from checks.kernel.terms import (
    INTEGER,
    REAL,
    RELATIONS,
    TRUE,
    App,
    Expr,
    Sort,
    Var,
    all_of,
    conjuncts,
    implies,
    variables,
)
from checks.latex.tokens import FormulaError

# What each phrase does. "for" sets a condition, and is "for all" where its variable is an argument.
CONNECTIVES = {
    **{word: word for word in ("and", "or", "if", "then", "implies", "for", ":")},
    **dict.fromkeys(("for all", "forall", "for every", "for each", "for any"), "for all"),
    **dict.fromkeys(("when", "whenever", "provided", "provided that", "given"), "if"),
    **{f"{sort}{plural}": str(sort) for sort in Sort for plural in ("", "s")},
}


@dataclass(frozen=True)
class Word:
    """`role` is a value of CONNECTIVES."""

    role: str
    place: int


@dataclass(frozen=True)
class Clause:
    """What stands between two words. `read` gives its relations, and `names` is set if it only lists names.

    `sort` is set where it says what its variables range over. `is_list` says that commas part its relations.
    """

    read: Callable[[Notation], Expr]
    place: int
    names: tuple[Var, ...] = ()
    sort: Sort | None = None
    is_list: bool = False


Pieces = Sequence[Word | Clause]


def statement(pieces: Pieces, notation: Notation) -> Expr:
    roles = [each.role if isinstance(each, Word) else "" for each in pieces]
    if not pieces:
        raise FormulaError("a relation is missing")
    if roles[0] in ("for all", "for", "if"):
        closer = next((i for i, role in enumerate(roles) if role in (":", "then")), None)
        if closer is None:
            hint = "if A then B" if roles[0] == "if" else "for all x: B"
            raise FormulaError(f"where the condition ends is not clear; write `{hint}`", pieces[0].place)
        return _governed(roles[0], pieces[1:closer], pieces[closer + 1 :], notation)
    governing = [i for i, role in enumerate(roles) if role in ("for all", "for", "if")]
    if governing and roles[governing[0] - 1] != "implies":
        last = governing[-1]
        if roles[last - 1] == "and" and len(governing) > 1:  # A for all i and for all j
            return _governed(roles[last], pieces[last + 1 :], pieces[: last - 1], notation)
        if governing[0] != last and {"and", "or"} & set(roles[governing[0] : last]):
            raise FormulaError("what this condition governs is not clear; add brackets", pieces[last].place)
        return _governed(roles[last], pieces[last + 1 :], pieces[:last], notation)
    if "implies" in roles:
        arrow = roles.index("implies")
        if roles.count("implies") > 1:
            raise FormulaError(
                "a chain of implications can be read in two ways; add brackets", pieces[arrow].place
            )
        return implies(_joined(pieces[:arrow], notation), statement(pieces[arrow + 1 :], notation))
    return _joined(pieces, notation)


def _joined(pieces: Pieces, notation: Notation) -> Expr:
    clauses, words = pieces[::2], pieces[1::2]
    for position, each in enumerate(pieces):
        if isinstance(each, Word) and (each.role not in ("and", "or") or position % 2 == 0):
            raise FormulaError(f"unexpected `{each.role}`", each.place)
        if isinstance(each, Clause) and position % 2:
            raise FormulaError("a word such as `and` is missing", each.place)
    if len(clauses) == len(words):
        raise FormulaError("a relation is missing", pieces[-1].place if pieces else 0)
    roles = {each.role for each in words if isinstance(each, Word)}
    if "or" in roles and (
        "and" in roles or any(isinstance(each, Clause) and each.is_list for each in clauses)
    ):
        raise FormulaError("`and` beside `or` can be read in two ways; add brackets", words[0].place)
    parts = [each.read(notation) for each in clauses if isinstance(each, Clause)]
    return App("or", tuple(parts)) if "or" in roles else all_of(parts)


def _governed(role: str, head: Pieces, body: Pieces, notation: Notation) -> Expr:
    if not head or not body:
        raise FormulaError("a relation is missing", (head or body or [Word("", 0)])[0].place)
    stated = None
    if role != "if" and isinstance(head[0], Word) and head[0].role in tuple(Sort) and head[1:]:
        stated, head = Sort(head[0].role), head[1:]
    clauses = [each for each in head if isinstance(each, Clause)]
    ranges = [each for each in clauses if role != "if" and not each.names]
    listed = [name for each in clauses if role != "if" for name in each.names]
    sort = stated or next((each.sort for each in clauses if each.sort), None)
    if ranges:
        loose = notation.any_name()
        listed += _restricted(
            all_of(each.read(loose) for each in ranges), statement(body, loose), loose, head[0].place
        )
    names = {name.name: replace(name, sort=sort or _declared(name, notation)) for name in listed}
    inner = notation.including(*names.values())
    guard = _joined([_as_guard(each) for each in head], inner)
    fact = statement(body, inner)
    _check_reach(guard, fact, inner, head[0].place)
    whole = implies(guard, fact)
    is_typed = sort is not None
    if role == "if" or (role == "for" and not is_typed and not _arguments(fact, inner) & names.keys()):
        return whole
    if not names:
        raise FormulaError("say which variable this is for, as in `for all x > 0`", head[0].place)
    indices = subscripts_in(fact, inner)
    for name in reversed(names.values()):
        sort = INTEGER if name.name in indices and not is_typed and name.sort is REAL else name.sort
        whole = App("all", (bound(name, whole, inner, sort),))
    return whole


def _declared(name: Var, notation: Notation) -> Sort:
    return notation.symbols.get(name.name, Var(name.name)).sort


def _arguments(fact: Expr, notation: Notation) -> set[str]:
    """The variables in the fact's subscripts and calls."""
    return subscripts_in(fact, notation) | {name.name for name in variables(*applications(fact))}


def _as_guard(piece: Word | Clause) -> Word | Clause:
    """A bare list of names restricts nothing."""
    is_bare = isinstance(piece, Clause) and piece.names
    return Clause(lambda _: TRUE, piece.place) if is_bare else piece


def _restricted(guard: Expr, fact: Expr, notation: Notation, place: int) -> list[Var]:
    """Which of the fact's variables a range is about: those inside a chain, or else left of a sign."""
    arguments = _arguments(fact, notation)
    used = arguments | {each.name for each in variables(fact)}
    links = [each.args for each in conjuncts(guard) if isinstance(each, App) and each.op in RELATIONS]
    inside = [left for (_, right), (left, _) in pairwise(links) if left == right]
    ends = [left if isinstance(left, Var) or variables(left) else right for left, right in links]
    found = [
        [x for x in dict.fromkeys(each) if isinstance(x, Var) and x.name in used] for each in (inside, ends)
    ]
    if len({each.name in arguments for each in found[0] or found[1]}) > 1:
        raise FormulaError("say which variables this is for, as in `for all x: A implies B`", place)
    return found[0] or found[1]


def _check_reach(guard: Expr, fact: Expr, notation: Notation, place: int) -> None:
    """In `x > 0 and a_i > 0 for i > 1` the condition may or may not govern x > 0."""

    def names(tree: Expr) -> set[str]:
        return {each.name for each in variables(tree)} | subscripts_in(tree, notation)

    parts = conjuncts(fact)
    sides = [each.args for each in parts if isinstance(each, App)]
    is_chain = all(first[-1:] == second[:1] for first, second in pairwise(sides))
    if guard != TRUE and not is_chain and len({bool(names(each) & names(guard)) for each in parts}) > 1:
        raise FormulaError("what this condition governs is not clear; add brackets", place)
