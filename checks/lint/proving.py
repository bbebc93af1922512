"""Try to prove a claim from the facts that reach it, with little work where samples show that it fails."""

from collections.abc import Iterator, Sequence

from checks.kernel.terms import Expr, variables
from checks.lint.facts import Fact, Question, reaching
from checks.lint.problems import MAX_SIZE, Posed, Support, pose
from checks.lint.sampling import as_floats, points, verdict_at
from checks.provers.decide import attempt
from checks.provers.outcome import Problem, Verdict

BACKSTOP_SECONDS = 60
MAX_FACTS = 16
SAMPLES = 36


def prove(question: Question, claim: Expr, *, effort: int = 1) -> Support | None:
    """What a proof rests on. One from the hypotheses alone is preferred to one from earlier claims."""
    for facts in _selections(question, claim):
        if (support := _proof(pose(question, claim, facts), effort)) is not None:
            return support
    return None


def _selections(question: Question, claim: Expr) -> Iterator[Sequence[Fact]]:
    names = [each.name for each in variables(claim, *question.relation.known)]
    firm = [fact for fact in reversed(question.facts) if fact.firm]
    assumed = reaching([fact for fact in firm if fact.is_assumed], names)[:MAX_FACTS]
    yield assumed
    everything = reaching(firm, names)
    near = everything[:MAX_FACTS]
    if any(not fact.is_assumed for fact in near):
        yield near + [fact for fact in everything[MAX_FACTS:] if fact.is_assumed][: MAX_FACTS // 2]


def _proof(posed: Posed, effort: int) -> Support | None:
    hypotheses = tuple(each for each in posed.hypotheses if getattr(each, "size", 0) <= MAX_SIZE)
    if getattr(posed.claim, "size", 0) > MAX_SIZE:
        return None
    holds = 0
    for point in points(hypotheses, posed.claim, SAMPLES):
        verdict = verdict_at(posed.claim, as_floats(point))
        if verdict is False:
            return None
        holds += verdict is True
    if (
        not holds
        and hypotheses
        and set(variables(posed.claim)) - set(variables(*hypotheses))
        and _fails_alone(posed.claim)
    ):
        return None
    # Samples that all pass make a true claim likely, and worth more steps.
    for level in range(1 + effort * (holds >= SAMPLES // 4 or not variables(posed.claim))):
        outcome = attempt(Problem(posed.claim, hypotheses), level, BACKSTOP_SECONDS)
        if outcome.verdict is Verdict.PROVED:
            support = posed.support
            for each in outcome.needed:
                support |= posed.hypotheses.get(each, Support())
            return support
        if outcome.verdict.fails:
            break
    return None


def _fails_alone(claim: Expr) -> bool:
    return any(verdict_at(claim, as_floats(point)) is False for point in points((), claim, SAMPLES // 3))
