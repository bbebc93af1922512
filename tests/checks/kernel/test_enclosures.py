"""The kernel's real functions against mpmath at a far higher precision."""

import random
from fractions import Fraction

import mpmath
import pytest

from checks.kernel import enclosure
from checks.kernel.axioms import FUNCTIONS
from checks.kernel.domain import derivative, smoothness
from checks.kernel.enclosure import Interval, ends
from checks.kernel.terms import Var, app, variables


def by_mpmath(name, x, bits):
    with mpmath.workprec(2 * bits + 2 * enclosure.size_in_bits(x) + 200):
        result = getattr(mpmath, name.replace("arc", "a"))(mpmath.mpf(x.numerator) / x.denominator)
        return Fraction(*map(int, mpmath.libmp.to_rational(result._mpf_)))


def arguments(name):
    generator, tiny = random.Random(name), Fraction(1, 10**90)
    near = [
        Fraction(x) + side * tiny
        for x in ("1", "1/2", "2/3", "4/3", "2", "1/4", "1/128")
        for side in (-1, 0, 1)
    ]
    found = [*near, tiny, Fraction(1023, 1024), Fraction(1024, 1023), Fraction(5000)]
    for _ in range(120):
        top, bottom = (generator.getrandbits(generator.randint(1, 150)) + 1 for _ in range(2))
        found.append(Fraction(top, bottom) % 3000 if name == "exp" else Fraction(top, bottom))
    if name in ("sin", "cos"):  # Next to the multiples of pi/2, and far out.
        right_angle = by_mpmath("arctan", Fraction(1), 200) * 2
        found = [*(x % 2**60 for x in found), *(right_angle * k for k in (1, 2, 3, 4, 10**9))]
    if name == "arcsin":
        found = [min(x, 1 / x) for x in found]
    return found + [-x for x in found] * (name not in ("log", "sqrt"))


@pytest.mark.parametrize("bits", [8, 96, 700])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_enclosure_holds_the_value_and_is_tight(name, bits):
    for x in arguments(name):
        (low, high), true = ends(FUNCTIONS[name].enclose(x, bits)), by_mpmath(name, x, bits)
        slack = abs(true) / 2 ** (2 * bits + 100) if low == high else 0  # An exact root, as of 4/9.
        scale = 1 if name in ("sin", "cos") else abs(true)  # Near a zero, their error is absolute.
        assert low - slack <= true <= high + slack and high - low <= scale / 2 ** (bits - 1), x


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_interval_encloses_its_inner_points(name):
    generator = random.Random(1)
    for _ in range(40):
        least, inner, most = sorted(Fraction(top, 97) for top in generator.sample(range(1, 999), 3))
        if name == "arcsin":
            least, inner, most = ((x - 5) / 6 for x in (least, inner, most))
        elif name in ("sin", "cos"):  # A wide interval gives only [-1, 1].
            least, inner, most = (least + (x - least) / 9 for x in (least, inner, most))
        low, high = ends(FUNCTIONS[name].enclose(Interval(least, most), 96))
        assert all(low <= by_mpmath(name, x, 96) <= high for x in (least, inner, most))


def test_the_series_are_right_before_they_are_rounded_out():
    """Rounding outward adds a margin that would hide a wrong bound on the error."""
    for name, series in (("exp", enclosure._exp), ("log", enclosure._log), ("arctan", enclosure._arctan)):
        for x, bits in ((x, bits) for x in arguments(name) for bits in (24, 128)):
            low, high = ends(series(x, bits))
            assert low <= by_mpmath(name, x, bits) <= high, (name, x)


def test_exact_values_stay_exact():
    assert (enclosure.exp(Fraction(0)), enclosure.log(Fraction(1))) == (1, 0)
    assert [FUNCTIONS[name].enclose(Fraction(0), 96) for name in ("sin", "cos", "arcsin", "arctan")] == [
        0,
        1,
        0,
        0,
    ]


@pytest.mark.parametrize("bits", [8, 96, 2048])
def test_pi_has_any_precision(bits):
    low, high = ends(enclosure.pi(bits))
    assert low < 4 * by_mpmath("arctan", Fraction(1), bits) < high < low + Fraction(16, 2**bits)


def test_derivatives_agree_with_difference_quotients(peer, draw, random_term):
    generator, x, step, compared = random.Random(2), Var("x"), Fraction(1, 10**12), 0
    shapes = [
        *(app(name, x * x / 9 + x / 7) for name in FUNCTIONS),
        x**x,
        app("logb", x, 3 + x),
        app("abs", x) / x**-3,
    ]
    for term in [*shapes * 10, *(random_term(generator, 3) for _ in range(600))]:
        point = draw(generator, term, x)
        if x not in variables(term) or not peer(point).holds(smoothness(term, x)):
            continue
        try:
            left, right = (peer({**point, x: point[x] + side * step}).number(term) for side in (-1, 1))
            slope = peer(point).number(derivative(term, x))
        except ArithmeticError:
            continue
        assert abs((right - left) / (2 * step) - slope) <= (1 + abs(slope)) / 10**8, (term, point)
        compared += 1
    assert compared > 100
