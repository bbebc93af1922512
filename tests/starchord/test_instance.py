import shlex
from fractions import Fraction

import pytest


def written(run, tmp_path, line):
    """What `instance` says it wrote, and what `estimate` reads from the file."""
    path = tmp_path / "instance.txt"
    told = run("instance", *line.split(), "--out", path, "--json").json
    read = run("estimate", path, "--json").json
    assert [told[key] for key in ("n", "m", "histogram")] == [read[key] for key in ("n", "m", "histogram")]
    return read


@pytest.mark.parametrize(
    ("line", "full_rows"),
    [("dense --n 12 --m 7 --eps 1/6", (27, 40)), ("sparse --n 12 --m 7 --eps 1/10 --K 50", (7, 12))],
)
def test_an_adversary_pair_has_the_proofs_numbers_of_full_rows(run, tmp_path, line, full_rows):
    sides = [written(run, tmp_path, f"{line} --side {side}") for side in ("low", "high")]
    assert tuple(side["histogram"]["7"] for side in sides) == full_rows


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("dense-product --n 96 --m 3 --side high", 4465),
        ("sparse-product --n 60 --m 4 --eps 1/60 --K 400", 100),
        ("sparse-product --n 60 --m 4 --eps 1/60 --K 400 --side high", 436),
        ("product --n 60 --m 4 --p 1/2 --seed 3", 855),
    ],
)
def test_a_product_law_has_about_its_expected_full_rows(run, tmp_path, line, expected):
    read = written(run, tmp_path, line)
    assert abs(read["histogram"][str(read["m"])] - expected) < 4 * expected**0.5


def test_a_histogram_and_twins(run, tmp_path):
    assert written(run, tmp_path, "histogram --m 5 --bars 1:2,5:1,1:1 --n 9")["histogram"] == {"1": 3, "5": 1}
    twins = "twins --m 3 --weight power:1 --weight power:2 --side"
    low, high = (written(run, tmp_path, f"{twins} {side}") for side in ("low", "high"))
    assert low["histogram"] != high["histogram"] and Fraction(low["value"]) == Fraction(high["value"])


def test_the_comment_in_the_file_writes_the_file_again(run):
    text = run("instance", "dense", "--n", 12, "--m", 6, "--eps", "1/12", "--side", "high", "--seed", 7).out
    again = shlex.split(text.splitlines()[1].removeprefix("# starchord "))
    assert run(*again).out == text == run(*again, "--json").json["edge_list"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("star --m 5", "none of"),
        ("sparse --n 12 --m 5", "needs --eps and --K"),
        ("product --n 12 --m 5 --p 1/2 --side high", "does not take --side"),
        ("dense --n 2^14 --m 16 --eps 1/8", "limit"),
        ("dense --n 1e5000 --m 16 --eps 1/8", "limit"),
        ("dense --n 5 --m 5 --eps 1/4", "a + d <= B"),
        ("dense --n 12 --m 2 --eps 1/8", "3 <= m"),
        ("dense --n 12 --m 5 --eps 0", "0 < eps"),
        ("sparse --n 12 --m 5 --eps 1/8 --K 4", "a >= 0"),
        ("dense-product --n 12 --m 5", "n >= 96"),
        ("sparse-product --n 12 --m 5 --eps 1/8 --K 9", "exceeds 1"),
        ("histogram --m 5 --bars 3", "LIFETIME:COUNT"),
        ("histogram --m 5 --bars 3:2,3:-1", "LIFETIME:COUNT"),
        ("histogram --m 5 --bars 3:2 --n 0", "n >= 1"),
        ("twins --m 1 --weight uniform", "fewer than m = 1"),
    ],
)
def test_bad_input_exits_2_and_keeps_the_old_file(run, tmp_path, line, cause):
    path = tmp_path / "kept.txt"
    path.write_text("kept")
    done = run("instance", *line.split(), "--out", path)
    assert (done.code, path.read_text()) == (2, "kept") and cause in done.err
