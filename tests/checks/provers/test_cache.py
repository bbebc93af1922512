"""Whatever is in the cache, a run says what it would say without one."""

import os
import random
import subprocess
import sys

import pytest

from checks.ledger import run as running
from checks.provers import store

LEDGER = """
format = 1
[[scope]]
label = "a"
integers = ["n"]
reals = ["x", "a_i"]
assume = ["x > 1", "n >= 4", "a_i >= 0"]
claim = [
  { id = "true", formula = "x^2 > x" },
  { id = "induction", formula = "2^n >= n^2" },
  { id = "false", formula = "x^2 > 2*x" },
  { id = "pole", formula = "1/(x - 2) != 0" },
  { id = "sequence", formula = "sum(a_i, i, 1, n) <= n*a_1" },
  { id = "order", formula = "5000*n = O(n)" },
]
[[scope]]
label = "b"
claim = [{ id = "finite", formula = "rho = limit", measure = "window_rank" }]
"""


@pytest.fixture
def audit(run, tmp_path):
    (tmp_path / "a.toml").write_text(LEDGER)
    return lambda *flags: run("check", tmp_path / "a.toml", "--json", *flags).json


@pytest.fixture
def entries(cache_folder):
    return lambda: sorted((cache_folder / "entries").iterdir())


def test_a_second_run_searches_for_nothing_and_says_the_same(audit, monkeypatch):
    first = audit()
    assert " ".join(each["verdict"] for each in first["claims"]) == (
        "proved proved refuted undefined refuted proved checked"
    )
    monkeypatch.setattr(running, "with_evidence", None)
    monkeypatch.setattr(running, "compare", None)
    assert audit() == first
    assert {each["verdict"] for each in audit("--no-cache")["claims"]} == {"unknown"}
    monkeypatch.setattr(store, "code_digest", lambda: "other code")
    assert {each["verdict"] for each in audit()["claims"]} == {"unknown"}


def test_no_cache_writes_nothing(audit, cache_folder):
    assert audit("--no-cache")["claims"] and not cache_folder.exists()


def test_a_proof_of_another_problem_is_not_believed(audit, entries):
    first, folder = audit(), entries()[0].parent
    proofs = {path.name: entry for path in entries() if (entry := store.fetch(folder, path.name))["proof"]}
    for path, entry in zip(entries(), [*proofs.values()][1:] * 2, strict=False):
        store.keep(folder, path.name, entry)
    assert [each["verdict"] for each in audit()["claims"]] == [each["verdict"] for each in first["claims"]]


def test_damage_changes_nothing(audit, entries):
    first, chance = audit(), random.Random(1)
    for number, path in enumerate(entries()):
        data = bytearray(path.read_bytes())
        data[chance.randrange(len(data))] ^= 4
        path.write_bytes([data, data[: len(data) // 2], b""][number % 3])
    store.keep(path.parent, path.name, {"proof": "[1]"})
    assert audit() == first


def test_a_cache_that_cannot_be_written_changes_nothing(audit, cache_folder):
    cache_folder.parent.mkdir(exist_ok=True)
    cache_folder.write_text("a file, where a folder should be")
    assert audit() == audit("--no-cache")


def test_two_runs_at_once_leave_whole_entries(audit, entries, tmp_path):
    command = [sys.executable, "-m", "starchord", "check", str(tmp_path / "a.toml"), "--json"]
    # The verdicts depend neither on the workers nor on how strings hash.
    both = [
        subprocess.Popen(
            [*command, "--jobs", n], stdout=subprocess.PIPE, env={**os.environ, "PYTHONHASHSEED": n}
        )
        for n in "13"
    ]
    first, second = (each.communicate()[0] for each in both)
    assert first == second and b"refuted" in first
    assert entries() and all(store.fetch(path.parent, path.name) for path in entries())


def test_the_oldest_entries_go_first_and_other_files_stay(tmp_path, monkeypatch):
    keys = [store.key_for(number) for number in range(5)]
    for age, key in enumerate(keys):
        store.keep(tmp_path, key, age)
        os.utime(tmp_path / key, (0, 1000 - age))
    (tmp_path / "notes.txt").write_text("x" * 10**5)
    monkeypatch.setattr(store, "MAX_BYTES", 3 * 4096)
    store.trim(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {*keys[:3], "notes.txt"}
