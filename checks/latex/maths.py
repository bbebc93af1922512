"""One formula: from the lexemes between its delimiters to the tokens that the formula parser reads."""

from __future__ import annotations

import re

from checks.latex import decoration, labels, layout
from checks.latex.columns import WIDE_SPACE, parted, unbraced
from checks.latex.environments import (
    MATH_ENVIRONMENTS,
    begin,
    end,
    environment_body,
    environment_of,
)
from checks.latex.packages import FIXED, LAYOUT, PACKAGES, REVISIONS, macros_of
from checks.latex.reader import (
    ASIDES,
    UNDECIDED_TEST,
    Formula,
    Reader,
    Typed,
    tokens_at,
)
from checks.latex.scanner import Lexeme, Stream, spelling
from checks.latex.tokens import FormulaError, Token, tex_tokens
from constructions.errors import InputError

_HANDLERS = layout.HANDLERS | decoration.HANDLERS


def read_formula(stream: Stream, opener: Lexeme) -> Formula:
    name = environment_of(opener.text)
    inside, closer = environment_body(stream, opener)
    formula = Formula(name != "math", stream.sources.between(opener, inside, closer))
    reader = Reader(stream.sources, inside, formula, _HANDLERS)
    try:
        if signature := MATH_ENVIRONMENTS[name]:
            settings = "".join(map(spelling, reader.arguments(opener, signature)))
            formula.labels += re.findall(r"\blabel ?= ?\{?([^,{}]+)", settings)
            braced = r"\{[^{}]*\} ?" * signature.count("m")
            formula.source = re.sub(r"^(\[[^]]*\])? ?" + braced, "", formula.source)
        if "numcases" in name:
            reader.push([*reader.argument(opener), Lexeme(begin("cases"), opener.place)])
            reader.pending.insert(0, Lexeme(end("cases"), closer.place))
        formula.tokens = parted(unbraced(reader.read()), ("&", WIDE_SPACE))
        if Token(UNDECIDED_TEST) in formula.tokens and labels.has_sign(formula.tokens):
            raise FormulaError("what this prints depends on a test that only TeX can decide")
    except InputError as error:  # It costs this formula, and not the manuscript.
        formula.fault = str(error).removeprefix(f"{stream.sources.places[opener.place]}: ")
        formula.tokens = [Token(lexeme.text, lexeme.place) for lexeme in inside or [opener]]
        formula.labels = re.findall(r"\\label\{([^{}]*)\}", spelling(inside))
    return formula


def continued(first: Formula, between: str, second: Formula) -> Formula | None:
    r"""One formula for `$a\le$ $b$`, and for `$a$ < $b$` with its sign set as text."""
    sign = between.strip(" ")
    if first.display or second.display or first.fault or second.fault or not second.tokens:
        return None
    ends_open = first.tokens[-1].text in labels.SIGNS and first.tokens[0].text not in labels.SIGNS
    if sign not in labels.COMPARISONS and (
        sign or not (ends_open or labels.lone_sign(second.tokens) in labels.SIGNS)
    ):
        return None
    tokens = [*first.tokens, *tokens_at(second.tokens[0].place, sign), *second.tokens]
    source = " ".join(filter(None, (first.source, sign, second.source)))
    return Formula(False, source, tokens, first.labels + second.labels)


def typed_tokens(text: str) -> list[Token]:
    """A typed formula without its decoration. What a manuscript would hide or set aside is refused."""
    typed, lexemes = Stream(Typed(), [Lexeme(token.text, token.place) for token in tex_tokens(text)]), []
    layout, hidden = macros_of(LAYOUT + PACKAGES["physics"]), macros_of(REVISIONS + FIXED)
    while typed.pending:
        lexeme = typed.pending.pop()
        if lexeme.text in hidden or lexeme.text in ASIDES:
            raise FormulaError(f"{lexeme.text} hides or marks text; type only what is meant", lexeme.place)
        if lexeme.text in layout:
            macro = layout[lexeme.text].form(typed)
            typed.push(macro.replacement(lexeme, macro.read_arguments(lexeme, typed)))
        elif lexeme.text in (r"\begin", r"\end"):
            lexemes.append(lexeme._replace(text=f"{lexeme.text}{{{spelling(typed.argument(lexeme))}}}"))
        else:
            lexemes.append(lexeme)
    formula = Formula(False, text)
    tokens = Reader(typed.sources, lexemes, formula, _HANDLERS).read()
    if apart := formula.remarks + formula.asides:
        raise FormulaError(
            "a label or an inner display states a relation; give it on its own", apart[0].place
        )
    return [token for token in parted(tokens, (WIDE_SPACE,)) if token.text != " "]
