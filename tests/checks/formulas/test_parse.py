"""Reading and printing formulas. Expected values are worked out by hand, or by Python's own arithmetic."""

import random
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from checks.formulas.notation import Notation
from checks.formulas.operations import Infinity, ranged
from checks.formulas.parse import parse_statement, parse_term
from checks.formulas.printing import as_latex
from checks.formulas.subscripts import entry_for
from checks.kernel.evaluate import value
from checks.kernel.terms import (
    INTEGER,
    PI,
    REAL,
    RELATIONS,
    Function,
    Num,
    Var,
    abstract,
    all_of,
    app,
    conjuncts,
    for_all,
    substitute,
    total,
    transformed,
    variables,
)
from checks.kernel.text import as_text
from constructions.errors import InputError

NAMES = [Var(name) for name in ("x", "n", "eps", "p_plus", "a_j", "Delta", "long_name", "e", "d")]
K, T = Var("k", INTEGER), Var("t", INTEGER)
LEAVES = st.sampled_from([*NAMES, K, T, PI]) | st.integers(0, 1200).map(Num)
INDICES = st.sampled_from([K, T, K + 1, 2 * K - T, K / 2])
F = Function("f(#,#)", (REAL, REAL))
FAMILIES = [Function(name, (REAL,)) for name in ("b_{#}", "w^{(#)}", "mu_{#,max}", "c_{#}'")]
NOTATION = Notation({name.name: name for name in [*NAMES, K, T]}, functions={"f": F, "w^{(#)}": FAMILIES[1]})


def grown(terms):
    unary = st.sampled_from(["neg", "sqrt", "floor", "ceil", "abs", "exp", "log", "factorial"])
    unary |= st.sampled_from(["sin", "cos", "arcsin", "arctan"])
    binary = st.sampled_from(["+", "-", "*", "/", "^", "min", "max", "binomial", "logb"])
    sums = st.builds(
        lambda body, index, last: total(body, index, 0, last), terms, st.sampled_from([K, T]), terms
    )
    return (
        st.builds(app, unary, terms)
        | st.builds(app, binary, terms, terms)
        | sums
        | st.builds(lambda body: app("oddroot", body, 3), terms)
        | st.builds(
            lambda body, name: app("limit", abstract(name, body)), terms, st.sampled_from([K, T, NAMES[0]])
        )
        | st.builds(
            lambda kind, body, first, last: ranged(kind[0], abstract(kind[1], body), first, last, 0),
            st.sampled_from([("sum", K), ("prod", T), ("integral", NAMES[0])]),
            terms,
            terms | st.just(Infinity.BELOW),
            terms | st.just(Infinity.ABOVE),
        )
        | st.builds(F, terms, terms)
    )


ENTRIES = st.builds(lambda family, index: family(index), st.sampled_from(FAMILIES), INDICES)
TERMS = st.recursive(LEAVES | ENTRIES, grown, max_leaves=10)
LINKS = st.builds(app, st.sampled_from(RELATIONS), TERMS, TERMS)


def joined(statements):
    both = st.builds(lambda first, second: all_of([first, second]), statements, statements)
    quantified = st.builds(
        lambda name, body: for_all([name], body), st.sampled_from([K, NAMES[0]]), statements
    )
    return both | st.builds(app, st.sampled_from(["or", "implies"]), statements, statements) | quantified


def as_functions(tree):
    """b_k is read as a variable, which becomes an entry of b once that can matter."""
    return transformed(tree, lambda part: (part != NAMES[4] and entry_for(part, NOTATION)) or part)


@settings(max_examples=300)
@example(app("<", Num(1), NAMES[0] * 2 * NAMES[1]))
@example(
    app("=", total(total(K * T, K, 0, T), T, 0, K), substitute(total(K * NAMES[0], K, 0, 1), {NAMES[0]: K}))
)
@given(st.recursive(LINKS, joined, max_leaves=3))
def test_printing_then_parsing_is_the_identity(tree):
    assert as_functions(parse_statement(as_text(tree), NOTATION)) == tree, as_text(tree)
    assert as_functions(parse_statement(as_latex(tree), NOTATION, latex=True)) == tree, as_latex(tree)


POINT = {"n": 5, "b": 6, "d": 2, "L": 3, "K": 16, "p_plus": Fraction(1, 2), "p_minus": Fraction(1, 3)}
POINT |= {"Delta": 2, "wbar": Fraction(1, 4), "m": 7, "x": -2}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\frac1n", Fraction(1, 5)),
        (r"\frac12n", Fraction(5, 2)),
        (r"\binom bdL^d", 15 * 9),
        (r"$p_+-p_-$", Fraction(1, 6)),
        (r"b[\bar w+(1-\bar w)p_+]", Fraction(15, 4)),
        (r"\lceil m/3\rceil+\lfloor2m/3\rfloor", 7),
        (r"\log_{3/2}(9/4)", 2),
        (r"\min\{n^2,K/d^2\}", 4),
        (r"4\sqrt K", 16),
        (r"\sqrt Kn", 20),
        (r"64\Delta^2/(p_-L)", 256),
        (r"$d(1-x)$", 6),
        (r"$2^{14}$", 16384),
        (r"\left|x\right|^{3}", 8),
        (r"\sum_{j=0}^{d}L^j+1", 14),
        (r"65\,536", 65536),
        ("-x^2", -4),
        ("2^3^2", 512),
        ("7/2", Fraction(7, 2)),
        ("1/3*3", 1),
        ("0.1 + 1e-3", Fraction(101, 1000)),
        ("2^-1", Fraction(1, 2)),
        ("log2(8) + binomial(n, 2) + factorial(3)", 19),
    ],
)
def test_a_term_has_its_value(text, expected):
    term = parse_term(text)
    assert value(term, {name: Fraction(POINT[name.name]) for name in variables(term)}) == expected


@pytest.mark.parametrize(
    ("text", "links"),
    [
        (r"0<p_-<p_+\le1/2", ["0 < p_minus", "p_minus < p_plus", "p_plus <= 1/2"]),
        (r"p_\pm=1\pm x", ["p_plus = 1 + x", "p_minus = 1 - x"]),
        (r"s\in[a,2a)", ["a <= s", "s < 2*a"]),
        (r"$x,y>0$", ["x > 0", "y > 0"]),
        (r"4\sqrt K\le K/512", ["4*sqrt(K) <= K/512"]),
        ("-x <= y != 3", ["-x <= y", "y != 3"]),
    ],
)
def test_a_statement_has_its_links(text, links):
    assert [as_text(link) for link in conjuncts(parse_statement(text))] == links


def test_the_notation_says_whether_brackets_are_a_call():
    assert as_text(parse_term("$d(1-x)$", Notation(functions={"d": None}))) == "d(1 - x)"
    assert as_text(parse_term("$d(1-x)$")) == "d*(1 - x)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"1/2n\le1", "two ways"),
        (r"2\frac12\le x", "mixed number"),
        (r"$2^14=x$", "number follows"),
        (r"\log xy\le1", "bracket the argument"),
        (r"x\le\erf y", "unknown command"),
        (r"x\le{1", "never closed"),
        (r"x\approx1", "not an arithmetic relation"),
        (r"x\le sqrt(y)", "without a backslash"),
        ("x <= 1 y", "operator"),
        ("f(x) > 0", "unknown function f"),
        ("x + 1", "relation"),
        ("x <=", "missing"),
        ("__import__('os') > 0", "unknown function"),
        ("(" * 5000 + "x" + ")" * 5000 + " > 0", "limit"),
        ("{" * 5000 + r"\pi" + "}" * 5000 + " > 0", "limit"),
        ("-" * 5000 + "x > 0", "limit"),
        ("x" + "+x" * 20000 + " > 0", "limit"),
    ],
    ids=lambda each: each[:20],
)
def test_what_is_unclear_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_statement(text)


PIECES = (
    r"x y 1 20 . + - * / ^ _ ! ' ( ) [ ] { } \{ \} | , < = \le \in \pm \frac \sqrt \binom \lceil \rceil "
    r"\log \min \sum \partial \bar \mathrm \text \at \rhs \left \right \\ & $ O \Omega \over "
    r"sqrt( sum( diff( and é \infty"
)


def test_random_text_is_read_or_refused():
    chance, pieces, read = random.Random(1), PIECES.split(), 0
    for _ in range(6000):
        sides = [" ".join(chance.choices(pieces, k=chance.randint(1, 6))) for _ in range(2)]
        try:
            tree = parse_statement(
                chance.choice([" < ", r" \le "]).join([sides[0], chance.choice(["x", sides[1]])])
            )
        except InputError:
            continue
        read += bool(as_text(tree))
    assert read > 20
