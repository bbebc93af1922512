"""Sections, statements and proofs: their labels, and which result each proof proves."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from checks.latex.document import Math, Passage
from checks.latex.environments import MATH_ENVIRONMENTS, begin, environment_of
from checks.latex.maths import continued, read_formula
from checks.latex.numbering import DECLARATIONS, LEVELS, Numbers
from checks.latex.prose import BREAK, Title, mark_of, printed, read_title, tidied
from checks.latex.reader import Formula
from checks.latex.scanner import Lexeme, Sources, Stream, is_command, spelling
from checks.latex.strays import strays
from checks.latex.tokens import PARAGRAPH, Token

_DIGITS = "0123456789"
_NEVER_PROVED = ("Definition", "Remark", "Example", "Assumption", "Conjecture", "Notation", "Note")


@dataclass(eq=False)
class _Heading:
    level: int
    title: Title
    label: str = ""


@dataclass(eq=False)
class _Draft:
    """A passage being read. `prose` has one more entry than `formulas`, which stand between them."""

    kind: str
    place: int
    headings: tuple[_Heading, ...]
    in_appendix: bool
    depth: int  # The environments open around its own words.
    environment: str = ""
    title: Title = field(default_factory=Title)
    name: str = ""
    label: str = ""
    inner_labels: list[str] = field(default_factory=list)
    prose: list[list[str]] = field(default_factory=lambda: [[]])
    marks: dict[tuple[int, int], list[str]] = field(default_factory=dict)  # By their position in `prose`.
    formulas: list[Formula] = field(default_factory=list)
    digits: list[int] = field(default_factory=list)  # The place of each digit in the prose.
    footnotes: list[Lexeme] = field(default_factory=list)
    remarks: list[Lexeme] = field(default_factory=list)  # What the labels in this sentence claim.
    unproved: list[_Draft] = field(default_factory=list)  # Statements in it that await a proof.
    follows: _Draft | None = None  # Of a proof: the statement it follows, or the passage it is part of.
    earlier: _Draft | None = None  # Of a proof: the last statement or proof before it, as a last resort.


def passages(sources: Sources, lexemes: Sequence[Lexeme]) -> tuple[Passage, ...]:
    """Cut balanced lexemes, free of macros, into passages."""
    cutter = _Cutter(sources)
    declared = {
        spelling(lexemes[at + 1 : at + 8]) for at, each in enumerate(lexemes) if each.text in DECLARATIONS
    }
    cutter.strays = dict(
        strays(
            lexemes,
            lambda name: (
                names_a_proof(name)
                or cutter.numbers.is_statement(name)
                or any(f"{{{name} }}" in each for each in declared)
            ),
        )
    )
    cutter.read(lexemes)
    cutter.read_footnotes()
    drafts = [draft for draft in cutter.drafts if draft.kind != "text" or _has_content(draft)]
    results = _results(drafts, {label for draft in cutter.drafts for label in draft.inner_labels})
    return tuple(_finished(sources, draft, results.get(draft)) for draft in drafts)


def names_a_proof(environment: str) -> bool:
    return environment in ("pf", "pf*") or ("proof" in environment.lower() and "tree" not in environment)


def _has_content(draft: _Draft) -> bool:
    return bool(draft.formulas or draft.prose[0])


class _Cutter:
    def __init__(self, sources: Sources) -> None:
        self.sources, self.numbers = sources, Numbers()
        self.headings: tuple[_Heading, ...] = ()
        self.environments: list[str] = []
        self.strays: dict[Lexeme, Formula] = {}
        self.latest: _Draft | None = None
        self.drafts = [_Draft("text", 0, (), in_appendix=False, depth=0)]
        self.open = [self.drafts[0]]  # The text, then the statements and proofs that are open.

    def read(self, lexemes: Sequence[Lexeme]) -> None:
        stream = Stream(self.sources, lexemes)
        while stream.pending:
            lexeme = stream.pending.pop()
            if lexeme.text.isalpha():
                self._say(lexeme.text, lexeme.place)
            elif lexeme in self.strays:
                self._formula(self.strays.pop(lexeme), lexeme.place)
            elif not (is_command(lexeme.text) and self._obey(stream, lexeme)):
                self._mark(mark_of(stream, lexeme))
                self._say(printed(stream, lexeme), lexeme.place)
                if lexeme.text == "." and stream.peek() == " ":
                    self._read_remarks()

    def _read_remarks(self) -> None:
        remarks, self.open[-1].remarks = self.open[-1].remarks, []
        if remarks:
            self.read([Lexeme(BREAK, remarks[0].place), *remarks, Lexeme(BREAK, remarks[-1].place)])

    def _say(self, words: str, place: int) -> None:
        draft = self.open[-1]
        draft.digits += [place for character in words if character in _DIGITS]
        if draft.prose[0] or draft.formulas:
            draft.prose[-1].append(words)
        elif words.strip():
            draft.prose[-1].append(words)
            draft.place = place if draft.kind == "text" else draft.place

    def _mark(self, mark: str) -> None:
        draft = self.open[-1]
        if mark:
            draft.marks.setdefault((len(draft.formulas), len(draft.prose[-1])), []).append(mark)

    def read_footnotes(self) -> None:
        """Footnotes wait for the end of their paragraph, so as not to part a formula from its sentence."""
        while self.open[-1].footnotes or self.open[-1].remarks:
            self._read_remarks()
            footnotes, self.open[-1].footnotes = self.open[-1].footnotes, []
            self.read(footnotes)

    def _obey(self, stream: Stream, lexeme: Lexeme) -> bool:
        text, name = lexeme.text, environment_of(lexeme.text)
        if name in MATH_ENVIRONMENTS:
            self._formula(read_formula(stream, lexeme), lexeme.place)
        elif name and name != "document":
            return self._begin(stream, lexeme, name) if text == begin(name) else self._end(lexeme)
        elif text == r"\label":
            self._label(spelling(stream.arguments(lexeme, "om")[1]))
        elif text[1:] in LEVELS:
            self._heading(stream, lexeme)
        elif text == r"\appendix":
            self._appendix(lexeme.place)
        elif text in (r"\footnote", r"\footnotetext"):
            self.open[-1].footnotes += [Lexeme(BREAK, lexeme.place), *stream.arguments(lexeme, "om")[1]]
        elif text in DECLARATIONS:
            starred = stream.accept("*")
            arguments = stream.arguments(lexeme, "m" * len(DECLARATIONS[text]))
            self.numbers.declare(text, [spelling(argument) for argument in arguments], starred=starred)
        else:
            if text == PARAGRAPH:
                self.read_footnotes()
            return False
        return True

    def _formula(self, formula: Formula, place: int) -> None:
        draft = self.open[-1]
        draft.inner_labels += formula.labels
        if draft.formulas and (whole := continued(draft.formulas[-1], "".join(draft.prose[-1]), formula)):
            draft.formulas[-1], draft.prose[-1] = whole, []
        elif formula.tokens:
            if draft.kind == "text" and not _has_content(draft):
                draft.place = place
            draft.formulas.append(formula)
            draft.prose.append([])
        if formula.asides:
            self.read(formula.asides)
        draft.remarks += formula.remarks
        if formula.tokens and formula.tokens[-1].text == ".":
            self._read_remarks()

    def _label(self, label: str) -> None:
        draft = self.open[-1]
        draft.inner_labels.append(label)
        inner = self.environments[draft.depth :]
        if draft.kind == "statement" and not inner:
            draft.label = draft.label or label
        elif draft.kind == "text" and not self.environments and self.headings:
            self.headings[-1].label = self.headings[-1].label or label

    def _draft(self, kind: str, place: int) -> _Draft:
        self.drafts.append(
            _Draft(kind, place, self.headings, bool(self.numbers.lettered), len(self.environments))
        )
        return self.drafts[-1]

    def _cut(self, place: int) -> None:
        """Begin a new text passage, unless a statement or a proof is open."""
        self.read_footnotes()
        self._say(BREAK, place)
        if len(self.open) == 1:
            text = self._draft("text", place)
            text.unproved = self.open[0].unproved
            text.label = "abstract" if "abstract" in self.environments else ""
            self.open[0] = text

    def _appendix(self, place: int) -> None:
        if not self.numbers.lettered:
            self.numbers.start_appendix()
            self.headings = ()
            self._cut(place)

    def _heading(self, stream: Stream, command: Lexeme) -> None:
        level = LEVELS.index(command.text[1:])
        if not stream.accept("*"):
            self.numbers.step(LEVELS[level])
        written = stream.arguments(command, "om")[1]
        title = read_title(self.sources, written)
        self.read_footnotes()
        if len(self.open) == 1:
            outer = (heading for heading in self.headings if heading.level < level)
            self.headings = (*outer, _Heading(level, title))
            self.open[0].unproved = []
        self._cut(command.place)
        self._read_title(written, title, command.place, as_prose=len(self.open) > 1)

    def _read_title(self, written: Sequence[Lexeme], title: Title, place: int, *, as_prose: bool) -> None:
        """A title that holds math is read as the passage's first sentence, so that no formula is lost."""
        if as_prose or title.has_math:
            self.read([*written, Lexeme(BREAK, place)])
        else:
            for label in title.labels:
                self._label(label)

    def _begin(self, stream: Stream, opener: Lexeme, name: str) -> bool:
        written = None
        if name == "restatable":
            written, kind, _ = stream.arguments(opener, "omm")
            name = spelling(kind)
        is_proof = names_a_proof(name)
        is_statement = not is_proof and self.numbers.is_statement(name)
        if not is_proof and not is_statement:
            self.environments.append(name)
            if name == "abstract":
                self._cut(opener.place)
            elif name in ("appendix", "appendices"):
                self.environments[-1:] = []
                self._appendix(opener.place)
            return False
        self.read_footnotes()
        self.environments.append(name)
        written = (stream.optional(opener) or []) if written is None else written
        draft = self._draft("proof" if is_proof else "statement", opener.place)
        draft.environment, draft.title = name, read_title(self.sources, written)
        if is_proof:
            self._attach(draft)
        else:
            draft.name = self.numbers.next_name(name)
        self.open.append(draft)
        self._read_title(written, draft.title, opener.place, as_prose=False)
        return True

    def _attach(self, proof: _Draft) -> None:
        outer, named = self.open[-1], proof.title.references
        proof.earlier = self.latest
        proof.follows = outer.unproved[-1] if outer.unproved else None if outer.kind == "text" else outer
        # A proof that names another result leaves the last statement waiting for its own.
        if outer.unproved and (not named or set(named) & set(outer.unproved[-1].inner_labels)):
            outer.unproved.pop()

    def _end(self, closer: Lexeme) -> bool:
        if environment_of(closer.text) in ("appendix", "appendices") or not self.environments:
            return True
        if len(self.environments) == self.open[-1].depth:
            self.read_footnotes()
        is_passage = len(self.open) > 1 and len(self.environments) == self.open[-1].depth
        name = self.environments.pop() if self.environments else ""
        if is_passage:
            draft = self.open.pop()
            if not draft.name.startswith(_NEVER_PROVED):
                self.latest = draft
                self.open[-1].unproved += [draft] if draft.kind == "statement" else []
        if is_passage or name == "abstract":
            self._cut(closer.place)
        return True


def _results(drafts: Sequence[_Draft], all_labels: set[str]) -> dict[_Draft, _Draft]:
    """Label the statements that lack one, and find the statement that each proof proves."""
    statements = [draft for draft in drafts if draft.kind == "statement"]
    unlabelled: Counter[str] = Counter()
    for statement in statements:
        if not statement.label:
            kind = statement.environment.rstrip("*")
            unlabelled[kind] += 1
            statement.label = f"{kind}-{unlabelled[kind]}"
    by_label = {label: statement for statement in statements for label in statement.inner_labels}
    by_name = {statement.name: statement for statement in statements}

    def named(title: Title) -> _Draft | None:
        found = [by_label[label] for label in title.references if label in by_label]
        typed = re.search(r"\b(?:of|for) ([A-Z][a-z]+ [A-Z\d]+(?:\.\d+)*)", title.text)
        return found[0] if found else by_name.get(typed[1]) if typed else None

    def named_by(headings: Sequence[_Heading]) -> _Draft | None:
        return next(filter(None, (named(heading.title) for heading in reversed(headings))), None)

    results: dict[_Draft, _Draft] = {}
    for proof in (draft for draft in drafts if draft.kind == "proof"):
        dangling = [label for label in proof.title.references if label not in all_labels]
        if dangling and not named(proof.title):
            proof.label = dangling[0]  # Its result is not in these files; the nearest one would be wrong.
        elif result := named(proof.title) or proof.follows or named_by(proof.headings) or proof.earlier:
            results[proof] = results.get(result, result)

    # Under "Proof of Theorem 2" the text itself is the proof, unless an environment there is.
    set_apart = {(heading, result) for proof, result in results.items() for heading in proof.headings}
    for text in (draft for draft in drafts if draft.kind == "text"):
        for heading in text.headings:
            result = named(heading.title) if re.search(r"\b[Pp]ro(of|ving)", heading.title.text) else None
            if result and (heading, result) not in set_apart:
                text.kind, results[text] = "proof", result
    return results


def _finished(sources: Sources, draft: _Draft, result: _Draft | None) -> Passage:
    section = next((heading.label for heading in reversed(draft.headings) if heading.label), "")
    prose = [tidied(parts).lower() for parts in draft.prose]
    return Passage(
        kind=draft.kind,
        environment=draft.environment,
        label=(result or draft).label or (section if draft.kind == "text" else ""),
        title=(draft.headings[-1] if draft.headings and not draft.environment else draft).title.text,
        name=(result or draft).name,
        section=section,
        in_appendix=draft.in_appendix,
        place=sources.places[draft.place],
        maths=tuple(
            Math(tuple(each.tokens), each.source, each.display, tuple(each.labels), before, after, each.fault)
            for each, before, after in zip(draft.formulas, prose, prose[1:], strict=False)
        ),
        numerals=tuple(_numerals(prose, iter(draft.digits))),
        words=tuple(_with_marks(draft, gap) for gap in range(len(draft.prose))),
    )


def _with_marks(draft: _Draft, gap: int) -> str:
    parts = (*draft.prose[gap], "")
    text = "".join("".join(draft.marks.get((gap, at), ())) + part for at, part in enumerate(parts))
    return text.replace(BREAK, ". ")


def _numerals(prose: Sequence[str], places: Iterator[int]) -> Iterator[Math]:
    for words in prose:
        for found in re.finditer(r"[0-9]+(?:[./][0-9]+)*", words):
            place, *_ = [next(places) for character in found[0] if character in _DIGITS]
            tokens = tuple(Token(character, place) for character in found[0])
            before, after = words[max(0, found.start() - 80) : found.start()], words[found.end() :][:80]
            yield Math(tokens, found[0], False, (), before.strip(), after.strip())
