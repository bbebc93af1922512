"""The share of the bits that sampling reads on an implicit hard instance, with m = 64, K = n, eps = 1/4.

Exits 1 if an answer misses eps*n, or if the run at n = 2^16 reads 5% of the bits or more.
"""

import sys
import time
from fractions import Fraction

from bounds.estimators import estimate
from bounds.weights import power_weight, statistic
from constructions.oracle import CountingOracle
from constructions.star import counted_instance

M, EPS, TARGET = 64, Fraction(1, 4), Fraction(1, 20)
# Nearly every chord is a decoy with one central zero. This degree keeps their weight within the promise.
WEIGHT = power_weight(32)


def main() -> int:
    print(f"{'n':>6}{'F':>10}{'estimate':>10}{'eps n':>7}{'queries':>15}{'of the bits':>13}{'CPU s':>7}")
    accurate = True
    for n in (2**9, 2**10, 2**11, 2**16):
        instance = counted_instance(n, M, 3 * n // 4)
        value = statistic(instance.lifetime_histogram(), M, WEIGHT)
        assert value <= n, "the instance must keep the promise F <= K"
        counter, start = CountingOracle(instance), time.process_time()
        # The last run keeps the fallback, so the estimator must choose to sample.
        run = estimate(counter, WEIGHT, method="classical", eps=EPS, K=n, fallback=n == 2**16)
        share = Fraction(counter.queries, run.input_bits)
        accurate &= abs(run.value - value) <= EPS * n
        print(
            f"{n:6}{float(value):10.1f}{float(run.value):10.1f}{n // 4:7}{counter.queries:15,}"
            f"{float(share):13.2%}{time.process_time() - start:7.0f}"
        )
    return int(not accurate or share >= TARGET)


if __name__ == "__main__":
    sys.exit(main())
