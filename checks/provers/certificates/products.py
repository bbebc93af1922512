"""Look for a nonnegative combination of products of facts and squares that cancels to nothing."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import gcd

from checks.kernel.arithmetic import Signs, Step
from checks.kernel.polynomials import Monomial, Polynomial, Ring, plus
from checks.kernel.terms import Expr, num
from checks.provers.certificates.facts import (
    NONNEGATIVE,
    NONZERO,
    ONE,
    POSITIVE,
    ZERO,
    Fact,
    as_term,
    content,
    joined,
    monomial_quotient,
    monomial_signs,
    monomial_term,
    negated,
    power,
    product,
    product_signs,
    restated,
    shifted,
)
from checks.provers.certificates.oracle import Oracle

MAX_SQUARES, MAX_MONOMIALS = 24, 16
_NOTHING = Fact({}, ZERO, lambda: num(0))


@dataclass(frozen=True, eq=False)
class Column(Fact):
    """A product of facts and of a monomial, which is negated if `flipped`."""

    factors: tuple[Fact, ...] = ()
    monomial: Monomial = ()
    flipped: bool = False


def _column(polynomial: Polynomial, signs: Signs, factors: tuple[Fact, ...]) -> Column:
    return Column(polynomial, signs, lambda: ONE, factors=factors)


@dataclass
class Cone:
    """`atoms` has the signs that the kernel knows of the atoms."""

    ring: Ring
    atoms: dict[int, Signs]
    oracle: Oracle
    _signs: dict[Monomial, Signs] = field(default_factory=dict)

    def signs(self, monomial: Monomial) -> Signs:
        if monomial not in self._signs:
            self._signs[monomial] = monomial_signs(monomial, self.atoms)
        return self._signs[monomial]

    def _scaled(self, column: Column, monomial: Monomial) -> Column | None:
        """The column times the monomial or its negative, if that has a sign."""
        signs = product_signs(column.signs, self.signs(monomial))
        if signs >= NONZERO:
            return None
        flipped, polynomial = -1 in signs, shifted(column.polynomial, monomial)
        polynomial, signs = negated(polynomial) if flipped else polynomial, frozenset(map(abs, signs))
        return Column(polynomial, signs, column.make_term, None, False, column.factors, monomial, flipped)

    def _steps(self, weights: dict[Fact, Fraction]) -> list[Step]:
        steps: list[Step] = []
        terms: dict[Fact, Expr] = {}
        parts = []
        for column, weight in weights.items():
            assert isinstance(column, Column)
            for fact in column.factors:
                terms[fact] = terms.get(fact) or restated(self.ring, fact, steps)
            factors = [
                power(terms[fact], column.factors.count(fact)) for fact in dict.fromkeys(column.factors)
            ]
            scale = num(-weight if column.flipped else weight)
            parts.append(product([scale, monomial_term(self.ring, column.monomial), *factors]))
        return [*steps, Step("zero", joined("+", parts))]

    def at_sight(self, fact: Fact, others: Sequence[Fact]) -> list[Step] | None:
        """With no solver: the fact, plus a multiple of at most one other, has no term of the right sign."""
        if fact.signs == NONZERO:
            return None if fact.polynomial else [Step("zero", fact.term)]
        for own in (1, -1) if fact.signs == ZERO else (1,):
            start = fact.polynomial if own > 0 else negated(fact.polynomial)
            for other, weight in self._partners(start, others):
                rest = plus(start, other.polynomial, weight) if weight else start
                is_strict = fact.signs == POSITIVE or (weight and other.signs == POSITIVE)
                if not self._excess(rest) and (is_strict or any(0 not in self.signs(m) for m in rest)):
                    parts = [
                        product([num(own), fact.term]),
                        *([product([num(weight), other.term])] if weight else []),
                    ]
                    slack = [as_term(self.ring, negated(rest))] if rest else []
                    return [Step("zero", joined("+", [*parts, *slack]))]
        return None

    def _excess(self, polynomial: Polynomial) -> list[Monomial]:
        """The monomials whose terms may be positive."""
        return [m for m, size in polynomial.items() if (1 if size.numerator > 0 else -1) in self.signs(m)]

    def _partners(self, start: Polynomial, others: Sequence[Fact]) -> Iterator[tuple[Fact, int | Fraction]]:
        """The facts that have every monomial in excess, each with the weights that cancel one of those."""
        if not (excess := self._excess(start)):
            yield _NOTHING, 0
        for other in others:
            theirs = other.polynomial
            if other.signs != NONZERO and theirs is not start and all(m in theirs for m in excess):
                shared = (m for m in excess or start if m in theirs)
                for weight in dict.fromkeys(Fraction(-start[m], theirs[m]) for m in shared):
                    if weight > 0 or other.signs == ZERO:
                        yield other, weight

    def any_at_sight(self, facts: Sequence[Fact]) -> list[Step] | None:
        return next(filter(None, (self.at_sight(fact, facts) for fact in reversed(facts))), None)

    def _solved(self, columns: list[Column]) -> list[Step] | None:
        monomials = dict.fromkeys(monomial for column in columns for monomial in column.polynomial)
        unit = _column({(): 1}, POSITIVE, ())
        useful = _cancellable([*columns, *filter(None, (self._scaled(unit, each) for each in monomials))])
        if not any(column.signs == POSITIVE for column in useful):
            return None
        weights = self.oracle.multipliers(useful)
        return self._steps(weights) if weights else None

    def by_multiples(self, generators: Sequence[Column], rounds: int, limit: int) -> list[Step] | None:
        """Each round adds the multiples that meet a monomial at hand, up to `limit` columns in all."""
        columns: dict[tuple[Column, Monomial], Column | None] = {(each, ()): each for each in generators}
        found = list(generators)
        for round_ in range(rounds):
            monomials = dict.fromkeys(monomial for column in found for monomial in column.polynomial)
            before = len(found)
            for key in (key for key in _multiples(generators, monomials) if key not in columns):
                columns[key] = self._scaled(*key)
                found += filter(None, [columns[key]])
                if len(found) > limit:
                    return None if round_ else self._solved(list(generators))
            if round_ and len(found) == before:
                return None
            if steps := self._solved(found):
                return steps
        return None

    def generators(self, facts: Iterable[Fact]) -> list[Column]:
        """The sign of a monomial comes with the multiples, and needs no generator."""
        return [
            _column(fact.polynomial, fact.signs, (fact,))
            for fact in facts
            if fact.signs != NONZERO and not self._is_evident(fact)
        ]

    def _is_evident(self, fact: Fact) -> bool:
        if len(fact.polynomial) != 1:
            return False
        [(monomial, size)] = fact.polynomial.items()
        return product_signs(self.signs(monomial), frozenset([1 if size > 0 else -1])) <= fact.signs

    def by_products(self, facts: Sequence[Fact], counts: range, limit: int) -> list[Step] | None:
        """Products of ever more facts, with their multiples."""
        base = self.generators(facts)
        orders = [each for each in base if each.signs != ZERO]
        squares = self.generators(self._squares(facts))
        levels: list[list[Column]] = [[_column({(): 1}, POSITIVE, ())], orders]
        for count in range(2, counts.stop):
            levels.append([])
            for column in levels[-2]:
                start = next(n for n, each in enumerate(orders) if each.factors[0] is column.factors[-1])
                levels[-1] += [self._times(column, other) for other in orders[start:]]
            if count not in counts:
                continue
            plain = [*base, *(column for level in levels[2:] for column in level)]
            lower = [column for level in levels[: count - (count > 2)] for column in level]
            if len(plain) > limit:
                return None
            if steps := self.by_multiples(plain, 1, limit):
                return steps
            if squares and len(plain) + len(squares) * len(lower) <= limit:
                more = [self._times(square, column) for square in squares for column in lower]
                if steps := self.by_multiples([*plain, *more], 1, limit):
                    return steps
        return None

    def by_binomial_squares(self, facts: Sequence[Fact], limit: int) -> list[Step] | None:
        """For a lone inequality: the squares m*(u - v)^2 whose outer terms it has, as AM-GM needs them."""
        if len(base := self.generators(facts)) != 1 or len(own := [*base[0].polynomial]) > MAX_MONOMIALS:
            return None
        pairs = [*combinations(own, 2)]
        # One square's middle term may be another's outer one.
        own += dict.fromkeys(m for pair in pairs for m in _between(*pair) if m not in own)
        columns = list(base)
        for first, last in combinations(own, 2):
            if parted := _as_squares(first, last):
                common, u, v = parted
                for square in self.generators([self._square({u: 1, v: sign}) for sign in (-1, 1)]):
                    columns += filter(None, [self._scaled(square, common)])
        return self._solved(columns) if len(columns) <= limit else None

    def _times(self, left: Column, right: Column) -> Column:
        polynomial = self.ring.times(left.polynomial, right.polynomial)
        return _column(polynomial, product_signs(left.signs, right.signs), left.factors + right.factors)

    def _squares(self, facts: Sequence[Fact]) -> list[Fact]:
        found: dict[frozenset[tuple[Monomial, int | Fraction]], Fact] = {}
        for root in _roots(facts):
            root = plus({}, root, (1 if root[min(root)] > 0 else -1) / content(root))
            if len(root) > 1 and len(found) < MAX_SQUARES and (key := frozenset(root.items())) not in found:
                found[key] = self._square(root)
        return [*found.values()]

    def _square(self, root: Polynomial) -> Fact:
        return Fact(self.ring.times(root, root), NONNEGATIVE, lambda: as_term(self.ring, root) ** 2)


def _multiples(
    generators: Sequence[Column], targets: Iterable[Monomial]
) -> Iterator[tuple[Column, Monomial]]:
    owners: dict[Monomial, list[Column]] = {}
    for generator in generators:
        for monomial in filter(None, generator.polynomial):
            owners.setdefault(monomial, []).append(generator)
    for target in targets:
        for own, having in owners.items():
            if len(own) < len(target) and (rest := monomial_quotient(target, own)):
                yield from ((generator, rest) for generator in having)


def _as_squares(first: Monomial, last: Monomial) -> tuple[Monomial, Monomial, Monomial] | None:
    """The m, u and v for which the two are m*u^2 and m*v^2, if there are any."""
    both = sorted(first + last)
    if both[::2] != both[1::2]:
        return None
    common = tuple(a for a in dict.fromkeys(first) for _ in range(min(first.count(a), last.count(a))))
    u, v = ((monomial_quotient(each, common) or ())[::2] for each in (first, last))
    return common, u, v


def _between(first: Monomial, last: Monomial) -> Iterator[Monomial]:
    """The lattice points strictly between two monomials."""
    steps = {atom: last.count(atom) - first.count(atom) for atom in sorted({*first, *last})}
    for k in range(1, count := gcd(*steps.values())):
        yield tuple(a for a, step in steps.items() for _ in range(first.count(a) + k * step // count))


def _cancellable(columns: list[Column]) -> list[Column]:
    """Drop each column with a term that no other can cancel."""
    while True:
        offered: set[tuple[Monomial, bool]] = set()
        for column in columns:
            offered.update((monomial, size > 0) for monomial, size in column.polynomial.items())
            if column.signs == ZERO:
                offered.update((monomial, size < 0) for monomial, size in column.polynomial.items())
        kept = [c for c in columns if all((m, size < 0) in offered for m, size in c.polynomial.items())]
        if len(kept) == len(columns):
            return kept
        columns = kept


def _roots(facts: Sequence[Fact]) -> Iterator[Polynomial]:
    """Those whose squares may help: from completing the square in each fact, and differences of atoms."""
    for fact in facts:
        if len(fact.polynomial) <= 40:
            yield from _completed(negated(fact.polynomial))
    atoms = sorted({atom for fact in facts for atom in fact.atoms})
    plain: list[Monomial] = [(), *((atom,) for atom in atoms)]
    for left, right in combinations(plain, 2) if len(atoms) <= 4 else ():
        yield {left: 1, right: -1}


def _completed(polynomial: Polynomial) -> Iterator[Polynomial]:
    """For each part a*u^2 + b*u*v + c*v^2, up to a monomial: 2*a*u + b*v and b*u + 2*c*v."""
    for first, last in combinations_with_replacement(polynomial, 2):
        middle = tuple(sorted(first + last)[::2])
        if first != last and middle in polynomial and (parted := _as_squares(first, last)):
            _, u, v = parted
            yield {u: 2 * polynomial[first], v: polynomial[middle]}
            yield {u: polynomial[middle], v: 2 * polynomial[last]}
