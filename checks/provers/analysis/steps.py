"""Small steps that the methods of analysis share: side conditions, cases, equations and lemmas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from checks.kernel import rules
from checks.kernel.arithmetic import Known, Step
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    PI,
    App,
    Expr,
    Function,
    Lambda,
    Operand,
    Var,
    conjuncts,
    is_integer,
    negation,
    term,
    variables,
)
from checks.provers import search
from checks.provers.algebra import CIRCULAR, atoms
from checks.provers.analysis.angles import exact_values
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, cut, flat, fresh, names_in, prove_each
from checks.provers.lemmas import instance
from checks.provers.tactics.direct import by_solver, connected
from checks.provers.tactics.refinement import enclosure

DIGITS = 6


def at_sight(goal: Goal, lemmas: Sequence[Theorem] = ()) -> Theorem | None:
    """The claim, if the signs of its parts leave no other way. This needs no solver."""
    known, steps = Known(), []
    statements = [*goal.assumptions, *(lemma.conclusion for lemma in lemmas), negation(goal.claim)]
    for statement in statements * (2 if lemmas else 1):
        steps.append(Step("use", statement))
        if not known.learn(statement):
            return rules.arithmetic(goal.assumptions, goal.claim, tuple(lemmas), steps)
    return None


def _standing(goal: Goal, budget: Budget) -> Iterator[Theorem]:
    """Values of the constants or bounds on them, and the sign of each exponential, power and factorial."""
    for atom in atoms(goal.claim, *goal.assumptions):
        if not names_in(atom) and (values := [*exact_values(atom)]):
            yield from (each.proof() for each in values)
            yield from filter(None, [enclosure(PI, DIGITS)])
        elif not names_in(atom) and (bounds := enclosure(atom, DIGITS)):
            yield bounds
        elif atom.op == "exp":
            yield instance("exp-positive", *atom.args).proof()
        elif atom.op == "^":
            yield instance("power-positive", *atom.args).proof()
        elif atom.op == "factorial" and is_integer(atom.args[0]):
            yield instance("factorial-positive", *atom.args).proof()


def closed(goal: Goal, budget: Budget, lemmas: Sequence[Theorem] = ()) -> Theorem | None:
    """The solver, told of each function no more than its sign."""
    whole = goal.given(*(lemma.conclusion for lemma in lemmas))
    return by_solver(goal, budget, [*lemmas, *_standing(whole, budget)])


def side(goal: Goal, budget: Budget) -> Theorem | None:
    """A side condition."""
    if goal.claim in goal.assumptions:
        return rules.assume(goal.claim)
    if len(parts := conjuncts(goal.claim)) != 1:
        proofs = prove_each(goal, parts, budget, side)
        return None if proofs is None else rules.conjoin(goal.claim, proofs)
    nearby = connected(goal.assumptions, goal.claim) if names_in(goal.claim) else ()
    return _side(Goal(nearby, goal.claim), budget.at_depth(-1))


@lru_cache(maxsize=2**12)
def _side(goal: Goal, budget: Budget) -> Theorem | None:
    simple = Goal(tuple(each for each in goal.assumptions if not any(map(names_in, atoms(each)))), goal.claim)
    if proof := at_sight(simple):
        return proof
    standing = [*_standing(simple, budget)]
    may_tie = names_in(goal.claim) or any(atom.op in CIRCULAR for atom in atoms(goal.claim))
    if may_tie and (proof := at_sight(simple, standing) or by_solver(simple, budget, standing)):
        return proof
    return search.prove(goal, budget)


def joined(goal: Goal, lemmas: Sequence[Theorem], budget: Budget) -> Theorem | None:
    """The claim, from lemmas that give it by logic and order."""
    same = [lemma for lemma in lemmas if lemma.conclusion == goal.claim]
    bare = Goal((), goal.claim)
    return (
        same[0]
        if same
        else at_sight(bare, lemmas) or by_solver(bare, budget, lemmas) or closed(goal, budget, lemmas)
    )


def by_cases(goal: Goal, condition: Expr, budget: Budget, prove: Prover) -> Theorem | None:
    cases = []
    for case in (condition, negation(condition)):
        if (proof := prove(goal.given(case), budget)) is None:
            return None
        cases.append(rules.discharge(proof, [case]))
    return joined(goal, cases, budget)


def using(goal: Goal, facts: Sequence[Theorem], budget: Budget, prove: Prover) -> Theorem | None:
    proof = prove(goal.given(*(fact.conclusion for fact in facts)), budget)
    return proof and cut(proof, facts)


def rewriting(goal: Goal, equation: Theorem, budget: Budget, prove: Prover) -> Theorem | None:
    """Put the equation's right side for its left throughout the goal, and prove that."""
    assert isinstance(equation.conclusion, App)
    old, new = equation.conclusion.args
    facts = [
        fact
        if (changed := rules.replaced(fact.conclusion, old, new)) == fact.conclusion
        else rules.rewrite(fact, equation, changed)
        for fact in map(rules.assume, goal.assumptions)
    ]
    facts = [fact for fact in facts if names_in(fact.conclusion) and fact.conclusion != App("=", (new, new))]
    proof = prove(Goal(flat(fact.conclusion for fact in facts), rules.replaced(goal.claim, old, new)), budget)
    return proof and rules.rewrite(cut(proof, facts), equation, goal.claim)


def met(
    rule: Theorem, goal: Goal, budget: Budget, prove: Prover = side, known: Sequence[Theorem] = ()
) -> Theorem | None:
    """The rule's fact. Those of its conditions that are not `known` are proved."""
    if not isinstance(rule.conclusion, App) or rule.conclusion.op != "implies":
        return rule
    have = flat(each.conclusion for each in known)
    needs = prove_each(
        goal, [each for each in condition_of(rule.conclusion) if each not in have], budget, prove
    )
    return None if needs is None else rules.detach(rule, [*known, *needs])


def special(general: Theorem, values: Mapping[Var, Operand], meanings: Mapping[Function, Lambda]) -> Theorem:
    """Put terms and functions at once, though they may have the theorem's own names in them."""
    taken = {name.name for name in variables(*meanings.values(), general.conclusion)}
    spare = "'" * (1 + max((name.count("'") for name in taken), default=0))
    renamed = {name: replace(name, name=f"held{place}{spare}") for place, name in enumerate(values)}
    meant = rules.interpret(rules.instantiate(general, renamed), meanings)
    return rules.instantiate(meant, {renamed[name]: term(value) for name, value in values.items()})


def structured(prove: Prover) -> Prover:
    """A prover for `for all`, `implies` and `and`, from one for the rest."""

    def taken_apart(goal: Goal, budget: Budget) -> Theorem | None:
        match goal.claim:
            case claim if claim in goal.assumptions:
                return rules.assume(claim)
            case App("all", (Lambda() as binder,)):
                variable = replace(fresh("any", goal), sort=binder.sort)
                return (proof := taken_apart(goal.asking(binder(variable)), budget)) and rules.generalise(
                    proof, variable
                )
            case App("implies", (guard, fact)):
                proof = taken_apart(goal.given(guard).asking(fact), budget)
                return proof and joined(goal, [rules.discharge(proof, conjuncts(guard))], budget)
            case App("and", _):
                proofs = prove_each(goal, conjuncts(goal.claim), budget, taken_apart)
                return None if proofs is None else rules.conjoin(goal.claim, proofs)
        return prove(goal, budget)

    return taken_apart
