"""Several formulas in one display: side by side in a row, or gathered by a brace."""

import re
from collections.abc import Iterator, Sequence

from checks.latex.labels import BIG_OPERATORS, BREAKS, OPERATORS, SIGNS, has_sign, outermost, printing
from checks.latex.tokens import Token, commands

WIDE_SPACE = "wide space"  # No source is cut into this.

_WORD_SPACES = frozenset(("~", "\\ ", r"\;", r"\enspace"))
_UNFINISHED = SIGNS | OPERATORS | BREAKS | BIG_OPERATORS | commands("log ln exp") | {"(", "["}
_END_MARKS = commands("square Box blacksquare qedsymbol")
_NOTE = re.compile(r"\(\\?\w+\)[.,]?(\\\\|$)|\\forall")  # A tag such as (a) that ends its row.
_SYSTEMS = [
    ([r"\left", r"\{"], [r"\right", "."]),
    ([r"\left", "."], [r"\right", r"\}"]),
    *(([r"\begin", *f"{{{name}}}"], [r"\end", *f"{{{name}}}"]) for name in ("cases", "dcases", "rcases")),
]


def parted(tokens: Sequence[Token], marks: tuple[str, ...]) -> list[Token]:
    r"""Put `\quad` at each of the `marks` that ends a relation, or `a&<b & c&<d` would be a < bc < d."""
    texts = list(_on_the_line(tokens))
    sign_ahead = [False] * (len(tokens) + 1)
    for position, text in reversed(list(enumerate(texts))):
        sign_ahead[position] = text in SIGNS or (text not in BREAKS and sign_ahead[position + 1])
    kept: list[Token] = []
    sign_behind, depth, last = False, 0, ""
    for position, token in enumerate(tokens):
        depth += (token.text == r"\begin") - (token.text == r"\end")  # Cases and matrices keep their cells.
        is_gap = texts[position] in marks or _WORD_SPACES.issuperset(texts[position : position + 2])
        if is_gap and sign_behind and not depth and last not in _UNFINISHED:
            ahead = [
                text
                for text in printing(tokens[position : position + 20])
                if text not in ("{", "}", WIDE_SPACE)
            ]
            first = ahead[0] if ahead else ","
            is_note = (
                ahead[:2] == ["(", r"\text"]
                or (texts[position : position + 2] == ["&", "&"] and bool(_NOTE.match("".join(ahead))))
                or first in _END_MARKS
            )
            if first not in SIGNS | OPERATORS | BREAKS and (sign_ahead[position] or is_note):
                kept.append(Token(r"\quad", token.place))
                sign_behind = False
        if token.text != WIDE_SPACE:
            kept.append(token)
            last = token.text if printing([token]) and texts[position] not in ("", "{", "}") else last
        sign_behind = texts[position] in SIGNS or (sign_behind and token.text != "\\\\")
    return _with_open_reasons(kept)


def _on_the_line(tokens: Sequence[Token]) -> Iterator[str]:
    """Each token's text, or "" if it is part of a script."""
    depth, in_script = 0, False
    for token in tokens:
        is_mark = token.text in ("^", "_")
        yield "" if in_script or is_mark else token.text
        depth += in_script * ((token.text == "{") - (token.text == "}"))
        in_script = is_mark or depth > 0


def _with_open_reasons(tokens: list[Token]) -> list[Token]:
    r"""In `\quad(\text{as }x>0)` the brackets belong to the words, and x > 0 is a relation of its own."""
    dropped: set[int] = set()
    texts = [token.text for token in tokens]
    for start in range(len(texts)):
        if texts[start : start + 2] == ["(", r"\text"] and printing(tokens[max(0, start - 6) : start])[
            -1:
        ] in ([r"\quad"], [r"\qquad"]):
            stop = texts.index("\\\\", start) if "\\\\" in texts[start:] else len(texts)
            stop -= texts[stop - 1] in (".", ",")
            reason = tokens[start:stop]
            dropped |= (
                {start, stop - 1}
                if texts[stop - 1] == ")" and outermost(reason) == ["("] and has_sign(reason)
                else set()
            )
    return [token for position, token in enumerate(tokens) if position not in dropped]


def unbraced(tokens: list[Token]) -> list[Token]:
    """A system of relations without the one tall brace that gathers it."""
    texts = [token.text for token in tokens]
    last = len(texts) - (texts[-1:] in (["."], [","]) and texts[-2:-1] != [r"\right"])
    for opening, closing in _SYSTEMS:
        if texts[: len(opening)] == opening and texts[last - len(closing) : last] == closing:
            inside = tokens[len(opening) : last - len(closing)]
            # With words or a second column it lists cases, which hold only under their conditions.
            has_cases = r"\text" in texts or any(
                token.text == "&" and SIGNS.isdisjoint((before.text, after.text))
                for before, token, after in zip(inside, inside[1:], inside[2:], strict=False)
            )
            is_one_brace = opening[0] == r"\left" or texts.count(r"\begin") == 1
            if has_sign(inside) and is_one_brace and not has_cases and "\\\\" in texts:
                return inside + tokens[last:]
    return tokens
