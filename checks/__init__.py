"""Formulas, provers, the manuscript reader, the ledger and the finite checks."""

from constructions.exports import lazy_exports

_MODULES = {
    "check": "api",
    "prove": "api",
    "Audit": "ledger.results",
    "Cache": "provers.store",
    "Result": "ledger.results",
    "Verdict": "provers.outcome",
}
__all__ = list(_MODULES)
__getattr__ = lazy_exports(__name__, _MODULES)
