"""The reader of plain text such as `floor(n/2) >= n/4`."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from checks.formulas.grammar import OPERATORS, Lexeme, parse_lexemes
from checks.formulas.notation import Notation
from checks.formulas.operations import ARITY, DEFINED, End, Infinity, applied, approaching, limit, ranged
from checks.formulas.statements import CONNECTIVES, Clause, Word, statement
from checks.formulas.subscripts import (
    Slot,
    bound,
    declared_entry,
    entry,
    is_label,
    named_symbol,
    resolved,
    slots_of,
    with_indices,
)
from checks.kernel.terms import (
    INTEGER,
    MAX_DEPTH,
    NUMERIC,
    REAL,
    RELATIONS,
    App,
    Expr,
    Sort,
    Var,
    all_of,
    num,
)
from checks.latex.items import Group, Item, Items, split_at
from checks.latex.symbols import IDENTIFIER, plain_symbol
from checks.latex.tokens import FormulaError, Token
from constructions.errors import InputError
from constructions.numbers import read_exact

_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_PHRASE = "|".join(phrase.replace(" ", r"\s+") for phrase in CONNECTIVES if " " in phrase)
_TOKEN = re.compile(rf"{_NUMBER.pattern}|(?:{_PHRASE})\b|{IDENTIFIER.pattern}|\*\*|[<>!=]=|&&|\S")
# `x!=0` is plain enough. `2*3!=6` and `n!=n*(n-1)!` are not.
_FACTORIAL_OR_UNEQUAL = re.compile(
    r"(^|and|or|[<>=])([\s\d(),+*/^-]|[a-z]+\()*[\d)]!=|!(?!=).*\S!=|\S!=(?=.*!(?!=))"
)
_SYNONYMS = {
    **{"**": "^", "==": "=", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "−": "-", "–": "-"},
    **{"×": "*", "·": "*", "⋅": "*", "′": "'", "&&": "and", "∀": "for all", "⇒": "implies"},
}
_CLOSERS = {"(": ")", "{": "}"}
_OTHER_NAMES = {
    "ln": "log",
    **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
}
INFINITE = ("inf", "Inf", "infty", "infinity", "Infinity", "oo", "∞")
# The calls that bind a variable, with their operations, and the words that are no names within them.
RANGED = {"sum": "sum", "prod": "prod", "product": "prod", "lim": "limit", "limit": "limit"}
RANGED |= {"integral": "integral", "integrate": "integral"}
RANGE_WORDS = (*INFINITE, *NUMERIC)
BUILT_IN = frozenset((*ARITY, *DEFINED, *_OTHER_NAMES, *RANGED))


def read_number(text: str, place: int) -> Expr:
    try:
        return num(read_exact(text))
    except InputError as error:
        raise FormulaError(str(error), place) from None


def plain_items(text: str) -> Items:
    """The words of the text, nested by their brackets."""
    if tight := _FACTORIAL_OR_UNEQUAL.search(text):
        raise FormulaError("!= may be a factorial here; put a space before or after the !", tight.end() - 2)
    stack: list[tuple[Token, list[Item]]] = [(Token(""), [])]
    for match in _TOKEN.finditer(text):
        token = Token(_SYNONYMS.get(match[0]) or " ".join(match[0].split()), match.start())
        if token.text in _CLOSERS:
            stack.append((token, []))
            if len(stack) > MAX_DEPTH:
                raise FormulaError(f"nested deeper than the limit of {MAX_DEPTH} brackets", token.place)
        elif token.text == _CLOSERS.get(stack[-1][0].text):
            opener, inside = stack.pop()
            stack[-1][1].append(Group(opener.text, tuple(inside), token.text, opener.place))
        else:
            stack[-1][1].append(token)
    if len(stack) > 1:
        raise FormulaError(f"this {stack[-1][0].text} is never closed", stack[-1][0].place)
    return tuple(stack[0][1])


def plain_statement(items: Items, notation: Notation) -> Expr:
    return statement(list(_pieces(items, notation)), notation)


def _pieces(items: Items, notation: Notation) -> Iterator[Word | Clause]:
    clause: list[Item] = []
    for position, item in enumerate(items):
        if (role := _role(items, position, notation)) is None:
            clause.append(item)
            continue
        if clause:
            yield _clause(tuple(clause[:-1] if clause[-1].text == "," and clause[1:] else clause))
        yield Word(role, item.place)
        clause = []
    if clause:
        yield _clause(tuple(clause))


def _role(items: Items, position: int, notation: Notation) -> str | None:
    """A word such as `real` or `given` is a name wherever an operator or a sign stands beside it."""
    role = CONNECTIVES.get(items[position].text)
    before, after = (items[at].text if 0 <= at < len(items) else "" for at in (position - 1, position + 1))
    if role in tuple(Sort):
        return role if CONNECTIVES.get(before) in ("for all", "for") and IDENTIFIER.fullmatch(after) else None
    is_name = before in (*OPERATORS, *RELATIONS) and before != "!"
    is_name |= after in (*OPERATORS, *RELATIONS) and after not in "+-"
    return (
        None
        if role not in ("and", "or", ":") and (is_name or items[position].text in notation.symbols)
        else role
    )


def _clause(items: Items) -> Clause:
    match items:
        case (Group("(", inside),) if _has_relation(inside):
            return Clause(partial(plain_statement, inside), items[0].place)
    parts = split_at(items, ",")
    is_names = all(len(part) == 1 and IDENTIFIER.fullmatch(part[0].text) for part in parts)
    names = tuple(Var(plain_symbol(part[0].text)) for part in parts) if is_names else ()
    return Clause(partial(_chain, items), items[0].place, names)


def _has_relation(items: Items) -> bool:
    return any(
        _has_relation(item.items) if isinstance(item, Group) else item.text in RELATIONS for item in items
    )


def _chain(items: Items, notation: Notation) -> Expr:
    signs = [position for position, item in enumerate(items) if item.text in RELATIONS]
    for item in items:
        if item.text in (",", ";"):
            raise FormulaError(
                f"unexpected {item.text} outside brackets; join relations with `and`", item.place
            )
    sides = [
        plain_term(items[start + 1 : end], notation, items[max(start, 0)].place)
        for start, end in pairwise([-1, *signs, len(items)])
    ]
    if not signs:
        raise FormulaError("a relation such as <= is missing", items[0].place)
    return all_of(App(items[sign].text, pair) for sign, pair in zip(signs, pairwise(sides), strict=True))


def plain_term(items: Items, notation: Notation, place: int = 0) -> Expr:
    lexemes: list[Lexeme] = []
    while items:
        head, length = items[0], 1
        kinds = [each.kind for each in lexemes[-3:]]
        if head.text in OPERATORS:
            if head.text == "!" and kinds[-1:] == ["BANG"]:
                raise FormulaError("double factorials are not supported", head.place)
            if head.text == "!" and (kinds[-2:-1] == ["CARET"] or kinds[:2] == ["CARET", "MINUS"]):
                raise FormulaError("bracket the power before !", head.place)
            lexemes.append(Lexeme(OPERATORS[head.text], head.text, head.place))
        else:
            tree, length = _operand(items, notation, is_exponent=kinds[-1:] == ["CARET"])
            if kinds[-1:] in (["LEAF"], ["BANG"]):
                raise FormulaError(f"an operator such as * is missing before {head.text}", head.place)
            lexemes.append(Lexeme("LEAF", head.text, head.place, tree))
        items = items[length:]
    return parse_lexemes(lexemes, place)


def _operand(items: Items, notation: Notation, *, is_exponent: bool) -> tuple[Expr, int]:
    head = items[0]
    if isinstance(head, Group) and (head.text == "(" or is_exponent):
        return plain_term(head.items, notation, head.place), 1
    if _NUMBER.fullmatch(head.text):
        return read_number(head.text, head.place), 1
    if not IDENTIFIER.fullmatch(head.text):
        raise FormulaError(f"unexpected {head.text!r}", head.place)
    name, length = plain_symbol(head.text), 1
    slots = None
    if (
        name.endswith("_")
        and isinstance(below := items[1] if items[1:] else None, Group)
        and below.text == "{"
    ):
        name, length, slots = (
            name[:-1],
            2,
            [slot for part in split_at(below.items, ",") for slot in _slots(part, notation)],
        )
    while items[length:][:1] == (Token("'"),):
        name, length = f"{name}_prime", length + 1
    match items[length:]:
        case (Token("^"), Group("{", (Group("(", count),)), *_):
            iterate = with_indices(plain_term(count, notation.any_name(), head.place), notation)
            return declared_entry(_entry(name, slots, notation, iterate), notation, head.place), length + 2
        case (Group("(", inside), *_) if slots is None:
            return _call(name, split_at(inside, ","), notation, head.place), length + 1
    if slots is not None and not all(isinstance(slot, str) for slot in slots):
        return declared_entry(_entry(name, slots, notation), notation, head.place), length
    if slots is not None:
        name = re.sub(r"(?=(_prime)*$)", "_" + "_".join(map(str, slots)), name, count=1)
    return resolved(Var(name), notation, head.place), length


def _slots(items: Items, notation: Notation) -> list[Slot]:
    """A lone word is read as it would be without the braces."""
    if len(items) == 1 and IDENTIFIER.fullmatch(items[0].text):
        word = plain_symbol(items[0].text)
        if "_" not in word and word not in notation.symbols:
            return slots_of(named_symbol(f"x_{word}").subscript, notation)
        if is_label(word, notation):
            return [word]
    return [with_indices(plain_term(items, notation.any_name()), notation)]


def _entry(name: str, slots: list[Slot] | None, notation: Notation, iterate: Expr | None = None) -> App:
    symbol = named_symbol(name)
    own = slots_of(symbol.subscript, notation) if symbol.subscript else []
    return entry(symbol, [*own, *(slots or [])], iterate)


def _call(name: str, parts: list[Items], notation: Notation, place: int) -> Expr:
    if name in RANGED and name not in notation.functions:
        return (_limit if RANGED[name] == "limit" else _ranged)(name, parts, notation, place)
    if name not in notation.functions and name not in BUILT_IN:
        hint = f"for a product write {name}*(...), or else declare it as a function"
        raise FormulaError(f"unknown function {name}; {hint}", place)
    arguments = [plain_term(part, notation, place) for part in parts]
    if name in notation.functions:
        return notation.call(name, "", arguments, place)
    return applied(_OTHER_NAMES.get(name, name), arguments, place)


def _bound_name(name: str, items: Items, place: int) -> str:
    if len(items) != 1 or not IDENTIFIER.fullmatch(items[0].text):
        raise FormulaError(f"the second argument of {name} must be a variable", place)
    return plain_symbol(items[0].text)


def _end(items: Items, notation: Notation, place: int) -> End:
    match [item.text for item in items]:
        case [word] | ["+" | "-", word] if word in INFINITE and word not in notation.symbols:
            return Infinity.BELOW if items[0].text == "-" else Infinity.ABOVE
    return plain_term(items, notation, place)


def _ranged(name: str, parts: list[Items], notation: Notation, place: int) -> Expr:
    if len(parts) != 4:
        raise FormulaError(f"{name} takes 4 argument(s), not {len(parts)}", place)
    variable = Var(_bound_name(name, parts[1], place), REAL if RANGED[name] == "integral" else INTEGER)
    first, last = (_end(part, notation, place) for part in parts[2:])
    body = plain_term(parts[0], notation.including(variable), place)
    return ranged(RANGED[name], bound(variable, body, notation, variable.sort), first, last, place)


def _limit(name: str, parts: list[Items], notation: Notation, place: int) -> Expr:
    """limit(f, x, a), where x may have its sort before it, and + or - after a names one side."""
    if len(parts) != 3:
        raise FormulaError(f"{name} takes 3 argument(s), not {len(parts)}", place)
    body, named, target = parts
    side = target[-1].text if target and target[-1].text in ("+", "-") else ""
    end = _end(target[:-1] if side else target, notation, place)
    if len(named) == 2 and named[0].text in NUMERIC:
        variable = Var(_bound_name(name, named[1:], place), Sort(named[0].text))
    else:
        variable = approaching(Var(_bound_name(name, named, place)), end, notation)
    function = bound(variable, plain_term(body, notation.including(variable), place), notation, variable.sort)
    return limit(function, end, side, place)
