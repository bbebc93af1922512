"""TeX's mouth: macros, conditionals and the scope of definitions."""

from __future__ import annotations

import operator
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from checks.latex.conditions import BRACED_TESTS
from checks.latex.labels import SIGNS
from checks.latex.macros import DEFINERS, Macro
from checks.latex.packages import FIXED, LAYOUT, PACKAGES, PROGRAMMING, PROVIDERS, REVISIONS, macros_of
from checks.latex.reader import UNDECIDED_MATH, UNDECIDED_TEST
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
_TEX_CONDITIONALS = commands(
    "if iftrue iffalse ifx ifnum ifdim ifcase ifcat ifodd ifmmode ifdefined ifcsname"
)
_COMPARISONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_UNDECIDED = r"\if@undecided"

# A string is the built-in command or the character that \let gave. A name whose definition is past this
# reader means itself.
Meaning = Macro | str | None


@dataclass
class Scope:
    opener: Lexeme
    is_math: bool
    shadowed: dict[str, Meaning] = field(default_factory=dict)


class Expander(Stream):
    """A stream that expands what is read from it.

    A conditional that only TeX could decide has both its branches read, so that no formula is lost.
    Inside a formula it leaves a mark, and a macro whose meaning depends on one stays unexpanded, so that no
    formula is misread.
    """

    def __init__(self, sources: Sources) -> None:
        super().__init__(sources)
        self.meanings: dict[str, Meaning] = {}
        self.packages: set[str] = set()
        self.registers: dict[str, int | None] = {}  # What \newcount made, with its value while that is known.
        self.characters: dict[str, list[Lexeme]] = {}  # What the author declares a character to print.
        self.options: set[str] = set()  # Of the class and of every package.
        self._usual = macros_of(LAYOUT + REVISIONS + FIXED + PROGRAMMING)  # Unless the author defines them.
        self.scopes = [Scope(Lexeme(END_OF_FILE, 0), is_math=False)]
        self._spelled: set[str] = set()  # \csname makes each of these \relax, unless it is defined.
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
        if name in _FIXED or name in macros_of(FIXED) or not name.startswith("\\"):
            return
        if not all(self._decided) and (self.meanings.get(name) or meaning) != meaning:
            bodies = [each.body for each in (meaning, self.meanings[name]) if isinstance(each, Macro)]
            meaning = _UNDECIDED if name.startswith(r"\if") else name
            if any(part in SIGNS or part == UNDECIDED_MATH for body in bodies for part in body):
                meaning = Macro((r"\ensuremath", "{", UNDECIDED_MATH, "}"))
        if is_global:
            for scope in self.scopes:
                scope.shadowed.pop(name, None)
        else:
            self.scopes[-1].shadowed.setdefault(name, self.meanings.get(name))
        self.meanings[name] = meaning

    def load_package(self, package: str) -> None:
        self.packages.add(package)
        for name, macro in macros_of(PACKAGES.get(package, ())).items():
            self.define(name, macro, is_global=True)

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
            self.define(name, None if is_undefined else self.meaning(value), is_global=is_global)
        elif owner.text == r"\newcount":
            self.registers[self.take(owner).text] = 0
        elif owner.text in self.registers:
            is_sure = all(self._decided) and self.scopes[-1].opener.text in (END_OF_FILE, r"\begin{document}")
            value_given = self._number(owner) if self.accept("=") else None
            self.registers[owner.text] = value_given if is_sure else None
        elif owner.text in (r"\newunicodechar", r"\DeclareUnicodeCharacter"):
            character, printed = self.name(owner), self.argument(owner)
            if re.fullmatch("[0-9A-F]{4,5}", character):
                character = chr(int(character, 16))
            self.characters |= {} if character.isascii() else {character: printed}
        elif owner.text in DEFINERS:
            for name, macro in DEFINERS[owner.text](owner, self):
                if macro and owner.text in (r"\edef", r"\xdef") and not macro.parameters:
                    body = self.expanded(owner, made(owner.place, *map(str, macro.body)))
                    macro = replace(macro, body=tuple(lexeme.text for lexeme in body))
                if not owner.text.lower().startswith(r"\provide") or not self.is_defined(name):
                    self.define(
                        name, macro or name, is_global=is_global or owner.text in (r"\gdef", r"\xdef")
                    )
        else:
            return False
        return True

    def meaning(self, text: str) -> Macro | str:
        return self.meanings.get(text) or self._usual.get(text) or text

    def is_defined(self, name: str) -> bool:
        """Whether the author, or a package that was loaded and is known, has defined it."""
        return bool(self.meanings.get(name)) or not self.packages.isdisjoint(PROVIDERS.get(name, ()))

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
        macro = macro.form(self)
        arguments = macro.read_arguments(use, self)
        self.charge(use, macro.size(arguments))
        self.push(macro.replacement(use, arguments))

    def expand(self, lexeme: Lexeme) -> bool:
        """Replace a lexeme that was just taken by one step of its expansion, if it has one."""
        meaning = self.meaning(lexeme.text)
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
            self._spelled.add(self.peek())
        elif name == r"\@forgetcounter":
            if self.is_defined(counter := rf"\c@{self.name(owner)}"):
                self.define(counter, counter, is_global=True)
        elif name == r"\@ifnextchar":
            wanted, yes, no = self.arguments(owner, "mmm")
            self.charge(owner, len(yes) + len(no))
            self.skip_spaces()
            self.push(yes if self.peek() == spelling(wanted) else no)
        elif name in BRACED_TESTS:
            count, test = BRACED_TESTS[name]
            *tested, yes, no = self.arguments(owner, "m" * (count + 2))
            self.charge(owner, len(yes) + len(no))
            holds = test(self, owner, tested)
            both = [*made(owner.place, _UNDECIDED), *yes, *no, *made(owner.place, r"\fi")]
            self.push(both if holds is None else yes if holds else no)
        elif name == r"\ifcase" and (case := self._number(owner)) is not None:
            ending = r"\or"
            while case and ending == r"\or":
                ending, case = self._skip_branch(owner, r"\or"), case - 1
            self._decided += [True] * (ending != r"\fi")
        elif name == r"\unless" or self._is_conditional(name):
            holds = self._test(owner, name)
            if holds is not False or self._skip_branch(owner) == r"\else":
                self._decided.append(holds is not None)
            if holds is None and self.scopes[-1].is_math:
                self.push(made(owner.place, UNDECIDED_TEST))
            if len(self._decided) > MAX_CONDITIONALS:
                cause = f"never ends, or is past the limit of {MAX_CONDITIONALS} open conditionals"
                raise self.sources.error(owner.place, f"{owner.text} {cause}")
        elif name in (r"\else", r"\or", r"\fi"):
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

    def name(self, owner: Lexeme) -> str:
        """The next argument, expanded and spelled."""
        return spelling(self.expanded(owner, self.argument(owner)))

    def _is_conditional(self, name: str) -> bool:
        r"""A package's `\ifpdf` is one, but neither `\iff` nor a command that takes braces."""
        if name in _TEX_CONDITIONALS or name == _UNDECIDED:
            return True
        return name.startswith(r"\if") and name not in (r"\iff", *BRACED_TESTS) and self.peek() != "{"

    def _test(self, owner: Lexeme, name: str) -> bool | None:
        if name in (r"\iftrue", r"\iffalse"):
            return name == r"\iftrue"
        if name == r"\ifmmode":
            return self.scopes[-1].is_math
        if name == r"\unless":
            negated = self.meaning(self.take(owner).text)
            holds = self._test(owner, negated) if isinstance(negated, str) and negated != name else None
            return None if holds is None else not holds
        if name == r"\ifdefined":
            return self.is_defined(self.take(owner).text)
        if name == r"\ifcsname":
            return self.is_defined("\\" + spelling(self.expanded(owner, self.until(owner, r"\endcsname"))))
        if name == r"\ifodd":
            number = self._number(owner)
            return None if number is None else number % 2 == 1
        if name == r"\ifx":
            return self._are_alike(self.character(owner).text, self.character(owner).text)
        if name == r"\if":
            first, second = (self._next_expanded(owner).text for _ in range(2))
            return first == second or (None if is_command(first) and is_command(second) else False)
        if name == r"\ifnum":
            left = self._number(owner)
            if left is not None and self.peek() in _COMPARISONS:
                compare, right = _COMPARISONS[self.take(owner).text], self._number(owner)
                return None if right is None else compare(left, right)
        return None

    def _are_alike(self, *names: str) -> bool | None:
        if any(self.meanings.get(name) in (name, _UNDECIDED) for name in names):
            return None
        first, second = sides = [self.meaning(name) for name in names]
        unknown = [side for side in sides if isinstance(side, str) and is_command(side)]
        if r"\undefined" in sides or r"\@undefined" in sides:
            return len(unknown) == 2
        if first == second:
            return True
        if len(unknown) < 2:  # One of LaTeX's inner macros may hold anything.
            return None if any("@" in name for name in unknown) else False
        if r"\relax" in sides:
            return not self._spelled.isdisjoint(unknown)
        return False if "\\\\" in sides or _TEX_CONDITIONALS.issuperset(unknown) else None

    def _next_expanded(self, owner: Lexeme) -> Lexeme:
        if self.peek() == r"\detokenize":  # A test for an empty argument.
            self.push(made(owner.place, *"x" * bool(self.argument(self.take(owner)))))
        while isinstance(self.meaning(self.peek()), Macro) or self.peek() == r"\csname":
            self.expand(self.take(owner))
        return self.character(owner)

    def _number(self, owner: Lexeme) -> int | None:
        self.skip_spaces()
        if self.peek() in self.registers:
            return self.registers[self.take(owner).text]
        digits = ""
        while re.fullmatch(r"-?[0-9]{0,10}", digits + (lexeme := self._next_expanded(owner)).text):
            digits += lexeme.text
        self.push([lexeme])
        self.skip_spaces()
        return int(digits) if digits.strip("-") else None

    def _skip_branch(self, owner: Lexeme, *others: str) -> str:
        depth = 0
        while True:
            name = self.meaning(self.take(owner, r"its \fi").text)
            if depth == 0 and name in (r"\else", r"\fi", *others):
                return str(name)
            if name == r"\newif":
                self.take(owner)
            elif isinstance(name, str):
                depth += self._is_conditional(name) - (name == r"\fi")
