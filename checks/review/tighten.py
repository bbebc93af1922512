"""The best value of a constant in a claim: one value that is proved, and one just past it that fails."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement

from checks.formulas.parse import plain_name
from checks.kernel.enclosure import size_in_bits
from checks.kernel.evaluate import truth
from checks.kernel.terms import App, Expr, Var, all_of, app, num, substitute, variables
from checks.ledger.problems import question
from checks.ledger.single import typed_claim
from checks.provers import verdicts
from checks.provers.decide import decide
from checks.provers.listing import listed
from checks.provers.outcome import Outcome, Problem, Verdict, Witness
from checks.provers.points import axes, point_at
from checks.provers.sweep import admissible_points
from checks.provers.workers import Lost, run_all
from checks.review.bisection import LADDER, are_close, climb, narrow, narrow_integers
from constructions.errors import InputError

TOLERANCE = Fraction(1, 10**6)
# Nothing is relatively close to zero, so beside it this distance must do.
NEAR_ZERO = Fraction(1, 2**32)
# One hard value may take this part of the time, and no more.
_SHARE = 1 / 4
# The place and scale that put a variable at the top of its range, or 2^25 past its bottom.
_FAR = (1, 25)
_MOST_RAISED = 6


@dataclass(frozen=True)
class Probe:
    value: Fraction
    outcome: Outcome


@dataclass(frozen=True)
class Tightness:
    """`failing` is refuted, unless the claim stops being defined or its hypotheses satisfiable there.

    `equality` is a point where both sides agree, and are not zero, at the proved value.
    """

    constant: Var
    largest: bool
    proved: Probe | None
    failing: Probe | None
    is_narrow: bool = False
    equality: Witness | None = None
    undecided: tuple[Fraction, ...] = ()
    rests_on: tuple[str, ...] = ()


@dataclass
class Search:
    """Assumes that the claim gets harder as the constant grows, if `largest`, and else as it shrinks.

    Where that is not so, both ends are still certified, but a better value may exist elsewhere.
    """

    problem: Problem
    constant: Var
    largest: bool
    seconds: float
    tolerance: Fraction = TOLERANCE
    decider: Callable[[Problem, float], Outcome] = decide
    outcomes: dict[Fraction, Outcome] = field(default_factory=dict)
    points: list[Witness] = field(default_factory=list)
    started: float = field(default_factory=time.monotonic)

    def at(self, number: Fraction) -> Problem:
        values = {self.constant: num(number)}
        hypotheses = tuple(substitute(each, values) for each in self.problem.hypotheses)
        return Problem(substitute(self.problem.claim, values), hypotheses)

    def ask(self, number: Fraction) -> Verdict:
        """A point that is already known often refutes a value, at no cost in solver time."""
        if number not in self.outcomes:
            problem = self.at(number)
            known = (_refuted_at(problem, point) for point in _failing(problem.claim, self.points))
            outcome = self.outcomes[number] = next(filter(None, known), None) or self._decide(problem)
            if outcome.witness and outcome.verdict is Verdict.REFUTED and outcome.witness not in self.points:
                self.points.insert(0, outcome.witness)
        return self.outcomes[number].verdict

    def _decide(self, problem: Problem) -> Outcome:
        left = min(self.seconds * _SHARE, self.started + self.seconds - time.monotonic())
        return self.decider(problem, left) if left > 0 else Outcome(Verdict.UNKNOWN, "out of time")

    def improve(self, start: Probe, rungs: Sequence[Fraction]) -> Tightness:
        """From a proved value, along ever more ambitious `rungs`."""
        self.outcomes[start.value] = start.outcome
        problem = self.at(start.value)
        self.points += [*admissible_points(problem), *_far_corners(problem)]
        good, bad = self._by_known_points(start.value, rungs) or climb(self.ask, start.value, rungs)
        if bad is None:
            return self.found(good, None)
        good, bad = self._narrow(self.ask, good, bad)
        if (equality := self._equality(good)) is not None and not self._are_close(good, bad):
            # The point of equality is likely to refute the values that were too hard for the provers.
            self.points.insert(0, equality)
            self.outcomes = {
                x: each for x, each in self.outcomes.items() if each.verdict is not Verdict.UNKNOWN
            }
            closer, bad = self._narrow(self.ask, good, bad)
            good, equality = closer, equality if closer == good else None
        return replace(self.found(good, bad), is_narrow=self._are_close(good, bad), equality=equality)

    def _by_known_points(
        self, start: Fraction, rungs: Sequence[Fraction]
    ) -> tuple[Fraction, Fraction] | None:
        """The worst case is often a corner of the hypotheses, and then one proof settles everything."""
        suspects = list(self.points)

        def guess(number: Fraction) -> Verdict:
            """This only chooses a question. Later guesses are milder, so only failing points stay."""
            if failing := list(_failing(self.at(number).claim, suspects)):
                suspects[:] = failing
            return Verdict.REFUTED if failing else Verdict.PROVED

        good, bad = climb(guess, start, rungs)
        if bad is None or good * bad <= 0:
            return None
        good, bad = self._narrow(guess, good, bad)
        if not self.ask(bad).fails:
            return None
        verdict = self.ask(good)
        if verdict is Verdict.PROVED:
            return good, bad
        return (start, good if verdict.fails else bad) if start * bad > 0 else None

    def _narrow(
        self, ask: Callable[[Fraction], Verdict], good: Fraction, bad: Fraction
    ) -> tuple[Fraction, Fraction]:
        return (
            narrow_integers(ask, good, bad)
            if self.constant.integer
            else narrow(ask, good, bad, self.tolerance)
        )

    def _are_close(self, good: Fraction, bad: Fraction) -> bool:
        if self.constant.integer:
            return abs(good - bad) <= 1
        return are_close(good, bad, self.tolerance) or (good * bad == 0 and abs(good - bad) <= NEAR_ZERO)

    def _equality(self, good: Fraction) -> Witness | None:
        """Where the proved claim holds but its strict form fails."""
        problem = self.at(good)
        if not isinstance(claim := problem.claim, App) or claim.op not in ("<=", ">="):
            return None
        touches = all_of([app("=", *claim.args), app("!=", claim.args[0], 0)])
        apart = replace(problem, claim=app("or", App(claim.op[0], claim.args), app("=", claim.args[0], 0)))
        known = (
            _refuted_at(apart, point)
            for point in sorted(_failing(app("not", touches), self.points), key=_length)
        )
        outcome = next(filter(None, known), None)
        if outcome is None and good.denominator < 1000:  # A best value is seldom hit unless it is simple.
            outcome = self.decider(apart, min(1.0, self.seconds * _SHARE))
        return outcome.witness if outcome and outcome.verdict is Verdict.REFUTED else None

    def found(self, good: Fraction | None, bad: Fraction | None) -> Tightness:
        proved, failing = (None if x is None else Probe(x, self.outcomes[x]) for x in (good, bad))
        undecided = (x for x, outcome in self.outcomes.items() if outcome.verdict is Verdict.UNKNOWN)
        return Tightness(self.constant, self.largest, proved, failing, undecided=tuple(sorted(undecided)))

    def run(self) -> Tightness:
        """Start from 1, since a constant that divides changes its meaning at 0."""
        ladder = [x for x in LADDER if x.denominator == 1 or not self.constant.integer]
        ladder = ladder if self.largest else ladder[::-1]
        one = ladder.index(Fraction(1))
        starts = [*ladder[one::-1], *ladder[one + 1 :], *map(Fraction, range(-12, 13))]
        start = next((x for x in starts if self.ask(x) is Verdict.PROVED), None)
        if start is None:
            return self.found(None, next((x for x in starts if self.ask(x).fails), None))
        rungs = [x for x in ladder if (x > start if self.largest else x < start)]
        return self.improve(Probe(start, self.outcomes[start]), rungs)


def _refuted_at(problem: Problem, point: Witness) -> Outcome | None:
    outcome = verdicts.refuted(problem, point, "evaluation")
    return outcome and replace(outcome, witness=listed(problem, outcome.witness or {}))


def _failing(claim: Expr, points: Sequence[Witness]) -> Iterator[Witness]:
    for point in points:
        try:
            if truth(claim, point) is False:
                yield point
        except ArithmeticError:
            continue


def _length(point: Witness) -> int:
    return sum(size_in_bits(x) if isinstance(x, Fraction) else 64 for x in point.values())


def _far_corners(problem: Problem) -> Iterator[Witness]:
    """One or two variables at their top, or very large, since many constants are sharp in a limit."""
    plan, names = axes(problem.hypotheses, tuple(problem.variables)), variables(problem.claim)[:_MOST_RAISED]
    for raised in combinations_with_replacement(names, 2):
        choices = (part for axis in plan for part in (_FAR if axis.variable in raised else (0, 0)))
        if (point := point_at(plan, tuple(choices))) is not None:
            yield point


def tighten(
    claim: str,
    constant: str,
    *,
    largest: bool,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    within: str = "",
    timeout: float = 60.0,
    reals: Sequence[str] = (),
    functions: Sequence[str] = (),
) -> Tightness:
    """The largest or the least value of `constant` for which the claim holds. `timeout` is for the search."""
    name = plain_name(constant)
    entry, ledger = typed_claim(
        claim, given, integers, within, None, [*reals, *filter(None, [name])], functions
    )
    asked = question(entry, ledger)
    variable = next((each for each in asked.problem().variables if each.name == name), None)
    if variable is None:
        option = "--max" if largest else "--min"
        raise InputError(f"{option} {constant}: no formula has a free variable of that name")
    found = Search(asked.problem(), variable, largest, timeout, decider=_decide_in_worker).run()
    needed = found.proved.outcome.needed if found.proved else ()
    facts = [name for name, premise in asked.premises.items() if premise in needed]
    return replace(found, rests_on=(*facts, *(each.id for each in asked.definitions if each.defines)))


def load_libraries() -> None:
    """Once, before workers are forked, so that no search spends its time on importing."""
    import hypothesis  # noqa: F401
    import sympy  # noqa: F401


def _decide_in_worker(problem: Problem, seconds: float) -> Outcome:
    """A solver that hangs then costs one value, and not the search."""
    load_libraries()
    [(_, outcome)] = run_all(partial(decide, seconds=seconds), [problem], seconds=seconds)
    return Outcome(Verdict.UNKNOWN, outcome.reason) if isinstance(outcome, Lost) else outcome
