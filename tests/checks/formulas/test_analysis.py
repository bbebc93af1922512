"""Reading circular and hyperbolic functions, odd roots, products, series, integrals and limits."""

import pytest

from checks import prove
from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement, parse_term
from checks.formulas.sequences import generalised
from checks.formulas.survey import read_together
from checks.kernel.text import as_text
from checks.ledger.problems import question
from checks.ledger.single import typed_claim
from constructions.errors import InputError

READINGS = [
    (r"\sin^2x+\cos^2 x", "sin(x)^2 + cos(x)^2"),
    (r"2\sin\theta\cos\theta", "2*sin(theta)*cos(theta)"),
    (r"\sin 2\pi x", "sin(2*pi*x)"),
    (r"\cos n\theta+\sin 2\pi kx", "cos(n*theta) + sin(2*pi*k*x)"),
    (r"\sin x^2", "sin(x^2)"),
    (r"\sin x/x", "sin(x)/x"),
    (r"\cos\frac{x}{2}", "cos(x/2)"),
    (r"\tan x", "sin(x)/cos(x)"),
    (r"\arcsin\sqrt a", "arcsin(sqrt(a))"),
    (r"\operatorname{artanh}x", "log((1 + x)/(1 - x))/2"),
    ("cosh(x) + atan(x)", "(exp(x) + exp(-x))/2 + arctan(x)"),
    (r"\sqrt[3]{x}+\sqrt[4]{x}", "oddroot(x, 3) + x^(1/4)"),
    (r"\prod_{i=1}^n(1-a_i)+1", "prod(1 - a_i, i, 1, n) + 1"),
    (r"\prod_{i=1}^n a_i\cdot\prod_{i=1}^n b_i", "prod(a_i, i, 1, n)*prod(b_i, i, 1, n)"),
    (r"\prod_{1\le i\le n}\frac{i}{n}", "prod(i/n, i, 1, n)"),
    (r"\sum_{k\ge1}2^{-k}", "sum(2^(-k), k, 1, inf)"),
    (r"\sum_{k=m}^\infty x^k", "sum(x^k, k, m, inf)"),
    (r"\int_0^1 1+t\,dt+1", "integral(1 + t, t, 0, 1) + 1"),
    (r"\int_x^{+\infty}\frac{\mathrm dt}{t^2}", "integral(1/t^2, t, x, inf)"),
    (r"\int_0^1\int_0^x y\,dy\,dx", "integral(integral(y, y, 0, x), x, 0, 1)"),
    (r"\int_0^\pi\sin x\,dx", "integral(sin(x), x, 0, pi)"),
    (r"\lim_{n\to\infty}(1+1/n)^n", "limit((1 + 1/n)^n, integer n, inf)"),
    (r"\lim_{x\to-\infty}e^x", "limit(exp(-x), real x, inf)"),
    (r"\lim_{x\to0^+}x\ln x", "limit(1/x*log(1/x), real x, inf)"),
    (r"\int_1^x dx/x", "integral(1/x, x, 1, x)"),
    (r"\int_0^a t\,dt/a", "integral(t, t, 0, a)/a"),
    (r"\sum_{0\le k\le n/2}k", "sum(k, k, 0, floor(n/2))"),
    (r"\sin(x)y", "sin(x)*y"),
    ("lim(log(x), x, 1-)", "limit(log(1 - 1/x), real x, inf)"),
]
REFUSALS = [
    (r"\sin^{-1}x", "inverse or a reciprocal"),
    (r"\sin x^2 y", "show where it ends"),
    (r"\sin x/2", "show where it ends"),
    (r"\sin 1/10", "show where it ends"),
    (r"\sin(n+1)x", "may belong to the argument"),
    (r"\cos(2k)\pi", "may belong to the argument"),
    (r"\int_0^1 dx\int_0^x dy", "after its integral"),
    (r"\int_0^x x\,dx/x", "after its integral"),
    (r"\cos(x+y)^2", "may belong to"),
    (r"\prod_{i=1}^n a_i c", "inside this product or after"),
    (r"\prod_{i=1}^n 1+a_i", "after its product"),
    (r"\sum_{i\ge1}a_i", "finite or infinite"),
    (r"\sum_{k=\infty}^0 k", "upward"),
    (r"\int x\,dx", "limits of this integral"),
    (r"\int_0^1 x", "no differential"),
    (r"\int_0^1 x\,dF(x)", "follows dF"),
    (r"\int_0^1 dx\,x", "follows dx"),
    (r"\lim_{n\to\infty}\sqrt{n+1}-\sqrt n", "after its limit"),
    (r"\lim_n 1/n", "write a limit"),
    (r"\limsup_{n\to\infty}1/n", "unknown command"),
    (r"1/\infty", "infty"),
    ("oddroot(x, 2)", "odd numeral"),
    ("limit(1/n, integer n, 0)", "only to infinity"),
    ("integral(x, x, 0)", "4 argument"),
]


@pytest.mark.parametrize(("text", "reading"), READINGS)
def test_it_is_read_as_meant(text, reading):
    assert as_text(parse_term(text)) == reading


@pytest.mark.parametrize(("text", "cause"), REFUSALS)
def test_two_likely_readings_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_term(text)


def test_infinity_is_no_variable_of_a_typed_claim():
    assert as_text(read_together("sum(2^(-k), k, 0, inf) = 2", [], Notation()).claim.args[0]).endswith("inf)")
    assert "inf" not in read_together("limit(1/n, integer n, inf) = 0", [], Notation()).notation.symbols


def test_a_hypothesis_holds_for_every_index_of_a_product():
    claim = parse_statement("prod(a_{i}, i, 1, n) >= 0")
    read = read_together(as_text(claim), ["a_{i+0} >= 0"], Notation())
    assert generalised({"h": read.hypotheses[0]}, read.claim)["h"].op == "all"


@pytest.mark.parametrize(
    ("claim", "given", "cause"),
    [
        (r"\lim_{n\to\infty}p>0", "$p=1/n$", "p varies with n"),
        (r"\int_0^1 y\,dx=1/3", "$x^2=y$", "y varies with x"),
        ("integral(exp(-x), x, 0, inf) < inf", "1 > 0", "inf is no number"),
        ("x < infty", "x > 0", "infty is no number"),
    ],
)
def test_what_a_binder_would_hold_fixed_is_refused(claim, given, cause):
    with pytest.raises(InputError, match=cause):
        read_together(claim, [given], Notation())


@pytest.mark.parametrize(
    ("claim", "recurrence", "start"),
    [
        (r"\sum_{i=1}^n a_i\ge0", "$a_{i+1}=a_i^2$", 1),
        (r"\sum_{i=1}^n a_i\ge0", "$a_i=a_{i-1}^2$", 2),
        (r"\sum_{i=1}^n a_i\ge a_0", "$a_{i+1}=a_i^2$", 0),
        (r"\sum_{i=1}^n(a_i-a_{i-1})\ge0", "$a_i=a_{i-1}^2$", 1),
    ],
)
def test_a_recurrence_reaches_back_only_to_the_lowest_entry(claim, recurrence, start):
    entry, ledger = typed_claim(claim, [recurrence], ["n"], "", None, [], [])
    [hypothesis] = question(entry, ledger).hypotheses.values()
    assert as_text(hypothesis).startswith(f"for all integer i: i >= {start} implies")


def test_e_is_the_constant_under_an_integral_beside_other_letters():
    read = read_together(r"\int_a^b e^{-t}\,dt\le\int_c^d e^{-t}\,dt", [], Notation())
    assert "e is the constant" in read.choices


@pytest.mark.parametrize(
    ("claim", "given"),
    [(r"\frac{d}{dx}\sqrt[3]{x}>0", ["x < 0"]), (r"\frac{d}{dx}\left(x\sqrt[3]{a}\right)=\sqrt[3]{a}", [])],
)
def test_an_odd_root_has_a_slope_at_negative_numbers(claim, given):
    assert prove(claim, given=given).verdict == "proved"
