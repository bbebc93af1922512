"""What a run found: a result for each claim, the coverage of the manuscript, and each theorem's standing."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from checks.kernel.enclosure import Value
from checks.kernel.terms import Expr
from checks.kernel.verdicts import Premise
from checks.ledger.derivations import Derived
from checks.ledger.model import Entry, Ledger
from checks.ledger.problems import Question
from checks.provers.outcome import Outcome, Verdict
from constructions.files import Place


@dataclass(frozen=True)
class Result:
    """`statement` is what was decided, in the paper's names; `question` is the same with names expanded.

    `uses` are the claims that this one depends on directly. `rests_on` are those, direct or not, that were
    not proved. `sides` are the values at the witness of the two sides that fail there.

    `decided` is the formula that the kernel judged, and `premises` are the claims that its evidence assumes.
    `doubts` are the claims under this one that are proved on a solver's word. `outside` names the outside
    theorems under it.
    """

    claim: Entry
    outcome: Outcome
    statement: Expr | None = None
    question: Question | None = None
    uses: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()
    sides: tuple[Value, Value] | None = None
    decided: Expr | None = None
    premises: tuple[Premise, ...] = ()
    doubts: tuple[str, ...] = ()
    outside: tuple[str, ...] = ()

    @property
    def derived(self) -> Derived | None:
        """How it was proved from the statements that it names, if it was."""
        return (
            self.question if isinstance(self.question, Derived) and self.verdict is Verdict.PROVED else None
        )

    @property
    def has_evidence(self) -> bool:
        """Whether the verdict is one that the kernel gives."""
        return (self.verdict is Verdict.PROVED or self.verdict.fails) and not self.claim.model

    @property
    def certified(self) -> bool:
        """The kernel checked the verdict, its joins and all that it rests on, with no solver's word."""
        return self.has_evidence and self.outcome.certified and not self.doubts

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict

    @property
    def is_erratum(self) -> bool:
        """A recorded error that is still there. Once the formula is edited, it answers for itself."""
        return bool(self.claim.erratum) and self.verdict.fails and self.claim.recorded is None

    @property
    def is_repaired(self) -> bool:
        return bool(self.claim.erratum) and self.verdict.holds

    def fails(self, *, strict: bool = False) -> bool:
        return bool(self.outcome.conflict) or (self.verdict.fails and (strict or not self.is_erratum))


@dataclass(frozen=True)
class Mention:
    """A relation of the manuscript, or a ledger entry that has gone from it, and why it is listed."""

    place: Place
    tex: str
    reason: str


@dataclass(frozen=True)
class Coverage:
    """`roles` counts the relations that became a hypothesis, a definition, a claim or a repeat of one."""

    roles: Mapping[str, int]
    skipped: tuple[Mention, ...]
    unmatched: tuple[Mention, ...]
    files: Mapping[str, str]
    names: Mapping[str, str] = field(default_factory=dict)  # From a label to, say, "Theorem 6.2".
    repeats: tuple[Mention, ...] = ()  # The reason of each is the id of the entry that it repeats.

    @property
    def total(self) -> int:
        return sum(self.roles.values()) + len(self.skipped) + len(self.unmatched)


@dataclass(frozen=True)
class Standing:
    """One result of the paper. Its `verdict` is the weakest among its claims and all that they rest on."""

    label: str
    title: str
    counts: Mapping[Verdict, int]
    verdict: Verdict
    depends_on: tuple[str, ...]
    rests_on: tuple[str, ...]


def weakest(verdicts: list[Verdict]) -> Verdict:
    return Verdict.REFUTED if Verdict.REFUTED in verdicts else max(verdicts, key=list(Verdict).index)


@dataclass(frozen=True)
class Audit:
    """`results` are the claims asked for. `support` holds others that were decided because those use them."""

    ledger: Ledger
    results: tuple[Result, ...]
    coverage: Coverage | None = None
    support: tuple[Result, ...] = ()

    @cached_property
    def by_id(self) -> dict[str, Result]:
        return {result.claim.id: result for result in (*self.results, *self.support)}

    def fails(self, *, strict: bool = False) -> bool:
        unmatched = self.coverage is not None and bool(self.coverage.unmatched)
        return unmatched or any(result.fails(strict=strict) for result in self.results)

    @property
    def undecided(self) -> bool:
        return any(result.verdict is Verdict.UNKNOWN for result in self.results)

    @cached_property
    def standings(self) -> list[Standing]:
        groups: dict[str, list[Result]] = {}
        for result in self.results:
            groups.setdefault(result.claim.label, []).append(result)
        return [self._standing(label, results) for label, results in groups.items()]

    def _standing(self, label: str, results: list[Result]) -> Standing:
        # A note is a remark on the wording, and no step of the proof.
        steps = [result for result in results if not result.claim.note] or results
        unproved = [result.claim.id for result in steps if result.verdict is not Verdict.PROVED]
        rests_on = dict.fromkeys([*unproved, *(name for result in steps for name in result.rests_on)])
        used = (self.ledger.by_id[name].label for result in steps for name in result.uses)
        titles = (scope.title for scope in self.ledger.scopes_of(label))
        return Standing(
            label,
            next(filter(None, titles), ""),
            Counter(result.verdict for result in results),
            weakest([Verdict.PROVED, *(self.by_id[name].verdict for name in rests_on)]),
            tuple(other for other in dict.fromkeys(used) if other != label),
            tuple(rests_on),
        )
