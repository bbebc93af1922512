"""Weights, leakage, adversary degrees, divergences, explicit lower bounds and the estimators."""

from constructions.exports import lazy_exports

_MODULES: dict[str, str] = {
    "Estimate": "estimators",
    "Weight": "weights",
    "estimate": "estimators",
    "optimal_divergence": "optimal",
    "read_weight": "weights",
    "statistic": "weights",
    "summarise": "summary",
}
__all__ = list(_MODULES)
__getattr__ = lazy_exports(__name__, _MODULES)
