"""Cut LaTeX math into single relations, before any side is read as a term."""

from dataclasses import dataclass
from itertools import pairwise

from checks.formulas.notation import whole_name
from checks.formulas.tex import FormulaError, Group, Item, Items, Token, as_tex, commands, flattened, split_at

SIGNS = {"<": "<", r"\le": "<=", "=": "=", r"\ne": "!=", r"\ge": ">=", ">": ">"}
# These relate things too, so a manuscript must account for them, but they are not arithmetic.
OTHER_SIGNS = commands(
    "in notin ni subset subseteq subsetneq supset supseteq sim simeq approx asymp equiv cong propto ll gg "
    "lesssim gtrsim prec preceq succ succeq nleq ngeq nless ngtr lneq gneq lessapprox gtrapprox doteq"
)
_BREAKS = (",", ";", r"\quad", r"\text", "\\\\", r"\wedge", r"\land")


@dataclass(frozen=True)
class Link:
    """One relation of a chain. `sign` is the TeX token, so it knows its place."""

    left: Items
    sign: Token
    right: Items

    @property
    def tex(self) -> str:
        return as_tex((*self.left, self.sign, *self.right))


def is_sign(item: Item) -> bool:
    return item.text in SIGNS or item.text in OTHER_SIGNS


def phrases(items: Items) -> list[Items]:
    """The chains and lone terms of a piece of math, cut at commas, wide spaces and words."""
    pieces: list[list[Item]] = [[]]
    for position, item in enumerate(items):
        if item.text in _BREAKS:
            pieces.append([])
        elif not (position and items[position - 1].text == r"\text"):
            pieces[-1].append(item)
    chains: list[Items] = []
    for piece in pieces:
        while piece and piece[-1].text in (".", ":"):
            piece.pop()
        if piece and chains and (_continues(piece[0]) or _continues(chains[-1][-1])):
            chains[-1] += tuple(piece)
        elif piece:
            chains.append(tuple(piece))
    return chains


def _continues(item: Item) -> bool:
    """A line of a display may break on either side of a sign or an operator."""
    return is_sign(item) or item.text in ("+", "-", r"\cdot")


def sides_and_signs(chain: Items) -> tuple[list[Items], list[Token]]:
    sides: list[Items] = [()]
    signs: list[Token] = []
    for item in chain:
        if isinstance(item, Token) and is_sign(item):
            sides.append(())
            signs.append(item)
        else:
            sides[-1] += (item,)
    return sides, signs


def links_of(chain: Items) -> list[Link]:
    r"""`a<b\le c` gives two links, and so do `x\in[0,1]` and `p_\pm=1\pm x`."""
    sides, signs = sides_and_signs(chain)
    printed = [Link(left, sign, right) for (left, right), sign in zip(pairwise(sides), signs, strict=True)]
    return [each for link in printed for bound in _interval_bounds(link) for each in _both_signs(bound)]


def statement_links(items: Items) -> list[Link]:
    r"""The links of a formula that must be relations throughout. `x,y>0` gives one for each name."""
    links: list[Link] = []
    waiting: list[Items] = []
    for chain in phrases(items):
        found = links_of(chain)
        if not found and whole_name(chain):
            waiting.append(chain)
            continue
        if not found or (waiting and not whole_name(sides_and_signs(chain)[0][0])):
            raise FormulaError(r"a relation such as \le is missing", chain[0].place)
        if links and not waiting and _is_shared_range(links[-1], found[0]):
            raise FormulaError("0<a,b<1 can be read in two ways; give each its own range", chain[0].place)
        rest = chain[len(sides_and_signs(chain)[0][0]) :]
        links += [link for name in waiting for link in links_of(name + rest)] + found
        waiting = []
    if waiting or not links:
        raise FormulaError(r"a relation such as \le is missing", waiting[0][0].place if waiting else 0)
    return links


def _is_shared_range(before: Link, after: Link) -> bool:
    rising = {before.sign.text, after.sign.text} <= {"<", r"\le"}
    outer_are_numbers = all(side and side[0].text.isdigit() for side in (before.left, after.right))
    return rising and outer_are_numbers and bool(whole_name(before.right) and whole_name(after.left))


def _interval_bounds(link: Link) -> list[Link]:
    match link.sign.text, link.right:
        case r"\in", (Group("[" | "(") as interval,) if len(ends := split_at(interval.items, ",")) == 2:
            below = Token(r"\le" if interval.text == "[" else "<", link.sign.place)
            above = Token(r"\le" if interval.close == "]" else "<", link.sign.place)
            bounds = [Link(ends[0], below, link.left), Link(link.left, above, ends[1])]
            return [bound for bound, end in zip(bounds, ends, strict=True) if Token(r"\infty") not in end]
    return [link]


def _both_signs(link: Link) -> list[Link]:
    if not any(token.text in (r"\pm", r"\mp") for token in flattened((*link.left, *link.right))):
        return [link]
    choices = ({r"\pm": "+", r"\mp": "-"}, {r"\pm": "-", r"\mp": "+"})
    return [Link(_chosen(link.left, signs), link.sign, _chosen(link.right, signs)) for signs in choices]


def _chosen(items: Items, signs: dict[str, str]) -> Items:
    return tuple(
        Group(item.text, _chosen(item.items, signs), item.close, item.place)
        if isinstance(item, Group)
        else Token(signs.get(item.text, item.text), item.place)
        for item in items
    )
