"""From operators and finished operands to a term. Both notations share these rules, loosest first:

    term     = product, then any of (+ product) and (- product)
    product  = signed, then any of (* signed) and (/ signed)
    signed   = + signed | - signed | one power or more, side by side
    power    = operand with any number of !, then perhaps ^ exponent
    exponent = - exponent | power

All the lexemes are taken, or the term is refused.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from checks.formulas.notation import E
from checks.kernel.terms import MAX_DEPTH, App, Expr, TermError
from checks.latex.tokens import FormulaError

OPERATORS = {"+": "PLUS", "-": "MINUS", "*": "TIMES", "/": "OVER", "^": "CARET", "!": "BANG"}


@dataclass(frozen=True, slots=True)
class Lexeme:
    """`kind` is that of an operator, or LEAF for an operand. A bracket or a call is one LEAF."""

    kind: str
    text: str
    place: int
    tree: Expr | None = None


def parse_lexemes(lexemes: Sequence[Lexeme], place: int) -> Expr:
    """The term that the lexemes spell. `place` locates the error if there are none."""
    if not lexemes:
        raise FormulaError("a term is missing", place)
    pending = [Lexeme("END", "", lexemes[-1].place), *reversed(lexemes)]
    try:
        tree = _joined(pending, "+-", lambda: _joined(pending, "*/", lambda: _signed(pending, 0)))
    except TermError as error:
        raise FormulaError(str(error), place) from None
    if len(pending) > 1:
        raise _unexpected(pending[-1])
    return tree


def _unexpected(lexeme: Lexeme) -> FormulaError:
    return FormulaError(
        "the term ends too early" if lexeme.kind == "END" else f"unexpected {lexeme.text}", lexeme.place
    )


def _takes(pending: list[Lexeme], signs: str) -> str:
    """The next operator, which is removed, if it is one of these."""
    is_next = pending[-1].kind not in ("LEAF", "END") and pending[-1].text in signs
    return pending.pop().text if is_next else ""


def _joined(pending: list[Lexeme], signs: str, part: Callable[[], Expr]) -> Expr:
    tree = part()
    while sign := _takes(pending, signs):
        tree = App(sign, (tree, part()))
    return tree


def _signed(pending: list[Lexeme], depth: int) -> Expr:
    if sign := _takes(pending, "+-"):
        operand = _signed(pending, _deeper(pending, depth))
        return -operand if sign == "-" else operand
    tree = _power(pending, depth)
    while pending[-1].kind == "LEAF":
        tree = tree * _power(pending, depth)
    return tree


def _power(pending: list[Lexeme], depth: int) -> Expr:
    if (tree := pending[-1].tree) is None:
        raise _unexpected(pending[-1])
    pending.pop()
    while _takes(pending, "!"):
        tree = App("factorial", (tree,))
    if not _takes(pending, "^"):
        return tree
    exponent = _exponent(pending, _deeper(pending, depth))
    return App("exp", (exponent,)) if tree is E else App("^", (tree, exponent))


def _exponent(pending: list[Lexeme], depth: int) -> Expr:
    return -_exponent(pending, _deeper(pending, depth)) if _takes(pending, "-") else _power(pending, depth)


def _deeper(pending: list[Lexeme], depth: int) -> int:
    if depth >= MAX_DEPTH:
        raise FormulaError(f"nested deeper than the limit of {MAX_DEPTH} operations", pending[-1].place)
    return depth + 1
