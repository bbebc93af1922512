"""What a finite check hands to the ledger: measurements of real objects, never a formula."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from checks.kernel.enclosure import Value

Case = Mapping[str, Value | int]


@dataclass(frozen=True)
class Measure:
    """`cases` builds each object in the stated `range` and yields its parameters and measured values.

    The keys are the plain names of the ledger's symbols. The ledger holds the formula they must satisfy.
    """

    range: str
    cases: Callable[[], Iterable[Case]]

    @property
    def keys(self) -> list[str]:
        """Listed on the first line of the docstring of `cases`, so that knowing them builds nothing."""
        listed = (self.cases.__doc__ or "").splitlines()[0]
        return listed.removeprefix("Keys: ").rstrip(".").split(", ")
