"""Sums over function symbols, and sequences: take off last terms, and count up to a variable by induction."""

from collections.abc import Iterator, Sequence

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    App,
    Expr,
    Var,
    app,
    conjuncts,
    is_integer,
    is_quantified,
    negation,
    substitute,
    variables,
)
from checks.provers.algebra import affine_parts, atoms, normal, offset
from checks.provers.applications import ground_applications, is_plain, parts, sequence_sums
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, cut, fresh, ordered, prove_each
from checks.provers.tactics.direct import by_solver
from checks.provers.tactics.induction import induct, lower_bounds
from checks.provers.tactics.sums import MAX_UNROLLED

MAX_SUMS = 120


def joined(claim: Expr, theorems: Sequence[Theorem], budget: Budget) -> Theorem | None:
    """The claim, where it follows from the theorems by logic and the order of numbers."""
    same = [theorem for theorem in theorems if theorem.conclusion == claim]
    return same[0] if same else by_solver(Goal((), claim), budget, theorems)


def unfoldings(claim: Expr, known: Sequence[Expr]) -> Iterator[Theorem]:
    """Guarded equations that empty a short sum, or shorten a sum to another that occurs."""
    pins = {
        each.args[0]: each.args[1]
        for each in known
        if isinstance(each, App) and each.op == "=" and isinstance(each.args[0], Var)
        if is_integer(each.args[1]) and constant(each.args[1]) is not None
    }
    sums = sequence_sums(claim, *known)
    for whole, _ in zip(sums, range(MAX_SUMS), strict=False):  # The list grows meanwhile.
        summand, *limits = whole.args
        first, last = (normal(substitute(limit, pins)) for limit in limits)
        if not all(map(is_integer, (*limits, first, last))):
            continue
        if (tidy := app(whole.op, summand, first, last)) != whole:
            found = [rules.congruence(whole, tidy)]
        else:
            recurrence = rules.sum_recurrence(whole)
            empty, shorter = (rules.conjoin(part, [recurrence]) for part in conjuncts(recurrence.conclusion))
            ends = [first - 1, *(other.args[2] for other in sums if other.args[:2] == whole.args[:2])]
            is_near = any(0 < (offset(last, end) or 0) <= MAX_UNROLLED for end in ends)
            found = [empty, shorter] if is_near else [empty]
        yield from found
        sums += [each for each in sequence_sums(*(new.conclusion for new in found)) if each not in sums]


def resists_induction(goal: Goal) -> bool:
    """A whole sum is assumed to be something, sums are multiplied, or one telescopes or has binomials."""
    if any(parts(each, "binomial") for each in atoms(goal.claim) if each.op == "sum"):
        return True
    own = [each for each in sequence_sums(goal.claim) if each.op == "sum"]
    if (
        not own
        or not all(map(ordered, conjuncts(goal.claim)))
        or any(parts(each.args[0], "sum") for each in own)
    ):
        return False
    inner = [
        p.args if p.op == "*" else p.args[:1] for op in ("*", "^", "sqrt") for p in parts(goal.claim, op)
    ]
    is_nonlinear = any(all(map(sequence_sums, each)) for each in inner)
    entries = [x.args[0] for each in own[:1] for x in {*parts(each, "apply")}]
    return is_nonlinear or bool(sequence_sums(*goal.assumptions)) or len({*entries}) < len(entries)


def by_counting(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """Induction on a new counter that runs up to a variable, so that the assumptions stay as they are."""
    sums = sequence_sums(goal.claim)
    places = [whole.args[2] for whole in sums]
    if is_quantified(*goal.assumptions):
        places += ground_applications(goal.claim)
    counter = fresh("step", goal, integer=True)
    for top in (name for name in variables(*places) if name.integer):
        outside = rules.replaced(goal.claim, top, counter)
        forms = [outside, _in_limits(goal.claim, top, counter), substitute(goal.claim, {top: counter})]
        for start in _starts(goal, top, sums):
            for claim in (form for form in dict.fromkeys(forms) if counter in variables(form)):
                general = goal.asking(claim).given(app(">=", counter, start), app("<=", counter, top))
                if proof := induct(general, counter, start, budget, prove):
                    special = rules.instantiate(proof, {counter: top})
                    if whole := _completed(special, goal, top, start, budget, prove):
                        return whole
                    break
    return None


def _in_limits(claim: Expr, top: Var, counter: Var) -> Expr:
    for whole in sequence_sums(claim):
        claim = rules.replaced(
            claim, whole, app(whole.op, *whole.args[:2], substitute(whole.args[2], {top: counter}))
        )
    return claim


def _starts(goal: Goal, top: Var, sums: Sequence[App]) -> list[Expr]:
    """The variable's lower bounds, and its values at which a sum has no term or one."""
    found: list[Expr] = []
    for _, first, last in (whole.args for whole in sums):
        if (line := affine_parts(last, top)) and constant(line[0]) == 1:
            found += [normal(first - line[1] - 1), normal(first - line[1])]
    found += lower_bounds(Goal(tuple(filter(is_plain, goal.assumptions)), app("=", top, top)), top)
    return [start for start in dict.fromkeys(found) if is_integer(start) and top not in variables(start)]


def _completed(
    special: Theorem, goal: Goal, top: Var, start: Expr, budget: Budget, prove: Prover
) -> Theorem | None:
    """The theorem assumes that the variable is at least `start`. Below that, the sums are mostly empty."""
    started = app(">=", top, start)
    special = cut(special, prove_each(Goal((), started), [app("<=", top, top)], budget, prove) or [])
    if holds := prove(goal.asking(started), budget.at_depth(0)):
        return cut(special, [holds])
    if (early := prove(goal.given(negation(started)), budget)) is None:
        return None
    cases = [rules.discharge(special, [started]), rules.discharge(early, [negation(started)])]
    return joined(goal.claim, cases, budget)
