"""Formulas that are easily read as other formulas. Each is read rightly or refused."""

from fractions import Fraction

import pytest

from checks.formulas.definitions import expand
from checks.formulas.notation import OPEN
from checks.formulas.parse import parse_term
from checks.formulas.survey import read_together
from checks.kernel import enclosure
from checks.kernel.evaluate import value
from checks.kernel.terms import Var
from checks.kernel.text import as_text
from checks.latex.items import as_tex, read_items
from checks.latex.links import phrases
from constructions.errors import InputError


def read(text):
    return as_text(expand(read_together(text, [], OPEN).claim))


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
        (r"\sqrt[4]{a+b}>{x_1}^2{10}^3", "(a + b)^(1/4) > x_1^2*10^3"),
        (r"\sqrt[3]{a}>0", "max(a, 0)^(1/3) - max(-a, 0)^(1/3) > 0"),
        (r"$1{,}024>n{+}1$", "1024 > n + 1"),
        (r"$|x|+2|y|>|a|x+2|b|$", "abs(x) + 2*abs(y) > abs(a)*x + 2*abs(b)"),
        (r"\left|2\left|x\right|-1\right|>0", "abs(2*abs(x) - 1) > 0"),
        (r"$n!=2e - 1$", "factorial(n) = 2*exp(1) - 1"),
        (r"p_{min}<\mathit{max\_x}", "p_min < max_x"),
        (r"\sum_{k=1}^nk-\sum_{k=1}^m1>0", "sum(k, k, 1, n) - sum(1, k, 1, m) > 0"),
        ("x!=0", "x != 0"),
        *(
            (f"x>0{word}y\\ge0", "x > 0 or y >= 0")
            for word in (" or ", r"\text{ or }", r"\lor ", r"\ \mathrm{or}\ ")
        ),
        *((f"x>0{word}y\\ge0", "y >= 0 implies x > 0") for word in (" if ", " for ", r",\quad\text{when }")),
        (r"if x>1 then x^2\ge x", "x > 1 implies x^2 >= x"),
        (r"(x>0\text{ and }y>0)\lor x<y", "(x > 0 and y > 0) or x < y"),
        (r"a_i\ge0\quad\text{for }i=1,\dots,n", "for all integer i: (1 <= i <= n) implies a_i >= 0"),
        (r"\forall x\in\mathbb R: \phi(x)\le x", "for all real x: phi(x) <= x"),
        ("f(x) > 0 for x > 0", "for all real x: x > 0 implies f(x) > 0"),
        (r"\sum_{i_1=1}^nx_{i_1}\ge0", "sum(x_{i_1}, i_1, 1, n) >= 0"),
        ("sum(x_2k, k, 1, n) > 0", "sum(x_{2*k}, k, 1, n) > 0"),
        (r"\sum_{k=1}^nx_{k,\max}x_{top}>0", "sum(x_{k,max}*x_top, k, 1, n) > 0"),
        (r"w_i^{(t+1)}\le x^{(1/2)}e^{(t/2)}", "w_{i}^{(t + 1)} <= x^(1/2)*exp(t/2)"),
        (r"\frac{\mathrm d}{\mathrm dx}x^2=2x", "2*x = 2*x"),
        ("$xⁿ>0$", "x^n > 0"),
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
        "words": [r"x>0\text{ unless }y>0", r"x>0\mbox{ for some }x", r"x\ge0 is y\ge0"],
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
        "part of a name": ["x² >= 0", "½ < 1"],
        "unknown function": [r"\operatorname{sgn}x<2"],
        "without a backslash": ["$ln(n)<n$", r"\frac{exp(p)}{2}>0", "$log x<x$", "$log_2(n)<n$"],
        "fractional part": [r"\{x\}<1", r"[x]\le x"],
        "variable e": ["$x<1e-3$"],
        "derivative": [r"\frac{d^2}{dx^2}x^2=2", r"\frac{\mathrm d^2y}{\mathrm dx^2}=2"],
        "own range|two ways": ["$0<p,1-p<1$", r"n\ge i,j\ge1", r"-M\le x^2,y\le M", "x>0 and y>0 or x<y"],
        "thousands": [r"n\le1,500\le m", r"\max(n, 1,500)>0", "min(n,1,000) > 0"],
        "between terms|write .max": [r"0\le x\wedge y\le1", r"0\le x\vee y\le1"],
        "governs": [r"x>0\text{ and }a_i>0\text{ for }i>1"],
        "an iterate": [r"w^{(t)}\ge w", "$f^2(x)=f(x)$"],
        "unknown function .": [r"\mathrm{sgn}\,x\le1", r"\mathbb P\{2X\}\le1", "$f'(x+1)>0$", "$g^2(x+y)>0$"],
        "looks like a call": [r"T(n)\ge T"],
        "vector|transpose": [r"\vec a\cdot\vec b\le1", r"\bm x^2\ge0", "$x^Ty=y^Tx$"],
        "one name": ["ab <= a^2 + b^2", "logn <= n", "αβ <= α^2 + β^2", r"OPT^2\ge0"],
        "both named": [r"H=\mathrm H", "$a_{n_k+1}=a_{n_{k+1}}$", "$x_{i,j}=x_{i_j}$"],
        "add braces": [r"x_10^2\le0", r"x_opt\ge0"],
        "factorial here|power before": ["2*3!=13", "2^n! > 1"],
        "after its sum": [
            r"\sum_{k=1}^nk^2-k\ge0",
            r"\sum_{i=1}^3\sum_{j=1}^3i-j=0",
            r"\sum_{i=1}^na_i+b_i>0",
        ],
        "depends on": [r"\sum_{i=1}^nx_{i+}=nx_{i+}", r"\sum_{i=1}^nx_{\log i}>0"],
    }.items(),
)
def test_it_is_refused(cause, texts):
    for text in texts:
        with pytest.raises(InputError, match=cause):
            read(text)


def test_a_manuscript_continues_a_line_but_not_a_list():
    assert [*map(as_tex, phrases(read_items(r"a<b\\-c<d,-1<e")))] == ["a<b-c<d", "-1<e"]


def test_the_derivative_of_a_power_has_no_pole_at_zero():
    slope = expand(parse_term("diff(x^floor(y), x)"))
    assert [value(slope, {Var("x"): Fraction(0), Var("y"): Fraction(y)}) for y in (1, 2)] == [1, 0]


def test_a_logarithm_just_above_a_quarter():
    """mpmath takes such a number for one near 1, once it has 20 bits more than the result."""
    for places in range(90, 160):
        assert enclosure.ends(enclosure.log(Fraction(1, 4) + Fraction(1, 2**places)))[1] < -1
