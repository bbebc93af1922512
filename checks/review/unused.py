"""The printed hypotheses that no proved step needs: every step under one is proved again without it."""

from dataclasses import dataclass

from checks.kernel.evaluate import UndefinedError, truth
from checks.ledger.derivations import passes_on
from checks.ledger.model import Entry, Role
from checks.ledger.results import Audit, Result
from checks.ledger.run import Progress
from checks.provers.decide import decide
from checks.provers.outcome import Problem, Verdict
from checks.provers.sweep import admissible_points
from checks.provers.workers import Lost, run_all

# For all the steps under one hypothesis. One step may take a quarter of it.
SECONDS_EACH = 10.0


@dataclass(frozen=True)
class Trial:
    """`proved` are the proved steps under the hypothesis. `unproved` counts the others, which may need it."""

    hypothesis: Entry
    proved: tuple[Result, ...]
    unproved: int
    is_passed: bool = False  # A derivation hands it on to a result that it applies.


@dataclass(frozen=True)
class Needs:
    """Each hypothesis was dropped alone. Where one is `undecided`, a step was neither proved nor refuted."""

    tried: int
    unused: tuple[Trial, ...]
    undecided: int


def needs_of(audit: Audit, *, jobs: int | None, progress: Progress) -> Needs:
    hypotheses = [
        entry for entry in audit.ledger.entries if entry.role is Role.HYPOTHESIS and not entry.silent
    ]
    trials = [trial for entry in hypotheses if (trial := _trial(entry, audit))]
    verdicts: dict[int, Verdict] = {}
    for index, verdict in run_all(_without, trials, seconds=SECONDS_EACH, jobs=jobs):
        verdicts[index] = Verdict.UNKNOWN if isinstance(verdict, Lost) else verdict
        progress(len(verdicts), len(trials))
    unused = (trial for index, trial in enumerate(trials) if verdicts[index] is Verdict.PROVED)
    return Needs(len(trials), tuple(unused), sum(each is Verdict.UNKNOWN for each in verdicts.values()))


def _trial(hypothesis: Entry, audit: Audit) -> Trial | None:
    """None unless every step under the hypothesis was decided, none fails, and one is proved."""
    scopes = audit.ledger.scopes
    under = [claim for claim in audit.ledger.claims if hypothesis.scope in scopes[claim.scope].chain]
    steps = [audit.by_id.get(claim.id) for claim in under]
    if not all(step and not step.fails() for step in steps):
        return None
    is_passed = any(
        step and step.derived and passes_on(step.derived, hypothesis, audit.ledger) for step in steps
    )
    proved = tuple(step for step in steps if step and step.verdict is Verdict.PROVED)
    return Trial(hypothesis, proved, len(steps) - len(proved), is_passed) if proved else None


def _without(trial: Trial) -> Verdict:
    """The verdict on all the proved steps together, once the hypothesis is dropped."""
    if trial.is_passed:
        return Verdict.REFUTED
    problems = [problem for step in trial.proved if (problem := _weakened(step, trial.hypothesis))]
    if any(_fails_at_a_sample(each.conditional) for each in problems):
        return Verdict.REFUTED
    for problem in problems:
        if (verdict := decide(problem, SECONDS_EACH / 4).verdict) is not Verdict.PROVED:
            return verdict
    return Verdict.PROVED


def _weakened(step: Result, hypothesis: Entry) -> Problem | None:
    """None if the proof did without it already. A copy that the scope inherits is dropped with it."""
    assert step.question is not None
    dropped = step.question.hypotheses[hypothesis.id]
    copies = [name for name, each in step.question.hypotheses.items() if each == dropped]
    return step.question.problem(copies) if dropped in step.outcome.needed else None


def _fails_at_a_sample(problem: Problem) -> bool:
    """Most hypotheses are needed, and this shows it without a solver."""
    for point in admissible_points(problem):
        try:
            if truth(problem.claim, point) is False:
                return True
        except UndefinedError:
            return True
    return False
