"""Induction on an integer variable, from the least value that the assumptions allow."""

from collections.abc import Iterator
from itertools import permutations

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import Expr, Var, all_of, app, implies, is_integer, num, substitute, variables
from checks.provers.algebra import atoms, normal, polynomial
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, cut, fact_of, flat, ordered, prove_each
from checks.provers.samples import least
from checks.provers.tactics.direct import by_solver

# A step often needs the counter a little above its least value, as for n^2 <= 2^n + 1.
MAX_EXTRA_BASES = 4


def by_induction(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    counters = _counters(goal)
    # Pascal's rule and absorption lower both entries of a binomial at once.
    entries = [variables(atom) for atom in atoms(goal.claim) if atom.op == "binomial"]
    plans: list[tuple[Var, Var | None]] = [(counter, None) for counter in counters]
    plans += [pair for pair in permutations(counters, 2) if any(set(pair) <= set(each) for each in entries)]
    for counter, partner in plans:
        for start in lower_bounds(goal, counter):
            if partner not in variables(start) and (
                proof := induct(goal, counter, start, budget, prove, partner)
            ):
                return proof
    return None


def _counters(goal: Goal) -> list[Var]:
    """The integer variables that a recurrence can lower: those in exponents, limits and the like."""
    places = [atom.args[-1] for atom in atoms(goal.claim) if atom.op not in ("log", "pi")]
    places += [atom.args[0] for atom in atoms(goal.claim) if atom.op == "binomial"]
    return [name for name in variables(*places) if name.integer]


def lower_bounds(goal: Goal, counter: Var) -> Iterator[Expr]:
    """Lower bounds of the counter: those that are stated as terms, and the least value in a sample."""
    found: list[Expr] = [num(bound) for bound in least(goal, counter)]
    for low, sign, high in filter(None, map(ordered, goal.assumptions)):
        if polynomial(high - low).get((counter,)) == 1:
            bound = normal(counter - (high - low) + int(sign == "<"))
            if is_integer(bound) and counter not in variables(bound) and (variables(bound) or not found):
                found.append(bound)
    yield from dict.fromkeys(found)


def induct(
    goal: Goal, counter: Var, start: Expr, budget: Budget, prove: Prover, partner: Var | None = None
) -> Theorem | None:
    """The assumptions about the counter travel with the claim, as its condition.

    With a `partner`, the step also assumes the case in which both variables are one less.
    """
    started = app(">=", counter, start)
    if (is_started := prove(goal.asking(started), budget)) is None:
        return None
    fixed = tuple(each for each in goal.assumptions if {counter, partner}.isdisjoint(variables(each)))
    moving = [each for each in goal.assumptions if each not in fixed]
    statement = implies(all_of(moving), goal.claim)

    def case(value: Expr, *more: Expr) -> Goal:
        conditions = [substitute(each, {counter: value}) for each in moving]
        return Goal(flat([*fixed, *conditions, *more]), substitute(goal.claim, {counter: value}))

    def closed(proof: Theorem, value: Expr) -> Theorem | None:
        wanted = substitute(statement, {counter: value})
        found = rules.discharge(proof, [substitute(each, {counter: value}) for each in moving])
        return found if found.conclusion == wanted else by_solver(Goal((), wanted), budget, [found])

    shift: dict[Var, Expr] = {partner: partner - 1} if partner else {}
    if (base := prove(case(start), budget)) is None:
        return None
    following = case(counter + 1, started)
    if shift:
        step = _shifted_step(following, [substitute(statement, shift), statement], budget, prove)
    else:
        step = _step(following, goal, moving, counter, start, budget, prove)
    base, step = closed(base, start), step and closed(step, counter + 1)
    if base is None or step is None:
        return None
    whole = rules.detach(rules.induction(statement, counter, start, base, step, shift), [is_started])
    return rules.detach(whole, [*map(rules.assume, moving)]) if moving else whole


def _shifted_step(following: Goal, earlier: list[Expr], budget: Budget, prove: Prover) -> Theorem | None:
    """The next case: from the shifted one alone if that always applies, and else from both."""
    needs = prove_each(following, condition_of(earlier[0]), budget.aside(), prove)
    if needs and (proof := prove(following.given(fact_of(earlier[0])), budget)):
        return cut(proof, [rules.detach(rules.assume(earlier[0]), needs)])
    return prove(following.given(*earlier), budget.at_depth(0))


def _step(
    following: Goal, goal: Goal, moving: list[Expr], counter: Var, start: Expr, budget: Budget, prove: Prover
) -> Theorem | None:
    """The next case, assuming the statement for this one."""
    statement = implies(all_of(moving), goal.claim)
    if (earlier := prove(following.asking(all_of(moving)), budget)) is None:
        return None
    hypothesis = rules.detach(rules.assume(statement), [earlier]) if moving else rules.assume(statement)
    if proof := prove(following.given(goal.claim), budget):
        return cut(proof, [hypothesis])
    if constant(start) is None or budget.depth < 1:
        return None
    late = app(">=", counter, start + MAX_EXTRA_BASES)
    if (tail := prove(following.given(goal.claim, late), budget)) is None:
        return None
    cases = [rules.discharge(cut(tail, [hypothesis]), [late])]
    for extra in range(MAX_EXTRA_BASES):
        pinned = app("=", counter, start + extra)
        if (early := prove(following.given(pinned), budget)) is None:
            return None
        cases.append(rules.discharge(early, [pinned]))
    return by_solver(following, budget, cases)
