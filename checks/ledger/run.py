"""Decide a ledger's claims, in parallel, and let none keep a proof that leaned on a failed one."""

import time
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from checks.kernel.enclosure import Value
from checks.kernel.evaluate import value
from checks.kernel.terms import RELATIONS, TRUE, App, Expr, conjuncts
from checks.ledger.derivations import Derived, derived
from checks.ledger.edits import untouched
from checks.ledger.joins import joined, reached
from checks.ledger.measured import Measured, compare, measured
from checks.ledger.model import Entry, Ledger, stem
from checks.ledger.orders import TIGHT, UNKNOWNS, Room, is_sign
from checks.ledger.problems import Question, dependencies, in_order_of_use, question, stated
from checks.ledger.results import Audit, Coverage, Result
from checks.ledger.tables import blamed
from checks.provers.budget import UNTIMED, deadline_in
from checks.provers.cache import remembered, remembered_check
from checks.provers.certificates.certify import certified, written
from checks.provers.decide import with_evidence
from checks.provers.outcome import Outcome, Problem, Verdict, Witness
from checks.provers.store import Cache
from checks.provers.ties import exact_truth
from checks.provers.workers import OUT_OF_TIME, Lost, provisionally, run_all
from constructions.errors import InputError

DEFAULT_SECONDS = UNTIMED
_LAST_RUN = "the last ledger, and its tasks"
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Task:
    """`without` names premises that turned out not to hold. `certify` asks for certificates and the proof."""

    claim: Entry
    work: Question | Measured
    without: frozenset[str] = frozenset()
    certify: bool = False
    sweep: Measured | None = None


@dataclass(frozen=True)
class Decision:
    """`room` says which constant of an order of growth the outcome is about."""

    outcome: Outcome
    room: Room = TIGHT
    by_sweep: bool = False


def task_for(claim: Entry, ledger: Ledger) -> Task | None:
    """None for a claim that is taken on trust as the ledger words it."""
    if claim.relation is None or (claim.cited and claim.recorded is None):
        return None
    if claim.by:
        return Task(claim, derived(claim, ledger), sweep=measured(claim, ledger) if claim.measure else None)
    return Task(claim, measured(claim, ledger) if claim.is_measured else question(claim, ledger))


def perform(task: Task, seconds: float, folder: Path | None = None) -> Decision:
    """`folder` is that of the cache."""
    if (
        task.sweep
        and (swept := _decided(replace(task, work=task.sweep), seconds, folder)).outcome.verdict.fails
    ):
        return replace(swept, by_sweep=True)
    return _decided(task, seconds, folder)


def _decided(task: Task, seconds: float, folder: Path | None) -> Decision:
    work = task.work
    if isinstance(work, Measured):
        check = [work.measure, work.names, work.conditions]
        return Decision(remembered_check(folder, check, work.claim, lambda: written(compare(work))))
    problem, deadline = work.problem(task.without), time.monotonic() + seconds
    if isinstance(work, Derived) and work.setting != problem.hypotheses:
        # The arithmetic does not see into a function or a `for all`, where a contradiction may hide.
        setting = _setting(Problem(TRUE, work.setting), seconds, folder)
        if setting.verdict is not Verdict.PROVED:
            cause = f"its hypotheses are {setting.verdict}: {setting.method}"
            return Decision(Outcome(Verdict.UNKNOWN, cause, timed_out=setting.timed_out))
    attempts = {TIGHT: problem.claim, **work.looser}
    tried: list[Decision] = []
    for room, claim in attempts.items():
        share = 1 if not work.looser else 0.9 if len(tried) + 1 == len(attempts) else 0.5
        asked, left = replace(problem, claim=claim), (deadline - time.monotonic()) * share
        settle = partial(_settled, asked, left, room, certify=task.certify)
        tried.append(
            Decision(outcome := remembered(folder, asked, settle, search=left == UNTIMED or None), room)
        )
        may_be_mended = outcome.verdict in (Verdict.REFUTED, Verdict.UNKNOWN) and not outcome.conflict
        if work.looser and _has_wrong_sign(claim, outcome):
            # It may have the right sign from some size on, so this refutes nothing.
            return Decision(
                Outcome(Verdict.UNKNOWN, "the scale or the polylog of this order can be negative")
            )
        if not may_be_mended or not work.looser:
            return tried[-1]
    # A failure that needs a large unknown constant may be mended by a higher power of it.
    leans = any(number != 1 for name, number in (outcome.witness or {}).items() if name in UNKNOWNS)
    if not task.claim.constants or leans or (len(tried) > 2 and not outcome.verdict.fails):
        cause = "no constant that was tried proves this order of growth"
        return Decision(
            Outcome(Verdict.UNKNOWN, cause, timed_out=any(each.outcome.timed_out for each in tried))
        )
    return tried[-1] if outcome.verdict.fails else tried[0]


@lru_cache(maxsize=64)
def _setting(problem: Problem, seconds: float, folder: Path | None) -> Outcome:
    def settle() -> Outcome:
        return written(certified(problem, with_evidence(problem, seconds), deadline_in(seconds)))

    return remembered(folder, problem, settle)


def _settled(problem: Problem, seconds: float, room: Room, *, certify: bool) -> Outcome:
    deadline = deadline_in(seconds)
    outcome = with_evidence(problem, seconds)
    if not certify:
        return replace(outcome, evidence=None)
    if outcome.verdict is Verdict.PROVED and not outcome.certified:
        # The search for certificates must never cost the verdict.
        provisionally(Decision(written(outcome), room))
    return written(certified(problem, outcome, deadline))


def _has_wrong_sign(claim: Expr, outcome: Outcome) -> bool:
    signs = filter(is_sign, conjuncts(claim))
    return (
        outcome.verdict is Verdict.REFUTED
        and outcome.witness is not None
        and any(exact_truth(each, outcome.witness) is False for each in signs)
    )


def perform_all(
    tasks: Sequence[Task],
    seconds: float,
    jobs: int | None,
    progress: Progress | None = None,
    cache: Cache | None = None,
) -> dict[str, Decision]:
    cache = cache or Cache(None)
    decisions = {task.claim.id: known for task in tasks if (known := cache.recent.get(_asks(task)))}
    fresh = [task for task in tasks if task.claim.id not in decisions]
    for index, found in run_all(
        partial(perform, seconds=seconds, folder=cache.opened()), fresh, seconds=seconds, jobs=jobs
    ):
        if isinstance(found, Lost):
            found = Decision(Outcome(Verdict.UNKNOWN, found.reason, timed_out=found.reason == OUT_OF_TIME))
        elif not found.outcome.timed_out:
            cache.note(_asks(fresh[index]), found)
        decisions[fresh[index].claim.id] = found
        if progress:
            progress(len(decisions), len(tasks))
    return decisions


def _asks(task: Task) -> Hashable:
    """All that a decision depends on."""
    work = task.work
    if isinstance(work, Measured):
        return work.claim, work.measure, tuple(work.names.items()), work.conditions
    swept = task.sweep and _asks(replace(task, work=task.sweep))
    setting = work.setting if isinstance(work, Derived) else None
    return work.problem(task.without), tuple(work.looser.items()), task.claim.constants, swept, setting


def selected(ledger: Ledger, patterns: Sequence[str]) -> list[Entry]:
    """An id or a label picks just that. Any other pattern is a glob, or else a piece of an id or label."""
    chosen: set[str] = set()
    for pattern in patterns:
        glob = pattern if set(pattern) & set("*?[") else f"*{pattern}*"
        found = ledger.named(pattern) or [
            claim
            for claim in ledger.claims
            if any(fnmatchcase(name, glob) for name in (claim.id, stem(claim.id), claim.label))
        ]
        if not found:
            raise InputError(
                f"--only {pattern}: no claim's id or label matches; `check --verbose` lists them"
            )
        chosen.update(claim.id for claim in found)
    return [claim for claim in ledger.claims if claim.id in chosen or not patterns]


def run_ledger(
    ledger: Ledger,
    coverage: Coverage | None = None,
    *,
    only: Sequence[str] = (),
    jobs: int | None = None,
    seconds: float = DEFAULT_SECONDS,
    progress: Progress | None = None,
    cache: Cache | None = None,
) -> Audit:
    wanted = selected(ledger, only)
    cache = cache or Cache(None)
    tasks = _tasks(wanted, ledger, broken := dict[str, str](), _still_standing(ledger, cache))
    cache.note(_LAST_RUN, (ledger, {**tasks}))
    order = [claim for claim in in_order_of_use(ledger) if claim.id in tasks]
    decisions = {name: _on_trust(ledger.by_id[name]) for name, task in tasks.items() if task is None}
    decisions |= {name: Decision(Outcome(Verdict.UNKNOWN, why)) for name, why in broken.items()}
    # Every claim is first decided as if its premises held. Those whose premises did not are decided again.
    pending = [replace(task, certify=True) for claim in ledger.claims if (task := tasks.get(claim.id))]
    while pending:
        decisions |= perform_all(pending, seconds, jobs, progress, cache)
        tasks |= {task.claim.id: task for task in pending}
        for claim in order:
            if (task := tasks[claim.id]) and isinstance(task.work, Derived):
                decisions[claim.id] = _as_supported(claim, task.work, decisions, ledger)
        pending = [again for claim in order if (again := _without_failed(tasks[claim.id], decisions))]
    results: dict[str, Result] = {}
    for claim in order:
        results[claim.id] = result_of(claim, tasks[claim.id], decisions[claim.id], ledger)
    _add_support(results, ledger)
    results = joined(results)
    chosen = {claim.id: results.pop(claim.id) for claim in wanted}
    return Audit(ledger, tuple(chosen.values()), coverage, tuple(results.values()))


def _as_supported(claim: Entry, work: Derived, decisions: Mapping[str, Decision], ledger: Ledger) -> Decision:
    """A derivation falls with any step on its route. Others use its constant, so no looser one will do."""
    own = decisions[claim.id]
    if own.outcome.verdict is Verdict.PROVED and own.room != TIGHT:
        return Decision(Outcome(Verdict.UNKNOWN, "the order of growth follows, but not with this constant"))
    if own.outcome.verdict.fails and not own.by_sweep and not work.can_be_refuted(ledger):
        return Decision(
            Outcome(Verdict.UNKNOWN, "it does not follow by arithmetic from the steps that it names")
        )
    applied = {each.id for use in claim.by for each in ledger.sources(use.name)}
    for step in dependencies(claim, ledger) if own.outcome.verdict is Verdict.PROVED else ():
        if not (verdict := decisions[step.id].outcome.verdict).holds:
            return Decision(Outcome(Verdict.UNKNOWN, f"needs {step.id}, which is {verdict}"))
        if step.id in applied and decisions[step.id].room != TIGHT:
            return Decision(Outcome(Verdict.UNKNOWN, f"needs {step.id} with its stated constant"))
    return own


def _still_standing(ledger: Ledger, cache: Cache) -> dict[str, Task]:
    """The last run's tasks that no edit has touched, with the entries at their present lines."""
    if _LAST_RUN not in cache.recent:
        return {}
    old, tasks = cache.recent[_LAST_RUN]
    kept = (task for name in untouched(old, ledger) if (task := tasks.get(name)))

    def moved(work: Any) -> Any:
        return work and replace(work, definitions=tuple(ledger.by_id[each.id] for each in work.definitions))

    return {x.claim.id: Task(ledger.by_id[x.claim.id], moved(x.work), sweep=moved(x.sweep)) for x in kept}


def _tasks(
    wanted: Sequence[Entry], ledger: Ledger, broken: dict[str, str], ready: Mapping[str, Task]
) -> dict[str, Task | None]:
    """For the claims wanted, and all that they depend on. `broken` gets those that cannot be put."""
    tasks: dict[str, Task | None] = {}
    waiting = list(reversed(wanted))
    while waiting:
        claim = waiting.pop()
        if claim.id not in tasks:
            with blamed(str(claim.place) if claim.recorded else claim.origin):
                try:
                    task = tasks[claim.id] = ready.get(claim.id) or task_for(claim, ledger)
                except InputError as fault:
                    if not claim.by or not any(each.recorded or each.withdrawn for each in ledger.entries):
                        raise
                    task = tasks[claim.id] = None
                    broken[claim.id] = f"its derivation does not fit the edited manuscript: {fault}"
            waiting += [*dependencies(claim, ledger), *_defining_claims(task)]
    return tasks


def _defining_claims(task: Task | None) -> list[Entry]:
    return [each for each in task.work.definitions if each.defines and each is not task.claim] if task else []


def _on_trust(claim: Entry) -> Decision:
    return Decision(Outcome(Verdict.CITED, claim.cited))


def _without_failed(task: Task | None, decisions: Mapping[str, Decision]) -> Task | None:
    if task is None or isinstance(task.work, Measured):
        return None
    failed = {name for name in task.work.premises if not _can_be_assumed(name, task, decisions)}
    return replace(task, without=task.without | failed) if failed - task.without else None


def _can_be_assumed(name: str, task: Task, decisions: Mapping[str, Decision]) -> bool:
    return name == task.claim.id or decisions[name].outcome.verdict.holds


def result_of(claim: Entry, task: Task | None, decision: Decision, ledger: Ledger) -> Result:
    outcome = decision.outcome
    statement = stated(claim, decision.room) if claim.relation else None
    uses = [entry.id for entry in [*dependencies(claim, ledger), *_defining_claims(task)]]
    if task is None:
        return Result(claim, outcome, statement, uses=tuple(uses))
    if decision.by_sweep and task.sweep:
        task = replace(task, work=task.sweep)
    if isinstance(task.work, Measured):
        sides = _sides(task.work.claim, outcome.witness)
        return Result(claim, outcome, statement, None, tuple(uses), (), sides, task.work.claim)
    asked = replace(task.work, claim=task.work.looser.get(decision.room, task.work.claim))
    asked = replace(
        asked, premises={name: each for name, each in asked.premises.items() if name not in task.without}
    )
    if outcome.verdict.fails and (lost := _lost_facts(task.without, ledger)):
        # With a fact gone, its quantity is free to take values that the real one never does.
        outcome = Outcome(Verdict.UNKNOWN, f"needs {lost[0]}, which does not hold")
    if outcome.verdict is Verdict.PROVED:
        named = {entry.id for name in claim.uses for entry in ledger.named(name)}
        named |= set(uses) if claim.by else set()
        idle = {name for name, each in asked.premises.items() if each not in outcome.needed} | task.without
        uses = [name for name in uses if name in named or name not in idle]
        if claim.cited:
            outcome = replace(outcome, verdict=Verdict.CITED, method=f"follows from: {claim.cited}")
    return Result(
        claim,
        outcome,
        statement,
        asked,
        tuple(uses),
        (),
        _sides(asked.claim, outcome.witness),
        asked.problem().conditional.claim,
    )


def _lost_facts(names: Collection[str], ledger: Ledger) -> list[str]:
    return sorted(name for name in names if ledger.by_id[name].is_fact)


def _add_support(results: dict[str, Result], ledger: Ledger) -> None:
    for name, result in results.items():
        under = reached(result, results)
        named = {use.name for each in (name, *under) for use in results[each].claim.by}
        outside = tuple(each.id for each in ledger.outside if each.id in named)
        unproved = [other for other in under if results[other].verdict is not Verdict.PROVED]
        results[name] = replace(result, rests_on=tuple(sorted(set(unproved) - {name})), outside=outside)


def _sides(claim: Expr, witness: Witness | None) -> tuple[Value, Value] | None:
    for link in conjuncts(claim) if witness is not None else ():
        assert witness is not None
        try:
            if isinstance(link, App) and link.op in RELATIONS and exact_truth(link, witness) is False:
                return value(link.args[0], witness), value(link.args[1], witness)
        except ArithmeticError:
            return None
    return None
