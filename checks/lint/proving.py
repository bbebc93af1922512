"""Try to prove a claim from the facts that reach it, with little work where samples show that it fails."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from checks.kernel.terms import Expr, Lambda, subterms, variables
from checks.lint.facts import Fact, Question, reaching
from checks.lint.problems import MAX_SIZE, SO_DEFINED, Posed, Support, pose
from checks.lint.sampling import as_floats, points, verdict_at
from checks.lint.searching import search
from checks.provers.outcome import Problem, Verdict
from checks.provers.tactics.direct import connected

MAX_FACTS, MAX_TRIES = 16, 3
SAMPLES = 36


def prove(question: Question, claim: Expr, *, effort: int = 1) -> Support | None:
    """What a proof rests on. One from few facts is preferred, and one from hypotheses to one from claims."""
    likely: list[tuple[Posed, int]] = []
    # The provers seldom settle a sum with symbols at the second try, and each try is slow.
    is_slow = _has_binder(claim) and bool(variables(claim))
    tries, effort = (1, 0) if is_slow else (MAX_TRIES, effort)
    for facts in _selections(question, claim):
        posed = pose(question, claim, facts)
        is_new = all(
            (posed.claim, posed.hypotheses.keys()) != (each.claim, each.hypotheses.keys())
            for each, _ in likely
        )
        if is_new and len(likely) < tries and (holds := _samples_passed(posed)) is not None:
            if (support := _proof(question, posed, 0)) is not None:
                return support
            likely.append((posed, holds))
    # Many samples that all pass make a true claim likely, and worth more steps.
    worthy = [posed for posed, holds in likely if holds >= SAMPLES // 8 or not variables(posed.claim)]
    return _proof(question, worthy[0], effort) if worthy and effort else None


def _selections(question: Question, claim: Expr) -> Iterator[Sequence[Fact]]:
    names = {each.name for each in variables(claim, *question.relation.known)}
    firm = [fact for fact in reversed(question.facts) if fact.firm]
    assumed = [fact for fact in firm if fact.is_assumed]
    yield []
    yield [fact for fact in assumed if fact.names <= names][-MAX_FACTS:]
    yield reaching(assumed, names)[:MAX_FACTS]
    everything = reaching(firm, names)
    yield [fact for fact in everything if fact.names <= names][:MAX_FACTS]
    yield (
        everything[:MAX_FACTS]
        + [fact for fact in everything[MAX_FACTS:] if fact.is_assumed][: MAX_FACTS // 2]
    )


def _hypotheses(posed: Posed) -> tuple[Expr, ...]:
    small = (each for each in posed.hypotheses if getattr(each, "size", 0) <= MAX_SIZE)
    return tuple(each for each in small if _has_binder(posed.claim) or not _has_binder(each))


def _has_binder(statement: Expr) -> bool:
    return any(isinstance(part, Lambda) for part in subterms(statement))


def _samples_passed(posed: Posed) -> int | None:
    """None if a proof is not worth trying."""
    hypotheses, holds = _hypotheses(posed), 0
    if getattr(posed.claim, "size", 0) > MAX_SIZE:
        return None
    for point in points(hypotheses, posed.claim, SAMPLES):
        verdict = verdict_at(posed.claim, as_floats(point))
        if verdict is False:
            return None
        holds += verdict is True
    if not holds and set(variables(posed.claim)) - set(variables(*hypotheses)):
        alone = points((), posed.claim, SAMPLES // 3)
        return None if any(verdict_at(posed.claim, as_floats(point)) is False for point in alone) else 0
    return holds


def _proof(question: Question, posed: Posed, effort: int) -> Support | None:
    hypotheses = _hypotheses(posed)
    outcome = search(question, Problem(posed.claim, hypotheses), effort, refutes=False)
    if outcome.verdict is not Verdict.PROVED:
        return None
    defined = [
        each for each in hypotheses if any(x.endswith(SO_DEFINED) for x in posed.hypotheses[each].conventions)
    ]
    stated = tuple(each for each in hypotheses if each not in defined)
    support = posed.support
    for each in outcome.needed:
        own = posed.hypotheses.get(each, Support())
        # A term that the text's own ranges keep defined needs no convention.
        if each in defined and stated:
            shown = search(question, Problem(each, connected(stated, each)), 0, refutes=False)
            if shown.verdict is Verdict.PROVED:
                own = reduce(
                    or_, (posed.hypotheses.get(x, Support()) for x in shown.needed), Support(own.steps)
                )
        support |= own
    return support
