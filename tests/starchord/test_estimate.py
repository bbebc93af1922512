import json
from fractions import Fraction

import pytest

from reports.estimate import ProgressLines

METHODS = ["exact", "classical", "quantum"]
# A triangle in snapshots 0 and 1 of 3: one bar of lifetime 2, so F = (2/3)^2 by default.
TRIANGLE = "from,to,time\na,b,100\nb,c,100\nc,a,100\na,b,101\nb,c,101\nc,a,101\nc,c,102\n"


@pytest.fixture
def triangle(tmp_path):
    (tmp_path / "triangle.csv").write_text(TRIANGLE)
    return tmp_path / "triangle.csv"


def test_json_has_the_result_and_how_the_file_was_read(run, triangle):
    result = run("estimate", triangle, "--json")
    assert result.code == 0
    assert {"n": 3, "m": 3, "value": "4/9", "histogram": {"2": 1}}.items() <= result.json.items()
    assert result.json["input"]["columns"] == [1, 2, 3]
    assert result.json["input"]["dropped"]["self_loop"] == 1
    assert "t = 3 ('time')" in result.err
    assert "1 as self-loops" in result.err


def test_text_has_the_fraction(run, triangle):
    assert "F = 8/27 (about 0.296296)" in run("estimate", triangle, "--weight", "power:3").out


@pytest.mark.parametrize(
    ("method", "branch"), [("classical", "sampling"), ("quantum", "amplitude-estimation")]
)
def test_no_fallback_samples_and_repeats_with_its_seed(run, triangle, method, branch):
    arguments = (
        "estimate",
        triangle,
        "--method",
        method,
        "--no-fallback",
        "--eps",
        "1/8",
        "--K",
        "1",
        "--seed",
        "3",
    )
    result = run(*arguments, "--json").json
    assert result == run(*arguments, "--json").json
    assert (result["branch"], result["queries"] > 0) == (branch, True)
    assert abs(Fraction(result["value"]) - Fraction(4, 9)) <= Fraction(3, 8)
    text = run(*arguments).out
    assert "F is within 0.375 of" in text
    assert ("simulation" in text) == (method == "quantum")


@pytest.mark.parametrize("method", METHODS)
def test_every_method_runs_on_a_written_instance(run, tmp_path, method):
    path = tmp_path / "instance.txt"
    assert run("instance", "histogram", "--m", 6, "--bars", "1:2,3:1", "--out", path).code == 0
    result = run("estimate", path, "--method", method, "--json").json
    assert result["m"] == 6
    assert abs(Fraction(result["value"]) - Fraction(2 + 9, 36)) <= (method != "exact") * result["n"] / 10


@pytest.mark.parametrize("method", METHODS)
def test_every_method_runs_on_the_published_samples(run, shared, method):
    for line in shared("temporal/expected.jsonl").read_text().splitlines():
        expected = json.loads(line)
        path = shared(f"temporal/{expected['file']}")
        result = run("estimate", path, "--bin", expected["bin"], "--method", method, "--json").json
        error = abs(Fraction(result["value"]) - Fraction(expected["value"]["power:2"]))
        assert error <= (method != "exact") * expected["n"] / 10


@pytest.mark.parametrize(
    "options",
    [
        ("--weight", "pgf:1/2"),
        ("--eps", "2"),
        ("--delta", "x"),
        ("--K", "-1"),
        ("--seed", "-1"),
        ("--bin", "x"),
        ("--method", "x"),
    ],
)
def test_a_bad_option_exits_2_and_is_named(run, triangle, options):
    result = run("estimate", triangle, "--json", *options)
    assert (result.code, result.out) == (2, "")
    assert options[0].lstrip("-") in result.err.splitlines()[-1]


def test_a_missing_file_is_named(run, tmp_path):
    result = run("estimate", tmp_path / "absent.csv")
    assert result.code == 2
    assert "absent.csv: cannot be read" in result.err


def test_progress_goes_to_standard_error(run, triangle, monkeypatch):
    monkeypatch.setattr("reports.estimate.ProgressLines", lambda: ProgressLines(every_seconds=0))
    result = run("estimate", triangle, "--method", "classical", "--no-fallback", "--eps", "1/2", "--json")
    stages = {line.split(":")[0] for line in result.err.splitlines() if line.endswith("%")}
    assert "reading the file" in stages
    assert len(stages) > 1
    assert result.json["n"] == 3
