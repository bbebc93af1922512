"""Find a chapter's root, read the document, and gather the comments that speak to `lint`."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from checks.formulas.parse import math_items
from checks.latex.document import Document
from checks.latex.environments import PICTURES, environment_of
from checks.latex.items import Items
from checks.latex.links import statement_links
from checks.latex.scanner import MAX_SOURCE_BYTES
from checks.latex.source import read_manuscript
from constructions.errors import InputError
from constructions.files import Place, read_text

PARENTS_SEARCHED = 3
_MAGIC = re.compile(
    r"^\s*%+\s*!\s*TeX\s+root\s*=\s*(.+?)\s*$|TeX-master:\s*\"(.+?)\"", re.IGNORECASE | re.MULTILINE
)
_SUBFILE = re.compile(r"^[^%\n]*\\documentclass\[([^]]+)\]\{subfiles\}", re.MULTILINE)
_CLASS = re.compile(r"^[^%\n]*\\(documentclass|begin\s*\{document\})", re.MULTILINE)
_INCLUDED = re.compile(
    r"^[^%\n]*\\(?:input|include|subfile|(?:sub)?import\*?\{[^}]*\})\{([^}]+)\}", re.MULTILINE
)
_COMMENT = re.compile(r"(?P<code>(?:[^%\\]|\\.)*)%+\s*starchord:\s*(?P<word>\w*)\s*(?P<rest>.*)")


@dataclass
class Comments:
    silenced: set[Place] = field(default_factory=set)
    stated: dict[Place, list[Items]] = field(default_factory=dict)


def is_same_file(first: str | Path, second: str | Path) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def read_with_root(path: Path, root: Path | None) -> tuple[Document, set[str]]:
    """The document that holds the file, and those of its files that this one stands for."""
    text = read_text(path, max_bytes=MAX_SOURCE_BYTES)
    for candidate in _roots(path, text) if root is None else [root] * (not is_same_file(root, path)):
        try:
            document = read_manuscript(candidate, allow_missing=True)
        except InputError:
            if root:
                raise
            continue
        if any(is_same_file(name, path) for name in document.files):
            return document, _included_by(path, text, document)
        if root:
            raise InputError(f"{root}: does not include {path}")
    document = read_manuscript(path, allow_missing=True)
    return document, set(document.files)


def _included_by(path: Path, text: str, document: Document) -> set[str]:
    """A chapter's own sections may be files too."""
    found = {name for name in document.files if is_same_file(name, path)}
    waiting = [text]
    while waiting:
        for written in _INCLUDED.findall(waiting.pop()):
            ending = os.sep + os.path.normpath(written.strip().removesuffix(".tex") + ".tex")
            new = {name for name in document.files if os.path.abspath(name).endswith(ending)} - found
            found |= new
            waiting += [read_text(Path(name), max_bytes=MAX_SOURCE_BYTES) for name in new]
    return found


def _roots(path: Path, text: str) -> Iterator[Path]:
    """As editors do: the root that the file names, or else a document nearby."""
    if named := _MAGIC.search(text) or _SUBFILE.search(text):
        name = named[named.lastindex or 1]
        yield Path(os.path.normpath(path.parent / (name if name.endswith(".tex") else f"{name}.tex")))
    if _CLASS.search(text):
        return
    for up in range(PARENTS_SEARCHED):
        folder = Path(os.path.normpath(path.parent.joinpath(*[".."] * up)))
        for candidate in sorted(folder.glob("*.tex")):
            try:
                if candidate.is_file() and _CLASS.search(read_text(candidate, max_bytes=MAX_SOURCE_BYTES)):
                    yield candidate
            except InputError:
                continue
        if (folder / ".git").exists():
            return


def lines_of_code(document: Document) -> set[Place]:
    """Those of pseudocode and of pictures, whose formulas are orders and labels."""
    found, depth = set[int](), 0
    for lexeme in document.expanded.lexemes if document.expanded else ():
        name = environment_of(lexeme.text)
        if name in PICTURES or name.startswith(("algorithm", "pseudocode")):
            depth = max(0, depth + (1 if lexeme.text.startswith(r"\begin") else -1))
        elif depth:
            found.add(lexeme.place)
    return {document.places[each] for each in found}


def comments_in(document: Document) -> Comments:
    comments = Comments()
    for name in document.files:
        for number, line in enumerate(read_text(Path(name), max_bytes=MAX_SOURCE_BYTES).split("\n"), 1):
            if "starchord:" not in line or not (found := _COMMENT.fullmatch(line)):
                continue
            place = Place(name, number)
            if found["word"] == "ignore":
                comments.silenced.add(place if found["code"].strip() else Place(name, number + 1))
            elif found["word"] == "assume":
                comments.stated[place] = _hypotheses(found["rest"], place)
            else:
                raise InputError(f"{place}: write `% starchord: ignore` or `% starchord: assume FORMULA`")
    return comments


def _hypotheses(text: str, place: Place) -> list[Items]:
    try:
        return [(*link.left, link.sign, *link.right) for link in statement_links(math_items(text.strip()))]
    except InputError as error:
        raise InputError(f"{place}: cannot read the hypothesis of this comment: {error}") from None
