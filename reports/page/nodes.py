"""The audit page's graphs: one of all the results, and one of each theorem that is derived whole."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from checks.ledger.model import Entry, grouped
from checks.ledger.results import Audit, Result
from reports.page.frame import anchor
from reports.page.graph import NODE_HEIGHT, NODE_WIDTH, Layout, layout
from reports.page.sections import Section, beneath, in_page_order, kind_of, support_of, used_by
from reports.page.steps import KINDS

_LEAST = 0.04  # Of the bar, before a part's share, so that a single cited step shows.
_LEAF_WIDTH, _LEAF_HEIGHT = 264, 38


@dataclass(frozen=True)
class Node:
    """It `uses` other nodes, by their keys. A leaf has no `name`, and no steps to count."""

    anchor: str
    kind: str
    name: str
    title: str
    counts: Mapping[str, int]
    uses: Sequence[str] = ()

    def bar(self, width: int) -> list[tuple[str, float, float]]:
        """Each kind, with where its part begins and how wide it is."""
        unit = (1 - _LEAST * len(self.counts)) / max(sum(self.counts.values()), 1)
        widths = [round(width * (_LEAST + unit * count), 1) for count in self.counts.values()]
        return list(zip(self.counts, accumulate(widths, initial=0.0), widths, strict=False))


@dataclass(frozen=True)
class Drawing:
    nodes: Mapping[str, Node]
    width: int
    heights: Mapping[str, int]
    layout: Layout


def results_drawing(sections: Mapping[str, Section]) -> Drawing:
    nodes = {
        label: Node(anchor(label, "result"), x.kind, x.name, x.title, x.support.counts, x.standing.depends_on)
        for label, x in sections.items()
    }
    return _drawing(nodes, NODE_WIDTH)


def theorem_drawing(theorem: Result, audit: Audit, sections: Mapping[str, Section]) -> Drawing:
    """Each leaf has a box. The proved steps between them and the theorem are gathered by their result."""
    steps = beneath([theorem], audit)
    proved = {x.claim.id for x in steps if kind_of(x) in ("proved", "uncertified") or x is theorem}

    def box(entry: Entry) -> str:
        return anchor(entry.label, "result") if entry.id in proved else anchor(entry.id, "leaf")

    nodes = {
        box(leaf): _leaf(leaf, kind)
        for kind, leaves in support_of([theorem], audit).leaves.items()
        for leaf in leaves
        if leaf.id not in proved
    }
    for key, own in grouped((box(x.claim), x) for x in steps if x.claim.id in proved).items():
        label, counts = own[0].claim.label, in_page_order(Counter(map(kind_of, own)))
        uses = dict.fromkeys(box(used) for step in own for used in used_by(step, audit.ledger))
        name, title = (sections[label].name, sections[label].title) if label in sections else (label, "")
        target, kind = key, min(counts, key=list(KINDS).index)
        if label == theorem.claim.label:
            target, title = anchor(theorem.claim.id, "claim"), theorem.claim.theorem
        nodes[key] = Node(target, kind, name, title, counts, [other for other in uses if other != key])
    return _drawing(nodes, _LEAF_WIDTH)


def _leaf(entry: Entry, kind: str) -> Node:
    target = anchor(entry.id, "leaf" if kind in ("outside", "model") else "claim")
    return Node(target, kind, "", entry.says or entry.cited or entry.id, {})


def _drawing(nodes: Mapping[str, Node], width: int) -> Drawing:
    heights = {key: NODE_HEIGHT if node.name else _LEAF_HEIGHT for key, node in nodes.items()}
    return Drawing(nodes, width, heights, layout({key: x.uses for key, x in nodes.items()}, width, heights))
