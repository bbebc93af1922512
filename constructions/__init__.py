"""Temporal graphs, query oracles, barcodes, star-plus-chord instances and edge-list files."""

from constructions.exports import lazy_exports

_MODULES = {
    "InputError": "errors",
    "TemporalGraph": "temporal",
    "as_temporal_graph": "sources",
    "lifetime_histogram": "barcode",
    "product_instance": "star",
    "read_edge_list": "edgelist.read",
    "realise_histogram": "star",
    "window_rank": "barcode",
}
__all__ = list(_MODULES)
__getattr__ = lazy_exports(__name__, _MODULES)
