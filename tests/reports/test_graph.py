from itertools import combinations

import networkx
from hypothesis import given
from hypothesis import strategies as st

from reports.page.graph import NODE_HEIGHT, NODE_WIDTH, layout

NAMES = "abcdefghi"
HEIGHTS = {name: NODE_HEIGHT if name in "acdh" else 38 for name in NAMES}
PAIRS = st.sets(st.sampled_from(list(combinations(NAMES, 2))), max_size=16)


def laid_out(edges):
    found = layout(
        {name: [used for used, user in sorted(edges) if user == name] for name in NAMES}, NODE_WIDTH, HEIGHTS
    )
    assert set(found.nodes) == set(NAMES)
    for name, (x, y) in found.nodes.items():
        assert 0 <= x <= found.width - NODE_WIDTH and 0 <= y <= found.height - HEIGHTS[name]
    for (name, (x, y)), (other, (other_x, other_y)) in combinations(found.nodes.items(), 2):
        assert abs(x - other_x) >= NODE_WIDTH or not -HEIGHTS[name] < y - other_y < HEIGHTS[other]
    return found


@given(PAIRS)
def test_arrows_are_the_transitive_reduction_and_run_rightwards(edges):
    found = laid_out(edges)
    assert set(found.edges) == set(networkx.transitive_reduction(networkx.DiGraph(list(edges))).edges)
    assert all(found.nodes[used][0] < found.nodes[user][0] for used, user in found.edges)


@given(PAIRS, PAIRS)
def test_results_that_use_each_other_keep_true_arrows(forward, backward):
    edges = forward | {(b, a) for a, b in backward}
    drawn = set(laid_out(edges).edges)
    closures = (networkx.transitive_closure(networkx.DiGraph(list(each))).edges for each in (edges, drawn))
    assert drawn <= edges and set(next(closures)) == set(next(closures))
