"""The lexer for plain text such as `floor(n/2) >= n/4`."""

import re
from itertools import pairwise

from checks.formulas.grammar import OPERATORS, Lexeme, parse_lexemes
from checks.formulas.notation import Notation
from checks.kernel.terms import ARITY, MAX_DEPTH, RELATIONS, USER_FUNCTION, App, Expr, Num, all_of, num
from checks.latex.symbols import IDENTIFIER
from checks.latex.tokens import FormulaError
from constructions.errors import InputError
from constructions.numbers import read_exact

_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{IDENTIFIER.pattern}|\*\*|[<>!=]=|\S")
# `x!=0` is plain enough. `3!=6` and `n!=n*(n-1)!` are not.
_FACTORIAL_OR_UNEQUAL = re.compile(r"^\s*\d+!=|!(?!=).*\S!=|\S!=(?=.*!(?!=))")
_SYNONYMS = {"**": "^", "==": "=", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "×": "*", "·": "*"}
_KINDS = {
    **OPERATORS,
    **dict.fromkeys(RELATIONS, "RELATION"),
    **{"(": "_OPEN", ")": "_CLOSE", ",": "_COMMA", "and": "AND"},
}


def number_leaf(text: str, place: int) -> Lexeme:
    try:
        return Lexeme("LEAF", text, place, num(read_exact(text)))
    except InputError as error:
        raise FormulaError(str(error), place) from None


def plain_term(text: str, notation: Notation) -> Expr:
    return parse_lexemes(_lexemes(text, notation), 0)


def plain_statement(text: str, notation: Notation) -> Expr:
    """Chains of relations, joined by `and`."""
    links: list[Expr] = []
    for _, chain in _split(_lexemes(text, notation), Lexeme("AND", "", 0)):
        parts = _split(chain, Lexeme("RELATION", "", 0))
        sides = [(sign, parse_lexemes(lexemes, sign.place)) for sign, lexemes in parts]
        if len(sides) < 2:
            raise FormulaError("a relation such as <= is missing", chain[0].place)
        links += [App(sign.text, (left, right)) for (_, left), (sign, right) in pairwise(sides)]
    return all_of(links)


def _split(lexemes: list[Lexeme], start: Lexeme) -> list[tuple[Lexeme, list[Lexeme]]]:
    """Cut at each lexeme of the kind of `start`; each part comes with the lexeme before it."""
    parts: list[tuple[Lexeme, list[Lexeme]]] = [(start, [])]
    for lexeme in lexemes:
        if lexeme.kind == start.kind:
            parts.append((lexeme, []))
        else:
            parts[-1][1].append(lexeme)
    return parts


def _lexemes(text: str, notation: Notation) -> list[Lexeme]:
    words = [(_SYNONYMS.get(match[0], match[0]), match.start()) for match in _TOKEN.finditer(text)]
    if tight := _FACTORIAL_OR_UNEQUAL.search(text):
        raise FormulaError("!= may be a factorial here; put a space before or after the !", tight.end() - 2)
    lexemes: list[Lexeme] = []
    depth = 0
    for (word, place), (following, _) in pairwise([*words, ("", 0)]):
        lexeme = _lexeme(word, place, following == "(", notation)
        before = lexemes[-1].kind if lexemes else ""
        if before in ("LEAF", "_CLOSE", "BANG") and lexeme.kind in ("LEAF", "FUNCTION", "_OPEN"):
            raise FormulaError(f"an operator such as * is missing before {word}", place)
        if before == lexeme.kind == "BANG":
            raise FormulaError("double factorials are not supported", place)
        depth += (word == "(") - (word == ")")
        if depth > MAX_DEPTH:
            raise FormulaError(f"nested deeper than the limit of {MAX_DEPTH} brackets", place)
        if word == "," and not depth:
            raise FormulaError("unexpected , outside brackets; join relations with `and`", place)
        lexemes.append(lexeme)
    return lexemes


def _lexeme(word: str, place: int, called: bool, notation: Notation) -> Lexeme:
    if word in _KINDS:
        return Lexeme(_KINDS[word], word, place)
    if _NUMBER.fullmatch(word):
        return number_leaf(word, place)
    if not IDENTIFIER.fullmatch(word):
        raise FormulaError(f"unexpected {word!r}", place)
    if not called:
        return Lexeme("LEAF", word, place, notation.variable(word, "", place))
    if word in notation.functions:
        return Lexeme("FUNCTION", USER_FUNCTION + word, place, arity=notation.functions[word])
    if word == "log2":
        return Lexeme("FUNCTION", "logb", place, Num(2), arity=1)
    name = "log" if word == "ln" else word
    if name == "sum":
        return Lexeme("FUNCTION", name, place, arity=4)
    if name not in ARITY:
        raise FormulaError(f"unknown function {word}; for a product write {word}*(...)", place)
    return Lexeme("FUNCTION", name, place, arity=ARITY[name])
