"""Walk through a passage, and keep track of what holds where."""

from dataclasses import dataclass, field, replace

from checks.latex.document import CELL, ITEM
from checks.lint import wording
from checks.lint.clauses import Sentence
from checks.lint.facts import Fact
from checks.lint.roles import Role
from checks.lint.terms import Definition


@dataclass
class Scope:
    """The facts so far. `case` is the sentence in which the open case began."""

    facts: list[Fact] = field(default_factory=list)
    definitions: dict[str, Definition] = field(default_factory=dict)
    seen: set[str] = field(default_factory=set)
    case: int | None = None
    case_in_words: bool = False
    item: int | None = None

    def copy(self) -> "Scope":
        return Scope(list(self.facts), dict(self.definitions), set(self.seen))

    def rebind(self, name: str, sentence: int, *, keep_statement: bool = False) -> None:
        """The name now stands for something else."""
        self.facts = [
            fact
            for fact in self.facts
            if name not in fact.letters or fact.sentence == sentence or (keep_statement and fact.in_statement)
        ]
        self.definitions = {
            key: each for key, each in self.definitions.items() if key != name and name not in each.letters
        }

    def _end(self, start: int, *, surely: bool) -> None:
        """No proof may use a case that seems to have ended, but a witness must still meet it."""
        inside = [fact for fact in self.facts if fact.sentence >= start]
        self.facts = [fact for fact in self.facts if fact.sentence < start]
        self.facts += [
            replace(fact, firm=False)
            for fact in inside
            if not surely or not fact.plain or fact.role is Role.LET
        ]
        steps = {fact.step for fact in inside}
        self.definitions = {name: each for name, each in self.definitions.items() if each.step not in steps}

    def enter(self, sentence: Sentence, number: int, kind: str) -> None:
        """End the cases that this sentence leaves, and begin the one that it opens."""
        text = sentence.text
        start = " ".join(text.split()[:8])
        if sentence.opens in (ITEM, CELL):
            if self.item is not None:
                self._end(self.item, surely=False)
            self.item = number
        opens = bool(wording.OPENS_CASE.search(start)) and not wording.FOR_GOOD.search(text)
        if kind == "statement" and not text.startswith(("if", "when", "otherwise", "in case")):
            opens = False
        is_next = bool(wording.NEXT_CASE.match(text)) or (opens and not wording.ADDS_TO_CASE.search(start))
        if self.case is not None and (is_next or sentence.opens):
            self._end(self.case, surely=False)
            self.case, self.case_in_words = None, False
        if opens and self.case is None and not wording.STANDING.search(text):
            self.case = number

    def leave(self, sentence: Sentence, number: int) -> None:
        self.facts = [
            replace(fact, firm=False) if fact.role is Role.CONDITION and fact.firm else fact
            for fact in self.facts
        ]
        if wording.ABSURD.search(sentence.text) and "contradiction" in sentence.text and self.case == number:
            return  # "Suppose, for a contradiction, that ..."
        if wording.ABSURD.search(sentence.text):
            self._end(number if self.case is None else self.case, surely=False)
            self.case, self.case_in_words = None, False

    def end_cases(self) -> None:
        for start in (self.case, self.item):
            if start is not None:
                self._end(start, surely=False)
        self.case = self.item = None
