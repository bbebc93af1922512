from fractions import Fraction

import pytest
from mpmath import mp


def ends(done):
    assert done.code == 0, done
    return Fraction(done.json["proved"]), Fraction(done.json["refuted"])


@pytest.mark.parametrize(
    ("arguments", "best"),
    [
        (["x + 1/x >= c", "--given", "x > 0", "--max", "c"], 2),
        (["x*(1 - x) <= c", "--min", "c"], Fraction(1, 4)),
        (["x^2 - 6*x >= c", "--max", "c"], -9),
        (["floor(n/2) >= n/c", "--given", "n >= 2", "--int", "n", "--min", "c"], 3),
        (["1/n > c - 1/3", "--given", "n >= 1", "--int", "n", "--max", "c"], Fraction(1, 3)),
        ([r"x^2 + 10^{12} \ge \kappa x", "--max", r"\kappa"], 2 * 10**6),
    ],
)
def test_rational_best_values(run, arguments, best):
    proved, refuted = ends(run("tighten", *arguments, "--json"))
    assert proved <= best < refuted if "--max" in arguments else refuted < best <= proved
    assert abs(proved - refuted) <= abs(best) * Fraction(1, 10**6)


def test_an_algebraic_best_value(run):
    proved, refuted = ends(run("tighten", "x + y <= c*sqrt(x^2 + y^2)", "--min", "c", "--json"))
    assert refuted**2 < 2 < proved**2
    assert proved / refuted <= 1 + Fraction(1, 10**6)


def test_a_transcendental_best_value(run):
    done = run("tighten", "log(1 + x) <= x - c*x^2", "--given", "0 <= x <= 1", "--max", "c", "--json")
    proved, refuted = ends(done)
    assert float(proved) < 1 - mp.log(2) < float(refuted)


def test_an_integer_constant_moves_by_one(run):
    done = run("tighten", "n^2 >= 7*n + 1", "--given", "n >= k", "--int", "n,k", "--min", "k", "--json")
    assert ends(done) == (8, 7)


def test_text_gives_the_point_of_equality(run):
    out = run("tighten", "x + 4/x >= c", "--given", "x > 0", "--max", "c").out
    assert "proved for c = 4\n" in out and "equality at x = 2" in out


def test_no_best_value_is_not_success(run):
    unbounded = run("tighten", "x^2 >= -c", "--max", "c", "--json")
    assert (unbounded.code, unbounded.json["refuted"]) == (3, None)
    hopeless = run("tighten", "x >= c", "--max", "c", "--json")
    assert (hopeless.code, hopeless.json["proved"]) == (1, None)


@pytest.mark.parametrize("options", [[], ["--max", "c", "--min", "c"], ["--max", "d"]])
def test_the_constant_must_be_named_once(run, options):
    done = run("tighten", "x^2 >= c", *options)
    assert done.code == 2 and "--max" in done.err
