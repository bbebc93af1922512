"""What can be proved of an integral between finite limits."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from checks.kernel import axioms, rules
from checks.kernel.domain import derivative, smoothness
from checks.kernel.enclosure import between, ends
from checks.kernel.evaluate import constant, value
from checks.kernel.rules import Theorem
from checks.kernel.terms import FALSE, App, Expr, Lambda, Var, all_of, app, conjuncts, num, substitute
from checks.provers import leaves
from checks.provers.algebra import ZERO
from checks.provers.analysis.limits import law, limit_of, squeezed
from checks.provers.analysis.rational import simplified
from checks.provers.analysis.series import antiderivative
from checks.provers.analysis.steps import by_cases, closed, joined, met, side
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, fresh, names_in, prove_each
from checks.provers.samples import plausible

PIECES = 32


def variable_for(atom: App, goal: Goal) -> tuple[Var, Expr]:
    """A new variable, and the integrand in it."""
    assert isinstance(atom.args[0], Lambda)
    t = fresh("along", goal.given(app("=", atom, 0)))
    return t, atom.args[0](t)


def changed(
    atom: App, function: Expr, t: Var, sign: str, goal: Goal, budget: Budget, prove: Prover
) -> Theorem | None:
    """The integral exists, and is `sign` the change of the function. With no sign, it only exists."""
    integrand, first, last = atom.args
    assert isinstance(integrand, Lambda)
    needs = [smoothness(each, t) for each in (integrand(t), function)]
    needs += [app(sign, integrand(t), derivative(function, t))] if sign else []
    inside = goal.given(app("<=", first, t), app("<=", t, last))
    if FALSE in needs or (parts := prove_each(inside, conjuncts(all_of(needs))[::-1], budget, prove)) is None:
        return None
    return met(
        rules.antiderivative(atom, function, t, sign, rules.conjoin(all_of(needs), parts)),
        goal,
        budget,
        prove,
    )


def _either_way(
    atom: App, function: Expr, t: Var, sign: str, goal: Goal, budget: Budget, prove: Prover
) -> Theorem | None:
    """As `changed`, for limits in any order. The goal's claim is what that would give."""
    binder, first, last = atom.args
    assert isinstance(binder, Lambda)
    upward = app("<=", first, last)

    def one_way(case: Goal, effort: Budget) -> Theorem | None:
        if upward in case.assumptions:
            return changed(atom, function, t, sign, case, effort, prove)
        backward = changed(app("integral", binder, last, first), function, t, sign, case, effort, prove)
        rule = law("integral-reversed", {axioms.x: last, axioms.y: first}, t, binder(t))
        return backward and joined(case, [backward, rules.detach(rule, [backward])], effort)

    if plausible(goal.asking(upward)):
        return changed(atom, function, t, sign, goal, budget, prove)
    return by_cases(goal, upward, budget, one_way)


def evaluated(atom: App, goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    t, integrand = variable_for(atom, goal)
    if (function := antiderivative(integrand, t)) is None:
        return None
    change = substitute(function, {t: atom.args[2]}) - substitute(function, {t: atom.args[1]})
    wanted = goal.asking(all_of([app("=", app("integrable", *atom.args), 1), app("=", atom, change)]))
    found = _either_way(atom, function, t, "=", wanted, budget, prove)
    return found or _from_open_end(atom, function, t, goal, budget, prove)


def _from_open_end(
    atom: App, function: Expr, t: Var, goal: Goal, budget: Budget, prove: Prover
) -> Theorem | None:
    """Where the integrand is not smooth at the lower limit."""
    binder, first, last = atom.args
    assert isinstance(binder, Lambda)
    v = fresh("near", goal.given(app("=", atom, 0)))
    inner = app("integral", binder, start := first + (last - first) / v, last)
    if changed(inner, function, t, "=", goal.given(app(">", v, 1)), budget, prove) is None:
        return None
    form = substitute(function, {t: last}) - substitute(function, {t: simplified(start)})
    found = limit_of(form, v, goal, budget, prove)
    whole = found and squeezed(inner, v, (form, found), (form, found), goal, budget, prove)
    if whole is None:
        return None
    rule = law(
        "integral-from-open-end", {axioms.x: first, axioms.y: last, axioms.z: whole.value}, t, binder(t)
    )
    return met(rule, goal, budget, prove, [whole.proof])


def existing(atom: App, goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    t = variable_for(atom, goal)[0]
    exists = goal.asking(app("=", app("integrable", *atom.args), 1))
    return _either_way(atom, ZERO, t, "", exists, budget, prove) or evaluated(atom, goal, budget, prove)


def added(atom: App, middle: Expr, halves: list[Theorem], goal: Goal) -> Theorem:
    """The integral is that up to the middle and that from there. The halves exist."""
    t, integrand = variable_for(atom, goal)
    places = {axioms.x: atom.args[1], axioms.y: middle, axioms.z: atom.args[2]}
    return rules.detach(law("integrals-add", {**places}, t, integrand), halves)


def comparisons(integrand: Expr, t: Var, first: Expr) -> Iterator[Expr]:
    """Functions whose slope may bound the integrand: its antiderivative, were it an exponential."""
    if smoothness(integrand, t) == FALSE or t not in names_in(
        rate := simplified(derivative(integrand, t) / integrand)
    ):
        return
    yield integrand / rate
    for place in (first, app("abs", first) + 1, app("abs", first) + 4):
        slope, height = (substitute(each, {t: place}) for each in (rate, integrand))
        yield height * app("exp", slope * (t - place)) / slope
    yield from (integrand / (rate + 1 / t), integrand / (rate - 1 / t))


def steps(atom: App, sign: str) -> list[tuple[Fraction, Fraction, Fraction]]:
    """For a constant integral between rationals: pieces, each with a bound on the integrand there."""
    (t, integrand), first, last = variable_for(atom, Goal((), FALSE)), *map(constant, atom.args[1:])
    if first is None or last is None or first >= last or names_in(atom):
        return []
    cuts = [first + (last - first) * k / PIECES for k in range(PIECES + 1)]
    try:
        heights = [ends(value(integrand, {t: between(a, b)}))[sign == "<="] for a, b in pairwise(cuts)]
    except ArithmeticError:
        return []
    rounded = [Fraction(round(height * 2**16) + (1 if sign == "<=" else -1), 2**16) for height in heights]
    return [*zip(cuts, cuts[1:], rounded, strict=False)]


def by_steps(atom: App, sign: str, goal: Goal, budget: Budget) -> Theorem | None:
    """The integral is `sign` its Riemann sum."""
    binder, first, last = atom.args
    t, pieces = variable_for(atom, goal)[0], steps(atom, sign)
    whole: Theorem | None = None
    area = Fraction(0)
    for low, high, height in pieces:

        def enclosed(
            case: Goal, effort: Budget, box: tuple[Fraction, Fraction] = (low, high)
        ) -> Theorem | None:
            found = leaves.enclose(case.claim, [{t: box}]) if t in names_in(case.claim) else None
            return met(found, case, effort) if found else side(case, effort)

        start, end = first if whole is None else num(low), last if high == pieces[-1][1] else num(high)
        piece = changed(
            app("integral", binder, start, end), height * t, t, sign, Goal((), FALSE), budget, enclosed
        )
        if piece is None:
            return None
        area, so_far = area + height * (high - low), app("integral", binder, first, end)
        known = [whole, piece, added(so_far, start, [whole, piece], goal)] if whole else [piece]
        bound = closed(Goal((), app(sign, so_far, area)), budget, known)
        exists = app("=", app("integrable", *so_far.args), 1)
        whole = bound and rules.conjoin(all_of([exists, bound.conclusion]), [known[-1], bound])
    return whole
