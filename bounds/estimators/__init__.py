"""The paper's upper bounds as programs: F = mean edges - n + mean components, over a random window.

budgets.py    every constant and count that the (eps, delta) guarantee rests on
driver.py     `estimate`: supplied K or the bootstrap, sampling or reading everything
classical.py  Bernstein edge sampling and dyadic component estimation, through a counting oracle
quantum.py    the queries that the circuits make, and their simulation
amplitude.py  the outcome law of amplitude estimation
means.py      the true means, which the simulation needs for its amplitudes
"""

from bounds.estimators.driver import DEFAULT_DELTA, DEFAULT_EPS, METHODS, Estimate, estimate

__all__ = ["DEFAULT_DELTA", "DEFAULT_EPS", "METHODS", "Estimate", "estimate"]
