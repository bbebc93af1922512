"""The rows of the page's table of constants."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from checks.review.bisection import are_close
from checks.review.constants import TOLERANCE, Constant, Slack
from reports.wording import decimal_text, number_text, witness_text

# A fraction with a larger denominator is an accident of the search, and reads better as a decimal.
_PLAIN_DENOMINATOR = 20


@dataclass(frozen=True)
class Row:
    constant: Constant
    printed: str
    best: str
    remark: str


def constant_rows(slacks: Sequence[Slack]) -> tuple[list[Row], list[Row]]:
    """The constants that cannot be improved, and the others."""
    return [_row(x) for x in slacks if _is_sharp(x)], [_row(x) for x in slacks if not _is_sharp(x)]


def _is_sharp(slack: Slack) -> bool:
    failing = slack.best.failing if slack.best else None
    return failing is not None and are_close(failing.value, slack.constant.printed, TOLERANCE)


def _row(slack: Slack) -> Row:
    printed = slack.constant.printed
    best, remark = _findings(slack)
    question = slack.constant.result.question
    leans = question is not None and not set(question.premises).isdisjoint(slack.constant.result.uses)
    return Row(slack.constant, _size(printed, printed), best, remark + " (given earlier steps)" * leans)


def _findings(slack: Slack) -> tuple[str, str]:
    best, printed = slack.best, slack.constant.printed
    if best is None or best.proved is None or (best.failing is None and best.proved.value == printed):
        return "not found", "the search ran out of time"
    proved = _size(best.proved.value, printed)
    at_least = f"{proved} or {'more' if best.largest else 'less'}"
    if best.failing is None:
        return at_least, "no value that was tried fails"
    if best.equality is not None:
        where = witness_text(best.equality)
        return proved, f"equality at {where}" if where else "the sides are equal"
    return proved if best.is_narrow else at_least, f"fails for c ≈ {decimal_text(best.failing.value, 5)}"


def _size(number: Fraction, printed: Fraction) -> str:
    is_plain = number == printed or (number.denominator <= _PLAIN_DENOMINATOR and number.numerator < 10**7)
    return number_text(number).partition(" (")[0] if is_plain else f"≈ {decimal_text(number, 4)}"
