"""Cut a passage into sentences, and each sentence into its chains and the words between them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from checks.latex.document import CELL, ITEM, NEW_PARAGRAPH, REFERENCE, Document, Math
from checks.latex.items import Group, Item, Items, spelled, structure
from checks.latex.labels import DEFINING
from checks.latex.links import is_sign
from checks.latex.symbols import whole_name
from checks.latex.tokens import FormulaError, Token, commands
from checks.lint.results import Spot

DEFINES = r"\doteq"  # Every spelling of := becomes this sign.
LOG = r"\unstatedlog"  # A \log without a base, which the items would not tell from \ln.
IFF, IMPLIES = "⇔", "⇒"

_WORDS = "words:"
_TEXT = commands("text textrm textit textnormal textup mbox hbox emph textbf textsf texttt textsc")
_SMALL_WORDS = re.compile(
    r"\W*(and|or|if|for|so|as|by|when|where|with|then|else|otherwise|since|iff|hence|)\W*"
)
_GAPS = {
    **{",": ",", ";": ";", r"\quad": "", "\\\\": "", r"\forall": "for all", r"\exists": "there exists"},
    **dict.fromkeys(commands("iff Leftrightarrow Longleftrightarrow"), IFF),
    r"\implies": IMPLIES,
    **dict.fromkeys(commands("Leftarrow Longleftarrow impliedby"), "if"),
    **dict.fromkeys(commands("neg lnot nexists"), "not"),
}
_STOP = re.compile(
    rf"((?<!\bi\.e)(?<!\be\.g)(?<!\bcf)(?<!\bresp)(?<!\bs\.t)(?<!\beq)[.?!](?=\s|$)"
    rf"|[{CELL}{ITEM}{NEW_PARAGRAPH}])"
)
_MARK = re.compile(f"{REFERENCE}([^{REFERENCE}]*){REFERENCE}")
_CASES = re.compile(r"\\(begin|end)\{d?cases\*?\}")
_ANNOTATES = re.compile(r"\\(overset|underset|stackrel)\b|\\tag\*?\{[^}]*(\$|ref|[a-z]{2} )")
_JOINS = ("+", "-", r"\cdot", "/")


@dataclass(frozen=True)
class Clause:
    """A chain or a lone term, and the `words` before it. Its tokens' places index the list of spots.

    A row of `cases` holds only `when` those chains do; an empty one stands for a condition in words.
    """

    items: Items
    words: str
    place: int
    display: bool = False
    labels: tuple[str, ...] = ()
    when: tuple[Items, ...] = ()
    others: tuple[Items, ...] = ()  # The 3 of "k = 2, 3".
    fault: str = ""
    is_annotated: bool = False  # A sign of its formula bears a mark, as in \overset{(a)}{\le}.
    is_cut: bool = False  # Its last side may go on in what follows.

    @property
    def is_relation(self) -> bool:
        return any(map(is_sign, self.items))


@dataclass
class Sentence:
    """`opens` is the break before it, if that is more than a full stop. A reference reads as "ref"."""

    opens: str = ""
    clauses: list[Clause] = field(default_factory=list)
    tail: str = ""
    references: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join(" $ ".join([*(each.words for each in self.clauses), self.tail]).split())

    def after(self, position: int) -> str:
        return (
            self.clauses[position + 1].words
            if position + 1 < len(self.clauses)
            else " ".join(self.tail.split())
        )


def sentences_of(document: Document, number: int, spots: list[Spot]) -> list[Sentence]:
    """The sentences of one passage. `spots` grows by one for each token."""
    passage, cutter = document.passages[number], _Cutter()
    holder: Math | None = None  # A display whose full stop waits for the formulas in its \text.
    for position, math in enumerate(passage.maths):
        is_inside = (
            holder and math.tokens[0].place <= holder.tokens[-1].place and math.source in holder.source
        )
        if not is_inside:
            cutter.stop_if_due()
            holder = math if any(token.text in _TEXT for token in math.tokens) else None
        cutter.say(passage.words[position])
        tokens = [Token(token.text, len(spots) + at) for at, token in enumerate(math.tokens)]
        spots += [Spot(number, position, at) for at in range(len(tokens))]
        cutter.formula(math, tokens)
    cutter.stop_if_due()
    cutter.say(passage.words[-1])
    return [_with_lists(each) for each in cutter.sentences if each.clauses or each.tail.strip()]


class _Cutter:
    def __init__(self) -> None:
        self.sentences = [Sentence(NEW_PARAGRAPH)]
        self.is_due = False
        self.main: int | None = None  # The chain that a row which starts with a sign continues.

    def stop_if_due(self) -> None:
        if self.is_due:
            self._stop("")
        self.is_due = False

    def _stop(self, mark: str) -> None:
        last, self.main = self.sentences[-1], None
        opens = "" if mark in ".?!" else mark
        last.tail += "?" * (mark == "?")
        if last.clauses or last.tail.strip():
            self.sentences.append(Sentence(opens))
        elif last.opens != ITEM:
            last.opens = opens or last.opens

    def say(self, prose: str) -> None:
        labels = iter(_MARK.findall(prose))
        for position, part in enumerate(_STOP.split(_MARK.sub(f" {REFERENCE} ", prose))):
            if position % 2:
                self._stop(part)
                continue
            sentence = self.sentences[-1]
            sentence.references += [
                name.strip() for _ in range(part.count(REFERENCE)) for name in next(labels, "").split(",")
            ]
            sentence.tail += " " + part.replace(REFERENCE, "ref").lower()

    def formula(self, math: Math, tokens: list[Token]) -> None:
        blank = Clause(
            (),
            "",
            tokens[0].place,
            math.display,
            math.labels,
            is_annotated=bool(_ANNOTATES.search(math.source)),
        )
        try:
            if math.fault:
                raise FormulaError(math.fault)
            rows = [(structure(_marked(row)), when) for row, when in _rows(tokens)]
        except FormulaError as error:
            self._add(replace(blank, fault=str(error)))
            return
        for items, when in rows:
            # The cells of a table that was not read as cases would run together.
            is_table = any(isinstance(each, Token) and each.text in (r"\{", r"\begin") for each in items)
            self._pieces(
                items, replace(blank, when=when, fault="it holds a table or an open brace" * is_table)
            )

    def _add(self, clause: Clause) -> None:
        sentence = self.sentences[-1]
        sentence.clauses.append(replace(clause, words=" ".join(sentence.tail.split())))
        sentence.tail = ""

    def _pieces(self, items: Items, blank: Clause) -> None:
        piece: list[Item] = []
        starts_row = True
        for position, item in enumerate((*items, Token(r"\quad"))):
            following = items[position + 1].text if position + 1 < len(items) else r"\quad"
            ends = item.text in (".", ":") and (following in _GAPS or following.startswith(_WORDS))
            # A full stop between two rows that lost their line break.
            ends |= (
                item.text == "."
                and bool(piece)
                and piece[-1].text[-1] not in "0123456789."
                and following not in "0123456789."
            )
            if not (ends or item.text in _GAPS or item.text.startswith(_WORDS)):
                piece.append(item)
                continue
            if piece:
                self._piece(replace(blank, items=tuple(piece), place=piece[0].place), starts_row=starts_row)
                piece, starts_row, self.is_due = [], False, False
            starts_row |= item.text == "\\\\"
            self.is_due |= item.text == "."
            self.sentences[-1].tail += (
                "" if ends else " " + _GAPS.get(item.text, item.text.removeprefix(_WORDS))
            )

    def _piece(self, clause: Clause, *, starts_row: bool) -> None:
        sentence, first = self.sentences[-1], clause.items[0]
        clauses, words = sentence.clauses, sentence.tail.strip()
        last = clauses[-1] if clauses and clauses[-1].items and not clause.when else None
        if last and not words and not (is_sign(first) and starts_row and self.main is not None):
            end = last.items[-1]
            is_new = first.text == "-" and not starts_row and last.is_relation and clause.is_relation
            if is_sign(end) or is_sign(first) or end.text in _JOINS or (first.text in _JOINS and not is_new):
                clauses[-1] = replace(
                    last, items=last.items + clause.items, labels=last.labels or clause.labels
                )
                return
            if not clause.is_relation and first.text != "(":
                clauses[-1] = replace(last, is_cut=True)
        if (
            starts_row
            and self.main is not None
            and (not words or (clause.display and clauses[self.main].display))
        ):
            main = clauses[self.main]
            if is_sign(first) and not main.when:
                clauses[self.main] = replace(main, items=main.items + clause.items)
                return
            if first.text in _JOINS:
                clauses[self.main] = replace(main, is_cut=True)
        if starts_row or not words.strip(",; "):
            # After two chains side by side, it is not clear which the next row continues.
            self.main = len(clauses) if starts_row else None
        self._add(clause)


def _closing(tokens: Sequence[Token], start: int) -> int:
    depth = 0
    for position in range(start, len(tokens)):
        depth += (tokens[position].text == "{") - (tokens[position].text == "}")
        if depth <= 0:
            return position
    return len(tokens) - 1


def _marked(tokens: Sequence[Token]) -> Iterator[Token]:
    r"""Keep what `structure` would lose: the spaces of words, the colon of :=, and \log beside \ln."""
    position, depth = 0, 0
    while position < len(tokens):
        token = tokens[position]
        following = tokens[position + 1].text if position + 1 < len(tokens) else ""
        depth += (token.text == "{") - (token.text == "}")
        if token.text in _TEXT and following == "{":
            end = _closing(tokens, position + 1)
            words = (
                "".join(each.text for each in tokens[position + 2 : end])
                .replace("~", " ")
                .replace("\\ ", " ")
            )
            is_script = depth or (position and tokens[position - 1].text in ("_", "^"))
            if not is_script and (" " in words or _SMALL_WORDS.fullmatch(words) or not words.isalnum()):
                yield Token(_WORDS + words.lower(), token.place)
                position = end
            else:
                yield Token(r"\mathrm", token.place)
        elif token.text.endswith("penalty"):
            setting = re.match(
                r"=?-?\d*", "".join(each.text[0] for each in tokens[position + 1 : position + 9])
            )
            position += len(setting[0]) if setting else 0
        elif token.text in DEFINING or token.text + following == ":=":
            position += token.text == ":"
            yield Token(DEFINES, tokens[position].place)
        elif token.text + following == "=:":
            position += 1
            yield Token(DEFINES, token.place)
        else:
            yield Token(LOG, token.place) if token.text == r"\log" and following != "_" else token
        position += 1


def _split(tokens: Sequence[Token], mark: str) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.text == mark:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _rows(tokens: list[Token]) -> list[tuple[list[Token], tuple[Items, ...]]]:
    """The formula, or one for each row if it ends in `cases`, with that row's conditions."""
    marks = [
        (at, at + len(found[0]) - len(token.text) + 1)
        for at, token in enumerate(tokens)
        if token.text in (r"\begin", r"\end")
        and (found := _CASES.match("".join(each.text for each in tokens[at : at + 10])))
    ]
    if len(marks) != 2 or any(each.text not in ".,;" for each in tokens[marks[1][1] :]):
        return [(tokens, ())]
    head = tokens[: marks[0][0]]
    sides = structure(_marked(head))
    if not sides or not is_sign(sides[-1]) or sum(map(is_sign, sides)) > 1:
        return [(tokens, ())]
    rows: list[tuple[list[Token], tuple[Items, ...]]] = []
    for row in filter(None, _split(tokens[marks[0][1] : marks[1][0]], "\\\\")):
        value, *rest = _split(row, "&")
        condition = [
            item
            for item in structure(_marked([token for cell in rest for token in cell]))
            if not re.fullmatch(rf"{_WORDS}\W*(if|for|when|)\W*", item.text)
        ]
        while condition and condition[-1].text in ".,;":
            condition.pop()
        is_plain = not any(item.text.startswith(_WORDS) or item.text in _GAPS for item in condition)
        rows.append(([*head, *value], (tuple(condition) if is_plain else (),)))
    if rows and tokens[-1].text == ".":
        rows[-1][0].append(tokens[-1])
    return rows or [(tokens, ())]


def _with_lists(sentence: Sentence) -> Sentence:
    """`k=2,3` is one clause, `x,y>0` is two relations, and a comma between digits may be part of a number."""
    kept: list[Clause] = []
    for position, clause in enumerate(sentence.clauses):
        last = kept[-1] if kept and kept[-1].items and clause.items and clause.words == "," else None
        if last and last.items[-1].text.isdigit() and re.match(r"\d{3}(?!\d)", spelled(clause.items)):
            fault = "this comma may group thousands"
            kept[-1] = replace(last, items=last.items + clause.items, fault=fault)
        elif last and last.is_relation and not clause.is_relation and _is_member(clause, sentence, position):
            kept[-1] = replace(last, others=(*last.others, clause.items))
        elif (
            last and not last.is_relation and last.items[-1].text.isdigit() and clause.items[0].text.isdigit()
        ):
            kept.append(replace(clause, fault="this comma may be a decimal point"))
        else:
            kept.append(clause)
    for position in reversed(range(len(kept) - 1)):
        name, (words, items) = kept[position], (kept[position + 1].words, kept[position + 1].items)
        start = next((at for at, item in enumerate(items) if is_sign(item)), 0)
        is_adjacent = start and items[0].place - name.items[-1].place < 6 if name.items else False
        if words == "," and is_adjacent and whole_name(name.items) and whole_name(items[:start]):
            kept[position] = replace(name, items=name.items + items[start:])
    sentence.clauses = kept
    return sentence


def _is_member(clause: Clause, sentence: Sentence, position: int) -> bool:
    """Whether a lone term continues a list of values, and does not start a list of names."""
    before = sentence.clauses[position - 1].items
    if isinstance(before[-1], Group) and before[-1].text != "{":
        return False
    return clause.items[0].text in (r"\ldots", "-", *"0123456789") or before[0].text == r"\ldots"
