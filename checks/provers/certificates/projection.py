"""Close a contradictory system of polynomial facts by making it smaller: fewer facts, atoms and factors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from checks.kernel.arithmetic import ANY, Known, Step
from checks.kernel.polynomials import Monomial, Polynomial, Ring, by_powers, plus
from checks.kernel.terms import Expr, app
from checks.provers.certificates import facts as algebra
from checks.provers.certificates.elimination import Elimination
from checks.provers.certificates.facts import NONNEGATIVE, NONZERO, POSITIVE, RELATION, ZERO, Fact, derived
from checks.provers.certificates.oracle import GaveUpError, Oracle
from checks.provers.certificates.products import Cone
from checks.provers.certificates.systems import solved

FEW_COLUMNS, MANY_COLUMNS = 70, 250
MAX_TRIALS = 40
MAX_DEPTH = 40
MAX_FACTORED_MONOMIALS = 150
NEGATIVE = ANY - NONNEGATIVE


class _OpenSignError(Exception):
    """A move needs the sign of this polynomial."""

    def __init__(self, polynomial: Polynomial) -> None:
        self.polynomial = algebra.primitive(polynomial)


@dataclass(frozen=True)
class Case:
    """`known` shows the sign of each fact's term. `signed` are facts that a move may use and not keep."""

    ring: Ring
    oracle: Oracle
    known: Known
    facts: Sequence[Fact]
    signed: Sequence[Fact]
    depth: int = 0

    def closed(self) -> list[Step]:
        if self.depth > MAX_DEPTH:
            raise GaveUpError
        cone = Cone(self.ring, algebra.atom_signs(self.ring, self.known), self.oracle)
        facts = solved(self.ring, self.facts)
        if steps := cone.any_at_sight(facts):
            return steps
        facts = self.oracle.core(facts)
        if steps := cone.by_multiples(cone.generators(facts), 1, FEW_COLUMNS):
            return steps
        case = Case(self.ring, self.oracle, self.known, facts, self.signed, self.depth + 1)
        try:
            return next(filter(None, case._attempts(cone)))
        except _OpenSignError as need:
            return case._by_sign(need.polynomial)

    def _attempts(self, cone: Cone) -> Iterator[list[Step] | None]:
        for fact in self.facts:
            if fact.signs == NONZERO:
                yield self._with(self._times(fact, self._size(fact.polynomial)), without=[fact])
        yield cone.by_products(self.facts, range(2, 3), FEW_COLUMNS)
        yield cone.by_binomial_squares(self.facts, MANY_COLUMNS)
        yield self._by_bernstein(cone)
        if self.depth == 1:
            yield cone.by_multiples(cone.generators(self.facts), 2, MANY_COLUMNS)
        yield self._without_factors()
        atoms = sorted({atom for fact in self.facts for atom in fact.atoms}, reverse=True)
        degrees = {a: [len(by_powers(fact.polynomial, a)) - 1 for fact in self.facts] for a in atoms}
        atoms.sort(key=lambda a: sum(fact.size for fact in self.facts if a in fact.atoms))
        linear = [atom for atom in atoms if max(degrees[atom]) == 1]
        # Solving for an atom under a root would spoil the root's equation.
        in_equations = {atom for fact in self.facts if fact.signs == ZERO for atom in fact.atoms}
        yield from (self._without_linear(atom) for atom in linear if atom not in in_equations)
        yield from map(self._without_root, reversed(atoms))
        yield from map(self._without_linear, linear)
        yield from (self._without_quadratic(atom) for atom in atoms if max(degrees[atom]) == 2)
        if len(atoms) == 1:
            yield self._by_halves(atoms[0])
        yield cone.by_products(self.facts, range(3, 7), MANY_COLUMNS)
        for atom in atoms:
            if cone.atoms[atom] >= NONZERO:
                raise _OpenSignError({(atom,): 1})
        raise GaveUpError

    def _with(self, *new: Fact, without: Sequence[Fact] = ()) -> list[Step]:
        """Close the case with other facts. Each is restated, so that no term grows from move to move."""
        steps: list[Step] = []
        known, facts = Known(self.known), [fact for fact in self.facts if fact not in without]
        for fact in new:
            fact = algebra.reduced(fact, [each for each in self.signed if each.signs == POSITIVE])
            term = algebra.restated(self.ring, fact, steps)
            if not known.learn(app(RELATION[fact.signs], term, 0)):
                return steps
            facts.append(algebra.stated(self.ring, term, fact.signs))
        return steps + Case(self.ring, self.oracle, known, facts, self.signed, self.depth).closed()

    def _by_sign(self, polynomial: Polynomial) -> list[Step]:
        term, steps, known = algebra.as_term(self.ring, polynomial), list[Step](), Known(self.known)
        *firsts, last = (signs for signs in (ZERO, NEGATIVE, POSITIVE) if signs <= known.signs(term))
        for signs in (*firsts, last):
            inner, fact = Known(known), algebra.stated(self.ring, term, signs)
            inner.learn(app(RELATION[signs], term, 0))
            case = Case(self.ring, self.oracle, inner, [*self.facts, fact], [*self.signed, fact], self.depth)
            steps += (
                case.closed()
                if signs == last
                else [Step("case", app(RELATION[signs], term, 0), case.closed())]
            )
            known.learn(app(RELATION[ANY - signs], term, 0))
        return steps

    def _sign(self, polynomial: Polynomial) -> tuple[int, Expr]:
        """The polynomial's sign, and an equal term from which the kernel reads it."""
        rest, terms = polynomial, list[Expr]()
        for factor in (None, *self.signed):
            while factor and factor.atoms and (part := algebra.quotient(rest, factor.polynomial)):
                rest, terms = part, [*terms, factor.term]
            term = algebra.product([algebra.as_term(self.ring, rest), *terms])
            if len(signs := self.known.signs(term)) == 1:
                return min(signs), term
        raise _OpenSignError(rest)

    def _size(self, polynomial: Polynomial) -> Fact:
        """That the polynomial or its negative is positive, or that it is zero."""
        sign, term = self._sign(polynomial)
        return algebra.stated(self.ring, term, frozenset([sign]))

    def _times(self, left: Fact, right: Fact) -> Fact:
        if left.signs == NONZERO:  # The right one then says which sign the left one has.
            return right if right.signs == POSITIVE else derived({}, NONZERO, lambda: left.term - right.term)
        polynomial = self.ring.times(left.polynomial, right.polynomial)
        return derived(
            polynomial, algebra.product_signs(left.signs, right.signs), lambda: left.term * right.term
        )

    def _plus(self, left: Fact, right: Fact, scale: int = 1) -> Fact:
        """A negative scale suits an equation only."""
        signs = frozenset(max(a, b) for a in left.signs for b in right.signs)
        return derived(
            plus(left.polynomial, right.polynomial, scale), signs, lambda: left.term + scale * right.term
        )

    def _free(self, polynomial: Polynomial, equation: Fact) -> Fact:
        """Any multiple of an equation."""
        product = self.ring.times(polynomial, equation.polynomial)
        return derived(product, ZERO, lambda: algebra.as_term(self.ring, polynomial) * equation.term)

    def _square(self, root: Polynomial) -> Fact:
        return derived(
            self.ring.times(root, root), NONNEGATIVE, lambda: algebra.as_term(self.ring, root) ** 2
        )

    def _by_bernstein(self, cone: Cone) -> list[Step] | None:
        elimination = Elimination(self.ring, cone.atoms, [x for x in self.signed if x.signs == POSITIVE])
        orders = [fact for fact in self.facts if fact.signs in (POSITIVE, NONNEGATIVE)]
        for target in sorted(orders, key=lambda fact: -fact.size)[:2]:
            others = [fact for fact in orders if fact is not target]
            for plan in elimination.plans([algebra.negated(target.polynomial)], others, [MAX_TRIALS]):
                if steps := elimination.refutation(target, plan):
                    return steps
        return None

    def _without_factors(self) -> list[Step] | None:
        """Divide a fact by a factor, repeated and small ones first. Its sign is settled on the way."""
        for fact in self.facts:
            if len(factors := _factors(fact.polynomial)) > 1:
                size = self._size(factors[0])
                rest = algebra.quotient(fact.polynomial, size.polynomial) or {}
                if size.signs == POSITIVE:
                    return self._with(algebra.reduced(fact, [size]), without=[fact])
                if fact.signs == POSITIVE:
                    return self._with(self._plus(fact, self._free(rest, size), -1), without=[fact])
                if size.polynomial not in [each.polynomial for each in self.facts if each.signs == ZERO]:
                    return self._with(size, without=[fact])
        return None

    def _leading(self, atom: int, degree: int) -> Iterator[tuple[Fact, int, Fact]]:
        """Each fact of that degree, with the sign and the size of its leading coefficient."""
        for fact in self.facts:
            if len(parts := by_powers(fact.polynomial, atom)) == degree + 1:
                yield fact, self._sign(parts[-1])[0], self._size(parts[-1])

    def _flattened(self, atom: int, degree: int) -> list[Step] | None:
        """Drop a leading coefficient that is zero."""
        for fact, sign, size in self._leading(atom, degree):
            if sign == 0:
                lower = self._plus(fact, self._free({(atom,) * degree: 1}, size), -1)
                return self._with(lower, size, without=[fact])
        return None

    def _without_linear(self, atom: int) -> list[Step]:
        """Fourier and Motzkin's step: join each lower bound with each upper one, or each with an equation."""
        if steps := self._flattened(atom, 1):
            return steps
        bounds = [*self._leading(atom, 1)]
        pivot = next((each for each in bounds if each[0].signs == ZERO), None)
        lows, highs = ([each for each in bounds if each[1] == sign] for sign in (1, -1))
        pairs = (
            [(x, pivot) for x in bounds if x is not pivot] if pivot else [(x, y) for x in lows for y in highs]
        )
        joined = [self._plus(self._times(f, b), self._times(g, a), -s * t) for (f, s, a), (g, t, b) in pairs]
        sizes = [size for *_, size in bounds if size.atoms]
        return self._with(*joined, *sizes, without=[fact for fact, *_ in bounds])

    def _without_root(self, atom: int) -> list[Step] | None:
        """For s >= 0 with s^2 = r: bring each fact to a*s + b, and multiply it by its conjugate."""
        square: Monomial = (atom, atom)
        equations = (
            x for x in self.facts if x.signs == ZERO and [m for m in x.polynomial if atom in m] == [square]
        )
        root = algebra.stated(self.ring, self.ring.atoms[atom], self.known.signs(self.ring.atoms[atom]))
        if (equation := next(equations, None)) is None or root.polynomial != {(atom,): 1} or -1 in root.signs:
            return None
        scale = -1 / Fraction(equation.polynomial[square])

        def lowered(fact: Fact) -> Fact:
            while high := [m for m in fact.polynomial if m.count(atom) > 1]:
                parts = (
                    (algebra.monomial_quotient(m, square) or (), scale * fact.polynomial[m]) for m in high
                )
                fact = self._plus(fact, self._free(dict(parts), equation))
            return fact

        about = [fact for fact in self.facts if atom in fact.atoms]
        new = [lowered(self._times(root, root))]
        for fact in (lowered(each) for each in about if each is not equation):
            new += map(lowered, self._rootless(fact, atom, root))
        return self._with(*new, without=about)

    def _rootless(self, fact: Fact, atom: int, root: Fact) -> list[Fact]:
        if atom not in fact.atoms:
            return [fact]
        rest, slope = by_powers(fact.polynomial, atom)
        sign, size = self._sign(slope)[0], self._size(slope)
        part = self._times(size, root)
        if fact.signs == ZERO:
            fact = self._free({(): -sign or 1}, fact)
        if sign <= 0 or fact.signs == ZERO:
            without = self._plus(fact, part, 1 if sign else -1)
            return [without, size, self._times(fact, self._plus(without, part))]
        if self._sign(rest)[0] > 0:
            return [self._size(rest), size]
        other = self._size(rest)
        return [other, size, self._times(fact, self._plus(fact, other, 2))]

    def _without_quadratic(self, atom: int) -> list[Step] | None:
        """Where a*x^2 + b*x + c >= 0 and a < 0, the discriminant is not negative. Only if that suffices."""
        if steps := self._flattened(atom, 2):
            return steps
        for fact, sign, size in self._leading(atom, 2):
            if sign < 0 and fact.signs != ZERO:
                _, middle, top = by_powers(fact.polynomial, atom)
                vertex = plus(middle, algebra.shifted(top, (atom,)), 2)
                discriminant = self._plus(self._square(vertex), self._times(fact, size), 4)
                about = [each for each in self.facts if atom in each.atoms]
                rest = [discriminant, size, *(each for each in self.facts if each not in about)]
                if self.oracle.is_contradictory(rest):
                    return self._with(discriminant, size, without=about)
                # Otherwise the vertex is out of range, and its side is a bound to go on with.
                self._sign(vertex)
        return None

    def _by_halves(self, atom: int) -> list[Step] | None:
        """Cut the range of the one atom that is left."""
        lines = [fact.polynomial for fact in self.facts if max(map(len, fact.polynomial), default=0) == 1]
        ends = {line[atom,] > 0: -Fraction(line.get((), 0)) / line[atom,] for line in lines}
        low, high = ends.get(True), ends.get(False)
        if low is not None and high is not None:
            middle = _simplest((2 * low + high) / 3, (low + 2 * high) / 3)
        else:
            end = low if low is not None else high or Fraction(0)
            middle = Fraction(round(end + (1 + abs(end)) * ((high is None) - (low is None))))
        self._sign(plus({(atom,): 1}, {(): middle}, -1))
        return None


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    near = (((low + high) / 2).limit_denominator(4**digits) for digits in range(64))
    return next((each for each in near if low <= each <= high), (low + high) / 2)


def _factors(polynomial: Polynomial) -> list[Polynomial]:
    """SymPy's irreducible factors, with repeats."""
    if max(map(len, polynomial), default=0) < 2 or len(polynomial) > MAX_FACTORED_MONOMIALS:
        return []
    atoms, scale = sorted(algebra.atoms_of(polynomial)), algebra.content(polynomial)
    dense = {tuple(map(m.count, atoms)): int(size / scale) for m, size in polynomial.items()}
    found = sorted(_ring(len(atoms))(dense).factor_list()[1], key=lambda each: (-each[1], len(each[0])))
    return [
        {tuple(a for a, k in zip(atoms, m, strict=True) for _ in range(k)): int(c) for m, c in factor.items()}
        for factor, count in found
        for _ in range(count)
    ]


@lru_cache(maxsize=32)
def _ring(count: int) -> Any:
    from sympy import ZZ, ring

    return ring([f"x{place}" for place in range(count)], ZZ)[0]
