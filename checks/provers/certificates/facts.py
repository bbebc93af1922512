"""Facts as signs of polynomials, each with a term from which the kernel can read that sign."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

from checks.kernel.arithmetic import ANY, SIGNS, Known, Signs, Step
from checks.kernel.polynomials import Monomial, Polynomial, Ring, by_powers, collected, plus
from checks.kernel.terms import Expr, Num, app, num

POSITIVE, NONNEGATIVE, ZERO, NONZERO = (SIGNS[sign] for sign in (">", ">=", "=", "!="))
RELATION = {signs: sign for sign, signs in SIGNS.items()}
ONE = Num(1)


@dataclass(frozen=True, eq=False)
class Fact:
    """The polynomial is positive, nonnegative, zero or nonzero. Few facts are used, so terms are made late.

    `origin` is the term of which it was first known. A `derived` fact's term has more than its polynomial.
    """

    polynomial: Polynomial
    signs: Signs
    make_term: Callable[[], Expr]
    origin: Expr | None = None
    derived: bool = False

    @cached_property
    def term(self) -> Expr:
        return self.make_term()

    @cached_property
    def atoms(self) -> frozenset[int]:
        return atoms_of(self.polynomial)

    @cached_property
    def size(self) -> int:
        return sum(1 + len(monomial) for monomial in self.polynomial)


def atoms_of(polynomial: Polynomial) -> frozenset[int]:
    return frozenset(atom for monomial in polynomial for atom in monomial)


def joined(op: str, terms: Sequence[Expr]) -> Expr:
    """A sum or a product, as a shallow tree."""
    if len(terms) < 2:
        return terms[0] if terms else Num(int(op == "*"))
    return app(op, joined(op, terms[: len(terms) // 2]), joined(op, terms[len(terms) // 2 :]))


def product(factors: Iterable[Expr]) -> Expr:
    return joined("*", [factor for factor in factors if factor != ONE])


def power(base: Expr, count: int) -> Expr:
    return ONE if count == 0 or base == ONE else base if count == 1 else base**count


def monomial_term(ring: Ring, monomial: Monomial) -> Expr:
    return product(power(ring.atoms[atom], monomial.count(atom)) for atom in dict.fromkeys(monomial))


def as_term(ring: Ring, polynomial: Polynomial) -> Expr:
    return joined("+", [product([num(polynomial[m]), monomial_term(ring, m)]) for m in sorted(polynomial)])


def negated(polynomial: Polynomial) -> Polynomial:
    return {monomial: -size for monomial, size in polynomial.items()}


def content(polynomial: Polynomial) -> Fraction:
    """The positive number over which the coefficients are coprime integers."""
    sizes = polynomial.values()
    return Fraction(math.gcd(*(s.numerator for s in sizes)) or 1, math.lcm(*(s.denominator for s in sizes)))


def primitive(polynomial: Polynomial) -> Polynomial:
    scale = content(polynomial)
    return polynomial if scale == 1 else plus({}, polynomial, 1 / scale)


@cache
def product_signs(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


def monomial_quotient(top: Monomial, bottom: Monomial) -> Monomial | None:
    rest = list(top)
    for atom in bottom:
        if atom not in rest:
            return None
        rest.remove(atom)
    return tuple(rest)


def shifted(polynomial: Polynomial, monomial: Monomial) -> Polynomial:
    return {tuple(sorted(each + monomial)): size for each, size in polynomial.items()}


def _order(monomial: Monomial) -> tuple[int, Monomial]:
    return len(monomial), monomial[::-1]


def quotient(top: Polynomial, bottom: Polynomial) -> Polynomial | None:
    """The exact quotient, if there is one."""
    lead, found = max(bottom, key=_order), []
    if top and monomial_quotient(min(top, key=_order), min(bottom, key=_order)) is None:
        return None
    while top:
        if (part := monomial_quotient(highest := max(top, key=_order), lead)) is None:
            return None
        found.append((part, Fraction(top[highest]) / bottom[lead]))
        top = plus(top, shifted(bottom, part), -found[-1][1])
    return collected(found)


def stated(ring: Ring, term: Expr, signs: Signs) -> Fact:
    """The fact that a term has these signs, turned to face upward."""
    if -1 in signs and 1 not in signs:
        return Fact(negated(ring.of(term)), frozenset(-sign for sign in signs), lambda: -term, term)
    return Fact(ring.of(term), signs, lambda: term, term)


def derived(polynomial: Polynomial, signs: Signs, make_term: Callable[[], Expr]) -> Fact:
    return Fact(polynomial, signs, make_term, None, True)


def _derived(fact: Fact, polynomial: Polynomial, make_term: Callable[[], Expr]) -> Fact:
    scale = 1 / content(polynomial)
    return Fact(
        primitive(polynomial), fact.signs, lambda: product([num(scale), make_term()]), fact.origin, True
    )


def cleared(ring: Ring, fact: Fact, divisors: dict[int, Fact]) -> Fact:
    """The fact without some atoms 1/d. For each, `divisors` has the fact that d or -d is positive."""
    polynomial, powers = fact.polynomial, []
    for atom in sorted(divisors, reverse=True):
        if degree := max((monomial.count(atom) for monomial in polynomial), default=0):
            is_flipped = degree % 2 and divisors[atom].polynomial != ring.of(ring.divisors[atom])
            polynomial = plus({}, ring.cleared(polynomial, atom), -1 if is_flipped else 1)
            powers.append((divisors[atom], degree))
    if not powers:
        return fact
    return _derived(fact, polynomial, lambda: product([fact.term, *(power(d.term, k) for d, k in powers)]))


def reduced(fact: Fact, positive: Sequence[Fact]) -> Fact:
    """The fact without its factors that are known to be positive."""
    polynomial, factors = fact.polynomial, []
    for factor in positive:
        while (
            factor.atoms and factor.atoms <= fact.atoms and (rest := quotient(polynomial, factor.polynomial))
        ):
            if not any(rest) and fact.signs != ZERO and rest[()] > 0:
                break  # That would leave nothing of the factor's own fact.
            polynomial = rest
            factors.append(factor)
    if not factors:
        return fact
    return _derived(fact, polynomial, lambda: fact.term / product(each.term for each in factors))


def solved_for(equation: Fact) -> int | None:
    """An atom that the equation gives outright."""
    plain = [m[0] for m in equation.polynomial if len(m) == 1]
    return max((a for a in plain if sum(a in m for m in equation.polynomial) == 1), default=None)


def substituted(ring: Ring, fact: Fact, equation: Fact, atom: int) -> Fact:
    if atom not in fact.atoms:
        return fact
    root = plus({(atom,): 1}, equation.polynomial, -1 / Fraction(equation.polynomial[atom,]))
    polynomial: Polynomial = {}
    for part in reversed(by_powers(fact.polynomial, atom)):
        polynomial = plus(ring.times(polynomial, root), part)

    def make_term() -> Expr:
        multiple = quotient(plus(polynomial, fact.polynomial, -1), equation.polynomial) or {}
        return fact.term + as_term(ring, multiple) * equation.term

    return _derived(fact, polynomial, make_term)


def lemma(term: Expr, signs: Signs, equal: Expr) -> Step:
    """Learn that the term has the signs, since an equal term has them by its form."""
    return Step("case", app(RELATION[ANY - signs], term, 0), (Step("zero", equal - term),))


def restated(ring: Ring, fact: Fact, steps: list[Step]) -> Expr:
    """A small term for the fact, whose sign is known after the steps that are added."""
    if not fact.derived:
        return fact.term
    term = as_term(ring, fact.polynomial)
    steps.append(lemma(term, fact.signs, fact.term))
    return term


def monomial_signs(monomial: Monomial, atoms: dict[int, Signs]) -> Signs:
    signs = POSITIVE
    for atom in dict.fromkeys(monomial):
        count = monomial.count(atom)
        own = atoms.get(atom, ANY)
        signs = product_signs(signs, own if count % 2 else frozenset(map(abs, own)))
    return signs


def atom_signs(ring: Ring, known: Known) -> dict[int, Signs]:
    return {number: known.signs(atom) for number, atom in enumerate(ring.atoms)}
