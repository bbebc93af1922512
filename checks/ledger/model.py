"""What a ledger holds. docs/ledger.md gives the file format."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TypeVar

from checks.formulas.notation import Notation
from checks.kernel.terms import RELATIONS, App, Expr
from checks.latex.links import Link
from constructions.files import Place

Key = TypeVar("Key")
Member = TypeVar("Member")
FORMAT = 1
# Where in a result a formula is printed. A sketch is the main text's outline of a proof.
PARTS = ("statement", "proof", "text", "sketch")


class Role(StrEnum):
    HYPOTHESIS = "hypothesis"
    DEFINITION = "definition"
    CLAIM = "claim"
    OUTSIDE = "outside theorem"


@dataclass(frozen=True)
class Scope:
    """`chain` lists the scopes whose hypotheses and definitions hold here: outermost first, this one last."""

    id: str
    label: str
    title: str
    chain: tuple[str, ...]
    notation: Notation
    logarithmic: frozenset[str] = frozenset()
    repeated_in: tuple[str, ...] = ()
    private: frozenset[str] = frozenset()  # Names whose meaning here suits the ledger's own claims only.
    objects: Mapping[str, Expr] = field(default_factory=dict)  # Names for laws, events and matrices.
    arbitrary: frozenset[str] = frozenset()  # Function symbols for which a leaf holds whatever they mean.


@dataclass(frozen=True)
class Use:
    """One item of `by`: a statement's name, and the text of a term for some of its names."""

    name: str
    terms: Mapping[str, str]


@dataclass(frozen=True)
class Migration:
    """How to read a baseline from before this `edition` of the ledger. docs/ledger.md explains the lists."""

    edition: int = 1
    renamed: Mapping[str, str] = field(default_factory=dict)
    derived: frozenset[str] = frozenset()
    moved: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Entry:
    """One relation, or a cited argument without one. A chain in the file gives one entry for each link.

    `origin` is the place in the ledger and `place` the one in the manuscript. Where the manuscript differs,
    `relation` is what it prints and `recorded` what the ledger had. A hypothesis that it no longer prints
    is `withdrawn`.
    """

    id: str
    role: Role
    scope: str
    label: str
    relation: App | None
    text: str
    origin: str
    part: str = "proof"
    silent: bool = False
    after: str = ""
    at: str = ""
    place: Place | None = None
    recorded: App | None = None
    withdrawn: bool = False
    # The rest is for claims only.
    says: str = ""
    uses: tuple[str, ...] = ()
    cited: str = ""
    measure: str = ""
    keys: Mapping[str, str] = field(default_factory=dict)
    premise: bool = False
    defines: bool = False
    constants: tuple[Expr, ...] = ()
    polylog: Expr | None = None
    erratum: str = ""
    note: str = ""
    readings: tuple[str, ...] = ()
    by: tuple[Use, ...] = ()
    applies: Use | None = None
    source: str = ""
    model: str = ""
    theorem: str = ""
    repeats: bool = False

    @property
    def is_leaf(self) -> bool:
        """An outside theorem or a model fact."""
        return bool(self.source or self.model)

    @property
    def is_measured(self) -> bool:
        """Decided on finite objects alone. With `by`, a measure is only a sweep."""
        return bool(self.model or (self.measure and not self.by))

    @property
    def is_link(self) -> bool:
        """Whether it has two sides, unlike an `or` or a `for all`."""
        return self.relation is not None and self.relation.op in RELATIONS

    @property
    def is_definition(self) -> bool:
        return self.role is Role.DEFINITION or self.defines

    @property
    def is_fact(self) -> bool:
        """Taken on trust or on a finite check, and then assumed by the later claims of its scope."""
        return self.relation is not None and (self.premise or bool(self.cited))


@dataclass(frozen=True)
class Skip:
    """A printed relation that is no step of the argument. In prose, the link has no left side."""

    label: str
    part: str
    link: Link
    reason: str
    origin: str
    text: str


@dataclass(frozen=True)
class Ledger:
    """`files` maps each file's name to its SHA-256."""

    scopes: Mapping[str, Scope]
    entries: tuple[Entry, ...]
    skips: tuple[Skip, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)
    migration: Migration = Migration()

    @cached_property
    def claims(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.role is Role.CLAIM]

    @cached_property
    def outside(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.role is Role.OUTSIDE]

    @cached_property
    def by_id(self) -> dict[str, Entry]:
        return {entry.id: entry for entry in self.entries}

    @cached_property
    def position(self) -> dict[str, int]:
        return {entry.id: index for index, entry in enumerate(self.entries)}

    @cached_property
    def _by_scope(self) -> dict[str, list[Entry]]:
        standing = (
            each
            for each in self.entries
            if each.role is Role.HYPOTHESIS or each.is_fact or each.is_definition
        )
        return grouped((entry.scope, entry) for entry in standing if not entry.withdrawn)

    @cached_property
    def assumed(self) -> dict[tuple[str, str], tuple[Expr, dict[str, Entry]]]:
        """Filled by `problems`: an entry as a scope assumes it, and the definitions that this took."""
        return {}

    @cached_property
    def general(self) -> dict[str, Expr]:
        """Filled by `derivations`: an entry with its hypotheses, as others may apply it."""
        return {}

    @cached_property
    def _by_name(self) -> dict[str, list[Entry]]:
        names = ((name, claim) for claim in self.claims for name in {claim.id, stem(claim.id), claim.label})
        return grouped(names)

    @cached_property
    def _by_label(self) -> dict[str, list[Scope]]:
        return grouped((scope.label, scope) for scope in self.scopes.values())

    def visible(self, scope: str) -> list[Entry]:
        """The hypotheses, definitions and facts of a scope and of all that it extends."""
        return [entry for name in self.scopes[scope].chain for entry in self._by_scope.get(name, [])]

    def named(self, name: str) -> list[Entry]:
        """The claims that a name in `uses` stands for: one claim, the links of a chain, or a whole result."""
        return self._by_name.get(name, [])

    def sources(self, name: str) -> list[Entry]:
        """What a name in `by` stands for: one entry, or the links of a chain."""
        if name in self.by_id:
            return [self.by_id[name]]
        return [claim for claim in self.named(name) if stem(claim.id) == name]

    def scopes_of(self, label: str) -> list[Scope]:
        """A result's first scope holds its statement. Those that extend it lead, the least assuming first."""
        found = self._by_label.get(label, [])
        return sorted(found, key=lambda scope: (found[0].id not in scope.chain, len(scope.chain)))


def link_id(name: str, number: int, count: int) -> str:
    return name if count == 1 else f"{name}/{number}"


def stem(entry_id: str) -> str:
    return entry_id.partition("/")[0]


def grouped(pairs: Iterable[tuple[Key, Member]]) -> dict[Key, list[Member]]:
    groups: dict[Key, list[Member]] = {}
    for key, member in pairs:
        groups.setdefault(key, []).append(member)
    return groups


def closure(starts: Iterable[Key], following: Callable[[Key], Iterable[Key]]) -> set[Key]:
    """The starts, and all that follows from them through any depth."""
    found, waiting = set[Key](), list(starts)
    while waiting:
        if (each := waiting.pop()) not in found:
            found.add(each)
            waiting += following(each)
    return found
