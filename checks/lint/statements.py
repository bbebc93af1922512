r"""The relations of a chain as statements: comparisons, memberships, `\approx` and cut-off decimals."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from checks.kernel.terms import TRUE, Expr, Var, all_of, app, variables
from checks.latex.items import Group, Items, flattened, spelled, split_at
from checks.latex.links import SIGNS, Link, is_sign, links_of, phrases, sides_and_signs
from checks.latex.symbols import whole_name
from checks.latex.tokens import FormulaError, Token
from checks.lint.clauses import DEFINES, Clause
from checks.lint.terms import Reading, Vocabulary, tex_of
from checks.lint.usage import letters_in
from constructions.errors import InputError

NATURALS, INTEGERS, REALS, COMPLEX = "natural", "integer", "real", "complex"
_NUMBER_SET = re.compile(r"\\math(?:bb|bf)([NZQRC])(?:[_^](\+|>0|\\ge0|0|\\ge1))?")
_KINDS = {"N": NATURALS, "Z": INTEGERS, "Q": REALS, "R": REALS, "C": COMPLEX}
_DECIMAL = re.compile(r"(-?\d*\.(\d+))(\\ldots|\.\.\.)?")


@dataclass(frozen=True)
class Digits:
    """`term` is about `printed`, whose last place is worth `unit`. A `kind` is "cut", "about" or "plain"."""

    term: Expr
    printed: Fraction
    unit: Fraction
    kind: str


@dataclass(frozen=True)
class Relation:
    """A link and what it states, or the `fault` for which it states nothing. See `Reading` for the rest."""

    link: Link
    letters: frozenset[str]
    statement: Expr | None = None
    fault: str = ""
    kinds: Mapping[str, str] = field(default_factory=dict)
    opaque: frozenset[str] = frozenset()
    known: Mapping[Expr, int | None] = field(default_factory=dict)
    conventions: frozenset[str] = frozenset()
    is_doubtful: bool = False
    digits: Digits | None = None

    @property
    def tex(self) -> str:
        return tex_of((*self.link.left, self.link.sign, *self.link.right))


def relations_of(clause: Clause, vocabulary: Vocabulary) -> list[Relation]:
    sides, signs = sides_and_signs(clause.items)
    found: list[Relation] = []
    for position, sign in enumerate(signs):
        whole, is_last = Link(sides[position], sign, sides[position + 1]), position == len(signs) - 1
        is_choice = sign.text in ("=", DEFINES) and _has_two_signs(whole.left) != _has_two_signs(whole.right)
        if clause.fault or is_choice or (is_last and clause.is_cut):
            fault = clause.fault or (
                r"\pm may mean either sign or both" if is_choice else "it is not clear where it ends"
            )
            found.append(Relation(whole, letters_in(whole.left + whole.right), fault=fault))
            continue
        links = links_of((*whole.left, sign, *whole.right)) or [whole]
        found += [read(link, vocabulary, clause.others if is_last else ()) for link in links]
    return found


def _has_two_signs(items: Items) -> bool:
    return any(token.text in (r"\pm", r"\mp") for token in flattened(items))


def nested_links(items: Items) -> Iterator[Link]:
    """The relations inside brackets and scripts: events, sets and index ranges."""
    for item in items:
        if isinstance(item, Group):
            if any(map(is_sign, item.items)):
                yield from (link for chain in phrases(item.items) for link in links_of(chain))
            yield from nested_links(item.items)


def read(link: Link, vocabulary: Vocabulary, others: tuple[Items, ...] = ()) -> Relation:
    reading, letters = Reading(vocabulary), letters_in(link.left + link.right)
    kinds: dict[str, str] = {}
    digits = None
    try:
        if not link.left or not link.right:
            raise FormulaError("a side is in the words, and not in the formula")
        if link.sign.text == r"\in":
            statement = _membership(link, reading, kinds)
        elif others and link.sign.text == "=" and letters_in(link.left):
            statement = _one_of(link.left, [link.right, *others], reading, kinds)
        elif others:
            raise FormulaError("a list follows it")
        elif digits := _digits(link, reading):
            statement = _agreement(digits)
        elif link.sign.text in SIGNS or link.sign.text == DEFINES:
            statement = app(SIGNS.get(link.sign.text, "="), reading.term(link.left), reading.term(link.right))
        else:
            raise FormulaError(f"{link.sign.text} is no relation between numbers")
    except InputError as error:
        return Relation(link, letters, fault=re.sub(r"\\operand\d+", "term", str(error)))
    conventions, opaque = frozenset(reading.conventions), frozenset(reading.opaque)
    return Relation(
        link, letters, statement, "", kinds, opaque, reading.known, conventions, reading.is_doubtful, digits
    )


def _membership(link: Link, reading: Reading, kinds: dict[str, str]) -> Expr:
    match link.right:
        case (Group(r"\{", inside),) if not any(map(is_sign, inside)):
            return _one_of(link.left, split_at(inside, ","), reading, kinds)
        case (Group("[", inside, "]"),) if whole_name(inside) or spelled(inside).isdigit():
            return _one_of(link.left, [(Token("1"),), (Token(r"\ldots"),), inside], reading, kinds)
    found, name = _NUMBER_SET.fullmatch(spelled(link.right)), whole_name(link.left)
    if not found or not name:
        raise FormulaError(r"\in is read only of a name and an interval, a list or a set of numbers")
    kinds[name], member = (
        INTEGERS if found.groups() == ("N", "0") else _KINDS[found[1]],
        reading.term(link.left),
    )
    if found[2] in (">0", r"\ge1"):
        return app(">", member, 0) if found[2] == ">0" else app(">=", member, 1)
    # Whether the naturals, or the reals with a plus, hold 0 differs by author.
    return app(">=", member, 0) if found[2] or found[1] == "N" else TRUE


def _one_of(left: Items, values: list[Items], reading: Reading, kinds: dict[str, str]) -> Expr:
    member, dots = reading.term(left), [spelled(each) == r"\ldots" for each in values]
    if not any(dots):
        return app("or", *(app("=", member, reading.term(each)) for each in values))
    start = [spelled(each) for each in values[: dots.index(True)]]
    if not isinstance(member, Var) or not start or not all(map(str.isdigit, start)):
        raise FormulaError("the members of this list are not known")
    if [int(each) - int(start[0]) for each in start] != list(range(len(start))):
        raise FormulaError("this list does not count by ones")
    kinds[member.name] = INTEGERS
    top = [] if dots[-1] else [app("<=", member, reading.term(values[-1]))]
    return all_of([app(">=", member, int(start[0])), *top])


def _digits(link: Link, reading: Reading) -> Digits | None:
    if link.sign.text not in ("=", r"\approx", r"\simeq"):
        return None
    for numeral, other in ((link.right, link.left), (link.left, link.right)):
        found = _DECIMAL.fullmatch(spelled(numeral))
        if found and not any(isinstance(item, Group) for item in numeral):
            kind = "cut" if found[3] else "plain" if link.sign.text == "=" else "about"
            term = reading.term(other)
            if kind != "plain" or not variables(term):
                return Digits(term, Fraction(found[1]), Fraction(1, 10 ** len(found[2])), kind)
    return None


def _agreement(digits: Digits) -> Expr:
    """The last digit may be rounded or cut off."""
    if digits.kind == "plain":
        return app("=", digits.term, digits.printed)
    below, above = (1, 2) if digits.printed >= 0 else (2, 1)
    low, high = digits.printed - below * digits.unit / 2, digits.printed + above * digits.unit / 2
    return all_of([app("<=", low, digits.term), app("<=", digits.term, high)])
