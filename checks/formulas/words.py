"""Words in typed LaTeX. TeX would set `and` or `eps` as a product, which is not what their writer means."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from checks.formulas.latex import side_term
from checks.formulas.notation import Notation
from checks.formulas.statements import CONNECTIVES, Clause, Word, statement
from checks.kernel.terms import INTEGER, REAL, App, Expr, Sort, Var, all_of
from checks.latex.items import ARGUMENTS, Group, Item, Items, as_tex, respelled, spelled, split_at
from checks.latex.links import BREAKS, SIGNS, Link, check_joins, is_sign, statement_links
from checks.latex.symbols import GREEK_NAMES, whole_name
from checks.latex.tokens import FormulaError, Token, commands

_SIGNS_FOR_WORDS = {r"\wedge": "and", r"\vee": "or", r"\implies": "implies", r"\forall": "for all", ":": ":"}
_BARE_WORDS = frozenset(word for phrase in CONNECTIVES for word in phrase.split() if word.isalpha())
_OTHER_WORDS = re.compile("as|at|be|by|in|is|of|on|so|to|but|iff|let|not|the|else|otherwise|some|since|thus")
_TEXT = commands("text textrm textit textbf textnormal textup mbox mathrm mathit operatorname lhs rhs")
_NUMBER_SETS = {r"\mathbb{Z}": INTEGER, r"\mathbb{R}": REAL}
_PHRASES = {phrase.replace(" ", ""): role for phrase, role in CONNECTIVES.items()}
_PHRASE = re.compile("|".join(sorted(_PHRASES, key=len, reverse=True)))


def letter_runs(tokens: Sequence[Token]) -> Iterator[tuple[int, int, str]]:
    """The start, the end and the text of each run of letters with no space, outside scripts and text."""
    position = 0
    while position < len(tokens):
        token, end = tokens[position], position + 1
        if token.text in (*_TEXT, "_") and tokens[end : end + 1] == [Token("{")]:
            depth = 0
            while end < len(tokens) and (
                depth := depth + (tokens[end].text == "{") - (tokens[end].text == "}")
            ):
                end += 1
        elif token.text in ARGUMENTS:
            for _ in range(ARGUMENTS[token.text]):
                end += end < len(tokens) and tokens[end].text.isalnum()
        elif token.text.isascii() and token.text.isalpha():
            while end < len(tokens) and _continues(tokens[end - 1], tokens[end]):
                end += 1
            yield position, end, "".join(each.text for each in tokens[position:end])
        position = end


def _continues(before: Token, token: Token) -> bool:
    return token.text.isascii() and token.text.isalpha() and token.place == before.place + 1


def with_words(text: str, tokens: list[Token], notation: Notation) -> list[Token]:
    r"""Put each connective in \text, and each name of several letters in \mathit."""
    for start, end, word in reversed(list(letter_runs(tokens))):
        place = tokens[start].place
        is_spaced = all(not text[at : at + 1].strip(" \n$,") for at in (place - 1, place + len(word)))
        is_product = all(letter in notation.symbols for letter in word)
        is_name = len(word) > 1 and (word in notation.symbols or word in notation.functions)
        if is_name and is_product and word not in GREEK_NAMES:
            raise FormulaError(
                rf"{word} may be one name or a product; write \mathit{{{word}}} or \cdot", place
            )
        if (
            is_name
            or (word in GREEK_NAMES and len(word) > 2 and not is_product)
            or (word == "pi" and not is_product and is_spaced)
        ):
            command = r"\mathit"
        elif word.lower() in _BARE_WORDS and (
            _joins(tokens, start, end)
            if len(word) < 3
            else not (is_product and _is_operand(tokens, start, end))
        ):
            command = r"\text"
        elif _OTHER_WORDS.fullmatch(word.lower()) and not is_product and _joins(tokens, start, end):
            raise FormulaError(f"words inside a formula cannot be read: {word}", place)
        else:
            continue
        tokens[start:end] = [Token(command, place), Token("{", place), *tokens[start:end], Token("}", place)]
    return tokens


def _joins(tokens: Sequence[Token], start: int, end: int) -> bool:
    """Whether a relation ends before these letters, unless they come first, and another starts after them."""
    before, after = (any(map(is_sign, respelled(each))) for each in (tokens[:start], tokens[end:]))
    is_apart = not _is_operand(tokens, start, end)
    return is_apart and after and (before or start == 0)


def _is_operand(tokens: Sequence[Token], start: int, end: int) -> bool:
    """A word stands between two formulas, and never beside a sign."""
    beside = [*tokens[max(start - 1, 0) : start], *tokens[end : end + 1]]
    return any(each.text in ("+", "/", "^", "_", r"\cdot", r"\leq", r"\geq", *SIGNS) for each in beside)


def pieces(items: Items) -> list[Word | Items]:
    """The connectives, and what stands between them."""
    found: list[Word | Items] = []
    clause: list[Item] = []
    check_joins(items)
    while items:
        head, roles, length = items[0], [], 1
        if head.text in _SIGNS_FOR_WORDS:
            roles = [_SIGNS_FOR_WORDS[head.text]]
        elif head.text in (r"\text", r"\mathrm", r"\mathit"):
            words = spelled(items[1:2]).lower().strip(",")
            while head.text == r"\text" and [each.text for each in items[length + 1 : length + 2]] == [
                r"\text"
            ]:
                length += 2
                words += spelled(items[length : length + 1]).lower()
            length += 1
            is_connective = words and not _PHRASE.sub("", words)
            if is_connective and (head.text == r"\text" or words not in (*Sort, "given")):
                roles = [_PHRASES[each] for each in _PHRASE.findall(words)]
            elif head.text == r"\text":
                raise FormulaError(f"words inside a formula cannot be read: {words}", head.place)
        if roles:
            found += [*filter(None, [_trimmed(clause)]), *(Word(role, head.place) for role in roles)]
            clause = []
        else:
            clause += items[:length]
        items = items[length:]
    return [*found, *filter(None, [_trimmed(clause)])]


def _trimmed(clause: list[Item]) -> Items:
    kept = [position for position, item in enumerate(clause) if item.text not in BREAKS]
    return tuple(clause[kept[0] : kept[-1] + 1]) if kept else ()


def latex_statement(items: Items, notation: Notation) -> Expr:
    return statement([each if isinstance(each, Word) else _clause(each) for each in pieces(items)], notation)


def plain_links(items: Items) -> list[Link] | None:
    """The links of a formula that is nothing but relations joined by commas and `and`."""
    parts = pieces(items)
    clauses = [each for each in parts[::2] if not isinstance(each, Word) and _inside(each) is None]
    is_plain = len(parts) == 2 * len(clauses) - 1 and all(
        getattr(each, "role", "") == "and" for each in parts[1::2]
    )
    return [link for clause in clauses for link in statement_links(clause)] if is_plain else None


def read_link(link: Link, notation: Notation) -> App:
    if link.sign.text not in SIGNS:
        raise FormulaError(f"{link.sign.text} is not an arithmetic relation", link.sign.place)
    sides = (side_term(side, notation, link.sign.place) for side in (link.left, link.right))
    return App(SIGNS[link.sign.text], tuple(sides))


def _relations(items: Items, notation: Notation) -> Expr:
    return all_of(read_link(link, notation) for link in statement_links(items))


def _inside(items: Items) -> Items | None:
    """The statement in a pair of brackets."""
    match items:
        case (Group("(", inside, ")"),) if any(is_sign(each) or _inside((each,)) for each in inside):
            return inside
    return None


def _clause(items: Items) -> Clause:
    place = items[0].place
    if (inside := _inside(items)) is not None:
        return Clause(partial(latex_statement, inside), place)
    clause = Clause(partial(_relations, items), place, is_list=any(each.text in BREAKS for each in items))
    sign = next((position for position, item in enumerate(items) if is_sign(item)), len(items))
    parts, rest = split_at(items[:sign], ","), items[sign + 1 :]
    if not all(map(whole_name, parts)):
        return clause
    names = tuple(Var(whole_name(part) or "", tex=as_tex(part)) for part in parts)
    if sign == len(items):
        return replace(clause, names=names)
    if items[sign].text == r"\in" and as_tex(rest) in _NUMBER_SETS:
        return Clause(clause.read, place, names, _NUMBER_SETS[as_tex(rest)])
    if items[sign].text in ("=", r"\in") and (ends := _counted(rest)):
        le = Token(r"\le", place)
        links = [Link(*each) for part in parts for each in ((ends[0], le, part), (part, le, ends[1]))]
        return Clause(
            lambda notation: all_of(read_link(each, notation) for each in links), place, sort=INTEGER
        )
    return clause


def _counted(items: Items) -> tuple[Items, Items] | None:
    r"""The ends of `1,\ldots,n` or of `\{1,2,\ldots,n\}`."""
    if len(items) == 1 and isinstance(items[0], Group) and items[0].text == r"\{":
        items = items[0].items
    *first, dots, last = [(), *split_at(items, ",")]
    steps = [spelled(each) for each in first[1:]]
    is_by_one = len(steps) == 1 or steps in (["0", "1"], ["1", "2"], ["0", "1", "2"], ["1", "2", "3"])
    return (first[1], last) if is_by_one and dots == (Token(r"\ldots"),) else None
