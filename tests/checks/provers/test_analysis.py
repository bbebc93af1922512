"""The lemmas of appendices, from the typed text to a certificate that the verifier replays."""

import json
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

from checks.kernel import verify
from checks.kernel.terms import Var
from checks.ledger.problems import question
from checks.ledger.single import typed_claim
from checks.provers import verdicts
from checks.provers.analysis import decide as analysis
from checks.provers.analysis import series
from checks.provers.budget import ROUNDS, Budget
from checks.provers.certificates.certify import certified
from checks.provers.decide import attempt, with_evidence
from checks.provers.goal import Goal, flat

ROOT = Path(__file__).resolve().parents[3]
# One for each method. The places hold a true number and then a false one.
PAIRS = [
    ("x*exp(-x) <= 1/(exp(1) + {})", "x >= 0", "0", "1/100"),
    ("sin(x) >= {}*x/pi", "0 <= x <= pi/6", "3", "31/10"),
    ("arcsin(x) <= pi*x/{}", "0 <= x <= 1", "2", "201/100"),
    ("cos(2*x) = 1 - {}*sin(x)^2", "", "2", "1"),
    ("abs(sin(n*x)) <= {}*abs(sin(x))", "n >= 0", "n", "2"),
    ("log(1 - p + p*exp(t)) - p*t <= t^2/{}", "0 <= p <= 1", "8", "9"),
    ("binomial(n, m) <= n^n/({}*m^m*(n - m)^(n - m))", "1 <= m < n", "1", "3"),
    ("oddroot(x^3, 3) = {}", "", "x", "abs(x)"),
    ("diff(arctan(x), x) <= {}", "", "1", "99/100"),
    ("prod(1 - 1/k^2, k, 2, n) = (n + {})/(2*n)", "n >= 1", "1", "2"),
    ("sum(binomial(n, k), k, 0, m) <= ({}*n/m)^m", "1 <= m <= n", "exp(1)", "3/2"),
    ("sum(1/k^2, k, 1, n) <= pi^2/{}", "n >= 1", "6", "7"),
    ("sum(x^k, k, {}, inf) = 1/(1 - x)", "-1 < x < 1", "0", "1"),
    ("sum(1/k^2, k, n + {}, inf) <= 1/n", "n >= 1", "1", "0"),
    ("integral(1/t, t, 1, x) = {}", "x > 0", "log(x)", "abs(log(x))"),
    ("integral(1/sqrt(t), t, 0, 1) = {}", "", "2", "1"),
    ("integral(1/(1 + t^2), t, 0, inf) = pi/{}", "", "2", "4"),
    ("integral(exp(-t^2), t, 0, inf) = sqrt(pi)/{}", "", "2", "1"),
    ("limit((1 + x/n)^n, integer n, inf) = exp({})", "", "x", "-x"),
    ("limit(abs(t)/t, t, 0-) = {}", "", "-1", "1"),
    ("sum(a_k*b_k, k, 1, n)^2 <= sum(a_k^2, k, 1, n)*sum(b_k^{}, k, 1, n)", "n >= 1", "2", "4"),
]
DIVERGENT = [
    ("sum(1/k, k, 1, inf) >= 1", ""),
    ("sum(x^k, k, 0, inf) >= 1", "x > 0"),
    ("integral(-1/t, t, 1, inf) <= 0", ""),
    ("integral(1/t^2, t, -1, 1) = -2", ""),
    ("limit(abs(t)/t, t, 0) = 1", ""),
    ("0*limit(n^2, integer n, inf) = 0", ""),
    ("arcsin(x) <= 2", "0 <= x <= 2"),
]
# Each is undefined, though a careless closed form or a principal value gives its right side.
TEMPTING = [
    "sum((-1)^k, k, 0, inf) = 1/2",
    "integral(1/t, t, -1, 1) = 0",
    "integral(1/t, t, 0, 1) >= 0",
    "integral(t, t, -inf, inf) = 0",
    "integral(sin(t), t, 0, inf) = 1",
    "limit(sin(pi*t), real t, inf) = 0",
    "sum(1/k^2, k, 0, inf) = pi^2/6",
    "tan(pi/2) > 0",
    "integral(min(1, t), t, 0, inf) = 1",
]


@pytest.fixture
def decided(run, tmp_path):
    """The JSON of `prove`, once the verifier has agreed with it."""

    def prove(claim, given):
        options = [*(["--given", given] if given else []), "--certificate", tmp_path / "proof.json", "--json"]
        counters = [each for letter in "mn" if letter in given for each in ("--int", letter)]
        answer = json.loads(run("prove", claim, *options, *counters).out)
        [replayed] = verify.replay(json.loads((tmp_path / "proof.json").read_text()))
        assert replayed["certified"] and replayed["verdict"] == answer["verdict"]
        return answer

    return prove


@pytest.fixture
def settled():
    """The verdict, which must be certified. This runs in the test's process, so lemmas are proved once."""

    def verdict(claim, given):
        counters = [letter for letter in "mn" if letter in given]
        asked = question(*typed_claim(claim, [given] if given else [], counters)).problem(frozenset())
        outcome = certified(asked, with_evidence(asked, math.inf), math.inf)
        assert outcome.certified, outcome
        return outcome.verdict

    return verdict


@pytest.mark.parametrize(("claim", "given", "true", "false"), PAIRS)
def test_a_lemma_is_proved_and_its_slip_refuted(claim, given, true, false, settled):
    assert [settled(claim.format(each), given) for each in (true, false)] == ["proved", "refuted"]


@pytest.mark.parametrize(("claim", "given"), DIVERGENT)
def test_what_has_no_value_is_undefined(claim, given, settled):
    assert settled(claim, given) == "undefined"


@pytest.mark.parametrize("claim", TEMPTING)
def test_what_has_no_value_is_never_proved_or_refuted(claim, problem):
    assert attempt(problem(claim), 0, 60).verdict in ("undefined", "unknown")


def test_robbins_is_not_refuted_far_out(problem):
    """There his two bounds differ by a part in 10^8, and a fixed interval for pi can hide that."""
    claim = problem("factorial(n) < sqrt(2*pi*n)*(n/exp(1))^n*exp(1/(12*n))")
    point = dict.fromkeys(claim.variables, Fraction(3000))
    assert verdicts.refuted(claim, point, "") is None
    assert verdicts.refuted(problem("factorial(n) < sqrt(2*pi*n)*(n/exp(1))^n*exp(1/(12*n + 1))"), point, "")


def test_a_certificate_replays_stirlings_bound(decided):
    assert decided(r"n!\ge\sqrt{2\pi n}(n/e)^n", r"n\ge1")["verdict"] == "proved"


def test_the_witness_of_a_series_fails_by_mpmath(decided):
    c = mpmath.mpmathify(str(decided(r"\sum_{k=0}^\infty e^{-ck}\le\frac1c", "c > 0")["witness"]["c"]))
    assert mpmath.nsum(lambda k: mpmath.exp(-c * k), [0, mpmath.inf]) > 1 / c > 0


def test_the_witness_of_a_product_is_a_short_sequence(decided):
    witness = decided(r"\prod_{i=1}^n(1-a_i)\ge1-\sum_{i=1}^n a_i", r"n\ge1, a_i\ge0")["witness"]
    other = witness.get("other a_i", witness.get("every a_i"))
    entries = [Fraction(witness.get(f"a_{i}", other)) for i in range(1, int(witness["n"]) + 1)]
    assert len(entries) <= 5 and min(entries) >= 0 and math.prod(1 - a for a in entries) < 1 - sum(entries)


def test_a_ledger_takes_the_new_mathematics(run, tmp_path):
    formulas = [
        r"\int_0^x\cos t\,dt=\sin x",
        r"\sum_{k=1}^\infty2^{-k}x=x",
        r"\lim_{t\to0}\frac{\sin t}{t}=0",
    ]
    claims = "".join(f"[[scope.claim]]\nid = 'c{k}'\nformula = '{each}'\n" for k, each in enumerate(formulas))
    (tmp_path / "a.toml").write_text(f"format = 1\n[[scope]]\nlabel = 'a'\nreals = ['x']\n{claims}")
    found = json.loads(run("check", tmp_path / "a.toml", "--json", "--jobs", "1").out)["claims"]
    assert [(each["verdict"], each["certified"]) for each in found] == [
        ("proved", True),
        ("proved", True),
        ("refuted", True),
    ]


def test_counted_work_ends_a_search(problem, monkeypatch):
    asked = problem("cosh(x) <= exp(x^2/2)")
    goal = Goal(flat(asked.hypotheses), asked.claim)
    monkeypatch.setattr(analysis, "BRIEF_WORK", 10_000)
    budget = Budget(*ROUNDS[0], math.inf)
    assert analysis.prove(goal, budget, briefly=True) is None
    assert analysis.prove(goal, budget).conclusion == goal.claim


def test_sympy_is_stopped_after_a_count_of_calls(monkeypatch):
    t = Var("t")
    monkeypatch.setattr(series, "MAX_CALLS", 20_000)
    assert series.antiderivative(1 / (1 + t + t**5), t) is None


def test_tighten_brackets_jordans_constant(run):
    done = run(
        "tighten", r"\sin x\ge cx", "--given", r"0\le x\le\pi/2", "--max", "c", "--timeout", "600", "--json"
    )
    found = json.loads(done.out)
    low, high = (Fraction(found[end]) for end in ("proved", "refuted"))
    assert low < 2 / math.pi < high < low + Fraction(1, 10**5)


def test_a_polynomial_claim_loads_no_analysis():
    script = (
        "import sys; from checks.provers.decide import decide; from checks.provers.outcome import Problem\n"
        "from checks.kernel.terms import Var, app; x = Var('x')\n"
        "print(decide(Problem(app('>=', x**2 + 1, 2 * x), ()), 60).verdict)\n"
        "print([name for name in sys.modules if 'analysis' in name or name == 'sympy'])"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["proved", "[]"]
