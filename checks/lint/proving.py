"""Try to prove a claim from the facts that reach it, with little work where samples show that it fails."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import islice
from operator import or_

from checks.kernel.terms import App, Expr, Lambda, Var, conjuncts, subterms, variables
from checks.latex.items import spelled
from checks.lint.facts import Fact, Question, reaching
from checks.lint.problems import MAX_SIZE, SO_DEFINED, Posed, Support, form_of, pose
from checks.lint.sampling import as_floats, points, verdict_at
from checks.lint.searching import search
from checks.provers.analysis.numeric import made_finite
from checks.provers.applications import is_infinite
from checks.provers.floats import margin
from checks.provers.outcome import Problem, Verdict
from checks.provers.tactics.direct import connected

MAX_FACTS, MAX_TRIES, MAX_PROOFS = 16, 3, 3
SAMPLES, FEW_FACTS, MAX_BLIND = 36, 10, 4
ROUGHNESS = 0.1


def prove(question: Question, claim: Expr, *, effort: int = 1) -> Support | None:
    """What a proof rests on. One from few facts is preferred, and one from hypotheses to one from claims."""
    likely: list[tuple[Posed, int]] = []
    # The provers seldom settle a sum with symbols at the second try, and each try is slow.
    is_slow = has_binder(claim) and bool(variables(claim))
    tries, effort = (1, effort * (len(variables(claim)) == 1)) if is_slow else (MAX_TRIES, effort)
    effort = 0 if is_infinite(claim) else effort  # Analysis does the same at any effort.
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
    if len(question.facts) > FEW_FACTS and not is_slow:
        whole = pose(question, claim, [fact for fact in question.facts if fact.firm])
        narrowed = _narrowed(whole) if _samples_passed(whole) else None
        if narrowed and (support := _proof(question, narrowed, min(effort, 1))) is not None:
            return support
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


def _narrowed(posed: Posed) -> Posed | None:
    """With few of many hypotheses: each is taken only to rule out a sample at which the claim fails."""
    waiting, kept = sorted(_hypotheses(posed), key=lambda each: getattr(each, "size", 0)), list[Expr]()
    while len(kept) < MAX_FACTS:
        samples = map(as_floats, points(kept, posed.claim, SAMPLES))
        failing = next((each for each in samples if verdict_at(posed.claim, each) is False), None)
        within = [each for each in waiting if set(variables(each)) <= set(variables(posed.claim, *kept))]
        if failing is None:
            return replace(posed, hypotheses={each: posed.hypotheses[each] for each in (*kept, *within)})
        ruling = [each for each in within if verdict_at(each, failing) is False]
        touching = [each for each in waiting if each not in within and failing.keys() & variables(each)]
        if not (ruling or touching):
            break
        kept.append(
            ruling[0] if ruling else min(touching, key=lambda x: len(set(variables(x)) - failing.keys()))
        )
        waiting.remove(kept[-1])
    return None


def _hypotheses(posed: Posed) -> tuple[Expr, ...]:
    small = (each for each in posed.hypotheses if getattr(each, "size", 0) <= MAX_SIZE)
    return tuple(each for each in small if has_binder(posed.claim) or not has_binder(each))


def _is_domain(posed: Posed, hypothesis: Expr) -> bool:
    return any(each.endswith(SO_DEFINED) for each in posed.hypotheses[hypothesis].conventions)


def has_binder(statement: Expr) -> bool:
    return any(isinstance(part, Lambda) for part in subterms(statement))


def seems_to_hold(claim: Expr, hypotheses: Sequence[Expr]) -> bool:
    return all(_may_hold(claim, as_floats(point)) for point in islice(points(hypotheses, claim, SAMPLES), 3))


def _may_hold(statement: Expr, point: dict[Var, float]) -> bool:
    """A proof about a limit or an integral is slow, so floats are asked first."""
    return not margin(made_finite(statement), point) < -ROUGHNESS


def _samples_passed(posed: Posed) -> int | None:
    """None if a proof is not worth trying."""
    hypotheses, holds = _hypotheses(posed), 0
    if getattr(posed.claim, "size", 0) > MAX_SIZE:
        return None
    if is_infinite(posed.claim):
        return 0 if seems_to_hold(posed.claim, hypotheses) else None
    for point in points(hypotheses, posed.claim, SAMPLES):
        verdict = verdict_at(posed.claim, as_floats(point))
        if verdict is False:
            return None
        holds += verdict is True
    # With no sample to go by, the solver is asked blindly, and may hang on many variables.
    if not holds and len(variables(posed.claim, *hypotheses)) > MAX_BLIND and posed.complex_names:
        return None
    stated = [each for each in hypotheses if not _is_domain(posed, each)]
    if not holds and set(variables(posed.claim)) - set(variables(*stated)):
        alone = points((), posed.claim, SAMPLES // 3)
        return None if any(verdict_at(posed.claim, as_floats(point)) is False for point in alone) else 0
    return holds


def _proof(question: Question, posed: Posed, effort: int) -> Support | None:
    hypotheses = _hypotheses(posed)
    outcome = search(question, Problem(posed.claim, hypotheses), effort, refutes=False)
    if outcome.verdict is not Verdict.PROVED:
        return None
    defined = [each for each in hypotheses if _is_domain(posed, each)]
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


def repaired(
    question: Question, candidates: Iterable[Expr], accepts: Callable[[App], bool] = bool
) -> Expr | None:
    """The first candidate that is provable, and says more than a known fact or than a = a."""
    known = {form_of(part) for fact in question.facts for part in conjuncts(fact.statement)}
    known |= set(map(form_of, question.relation.known))
    firm = [fact for fact in question.facts if fact.firm]
    posed = pose(question, question.claim, firm)
    sample = [
        as_floats(each) for each in islice(points(tuple(posed.hypotheses), posed.claim, 2 * SAMPLES), 12)
    ]
    left, right = (
        re.sub(r"\d", "", spelled(side))
        for side in (question.relation.link.left, question.relation.link.right)
    )
    proofs, is_spelt_otherwise = 0, abs(len(left) - len(right)) > len(r"\cdot")
    for candidate in candidates:
        assert isinstance(candidate, App)
        form = form_of(candidate)
        is_empty = isinstance(form, tuple) and form[1] == form[2] and bool(variables(candidate))
        if form in known or (is_empty and not is_spelt_otherwise):
            continue
        placed = posed.placed(candidate)
        if placed and is_infinite(placed) and not all(_may_hold(placed, point) for point in sample[:3]):
            continue
        if (
            placed is None
            or any(verdict_at(placed, point) is False for point in sample)
            or not accepts(candidate)
        ):
            continue
        if prove(question, candidate, effort=1 + (has_binder(candidate) and not proofs)) is not None:
            return candidate
        if (proofs := proofs + 1) == MAX_PROOFS:
            break
    return None
