"""Sines and cosines of several angles: compare them by their angles, or expand them by the addition laws."""

from collections.abc import Iterator
from itertools import permutations

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import PI, App, Expr, app, conjuncts
from checks.provers.algebra import ZERO, atoms, combination, normal, polynomial, summands
from checks.provers.analysis.numeric import may_hold, points_of
from checks.provers.analysis.rational import gap_of, linear, simplified
from checks.provers.analysis.steps import closed, met, rewriting, side
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, cut, fact_of, fresh, names_in, ordered, prove_each
from checks.provers.lemmas import Instance, instance

MAX_MULTIPLE = 4
MAX_ANGLES = 4


def angles(*trees: Expr) -> list[Expr]:
    waves = (atom.args[0] for atom in atoms(*trees) if atom.op in ("sin", "cos"))
    return [*dict.fromkeys([*waves, *(atom for atom in atoms(*trees) if atom.op in ("arcsin", "arctan"))])]


def _law(atom: App) -> Instance | None:
    """One step toward the sines and cosines of single terms."""
    terms = summands(polynomial(atom.args[0]))
    if len(terms) > 1:
        return instance(f"{atom.op}-of-sum", combination(terms[:1]), combination(terms[1:]))
    size, angle = terms[0] if terms else (1, atom)
    if size < 0:
        return instance("sin-odd" if atom.op == "sin" else "cos-even", normal(-atom.args[0]))
    if size in range(2, MAX_MULTIPLE + 1) and names_in(angle):
        return instance(f"{atom.op}-of-sum", angle, normal((size - 1) * angle))
    return None


def by_expanding(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    waves = [atom for atom in atoms(goal.claim) if atom.op in ("sin", "cos")]
    for atom in waves:
        inner = normal(atom.args[0])
        is_double = any(normal(2 * other.args[0]) == inner for other in waves if other != atom)
        law = _law(atom) or (instance(f"{atom.op}-of-sum", *[normal(inner / 2)] * 2) if is_double else None)
        if law is None:
            continue
        left, right = fact_of(law.conclusion).args
        assert isinstance(left, App)
        equation: Theorem | None = law.proof()
        if left != atom and (same := met(rules.congruence(atom, left), goal, budget)):
            equation = rules.detach(instance("chained", atom, left, right).proof(), [same, law.proof()])
        return equation and rewriting(goal, equation, budget, lambda new, _: by_expanding(new, budget, prove))
    return by_angles(goal, budget) or prove(goal, budget)


def is_expandable(goal: Goal) -> bool:
    waves = [atom for atom in atoms(goal.claim) if atom.op in ("sin", "cos")]
    return len({atom.args for atom in waves}) > 1 or any(
        _law(atom) for atom in waves if len(names_in(atom)) > 1
    )


def _offers(own: list[Expr], *, compared: bool) -> Iterator[Instance]:
    for angle in own:
        yield instance("pythagoras", angle)
        if isinstance(angle, App) and angle.op == "arcsin":
            yield instance("arcsin-inverts", angle.args[0], angle)
            yield instance("arcsin-positive", angle.args[0])
        if isinstance(angle, App) and angle.op == "arctan":
            yield from (instance(name, angle.args[0]) for name in ("tan-inverts-arctan", "arctan-within"))
            if app("arctan", 1 / angle.args[0]) in own:
                yield instance("arctan-of-reciprocal", angle.args[0])
        for name in ("sin-nonnegative", "cos-nonnegative"):
            yield instance(name, angle)
        if not compared:
            yield from (instance(name, angle) for name in ("sin-below-abs", "sin-square"))
    for pair in permutations(own, 2) if compared else ():
        yield from (instance(name, *pair) for name in ("sin-near-peak", "sin-nearer", "cos-nearer"))


def by_angles(goal: Goal, budget: Budget) -> Theorem | None:
    own, points = angles(goal.claim), points_of(goal)
    if not 0 < len(own) <= MAX_ANGLES:
        return None
    for compared in (False, True)[: len(own)]:
        facts: list[Theorem] = []
        for offer in _offers(own, compared=compared):
            needs = [gap_of(each) for each in condition_of(offer.conclusion) if ordered(each)]
            if all(may_hold(each, points) for each in needs) and (
                fact := met(offer.proof(), goal, budget, side)
            ):
                facts += [rules.conjoin(part, [fact]) for part in conjuncts(fact.conclusion)]
        # The ranges of the angles have done their work, and only slow the solver.
        waves = [fact for fact in facts if any(a.op in ("sin", "cos") for a in atoms(fact.conclusion))]
        simple = Goal(tuple(each for each in goal.assumptions if not atoms(each)), goal.claim)
        if proof := closed(simple, budget, waves) or closed(goal, budget, facts):
            return proof
    return None


def by_inverting(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """An arcsine has no slope at its ends. So it becomes the variable, and the old one a term in its sine."""
    atom = next((each for each in atoms(goal.claim) if each.op == "arcsin" and names_in(each)), None)
    if atom is None:
        return None
    angle, inner = fresh("angle", goal), atom.args[0]
    name, sine = names_in(inner)[0], app("sin", angle)
    if isinstance(inner, App) and inner.op == "sqrt":
        inner, sine = inner.args[0], sine**2
    if name.integer or (line := linear(inner, name)) is None or name in names_in(line[0] + line[1]):
        return None
    facts = [instance("arcsin-inverts", atom.args[0], atom), instance("arcsin-nonnegative", atom.args[0])]
    lowest = ZERO if side(goal.asking(app(">=", atom.args[0], 0)), budget) else -PI / 2
    given: list[Expr] = [app(">=", angle, lowest), app("<=", angle, PI / 2)]
    given += [app("=", name, simplified((sine - line[1]) / line[0]))]
    given += [each for each in goal.assumptions if name not in names_in(each)]
    if (proof := prove(Goal(tuple(given), rules.replaced(goal.claim, atom, angle)), budget)) is None:
        return None
    proof, known = rules.instantiate(proof, {angle: atom}), [each.proof() for each in facts]
    needs = prove_each(goal, proof.assumptions, budget, lambda need, effort: closed(need, effort, known))
    return None if needs is None else cut(proof, needs)
