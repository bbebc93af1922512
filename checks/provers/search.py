"""Look for a proof: the order in which the tactics are tried. Nothing here is trusted."""

from collections.abc import Iterator
from functools import lru_cache

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, TermError, conjuncts, subterms, variables
from checks.provers import leaves
from checks.provers.algebra import atoms, size
from checks.provers.budget import Budget
from checks.provers.goal import Goal, prove_each
from checks.provers.samples import plausible
from checks.provers.tactics.absolute import by_both_signs, is_absolute_bound
from checks.provers.tactics.boxes import by_boxes
from checks.provers.tactics.calculus import by_derivative
from checks.provers.tactics.cases import by_cases
from checks.provers.tactics.chaining import by_linear_steps, by_transitivity
from checks.provers.tactics.coefficients import by_coefficients
from checks.provers.tactics.direct import by_solver, connected
from checks.provers.tactics.factors import by_factors, by_rounded_factors
from checks.provers.tactics.generalising import by_generalising
from checks.provers.tactics.identities import by_factoring, by_identity
from checks.provers.tactics.induction import by_induction
from checks.provers.tactics.logarithms import by_logarithms, is_high_power
from checks.provers.tactics.refinement import by_refinement
from checks.provers.tactics.rewriting import rewritten
from checks.provers.tactics.signs import by_signs
from checks.provers.tactics.squares import by_squaring

# Side conditions have negative depths. At this one they get the solver and signs alone.
LOWEST_DEPTH = -2
# Z3 finds the sign of a term of this size sooner than it is read off the term's form.
SMALL = 30


def prove(goal: Goal, budget: Budget) -> Theorem | None:
    """A theorem with the goal's claim that assumes no more than the goal does."""
    if goal.claim in goal.assumptions:
        return rules.assume(goal.claim)
    if len(parts := conjuncts(goal.claim)) != 1:
        if (proofs := prove_each(goal, parts, budget, prove)) is not None:
            return rules.conjoin(goal.claim, proofs)
        # The parts of a chain may need one another in an induction.
        return by_induction(goal, budget.deeper(), prove) if budget.depth > 0 else None
    if not variables(goal.claim) and (proof := leaves.evaluated(goal.claim)):
        return proof
    return by_tactics(Goal(connected(goal.assumptions, goal.claim), goal.claim), budget)


# The search is deterministic, so remembering it changes no result.
@lru_cache(maxsize=2**12)
def by_tactics(goal: Goal, budget: Budget) -> Theorem | None:
    budget.seconds_left()
    budget.charge()
    if not plausible(goal):
        return None
    try:
        return next(filter(None, _attempts(goal, budget)), None)
    except TermError:
        return None


def _attempts(goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
    if budget.depth <= 0:
        yield from _plain_attempts(goal, budget)
        return
    yield by_tactics(goal, budget.at_depth(0))
    if is_absolute_bound(goal):
        yield by_induction(goal, budget.deeper(), prove)
        yield by_both_signs(goal, budget, prove)
        return
    if any(atom.op in ("exp", "log") for atom in atoms(goal.claim, *goal.assumptions)):
        yield from _rewriting_attempts(goal, budget)  # Now with Padé and Taylor bounds.
    yield by_factors(goal, budget.deeper(), prove)
    yield by_rounded_factors(goal, budget, prove)
    yield by_generalising(goal, budget, prove)
    yield by_induction(goal, budget.deeper(), prove)
    yield by_logarithms(goal, budget, prove)
    for tactic in (by_squaring, by_derivative, by_boxes, by_cases, by_factoring, by_signs):
        yield tactic(goal, budget.deeper(), prove)


def _plain_attempts(goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
    """The methods that do not branch."""
    is_algebraic, is_main = not atoms(goal.claim), budget.depth == 0
    is_equation = isinstance(goal.claim, App) and goal.claim.op == "="
    if not is_algebraic or size(goal.claim) > SMALL:
        yield by_signs(goal, budget.at_depth(min(budget.depth, -1)), prove)
    if is_main and any(map(is_high_power, subterms(goal.claim))):
        yield by_logarithms(goal, budget, prove)  # Z3 does not count the work of multiplying these out.
    yield by_linear_steps(goal, budget)
    yield by_solver(goal, budget)
    if is_algebraic:
        yield by_signs(goal, budget, prove)
    if budget.depth <= LOWEST_DEPTH:
        return
    if is_main and is_absolute_bound(goal):
        yield by_both_signs(goal, budget, prove)
        return
    for tactic in (
        (by_identity, by_transitivity, by_rounded_factors, by_squaring, by_generalising) if is_main else ()
    ):
        yield tactic(goal, budget, prove)
    if is_main and is_algebraic:
        yield by_coefficients(goal, budget, prove)
    if not is_equation:
        yield by_refinement(goal, budget, patient=False)
    is_mixed = any(atom.op in ("sum", "prod", "log") for atom in atoms(goal.claim))
    if is_main and not is_mixed:
        yield by_logarithms(goal, budget, prove)
    yield from _rewriting_attempts(goal, budget)
    if is_main and is_mixed:
        yield by_logarithms(goal, budget, prove)
    if is_main and not is_algebraic:
        yield by_coefficients(goal, budget, prove)


def _rewriting_attempts(goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
    forms = [goal]
    for fully in (False, True) if atoms(goal.claim, *goal.assumptions) else ():
        simpler = rewritten(goal, budget.at_depth(min(budget.depth, 0)), prove, fully=fully)
        if simpler.goal not in forms:
            forms.append(simpler.goal)
            proof = _plainly(simpler.goal, budget)
            yield proof and simpler.restore(proof)
    yield by_refinement(goal, budget)


def _plainly(goal: Goal, budget: Budget) -> Theorem | None:
    if goal.claim in goal.assumptions:
        return rules.assume(goal.claim)
    proof = by_solver(goal, budget) or (by_identity(goal, budget, prove) if budget.depth >= 0 else None)
    return proof or by_refinement(goal, budget)
