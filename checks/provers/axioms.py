"""Everything that is assumed about the functions that the solver does not know.

Each axiom holds for all real x, y and all integers n, k that meet its condition.
"""

from functools import cache

from checks.formulas.notation import Notation
from checks.formulas.parse import parse_statement
from checks.formulas.tree import TRUE, Expr, Var, implies

AXIOMS: dict[str, tuple[str, str]] = {
    "exp-positive": ("", "exp(x) > 0"),
    "exp-of-sum": ("", "exp(x + y) = exp(x)*exp(y)"),
    "exp-increasing": ("x < y", "exp(x) < exp(y)"),
    "exp-above-tangent": ("", "exp(x) >= 1 + x"),
    "log-inverts-exp": ("x > 0", "exp(log(x)) = x"),
    "power-by-exp": ("x > 0", "x^y = exp(y*log(x))"),
    "power-of-zero": ("y > 0", "0^y = 0"),
    "power-step": ("n >= 0", "x^(n + 1) = x*x^n"),
    "factorial-step": ("n >= 0", "factorial(n + 1) = (n + 1)*factorial(n)"),
    "binomial-by-factorials": ("0 <= k <= n", "binomial(n, k)*factorial(k)*factorial(n - k) = factorial(n)"),
    "binomial-pascal": ("", "binomial(x + 1, k) = binomial(x, k) + binomial(x, k - 1)"),
    "binomial-absorption": ("", "k*binomial(x, k) = x*binomial(x - 1, k - 1)"),
}
LETTERS = {letter: Var(letter, integer=letter in "nk") for letter in "xyzwnk"}
_NOTATION = Notation(LETTERS, open=False)


def read_fact(condition: str, fact: str) -> Expr:
    premise = parse_statement(condition, _NOTATION) if condition else TRUE
    return implies(premise, parse_statement(fact, _NOTATION))


@cache
def axiom_statement(name: str) -> Expr:
    return read_fact(*AXIOMS[name])
