import math
from decimal import Decimal
from fractions import Fraction

import pytest

EDGE = {"n": "2^14", "m": "16", "eps": "1/8", "K": "2^22", "weight": "power:40"}


def arguments(**changes):
    options = {name: value for name, value in (EDGE | changes).items() if value is not None}
    return ["bounds", *(word for name, value in options.items() for word in (f"--{name}", value))]


def test_the_smallest_case_of_the_sparse_theorem(run):
    found = run(*arguments(), "--json").json
    B = math.comb(2**14 - 1, 2)
    assert (found["B"], found["L"]) == (B, 5)
    assert Fraction(found["leakage"]) == Fraction(5**40 + 10**40, 16**40)
    for name, a, d in (("dense", B // 2, 12289), ("sparse", 2**20 - 8192, 8192)):
        regime, b = found[name], a + d
        assert [regime[key] for key in ("applies", "unmet", "a", "b", "d")] == [True, [], a, b, d]
        d_X, s_X = math.comb(B - a, d), math.comb(B - a - 1, d - 1)
        ratio = Fraction(d_X, s_X) * Fraction(5 * math.comb(b, d), math.comb(b - 1, d - 1))
        assert Fraction(regime["ratio"]) == ratio
        assert regime["quantum_queries"] == math.ceil((1 - math.sqrt(8) / 3) / 2 * math.sqrt(ratio))
        assert float(regime["degrees"]["d_X"]["log10"][0]) == pytest.approx(math.log10(d_X), abs=1e-6)
    assert found["sparse"]["randomized_queries"] == math.ceil(Fraction(2**22 * B * 5, 4096 * 2**32))


@pytest.mark.parametrize(
    ("changes", "dense", "sparse"),
    [
        ({"n": "16383"}, [], ["n >= 2^14"]),
        ({"m": "15"}, [], ["m >= 16"]),
        ({"m": "1"}, ["m >= 3"], ["m >= 16"]),
        ({"eps": "0.25"}, [], ["eps <= 1/8"]),
        ({"eps": "0.26"}, ["eps <= 1/4"], ["eps <= 1/8"]),
        ({"eps": "1/16385", "weight": "power:99"}, ["eps >= 1/n"], ["eps >= 1/n"]),
        ({"K": "4194303"}, [], ["K >= 256 n"]),
        ({"K": "16774144"}, [], []),
        ({"K": "16774145"}, [], ["K <= B/8"]),
        ({"K": "4194304.5"}, [], ["K is an integer"]),
        ({"K": None}, [], ["K is supplied"]),
        ({"weight": "pgf:0,1"}, [], ["leakage <= eps n/(64 B)"]),
        ({"weight": "pgf:1/17,16/17"}, [], ["leakage <= eps n/(64 B)"]),
        ({"weight": "binomial:86"}, ["the weight is x^r with r >= 2, or uniform"], []),
        ({"weight": "power:1"}, ["the weight is x^r with r >= 2, or uniform"], ["leakage <= eps n/(64 B)"]),
        ({"n": "1", "eps": "1"}, ["n >= 192", "eps <= 1/4"], ["n >= 2^14", "eps <= 1/8", "K <= B/8"]),
    ],
)
def test_each_hypothesis_fails_just_past_its_edge(run, changes, dense, sparse):
    done = run(*arguments(**changes), "--json")
    for regime, unmet in ((done.json["dense"], dense), (done.json["sparse"], sparse)):
        assert (regime["unmet"], regime["applies"], "quantum_queries" in regime) == (
            unmet,
            not unmet,
            not unmet,
        )
    assert run(*arguments(**changes)).out.count("FAILS") == len(dense + sparse)


def test_the_text_says_by_how_much_and_marks_orders_of_growth(run):
    text = run(*arguments(n="100")).out
    assert "100 against 192: off by 92" in text and "orders of growth, not counts" in text


def test_a_scaled_polynomial_divides_eps_and_K(run):
    scaled = run(*arguments(weight="poly:0,4", eps="1/2", K="2^24"), "--json").json
    plain = run(*arguments(weight="power:2"), "--json").json
    assert scaled["scale"] == 4 and (scaled["dense"], scaled["sparse"]) == (plain["dense"], plain["sparse"])


@pytest.mark.parametrize(
    ("weight", "log10"), [("power:1e15", 10**15 * math.log10(2 / 3)), ("power:900", None)]
)
def test_huge_sizes_and_degrees(run, weight, log10):
    huge = arguments(n="1e12", m="1e12", K="1e18", weight=weight)
    found = run(*huge, "--json").json
    assert found["sparse"]["applies"] and found["sparse"]["degrees"]["d_Y"]["exact"] is None
    if log10:
        low, high = map(Decimal, found["leakage"])
        assert 0 < low <= high and low.adjusted() == pytest.approx(log10, rel=1e-9)
    assert "~10^" in run(*huge).out


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"weight": "pgf:1/2,1/3"}, "sum to 5/6"),
        ({"weight": "pgf:2,-1"}, "negative"),
        ({"n": "0"}, "n must be positive"),
        ({"m": "-3"}, "m must be positive"),
        ({"eps": "0"}, "eps must be positive"),
        ({"K": "-1"}, "K must not be negative"),
        ({"n": "2.5"}, "not an integer"),
        ({"m": "1e5000"}, "limit"),
    ],
)
def test_bad_input_exits_2(run, changes, cause):
    done = run(*arguments(**changes), "--json")
    assert (done.code, done.out) == (2, "") and cause in done.err
