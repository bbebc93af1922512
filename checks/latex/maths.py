"""One formula: from the lexemes between its delimiters to the tokens that the formula parser reads."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from checks.latex import characters, labels
from checks.latex.columns import WIDE_SPACE, parted, unbraced
from checks.latex.environments import (
    MATH_ENVIRONMENTS,
    WRAPPERS,
    begin,
    end,
    environment_body,
    environment_of,
)
from checks.latex.packages import LATEXDIFF, LAYOUT, PACKAGES, REVISIONS, macros_of
from checks.latex.scanner import Lexeme, Sources, Stream, is_command, made, spelling
from checks.latex.tokens import FormulaError, Token, commands, joined, tex_tokens
from constructions.errors import InputError

MAX_DECORATIONS = 50  # One inside another.
UNDECIDED_MATH = r"\@undecided"  # Stands for a macro that holds a relation, and has two definitions.

_WORDS = commands("text textrm textit textbf textsf texttt textsc textnormal textup emph mbox hbox fbox")
_ASIDES = commands("intertext shortintertext footnote")
TEXT_COMMANDS = _WORDS | _ASIDES | {r"\tag"}

_UNPRINTED = {
    **dict.fromkeys(commands("tag vspace"), "sm"),
    **dict.fromkeys(commands("xspace qed par"), ""),
    r"\setcounter": "mm",
    r"\footnotemark": "o",
    r"\rule": "omm",
}
_POINTS = {"pt": 1, "mu": 0.55, "em": 10, "ex": 4.3, "mm": 2.8, "cm": 28, "in": 72, "bp": 1, "pc": 12}
_LENGTH = re.compile(rf" ?(-?)(\d*\.?\d*) ?({'|'.join(_POINTS)}|\\[a-z]+) ?")
_ROW_SPACE = re.compile(rf"\*?(\[ ?[+-]?[\d.,]* ?({'|'.join(_POINTS)}|\\jot|\\[a-z]+(skip|amount)) ?\])?")
_NUMBER = re.compile(r"([+-]?)(\d*[.,]?\d*)(?:[eEdD]([+-]?\d+))?")


@dataclass
class Formula:
    display: bool
    source: str
    tokens: list[Token] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    asides: list[Lexeme] = field(default_factory=list)  # Prose inside it, to be read after it.
    remarks: list[Lexeme] = field(
        default_factory=list
    )  # What its labels claim, to be read after its sentence.
    fault: str = ""


def read_formula(stream: Stream, opener: Lexeme) -> Formula:
    name = environment_of(opener.text)
    inside, closer = environment_body(stream, opener)
    formula = Formula(name != "math", stream.sources.between(opener, inside, closer))
    reader = _Reader(stream.sources, inside, formula)
    try:
        if signature := MATH_ENVIRONMENTS[name]:
            settings = "".join(map(spelling, reader.arguments(opener, signature)))
            formula.labels += re.findall(r"\blabel ?= ?\{?([^,{}]+)", settings)
            braced = r"\{[^{}]*\} ?" * signature.count("m")
            formula.source = re.sub(r"^(\[[^]]*\])? ?" + braced, "", formula.source)
        if "numcases" in name:
            reader.push([*reader.argument(opener), Lexeme(begin("cases"), opener.place)])
            reader.pending.insert(0, Lexeme(end("cases"), closer.place))
        formula.tokens = parted(unbraced(reader.read()), ("&", WIDE_SPACE))
    except InputError as error:  # It costs this formula, and not the manuscript.
        formula.fault = str(error).removeprefix(f"{stream.sources.places[opener.place]}: ")
        formula.tokens = [Token(lexeme.text, lexeme.place) for lexeme in inside or [opener]]
        formula.labels = re.findall(r"\\label\{([^{}]*)\}", spelling(inside))
    return formula


def continued(first: Formula, between: str, second: Formula) -> Formula | None:
    r"""One formula for `$a\le$ $b$`, and for `$a$ < $b$` with its sign set as text."""
    sign = between.strip(" ")
    if first.display or second.display or first.fault or second.fault or not second.tokens:
        return None
    ends_open = first.tokens[-1].text in labels.SIGNS and first.tokens[0].text not in labels.SIGNS
    if sign not in labels.COMPARISONS and (
        sign or not (ends_open or labels.lone_sign(second.tokens) in labels.SIGNS)
    ):
        return None
    tokens = [*first.tokens, *_tokens(second.tokens[0].place, sign), *second.tokens]
    source = " ".join(filter(None, (first.source, sign, second.source)))
    return Formula(False, source, tokens, first.labels + second.labels)


class _Typed(Sources):
    """Stands for the files when a formula is typed, so that a place is an offset."""

    def error(self, place: int, cause: str) -> InputError:
        return FormulaError(cause, place)


def typed_tokens(text: str) -> list[Token]:
    """A typed formula without its decoration. What a manuscript would hide or set aside is refused."""
    typed, lexemes = Stream(_Typed(), [Lexeme(token.text, token.place) for token in tex_tokens(text)]), []
    layout, hidden = macros_of(LAYOUT + PACKAGES["physics"]), macros_of(REVISIONS + LATEXDIFF)
    while typed.pending:
        lexeme = typed.pending.pop()
        if lexeme.text in hidden or lexeme.text in _ASIDES:
            raise FormulaError(f"{lexeme.text} hides or marks text; type only what is meant", lexeme.place)
        if lexeme.text in layout:
            macro = layout[lexeme.text].form(typed)
            typed.push(macro.replacement(lexeme, macro.read_arguments(lexeme, typed)))
        elif lexeme.text in (r"\begin", r"\end"):
            lexemes.append(lexeme._replace(text=f"{lexeme.text}{{{spelling(typed.argument(lexeme))}}}"))
        else:
            lexemes.append(lexeme)
    formula = Formula(False, text)
    tokens = _Reader(typed.sources, lexemes, formula).read()
    if apart := formula.remarks + formula.asides:
        raise FormulaError(
            "a label or an inner display states a relation; give it on its own", apart[0].place
        )
    return [token for token in parted(tokens, (WIDE_SPACE,)) if token.text != " "]


def _tokens(place: int, tex: str) -> list[Token]:
    return [Token(token.text, place) for token in tex_tokens(tex)]


def _braced(tokens: Sequence[Token], place: int) -> list[Token]:
    return [Token("{", place), *tokens, Token("}", tokens[-1].place if tokens else place)]


class _Reader(Stream):
    """Reads a formula, or one argument in it. What has two likely readings raises FormulaError."""

    def __init__(self, sources: Sources, lexemes: Sequence[Lexeme], formula: Formula, depth: int = 0) -> None:
        super().__init__(sources, lexemes)
        self.formula, self.depth = formula, depth
        self.tokens: list[Token] = []

    def read(self) -> list[Token]:
        while self.pending:
            lexeme = self.pending.pop()
            text, place = lexeme.text, lexeme.place
            if text in _HANDLERS:
                _HANDLERS[text](self, lexeme)
            elif text in _UNPRINTED:
                self.arguments(lexeme, _UNPRINTED[text])
            elif environment_of(text):
                self.environment(lexeme)
            elif re.search("[lg]eq", text) and is_command(text) and text not in labels.SIGNS:
                raise FormulaError(f"{text} looks like a sign, but is not known", place)
            elif is_command(text):
                self.tokens.append(Token(text, place))
            elif text.isascii():
                self.tokens += [Token(character, place) for character in text if character != " "]
            else:
                self.unicode(lexeme)
        return self.tokens

    def part(self, owner: Lexeme, lexemes: Sequence[Lexeme], formula: Formula | None = None) -> list[Token]:
        if self.depth >= MAX_DECORATIONS:
            raise FormulaError(f"nested deeper than the limit of {MAX_DECORATIONS} decorations", owner.place)
        return _Reader(self.sources, lexemes, formula or self.formula, self.depth + 1).read()

    def skip(self, pattern: re.Pattern[str]) -> str:
        """Drop a setting, but not an interval that happens to stand there."""
        match = pattern.match("".join(lexeme.text for lexeme in self.pending[:-25:-1]))
        length = match.end() if match else 0
        while length > 0:
            length -= len(self.character(self.pending[-1]).text)
        return match[0] if match else ""

    def neighbours(self) -> tuple[str, str]:
        before = labels.printing([token for token in self.tokens[-12:] if token.text != WIDE_SPACE])
        after = labels.printing([Token(lexeme.text) for lexeme in self.pending[:-12:-1]])
        is_silent = bool(after) and (
            after[0] in (*_UNPRINTED, *_WORDS, r"\label") or environment_of(after[0])
        )
        is_sign = bool(after) and _HANDLERS.get(after[0]) in (
            _Reader.stacked,
            _Reader.buildrel,
            _Reader.space,
        )
        return before[-1] if before else "", "" if not after or is_silent or is_sign else after[0]

    # Layout and spelling.

    def environment(self, lexeme: Lexeme) -> None:
        name = environment_of(lexeme.text)
        if name in MATH_ENVIRONMENTS and not isinstance(self.sources, _Typed):
            inside, closer = environment_body(self, lexeme)
            self.formula.asides += [lexeme, *inside, closer]
        elif (signature := WRAPPERS.get(name, MATH_ENVIRONMENTS.get(name))) is None:
            self.tokens += _tokens(lexeme.place, lexeme.text)
        elif lexeme.text == begin(name):
            self.skip(re.compile(r"( ?\[[tbc]\])?" * signature.count("p")))
            self.arguments(lexeme, signature.replace("p", ""))

    def label(self, lexeme: Lexeme) -> None:
        self.formula.labels.append(spelling(self.arguments(lexeme, "om")[1]))

    def aside(self, lexeme: Lexeme) -> None:
        self.formula.asides += [*self.argument(lexeme), Lexeme(" ", lexeme.place)]

    def with_setting(self, lexeme: Lexeme) -> None:
        self.tokens.append(Token(lexeme.text, lexeme.place))
        self.skip(_ROW_SPACE if lexeme.text == "\\\\" else re.compile(r" ?\*"))

    def equation_number(self, _: Lexeme) -> None:
        self.formula.labels += re.findall(r"\\label\{([^{}]*)\}", spelling(reversed(self.pending)))
        if labels.has_sign([Token(lexeme.text) for lexeme in self.pending]):
            raise FormulaError("a relation stands in the equation's number", self.pending[-1].place)
        self.pending.clear()

    def reference(self, lexeme: Lexeme) -> None:
        self.arguments(lexeme, "soom")
        self.tokens += _tokens(lexeme.place, r"\text{(ref)}")

    def space(self, lexeme: Lexeme) -> None:
        if lexeme.text.endswith("space"):
            length = spelling(self.arguments(lexeme, "sm")[0])
        else:
            length = self.skip(_LENGTH) if lexeme.text.endswith(("kern", "skip")) else ""
        match = _LENGTH.fullmatch(length)
        if not match or not (
            match[1] or float(f"0{match[2].rstrip('.') or 1}") * _POINTS.get(match[3], 100) < 8
        ):
            self.tokens.append(Token(WIDE_SPACE, lexeme.place))

    def setting(self, register: Lexeme) -> None:
        self.accept("=")
        if not self.skip(_LENGTH):
            self.tokens.append(Token(register.text, register.place))

    def font(self, switch: Lexeme) -> None:
        r"""`{\rm max}` is `\mathrm{max}`."""
        rest, depth = [], 0
        while self.pending and (depth or self.peek() not in ("}", "&", "\\\\")):
            depth += (self.peek() == "{") - (self.peek() == "}")
            rest.append(self.pending.pop())
        self.push([*made(switch.place, r"\math" + switch.text[1:], "{"), *rest, *made(switch.place, "}")])

    def general_fraction(self, command: Lexeme) -> None:
        left, right, rule, _ = map(spelling, self.arguments(command, "mmmm"))
        has_rule = not rule or bool(re.search("[1-9]", rule))
        name = {("", "", True): r"\frac", ("(", ")", False): r"\binom"}.get((left, right, has_rule))
        self.tokens.append(Token(name or command.text, command.place))

    def picture(self, command: Lexeme) -> None:
        code = self.arguments(command, "om")[1]
        if labels.has_sign([Token(lexeme.text) for lexeme in code if lexeme.text != "="]):
            raise FormulaError("a picture inside this formula holds a relation", command.place)
        self.tokens += _tokens(command.place, r"\picture")

    def undecided(self, marker: Lexeme) -> None:
        raise FormulaError("a macro's definition depends on a test that only TeX can decide", marker.place)

    def words(self, command: Lexeme) -> None:
        inside = self.argument(command)
        words, tokens, maths = Stream(self.sources, inside), [], []
        while words.pending:
            text, place, _ = lexeme = words.pending.pop()
            if environment_of(text) in MATH_ENVIRONMENTS:
                maths.append(environment_body(words, lexeme)[0])
            else:
                tokens += [Token(part, place) for part in ([text] if is_command(text) else text)]
        written = "".join(token.text for token in tokens if token.text not in ("{", "}"))
        if written[:1] == written[-1:] == "$" and written.count("$") == 2:  # As typed.
            maths, written = [[lexeme for lexeme in inside if lexeme.text != "$"]], ""
        if len(maths) == 1 and not written.strip():
            # A box that holds only math is part of this formula, unless it is a relation beside another.
            inner = [Token(lexeme.text) for lexeme in maths[0]]
            if labels.lone_sign(inner) or not labels.has_sign(inner) or not labels.printing(self.tokens):
                self.grouped(command, self.part(command, maths[0]))
                return
        if not maths and re.fullmatch(r"\d+(\.\d+)?|", written) and self.neighbours()[0] != "_":
            self.tokens += _braced(tokens, command.place)
            return
        self.tokens += [Token(command.text, command.place), *_braced(tokens, command.place)]
        if maths:
            self.formula.asides += [*inside, Lexeme(" ", command.place)]

    def atom(self, command: Lexeme) -> None:
        r"""`\mathrel` and its kin set spaces, and bold type means nothing on a sign."""
        inside = self.part(command, self.argument(command))
        is_word = bool(inside) and all(token.text.isalpha() for token in inside)
        if labels.lone_sign(inside):
            self.sign(command, inside)
        elif command.text == r"\mathop" and is_word and len(inside) > 1:
            self.tokens += [Token(r"\operatorname", command.place), *_braced(inside, command.place)]
        elif command.text in _TYPEFACES:
            is_plain = labels.has_sign(inside) or (
                re.fullmatch(r"[2-9]|[\d.]{2,}", joined(inside)) and command.text != r"\underline"
            )
            self.tokens += [Token(command.text, command.place)] * (not is_plain) + _braced(
                inside, command.place
            )
        elif command.text in (r"\mathrel", r"\mathbin") and labels.wording(inside).isalpha():
            self.tokens += [Token(command.text, command.place), *_braced(inside, command.place)]
        else:
            is_bare = len(inside) == 1 or command.text in (r"\mathrel", r"\mathopen", r"\mathclose")
            self.tokens += inside if is_bare else _braced(inside, command.place)

    def number(self, command: Lexeme) -> None:
        written = spelling(self.arguments(command, "om")[1]).replace(" ", "").replace(r"\,", "")
        match = _NUMBER.fullmatch(written)
        if not match or not written or re.search(r",\d{3}$", match[2]):
            raise FormulaError(f"{command.text}{{{written[:20]}}} is not one plain number", command.place)
        factors = [re.sub(r"^\.", "0.", match[2].replace(",", ".")), match[3] and f"10^{{{match[3]}}}"]
        self.grouped(command, _tokens(command.place, match[1] + r"\times".join(filter(None, factors))))

    def unicode(self, lexeme: Lexeme) -> None:
        text, place, _ = lexeme
        mark, plain = characters.script_of(text)
        if mark:
            script = [Lexeme(plain, place)]
            while (following := characters.script_of(self.peek()))[0] == mark:
                script.append(Lexeme(following[1], self.pending.pop().place))
            self.tokens += [Token(mark, place), *_braced(self.part(lexeme, script), place)]
        elif text in characters.ROOTS:
            self.tokens += _tokens(place, characters.ROOTS[text]) + _braced(self.radicand(lexeme), place)
        elif characters.is_fraction(text) and self.neighbours()[0].isdigit():
            raise FormulaError(f"{text} after a digit may be a sum or a product", place)
        elif (tex := characters.as_tex(text)) == text:
            self.tokens.append(Token(text, place))
        else:
            self.push(made(place, *(token.text for token in tex_tokens(tex))))

    def radicand(self, root: Lexeme) -> list[Token]:
        inside = self.enclosed(root, "(", ")") or self.enclosed(root, "{", "}")
        if inside is None:
            self.skip_spaces()
            inside = made(root.place, *self.skip(re.compile(r"\d+(\.\d+)?"))) or self.argument(root)
            if (self.peek()[0].isalnum() and self.pending) or self.peek() in ("^", "_", "("):
                raise FormulaError(f"it is not clear where {root.text} ends; use ( )", root.place)
        return self.part(root, inside)

    # Labels.

    def read_label(self, owner: Lexeme, lexemes: Sequence[Lexeme], term: Sequence[Token] = ()) -> list[Token]:
        """A label's tokens. A relation that it states is kept as a remark."""
        inner = Formula(False, "")
        label = [token for token in self.part(owner, lexemes, inner) if token.text != r"\substack"]
        while label and label[0].text == "{" and labels.outermost(label) == ["{"]:
            label = label[1:-1]
        self.formula.remarks += inner.asides + inner.remarks
        if claim := labels.claim_of(label, term):
            inside = [Lexeme(token.text, token.place) for token in claim if token.text != WIDE_SPACE]
            place = owner.place
            self.formula.remarks += [
                *made(place, begin("math")),
                *inside,
                *made(place, end("math"), ".", " "),
            ]
        return label

    def check_label(self, owner: Lexeme, sign: str, lexemes: Sequence[Lexeme]) -> None:
        label = self.read_label(owner, lexemes)
        if sign in labels.COMPARISONS and labels.changes_the_sign(label):
            raise FormulaError(
                f"{labels.wording(label) or '.'} on {sign} changes what the sign says", owner.place
            )

    def sign(self, owner: Lexeme, tokens: Sequence[Token] = ()) -> None:
        r"""A script on a sign is a label after `\limits` or in brackets. In `\le_p` it makes another sign."""
        text = labels.lone_sign(tokens) or owner.text
        self.tokens += [token for token in tokens if token.text == text] or [Token(text, owner.place)]
        has_limits = self.accept(r"\limits") or owner.text == r"\mathop"
        while self.peek() in ("^", "_"):
            ahead = "".join(lexeme.text for lexeme in self.pending[-2:-7:-1])
            if not has_limits and not re.match(r"\{(\\(text|mathrm)\w*\{)?(\(|\\eqref)", ahead):
                break
            self.check_label(owner, text, self.argument(self.pending.pop()))

    def buildrel(self, command: Lexeme) -> None:
        label = self.until(command, r"\over")
        self.push([*made(command.place, r"\stackrel", "{"), *label, *made(command.place, "}")])

    def stacked(self, command: Lexeme) -> None:
        *written, base = self.arguments(command, "mmm" if command.text == r"\overunderset" else "omm")
        tokens = self.part(command, base)
        if sign := labels.lone_sign(tokens):
            for each in written:
                self.check_label(command, sign, each)
            self.sign(command, tokens)
            return
        label = self.part(command, written[1], Formula(False, ""))
        if labels.has_sign(tokens) and labels.changes_the_sign(label):
            raise FormulaError(f"{labels.wording(label)} changes what this relation says", command.place)
        first, marks = (labels.printing(label) or [""])[0], {lexeme.text for lexeme in base[:3]}
        if (
            labels.BIG_OPERATORS.intersection(labels.printing(tokens)[:2])
            and len(labels.outermost(tokens)) < 3
        ):
            mark = Token("_" if command.text == r"\underset" else "^", command.place)
            self.tokens += [*tokens, mark, *_braced(label, command.place)]
        elif (
            marks & _BRACES
            or first in labels.COMPARISONS
            or (first in _WORDS and len(labels.wording(label)) > 2)
        ):
            self.read_label(command, written[1], tokens)
            self.grouped(command, tokens)
        else:  # An accent, which makes another symbol.
            self.tokens += [Token(command.text, command.place), *_braced(label, command.place)]
            self.tokens += _braced(tokens, command.place)

    def brace(self, command: Lexeme) -> None:
        term = self.part(command, self.arguments(command, "oom")[2])
        own, other = ("_", "^") if command.text.startswith(r"\under") else ("^", "_")
        self.accept(r"\limits")
        if self.accept(own):
            self.skip_spaces()
            label = self.argument(command)
            if len(label) == 1 and is_command(label[0].text) and self.peek() == "{":  # As in _\text{...}
                label += [*made(command.place, "{"), *self.argument(command), *made(command.place, "}")]
            self.read_label(command, label, term)
        if self.accept(other):
            raise FormulaError(f"{other} after {command.text} may be a label or a script", command.place)
        self.grouped(command, term)

    def boxed(self, command: Lexeme) -> None:
        self.grouped(command, self.part(command, self.argument(command)))

    def cancelled(self, command: Lexeme) -> None:
        """A term that cancels another still counts. A stroke may also negate a sign, or correct a number."""
        term = self.part(command, self.arguments(command, "mm" if command.text == r"\cancelto" else "om")[1])
        before, after = self.neighbours()
        is_corrected = joined(term).isdigit() and (before.isdigit() or after.isdigit() or after in ("^", "_"))
        is_struck_out = (
            labels.has_sign(term[1:-1]) and not labels.lone_sign(term) and before in ("", *labels.BREAKS)
        )
        if is_struck_out and after in ("", ".", *labels.BREAKS) and not isinstance(self.sources, _Typed):
            return
        if labels.has_sign(term) or is_corrected:
            raise FormulaError(f"{command.text} may delete or negate this, and not cancel it", command.place)
        self.grouped(command, term)

    def grouped(self, command: Lexeme, term: Sequence[Token]) -> None:
        before, after = self.neighbours()
        if labels.may_group(before, term, after):
            raise FormulaError(
                f"{command.text} prints no brackets, but may be meant to; use ( )", command.place
            )
        self.tokens += term if labels.lone_sign(term) else _braced(term, command.place)


_TYPEFACES = commands("mathbf mathrm mathit boldsymbol bm pmb underline")
_BRACES = commands("underbrace overbrace underbracket overbracket")
_HANDLERS: dict[str, Callable[[_Reader, Lexeme], None]] = {
    name: handler
    for handler, names in {
        _Reader.label: commands("label"),
        _Reader.aside: _ASIDES,
        _Reader.with_setting: commands("operatorname \\"),
        _Reader.equation_number: commands("eqno leqno"),
        _Reader.reference: labels.REFERENCES | commands("cite"),
        _Reader.space: commands("hspace mspace kern mkern hskip mskip hfill therefore because"),
        _Reader.setting: commands(
            "arraycolsep jot thinmuskip medmuskip thickmuskip fboxsep abovedisplayskip belowdisplayskip"
        ),
        _Reader.font: commands("rm it bf sf tt cal"),
        _Reader.general_fraction: commands("genfrac"),
        _Reader.picture: commands("tikz"),
        _Reader.undecided: frozenset([UNDECIDED_MATH]),
        _Reader.words: _WORDS,
        _Reader.atom: commands("mathrel mathbin mathop mathord mathopen mathclose mathpunct mathinner")
        | _TYPEFACES,
        _Reader.number: commands("num"),
        _Reader.sign: labels.COMPARISONS,
        _Reader.buildrel: commands("buildrel"),
        _Reader.stacked: commands("stackrel overset underset overunderset"),
        _Reader.brace: _BRACES,
        _Reader.boxed: commands("boxed"),
        _Reader.cancelled: commands("cancel bcancel xcancel cancelto"),
    }.items()
    for name in names
}
