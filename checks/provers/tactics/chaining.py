"""Use an assumption about a large part of the claim, without looking into that part."""

from collections.abc import Iterator

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import CONNECTIVES, RELATIONS, App, Expr, app
from checks.provers.algebra import size
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, names_in, ordered
from checks.provers.lemmas import instance
from checks.provers.tactics.direct import by_order
from checks.provers.tactics.signs import restated

MIN_SIZE = 10


def _nonlinear(tree: Expr) -> Iterator[Expr]:
    """The outermost parts that are not sums or constant multiples."""
    if isinstance(tree, App) and names_in(tree):
        scaled = tree.op in ("*", "/") and any(
            constant(arg) is not None for arg in tree.args[tree.op == "/" :]
        )
        if scaled or tree.op in ("+", "-", "neg", "abs", "min", "max", *RELATIONS, *CONNECTIVES):
            for arg in tree.args:
                yield from _nonlinear(arg)
        else:
            yield tree


def by_linear_steps(goal: Goal, budget: Budget) -> Theorem | None:
    """For a claim all of whose nonlinear parts stand in the assumptions too."""
    own = {*_nonlinear(goal.claim)}
    if sum(map(size, own)) < MIN_SIZE:
        return None
    related = [each for each in goal.assumptions if not own.isdisjoint(_nonlinear(each))]
    terms = [term for each in related for term in _nonlinear(each)]
    return by_order(goal, budget, [*map(rules.assume, related)], terms) if own.issubset(terms) else None


def by_transitivity(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """If an assumption bounds the smaller side by something simpler, that is bounded instead."""
    if (sides := ordered(goal.claim)) is None or size(sides[0]) < MIN_SIZE:
        return None
    small, sign, large = sides
    for each in goal.assumptions:
        match ordered(each):
            case (low, "<=", middle) if low == small and size(middle) <= size(small):
                others = tuple(other for other in goal.assumptions if other != each)
                if rest := prove(Goal(others, app(sign, middle, large)), budget):
                    rule = instance(f"between{sign}", small, middle, large, large)
                    links = [restated(rules.assume(each), app("<=", small, middle)), rest]
                    whole = rules.detach(rule.proof(), [*links, instance("reflexive", large).proof()])
                    return restated(whole, goal.claim)
    return None
