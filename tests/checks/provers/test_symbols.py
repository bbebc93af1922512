"""Verdicts on problems with function symbols, `for all` hypotheses and pi."""

import itertools
import operator
import random
from fractions import Fraction

import pytest

from checks.kernel.terms import (
    INTEGER,
    PI,
    REAL,
    Function,
    Sort,
    Var,
    all_of,
    app,
    for_all,
    implies,
    num,
    total,
)
from checks.provers.decide import decide
from checks.provers.outcome import Problem
from checks.review.tighten import Search
from reports.wording import witness_json, witness_text

x, y, r, c = map(Var, "xyrc")
i, j, k, n = (Var(name, INTEGER) for name in "ijkn")
P, Q = Var("P", Sort.LAW), Var("Q", Sort.LAW)
f, g = Function("f(#)", (REAL,)), Function("g(#)", (REAL,))
a, b, p = (Function(f"{name}_{{#}}", (INTEGER,)) for name in "abp")
m, grid = Function("m_{#}", (INTEGER,), INTEGER), Function("x_{#,#}", (INTEGER, INTEGER))
KL, law = Function("KL(#,#)", (Sort.LAW, Sort.LAW)), Function("P_{#}", (INTEGER,), Sort.LAW)
E = app("exp", 1)


def relation(sign):
    return lambda left, right: app(sign, left, right)


lt, le, eq, ge, gt, either = map(relation, ("<", "<=", "=", ">=", ">", "or"))


def exp(term):
    return app("exp", term)


def log(term):
    return app("log", term)


def over(summand, index=i):
    return total(summand, index, 1, n)


def each(fact):
    return for_all([i], fact)


def in_range(fact):
    return each(implies(all_of([le(1, i), le(i, n)]), fact))


RISING = for_all([k], ge(a(k + 1), a(k)))
DIVERGENCE = for_all([P, Q], ge(KL(P, Q), 0))
CASES = {
    "proved": {
        "pi above 3": [gt(PI, 3)],
        "pi below 22/7": [lt(PI, Fraction(22, 7))],
        "area": [ge(PI * r**2, 3 * r**2)],
        "close to pi": [ge(PI * r**2, Fraction(314159265358, 10**11) * r**2)],
        "up to pi": [le(x, 4), le(0, x), le(x, PI)],
        "at pi": [gt(x, 3), eq(x, PI)],
        "pi in an induction": [ge(PI**n, n), ge(n, 0)],
        "pi under a logarithm": [le(log(PI * x), PI * x - 1), gt(x, 0)],
        "tangent": [ge(exp(x), 1 + x)],
        "compound, whole": [le((1 - 1 / n) ** n, 1 / E), ge(n, 2)],
        "compound, real": [le((1 - 1 / x) ** x, 1 / E), ge(x, 2)],
        "log past e": [ge(log(x), 1), ge(x, E)],
        "size of e": [all_of([lt(2, E), lt(E, 3)])],
        "square of e": [eq(E**2, exp(2))],
        "log of e": [eq(log(E), 1)],
        "congruence": [eq(a(n), a(1)), eq(n, 1)],
        "commuted": [eq(f(x + y), f(y + x))],
        "nested": [eq(f(g(x)), f(g(y))), eq(x, y)],
        "tangent at an application": [ge(exp(f(x)), 1 + f(x))],
        "induction beside applications": [
            ge(app("factorial", n) * a(n), n * a(n)),
            ge(n, 1),
            gt(a(n), 0),
            gt(a(1), 0),
        ],
        "whole values": [ge(m(n), 1), gt(m(n), 0)],
        "ground under a sum": [eq(over(a(1)), n * a(1)), ge(n, 0)],
        "irrational model": [gt(a(1), 1), eq(a(1) ** 2, 2), gt(a(1), 0)],
        "laws by index": [eq(KL(law(n), Q), KL(law(1), Q)), eq(n, 1)],
        "for all laws": [ge(KL(Q, P) + KL(P, P), 0), DIVERGENCE],
        "guarded logarithm": [le(f(1), 0), for_all([x], implies(gt(x, 0), le(f(x), log(x))))],
        "nonnegative sum": [ge(over(a(i)), 0), each(ge(a(i), 0))],
        "bounded sum": [le(over(a(i)), n), ge(n, 0), in_range(le(a(i), 1))],
        "linearity": [eq(over(c * a(i) + b(i)), c * over(a(i)) + over(b(i)))],
        "mean": [eq(over(a(i) / n), over(a(i)) / n), ge(n, 1)],
        "telescope": [eq(over(a(i + 1) - a(i)), a(n + 1) - a(1)), ge(n, 0)],
        "sum of logarithms": [le(over(log(a(i))), over(a(i) - 1)), each(gt(a(i), 0))],
        "logarithm of a sum": [le(log(over(a(i))), over(a(i))), ge(n, 1), each(gt(a(i), 0))],
        "first term": [ge(over(a(i)), a(1)), ge(n, 1), each(ge(a(i), 0))],
        "double sum": [ge(over(over(grid(i, j), j)), 0), for_all([i, j], ge(grid(i, j), 0))],
        "Cauchy-Schwarz": [le(over(a(i)) ** 2, n * over(a(i) ** 2)), ge(n, 1)],
        "short sum": [eq(total(a(i), i, 1, 3), a(1) + a(2) + a(3))],
        "rising": [ge(a(n), a(0)), ge(n, 0), RISING],
        "rising thrice": [ge(a(3), a(0)), RISING],
        "doubling": [
            eq(a(n), num(2) ** n),
            ge(n, 0),
            eq(a(0), 1),
            each(implies(ge(i, 0), eq(a(i + 1), 2 * a(i)))),
        ],
        "above the index": [ge(a(n), 1), ge(n, 1), each(ge(a(i), i))],
        "between variables": [lt(x, y), each(all_of([lt(x, a(i)), lt(a(i), y)]))],
        "square": [eq(f(3), 9), for_all([x], eq(f(x), x**2))],
        "one by another": [ge(b(n), 2), each(ge(a(i), 1)), each(eq(b(i), 2 * a(i)))],
        "probability": [le(p(1), 1), ge(n, 1), each(le(0, p(i))), eq(over(p(i)), 1)],
        "weighted mean": [le(over(p(i) * a(i)), c * over(p(i))), each(le(0, p(i))), each(le(a(i), c))],
        "long sum": [ge(over(a(i)), n), ge(n, 1000), each(ge(a(i), 1))],
        "nested guards": [
            ge(grid(2, 1), 1),
            each(implies(ge(i, 1), for_all([j], implies(le(j, i), ge(grid(i, j), j))))),
        ],
        "additive": [eq(f(2 * r), 2 * f(r)), for_all([x, y], eq(f(x + y), f(x) + f(y)))],
        "claim with or": [either(ge(a(n), 1), le(a(n), 2))],
        "plain or": [either(gt(exp(x), 1), le(x, 0))],
        "hypothesis with or": [ge(a(n) ** 2, 1), either(each(ge(a(i), 1)), each(le(a(i), -1)))],
        "hypothesis with implies": [ge(f(x), 0), gt(x, 1), implies(gt(x, 0), ge(f(x), x))],
        "claim for all": [each(ge(a(i + 2), a(i))), RISING],
    },
    "refuted": {
        "pi above 355/113": [gt(PI, Fraction(355, 113))],
        "up to pi": [le(x, Fraction(314, 100)), le(0, x), le(x, PI)],
        "reversed Cauchy-Schwarz": [le(n * over(grid(i, j) ** 2, j), over(grid(i, j), j) ** 2)],
        "constant summand": [eq(over(a(j), j), n * a(1))],
        "two values": [eq(f(1), f(2))],
        "irrational arguments": [eq(f(app("sqrt", 2)), f(PI))],
        "additive": [eq(f(x + y), f(x) + f(y))],
        "squares": [le(over(a(i) ** 2), over(a(i))), each(ge(a(i), 0))],
        "positive squares": [le(over(a(i) ** 2), over(a(i))), ge(n, 10), each(gt(a(i), 0))],
        "no bound on n": [le(over(a(i)), n), in_range(le(a(i), 1))],
        "rising": [le(a(n), a(0)), ge(n, 0), RISING],
        "monotone": [ge(f(1), f(2)), for_all([x, y], implies(le(x, y), le(f(x), f(y))))],
        "real values": [ge(a(n), 1), gt(a(n), 0)],
        "symmetric divergence": [eq(KL(P, Q), KL(Q, P)), DIVERGENCE],
        "laws by index": [eq(KL(law(n), Q), KL(law(1), Q))],
        "square": [le(f(y), y), for_all([x], eq(f(x), x**2))],
        "claim for all": [each(ge(a(i), 1)), each(ge(a(i), 0))],
    },
    "vacuous": {
        "two signs": [eq(x, 1), each(gt(a(i), 0)), each(lt(a(i), 0))],
        "no function": [eq(x, 1), eq(n, 1), lt(a(n), a(1))],
        "negative sum": [eq(x, 1), each(ge(a(i), 0)), lt(over(a(i)), 0)],
        "bounded index": [eq(x, 1), each(ge(a(i), i)), each(le(a(i), 0))],
    },
    "undefined": {
        "logarithms": [le(over(log(a(i))), over(a(i))), each(ge(a(i), 0))],
        "unguarded": [le(f(1), 0), for_all([x], le(f(x), log(x)))],
        "argument": [eq(f(1 / x), f(1 / x))],
        "divisor": [eq(a(n) / a(n), 1), gt(a(1), 0)],
        "disjoint ranges": [ge(total(total(1 / (j - n), j, 3, 4), i, 1, 2) ** 2, 0)],
    },
}


def outcome_of(claim, *hypotheses, seconds=60):
    return decide(Problem(claim, hypotheses), seconds)


@pytest.mark.parametrize(
    ("verdict", "name"), [(verdict, name) for verdict in CASES for name in CASES[verdict]]
)
def test_verdict(verdict, name):
    outcome = outcome_of(*CASES[verdict][name])
    assert (outcome.verdict, outcome.conflict) == (verdict, "")


def test_a_witness_names_applications_as_they_are_written():
    witness = witness_json(outcome_of(le(a(n), a(1) + f(x + y))).witness)
    assert set(witness) == {"n", "x", "y", "a_n", "a_1", "f(x + y)"}
    assert Fraction(witness["a_n"]) > Fraction(witness["a_1"]) + Fraction(witness["f(x + y)"])


def test_a_witness_lists_the_entries_under_a_sum():
    witness = witness_json(outcome_of(eq(over(a(i)), n * a(1)), ge(n, 1)).witness)
    entries = [Fraction(witness.pop(f"a_{place}")) for place in range(1, witness["n"] + 1)]
    assert sum(entries) != len(entries) * entries[0] and len(entries) <= 3 and set(witness) == {"n"}


def test_a_witness_gives_the_default_that_a_for_all_needs():
    text = witness_text(outcome_of(le(f(3), 3), for_all([x], eq(f(x), x**2))).witness)
    assert text == "f(3) = 9, other f(x) = x^2"


def test_a_best_constant_has_a_witness_that_names_its_applications():
    found = Search(Problem(ge(a(1) ** 2 + a(2) ** 2, c * a(1) * a(2))), c, True, 60).run()
    assert found.proved.value == 2
    for witness in (found.failing.outcome.witness, found.equality):
        assert set(witness_json(witness)) == {"a_1", "a_2"}


def test_hypotheses_whose_contradiction_is_out_of_reach_prove_nothing():
    # No sequence of natural numbers falls for ever, though each finite part of one can.
    falling = each(all_of([ge(m(i), 0), lt(m(i + 1), m(i))]))
    assert outcome_of(ge(m(1), 0), falling, seconds=1).verdict in ("unknown", "vacuous")


def random_problem(seed):
    """Each argument lies in 0..2, and each value in -1..1, so that enumeration is complete."""
    generator = random.Random(seed)

    def random_term(depth, index):
        if not depth:
            return generator.choice([m(index), m(index), m(n), m(generator.randrange(3)), num(1), n])
        if index is n and generator.random() < 0.3:
            return over(random_term(depth - 1, i))
        return app(generator.choice("+-*"), random_term(depth - 1, index), random_term(0, index))

    def random_relation(index):
        sides = (random_term(generator.randrange(3), index), random_term(0, index))
        return app(generator.choice(("<=", ">=", "<=", ">=", "=", "<", "!=")), *sides)

    bounds = [le(0, n), le(n, 2), *(all_of([le(-1, m(place)), le(m(place), 1)]) for place in range(3))]
    extra = generator.choice([[], [random_relation(n)], [in_range(random_relation(i))]])
    return Problem(random_relation(n), (*bounds, *extra))


def by_python(tree, size, values):
    """An evaluator that shares nothing with the kernel's."""
    if not hasattr(tree, "op"):
        return size if tree == n else tree.value
    if tree.op == "all":
        return all(by_python(tree.args[0](place), size, values) for place in range(1, size + 1))
    if tree.op == "sum":
        return sum(by_python(tree.args[0](place), size, values) for place in range(1, size + 1))
    if tree.op == "apply":
        return values[by_python(tree.args[1], size, values)]
    return PYTHON[tree.op](*(by_python(arg, size, values) for arg in tree.args))


PYTHON = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "neg": operator.neg},
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne, ">=": operator.ge},
    **{"and": lambda *parts: all(parts), "implies": lambda guard, fact: fact or not guard},
}


def enumerated(problem):
    points = itertools.product(range(3), itertools.product((-1, 0, 1), repeat=3))
    models = [point for point in points if all(by_python(each, *point) for each in problem.hypotheses)]
    if not models:
        return "vacuous"
    return "proved" if all(by_python(problem.claim, *point) for point in models) else "refuted"


def test_random_problems_against_enumeration():
    pairs = [(decide(each, 2).verdict, enumerated(each)) for each in map(random_problem, range(30))]
    assert all(found in (expected, "unknown") for found, expected in pairs)
    assert {found for found, _ in pairs} >= {"proved", "refuted"}
