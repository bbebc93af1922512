"""What is known at a point of the text, and the question that a claim makes there."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from checks.kernel.terms import TRUE, Expr, variables
from checks.lint.roles import ASSUMED, Role
from checks.lint.statements import Relation

EVERY_LETTER = "*"  # The text borrows hypotheses from elsewhere.


@dataclass(frozen=True)
class Fact:
    """Something that the text says of its `letters`.

    A proof may use it if it is `firm`; a witness must meet it in any case. If it is not `plain`, the text
    says more of these letters than `statement` does.
    """

    statement: Expr
    letters: frozenset[str]
    role: Role
    sentence: int
    step: int | None = None
    relations: tuple[Relation, ...] = ()
    kinds: Mapping[str, str] = field(default_factory=dict)
    firm: bool = True
    plain: bool = True
    in_statement: bool = False
    is_hedged: bool = False  # The words say "prime", "large enough" or the like of its letters.
    is_standing: bool = False  # It holds beyond its passage.
    is_passing: bool = False  # It ends with its sentence.
    is_notation: bool = False  # It defines a name once and for all, so it outlasts a case.
    governs_all: bool = False  # A condition of all the claims of its sentence.

    @cached_property
    def names(self) -> frozenset[str]:
        known = (each for relation in self.relations for each in relation.known)
        return frozenset((*(each.name for each in variables(self.statement, *known)), *self.kinds))

    @property
    def is_assumed(self) -> bool:
        return self.role in ASSUMED or self.role is Role.CONDITION


def description(letters: Iterable[str], sentence: int, *, is_hedged: bool = False) -> Fact:
    """The text says something of these letters that cannot be read."""
    return Fact(
        TRUE, frozenset(letters), Role.MENTION, sentence, firm=False, plain=False, is_hedged=is_hedged
    )


@dataclass(frozen=True)
class Question:
    """A claim with the facts that reach it, nearest first.

    `excuse` says why it cannot be an error, and `mild_excuse` why it cannot be one if it has a free symbol.
    `chain` has the signs of its whole chain, and `named` the steps that it is said to rearrange.
    """

    step: int
    relation: Relation
    claim: Expr
    sentence: int
    facts: tuple[Fact, ...]
    described: frozenset[str]
    chain: tuple[str, ...] = ()
    chain_steps: tuple[int, ...] = ()
    named: tuple[Fact, ...] = ()
    excuse: str = ""
    mild_excuse: str = ""
    is_hedged: bool = False
    is_calculation: bool = False  # The words give no reason for it, so it follows from formulas.
    is_universal: bool = False  # Its sentence says "for all".
    is_stated: bool = False  # It concludes a lemma or the like, whose words all were read.
    is_complex: bool = False
    is_foreign: bool = False  # Its arithmetic may not be that of numbers, so nothing is proved of it.
    usual: Mapping[str, Sequence[Expr]] = field(default_factory=dict)  # The bounds given elsewhere.
    cache: Path | None = field(default=None, compare=False)


def reaching(facts: Sequence[Fact], names: Iterable[str]) -> list[Fact]:
    """The facts that are linked to the names, by distance and then the latest first."""
    reached, found = set(names), []
    waiting = [fact for fact in reversed(facts) if fact.names]
    while near := [fact for fact in waiting if fact.names & reached]:
        waiting = [fact for fact in waiting if not fact.names & reached]
        found += sorted(near, key=lambda fact: not fact.names <= reached)
        reached.update(*(fact.names for fact in near))
    return found
