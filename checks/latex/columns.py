"""Several formulas in one display: side by side in a row, or gathered by a brace."""

from collections.abc import Sequence

from checks.latex.labels import BREAKS, OPERATORS, SIGNS, printing
from checks.latex.tokens import Token

WIDE_SPACE = "wide space"  # No source is cut into this.
_SYSTEMS = [
    ([r"\left", r"\{"], [r"\right", "."]),
    ([r"\left", "."], [r"\right", r"\}"]),
    *(([r"\begin", *f"{{{name}}}"], [r"\end", *f"{{{name}}}"]) for name in ("cases", "dcases", "rcases")),
]


def parted(tokens: Sequence[Token], marks: tuple[str, ...]) -> list[Token]:
    r"""Put `\quad` at each of the `marks` that ends a relation, or `a&<b & c&<d` would be a < bc < d."""
    sign_ahead = [False] * (len(tokens) + 1)
    for position in reversed(range(len(tokens))):
        text = tokens[position].text
        sign_ahead[position] = text in SIGNS or (text not in BREAKS and sign_ahead[position + 1])
    kept: list[Token] = []
    sign_behind, depth, last = False, 0, ""
    for position, token in enumerate(tokens):
        depth += (token.text == r"\begin") - (token.text == r"\end")  # Cases and matrices keep their cells.
        if token.text in marks and sign_behind and not depth and last not in SIGNS | OPERATORS:
            ahead = [
                text
                for text in printing(tokens[position : position + 20])
                if text not in ("{", "}", WIDE_SPACE)
            ]
            is_reason = (
                ahead[:2] == ["(", r"\text"]
                or [each.text for each in tokens[position : position + 2]] == ["&"] * 2
            )
            if ahead and ahead[0] not in SIGNS | OPERATORS | BREAKS and (sign_ahead[position] or is_reason):
                kept.append(Token(r"\quad", token.place))
                sign_behind = False
        if token.text != WIDE_SPACE:
            kept.append(token)
            last = token.text if printing([token]) and token.text not in ("{", "}") else last
        sign_behind = token.text in SIGNS or (sign_behind and token.text != "\\\\")
    return kept


def unbraced(tokens: list[Token]) -> list[Token]:
    """A system of relations without the one tall brace that gathers it."""
    texts = [token.text for token in tokens]
    last = len(texts) - (texts[-1:] in (["."], [","]) and texts[-2:-1] != [r"\right"])
    for opening, closing in _SYSTEMS:
        if texts[: len(opening)] == opening and texts[last - len(closing) : last] == closing:
            inside = tokens[len(opening) : last - len(closing)]
            # With a second column it lists cases, which hold only under their conditions.
            has_column = any(
                token.text == "&" and SIGNS.isdisjoint((before.text, after.text))
                for before, token, after in zip(inside, inside[1:], inside[2:], strict=False)
            )
            if (
                not has_column
                and r"\text" not in texts
                and texts.count(opening[0]) == texts.count(closing[0])
            ):
                return inside + tokens[last:]
    return tokens
