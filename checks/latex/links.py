"""Cut LaTeX math into single relations, before any side is read as a term."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from checks.latex.items import Group, Item, Items, as_tex, flattened, spelled, split_at
from checks.latex.symbols import GREEK, leading_symbol, whole_name
from checks.latex.tokens import FormulaError, Token, commands

SIGNS = {"<": "<", r"\le": "<=", "=": "=", r"\ne": "!=", r"\ge": ">=", ">": ">"}
# These relate things too, so a manuscript must account for them, but they are not arithmetic.
OTHER_SIGNS = commands(
    "in notin ni subset subseteq subsetneq supset supseteq sim simeq approx asymp equiv cong propto ll gg "
    "lesssim gtrsim prec preceq succ succeq nleq ngeq nless ngtr lneq gneq lessapprox gtrapprox doteq"
)
BREAKS = (",", ";", r"\quad", r"\text", "\\\\", r"\wedge")
_JOINERS = (r"\cdot", "/", "^", "_", r"\pm", r"\mp")
_THOUSANDS = "this comma may group thousands; write 1{,}500, or add a space"
_PARTS = (*BREAKS, r"\vee", r"\implies", r"\forall", ":")
# Letters that name things of one kind.
_KIN = (*map(set, ("abcd", "fgh", "ijkl", "mn", "pqr", "st", "uvw", "xyz", "ABCD", "MN", "XYZ")), set(GREEK))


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
    pieces: list[tuple[set[str], list[Item]]] = [(set(), [])]
    for position, item in enumerate(items):
        if item.text in BREAKS:
            if pieces[-1][1]:
                pieces.append((set(), []))
            pieces[-1][0].add(item.text)
        elif not (position and items[position - 1].text == r"\text"):
            pieces[-1][1].append(item)
    chains: list[Items] = []
    for breaks, piece in pieces:
        while piece and piece[-1].text in (".", ":"):
            piece.pop()
        if piece and chains and _continues(chains[-1], breaks, piece):
            chains[-1] += tuple(piece)
        elif piece:
            chains.append(tuple(piece))
    return chains


def _continues(chain: Items, breaks: set[str], piece: list[Item]) -> bool:
    """A display may break on either side of a sign or an operator. But `x>0, -1<y` is two chains."""
    if any(is_sign(item) or item.text in _JOINERS for item in (chain[-1], piece[0])):
        return True
    if chain[-1].text in ("+", "-"):
        return True
    if breaks == {"\\\\"} and any(map(is_sign, chain)) and not any(map(is_sign, piece)):
        return True  # A line with no sign of its own is more of the last side.
    if piece[0].text not in ("+", "-") or not breaks <= {"\\\\", r"\quad", r"\text"}:
        return False
    is_new_line = "\\\\" in breaks and r"\text" not in breaks
    return is_new_line or not (any(map(is_sign, chain)) and any(map(is_sign, piece)))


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
    check_joins(items)
    links: list[Link] = []
    waiting: list[Items] = []
    for chain in phrases(items):
        found = links_of(chain)
        _check_one_choice(chain)
        if not found and whole_name(chain):
            waiting.append(chain)
            continue
        if not found or (waiting and not whole_name(sides_and_signs(chain)[0][0])):
            raise FormulaError(r"a relation such as \le is missing", chain[0].place)
        rest = chain[len(sides_and_signs(chain)[0][0]) :]
        links += [link for name in waiting for link in links_of(name + rest)] + found
        waiting = []
    if waiting or not links:
        raise FormulaError(r"a relation such as \le is missing", waiting[0][0].place if waiting else 0)
    return links


def check_joins(items: Items) -> None:
    r"""Refuse a comma, \wedge or \vee that may join two terms as well as two relations."""
    marks = [position for position, item in enumerate(items) if item.text in _PARTS]
    parts = [items[start + 1 : end] for start, end in pairwise([-1, *marks, len(items)])]
    before: Link | None = None
    for mark, first, second in zip((items[each] for each in marks), parts, parts[1:], strict=False):
        ends, starts = links_of(first), links_of(second)
        if mark.text in (r"\wedge", r"\vee"):
            is_term = any(part and not any(map(is_sign, flattened(part))) for part in (first, second))
            # In 0 < 1 ∧ x < 2 the first relation would say nothing.
            is_term |= any(not _names(link.left + link.right) for link in (*ends[-1:], *starts[:1]))
            if is_term or (ends and starts and _is_one_range(ends[-1], starts[0])):
                word = r"\min" if mark.text == r"\wedge" else r"\max"
                raise FormulaError(f"{mark.text} between terms cannot be read; write {word}", mark.place)
        elif mark.text == "," and (before := ends[-1] if ends else before) and starts:
            if _is_one_range(before, starts[0], tight=second[0].place - mark.place < 2):
                raise FormulaError("0<a,b<1 can be read in two ways; give each its own range", mark.place)
            if second[0].place - mark.place != 2 and _groups_thousands(first, second):
                raise FormulaError(_THOUSANDS, mark.place)
        before = before if mark.text == "," and second else None


def _groups_thousands(first: Items, second: Items) -> bool:
    before, after = ("".join(item.text[0] for item in part) for part in (first, second))
    return bool(re.search(r"(?<![\d.])([1-9]\d?\d?|0\d\d)$", before) and re.match(r"\d{3}(?!\d)", after))


def check_thousands(items: Items) -> None:
    """In `x>1,000` the number after the comma would stand alone, and be lost. But `n=100,200` is a list."""
    if any(item.text in ("<", ">", r"\le", r"\ge") for item in items):
        for first, second in pairwise(split_at(items, ",")):
            if _groups_thousands(first, second) and not all(any(map(is_sign, x)) for x in (first, second)):
                raise FormulaError(_THOUSANDS, second[0].place)


def _is_one_range(before: Link, after: Link, *, tight: bool = False) -> bool:
    """Whether `low < first, second < high` may put both between the two ends."""
    signs = {before.sign.text, after.sign.text}
    rises = signs <= {"<", r"\le"}
    low, first, second, high = before.left, before.right, after.left, after.right
    if not (rises or signs <= {">", r"\ge"}) or first == second or not (_names(first) and _names(second)):
        return False
    if not _names(low) or _names(low) == _names(high):
        return True
    if spelled(low).swapcase() == spelled(high) or second[:2] == (Token("1"), Token("-")):
        return True
    if whole_name(first) and whole_name(second):
        # Nobody takes `n>k, m>1` for a range, but `n>i,j>1` is one.
        letters = {first[0].text, second[0].text}
        is_plain = rises or not whole_name(low) or (tight and signs == {r"\ge"})
        return is_plain or len(letters) == 1 or any(letters <= kin for kin in _KIN)
    return _shape(first) == _shape(second) and first[0].text not in (r"\lhs", r"\rhs")


def _names(items: Items) -> set[str]:
    """The symbols of a term. A side that is borrowed from another relation counts as one."""
    names = set()
    while items:
        symbol, head = leading_symbol(items), items[0]
        length = symbol.length if symbol else 2 if head.text in (r"\lhs", r"\rhs") else 1
        if symbol or length == 2:
            names.add(as_tex(items[:length]))
        elif isinstance(head, Group):
            names |= _names(head.items)
        items = items[length:]
    return names


def _shape(items: Items) -> list[str]:
    return ["x" if token.text in GREEK else re.sub(r"^\w$", "x", token.text) for token in flattened(items)]


def _check_one_choice(chain: Items) -> None:
    r"""`x=\pm1` allows either sign, but its links would demand both."""
    sides, signs = sides_and_signs(chain)
    for (left, right), sign in zip(pairwise(sides), signs, strict=True):
        if sign.text == "=" and _has_both_signs(left) != _has_both_signs(right):
            raise FormulaError(r"\pm on one side of = may mean either sign or both", sign.place)


def _has_both_signs(items: Items) -> bool:
    return any(token.text in (r"\pm", r"\mp") for token in flattened(items))


def _interval_bounds(link: Link) -> list[Link]:
    match link.sign.text, link.right:
        case r"\in", (Group("[" | "(") as interval,) if len(ends := split_at(interval.items, ",")) == 2:
            below = Token(r"\le" if interval.text == "[" else "<", link.sign.place)
            above = Token(r"\le" if interval.close == "]" else "<", link.sign.place)
            bounds = [Link(ends[0], below, link.left), Link(link.left, above, ends[1])]
            return [bound for bound, end in zip(bounds, ends, strict=True) if Token(r"\infty") not in end]
    return [link]


def _both_signs(link: Link) -> list[Link]:
    if not _has_both_signs((*link.left, *link.right)):
        return [link]
    choices = ({r"\pm": "+", r"\mp": "-"}, {r"\pm": "-", r"\mp": "+"})
    return [Link(_chosen(link.left, signs), link.sign, _chosen(link.right, signs)) for signs in choices]


def _chosen(items: Items, signs: dict[str, str]) -> Items:
    return tuple(
        replace(item, items=_chosen(item.items, signs))
        if isinstance(item, Group)
        else Token(signs.get(item.text, item.text), item.place)
        for item in items
    )
