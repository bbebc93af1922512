"""Sums over any sequence: add up an inequality between their terms, or carry a term through an induction."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, product

from checks.kernel import rules
from checks.kernel.domain import derivative, smoothness
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    FALSE,
    INTEGER,
    App,
    Expr,
    Function,
    Lambda,
    Var,
    abstract,
    all_of,
    app,
    for_all,
    implies,
    is_integer,
    num,
    substitute,
    subterms,
    total,
)
from checks.provers import symbols
from checks.provers.algebra import ONE, ZERO, combination, normal, offset, polynomial, summands
from checks.provers.analysis.gaps import Analyst
from checks.provers.analysis.rational import factors, gap_of, linear, simplified
from checks.provers.analysis.steps import by_cases, closed, special, structured, using
from checks.provers.applications import sequence_sums
from checks.provers.budget import Budget
from checks.provers.goal import Goal, cut, fact_of, fresh, names_in, ordered, prove_each
from checks.provers.lemmas import instance
from checks.provers.tactics.sequences import by_counting

_TERMS = [Function(f"{name}(#)", (INTEGER,)) for name in "uvw"]
_WEIGHTS = [Var(f"weight{place}'") for place in range(len(_TERMS) + 1)]
_FIRST, _LAST, _PLACE = (Var(name, INTEGER) for name in ("first'", "last'", "place'"))
_BUDGET = Budget(2_000_000, 0, math.inf)
# Each sum with its weight. None stands for the count of the terms.
Weighted = Sequence[tuple[Expr, App | None]]


@cache
def _linearity() -> Theorem:
    """If a combination of three summands and of 1 is nowhere negative, then that of their sums is not."""
    within = all_of([app("<=", _FIRST, _PLACE), app("<=", _PLACE, _LAST)])

    def combined(parts: list[Expr]) -> Expr:
        return app(">=", combination((Fraction(1), a * b) for a, b in zip(_WEIGHTS, parts, strict=True)), 0)

    given = for_all([_PLACE], implies(within, combined([*(each(_PLACE) for each in _TERMS), ONE])))
    claim = combined([*(total(each(_PLACE), _PLACE, _FIRST, _LAST) for each in _TERMS), _LAST - _FIRST + 1])
    goal = Goal((given, app(">=", _LAST, _FIRST - 1)), claim)
    proof = by_counting(goal, _BUDGET, partial(symbols.prove, nesting=0))
    assert proof is not None
    return proof


def pointwise(goal: Goal, budget: Budget) -> Theorem | None:
    """From the hypotheses at the entries that occur, with each sum as an unknown number."""
    return structured(_from_instances)(goal, budget)


def _from_instances(goal: Goal, budget: Budget) -> Theorem | None:
    return next(filter(None, symbols.from_instances(goal, budget, 1, Analyst())), None)


def added_up(weighted: Weighted, limits: Sequence[Expr], goal: Goal, budget: Budget) -> Theorem | None:
    sums = [(weight, whole.args[0]) for weight, whole in weighted if whole]
    if len(sums) > len(_TERMS):
        return None
    sums += [(ZERO, sums[0][1] if sums else abstract(_PLACE, ZERO))] * (len(_TERMS) - len(sums))
    weights = [
        *(weight for weight, _ in sums),
        combination((Fraction(1), w) for w, whole in weighted if not whole),
    ]
    meanings = {
        name: binder for name, (_, binder) in zip(_TERMS, sums, strict=True) if isinstance(binder, Lambda)
    }
    rule = special(
        _linearity(),
        {**dict(zip(_WEIGHTS, weights, strict=True)), _FIRST: limits[0], _LAST: limits[1]},
        meanings,
    )
    if not sequence_sums(*weights):
        goal = Goal(tuple(each for each in goal.assumptions if not sequence_sums(each)), goal.claim)
    needs = prove_each(goal, rule.assumptions, budget, pointwise)
    return None if needs is None else cut(rule, needs)


def _term(whole: App | None, index: Var) -> Expr:
    return whole.args[0](index) if whole and isinstance(whole.args[0], Lambda) else ONE


def _cauchy_schwarz(sums: list[App], goal: Goal, budget: Budget) -> Iterator[list[Theorem]]:
    """Where one summand's square is the product of two others, the quadratic u t^2 - 2 v t + w adds up."""
    limits, index, t = sums[0].args[1:], Var("index#", INTEGER), fresh("slope", goal)
    for middle in (*sums, None):
        for pair in combinations([each for each in (*sums, None) if each != middle], 2):
            u, v, w = (_term(each, index) for each in (pair[0], middle, pair[1]))
            is_root = any(isinstance(part, App) and part.op in ("sqrt", "abs") for part in subterms(v))
            if factors(u * w - v**2)[0] and not is_root:
                continue
            quadratic = added_up([(t**2, pair[0]), (-2 * t, middle), (ONE, pair[1])], limits, goal, budget)
            signed = quadratic and added_up([(ONE, pair[0])], limits, goal, budget)
            if not quadratic or not signed:
                continue
            a, b, c = (each or limits[1] - limits[0] + 1 for each in (pair[0], middle, pair[1]))
            rule = instance("discriminant", a, b, c).proof()
            places = [rules.instantiate(quadratic, {t: place}) for place in (b / a, (c + 1) / (2 * b))]
            needs = rule.conclusion.args[0].args  # type: ignore[union-attr]
            parts = [
                closed(Goal((), need), budget, [fact])
                for need, fact in zip(needs, (signed, *places), strict=True)
            ]
            if all(parts):
                yield [rules.detach(rule, [*filter(None, parts)])]


def _tangents(sums: list[App], goal: Goal, budget: Budget) -> Iterator[list[Theorem]]:
    """Jensen's inequality: a convex or concave summand against its tangent at the mean, weighted or not."""
    limits, index = sums[0].args[1:], Var("index#", INTEGER)
    count = normal(limits[1] - limits[0] + 1)
    by_term = {simplified(_term(each, index)): each for each in sums}
    for whole in (each for each in sums if each in subterms(goal.claim)):
        term = _term(whole, index)
        entries = [
            p for p in subterms(term) if isinstance(p, App) and p.op == "apply" and index in names_in(p)
        ]
        holes = {entry: fresh(f"entry{place}", goal) for place, entry in enumerate(entries)}
        for entry, hole in holes.items():
            term = rules.replaced(term, entry, hole)
        if (
            index in names_in(term)
            or _term(whole, index) in entries
            or any(smoothness(term, x) == FALSE for x in holes.values())
        ):
            continue
        # Each tangent touches at the holes themselves, which get their values once it is added up.
        plans: list[tuple[Weighted, Expr, dict[Var, Expr]]] = []
        if all(entry in by_term for entry in entries):
            slopes = {entry: derivative(term, hole) for entry, hole in holes.items()}
            height = term - combination((Fraction(1), slopes[x] * holes[x]) for x in entries)
            means: dict[Var, Expr] = {hole: by_term[entry] / count for entry, hole in holes.items()}
            plans.append(([*((slopes[x], by_term[x]) for x in entries), (height, None)], term, means))
        for weight, entry in (entries, entries[::-1]) if len(entries) == 2 else ():
            function, moment = simplified(term / holes[weight]), by_term.get(simplified(weight * entry))
            if moment and moment != whole and weight in by_term and holes[weight] not in names_in(function):
                slope = derivative(function, hole := holes[entry])
                line: Weighted = [(slope, moment), (function - slope * hole, by_term[weight])]
                plans.append((line, function, {hole: moment / by_term[weight]}))
        for (line, function, centres), sign in product(plans, (1, -1)):
            smooth = goal.given(*(smoothness(function, hole) for hole in centres))
            weighted = [(num(sign), whole), *((-sign * w, each) for w, each in line)]
            if general := added_up(weighted, limits, smooth, budget):
                fact = rules.instantiate(general, centres)
                if (needs := prove_each(goal, fact.assumptions, budget, pointwise)) is not None:
                    yield [cut(fact, needs)]


def _termwise(sums: list[App], goal: Goal, budget: Budget) -> Iterator[list[Theorem]]:
    """For a claim that is linear in its sums. The hypotheses' other sums get a weight of 1, -1 or 0."""
    rest, own = gap_of(goal.claim), []
    for whole in (each for each in sums if each in subterms(goal.claim)):
        if (line := linear(rest, whole)) is None or sequence_sums(line[0]):
            return
        own.append((line[0], whole))
        rest = line[1]
    others = [each for each in sums if each not in subterms(goal.claim)][:2]
    for weights in product((0, 1, -1), repeat=len(others)):
        more = [(num(weight), whole) for weight, whole in zip(weights, others, strict=True) if weight]
        if own and (fact := added_up([*own, *more], sums[0].args[1:], goal, budget)):
            yield [fact]


def _with_boundary(goal: Goal, budget: Budget) -> Theorem | None:
    """A telescoping sum ends in a term with the next entry. The induction must keep that term."""
    gap, index = gap_of(goal.claim), Var("index#", INTEGER)
    for whole in sequence_sums(goal.claim):
        entries = [
            p
            for p in subterms(_term(whole, index))
            if isinstance(p, App) and p.op == "apply" and len(p.args) == 2
        ]
        ahead = [
            x
            for x in entries
            if any(x.args[0] == y.args[0] and offset(x.args[1], y.args[1]) == 1 for y in entries)
        ]
        terms = summands(polynomial(_term(whole, index)))
        last = [(size, part) for size, part in terms if any(normal(x) in subterms(part) for x in ahead)]
        if whole.op != "sum" or not last or (line := linear(gap, whole)) is None:
            continue
        boundary = line[0] * substitute(combination(last), {index: whole.args[2]})
        stronger = by_counting(goal.asking(app(">=", gap, boundary)), budget, pointwise)
        if stronger and (proof := using(goal, [stronger], budget, pointwise)):
            return proof
    return None


@cache
def _logarithm_of_product() -> Theorem:
    entry, within = _TERMS[0](_PLACE), all_of([app("<=", _FIRST, _PLACE), app("<=", _PLACE, _LAST)])
    whole = app("prod", abstract(_PLACE, entry), _FIRST, _LAST)
    claim = app("=", whole, app("exp", total(app("log", entry), _PLACE, _FIRST, _LAST)))
    goal = Goal((for_all([_PLACE], implies(within, app(">", entry, 0))), app(">=", _LAST, _FIRST - 1)), claim)
    proof = by_counting(goal, _BUDGET, pointwise)
    assert proof is not None
    return proof


def _by_logarithms(whole: App, goal: Goal, budget: Budget) -> Theorem | None:
    """A product of positive terms is the exponential of a sum."""
    binder, first, last = whole.args
    assert isinstance(binder, Lambda)
    rule = special(_logarithm_of_product(), {_FIRST: first, _LAST: last}, {_TERMS[0]: binder})
    if (needs := prove_each(goal, rule.assumptions, budget, pointwise)) is None:
        return None
    equation = cut(rule, needs)
    proof = by_adding(goal.asking(rules.replaced(goal.claim, *fact_of(equation.conclusion).args)), budget)
    return proof and rules.rewrite(proof, equation, goal.claim)


def by_adding(goal: Goal, budget: Budget) -> Theorem | None:
    """The methods that need no search for an induction."""
    if not ordered(goal.claim) or not (own := sequence_sums(goal.claim)):
        return None
    first, last = own[-1].args[1:]
    if not is_integer(first) or not is_integer(last):
        return None
    started = app(">=", last, first - 1)
    if started not in goal.assumptions and not pointwise(goal.asking(started), budget):

        def either(case: Goal, effort: Budget) -> Theorem | None:
            return (by_adding if started in case.assumptions else symbols.prove)(case, effort)

        return by_cases(goal, started, budget, either)
    if products := [each for each in own if each.op == "prod"]:
        return _by_logarithms(products[0], goal, budget)
    sums = [
        x for x in sequence_sums(goal.claim, *goal.assumptions) if (x.op, *x.args[1:]) == ("sum", first, last)
    ]
    for method in (_cauchy_schwarz, _termwise, _tangents):
        for facts in method(sums, goal, budget):
            if proof := using(goal, facts, budget, pointwise):
                return proof
    return _with_boundary(goal, budget)


def prove(goal: Goal, budget: Budget) -> Theorem | None:
    if not ordered(goal.claim) or not sequence_sums(goal.claim):
        return pointwise(goal, budget)
    return by_adding(goal, budget) or by_counting(goal, budget, pointwise)
