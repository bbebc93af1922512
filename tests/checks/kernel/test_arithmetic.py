"""Each part of the certificate checker against a second evaluator, also where terms are undefined."""

import math
import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction

import pytest

from checks.kernel import polynomials
from checks.kernel.arithmetic import Known, Step, check_contradiction, definition
from checks.kernel.axioms import AXIOMS
from checks.kernel.enclosure import TooLargeError
from checks.kernel.errors import UnsoundStepError
from checks.kernel.polynomials import Ring
from checks.kernel.terms import INTEGER, REAL, RELATIONS, Num, Var, app, has_sort, negation, subterms

x, y, n = Var("x"), Var("y"), Var("n", INTEGER)
CORNERS = [
    *(x**power for power in (0, -1, -2, Fraction(1, 2), Fraction(-1, 2), Fraction(2, 3), Fraction(1, 3))),
    *(app("binomial", x, count) for count in (-1, 0, 1, 3, Fraction(1, 2))),
    *(1 / divisor for divisor in (x * y, x / y, x**2, x**-1, x**0, 1 / x - y, x - x, Num(0))),
    *(app(op, inner) for op in ("floor", "ceil", "abs", "sqrt") for inner in (n * n - 3, x)),
    *(x / x, app("logb", x, y), app("min", x, y, n), app("max", x), app("where", x, app(">", y, 0))),
]


@pytest.fixture
def samples(random_term, draw):
    generator = random.Random(1)
    terms = [*CORNERS * 15, *(random_term(generator, 3) for _ in range(400))]
    return [(term, draw(generator, term)) for term in terms]


def test_a_polynomial_has_the_value_of_its_term(samples, peer):
    compared = 0
    for term, point in samples:
        with suppress(ArithmeticError):
            ring, number = Ring(), lambda tree, point=point: peer(point).number(tree)
            terms = ring.of(term).items()
            value = sum(size * math.prod(number(ring.atoms[atom]) for atom in key) for key, size in terms)
            assert abs(value - number(term)) <= (1 + abs(value)) / 10**25, (term, point)
            compared += 1
    assert compared > 600


def test_a_definition_holds_everywhere(samples, peer):
    found = Counter(
        peer(p).holds(d) for term, p in samples for part in subterms(term) if (d := definition(part))
    )
    assert found[True] > 200 and not found[False]


def test_what_is_true_at_a_point_is_never_excluded(samples, peer):
    generator, narrowed = random.Random(2), 0

    def statement(parts, depth):
        op = generator.choice(("and", "or", "implies", "not", "", "", "") if depth else ("",))
        if op:
            return app(op, *(statement(parts, depth - 1) for _ in range(1 if op == "not" else 2)))
        return app(
            generator.choice(RELATIONS), *generator.sample([generator.choice(parts), 0, 0, parts[0]], 2)
        )

    for term, point in samples:
        known, parts = (
            Known(),
            [part for part in subterms(term) if has_sort(part, REAL)],
        )
        for each in (statement(parts, 2) for _ in range(6 if parts else 0)):
            if (holds := peer(point).holds(each)) is not None:
                assert known.learn(each if holds else negation(each)), (each, point)
        for relation in (app(sign, part, 0) for part in parts for sign in "<=>"):
            assert known.allows(relation) or not peer(point).holds(relation), (relation, point)
            narrowed += not known.allows(relation)
    assert narrowed > 1000


@pytest.mark.parametrize("name", AXIOMS)
def test_an_axiom_holds_by_the_second_evaluator(name, peer, draw):
    generator = random.Random(3)
    assert False not in {peer(draw(generator, AXIOMS[name])).holds(AXIOMS[name]) for _ in range(80)}


def use(*statements):
    return [Step("use", each) for each in statements]


@pytest.mark.parametrize(
    ("given", "steps"),
    [
        ([], []),
        ([], use(app(">", 0, 1))),
        ([], [Step("zero", x - x)]),
        ([], [Step("zero", x**2 + 1)]),
        ([], [Step("case", app(">", x, 0)), Step("case", app("<=", x, 0))]),
        ([], [Step("guess", app(">", 0, 1))]),
        ([], [Step("define", x)]),
        ([app("=", x / x, 0)], [Step("zero", 1 - x / x)]),
        ([app(">", x, 0), app("<", x, 1)], [Step("whole", x)]),
        ([app("<", x, 0)], [Step("define", app("sqrt", x)), Step("zero", app("sqrt", x) ** 2 - x)]),
        ([app(">=", x, 0), app("<=", x, 0)], [Step("zero", x + -x)]),
    ],
)
def test_a_flawed_certificate_is_refused(given, steps):
    with pytest.raises(UnsoundStepError):
        check_contradiction(given, [*use(*given), *steps])


def test_a_divisor_is_cleared_once_it_is_known_not_to_be_zero():
    given = [app("=", x / x, 0), app("!=", x, 0)]
    assert check_contradiction(given, [*use(*given), Step("zero", 1 - x / x)]) is None


def test_an_explosive_polynomial_is_refused(monkeypatch):
    monkeypatch.setattr(polynomials, "MAX_WORK", 50_000)
    for term in ((x**128) ** 128, x + y + n + 1, ((x - x + 3) ** 128) ** 128):
        with pytest.raises(TooLargeError):
            Ring().of(term**128)
