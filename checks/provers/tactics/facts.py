"""Which instances of the library's lemmas may matter to a goal, from the plainest to the most special."""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import combinations, combinations_with_replacement, permutations, product
from operator import sub

from checks.kernel import rules
from checks.kernel.evaluate import constant
from checks.kernel.rules import Theorem
from checks.kernel.terms import HEADED, App, Expr, Var, app, is_integer, num, subterms, variables
from checks.provers.algebra import ONE, ZERO, normal, offset, polynomial
from checks.provers.floats import estimate
from checks.provers.goal import Goal
from checks.provers.lemmas import Instance, instance
from checks.provers.samples import extremes, float_points, least
from checks.provers.smt import is_opaque
from checks.provers.tactics.signs import positivity

Fact = Instance | Theorem
# The value of a term in the solver's model.
Valuation = Callable[[Expr], Fraction]
MAX_INTEGERS = 8
MAX_LOGARITHMS = 8
# An exponent is compared with a logarithm if the two are at most this far apart.
MAX_SHIFT = 8
_ANGLES = ("at-no-angle", "at-right-angle", "at-straight-angle")
_CIRCULAR_SIGNS = {
    "sin": ("sin-range", "sin-positive", "sin-nonnegative", "sin-negative", "sin-nonpositive", *_ANGLES),
    "cos": ("cos-range", "cos-within", "cos-nonnegative", "cos-nonpositive", *_ANGLES),
    "arcsin": ("arcsin-within", "arcsin-positive", "arcsin-nonnegative"),
    "arctan": ("arctan-within", "arctan-positive"),
}


def _parts(goal: Goal, *ops: str) -> list[App]:
    found = subterms(goal.claim, *goal.assumptions)
    return [part for part in found if isinstance(part, App) and part.op in ops and constant(part) is None]


def _of(op: str, own: list[App]) -> list[Expr]:
    return [atom.args[0] for atom in own if atom.op == op]


def _both_ways(left: Expr, others: Iterable[Expr]) -> Iterator[tuple[Expr, Expr]]:
    for right in dict.fromkeys(others):
        if left != right and variables(left, right):
            yield from ((left, right), (right, left))


def _ends(goal: Goal, term: Expr) -> list[Expr]:
    return [num(end) for end in extremes(goal, term) if end is not None] if variables(term) else []


def integer_symbols(goal: Goal) -> list[Expr]:
    """The terms that the solver, over the reals, treats as unknowns that need not be whole."""
    parts = subterms(goal.claim, *goal.assumptions)
    named: Iterator[Expr] = (
        p for p in parts if isinstance(p, Var) or (isinstance(p, App) and p.op in ("floor", "ceil"))
    )
    return [part for part in named if is_integer(part) and constant(part) is None][:MAX_INTEGERS]


def integer_facts(whole: list[Expr]) -> Iterator[Fact]:
    return (instance("integers-apart", *pair) for pair in permutations(whole, 2))


def threshold_facts(goal: Goal, whole: list[Expr]) -> Iterator[Fact]:
    """floor(a/b) steps where a passes a multiple of b, which is whole. So for roots and logarithms."""
    roundings = _parts(goal, "floor", "ceil")
    for rounding in roundings:
        steps: list[Expr] = []
        for level in (rounding, rounding + 1 if rounding.op == "floor" else rounding - 1):
            for inner in (each.args[0] for each in roundings):
                match inner:
                    case App("/", (_, divisor)) if is_integer(divisor):
                        steps.append(divisor * level)
                    case App("sqrt", _):
                        steps.append(level**2)
        match rounding.args[0]:
            case App("logb", (base, _)) if is_integer(base):
                for level in (rounding, rounding + 1 if rounding.op == "floor" else rounding - 1):
                    yield instance("power-whole", level, base)
                    steps.append(app("floor", base**level))
        for step in dict.fromkeys(steps):
            for other in whole:
                yield from (instance("integers-apart", step, other), instance("integers-apart", other, step))


def level_facts(goal: Goal) -> Iterator[Fact]:
    """A logarithm passes a whole level where its argument passes that power of the base."""
    for rounding in _parts(goal, "floor", "ceil"):
        match rounding.args[0]:
            case App("logb", (base, _)) if is_integer(base):
                inners = [each.args[1] for each in _parts(goal, "logb") if each.args[0] == base]
                for level in (rounding, rounding + 1 if rounding.op == "floor" else rounding - 1):
                    for inner in inners:
                        for sign in ("<", "<=", ">=", ">"):
                            yield instance(f"power-log{sign}", base, inner, level, 0)


def undoing_facts(goal: Goal, own: list[App]) -> Iterator[Instance]:
    """Where an exponent is bounded by a logarithm to the power's own base, the power is by its argument."""
    for logarithm in _parts(goal, "logb"):
        base, inner = logarithm.args
        for power in (atom for atom in own if atom.op == "^"):
            own_base, exponent = power.args
            if own_base != base and constant(own_base * base) != 1:
                continue
            for signed in (exponent, -exponent):
                gaps = [estimate(signed - logarithm, point) for point in float_points(goal)]
                gaps = [round(gap, 9) for gap in gaps if not math.isnan(gap)] or [0.0]
                bounds = [(">", math.floor(min(gaps))), ("<", math.ceil(max(gaps)))]
                for sign, shift in (bound for bound in bounds if abs(bound[1]) <= MAX_SHIFT):
                    yield instance(f"power-log{sign}=", base, inner, signed, shift)
                    yield instance(f"power-log{sign}", base, inner, signed, shift)
                    yield instance("power-positive", *power.args)
                    if own_base != base:
                        yield instance("power-of-reciprocal", own_base, base, exponent)
                    if signed != exponent:
                        yield instance("power-negated", base, exponent)


def sign_facts(own: list[App]) -> Iterator[Fact]:
    for atom in own:
        if variables(atom) and (rule := positivity(atom)):
            yield rule
        if atom.op == "^" and constant(atom.args[0]) is None:
            yield instance("power-nonnegative", *atom.args)
        yield from (instance(name, atom.args[0]) for name in _CIRCULAR_SIGNS.get(atom.op, ()))
        if atom.op == "binomial":
            yield from (instance(name, *atom.args) for name in ("binomial-zero", "binomial-below-zero"))


def order_facts(goal: Goal, own: list[App]) -> Iterator[Fact]:
    """Each function is monotone: between the goal's own arguments, and against the ends of their ranges."""
    for op, names, origin in (
        ("log", ("log-monotone", "log-increasing"), ONE),
        ("exp", ("exp-monotone", "exp-increasing"), ZERO),
        ("factorial", ("factorial-monotone",), ZERO),
    ):
        for inner in _of(op, own):
            for pair in _both_ways(inner, [*_of(op, own), origin, *_ends(goal, inner)]):
                yield from (instance(name, *pair) for name in names)
    powers = _parts(goal, "^")
    for atom in own:
        if atom.op == "^":
            yield from _power_facts(goal, atom, powers)
    for left, right in combinations(own, 2):
        if left.op == right.op and (left.op not in HEADED or left.args[0] == right.args[0]):
            yield rules.congruence(left, right)
    for upper, same, lower in permutations([atom.args for atom in own if atom.op == "binomial"], 3):
        if offset(upper[0], same[0]) == 1 and same[0] == lower[0] and upper[1] == same[1]:
            yield instance("binomial-from-row", upper[0], same[0], upper[1], lower[1])


def _power_facts(goal: Goal, atom: App, powers: list[App]) -> Iterator[Fact]:
    base, exponent = atom.args
    bases = [other.args[0] for other in powers if is_opaque(other) or other.args[1] == exponent]
    exponents = [other.args[1] for other in powers if is_opaque(other) or other.args[0] == base]
    for pair in _both_ways(exponent, [*exponents, *map(num, least(goal, exponent)), ZERO, ONE]):
        for name in ("monotone", "antitone-from-zero", "antitone", "increasing", "decreasing"):
            yield instance(f"exponent-{name}", base, *pair)
    yield (
        instance("power-of-one", exponent)
        if constant(base) == 1
        else instance("power-of-nothing", *atom.args)
    )
    for pair in _both_ways(base, bases):
        yield from (
            instance(f"base-{name}", *pair, exponent) for name in ("monotone", "increasing", "antitone")
        )


def inverse_facts(own: list[App]) -> Iterator[Fact]:
    """exp and log undo each other, and so do exp(x) and exp(-x)."""
    for inner, power in product(_of("log", own), _of("exp", own)):
        for name in ("exp-log<", "exp-log<=", "exp-log>=", "exp-log>", "exp-below-reciprocal"):
            yield instance(name, power, inner)
    for left, right in combinations(_of("exp", own), 2):
        if normal(left + right) == ZERO:
            yield instance("exp-of-opposites", left, right)


def tangent_facts(own: list[App]) -> Iterator[Fact]:
    for op, names, origin in (
        ("log", ("log-concave", "log-strictly-concave"), ONE),
        ("exp", ("exp-convex", "exp-strictly-convex"), ZERO),
    ):
        for name in names:
            for inner in _of(op, own):
                yield from (instance(name, *pair) for pair in _both_ways(inner, [origin, *_of(op, own)]))
    for inner, power in product(_of("log", own), _of("exp", own)):
        yield instance("exp-tangent-at-log", power, inner)
    powers = [atom.args for atom in own if atom.op == "^" and variables(atom.args[0])]
    for base, exponent in powers:
        others = [other for other, same in powers if same == exponent]
        for name in ("power-convex", "power-concave", "power-superlinear", "power-sublinear"):
            yield from (instance(name, *pair, exponent) for pair in _both_ways(base, [ONE, *others]))
        yield instance("power-of-one", exponent)


def product_facts(own: list[App], model: Valuation) -> Iterator[Fact]:
    """Where the model orders two products one way, and the sums of their factors' logarithms the other."""
    listed: list[tuple[Expr, Expr]] = [
        (ONE, ZERO),
        *((inner, app("log", inner)) for inner in _of("log", own)),
    ]
    listed += [(app("exp", power), power) for power in _of("exp", own) if len(listed) > 1]
    sizes = {inner: (model(inner), model(logarithm)) for inner, logarithm in listed[:MAX_LOGARITHMS]}
    pairs = [
        (sizes[a][0] * sizes[b][0], sizes[a][1] + sizes[b][1], (a, b))
        for a, b in combinations_with_replacement(sizes, 2)
    ]
    for (small, small_sum, left), (large, large_sum, right) in permutations(pairs, 2):
        if small <= large and small_sum > large_sum and not {*left} & {*right} and variables(*left, *right):
            yield instance("log-products", *left, *right)


def close_facts(own: list[App], level: int) -> Iterator[Fact]:
    """Padé and Taylor bounds."""
    for op, names, origin in (
        ("log", ("log-close-2", "log-close-3"), ONE),
        ("exp", ("exp-close-3", "exp-close-5"), ZERO),
    ):
        for inner in _of(op, own):
            yield from (instance(names[level], *pair) for pair in _both_ways(inner, [origin]))


def _near(number: Fraction) -> Fraction:
    """A rational with few digits, within a few percent."""
    for size in (1, 2, 4, 16, 128):
        large = abs(number) >= 1 or not number
        rough = number.limit_denominator(size) if large else 1 / (1 / number).limit_denominator(size)
        if abs(rough - number) * 32 <= abs(number):
            return rough
    return number


def _carries(whole: list[Expr]) -> Iterator[Expr]:
    """Such as floor(2x + y) - 2 floor(x) - floor(y). These are bounded, so branching on them ends."""
    for rounding in (each for each in whole if isinstance(each, App)):
        terms = {key: size for key, size in polynomial(rounding.args[0]).items() if key}
        if all(len(key) == 1 and isinstance(key[0], Var) and c.denominator == 1 for key, c in terms.items()):
            yield reduce(sub, (c * app("floor", key[0]) for key, c in terms.items()), rounding)


def local_facts(own: list[App], whole: list[Expr], model: Valuation) -> Iterator[Fact]:
    """Facts about the place where the model is."""
    for term in (*_carries(whole), *whole):
        yield instance("integers-apart", math.floor(model(term)), term)
    for atom in own:
        if not variables(atom) or atom.op in HEADED:
            continue
        place = [model(arg) for arg in atom.args]
        if atom.op in ("log", "exp") and abs(place[0]) < (10**12 if atom.op == "log" else 50):
            for pair in _both_ways(atom.args[0], [num(_near(place[0]))]):
                yield instance("log-concave" if atom.op == "log" else "exp-convex", *pair)
        elif place[-1].denominator == 1 and abs(place[-1]) <= 32:
            yield rules.congruence(atom, app(atom.op, *atom.args[:-1], place[-1]))
