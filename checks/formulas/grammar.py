"""From a lexer's tokens to the tree, by the Lark grammar in grammar.lark."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import lark
from lark.lexer import Lexer

from checks.formulas.notation import E
from checks.kernel.terms import (
    App,
    Expr,
    TermError,
)
from checks.latex.tokens import FormulaError

OPERATORS = {"+": "PLUS", "-": "MINUS", "*": "TIMES", "/": "OVER", "^": "CARET", "!": "BANG"}


@dataclass(frozen=True)
class Lexeme:
    """`kind` is a terminal of the grammar. A LEAF carries a finished tree."""

    kind: str
    text: str
    place: int
    tree: Expr | None = None


class _Given(Lexer):
    def __init__(self, configuration: object) -> None:
        """Lark passes its configuration, which a ready list of tokens does not need."""

    def lex(self, lexemes: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        for lexeme in lexemes:
            token = lark.Token(lexeme.kind, lexeme.text)
            token.value = lexeme
            yield token


@lark.v_args(inline=True)
class _Build(lark.Transformer[lark.Token, Expr]):
    def leaf(self, token: lark.Token) -> Expr:
        tree: Expr = token.value.tree
        return tree

    def binary(self, left: Expr, operator: lark.Token, right: Expr) -> Expr:
        return App("exp", (right,)) if left is E and operator == "^" else App(str(operator), (left, right))

    def juxtaposed(self, left: Expr, right: Expr) -> Expr:
        return left * right

    def negative(self, _: lark.Token, operand: Expr) -> Expr:
        return -operand

    def positive(self, _: lark.Token, operand: Expr) -> Expr:
        return operand

    def factorial(self, operand: Expr, _: lark.Token) -> Expr:
        return App("factorial", (operand,))


@cache
def _parser() -> lark.Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, start="term", parser="lalr", lexer=_Given, transformer=_Build())


def parse_lexemes(lexemes: Sequence[Lexeme], place: int) -> Expr:
    """The term that the lexemes spell. `place` locates the error if there are none."""
    if not lexemes:
        raise FormulaError("a term is missing", place)
    if len(lexemes) == 1 and lexemes[0].kind == "LEAF" and lexemes[0].tree is not None:
        return lexemes[0].tree
    try:
        tree: Any = _parser().parse(lexemes)
    except lark.UnexpectedToken as error:
        if error.token.type == "$END":
            raise FormulaError("the term ends too early", lexemes[-1].place) from None
        raise FormulaError(f"unexpected {error.token}", error.token.value.place) from None
    except TermError as error:
        raise FormulaError(str(error), place) from None
    assert isinstance(tree, Expr)
    return tree
