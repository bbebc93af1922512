"""Whether a claim with no free symbol is an error."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from checks.kernel.enclosure import ends
from checks.kernel.evaluate import constant, value
from checks.kernel.terms import (
    App,
    Expr,
    Num,
    app,
    num,
)
from checks.latex.items import Group, Items, as_tex, spelled
from checks.lint import repairs
from checks.lint.complexes import parts_of_number
from checks.lint.facts import Question
from checks.lint.problems import pose
from checks.lint.proving import repaired
from checks.lint.searching import search
from checks.lint.statements import Digits
from checks.lint.terms import tex_of
from checks.lint.witnesses import Evidence, repair_tex, shown
from checks.provers.analysis.numeric import made_finite
from checks.provers.applications import is_infinite
from checks.provers.floats import estimate, margin
from checks.provers.outcome import Problem, Verdict

MAX_DENOMINATOR, MAX_MODULUS = 10**4, 14
_NUMERAL = re.compile(r"-?[\d.]+")
_NUMBER = re.compile(r"-?(\\frac)?[\d./]+")
# Degrees, a repeating decimal, a rising power, and the size of a set.
_OTHER_NOTATION = re.compile(
    r"\\(sin|cos|tan|cot)(\^\d)?\(?\d\d+(?![\d.\\/])|\d\.\d*\(\d+\)|\^\(\d+\)|\|\\(?![a-z])"
)


def against_closed(question: Question) -> Evidence | None:
    relation, link, claim = question.relation, question.relation.link, question.claim
    assert isinstance(claim, App)
    # Nobody believes 1 = 0, so it stands for a contradiction or for something that is no number.
    if all(_NUMERAL.fullmatch(spelled(side)) for side in (link.left, link.right)):
        return None
    if any(map(_may_be_other_notation, (link.left, link.right))) or _may_be_a_letter(question):
        return None
    problem = Problem(pose(question, claim, ()).claim)
    if is_infinite(problem.claim) and _is_close(problem.claim):
        return None
    verdicts = (search(question, problem, effort).verdict for effort in (0, 1))
    if next((each for each in verdicts if each is not Verdict.UNKNOWN), None) is not Verdict.REFUTED:
        return None
    if relation.digits:
        found = _wrong_digits(question, relation.digits)
        return found and replace(found, problem=problem)
    if (
        _is_rounded(question, claim)
        or _is_modular(question, claim)
        or (question.is_hedged and claim.op != "=")
    ):
        return None
    sides = {
        tex_of(items): _value_of(side)
        for items, side in zip((link.left, link.right), claim.args, strict=False)
    }
    flipped = [] if claim.op == "=" else repairs.in_sign(claim)
    candidates = [*_with_true_value(question, claim), *flipped, *repairs.in_terms(claim, {})]
    repair = repaired(question, candidates[: repairs.MAX_REPAIRS])
    if isinstance(repair, App) and repair.op == "=":  # Only a proof gives the value of a limit.
        for tex, before, after, other in zip(sides, claim.args, repair.args, repair.args[::-1], strict=False):
            sides[tex] = sides[tex] or (shown(other) if before == after else "")
    witness = {tex: number for tex, number in sides.items() if number and number != tex}
    return Evidence(
        witness, repair_tex(question, repair), "it is false, and has no free symbol", problem, repair
    )


def _is_close(claim: Expr) -> bool:
    """A refutation that takes a proof is slow, and is not sought where floats bear the claim out."""
    return margin(made_finite(claim), {}) > -1e-4


def _value_of(term: Expr) -> str:
    real, imaginary = (shown(part) for part in parts_of_number(term))
    is_real = imaginary in ("0", "about 0") or not real
    return real if is_real else f"{real} + ({imaginary.removeprefix('about ')})i"


def _may_be_other_notation(side: Items) -> bool:
    """Brackets that arithmetic would not need may be an integer part, or a symbol such as Legendre's."""
    side = side[1:] if len(side) > 1 and side[0].text == "-" else side
    is_bracketed = len(side) == 1 and side[0].text in ("(", "[", r"\{")
    has_floor = any(
        isinstance(item, Group)
        and item.text in ("[", r"\{")
        and not re.search(r"[\d)][+-]", spelled(item.items))
        for item in side
    )
    return (
        is_bracketed
        or has_floor
        or bool(_OTHER_NOTATION.search(as_tex(side).replace("{", "").replace("}", "")))
    )


def _may_be_a_letter(question: Question) -> bool:
    r"""Nobody slips into \pi = 1 or e < 2, so there the letter is no constant, or the number is no 1."""
    sides = sorted(map(spelled, (question.relation.link.left, question.relation.link.right)), key=len)
    is_constant = any(re.fullmatch(r"\d*(\\pi|e|i)", side) for side in sides)
    digits = question.relation.digits
    if digits is None:
        return is_constant and any(map(_NUMBER.fullmatch, sides))
    return is_constant and not abs(estimate(digits.term, {}) / float(digits.printed or 1) - 1) < 0.2


def _slack(question: Question) -> Fraction:
    """The share by which a result may be off because the decimals that it comes from were rounded."""
    link, digits = question.relation.link, question.relation.digits
    sides = [spelled(side) for side in (link.left, link.right)]
    inputs = [side for side in sides if not digits or not re.fullmatch(r"-?[\d.]+(\\ldots|\.\.\.)?", side)]
    figures = (int(each.replace(".", "")) for side in inputs for each in re.findall(r"\d*\.\d+", side))
    return sum((Fraction(1, each) for each in figures if each > 10), Fraction(0))


def _is_rounded(question: Question, claim: App) -> bool:
    """A whole number may stand for the nearest one, or for the quotient of a division with remainder."""
    left, right = (estimate(parts_of_number(side)[0], {}) for side in claim.args)
    if claim.op != "=" or not math.isfinite(left - right):
        return False
    for term, exact, printed in ((claim.args[0], left, claim.args[1]), (claim.args[1], right, claim.args[0])):
        if isinstance(printed, Num) and exact % 1 and abs(exact - printed.value) < 1:
            is_quotient = bool(re.fullmatch(r"\d+/\d+", spelled(question.relation.link.left))) and exact > 1
            if printed.value >= 10 or is_quotient or (constant(term) is None and printed.value > 1):
                return True
        match printed:  # 8*10^67 has one significant figure.
            case App("*", (Num(), App("^", (Num(10), Num(power))))) if (
                math.log10(abs(left - right) or 1) < power
            ):
                return True
    return abs(left - right) < _slack(question) * abs(left)


def _is_modular(question: Question, claim: App) -> bool:
    """Sums and products of small numbers that agree modulo a larger one, as in 1 + 1 = 0 or 3 * 5 = 1."""
    link = question.relation.link
    text = spelled((*link.left, link.sign, *link.right)).replace(r"\cdot", "+")
    if not re.fullmatch(r"[\d+]+=\d+", text) or (gap := constant(claim.args[0] - claim.args[1])) is None:
        return False
    largest = max(map(int, re.findall(r"\d+", text)))
    return any(gap % modulus == 0 for modulus in range(largest + 1, MAX_MODULUS))


def _with_true_value(question: Question, claim: App) -> Iterator[Expr]:
    """The likeliest slip in a calculation is its result."""
    link = question.relation.link
    for position, printed in ((1, link.right), (0, link.left)):
        if claim.op == "=" and _NUMBER.fullmatch(spelled(printed)):
            term = parts_of_number(claim.args[1 - position])[0]
            if math.isfinite(number := estimate(made_finite(term), {})):
                near = Fraction(number).limit_denominator(12 if is_infinite(term) else MAX_DENOMINATOR)
                yield app("=", *(num(near) if at == position else claim.args[at] for at in (0, 1)))


def _wrong_digits(question: Question, digits: Digits) -> Evidence | None:
    link = question.relation.link
    try:
        exact = ends(value(digits.term, {}))[0]
    except (ArithmeticError, ValueError):
        return None
    gap = abs(exact - digits.printed)
    # Digits before dots are wrong unless cut off or rounded, which the refuted claim allowed.
    allowed = {"about": max(3 * digits.unit, abs(exact) / 50), "plain": digits.unit, "cut": Fraction(0)}[
        digits.kind
    ]
    if gap < max(allowed, _slack(question) * abs(exact)):
        return None
    side = tex_of(link.right if re.fullmatch(r"[-\d.]+(\\ldots)?", spelled(link.left)) else link.left)
    unit = digits.unit
    while digits.kind == "plain" and (exact / unit).denominator > 1 and unit > digits.unit / 1000:
        unit /= 10
    is_exact = (exact / unit).denominator == 1
    number = repairs.decimal(exact, unit if is_exact else digits.unit, cut=digits.kind != "about")
    sign, dots = (r"\approx ", "") if digits.kind == "about" else ("=", "" if is_exact else r"\ldots")
    return Evidence({side: shown(digits.term)}, f"{side}{sign}{number}{dots}", "the digits are wrong")
