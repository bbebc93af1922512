import shutil
from pathlib import Path

from checks.ledger import run as running
from starchord import watching

EXAMPLE = Path(__file__).resolve().parents[2] / "docs" / "example"


def test_each_save_is_checked_and_only_what_it_touched_is_decided_again(run, tmp_path, monkeypatch):
    note = shutil.copytree(EXAMPLE, tmp_path / "paper") / "note.tex"
    text = note.read_text()
    saves = iter([text.replace(r"\ge16", r"\ge17"), text.replace(r"\end{proof}", ""), text + "\n"])
    naps, counts, run_all = [], [], running.run_all

    def sleep(_):
        """The first nap after a run stands for the author's next save, and the second lets it settle."""
        naps.append(None)
        if len(naps) % 2:
            if (saved := next(saves, None)) is None:
                raise KeyboardInterrupt
            note.write_text(saved)

    monkeypatch.setattr(watching.time, "sleep", sleep)
    monkeypatch.setattr(
        running, "run_all", lambda f, tasks, **k: counts.append(len(tasks)) or run_all(f, tasks, **k)
    )
    ran = run("check", note.with_name("ledger.toml"), "--paper", note, "--watch", "--no-cache")
    assert [line[:6] for line in ran.out.splitlines() if line.startswith(("PASSED", "FAILED"))] == [
        "PASSED",
        "FAILED",
        "PASSED",
    ]
    assert "is not closed" in ran.err and ran.code == 130
    assert counts == [7, 1, 0]
