"""What holds where: cases open and end, and letters are taken for new things."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from checks.latex.document import CELL, ITEM
from checks.lint import wording
from checks.lint.clauses import Sentence
from checks.lint.facts import Fact
from checks.lint.roles import CLAIMED, Role
from checks.lint.terms import Definition


@dataclass
class Scope:
    """The facts so far. `case` and `item` are the sentences in which the open case and list item began."""

    facts: list[Fact] = field(default_factory=list)
    definitions: dict[str, Definition] = field(default_factory=dict)
    seen: set[str] = field(default_factory=set)
    rebound: set[str] = field(default_factory=set)
    latest: list[Fact] = field(default_factory=list)  # What "rearranging" refers to.
    case: int | None = None
    case_in_words: bool = False
    item: int | None = None
    is_quiz: bool = False  # The items of its lists are questions or alternatives.

    def copy(self) -> "Scope":
        return Scope(list(self.facts), dict(self.definitions), set(self.seen), set(self.rebound))

    def rebind(self, name: str, sentence: int, *, keep_statement: bool = False) -> None:
        """The name now stands for something else."""
        self.rebound.add(name)
        self.facts = [
            fact
            for fact in self.facts
            if name not in fact.letters or fact.sentence == sentence or (keep_statement and fact.in_statement)
        ]
        for key in [key for key, each in self.definitions.items() if key == name or name in each.letters]:
            del self.definitions[key]

    def _end(self, start: int) -> None:
        """No proof may use a case that seems to have ended, but a witness must still meet it."""
        ended = {
            id(fact): fact.step for fact in self.facts if fact.sentence >= start and not fact.is_notation
        }
        self.facts = [
            replace(fact, firm=False) if id(fact) in ended and fact.firm else fact for fact in self.facts
        ]
        for name in [name for name, each in self.definitions.items() if each.step in ended.values()]:
            del self.definitions[name]

    def _end_case(self) -> None:
        if self.case is not None:
            self._end(self.case)
        self.case, self.case_in_words = None, False

    def enter(self, sentence: Sentence, number: int, kind: str) -> None:
        """End the case that this sentence leaves, and begin the one that it opens."""
        text = sentence.text
        self.is_quiz |= self.item is None and sentence.opens != ITEM and bool(wording.QUIZZES.search(text))
        start = " ".join(text.split()[:8])
        if sentence.opens in (ITEM, CELL):
            if self.item is not None:
                self._end(self.item)
            self.item = number
        opens = bool(wording.OPENS_CASE.search(start) or wording.OPENS_EXAMPLE.match(start))
        opens &= not wording.FOR_GOOD.search(text)
        if kind == "statement" and not text.startswith(("if", "when", "otherwise", "in case")):
            opens = False
        if (
            sentence.opens
            or wording.NEXT_CASE.match(text)
            or (opens and not wording.ADDS_TO_CASE.search(start))
        ):
            self._end_case()
        if opens and self.case is None and not wording.STANDING.search(text):
            self.case = number

    def leave(self, sentence: Sentence, number: int) -> None:
        self.facts = [
            replace(fact, firm=False)
            if fact.firm and (fact.is_passing or fact.role is Role.CONDITION)
            else fact
            for fact in self.facts
        ]
        # A contradiction ends a case, unless the sentence only announces one.
        if wording.ABSURD.search(sentence.text) and not (
            self.case == number
            and "contradiction" in sentence.text
            and wording.SUPPOSES.search(sentence.text)
        ):
            self._end(number)
            self._end_case()

    def for_proof(self, statement: Sequence[Sentence]) -> "Scope":
        """A proof gets its statement's hypotheses, and never its conclusions."""
        self._end_case()
        if self.item is not None:
            self._end(self.item)
        # "If A, then B" makes A a hypothesis of the proof, unless the statement has another part before it.
        conditions = [fact for fact in self.facts if fact.role is Role.CONDITION]
        stating = [fact.sentence for fact in self.facts if fact.role in CLAIMED]
        has_parts = self.item is not None or any(wording.TWO_WAYS.search(each.text) for each in statement)
        is_one = len({fact.sentence for fact in conditions}) == 1 and not has_parts
        is_one = is_one and all(number == conditions[0].sentence for number in stating)
        scope = self.copy()
        scope.facts = [
            replace(fact, role=Role.LET, firm=True, in_statement=True)
            if is_one and fact.role is Role.CONDITION and fact.governs_all
            else replace(fact, in_statement=True)
            for fact in self.facts
            if fact.role not in CLAIMED
        ]
        return scope
