"""A second evaluator, which shares no code with the kernel, and certificate files to work on."""

import json
import math
import operator
import runpy
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath
import pytest

from checks.api import typed_audit
from checks.kernel.terms import App, Lambda, Num, Var, num, variables
from reports.proofs import proofs_text

ZERO = Fraction(0)
COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
COMPARISONS |= {">": operator.gt, ">=": operator.ge, "!=": operator.ne}


class UnclearError(ArithmeticError):
    """The value is too large, or hangs on the last digits."""


class Peer:
    """Evaluates as theorems do: an undefined operation is 0. Irrational values are rationals of 200 bits."""

    def __init__(self, point):
        self.point, self.is_exact = point, True

    def real(self, function, *arguments):
        self.is_exact = False
        with mpmath.workprec(200):
            result = function(*(mpmath.mpf(each.numerator) / each.denominator for each in arguments))
            return Fraction(*map(int, mpmath.libmp.to_rational((+result)._mpf_)))

    def clear(self, gap):
        if not self.is_exact and abs(gap) < 1e-30:
            raise UnclearError
        return gap

    def is_whole(self, x):
        return self.clear(x - round(x)) == 0

    def log(self, x):
        return self.real(mpmath.log, x) if self.clear(x) > 0 and x != 1 else ZERO

    def power(self, x, y):
        if abs(y) > 200 or abs(x) > 1e30:
            raise UnclearError
        if y.denominator == 1 and (x > 0 or self.is_exact):
            return x**y if x or y >= 0 else ZERO
        return self.real(mpmath.power, x, y) if self.clear(x) > 0 else ZERO * self.is_whole(y)

    def number(self, tree):
        if isinstance(tree, Num | Var):
            return Fraction(tree.value) if isinstance(tree, Num) else self.point[tree]
        if tree.op == "where":
            return self.number(tree.args[0])
        args = [self.number(each) for each in tree.args[tree.op in ("sum", "prod", "apply") :]]
        x, y = (args[0], args[-1]) if args else (ZERO, ZERO)
        if tree.op in ("sum", "prod", "factorial", "binomial", "exp") and max(map(abs, args)) > 60:
            raise UnclearError
        return Fraction(
            {
                "+": lambda: x + y,
                "-": lambda: x - y,
                "*": lambda: x * y,
                "/": lambda: x / y if self.clear(y) else 0,
                "^": lambda: self.power(x, y),
                "neg": lambda: -x,
                "abs": lambda: abs(x),
                "min": lambda: min(args),
                "max": lambda: max(args),
                "floor": lambda: x if self.is_whole(x) else math.floor(x),
                "ceil": lambda: x if self.is_whole(x) else math.ceil(x),
                "sqrt": lambda: self.power(x, Fraction(1, 2)),
                "exp": lambda: self.real(mpmath.exp, x) if x else 1,
                "log": lambda: self.log(x),
                "sin": lambda: self.real(mpmath.sin, x) if x else 0,
                "cos": lambda: self.real(mpmath.cos, x) if x else 1,
                "arctan": lambda: self.real(mpmath.atan, x) if x else 0,
                "arcsin": lambda: self.real(mpmath.asin, x) if x and abs(x) <= 1 else 0,
                "logb": lambda: self.log(y) / self.log(x) if self.clear(self.log(x)) else 0,
                "pi": lambda: self.real(lambda: mpmath.pi),
                "factorial": lambda: math.factorial(int(x)) if self.is_whole(x) and x >= 0 else 0,
                "binomial": lambda: (
                    (self.is_whole(y) and y >= 0) * math.prod((x - k) / (k + 1) for k in range(int(y)))
                ),
                "sum": lambda: (
                    (self.is_whole(x) and self.is_whole(y))
                    * sum(self.number(tree.args[0](num(k))) for k in range(int(x), int(y) + 1))
                ),
                "prod": lambda: (
                    (self.is_whole(x) and self.is_whole(y))
                    * math.prod(self.number(tree.args[0](num(k))) for k in range(int(x), int(y) + 1))
                ),
                "apply": lambda: math.floor(7 * sum(args) + len(tree.args[0].name)) % 5,
            }[tree.op]()
        )

    def holds(self, statement):
        """True, False, or None if this cannot tell. A `for all` is tried at a few values."""
        if not isinstance(statement, App):
            return None
        if statement.op in COMPARISONS:
            try:
                self.is_exact = True
                left, right = map(self.number, statement.args)
                return COMPARISONS[statement.op](self.clear((left - right) / (1 + abs(left))), 0)
            except (UnclearError, KeyError, AttributeError):
                return None
        if isinstance(binder := (*statement.args, None)[0], Lambda):
            return False if any(self.holds(binder(k)) is False for k in range(-2, 4)) else None
        parts = [*map(self.holds, statement.args)]
        if statement.op in ("not", "implies"):
            parts[0] = None if parts[0] is None else not parts[0]
        decisive = statement.op != "and"
        is_unclear = None in parts or statement.op not in ("and", "or", "not", "implies")
        return decisive if decisive in parts else None if is_unclear else not decisive


@pytest.fixture(scope="session")
def peer():
    return Peer


@pytest.fixture(scope="session")
def draw():
    """A random point of small numbers, among which 0 and ties are common."""

    def point(generator, *trees):
        sizes = ((name, 1 if name.integer else generator.choice((1, 1, 2, 3))) for name in variables(*trees))
        return {name: Fraction(generator.randint(-3, 6), size) for name, size in sizes}

    return point


@pytest.fixture(scope="session")
def random_term():
    return runpy.run_path(str(Path(__file__).resolve().parents[3] / "benchmarks/fuzz_provers.py"))[
        "random_term"
    ]


@pytest.fixture(scope="session")
def certificate():
    """A new copy of the certificate file of a typed claim. Hypotheses are separated by semicolons."""

    @cache
    def text(claim, given="", integers=""):
        return proofs_text(
            typed_audit(claim, [*filter(None, given.split(";"))], [*integers], "", 120, (), ())
        )

    return lambda *texts: json.loads(text(*texts))
