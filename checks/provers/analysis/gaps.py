"""The order in which the methods of analysis are tried on an inequality between plain terms."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import HEADED, App, Expr, TooComplexError, Var, app, conjuncts, is_integer, subterms
from checks.provers import leaves, search
from checks.provers.algebra import ZERO, atoms, product, size
from checks.provers.analysis import bounds, circular, slopes
from checks.provers.analysis.bounds import varying
from checks.provers.analysis.numeric import may_hold, own_span, points_of, sign_at, sign_of, span_of
from checks.provers.analysis.rational import (
    by_form,
    coefficients,
    factors,
    gap_of,
    linear,
    multiplied,
    simplified,
    unknowns,
)
from checks.provers.analysis.steps import at_sight, by_cases, closed, joined, met, rewriting, side, using
from checks.provers.applications import FINITE
from checks.provers.budget import STEPS_OF_A_GOAL, Budget
from checks.provers.goal import Goal, Prover, names_in, ordered, prove_each
from checks.provers.lemmas import instance
from checks.provers.samples import extremes
from checks.provers.tactics.coefficients import by_coefficients
from checks.provers.tactics.direct import connected
from checks.provers.tactics.induction import by_induction
from checks.provers.tactics.logarithms import by_logarithms
from checks.provers.tactics.rewriting import rewritten

MAX_GOALS = 260
MAX_DEPTH = 14
# Multiplying out is most of the work, so a large goal counts for more.
STEPS_OF_A_SYMBOL = 200
MAX_CUTS = 5
MAX_LISTED = 12
TRADES = 2
_DISCRETE = (*HEADED, "factorial", "binomial")


class SpentError(Exception):
    """The search has looked at as many goals as it may."""


@dataclass(eq=False)
class Work:
    """What one search has settled. Effort is counted in goals, so no verdict depends on the machine."""

    left: int = MAX_GOALS
    found: dict[tuple[Goal, int | None], Theorem | None] = field(default_factory=dict)


@dataclass(frozen=True)
class Analyst:
    """A prover. With a `level`, it is amid a chain of bounds of that accuracy, and does nothing else."""

    work: Work = field(default_factory=Work)
    depth: int = 0
    cuts: int = 0
    level: int | None = None
    may_induct: bool = True

    def __call__(self, goal: Goal, budget: Budget) -> Theorem | None:
        if budget.depth < 0 or goal.claim in goal.assumptions:
            return side(goal, budget)
        if len(parts := conjuncts(goal.claim)) != 1:
            proofs = prove_each(goal, parts, budget, self)
            return None if proofs is None else rules.conjoin(goal.claim, proofs)
        if names_in(goal.claim):
            goal = Goal(connected(goal.assumptions, goal.claim), goal.claim)
        if (key := (goal, self.level)) not in self.work.found:
            budget.seconds_left()
            budget.charge(STEPS_OF_A_GOAL + STEPS_OF_A_SYMBOL * size(goal.claim))
            self.work.found[key] = None
            with suppress(TooComplexError):
                self.work.found[key] = next(filter(None, self._attempts(goal, budget)), None)
        return self.work.found[key]

    @property
    def _deeper(self) -> "Analyst":
        return replace(self, depth=self.depth + 1, may_induct=False)

    def _attempts(self, goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
        if not names_in(goal.claim) and (proof := leaves.enclose(goal.claim, [{}])):
            yield proof
        if equation := _pin(goal, budget):
            yield rewriting(goal, equation, budget, self)
        elif ordered(goal.claim) is None:
            yield from self._other_relations(goal, budget)
        elif self.depth < MAX_DEPTH and _is_plausible(goal):
            self.work.left -= 1
            if self.work.left < 0:
                raise SpentError
            yield from self._inequality(goal, budget)

    def _other_relations(self, goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
        yield side(goal, budget)
        match goal.claim:
            case App("=", sides) if not any(sign_at(sides[0] - sides[1], each) for each in points_of(goal)):
                yield from self._equation(goal, budget)
                proofs = prove_each(goal, [App("<=", sides), App(">=", sides)], budget, self)
                yield joined(goal, proofs, budget) if proofs else None
            case App("!=", sides):
                for sign in "><":
                    yield (proof := self(goal.asking(App(sign, sides)), budget)) and joined(
                        goal, [proof], budget
                    )
            case App("or", options):
                for option in options:
                    yield (proof := self(goal.asking(option), budget)) and joined(goal, [proof], budget)

    def _equation(self, goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
        if not factors(gap := gap_of(goal.claim))[0]:
            yield by_form(goal, ZERO, [], budget, side)
        elif (simpler := rewritten(goal, budget, side, fully=True)).goal != goal:
            yield (proof := self(simpler.goal, budget)) and simpler.restore(proof)
        elif any(atom.op in FINITE for atom in varying(gap)):
            yield _by_earlier_equation(goal, budget, self._deeper)
            yield by_induction(goal, budget, replace(self, may_induct=False)) if self.may_induct else None

    def _inequality(self, goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
        """The steps that lose nothing end the attempts."""
        claim, names = goal.claim, names_in(goal.claim)
        if not varying(claim):
            yield from self._algebraic(goal, budget)
            if not varying(*goal.assumptions):
                return
        if self.depth == 0 and (proof := circular.by_inverting(goal, budget, self._deeper)):
            yield proof
        is_discrete = any(atom.op in _DISCRETE for atom in varying(claim))
        if len(names) == 1 and not is_discrete and varying(claim) and not own_span(goal):
            span = span_of(goal.assumptions, names[0])
            if may_hold(gap_of(claim), span.grid) and not _roundings(claim):
                yield slopes.on_span(goal, span, budget, self)
                if not names[0].integer and len(goal.variables) == 1 and not varying(*goal.assumptions):
                    return
        if is_discrete and self.may_induct:
            yield from self._discrete(goal, budget)
            return
        if self.may_induct and any(
            x.integer for each in circular.angles(claim) for x in names_in(each) if len(names) > 1
        ):
            yield by_induction(goal, budget, replace(self, may_induct=False))
        if len(circular.angles(claim)) > 1 and self.depth == 0:
            yield circular.by_angles(goal, budget)
        if circular.is_expandable(goal) and self.depth == 0:
            yield circular.by_expanding(goal, budget, self._deeper)
        if _is_power_comparison(claim) and not any(atom.op in HEADED for atom in atoms(claim)):
            yield by_logarithms(goal, budget, self._deeper)
        if (simpler := rewritten(goal, budget, side, fully=True)).goal != goal:
            yield (proof := self(simpler.goal, budget)) and simpler.restore(proof)
        elif equation := _split_logarithm(goal, budget):
            yield rewriting(goal, equation, budget, self)
        elif condition := _kink(goal):
            yield by_cases(goal, condition, budget, self._deeper)
        elif not _is_irreducible(claim):
            yield self._by_factors(goal, budget)
        else:
            yield from self._irreducible(goal, budget)

    def _algebraic(self, goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
        yield at_sight(goal)
        is_plain = not varying(*goal.assumptions)
        if atoms(goal.claim) and (simpler := rewritten(Goal((), goal.claim), budget, side, fully=True)).steps:
            yield (proof := self(goal.asking(simpler.goal.claim), budget)) and simpler.restore(proof)
            return
        if not _is_irreducible(goal.claim):
            yield self._by_factors(goal, budget)
        if not is_plain:
            yield closed(Goal(tuple(x for x in goal.assumptions if not varying(x)), goal.claim), budget)
        yield closed(goal, budget)
        yield by_coefficients(goal, budget, side) if is_plain and names_in(goal.claim) else None
        if any(atom.op != "pi" for atom in atoms(goal.claim)):
            yield search.prove(goal, replace(budget, steps=budget.steps // 8, depth=-1))

    def _discrete(self, goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
        """Factorials have bounds of their own, which may fail at the first few values. Else by induction."""
        plain = replace(self, may_induct=False)
        ranges = {name: extremes(goal, name) for name in names_in(goal.claim) if name.integer}
        for name, (low, high) in ranges.items():
            if (
                low is not None
                and high is not None
                and high - low < MAX_LISTED
                and side(goal.asking(app("<=", name, high)), budget)
            ):
                yield self._peeled(goal, name, low, self if low < high else None, budget)
                return
        if any(
            isinstance(x, App) and x.op == "binomial" and k > 0 for x, k in factors(gap_of(goal.claim))[1]
        ):
            yield self._by_factors(goal, budget)
        # Stirling's bounds are never tight, so they come second where the claim is tight in many variables.
        points = points_of(goal) if len(ranges) > 1 else []
        if is_tight := any(sign_at(gap_of(goal.claim), point) == 0 for point in points):
            yield by_induction(goal, budget, plain)
        yield self._restated(goal, plain, budget)
        yield None if is_tight else by_induction(goal, budget, plain)
        has_factorials = any(atom.op in ("factorial", "binomial") for atom in varying(goal.claim))
        for name, (low, _) in ranges.items():
            if has_factorials and low is not None and self.cuts < 2:
                yield self._peeled(goal, name, low, replace(self, cuts=self.cuts + 1), budget)
                return

    def _restated(self, goal: Goal, prove: "Analyst", budget: Budget) -> Theorem | None:
        return (proof := prove(goal.asking(_turned(goal.claim)), budget)) and joined(goal, [proof], budget)

    def _peeled(
        self, goal: Goal, name: Var, low: Fraction, rest: "Analyst | None", budget: Budget
    ) -> Theorem | None:
        """The variable's least value apart from its others."""
        cases = [(app(">=", name, low + 1), rest)] if rest else []
        proofs = []
        for case, prove in (*cases, (app("=", name, low), self)):
            if (proof := prove(goal.given(case), budget)) is None:
                return None
            proofs.append(rules.discharge(proof, [case]))
        options = app("or", app("=", name, low), *(case for case, _ in cases))
        return (covered := side(goal.asking(options), budget)) and joined(goal, [covered, *proofs], budget)

    def _by_factors(self, goal: Goal, budget: Budget) -> Theorem | None:
        assert isinstance(goal.claim, App)
        (scale, powers), points = factors(gap_of(goal.claim)), points_of(goal)
        is_strict, signed, claims = goal.claim.op in "<>", [], []
        for factor, power in sorted(powers, key=lambda pair: len(varying(pair[0]))):
            if power % 2 == 0:
                claims += [app("!=", factor, 0)] if is_strict else []
            elif not (sign := sign_of(factor, points)):
                is_open = (
                    app(">=", factor, 0) not in goal.assumptions
                    and app("<", factor, 0) not in goal.assumptions
                )
                return (
                    by_cases(goal, app(">=", factor, 0), budget, self._deeper) if is_open and points else None
                )
            else:
                factor, scale = simplified(sign * factor), sign * scale
                claims.append(app(">" if is_strict else ">=", factor, 0))
            signed.append((factor, power))
        if scale < 0 or (is_strict and not scale):
            return None
        proofs = prove_each(goal, claims[::-1], budget, self._factor)
        return None if proofs is None else by_form(goal, multiplied(scale, signed), proofs, budget, side)

    def _factor(self, goal: Goal, budget: Budget) -> Theorem | None:
        assert isinstance(goal.claim, App)
        is_single = len(unknowns(goal.claim.args[0])) == 1 and not isinstance(goal.claim.args[0], Var)
        return (side(goal, budget) if is_single and varying(goal.claim) else None) or self(goal, budget)

    def _irreducible(self, goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
        gap, span, deeper = gap_of(goal.claim), own_span(goal), self._deeper
        free = replace(deeper, level=None)
        if {*varying(goal.claim)} <= {*varying(*goal.assumptions)} or all(
            x.op != "log" for x in varying(gap)
        ):
            yield closed(goal, replace(budget, steps=budget.steps // 4))
        if self.level is not None:
            yield from self._traded(goal, self.level, budget)
            return
        if span:
            yield slopes.by_boxes(goal, span, budget)
        yield _by_products(goal, budget)
        for trade in islice(bounds.hypothesis_trades(goal), TRADES + 1):
            yield bounds.by_trade(goal, trade, budget, deeper, free)
        yield from self._traded(goal, 0, budget)
        yield from self._by_isolating(goal, budget)
        if span and self.cuts < MAX_CUTS and (place := slopes.touching_point(goal, span)):
            yield slopes.by_cutting(goal, span, place, budget, replace(self, cuts=self.cuts + 1))
            return
        for level in range(1, bounds.LEVELS):
            yield from self._traded(goal, level, budget)
        yield from slopes.by_slope(goal, budget, deeper)
        if span and self.cuts < MAX_CUTS and (place := slopes.cutting_point(goal, span)):
            yield slopes.by_cutting(goal, span, place, budget, replace(self, cuts=self.cuts + 1))
        elif circular.angles(goal.claim):
            yield circular.by_angles(goal, budget)

    def _traded(self, goal: Goal, level: int, budget: Budget) -> Iterator[Theorem | None]:
        """A bound that takes a variable out of all the functions opens the search anew."""
        free, names = replace(self._deeper, level=None), len(names_in(goal.claim))
        for trade in islice(bounds.lemma_trades(goal, level, budget), TRADES):
            is_fresh = len(names_in(product(varying(trade.rest)))) < names and names > 1
            is_fresh |= any(atom.op == "factorial" for atom in varying(goal.claim)) or bool(
                _roundings(goal.claim)
            )
            yield bounds.by_trade(goal, trade, budget, free if is_fresh else replace(free, level=level), free)

    def _by_isolating(self, goal: Goal, budget: Budget) -> Iterator[Theorem | None]:
        """Put a power on one side, and take logarithms."""
        assert isinstance(goal.claim, App)
        gap, points = gap_of(goal.claim), points_of(goal)
        powers = [x for x in unknowns(gap) if _is_power(x) and not _is_plain_exponential(x)]
        for atom in sorted(powers, key=lambda x: -getattr(x, "size", 0))[:1]:
            parts = coefficients(gap, atom)
            if len(parts) != 2 or 0 not in parts or not (sign := sign_of(parts[0], points)):
                continue
            own, rest = (
                positive_product(each, goal)
                for each in (-sign * parts[max(parts)] * atom ** max(parts), sign * parts[0])
            )
            if own is None or rest is None:
                continue
            low, high = (own, rest) if sign > 0 else (rest, own)
            turned = goal.asking(app("<" if goal.claim.op in "<>" else "<=", low, high))
            proof = by_logarithms(turned, budget, self._deeper)
            yield proof and by_form(goal, gap_of(turned.claim), [proof], budget, side)


def _by_earlier_equation(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """Take away the multiple of an assumed equation that cancels a sum or a product."""
    gap = gap_of(goal.claim)
    for given in (each for each in goal.assumptions if isinstance(each, App) and each.op == "="):
        for atom in (each for each in varying(given) if each.op in FINITE):
            if not (mine := linear(gap, atom)) or not (theirs := linear(gap_of(given), atom)):
                continue
            weight = simplified(mine[0] / theirs[0])
            rest = simplified(mine[1] - weight * theirs[1])
            spent = Goal(tuple(each for each in goal.assumptions if each != given), app("=", rest, 0))
            facts = [rules.assume(given), *filter(None, [prove(spent, budget)])]
            return by_form(goal, weight * gap_of(given) + rest, facts, budget, side) if facts[1:] else None
    return None


def _is_plausible(goal: Goal) -> bool:
    """A strict claim must have room at each closed end."""
    assert isinstance(goal.claim, App)
    gap, span = gap_of(goal.claim), own_span(goal)
    ends = (
        [end for end in (span.low, span.high) if end and not end.strict]
        if span and goal.claim.op in "<>"
        else []
    )
    return may_hold(gap, points_of(goal)) and all(
        sign_at(gap, {goal.variables[0]: end.place}) != 0 for end in ends
    )


def _turned(claim: Expr) -> Expr:
    """The same inequality read from its other side, so that the search does not take it for one it is in."""
    assert isinstance(claim, App)
    return App(claim.op.translate(str.maketrans("<>", "><")), claim.args[::-1])


def _is_power(term: Expr) -> bool:
    match term:
        case App("sqrt", (inner,)):
            return _is_power(inner)
    return isinstance(term, App) and bool(varying(term)) and term.op in ("^", "exp", "factorial", "binomial")


def _is_plain_exponential(term: Expr) -> bool:
    return isinstance(term, App) and term.op == "exp" and isinstance(term.args[0], Var)


def _is_power_comparison(claim: Expr) -> bool:
    assert isinstance(claim, App)

    def has_power(part: Expr) -> bool:
        is_product = isinstance(part, App) and part.op in ("*", "/", "sqrt")
        return (
            any(map(has_power, part.args))
            if is_product and isinstance(part, App)
            else _is_power(part) and part in varying(part) and not _is_plain_exponential(part)
        )

    if not any(map(has_power, claim.args)) or any(constant(each) == 0 for each in claim.args):
        return False
    # An exponential that both sides share is better cancelled.
    shared = {*varying(claim.args[0])} & {*varying(claim.args[1])}
    return not any(x.op == "exp" and (x, 1) in factors(gap_of(claim))[1] for x in shared)


def _roundings(claim: Expr) -> list[Expr]:
    return [part for part in subterms(claim) if isinstance(part, App) and part.op in ("floor", "ceil")]


def _is_irreducible(claim: Expr) -> bool:
    assert isinstance(claim, App)
    powers = factors(gap := gap_of(claim))[1]
    return (
        len(powers) == 1
        and powers[0][1] == 1
        and claim.args[1] == ZERO
        and claim.op[0] == ">"
        and gap == simplified(gap)
    )


def positive_product(term: Expr, goal: Goal) -> Expr | None:
    """The term as a product of factors that each seem positive."""
    (scale, powers), points = factors(term), points_of(goal)
    signs = [sign_of(factor, points) for factor, _ in powers]
    if not all(signs) or any(sign_at(factor, point) == 0 for factor, _ in powers for point in points[:1]):
        return None
    signed = [(simplified(sign * factor), power) for sign, (factor, power) in zip(signs, powers, strict=True)]
    flips = sum(power for sign, (_, power) in zip(signs, powers, strict=True) if sign < 0)
    return multiplied(abs(scale), signed) if scale * (-1) ** (flips % 2) > 0 else None


def _split_logarithm(goal: Goal, budget: Budget) -> Theorem | None:
    """An equation that writes the sum under some logarithm as a product."""
    for atom in varying(goal.claim, *goal.assumptions):
        inner = atom.args[0]
        if atom.op != "log" or not isinstance(inner, App) or inner.op not in "+-" or _roundings(inner):
            continue
        scale, powers = factors(inner)
        is_split = abs(scale) != 1 or [power for _, power in powers] != [1]
        if is_split and (whole := positive_product(inner, goal)):
            same = by_form(goal.asking(app("=", inner, whole)), ZERO, [], budget, side)
            if same:
                return rules.detach(rules.congruence(atom, app("log", whole)), [same])
    return None


def _kink(goal: Goal) -> Expr | None:
    """What decides the first absolute value, minimum or maximum."""
    for part in subterms(goal.claim):
        if isinstance(part, App) and part.op in ("abs", "min", "max") and names_in(part):
            condition = app(">=", part.args[0], ZERO if part.op == "abs" else part.args[-1])
            return None if {condition, App("<", condition.args)} & {*goal.assumptions} else condition
    return None


def _pin(goal: Goal, budget: Budget) -> Theorem | None:
    """An assumed equation, solved for one of the claim's variables that stands under no binder."""
    for given in (each for each in goal.assumptions if isinstance(each, App) and each.op == "="):
        left, right = given.args
        if isinstance(left, Var) and left not in names_in(right):
            if left in subterms(goal.claim, *(each for each in goal.assumptions if each != given)) and (
                is_integer(right) or not left.integer
            ):
                return rules.assume(given)
            continue
        numerators = [factor for factor, power in factors(left - right)[1] if power > 0]
        for name in (x for x in reversed(names_in(given)) if not x.integer and x in subterms(goal.claim)):
            line = linear(numerators[0], name) if len(numerators) == 1 else None
            if line is None or name in names_in(line[0] + line[1]):
                continue
            if proof := side(goal.asking(app("=", name, simplified(-line[1] / line[0]))), budget):
                return proof
    return None


def _by_products(goal: Goal, budget: Budget) -> Theorem | None:
    """A sum of logarithms with small whole coefficients compares two products."""
    assert isinstance(goal.claim, App)
    gap = gap_of(goal.claim)
    sides: tuple[list[Expr], list[Expr]] = ([], [])
    for atom in unknowns(gap):
        weight = constant(line[0]) if (line := linear(gap, atom)) else None
        if not isinstance(atom, App) or atom.op != "log" or varying(atom.args[0]):
            return None
        if weight is None or weight not in range(-4, 5):
            return None
        sides[weight > 0].extend([atom.args[0]] * abs(int(weight)))
    rule = instance("log-keeps<" if goal.claim.op in "<>" else "log-keeps<=", *map(product, sides))
    if (fact := met(rule.proof(), goal, budget)) is None:
        return None

    def expanded(wider: Goal, effort: Budget) -> Theorem | None:
        simpler = rewritten(wider, effort, side, fully=True)
        return (proof := closed(simpler.goal, effort)) and simpler.restore(proof)

    return using(goal, [fact], budget, expanded)
