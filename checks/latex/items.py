"""TeX math as nested items, with spacing, sizing and spelling differences removed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from checks.latex.tokens import FormulaError, Token, commands, joined, tex_tokens


@dataclass(frozen=True, slots=True)
class Group:
    """A command's argument (`text` is a brace) or a bracketed part.

    `guessed` marks plain bars, which do not say whether they open or close.
    """

    text: str
    items: Items
    close: str
    place: int = field(default=0, compare=False)
    guessed: bool = field(default=False, compare=False)


MAX_DEPTH = 250
Item = Token | Group
Items = tuple[Item, ...]


ACCENTS = {r"\bar": "bar", r"\widehat": "hat", r"\widetilde": "tilde", r"\vec": "vec", r"\dot": "dot"}
FONTS = {r"\mathcal": "cal", r"\mathbf": "bf", r"\mathsf": "sf", r"\mathbb": "bb", r"\mathfrak": "frak"}
CIRCULAR_AND_HYPERBOLIC = commands(
    "sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth sech csch "
    "arsinh arcosh artanh arcsinh arccosh arctanh"
)
FUNCTIONS = commands("log exp min max") | CIRCULAR_AND_HYPERBOLIC
ARGUMENTS = {
    **dict.fromkeys(("^", "_", *ACCENTS, *FONTS, *commands("sqrt mathrm mathit text lhs rhs")), 1),
    **{r"\frac": 2, r"\binom": 2, r"\at": 3},
}
_SPELLINGS = {
    r"\le": r"\leq \leqslant \leqq ≤ ⩽",
    r"\ge": r"\geq \geqslant \geqq ≥ ⩾",
    r"\ne": r"\neq ≠",
    "<": r"\lt",
    ">": r"\gt",
    "=": r"\coloneqq \coloneq \triangleq \eqqcolon",
    "-": "− –",
    "/": r"\div ÷",
    r"\cdot": r"\times \ast * × · ⋅",
    r"\frac": r"\dfrac \tfrac \cfrac \nicefrac",
    r"\binom": r"\dbinom \tbinom",
    r"\bar": r"\overline",
    r"\widehat": r"\hat",
    r"\widetilde": r"\tilde",
    r"\mathrm": r"\operatorname",
    r"\text": r"\textrm \textit \textnormal \textup \mbox",
    r"\mathbf": r"\boldsymbol \bm",
    r"\log": r"\ln",
    r"\ldots": r"\dots \cdots \dotsc",
    r"\quad": r"\qquad",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "|": r"\vert",
    r"\|": r"\Vert \lVert \rVert",
    r"\pm": "±",
    r"\infty": "∞",
    r"\in": "∈",
    r"\wedge": r"\land ∧",
    r"\vee": r"\lor ∨",
    r"\implies": r"\Rightarrow \Longrightarrow ⇒ ⟹",
    r"\forall": "∀",
    ":": r"\colon",
}
_SYNONYMS = {other: usual for usual, others in _SPELLINGS.items() for other in others.split()}
_LETTER_FORMS = {
    letter: "\\" + name
    for letter, name in zip(
        "εϵϑϕϱµℓ∆\N{OHM SIGN}",
        ["varepsilon", "epsilon", "vartheta", "phi", "varrho", "mu", "ell", "Delta", "Omega"],
        strict=True,
    )
}
_SIZES = ("big", "Big", "bigg", "Bigg")
_LEFT = commands("left mleft " + " ".join(size + "l" for size in _SIZES))
_RIGHT = commands("right mright " + " ".join(size + "r" for size in _SIZES))
_THIN_SPACES = commands(", ; : > ! thinspace enspace") | {"~", "\\ ", "\\\n"}
_SILENT = (
    _THIN_SPACES
    | commands(" ".join(_SIZES) + " middle displaystyle textstyle scriptstyle limits nolimits")
    | commands("nonumber notag qedhere allowbreak relax mathstrut boxed ensuremath")
    | {"&"}
)
CLOSERS = {
    "(": (")", "]"),
    "[": ("]", ")"),
    r"\{": (r"\}",),
    r"\lceil": (r"\rceil",),
    r"\lfloor": (r"\rfloor",),
    r"\langle": (r"\rangle",),
    r"\lvert": (r"\rvert",),
    "|": ("|",),
    r"\|": (r"\|",),
}
_AWAIT_OPERAND = frozenset("+-/,=<>") | commands("cdot le ge ne pm mp") | FUNCTIONS
_PAIRS = {("<", "="): r"\le", (">", "="): r"\ge", (":", "="): "=", (r"\not", "="): r"\ne"}


def structure(tokens: Iterable[Token]) -> Items:
    """Nest arguments and brackets, so that two spellings of one formula give equal items."""
    return _bracketed(_with_arguments(braced(tokens)))


def text_at(items: Items, position: int) -> str:
    return items[position].text if position < len(items) else ""


def read_items(text: str) -> Items:
    return structure(tex_tokens(text))


def respelled(tokens: Sequence[Token]) -> list[Token]:
    kept: list[Token] = []
    side = ""
    for position, token in enumerate(tokens):
        text = _SYNONYMS.get(token.text) or greek_command(token.text)
        if text in _LEFT or text in _RIGHT:
            side = r"\lvert" if text in _LEFT else r"\rvert"
            continue
        before = kept[-1].text if kept else ""
        if text in _THIN_SPACES and before.isdigit() and _splits_a_number(tokens, position):
            kept.append(Token(r"\,", token.place))
        elif (
            (before, text) == (",", r"\!")
            and kept[-2:][0].text.isdigit()
            and not _splits_a_number(tokens, position)
        ):
            if tokens[position + 1 :] and tokens[position + 1].text.isdigit():
                kept.pop()  # 1,\!500 is how careful authors group thousands.
        elif (before, text) in _PAIRS:
            kept[-1] = Token(_PAIRS[before, text], token.place)
        elif text not in _SILENT and not (side and text == "."):
            kept.append(Token(side if side and text == "|" else text, token.place))
        side = ""
    return kept


def _splits_a_number(tokens: Sequence[Token], position: int) -> bool:
    r"""The space in `2\,2^j` parts two numbers; the one in `65\,536` only groups thousands."""
    following = "".join(token.text for token in tokens[position + 1 : position + 5])
    return following[:1].isdigit() and not re.match(r"\d{3}(?![\d^])", following)


def greek_command(text: str) -> str:
    """The command for a Greek letter. Any other text stays."""
    name = unicodedata.name(text, "") if len(text) == 1 and not text.isascii() else ""
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name)
    if text in _LETTER_FORMS or match is None:
        return _LETTER_FORMS.get(text, text)
    letter = match[2].lower().replace("lamda", "lambda")
    return "\\" + (letter if match[1] == "SMALL" else letter.capitalize())


def _check_depth(depth: int, place: int) -> None:
    if depth > MAX_DEPTH:
        raise FormulaError(f"nested deeper than the limit of {MAX_DEPTH} brackets", place)


def braced(tokens: Iterable[Token]) -> Items:
    """The tokens in their usual spelling, nested by braces alone."""
    stack: list[tuple[int, list[Item]]] = [(0, [])]
    for token in respelled([each for each in tokens if not each.text.isspace()]):
        if token.text == "{":
            stack.append((token.place, []))
            _check_depth(len(stack), token.place)
        elif token.text != "}":
            stack[-1][1].append(token)
        elif len(stack) == 1:
            raise FormulaError("this } closes nothing", token.place)
        else:
            place, items = stack.pop()
            stack[-1][1].append(Group("{", tuple(items), "}", place))
    if len(stack) > 1:
        raise FormulaError("this { is never closed", stack[-1][0])
    return tuple(stack[0][1])


def _with_arguments(items: Items) -> Items:
    """Give every argument its braces and drop all other braces, which do not print."""
    for position, item in enumerate(items):
        if item.text in (r"\over", r"\choose"):
            top, bottom = (Group("{", part, "}") for part in (items[:position], items[position + 1 :]))
            items = (Token(r"\frac" if item.text == r"\over" else r"\binom", item.place), top, bottom)
            break
    pending = list(reversed(items))
    units: list[Items] = []
    while pending:
        unit = _next_unit(pending, 0)
        # TeX sets x^2_j and x_j^2 alike, and so a'_p and a_p'.
        above = unit[:1] == (Token("_"),) and units and units[-1][:1] in ((Token("^"),), (Token("'"),))
        units.insert(len(units) - 1 if above else len(units), unit)
    return tuple(item for unit in units for item in unit)


def _next_unit(pending: list[Item], depth: int) -> Items:
    head = pending.pop()
    _check_depth(depth, head.place)
    if isinstance(head, Group):
        digits = re.match(r"\d*", "".join(item.text for item in pending[:-5:-1]))
        if head.items == (Token(","),) and digits and digits[0]:
            # This groups thousands, or else is a decimal comma, which must not part two formulas.
            return () if len(digits[0]) == 3 else (Token("{,}", head.place),)
        return _with_arguments(head.items)
    unit: list[Item] = [head]
    if head.text == r"\sqrt" and pending and pending[-1].text == "[":
        while pending and unit[-1].text != "]":
            unit.extend(_next_unit(pending, depth + 1))
    for _ in range(ARGUMENTS.get(head.text, 0)):
        if not pending:
            raise FormulaError(f"{head.text} lacks an argument", head.place)
        place = pending[-1].place
        unit.append(Group("{", _next_unit(pending, depth + 1), "}", place))
    if head.text == r"\mathrm" and (name := "\\" + spelled(unit[1:])) in (*FUNCTIONS, r"\ln"):
        return (Token(_SYNONYMS.get(name, name), head.place),)
    return tuple(unit)


def _bracketed(items: Items, depth: int = 0) -> Items:
    """Pair the brackets. One without a partner stays a token, like the bar of P(A|B)."""
    stack: list[tuple[Item, list[Item]]] = [(Token(""), [])]

    def abandon() -> None:
        opener, inside = stack.pop()
        stack[-1][1].extend([opener, *inside])

    for item in items:
        if isinstance(item, Group):
            stack[-1][1].append(Group("{", _bracketed(item.items, depth + len(stack)), "}", item.place))
            continue
        is_bar = item.text in ("|", r"\|")
        if not is_bar and any(item.text in closers for closers in CLOSERS.values()):
            while stack[-1][0].text in ("|", r"\|"):
                abandon()
        opener, inside = stack[-1]
        awaits_operand = not inside or (inside[-1].text in _AWAIT_OPERAND)
        if item.text in CLOSERS.get(opener.text, ()) and not (is_bar and awaits_operand):
            stack.pop()
            ends = ("|", "|") if opener.text == r"\lvert" else (opener.text, item.text)
            stack[-1][1].append(Group(ends[0], tuple(inside), ends[1], opener.place, is_bar))
        elif item.text in CLOSERS:
            stack.append((item, []))
            _check_depth(depth + len(stack), item.place)
        else:
            inside.append(item)
    while len(stack) > 1:
        abandon()
    return tuple(stack[0][1])


def flattened(items: Iterable[Item]) -> Iterator[Token]:
    for item in items:
        if isinstance(item, Token):
            yield item
        else:
            yield Token(item.text, item.place)
            yield from flattened(item.items)
            yield Token(item.close, item.place)


def spelled(items: Iterable[Item]) -> str:
    """The characters alone, as in the argument of `\\mathrm`."""
    return "".join(token.text for token in flattened(items) if token.text not in "{}")


def as_tex(items: Iterable[Item]) -> str:
    return joined(flattened(items))


def split_at(items: Items, separator: str) -> list[Items]:
    parts: list[list[Item]] = [[]]
    for item in items:
        if item.text == separator:
            parts.append([])
        else:
            parts[-1].append(item)
    return [tuple(part) for part in parts]
