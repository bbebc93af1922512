import json
import os
import subprocess
import sys
import zlib

import pytest

from checks.lint import judging, searching
from checks.lint.judging import Means
from checks.lint.run import lint
from checks.provers import store
from checks.provers.outcome import Outcome, Verdict

BODY = (
    r"So $\sqrt2<\frac32$ and $2^{10}=1042$. Then $(u-1)(u+1)=u^2+1$. We know $a\le b$. So $a\le b+n$. "
    r"\begin{proof}Let $t>2$. Then $t^2>2t$, and $x^2\ge t$.\end{proof}"
)


@pytest.fixture
def linted(tmp_path, monkeypatch):
    """Lints in this process, and gives the steps and the problems that reached the provers."""
    asked, attempt = [], searching.attempt
    monkeypatch.setattr(judging, "run_all", lambda judge, tasks, **_: enumerate(map(judge, tasks)))
    monkeypatch.setattr(searching, "attempt", lambda *a, **k: asked.append(a[0]) or attempt(*a, **k))

    def run(body=BODY, cache=tmp_path / "cache"):
        asked.clear()
        (tmp_path / "note.tex").write_text(rf"\begin{{document}}{body}\end{{document}}")
        return lint(tmp_path / "note.tex", None, Means(cache=cache)).steps, len(asked)

    return run


def test_a_second_run_finds_the_same_with_fewer_searches(linted):
    (plain, _), (first, cold), (second, warm) = linted(cache=None), linted(), linted()
    assert plain == first == second and warm < cold
    assert {step.status for step in plain} == {"proved", "error", "open", "given"}


def test_an_open_step_is_tried_again_only_if_what_reaches_it_changes(linted, monkeypatch):
    tried, prove = [], judging.prove
    monkeypatch.setattr(judging, "prove", lambda *a: tried.append(a[0].relation.tex) or prove(*a))
    body = r"\begin{proof}Let $t>1$. Then $f(t)+t>f(t)+2$.\end{proof}"
    assert linted(body)[0][-1].status == "open" and len(tried) == 1
    assert linted(r"Let $w>0$. " + body)[0][-1].status == "open" and len(tried) == 1
    assert linted(body.replace("t>1", "t>3"))[0][-1].status == "proved"


def test_a_damaged_cache_changes_nothing(linted, tmp_path):
    first, _ = linted()
    for position, path in enumerate(sorted((tmp_path / "cache").iterdir())):
        path.write_bytes([b"", path.read_bytes()[:-5], b"{}"][position % 3])
    assert linted()[0] == first


def test_a_proof_or_a_witness_of_another_problem_is_not_believed(linted, tmp_path):
    first, _ = linted()
    entries = [json.loads(zlib.decompress(path.read_bytes())) for path in (tmp_path / "cache").iterdir()]
    proofs = [entry for _, entry in entries if isinstance(entry, dict) and entry["proof"]]
    assert len(proofs) > 1
    for proof in proofs:
        for key, _ in entries:
            store.keep(tmp_path / "cache", key, proof)
        assert linted()[0] == first


def test_a_search_that_the_clock_ended_is_not_kept(linted, monkeypatch):
    body = r"Let $t>2$. Then $t^2>2t$."
    with monkeypatch.context() as late:
        late.setattr(searching, "attempt", lambda *_, **__: Outcome(Verdict.UNKNOWN, "", timed_out=True))
        assert linted(body)[0][-1].reason == "out of time"
    assert linted(body)[0][-1].status == "proved"


def test_the_output_is_the_same_for_any_jobs_and_hash_seed(tmp_path):
    (tmp_path / "note.tex").write_text(rf"\begin{{document}}{BODY}\end{{document}}")
    outputs = []
    for seed, options in enumerate((["--no-cache", "--jobs", "1"], ["--jobs", "3"], [])):
        command = [sys.executable, "-m", "starchord", "lint", tmp_path / "note.tex", "--json", *options]
        settings = os.environ | {"PYTHONHASHSEED": str(seed), "STARCHORD_CACHE": str(tmp_path / "kept")}
        outputs.append(subprocess.run(command, env=settings, capture_output=True, check=False).stdout)
        assert (tmp_path / "kept").exists() == bool(seed)
    assert len(set(outputs)) == 1 and json.loads(outputs[0])["counts"]["error"] == 2
