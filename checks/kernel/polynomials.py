"""Exact polynomials in the *atoms* of terms: their variables, and whatever else is no sum or product."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache, reduce

from .enclosure import TooLargeError, size_in_bits
from .evaluate import constant
from .terms import App, Expr, Num, app, is_integer

# A monomial lists the numbers of its atoms in order, with repeats.
Monomial = tuple[int, ...]
Polynomial = dict[Monomial, int | Fraction]
MAX_DEGREE = 128
MAX_ROOT = 12
# Products of two short monomials, in one ring. Long ones count for more.
MAX_WORK = 2_000_000


def small(term: Expr, max_numerator: int = MAX_DEGREE, max_denominator: int = 1) -> Fraction | None:
    value = constant(term)
    fits = value is not None and abs(value.numerator) <= max_numerator
    return value if value is not None and fits and value.denominator <= max_denominator else None


@lru_cache(maxsize=2**14)
def unfolded(term: Expr) -> Expr:
    """An equal term whose outermost operation is simpler, or else the term itself."""
    match term:
        case App("where", (inner, _)):
            return unfolded(inner)
        case App("floor" | "ceil", (inner,)) if is_integer(inner):
            return unfolded(inner)
        case App("logb", (base, argument)):
            return app("log", argument) / app("log", base)
        case App("binomial", (top, lower)) if (count := small(lower, MAX_ROOT)) is not None:
            factors = ((top - step) / (step + 1) for step in range(count.numerator))
            return reduce(lambda left, right: app("*", left, right), factors, app("-", int(count >= 0), 0))
        case App("^", (base, exponent)) if (power := small(exponent, MAX_DEGREE, MAX_ROOT)) and power % 1:
            root = app("sqrt", base) if power.denominator == 2 else base ** Fraction(1, power.denominator)
            return root if power.numerator == 1 else root**power.numerator
    return term


def collected(terms: Iterable[tuple[Monomial, int | Fraction]]) -> Polynomial:
    total: Polynomial = {}
    for monomial, coefficient in terms:
        total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
    return {key: size.numerator if size.denominator == 1 else size for key, size in total.items() if size}


def plus(left: Polynomial, right: Polynomial, scale: int | Fraction = 1) -> Polynomial:
    return collected([*left.items(), *((monomial, scale * size) for monomial, size in right.items())])


def by_powers(polynomial: Polynomial, atom: int) -> list[Polynomial]:
    """The coefficients of the atom's powers, lowest first."""
    degree = max((each.count(atom) for each in polynomial), default=0)
    parts: list[Polynomial] = [{} for _ in range(degree + 1)]
    for monomial, size in polynomial.items():
        parts[monomial.count(atom)][tuple(other for other in monomial if other != atom)] = size
    return parts


class Ring:
    """Numbers the atoms as it meets them. 1/d is an atom too, and comes after the atoms of d."""

    def __init__(self) -> None:
        self.atoms: list[Expr] = []
        self.divisors: dict[int, Expr] = {}
        self.known: dict[Expr, Polynomial] = {}
        self.work = 0

    def times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        self.work += _weight(left) * _weight(right)
        if self.work > MAX_WORK:
            raise TooLargeError(f"a certificate takes more than the limit of {MAX_WORK} multiplications")
        return collected((tuple(sorted(m + n)), a * b) for m, a in left.items() for n, b in right.items())

    def power(self, base: Polynomial, count: int) -> Polynomial:
        return reduce(self.times, [base] * (count - 1), base) if count else {(): 1}

    def of(self, term: Expr) -> Polynomial:
        if term not in self.known:
            value = constant(term)
            self.known[term] = self._multiplied_out(term) if value is None else collected([((), value)])
        return self.known[term]

    def _multiplied_out(self, term: Expr) -> Polynomial:
        # These laws hold at a divisor of 0 too, where a quotient counts as 0.
        match term:
            case _ if unfolded(term) != term:
                return self.of(unfolded(term))
            case App("+" | "-" as op, (left, right)):
                return plus(self.of(left), self.of(right), 1 if op == "+" else -1)
            case App("neg", (inner,)):
                return plus({}, self.of(inner), -1)
            case App("*", (left, right)):
                return self.times(self.of(left), self.of(right))
            case App("^", (base, exponent)) if (count := small(exponent)) is not None:
                return self.power(self.of(base if count >= 0 else 1 / base), abs(count.numerator))
            case App("/", (top, bottom)) if top != Num(1):
                return self.times(self.of(top), self.of(1 / bottom))
            case App("/", (_, App("*" | "/" as op, (left, right)))):
                return self.of(1 / left * (right if op == "/" else 1 / right))
            case App("/", (_, App("^", (base, exponent)))) if (count := small(exponent)) is not None:
                return self.of(base**-count)
            case App("/", (_, bottom)):
                self.of(bottom)
                self.divisors[len(self.atoms)] = bottom
        self.atoms.append(term)
        return {(len(self.atoms) - 1,): 1}

    def cleared(self, polynomial: Polynomial, atom: int) -> Polynomial:
        """For an atom 1/d of degree k, and where d is not 0: the polynomial times d^k."""
        divisor = self.of(self.divisors[atom])
        return reduce(lambda total, part: plus(self.times(total, divisor), part), by_powers(polynomial, atom))


def _weight(polynomial: Polynomial) -> int:
    return sum(1 + len(each) // 16 + size_in_bits(size) // 512 for each, size in polynomial.items())
