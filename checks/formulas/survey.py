"""What the undeclared symbols of a typed claim are, judged by how all its formulas use them.

A symbol that is likely no number is refused, since reading it as one would prove too much.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from checks.formulas.notation import CONSTANTS, Notation, check_distinct, every_part
from checks.formulas.parse import is_latex, located, math_items, math_tokens, parse_statement
from checks.formulas.plain import BUILT_IN, INFINITE, RANGE_WORDS, RANGED, plain_items
from checks.formulas.statements import CONNECTIVES
from checks.formulas.subscripts import subscripts_in
from checks.formulas.words import letter_runs
from checks.kernel.terms import App, Bound, Expr, Lambda, Var, all_of, conjuncts, variables
from checks.kernel.text import as_text
from checks.latex.items import FUNCTIONS, Group, Items, as_tex, spelled
from checks.latex.symbols import GREEK_NAMES, IDENTIFIER, leading_symbol, plain_symbol
from checks.latex.tokens import commands
from constructions.errors import InputError

_ANY_FUNCTION = re.compile(r"[fgh](_(?!.*prime)\w+)?")
_LIKELY_FUNCTION = re.compile(r"([fghFGHPE]|phi|varphi|psi|Phi|Psi|Gamma|zeta)(_\w+)?|bb.*|cal.*|\w+_prime")
_OPERATORS = frozenset(
    [
        "sgn",
        "sign",
        "Var",
        "Cov",
        "tr",
        "Tr",
        "rank",
        "diag",
        "det",
        "dim",
        "deg",
        "vol",
        "Re",
        "Im",
        "erf",
        "poly",
        "polylog",
        "lcm",
        "gcd",
        "Pr",
    ]
)
_VECTOR = re.compile(r"\\(mathbf|vec)\b")
_TWINS = (("eps", "epsilon"), ("phi", "varphi"), ("theta", "vartheta"), ("rho", "varrho"))
_STARTS_OPERAND = commands("frac sqrt sum prod int lim binom") | FUNCTIONS


class Use(Enum):
    """What follows a symbol."""

    ALONE = auto()
    FACTOR = auto()
    BRACKET = auto()
    POWER_AND_BRACKET = auto()


@dataclass(frozen=True)
class Mention:
    name: str
    tex: str
    use: Use
    bracketed: str = ""


@dataclass(frozen=True)
class Reading:
    """`choices` tell the user what was decided for them."""

    claim: Expr
    hypotheses: list[Expr]
    notation: Notation
    choices: tuple[str, ...]


def read_together(claim: str, given: Sequence[str], declared: Notation) -> Reading:
    texts = [claim, *given]
    words = {each.name for text in texts if not is_latex(text) for each in _mentions(text, declared)}
    notation = declared.including(
        *(Var(name) for name in words if len(name) > 1 and name not in declared.symbols)
    )
    mentions = [each for text in texts for each in _mentions(text, notation)]
    new = [each for each in mentions if each.name not in (*declared.symbols, *declared.functions)]
    functions = _functions(
        new, [text for text in texts if re.search(r"for\s*(all|each|every|any)|∀", text)], notation
    )
    symbols = {name: each for name, each in notation.symbols.items() if name not in functions}
    notation = replace(
        notation, symbols=symbols, functions={**declared.functions, **dict.fromkeys(functions)}
    )
    rough = [parse_statement(text, notation.any_name()) for text in texts]
    found = {each.name: each for each in reversed(variables(*rough)) if ":" not in each.name}
    is_constant = {name: not _is_variable(name, rough, found) for name in CONSTANTS if name in found}
    constants = {name for name, is_one in is_constant.items() if is_one and name not in declared.symbols}
    # A letter that stands only in subscripts is an index, and takes its sort from there.
    alone = {each.name for each in mentions} | words
    symbols = {
        name: each
        for name, each in found.items()
        if name not in constants and (name in alone or not each.integer)
    }
    notation = replace(notation, symbols={**symbols, **declared.symbols}, open=True)
    goal, *assumed = trees = [parse_statement(text, notation) for text in texts]
    check_distinct(trees, {})
    _check_slopes(texts, rough, trees)
    _check_binders(trees, words - declared.symbols.keys())
    free = {each.name for each in variables(*trees)} | {
        name for each in trees for name in subscripts_in(each, notation)
    }
    _check_numbers([each for each in new if each.name in free | constants], texts)
    _check_names(texts, words - set(declared.symbols), trees, notation)
    choices = [
        f"{name} is {'the constant' if name in constants else 'a variable, and not the constant'}"
        for name in is_constant
    ]
    choices += [f"{name} is any function" for name in sorted(functions)]
    return Reading(goal, assumed, notation, tuple(choices))


def _mentions(text: str, notation: Notation) -> list[Mention]:
    with located(text):
        if is_latex(text):
            return list(latex_mentions(math_items(text, notation), notation))
        return list(_plain_mentions(plain_items(text)))


def _plain_mentions(items: Items) -> Iterator[Mention]:
    for position, item in enumerate(items):
        following = [each.text for each in items[position + 1 : position + 3]]
        if position and items[position - 1].text.endswith("_") and item.text == "{":
            continue
        if isinstance(item, Group):
            is_range = position and items[position - 1].text in RANGED
            yield from (
                each for each in _plain_mentions(item.items) if not is_range or each.name not in RANGE_WORDS
            )
        elif IDENTIFIER.fullmatch(item.text) and item.text not in CONNECTIVES and not item.text.endswith("_"):
            if following[:1] != ["("]:
                yield from [Mention(plain_symbol(item.text), item.text, Use.ALONE)] * (
                    following != ["^", "{"]
                )
            elif item.text not in BUILT_IN:
                yield Mention(plain_symbol(item.text), item.text, Use.BRACKET)


def latex_mentions(items: Items, notation: Notation) -> Iterator[Mention]:
    while items:
        symbol = leading_symbol(items)
        phrases = [len(each) for each in notation.phrases if items[: len(each)] == each]
        length = max(
            phrases,
            default=symbol.length if symbol else 2 if items[0].text in (r"\text", r"\lhs", r"\rhs") else 1,
        )
        rest = items[length:]
        if symbol and symbol.name and not phrases:
            is_raised = bool(rest) and rest[0].text == "^"
            following = rest[2 * is_raised :][:1]
            if following and following[0].text in ("(", "[", r"\{") and isinstance(following[0], Group):
                use = Use.POWER_AND_BRACKET if is_raised else Use.BRACKET
                yield Mention(symbol.name, as_tex(items[:length]), use, spelled(following))
            else:
                is_factor = leading_symbol(rest) or (rest and rest[0].text in (*_STARTS_OPERAND, "|"))
                yield Mention(symbol.name, as_tex(items[:length]), Use.FACTOR if is_factor else Use.ALONE)
        elif isinstance(items[0], Group) and not phrases:
            yield from latex_mentions(items[0].items, notation)
        items = rest


def _functions(mentions: Sequence[Mention], quantified: Sequence[str], notation: Notation) -> set[str]:
    """f, g and h are functions if they are only ever called. So is a letter that a `for all` speaks of."""
    called = {each.name for each in mentions if each.use is Use.BRACKET}
    numbers = {each.name for each in mentions if each.use in (Use.ALONE, Use.FACTOR)}
    spoken_of = {
        each.name
        for text in quantified
        for each in _mentions(text, notation)
        if len(each.name) == 1 or each.name in GREEK_NAMES
    }
    orders = {"O", "o", "Omega", "omega", "Theta"}
    return {name for name in called - numbers - orders if _ANY_FUNCTION.fullmatch(name) or name in spoken_of}


def _check_slopes(texts: Sequence[str], rough: Sequence[Expr], trees: Sequence[Expr]) -> None:
    """d/dx holds every other symbol fixed, and is a fraction where d is a variable."""
    before, slopes = (
        [x.args for x in every_part(*each) if isinstance(x, App) and x.op == "diff"]
        for each in (rough, trees)
    )
    if len(before) != len(slopes):
        raise InputError(
            "d/dx may be a derivative or a fraction, since d is a variable; name d in --real or rename it"
        )
    equations = [set(variables(link)) for each in trees[1:] for link in conjuncts(each) if _sides(link, "=")]
    for body, varied in slopes if not any(re.search(r"\\partial|diff\(", text) for text in texts) else ():
        if tied := [
            x for x in variables(body) if x != varied and any({x, varied} <= each for each in equations)
        ]:
            raise InputError(
                f"{tied[0].name} depends on what is varied; put its formula in its place, or write \\partial"
            )


def _check_binders(trees: Sequence[Expr], words: set[str]) -> None:
    """A sum, an integral or a limit holds every other symbol fixed, and only its range can be infinite."""
    ranging = (x for x in every_part(*trees) if isinstance(x, App) and x.op != "all")
    binders = [x.args[0] for x in ranging if x.args and isinstance(x.args[0], Lambda)]
    if infinite := sorted(each for each in words & {*INFINITE} if binders or len(each) > 3):
        raise InputError(f"{infinite[0]} is no number, and can only end a range; or name it in --real")
    equations = [_sides(link, "=") for each in trees[1:] for link in conjuncts(each)]
    for symbol, value in (pair for sides in filter(None, equations) for pair in (sides, sides[::-1])):
        for binder in (each for each in binders if symbol in variables(each)):
            if binder.shown.name in (each.name for each in variables(value)) and not isinstance(value, Var):
                raise InputError(
                    f"{as_text(symbol)} varies with {binder.shown.name}; put its formula in its place"
                )


def _check_numbers(mentions: Sequence[Mention], texts: Sequence[str]) -> None:
    for mention in mentions:
        name, tex = mention.name, mention.tex
        own = [each for each in mentions if each.name == name]
        uses, brackets = {each.use for each in own}, {each.bracketed for each in own} - {""}
        is_word = tex.startswith((r"\mathrm", r"\mathbb", r"\mathsf")) and name not in ("e", "d", "pi")
        is_likely = bool(_LIKELY_FUNCTION.fullmatch(name)) or is_word
        as_number = f"if it is a number, write {tex}\\cdot(...) or name it in --real"
        if _VECTOR.search(tex):
            raise InputError(
                f"{tex} looks like a vector, and only numbers are read; if it is one, name it in --real"
            )
        is_expectation = name in ("E", "P") and any(each.startswith(("[", "\\{")) for each in brackets)
        if is_expectation or (name in _OPERATORS and uses != {Use.ALONE}):
            raise InputError(f"unknown function {tex}; {as_number}")
        if is_word and Use.ALONE not in uses:
            raise InputError(f"unknown function {tex}; {as_number}")
        if any(re.search(rf"\\operatorname\s*\{{\s*{re.escape(name)}\s*\}}", text) for text in texts):
            raise InputError(f"unknown function {name}; if it is a number, name it in --real")
        if name in CONSTANTS:
            continue
        is_only_called = uses <= {Use.BRACKET, Use.POWER_AND_BRACKET}
        if is_only_called and (Use.BRACKET in uses or is_likely or len(brackets) > 1):
            raise InputError(f"unknown function {tex}; {as_number}, and if it is any function, in --function")
        is_inside = any(tex in bracket for bracket in brackets)
        if is_likely and len(brackets) > 1 and not is_inside and name[0] in "fgh":
            raise InputError(f"{tex} stands both as a number and as a function; {as_number}")
    transposes = [
        found
        for text in texts
        for found in re.findall(r"[A-Za-z}]\^\{?T\}?\s*(?:[A-Za-z(]|\\(?!le|ge|cdot|ne)\w)", text)
    ]
    if transposes and len(transposes) >= sum(each.name == "T" for each in mentions) > 0:
        raise InputError(
            "^T looks like a transpose, and only numbers are read; if T is one, name it in --real"
        )


def _check_names(texts: Sequence[str], words: set[str], trees: Sequence[Expr], notation: Notation) -> None:
    """Refuse letters side by side that may be one name or a product, and a letter with two forms."""
    named = {
        side.name
        for tree in trees[1:]
        for link in conjuncts(tree)
        for side in _sides(link, "=")
        if isinstance(side, Var)
    }
    for word in sorted(words & notation.symbols.keys() - named - GREEK_NAMES):
        others = "|".join(
            re.escape(name) for name in (*notation.symbols, "log", "ln", "sqrt", "exp") if name != word
        )
        if len(word) < 40 and re.fullmatch(f"({others}){{2,}}", "".join(map(plain_symbol, word))):
            raise InputError(f"{word} may be one name or several; write * and brackets, or name it in --real")
    runs = [word for text in filter(is_latex, texts) for _, _, word in letter_runs(math_tokens(text))]
    for word in runs:
        elsewhere = {letter for other in runs if other != word for letter in other} | words
        is_wordlike = len(word) > 2 and (
            word.isupper() or re.search("[aeiou]", word[1:].lower()) or len(word) > 4
        )
        is_ordered = word.lower() in "abcdefghijklmnopqrstuvwxyz"
        is_known = word in (*notation.symbols, *notation.functions, *GREEK_NAMES) or not set(word) <= set(
            notation.symbols
        ) | {"e"}
        if word in _OPERATORS and len(word) > 2 and not is_known:
            raise InputError(f"unknown function {word}")
        if is_wordlike and not is_ordered and not is_known and not set(word) <= elsewhere:
            raise InputError(
                rf"{word} may be one name or a product of letters; write \mathit{{{word}}} or \cdot"
            )
    for first, second in _TWINS:
        found = [{each.name for each in variables(tree)} & {first, second} for tree in trees]
        assumed = set[str]().union(*found[1:])
        if found[0] and assumed and not found[0] & assumed:
            raise InputError(
                f"{first} and {second} are two symbols, but look like one; use one of them throughout"
            )


def _sides(link: Expr, sign: str) -> tuple[Expr, ...]:
    return link.args if isinstance(link, App) and link.op == sign else ()


def _is_variable(name: str, trees: Sequence[Expr], found: dict[str, Var]) -> bool:
    """Whether the user has made e or pi a variable: by giving it a range, or as one letter among others."""
    symbol = found[name]
    links = [link for each in trees[1:] for link in conjuncts(each)]
    if any(
        variables(link) == [symbol] and not any(isinstance(x, Lambda) for x in every_part(link))
        for link in links
    ):
        return True
    if name != "e" or symbol.tex.startswith(r"\mathrm"):
        return False
    if _is_base(symbol, all_of(trees)):
        return False
    # As in v - e + f = 2, or in a + b + c + d + e.
    sides = [_sides(link, "=") for link in links]
    sums = (_summands(side) for pair in sides if not any(isinstance(x, Var) for x in pair) for side in pair)
    is_counted = any(len(parts) > 2 and any(symbol in variables(x) for x in parts) for parts in sums)
    return is_counted or set("abcd") <= found.keys() or set("cdf") <= found.keys()


def _summands(term: Expr) -> list[Expr]:
    is_sum = isinstance(term, App) and term.op in ("+", "-")
    return (
        [part for each in term.args for part in _summands(each)]
        if is_sum and isinstance(term, App)
        else [term]
    )


def _is_base(symbol: Var, tree: Expr) -> bool:
    powers = (part.args for part in every_part(tree) if isinstance(part, App) and part.op == "^")
    varying = (base for base, exponent in powers for x in every_part(exponent) if isinstance(x, Var | Bound))
    return symbol in varying
