"""Formulas that are easily read as other formulas. Each is read rightly or refused."""

from fractions import Fraction

import pytest

from checks.formulas.definitions import expand
from checks.formulas.parse import OPEN, check_new_names, parse_statement, parse_term
from checks.kernel import enclosure
from checks.kernel.evaluate import value
from checks.kernel.terms import Var
from checks.kernel.text import as_text
from checks.latex.items import as_tex, read_items
from checks.latex.links import phrases
from constructions.errors import InputError


def read(text):
    check_new_names([text], OPEN)
    return as_text(expand(parse_statement(text), {}))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        *((f"$x>0{gap}-1<y$", "x > 0 and -1 < y") for gap in (",", ";", r"\quad", r"\text{ and }", r"\land")),
        (r"x\le y\\ \quad-1\le z", "x <= y - 1 <= z"),
        (r"x\le y\\ +1", "x <= y + 1"),
        (r"x&<y\\ &<z", "x < y < z"),
        (r"0<x,\quad y<1", "0 < x and y < 1"),
        (r"$0<x,x<1$", "0 < x < 1"),
        (r"$n>k,m>1$", "n > k and m > 1"),
        (r"x\ne\pm1", "x != 1 and x != -1"),
        (r"\operatorname{ln}x>0", "log(x) > 0"),
        (r"\log{x}+{a+b}>{n\choose k}^2", "log(x) + a + b > binomial(n, k)^2"),
        (r"\sqrt[3]{a+b}>{x_1}^2{10}^3", "(a + b)^(1/3) > x_1^2*10^3"),
        (r"$1{,}024>n{+}1$", "1024 > n + 1"),
        (r"$|x|+2|y|>|a|x+2|b|$", "abs(x) + 2*abs(y) > abs(a)*x + 2*abs(b)"),
        (r"\left|2\left|x\right|-1\right|>0", "abs(2*abs(x) - 1) > 0"),
        (r"$n!=2e - 1$", "factorial(n) = 2*e - 1"),
        (r"p_{min}<\mathit{max\_x}", "p_min < max_x"),
        (r"\sum_{k=1}^nk-\sum_{k=1}^m1>0", "sum(k, k, 1, n) - sum(1, k, 1, m) > 0"),
        ("x!=0", "x != 0"),
        ("n! != 3", "factorial(n) != 3"),
    ],
)
def test_it_is_read_as_meant(text, meaning):
    assert read(text) == meaning


@pytest.mark.parametrize(
    ("cause", "texts"),
    {
        "own range": [r"$-1<x,y<1$", r"1\le j,k\le n", r"$0<x,y,z<1$", r"$1>x,y>0$", r"$a<x,y<b$"],
        "continue": [r"x>0\\-1<y"],
        "words": [r"x>0\text{ or }y>0", r"x>0\mbox{ or }y>0", r"{x>0\textrm{ if }y>0}"],
        "is a space": [r"x>0\\[2pt]y>0"],
        "only aligns": ["$x>0 & y>0$", r"x>0 && \delta>0"],
        "between terms": [r"x\wedge y\le x"],
        "either sign": [r"x=\pm1"],
        "do not group": [r"\log{x+1}>0", r"\log{n\log n}>0", "${a+b}^2>0$", "${x^2}^3>0$", r"1/{2\cdot x}>0"],
        "bracket the power": ["$2^n!>0$", "$x^2^3>0$"],
        "its argument": [r"\log(n+1)!>0", r"\log(1+x)^2>0"],
        "bracket the argument": [r"\log1/\delta>0"],
        "iterate": [r"\log^{(2)}n>0"],
        "bars": ["$|2|x|-1|>0$", "$|2|x-1|+3|>0$", "$|a|b|c|>0$"],
        "unexpected": ["$1{,}5+2>0$", "$x<3{,}1415$"],
        "decimals": ["$0{,}125>0$"],
        "factorial": ["$x != 0$", "3!=7", "n!=n*(n-1)!", "n*(n-1)!=n!"],
        "part of a name": ["x² >= 0", "½ < 1", "$xⁿ>0$"],
        "unknown function": [r"\operatorname{sgn}x<2"],
        "without a backslash": ["$ln(n)<n$", r"\frac{exp(p)}{2}>0", "$log x<x$", "$log_2(n)<n$"],
        "fractional part": [r"\{x\}<1", r"[x]\le x"],
        "variable e": ["$x<1e-3$"],
        "derivative": [r"\frac{d}{dx}x^2=2x"],
        "after its sum": [r"\sum_{k=1}^nk^2-k\ge0"],
        "depends on": [r"\sum_{i_1=1}^nx_{i_1}=nx_{i_1}", "sum(x_2k, k, 1, n) = n*x_2k"],
    }.items(),
)
def test_it_is_refused(cause, texts):
    for text in texts:
        with pytest.raises(InputError, match=cause):
            read(text)


def test_a_manuscript_continues_a_line_but_not_a_list():
    assert [*map(as_tex, phrases(read_items(r"a<b\\-c<d,-1<e")))] == ["a<b-c<d", "-1<e"]


def test_the_derivative_of_a_power_has_no_pole_at_zero():
    slope = expand(parse_term("diff(x^floor(y), x)"), {})
    assert [value(slope, {Var("x"): Fraction(0), Var("y"): Fraction(y)}) for y in (1, 2)] == [1, 0]


def test_a_logarithm_just_above_a_quarter():
    """mpmath takes such a number for one near 1, once it has 20 bits more than the result."""
    for places in range(90, 160):
        assert enclosure.ends(enclosure.log(Fraction(1, 4) + Fraction(1, 2**places)))[1] < -1
