"""Two formulas side by side in one row, parted only by an alignment mark or a wide space."""

from collections.abc import Sequence

from checks.latex.labels import BREAKS, OPERATORS, SIGNS, printing
from checks.latex.tokens import Token

WIDE_SPACE = "wide space"  # No source is cut into this.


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
