"""Phrases that every form of output shares: numbers, witnesses, and users' text made harmless."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction

from checks.kernel.enclosure import Value, ends
from checks.kernel.tables import Table
from checks.kernel.terms import Expr
from checks.kernel.text import as_text
from checks.ledger.results import Result
from checks.provers.outcome import Sweep, Verdict, Witness
from constructions.numbers import exact_json, exact_text

# Control characters, marks that reorder a line, and what XML or UTF-8 cannot carry.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_SHORT_CHARACTERS, _LONGEST_BITS = 7, 200


def printable(text: str) -> str:
    """One line that can move no cursor: white space is collapsed, other controls are spelled out."""
    return spelled_out(" ".join(text.split()))


def spelled_out(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def some(names: Sequence[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def tally(counts: Mapping[Verdict, int]) -> str:
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts.get(verdict))


def decimal_text(number: Value, digits: int = 7) -> str:
    middle = sum(ends(number), Fraction(0)) / 2
    context = Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return f"{context.divide(middle.numerator, middle.denominator):g}"


def number_text(number: Value | Expr, digits: int = 7) -> str:
    """Exact, with a decimal beside a long fraction. A huge or irrational value is given by its size."""
    if isinstance(number, Expr):
        return as_text(number)
    if (
        not isinstance(number, Fraction)
        or (number.numerator * number.denominator).bit_length() > _LONGEST_BITS
    ):
        return f"about {decimal_text(number, digits)}"
    exact = exact_text(number)
    is_plain = number.denominator == 1 or len(exact) <= _SHORT_CHARACTERS
    return exact if is_plain else f"{exact} (about {decimal_text(number, digits)})"


def _named_values(witness: Witness) -> dict[str, Fraction | Expr]:
    """A table is for the evaluator. What a reader needs of it stands beside it, under names."""
    return {name.name: given for name, given in witness.items() if not isinstance(given, Table)}


def witness_text(witness: Witness) -> str:
    return ", ".join(f"{name} = {number_text(number)}" for name, number in _named_values(witness).items())


def _plain_key(name: str) -> str:
    """An entry such as x_{n + 1} goes by its plain name, x_nplus1, as it does where it is a variable."""
    plain = re.sub(r"[{} *]", "", name).replace("+", "plus").replace("-", "minus")
    return plain if re.fullmatch(r"\w+_\{.*[A-Za-z].*\}", name) and plain.isidentifier() else name


def witness_json(witness: Witness) -> dict[str, int | str]:
    return {
        _plain_key(name): exact_json(number) if isinstance(number, Fraction) else as_text(number)
        for name, number in _named_values(witness).items()
    }


def sides_text(sides: tuple[Value, Value]) -> str:
    """With enough digits to tell the sides apart."""
    left, right = sides
    digits = next((n for n in (7, 12, 18, 25) if decimal_text(left, n) != decimal_text(right, n)), 7)
    return f"left side {number_text(left, digits)}, right side {number_text(right, digits)}"


def sweep_text(sweep: Sweep) -> str:
    if sweep.failure is not None:
        return "the sweep found a failing point"
    if not sweep.points:
        return "the sweep found no admissible point at which the claim could be evaluated"
    ranges = (f"{name} in {range_text(*span)}" for name, span in sweep.ranges.items())
    return ", ".join([f"the sweep agrees at {counted(sweep.points, 'point')}", *ranges])


def range_text(low: Fraction, high: Fraction) -> str:
    return f"[{_end(low)}, {_end(high)}]"


def _end(number: Fraction) -> str:
    is_short = (number.numerator * number.denominator).bit_length() <= 24
    return exact_text(number) if is_short else decimal_text(number, 3)


def evidence(result: Result) -> list[str]:
    """Why a claim does not hold, or is not decided."""
    outcome = result.outcome
    lines = []
    if outcome.conflict:
        lines.append(
            f"INTERNAL CONFLICT: {outcome.conflict}. This is a fault in starchord; please report it."
        )
    if outcome.verdict is Verdict.VACUOUS:
        lines.append(f"the hypotheses contradict each other: {listed(outcome.needed)}")
    if outcome.verdict in (Verdict.UNDEFINED, Verdict.UNKNOWN):
        lines.append(outcome.method)
    if outcome.timed_out and outcome.method != "out of time":
        lines.append("the clock stopped a solver")
    if outcome.witness:
        lines.append(f"witness: {witness_text(outcome.witness)}")
    if result.sides:
        lines.append(sides_text(result.sides))
    return lines


def listed(statements: Iterable[Expr]) -> str:
    return ", ".join(map(as_text, statements))


def certification(result: Result) -> str:
    """Whether the kernel checked a verdict of its own in full, and if not, why not."""
    if result.certified:
        return "certified: the kernel checked every step"
    if not result.outcome.certified:
        return "not certified: a step is taken on a solver's word"
    return (
        f"not certified: it rests on {some(list(result.doubts))}, whose proof or use the kernel did not check"
    )
