"""From what is known in one case to a system of polynomial facts."""

from collections.abc import Sequence

from checks.kernel.arithmetic import ANY, Known
from checks.kernel.polynomials import Ring
from checks.provers.certificates import facts as algebra
from checks.provers.certificates.facts import POSITIVE, ZERO, Fact


class System:
    """`cleared` are the facts without the divisions whose divisors have a sign. `unsettled` has none yet."""

    def __init__(self, ring: Ring, known: Known, stated: Sequence[Fact]) -> None:
        self.ring = ring
        present = frozenset[int]().union(*(fact.atoms for fact in stated))
        for atom in sorted(ring.divisors, reverse=True):
            present |= algebra.atoms_of(ring.of(ring.divisors[atom])) if atom in present else frozenset()
        signs = {atom: known.signs(ring.divisors.get(atom, ring.atoms[atom])) for atom in sorted(present)}
        self.unsettled = next((d for a, d in ring.divisors.items() if len(signs.get(a, ())) > 1), None)
        self._divisors = {
            atom: algebra.stated(ring, divisor, signs[atom])
            for atom, divisor in ring.divisors.items()
            if len(signs.get(atom, ())) == 1 and signs[atom] != ZERO
        }
        signed = [atom for atom in signs if signs[atom] != ANY and atom not in self._divisors]
        of_atoms = [algebra.stated(ring, ring.atoms[atom], signs[atom]) for atom in signed]
        below = [algebra.cleared(ring, fact, self._divisors) for fact in self._divisors.values()]
        self.positive = [fact for fact in (*of_atoms, *below) if fact.signs == POSITIVE]
        self.cleared = _distinct([*of_atoms, *below, *map(self.clear, stated)])

    def clear(self, fact: Fact) -> Fact:
        return algebra.reduced(algebra.cleared(self.ring, fact, self._divisors), self.positive)


def solved(ring: Ring, facts: Sequence[Fact]) -> list[Fact]:
    """The facts, once each equation that gives an atom outright has been put into the others."""
    while options := [x for x in facts if x.signs == ZERO and algebra.solved_for(x) is not None]:
        equation = min(options, key=lambda each: each.size)
        atom = algebra.solved_for(equation) or 0
        facts = [algebra.substituted(ring, x, equation, atom) for x in facts if x is not equation]
    return _distinct(facts)


def _distinct(facts: Sequence[Fact]) -> list[Fact]:
    """Without what is plainly true, and what another fact about the same polynomial implies."""
    found: dict[object, list[Fact]] = {}
    for fact in facts:
        same = found.setdefault(frozenset(algebra.primitive(fact.polynomial).items()), [])
        number = fact.polynomial.get((), 0)
        is_trivial = not fact.atoms and (number > 0) - (number < 0) in fact.signs
        if not is_trivial and not any(other.signs <= fact.signs for other in same):
            same[:] = [*(other for other in same if not fact.signs <= other.signs), fact]
    return [fact for same in found.values() for fact in same]
