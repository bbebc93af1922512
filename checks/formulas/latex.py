"""The lexer for LaTeX terms. Whatever a reader could take in two ways is refused, never guessed."""

import re
from itertools import pairwise

from checks.formulas.grammar import OPERATORS, Lexeme, parse_lexemes
from checks.formulas.notation import Notation, every_part
from checks.formulas.operations import ARITY, COUNTERS, ORDERS, applied, root
from checks.formulas.plain import read_number
from checks.formulas.ranges import RANGE_READERS, after_d, end_of_product, scripts_of
from checks.formulas.subscripts import declared_entry, entry, resolved, slots_of, subscripts_in, with_indices
from checks.kernel.terms import App, Expr, Lambda, Num, TermError, Var, app, variables
from checks.latex.items import (
    CIRCULAR_AND_HYPERBOLIC,
    FUNCTIONS,
    Group,
    Item,
    Items,
    as_tex,
    spelled,
    split_at,
    text_at,
)
from checks.latex.symbols import Symbol, leading_symbol, whole_name, whole_symbol
from checks.latex.tokens import FormulaError, Token, commands

_BRACKET_FUNCTIONS = {"|": "abs", r"\lceil": "ceil", r"\lfloor": "floor"}
_PLAIN_BRACKETS = {"(": ")", "[": "]", r"\{": r"\}"}
_PARTIAL = Token(r"\partial")
_OPERATIONS = commands("frac sqrt binom cdot lfloor lceil")
_BODIES = {
    r"\sum": "sum; bracket the summand",
    r"\prod": "product; bracket the factor",
    r"\lim": "limit; bracket the term",
}
_DIGITS = frozenset("0123456789.")
# Letters that nobody multiplies in this order.
_WORDS = re.compile("and|for|when|where|with|such|unless|mod")
# What counts an iterate. Any other bracketed superscript is a power.
_STEP = r"(\d+|\d*\\?[A-Za-z]+(_\w+)?)"
_COUNT = re.compile(rf"{_STEP}([+-]({_STEP}|1/2|\\frac12))*")


def side_term(items: Items, notation: Notation, place: int = 0) -> Expr:
    """`latex_term` for a whole side of a relation, which is often read more than once."""
    return notation.remembered(_as_typed(items), lambda: latex_term(items, notation, place))


def _as_typed(items: Items) -> tuple[object, ...]:
    return tuple(
        (each.text, _as_typed(each.items), each.close, each.guessed) if isinstance(each, Group) else each.text
        for each in items
    )


def latex_term(items: Items, notation: Notation, place: int = 0) -> Expr:
    lexemes: list[Lexeme] = []
    after_slash = False
    _check_bars(items)
    _check_words(items)
    while items:
        head = items[0]
        sign = "*" if head.text == r"\cdot" else head.text
        if sign in OPERATORS:
            if sign == "!" and lexemes and lexemes[-1].kind == "BANG":
                raise FormulaError("double factorials are not supported", head.place)
            if sign in "^!" and len(lexemes) > 1 and lexemes[-2].kind == "CARET":
                raise FormulaError(f"bracket the power before {sign}", head.place)
            lexemes.append(Lexeme(OPERATORS[sign], sign, head.place))
            items = items[1:]
            is_unary = len(lexemes) > 1 and lexemes[-2].kind == "OVER"
            after_slash = sign == "/" or (after_slash and (sign in "^!" or is_unary))
            continue
        try:
            tree, length = _operand(items, notation)
        except TermError as error:
            raise FormulaError(str(error), head.place) from None
        if lexemes and lexemes[-1].kind in ("LEAF", "BANG"):
            _check_product(lexemes[-1], tree, items, length, after_slash)
        lexemes.append(Lexeme("LEAF", head.text, head.place, tree))
        items = items[length:]
    _check_indices(lexemes, notation)
    return parse_lexemes(lexemes, place)


def _check_words(items: Items) -> None:
    letters = "".join(item.text if len(item.text) == 1 and isinstance(item, Token) else " " for item in items)
    if word := _WORDS.search(letters):
        cause = f"`{word[0]}` would be a product of letters; put words in \\text{{...}}"
        raise FormulaError(cause, items[word.start()].place)


def _check_indices(lexemes: list[Lexeme], notation: Notation) -> None:
    r"""In `\sum_{k=1}^n 2k-k^2` the sum ends at the minus, and the last k would be a new variable."""
    ended: dict[str, str] = {}
    for lexeme in (each for each in lexemes if each.tree):
        assert lexeme.tree is not None
        if ended:
            free = {each.name for each in variables(lexeme.tree)} | subscripts_in(lexeme.tree, notation)
            if stray := free & ended.keys():
                raise FormulaError(f"{min(stray)} stands after its {ended[min(stray)]}", lexeme.place)
        if lexeme.text in _BODIES:
            names = (part.shown.name for part in every_part(lexeme.tree) if isinstance(part, Lambda))
            ended |= dict.fromkeys(names, _BODIES[lexeme.text])


def _check_bars(items: Items) -> None:
    """`|2|x|-1|` may be one absolute value within another, as well as two side by side."""
    bars = [(place, item) for place, item in enumerate(items) if isinstance(item, Group) and item.guessed]
    for (start, _), (end, second) in pairwise(bars):
        middle = [item.text for item in items[start + 1 : end]]
        if not middle or {middle[0], middle[-1]} & {*OPERATORS, *FUNCTIONS, r"\cdot"}:
            continue
        if text_at(second.items, 0) in ("+", "-") or {"+", "-"}.isdisjoint(middle):
            raise FormulaError(r"these bars pair in two ways; write \left| and \right|", second.place)


def _check_product(before: Lexeme, tree: Expr, items: Items, length: int, after_slash: bool) -> None:
    place = items[0].place
    if after_slash:
        raise FormulaError("a/bc can be read in two ways; bracket the denominator", place)
    if items[0].text in _DIGITS and text_at(items, length) != "^":
        raise FormulaError(r"a number follows a factor; write \cdot or braces", place)
    is_numeric_fraction = isinstance(tree, App) and all(isinstance(arg, Num) for arg in tree.args)
    if before.text in _DIGITS and items[0].text == r"\frac" and is_numeric_fraction:
        raise FormulaError(r"this may be a mixed number or a product; write + or \cdot", place)


def _inside(item: Item, notation: Notation) -> Expr:
    assert isinstance(item, Group)
    return latex_term(item.items, notation, item.place)


def _is_bracket(item: Item) -> bool:
    return isinstance(item, Group) and _PLAIN_BRACKETS.get(item.text) == item.close


def _arguments(item: Item, notation: Notation) -> tuple[Expr, ...]:
    assert isinstance(item, Group)
    items = tuple(
        Token(",") if each.text in (";", r"\|", r"\parallel") and isinstance(each, Token) else each
        for each in item.items
    )
    return tuple(latex_term(part, notation, item.place) for part in split_at(items, ","))


def _operand(items: Items, notation: Notation) -> tuple[Expr, int]:
    """The operand that `items` start with, and how many items it takes."""
    head = items[0]
    symbol = leading_symbol(items)
    matches = [phrase for phrase in notation.phrases if phrase[0] == head and items[: len(phrase)] == phrase]
    if matches and len(phrase := max(matches, key=len)) >= (symbol.length if symbol else 0):
        return notation.phrases[phrase], len(phrase)
    if symbol:
        return _named(items, symbol, notation)
    if isinstance(head, Group):
        if head.text in _BRACKET_FUNCTIONS:
            return app(_BRACKET_FUNCTIONS[head.text], _inside(head, notation)), 1
        if head.text == r"\|" and "norm" in notation.functions:
            return notation.call("norm", "", [_inside(head, notation)], head.place), 1
        if head.text in ("[", r"\{") and _is_bracket(head) and whole_name(head.items):
            raise FormulaError(f"{as_tex([head])} may be an integer or a fractional part", head.place)
        if head.text == "{" or _is_bracket(head):
            return _inside(head, notation), 1
        raise FormulaError(f"{head.text} ... {head.close} is not a term", head.place)
    if head.text in _DIGITS:
        length = next((i for i, item in enumerate(items) if item.text not in _DIGITS), len(items))
        if head.text == "0" and text_at(items, 1).isdigit():
            raise FormulaError("a number starts with 0; write decimals with a point", head.place)
        return read_number(spelled(items[:length]), head.place), length
    return _command(items, notation)


def _named(items: Items, symbol: Symbol, notation: Notation) -> tuple[Expr, int]:
    name, length, place = symbol.name, symbol.length, items[0].place
    tex, rest = as_tex(items[:length]), items[length:]
    match rest:
        case (Token("^"), Group(items=(Group("(" | "[" as opener, count),)), *_) if (
            _COUNT.fullmatch(spelled(count)) or f"{name}^{{(#)}}" in notation.functions
        ):
            if name in (*notation.symbols, "e") or opener == "[":
                raise FormulaError(f"{tex}^{{(k)}} may be an iterate or a power; write a power bare", place)
            return declared_entry(_iterate(items, symbol, count, notation), notation, place), length + 2
        case (Token("^"), _, Group("(" | "["), *_) if name in notation.functions:
            raise FormulaError(f"a power of the function {tex} may be an iterate; write ({tex}(x))^2", place)
    is_computed = any(item.text in _OPERATIONS for item in symbol.subscript[:-1])
    if name is None or (is_computed and name not in notation.symbols):
        slots = slots_of(symbol.subscript, notation, latex_term)
        return declared_entry(entry(symbol, slots), notation, place), length
    if rest and _is_bracket(rest[0]) and name not in notation.symbols:
        if name in notation.functions:
            return notation.call(name, tex, _arguments(rest[0], notation), place), length + 1
        if (order := name.removeprefix("cal")) in ORDERS:
            return applied(order, _arguments(rest[0], notation), place), length + 1
    if rest and isinstance(rest[0], Group) and rest[0].text == "(" and _is_lone(rest[0].items):
        raise FormulaError(
            f"{as_tex(items[: length + 1])} looks like a call, but {tex} is no known function", place
        )
    return resolved(Var(name, tex=tex), notation, place), length


def _is_lone(items: Items) -> bool:
    """Nobody brackets one symbol or numeral to multiply by it."""
    return whole_symbol(items) is not None or spelled(items).isdigit()


def _iterate(items: Items, symbol: Symbol, count: Items, notation: Notation) -> App:
    if text_at(items, symbol.length + 2) == "(":
        raise FormulaError("this may be a derivative or an iterate of a function", items[0].place)
    slots = slots_of(symbol.subscript, notation, latex_term) if symbol.subscript else []
    return entry(symbol, slots, with_indices(latex_term(count, notation.any_name()), notation))


def _command(items: Items, notation: Notation) -> tuple[Expr, int]:
    head = items[0]
    match items:
        case (Token(r"\frac"), Group(items=top), Group(items=bottom), *_) if top[:1] == (_PARTIAL,):
            return _derivative((*top, Token("/"), *bottom), notation, whole=True)[0], 3
        case (Token(r"\frac"), Group(items=top), Group(items=bottom), *_) if _is_slope(top, bottom, notation):
            return _slope(items, top, bottom, notation)
        case (Token(r"\partial"), *_):
            return _derivative(items, notation, whole=False)
        case (Token(r"\frac" | r"\binom"), top, bottom, *_):
            op = "/" if head.text == r"\frac" else "binomial"
            return app(op, _inside(top, notation), _inside(bottom, notation)), 3
        case (Token(r"\sqrt"), Group("[") as degree, Group("{") as radicand, *_):
            return root(_inside(radicand, notation), _inside(degree, notation)), 3
        case (Token(r"\sqrt"), Group("{") as radicand, *_):
            return app("sqrt", _inside(radicand, notation)), 2
        case (Token(r"\lhs" | r"\rhs"), source, *_):
            return Var(f"{head.text[1:]}:{spelled([source])}"), 2
        case (Token(r"\at"), *rest):
            arguments = tuple(_inside(group, notation) for group in rest[:3])
            return applied("at", arguments, head.place), 4
    if head.text in RANGE_READERS:
        return RANGE_READERS[head.text](items, notation, latex_term)
    if head.text in FUNCTIONS:
        return _function(items, notation)
    if head.text == r"\infty":
        raise FormulaError(r"\infty is no number, and can only end a range or a limit", head.place)
    cause = "unknown command" if head.text[1:].isalpha() else "unexpected"
    raise FormulaError(f"{cause} {head.text}", head.place)


def _function(items: Items, notation: Notation) -> tuple[Expr, int]:
    name, place, of_angle = items[0].text[1:], items[0].place, items[0].text in CIRCULAR_AND_HYPERBOLIC
    scripts, start = scripts_of(items)
    if start == len(items) or ("_" in scripts and name != "log"):
        raise FormulaError(f"cannot read this use of \\{name}", place)
    if _is_bracket(items[start]):
        arguments, end = _arguments(items[start], notation), start + 1
        if (name == "log" or of_angle) and (mark := text_at(items, end)) in ("^", "!"):
            raise FormulaError(f"{mark} may belong to \\{name} or its argument; add brackets", place)
        if of_angle and _may_be_coefficient(arguments[0]) and _is_angle(items[end:]):
            raise FormulaError(f"the last factor may belong to the argument of \\{name}; add brackets", place)
    elif ARITY.get(name, 1) is None:
        raise FormulaError(f"\\{name} needs its arguments in brackets", place)
    else:
        end = _after_coefficient(items, start) if of_angle else start
        end += _operand(items[end:], notation)[1]
        end += 2 * (text_at(items, end) == "^") + (text_at(items, end) == "!")
        may_go_on = spelled(items[start : end + 1]) == "1/"
        if of_angle and text_at(items, end) == "/":
            # \sin x/x and \sin x/\cos x are quotients, but \sin x/2 may be the sine of a half.
            own, below = items[start:end], items[end + 1 :]
            is_repeated = below[: len(own)] == own and any(item.text not in _DIGITS for item in own)
            may_go_on = text_at(below, 0) not in FUNCTIONS and not is_repeated
        if may_go_on or text_at(items, end) not in {"", r"\cdot", *OPERATORS, *FUNCTIONS}:
            raise FormulaError(f"bracket the argument of \\{name}, to show where it ends", place)
        arguments = (latex_term(items[start:end], notation),)
    tree = applied(name, arguments, place)
    if "_" in scripts:
        tree = app("logb", _inside(scripts["_"], notation), *arguments)
    if "^" in scripts:
        if spelled([scripts["^"]]) == "-1":
            raise FormulaError(f"\\{name}^{{-1}} may be an inverse or a reciprocal", place)
        if [item.text for item in scripts["^"].items] == ["("]:
            raise FormulaError(f"\\{name}^{{(k)}} may be an iterate or a power", place)
        tree = tree ** _inside(scripts["^"], notation)
    return tree, end


def _may_be_coefficient(argument: Expr) -> bool:
    r"""As the bracket of \sin(n+1)x is."""
    return all(each.integer or each.name in COUNTERS for each in variables(argument)) or (
        getattr(argument, "op", "") in ("+", "-")
    )


def _is_angle(items: Items) -> bool:
    symbol = leading_symbol(items)
    return bool(symbol and symbol.name != "e") or text_at(items, 0) in (r"\pi", r"\frac")


def _after_coefficient(items: Items, start: int) -> int:
    r"""Nobody means (\sin 2\pi) x by \sin 2\pi x, or (\cos n) x by \cos nx."""
    end = start
    while text_at(items, end) in _DIGITS:
        end += 1
    while text_at(items, end) in (r"\pi", *"jkmn") and leading_symbol(items[end + 1 :]):
        end += 1
    return end if leading_symbol(items[end:]) else start


def _is_slope(top: Items, bottom: Items, notation: Notation) -> bool:
    """d/dx, unless d is a variable. An upright d never is one."""
    below = after_d(bottom)
    if after_d(top) is None or not below or leading_symbol(below) is None:
        return False
    return top[0].text == r"\mathrm" or "d" not in notation.symbols


def _slope(items: Items, top: Items, bottom: Items, notation: Notation) -> tuple[Expr, int]:
    place, above, below = items[0].place, after_d(top) or (), after_d(bottom) or ()
    if whole_name(below) is None or text_at(above, 0) == "^":
        raise FormulaError(r"only a first derivative is read, as \frac{d}{dx} or \frac{df}{dx}", place)
    end = 3 if above else end_of_product(items, 3)
    if not above and end < len(items) and not _is_bracket(items[3]):
        raise FormulaError("bracket what is differentiated, to show where it ends", place)
    if not above and items[3:] and _is_bracket(items[3]) and text_at(items, 4) not in ("", "+", "-", "^"):
        raise FormulaError("bracket all that is differentiated, to show where it ends", place)
    parts = (latex_term(each, notation, place) for each in (above or items[3:end], below))
    return applied("diff", list(parts), place), end


def _derivative(items: Items, notation: Notation, *, whole: bool) -> tuple[Expr, int]:
    r"""Read `\partial f/\partial x`."""
    for slash in range(2, len(items) - 2):
        if items[slash : slash + 2] == (Token("/"), _PARTIAL):
            variable, length = _operand(items[slash + 2 :], notation)
            end = slash + 2 + length
            if isinstance(variable, Var) and (end == len(items) or not whole):
                return app("diff", latex_term(items[1:slash], notation), variable), end
    raise FormulaError(r"write a derivative as \partial f/\partial x", items[0].place)
