"""A question for the provers, and their answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Any

from checks.kernel.tables import Table
from checks.kernel.terms import Expr, Function, Var, all_of, functions, implies, variables
from checks.kernel.verdicts import Evidence

# A value for each variable, and a table for each function symbol.
Witness = Mapping[Any, Fraction | Expr | Table]


class Verdict(StrEnum):
    PROVED = "proved"
    CHECKED = "checked"
    CITED = "cited"
    UNKNOWN = "unknown"
    REFUTED = "refuted"
    VACUOUS = "vacuous"
    UNDEFINED = "undefined"

    @property
    def holds(self) -> bool:
        return self in (Verdict.PROVED, Verdict.CHECKED, Verdict.CITED)

    @property
    def fails(self) -> bool:
        return not self.holds and self is not Verdict.UNKNOWN


@dataclass(frozen=True)
class Problem:
    """Does the claim hold wherever the hypotheses do? Definitions are already expanded.

    A proof may also assume the `lemmas`, which are known to follow from the hypotheses. `named` are
    terms that have names in the ledger, and into which a proof may not need to look.
    """

    claim: Expr
    hypotheses: tuple[Expr, ...] = ()
    lemmas: tuple[Expr, ...] = ()
    named: tuple[Expr, ...] = ()

    @property
    def conditional(self) -> "Problem":
        """What a witness must fail: the claim wherever the lemmas hold."""
        return Problem(implies(all_of(self.lemmas), self.claim), self.hypotheses)

    @property
    def variables(self) -> list[Var]:
        return variables(*self.hypotheses, self.claim)

    @cached_property
    def functions(self) -> list[Function]:
        return functions(*self.hypotheses, self.claim)


@dataclass(frozen=True)
class Obligation:
    """One SMT-LIB script, without its header, and the status that it must get."""

    purpose: str
    logic: str
    body: str
    status: str


@dataclass(frozen=True)
class Sweep:
    """How many admissible points a claim held at, and each variable's least and greatest value there."""

    points: int
    ranges: Mapping[str, tuple[Fraction, Fraction]] = field(default_factory=dict)
    failure: Witness | None = None


@dataclass(frozen=True)
class Outcome:
    """`conflict` is set when a second opinion contradicts a proof, which is a fault of this program.

    `needed` holds the hypotheses that the proof and its domain conditions assumed. Fewer may suffice.
    `certified` says that the kernel took no solver's word. `evidence` is what it checked, and stays in the
    process that found it. `proof` is the same as plain data. `timed_out` says that the clock cut the search.
    """

    verdict: Verdict
    method: str
    witness: Witness | None = None
    axioms: tuple[str, ...] = ()
    obligations: tuple[Obligation, ...] = ()
    sweep: Sweep | None = None
    conflict: str = ""
    needed: tuple[Expr, ...] = ()
    certified: bool = False
    timed_out: bool = False
    evidence: Evidence | None = field(default=None, repr=False, compare=False)
    proof: str = field(default="", repr=False, compare=False)
