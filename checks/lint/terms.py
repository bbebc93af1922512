r"""Read one side of a relation in a text that declares nothing.

What is no arithmetic, such as `E[X]`, `f(x,y)` or `\sup_n a_n`, becomes one unknown that is named by its TeX.
That proves nothing false. But only the text knows how two unknowns are related, so they are marked.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from checks.formulas.latex import latex_term
from checks.formulas.notation import CONSTANTS, Notation
from checks.kernel.domain import derivative, smoothness
from checks.kernel.terms import (
    FALSE,
    App,
    Expr,
    TermError,
    Var,
    app,
    functions,
    substitute,
    transformed,
    variables,
)
from checks.latex.items import (
    ACCENTS,
    FUNCTIONS,
    Group,
    Item,
    Items,
    as_tex,
    flattened,
    spelled,
    split_at,
    text_at,
)
from checks.latex.symbols import Symbol, leading_symbol, whole_name, whole_symbol
from checks.latex.tokens import FormulaError, Token, commands
from checks.lint.clauses import LOG
from checks.lint.ellipses import DOTS, dotted_sum
from checks.lint.measures import mean, norm, probability
from checks.lint.operands import (
    BRACKETS,
    end_of_argument,
    end_of_scripts,
    inside_of,
    is_a_factor,
    is_derivative,
    is_label,
    starts_operand,
)
from checks.lint.usage import Usage, is_argument_list, is_letter, letters_in
from constructions.errors import InputError

NATURAL_LOG = r"\log is the natural logarithm"
IMAGINARY = Var("imaginary unit", tex="i")
MAX_UNFOLDINGS = 4

_SHOWN = {"e": "e is Euler's number", "pi": r"\pi is the circle's constant", "i": "i is the imaginary unit"}
_BINDERS = commands("sum prod int iint oint lim limsup liminf sup inf max min")
_OPERATORS = commands(
    "det dim deg gcd ker arg Re Im lg sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth #"
)
_ORDERS = re.compile(r"(cal)?(O|o|Omega|omega|Theta)(tilde)?")
_LIKELY_FUNCTION = re.compile(
    r"([fghFGHPETuv]|phi|varphi|psi|Phi|Psi|Gamma|zeta|mu|nu|chi)(_\w+)?|(bb|cal|bf).*|.*_prime"
)
_PROBABILITY = re.compile(r"Pr|Prob|(bb|bf|sf)P|bfPr")
_MEAN = re.compile(r"(bb|bf|sf)?E")
_NEVER_NEGATIVE = re.compile(r"(bb|bf)?Var|bbV|KL|TV|[dD]_(KL|TV)|dist|diam|rank|vol")


@dataclass(frozen=True)
class Definition:
    """`name(parameters) = body`, which is step number `step`."""

    parameters: tuple[str, ...]
    body: Items
    step: int
    letters: frozenset[str]  # Those of the body that are no parameters.


@dataclass
class Vocabulary:
    """`here` is the usage of one result or passage, and `anywhere` that of the document."""

    here: Usage
    anywhere: Usage
    log_base: str = ""
    is_complex: bool = False
    definitions: Mapping[str, Definition] = field(default_factory=dict)


@dataclass
class Reading:
    """Gathers what the terms of one relation rest on. `known` has facts with the step that gives each."""

    vocabulary: Vocabulary
    opaque: set[str] = field(default_factory=set)
    known: dict[Expr, int | None] = field(default_factory=dict)
    conventions: set[str] = field(default_factory=set)
    is_doubtful: bool = False  # Another reading is likely enough that no error may rest on this one.
    depth: int = 0

    def term(self, items: Items) -> Expr:
        """Raises InputError with the cause."""
        phrases: dict[Items, Expr] = {}
        try:
            if DOTS in items:
                return self._dotted(items)
            term = latex_term(self._rewritten(items, phrases), Notation(phrases=phrases))  # type: ignore[arg-type]
            return transformed(term, _as_power)
        except TermError as error:
            raise FormulaError(str(error)) from None

    def _dotted(self, items: Items) -> Expr:
        def plain(summand: Items) -> Expr:
            term = self.term(summand)
            if any("_" in each.name or each.name in self.opaque for each in variables(term)):
                raise FormulaError(r"the terms that \ldots stands for are not known")
            return term

        return dotted_sum(items, plain)

    def _rewritten(self, items: Items, phrases: dict[Items, Expr]) -> Items:
        kept: list[Item] = []
        while items:
            head = items[0]
            found, length = self._operand(items, kept)
            if found is not None:
                kept.append(Token(rf"\operand{len(phrases)}", head.place))
                phrases[kept[-1],] = found
            elif isinstance(head, Group):
                kept.append(replace(head, items=self._rewritten(head.items, phrases)))
            elif head.text == LOG:
                kept += self._logarithm()
            elif is_a_factor(items, kept):
                kept += [Token(r"\cdot", head.place), head]
            else:
                kept.append(head)
            items = items[length:]
        return tuple(kept)

    def _logarithm(self) -> list[Item]:
        base = self.vocabulary.log_base
        if base.isdigit():
            return [Token(r"\log"), Token("_"), Group("{", tuple(map(Token, base)), "}")]
        self.conventions |= set() if base else {NATURAL_LOG}
        return [Token(r"\log")]

    def unknown(self, items: Items, low: int | None = None, high: int | None = None) -> Var:
        tex = tex_of(items)
        if any(token.text in (r"\pm", r"\mp") for token in flattened(items)):
            raise FormulaError(r"\pm stands for two terms")
        unknown = Var(tex.replace(r"\#", r"\sharp "), tex=tex)
        self.opaque.add(unknown.name)
        self.known |= {
            app(sign, unknown, end): None for sign, end in ((">=", low), ("<=", high)) if end is not None
        }
        return unknown

    def _operand(self, items: Items, kept: list[Item]) -> tuple[Expr | None, int]:
        head, following = items[0], text_at(items, 1)
        if _may_be_integer_part(items, kept):
            return self.unknown(items[:1]), 1
        if isinstance(head, Group):
            return self._bracketed(items, head)
        if head.text in _BINDERS and (head.text not in FUNCTIONS or following == "_"):
            return self._bound(items)
        if is_derivative(items):
            return self._slope(items) or self.unknown(items), len(items)
        if head.text in ACCENTS and not leading_symbol(items) and len(items) > 1:
            return self.unknown(items[:2]), 2  # A conjugate or a closure.
        if head.text in _OPERATORS and head.text not in FUNCTIONS:
            end = end_of_argument(items, end_of_scripts(items, 1))
            return self.unknown(items[:end], 0 if head.text in (r"\#", r"\dim") else None), end
        symbol = leading_symbol(items)
        return self._named(items, symbol) if symbol else (None, 1)

    def _slope(self, items: Items) -> Expr | None:
        """d/dx of a term in x alone. Any other letter may depend on x."""
        if items[0].text != r"\frac":
            return None
        top, bottom = (spelled(inside_of(item)).replace(r"\mathrm", "") for item in items[1:3])
        body, trial = items[3:], Reading(self.vocabulary)
        is_whole = len(body) == 1 or not any(item.text in ("+", "-", "[") for item in body)
        if top != "d" or not is_whole or (len(body) > 1 and body[0].text == "("):
            return None
        try:
            term = trial.term(body)
            (name,) = variables(term)
            if (
                trial.opaque
                or trial.known
                or trial.is_doubtful
                or bottom != f"d{name.tex}"
                or name == IMAGINARY
            ):
                return None
            slope = derivative(term, name) if smoothness(term, name) != FALSE else None
        except (InputError, ValueError):
            return None
        self.conventions |= trial.conventions
        return slope

    def _bracketed(self, items: Items, head: Group) -> tuple[Expr | None, int]:
        length = 3 if text_at(items, 1) == "_" else 1
        if head.text == r"\|":
            return norm(self, head.items, items[1:length]), length
        if head.text == r"\langle" or (length == 3 and head.text != "{"):
            length = end_of_scripts(items, 1) if head.text != r"\langle" else length
            return self.unknown(items[:length]), length
        if head.text == "|":
            inner = whole_symbol(head.items)
            if inner and re.match("[A-Z]|cal|bf", inner.stem):
                return self.unknown(items[:1], 0), 1
            try:
                return app("abs", self.term(head.items)), 1
            except InputError:
                return self.unknown(items[:1], 0), 1
        if head.text == "(" and text_at(items, 1) == "(" and is_argument_list(inside_of(items[1])):
            return self.unknown(items[:2]), 2  # (f+g)(x)
        return None, 1

    def _bound(self, items: Items) -> tuple[Expr, int]:
        """A sum, an integral or the like. It is arithmetic only if all that it holds is."""
        start = end_of_scripts(items, 1)
        bound = (
            letters_in(inside_of(items[2])[:1])
            if text_at(items, 1) == "_" and len(items) > 2
            else frozenset()
        )
        ends = [at for at in range(start + 1, len(items)) if items[at].text in ("+", "-")]
        if "int" in items[0].text:
            end = next((at for at in ends if "d" in letters_in(items[max(start, at - 4) : at])), len(items))
        else:
            end = next((at for at in ends if bound and not bound & letters_in(items[at:])), len(items))
            end = next((at for at in ends if at < end and items[at + 1 : at + 2] == items[:1]), end)
        whole, trial = items[:end], Reading(self.vocabulary)
        try:
            plain = tuple(item for item in whole[start:] if item.text not in _BINDERS | {"_", "^"})
            trial._rewritten(plain, {})
            is_plain = (
                not trial.opaque and not trial.is_doubtful and IMAGINARY.tex not in letters_in(plain) - bound
            )
            if is_plain and LOG not in spelled(whole):
                constants = {name: value for name, value in CONSTANTS.items() if self._is_constant(name, "^")}
                term = latex_term(whole, Notation(constants=constants))
                # An entry of a sequence would be one symbol here and another outside.
                if not functions(term) and not any("_" in each.name for each in variables(term)):
                    return substitute(
                        term, {each: Var(each.name, tex=each.tex) for each in variables(term)}
                    ), end
        except InputError:
            pass
        return self.unknown(whole), end

    def _is_constant(self, name: str, following: str) -> bool:
        here, anywhere = self.vocabulary.here, self.vocabulary.anywhere
        if name == "i":
            return name not in here.introduced and (here.has_phase or self.vocabulary.is_complex)
        if name == "e" and following != "^" and name in anywhere.introduced:
            return False
        self.is_doubtful |= name == "pi" and name in anywhere.introduced
        return name in CONSTANTS and name not in here.introduced

    def _named(self, items: Items, symbol: Symbol) -> tuple[Expr, int]:
        name, length = symbol.name or symbol.stem, symbol.length
        is_word = items[0].text == r"\mathrm" and len(symbol.stem) > 1
        if text_at(items, length) == "^" and is_label(inside_of(items[length + 1]), symbol):
            length += 2
        start = end_of_scripts(items, length)
        bracket = items[start] if start < len(items) and isinstance(items[start], Group) else Token("")
        if _ORDERS.fullmatch(symbol.stem) and bracket.text in ("(", "["):
            raise FormulaError("an order of growth states no constant")
        if bracket.text in BRACKETS and _PROBABILITY.fullmatch(symbol.stem) and start == length:
            return probability(self, items[:start], bracket), start + 1
        is_mean = (
            _MEAN.fullmatch(symbol.stem) and start == length and (symbol.stem != "E" or bracket.text == "[")
        )
        if is_mean and bracket.text in BRACKETS and text_at(items, start + 1) != "^":
            return mean(self, items[:start], inside_of(bracket)), start + 1
        if is_mean and (lone := whole_symbol(items[start : end_of_argument(items, start)])):
            return mean(self, items[:start], items[start : start + lone.length]), start + lone.length
        if (
            (is_mean or (is_word and symbol.stem.islower()) or symbol.stem == "Pr")
            and starts_operand(items, start)
            and bracket.text not in BRACKETS
        ):
            end = end_of_argument(items, start)
            return self.unknown(
                items[:end], 0 if is_mean and bracket.text in ("|", r"\|") and end == start + 1 else None
            ), end
        if bracket.text in BRACKETS and (
            kind := self._before_bracket(name, bracket, is_word=is_word or length > symbol.length)
        ):
            end = start + 1
            while text_at(items, end) == "(" and is_argument_list(inside_of(items[end])):
                end += 1
            if kind == "either" or is_mean:  # The power in a(x+1)^2 may belong to the bracket alone.
                end = end_of_scripts(items, end)
                self.is_doubtful = True
            is_plain = end == symbol.length + 1
            unknown = self.unknown(items[:end], 0 if is_plain and _NEVER_NEGATIVE.fullmatch(name) else None)
            if is_plain:
                self._unfold(unknown, name, inside_of(bracket))
            return unknown, end
        if symbol.name is None or length > symbol.length:
            return self.unknown(items[:length]), length
        if name in _SHOWN and self._is_constant(name, text_at(items, length)):
            self.conventions.add(_SHOWN[name])
            return CONSTANTS.get(name, IMAGINARY), length
        run = re.match("[A-Za-z]*", "".join(item.text[0] for item in items[:6]))
        self.is_doubtful |= bool(run and len(run[0]) > 2 and re.search("[aeiou]", run[0][1:].lower()))
        tex = tex_of(items[:length])
        # H and \mathrm{H} share a plain name.
        return Var(tex if items[0].text == r"\mathrm" and not is_word else name, tex=tex), length

    def _before_bracket(self, name: str, bracket: Item, *, is_word: bool) -> str:
        """ "call", "either", or "" for a product."""
        here, anywhere = self.vocabulary.here, self.vocabulary.anywhere
        if is_word or is_argument_list(inside_of(bracket)) or name in self.vocabulary.definitions:
            return "call"
        if name in here.called:
            return "either" if name in here.numbers and not _LIKELY_FUNCTION.fullmatch(name) else "call"
        if name in ("pi", "e", "i") and name not in anywhere.called:
            return ""
        if _LIKELY_FUNCTION.fullmatch(name):
            return (
                ""
                if name in here.numbers and name not in anywhere.called and name[0] not in "fg"
                else "either"
            )
        return "" if name in here.numbers or name in anywhere.numbers - anywhere.called else "either"

    def _unfold(self, call: Var, name: str, inside: Items) -> None:
        definition, arguments = self.vocabulary.definitions.get(name), split_at(inside, ",")
        if definition and len(arguments) == len(definition.parameters) and self.depth < MAX_UNFOLDINGS:
            self.depth += 1
            try:
                body = _with_arguments(
                    definition.body, dict(zip(definition.parameters, arguments, strict=True))
                )
                self.known[app("=", call, self.term(body))] = definition.step
                self.opaque.discard(call.name)
            except InputError:
                pass  # The call stays an unknown.
            self.depth -= 1


def _as_power(part: Expr) -> Expr:
    """The provers take a root only of what is not negative."""
    return part.args[0] ** (1 / part.args[1]) if isinstance(part, App) and part.op == "oddroot" else part


def tex_of(items: Items) -> str:
    tex = re.sub(r"\\log(?![_a-zA-Z])", r"\\ln", as_tex(items))
    return tex.replace(LOG, r"\log").replace(r"\doteq", ":=").replace(r"^{\cdot}", "^{*}")


def _with_arguments(body: Items, arguments: Mapping[str, Items]) -> Items:
    kept: list[Item] = []
    for position, item in enumerate(body):
        if isinstance(item, Group):
            kept.append(replace(item, items=_with_arguments(item.items, arguments)))
        elif (name := whole_name((item,))) in arguments:
            if text_at(body, position + 1) in ("_", "'"):
                raise FormulaError("a parameter is part of another name")
            value = arguments[name or ""]
            kept += value if len(value) == 1 and is_letter(value[0].text) else [Group("{", value, "}")]
        else:
            kept.append(item)
    return tuple(kept)


def can_define(body: Items) -> bool:
    """A body that binds a letter, or differentiates by one, cannot take arguments by substitution."""
    texts = [token.text for token in flattened(body)]
    has_scope = any(text in _BINDERS - FUNCTIONS or text in (r"\partial", "d", r"\mathrm") for text in texts)
    return not has_scope and not re.search(r"\\(max|min)_", "".join(texts))


def _may_be_integer_part(items: Items, kept: list[Item]) -> bool:
    """Square brackets or braces that arithmetic does not need, as in [x]. They may be an indicator too."""
    head = items[0]
    if not isinstance(head, Group) or head.text not in ("[", r"\{") or text_at(items, 1) in ("^", "_"):
        return False
    before = kept[:-2] if len(kept) > 2 and kept[-2].text in ("^", "_") else kept
    is_argument = bool(before) and before[-1].text in (*FUNCTIONS, r"\sqrt", "/")
    return not is_argument and not any(each.text in ("+", "-", "(", ",") for each in head.items)
