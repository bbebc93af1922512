"""The five finite checks of the paper's last appendix, on its own ranges or on wider ones."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from checks.finite import sanity_items as items
from checks.finite.margins import Comparison, Tally, Verdict, tally, worst
from checks.finite.sanity_items import Ranges

# The paper leaves the degrees of item 1, the sizes for the endpoints of item 2 and the grid of item 4 open.
PRINTED = Ranges(
    tuple_m=12,
    most_tuples=12**4,
    split_m=80,
    split_r=8,
    boundary_n=(2**14,),
    row_lengths=tuple(range(4, 17)),
    probability_steps=12,
    dyadic_n=200,
)
EXTENDED = Ranges(
    tuple_m=120,
    most_tuples=10 * 12**4,
    split_m=800,
    split_r=12,
    boundary_n=(2**14, 2**14 + 1, 20_000, 2**15, 50_000, 2**16, 10**5, 2**18, 10**6, 2**30, 10**12),
    row_lengths=(*range(4, 33), 64, 65, 160),
    probability_steps=24,
    dyadic_n=2000,
)


@dataclass(frozen=True)
class Item:
    number: int
    title: str
    tallies: list[Tally]

    @property
    def cases(self) -> int:
        return sum(found.cases for found in self.tallies)

    @property
    def verdict(self) -> Verdict:
        return worst(found.verdict for found in self.tallies)

    @property
    def margin(self) -> Fraction:
        return min(found.margin for found in self.tallies)


ITEMS: dict[str, Callable[[Ranges], Iterator[Comparison]]] = {
    "Window laws": items.window_laws,
    "Split weights and logarithmic degrees": items.split_weights,
    "Boundary of the sparse regime": items.sparse_boundary,
    "Divergence of one answer and of one reveal": items.divergences,
    "Dyadic tail": items.dyadic_tail,
}


def run_sanity(ranges: Ranges = PRINTED) -> list[Item]:
    return [Item(number, title, tally(run(ranges))) for number, (title, run) in enumerate(ITEMS.items(), 1)]
