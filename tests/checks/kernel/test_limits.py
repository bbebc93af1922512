"""The axioms and rules about limits, integrals and products, against mpmath and enumeration."""

import itertools
import math
import operator
import random
from collections import Counter
from fractions import Fraction
from functools import cache

import mpmath
import pytest

from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement, parse_term
from checks.kernel import rules, terms
from checks.kernel.axioms import AXIOMS, f, g, h, k, t, x, y, z
from checks.kernel.domain import conditions, derivative, smoothness
from checks.kernel.errors import UnsoundStepError
from checks.kernel.evaluate import status, value
from checks.kernel.terms import INTEGER, Num, abstract, all_of, app, num, substitute
from checks.kernel.verdicts import judged
from checks.provers.applications import is_infinite

NOTATION = Notation({name.name: name for name in (k, t, x, y, z)})
mp = mpmath.mp.clone()
mp.dps = 30
OPERATIONS = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "neg": operator.neg, "abs": abs},
    **{"/": lambda a, b: a / b if b else 0, "^": lambda a, b: a**b if a or b >= 0 else 0},
    **{name: getattr(mp, name) for name in ("exp", "log", "sqrt", "sin", "cos", "floor")},
    **{"pi": lambda: +mp.pi, "factorial": mp.factorial, "arctan": mp.atan, "arcsin": mp.asin},
}
CLOSE = 1e-6


def read(text):
    return parse_term(text, NOTATION)


def number(tree, bound=()):
    """As in a theorem, what is undefined counts as 0. `bound` has the bound variables, innermost first."""
    if isinstance(tree, Num):
        return mp.mpf(tree.value)
    if isinstance(tree, terms.Bound):
        return bound[tree.level]
    if tree.op not in terms.BINDERS:
        result = OPERATIONS[tree.op](*(number(each, bound) for each in tree.args))
        return result if mp.isfinite(result) and not isinstance(result, mp.mpc) else mp.zero
    binder, ends = tree.args[0], [number(each, bound) for each in tree.args[1:]]
    if tree.op == "sum":
        return mp.fsum(
            number(binder.body, (mp.mpf(i), *bound)) for i in range(int(ends[0]), int(ends[1]) + 1)
        )
    outer = bound if terms._loose(binder) else ()
    found = area(binder, outer, *ends) if ends else limit(binder, outer)
    return int(found is not None) if tree.op in ("converges", "integrable") else found or mp.zero


@cache
def limit(binder, bound):
    """From values far out. Partial sums and Stirling's sequence are extrapolated."""

    def at(place):
        return number(binder.body, (mp.mpf(place), *bound))

    if "sum" in repr(binder) or "factorial" in repr(binder):
        row = [at(2**power) for power in range(5, 9)]
        for order in (1, 2):
            row = [(2**order * b - a) / (2**order - 1) for a, b in itertools.pairwise(row)]
    else:
        row = [at(10**17), at(10**17 + (1 if binder.sort is INTEGER else mp.one / 3)), at(10**19)]
    return row[-1] if max(row) - min(row) < 10 * CLOSE else None


@cache
def area(binder, bound, first, last):
    """For an integrand that is smooth except at 0, where each side must converge by itself."""
    if first > last:
        return (found := area(binder, bound, last, first)) and -found
    if first < 0 < last:
        halves = [area(binder, bound, first, 0), area(binder, bound, 0, last)]
        return None if None in halves else sum(halves)
    side, (near, far) = (1 if last > 0 else -1), sorted(map(abs, (first, last)))

    def stretched(s):
        return mp.exp(s) * number(binder.body, (side * mp.exp(s), *bound))

    if first == last or (not near and abs(stretched(-40)) > CLOSE):
        return mp.zero if first == last else None
    low, high = mp.log(near) if near else -40, mp.log(far)
    cuts = [low, *(each for each in (-16, -4, 0, 1, 3) if low < each < high), high]
    return mp.quad(stretched, cuts, method="gauss-legendre", maxdegree=3)


def holds(statement):
    """A `for all` is tried on a grid."""
    if statement.op == "all":
        grid = [-3, -1, 0, 1, 2, 3, 5, 11, 100] + [Fraction(10, 3)] * (statement.args[0].sort is not INTEGER)
        return all(holds(statement.args[0](each)) for each in grid)
    if statement.op == "implies":
        return not holds(statement.args[0]) or holds(statement.args[1])
    if statement.op in ("and", "or"):
        return (all if statement.op == "and" else any)(map(holds, statement.args))
    gap = number(statement.args[0]) - number(statement.args[1])
    sign = "=" if abs(gap) < (CLOSE if is_infinite(statement) else 1e-15) else "<" if gap < 0 else ">"
    return sign != "=" if statement.op == "!=" else sign in statement.op


def cases(statement, meanings, values):
    """The statement at each choice of its functions and variables."""
    symbols = [each for each in (f, g, h) if each in terms.functions(statement)]
    names = terms.variables(statement)
    for bodies in meanings(len(symbols)):
        meant = terms.interpreted(
            statement, {a: abstract(t, read(b)) for a, b in zip(symbols, bodies, strict=True)}
        )
        for point in itertools.product(*(values[name] for name in names)):
            yield substitute(meant, dict(zip(names, map(num, point), strict=True)))


SEQUENCES = ["1/t", "-1/t", "sin(t)/t", "1 - 1/t", "t", "sin(t)", "1", "sin(2*pi*t) - 1/t"]
INTEGRANDS = ["t^2", "1/sqrt(abs(t))", "1/t", "1/t^2"]
# For each kind of axiom: the functions, and the values of x, y and z.
TRIALS = {
    "power-vanishes": ([], [], [-2, Fraction(-1, 2), 0, 1], []),
    "limits-ordered": (SEQUENCES, [1], [], []),
    "limit-squeezed": (SEQUENCES[:7], [1], [0, 1], []),
    "monotone-converges": (SEQUENCES, [1, 3], [1, 2], []),
    "exp-series": ([], [-3, Fraction(-1, 2), 0, 2], [], []),
    "basel": ([], [], [], []),
    "stirling": ([], [], [], []),
    "gauss": (["exp(-t^2)", "-3*exp(-t^2/2)", "1"], [1, Fraction(1, 2), 0], [1, -3], []),
    "integrals-add": (INTEGRANDS, [-1, 0, 2], [-1, 1, 2], [0, 1]),
    "integral-reversed": (INTEGRANDS, [-1, 0, 2], [-1, 1, 2], []),
    "integral-from-open-end": (["2*t", *INTEGRANDS[1:]], [0, 1], [1], [1, 2]),
}


@pytest.mark.parametrize("name", [name for name in AXIOMS if is_infinite(AXIOMS[name])])
def test_an_axiom_about_limits_holds_and_needs_its_condition(name):
    bodies, *values = TRIALS[name.removeprefix("real-").removeprefix("integer-")]
    is_guarded, seen = AXIOMS[name].op == "implies", Counter()
    for case in cases(
        AXIOMS[name],
        lambda count: itertools.product(bodies, repeat=count),
        dict(zip((x, y, z), values, strict=True)),
    ):
        condition, fact = case.args if is_guarded else (terms.TRUE, case)
        seen[holds(condition), holds(fact)] += 1
        assert not seen[True, False], case
    assert seen[True, True] and (seen[False, False] or not is_guarded)


def test_the_peer_tells_a_wrong_constant():
    for wrong in ("sum(1/k^2, k, 1, inf) = 1.645", "integral(exp(-t^2), t, 0, inf) = 0.8862"):
        assert not holds(parse_statement(wrong, NOTATION))


FUNCTIONS = [
    "t^3",
    "1/t",
    "log(t)",
    "sqrt(t)",
    "abs(t)",
    "sin(t)",
    "arctan(t)",
    "arcsin(t/2)",
    "floor(t)",
    "-1/t",
]


def integrated(integrand, function, first, last, sign):
    """The rule, from its premise as a mere assumption about the whole range."""
    needs = [smoothness(integrand, t), smoothness(function, t)]
    premise = all_of(needs + [app(sign, integrand, derivative(function, t))] * bool(sign))
    within = [app("<=", first, t), app("<=", t, last)]
    given = terms.for_all([t], terms.implies(all_of(within), premise))
    proof = rules.detach(rules.specialise(rules.assume(given), t), [*map(rules.assume, within)])
    whole = app("integral", abstract(t, integrand), first, last)
    return premise, rules.antiderivative(whole, function, t, sign, proof)


def test_an_antiderivative_bounds_the_integral_only_without_a_pole_or_a_jump():
    generator, seen = random.Random(5), Counter()
    for _ in range(260):
        function, sign = read(generator.choice(FUNCTIONS)), generator.choice(("", "<=", "=", ">="))
        integrand = derivative(function, t) + generator.choice((0, 0, 1, -1))
        first, last = (Fraction(generator.choice((-2, 0, 1, 3)), 2) for _ in range(2))
        premise, theorem = integrated(integrand, function, first, last, sign)
        grid = [Fraction(each, 4) for each in range(int(4 * first), int(4 * last) + 1)]
        seen[
            pair := (all(holds(substitute(premise, {t: num(s)})) for s in grid), holds(theorem.conclusion))
        ] += 1
        assert pair != (True, False), theorem
    assert seen[True, True] > 100 and seen[False, False] > 20


def test_the_variable_of_an_antiderivative_is_free_of_all_else():
    whole, premise = app("integral", abstract(t, t), 0, 1), app("=", t, derivative(t, t))
    for arguments in (
        (whole, t, t, "=", rules.assume(premise)),  # True at t = 1 alone.
        (whole, t, t, "=", rules.conjoin(terms.TRUE, [])),
        (whole, k, k, "", rules.conjoin(terms.TRUE, [])),
        (whole, t, t, "<", rules.assume(premise)),
        (app("integral", abstract(t, t), 0, t), t, t, "", rules.conjoin(terms.TRUE, [])),
        (terms.total(k, k, 0, 1), t, t, "", rules.conjoin(terms.TRUE, [])),
    ):
        with pytest.raises(UnsoundStepError):
            rules.antiderivative(*arguments)


def test_a_limit_passes_through_a_function_only_where_that_is_smooth():
    generator, seen = random.Random(6), Counter()
    shapes = [
        "x*y",
        "x/y",
        "x^y",
        "log(x) + y",
        "floor(x)",
        "abs(x)/x",
        "sqrt(x)",
        "arcsin(y)",
        "x^3",
        "y^floor(x)",
    ]
    for _ in range(400):
        limits = [generator.choice((-1, 0, 0, 1, 2)) for _ in range(2)]
        parts = [each + read(generator.choice(("1/t", "-1/t", "sin(t)/t", "sin(t)"))) for each in limits]
        theorem = rules.continuity(
            read(generator.choice(shapes)), t, {x: parts[0], y: parts[1]}, [*map(num, limits)]
        )
        seen[pair := tuple(map(holds, theorem.conclusion.args))] += 1
        assert pair != (True, False), theorem
    assert seen[True, True] > 40 and seen[False, False] > 40
    for arguments in ((x + t, t, {x: 1 / t}, [num(0)]), (x, t, {x: t}, [t]), (k, t, {k: 1 / t}, [num(0)])):
        with pytest.raises(UnsoundStepError):
            rules.continuity(*arguments)


def test_a_product_and_its_recurrence_agree_with_enumeration():
    for first, last in itertools.product(range(-3, 4), repeat=2):
        whole = app("prod", abstract(k, 2 * k + Fraction(1, 3)), first, last)
        assert value(whole, {}) == math.prod(2 * i + Fraction(1, 3) for i in range(first, last + 1))
        assert status(rules.sum_recurrence(whole).conclusion, {}) is True
    assert isinstance(status(app("=", app("prod", abstract(k, 1 / k), -1, 1), 0), {}), str)
    for wrong in (app("prod", abstract(k, k), 1, x), app("integral", abstract(t, t), 0, 1)):
        with pytest.raises(UnsoundStepError):
            rules.sum_recurrence(wrong)


def test_only_a_variable_is_rewritten_under_a_binder():
    before, after = (parse_statement(f"integral({each}*t, t, 0, 1) = 1", NOTATION) for each in ("2", "x"))
    assert rules.rewrite(rules.assume(before), rules.assume(app("=", x, 2)), after).conclusion == after
    for equation in (app("=", x, 3), app("=", y, 2), app("=", t, 2)):
        with pytest.raises(UnsoundStepError):
            rules.rewrite(rules.assume(before), rules.assume(equation), after)


@pytest.mark.parametrize(
    ("text", "needs"),
    [
        ("sum(k, k, 1, inf)", ["converges"]),
        ("prod(k, k, 1, inf)", ["converges"]),
        ("integral(t, t, 0, 1)", ["integrable"]),
        ("integral(t, t, -inf, inf)", ["converges"] * 2),
        ("limit(t, real t, 0)", ["converges"] * 2),
    ],
)
def test_convergence_is_part_of_being_defined(text, needs):
    claim = app("=", 0 * read(text), 0)
    asked = [getattr(each.args[0], "op", "") for each in conditions(claim)]
    assert [op for op in asked if op in ("converges", "integrable")] == needs
    for statement in (claim, app("or", claim, app("=", 1, 1)), all_of([claim, app("=", 1, 2)])):
        assert judged(statement, {}, ()) is None


def test_an_integrand_must_be_defined_strictly_between_the_limits_in_either_order():
    for first, last, is_defined in ((0, 1, True), (1, 0, True), (-1, 1, False), (1, -1, False), (0, 0, True)):
        inside = conditions(app("integral", abstract(t, 1 / t), first, last))[0]
        [place] = terms.variables(inside)
        assert status(inside, {place: Fraction(0)}) is is_defined
