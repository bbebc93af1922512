"""Where a relation stands: its sentence, its passage, and the result that the passage belongs to."""

from collections.abc import Sequence, Set
from dataclasses import dataclass

from checks.latex.document import Passage
from checks.latex.items import spelled
from checks.latex.links import sides_and_signs
from checks.latex.symbols import whole_name
from checks.lint import wording
from checks.lint.clauses import DEFINES, Sentence
from checks.lint.scopes import Scope
from checks.lint.usage import Usage, usage_of


@dataclass
class Unit:
    """A result with its proofs, or one passage of running text. `scope` is what its statement assumes."""

    usage: Usage
    values: dict[str, set[str]]
    is_foreign: bool
    has_matrices: bool
    is_complex: bool
    is_indirect: bool
    scope: Scope | None = None


def unit_of(sentences: Sequence[Sentence]) -> Unit:
    usage, text = usage_of(sentences), " ".join(each.text for each in sentences)
    formulas = " ".join(spelled(clause.items) for each in sentences for clause in each.clauses)
    has_complex_set = r"\mathbbC" in formulas
    return Unit(
        usage,
        values_in(sentences),
        is_foreign=any(map(is_foreign, sentences)),
        has_matrices=bool(wording.MATRICES.search(text) or wording.MATRIX_SPACES.search(formulas)),
        is_complex=bool(wording.COMPLEX_NUMBERS.search(text)) or has_complex_set or usage.has_phase,
        is_indirect=bool(wording.ABSURD.search(text)),
    )


def is_foreign(sentence: Sentence) -> bool:
    """Whether it speaks of an arithmetic other than that of numbers."""
    formulas = " ".join(spelled(each.items) for each in sentence.clauses)
    return bool(wording.OTHER_ARITHMETIC.search(sentence.text) or wording.OTHER_NUMBERS.search(formulas))


def values_in(sentences: Sequence[Sentence]) -> dict[str, set[str]]:
    """All that each name is said to equal."""
    values: dict[str, set[str]] = {}
    for sides, signs in (sides_and_signs(clause.items) for each in sentences for clause in each.clauses):
        if signs and signs[0].text in ("=", DEFINES) and (name := whole_name(sides[0])):
            values.setdefault(name, set()).add(spelled(sides[1]))
    return values


@dataclass(frozen=True)
class Setting:
    """`around` are the sentence and its neighbours, and `seen` the letters of those before it."""

    passage: Passage
    unit: Unit
    scope: Scope
    sentence: Sentence
    number: int
    around: Sequence[Sentence]
    seen: frozenset[str]
    told: Set[str]  # The letters that running text has described so far.

    @property
    def is_statement(self) -> bool:
        return self.passage.kind == "statement"

    @property
    def is_assumption(self) -> bool:
        names = (self.passage.name.lower(), self.passage.environment)
        return self.is_statement and any(map(wording.IS_ASSUMPTION.match, names))

    @property
    def before(self) -> Sequence[Sentence]:
        return self.around[: self._position]

    @property
    def after(self) -> Sequence[Sentence]:
        return self.around[self._position + 1 :]

    @property
    def _position(self) -> int:
        return next(at for at, each in enumerate(self.around) if each is self.sentence)

    @property
    def is_defining(self) -> bool:
        """A definition, a conjecture or the like asserts nothing."""
        names = (self.passage.name.lower(), self.passage.environment)
        return self.is_statement and any(map(wording.ASSERTS_NOTHING.match, names))
