"""Each measure against the paper's formula, and against a wrong version that it must refute."""

import math
import re
import subprocess
import sys
from fractions import Fraction

import pytest

from checks.finite.catalog import MEASURES
from checks.kernel.enclosure import Interval, ends

# A formula holds with the first choice in {right|wrong}, and fails somewhere with the second.
FORMULAS = {
    "window_rank": ["rho == beta == limit == bars == E - n + {c|1}"],
    "interval_modules": ["rho == rho_parts == {containing|min(containing, 1)}"],
    "bar_tuples": ["P_all == P_window == (l/m)**{r|2}"],
    "power_extrema": ["E_rho == power_sum/m**{r|(r - 1)}"],
    "extrema": [
        "F == E_rho == e_bar - n + {c_bar|1}",
        "F <= e_bar <= F + n - {1|2}",
        "P_edge == e_bar/C({n|n + 1}, 2)",
        "P_marked == (e_bar + n)/({M + n|M})",
    ],
    "uniform_windows": [
        "windows == m*(m {+|-} 1)/2",
        "inside == l*(l {+|-} 1)/2",
        "P_inside == P_extrema == (l/m + m*(l/m)**2)/({m + 1|m})",
    ],
    "uniform_mean": ["E_rho == F == (l_square_sum + {l_sum|0})/(m*(m + 1))"],
    "scaling": ["psi_sum == {C_|C_**2}*F"],
    "window_law_error": ["shift <= zeta*{C(n - 1, 2)|1}"],
    "binomial_registers": ["P == a_r == C(s, {r - 1|r})/2**s", "phi == {x|1}*((1 + x)/2)**s"],
    "dyadic": [
        "c/n == E_inverse == head + {R|0}",
        "0 <= R <= 1/2**{J|(J + 1)}",
        "2**(J - 1) < {16|8}/eps <= 2**J",
        "Z_max {<=|<} 1",
    ],
    "exploration": [
        "bits <= {2|1}*a_j*n",
        "searches <= {2|1}*L_j",
        "found == min(s, {L_j|a_j})",
        "exhausted == (s {<|<=} L_j)",
    ],
    "sampler_mean": ["{mu|mu_literal} == E_Z", "abs(mu_faulty - mu) <= failure/{1|2}"],
    "snapshot_reads": ["reads <= {h|h - 1}", "input_bits == m*C({n|n - 1}, 2)"],
    "leaf_pairs": ["B == beta == C({n - 1|n}, 2)"],
    "central_times": ["L == floor(2*m/3) - {ceil|floor}(m/3) + 1", "L >= m/{4|3}"],
    "full_row": ["bars == 1 and l == {m|m - 1}"],
    "split_row": [
        "l_before == {t - 1|t}",
        "l_after == {m - t|m - t + 1}",
        "bars == 2 or {t == 1|False}",
        "1 - w_A == 2*t*({m + 1|m} - t)/(m*(m + 1))",
    ],
    "split_power": ["w == (({t - 1|t})/m)**r + ((m - t)/m)**r", "r < 2 or 9*w <= {5|4}"],
    "power_leakage": ["leakage == leakage_at_end <= 2*({2*one/3|one/2})**r"],
    "binomial_leakage": ["leakage == leakage_at_end <= 4*one/3*({5|4}*one/6)**s"],
    "chord_sum": ["unmatched == 0 and bars == {row_bars|C(n - 1, 2)}"],
    "product_moments": [
        "mean == B*(w_bar + {(1 - w_bar)|1}*p)",
        "variance <= B/{4|5}",
        "variance <= B*({p|p/2} + leakage**2)",
    ],
    "conditioning": ["TV_transcripts <= TV_inputs == {P_bad|P_bad/2}"],
    "relation": [
        "d_X == d_X_min == C(B - {a|b}, d)",
        "d_Y == d_Y_min == C(b, d)*L**{d|(d - 1)}",
        "s_X == C({B - a - 1|B - a}, d - 1)",
        "s_Y == C(b - 1, d - 1)*L**{(d - 1)|d}",
        "d_X*d_Y/(s_X*s_Y) == (B - a)*b*L/d**{2|1}",
        "norm_sq == uv_sq == d_X*{d_Y|d_X}",
        "norm_i_sq <= s_X*{s_Y|1}",
        "R == X*d_X == Y*{d_Y|d_X}",
    ],
    "output_gap": ["gap == {d|b}*(1 - leakage)", "F_X < F_Y == b + leakage*(B - {b|a})"],
    "progress": [
        "k > {0|1} or W == 1",
        "W_unitary == {W_query|W}",
        "(W - W_query)**2 <= {4|1}*s_X*s_Y/(d_X*d_Y)",
    ],
    "pair_overlap": [
        "change <= {2|1.9}*alpha_sum",
        "abs(overlap) <= {1|0}*sqrt(p*q) + sqrt((1 - p)*(1 - q)) + 1e-12",
    ],
    "zero_chance": ["z == (1 - p)/(L - {(1 - p)|1}*q)"],
    "answer_divergence": [
        "KL <= {64|2}*(p_plus - p_minus)**2/L",
        "near(KL, kl({z_plus, z_minus|z_minus, z_plus}))",
    ],
    "dense_answer_divergence": ["KL <= {4096|2}*(96/n)**2/L"],
    "reveal": [
        "a_plus == p_plus/(p_plus + (1 - p_plus)*{(L - h)|h}/L)",
        "location_TV == 0 and near(KL, kl({a_plus, a_minus|p_plus, p_minus}))",
        "KL <= {16|0.9}*(p_plus - p_minus)**2/p_minus",
    ],
    "idle_answer": ["KL {==|>} 0"],
    "transcripts": [
        "censoring_gain {>=|==} 0 and near(KL + censoring_gain, KL_censored)",
        "{KL|KL_censored} <= KL_best + tiny",
        "KL_censored <= {128|1}*Q*(p_plus - p_minus)**2/(p_minus*L)",
        "reveals <= Q/{h|L}",
        "KL >= {2|4}*TV**2",
    ],
    "best_policy": ["KL <= {128|1}*Q*(p_plus - p_minus)**2/(p_minus*L)"],
    "coins": ["near(KL, bias*{KL_heads|KL_tails} + (1 - bias)*{KL_tails|KL_heads})"],
    "block_row": ["bars == 1 and offset == 0 and lifetime == {l|l - 1}"],
    "realisation": ["distance == 0 and bars == requested <= C({n - 1|n - 2}, 2)"],
    "non_recovery": [
        "residual == F_gap == 0 < distance == z_plus + {z_minus|z_plus}",
        "{k == 0|False} or positive*negative > 0",
        "C({n - 1|n - 2}, 2) >= max(z_plus, z_minus)",
    ],
    "vandermonde": ["distance == 0 != determinant and rank == {m|m - 1}"],
    "f1_forced_queries": [
        "F_plus - F_minus > {2|3}*eps*n",
        "{Q >= n**4/512|Q <= 400*n**2*h}",
        "m == 2*B**2 and k_plus - k_minus == 4*B + {2|0}",
    ],
    "f1_divergence": ["2*TV**2 <= KL <= Q*(k_plus - k_minus)**2/((k_minus - Q)*k_plus*{1|4})"],
    "f1_relevant_bits": ["relevant == C(n, 2)*{m|h}"],
    "f2_irrational_weight": ["k < m and values {==|<} histograms"],
    "f3_fixed_vertices": ["k < m and values {==|<} histograms"],
    "f4_small_scale": ["C_/n <= eps and largest <= {2|1}*eps*n"],
    "f4_other_polynomials": ["psi_sum {>|<=} C_*rho_max"],
    "f5_small_promise": ["K <= 2*eps*n and leakage*B <= eps*n/64 and error {<=|<} eps*n"],
    "g1_unlisted_halt": ["found == s == n < {2|1}*a_j"],
    "g2_one_bar": ["(m, t, 9*w) == (3, 1, 4) and bars == {1|2}"],
    "g3_no_weights": ["positive*negative {==|>} 0"],
    "g4_small_n": ["256*n <= K <= B/8 and D {>|<=} K/64"],
    "g5_real_times": ["w_real {>|==} leakage"],
}
CHOICE = re.compile(r"\{([^|]*)\|([^}]*)\}")
NAMES = {
    "C": lambda top, chosen: Fraction(math.comb(int(top), int(chosen))),
    "kl": lambda u, v: u * math.log1p(u / v - 1) + (1 - u) * math.log1p((v - u) / (1 - v)),
    "near": lambda x, y: math.isclose(x, y, rel_tol=1e-8),
    "floor": math.floor,
    "ceil": math.ceil,
    "sqrt": math.sqrt,
    "one": Fraction(1),
    "tiny": Fraction(1, 10**20),
}


def outcomes(name, formula):
    code = compile(formula, name, "eval")
    for case in MEASURES[name].cases():
        yield eval(code, NAMES, {"C_" if key == "C" else key: ends(value)[0] for key, value in case.items()})


@pytest.mark.parametrize(("name", "formula"), [(name, f) for name, fs in FORMULAS.items() for f in fs])
def test_the_formula_holds_and_a_wrong_version_is_refuted(name, formula):
    assert all(outcomes(name, CHOICE.sub(r"\1", formula)))
    assert not all(outcomes(name, CHOICE.sub(r"\2", formula)))


def test_every_measure_is_tested():
    assert set(FORMULAS) == set(MEASURES)


@pytest.mark.parametrize("name", MEASURES)
def test_cases_are_rigorous_and_have_the_documented_keys(name):
    measure = MEASURES[name]
    documented = set(measure.cases.__doc__.splitlines()[0].removeprefix("Keys: ").rstrip(".").split(", "))
    assert measure.range and measure.cases()
    for case in measure.cases():
        assert set(case) == documented
        assert {type(value) for value in case.values()} <= {int, Fraction, Interval}
        assert all(high - low < NAMES["tiny"] for low, high in map(ends, case.values()))


def test_importing_the_catalog_loads_no_heavy_library():
    code = "import sys, checks.finite.catalog; print(sorted({'numpy', 'scipy', 'sympy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
