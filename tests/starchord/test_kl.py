from fractions import Fraction

import pytest


def kl(L=4, p_minus="1/3", p_plus="1/2", queries=8):
    return "kl", "--L", L, "--p-minus", p_minus, "--p-plus", p_plus, "--queries", queries


def test_the_reference_case(run):
    done = run(*kl(), "--json")
    low, high = map(Fraction, done.json["optimal"])
    assert Fraction("0.135259611505") < low < high < Fraction("0.135259611506")
    assert (done.code, done.json["bound"], done.json["applies"]) == (0, "64/3", True)
    assert "0.812 Q Delta^2/(p_- L)" in run(*kl()).out


def test_a_policy_lies_below_the_optimum_and_below_its_censored_form(run):
    found = run(*kl(queries=6), "--policy", "half-rows", "--json").json
    plain, censored = (Fraction(found["policy"][key][0]) for key in ("plain", "censored"))
    assert plain < Fraction(found["optimal"][0]) < censored < Fraction(found["bound"])
    assert "half-rows, censored" in run(*kl(queries=2), "--policy", "half-rows").out


def test_outside_the_hypotheses_the_bound_is_not_claimed(run):
    outside = kl(L=3, p_minus="1/4", p_plus="3/4")
    done = run(*outside, "--json")
    assert done.json["unmet"] == ["L >= 4", "p_+ <= 1/2", "Delta <= p_-/2"] and "only for" in done.err
    assert "not claimed here" in run(*outside).out


def test_no_queries_and_very_long_rows(run):
    assert run(*kl(queries=0), "--json").json["optimal"] == ["0", "0"]
    assert 0 < Fraction(run(*kl(L="1e12"), "--json").json["optimal"][0]) < Fraction(1, 10**11)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (kl(L=0), "at least 1"),
        (kl(p_minus="0"), "strictly between"),
        (kl(p_plus="1"), "strictly between"),
        (kl(p_minus="1/2"), "below p_+"),
        (kl(queries=-1), "negative"),
        (kl(queries="1e9"), "the limit is 126 queries"),
        ((*kl(), "--policy", "best"), "none of"),
        ((*kl(queries=20), "--policy", "two-rows"), "0 to 14 queries"),
        ((*kl(queries=14), "--policy", "two-rows"), "limit of"),
    ],
)
def test_bad_input_exits_2(run, arguments, cause):
    done = run(*arguments)
    assert (done.code, done.out) == (2, "") and cause in done.err
