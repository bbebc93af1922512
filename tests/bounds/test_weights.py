from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

from bounds.leakage import binomial_degree, leakage, leakage_enclosure, meets_promise, power_degree
from bounds.weights import power_weight, read_scaled_weight, read_weight, statistic, window_probability
from constructions.errors import InputError

NAMES = ["power:1", "power:4", "binomial:0", "binomial:3", "uniform", "pgf:1/4,0,0.75,0"]


def scanned_leakage(phi, m):
    times = [t for t in range(m + 1) if m <= 3 * t <= 2 * m]
    return max(phi(Fraction(t - 1, m)) + phi(Fraction(m - t, m)) for t in times)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("m", [1, 2, 5])
def test_the_window_law_is_that_of_enumerated_tuples(name, m):
    weight, law = read_weight(name, m), Counter()
    for r, share in weight.coefficients.items():
        for times in product(range(m), repeat=r):
            law[min(times), max(times)] += share / m**r
    assert sum(law.values()) == 1
    for first in range(m):
        for last in range(first, m):
            assert window_probability(weight, m, last - first + 1) == law[first, last]


def test_values():
    x = Fraction(2, 7)
    assert read_weight(" Binomial : 3 ", 9)(x) == x * ((1 + x) / 2) ** 3
    assert read_weight("pgf:1/4,0,0.75,0", 9).max_degree == 3
    assert statistic({3: 2, 9: 1}, 9, read_weight("uniform", 9)) == 2 * Fraction(3 * 4, 9 * 10) + 1
    scale, weight = read_scaled_weight("poly:2,0,5", 9)
    assert scale * weight(x) == 2 * x + 5 * x**3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pgf:3/2,-1/2", "x\\^2 is negative"),
        ("pgf:1/2,1/3", "sum to 5/6"),
        ("pgf:0", "sum to 0"),
        ("pgf:", "not a number"),
        ("power:0", "at least 1"),
        ("power:1.5", "not an integer"),
        ("power:1e19", "limit"),
        ("binomial:-1", "at least 0"),
        ("uniform:3", "none of"),
        ("poly:0,0", "not all zero"),
        ("poly:2,-1", "non-negative"),
    ],
)
def test_a_bad_weight_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_scaled_weight(text, 5)


def test_exact_work_at_a_huge_degree_is_refused():
    with pytest.raises(InputError, match="limit"):
        power_weight(10**9)(Fraction(1, 3))
    with pytest.raises(InputError, match="4096"):
        len(read_weight("binomial:1e9", 5).coefficients)


@pytest.mark.parametrize("name", [*NAMES, "power:300", "binomial:200"])
def test_leakage_is_the_maximum_of_a_scan_and_lies_in_its_enclosure(name):
    for m in range(2, 32):
        weight = read_weight(name, m)
        exact, (low, high) = scanned_leakage(weight, m), leakage_enclosure(weight, m)
        assert leakage(weight, m) == exact
        assert low <= exact <= high and Fraction(high) - Fraction(low) < exact / 10**50


@pytest.mark.parametrize(("n", "m", "eps"), [(2**14, 16, Fraction(1, 8)), (200, 3, Fraction(1, 200))])
def test_the_least_degree_is_least_and_the_papers_are_ceilings(n, m, eps):
    rows = (n - 1) * (n - 2) // 2
    power, binomial = power_degree(n, m, eps), binomial_degree(n, m, eps)
    for degree, phi in ((power, lambda k, x: x**k), (binomial, lambda k, x: x * ((1 + x) / 2) ** k)):
        before, at = (
            scanned_leakage(lambda x, k=k, f=phi: f(k, x), m) for k in (degree.least - 1, degree.least)
        )
        assert at * rows <= eps * n / 64 < before * rows
        assert degree.least <= degree.sufficient <= degree.simpler
    for base, k, target in (
        (Fraction(3, 2), power.sufficient, 128 * rows / (eps * n)),
        (Fraction(3, 2), power.simpler, 64 * n / eps),
        (Fraction(6, 5), binomial.sufficient, 256 * rows / (3 * eps * n)),
        (Fraction(6, 5), binomial.simpler, 128 * n / (3 * eps)),
    ):
        assert base ** (k - 1) < target <= base**k


def test_the_promise_is_decided_exactly_at_equality():
    weight, n = power_weight(30), 101
    eps = 64 * 4950 * scanned_leakage(weight, 7) / n
    assert meets_promise(weight, n, 7, eps)
    assert not meets_promise(weight, n, 7, eps * (1 - Fraction(1, 10**90)))
