"""Reading a manuscript as TeX would: its files, its groups and where math begins and ends."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

from checks.latex.arguments import brace_arguments, brace_option, read_empheq_options
from checks.latex.document import Document, Expanded
from checks.latex.environments import (
    MATH_ENVIRONMENTS,
    UNPRINTED_ENVIRONMENTS,
    WRAPPERS,
    begin,
    end,
    environment_of,
)
from checks.latex.expansion import Expander
from checks.latex.files import Files
from checks.latex.macros import Macro, names_defined
from checks.latex.numbering import DECLARATIONS
from checks.latex.packages import USUAL_PACKAGES
from checks.latex.reader import TEXT_COMMANDS
from checks.latex.scanner import END_OF_FILE, Lexeme, Sources, made, spelling
from checks.latex.structure import names_a_proof, passages
from checks.latex.tokens import PARAGRAPH, QUOTED, commands
from constructions.errors import InputError

MAX_SETUPS = 50  # Packages that load one another.

_CLOSER_OF = {"{": "}", r"\begingroup": r"\endgroup", "$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}
_SHORT_MATH = {"$": "math", r"\(": "math", "$$": "displaymath", r"\[": "displaymath"}
_BRACES = {r"\bgroup": "{", r"\egroup": "}"}
_SPECIAL = frozenset(("{", "}", "$", END_OF_FILE))
# These arguments print nothing, and a column such as >{$}c<{$} would unbalance the math.
_UNPRINTED = {
    **dict.fromkeys(map(begin, ("tabular", "longtable", "array", "subarray")), "om"),
    **dict.fromkeys(map(begin, ("tabular*", "tabularx")), "mom"),
    **dict.fromkeys(commands("hypersetup tikzset lstset index"), "om"),
    begin("tcolorbox"): "o",
    r"\string": "m",
}
_MATH_COLUMN = re.compile(r">\{[^{}]*(\$|\\\()(\{\}|[^{}])*\} ?[A-Za-z]")
_IMPLIED_MATH = "displaymath*"  # LaTeX has none of this name.
_FRONT = commands("title author date")
_STROKES = commands("cancel bcancel xcancel")
# The opening and closing code of an environment that prints nothing.
_HIDING = re.compile(
    r"(\\expandafter)?\\comment(\\expandafter)?\\endcomment|\\setbox(0|\\z@)=?\\[vh]box\\bgroup\\egroup"
)
_AFTER_END_CODE = "after the end code"  # Closes an environment that the author defined.


def read_manuscript(path: Path, *, allow_missing: bool = False) -> Document:
    """Read a LaTeX file and those that it includes. TeX is never run.

    An included file that is absent may hold proofs, so it is an error. `allow_missing` lists it instead.
    """
    sources = Sources()
    reader = _Reader(sources, path, allow_missing=allow_missing)
    lexemes = reader.read()
    found = passages(sources, lexemes)
    expanded = Expanded(sources, lexemes, frozenset(reader.unnumbered), [*reader.quoted], reader.read_front())
    return Document(found, tuple(sources.places), sources.digests, tuple(reader.files.missing), expanded)


class _Reader:
    r"""Gives balanced lexemes without macros. `\begin{name}` is one lexeme, and `$` is spelled that way."""

    def __init__(self, sources: Sources, main: Path, *, allow_missing: bool) -> None:
        self.sources = sources
        self.stream = Expander(sources)
        self.files = Files(self.stream, main, allow_missing=allow_missing)
        self.output: list[Lexeme] = []
        self.preamble: Lexeme | None = None  # The \documentclass, until the document begins.
        self.at_begin_document: list[list[Lexeme]] = []
        self.setups = 0
        self.excluded = set(UNPRINTED_ENVIRONMENTS)
        self.math_columns: set[str] = set()  # The author's column types that set math.
        self.front: dict[str, list[Lexeme]] = {}
        self.unnumbered: set[int] = set()
        self.quoted: list[tuple[int, str]] = []

    def read(self) -> list[Lexeme]:
        stream = self.stream
        self._run(self.sources.scan(self.files.main))
        if self.preamble:
            raise self.sources.error(self.preamble.place, r"no \begin{document} follows this \documentclass")
        if len(stream.scopes) > 1:
            raise self._unclosed("is never closed")
        return self.output

    def read_front(self) -> dict[str, list[Lexeme]]:
        """Nothing is judged in a title, so one that cannot be read is shown as it was written."""
        for command, written in self.front.items():
            self.output = []
            with suppress(InputError), self.stream.balanced():
                self._run(written)
                self.front[command] = self.output
        return self.front

    def _run(self, lexemes: list[Lexeme]) -> None:
        stream = self.stream
        stream.pending = lexemes[::-1]
        while stream.pending:
            lexeme = stream.pending.pop()
            if lexeme.text in (r"\notag", r"\nonumber"):
                self.unnumbered.add(len(self.output))
            if lexeme.text in stream.characters and stream.scopes[-1].is_math:
                stream.apply(lexeme, Macro(tuple(each.text for each in stream.characters[lexeme.text])))
            elif lexeme.text[0] != "\\" and lexeme.text not in _SPECIAL:
                self.output.append(lexeme)
            elif not stream.expand(lexeme):
                self._obey(stream.built_in(lexeme))

    def _run_setup(self, lexemes: list[Lexeme]) -> None:
        """Read a package or a hook. TeX programming, as in a publisher's style, may be past this reader.

        Then every name that it defines is left unexpanded: a formula using one is unreadable, not misread.
        """
        stream = self.stream
        pending, files, output = stream.pending, len(self.files.open), len(self.output)
        self.setups += 1
        if self.setups > MAX_SETUPS:
            raise self.sources.error(lexemes[0].place, f"past the limit of {MAX_SETUPS} nested packages")
        with stream.balanced():
            try:
                self._run(lexemes)
            except InputError:
                if not any("@" in lexeme.text or lexeme.text == r"\catcode" for lexeme in lexemes):
                    raise
                del self.files.open[files - (lexemes[-1].text == END_OF_FILE) :], self.output[output:]
                for name in names_defined(lexemes):
                    stream.define(name, name, is_global=True)
        stream.pending = pending
        self.setups -= 1

    def _obey(self, lexeme: Lexeme) -> None:
        stream, text = self.stream, _BRACES.get(lexeme.text, lexeme.text)
        lexeme = lexeme._replace(text=text) if text != lexeme.text else lexeme
        if stream.read_definition(lexeme) or self.files.obey(lexeme):
            return
        if text in _UNPRINTED:
            stream.arguments(lexeme, _UNPRINTED[text])
        elif text in (r"\documentclass", r"\usepackage", r"\RequirePackage"):
            self._load(lexeme)
        elif text == QUOTED:
            words = spelling(stream.argument(lexeme))
            self.quoted += [] if self.preamble else [(len(self.output), words)]
        elif text == r"\newcolumntype":
            letter, _, meaning = map(spelling, stream.arguments(lexeme, "mom"))
            self.math_columns |= {letter} if _MATH_COLUMN.search(meaning) else set()
        elif text == r"\AtBeginDocument":
            self.at_begin_document.append([*made(lexeme.place, " "), *stream.argument(lexeme)])
        elif text == r"\excludecomment":
            self.excluded.add(stream.name(lexeme))
        elif text == r"\includecomment":
            self.excluded.discard(stream.name(lexeme))
        elif text in DECLARATIONS:
            self._declare(lexeme)
        elif text in (r"\begin", r"\end"):
            self._environment(lexeme)
        elif self.preamble and text in _FRONT and stream.peek() in ("[", "{"):
            written = stream.arguments(lexeme, "om")[1]
            self.front.setdefault(text, []).extend([*written, Lexeme(PARAGRAPH, lexeme.place)])
        elif self.preamble:
            self._skip_setting(lexeme)
        elif bare := self._bare_environment(lexeme):
            stream.push(bare)
        elif text in _STROKES and not stream.scopes[-1].is_math:
            stream.argument(lexeme)
        elif text == r"\ensuremath":
            opener, closer = ("{", "}") if stream.scopes[-1].is_math else (r"\(", r"\)")
            inside = stream.argument(lexeme)
            stream.charge(lexeme, len(inside))
            stream.push([Lexeme(opener, lexeme.place), *inside, Lexeme(closer, lexeme.place)])
        else:
            brace_arguments(stream, lexeme)
            self._nest(lexeme)

    def _bare_environment(self, command: Lexeme) -> list[Lexeme]:
        r"""The author's own environment may open a display as `\align`, and close it as `\endalign`."""
        side = r"\end" if command.text.startswith(r"\end") else r"\begin"
        name, around = command.text.removeprefix(side).removeprefix("\\"), self.stream.scopes[-1].opener.text
        is_inside = around == begin(name) if side == r"\end" else around in self.stream.meanings
        is_display = command.text[0] == "\\" and (name in MATH_ENVIRONMENTS or name in WRAPPERS)
        return made(command.place, side, "{", name + " ", "}") if is_inside and is_display else []

    def _declare(self, owner: Lexeme) -> None:
        """Pass a declaration on with every argument in braces, even from the preamble."""
        stream = self.stream
        self.output += [owner, *made(owner.place, "*")] if stream.accept("*") else [owner]
        written = stream.arguments(owner, DECLARATIONS[owner.text])
        arguments = [spelling(stream.expanded(owner, argument)) for argument in written]
        for argument in arguments:
            self.output += made(owner.place, "{", argument + " ", "}")
        for counter in (rf"\c@{name}" for name in arguments if stream.is_defined(rf"\c@{name}")):
            is_set = owner.text == r"\setcounter" and arguments[1].isdecimal()
            stream.define(counter, Macro(tuple(arguments[1])) if is_set else counter, is_global=True)

    def _skip_setting(self, lexeme: Lexeme) -> None:
        """Braces in a preamble hold some package's settings, which matter only if they define globally."""
        if lexeme.text == "{":
            inside = self.stream.until(lexeme, "}")
            if any(item.text in (r"\gdef", r"\xdef", r"\global") for item in inside):
                self.stream.charge(lexeme, len(inside))
                self.stream.push(
                    [*made(lexeme.place, r"\begingroup"), *inside, *made(lexeme.place, r"\endgroup")]
                )
        elif lexeme.text == r"\begingroup":
            self.stream.open_scope(lexeme, is_math=False)
        elif lexeme.text == r"\endgroup" and len(self.stream.scopes) > 1:
            self.stream.close_scope()

    # Groups, math and environments.

    def _nest(self, lexeme: Lexeme) -> None:
        text, opener = lexeme.text, self.stream.scopes[-1].opener
        if text == "$" and opener.text != "$" and self.stream.peek() == "$":
            self.stream.pending.pop()
            text = "$$"
            lexeme = lexeme._replace(text=text)
        if text == _CLOSER_OF.get(opener.text) or text in ("}", r"\endgroup", r"\)", r"\]"):
            self._close(lexeme)
        elif text in _CLOSER_OF:
            self._open(lexeme._replace(offset=lexeme.offset + len(text)) if lexeme.offset >= 0 else lexeme)
        elif text == PARAGRAPH and opener.text in ("$", "$$"):
            raise self._unclosed("is not closed in its paragraph")
        elif not environment_of(text):  # Only \begin may open one, whatever \csname spells.
            self.output.append(lexeme)

    def _unclosed(self, complaint: str) -> InputError:
        outer, inner = self.stream.scopes[-2:]
        # In $\frac{a$ the second dollar seems to open math, but the fault is the brace.
        opener = (outer if inner.opener.text == "$" and outer.is_math else inner).opener
        return self.sources.error(opener.place, f"this {opener.text} {complaint}")

    def _open(self, opener: Lexeme) -> None:
        outer, text = self.stream.scopes[-1], opener.text
        printed = begin(_SHORT_MATH[text]) if text in _SHORT_MATH else text
        is_math = environment_of(printed) in MATH_ENVIRONMENTS
        if is_math and outer.is_math and outer.opener.text in _SHORT_MATH:
            raise self._unclosed(f"is not closed before the {text} at {self.sources.places[opener.place]}")
        is_text = text == "{" and bool(self.output) and self.output[-1].text in TEXT_COMMANDS
        self.stream.open_scope(opener, is_math=is_math or (outer.is_math and not is_text))
        if text != r"\begingroup":
            self.output.append(opener._replace(text=printed))

    def _close(self, closer: Lexeme) -> None:
        opener = self.stream.scopes[-1].opener
        if closer.text != (_CLOSER_OF.get(opener.text) or end(environment_of(opener.text))):
            if opener.text in (begin("document"), END_OF_FILE):
                raise self.sources.error(closer.place, f"this {closer.text} closes nothing")
            where = self.sources.places[closer.place]
            raise self._unclosed(f"is not closed before the {closer.text} at {where}")
        self.stream.close_scope()
        if opener.text in _SHORT_MATH:
            self.output.append(closer._replace(text=end(_SHORT_MATH[opener.text])))
        elif opener.text != r"\begingroup":
            self.output.append(closer)

    def _environment(self, owner: Lexeme) -> None:
        stream = self.stream
        stream.skip_spaces()
        if stream.peek() == _AFTER_END_CODE:
            stream.pending.pop()
            self._close(Lexeme(end(stream.take(owner).text[1:]), owner.place))
            return
        written = stream.argument(owner)
        name = spelling(stream.expanded(owner, written))
        if not re.fullmatch(r"[^\\{}]+", name):
            raise self.sources.error(owner.place, f"{owner.text} lacks the name of an environment")
        whole = owner._replace(text=f"{owner.text}{{{name}}}")
        if self.preamble and name not in self.excluded and whole.text != begin("document"):
            return
        macro = None if name in MATH_ENVIRONMENTS else stream.meanings.get(whole.text)
        if owner.text == r"\begin":
            after = written[-1].offset + len(written[-1].text) + 1
            is_written = owner.offset >= 0 and written[-1].offset >= 0
            self._begin(whole._replace(offset=after if is_written else -1), name, macro)
        elif isinstance(macro, Macro) and not names_a_proof(name):
            stream.push(made(owner.place, r"\end", _AFTER_END_CODE, " " + name))
            stream.apply(whole, macro)
        else:
            if stream.scopes[-1].opener.text == begin(_IMPLIED_MATH) and name != _IMPLIED_MATH:
                self._close(Lexeme(end(_IMPLIED_MATH), owner.place))
            self._close(whole)
            if name == "document":
                stream.pending.clear()

    def _begin(self, opener: Lexeme, name: str, macro: Macro | str | None) -> None:
        stream = self.stream
        closing = stream.meanings.get(end(name))
        hides = _HIDING.fullmatch(
            "".join(
                str(part)
                for each in (macro, closing)
                if isinstance(each, Macro)
                for part in each.body
                if part != " "
            )
        )
        if hides or (name in self.excluded and not (macro and name in UNPRINTED_ENVIRONMENTS)):
            self._skip_environment(opener, name)
            return
        if name == "document":
            hooks, self.at_begin_document = self.at_begin_document, []
            for hook in hooks:
                self._run_setup(hook)
            self.preamble = None
            self.output = _declarations(self.output)
        self._open(opener)
        if isinstance(macro, Macro):
            if names_a_proof(name):
                # The arguments of the author's own proof environment name the result; the rest is type.
                heading = tuple(each for each in macro.parameters if each.kind != "u")
                macro = Macro(("[", "{", *range(len(heading)), "}", "]"), heading)
            stream.apply(opener, macro)
        elif opener.text in _UNPRINTED:
            settings = spelling(stream.arguments(opener, _UNPRINTED[opener.text])[-1])
            if name in WRAPPERS:
                self.output += made(opener.place, "{", "}")
            elif self._sets_math(name, settings):
                self._open(Lexeme(begin(_IMPLIED_MATH), opener.place))
        elif not stream.scopes[-1].is_math:
            brace_option(stream)
        elif name == "empheq" or (name in MATH_ENVIRONMENTS and "overload" in stream.options):
            read_empheq_options(stream, opener)

    def _sets_math(self, name: str, settings: str) -> bool:
        """A box may be told to hold a display, and every column of a table may set math."""
        if name == "tcolorbox":
            return bool(re.search(r"\b(ams (align|equation|gather|nodisplayskip)|math)\b", settings))
        columns = re.sub(r"\{[^{}]*\}", "", _MATH_COLUMN.sub("$", settings))
        letters = re.findall(r"\$|[A-Za-z]", columns)
        return bool(letters) and all(letter in ("$", *self.math_columns) for letter in letters)

    def _skip_environment(self, opener: Lexeme, name: str) -> None:
        stream = self.stream
        while True:
            if stream.take(opener, "its end").text == r"\end":
                ahead = spelling(stream.pending[: -len(name) - 4 : -1])
                if ahead.startswith(f"{{{name}}}"):
                    stream.argument(opener)
                    return

    def _load(self, owner: Lexeme) -> None:
        stream = self.stream
        options = spelling(stream.expanded(owner, stream.optional(owner) or []))
        names = stream.name(owner).split(",")
        stream.options |= {option.strip() for option in options.split(",")}
        if owner.text == r"\documentclass":
            self.preamble = owner
        elif self.preamble:
            for name in map(str.strip, names):
                path = self.files.main.parent / f"{name}.sty"
                if os.path.isfile(path) and str(path) not in self.sources.digests:
                    code = self.files.scan(owner, path, self.files.main.parent)
                    # Authors ship copies of usual packages, whose programming the tables stand in for.
                    is_copy = name in USUAL_PACKAGES and any(
                        each.text[0] == "\\" and "@" in each.text for each in code
                    )
                    self._run_setup(code[-1:] if is_copy else code)
                stream.load_package(name)


def _declarations(preamble: list[Lexeme]) -> list[Lexeme]:
    """Of a preamble's output, the declarations with their arguments; stray words are some setting's."""
    kept: list[Lexeme] = []
    for position, lexeme in enumerate(preamble):
        if lexeme.text in DECLARATIONS:
            is_starred = preamble[position + 1].text == "*"
            kept += preamble[position : position + 1 + is_starred + 3 * len(DECLARATIONS[lexeme.text])]
    return kept
