"""Seeded comparisons of the trusted parts with exact evaluation."""

import itertools
import random
from collections import Counter
from fractions import Fraction

import pytest

from checks.kernel.axioms import AXIOMS
from checks.kernel.domain import conditions
from checks.kernel.evaluate import UndefinedError, truth, value
from checks.kernel.terms import RELATIONS, Var, all_of, app, negation, num, variables
from checks.provers.analysis import library as analysis
from checks.provers.applications import is_infinite
from checks.provers.bernstein import Bound, Range, signs
from checks.provers.lemmas import theorem
from checks.provers.library import LEMMAS
from checks.provers.smt import encode
from checks.provers.solver import Limit, run_z3

x, y = Var("x"), Var("y")


def random_point(generator, names):
    return {n: Fraction(generator.randint(-4, 6), 1 if n.integer else generator.randint(1, 3)) for n in names}


def test_the_translation_agrees_with_the_evaluator(fuzzer):
    generator, seen = random.Random(1), Counter()
    while seen["faithful"] < 150:
        sides = [fuzzer["random_term"](generator, 3) for _ in range(2)]
        claim = app(generator.choice(RELATIONS), *sides)
        point = random_point(generator, variables(claim))
        try:
            holds = truth(claim, point)
        except UndefinedError:
            continue
        if holds is None:
            continue
        pins = [app("=", *pair) for pair in point.items()]
        true, false = (claim, negation(claim)) if holds else (negation(claim), claim)
        # What is true is never excluded, whatever the script leaves out.
        for relaxed in (False, True):
            assert run_z3(encode([*pins, true], relaxed=relaxed), Limit(50_000, 60)).status != "unsat", true
        if (script := encode([*pins, false], relaxed=False)).faithful:
            status = run_z3(script, Limit(50_000, 60)).status
            assert status != "sat", false
            seen.update(["faithful", status])
    assert seen["unsat"] >= 140


def test_the_domain_conditions_agree_with_the_evaluator(fuzzer):
    generator, seen = random.Random(2), Counter()
    for _ in range(1500):
        term = fuzzer["random_term"](generator, 3)
        needs = conditions(term)
        point = random_point(generator, variables(term, *needs))
        try:
            defined = value(term, point) is not None
        except UndefinedError:
            defined = False
        except ArithmeticError:
            continue
        # Inner conditions come first, so the first that fails is itself defined.
        first = next((holds for need in needs if (holds := truth(need, point)) is not True), True)
        assert first in (defined, None), term
        seen[defined] += 1
    assert min(seen.values()) > 100


def test_signs_of_coefficients_agree_with_the_evaluator():
    generator, narrowed = random.Random(3), 0
    grid = [Fraction(top, 2) for top in range(-4, 7)]

    def polynomial():
        picks = generator.choices([num(1), x, y, x * y, x**2, y**2, 1 - x, y - x], k=2)
        return picks[0] * generator.choice((1, 2, -1)) + picks[1] * generator.choice((0, 1, 1))

    def end(*options):
        return generator.choice([None, *(Bound(each, generator.random() < 0.5) for each in options)])

    for _ in range(300):
        term = polynomial() / generator.choice([num(1), polynomial()])
        spans = [
            Range(x, end(num(0), y, 1 / y, -y), end(num(1), y, 1 / y)),
            Range(y, end(num(0), num(1), num(-1)), end(num(0), num(1), num(2))),
        ]
        if len(allowed := signs(term, spans)) == 3:
            continue
        narrowed += 1
        inside = all_of(statement for span in spans for statement in span.statements)
        for point in ({x: a, y: b} for a, b in itertools.product(grid, grid)):
            try:
                if truth(inside, point):
                    assert any(truth(app(sign, term, 0), point) for sign in allowed), (term, spans, point)
            except UndefinedError:
                continue
    assert narrowed > 30


@pytest.mark.parametrize("name", [name for name in AXIOMS if not is_infinite(AXIOMS[name])])
def test_an_axiom_holds_at_sample_points(name):
    statement, generator, held = AXIOMS[name], random.Random(4), 0
    condition, fact = statement.args if statement.op == "implies" else (all_of([]), statement)
    for point in (random_point(generator, variables(statement)) for _ in range(80)):
        if truth(condition, point):
            assert truth(fact, point) is not False, point
            held += 1
    assert held >= 10


def test_every_lemma_is_proved_from_the_axioms_alone():
    for name in (*LEMMAS, *analysis.LEMMAS):
        assert not theorem(name).assumptions and theorem(name).axioms <= set(AXIOMS), name


def test_random_claims_get_no_wrong_verdict(fuzzer):
    results = [fuzzer["trial"](seed, 0.15) for seed in range(40)]
    assert not [fault for _, fault in results if fault]
    assert "proved" in {verdict for verdict, _ in results}


def test_the_fuzzer_objects_to_wrong_verdicts(fuzzer, problem, ask):
    true, false = problem("x^2 >= 0"), problem("x^2 > 0")
    assert fuzzer["objection"](false, ask("x^2 >= 0"), 0)
    assert fuzzer["objection"](true, ask("x^2 > 0"), 0)
