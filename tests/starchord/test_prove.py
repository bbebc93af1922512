from fractions import Fraction

import pytest


@pytest.mark.parametrize(
    ("arguments", "verdict", "code"),
    [
        (["x + 1/x >= 2", "--given", "x > 0"], "proved", 0),
        (["-x^2 <= 0"], "proved", 0),
        (["-v < 1", "--given", "-1 < v"], "proved", 0),
        ([r"\frac{n}{2} \le n^2", "--int", "n"], "proved", 0),
        ([r"\frac{n}{2} \le n^2"], "refuted", 1),
        (["x > 5", "--given", "x < 0", "--given", "x > 1"], "vacuous", 1),
        (["1/x^2 > 0"], "undefined", 1),
        (
            ["a^3 + b^3 != c^3", "--int", "a,b,c", "--given", "min(a, b) > 0", "--timeout", "1/2"],
            "unknown",
            3,
        ),
    ],
)
def test_verdict_and_exit_code(run, arguments, verdict, code):
    done = run("prove", *arguments, "--json")
    assert (done.json["verdict"], done.code, done.err) == (verdict, code, "")
    assert done.json["method"]


def test_the_witness_is_exact_and_fails_the_claim(run):
    x = Fraction(run("prove", "x^2 >= x", "--given", "x > 0", "--json").json["witness"]["x"])
    assert x > 0 and x**2 < x


def test_text_gives_the_witness_and_both_sides(run):
    lines = run("prove", "3*x > 2", "--given", "x = 1/2").out.splitlines()
    assert lines == ["refuted: 3*x > 2", "  witness: x = 1/2", "  left side 3/2, right side 2"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["x +* 2 > 0"], "column"),
        (["erf(x) < 1"], "unknown function erf"),
        (["x > 0", "--int", "y"], "--int y"),
        (["x > 0", "--timeout", "0"], "--timeout"),
        (["x > 0", "--timeout", "soon"], "--timeout"),
    ],
)
def test_bad_input_names_its_cause(run, arguments, cause):
    done = run("prove", *arguments, "--json")
    assert (done.code, done.out) == (2, "")
    assert cause in done.err
