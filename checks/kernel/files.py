"""Read a certificate file. It is data: a table of terms, a list of steps, and claims.

    {"format": 1, "terms": [["number", "2"], ["variable", "x", "real"], ["^", 1, 0], ...],
     "steps": [[rule, argument, ...], ...], "claims": [{field of Claim: value, ...}, ...]}

An integer is the place of an earlier term, and {"step": n} is the theorem of an earlier step. A rule's
annotations say what its arguments are. A mapping is a list of pairs, and a record is the list of its fields.
"""

import json
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from types import NoneType
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from . import terms
from .arithmetic import Step
from .axioms import FUNCTIONS
from .derivations import Case, Derivation, Leaf
from .errors import InputError
from .evaluate import constant
from .rules import Theorem
from .tables import Table
from .terms import App, Expr, Function, Num, Sort, Var
from .verdicts import Evidence, Premise

FORMAT = 1
MAX_BYTES = 32 * 2**20
MAX_DIGITS, MAX_NAME = 100_000, 300
# The arguments of each operation: n is a number, s a statement, f a function, and o a law, event or matrix.
_SHAPES = {
    **dict.fromkeys((*FUNCTIONS, "neg", "abs", "floor", "ceil", "factorial"), "n"),
    **dict.fromkeys((*terms.RELATIONS, *"+-*/^", "binomial", "logb"), "nn"),
    **{"pi": "", "min": "n+", "max": "n+", "where": "ns", "apply": "f[no]*"},
    **{op: "f" + "n" * limits for op, limits in terms.BINDERS.items()},
    **{"and": "s*", "or": "s*", "not": "s", "implies": "ss"},
}
_WORDS = {*_SHAPES, *terms.BINDERS, "e", "ln", "log2", "inf", "true", "false", "for"}
hints = cache(get_type_hints)


class Claim(NamedTuple):
    """`doubts` names claims on a solver's word that this one is said to rest on."""

    id: str
    statement: Expr
    hypotheses: Sequence[Expr]
    premises: Sequence[Premise]
    evidence: Evidence
    doubts: Sequence[str]


def _expect(condition: object, what: str) -> None:
    if not condition:
        raise InputError(f"expected {what}")


def read_document(path: str) -> dict[str, list[Any]]:
    with open(path, "rb") as file:
        content = file.read(MAX_BYTES + 1)
    _expect(len(content) <= MAX_BYTES, f"a file within the limit of {MAX_BYTES // 2**20} MiB")
    document = json.loads(content)
    _expect(isinstance(document, dict) and "format" in document, "a JSON object with a format")
    _expect(repr(version := document["format"]) == repr(FORMAT), f"format {FORMAT}, not {version!a:.20}")
    for key in ("terms", "steps", "claims"):
        _expect(type(document.get(key)) is list, "terms, steps and claims")
    return dict(document)


def harmless(name: str, plain: str = r"[A-Za-z]\w*(#\d+)?'*") -> str:
    """A name that could pass for more than a name is quoted. Different names stay different."""
    _expect(len(name) <= MAX_NAME, f"a name within the limit of {MAX_NAME} characters")
    is_plain = re.fullmatch(plain, name, re.ASCII) and name.partition("(")[0] not in _WORDS
    return name if is_plain else json.dumps(name).replace("#", r"\u0023")


class Reader:
    def __init__(self) -> None:
        self.terms: list[Expr] = []
        self.theorems: list[Theorem] = []

    def term(self, row: Any) -> Expr:
        match row:
            case ["number", str(digits)]:
                _expect(re.fullmatch("[0-9]+", digits[: MAX_DIGITS + 1]), "a natural number, in decimal")
                _expect(len(digits) <= MAX_DIGITS, f"a number within the limit of {MAX_DIGITS} digits")
                return Num(int(Decimal(digits)))
            case ["variable", str(name), str(sort)]:
                return Var(harmless(name), Sort(sort))
            case ["function", str(name), list(sorts), str(sort)]:
                places, name = ",".join("#" * len(sorts)), re.sub(r"_\{([#,]+)\}$", r"_[\1]", name)
                spelled = harmless(name, rf"[A-Za-z]\w*(\({places}\)|\[{places}\])")
                spelled = name if spelled == name else spelled.replace(r"\u0023", "_") + f"({places})"
                return Function(spelled, tuple(map(Sort, sorts)), Sort(sort))
            case ["lambda", variable, body]:
                return terms.abstract(self.read(Var, variable), self.read(Expr, body))
            case [str(op), *places] if op in _SHAPES:
                args = tuple(map(self.earlier, places))
                _expect(re.fullmatch(_SHAPES[op], "".join(map(_letter, args))), f"other arguments for {op}")
                return App(op, args)
        raise InputError("expected a number, a symbol or a known operation")

    def earlier(self, place: Any) -> Expr:
        _expect(type(place) is int and 0 <= place < len(self.terms), "the place of an earlier term")
        return self.terms[int(place)]

    def read(self, kind: Any, data: Any) -> Any:
        """The data as a value of the annotated kind."""
        origin, parts = get_origin(kind), get_args(kind)
        if origin in (Sequence, Mapping, tuple):
            _expect(type(data) is list, "a list")
            if origin is Mapping:
                return dict(self.read_all(parts, pair) for pair in data)
            is_record = origin is tuple and ... not in parts
            return self.read_all(parts if is_record else parts[:1] * len(data), data)
        if type(data) is list and parts:
            return self.read(parts[0] if NoneType in parts else parts[-1], data)
        if kind in (Case, Claim, Derivation, Evidence, Leaf, Premise, Step, Table):
            return kind(*self.read_all([*hints(kind).values()], data))
        if type(data) is int:
            data = constant(self.earlier(data)) if kind is Fraction else self.earlier(data)
        elif type(data) is dict:
            _expect(type(n := data.get("step")) is int and 0 <= n < len(self.theorems), "an earlier step")
            data = self.theorems[data["step"]]
        _expect(isinstance(data, NoneType if NoneType in parts else kind), "an argument of another kind")
        return data

    def read_all(self, kinds: Sequence[Any], data: Any) -> tuple[Any, ...]:
        _expect(type(data) is list and len(data) == len(kinds), f"a list of {len(kinds)}")
        return tuple(map(self.read, kinds, data))


def _letter(tree: Expr) -> str:
    if isinstance(tree, Function | terms.Lambda):
        return "f"
    return "s" if terms.is_statement(tree) else "n" if terms.has_sort(tree, terms.REAL) else "o"
