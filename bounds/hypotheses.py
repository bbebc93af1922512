"""The hypotheses of the paper's results, each evaluated at the user's numbers."""

import operator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from bounds.leakage import allowed_leakage, leakage_enclosure, meets_promise
from bounds.weights import Weight, uniform_weight
from constructions.chords import chord_count
from constructions.errors import InputError

MAX_PARAMETER = 10**100


@dataclass(frozen=True)
class Hypothesis:
    """A comparison carries its two sides. A Decimal side is rounded for display, and decides nothing."""

    text: str
    holds: bool
    sides: tuple[Fraction | Decimal, Fraction] | None = None


def unmet(hypotheses: list[Hypothesis]) -> list[str]:
    return [hypothesis.text for hypothesis in hypotheses if not hypothesis.holds]


def check_sizes(**parameters: Fraction | int | None) -> None:
    for name, value in parameters.items():
        if value is not None and max(abs(value.numerator), value.denominator) > MAX_PARAMETER:
            raise InputError(f"{name} is past the limit of 10^100 for a numerator or denominator")


def _compared(text: str, left: Fraction | int, right: Fraction | int) -> Hypothesis:
    relation = operator.le if "<=" in text else operator.ge
    return Hypothesis(text, relation(left, right), (Fraction(left), Fraction(right)))


def precision_hypotheses(n: int, eps: Fraction, largest: Fraction = Fraction(1, 4)) -> list[Hypothesis]:
    return [_compared("eps >= 1/n", eps, Fraction(1, n)), _compared(f"eps <= {largest}", eps, largest)]


def dense_hypotheses(n: int, m: int, eps: Fraction, weight: Weight) -> list[Hypothesis]:
    is_power = len(weight.terms) == 1 and weight.max_degree >= 2
    named = not weight.coins and (is_power or weight.terms == uniform_weight(m).terms)
    return [
        _compared("n >= 192", n, 192),
        _compared("m >= 3", m, 3),
        *precision_hypotheses(n, eps),
        Hypothesis("the weight is x^r with r >= 2, or uniform", named),
    ]


def sparse_hypotheses(n: int, m: int, eps: Fraction, weight: Weight, K: Fraction | None) -> list[Hypothesis]:
    found = [
        _compared("n >= 2^14", n, 2**14),
        _compared("m >= 16", m, 16),
        *precision_hypotheses(n, eps, Fraction(1, 8)),
    ]
    if K is None:
        found.append(Hypothesis("K is supplied", False))
    else:
        found += [
            Hypothesis("K is an integer", K.denominator == 1),
            _compared("K >= 256 n", K, 256 * n),
            _compared("K <= B/8", K, Fraction(chord_count(n), 8)),
        ]
    # With no row or no central time there is no leakage, and a hypothesis above has failed already.
    if n >= 3 and m >= 2:
        sides = leakage_enclosure(weight, m)[1], allowed_leakage(n, eps)
        found.append(Hypothesis("leakage <= eps n/(64 B)", meets_promise(weight, n, m, eps), sides))
    return found


def censored_hypotheses(L: int, p_minus: Fraction, p_plus: Fraction) -> list[Hypothesis]:
    return [
        _compared("L >= 4", L, 4),
        _compared("p_+ <= 1/2", p_plus, Fraction(1, 2)),
        _compared("Delta <= p_-/2", p_plus - p_minus, p_minus / 2),
    ]
