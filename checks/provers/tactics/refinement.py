"""Tell the solver about exp, log and powers: each time it finds a model, add lemmas that the model breaks."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations, islice, permutations

from bounds.enclosure import ends
from checks.formulas.evaluate import constant, value
from checks.formulas.tree import App, Expr, Num, Var, app, is_integer, num, subterms, variables
from checks.provers import kernel
from checks.provers.algebra import ONE, ZERO, atoms
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover
from checks.provers.kernel import Theorem
from checks.provers.lemmas import Instance, instance
from checks.provers.samples import extremes
from checks.provers.smt import is_opaque
from checks.provers.tactics.direct import over_integers, over_reals, selections
from checks.provers.tactics.signs import positivity

Model = dict[Expr, Fraction]
Fact = Instance | Theorem
LEMMAS_AT_ONCE = 6
MAX_ATOMS = 14


def by_refinement(goal: Goal, budget: Budget, prove: Prover, *, patient: bool = True) -> Theorem | None:
    """Without `patient`, only signs and monotonicity are used."""
    for chosen in selections(goal.assumptions, goal.claim):
        if proof := _refined(Goal(chosen, goal.claim), budget, patient):
            return proof
    return None


def _refined(goal: Goal, budget: Budget, patient: bool) -> Theorem | None:
    own = atoms(goal.claim, *goal.assumptions)[:MAX_ATOMS]
    whole = _integer_symbols(goal)
    if not own and len(whole) < 2:
        return None
    known: list[Theorem] = []
    seen: set[Expr] = set()
    simple = [*_order_facts(goal, own), *(instance("integers-apart", *p) for p in permutations(whole, 2))]
    tiers: list[list[Fact]] = [[*_sign_facts(own)], simple]
    if patient:
        tiers.append([*_tangent_facts(own)])
    for _ in range(_rounds(budget) if patient else 6):
        found = over_reals(goal, known, budget)
        if isinstance(found, Theorem):
            return found
        if found.status != "sat":
            break
        model = _Model(found.model)
        loose = model.broken(_enclosures(model), seen)
        offers: list[Iterable[Fact]] = [[*tiers[0], *tiers[1]], *tiers[2:]]
        if patient:
            offers += [_close_facts(own, 0)] * (budget.depth > 0) + [_local_facts(own, whole, model, budget)]
        broken = next(filter(None, (model.broken(offer, seen) for offer in offers)), [])
        if not (loose or broken):
            break
        for fact in [*loose, *broken]:
            seen.add(fact.conclusion)
            known.append(fact.proof() if isinstance(fact, Instance) else fact)
        # A lemma may bring a new constant such as log(4), which the solver must not choose freely.
        for atom in atoms(*(fact.conclusion for fact in broken)):
            if not variables(atom) and atom not in model.values and (bounds := _enclosure(atom, 4)):
                known += [bounds] * (bounds.conclusion not in seen)
                seen.add(bounds.conclusion)
    return over_integers(goal, known, budget, found) if known else None


def _rounds(budget: Budget) -> int:
    return 6 + 4 * max(0, round(math.log(budget.steps / 20_000, 3)))


class _Model:
    """The solver's values, with true values for the terms that it has not seen."""

    def __init__(self, values: Model) -> None:
        self.values = values
        self._cache = dict(values)

    def of(self, term: Expr) -> Fraction:
        if term not in self._cache:
            if isinstance(term, App) and term.op == "logb" and constant(term) is None:
                result = self.of(app("log", term.args[1]) / app("log", term.args[0]))
            elif isinstance(term, App) and term.op not in ("sum", "where"):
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

    def broken(self, facts: Iterable[Fact], seen: set[Expr]) -> list[Fact]:
        def is_broken(fact: Fact) -> bool:
            try:
                usable = isinstance(fact, Theorem) or fact.is_well_sorted
                return usable and fact.conclusion not in seen and not self.holds(fact.conclusion)
            except ArithmeticError:
                return False

        return list(islice(filter(is_broken, facts), LEMMAS_AT_ONCE))


def _integer_symbols(goal: Goal) -> list[Expr]:
    """The terms that the solver, over the reals, treats as unknowns that need not be whole."""
    parts = subterms(goal.claim, *goal.assumptions)
    named = (p for p in parts if isinstance(p, Var) or (isinstance(p, App) and p.op in ("floor", "ceil")))
    return [part for part in named if is_integer(part) and constant(part) is None][:8]


def _enclosure(atom: Expr, digits: int) -> Theorem | None:
    try:
        low, high = ends(value(atom, {}))
    except ArithmeticError:
        return None
    size = max(abs(low), abs(high)) or Fraction(1)
    unit = Fraction(10) ** ((size.numerator.bit_length() - size.denominator.bit_length()) * 3 // 10 - digits)
    below, above = (math.ceil(low / unit) - 1) * unit, (math.floor(high / unit) + 1) * unit
    return kernel.enclose(app("and", app("<", below, atom), app("<", atom, above)), [{}])


def _enclosures(model: _Model) -> Iterator[Theorem]:
    """For each constant, the roughest bounds that the model's value breaks."""
    for atom in model.values:
        if isinstance(atom, App) and is_opaque(atom) and not variables(atom):
            bounds = filter(None, (_enclosure(atom, digits) for digits in (4, 8, 20)))
            yield from islice((each for each in bounds if not model.holds(each.conclusion)), 1)


def _of(op: str, own: list[App]) -> list[Expr]:
    return [atom.args[0] for atom in own if atom.op == op]


def _sign_facts(own: list[App]) -> Iterator[Fact]:
    for atom in own:
        if variables(atom) and (rule := positivity(atom)):
            yield rule
        if atom.op == "^" and constant(atom.args[0]) is None:
            yield instance("power-nonnegative", *atom.args)
        if atom.op == "binomial":
            yield instance("binomial-zero", *atom.args)


def _ends(goal: Goal, term: Expr) -> list[Expr]:
    return [num(end) for end in extremes(goal, term)] if variables(term) else []


def _both_ways(left: Expr, others: Iterable[Expr]) -> Iterator[tuple[Expr, Expr]]:
    for right in dict.fromkeys(others):
        if left != right and variables(left, right):
            yield from ((left, right), (right, left))


def _order_facts(goal: Goal, own: list[App]) -> Iterator[Fact]:
    """Each function is monotone: between the goal's own arguments, and against the ends of their ranges."""
    for op, names, origin in (
        ("log", ("log-monotone", "log-increasing"), ONE),
        ("exp", ("exp-monotone", "exp-increasing"), ZERO),
        ("factorial", ("factorial-monotone",), ZERO),
    ):
        for inner in _of(op, own):
            for pair in _both_ways(inner, [*_of(op, own), origin, *_ends(goal, inner)]):
                yield from (instance(name, *pair) for name in names)
    powers = [
        part for part in subterms(goal.claim, *goal.assumptions) if isinstance(part, App) and part.op == "^"
    ]
    for atom in own:
        if atom.op == "^":
            yield from _power_facts(goal, atom, powers)
    for left, right in combinations(own, 2):
        if left.op == right.op and (left.op != "sum" or left.args[:2] == right.args[:2]):
            yield kernel.congruence(left, right)


def _power_facts(goal: Goal, atom: App, powers: list[App]) -> Iterator[Fact]:
    base, exponent = atom.args
    bases = [other.args[0] for other in powers if is_opaque(other) or other.args[1] == exponent]
    exponents = [other.args[1] for other in powers if is_opaque(other) or other.args[0] == base]
    for pair in _both_ways(exponent, [*exponents, *_ends(goal, exponent)[:1], ZERO, ONE]):
        for name in ("monotone", "antitone-from-zero", "antitone", "increasing", "decreasing"):
            yield instance(f"exponent-{name}", base, *pair)
    yield (
        instance("power-of-one", exponent)
        if constant(base) == 1
        else instance("power-of-nothing", *atom.args)
    )
    for pair in _both_ways(base, bases):
        yield from (
            instance(f"base-{name}", *pair, exponent) for name in ("monotone", "increasing", "antitone")
        )


def _tangent_facts(own: list[App]) -> Iterator[Fact]:
    for op, names, origin in (
        ("log", ("log-concave", "log-strictly-concave"), ONE),
        ("exp", ("exp-convex", "exp-strictly-convex"), ZERO),
    ):
        for name in names:
            for inner in _of(op, own):
                yield from (instance(name, *pair) for pair in _both_ways(inner, [origin, *_of(op, own)]))
    for inner in _of("log", own):
        for other in _of("log", own):
            if variables(inner) and variables(other) and inner != other:
                scales = (c for c in _of("log", own) if not variables(c))
                yield from (instance("log-scaled", inner, other, scale) for scale in scales)
        # exp and log undo each other.
        for power in _of("exp", own):
            yield from (instance("exp-log-order", power, inner), instance("log-exp-order", power, inner))


def _close_facts(own: list[App], level: int) -> Iterator[Fact]:
    for op, names, origin in (
        ("log", ("log-close-2", "log-close-3"), ONE),
        ("exp", ("exp-close-3", "exp-close-5"), ZERO),
    ):
        for inner in _of(op, own):
            yield from (instance(names[level], *pair) for pair in _both_ways(inner, [origin]))


def _near(number: Fraction) -> Fraction:
    """A rational with few digits, within a few percent."""
    for size in (1, 2, 4, 16, 128):
        rough = (
            number.limit_denominator(size)
            if abs(number) >= 1
            else number and 1 / (1 / number).limit_denominator(size)
        )
        if abs(rough - number) * 32 <= abs(number):
            return rough
    return number


def _local_facts(own: list[App], whole: list[Expr], model: _Model, budget: Budget) -> Iterator[Fact]:
    """Facts about the place where the model is."""
    for term in whole:
        yield instance("integers-apart", math.floor(model.values.get(term, 0)), term)
    for atom in own:
        if not variables(atom) or atom.op == "sum":
            continue
        try:
            place = [model.of(arg) for arg in atom.args]
        except ArithmeticError:
            continue
        if atom.op in ("log", "exp") and abs(place[0]) < (10**12 if atom.op == "log" else 50):
            for pair in _both_ways(atom.args[0], [num(_near(place[0]))]):
                yield instance("log-concave" if atom.op == "log" else "exp-convex", *pair)
        elif all(x.denominator == 1 and abs(x) <= 32 for x in place[-1:]):
            yield kernel.congruence(atom, app(atom.op, *atom.args[:-1], place[-1]))
    if budget.depth > 1:
        yield from _close_facts(own, 1)
