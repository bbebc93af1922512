import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from starchord.cli import COMMANDS

NOTE = Path(__file__).parents[1] / "reports" / "note.toml"
STARCHORD = [sys.executable, "-m", "starchord"]
HARD = """
format = 1
[[scope]]
label = "fermat"
integers = ["a", "b", "c"]
assume = ["a > 0", "b > 0"]
claim = [{id = "three", formula = "a^3 + b^3 != c^3"}, {id = "five", formula = "a^5 + b^5 != c^5"}]
"""


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(run, command):
    done = run(command, "--help")
    assert done.code == 0 and f"starchord {command}" in done.out


def test_help_loads_no_heavy_library():
    done = subprocess.run([sys.executable, "-X", "importtime", *STARCHORD[1:], "--help"], capture_output=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}
    assert "typer" in loaded
    assert not loaded & {"z3", "sympy", "numpy", "scipy", "mpmath", "hypothesis", "jinja2", "cvc5"}


def test_bad_usage_exits_2(run):
    assert run("check", "--no-such-option").code == run("no-such-command").code == run("report").code == 2


def test_a_message_carries_no_control_character(run):
    done = run("check", "\x1b[2Jgone.toml")
    assert done.code == 2 and "\x1b" not in done.err and "gone.toml" in done.err


def test_progress_shows_on_a_terminal_and_is_erased():
    ours, theirs = pty.openpty()
    done = subprocess.run([*STARCHORD, "check", NOTE, "--only=mean"], stdout=subprocess.PIPE, stderr=theirs)
    shown = os.read(ours, 4096)
    os.close(ours), os.close(theirs)
    assert b"deciding claims: 1/1" in shown and shown.endswith(b"\r\x1b[K")
    assert b"deciding" not in done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")
def test_ctrl_c_leaves_no_worker_and_no_output_file(tmp_path):
    (tmp_path / "hard.toml").write_text(HARD)
    with subprocess.Popen(
        [*STARCHORD, "report", "hard.toml", "--out", "out", "--jobs", "2", "--junit", "junit.xml"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A shell starts a background job with Ctrl-C ignored, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        while len(children.read_text().split()) < 2:
            assert process.poll() is None
            time.sleep(0.02)
        time.sleep(0.2)
        os.killpg(process.pid, signal.SIGINT)  # As a terminal does.
        _, errors = process.communicate()
    assert process.returncode == 130 and b"Traceback" not in errors
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    assert [path.name for path in tmp_path.iterdir()] == ["hard.toml"]
