"""Compare a run with an earlier one. A claim regresses when it is gone, is weaker, or assumes more."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache, partial

from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement, plain_name
from checks.kernel.terms import INTEGER, REAL, Expr, Var, substitute, variables
from checks.kernel.text import as_text
from checks.ledger.model import Migration, Scope, stem
from checks.ledger.results import Audit, Result
from checks.ledger.tables import blamed
from checks.provers.decide import decide
from checks.provers.outcome import Problem, Verdict
from checks.provers.workers import Lost, run_all
from checks.review.records import PROVERS, Record, Setting, assumed, claimed_variables, statement_text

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
    new: Result
    migration: Migration

    @property
    def is_moved(self) -> bool:
        """Its work is now done in another setting, so the hypotheses cannot be compared."""
        return not {self.old.id, stem(self.old.id)}.isdisjoint(
            {*self.migration.moved, *self.migration.renamed}
        )

    @property
    def is_derived(self) -> bool:
        """Only its printed hypotheses can be compared."""
        return stem(self.old.id) in self.migration.derived

    @property
    def gain(self) -> int:
        return _STRENGTH.get(self.new.verdict, 0) - _STRENGTH.get(self.old.verdict, 0)

    @property
    def both_hold(self) -> bool:
        """Only then can a claim be said to assume more than it did."""
        return self.old.verdict.holds and self.new.verdict.holds


def compare(
    baseline: Sequence[Record], audit: Audit, *, only: Sequence[str], seconds: float, jobs: int | None
) -> Comparison:
    pairs, gone = _paired(baseline, audit)
    found = [
        Regression(old.id, old.label, "has gone")
        for old in gone
        if _was_asked_for(old, only, audit) and (audit.coverage is not None or not old.only_in_paper)
    ]
    renamed = {pair.old.id: pair.new.claim.id for pair in pairs}
    on_trust = [old.id for old in baseline if old.verdict in (Verdict.CITED, Verdict.CHECKED)]
    reasons = [(pair.new, reason) for pair in pairs for reason in _losses(pair, audit, renamed, on_trust)]
    reasons += _stronger_hypotheses(
        [pair for pair in pairs if pair.both_hold and not pair.is_moved], audit, seconds, jobs
    )
    found += [Regression(new.claim.id, new.claim.label, reason, new) for new, reason in reasons]
    known = set(renamed.values())
    return Comparison(
        len(pairs),
        tuple(found),
        tuple(result.claim.id for result in audit.results if result.claim.id not in known),
        tuple(pair.new.claim.id for pair in pairs if pair.gain > 0),
        tuple(
            pair.new.claim.id
            for pair in pairs
            if statement_text(pair.new, audit.ledger) != pair.old.statement
        ),
    )


def _paired(baseline: Sequence[Record], audit: Audit) -> tuple[list[_Pair], list[Record]]:
    """By id, or else by label and statement, so that a claim may be renamed or moved."""
    now = {result.claim.id: result for result in audit.results}
    # The id of a relation that only the manuscript has says where it stands, and not what it is.
    old_ids = {old.id for old in baseline if not old.only_in_paper}
    newcomers = {
        (new.claim.label, statement_text(new, audit.ledger)): new
        for name, new in now.items()
        if name not in old_ids
    }
    pairs, gone = [], []
    for old in baseline:
        migration = audit.ledger.migration if old.edition < audit.ledger.migration.edition else Migration()
        name = migration.renamed.get(old.id) or migration.renamed.get(stem(old.id), old.id)
        moved, same = newcomers.get((old.label, old.statement)), now.get(name)
        if new := (moved or same) if old.only_in_paper else (same or moved):
            pairs.append(_Pair(old, new, migration))
        elif not any(claim.id == name for claim in audit.ledger.named(name)):
            gone.append(old)
    return pairs, gone


def _was_asked_for(old: Record, patterns: Sequence[str], audit: Audit) -> bool:
    def matches(name: str, pattern: str) -> bool:
        if audit.ledger.named(pattern):
            return name == pattern
        return fnmatchcase(name, pattern if set(pattern) & set("*?[") else f"*{pattern}*")

    names = (old.id, stem(old.id), old.label)
    return not patterns or any(matches(name, pattern) for name in names for pattern in patterns)


def _losses(pair: _Pair, audit: Audit, renamed: dict[str, str], on_trust: Sequence[str]) -> Iterator[str]:
    old, new = pair.old, pair.new
    if pair.gain < 0:
        yield f"was {old.verdict}, is {new.verdict}"
    if not pair.both_hold or old.setting is None:
        return
    narrowed = [
        each.name for each in claimed_variables(new) if each.integer and each.name in old.setting.reals
    ]
    yield from (f"now needs {name} to be an integer" for name in narrowed if not pair.is_moved)
    if pair.gain == 0:  # A step that was cited and is now proved may use what it likes.
        axioms = new.outcome.axioms if old.provers == PROVERS else ()
        yield from (f"needs the new axiom {name}" for name in axioms if name not in old.axioms)
        # Other provers may lean on other premises, but on none that the baseline did not already trust.
        trusted = {renamed.get(name, name) for name in (old.rests_on if old.provers == PROVERS else on_trust)}
        if pair.migration.edition > 1:  # Model facts have taken the place of the steps that it trusted.
            trusted |= {claim.id for claim in audit.ledger.claims if claim.model}
        for name in new.rests_on:
            # A step that fails or is undecided is reported for itself.
            if name not in trusted and (verdict := audit.by_id[name].verdict).holds:
                yield f"now rests on the {verdict} step {name}"


def _stronger_hypotheses(
    pairs: Sequence[_Pair], audit: Audit, seconds: float, jobs: int | None
) -> list[tuple[Result, str]]:
    """Each new hypothesis must follow from the old ones. Claims of one scope ask the same questions."""
    implications = cache(
        lambda setting, scope, is_derived: _implications(
            setting, assumed(scope, audit.ledger, printed_only=is_derived), audit.ledger.scopes[scope]
        )
    )
    asked = [
        (pair.new, problem)
        for pair in pairs
        if pair.old.setting is not None
        for problem in implications(pair.old.setting, pair.new.claim.scope, pair.is_derived)
        if _concerns(problem, pair.new)
    ]
    problems = list(dict.fromkeys(problem for _, problem in asked))
    answers = run_all(partial(decide, seconds=seconds), problems, seconds=seconds, jobs=jobs)
    verdicts = {problems[i]: Verdict.UNKNOWN if isinstance(x, Lost) else x.verdict for i, x in answers}
    return [
        (result, _stronger(problem.claim, verdicts[problem]))
        for result, problem in asked
        if verdicts[problem] is not Verdict.PROVED
    ]


def _concerns(implication: Problem, result: Result) -> bool:
    """A hypothesis on new variables alone narrows no claim that is silent about them."""
    old_names = {each.name for each in variables(*implication.hypotheses, *claimed_variables(result))}
    return any(each.name in old_names for each in variables(implication.claim))


def _stronger(hypothesis: Expr, verdict: Verdict) -> str:
    relation = "are not shown to imply" if verdict is Verdict.UNKNOWN else "do not imply"
    return f"needs a stronger hypothesis: the old ones {relation} {as_text(hypothesis)}"


def _implications(old: Setting, hypotheses: Sequence[Expr], scope: Scope) -> list[Problem]:
    fresh = [each for each in hypotheses if as_text(each) not in old.hypotheses]
    if not fresh:
        return []
    sorts = {
        name: Var(name, INTEGER if name in old.integers else REAL) for name in (*old.integers, *old.reals)
    }
    sorts = {
        (name := plain_name(each.name) or each.name): replace(each, name=name) for each in sorts.values()
    }
    objects = {
        name: each for name, each in scope.notation.symbols.items() if each.sort not in (REAL, INTEGER)
    }
    notation = Notation(objects | sorts, functions=scope.notation.functions)
    with blamed(f"the baseline's hypotheses for {scope.id}"):
        before = tuple(parse_statement(text, notation) for text in old.hypotheses)
    # A name ranges over what it did then; a change from real to integer is reported by itself.
    as_before = {name: sorts.get(name.name, name) for name in variables(*fresh)}
    return [Problem(substitute(each, as_before), before) for each in fresh]
