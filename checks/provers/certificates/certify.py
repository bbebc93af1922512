"""Go over a finished proof, and put a certificate in the place of each solver's word."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from checks.kernel import rules
from checks.kernel.arithmetic import Step
from checks.kernel.enclosure import TooLargeError
from checks.kernel.rules import RULES, Theorem
from checks.kernel.terms import Expr, TooComplexError, conjuncts, negation
from checks.kernel.verdicts import check_verdict
from checks.provers import leaves, search, symbols
from checks.provers.applications import is_plain
from checks.provers.budget import ROUNDS, Budget, OutOfTimeError
from checks.provers.certificates.refutation import Hint, refute
from checks.provers.certificates.writing import proof_text
from checks.provers.goal import Goal, prove_each
from checks.provers.outcome import Outcome, Problem
from checks.provers.verdicts import derivation

# A fact of SymPy's about exp or log is proved again by the tactics, whose own leaves may be such facts.
REPROOFS = 2
# Lemmas and side conditions recur. The search is deterministic, so remembering them changes no result.
_rebuilt = WeakKeyDictionary[Theorem, Theorem]()


def written(outcome: Outcome) -> Outcome:
    """With its evidence as plain data, which can leave this process."""
    return (
        replace(outcome, evidence=None, proof=proof_text(outcome.evidence)) if outcome.evidence else outcome
    )


def certified(problem: Problem, outcome: Outcome, deadline: float) -> Outcome:
    """The same outcome, resting on as few solver's words as the search can manage in the time."""
    if outcome.certified or (evidence := outcome.evidence) is None:
        return outcome
    budget = Budget(*ROUNDS[0], deadline)
    theorems, shown = (_rebuild(each, budget, REPROOFS) for each in (evidence.theorems, evidence.shown))
    evidence = evidence._replace(theorems=theorems, shown=shown)
    return replace(
        outcome,
        axioms=tuple(sorted({name for theorem in theorems for name in theorem.axioms})),
        certified=check_verdict(problem.claim, problem.hypotheses, evidence, problem.lemmas),
        evidence=evidence,
    )


def _rebuild(theorems: Sequence[Theorem], budget: Budget, reproofs: int) -> list[Theorem]:
    """Each rule is applied again, to the premises as they now are."""
    new: dict[Theorem, Theorem] = {}

    def updated(argument: Any) -> Any:
        if isinstance(argument, list | tuple):
            return tuple(new[each] if isinstance(each, Theorem) else each for each in argument)
        return new[argument] if isinstance(argument, Theorem) else argument

    for step in derivation(*theorems):
        if step.certified or step in _rebuilt:
            new[step] = _rebuilt.get(step, step)
            continue
        arguments = [*map(updated, step.arguments)]
        checked = None
        with suppress(OutOfTimeError, TooLargeError, TooComplexError):
            checked = _leaf(step, arguments, budget, reproofs) if step.rule == "on_trust" else None
        new[step] = checked or RULES[step.rule](*arguments)
        if new[step].certified and reproofs == REPROOFS:
            _rebuilt[step] = new[step]
    return [new[theorem] for theorem in theorems]


def _leaf(step: Theorem, arguments: Sequence[Any], budget: Budget, reproofs: int) -> Theorem | None:
    given, goal, lemmas, solver = arguments
    statements = (*given, *(lemma.conclusion for lemma in lemmas), negation(goal))
    hint = tuple((span.unknown, tuple(span.statements)) for span in leaves.RANGES.get(step, ()))
    if (steps := _refutation(statements, hint, budget)) is not None:
        used = _used(steps)
        given, lemmas = [each for each in given if each in used], [x for x in lemmas if x.conclusion in used]
        return rules.arithmetic(given, goal, lemmas, steps)
    if solver in (leaves.TIE, leaves.SLOPE) and reproofs:
        for effort in ROUNDS[:2]:
            parts = prove_each(
                Goal(given, goal), conjuncts(goal), Budget(*effort, budget.deadline), _by_tactics
            )
            if parts is not None:
                return rules.conjoin(goal, _rebuild(parts, budget, reproofs - 1))
    return None


def _by_tactics(goal: Goal, budget: Budget) -> Theorem | None:
    is_simple = all(map(is_plain, (goal.claim, *goal.assumptions)))
    return (search.by_tactics if is_simple else symbols.prove)(goal, budget)


@lru_cache(maxsize=2**12)
def _refutation(statements: tuple[Expr, ...], hint: Hint, budget: Budget) -> list[Step] | None:
    budget.seconds_left()
    steps = refute(statements, budget, hint)
    if steps is None:
        budget.seconds_left()  # A failure that the deadline caused must not be remembered.
    return steps


def _used(steps: Sequence[Step]) -> set[Expr]:
    return {step.subject for step in steps if step.kind == "use"}.union(
        *(_used(step.steps) for step in steps)
    )
