"""Evaluate a tree exactly where the value is rational, and by outward-rounded intervals elsewhere.

Conventions: 0^0 = 1; a negative base needs an integer exponent; binomial(x, k) is the falling factorial
over k! for an integer k >= 0 and is 0 for k < 0; a sum with no terms is 0, and a product 1.
Limits and integrals are never evaluated: only theorems speak of them.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from operator import add, mul, neg, sub
from typing import Any

from . import enclosure, terms
from .axioms import FUNCTIONS
from .enclosure import DEFAULT_BITS, MAX_BITS, ImpreciseError, Interval, TooLargeError, Value, between, ends
from .tables import Table, parameters
from .terms import RELATIONS, App, Expr, Function, Num, Var, all_of, app, conjuncts, num, opened, variables

# A variable has a rational, an interval, or a constant term such as sqrt(2). A function symbol has a table.
Point = Mapping[Any, Value | Expr | Table]
MAX_TERMS = 20_000
THOROUGH_BITS = 2048
_PLAIN: dict[str, Callable[..., Value]] = {"+": add, "-": sub, "*": mul, "neg": neg, "abs": abs}


class UndefinedError(ArithmeticError):
    """An operation is certainly outside its domain."""


_opened, _whole = lru_cache(maxsize=256)(opened), lru_cache(maxsize=256)(Fraction)


def value(term: Expr, point: Point, bits: int = DEFAULT_BITS) -> Value:
    """Raises UndefinedError, or ImpreciseError or TooLargeError when it cannot tell."""
    return _value(term, point, bits, {})


def _value(term: Expr, point: Point, bits: int, known: dict[App, Value]) -> Value:
    """`known` has the large parts that were met before at this point: expanded definitions repeat."""
    if isinstance(term, Num):
        return _whole(term.value)
    if isinstance(term, Var):
        coordinate = point[term]
        assert not isinstance(coordinate, Table)
        return value(coordinate, {}, bits) if isinstance(coordinate, Expr) else coordinate
    assert isinstance(term, App)
    if term.size > 4 and (result := known.get(term)) is not None:
        return result
    if term.op in terms.BINDERS:
        return _sum_or_product(term, point, bits)
    if term.op == "apply":
        return value(_entry(term, point), {}, bits)
    if term.op == "where":
        if (smooth := truth(term.args[1], point)) is None:
            raise ImpreciseError
        _require(smooth, "a derivative where the function is not smooth")
        return _value(term.args[0], point, bits, known)
    result = _apply(term.op, [_value(arg, point, bits, known) for arg in term.args], bits)
    _limit(max(map(enclosure.size_in_bits, ends(result))), bits)
    result = enclosure.rounded_out(result, bits)
    if term.size > 4:
        known[term] = result
    return result


def exact_term(term: Expr, point: Point) -> Expr:
    """A constant term for the value at the point: its numeral, if it is known to be rational."""
    number = value(term, point)
    return num(number) if isinstance(number, Fraction) else placed(term, point)


def placed(term: Expr, point: Point) -> Expr:
    """The term with constant terms for its variables and applications."""
    match term:
        case Var() if isinstance(coordinate := point[term], Fraction | Expr):
            return num(coordinate) if isinstance(coordinate, Fraction) else coordinate
        case Num():
            return term
        case App("apply", _):
            return _entry(term, point)
        case App(op, _) if op in terms.BINDERS and not terms.functions(term):
            return terms.substitute(term, {name: placed(name, point) for name in variables(term)})
        case App(op, args):
            return App(op, tuple(placed(arg, point) for arg in args))
    raise ImpreciseError


def _entry(application: App, point: Point) -> Expr:
    """The constant term that the function's table gives."""
    function, *arguments = application.args
    place = [exact_term(argument, point) for argument in arguments]
    if not isinstance(function, Function) or not isinstance(table := point.get(function), Table):
        raise ImpreciseError
    for key, result in table.entries:
        same = all_of(app("=", *pair) for pair in zip(key, place, strict=True) if pair[0] != pair[1])
        if (is_here := truth(same, {}, thorough=True)) is None:
            raise ImpreciseError
        if is_here:
            return result
    try:
        return exact_term(table.default, dict(zip(parameters(function), place, strict=True)))
    except UndefinedError as fault:  # A function is total, so this is no fault of the formula.
        raise ImpreciseError from fault


def _apply(op: str, args: list[Value], bits: int) -> Value:
    if op == "pi":
        return enclosure.pi(bits)
    if not args:
        raise ValueError(f"{op} is no operation on numbers")
    first, last = args[0], args[-1]
    match op:
        case "+" | "-" | "*" | "neg" | "abs":
            return _PLAIN[op](*args)
        case "/":
            return _divide(first, last)
        case "^":
            return _power(first, last, bits)
        case "floor" | "ceil":
            rounding = math.floor if op == "floor" else math.ceil
            return between(*(Fraction(rounding(end)) for end in ends(first)))
        case "min" | "max":
            lows, highs = zip(*map(ends, args), strict=True)
            return between(min(lows), min(highs)) if op == "min" else between(max(lows), max(highs))
        case _ if op in FUNCTIONS:
            return _real_function(op, first, bits)
        case "logb":
            return _log_to_base(first, last, bits)
        case "factorial":
            _require(ends(first)[1] >= 0, "the factorial of a negative number")
            count = _integer(first, "the factorial of a non-integer")
            _limit(count * count.bit_length(), bits)
            return Fraction(math.factorial(count))
        case "binomial":
            return _binomial(first, _integer(last, "a binomial whose lower entry is no integer"), bits)
    raise ValueError(f"{op} must be expanded before it is evaluated")


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise UndefinedError(fault)


def _limit(bits_needed: int, bits: int) -> None:
    """A quick evaluation stays quick: only a high precision unlocks the full size."""
    if bits_needed > 512 * bits or bits_needed > MAX_BITS:
        raise TooLargeError


def _integer(number: Value, fault: str) -> int:
    low, high = ends(number)
    _require(math.ceil(low) <= high, fault)
    if low != high:
        raise ImpreciseError
    return low.numerator


def _divide(top: Value, bottom: Value) -> Value:
    _require(any(ends(bottom)), "division by zero")
    return top / bottom


@lru_cache(maxsize=2**12)
def _real_function(name: str, argument: Value, bits: int) -> Value:
    function = FUNCTIONS[name]
    for sign, bound in function.domain:
        _require((inside := _related(sign, argument, Fraction(bound))) is not False, function.fault)
        if not inside:
            raise ImpreciseError
    return function.enclose(argument, bits)


@lru_cache(maxsize=2**12)
def _log_to_base(base: Value, number: Value, bits: int) -> Value:
    ratio = _divide(_real_function("log", number, bits), _real_function("log", base, bits))
    if isinstance(base, Fraction) and isinstance(number, Fraction):
        # floor(log2(8)) needs the exact 3, which no interval gives.
        guess = ends(ratio)[0].limit_denominator(12)
        if ends(ratio)[0] <= guess <= ends(ratio)[1] and _power(base, guess, bits) == number:
            return guess
    return ratio


def _power(base: Value, exponent: Value, bits: int) -> Value:
    low, high = ends(base)
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        whole = _natural_power(base, abs(exponent.numerator), bits)
        return whole if exponent >= 0 else _divide(Fraction(1), whole)
    if high < 0:
        _integer(exponent, "a fractional power of a negative number")
    _require(any((low, high)) or ends(exponent)[1] >= 0, "a negative power of zero")
    if low == 0 and ends(exponent)[0] > 0:
        return between(low, ends(_power(high, exponent, bits))[1] if high else high)
    if isinstance(base, Fraction) and isinstance(exponent, Fraction) and base > 0:
        top, bottom = (_exact_root(part, exponent.denominator) for part in base.as_integer_ratio())
        if top and bottom:
            return _power(Fraction(top, bottom), Fraction(exponent.numerator), bits)
    return enclosure.exp(exponent * enclosure.log(base, bits), bits)


def _natural_power(base: Value, count: int, bits: int) -> Value:
    low, high = ends(base.__abs__() if count % 2 == 0 else base)
    if low == high and (count * (enclosure.size_in_bits(low) - 1) <= 64 * bits or low.denominator == 1):
        _limit(count * (enclosure.size_in_bits(low) - 1), bits)
        return low**count
    # The power is increasing from low to high, so its ends are the powers of the ends.
    return between(ends(_squarings(low, count, bits))[0], ends(_squarings(high, count, bits))[1])


def _squarings(base: Fraction, count: int, bits: int) -> Value:
    """Enclose a power whose exact digits would be too many, such as (1 + 1/n)^n for a large n."""
    _limit(count.bit_length() ** 2, bits)
    result: Value = Fraction(1)
    for digit in bin(count)[2:]:
        result = result * result * (base if digit == "1" else 1)
        result = enclosure.rounded_out(Interval(*ends(result)), bits + count.bit_length())
    return result


def _exact_root(number: int, degree: int) -> int | None:
    if number == 1 or degree > number.bit_length():
        return 1 if number == 1 else None
    root = 1 << -(-number.bit_length() // degree)
    while (smaller := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = smaller
    return root if root**degree == number else None


def _binomial(top: Value, count: int, bits: int) -> Value:
    if count < 0:
        return Fraction(0)
    if isinstance(top, Fraction) and top.denominator == 1 and top >= 0:
        _limit(4 * min(count, top.numerator - count) * top.numerator.bit_length(), bits)
        return Fraction(math.comb(top.numerator, count))
    if count > MAX_TERMS // 10:
        raise TooLargeError
    product: Value = Fraction(1)
    for step in range(count):
        product = enclosure.rounded_out(product * (top - step) / (step + 1), bits)
    return product


def _sum_or_product(term: App, point: Point, bits: int) -> Value:
    if term.op not in ("sum", "prod"):
        raise ImpreciseError
    (index, body), limits = _opened(term.args[0]), term.args[1:]
    first, last = (_integer(value(limit, point, bits), "a sum with a fractional limit") for limit in limits)
    if last - first > min(MAX_TERMS, bits**2 // 64):
        raise TooLargeError
    total: Value = Fraction(term.op == "prod")
    for position in range(first, last + 1):
        summand = value(body, {**point, index: Fraction(position)}, bits)
        total = enclosure.rounded_out(total + summand if term.op == "sum" else total * summand, bits)
        _limit(4 * enclosure.size_in_bits(ends(total)[0]), bits)
    return total


@lru_cache(maxsize=2**14)
def constant(term: Expr) -> Fraction | None:
    """The term's value, if it has no variables and is defined and known to be rational."""
    try:
        result = None if terms.has_variables(term) else value(term, {})
    except (ArithmeticError, ValueError):
        return None
    return result if isinstance(result, Fraction) else None


def truth(statement: Expr, point: Point, *, thorough: bool = False) -> bool | None:
    """Whether the statement holds at the point, or throughout a box of intervals; None if it cannot tell.

    Raises UndefinedError if any part is undefined, unless it stands behind a guard that fails.
    It never tells of a `for all`. `thorough` adds precision, for sides that are close.
    """
    if not isinstance(statement, App) or not terms.is_statement(statement):
        raise terms.TermError("a number is neither true nor false")
    if statement.op in RELATIONS:
        return _compare(statement, point, thorough)
    if statement.op == "all":
        return None
    if statement.op == "implies":
        return _guarded(conjuncts(statement.args[0]), statement.args[1], point, thorough)
    parts = [truth(part, point, thorough=thorough) for part in statement.args]
    if statement.op == "not":
        parts[0] = None if parts[0] is None else not parts[0]
    decisive = statement.op != "and"
    if decisive in parts:
        return decisive
    return None if None in parts else not decisive


def _guarded(guards: Sequence[Expr], fact: Expr, point: Point, thorough: bool) -> bool | None:
    if not guards:
        return truth(fact, point, thorough=thorough)
    if (holds := truth(guards[0], point, thorough=thorough)) is not None:
        return not holds or _guarded(guards[1:], fact, point, thorough)
    with suppress(UndefinedError):
        return _guarded(guards[1:], fact, point, thorough) or None
    return None


def _compare(relation: App, point: Point, thorough: bool) -> bool | None:
    for bits in (DEFAULT_BITS, THOROUGH_BITS) if thorough else (DEFAULT_BITS,):
        known: dict[App, Value] = {}
        with suppress(ImpreciseError, TooLargeError):
            left, right = (_value(side, point, bits, known) for side in relation.args)
            if (answer := _related(relation.op, left, right)) is not None:
                return answer
    return None


def _related(relation: str, left: Value, right: Value) -> bool | None:
    (low, high), (least, most) = ends(left), ends(right)
    possible = {"<": low < most, "=": low <= most and least <= high, ">": high > least}
    answers = {sign != "=" if relation == "!=" else sign in relation for sign in possible if possible[sign]}
    return answers.pop() if len(answers) == 1 else None


def status(statement: Expr, point: Point, *, thorough: bool = True) -> bool | str | None:
    """The statement's `truth`, or the fault if it is undefined."""
    try:
        return truth(statement, point, thorough=thorough)
    except UndefinedError as fault:
        return str(fault)
