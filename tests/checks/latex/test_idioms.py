"""Everyday TeX, from the source to the verdict. For x >= 2, x/2 <= x^2/4 holds and x/2 <= x^2/5 fails."""

import json
import tomllib
from pathlib import Path

import pytest

IDIOMS = tomllib.loads(Path(__file__).with_name("idioms.toml").read_text(encoding="utf-8"))
LEDGER = r"""format = 1
[[scope]]
label = "lem:a"
reals = ["x"]
assume = ['x\ge2']
claim = [{ id = "half", part = "proof", formula = 'x/2\le x^2/4' }]
"""


def document(proof, preamble=""):
    return "\n".join(
        (
            r"\documentclass{article}\usepackage{amsmath,amssymb,amsthm}",
            preamble,
            r"\newtheorem{lemma}{Lemma}\begin{document}",
            r"\begin{lemma}\label{lem:a}Let $x\ge2$. Then half is little.\end{lemma}",
            r"\begin{proof}Indeed,",
            proof,
            r"\end{proof}\end{document}",
        )
    )


@pytest.fixture
def audit(run, tmp_path):
    (tmp_path / "ledger.toml").write_text(LEDGER)

    def call(tex, ledger=tmp_path / "ledger.toml"):
        (tmp_path / "note.tex").write_text(tex, encoding="utf-8")
        return run("check", ledger, "--paper", tmp_path / "note.tex", "--jobs", 1, "--timeout", 60)

    return call


def assert_read_rightly(audit, tex, *ledger):
    true, false = (audit(tex.replace("@N@", number), *ledger) for number in "45")
    assert true.code == 0, tex + true.out + true.err
    assert false.code == 1 and ": refuted" in false.out, tex + false.out


@pytest.mark.parametrize("name", IDIOMS)
def test_idiom(audit, name):
    assert_read_rightly(audit, document(**IDIOMS[name]))


def test_the_shared_idioms(audit, shared):
    rows = shared("misreads/idioms.jsonl").read_text(encoding="utf-8").splitlines()
    assert rows
    for row in rows:
        assert_read_rightly(audit, json.loads(row)["tex"], shared("misreads/idioms.toml"))


@pytest.mark.parametrize(
    "step",
    [
        r"\[\underbrace{x/2}_{\ge2}\le x.\]",
        r"\[x\overset{x\ge3}{\ge}1.\]",
        r"\[x\overset{\text{as $x\ge3$}}{\ge}1.\]",
        r"\[\underset{\le1}{x}\ge1.\]",
        r"\unknown{$x\ge3$}.",
        r"\begin{unknown}$x\ge3$\end{unknown}",
        r"$x$ > $3$.",
        r"\ifpdf\else$x\ge3$\fi.",
        r"\begin{align*}x&\ge1&1&\ge x\end{align*}",
        r"\[x\ge1\ \ \ 1\ge x\]",
    ],
)
def test_a_false_relation_is_found_wherever_it_stands(audit, step):
    result = audit(document(r"$x/2\le x^2/4$. Next, " + step))
    assert result.code == 1 and ": refuted" in result.out


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (r"\begin{unknown}x\ge3\end{unknown}", r"\begin{unknown} is not known"),
        (r"\begin{unknown}[wide=true]{2}x=3\end{unknown}", r"\begin{unknown} is not known"),
        (r"\unknown[a]{b}{x<3}", r"\unknown is not known"),
        (r"at most \unknown{\frac{x}{2}}", r"\unknown is not known"),
        (r"\open x\le3\close", "no known command"),
        (r"\begin{tabular}{l>{$}c<{$}}Step&x\ge3\end{tabular}", "no known command"),
        (r"\def\a{$x\le3$}\ifpdf\def\a{$x\le4$}\fi\a", "only TeX can decide"),
        (r"$x\le\ifpdf4\else5\fi x$", "only TeX can decide"),
        (r"$x\myleq3$", "looks like a sign"),
        (r"$x\overset{?}{=}x$", "changes what the sign says"),
        (r"$x\le2\underbrace{x+1}_y$", "prints no brackets"),
    ],
)
def test_what_cannot_be_read_is_reported_with_its_cause(audit, step, cause):
    result = audit(document(r"$x/2\le x^2/4$. Next, " + step))
    assert (
        result.code == 1 and "note.tex:6: unmatched" in result.out and cause in " ".join(result.out.split())
    )


@pytest.mark.parametrize(
    "aside",
    [
        r"\includegraphics[width=3cm]{a_b} \unknown[x=1]{Some words = more words}",
        r"\begin{tikzpicture}[x=1cm]\draw[->] (0,0) to[out=0] node{a=b} plot (\x,\x^2);\end{tikzpicture}",
        r"\begin{algorithmic}[1]\State{i = 0}\While{i < n}\State i = i + 1\EndWhile\end{algorithmic}",
        r"\textbf{k = 1.} \begin{itemize}\item n = 5\end{itemize} \SI{3}{m/s^2}",
        r"\begin{unknown}[a=b]Take the case where n = 5 first.\end{unknown}",
        r"\input{figure.pdf_tex}",
    ],
)
def test_settings_pictures_and_pseudocode_are_no_mathematics(audit, aside):
    result = audit(document(r"$x/2\le x^2/4$. " + aside))
    assert result.code == 0, result.out + result.err
