"""A verdict is about what the writer meant. Each expected verdict is worked out by hand."""

import json
import random
import re

import pytest

from checks import check, prove
from constructions import InputError

SECONDS = 60


def verdict(text, **options):
    """`claim; hypothesis; ...`, in which n is an integer."""
    claim, *given = text.split("; ")
    integers = ["n"] if re.search(r"(?<![A-Za-z\\])n|\^n", text) else []
    return prove(claim, given=given, integers=integers, timeout=SECONDS, **options).verdict


@pytest.fixture
def verdicts(tmp_path):
    def decide(scope, *claims):
        rows = [each if "\n" in each else f"formula = '{each}'" for each in claims]
        tables = "".join(f"[[scope.claim]]\nid = 'c{number}'\n{row}\n" for number, row in enumerate(rows))
        (tmp_path / "a.toml").write_text(f"format = 1\n[[scope]]\nlabel = 'a'\n{scope}\n{tables}")
        return " ".join(
            result.verdict for result in check(tmp_path / "a.toml", timeout=SECONDS, jobs=1).results
        )

    return decide


@pytest.mark.parametrize(
    ("expected", "text"),
    [
        ("refuted", r"y^2\ge0 and x\ge0"),
        ("proved", r"xy\ge0; x\ge0 and y\ge0"),
        ("refuted", r"y\ge1; x\ge1\text{ or }y\ge1"),
        ("proved", r"\log x\le x \text{ for } x>0"),
        ("refuted", "x > 0 for all x; x > 1"),
        ("proved", r"3eps>\varepsilon; ε > 0"),
        ("proved", r"$b_n=b_2$; n = 2"),
        ("proved", r"$b_{k+1}=b_{1+k}$"),
        ("refuted", r"$b_n=b_2$; n >= 2"),
        ("refuted", r"\sum_{k=1}^ny_{kj}=ny_{1j}; n >= 1; j >= 1"),
        ("refuted", r"$v^{(2)}\ge0$"),
        ("proved", r"\sum_{i=1}^na_i\ge0; a_i >= 0"),
        ("proved", r"\sum_{i=1}^na_i\ge a_1; a_i >= 0; 1 <= i <= n"),
        ("refuted", r"\sum_{i=0}^na_i\ge0; a_i >= 0; 1 <= i <= n"),
        ("proved", "g(3) = 9; g(x) = x^2 for all x"),
        ("refuted", "g(x + y) = g(x) + g(y)"),
        ("proved", r"\pi>3"),
        ("refuted", r"\pi=22/7"),
        ("proved", r"e^x\ge1+x"),
        ("proved", r"(1-1/n)^n\le1/e; n\ge2"),
        ("proved", r"\ln x\ge1; x\ge e"),
        ("proved", r"x<4; 0\le x\le\pi"),
        ("refuted", "e > 1; e > 0"),
        ("proved", "pi*(1-pi) <= 1/4; 0 < pi < 1"),
        ("refuted", "e <= 3; a+b+c+d+e = 8"),
        ("unknown", "1 = Omega(-n); n >= 1"),
        ("refuted", "n*sum(x_{ij}^2, j, 1, n) <= sum(x_{ij}, j, 1, n)^2; n >= 1"),
        ("proved", r"p_{\min}>0; p_{min} > 0"),
        ("proved", r"$x_{i,j}\ge0$; $x_{ij}\ge0$"),
        *(("refuted", rf"x\ge1; x\ge1{word}y\ge1") for word in (r"\ or\ ", "~or~", "or ", " OR ", r"\;if\;")),
        ("refuted", r"n\le1; n\le1,\!500\le m"),
        ("refuted", r"f(1)\ge0; f(x)\ge0\text{ for all }0\le x\le\delta\le1; delta = 1/10"),
        ("refuted", "f(5) > 0; f(x) > 0 for all x > y and y > 0; y = 10"),
        ("proved", r"1/x\le1/100\text{ for all }x\ge N\ge1; N = 100"),
        ("proved", r"\sum_{i=1}^3a_i\le2; a_i\le1/i"),
        ("proved", r"\sum_{i=1}^3a_i\le6; 0\le a_i\le i"),
        ("refuted", r"$\pi^{(0)}=1$"),
        ("refuted", r"$a^2+b^2+c^2+d^2+e^2\ge7$"),
        ("proved", r"\log d\ge1; d\ge e; c>0"),
        ("proved", "x < 1; e*x < 1"),
        ("proved", r"(x-x_*)^2\ge0"),
        ("proved", r"(1-y)^T>0; 0<y<1"),
        ("proved", r"y>0; x\ge0,100y\ge1"),
        ("proved", "Omega(n) <= n^2; n >= 1"),
    ],
)
def test_a_typed_claim(expected, text):
    assert verdict(text) == expected


@pytest.mark.parametrize(
    ("cause", "text"),
    [
        ("not of the form", "O(n^2) = n; n >= 1"),
        ("not of the form", "sum(O(1), k, 1, n) <= n"),
        ("for one x or for all", "f(2) = 4; f(x) = x^2"),
        ("for one j or for all", r"\sum_{i=1}^na_i\ge0; a_j\ge0"),
        ("declare it an integer", r"\sum_{i=1}^na_i\ge a_k; a_i\ge0; 1\le k\le n"),
        ("one index or two", r"\sum_{i=1}^n\sum_{j=1}^nx_{ij}\ge x_{12}"),
        ("for one i or for all", r"a_1+a_2\ge0; a_i\ge0"),
        ("for one n or for all", r"\sum_{i=1}^3a_i\ge0; a_n\ge0; 1\le n\le3"),
        ("for one i or for all", r"f(1)=f(2); f(i)=c; \sum_{i=1}^3a_i=1"),
        ("depends on i", r"\sum_{i=1}^3x_{in}^2\le1"),
        ("depends on a", r"\sum_{a=1}^3R_{abcd}^2\le1"),
        ("which variables", r"f(1)\ge0; f(x)\ge y\text{ for all }0\le x\le y\le1"),
        ("iterate", r"w^{(t+\frac12)}\ge1; w\ge1"),
        ("iterate", r"$x^{[2]}\ge0$"),
        ("iterate", r"e^{(t+1)}\ge e^{(t)}"),
        ("between terms", r"0\le1\wedge x\le1"),
        ("own range", r"\varepsilon\le p,1-p\le1"),
        ("own range", r"k\ge1; m\ge k,r\ge1"),
        ("words", r"x^2\ge0\ so\ y\ge0"),
        ("unknown function", r"sgn\,(x+y)=sgn\,x+sgn\,y"),
        ("unknown function", r"\Pr\,(X+Y)=\Pr X+\Pr Y"),
        ("depends on what is varied", r"\frac{d}{dt}(ty)=y; y=t^2"),
        ("derivative or a fraction|no definition", r"\frac{dy}{dx}=\frac yx; x>0; d>0"),
        ("factorial", "binomial(4,2)*2!=13"),
        ("factorial", "x=0 and 3!=7"),
        ("look like one", r"\epsilon>0; eps > 0"),
    ],
)
def test_two_likely_readings_are_refused(cause, text):
    with pytest.raises(InputError, match=cause):
        verdict(text)


def test_options_say_what_a_symbol_is():
    assert verdict("e > 2") == "proved" and verdict("e > 2", reals=["e"]) == "refuted"
    assert verdict("T(1) = T(2)", functions=["T"]) == "refuted"
    assert verdict(r"\mathbf x^2\ge0", reals=[r"\mathbf x"]) == "proved"


def test_the_json_shows_the_reading(run):
    shown = run("prove", r"\sum_{i=1}^na_i\ge-\pi", "--given", r"a_i\ge0", "--int", "n", "--json").json
    assert shown["statement"] == "sum(a_i, i, 1, n) >= -pi"
    assert shown["hypotheses"] == ["for all integer i: a_i >= 0"]
    assert "pi is the constant" in shown["readings"]


SPELLINGS = [
    (r"\varepsilon ", "ε", "eps", "varepsilon"),
    (r"\alpha_1 ", "α₁", "alpha_1", "α_1"),
    (r"\overline{y_2}", r"\bar y_2 ", "ybar_2", "ȳ_2"),
    (r"\mathrm{OPT}", r"\mathit{OPT}", "OPT"),
    (r"z_{\max}", r"z_{\mathrm{max}}", r"z_{\text{max}}", "z_max"),
]


def spelled(template, symbol, chance):
    """LaTeX if the spelling needs it, and else plain text."""
    return template.replace("@", chance.choice(symbol))


@pytest.mark.parametrize("seed", range(15))
def test_respelling_a_symbol_changes_no_verdict(seed):
    chance = random.Random(seed)
    symbol, bound = SPELLINGS[seed % len(SPELLINGS)], chance.randint(1, 4)
    claim, given = (spelled(each, symbol, chance) for each in ("@ + @ > 5", f"@ > {bound}"))
    claim = claim if "\\" not in claim else f"${claim}$"
    assert prove(claim, given=[given], timeout=SECONDS).verdict == ("proved" if bound > 2 else "refuted")


@pytest.mark.parametrize("name", ["k", "x", "t", "c", "j"])
def test_renaming_a_bound_name_changes_no_verdict(name, verdicts):
    scope = f"""
        integers = ["k", "j"]
        reals = ["x", "t", "y_j"]
        functions = {{ f = 1, g = 1, h = 1 }}
        assume = ["x >= 1", "k >= 100"]
        define = ["c = 2*x", "m = 2*k", "b_j = 2^j", "g(t) = t*x",
            "f({name}) = {name} + m + g(1)", "h({name}) = y_{name}"]
    """
    claims = [
        "f(0) = m + x",
        "f(1) = m + 2",
        f"sum(m, {name}, 1, 3) >= 600",
        f"sum(b_{name}, {name}, 0, 2) = 7",
    ]
    assert verdicts(scope, *claims, "h(1) = h(2)") == "proved refuted proved proved refuted"


def test_a_borrowed_side_and_a_phrase_follow_the_index(verdicts):
    scope = 'integers = ["t"]\nnames = { w = ["w(t)"] }\ndefine = ["w = 2*t"]'
    claims = ("t + 1 > t", r"\sum_{t=1}^3\lhs{c0}=9", r"\sum_{t=1}^3w(t)=12")
    assert verdicts(scope, *claims) == "proved proved proved"


def test_at_and_a_derivative_reach_into_definitions_under_a_parameter(verdicts):
    scope = 'reals = ["x"]\nfunctions = { f = 1, g = 1 }\n'
    scope += 'define = ["y = x^2", "f(x) = diff(x*y, x)", "g(x) = at(y, x, x)"]'
    assert verdicts(scope, "f(2) = 12", "f(x) = x^2", "g(2) = 4") == "proved refuted proved"
    with pytest.raises(InputError, match="does not reach"):
        verdicts(scope, "y >= 0 for all x")


def test_an_entry_with_its_own_definition_is_outside_the_rule(verdicts):
    scope = 'integers = ["j"]\ndefine = ["w_j = 2^j", "w_3 = 0"]'
    assert verdicts(scope, "sum(w_j, j, 0, 2) = 7", "sum(w_j, j, 0, 3) = 15") == "proved undefined"


def test_a_witness_keeps_the_plain_names_of_its_entries(run):
    assert {"x_nplus1", "x_0"} <= run("prove", r"x_{n+1}\ge x_0", "--json").json["witness"].keys()


def test_one_defined_entry_is_part_of_its_sequence(verdicts):
    scope = 'reals = ["a_i"]\nintegers = ["d_i"]\ndefine = ["a_1 = 5"]\nassume = ["d_i > 0"]'
    assert verdicts(scope, "sum(a_i, i, 1, 1) = 5", "sum(a_i, i, 1, 2) = 10", "sum(d_i, i, 1, 2) >= 2") == (
        "proved refuted proved"
    )


def test_a_theorem_about_laws_takes_no_number(verdicts):
    scope = """
        laws = ["P", "Q"]
        reals = ["x"]
        functions = { KL = "law, law", TV = "law, law" }
        assume_in_words = ["for all laws A, B: KL(A, B) >= 2*TV(A, B)^2", "TV(P, Q) >= 1/3"]
    """
    assert verdicts(scope, "KL(P, Q) >= 2/9") == "proved"
    for claim in ("KL(x, Q) >= 0", "P + 1 > 0"):
        with pytest.raises(InputError, match="where the sort"):
            verdicts(scope, claim)


def test_a_cited_order_has_an_unknown_constant_and_an_unknown_polylog(verdicts):
    scope = 'reals = ["n", "T", "S", "Q"]\nassume = ["n >= 5000"]'
    cited = [
        f"formula = '{each}'\ncited = 'a book'" for each in ("T = O(n)", "S = Otilde(n)", "Q = Omega(n)")
    ]
    follow = ["T = O(n^2)", "T*T = O(n^2)", "S + T = Otilde(n)", "T = O(Q)", "Q > 0"]
    assert verdicts(scope, *cited, *follow) == "cited " * 3 + " ".join(["proved"] * 5)
    assert verdicts(scope, *cited, "T <= n^2", "Q >= 1", "S = O(n)").split()[3:] == [
        "refuted",
        "refuted",
        "unknown",
    ]


def test_a_scale_and_a_polylog_must_have_their_signs(verdicts):
    scope = 'reals = ["n", "T", "d"]\nassume = ["n > 0", "0 < d < 1"]'
    negative = "formula = '1 = Omegatilde(n)'\npolylog = 'log(d)'"
    cited = "formula = 'T = O(log(n))'\ncited = 'a book'"
    assert verdicts(scope, negative, cited, "n >= 1") == "unknown cited refuted"


@pytest.mark.parametrize(
    ("cause", "scope"),
    [
        ("line feed", 'reals = ["u", "nu"]\nassume = ["\\nu > 0"]'),
        ("line feed", 'reals = ["u"]\nassume = ["""u\\ne 1"""]'),
        ("both named", "reals = ['u', '\\mathrm{u}']\nassume = ['$u>0$', '\\mathrm{u}>1']"),
        (
            "both in b and in c",
            "extends = ['b', 'c']\n[[scope.claim]]\nid = 'k'\nformula = 'u > 1'\n"
            "[[scope]]\nlabel = 'b'\ndefine = ['u = 1']\n[[scope]]\nlabel = 'c'\ndefine = ['u = 2']",
        ),
    ],
)
def test_a_ledger_that_says_two_things_is_refused(cause, scope, verdicts):
    with pytest.raises(InputError, match=cause):
        verdicts(scope, "u > 0")


def test_a_line_feed_and_a_backslash_may_be_meant(verdicts):
    scope = 'title = "one\\ntwo" # "\\nu"\nreals = ["nu"]\nassume = ["\\\\nu > 0", \'\\nu < 1\']'
    assert verdicts(scope, "nu^2 < nu") == "proved"


def test_no_sample_keeps_its_wrong_verdict(shared):
    kept = []
    for row in map(json.loads, shared("misreads/cases.jsonl").read_text().splitlines()):
        try:
            if "ledger" in row:
                found = {
                    each.claim.id: each.verdict
                    for each in check(shared(f"misreads/{row['ledger']}"), timeout=4).results
                }
                got = found[WRONGLY_DECIDED[row["ledger"].removesuffix(".toml")]]
            else:
                got = prove(row["claim"], given=row["given"], integers=row["int"], timeout=SECONDS).verdict
        except InputError:
            continue
        kept += [row["claim"]] * (got == row["wrong"])
    assert kept == []


WRONGLY_DECIDED = {
    "cited-order": "below-square",
    "cited-order-exp": "poly",
    "negative-polylog": "false-lower-bound",
    "function-of-indexed": "all-equal",
    "double-index": "reverse-cauchy",
    "name-collision": "subsequence",
    "parameter-capture": "zero",
    "function-capture": "f-is-g",
    "index-capture": "captured",
    "newline-escape": "u-positive",
    "two-parents": "which",
}
