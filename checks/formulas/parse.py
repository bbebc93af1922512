"""Read a formula that a user typed, in either notation."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from checks.formulas.latex import latex_term
from checks.formulas.notation import Notation
from checks.formulas.plain import plain_statement, plain_term
from checks.formulas.typed import check_typed
from checks.kernel.terms import App, Expr, TooComplexError, all_of, variables
from checks.latex.items import Group, Items, as_tex, read_items, structure
from checks.latex.links import SIGNS, Link, statement_links
from checks.latex.symbols import IDENTIFIER, leading_name, whole_name
from checks.latex.tokens import FormulaError, tex_tokens
from constructions.errors import InputError

MAX_CHARACTERS = 20_000
OPEN = Notation()
_MATH_MARKS = {"$", r"\(", r"\)", r"\[", r"\]"}
_OPERATOR_NAME = re.compile(r"\\operatorname\s*\{\s*(\w+)\s*\}")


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
    except TooComplexError as error:
        raise InputError(f"in '{shown}': {error}") from None


def parse_statement(text: str, notation: Notation = OPEN, *, latex: bool = False) -> Expr:
    """A relation, a chain, or several of them. LaTeX is recognised by a backslash or `$`."""
    with located(text):
        if latex or is_latex(text):
            return all_of(read_link(link, notation) for link in statement_links(math_items(text)))
        return plain_statement(text, notation)


def parse_term(text: str, notation: Notation = OPEN, *, latex: bool = False) -> Expr:
    with located(text):
        if latex or is_latex(text):
            return latex_term(math_items(text), notation)
        return plain_term(text, notation)


def read_link(link: Link, notation: Notation) -> App:
    if link.sign.text not in SIGNS:
        raise FormulaError(f"{link.sign.text} is not an arithmetic relation", link.sign.place)
    sides = (latex_term(side, notation, link.sign.place) for side in (link.left, link.right))
    return App(SIGNS[link.sign.text], tuple(sides))


def math_items(text: str) -> Items:
    tokens = tex_tokens(text)
    while tokens and tokens[0].text in _MATH_MARKS and tokens[-1].text in _MATH_MARKS:
        tokens = tokens[1:-1]
    check_typed(text, tokens)
    return structure(tokens)


def check_new_names(texts: Sequence[str], notation: Notation) -> None:
    """Refuse undeclared LaTeX symbols that may not mean what they would be read as.

    One that only ever stands before a bracket, as in f(x+y), is likely a function, and reading it as a factor
    would prove too much. Two symbols with one plain name would be taken for the same variable.
    """
    alone = {
        v.name for text in texts if not is_latex(text) for v in variables(parse_statement(text, notation))
    }
    called: dict[str, str] = {}
    spellings: dict[str, Items] = {}
    for text in filter(is_latex, texts):
        free = {variable.name for variable in variables(parse_statement(text, notation))}
        if unknown := free.intersection(_OPERATOR_NAME.findall(text)) - set(notation.symbols):
            raise InputError(f"unknown function {min(unknown)}")
        for name, items, before_bracket in symbols_in(math_items(text)):
            if name not in free or name in notation.symbols:
                continue
            if spellings.setdefault(name, items) != items:
                raise InputError(f"{as_tex(items)} and {as_tex(spellings[name])} are both named {name}")
            if before_bracket:
                called[name] = as_tex(items)
            else:
                alone.add(name)
    for name, tex in called.items():
        if name not in alone:
            raise InputError(f"unknown function {tex}; for a product write {tex}\\cdot(...)")


def symbols_in(items: Items) -> Iterator[tuple[str, Items, bool]]:
    """Each symbol's plain name, its spelling, and whether a bracket follows it."""
    while items:
        name, length = leading_name(items) or ("", 1)
        if name:
            yield name, items[:length], items[length:][:1] != () and items[length].text in ("(", "[")
        elif isinstance(items[0], Group):
            yield from symbols_in(items[0].items)
        items = items[length:]


def plain_name(text: str) -> str | None:
    """The name of the one symbol that `text` spells, in either notation."""
    with located(text):
        return text if IDENTIFIER.fullmatch(text) else whole_name(read_items(text))
