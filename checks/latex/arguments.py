"""TeX finds arguments before it expands them. The reader expands first, so it marks them here."""

from checks.latex.expansion import Expander
from checks.latex.labels import SIGNS
from checks.latex.macros import Macro
from checks.latex.reader import TEXT_COMMANDS
from checks.latex.scanner import END_OF_FILE, Lexeme, Stream, made
from checks.latex.tokens import PARAGRAPH, commands

# These are macros, so each takes a macro whole as an argument. ^, _, \overline and a bare \sqrt do not.
_ARGUMENT_COUNTS = {
    **dict.fromkeys(commands("frac dfrac tfrac binom dbinom tbinom stackrel overset underset cancelto"), 2),
    **dict.fromkeys(
        commands("underbrace overbrace underbracket overbracket boxed cancel bcancel xcancel"), 1
    ),
    **dict.fromkeys(
        commands("mathrm mathit mathbf mathsf mathtt mathcal mathbb mathfrak boldsymbol bm pmb"), 1
    ),
    **dict.fromkeys(commands("hat bar tilde vec dot widehat widetilde operatorname num sqrt pmod"), 1),
    **dict.fromkeys(TEXT_COMMANDS, 1),
}


def brace_arguments(stream: Expander, command: Lexeme) -> None:
    r"""Put braces around each macro that `command` takes whole, as the second in `\frac8\size`."""
    pending, count = stream.pending, _ARGUMENT_COUNTS.get(command.text, 0)
    position = len(pending) - 1
    if command.text == r"\sqrt":
        position = _group_end(stream, position, "]") - 1 if stream.peek() == "[" else -1
    while count > 0 and position >= 0:
        text, place, _ = pending[position]
        if text == "{":
            position = _group_end(stream, position - 1, "}") if count > 1 else position
        elif isinstance(stream.meaning(text), Macro):
            pending[position : position + 1] = [Lexeme("}", place), pending[position], Lexeme("{", place)]
        count -= len(text) if text.isalpha() else text != " "
        position -= 1


def brace_option(stream: Expander) -> None:
    """Put braces inside the brackets that are next, since a ] that a macro makes does not close them."""
    pending = stream.pending
    opening = len(pending) - 1 - (stream.peek() == " ")
    if opening > 0 and pending[opening].text == "[" and (closing := _group_end(stream, opening, "]")) >= 0:
        inside = pending[closing + 1 : opening]
        texts = [lexeme.text for lexeme in inside]
        if texts.count("$") % 2 == 0 and {END_OF_FILE, PARAGRAPH, r"\begin", r"\end", r"\("}.isdisjoint(
            texts
        ):
            place = pending[opening].place
            pending[closing + 1 : opening] = [Lexeme("}", place), *inside, Lexeme("{", place)]


def _group_end(stream: Expander, position: int, closer: str) -> int:
    depth = 0
    while position >= 0 and (depth or stream.pending[position].text != closer):
        if stream.pending[position].text == r"\hyperref" and stream.pending[position - 1].text == "[":
            position = _group_end(stream, position - 1, "]")
        depth += (stream.pending[position].text == "{") - (stream.pending[position].text == "}")
        position -= 1
    return position


def read_empheq_options(stream: Expander, opener: Lexeme) -> None:
    """They name macros without using them. A relation that they set beside the display is part of it."""
    place = opener.place
    options = Stream(stream.sources, [*(stream.optional(opener) or []), Lexeme(",", place)])
    kind = (
        [Lexeme("{", place), *stream.argument(opener), Lexeme("}", place)] if "empheq" in opener.text else []
    )
    while options.pending:
        key, *value = [each for each in options.until(opener, ",") if each.text != " "] or [opener]
        if key.text in ("left", "right") and any(each.text in SIGNS for each in value[1:]):
            # What belongs on the right is out of order here, so an unknown command has it reported.
            stream.push([*value[1:], *made(place, r"\empheqright") * (key.text == "right")])
    stream.push(kind)
