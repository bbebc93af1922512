"""Temporal graphs, query oracles, barcodes, star-plus-chord instances and edge-list files."""

from constructions.exports import lazy_exports

_MODULES = {
    "InputError": "errors",
    "TemporalGraph": "temporal",
    "as_temporal_graph": "sources",
    "lifetime_histogram": "barcode",
    "read_edge_list": "edgelist.read",
    "window_rank": "barcode",
}
__all__ = list(_MODULES)
__getattr__ = lazy_exports(__name__, _MODULES)
