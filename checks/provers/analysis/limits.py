"""A limit at infinity with its proof: by continuity, by squeezing, or by rates of growth."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import permutations
from typing import NamedTuple

from checks.kernel import axioms, rules
from checks.kernel.axioms import tends
from checks.kernel.domain import conditions
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import (
    HEADED,
    PI,
    App,
    Expr,
    Function,
    Lambda,
    Operand,
    Var,
    abstract,
    app,
    conjuncts,
    is_integer,
    num,
    substitute,
    total,
)
from checks.kernel.text import as_text
from checks.provers.algebra import ONE, ZERO, affine_parts, atoms, combination, product
from checks.provers.analysis.numeric import points_of, sign_of
from checks.provers.analysis.rational import coefficients, factors, linear, simplified, unknowns
from checks.provers.analysis.steps import closed, joined, met, side, special, structured
from checks.provers.budget import Budget
from checks.provers.goal import Goal, Prover, cut, fresh, names_in, prove_each
from checks.provers.lemmas import instance
from checks.provers.samples import plausible

# Pairs of rational functions between which each function lies near the place where it is simple.
# The rougher pair is the easier to prove.
_SANDWICHES: dict[str, Callable[[Expr], list[tuple[Expr, Expr]]]] = {
    "log": lambda u: [(1 - 1 / u, u - 1), (2 * (u - 1) / (u + 1), (u - 1 / u) / 2)],
    "exp": lambda u: [(1 + u, 1 / (1 - u)), (1 + u + u**2 / 2, 1 + u + u**2 / 2 + u**3)],
    "sin": lambda u: [(u - u**3 / 6, u), (u - u**3 / 6, u - u**3 / 6 + u**5 / 120)],
    "cos": lambda u: [(1 - u**2 / 2, 1 - u**2 / 2 + u**4 / 24)],
    "arctan": lambda u: [(u - u**3 / 3, u)],
}


class Limit(NamedTuple):
    value: Expr
    proof: Theorem


class Growth(NamedTuple):
    """A bound of the form scale * v^power * exp(rate * v)."""

    scale: Expr = ONE
    power: Expr = ZERO
    rate: Expr = ZERO


def law(name: str, values: dict[Var, Operand], variable: Var | None = None, *bodies: Expr) -> Theorem:
    """An axiom at some terms, with the bodies as its functions f, g and h of the variable."""
    real = Var("argument#")
    meanings: dict[Function, Lambda] = {
        symbol: abstract(real, substitute(body, {variable or real: real}))
        for symbol, body in zip((axioms.f, axioms.g, axioms.h), bodies, strict=False)
    }
    return special(rules.axiom(name), values, meanings)


def starts(term: Expr, variable: Var) -> list[Expr]:
    """Places from which on something may hold of the term."""
    sizes: list[Expr] = [app("abs", name) for name in names_in(term) if name != variable]
    return [
        num(2),
        num(16),
        *([combination([(Fraction(2), each) for each in (*sizes, ONE)])] if sizes else []),
    ]


def squeezed(
    term: Expr,
    v: Var,
    low: tuple[Expr, Limit],
    high: tuple[Expr, Limit],
    goal: Goal,
    budget: Budget,
    prove: Prover,
    places: list[Expr] | None = None,
) -> Limit | None:
    value = low[1].value
    if (upper := restated(high[0], v, high[1], value, goal, budget)) is None:
        return None
    if low[0] == high[0]:
        prove = structured(partial(_by_equality, prove=prove))
    for start in places or starts(term, v):
        late = goal.given(app(">=", v, start))
        if not places and not all(plausible(late.asking(each)) for each in conditions(term, low[0], high[0])):
            continue
        rule = law(f"{v.sort}-limit-squeezed", {axioms.x: start, axioms.y: value}, v, term, low[0], high[0])
        if proof := met(rule, goal, budget, prove, [low[1].proof, upper]):
            return Limit(value, proof)
    return None


def _by_equality(goal: Goal, budget: Budget, prove: Prover) -> Theorem | None:
    """One equation serves both halves of a squeeze."""
    assert isinstance(goal.claim, App)
    proof = prove(goal.asking(app("=", *sorted(goal.claim.args, key=as_text))), budget)
    return proof and joined(goal, [proof], budget)


def restated(term: Expr, v: Var, found: Limit, value: Expr, goal: Goal, budget: Budget) -> Theorem | None:
    if value == found.value:
        return found.proof
    equation = conjuncts(tends(term, v, value))[1]
    same = (
        closed(goal.asking(app("=", found.value, value)), budget)
        if not factors(found.value - value)[0]
        else None
    )
    moved = same and closed(
        Goal((), equation), budget, [same, rules.conjoin(conjuncts(found.proof.conclusion)[1], [found.proof])]
    )
    return moved and rules.conjoin(tends(term, v, value), [found.proof, moved])


def limit_of(term: Expr, v: Var, goal: Goal, budget: Budget, prove: Prover) -> Limit | None:
    budget.seconds_left()
    budget.charge()
    if v not in names_in(term):
        return Limit(term, rules.continuity(term, v, {}, ()))
    return next(filter(None, _attempts(term, v, goal, budget, prove)), None)


def _attempts(term: Expr, v: Var, goal: Goal, budget: Budget, prove: Prover) -> Iterator[Limit | None]:
    def via(other: Expr) -> Limit | None:
        found = limit_of(other, v, goal, budget, prove)
        return found and squeezed(term, v, (other, found), (other, found), goal, budget, prove)

    if not isinstance(term, App):
        return
    if term.op in HEADED:
        yield _known_series(term, v)
        return
    moving = [each for each in unknowns(term) if v in names_in(each)]
    if term.op == "^" and term.args[0] == v and v not in names_in(term.args[1]):
        proof = met(law(f"{v.sort}-power-vanishes", {axioms.y: term.args[1]}), goal, budget, prove)
        yield Limit(ZERO, proof) if proof else None
        return
    if moving == [v]:
        yield _rational(term, v, goal, budget, prove)
        return
    yield _by_parts(term, v, goal, budget, prove)
    for atom in (x for x in moving if isinstance(x, App) and x.op == "^" and is_integer(x.args[1])):
        if v not in names_in(atom.args[0]) and not plausible(goal.asking(app(">", atom.args[0], 0))):
            yield _dominated(term, atom, v, goal, budget, prove)
            return
    if term.op == "^" and all(v in names_in(each) for each in term.args):
        yield via(app("exp", term.args[1] * app("log", term.args[0])))
        return
    if term.op == "arctan":
        yield via(PI / 2 - app("arctan", 1 / term.args[0]))
    yield _vanishing(term, v, goal, budget, prove)
    for atom in (x for x in moving if isinstance(x, App) and x != term and linear(term, x)):
        if (
            atom.op == "^"
            and v not in names_in(atom.args[0])
            and _is_at(0, atom.args[1], v, goal, budget, prove)
        ):
            yield via(rules.replaced(term, atom, app("exp", atom.args[1] * app("log", atom.args[0]))))
        elif atom.op == "abs":
            yield from (via(rules.replaced(term, atom, each)) for each in (atom.args[0], -atom.args[0]))
        elif atom.op in _SANDWICHES and _is_at(int(atom.op == "log"), atom.args[0], v, goal, budget, prove):
            yield from _sandwiched(term, atom, v, goal, budget, prove)
            return


def _dominated(term: Expr, atom: App, v: Var, goal: Goal, budget: Budget, prove: Prover) -> Limit | None:
    """A power whose base may be 0 or negative lies between those of a positive base and their opposites."""
    (base, count), larger = atom.args, fresh("base", goal.given(app("=", term, 0)))
    wider = goal.given(app(">", larger, 0), app("<", larger, 1))
    if not linear(term, atom) or not plausible(goal.asking(app("<", base**2, 1))):
        return None
    sides = [rules.replaced(term, atom, each) for each in (-(larger**count), larger**count)]
    limits = [*filter(None, (limit_of(each, v, wider, budget, prove) for each in sides))]
    wider = wider.given(app("<=", -larger, base), app("<=", base, larger))

    def between(case: Goal, effort: Budget) -> Theorem | None:
        [power] = (x for x in atoms(case.claim) if x.op == "^" and x.args[0] == larger)
        return closed(case, effort, [instance("power-within", base, larger, power.args[1]).proof()])

    for low, high in permutations(zip(sides, limits, strict=True)) if len(limits) == 2 else ():
        if found := squeezed(term, v, low, high, wider, budget, structured(between)):
            chosen = {larger: (1 + base**2) / 2}
            proof = rules.instantiate(found.proof, chosen)
            needs = prove_each(goal, proof.assumptions, budget, side)
            return None if needs is None else Limit(substitute(found.value, chosen), cut(proof, needs))
    return None


def _is_at(place: int, term: Expr, v: Var, goal: Goal, budget: Budget, prove: Prover) -> bool:
    found = limit_of(term, v, goal, budget, prove)
    return found is not None and constant(simplified(found.value)) == place


def _sandwiched(
    term: Expr, atom: App, v: Var, goal: Goal, budget: Budget, prove: Prover
) -> Iterator[Limit | None]:
    for pair in _SANDWICHES[atom.op](atom.args[0]):
        sides = [simplified(rules.replaced(term, atom, each)) for each in pair]
        limits = [*filter(None, (limit_of(each, v, goal, budget, prove) for each in sides))]
        for low, high in permutations(zip(sides, limits, strict=True)) if len(limits) == 2 else ():
            yield squeezed(term, v, low, high, goal, budget, prove)


def _known_series(term: App, v: Var) -> Limit | None:
    k = axioms.k
    if term == total(1 / k**2, k, 1, v):
        return Limit(PI**2 / 6, rules.axiom("basel"))
    match term.args[0](1) if isinstance(term.args[0], Lambda) and term.op == "sum" else None:
        case App("/", (App("^", (base, _)), _)) if term == exponential_sum(base, v) and v not in names_in(
            base
        ):
            return Limit(app("exp", base), law("exp-series", {axioms.x: base}))
    return None


def exponential_sum(base: Expr, last: Expr) -> App:
    k = Var("index#", axioms.k.sort)
    return total(base**k / app("factorial", k), k, 0, last)


def continued(
    function: Expr, v: Var, parts: dict[Var, tuple[Expr, Limit]], goal: Goal, budget: Budget, prove: Prover
) -> Limit | None:
    there = {name: found.value for name, (_, found) in parts.items()}
    rule = rules.continuity(
        function, v, {name: part for name, (part, _) in parts.items()}, tuple(there.values())
    )
    if (proof := met(rule, goal, budget, prove, [found.proof for _, found in parts.values()])) is None:
        return None
    return Limit(substitute(function, there), proof)


def _by_parts(term: App, v: Var, goal: Goal, budget: Budget, prove: Prover) -> Limit | None:
    parts: dict[Var, tuple[Expr, Limit]] = {}
    holes = []
    for place, part in enumerate(term.args):
        holes.append(fresh(f"part{place}", goal.given(app("=", term, 0))) if v in names_in(part) else part)
        if isinstance(hole := holes[-1], Var) and v in names_in(part):
            if (found := limit_of(part, v, goal, budget, prove)) is None:
                return None
            parts[hole] = part, found
    return continued(App(term.op, tuple(holes)), v, parts, goal, budget, prove)


def _rational(term: Expr, v: Var, goal: Goal, budget: Budget, prove: Prover) -> Limit | None:
    """As a function of 1/v, which has no pole at 0."""
    small = fresh("small", goal.given(app("=", term, 0)))
    function = simplified(substitute(term, {v: 1 / small}))
    if (small, True) in [(factor, power < 0) for factor, power in factors(function)[1]]:
        return None
    reciprocal = limit_of(v ** num(-1), v, goal, budget, prove)
    found = reciprocal and continued(function, v, {small: (v ** num(-1), reciprocal)}, goal, budget, prove)
    other = substitute(function, {small: v ** num(-1)})
    return found and squeezed(term, v, (other, found), (other, found), goal, budget, prove)


def _growths(term: Expr, count: Expr, v: Var, goal: Goal) -> list[Growth] | None:
    """Bounds on the factors of term^count, for a large v."""

    def both(*pairs: tuple[Expr, Expr]) -> list[Growth] | None:
        found = [_growths(part, power, v, goal) for part, power in pairs]
        return None if None in found else [each for some in found for each in some or ()]

    def size(number: Expr) -> Expr:
        return {1: number, -1: simplified(-number), 0: app("abs", number)}[sign_of(number, points_of(goal))]

    rising = sign_of(count, points_of(goal)) > 0
    match term:
        case _ if v not in names_in(term):
            return [Growth(size(term) if count == ONE else size(term) ** count)]
        case App("*" | "/" as op, (left, right)):
            return both((left, count), (right, count if op == "*" else simplified(-count)))
        case App("neg" | "sqrt" as op, (inner,)):
            return both((inner, count if op == "neg" else simplified(count / 2)))
        case App("^", (base, power)) if v not in names_in(power):
            return both((base, simplified(count * power)))
        case App("^", (base, power)) if v not in names_in(base):
            return both((app("exp", power * app("log", size(base))), count))
        case App("exp", (inner,)) if (parts := coefficients(count * inner, v)) and max(parts) <= 2:
            fixed, slope, bend = (parts.get(power, ZERO) for power in range(3))
            if v in names_in(fixed + slope + bend):
                return None
            top = fixed if bend == ZERO else fixed - (slope + 1) ** 2 / (4 * bend)
            return [Growth(app("exp", simplified(top)), ZERO, slope if bend == ZERO else num(-1))]
        case App("sin" | "cos", _) if rising:
            return [Growth()]
        case App("log", _) if rising:
            return [Growth(num(16) ** count, count / 8)]
        case App("factorial", (inner,)) if constant(count) == -1 and affine_parts(inner, v):
            return [Growth(app("factorial", inner))]
    if (parts := coefficients(term, v)) and v not in names_in(product(parts.values())):
        lead = (
            combination((Fraction(1), size(each)) for each in parts.values())
            if rising
            else size(parts[max(parts)]) / 4
        )
        return [Growth(lead if count == ONE else lead**count, count * max(parts))]
    return None


def _vanishing(term: Expr, v: Var, goal: Goal, budget: Budget, prove: Prover) -> Limit | None:
    if (found := _growths(term, ONE, v, goal)) is None:
        return None
    power, rate = (simplified(combination((Fraction(1), each[place]) for each in found)) for place in (1, 2))
    scales = [each.scale for each in found if v not in names_in(each.scale)]
    if len(scales) < len(found):  # x^v/v! is at most exp(x) for every x, and so for twice the base.
        scales, rate = (
            [*scales, 4 * app("exp", 2 * app("exp", rate)) * (1 + app("exp", rate))],
            -app("log", 2),
        )
    points = points_of(goal)
    if not factors(rate)[0] and sign_of(power, points) < 0:
        falling = v**power
        base = limit_of(falling, v, goal, budget, prove)
    elif sign_of(rate, points) < 0:
        # The tangent of the logarithm turns v^power exp(rate v) into a multiple of 1/v.
        steep = ONE if sign_of(power, points) <= 0 else simplified(power + 1)
        scales.append((steep / -rate) ** steep)
        base = limit_of(falling := v ** num(-1), v, goal, budget, prove)
    else:
        return None
    hole, sides = fresh("small", goal.given(app("=", term, 0))), []
    for function in (-(product(scales) * hole), product(scales) * hole):
        if (bound := base and continued(function, v, {hole: (falling, base)}, goal, budget, prove)) is None:
            return None
        bounding = substitute(function, {hole: falling})
        if (zero := restated(bounding, v, bound, ZERO, goal, budget)) is None:
            return None
        sides.append((bounding, Limit(ZERO, zero)))
    late = goal.given(app(">=", v, 16)).asking(app("=", term, 0))
    if sign := sign_of(term, points_of(late)):
        sides[sign < 0] = ZERO, Limit(ZERO, rules.continuity(ZERO, v, {}, ()))
    return squeezed(term, v, sides[0], sides[1], goal, budget, prove)


def compared(
    low: Expr,
    high: Expr,
    v: Var,
    known: list[Theorem],
    start: Expr,
    goal: Goal,
    budget: Budget,
    prove: Prover,
) -> Theorem | None:
    """That the limit of one term is at most that of the other. `known` shows that both converge."""
    return met(law(f"{v.sort}-limits-ordered", {axioms.x: start}, v, low, high), goal, budget, prove, known)
