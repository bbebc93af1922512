"""Keys under which two spellings of one term agree: sums and products in any order, fractions in any form."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from checks.formulas.latex import side_term
from checks.formulas.notation import OPEN
from checks.kernel.terms import App, Expr, Function, Lambda, Num, Var, opened, variables
from checks.latex.items import Group, Items, spelled
from checks.latex.symbols import whole_name
from constructions.errors import InputError
from constructions.numbers import exact_text


@dataclass(frozen=True)
class Key:
    """Terms with one `exact` key are equal wherever they are defined. `shape` forgets the numbers."""

    exact: str
    shape: str
    names: frozenset[str]


@lru_cache(maxsize=4096)
def key_of(term: Expr) -> Key:
    return Key(_written(term, True), _written(term, False), frozenset(name.name for name in variables(term)))


def loose_key(items: Items) -> Key:
    """The key of any LaTeX, arithmetic or not."""
    try:
        return key_of(side_term(items, OPEN))
    except InputError:
        text = _opaque(items)
        return Key(text, "".join(each for each in text if not each.isdigit()), frozenset())


def rescaled(relation: App, model: App) -> App:
    r"""`64D\le K` as `D\le K/64`, if both sides differ from the model's and its left one is `D`."""
    left, right = relation.args
    if key_of(right).exact == key_of(model.args[1]).exact:
        return relation
    sizes = [sum(abs(_factors(each)[0]) for _, each in _summands(side, 1)) for side in (left, model.args[0])]
    ratio = Fraction(sizes[1]) / sizes[0]
    if (
        ratio == 1
        or isinstance(left, Num)
        or key_of(_times(left, ratio)).exact != key_of(model.args[0]).exact
    ):
        return relation
    return App(relation.op, (model.args[0], _times(right, ratio)))


def _times(term: Expr, ratio: Fraction) -> Expr:
    match term:
        case App("+" | "-" as op, args):
            return App(op, tuple(_times(each, ratio) for each in args))
    return term * Num(ratio.numerator) / Num(ratio.denominator)


def _opaque(items: Items) -> str:
    if (
        len(items) == 3
        and items[0].text == r"\frac"
        and isinstance(items[1], Group)
        and isinstance(items[2], Group)
    ):
        top, bottom = items[1].items, items[2].items
        if all(whole_name(part) or spelled(part).isdigit() for part in (top, bottom)):
            return f"{_opaque(top)} / {_opaque(bottom)}"
    parts = (
        f"{item.text} {_opaque(item.items)} {item.close}" if isinstance(item, Group) else item.text
        for item in items
    )
    return " ".join(parts)


def _written(term: Expr, numbers: bool) -> str:
    products = []
    for sign, summand in _summands(term, 1):
        coefficient, factors = _factors(summand)
        written = sorted(f"{_atom(factor, numbers)}^{power}" for factor, power in factors)
        products.append("*".join([exact_text(sign * coefficient) if numbers else "#", *written]))
    return "+".join(sorted(products))


def _summands(term: Expr, sign: int) -> list[tuple[int, Expr]]:
    match term:
        case App("+" | "-" as op, (left, right)):
            return _summands(left, sign) + _summands(right, sign if op == "+" else -sign)
        case App("neg", (inner,)):
            return _summands(inner, -sign)
    return [(sign, term)]


def _factors(term: Expr) -> tuple[Fraction, list[tuple[Expr, int]]]:
    match term:
        case Num(value) if value:
            return Fraction(value), []
        case App("*" | "/" as op, (left, right)):
            (first, above), (second, below), power = _factors(left), _factors(right), 1 if op == "*" else -1
            return first * second**power, above + [(factor, each * power) for factor, each in below]
        case App("neg", (inner,)):
            coefficient, factors = _factors(inner)
            return -coefficient, factors
        case App("^", (Num(base), Num(exponent))) if 0 < base < 10**6 and exponent < 100:
            return Fraction(base**exponent), []
        case App("^", (base, App("neg", (Num(1),)))):
            return _factors(Num(1) / base)
    return Fraction(1), [(term, 1)]


def _atom(term: Expr, numbers: bool) -> str:
    if isinstance(term, Var | Function):
        return term.name
    if isinstance(term, Lambda):
        return _written(opened(term)[1], numbers)
    if isinstance(term, Num):
        return exact_text(term.value)
    assert isinstance(term, App)
    if term.op == "oddroot":  # It is this power wherever both are defined.
        return _atom(term.args[0] ** (1 / term.args[1]), numbers)
    if term.op in ("+", "-"):
        return f"({_written(term, numbers)})"
    arguments = [_written(arg, numbers) for arg in term.args]
    return f"{term.op}({','.join(sorted(arguments) if term.op in ('min', 'max') else arguments)})"


def are_apart(first: Expr, second: Expr) -> bool:
    """Whether the terms differ by a number other than 0, as n + 1 and n do."""
    total: dict[str, Fraction] = {}
    for sign, summand in _summands(first - second, 1):
        coefficient, factors = _factors(summand) if summand != Num(0) else (Fraction(0), [])
        key = "*".join(sorted(f"{_atom(factor, True)}^{power}" for factor, power in factors))
        total[key] = total.get(key, Fraction(0)) + sign * coefficient
    return {key for key, coefficient in total.items() if coefficient} == {""}
