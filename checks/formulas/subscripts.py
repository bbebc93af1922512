"""A subscript that is a variable is an argument: a_i, a_1 and a_{n+1} are entries of one function `a_{#}`.

A symbol stays a plain variable, as a ledger declares it, until its subscript is bound or may equal another's.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from string import ascii_lowercase

from checks.formulas.grammar import OPERATORS, Lexeme, parse_lexemes
from checks.formulas.notation import E, Notation, every_part, spelling_of
from checks.kernel.terms import (
    INTEGER,
    REAL,
    App,
    Expr,
    Function,
    Lambda,
    Num,
    Sort,
    Var,
    abstract,
    app,
    opened,
    substitute,
    variables,
)
from checks.kernel.text import as_text
from checks.latex.items import Group, Items, flattened, read_items, split_at
from checks.latex.symbols import GREEK_NAMES, UPRIGHT, Symbol, leading_name, plain_symbol, whole_name
from checks.latex.tokens import FormulaError, tex_tokens
from constructions.errors import InputError

# A place in a subscript holds an argument, or a label that is part of the function's name.
Slot = Expr | str
TermReader = Callable[[Items, Notation], Expr]
_SHORT_WORDS = (
    "abs all alg avg bad bar dev eff end err est fin gap hat hi in inf lb lo low max med mid min new obs off "
    "old on opt out ref rel sq std sum sup tot ub up val var"
)
SHORT_WORDS = frozenset(_SHORT_WORDS.split())
_INDEX_LETTERS = frozenset("ijklmnpqrst")
_SHIFTED = re.compile(r"(\d*[A-Za-z]|\d+)((plus|minus)(\d*[A-Za-z]|\d+)?)+")


def entry(symbol: Symbol, slots: Sequence[Slot], iterate: Expr | None = None) -> App:
    """`symbol_{slots}^{(iterate)}`, as a function of its arguments."""
    below = ",".join(slot if isinstance(slot, str) else "#" for slot in slots)
    name = (
        symbol.stem + f"_{{{below}}}" * bool(slots) + "'" * symbol.primes + "^{(#)}" * (iterate is not None)
    )
    arguments = [each for each in (*slots, iterate) if isinstance(each, Expr)]
    return Function(name, (REAL,) * len(arguments), tex=symbol.face)(*arguments)


def family_of(application: App) -> Function:
    function = application.args[0]
    assert isinstance(function, Function)
    return function


def is_label(word: str, notation: Notation) -> bool:
    """A small Latin letter is always an index. Any other name is one only where it is a variable."""
    return word not in notation.symbols and not re.fullmatch(r"[a-z](_\w+)?|\d+", word)


def with_indices(subscript: Expr, notation: Notation) -> Expr:
    """A letter that stands only in subscripts is an integer."""
    return substitute(subscript, {each: _index(each.name, notation) for each in variables(subscript)})


def _index(name: str, notation: Notation) -> Var:
    return notation.symbols.get(name) or Var(name, INTEGER)


def _simple_term(items: Items, notation: Notation) -> Expr:
    """The terms that a name can hold: sums and products of numerals and symbols."""
    lexemes = []
    while items:
        digits = re.match(r"\d*", "".join(item.text for item in items))[0]  # type: ignore[index]
        name, length = leading_name(items) or ("", len(digits) or 1)
        if name or digits:
            lexemes.append(Lexeme("LEAF", name, 0, Var(name) if name else Num(int(digits))))
        elif items[0].text in "+-":
            lexemes.append(Lexeme(OPERATORS[items[0].text], items[0].text, 0))
        else:
            raise FormulaError("this subscript is no term")
        items = items[length:]
    return parse_lexemes(lexemes, 0)


def slots_of(subscript: Items, notation: Notation, read: TermReader = _simple_term) -> list[Slot]:
    return [slot for part in split_at(subscript, ",") for slot in _slots(part, notation, read)]


def _slots(part: Items, notation: Notation, read: TermReader) -> list[Slot]:
    label = (Symbol("", "", 0, part).name or "").removeprefix("_")
    if len(part) == 2 and part[0].text in UPRIGHT:
        return [label]
    if re.fullmatch(r"[A-Za-z][A-Za-z\d]+|[01][A-Za-z]+", "".join(item.text for item in part)):
        return _side_by_side(label, notation)
    if (name := whole_name(part)) and is_label(name, notation):
        return [label]
    if len(part) == 1 and isinstance(part[0], Group) and part[0].text in ("(", "["):
        raise FormulaError(
            "a subscript in brackets may be an order statistic, and cannot be read", part[0].place
        )
    try:
        return [with_indices(read(part, notation.any_name()), notation)]
    except InputError:
        if not label:
            raise
        return [label]


def _side_by_side(letters: str, notation: Notation) -> list[Slot]:
    """x_{ij} has two indices, and x_{max} has a label."""
    known = [each in notation.symbols for each in letters if each.isalpha()]
    is_short = len(letters) <= 3 or _INDEX_LETTERS.issuperset(letters)
    are_indices = all(known) or (is_short and (any(known) or set(letters) <= set("ijk0123456789")))
    if letters in SHORT_WORDS or not are_indices:
        return [letters]
    return [
        Num(int(each)) if each.isdigit() else _index(each, notation) for each in re.findall(r"\d+|.", letters)
    ]


@lru_cache(maxsize=2**12)
def named_symbol(name: str) -> Symbol:
    """A plain name taken apart, as its LaTeX would be."""
    stem, *parts = re.sub(r"(_prime)+$", "", name).split("_")

    def tex(part: str) -> str:
        if part in GREEK_NAMES:
            return r"\varepsilon" if part == "eps" else f"\\{part}"
        if _SHIFTED.fullmatch(part):
            return part.replace("plus", "+").replace("minus", "-")
        return part if part.isascii() and part.isalnum() else rf"\mathrm{{{part}}}"

    primes = (len(name) - len("_".join([stem, *parts]))) // len("_prime")
    return Symbol(stem, "", 0, read_items(",".join(map(tex, parts))), primes)


def as_entry(symbol: Var | Function, notation: Notation) -> App | None:
    """The symbol as a function of its subscript, if that holds an argument."""
    if "_" not in symbol.name:
        return None
    return notation.remembered((symbol, symbol.tex), lambda: _as_entry(symbol, notation))


def _as_entry(symbol: Var | Function, notation: Notation) -> App | None:
    name = symbol.name.partition("(")[0]
    if "_" not in name or not name.replace("_", "").isalnum():
        return None
    written, (_, _, below) = spelling_of(symbol), name.partition("_")
    if symbol.tex and not written and (leading_name(read_items(symbol.tex)) or ("",))[0] != name:
        return None  # The name of a phrase is the ledger's invention.
    written = written if written and written.subscript else named_symbol(name)
    if not all(split_at(written.subscript, ",")):
        return None
    if not written.face and len(below) > 1 and below in notation.symbols:
        return entry(written, [notation.symbols[below]])
    slots = slots_of(written.subscript, notation)
    return None if all(isinstance(slot, str) for slot in slots) else entry(written, slots)


def entry_for(part: Expr, notation: Notation) -> App | None:
    """A variable as an entry of its family, or a call f_n(x) as a function of n and x."""
    if isinstance(part, Var):
        return as_entry(part, notation)
    if (
        isinstance(part, App)
        and part.op == "apply"
        and (found := as_entry(called := family_of(part), notation))
    ):
        family = family_of(found)
        name = family.name + called.name[called.name.index("(") :]
        whole = Function(name, family.parameters + called.parameters, called.sort, family.tex)
        return whole(*found.args[1:], *part.args[1:])
    return None


def is_generic(application: App) -> bool:
    """Whether the arguments are distinct variables, so that it can stand for every entry."""
    arguments = application.args[1:]
    return all(isinstance(each, Var) for each in arguments) and len(set(arguments)) == len(arguments)


def resolved(symbol: Var, notation: Notation, place: int) -> Expr:
    """What a name means. Where a_i is declared, a_{i+1} and a_1 need no declaration of their own."""
    if symbol.tex == r"\mathrm{e}" and notation.symbols.get("e", symbol).tex in ("", "e"):
        return E  # Beside a variable e, the upright one is the constant.
    if meaning := notation.meaning(symbol.name, symbol.tex, place):
        return meaning
    if (wanted := as_entry(symbol, notation)) is None:
        raise FormulaError(f"unknown name {symbol.tex or symbol.name}", place)
    return declared_entry(wanted, notation, place)


def declared_entry(wanted: App, notation: Notation, place: int) -> App:
    name = family_of(wanted).name
    if declared := notation.functions.get(name):
        return declared(*wanted.args[1:])
    stem = name.partition("_")[0] + "_"
    relatives = (as_entry(each, notation) for each in notation.symbols.values() if each.name.startswith(stem))
    if notation.open or any(each and is_generic(each) and family_of(each).name == name for each in relatives):
        return wanted
    raise FormulaError(f"unknown name {as_text(wanted)}", place)


def subscripts_in(tree: Expr, notation: Notation) -> set[str]:
    """The names of the free variables that stand in a subscript or count an iterate."""
    entries = (as_entry(part, notation) if isinstance(part, Var) else part for part in every_part(tree))
    return {
        name.name
        for each in entries
        if isinstance(each, App) and each.op == "apply" and "{" in family_of(each).name
        for name in variables(*each.args[1 : 1 + family_of(each).name.rpartition("}")[0].count("#")])
    }


def bound(variable: Var, body: Expr, notation: Notation, sort: Sort, *, expanded: bool = False) -> Lambda:
    """Bind the variable wherever the body shows it, subscripts included, but not inside a definition.

    A symbol that shows it in another way, such as a phrase w(t), is put under `at` until it is `expanded`.
    """
    inner = Var(f"{variable.name}#bound", sort)
    notation = notation.including(notation.symbols.get(variable.name, variable))

    def walk(part: Expr) -> Expr:
        match part:
            # What `at` or a derivative varies is the scope's own variable, which definitions mention too.
            case App("at", (inside, Var(name) as varied, value)) if name == variable.name:
                return app("at", inside, varied, walk(value))
            case App("diff", (_, Var(name) as varied)) if name == variable.name:
                return app("at", part, varied, inner)
            case App(op, args):
                return rule(App(op, tuple(map(walk, args))))
            case Lambda():
                index, inside = opened(part, inner)
                return replace(abstract(index, walk(inside)), shown=part.shown)
        return rule(part)

    def rule(part: Expr) -> Expr:
        symbol = family_of(part) if isinstance(part, App) and part.op == "apply" else part
        if not isinstance(symbol, Var | Function):
            return part
        if symbol.name == variable.name:
            return inner
        if found := entry_for(part, notation):
            called = part.args[1:] if isinstance(part, App) else ()
            below = [walk(each) for each in found.args[1 : len(found.args) - len(called)]]
            if inner in variables(*below):
                return family_of(found)(*below, *called)
        if not _shows(symbol, variable):
            return part
        if expanded:
            raise InputError(f"{symbol.name} depends on {variable.name}, but no definition says how")
        return app("at", part, notation.symbols[variable.name], inner)

    binder = abstract(inner, walk(body))
    return replace(binder, shown=replace(variable, sort=sort))


def _shows(symbol: Var | Function, variable: Var) -> bool:
    if ":" in symbol.name:
        return True  # A borrowed side reads as if it were written in its place.
    if "#" in symbol.name.partition("(")[0]:
        return False
    written = spelling_of(symbol)
    if symbol.tex and not written:
        tokens = tex_tokens(symbol.tex)[1:]
    else:
        parts = split_at((written or named_symbol(symbol.name.partition("(")[0])).subscript, ",")
        tokens = [
            token for part in parts if not _is_word(part, plain=not written) for token in flattened(part)
        ]
    return variable.name in {plain_symbol(token.text.lstrip("\\")) for token in tokens}


def _is_word(part: Items, *, plain: bool) -> bool:
    """Whether its letters are surely no indices. Those of x_{in} or R_{abcd} may be."""
    letters = "".join(item.text for item in part)
    if len(letters) > 2 and letters.isalnum():
        return letters in SHORT_WORDS or (plain and letters not in ascii_lowercase)
    return len(part) == 1 or (len(part) == 2 and part[0].text in UPRIGHT)
