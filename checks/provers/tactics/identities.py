"""Let SymPy do the algebra of fractions, at which the solver is slow: identities, and factoring a gap."""

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import App, Expr, app, subterms, variables
from checks.provers import leaves
from checks.provers.algebra import ONE, atoms
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, fact_of, ordered, prove_each
from checks.provers.lemmas import instance
from checks.provers.samples import float_points, plausible
from checks.provers.tactics.signs import restated

MAX_SIZE = 2000
MAX_FACTORED_SIZE = 300


def by_identity(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """For an equation, or an inequality whose sides agree at every sample point."""
    claim = goal.claim
    if not isinstance(claim, App) or claim.op not in ("=", "<=", ">=") or claim.size > MAX_SIZE:
        return None
    if claim.op != "=" and not (float_points(goal) and plausible(goal.asking(App("=", claim.args)))):
        return None
    if any(atom.op in ("sum", "prod") for atom in {*atoms(claim.args[0])} ^ {*atoms(claim.args[1])}):
        return None
    if (rule := leaves.coefficients(claim)) is None:
        return None
    needs = condition_of(rule.conclusion)
    parts = prove_each(goal, needs, budget.at_depth(0), prove)
    return None if parts is None else rules.detach(rule, parts) if needs else rule


def by_factoring(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """Write the gap between the sides as a quotient of products, and show each factor's sign alone."""
    if (sides := ordered(goal.claim)) is None:
        return None
    low, sign, high = sides
    gap = high - low
    divides = any(isinstance(p, App) and p.op == "/" and variables(p.args[1]) for p in subterms(gap))
    if not divides or gap.size > MAX_FACTORED_SIZE:
        return None
    from checks.provers.factoring import rational_factors

    scale, factors = rational_factors(gap)
    strict = ">" if sign == "<" else ">="
    tops: list[Expr] = []
    bottoms: list[Expr] = []
    for factor, power in factors:
        if power % 2 and not plausible(goal.asking(app(">=", factor, 0))):
            factor, scale = -factor, -scale
        (tops if power > 0 else bottoms).append(factor if abs(power) == 1 else factor ** abs(power))
    if scale <= 0:
        return None
    whole = _product_sign(goal, [ONE * scale, *tops], strict, budget, prove)
    below = whole and _product_sign(goal, [ONE, *bottoms], ">", budget, prove)
    if whole is None or below is None:
        return None
    top, bottom = (fact_of(each.conclusion).args[0] for each in (whole, below))
    if (equation := by_identity(goal.asking(app("=", gap, top / bottom)), budget, prove)) is None:
        return None
    rule = instance(f"gap-quotient{sign}", low, high, top, bottom)
    return restated(rules.detach(rule.proof(), [equation, whole, below]), goal.claim)


def _product_sign(
    goal: Goal, factors: list[Expr], sign: str, budget: Budget, prove: Prover
) -> Theorem | None:
    parts = prove_each(goal, [app(sign, factor, 0) for factor in factors], budget, prove)
    if parts is None:
        return None
    total, proof = factors[0], parts[0]
    for factor, part in zip(factors[1:], parts[1:], strict=True):
        rule = instance("product-positive" if sign == ">" else "product-nonnegative", total, factor)
        total, proof = total * factor, rules.detach(rule.proof(), [proof, part])
    return proof
