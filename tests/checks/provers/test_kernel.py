"""The kernel refuses each step that does not follow."""

from dataclasses import replace
from fractions import Fraction

import pytest

from checks.kernel import rules
from checks.kernel.domain import conditions, smoothness
from checks.kernel.errors import UnsoundStepError
from checks.kernel.rules import Theorem, assume
from checks.kernel.terms import FALSE, INTEGER, Var, app, num, variables
from checks.provers import leaves, verdicts
from checks.provers.bernstein import Bound, Range
from checks.provers.solver import Limit

x, y, n, k = Var("x"), Var("y"), Var("n", INTEGER), Var("k", INTEGER)
LIMIT = Limit(10**6, 60)


@pytest.fixture
def solved(read):
    def solve(claim, *given):
        theorem = solve_by_z3([*map(read, given)], read(claim), ())
        assert isinstance(theorem, Theorem)
        return theorem

    return solve


def solve_by_z3(given, claim, lemmas):
    found = leaves.ask_z3([*given, *(each.conclusion for each in lemmas)], claim, LIMIT, relaxed=True)
    return leaves.on_z3s_word(given, claim, lemmas, found) if found.status == "unsat" else found


def refused(step, *arguments):
    with pytest.raises(UnsoundStepError):
        step(*arguments)


def test_a_theorem_cannot_be_forged_or_altered(read):
    refused(Theorem, object(), (), FALSE, "assume", (), (), frozenset(), True)
    with pytest.raises((ValueError, TypeError)):
        replace(assume(read("x > 0")), assumptions=())
    with pytest.raises(AttributeError):
        assume(read("x > 0")).assumptions = ()


def test_the_solver_gives_no_theorem_for_a_false_goal(read):
    assert solve_by_z3([], read("x^2 > 0"), ()).status == "sat"


def test_a_lemma_passes_its_assumptions_on(read):
    theorem = solve_by_z3([], read("x > 0"), [assume(read("x > 1"))])
    assert theorem.assumptions == (read("x > 1"),)


def test_logical_rules(read, solved):
    refused(rules.conjoin, read("0 < x < 1"), [assume(read("0 < x"))])
    refused(rules.detach, assume(read("x > 0")), [])
    refused(rules.detach, rules.axiom("exp-increasing"), [assume(read("x <= y"))])
    refused(rules.instantiate, solved("n >= 1", "n > 0"), {n: num(Fraction(1, 2))})
    refused(rules.rewrite, assume(read("x > 0")), assume(read("x = y")), read("y > 1"))
    refused(rules.rewrite, assume(read("x > 0")), assume(read("x <= y")), read("y > 0"))
    refused(rules.congruence, app("exp", x), app("log", x))


def test_the_index_of_a_sum_is_not_rewritten(read):
    before, after = read("sum(k, k, 1, 3) = 6"), read("sum(0, k, 1, 3) = 6")
    refused(rules.rewrite, assume(before), assume(read("k = 0")), after)
    refused(rules.congruence, before.args[0], after.args[0])


def test_induction(read, solved):
    claim, zero = read("n >= 0"), num(0)
    base, step = solved("0 >= 0"), solved("n + 1 >= 0", "n >= 0")
    assert rules.induction(claim, n, zero, base, step, {}).assumptions == ()
    refused(rules.induction, claim, n, num(-1), base, step, {})
    refused(rules.induction, claim, n, zero, base, solved("n + 2 >= 0", "n >= 0"), {})
    refused(rules.induction, claim, n, zero, base, assume(read("n + 1 >= 0")), {})
    refused(rules.induction, read("x >= 0"), x, zero, base, solved("x + 1 >= 0", "x >= 0"), {})


def test_induction_shifts_neither_the_counter_nor_a_constrained_variable(read, solved):
    refused(
        rules.induction, read("n <= 0"), n, num(0), solved("0 <= 0"), assume(read("n + 1 <= 0")), {n: n + 1}
    )
    base, step = solved("0 <= k", "k >= 0"), solved("n + 1 <= k", "n <= k - 1")
    refused(rules.induction, read("n <= k"), n, num(0), base, step, {k: k - 1})


def test_mean_value():
    def slope(function, *assumed):
        condition = leaves.slope_condition(function, x, ">=")
        return solve_by_z3(assumed, condition, ())

    one, two = num(1), num(2)
    rising = slope(x**2, app("<=", one, x))
    assert leaves.mean_value(x**2, x, one, two, ">=", rising).assumptions == ()
    refused(leaves.mean_value, x**2, x, -two, one, ">=", rising)
    refused(leaves.mean_value, x**2, x, one, two, ">", rising)
    refused(leaves.mean_value, -(x**2), x, one, two, ">=", rising)
    # Each has a slope that is not negative wherever it has one, and yet it falls somewhere.
    for function in (-1 / x, x - 2 * x / app("abs", x)):
        assert not isinstance(slope(function), Theorem)
    assert smoothness(x - app("floor", x), x) == FALSE


def test_coefficients(read):
    closed, half_open = (Range(x, Bound(num(0)), Bound(num(1), strict)) for strict in (False, True))
    assert leaves.coefficients(read("x^2 <= x"), [closed])
    assert leaves.coefficients(read("x^2 < 1"), [half_open])
    assert leaves.coefficients(read("x^2 < 1"), [closed]) is None
    assert leaves.coefficients(read("x^2 < x"), [half_open]) is None
    assert leaves.coefficients(read("1/(2*x - 1) >= 0"), [closed]) is None
    assert leaves.coefficients(read("x >= 0"), [Range(x, Bound(x), None)]) is None
    assert leaves.coefficients(read("x*y >= 1"), [Range(x, Bound(1 / y), None)]) is None
    assert leaves.coefficients(read("x/x = 1")).conclusion == app("implies", read("x != 0"), read("x/x = 1"))
    assert leaves.coefficients(read("(x + 1)^2 = x^2 + 1")) is None


def test_enclose(read):
    assert leaves.enclose(read("exp(x) < 3"), [{x: (Fraction(0), Fraction(1))}])
    assert leaves.enclose(read("exp(x) < 3"), [{x: (Fraction(0), Fraction(2))}]) is None
    assert leaves.enclose(read("x^(-2) > 0"), [{x: (Fraction(-1), Fraction(1))}]) is None


def test_proved(problem, read, solved):
    question, one = problem("1/x > 0", "x > 0"), {x: Fraction(1)}
    proof, domain = solved("1/x > 0", "x > 0"), [solved("x != 0", "x > 0")]
    assert verdicts.proved(question, proof, domain, one).verdict == "proved"
    assert verdicts.proved(question, proof, domain, {x: Fraction(-1)}) is None
    refused(verdicts.proved, question, proof, [], one)
    refused(verdicts.proved, question, proof, [assume(read("x != 0"))], one)
    refused(verdicts.proved, question, solved("1/x > 0", "x > 1"), domain, one)
    refused(verdicts.proved, question, solved("2/x > 0", "x > 0"), domain, one)


def test_a_hypothesis_cannot_vouch_for_its_own_domain(problem, solved):
    question = problem("x >= 0", "sqrt(x) = x")
    circular = rules.discharge(solved("x >= 0", "sqrt(x) = x"), [])
    refused(verdicts.proved, question, circular, [circular], {x: Fraction(1)})


def test_a_model_that_leaves_exp_free_is_no_model(problem, solved):
    assert verdicts.proved(problem("x > 0", "x > 0; exp(x) < 0"), solved("x > 0", "x > 0"), [], LIMIT) is None


def test_failures_need_evidence(problem, solved):
    question = problem("n > 1", "n > 0")
    assert verdicts.refuted(question, {n: Fraction(1)}, "").verdict == "refuted"
    for point in ({n: Fraction(2)}, {n: Fraction(0)}, {n: Fraction(1, 2)}, {}):
        assert verdicts.refuted(question, point, "") is None
    assert verdicts.undefined(problem("1/n > 0", "n > 0"), {n: Fraction(0)}) is None
    refused(verdicts.vacuous, question, assume(FALSE))
    refused(verdicts.vacuous, question, solved("n > 0", "n > 0"))


def test_one_link_of_a_chain_rules_a_point_out(problem):
    assert verdicts.undefined(problem("1/x > 0", "0 < x < 1/x"), {x: Fraction(0)}) is None
    assert verdicts.undefined(problem("1/x > 0", "0 <= x < 1/x"), {x: Fraction(0)}).verdict == "undefined"


def test_a_summand_is_undefined_only_at_a_whole_index(problem):
    for claim, place, is_fault in (("2*j - 3", Fraction(3, 2), False), ("j - 3", Fraction(3), True)):
        question = problem(f"sum(1/({claim}), j, 1, 10^6) > 0")
        point = dict.fromkeys(variables(*conditions(question.claim)), place)
        assert bool(verdicts.undefined(question, point)) == is_fault
