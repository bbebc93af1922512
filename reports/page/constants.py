"""The page's tables of constants: those with room to spare, sharp bounds, and steps that are only tight."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from checks.formulas.printing import as_latex
from checks.kernel.terms import variables
from checks.ledger.results import Result
from checks.provers.outcome import Witness
from checks.review.bisection import are_close
from checks.review.constants import TOLERANCE, Constant, Slack
from reports.wording import decimal_text, number_text

# A fraction with a larger denominator is an accident of the search, and reads better as a decimal.
_PLAIN_DENOMINATOR = 20
# A search that is cut short may stop a step away from the printed value.
_CLOSE = 2 * TOLERANCE


@dataclass(frozen=True)
class Row:
    """`best` is proved, and `factor` times better than `printed`. With `is_open`, a better one may exist."""

    constant: Constant
    printed: str
    best: str
    factor: Fraction = Fraction(1)
    is_open: bool = False
    equality: Witness | None = None
    proved_by: Result | None = None

    @property
    def gain(self) -> str:
        return f"{float(self.factor):.3g}" if self.factor < 1000 else f"{round(self.factor):,}"


@dataclass
class Tables:
    loose: list[Row] = field(default_factory=list)
    sharp: list[Row] = field(default_factory=list)
    tight: list[Row] = field(default_factory=list)
    unsettled: int = 0


def constant_rows(slacks: Sequence[Slack]) -> Tables:
    tables = Tables()
    for slack in slacks:
        row, failing = _row(slack), slack.best.failing if slack.best else None
        if row.factor > 1 + _CLOSE:
            tables.loose.append(row)
        elif failing is None or not are_close(failing.value, slack.constant.printed, _CLOSE):
            tables.unsettled += 1
        else:
            (tables.sharp if _stands_alone(slack.constant.result) else tables.tight).append(row)
    tables.loose.sort(key=lambda row: (row.proved_by is None, row.constant.result.claim.part != "statement"))
    return tables


def _stands_alone(result: Result) -> bool:
    """A witness against a better constant is one against the bound only if nothing was estimated first.

    So the step may assume no earlier one. The side that it bounds must be printed, and not the ledger's, and
    must hide no variable that the ledger brought in under a word of its own.
    """
    claim, asked = result.claim, result.question
    assert asked is not None and claim.relation is not None
    hidden = set(variables(asked.claim)) - set(variables(claim.relation))
    is_modelled = any(as_latex(each).startswith(r"\mathit") for each in hidden)
    return not (asked.premises or claim.after or r"hs{" in claim.text or is_modelled)


def _row(slack: Slack) -> Row:
    constant, best = slack.constant, slack.best
    printed = constant.printed
    value = slack.sharper.printed if slack.sharper else best.proved.value if best and best.proved else printed
    return Row(
        constant,
        _size(printed, printed),
        _size(value, printed),
        max(value / printed, printed / value) if value > 0 else Fraction(1),
        is_open=best is not None and not best.is_narrow,
        equality=best.equality if best else None,
        proved_by=slack.sharper.result if slack.sharper else None,
    )


def _size(number: Fraction, printed: Fraction) -> str:
    is_plain = number == printed or (number.denominator <= _PLAIN_DENOMINATOR and number.numerator < 10**7)
    if is_plain:
        return number_text(number).partition(" (")[0]
    return (
        f"≈ 1/{Decimal(decimal_text(1 / number, 3)):,f}"
        if 0 < number < Fraction(1, 1000)
        else f"≈ {decimal_text(number, 4)}"
    )
