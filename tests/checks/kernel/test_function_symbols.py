"""The kernel's side of function symbols, `for all` and pi: each rule works, and refuses its misuse."""

from fractions import Fraction

import mpmath
import pytest

from checks.kernel import enclosure, rules
from checks.kernel.domain import conditions
from checks.kernel.errors import UnsoundStepError
from checks.kernel.evaluate import UndefinedError, constant, truth, value
from checks.kernel.rules import Theorem, assume
from checks.kernel.tables import Table, description, parameters
from checks.kernel.terms import (
    FALSE,
    INTEGER,
    PI,
    REAL,
    Bound,
    Function,
    Sort,
    TermError,
    Var,
    abstract,
    all_of,
    app,
    for_all,
    implies,
    num,
    substitute,
    total,
    variables,
)
from checks.provers import leaves, verdicts
from checks.provers.outcome import Problem
from checks.provers.solver import Limit
from checks.provers.ties import exact_truth

x, y, i, j, n = Var("x"), Var("y"), Var("i", INTEGER), Var("j", INTEGER), Var("n", INTEGER)
P, Q = Var("P", Sort.LAW), Var("Q", Sort.LAW)
f, g = Function("f(#)", (REAL,)), Function("g(#)", (REAL,))
a, m = Function("a_{#}", (INTEGER,)), Function("m_{#}", (INTEGER,), INTEGER)
entropy, law = Function("H(#)", (Sort.LAW,)), Function("P_{#}", (INTEGER,), Sort.LAW)
LIMIT = Limit(10**6, 60)
(ARGUMENT,) = parameters(f)


def solve_by_z3(given, claim, lemmas):
    found = leaves.ask_z3([*given, *(each.conclusion for each in lemmas)], claim, LIMIT, relaxed=True)
    return leaves.on_z3s_word(given, claim, lemmas, found) if found.status == "unsat" else found


def refused(step, *arguments):
    with pytest.raises(UnsoundStepError):
        step(*arguments)


def solved(claim, *lemmas, given=()):
    theorem = solve_by_z3(given, claim, lemmas)
    assert isinstance(theorem, Theorem)
    return theorem


def table(entries, default=0):
    rows = tuple(((num(key),), num(result)) for key, result in entries.items())
    return Table(rows, num(default) if isinstance(default, int) else default)


@pytest.mark.parametrize("bits", [8, 96, 2048])
def test_pi_is_enclosed_tightly(bits):
    low, high = enclosure.ends(enclosure.pi(bits))
    with mpmath.workprec(4000):
        assert (
            mpmath.mpf(low.numerator) / low.denominator
            < mpmath.pi
            < mpmath.mpf(high.numerator) / high.denominator
        )
    assert high - low < Fraction(32, 2**bits)


def test_a_piece_of_a_body_cannot_be_put_under_a_binder():
    binder, piece = abstract(y, app(">", y, x)), Bound(0, REAL) + 1
    for step in (lambda: substitute(binder, {x: piece}), lambda: binder(piece), lambda: abstract(x, piece)):
        with pytest.raises(TermError):
            step()


def test_terms_and_statements_are_kept_apart():
    for step in (
        lambda: for_all([x], x + 1),
        lambda: total(app(">", i, 0), i, 1, n),
        lambda: f(app(">", x, 0)),
    ):
        with pytest.raises(TermError):
            step()


def test_specialise():
    whole = assume(for_all([i], app(">=", i * i, i)))
    assert rules.specialise(whole, n + 1).conclusion == app(">=", (n + 1) * (n + 1), n + 1)
    assert rules.specialise(whole, m(n)).assumptions == whole.assumptions
    for wrong in (x, num(Fraction(1, 2)), a(n), P):
        refused(rules.specialise, whole, wrong)
    refused(rules.specialise, assume(for_all([P], app(">=", entropy(P), 0))), x)
    refused(rules.specialise, assume(app(">", x, 0)), x)
    refused(rules.instantiate, assume(app(">=", entropy(P), 0)), {P: x})


def test_generalise():
    square = solved(app(">=", f(x) ** 2, 0))
    assert rules.generalise(square, x).conclusion == for_all([y], app(">=", f(y) ** 2, 0))
    refused(rules.generalise, assume(app(">", x, 0)), x)
    refused(rules.generalise, assume(app(">", total(x * i, i, 1, 2), 0)), x)
    refused(rules.generalise, assume(app(">", f(x), 0)), f(x))


def test_interpret_changes_the_assumptions_too_and_captures_nothing():
    theorem = rules.interpret(assume(for_all([y], app("<=", f(f(y)), 0))), {f: abstract(x, x + y)})
    assert theorem.assumptions == (theorem.conclusion,) == (for_all([x], app("<=", x + y + y, 0)),)
    assert rules.interpret(assume(app("<", f(x), g(x))), {f: g, g: f}).conclusion == app("<", g(x), f(x))


def test_interpret_keeps_sorts():
    theorem = assume(app("<", f(1) + a(1), m(1) + entropy(P)))
    half, curried = abstract(i, i / 2), abstract(x, abstract(y, x))
    for meanings in ({f: a}, {f: half}, {m: a}, {m: half}, {f: curried}, {entropy: f}, {a: law}):
        with pytest.raises(TermError):
            rules.interpret(theorem, meanings)
    assert rules.interpret(theorem, {a: m, f: g}).conclusion == app("<", g(1) + m(1), m(1) + entropy(P))


def test_a_partial_meaning_leaves_its_condition_to_be_proved():
    proof = rules.interpret(solved(app(">=", f(x) ** 2, 0)), {f: abstract(y, 1 / y)})
    refused(verdicts.proved, Problem(proof.conclusion), proof, [], {x: Fraction(1)})


def test_congruence():
    same = rules.congruence(entropy(law(n)), entropy(law(1))).conclusion
    assert same == implies(app("=", n, 1), app("=", entropy(law(n)), entropy(law(1))))
    refused(rules.congruence, entropy(P), entropy(Q))
    refused(rules.congruence, entropy(P), entropy(law(1)))
    refused(rules.congruence, f(x), g(x))


def test_the_solver_finds_no_model_that_is_no_function():
    apart = app("<", a(n), a(1))
    for hypotheses, has_model in (
        ((apart, app("=", n, 2)), True),
        ((apart, app("=", n, 1)), False),
        ((apart, for_all([i], app("=", a(i), 0))), False),
    ):
        assert bool(verdicts.proved(Problem(apart, hypotheses), assume(apart), [], LIMIT)) == has_model


def test_nested_binders_have_conditions_in_distinct_variables():
    (condition,) = conditions(total(total(1 / (j - 3), j, 3, 4), i, 1, 2))
    outer, inner = variables(condition)
    assert truth(condition, {outer: Fraction(1), inner: Fraction(3)}) is False


def test_a_guard_protects_what_follows_it():
    guarded = implies(all_of([app(">", x, 0), app(">", app("log", x), 0)]), app(">", 1 / (x - 2), 0))
    for place in map(Fraction, (-1, 0, 1, 3)):
        assert truth(guarded, {x: place}) and truth(all_of(conditions(guarded)), {x: place})
    assert truth(all_of(conditions(guarded)), {x: Fraction(2)}) is False
    with pytest.raises(UndefinedError):
        truth(guarded, {x: Fraction(2)})


def test_a_table_is_read_by_the_values_of_the_arguments():
    root = app("sqrt", 2)
    point = {f: Table((((root,), num(7)), ((num(1),), PI)), 1 / ARGUMENT), x: Fraction(2)}
    assert value(f(app("sqrt", x)), point) == 7 and value(f(x), point) == Fraction(1, 2)
    assert exact_truth(app("=", 2 * f(x - 1), PI + PI), point)
    assert truth(app("=", f(0), 0), point) is None
    assert truth(app("=", f(x / root), 7), point) is None  # No enclosure shows that this is the key.
    assert constant(f(1)) is None and leaves.enclose(app("=", f(1), 0), [{}]) is None


def test_a_witness_needs_a_table_of_the_right_sort():
    question = Problem(app("<=", m(1), 0))
    assert verdicts.refuted(question, {m: table({1: 1})}, "").verdict == "refuted"
    halves = (table({1: Fraction(1, 2)}), table({}, parameters(m)[0] / 2))
    for wrong in (*halves, table({2: 1}), table({}, n), table({}, m(2)), Fraction(1)):
        assert verdicts.refuted(question, {m: wrong, n: Fraction(1)}, "") is None
    assert verdicts.refuted(question, {}, "") is None


def test_a_model_of_a_for_all_takes_a_theorem_about_that_model():
    positive = for_all([x], app(">", f(x), 0))
    question, point = Problem(app(">", f(1), 1), (positive,)), {f: table({1: 1}, 2)}
    instance = rules.specialise(assume(description(f, point[f])), x)
    shown = [rules.generalise(solved(app(">", f(x), 0), instance), x)]
    assert verdicts.refuted(question, point, "", shown).verdict == "refuted"
    assert not verdicts.admits(question, point)
    assert not verdicts.admits(question, point, [assume(positive)])
    assert not verdicts.admits(question, {f: table({1: 1}, 0)}, shown)


def test_a_model_of_a_for_all_must_make_it_defined():
    body = app(">=", (1 / x) ** 2, 0)
    question = Problem(FALSE, (for_all([x], body),))
    assert not verdicts.admits(question, {}, [rules.generalise(solved(body), x)])
    anywhere = dict.fromkeys(variables(*conditions(*question.hypotheses)), Fraction(0))
    assert verdicts.undefined(Problem(app("=", 0, 0), question.hypotheses), anywhere).verdict == "undefined"


def test_a_description_holds_of_a_table_with_a_repeated_key():
    repeated = Table((((num(1),), num(5)), ((num(1),), num(6))), ARGUMENT**2)
    (binder,) = description(f, repeated).args
    assert all(truth(binder(place), {f: repeated}) for place in range(3))
    assert not truth(binder(1), {f: Table((), ARGUMENT**2)})
