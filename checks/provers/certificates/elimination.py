"""Show a polynomial's sign by Bernstein's coefficients, one bounded atom after another.

With facts u = a*x + b >= 0 and v = e - c*x >= 0, where a and c are positive, a polynomial of degree d in x
times (c*u + a*v)^d is a sum of u^k * v^(d - k), with coefficients that are free of x. With u alone, take
v = 1 and c = 0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product as pairs

from checks.kernel.arithmetic import ANY, Signs, Step
from checks.kernel.polynomials import Polynomial, Ring, by_powers, plus
from checks.kernel.terms import Expr, app
from checks.provers.certificates.facts import (
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    RELATION,
    ZERO,
    Fact,
    as_term,
    atoms_of,
    joined,
    monomial_signs,
    negated,
    power,
    product,
    quotient,
    restated,
)

MAX_MONOMIALS = 1500


@dataclass(frozen=True)
class Bounds:
    """Facts that are linear in the atom: a lower and an upper bound, or just one of either kind."""

    atom: int
    first: Fact
    second: Fact | None = None


@dataclass
class Elimination:
    """`atoms` has the signs that the kernel knows of the atoms. A slope may have the `positive` factors."""

    ring: Ring
    atoms: dict[int, Signs]
    positive: Sequence[Fact]
    _slopes: dict[tuple[Fact, int], int] = field(default_factory=dict)
    _expansions: dict[tuple[object, ...], list[Polynomial]] = field(default_factory=dict)

    def coefficients(self, polynomial: Polynomial, bounds: Bounds) -> list[Polynomial]:
        key = (frozenset(polynomial.items()), bounds)
        if key not in self._expansions:
            x, (b, a) = bounds.atom, by_powers(bounds.first.polynomial, bounds.atom)
            # The atom's own number stands for u/v.
            if bounds.second:
                e, minus_c = by_powers(bounds.second.polynomial, x)
                top = plus(self.ring.times(e, {(x,): 1}), b, -1)
                bottom = plus(a, self.ring.times(minus_c, {(x,): 1}), -1)
            else:
                top, bottom = plus({(x,): 1}, b, -1), a
                if self._slope(bounds.first, x) < 0:
                    top, bottom = negated(top), negated(a)
            *lower, total = by_powers(polynomial, x)
            scale: Polynomial = {(): 1}
            for part in reversed(lower):
                scale = self.ring.times(scale, bottom)
                total = plus(self.ring.times(total, top), self.ring.times(part, scale))
            found = by_powers(total, x)
            self._expansions[key] = found + [{}] * (len(lower) + 1 - len(found))
        return self._expansions[key]

    def _evident(self, polynomial: Polynomial) -> Signs:
        """The signs that the kernel reads off the polynomial's form."""
        each = [{s if c > 0 else -s for s in monomial_signs(m, self.atoms)} for m, c in polynomial.items()]
        found = frozenset().union(*each)
        return (
            ANY if found >= NONZERO else found | ZERO if all(0 in signs for signs in each) else found - ZERO
        )

    def _factored(self, polynomial: Polynomial) -> tuple[Polynomial, list[Fact]]:
        factors: list[Fact] = []
        for factor in self.positive if len(self._evident(polynomial)) > 1 else ():
            while factor.atoms and (rest := quotient(polynomial, factor.polynomial)):
                polynomial, factors = rest, [*factors, factor]
        return polynomial, factors

    def _slope(self, fact: Fact, atom: int) -> int:
        """1 or -1 if the fact is linear in the atom with a slope of that known sign, and else 0."""
        if (fact, atom) not in self._slopes:
            parts = by_powers(fact.polynomial, atom)
            is_bound = len(parts) == 2 and fact.signs in (POSITIVE, NONNEGATIVE)
            signs = self._evident(self._factored(parts[1])[0]) if is_bound else ANY
            self._slopes[fact, atom] = min(signs) if len(signs) == 1 else 0
        return self._slopes[fact, atom]

    def _steepness(self, fact: Fact, atom: int) -> Expr:
        """The size of the slope, as a term that the kernel can see to be positive."""
        rest, factors = self._factored(plus({}, by_powers(fact.polynomial, atom)[1], self._slope(fact, atom)))
        return product([as_term(self.ring, rest), *(each.term for each in factors)])

    def as_told(self, order: Sequence[tuple[int, Sequence[Fact]]]) -> list[Bounds]:
        """The plan that has these atoms, each with its lower and upper bound, less what is no bound."""
        usable = ((atom, [fact for fact in facts if self._slope(fact, atom)]) for atom, facts in order)
        return [Bounds(atom, *facts) for atom, facts in usable if facts]

    def plans(
        self, polynomials: list[Polynomial], facts: Sequence[Fact], trials: list[int]
    ) -> Iterator[list[Bounds]]:
        """Orders of elimination after which every coefficient is evidently nonnegative."""
        polynomials = [each for each in polynomials if not self._evident(each) <= NONNEGATIVE]
        if not polynomials:
            yield []
        if any(self._evident(each) <= frozenset([-1, 0]) for each in polynomials):
            return
        for bounds in self._choices(polynomials, facts):
            trials[0] -= 1
            if trials[0] < 0:
                return
            parts = [part for each in polynomials for part in self.coefficients(each, bounds)]
            others = [fact for fact in facts if bounds.atom not in fact.atoms]
            if sum(map(len, parts)) <= 10 * MAX_MONOMIALS:
                yield from ([bounds, *rest] for rest in self.plans(parts, others, trials))

    def _choices(self, polynomials: list[Polynomial], facts: Sequence[Fact]) -> list[Bounds]:
        """First those that throw away the fewest facts, and of those the ones that use the largest."""
        found: list[tuple[int, int, int, Bounds]] = []
        for atom in sorted(frozenset().union(*map(atoms_of, polynomials)), reverse=True):
            about = [fact for fact in facts if atom in fact.atoms]
            lows, highs = ([fact for fact in about if self._slope(fact, atom) == sign] for sign in (1, -1))
            options = [Bounds(atom, *pair) for pair in pairs(lows, highs)]
            for bounds in options or [Bounds(atom, fact) for fact in (*lows, *highs)]:
                lost = [f for f in about if f not in (bounds.first, bounds.second) and len(f.polynomial) > 1]
                found.append((sum(len(fact.atoms) ** 2 for fact in lost), len(lost), len(found), bounds))
        return [each[-1] for each in sorted(found)]

    def refutation(self, target: Fact, plan: Sequence[Bounds]) -> list[Step] | None:
        """Steps that show the target's polynomial to be negative, or at most 0 if the target is strict."""
        steps: list[Step] = []
        used = dict.fromkeys(fact for each in plan for fact in (each.first, each.second) if fact)
        terms = {fact: restated(self.ring, fact, steps) for fact in used}
        shown: dict[Expr, Signs] = {}
        signs = self._show(negated(target.polynomial), plan, terms, steps, shown)
        if not signs <= NONNEGATIVE or POSITIVE not in (signs, target.signs):
            return None
        return [*steps, Step("zero", target.term + as_term(self.ring, negated(target.polynomial)))]

    def _show(
        self,
        polynomial: Polynomial,
        plan: Sequence[Bounds],
        terms: dict[Fact, Expr],
        steps: list[Step],
        shown: dict[Expr, Signs],
    ) -> Signs:
        """Add steps from which the kernel learns the polynomial's signs, and return those."""
        plan = plan[next((n for n, b in enumerate(plan) if b.atom in atoms_of(polynomial)), len(plan)) :]
        evident = self._evident(polynomial)
        if evident <= NONNEGATIVE and (evident != NONNEGATIVE or not plan):
            return evident
        if not plan or (term := as_term(self.ring, polynomial)) in shown:
            return shown[term] if plan else ANY
        bounds, parts = plan[0], self.coefficients(polynomial, plan[0])
        each = [self._show(part, plan[1:], terms, steps, shown) for part in parts]
        if not all(signs <= NONNEGATIVE for signs in each):
            return evident
        ends = [(bounds.first, each[0]), *([(bounds.second, each[-1])] if bounds.second else [])]
        is_strict = POSITIVE in each and all(POSITIVE in (fact.signs, signs) for fact, signs in ends)
        shown[term] = POSITIVE if is_strict else NONNEGATIVE
        cases = self._cases(polynomial, bounds, parts, terms)
        steps.append(Step("case", app(RELATION[ANY - shown[term]], term, 0), cases))
        return shown[term]

    def _cases(
        self, polynomial: Polynomial, bounds: Bounds, parts: list[Polynomial], terms: dict[Fact, Expr]
    ) -> list[Step]:
        """At the first bound only the first coefficient counts. Away from it, the scale is positive."""
        degree, term, u = len(parts) - 1, as_term(self.ring, polynomial), terms[bounds.first]
        scale = a = self._steepness(bounds.first, bounds.atom)
        v = product([])
        if bounds.second:
            v = terms[bounds.second]
            scale = self._steepness(bounds.second, bounds.atom) * u + a * v
        summands = [
            product([as_term(self.ring, part), power(u, k), power(v, degree - k)])
            for k, part in enumerate(parts)
            if part
        ]
        whole = Step("zero", joined("+", summands) - product([term, power(scale, degree)]))
        if bounds.first.signs == POSITIVE or not bounds.second:
            return [whole]
        slope = by_powers(bounds.first.polynomial, bounds.atom)[1]
        excess = plus(self.ring.times(polynomial, self.ring.power(slope, degree)), parts[0], -1)
        rest = as_term(self.ring, quotient(excess, bounds.first.polynomial) or {})
        at_bound = as_term(self.ring, parts[0]) + rest * u - product([term, power(a, degree)])
        return [Step("case", app("=", u, 0), [Step("zero", at_bound)]), whole]
