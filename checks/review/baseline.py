"""Compare a run with an earlier one. A claim regresses when it is gone, is weaker, or assumes more."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial

from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement
from checks.formulas.printing import as_text
from checks.formulas.tree import Expr, Var, substitute, variables
from checks.ledger.model import stem
from checks.ledger.results import Audit, Result
from checks.ledger.tables import blamed
from checks.provers.decide import decide
from checks.provers.outcome import Problem, Verdict
from checks.provers.workers import Lost, run_all
from checks.review.records import Record, assumed, record_of

_STRENGTH = {Verdict.PROVED: 4, Verdict.CHECKED: 3, Verdict.CITED: 2, Verdict.UNKNOWN: 1}


@dataclass(frozen=True)
class Regression:
    """`result` is None for a claim that has gone."""

    id: str
    label: str
    reason: str
    result: Result | None = None


@dataclass(frozen=True)
class Comparison:
    """`added`, `improved` and `restated` name the claims that changed without regressing."""

    compared: int
    regressions: tuple[Regression, ...]
    added: tuple[str, ...]
    improved: tuple[str, ...]
    restated: tuple[str, ...]


@dataclass(frozen=True)
class _Pair:
    old: Record
    new: Record
    result: Result


def compare(
    baseline: Sequence[Record], audit: Audit, *, only: Sequence[str], seconds: float, jobs: int | None
) -> Comparison:
    pairs, gone = _paired(baseline, audit)
    found = [
        Regression(old.id, old.label, "has gone")
        for old in gone
        if _was_asked_for(old, only, audit) and (audit.coverage is not None or not old.only_in_paper)
    ]
    renamed = {pair.old.id: pair.new.id for pair in pairs}
    reasons = [(pair, reason) for pair in pairs for reason in _losses(pair, audit, renamed)]
    reasons += _stronger_hypotheses([pair for pair in pairs if _both_hold(pair)], audit, seconds, jobs)
    found += [Regression(pair.new.id, pair.new.label, reason, pair.result) for pair, reason in reasons]
    known = set(renamed.values())
    return Comparison(
        len(pairs),
        tuple(found),
        tuple(result.claim.id for result in audit.results if result.claim.id not in known),
        tuple(pair.new.id for pair in pairs if _strength(pair.new) > _strength(pair.old)),
        tuple(pair.new.id for pair in pairs if pair.new.statement != pair.old.statement),
    )


def _paired(baseline: Sequence[Record], audit: Audit) -> tuple[list[_Pair], list[Record]]:
    """By id, or else by label and statement, so that a claim may be renamed or moved."""
    now = {result.claim.id: (record_of(result, audit.ledger), result) for result in audit.results}
    old_ids = {old.id for old in baseline}
    newcomers = {(new.label, new.statement): name for name, (new, _) in now.items() if name not in old_ids}
    pairs, gone = [], []
    for old in baseline:
        name = old.id if old.id in now else newcomers.get((old.label, old.statement))
        if name is not None:
            pairs.append(_Pair(old, *now[name]))
        elif not any(claim.id == old.id for claim in audit.ledger.named(old.id)):
            gone.append(old)
    return pairs, gone


def _was_asked_for(old: Record, patterns: Sequence[str], audit: Audit) -> bool:
    def matches(name: str, pattern: str) -> bool:
        if audit.ledger.named(pattern):
            return name == pattern
        return fnmatchcase(name, pattern if set(pattern) & set("*?[") else f"*{pattern}*")

    names = (old.id, stem(old.id), old.label)
    return not patterns or any(matches(name, pattern) for name in names for pattern in patterns)


def _strength(record: Record) -> int:
    return _STRENGTH.get(record.verdict, 0)


def _both_hold(pair: _Pair) -> bool:
    """Only then can a claim assume more than it did. An upgrade from `cited` may use what it likes."""
    return pair.old.verdict.holds and pair.new.verdict.holds


def _losses(pair: _Pair, audit: Audit, renamed: dict[str, str]) -> Iterator[str]:
    old, new = pair.old, pair.new
    if _strength(new) < _strength(old):
        yield f"was {old.verdict}, is {new.verdict}"
    if not _both_hold(pair):
        return
    yield from (f"now needs {name} to be an integer" for name in new.integers if name in old.reals)
    if new.verdict is old.verdict:
        yield from (f"needs the new axiom {name}" for name in new.axioms if name not in old.axioms)
        trusted = {renamed.get(name, name) for name in old.rests_on}
        for name in new.rests_on:
            # A step that fails or is undecided is reported for itself.
            if name not in trusted and (verdict := audit.by_id[name].verdict).holds:
                yield f"now rests on the {verdict} step {name}"


def _stronger_hypotheses(
    pairs: Sequence[_Pair], audit: Audit, seconds: float, jobs: int | None
) -> list[tuple[_Pair, str]]:
    """Each new hypothesis must follow from the old ones. Claims of one scope ask the same questions."""
    asked = [(pair, problem) for pair in pairs for problem in _implications(pair, audit)]
    problems = list(dict.fromkeys(problem for _, problem in asked))
    answers = run_all(partial(decide, seconds=seconds), problems, seconds=seconds, jobs=jobs)
    verdicts = {problems[i]: Verdict.UNKNOWN if isinstance(x, Lost) else x.verdict for i, x in answers}
    return [
        (pair, _stronger(problem.claim, verdicts[problem]))
        for pair, problem in asked
        if verdicts[problem] is not Verdict.PROVED
    ]


def _stronger(hypothesis: Expr, verdict: Verdict) -> str:
    relation = "are not shown to imply" if verdict is Verdict.UNKNOWN else "do not imply"
    return f"needs a stronger hypothesis: the old ones {relation} {as_text(hypothesis)}"


def _implications(pair: _Pair, audit: Audit) -> list[Problem]:
    old = pair.old
    fresh = [each for each in assumed(pair.result, audit.ledger) if as_text(each) not in old.hypotheses]
    if not fresh:
        return []
    sorts = {name: Var(name, name in old.integers) for name in (*old.integers, *old.reals)}
    with blamed(f"the baseline's claim {old.id}"):
        before = tuple(parse_statement(text, Notation(sorts)) for text in old.hypotheses)
    # A name ranges over what it did then; a change from real to integer is reported by itself.
    as_before = {name: sorts.get(name.name, name) for name in variables(*fresh)}
    return [Problem(substitute(each, as_before), before) for each in fresh]
