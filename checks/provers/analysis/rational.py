"""A term as a quotient of polynomials in its atoms, and the kernel's check of what is made of that."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache, reduce
from typing import Any

from checks.kernel import rules
from checks.kernel.arithmetic import Step, literal
from checks.kernel.evaluate import constant
from checks.kernel.polynomials import Ring, small, unfolded
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, TooComplexError, app, negation, num
from checks.kernel.text import as_text
from checks.provers.algebra import ZERO, combination, product
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, prove_each

MAX_MONOMIALS = 250
MAX_POWER = 24
MAX_UNKNOWNS = 16
# Monomials, times the square of the number of unknowns.
MAX_FACTORED = 500


def _operands(term: Expr) -> tuple[Expr, ...]:
    if isinstance(term, App) and term.op == "^" and small(term.args[1], MAX_POWER) is not None:
        return term.args[:1]
    return term.args if isinstance(term, App) and term.op in (*"+-*/", "neg") else ()


@lru_cache(maxsize=2**12)
def unknowns(term: Expr) -> tuple[Expr, ...]:
    """The variables and atoms in which the term is a rational function."""
    if constant(term := unfolded(term)) is not None:
        return ()
    parts = _operands(term)
    return tuple(dict.fromkeys(each for part in parts for each in unknowns(part))) if parts else (term,)


@cache
def _field(count: int) -> Any:
    import sympy

    return sympy.field([f"u{k}" for k in range(count + 1)], sympy.QQ)[0]


@dataclass(frozen=True)
class _Algebra:
    atoms: tuple[Expr, ...]

    def read(self, term: Expr, known: dict[Expr, Any]) -> Any:
        if term not in known:
            known[term] = found = self._read(unfolded(term), known)
            if len(found.numer) + len(found.denom) > MAX_MONOMIALS:
                raise TooComplexError("too many monomials")
        return known[term]

    def _read(self, term: Expr, known: dict[Expr, Any]) -> Any:
        field = _field(len(self.atoms))
        if (value := constant(term)) is not None:
            return field(value.numerator) / value.denominator
        if not isinstance(term, App) or not (parts := [self.read(each, known) for each in _operands(term)]):
            return field.gens[self.atoms.index(term)]
        first, last = parts[0], parts[-1]
        if term.op in "/^" and not last:
            raise TooComplexError("a divisor or a base is 0")
        match term.op:
            case "^":
                count = int(constant(term.args[1]) or 0)
                return (first if count >= 0 else 1 / first) ** abs(count)
            case "*" | "/":
                return first * last if term.op == "*" else first / last
        return -first if term.op == "neg" else first + last if term.op == "+" else first - last

    def written(self, polynomial: Any) -> Expr:
        def monomial(powers: Sequence[int]) -> Expr:
            return product(x if k == 1 else x**k for x, k in zip(self.atoms, powers, strict=False) if k)

        return combination((_exact(size), monomial(powers)) for powers, size in polynomial.terms())


def _exact(number: Any) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))


@lru_cache(maxsize=2**10)
def _quotient(term: Expr) -> tuple[_Algebra, Any]:
    if len(unknowns(term)) > MAX_UNKNOWNS:
        raise TooComplexError("too many unknowns")
    algebra = _Algebra(tuple(sorted(unknowns(term), key=as_text)))
    return algebra, algebra.read(term, {})


def simplified(term: Expr) -> Expr:
    algebra, found = _quotient(term)
    top, bottom = map(algebra.written, (found.numer, found.denom))
    return top if found.denom == 1 else top / bottom


@lru_cache(maxsize=2**10)
def factors(term: Expr) -> tuple[Fraction, list[tuple[Expr, int]]]:
    """A number, and irreducible polynomials with their powers."""
    algebra, found = _quotient(term)
    if not found:
        return Fraction(0), []
    (above, tops), (below, bottoms) = _factored(found.numer), _factored(found.denom)
    powers = [*tops, *((factor, -power) for factor, power in bottoms)]
    return _exact(above) / _exact(below), [(algebra.written(factor), power) for factor, power in powers]


def _factored(polynomial: Any) -> tuple[Any, list[tuple[Any, int]]]:
    """SymPy's search has no bound on its work, so a large polynomial loses only its common factors."""
    degrees = {x: polynomial.degree(x) for x in polynomial.ring.gens if polynomial.degree(x) > 0}
    is_small = len(polynomial) * len(degrees) ** 2 <= MAX_FACTORED
    if len(degrees) < 2 or (is_small and min(degrees.values()) > 1):
        size, powers = polynomial.factor_list()
        return size, powers
    x = min(degrees, key=degrees.__getitem__)
    parts = sorted(filter(None, (polynomial.coeff_wrt(x, k) for k in range(degrees[x] + 1))), key=len)
    common = reduce(lambda left, right: left.gcd(right), parts)
    size, rest = polynomial.exquo(common).primitive()
    size, rest = (size, rest) if rest.LC > 0 else (-size, -rest)
    if common.is_ground:
        return size * common.LC, [(rest, 1)]
    (scale, powers), (more, others) = _factored(common), _factored(rest)
    return size * scale * more, [*powers, *others]


def multiplied(scale: Fraction, powers: Sequence[tuple[Expr, int]]) -> Expr:
    top, bottom = ([x if abs(k) == 1 else x ** abs(k) for x, k in powers if k * side > 0] for side in (1, -1))
    whole = product([num(scale), *top])
    return whole / product(bottom) if bottom else whole


@lru_cache(maxsize=2**10)
def coefficients(term: Expr, atom: Expr) -> dict[int, Expr]:
    """The term as a polynomial in the atom: each power's coefficient. Empty if the atom is in a divisor."""
    algebra, found = _quotient(term)
    if atom not in algebra.atoms:
        return {0: term}
    if found.denom.degree(place := algebra.atoms.index(atom)) > 0:
        return {}
    parts: dict[int, dict[Any, Any]] = {}
    for powers, size in found.numer.terms():
        parts.setdefault(powers[place], {})[(*powers[:place], 0, *powers[place + 1 :])] = size
    tops = {power: algebra.written(found.numer.ring(part)) for power, part in parts.items()}
    return tops if found.denom == 1 else {k: top / algebra.written(found.denom) for k, top in tops.items()}


def linear(term: Expr, atom: Expr) -> tuple[Expr, Expr] | None:
    """The atom's cofactor and the rest, if the term has the atom to the first power alone."""
    found = coefficients(term, atom)
    return (found[1], found.get(0, ZERO)) if max(found, default=0) == 1 else None


def gap_of(relation: Expr) -> Expr:
    """The term that the kernel holds against 0, turned so that the relation says it is not negative."""
    term, signs = literal(relation)
    return -term if -1 in signs and 1 not in signs else term


def _divisors(term: Expr) -> Iterator[Expr]:
    ring = Ring()
    left = ring.of(term)
    used = {atom for monomial in left for atom in monomial}
    for atom, divisor in reversed(ring.divisors.items()):
        if atom in used:
            used |= {inner for monomial in ring.of(divisor) for inner in monomial}
            yield divisor


def by_form(goal: Goal, form: Expr, facts: Sequence[Theorem], budget: Budget, side: Prover) -> Theorem | None:
    """The claim, where its gap multiplies out to `form`, whose sign the facts show part by part."""
    denied = negation(goal.claim)
    difference = form - gap_of(goal.claim)
    nonzero = prove_each(goal, [app("!=", each, 0) for each in _divisors(difference)], budget.aside(), side)
    if nonzero is None:
        return None
    known = [*facts, *nonzero]
    steps = [*(Step("use", each.conclusion) for each in known), Step("use", denied), Step("zero", difference)]
    return rules.arithmetic((), goal.claim, known, steps)
