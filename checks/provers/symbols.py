"""Prove a goal with function symbols: gather facts with no `for all`, and search as for plain variables."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial

from checks.kernel import rules
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    FALSE,
    INTEGER,
    App,
    Expr,
    Function,
    Lambda,
    TooComplexError,
    Var,
    abstract,
    all_of,
    app,
    conjuncts,
    for_all,
    implies,
    is_integer,
    is_quantified,
    negation,
    total,
)
from checks.provers import leaves, search
from checks.provers.applications import StandIns, congruences, ground_applications, is_plain, sequence_sums
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, condition_of, cut, flat, fresh, prove_each
from checks.provers.instances import Occurring, instances
from checks.provers.samples import plausible
from checks.provers.tactics.direct import by_solver, connected
from checks.provers.tactics.sequences import by_counting, joined, unfoldings

# How deep inductions and lemmas about sums may nest.
NESTING = 2
MAX_FACTS = 200


def prove(goal: Goal, budget: Budget, nesting: int = NESTING) -> Theorem | None:
    """A theorem with the goal's claim that assumes no more than the goal does."""
    if all(map(is_plain, (goal.claim, *goal.assumptions))):
        return search.prove(goal, budget)
    if goal.claim in goal.assumptions:
        return rules.assume(goal.claim)
    return _search(goal, budget, nesting)


@lru_cache(maxsize=2**10)
def _search(goal: Goal, budget: Budget, nesting: int) -> Theorem | None:
    budget.seconds_left()
    try:
        return next(filter(None, _attempts(goal, budget, nesting)), None)
    except TooComplexError:
        return None


def _attempts(goal: Goal, budget: Budget, nesting: int) -> Iterator[Theorem | None]:
    same, inner = partial(prove, nesting=nesting), partial(prove, nesting=nesting - 1)
    match goal.claim:
        case App("all", (Lambda() as binder,)):
            variable = Var(fresh("any", goal).name, binder.sort)
            proof = same(goal.asking(binder(variable)), budget)
            yield proof and rules.generalise(proof, variable)
            return
        case App("implies", (guard, fact)):
            proof = same(goal.given(guard).asking(fact), budget)
            if not proof and is_quantified(*goal.assumptions) and not is_plain(guard):
                proof = same(goal.given(guard).asking(FALSE), budget.at_depth(0))  # The guard may never hold.
            yield proof and joined(goal.claim, [rules.discharge(proof, conjuncts(guard))], budget)
            return
        case App("not", (denied,)) if is_quantified(denied):
            proof = same(goal.given(denied).asking(FALSE), budget)
            yield proof and joined(goal.claim, [rules.discharge(proof, conjuncts(denied))], budget)
            return
        case App("and", _):
            proofs = prove_each(goal, conjuncts(goal.claim), budget, same)
            yield None if proofs is None else rules.conjoin(goal.claim, proofs)
        case App("or", options) if is_quantified(goal.claim) or sequence_sums(goal.claim):
            for option in options:
                proof = same(goal.asking(option), budget)
                yield proof and joined(goal.claim, [proof], budget)
    if not is_quantified(goal.claim):
        yield from from_instances(goal, budget, nesting)
        if nesting:
            yield by_counting(goal, budget, inner)
    yield _by_cases(goal, budget, nesting)


def _by_cases(goal: Goal, budget: Budget, nesting: int) -> Theorem | None:
    """Split the first assumption in which a `for all` is only one of the options."""
    for assumption in filter(is_quantified, goal.assumptions):
        rest = Goal(tuple(each for each in goal.assumptions if each != assumption), goal.claim)
        match assumption:
            case App("or", options):
                cases = [rules.assume(assumption)]
                for option in options:
                    if (proof := prove(rest.given(option), budget, nesting)) is None:
                        return None
                    cases.append(rules.discharge(proof, conjuncts(option)))
                return joined(goal.claim, cases, budget)
            case App("implies", (guard, fact)) if is_quantified(guard):
                if holds := prove(rest.asking(guard), budget, nesting):
                    proof = prove(rest.given(fact), budget, nesting)
                    return proof and cut(proof, [rules.detach(rules.assume(assumption), [holds])])
    return None


def from_instances(
    goal: Goal, budget: Budget, nesting: int, method: Prover = search.prove
) -> Iterator[Theorem | None]:
    """Each generation of facts speaks of the terms that the one before brought in."""
    general = [rules.assume(each) for each in goal.assumptions if is_quantified(each)]
    facts = {each: rules.assume(each) for each in goal.assumptions if not is_quantified(each)}
    if is_plain(goal.claim) and goal.claim != FALSE:
        yield method(Goal(tuple(filter(is_plain, facts)), goal.claim), budget)
    signed: set[App] = set()
    for generation in range(2 + max(budget.depth, 0)):
        before = len(facts)
        facts |= {each.conclusion: each for each in unfoldings(goal.claim, [*facts])}
        if generation and nesting:
            for each in (each for each in sequence_sums(goal.claim, *facts) if each not in signed):
                signed.add(each)
                general += _signs_of(each, goal, budget, nesting - 1)
        occurring = Occurring((goal.claim, *facts, *(each.conclusion for each in general)))
        facts |= {new.conclusion: new for each in general for new in instances(each, occurring)}
        if generation and not before < len(facts) <= MAX_FACTS:
            return
        effort = budget if generation < 2 else budget.at_depth(0)
        yield _as_plain(goal.claim, [*facts.values()], effort, method)


def _as_plain(claim: Expr, facts: Sequence[Theorem], budget: Budget, method: Prover) -> Theorem | None:
    trees = [claim, *(fact.conclusion for fact in facts)]
    facts = [*facts, *congruences([*ground_applications(*trees), *sequence_sums(*trees)])]
    stand_ins = StandIns({name.name for name in Goal(tuple(trees), claim).variables})
    wanted = stand_ins.plain(claim)
    sure, guarded = _settled([stand_ins.plain(fact.conclusion) for fact in facts], budget)
    # Most guarded facts are idle, and they would be in the way of an induction.
    for chosen in (sure, [*sure, *guarded]) if guarded else (sure,):
        if proof := method(Goal(flat(each.conclusion for each in chosen), wanted), budget):
            return cut(rules.instantiate(cut(proof, chosen), stand_ins.meanings), facts)
    return None


def _settled(statements: Sequence[Expr], budget: Budget) -> tuple[list[Theorem], list[Theorem]]:
    """The facts whose guards hold, without them, and those whose guards may hold."""
    sure: list[Theorem] = []
    guarded: list[Theorem] = []
    waiting = sorted(
        map(rules.assume, flat(statements)), key=lambda each: bool(condition_of(each.conclusion))
    )
    for fact in waiting:
        if not (needs := condition_of(fact.conclusion)):
            sure.append(fact)
            continue
        guard, known = all_of(needs), flat(each.conclusion for each in sure)
        if holds := _quickly(known, guard, budget):
            freed = rules.detach(fact, [cut(holds, sure)])
            waiting += [rules.conjoin(part, [freed]) for part in conjuncts(freed.conclusion)]
        elif not _quickly(known, negation(guard), budget):
            guarded.append(fact)
    return sure, guarded


def _quickly(known: Sequence[Expr], claim: Expr, budget: Budget) -> Theorem | None:
    if not Goal((), claim).variables:
        return leaves.evaluated(claim)
    budget.seconds_left()
    goal = Goal(connected(known, claim), claim)
    return by_solver(goal, budget) if plausible(goal) else None


_TERMS = Function("summand_{#}'", (INTEGER,))
_FIRST, _LAST, _PLACE = (Var(name, INTEGER) for name in ("first'", "last'", "place'"))


@cache
def _sign_lemma() -> Theorem:
    """Where no summand is negative, the sum is at least 0 and at least each summand."""
    within = all_of([app("<=", _FIRST, _PLACE), app("<=", _PLACE, _LAST)])
    whole = total(_TERMS(_PLACE), _PLACE, _FIRST, _LAST)
    given = for_all([_PLACE], implies(within, app(">=", _TERMS(_PLACE), 0)))
    claim = all_of([app(">=", whole, 0), implies(within, app(">=", whole, _TERMS(_PLACE)))])
    proof = by_counting(Goal((given,), claim), Budget(2_000_000, 0, math.inf), partial(prove, nesting=0))
    assert proof is not None
    return rules.generalise(proof, _PLACE)


# The bounds that a product keeps if all its factors do, the strongest of each kind first.
_KEPT = (((">=", 1),), ((">", 0), ("<=", 1)), ((">=", 0), ("<=", 1)), ((">", 0),), ((">=", 0),))


@cache
def _product_lemma(bounds: tuple[tuple[str, int], ...]) -> Theorem:
    def bounded(term: Expr) -> Expr:
        return all_of(app(sign, term, bound) for sign, bound in bounds)

    within = all_of([app("<=", _FIRST, _PLACE), app("<=", _PLACE, _LAST)])
    whole = app("prod", abstract(_PLACE, _TERMS(_PLACE)), _FIRST, _LAST)
    goal = Goal((for_all([_PLACE], implies(within, bounded(_TERMS(_PLACE)))),), bounded(whole))
    proof = by_counting(goal, Budget(2_000_000, 0, math.inf), partial(prove, nesting=0))
    assert proof is not None
    return proof


def _signs_of(whole: App, goal: Goal, budget: Budget, nesting: int) -> list[Theorem]:
    summand, first, last = whole.args
    assert isinstance(summand, Lambda)
    if not is_integer(first) or not is_integer(last):
        return []
    # What is assumed of sums seldom bears on a summand, and would bring this very question back.
    setting = Goal(tuple(each for each in goal.assumptions if not sequence_sums(each)), goal.claim)
    for general in [_sign_lemma()] if whole.op == "sum" else map(_product_lemma, _KEPT):
        lemma = rules.interpret(rules.instantiate(general, {_FIRST: first, _LAST: last}), {_TERMS: summand})
        if (
            needs := prove_each(setting, lemma.assumptions, budget, partial(prove, nesting=nesting))
        ) is not None:
            lemma = cut(lemma, needs)
            return [lemma, rules.specialise(lemma, first)] if whole.op == "sum" else [lemma]
    return []
