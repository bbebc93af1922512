"""TeX's mouth: macros, conditionals and the scope of definitions."""

from __future__ import annotations

import operator
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from checks.latex.macros import DEFINERS, Macro
from checks.latex.scanner import END_OF_FILE, Lexeme, Sources, Stream, is_command, made, spelling
from checks.latex.tokens import commands

MAX_NESTING = 255  # TeX's own limit on groups.
MAX_CONDITIONALS = 1000  # Open at one time.
# Characters made by macros, each use counting for at least 25. The first stops a runaway early.
MAX_LINE_EXPANSION = 200_000
MAX_EXPANSION = 4_000_000

# The reader knows what these mean, however a style file sets them in type.
_FIXED = commands(
    "begin end par item label ref eqref cref Cref autoref cite footnote appendix input include newtheorem "
    "chapter section subsection subsubsection paragraph subparagraph maketitle caption [ ] ( ) \\"
) | {rf"\{side}{{{name}}}" for side in ("begin", "end") for name in ("document", "abstract", "proof")}
_TEX_CONDITIONALS = commands("if iftrue iffalse ifx ifnum ifdim ifcase ifcat ifodd ifmmode ifdefined")
# Tests written as \test{...}{yes}{no}, with the number of arguments before the two branches.
_BRACED_TESTS = {
    **dict.fromkeys(commands("ifthenelse iftoggle ifbool ifdef @ifpackageloaded @ifclassloaded"), 1),
    **dict.fromkeys(commands("ifstrequal @ifpackagewith"), 2),
}
_COMPARISONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_UNDECIDED = r"\if@undecided"

Meaning = Macro | str | None  # A string is the built-in command or the character that \let gave.


@dataclass
class Scope:
    opener: Lexeme
    is_math: bool
    shadowed: dict[str, Meaning] = field(default_factory=dict)


class Expander(Stream):
    """A stream that expands what is read from it.

    A conditional that only TeX could decide has both its branches read, so that no formula is lost.
    A macro whose meaning depends on one stays unexpanded, so that no formula is misread.
    """

    def __init__(self, sources: Sources) -> None:
        super().__init__(sources)
        self.meanings: dict[str, Meaning] = {}
        self.scopes = [Scope(Lexeme(END_OF_FILE, 0), is_math=False)]
        self._decided: list[bool] = []  # For each open conditional.
        self._expansion = self._depth = 0
        self._line_expansion: Counter[int] = Counter()

    def open_scope(self, opener: Lexeme, *, is_math: bool) -> None:
        if len(self.scopes) > MAX_NESTING:
            raise self.sources.error(opener.place, f"nested deeper than the limit of {MAX_NESTING} groups")
        self.scopes.append(Scope(opener, is_math))

    def close_scope(self) -> None:
        self.meanings.update(self.scopes.pop().shadowed)

    @contextmanager
    def balanced(self) -> Iterator[None]:
        """Afterwards, close the groups and conditionals that were left open."""
        scopes, decided = len(self.scopes), self._decided[:]
        yield
        while len(self.scopes) > scopes:
            self.close_scope()
        self._decided, self._depth = decided, 0

    def define(self, name: str, meaning: Meaning, *, is_global: bool = False) -> None:
        if name in _FIXED or not name.startswith("\\"):
            return
        if not all(self._decided) and self.meanings.get(name, meaning) != meaning:
            meaning = _UNDECIDED if name.startswith(r"\if") else None
        if is_global:
            for scope in self.scopes:
                scope.shadowed.pop(name, None)
        else:
            self.scopes[-1].shadowed.setdefault(name, self.meanings.get(name))
        self.meanings[name] = meaning

    def read_definition(self, owner: Lexeme, *, is_global: bool = False) -> bool:
        """Carry out `owner` if it defines something."""
        if owner.text == r"\global":
            following = self.take(owner)
            while self.expand(following):
                following = self.take(owner)
            if following.text == r"\global" or not self.read_definition(following, is_global=True):
                self.push([following])
        elif owner.text == r"\let":
            name = self.take(owner).text
            self.accept("=")
            self.skip_spaces()
            value = self.character(owner).text
            is_undefined = value in (r"\undefined", r"\@undefined")
            self.define(name, None if is_undefined else self._meaning(value), is_global=is_global)
        elif owner.text in DEFINERS:
            for name, macro in DEFINERS[owner.text](owner, self):
                if macro and owner.text in (r"\edef", r"\xdef") and not macro.delimiters:
                    body = self.expanded(owner, made(owner.place, *map(str, macro.body)))
                    macro = replace(macro, body=tuple(lexeme.text for lexeme in body))
                if owner.text != r"\providecommand" or not self.meanings.get(name):
                    self.define(name, macro, is_global=is_global or owner.text in (r"\gdef", r"\xdef"))
        else:
            return False
        return True

    def _meaning(self, text: str) -> Macro | str:
        return self.meanings.get(text) or text

    def built_in(self, lexeme: Lexeme) -> Lexeme:
        r"""What a name that is no macro stands for, through `\let`."""
        meaning = self.meanings.get(lexeme.text)
        return Lexeme(meaning, lexeme.place) if isinstance(meaning, str) else lexeme

    def charge(self, use: Lexeme, size: int) -> None:
        self._expansion += max(size, 25)
        self._line_expansion[use.place] += max(size, 25)
        if self._expansion > MAX_EXPANSION or self._line_expansion[use.place] > MAX_LINE_EXPANSION:
            limit = f"the limit of {MAX_LINE_EXPANSION:,} characters a line or {MAX_EXPANSION:,} in all"
            raise self.sources.error(use.place, f"{use.text} never ends, or expands past {limit}")

    def apply(self, use: Lexeme, macro: Macro) -> None:
        arguments = macro.read_arguments(use, self)
        self.charge(use, macro.size(arguments))
        self.push(macro.replacement(use, arguments))

    def expand(self, lexeme: Lexeme) -> bool:
        """Replace a lexeme that was just taken by one step of its expansion, if it has one."""
        meaning = self._meaning(lexeme.text)
        if isinstance(meaning, Macro):
            self.apply(lexeme, meaning)
            return True
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.sources.error(lexeme.place, f"{lexeme.text} never ends, or nests past {MAX_NESTING}")
        expands = is_command(meaning) and self._expand_built_in(lexeme, meaning)
        self._depth -= 1
        return expands

    def _expand_built_in(self, owner: Lexeme, name: str) -> bool:
        if name == r"\expandafter":
            first, second = self.take(owner), self.take(owner)
            self.push([first] if self.expand(second) else [first, second])
        elif name == r"\csname":
            inside = self.expanded(owner, self.until(owner, r"\endcsname"))
            self.push(made(owner.place, "\\" + spelling(inside)))
        elif name == r"\@ifundefined":
            tested, missing, present = self.arguments(owner, "mmm")
            self.charge(owner, len(missing) + len(present))
            self.push(present if self.meanings.get("\\" + spelling(tested)) else missing)
        elif name in _BRACED_TESTS:
            *_, yes, no = self.arguments(owner, "m" * (_BRACED_TESTS[name] + 2))
            self.charge(owner, len(yes) + len(no))
            self.push([*made(owner.place, _UNDECIDED), *yes, *no, *made(owner.place, r"\fi")])
        elif self._is_conditional(name):
            holds = self._test(owner, name)
            if holds is not False or self._skip_branch(owner) == r"\else":
                self._decided.append(holds is not None)
            if len(self._decided) > MAX_CONDITIONALS:
                cause = f"never ends, or is past the limit of {MAX_CONDITIONALS} open conditionals"
                raise self.sources.error(owner.place, f"{owner.text} {cause}")
        elif name in (r"\else", r"\fi"):
            if self._decided and (name == r"\fi" or self._decided[-1]):
                while name != r"\fi":
                    name = self._skip_branch(owner)
                self._decided.pop()
        else:
            return False
        return True

    def expanded(self, owner: Lexeme, lexemes: Sequence[Lexeme]) -> list[Lexeme]:
        """The lexemes with nothing left to expand, as for a file name."""
        self.charge(owner, len(lexemes))
        outer, self.pending = self.pending, list(reversed(lexemes))
        result = []
        while self.pending:
            lexeme = self.pending.pop()
            if lexeme.text == r"\noexpand":
                result.append(self.take(lexeme))
            elif not self.expand(lexeme):
                result.append(lexeme)
        self.pending = outer
        return result

    def _is_conditional(self, name: str) -> bool:
        r"""A package's `\ifpdf` is one, but neither `\iff` nor a command that takes braces."""
        if name in _TEX_CONDITIONALS or name == _UNDECIDED:
            return True
        return name.startswith(r"\if") and name != r"\iff" and self.peek() != "{"

    def _test(self, owner: Lexeme, name: str) -> bool | None:
        if name in (r"\iftrue", r"\iffalse"):
            return name == r"\iftrue"
        if name == r"\ifmmode":
            return self.scopes[-1].is_math
        if name == r"\ifdefined":
            return bool(self.meanings.get(self.take(owner).text))
        if name == r"\ifx":
            first, second = (self._meaning(self.character(owner).text) for _ in range(2))
            if r"\undefined" in (first, second) or r"\@undefined" in (first, second):
                return all(isinstance(side, str) and is_command(side) for side in (first, second))
            is_known = all(isinstance(side, Macro) or not is_command(side) for side in (first, second))
            return first == second if is_known or first == second else None
        if name == r"\if":
            first, second = (self._next_expanded(owner).text for _ in range(2))
            return None if is_command(first) and is_command(second) else first == second
        if name == r"\ifnum":
            left = self._number(owner)
            if left is not None and self.peek() in _COMPARISONS:
                compare, right = _COMPARISONS[self.take(owner).text], self._number(owner)
                return None if right is None else compare(left, right)
        return None

    def _next_expanded(self, owner: Lexeme) -> Lexeme:
        while isinstance(macro := self.meanings.get(self.peek()), Macro):
            self.apply(self.take(owner), macro)
        return self.character(owner)

    def _number(self, owner: Lexeme) -> int | None:
        self.skip_spaces()
        digits = ""
        while re.fullmatch(r"-?[0-9]{0,10}", digits + (lexeme := self._next_expanded(owner)).text):
            digits += lexeme.text
        self.push([lexeme])
        self.skip_spaces()
        return int(digits) if digits.strip("-") else None

    def _skip_branch(self, owner: Lexeme) -> str:
        depth = 0
        while True:
            name = self._meaning(self.take(owner, r"its \fi").text)
            if depth == 0 and name in (r"\else", r"\fi"):
                return str(name)
            if name == r"\newif":
                self.take(owner)
            elif isinstance(name, str):
                depth += self._is_conditional(name) - (name == r"\fi")
