"""Write a temporal graph as an edge list that reads back as the same graph."""

from constructions.temporal import TemporalGraph

# Rows alone cannot show an isolated vertex or an empty first or last snapshot, so a comment does.
# Files of this version must open in every later release.
DIRECTIVE, VERSION = "starchord-edge-list", 1


def edge_list_text(graph: TemporalGraph, comment: str = "") -> str:
    """One row `u v t` for each edge of each snapshot. Vertices and snapshots count from 0."""
    lines = [f"# {DIRECTIVE} {VERSION} n={graph.n} m={graph.m}"]
    lines += [f"# {line}".rstrip() for line in comment.splitlines()]
    lines.append("u v t")
    rows = zip(graph.u.tolist(), graph.v.tolist(), graph.t.tolist(), strict=True)
    lines += [f"{u} {v} {t}" for u, v, t in rows]
    return "\n".join(lines) + "\n"
