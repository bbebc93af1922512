from fractions import Fraction

import pytest

from bounds.instances import twin_graphs
from bounds.recovery import kernel_vector, recover_histogram
from bounds.weights import power_weight, read_weight, statistic
from constructions.barcode import lifetime_histogram
from constructions.errors import InputError


@pytest.mark.parametrize(
    ("names", "m"),
    [([], 2), (["uniform"], 2), (["power:2", "power:2"], 3), (["power:1", "uniform", "power:3"], 40)],
)
def test_twins_differ_but_share_their_statistics(names, m):
    weights = [read_weight(name, m) for name in names]
    graphs = twin_graphs(weights, m)
    one, other = map(lifetime_histogram, graphs)
    assert one != other and graphs[0].n == graphs[1].n
    assert [statistic(one, m, w) for w in weights] == [statistic(other, m, w) for w in weights]


def test_m_moments_give_the_histogram():
    histogram = {1: 10**20, 7: 3, 12: 1}
    moments = [
        sum(count * Fraction(life, 12) ** r for life, count in histogram.items()) for r in range(1, 13)
    ]
    assert recover_histogram(moments) == histogram


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kernel_vector([power_weight(1), power_weight(2)], 2), "fewer than m = 2"),
        (lambda: kernel_vector([power_weight(999)], 2), "degree 256"),
        (lambda: recover_histogram([Fraction(1), Fraction(1, 3)]), "not the moments"),
        (lambda: recover_histogram([Fraction(1)] * 100), "limited to 48"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
