"""Give each relation of a document its status."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from checks.kernel.terms import TRUE, App, TermError, conjuncts
from checks.kernel.text import as_text
from checks.lint.complexes import NotRealError
from checks.lint.evidence import evidence_against
from checks.lint.facts import Question
from checks.lint.problems import Support, form_of, is_conventional
from checks.lint.proving import prove
from checks.lint.reading import Found
from checks.lint.results import Status
from checks.lint.roles import CLAIMED, Role
from checks.lint.searching import CUT_SHORT, key_of
from checks.lint.witnesses import Evidence
from checks.provers import store
from checks.provers.budget import UNTIMED
from checks.provers.workers import OUT_OF_TIME, Lost, run_all

Progress = Callable[[str, int, int], None]
_ROLES = {
    Role.LET: "a hypothesis",
    Role.SUPPOSE: "a supposition",
    Role.CHOSEN: "a property of what is chosen",
    Role.RECALLED: "a hypothesis",
    Role.CONDITION: "a condition or a range",
    Role.MENTION: "an event, a range or an equation that is only mentioned",
}


@dataclass(frozen=True)
class Judgement:
    status: Status
    reason: str = ""
    support: Support = Support()  # noqa: RUF009
    evidence: Evidence | None = None


@dataclass(frozen=True)
class Means:
    """How a run works, which never changes what it finds. `cache` is a folder."""

    progress: Progress | None = None
    cache: Path | None = None
    jobs: int | None = None


PLAIN = Means()


def judge(question: Question) -> Judgement:
    try:
        if repeat := _repeat(question):
            return repeat
        if found := _settled(question):
            return found
    except (NotRealError, TermError, ArithmeticError):
        return Judgement(Status.OPEN, "it is beyond the provers")
    return Judgement(
        Status.OPEN, question.excuse or question.mild_excuse or "it was not derived from what was read"
    )


def _settled(question: Question) -> Judgement | None:
    """Most steps stay open, and most of the work goes to those, so the cache notes which they are."""
    folder, stops = question.cache, len(CUT_SHORT)
    key = key_of(question) if folder else ""
    if folder and store.fetch(folder, key) == Status.OPEN:
        return None
    if not question.is_foreign and (support := prove(question, question.claim)) is not None:
        return Judgement(Status.PROVED, support=support)
    if evidence := evidence_against(question):
        support = Support(conventions=question.relation.conventions)
        return Judgement(Status.ERROR, evidence.reason, support, evidence)
    if len(CUT_SHORT) > stops:
        return Judgement(Status.OPEN, OUT_OF_TIME)
    if folder:
        store.keep(folder, key, Status.OPEN)
    return None


def _repeat(question: Question) -> Judgement | None:
    claim, form = question.claim, form_of(question.claim)
    if is_conventional(question):
        return Judgement(Status.GIVEN, "repeats a convention")
    if claim == TRUE or (question.relation.kinds and question.relation.link.sign.text == r"\in"):
        return Judgement(Status.GIVEN, "says what kind of number a name is")
    if (
        isinstance(claim, App)
        and len(claim.args) == 2
        and question.relation.link.left == question.relation.link.right
    ):
        return Judgement(Status.GIVEN, "its sides are the same")
    for fact in question.facts:
        stated = fact.relations[0].statement if fact.relations else fact.statement
        if fact.firm and stated is not None and form in map(form_of, conjuncts(stated)):
            support = Support(frozenset([] if fact.step is None else [fact.step]))
            if fact.is_assumed:
                return Judgement(Status.GIVEN, "repeats a hypothesis", support)
            return Judgement(Status.OPEN, "repeats an earlier step", support)
    return None


def judge_all(found: Sequence[Found], wanted: Collection[int], means: Means = PLAIN) -> dict[int, Judgement]:
    """The judgements of the `wanted` steps. No proof rests on a step that is an error."""
    judged = {step: _unasked(found[step]) for step in wanted if found[step].question is None}
    questions = [question for step in wanted if (question := found[step].question)]
    errors: set[int] = set()
    while questions:
        tasks = [replace(each, cache=means.cache) for each in questions]
        for done, (at, result) in enumerate(run_all(judge, tasks, seconds=UNTIMED, jobs=means.jobs), 1):
            judged[questions[at].step] = (
                Judgement(Status.OPEN, result.reason) if isinstance(result, Lost) else result
            )
            if means.progress:
                means.progress("steps", done, len(questions))
        new = {step for step, each in judged.items() if each.status is Status.ERROR} - errors
        # One wrong side spoils the links on both of its hands, and is reported once.
        for step in sorted(new):
            question, following = found[step].question, judged.get(step + 1)
            if (
                question
                and step + 1 in question.chain_steps
                and following
                and judged[step].status is Status.ERROR
            ):
                is_sound = following.status is Status.PROVED and step not in following.support.steps
                if not is_sound and following.status is not Status.UNREAD:
                    judged[step + 1] = Judgement(Status.OPEN, "it continues a step that is an error")
                    new.add(step + 1)
        errors |= new
        questions = [
            _without(question, errors)
            for step in wanted
            if (question := found[step].question)
            and step not in errors
            and any(fact.step in new for fact in question.facts)
        ]
    return judged


def _without(question: Question, errors: Collection[int]) -> Question:
    return replace(question, facts=tuple(fact for fact in question.facts if fact.step not in errors))


def _unasked(found: Found) -> Judgement:
    if found.role in CLAIMED:
        return Judgement(Status.UNREAD, found.relation.fault)
    return Judgement(Status.GIVEN, "a definition" if found.defines else _ROLES[found.role])


def reading_of(found: Found) -> str:
    statement = found.relation.statement
    return "" if statement is None or statement == TRUE else as_text(statement)
