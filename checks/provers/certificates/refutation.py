"""Find a certificate that statements contradict each other: split into cases, and close each by algebra."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from checks.kernel.arithmetic import ANY, SIGNS, Known, Signs, Step, branches, definition, lesson, literal
from checks.kernel.enclosure import TooLargeError
from checks.kernel.evaluate import constant
from checks.kernel.polynomials import Polynomial, Ring, small, unfolded
from checks.kernel.terms import HEADED, App, Expr, TermError, app, is_integer, negation
from checks.provers.algebra import CIRCULAR
from checks.provers.budget import Budget
from checks.provers.certificates import facts as algebra
from checks.provers.certificates.elimination import Elimination
from checks.provers.certificates.facts import NONNEGATIVE, NONZERO, Fact
from checks.provers.certificates.oracle import GaveUpError, Oracle
from checks.provers.certificates.products import Cone
from checks.provers.certificates.projection import FEW_COLUMNS, Case
from checks.provers.certificates.steps import trimmed
from checks.provers.certificates.systems import System, solved

MAX_LEAVES = 200
MAX_MONOMIALS = 10**6
MAX_INTEGER_SPLITS = 40
# An unknown, and the statements that bound it.
Hint = Sequence[tuple[Expr, Sequence[Expr]]]


def refute(statements: Sequence[Expr], budget: Budget, hint: Hint = ()) -> list[Step] | None:
    """A `hint` gives the order in which to eliminate the unknowns, of which nothing else is then needed."""
    try:
        given = [Step("use", each) for each in statements]
        steps: list[Step] = []
        if not _propagate(Known(), [*given], steps):
            return trimmed(steps, Known())[0]
        given += [] if hint else [Step("define", part) for part in _defined(statements)]
        return trimmed(_Search(Oracle(budget), hint).refute(Known(), given, Known()), Known())[0]
    except (GaveUpError, TooLargeError, TermError):
        return None


def _defined(trees: Sequence[Expr]) -> list[Expr]:
    """The terms with a definition that the solver sees, inner before outer."""
    seen: dict[Expr, None] = {}

    def visit(tree: Expr) -> None:
        tree = unfolded(tree)
        if isinstance(tree, App) and tree not in seen and constant(tree) is None:
            for arg in () if tree.op in (*HEADED, *CIRCULAR, "exp", "log", "factorial") else tree.args:
                visit(arg)
            seen[tree] = None

    for tree in trees:
        visit(tree)
    return [part for part in seen if definition(part)]


@lru_cache(maxsize=2**12)
def _statement(step: Step) -> Expr:
    learned = lesson(step)
    assert learned is not None
    return learned


def _propagate(known: Known, given: list[Step], steps: list[Step]) -> bool:
    """Learn all that needs no case split, and drop from `given` what then holds. False at a contradiction."""
    while True:
        count = len(steps)
        for step in list(given):
            before, statement = [*known.values()], _statement(step)
            is_possible = known.learn(statement)
            if [*known.values()] != before or not is_possible:
                steps.append(step)
            if not is_possible:
                return False
            if branches(statement) is None:
                given.remove(step)
        if len(steps) == count:
            given[:] = [step for step in given if _open_literal(known, _statement(step))]
            return True


def _open_literal(known: Known, statement: Expr) -> Expr | None:
    """A relation on which the statement still hangs. None if the statement is known to hold."""
    if (compound := branches(statement)) is None:
        term, signs = literal(statement)
        return None if known.signs(term) <= signs else statement
    needs_all, parts = compound
    found = [_open_literal(known, part) for part in parts if needs_all or known.allows(part)]
    if not needs_all and None in found:
        return None
    return next(filter(None, found), None)


@dataclass
class _Search:
    oracle: Oracle
    hint: Hint
    ring: Ring = field(default_factory=Ring)
    # Each case that was closed: the signs that it needed, and its steps.
    closed: list[tuple[dict[Expr, Signs], list[Step]]] = field(default_factory=list)
    stated: dict[tuple[Expr, Signs], Fact] = field(default_factory=dict)
    has_cases: bool = False
    leaves: int = 0
    integer_splits: int = 0

    def refute(self, known: Known, given: list[Step], examined: Known) -> list[Step]:
        """`examined` is what was known when the direct path was last tried."""
        steps: list[Step] = []
        while _propagate(known, given, steps):
            self.oracle.budget.seconds_left()
            for needs, closing in self.closed:
                if all(known.get(term, ANY) <= signs for term, signs in needs.items()):
                    return steps + closing
            count = len(steps)
            found: list[Step] | Expr | Step | None = self._at_sight(known, examined, steps)
            examined = Known(known)
            if found is None and len(steps) > count:
                continue
            if found is None:
                found = _open_literal(known, _statement(given[0])) if given else self._leaf(known)
            if isinstance(found, list):
                return steps + (self._remembered(found, known) if self.has_cases else found)
            if isinstance(found, Step):
                given = [*given, found]
                continue
            assert found is not None
            inner, self.has_cases = Known(known), True
            case, needs_of_case = list[Step](), {literal(found)[0]}
            if inner.learn(found):
                case, needs_of_case = trimmed(self.refute(Known(inner), [*given], examined), inner)
            if literal(found)[0] not in needs_of_case:
                return steps + case
            steps.append(Step("case", found, case))
            if not known.learn(negation(found)):
                break
        return steps

    def _remembered(self, steps: list[Step], known: Known) -> list[Step]:
        steps, needs = trimmed(steps, known)
        self.closed.append(({term: known[term] for term in needs if term in known}, steps))
        return steps

    def _stated(self, term: Expr, signs: Signs) -> Fact:
        if (term, signs) not in self.stated:
            self.stated[term, signs] = algebra.stated(self.ring, term, signs)
        return self.stated[term, signs]

    def _facts(self, known: Known) -> list[Fact]:
        """A term too large to multiply out may still serve by its sign."""
        return [self._stated(*each) for each in known.items() if _expanded_size(each[0]) <= MAX_MONOMIALS]

    def _cone(self, known: Known) -> Cone:
        return Cone(self.ring, algebra.atom_signs(self.ring, known), self.oracle)

    def _at_sight(self, known: Known, examined: Known, steps: list[Step]) -> list[Step] | None:
        """The direct path: try pairs of facts, and learn each sign of an atom or factor that one shows."""
        facts, cone = self._facts(known), self._cone(known)
        fresh = [fact for fact in facts if fact.origin and examined.get(fact.origin) != known[fact.origin]]
        if closing := next(filter(None, (cone.at_sight(fact, facts) for fact in reversed(fresh))), None):
            return closing
        parts = [self.ring.divisors.get(number, atom) for number, atom in enumerate(self.ring.atoms)]
        products = [term for term in known if examined.get(term) != known[term] and _factors(term) != [term]]
        for term in dict.fromkeys(factor for each in (*parts, *products) for factor in _factors(each)):
            for wrong in ("<=", ">=", "<", ">"):
                if len(signs := known.signs(term)) < 2 or signs.isdisjoint(SIGNS[wrong]):
                    continue
                if closing := cone.at_sight(self._stated(term, SIGNS[wrong]), facts):
                    steps.append(Step("case", app(wrong, term, 0), closing))
                    known.learn(negation(steps[-1].subject))
                    cone = self._cone(known)
        impossible = ([Step("zero", term)] for term in known if not known.signs(term))
        return next(impossible, None)

    def _leaf(self, known: Known) -> list[Step] | Expr | Step:
        """Steps that close a conjunction of relations, or a relation to split on, or a statement to add."""
        self.leaves += 1
        if self.leaves > MAX_LEAVES:
            raise GaveUpError
        stated, cone = self._facts(known), self._cone(known)
        system = System(self.ring, known, stated)
        facts = system.cleared if self.hint else solved(self.ring, system.cleared)
        elimination = Elimination(self.ring, cone.atoms, system.positive)
        if steps := cone.any_at_sight(facts) or self._as_hinted(system, elimination):
            return steps
        if steps := cone.by_multiples(cone.generators(facts), 2, FEW_COLUMNS):
            return steps
        if (divisor := system.unsettled) is not None:
            divisor = next(each for each in (*_factors(divisor), divisor) if len(known.signs(each)) > 1)
            return app("<=" if known.signs(divisor) >= NONZERO else "=", divisor, 0)
        if (model := self.oracle.model(facts)) is not None:
            return self._integer_split([*facts, *stated], model)
        return Case(self.ring, self.oracle, known, facts, system.positive).closed()

    def _as_hinted(self, system: System, elimination: Elimination) -> list[Step] | None:
        order, bounds = [], set()
        for unknown, statements in self.hint:
            own = [system.clear(algebra.stated(self.ring, *literal(each))) for each in statements]
            bounds |= {fact.origin for fact in own}
            order += [(self.ring.atoms.index(unknown), own)] if unknown in self.ring.atoms else []
        plan = elimination.as_told(order)
        targets = (x for x in reversed(system.cleared) if x.origin not in bounds and x.signs <= NONNEGATIVE)
        return next(filter(None, (elimination.refutation(each, plan) for each in targets if plan)), None)

    def _integer_split(self, facts: Sequence[Fact], model: dict[int, Fraction]) -> Step:
        """An integer term that the model puts between two integers, at best beside a bound on it."""
        self.integer_splits += 1
        wholes = {atom for atom in model if is_integer(self.ring.atoms[atom])}
        options: list[tuple[bool, int, int, Polynomial, int]] = []
        singles: list[Polynomial] = [{(atom,): 1} for atom in sorted(wholes)]
        for polynomial in [*(fact.polynomial for fact in facts if fact.atoms <= wholes), *singles]:
            moving = {monomial: size for monomial, size in polynomial.items() if monomial}
            whole, edge = algebra.primitive(moving), -polynomial.get((), 0) / algebra.content(moving)
            if (value := _value(whole, model)) % 1:
                is_cut = math.floor(value) <= edge <= math.ceil(value)
                options.append((not is_cut, -len(moving), len(options), whole, math.floor(value)))
        if not options or self.integer_splits > MAX_INTEGER_SPLITS:
            raise GaveUpError
        *_, whole, below = min(options)
        return Step("whole", algebra.as_term(self.ring, whole) - below)


def _value(polynomial: Polynomial, model: dict[int, Fraction]) -> int | Fraction:
    return sum(size * math.prod(model[atom] for atom in monomial) for monomial, size in polynomial.items())


def _factors(term: Expr) -> list[Expr]:
    match unfolded(term):
        case App("*" | "/" | "neg", args):
            return [factor for arg in args for factor in _factors(arg)]
        case App("^", (base, exponent)) if small(exponent):
            return _factors(base)
    return [term] if constant(term) is None else []


@lru_cache(maxsize=2**12)
def _expanded_size(term: Expr) -> int:
    """A bound on the number of monomials."""
    match term:
        case App("+" | "-" | "neg", args):
            return sum(map(_expanded_size, args))
        case App("*", (left, right)):
            return _expanded_size(left) * _expanded_size(right)
        case App("/", (top, _)):
            return _expanded_size(top)
        case App("^", (base, exponent)) if (count := constant(exponent)) in range(129):
            return math.comb(_expanded_size(base) + int(count or 0) - 1, int(count or 0)) * int(count or 1)
    return 1
