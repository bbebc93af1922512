"""Mathematics that an unknown environment or command sets. It cannot be read, so it is reported."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from checks.latex.environments import MATH_ENVIRONMENTS, PICTURES, TEXT_ENVIRONMENTS, begin, environment_of
from checks.latex.labels import SIGNS
from checks.latex.numbering import LEVELS
from checks.latex.reader import TEXT_COMMANDS, Formula
from checks.latex.scanner import Lexeme, is_command
from checks.latex.tokens import Token, commands, joined

_MATH_ONLY = commands("frac dfrac tfrac sqrt sum prod binom cdot left log") | {"^"}
_TEXT_COMMANDS = TEXT_COMMANDS | commands(
    " ".join(LEVELS) + " item par noindent caption title underline textsl textmd footnotetext centerline \\ ,"
)
_CODE_COMMANDS = commands("tikz xymatrix Qcircuit ce si SI unit qty path label includegraphics")
_KEYWORDS = commands("state if elsif elseif uif eif lif for forall foreach while until return comment")
_LONGEST_OPTION = 400


@dataclass
class _Frame:
    """An environment or a pair of braces. `owner` is "" where the contents are known to be text."""

    owner: str
    is_code: bool
    start: int
    telling: list[Lexeme] = field(default_factory=list)  # What only mathematics may hold.
    signs: list[Lexeme] = field(default_factory=list)  # Those that text may hold too.
    has_words: bool = False


def strays(lexemes: Sequence[Lexeme], is_passage: Callable[[str], bool]) -> Iterator[tuple[Lexeme, Formula]]:
    """For each such piece of balanced lexemes, one of its own and the formula that stands for it."""
    frames, command = [_Frame("", False, 0)], ""
    math_depth, option_end = 0, -1
    for position, lexeme in enumerate(lexemes):
        text, frame, name = lexeme.text, frames[-1], environment_of(lexeme.text)
        if name in MATH_ENVIRONMENTS or math_depth:
            math_depth += (name in MATH_ENVIRONMENTS) * (1 if text == begin(name) else -1)
            command = ""
        elif position <= option_end and text in ("{", "}"):
            continue
        elif text == "{":
            if command and command not in _MATH_ONLY and command not in SIGNS and not environment_of(command):
                owner = "" if command in _TEXT_COMMANDS else command
                frames.append(_Frame(owner, frame.is_code or command in _CODE_COMMANDS, position + 1))
            else:
                frames.append(frame)
            command = ""
        elif text == begin(name):
            is_text = name in TEXT_ENVIRONMENTS or is_passage(name)
            frames.append(_Frame("" if is_text else text, frame.is_code or name in PICTURES, position + 1))
            command = text
        elif (name or text == "}") and len(frames) > 1:
            if frames.pop() is not frames[-1]:
                yield from _reported(frame, lexemes[frame.start : position])
            command = frame.owner if frame is not frames[-1] and not name else ""
        elif text == "[" and command and command not in SIGNS | _MATH_ONLY:
            option_end = max(option_end, _option_end(lexemes, position))
        else:
            if (text in SIGNS and is_command(text)) or (text in _MATH_ONLY and frame.owner):
                frame.telling.append(lexeme)
            if position > option_end:
                frame.signs += [lexeme] if text in SIGNS else []
                frame.has_words |= text.isalpha() and len(text) > 2
                command = text if is_command(text) else command if text in (" ", "*") else ""
    yield from _reported(frames[0], lexemes)


def _option_end(lexemes: Sequence[Lexeme], start: int) -> int:
    depth = 0
    for position, (text, _, _) in enumerate(lexemes[start : start + _LONGEST_OPTION], start):
        depth += (text == "{") - (text == "}")
        if depth < 0 or (text == "]" and not depth):
            return position if text == "]" else -1
    return -1


def _reported(frame: _Frame, inside: Sequence[Lexeme]) -> Iterator[tuple[Lexeme, Formula]]:
    # Pseudocode and settings have an = too, but among words or under a keyword.
    is_bare = frame.owner and not frame.has_words and frame.owner.lower() not in _KEYWORDS
    found = frame.telling or (frame.signs if is_bare else [])
    if frame.is_code:
        return
    cause = f"{frame.owner} is not known" if frame.owner else "no known command or environment sets it"
    lines: dict[int, list[Token]] = {}
    for each in inside if found else ():
        lines.setdefault(each.place, []).append(Token(each.text))
    for lexeme in {lexeme.place: lexeme for lexeme in reversed(found)}.values():
        line = joined(lines[lexeme.place]).strip()
        fault = f"this looks like mathematics, but {cause}"
        yield lexeme, Formula(False, line[:200], [Token(lexeme.text, lexeme.place)], fault=fault)
