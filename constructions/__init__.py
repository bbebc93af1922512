"""Temporal graphs, query oracles, barcodes, star-plus-chord instances and edge-list files."""

from constructions.exports import lazy_exports

_MODULES = {
    "InputError": "errors",
    "TemporalGraph": "temporal",
}
__all__ = list(_MODULES)
__getattr__ = lazy_exports(__name__, _MODULES)
