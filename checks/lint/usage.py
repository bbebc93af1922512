"""How a text uses its letters: as numbers, as functions, or as the constants e, pi and i."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from checks.latex.items import Group, Items, flattened, spelled, split_at
from checks.latex.links import SIGNS
from checks.latex.symbols import GREEK, leading_symbol, whole_name, whole_symbol
from checks.lint.clauses import DEFINES, Sentence

_ARITHMETIC = frozenset(("+", "-", "/", "^", r"\cdot", *SIGNS)) - {"="}
_RANDOM = re.compile(r"random|sampled|drawn|distributed")
_THINGS = re.compile(r"\b(matri(x|ces)|vectors?|operators?|permutations?|generators?|strings?)\b")
_IN_A_SPACE = re.compile(r"\\in(\\math(bb|bf)[RC]\^|G$)")
_RANGES_OVER = re.compile(r"\b(let|fix|for|each|every|all|any|some|given|exists?( an?)?)$")
_NAMES_A_THING = re.compile(
    r"\b(let|fix|edges?|elements?|identity|permutations?|policy|policies|distributions?|paths?|map|projection"
    r"|partitions?|exponent|index|degree|each|every|all|any|some)$"
)


@dataclass
class Usage:
    """`called` letters stand before a bracket that is no factor. `introduced` are no constants."""

    called: set[str] = field(default_factory=set)
    numbers: set[str] = field(default_factory=set)
    introduced: set[str] = field(default_factory=set)
    introduced_freely: set[str] = field(default_factory=set)  # Other than by an equation.
    random: set[str] = field(default_factory=set)
    things: set[str] = field(default_factory=set)  # Vectors, matrices and the like.
    has_phase: bool = False  # An i stands in an exponent of e.


def usage_of(sentences: Iterable[Sentence]) -> Usage:
    usage = Usage()
    for sentence, clause in ((each, clause) for each in sentences for clause in each.clauses):
        items = clause.items
        if (name := whole_name(items)) and _RANDOM.search(sentence.text):
            usage.random.add(name)
        if (_THINGS.search(sentence.text) and not clause.is_relation) or _IN_A_SPACE.search(spelled(items)):
            usage.things |= letters_in(split_at(items, r"\in")[0]) if items else set()
        _survey(items, usage, is_operand=False)
        symbol = leading_symbol(items)
        if (
            symbol
            and _RANGES_OVER.search(clause.words)
            and spelled(items[symbol.length :][:1]) not in ("=", DEFINES)
        ):
            usage.introduced_freely.add(symbol.name or "")
        if name := whole_name(items[:1]):
            following = items[1].text if len(items) > 1 else ""
            is_set = following in ("=", DEFINES) and bool(
                re.search(r"\b(let|put|set|where|with)$", clause.words)
            )
            # Nobody approximates e or pi by a number below 2.
            is_set |= following == "=" and bool(re.fullmatch(r"[01]?(\.\d+)?", spelled(items[2:]) or "?"))
            if (
                following in (r"\in", r"\notin", ":")
                or is_set
                or (following != "^" and _NAMES_A_THING.search(clause.words))
            ):
                usage.introduced.add(name)
    return usage


def is_argument_list(items: Items) -> bool:
    """Nobody multiplies by (x), (2), (x, y) or (A | B)."""
    marks = (",", ";", "|", r"\mid", r"\|", *SIGNS)
    has_mark = any(item.text in marks and not isinstance(item, Group) for item in items)
    return has_mark or whole_symbol(items) is not None or spelled(items).isdigit() or not items


def _survey(items: Items, usage: Usage, *, is_operand: bool) -> None:
    position = 0
    while position < len(items):
        item, symbol = items[position], leading_symbol(items[position : position + 8])
        before = items[position - 1].text if position else ""
        position += symbol.length if symbol else 1
        following = items[position] if position < len(items) else None
        if symbol:
            name = symbol.name or symbol.stem
            usage.introduced |= {token.text.lstrip("\\") for token in flattened(symbol.subscript)}
            if isinstance(following, Group) and following.text == "(":
                usage.called |= {name} if is_argument_list(following.items) else set()
            elif is_operand or before in _ARITHMETIC or (following and following.text in _ARITHMETIC):
                usage.numbers.add(name)
            if name == "e" and following and following.text == "^":
                usage.has_phase |= "i" in letters_in(items[position + 1 : position + 2])
        elif isinstance(item, Group) and before == "_":
            usage.introduced |= {each.text.lstrip("\\") for each in item.items[:1]}
        elif isinstance(item, Group):
            _survey(item.items, usage, is_operand=item.text == "{")


def letters_in(items: Items) -> frozenset[str]:
    """The names of the symbols, and of the letters in their subscripts."""
    found: set[str] = set()
    position = 0
    while position < len(items):
        item, symbol = items[position], leading_symbol(items[position : position + 8])
        position += symbol.length if symbol else 1
        if symbol:
            found |= {symbol.name or symbol.stem, *letters_in(symbol.subscript)}
        elif isinstance(item, Group):
            found |= letters_in(item.items)
    return frozenset(found)


def is_letter(text: str) -> bool:
    return text in GREEK or (len(text) == 1 and text.isalpha())
