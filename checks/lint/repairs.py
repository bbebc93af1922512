"""The small changes that a slip of the pen would explain: a sign, a number, an exponent or an index."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from checks.kernel.terms import MIRRORED, App, Expr, Lambda, Num, Var, app, variables
from checks.provers.floats import estimate

MAX_REPAIRS = 400
_COUNTERS = frozenset("kmnN")
_UNKNOWN = Var("repaired number")


def _changed(tree: Expr, change: Callable[[Expr, str], Iterator[Expr]], above: str = "") -> Iterator[Expr]:
    """The tree with one part changed, for each part and each change of it. `above` names the part's place."""
    yield from change(tree, above)
    if isinstance(tree, Lambda):
        yield from (replace(tree, body=each) for each in _changed(tree.body, change))
    if isinstance(tree, App):
        for position, part in reversed(list(enumerate(tree.args))):
            for each in _changed(part, change, f"{tree.op}{position}"):
                yield App(tree.op, (*tree.args[:position], each, *tree.args[position + 1 :]))


def _slips(part: Expr, above: str) -> Iterator[Expr]:
    match part:
        case Num(n):
            near = [
                n + 1,
                n - 1,
                n + 2,
                n - 2,
                2 * n,
                *([n // 2] * (n % 2 == 0)),
                10 * n,
                *([n // 10] * (n % 10 == 0)),
            ]
            lowest = 2 if above == "^1" and n > 2 else 0 if n == 1 else 1
            yield from (Num(each) for each in dict.fromkeys(near) if each >= lowest and each != n)
        case App("+" | "-" as op, args):
            yield App("-" if op == "+" else "+", args)
        case App("neg", (inner,)):
            yield inner
        case App("*", (Num() as factor, other)):
            yield other / factor
        case App("/", (other, Num() as factor)) if not isinstance(other, Num):
            yield factor * other
    if above in (
        "^1",
        "binomial0",
        "binomial1",
        "sum1",
        "sum2",
        "prod1",
        "prod2",
        "factorial0",
    ) and not isinstance(part, Num):
        match part:
            case App("+" | "-", (inner, Num(1))):
                yield inner
            case _:
                yield from (part + 1, part - 1)
    if (
        above in ("=0", "=1", "exp0")
        and not (isinstance(part, App) and part.op in ("neg", "+", "-"))
        and part != Num(0)
    ):
        yield -part


def _shifted(part: Expr, above: str) -> Iterator[Expr]:
    """A count that is off by one."""
    if isinstance(part, Var) and part.name in _COUNTERS and above[:-1] in ("*", "/", "^"):
        yield from (part + 1, part - 1)


def in_numbers(claim: App) -> list[tuple[Expr, Fraction]]:
    """The claim with one number changed, and by what share of it. The smallest change comes first."""
    shares: list[Fraction] = []

    def change(part: Expr, above: str) -> Iterator[Expr]:
        for other in _slips(part, "^1" * (above == "^1")) if isinstance(part, Num) else ():
            assert isinstance(part, Num) and isinstance(other, Num)
            shares.append(Fraction(abs(other.value - part.value), max(other.value, part.value)))
            yield other

    return sorted(zip(list(_changed(claim, change)), shares, strict=True), key=lambda pair: pair[1])


def in_terms(claim: App, point: dict[Var, float]) -> Iterator[Expr]:
    """The claim with one term changed. For an equation, a number may become whatever fits at the point."""
    yield from _changed(claim, _slips)
    if claim.op != "=":
        return
    yield from _changed(claim, _shifted)
    left, right = claim.args
    if all(isinstance(side, App) and variables(side) for side in claim.args):  # A factor of 2 is easily lost.
        yield from (app("=", left, 2 * right), app("=", 2 * left, right))
    for blank in _changed(
        claim,
        lambda part, above: iter([_UNKNOWN] * (isinstance(part, Num) and part != Num(0) and above != "^1")),
    ):
        assert isinstance(blank, App)
        for number in _fitting(blank.args, point):
            yield from _changed(blank, lambda part, _, n=number: iter([Num(n)] * (part == _UNKNOWN)))  # type: ignore[misc]


def _fitting(sides: Sequence[Expr], point: dict[Var, float]) -> Iterator[int]:
    """The whole number that closes the gap, if the gap is linear in it or in its inverse."""
    try:
        first, second = (estimate(sides[0] - sides[1], {**point, _UNKNOWN: each}) for each in (1.0, 2.0))
        for guess in (1 - first / (second - first), 1 / (1 + first / (2 * (second - first)))):
            if 1 <= round(guess) < 10**9 and abs(guess - round(guess)) < 1e-6:
                yield round(guess)
    except (ArithmeticError, ValueError, KeyError, AssertionError):
        return


def in_sign(claim: App) -> Iterator[App]:
    """The claim with a weaker or the opposite sign."""
    signs = {"=": ("<=", ">="), "<": ("<=", ">", ">="), ">": (">=", "<", "<=")}.get(
        claim.op, (MIRRORED[claim.op],)
    )
    yield from (app(sign, *claim.args) for sign in signs if sign != claim.op)


def flattens(claim: Expr, repair: Expr) -> bool:
    """Whether the repair makes a term vanish or a power plain, as a fact such as x = 0 or x^2 = x would."""

    def count(tree: Expr) -> int:
        own = isinstance(tree, App) and (
            (tree.op in ("*", "/", "^") and Num(0) in tree.args) or (tree.op == "^" and Num(1) in tree.args)
        )
        return own + sum(map(count, tree.args if isinstance(tree, App) else ()))

    return count(repair) > count(claim)


def decimal(number: Fraction, unit: Fraction, *, cut: bool) -> str:
    places = len(str(unit.denominator)) - 1
    digits = str(int(abs(number) / unit + (0 if cut else Fraction(1, 2)))).rjust(places + 1, "0")
    return "-" * (number < 0) + f"{digits[:-places]}.{digits[-places:]}"
