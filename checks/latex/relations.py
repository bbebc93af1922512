"""The relations that a passage prints, in symbols or in words, and the terms that stand alone."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from checks.latex.document import Document, Math, Passage
from checks.latex.items import Group, Item, Items, as_tex, spelled, split_at, structure
from checks.latex.links import (
    BREAKS,
    Link,
    check_joins,
    check_thousands,
    is_sign,
    links_of,
    phrases,
    sides_and_signs,
)
from checks.latex.symbols import leading_name, whole_name
from checks.latex.tokens import FormulaError, Token, commands
from constructions.files import Place

_COMPARATIVES = {
    r"\le": r"at most|not? (more|greater|larger) than|bounded ((from )?above )?by|(not|never) exceeds?",
    r"\ge": r"at least|not? (less|fewer|smaller) than|bounded (from )?below by",
    ">": r"(more|greater|larger) than|exceeds?|above",
    "<": r"(less|fewer|smaller) than|below|(stays?|remains?) under",
}
_EQUALS = r"(,? ?which )?(equals|is equal to|is exactly)"
ALTERNATIVE = "it is one of several alternatives"
_OR = r",? ?(or( ?else)?|unless|iff|if ?and ?only ?if|only ?if|otherwise)"
_ENDS_CLAUSE = r"[.,;:)]|(and|for|if|when|because|since|by|so)\b"
_BIG_OPERATORS = commands("sum prod max min sup inf lim int bigcup bigcap bigoplus bigotimes bigvee bigwedge")
_DOTS = Token(r"\ldots")


@dataclass(frozen=True)
class Printed:
    """`left sign right`. In prose there is no left side, and a lone term has no sign either.

    `lead` is the prose just before, less any comparative, and `sentence` all the prose since the last stop.
    `subject` is the X of "$X$ is at most ...". What is not `required` may go unmentioned.
    `cue` has the words of its formula just before it. With a `doubt`, only a ledger can say what it means.
    """

    left: Items
    sign: str
    right: Items
    place: Place
    tex: str
    lead: str = ""
    sentence: str = ""
    sentence_number: int = 0
    subject: Items = ()
    required: bool = True
    is_index_range: bool = False
    fault: str = ""
    cue: str = ""
    doubt: str = ""


def printed_in(passage: Passage, document: Document) -> list[Printed]:
    found: list[Printed] = []
    sentence, number = "", 0
    previous: Items = ()
    last_terms: list[tuple[Math, Items]] = []
    for math in passage.maths:
        *ended, sentence = re.split(r"\.(?:\s|$)", f"{sentence} {math.before}")
        number += len(ended)
        sentence = sentence[-400:]
        try:
            if math.fault:
                raise FormulaError(math.fault)
            chains = phrases(items := structure(math.tokens))
            check_thousands(items)
        except FormulaError as error:
            place = document.places[math.tokens[0].place]
            found.append(Printed((), "", (), place, math.source, fault=str(error)))
            continue
        parts, doubt = _formula(math, chains, previous, document, _cues(items)), _doubt(math, items)
        found += [replace(part, sentence=sentence, sentence_number=number, doubt=doubt) for part in parts]
        previous = sides_and_signs(chains[-1])[0][-1] if chains else ()
        last_terms.append((math, previous))
        if math.tokens[-1].text == ".":
            sentence, number, previous = "", number + 1, ()
    for numeral in passage.numerals:
        # "At least 2 of them" counts things, but "is at least 2." is a bound.
        is_bound = bool(re.match(_ENDS_CLAUSE, numeral.after))
        start = f"{numeral.before} {numeral.source}"
        owners = [
            term
            for math, term in last_terms
            if math.tokens[0].place <= numeral.tokens[0].place and math.after.startswith(start)
        ]
        for part in _formula(
            numeral, [structure(numeral.tokens)], owners[-1] if owners else (), document, {}
        ):
            has_subject = bool(part.subject or re.search(r"(?<!there )\b(is|are)$", part.lead))
            found.append(
                replace(part, required=part.required and is_bound and has_subject, sentence_number=-1)
            )
    return found


def _cues(items: Items) -> dict[int, str]:
    r"""By the identity of an item, the words of the \text just before it."""
    cues, words = {}, ""
    for before, item in pairwise((Token(""), *items)):
        if before.text == r"\text":
            words += spelled([item]).lower()
        elif item.text not in BREAKS and words:
            cues[id(item)], words = words, ""
    return cues


def _doubt(math: Math, items: Items) -> str:
    """Why the relations of a formula may not each hold by itself."""
    words = [math.before, math.after, *_cues(items).values()]
    if any(re.fullmatch(_OR, each) for each in words) or Token(r"\vee") in items:
        return ALTERNATIVE
    if Token(r"\neg") in items or Token(r"\lnot") in items:
        return "it may be negated"
    try:
        check_joins(items)
    except FormulaError as error:
        return str(error)
    return ""


def _formula(
    math: Math, chains: list[Items], previous: Items, document: Document, cues: Mapping[int, str]
) -> Iterator[Printed]:
    names: list[Items] = []
    for position, whole in enumerate(chains):
        inner: list[tuple[Link, bool]] = []
        chain = _without_nested(_unwrapped(whole), inner)
        sides, signs = sides_and_signs(chain)
        if previous and not position and re.fullmatch("(lies|is) in|belongs to", math.before) and not signs:
            links = links_of((*previous, Token(r"\in", chain[0].place), *chain))
        else:
            if sides[0]:
                words = "" if position else math.before
                yield from _term(sides[0], words, previous, document, starts_chain=bool(signs))
            # In x,y>0 the relation is said of both.
            shared = names if signs and whole_name(sides[0]) else []
            links = [
                link for first in (*shared, sides[0]) for link in links_of(first + chain[len(sides[0]) :])
            ]
            names = [*names, chain] if whole_name(chain) else []
        listed = [(each, False) for link in links for each in _ends_of_range(link)]
        for link, is_index_range in (*listed, *inner):
            left = link.left or (previous if not position and not math.before else ())
            tex, place = Link(left, link.sign, link.right).tex, document.places[link.sign.place]
            yield Printed(
                left,
                link.sign.text,
                link.right,
                place,
                tex,
                math.before,
                is_index_range=is_index_range,
                cue=cues.get(id(whole[0]), ""),
            )


def _term(
    term: Items, words: str, previous: Items, document: Document, *, starts_chain: bool
) -> Iterator[Printed]:
    sign, lead, said = "", words.rstrip(": "), ""
    for candidate, pattern in _COMPARATIVES.items():
        if found := re.search(rf"\b({pattern})$", lead):
            sign, lead, said = candidate, lead[: found.start()].rstrip(), f"{found[0]} "
            break
    if previous and re.fullmatch(_EQUALS, lead):
        sign, lead, said = "=", "", "equals "
    # In "at least $h\ge L/4$" the words only introduce h.
    required = bool(sign) and not (starts_chain and whole_name(term))
    required |= _is_order(term) and not starts_chain
    subject = (
        previous if sign and re.fullmatch(r"(,? ?which )?(is|are|does|do)?( also| always)?", lead) else ()
    )
    place = document.places[term[0].place]
    for link in links_of((Token("="), *term)):
        tex = said + as_tex(link.right)
        yield Printed((), sign, link.right, place, tex, lead, subject=subject, required=required)


def _is_order(term: Items) -> bool:
    name, length = leading_name(term) or ("", 0)
    return (
        name.removeprefix("cal").removesuffix("tilde") in ("O", "Omega", "Theta")
        and len(term) > length
        and term[length].text in ("(", "[")
    )


def _unwrapped(chain: Items) -> Items:
    match chain:
        case (Group("(", inside, ")"),) if any(map(is_sign, inside)) and len(phrases(inside)) == 1:
            return inside
    return chain


def _without_nested(items: Items, found: list[tuple[Link, bool]], *, in_index: bool = False) -> Items:
    r"""Move relations inside brackets to `found`, and leave `\ldots`. Those under a big operator stay."""
    kept: list[Item] = []
    for item in items:
        if isinstance(item, Group) and not (kept and kept[-1].text == r"\text"):
            is_index = in_index or (
                len(kept) > 1 and kept[-1].text == "_" and kept[-2].text in _BIG_OPERATORS
            )
            inside = _without_nested(item.items, found, in_index=is_index)
            links = [link for chain in phrases(inside) for link in links_of(chain)]
            found += [(link, is_index) for link in links]
            item = replace(item, items=(_DOTS,) if links and not is_index else inside)
        kept.append(item)
    return tuple(kept)


def _ends_of_range(link: Link) -> list[Link]:
    r"""`T=\{a,\ldots,b\}` says what the least and the greatest members of T are."""
    match link.sign.text, link.right:
        case "=", (Group(r"\{", inside),) if len(parts := split_at(inside, ",")) == 3 and parts[1] == (
            _DOTS,
        ):
            ends = ((r"\min", parts[0]), (r"\max", parts[2]))
            return [Link((Token(word, link.sign.place), *link.left), link.sign, end) for word, end in ends]
    return [link]
