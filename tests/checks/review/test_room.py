from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checks.provers.outcome import Verdict
from checks.review import constants, unused
from checks.review.bisection import narrow, simplest
from checks.review.review import room_in

POSITIVE = st.fractions(Fraction(1, 50), 50, max_denominator=200)


@pytest.fixture
def room_of(audit_of, monkeypatch):
    """The searches get time enough for a busy machine."""
    monkeypatch.setattr(constants, "SECONDS_EACH", 30)
    monkeypatch.setattr(unused, "SECONDS_EACH", 30)
    return lambda *claims, **options: room_in(audit_of(*claims, **options), lambda *_: None)


@given(POSITIVE, POSITIVE)
def test_simplest_has_the_least_denominator(one, other):
    low, high = sorted((one, other))
    found = simplest(low, high)
    assert low <= found <= high
    assert not any(low * q <= high * q // 1 for q in range(1, found.denominator))


@given(POSITIVE, st.sampled_from([Verdict.PROVED, Verdict.REFUTED, Verdict.UNKNOWN]))
def test_narrowing_brackets_the_turn_whatever_the_verdict_there(turn, there):
    def ask(number):
        return there if number == turn else Verdict.PROVED if number < turn else Verdict.REFUTED

    good, bad = narrow(ask, Fraction(1, 64), Fraction(64), Fraction(1, 10**6))
    assert (ask(good), ask(bad)) == (Verdict.PROVED, Verdict.REFUTED) and bad / good <= 1 + Fraction(1, 10**6)


@pytest.mark.parametrize(
    ("formula", "printed", "best", "equality"),
    [
        ("x + 4 <= 5*x", 5, 3, 2),
        ("x - 1 >= x/8", 8, 2, 2),
        ("1/(x + 2) <= 1/(1/2*x)", Fraction(1, 2), 1, None),
        ("(3/2)*x <= x^2", Fraction(3, 2), 2, 2),
        ("1/x <= 1/2", Fraction(1, 2), Fraction(1, 2), 2),
    ],
)
def test_the_best_value_of_a_printed_constant(room_of, formula, printed, best, equality):
    [slack] = room_of(f'id = "a", formula = "{formula}"', assume=["x >= 2"]).constants
    assert (slack.constant.printed, slack.best.proved.value) == (printed, best)
    assert abs(slack.best.failing.value / best - 1) <= constants.TOLERANCE
    assert list((slack.best.equality or {}).values()) == [equality] * bool(equality)


def test_only_proved_inequalities_with_a_number_have_a_constant(room_of):
    formulas = ["x + x = 2*x", "x^2 >= 0", "x^2 + y^2 >= x*y", "x <= 3"]
    assert not room_of(*(f'id = "c{i}", formula = "{text}"' for i, text in enumerate(formulas))).constants


def test_a_hypothesis_is_unused_only_if_every_step_does_without_it(room_of):
    claims = 'id = "a", formula = "x^2 >= x"', 'id = "b", formula = "x/y^2 > 0"', 'id = "c", cited = "lore"'
    assume = ["x >= 1", "x <= 9", "y != 0"]
    [trial] = room_of(*claims, assume=assume).hypotheses.unused
    assert (trial.hypothesis.text, len(trial.proved), trial.unproved) == ("x <= 9", 2, 1)
    assert room_of(*claims, assume=assume, only=["a"]).hypotheses.unused == ()
