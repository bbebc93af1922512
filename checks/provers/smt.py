"""Write statements as standard SMT-LIB. The solver decides this very text, so an exported file is the proof.

Every value of the variables extends to a model of the side conditions written here, if an undefined
operation is given the value 0. So `unsat` is sound. `sat` means something only for a faithful script.
An application is a constant, and a `for all` is a truth value: the rules alone know more of them. So a
faithful script with applications must also assert their congruences before its `sat` means anything.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from checks.kernel.axioms import FUNCTIONS
from checks.kernel.evaluate import constant
from checks.kernel.terms import BINDERS, RELATIONS, App, Expr, Var, app, is_integer
from checks.kernel.text import as_text
from constructions.numbers import exact_text

MAX_DEGREE = 128
MAX_ROOT = 12
_OPAQUE = {*FUNCTIONS, *BINDERS, "factorial", "pi"} - {"sqrt", "all"}


@dataclass(frozen=True)
class Script:
    """`symbols` names each variable and each term that got a symbol of its own."""

    logic: str
    body: str
    symbols: dict[Expr, str]
    faithful: bool


def encode(statements: Sequence[Expr], *, relaxed: bool) -> Script:
    """Assert all the statements. `relaxed` lets integers range over the reals, which is often far faster."""
    writer = _Writer(relaxed)
    for statement in statements:
        text = writer.statement(statement)
        writer.lines += [_described(statement), f"(assert {text})"]
    logic = "QF_NIRA" if writer.has_integers else "QF_NRA"
    return Script(logic, "\n".join(writer.lines), writer.symbols, writer.faithful)


def comment(text: str) -> str:
    """One line of printable ASCII, so that no text of a user can end the comment."""
    return "; " + ascii(" ".join(text.split()))[1:-1].replace("\\\\", "\\")[:400]


@lru_cache(maxsize=2**12)
def _described(tree: Expr) -> str:
    return comment(as_text(tree))


def _number(value: Fraction) -> str:
    top, bottom = exact_text(abs(value.numerator)), exact_text(value.denominator)
    size = f"{top}.0" if bottom == "1" else f"(/ {top}.0 {bottom}.0)"
    return f"(- {size})" if value < 0 else size


@dataclass
class _Writer:
    """All terms have sort Real, so that division is never integer division."""

    relaxed: bool
    lines: list[str] = field(default_factory=list)
    symbols: dict[Expr, str] = field(default_factory=dict)
    written: dict[Expr, str] = field(default_factory=dict)
    has_integers: bool = False
    faithful: bool = True

    def statement(self, tree: Expr) -> str:
        assert isinstance(tree, App)
        if tree.op == "all":
            self.faithful = False
            return f"(> {self.symbols.get(tree) or self._symbol(tree)} 0.0)"
        if tree.op not in RELATIONS:
            if not tree.args:
                return "true" if tree.op == "and" else "false"
            parts = [self.statement(part) for part in tree.args]
            if len(parts) == 1 and tree.op != "not":
                return parts[0]
            return f"({'=>' if tree.op == 'implies' else tree.op} {' '.join(parts)})"
        left, right = map(self.term, tree.args)
        if self.relaxed and all(map(is_integer, tree.args)):
            # Two integers are equal or at least 1 apart.
            gap = f"(- {left} {right})"
            self.lines.append(f"(assert (or (<= {gap} (- 1.0)) (= {gap} 0.0) (>= {gap} 1.0)))")
        return f"({'distinct' if tree.op == '!=' else tree.op} {left} {right})"

    def term(self, tree: Expr) -> str:
        if tree not in self.written:
            value = constant(tree)
            self.written[tree] = self._shared(self._operation(tree) if value is None else _number(value))
        return self.written[tree]

    def _shared(self, text: str) -> str:
        if len(text) < 100:
            return text
        name = f"part{len(self.lines)}"
        self.lines.append(f"(define-fun {name} () Real {text})")
        return name

    def _symbol(self, tree: Expr) -> str:
        """A constant that stands for the tree. Numbered names cannot clash with the solver's own."""
        stem = (
            tree.name if isinstance(tree, Var) and tree.name.isascii() and tree.name.isidentifier() else "t"
        )
        name = self.symbols[tree] = f"{stem}.{len(self.symbols)}"
        integer = is_integer(tree) and not self.relaxed
        self.has_integers |= integer
        self.faithful &= integer == is_integer(tree)
        self.lines.append(f"(declare-const {name} {'Int' if integer else 'Real'}) {_described(tree)}")
        return f"(to_real {name})" if integer else name

    def _operation(self, tree: Expr) -> str:
        match tree:
            case Var() | App("apply", _):
                return self._symbol(tree)
            case App("+" | "-" | "*" | "/" | "neg" as op, args):
                return f"({'-' if op == 'neg' else op} {' '.join(map(self.term, args))})"
            case App("where", (inner, _)):
                return self.term(inner)
            case App("abs", (inner,)):
                return self.term(app("max", inner, -inner))
            case App("min" | "max" as op, args):
                best, *others = map(self.term, args)
                for other in others:
                    best = self._shared(
                        f"(ite ({'<=' if op == 'min' else '>='} {best} {other}) {best} {other})"
                    )
                return best
            case App("floor" | "ceil", (inner,)) if is_integer(inner):
                return self.term(inner)
            case App("floor" | "ceil" as op, (inner,)):
                exact, rounded = self.term(inner), self._symbol(tree)
                low, high = (rounded, exact) if op == "floor" else (exact, rounded)
                self.lines.append(f"(assert (and (<= {low} {high}) (< {high} (+ {low} 1.0))))")
                return rounded
            case App("logb", (base, argument)):
                return self.term(app("log", argument) / app("log", base))
            case App("sqrt", (radicand,)):
                return self._root(tree, radicand, 2)
            case App("^", (base, exponent)) if (power := _small(exponent, MAX_DEGREE, MAX_ROOT)) is not None:
                return self._rational_power(tree, base, power)
            case App("binomial", (top, lower)) if (count := _small(lower, MAX_ROOT, 1)) is not None:
                factors = [self.term((top - step) / (step + 1)) for step in range(count.numerator)]
                return f"(* 1.0 {' '.join(factors)})" if factors else _number(Fraction(count == 0))
        # The solver knows nothing of this term but what lemmas tell it.
        self.faithful = False
        return self._symbol(tree)

    def _root(self, tree: Expr, radicand: Expr, degree: int) -> str:
        inner, root = self.term(radicand), self._symbol(tree)
        power = self._product(root, degree)
        self.lines.append(f"(assert (and (>= {root} 0.0) (=> (>= {inner} 0.0) (= {power} {inner}))))")
        return root

    def _rational_power(self, tree: Expr, base: Expr, power: Fraction) -> str:
        degree = power.denominator
        root = base if degree == 1 else app("sqrt", base) if degree == 2 else base ** Fraction(1, degree)
        if tree == root:
            return self._root(tree, base, degree)
        product = self._product(self.term(root), abs(power.numerator))
        return product if power >= 0 else f"(/ 1.0 {product})"

    def _product(self, factor: str, count: int) -> str:
        if count < 2:
            return factor if count else "1.0"
        return f"(* {' '.join([factor] * count)})"


def _small(term: Expr, max_numerator: int, max_denominator: int) -> Fraction | None:
    value = constant(term)
    fits = (
        value is not None and abs(value.numerator) <= max_numerator and value.denominator <= max_denominator
    )
    return value if fits else None


def is_opaque(term: App) -> bool:
    """Whether the writer gives the term a symbol and says nothing of its value. Only tactics ask."""
    if term.op == "^":
        return _small(term.args[1], MAX_DEGREE, MAX_ROOT) is None and constant(term) is None
    if term.op == "binomial":
        return _small(term.args[1], MAX_ROOT, 1) is None and constant(term) is None
    return term.op in _OPAQUE and constant(term) is None
