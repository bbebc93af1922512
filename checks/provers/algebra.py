"""Polynomial arithmetic on trees, for tactics to plan with. The kernel never relies on it."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce

from checks.kernel.evaluate import constant
from checks.kernel.terms import HEADED, App, Expr, Num, app, num, subterms
from checks.kernel.text import as_text
from checks.provers.smt import is_opaque

# A monomial lists its factors with repeats, in the order of their text.
Monomial = tuple[Expr, ...]
Polynomial = Mapping[Monomial, Fraction]
MAX_MONOMIALS = 200
MAX_TRIAL_DIVISOR = 1000
ZERO, ONE = Num(0), Num(1)
CIRCULAR = ("sin", "cos", "arcsin", "arctan")

_text = lru_cache(maxsize=2**14)(as_text)


def _collected(terms: Iterable[tuple[Monomial, Fraction]]) -> Polynomial:
    total: dict[Monomial, Fraction] = {}
    for monomial, coefficient in terms:
        total[monomial] = total.get(monomial, 0) + coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def _times(left: Polynomial, right: Polynomial) -> Polynomial:
    return _collected(
        (tuple(sorted(first + second, key=_text)), a * b)
        for first, a in left.items()
        for second, b in right.items()
    )


@lru_cache(maxsize=2**14)
def polynomial(term: Expr) -> Polynomial:
    """The term multiplied out. Whatever is not a sum or a product counts as an indeterminate."""
    if (number := constant(term)) is not None:
        return _collected([((), number)])
    match term:
        case App("+", (left, right)):
            return _collected([*polynomial(left).items(), *polynomial(right).items()])
        case App("-", (left, right)):
            return polynomial(left + -right)
        case App("neg", (inner,)):
            return {monomial: -coefficient for monomial, coefficient in polynomial(inner).items()}
        case App("*", (left, right)) if len(polynomial(left)) * len(polynomial(right)) <= MAX_MONOMIALS:
            return _times(polynomial(left), polynomial(right))
        case App("/", (top, bottom)) if divisor := constant(bottom):
            return polynomial(top * (1 / divisor))
        case App("/", (top, bottom)) if top != ONE:
            return polynomial(top * (1 / bottom))
        case App("^", (base, Num(count))) if count <= 8 and len(polynomial(base)) ** count <= MAX_MONOMIALS:
            return reduce(_times, [polynomial(base)] * count, polynomial(ONE))
        case App(op, (head, *rest)) if op in HEADED:
            term = app(op, head, *map(normal, rest))
        case App(op, args) if op != "where":
            term = App(op, tuple(map(normal, args)))
    return {(term,): Fraction(1)}


def size(tree: Expr) -> int:
    return tree.size if isinstance(tree, App) else 0


def product(factors: Iterable[Expr]) -> Expr:
    return reduce(lambda left, right: left * right, [each for each in factors if each != ONE] or [ONE])


def summands(terms: Polynomial) -> list[tuple[Fraction, Expr]]:
    """Each coefficient with its monomial, in a fixed order with the constant last."""
    order = sorted(terms, key=lambda monomial: (-len(monomial), [*map(_text, monomial)]))
    return [(terms[monomial], product(monomial)) for monomial in order]


def combination(terms: Iterable[tuple[Fraction, Expr]]) -> Expr:
    parts = [product([num(coefficient), factor]) for coefficient, factor in terms]
    while len(parts) > 1:  # Pairing keeps the tree shallow.
        parts = [reduce(lambda a, b: a + b, parts[start : start + 2]) for start in range(0, len(parts), 2)]
    return parts[0] if parts else ZERO


def normal(term: Expr) -> Expr:
    """One spelling for all the terms that multiply out alike."""
    return combination(summands(polynomial(term)))


def offset(left: Expr, right: Expr) -> Fraction | None:
    """left - right, if that is a number."""
    difference = polynomial(left - right)
    return difference.get((), Fraction(0)) if set(difference) <= {()} else None


def affine_parts(term: Expr, unknown: Expr) -> tuple[Expr, Expr] | None:
    """The slope and the intercept, if the term is affine in the unknown."""
    terms = polynomial(term)
    linear = {tuple(f for f in key if f != unknown): c for key, c in terms.items() if key.count(unknown) == 1}
    rest = {key: c for key, c in terms.items() if key.count(unknown) != 1}
    parts = combination(summands(linear)), combination(summands(rest))
    return parts if linear and unknown not in subterms(*parts) else None


def _least_prime(number: int) -> tuple[int, int] | None:
    """The least prime in a composite number, and how often it divides."""
    prime = next((p for p in range(2, min(math.isqrt(number), MAX_TRIAL_DIVISOR) + 1) if number % p == 0), 0)
    if not prime:
        return None
    count = 0
    while number % prime == 0:
        number, count = number // prime, count + 1
    return prime, count


def factored(term: Expr) -> App | None:
    """The term as one product, quotient, power or exponential, if it is visibly one."""
    if (number := constant(term)) is None:
        is_one = isinstance(term, App) and term.op in ("*", "/", "^", "sqrt", "exp")
        return term if is_one and isinstance(term, App) else None
    if number > 0 and number.denominator > 1:
        return Num(number.numerator) / number.denominator
    if number < 4 or (split := _least_prime(number.numerator)) is None:
        return None
    prime, count = split
    rest = number / prime**count
    return Num(prime) ** count if rest == 1 else Num(prime**count) * rest


def atoms(*trees: Expr) -> list[App]:
    """The terms that the solver knows nothing about, inner before outer."""
    return list(dict.fromkeys(atom for tree in trees for atom in _atoms_of(tree)))


@lru_cache(maxsize=2**14)
def _atoms_of(tree: Expr) -> tuple[App, ...]:
    found: dict[App, None] = {}
    for part in subterms(tree):
        if isinstance(part, App) and part.op == "logb" and constant(part) is None:
            found.update((each, None) for arg in part.args if is_opaque(each := app("log", arg)))
        elif isinstance(part, App) and is_opaque(part):
            found[part] = None
    return tuple(found)
