"""The censored-row proposition at one choice of L, p_-, p_+ and Q: its bound, and what policies reach."""

from dataclasses import dataclass
from fractions import Fraction

from bounds.divergence import check_row_law
from bounds.hypotheses import Hypothesis, censored_hypotheses, check_sizes, unmet
from bounds.lower import censored_bound
from bounds.optimal import optimal_divergence
from bounds.transcripts import POLICIES, transcript_divergence
from checks.kernel.enclosure import Value, ends
from constructions.errors import InputError


@dataclass(frozen=True)
class PolicyDivergence:
    name: str
    plain: Value
    censored: Value


@dataclass(frozen=True)
class Divergences:
    """`constant` is the optimum in units of Q Delta^2/(p_- L), where the paper allows 128; None for Q = 0."""

    hypotheses: list[Hypothesis]
    optimal: Value
    bound: Fraction
    constant: Value | None
    policy: PolicyDivergence | None

    @property
    def refutes_bound(self) -> bool:
        return not unmet(self.hypotheses) and ends(self.optimal)[0] > self.bound


def compare_divergences(
    L: int, p_minus: Fraction, p_plus: Fraction, queries: int, policy: str | None = None
) -> Divergences:
    check_sizes(L=L, p_minus=p_minus, p_plus=p_plus, queries=queries)
    check_row_law(L, p_minus, p_plus)
    if p_minus >= p_plus:
        raise InputError(f"p_- must be below p_+, not p_- = {p_minus} and p_+ = {p_plus}")
    followed = None
    if policy is not None:
        if policy not in POLICIES:
            raise InputError(f"policy: {policy!r} is none of {', '.join(POLICIES)}")
        censored = transcript_divergence(POLICIES[policy], L, p_minus, p_plus, queries, censored=True)
        plain = transcript_divergence(POLICIES[policy], L, p_minus, p_plus, queries)
        followed = PolicyDivergence(policy, plain, censored)
    optimal, delta = optimal_divergence(L, p_minus, p_plus, queries), p_plus - p_minus
    constant = optimal * p_minus * L / (queries * delta**2) if queries else None
    bound = ends(censored_bound(L, p_minus, delta, queries))[0]
    return Divergences(censored_hypotheses(L, p_minus, p_plus), optimal, bound, constant, followed)
