"""Prove a claim from lemmas: meet their conditions one by one, and keep the solver's questions small."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from checks.kernel import rules
from checks.kernel.domain import conditions
from checks.kernel.rules import Theorem
from checks.kernel.terms import FALSE, INTEGER, REAL, App, Expr, Var, app, conjuncts, is_integer
from checks.provers import search
from checks.provers.budget import Budget
from checks.provers.goal import Goal, condition_of, cut, flat
from checks.provers.linear import Linear
from checks.provers.outcome import Problem
from checks.provers.tactics.direct import by_solver, within

Facts = Mapping[Expr, Theorem]
# With more assumptions than this, a proof is worth trimming before a certificate is sought.
FEW = 3


def _with(facts: Facts, theorem: Theorem) -> Facts:
    parts = conjuncts(theorem.conclusion)
    new = {part: theorem if len(parts) == 1 else rules.conjoin(part, [theorem]) for part in parts}
    return {**new, **facts}


def _is_equation(statement: Expr) -> bool:
    return isinstance(statement, App) and statement.op == "="


@dataclass(frozen=True)
class _Search:
    hypotheses: tuple[Expr, ...]
    named: tuple[Expr, ...]
    linear: Linear
    budget: Budget

    def linearly(self, claim: Expr, facts: Facts) -> Theorem | None:
        proof = self.linear.prove([*facts], claim, self.budget)
        return proof and self._resting_on(proof, facts)

    def _resting_on(self, proof: Theorem, facts: Facts) -> Theorem:
        used = (facts[each] for each in proof.assumptions)
        return cut(proof, [each for each in used if each.rule != "assume"])

    def _trimmed(self, proof: Theorem) -> Theorem:
        for each in sorted(proof.assumptions, key=lambda each: -getattr(each, "size", 0)):
            if each in proof.assumptions and len(proof.assumptions) > FEW:
                rest = tuple(other for other in proof.assumptions if other != each)
                proof = by_solver(Goal(rest, proof.conclusion), self.budget) or proof
        return proof

    def algebraically(self, claim: Expr, facts: Facts, is_main: bool) -> Theorem | None:
        """From the facts about the claim's own variables first, since each further one slows the solver."""
        plain = tuple(each for each in facts if not condition_of(each))
        near = within(plain, claim, *self.hypotheses)
        if is_main and (proof := self._by_names(claim, plain)):
            return self._resting_on(proof, facts)
        for chosen in dict.fromkeys([self.hypotheses, near, plain, *[tuple(facts)] * is_main]):
            if proof := by_solver(Goal(chosen, claim), self.budget):
                return self._resting_on(self._trimmed(proof), facts)
        if is_main and (proof := self._rearranged(claim, facts)):
            return proof
        for chosen in dict.fromkeys([near, plain]) if is_main or self.budget.depth else ():
            if proof := search.prove(
                Goal(chosen, claim), self.budget.at_depth(self.budget.depth - (not is_main))
            ):
                return self._resting_on(proof, facts)
        return None

    def _by_names(self, claim: Expr, facts: Sequence[Expr]) -> Theorem | None:
        """With a variable for each named term."""
        names = {
            term: Var(f"named{k}'", INTEGER if is_integer(term) else REAL)
            for k, term in enumerate(self.named)
        }

        def general(tree: Expr) -> Expr:
            if tree in names or not isinstance(tree, App):
                return names.get(tree, tree)
            return App(tree.op, tuple(map(general, tree.args)))

        if general(claim) == claim:
            return None
        proof = by_solver(Goal(flat(map(general, facts)), general(claim)), self.budget)
        return proof and rules.instantiate(self._trimmed(proof), {name: term for term, name in names.items()})

    def _rearranged(self, claim: Expr, facts: Facts) -> Theorem | None:
        """An equation that is a known one with its terms moved about."""
        for fact in (each for each in facts if _is_equation(each) and _is_equation(claim)):
            assert isinstance(claim, App) and isinstance(fact, App)
            same = app("=", claim.args[0] - claim.args[1], fact.args[0] - fact.args[1])
            if proof := search.prove(Goal(self.hypotheses, same), self.budget):
                return self.linearly(claim, _with(facts, proof))
        return None

    def saturated(self, facts: Facts) -> Facts:
        """With the conclusion of each implication whose conditions can be met."""
        failed: set[tuple[Expr, int]] = set()
        while True:
            for fact in [each for each in facts if condition_of(each)]:
                others, met = {each: facts[each] for each in facts if each != fact}, []
                for need in sorted(condition_of(fact), key=lambda each: bool(condition_of(each))):
                    self.budget.seconds_left()
                    if (need, len(others)) in failed or not (proof := self.show(need, others, is_main=False)):
                        failed.add((need, len(others)))
                        break
                    met.append(proof)
                    others = {**_with(others, proof)}
                else:
                    facts = _with(others, rules.detach(facts[fact], met))
                    break
                if len(others) >= len(facts):
                    facts = {**others, fact: facts[fact]}
            else:
                return facts

    def show(self, claim: Expr, facts: Facts, *, is_main: bool = True) -> Theorem | None:
        if proof := self.linearly(claim, facts):
            return proof
        match claim:
            case App("implies", (guard, consequence)):
                given = {**facts, **{each: rules.assume(each) for each in conjuncts(guard)}}
                proof = self.show(consequence, self.saturated(given), is_main=is_main)
                return proof and rules.discharge(proof, conjuncts(guard))
            case App("and", _):
                parts = []
                for part in conjuncts(claim):
                    if not (proof := self.show(part, facts, is_main=is_main)):
                        return None
                    parts.append(proof)
                    facts = _with(facts, proof)
                return rules.conjoin(claim, parts)
        return self.algebraically(claim, facts, is_main)


def contradict(problem: Problem) -> bool:
    return Linear().core(flat([*problem.hypotheses, *problem.lemmas]), FALSE) is not None


def derive(problem: Problem, budget: Budget) -> list[Theorem] | None:
    """Proofs that the claim is defined and holds, which may assume the hypotheses and the lemmas."""
    finder = _Search(flat(problem.hypotheses), problem.named, Linear(), budget)
    facts: Facts = {each: rules.assume(each) for each in flat([*problem.hypotheses, *problem.lemmas])}
    if not finder.linear.core([*facts], problem.claim):
        facts = finder.saturated(facts)
    proofs = []
    for claim in (*conditions(problem.claim), problem.claim):
        if claim not in conditions(*problem.hypotheses):
            if not (proof := finder.show(claim, facts)):
                return None
            proofs.append(proof)
    return proofs
