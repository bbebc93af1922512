"""Tell the solver about exp, log and powers: each time it finds a model, add lemmas that the model breaks."""

import math
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import chain, islice

from checks.kernel.enclosure import ends
from checks.kernel.evaluate import constant, value
from checks.kernel.rules import Theorem
from checks.kernel.terms import HEADED, App, Expr, Num, app, variables
from checks.provers import leaves
from checks.provers.algebra import atoms
from checks.provers.budget import Budget
from checks.provers.goal import Goal
from checks.provers.lemmas import Instance, instance
from checks.provers.samples import plausible
from checks.provers.smt import is_opaque
from checks.provers.tactics import facts
from checks.provers.tactics.direct import over_integers, over_reals, selections
from checks.provers.tactics.facts import Fact

Model = dict[Expr, Fraction]
LEMMAS_AT_ONCE = 6
MAX_ATOMS = 14


def by_refinement(goal: Goal, budget: Budget, *, patient: bool = True) -> Theorem | None:
    """Without `patient`, only signs and monotonicity are used."""
    for chosen in selections(goal.assumptions, goal.claim):
        smaller = Goal(chosen, goal.claim)
        if plausible(smaller) and (proof := _refined(smaller, budget, patient)):
            return proof
    return None


def _refined(goal: Goal, budget: Budget, patient: bool) -> Theorem | None:
    own = atoms(goal.claim, *goal.assumptions)[:MAX_ATOMS]
    whole = facts.integer_symbols(goal)
    if not own and len(whole) < 2:
        return None
    known = {fact.conclusion: fact.proof() for fact in facts.undoing_facts(goal, own)}

    @cache
    def plain() -> list[Fact]:
        orders = [*facts.order_facts(goal, own), *facts.inverse_facts(own)]
        return [*facts.sign_facts(own), *orders, *facts.integer_facts(whole)]

    @cache
    def tangents() -> list[Fact]:
        return [*facts.tangent_facts(own)]

    def offers(model: _Model) -> Iterator[Iterable[Fact]]:
        yield plain()
        if patient:
            yield chain(islice(facts.product_facts(own, model.of), 2), tangents())
            yield chain(facts.level_facts(goal), facts.threshold_facts(goal, whole))
            yield facts.close_facts(own, 0) if budget.depth > 0 else ()
            yield chain(
                facts.local_facts(own, whole, model.of), facts.close_facts(own, 1) if budget.depth > 1 else ()
            )

    for _ in range(_rounds(budget) if patient else 6):
        found = over_reals(goal, [*known.values()], budget)
        if isinstance(found, Theorem):
            return found
        answer = found
        if found.status != "sat":
            break
        model = _Model(found.model)
        loose = model.broken(_enclosures(model), known)
        broken = next(filter(None, (model.broken(offer, known) for offer in offers(model))), [])
        if not (loose or broken):
            break
        for fact in [*loose, *broken]:
            known[fact.conclusion] = fact.proof() if isinstance(fact, Instance) else fact
        # A lemma may bring a new term such as log(4) or log(exp(x)), which the solver must not choose freely.
        for atom in atoms(*(fact.conclusion for fact in broken)):
            if atom not in model.values and (pinned := _pinned(atom)):
                known[pinned.conclusion] = pinned
    return over_integers(goal, [*known.values()], budget, answer) if known else None


def _pinned(atom: App) -> Theorem | None:
    match atom:
        case App("log", (App("exp", (inner,)),)):
            return instance("log-of-exp", inner).proof()
    return None if variables(atom) else enclosure(atom, 4)


def _rounds(budget: Budget) -> int:
    return 8 + 4 * max(0, round(math.log(budget.steps / 20_000, 3)))


class _Model:
    """The solver's values, with true values for the terms that it has not seen."""

    def __init__(self, values: Model) -> None:
        self.values = values
        self._cache = dict(values)

    def of(self, term: Expr) -> Fraction:
        if term not in self._cache:
            if isinstance(term, App) and term.op == "logb" and constant(term) is None:
                result = self.of(app("log", term.args[1]) / app("log", term.args[0]))
            elif isinstance(term, App) and term.op not in (*HEADED, "where"):
                result = sum(ends(value(app(term.op, *map(self.of, term.args)), {})), Fraction(0)) / 2
            elif isinstance(term, App):
                result = self.of(term.args[0]) if term.op == "where" else Fraction(0)
            else:
                result = Fraction(term.value if isinstance(term, Num) else 0)
            self._cache[term] = result
        return self._cache[term]

    def holds(self, statement: Expr) -> bool:
        assert isinstance(statement, App)
        if statement.op == "implies":
            return not self.holds(statement.args[0]) or self.holds(statement.args[1])
        if statement.op == "and":
            return all(map(self.holds, statement.args))
        left, right = map(self.of, statement.args)
        # Irrational values are approximate, so a tie is anything this close.
        if abs(left - right) * 10**24 <= abs(left):
            return statement.op in ("=", "<=", ">=")
        return statement.op == "!=" or ("<" if left < right else ">") in statement.op

    def broken(self, offer: Iterable[Fact], known: Container[Expr]) -> list[Fact]:
        def is_broken(fact: Fact) -> bool:
            usable = isinstance(fact, Theorem) or fact.is_well_sorted
            with suppress(ArithmeticError):
                return usable and fact.conclusion not in known and not self.holds(fact.conclusion)
            return False

        with suppress(ArithmeticError):  # Some offers read the model, where a term may be undefined.
            return list(islice(filter(is_broken, offer), LEMMAS_AT_ONCE))
        return []


def enclosure(atom: Expr, digits: int) -> Theorem | None:
    try:
        low, high = ends(value(atom, {}))
    except ArithmeticError:
        return None
    size = max(abs(low), abs(high)) or Fraction(1)
    unit = Fraction(10) ** ((size.numerator.bit_length() - size.denominator.bit_length()) * 3 // 10 - digits)
    below, above = (math.ceil(low / unit) - 1) * unit, (math.floor(high / unit) + 1) * unit
    return leaves.enclose(app("and", app("<", below, atom), app("<", atom, above)), [{}])


def _enclosures(model: _Model) -> Iterator[Theorem]:
    """For each constant, the roughest bounds that the model's value breaks."""
    for atom in model.values:
        if isinstance(atom, App) and is_opaque(atom) and not variables(atom):
            bounds = filter(None, (enclosure(atom, digits) for digits in (4, 8, 20)))
            yield from islice((each for each in bounds if not model.holds(each.conclusion)), 1)
