"""The words between formulas."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from checks.latex.document import CELL, ITEM, NEW_PARAGRAPH, REFERENCE
from checks.latex.environments import MATH_ENVIRONMENTS, begin, environment_of
from checks.latex.labels import REFERENCES
from checks.latex.maths import read_formula
from checks.latex.scanner import Lexeme, Sources, Stream, is_command, spelling
from checks.latex.tokens import commands

BREAK = "\n"

_SILENT_ARGUMENTS = {
    **dict.fromkeys(REFERENCES | commands("pageref vspace hspace bibliography bibliographystyle"), "sm"),
    **dict.fromkeys(commands("cite citep citet citealp parencite textcite autocite nocite"), "soom"),
    **dict.fromkeys(commands("includegraphics bibitem label"), "som"),
    **dict.fromkeys(map(begin, ("enumerate", "itemize", "figure", "figure*", "table", "table*")), "o"),
    **dict.fromkeys((begin("minipage"), begin("thebibliography")), "om"),
    r"\hyperref": "o",
    r"\addcontentsline": "mmm",
}
_PRINTED = {
    **{"\\" + character: character for character in "%&#_${}"},
    **dict.fromkeys(commands(", ; : quad qquad enspace space xspace newline hfill \\") | {"\\ ", "~"}, " "),
    **dict.fromkeys(commands("par item"), BREAK),
    **dict.fromkeys(commands("ldots dots"), "..."),
    **dict.fromkeys("{}", ""),
    r"\proofname": "Proof",
    "&": " ",
}
_MARKS = {r"\par": NEW_PARAGRAPH, r"\item": ITEM, "&": CELL, "\\\\": CELL, r"\caption": NEW_PARAGRAPH}


def printed(stream: Stream, lexeme: Lexeme) -> str:
    """What a lexeme of prose prints. Arguments that print no words are taken from the stream."""
    text = lexeme.text
    if text in _SILENT_ARGUMENTS:
        stream.arguments(lexeme, _SILENT_ARGUMENTS[text])
    return _PRINTED.get(text, "" if is_command(text) else text)


def mark_of(stream: Stream, lexeme: Lexeme) -> str:
    """What the lexeme shows besides words: a break, or the labels that it names."""
    if lexeme.text in REFERENCES:
        ahead = re.match(r"\*? ?\{([^{}]*)\}", spelling(stream.pending[:-60:-1]))
        return REFERENCE + (ahead[1] if ahead else "") + REFERENCE
    return _MARKS.get(lexeme.text, "")


def tidied(parts: Sequence[str]) -> str:
    text = re.sub(r"[^\S\n]+", " ", "".join(parts))
    text = re.sub(r"(\.?) ?\n\s*", ". ", text)
    return re.sub(r" (?=[.,;:)])", "", text).strip()


@dataclass
class Title:
    text: str = ""
    references: list[str] = field(default_factory=list)  # The labels that it names as its subject.
    labels: list[str] = field(default_factory=list)
    has_math: bool = False


def read_title(sources: Sources, lexemes: Sequence[Lexeme]) -> Title:
    """A reference is shown as its label, and math as it was written."""
    stream, title = Stream(sources, lexemes), Title()
    parts: list[str] = []
    names_tools = False  # In "Proof, using Lemma 2" the lemma is not what is proved.
    while stream.pending:
        lexeme = stream.pending.pop()
        names_tools |= lexeme.text.lower() in ("using", "via", "assuming", "given", "from", "by")
        names_tools &= lexeme.text.lower() not in ("of", "for")
        if lexeme.text in REFERENCES or lexeme.text == r"\hyperref":
            names = spelling(stream.arguments(lexeme, "sm" if lexeme.text in REFERENCES else "o")[0])
            title.references += [] if names_tools else [name.strip() for name in names.split(",")]
            parts.append(names if lexeme.text in REFERENCES else "")
        elif lexeme.text == r"\label":
            title.labels.append(spelling(stream.arguments(lexeme, "om")[1]))
        elif environment_of(lexeme.text) in MATH_ENVIRONMENTS:
            parts.append(f"${read_formula(stream, lexeme).source}$")
            title.has_math = True
        else:
            parts.append(printed(stream, lexeme))
    title.text = tidied(parts)
    return title
