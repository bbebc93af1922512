"""Read a formula that a user typed, in either notation."""

from collections.abc import Iterator
from contextlib import contextmanager

from checks.formulas.latex import latex_term
from checks.formulas.notation import OPEN, Notation
from checks.formulas.plain import plain_items, plain_statement, plain_term
from checks.formulas.typed import check_lists, check_typed
from checks.formulas.words import latex_statement, plain_links, read_link, with_words
from checks.kernel.terms import App, Expr, TermError, Var, conjuncts
from checks.kernel.text import as_text
from checks.latex.items import Items, read_items, structure
from checks.latex.maths import typed_tokens
from checks.latex.symbols import IDENTIFIER, plain_symbol, whole_name
from checks.latex.tokens import FormulaError, Token, tex_tokens
from constructions.errors import InputError

MAX_CHARACTERS = 20_000
_MATH_MARKS = {"$", r"\(", r"\)", r"\[", r"\]"}


def is_latex(text: str) -> bool:
    return "\\" in text or "$" in text


@contextmanager
def located(text: str) -> Iterator[None]:
    """Report a fault in `text` with the formula and the column."""
    shown = text if len(text) <= 120 else text[:117] + "..."
    try:
        if len(text) > MAX_CHARACTERS:
            raise FormulaError(f"longer than the limit of {MAX_CHARACTERS} characters", MAX_CHARACTERS)
        yield
    except FormulaError as error:
        raise InputError(f"in '{shown}', column {error.place + 1}: {error}") from None
    except TermError as error:
        raise InputError(f"in '{shown}': {error}") from None


def parse_statement(text: str, notation: Notation = OPEN, *, latex: bool = False) -> Expr:
    """A relation, a chain, or several of them joined by words. LaTeX is recognised by a backslash or `$`."""
    with located(text):
        if latex or is_latex(text):
            return latex_statement(math_items(text, notation), notation)
        return plain_statement(_listed(plain_items(text)), notation)


def parse_term(text: str, notation: Notation = OPEN, *, latex: bool = False) -> Expr:
    with located(text):
        if latex or is_latex(text):
            return latex_term(math_items(text, notation), notation)
        return plain_term(_listed(plain_items(text)), notation)


def parse_parts(text: str, notation: Notation, *, latex: bool = False) -> list[tuple[App, str]]:
    """Each conjunct of the statement, and its text."""
    with located(text):
        if (latex or is_latex(text)) and (links := plain_links(math_items(text, notation))):
            return [(read_link(link, notation), text if len(links) == 1 else link.tex) for link in links]
    parts = conjuncts(parse_statement(text, notation, latex=latex))
    return [(part, as_text(part)) for part in parts if isinstance(part, App)]


def math_tokens(text: str) -> list[Token]:
    tokens = tex_tokens(text)
    while tokens and tokens[0].text in _MATH_MARKS and tokens[-1].text in _MATH_MARKS:
        tokens = tokens[1:-1]
    # The marks become spaces, so that every column stays.
    start, end = (tokens[0].place, tokens[-1].place + len(tokens[-1].text)) if tokens else (0, 0)
    return typed_tokens(" " * start + text[start:end])


def math_items(text: str, notation: Notation = OPEN) -> Items:
    tokens = with_words(text, math_tokens(text), notation)
    check_typed(text, tokens)
    return _listed(structure(tokens))


def copied_items(text: str) -> Items:
    """LaTeX that need be no formula, as a manuscript that printed it would give it."""
    try:
        return structure(typed_tokens(text))
    except FormulaError:
        return read_items(text)


def _listed(items: Items) -> Items:
    check_lists(items)
    return items


def plain_name(text: str) -> str | None:
    """The name of the one symbol that `text` spells, in either notation."""
    with located(text):
        return plain_symbol(text) if IDENTIFIER.fullmatch(text) else whole_name(read_items(text))


def parse_symbol(text: str) -> Var:
    if (name := plain_name(text)) is None:
        raise InputError(f"{text} is not one symbol; give it a plain name under `names`")
    return Var(name, tex="" if IDENTIFIER.fullmatch(text) else text)
