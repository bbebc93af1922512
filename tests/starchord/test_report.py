import json
import shutil
import subprocess
import sys
from pathlib import Path

NOTE = Path(__file__).parents[1] / "reports" / "note.toml"


def test_the_folder_holds_the_run_and_stock_z3_replays_it(run, tmp_path):
    done = run("report", NOTE, "--out", tmp_path)
    assert done.code == 0 and done.out.splitlines()[-1] == str(tmp_path / "index.html")
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "audit.json",
        "index.html",
        "proofs.json",
        "smt",
        "verify",
    ]
    assert (tmp_path / "audit.json").read_text() == run("check", NOTE, "--json").out
    z3 = shutil.which("z3", path=Path(sys.executable).parent) or shutil.which("z3")
    answers = set()
    for path in (tmp_path / "smt").iterdir():
        # Without the status line, the solver cannot be told its answer.
        before, _, after = path.read_text().partition("(set-info :status ")
        expected, _, script = after.partition(")")
        replay = subprocess.run([z3, "-in"], input=before + script, capture_output=True, text=True)
        assert replay.stdout == f"{expected}\n", path
        assert f"smt/{path.name}" in (tmp_path / "index.html").read_text()
        answers.add(expected)
    assert answers == {"sat", "unsat"}


def test_a_second_report_removes_its_own_old_files_and_no_others(run, tmp_path):
    run("report", NOTE, "--out", tmp_path, "--only", "mean")
    (tmp_path / "smt" / "mine.smt2").write_text("(check-sat)\n")
    run("report", NOTE, "--out", tmp_path, "--only", "half")
    assert {path.stem.partition("-")[0] for path in (tmp_path / "smt").iterdir()} == {"half", "mine"}


def test_a_failing_run_is_reported_with_the_exit_code_of_check(run, tmp_path):
    done = run("report", NOTE, "--out", tmp_path, "--only", "square", "--strict", "--json")
    assert done.code == 1 and done.json == json.loads((tmp_path / "audit.json").read_text())
    assert "The audit fails in 1 place." in (tmp_path / "index.html").read_text()


def test_bad_input_leaves_an_earlier_report_alone(run, tmp_path):
    (tmp_path / "index.html").write_text("earlier")
    assert run("report", NOTE, "--out", tmp_path, "--only", "nothing").code == 2
    blocked = run("report", NOTE, "--out", tmp_path / "index.html")
    assert blocked.code == 2 and "is not a folder" in blocked.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
