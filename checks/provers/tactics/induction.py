"""Induction on an integer variable, from the least value that the assumptions allow."""

import math
from collections.abc import Iterator

from checks.formulas.evaluate import constant
from checks.formulas.tree import Expr, Var, all_of, app, implies, is_integer, num, substitute, variables
from checks.provers import kernel
from checks.provers.algebra import atoms, normal, polynomial
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, cut, flat, ordered
from checks.provers.kernel import Theorem
from checks.provers.samples import extremes
from checks.provers.tactics.direct import by_solver

# A step often needs the counter a little above its least value, as for n^2 <= 2^n + 1.
MAX_EXTRA_BASES = 4


def by_induction(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    for counter in _counters(goal):
        for start in _starts(goal, counter):
            if proof := induct(goal, counter, start, budget, prove):
                return proof
    return None


def _counters(goal: Goal) -> list[Var]:
    """The integer variables that a recurrence can lower: those in exponents, limits and the like."""
    places = [atom.args[-1] for atom in atoms(goal.claim) if atom.op != "log"]
    places += [atom.args[0] for atom in atoms(goal.claim) if atom.op == "binomial"]
    return [name for name in variables(*places) if name.integer]


def _starts(goal: Goal, counter: Var) -> Iterator[Expr]:
    """Lower bounds of the counter: those that are stated as terms, and the least value in a sample."""
    found: list[Expr] = [num(math.ceil(least)) for least in extremes(goal, counter)[:1]]
    for low, sign, high in filter(None, map(ordered, goal.assumptions)):
        if polynomial(high - low).get((counter,)) == 1:
            bound = normal(counter - (high - low) + int(sign == "<"))
            if is_integer(bound) and counter not in variables(bound) and (variables(bound) or not found):
                found.append(bound)
    yield from dict.fromkeys(found)


def induct(goal: Goal, counter: Var, start: Expr, budget: Budget, prove: Prover) -> Theorem | None:
    """The assumptions about the counter travel with the claim, as its condition."""
    started = app(">=", counter, start)
    if (is_started := prove(goal.asking(started), budget)) is None:
        return None
    fixed = tuple(each for each in goal.assumptions if counter not in variables(each))
    moving = [each for each in goal.assumptions if each not in fixed]
    statement = implies(all_of(moving), goal.claim)

    def case(value: Expr, *more: Expr) -> Goal:
        conditions = [substitute(each, {counter: value}) for each in moving]
        return Goal(flat([*fixed, *conditions, *more]), substitute(goal.claim, {counter: value}))

    def closed(proof: Theorem, value: Expr) -> Theorem | None:
        wanted = substitute(statement, {counter: value})
        found = kernel.discharge(proof, [substitute(each, {counter: value}) for each in moving])
        return found if found.conclusion == wanted else by_solver(Goal((), wanted), budget, [found])

    base = prove(case(start), budget)
    step = base and _step(case(counter + 1, started), goal, moving, counter, start, budget, prove)
    base, step = base and closed(base, start), step and closed(step, counter + 1)
    if base is None or step is None:
        return None
    whole = kernel.detach(kernel.induction(statement, counter, start, base, step), [is_started])
    return kernel.detach(whole, [*map(kernel.assume, moving)]) if moving else whole


def _step(
    following: Goal, goal: Goal, moving: list[Expr], counter: Var, start: Expr, budget: Budget, prove: Prover
) -> Theorem | None:
    """The next case, assuming the statement for this one."""
    statement = implies(all_of(moving), goal.claim)
    if (earlier := prove(following.asking(all_of(moving)), budget)) is None:
        return None
    hypothesis = kernel.detach(kernel.assume(statement), [earlier]) if moving else kernel.assume(statement)
    if proof := prove(following.given(goal.claim), budget):
        return cut(proof, [hypothesis])
    if constant(start) is None or budget.depth < 1:
        return None
    late = app(">=", counter, start + MAX_EXTRA_BASES)
    if (tail := prove(following.given(goal.claim, late), budget)) is None:
        return None
    cases = [kernel.discharge(cut(tail, [hypothesis]), [late])]
    for extra in range(MAX_EXTRA_BASES):
        pinned = app("=", counter, start + extra)
        if (early := prove(following.given(pinned), budget)) is None:
            return None
        cases.append(kernel.discharge(early, [pinned]))
    return by_solver(following, budget, cases)
