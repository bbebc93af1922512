import re
import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checks.latex.article import Block, Equation, Words
from checks.latex.setting import article_of
from checks.latex.source import read_manuscript

PREAMBLE = r"""\documentclass{article}\usepackage{amsmath,amsthm}
\newtheorem{theorem}{Theorem}[section]\newtheorem{lemma}[theorem]{Lemma}\newcommand{\nn}{\nonumber}
\title{On $n$ things}\author{A. Writer}
\begin{document}
"""
NUMBERED = r"""
\section{One}\label{one}
\begin{equation}a=b\label{first}\end{equation}
\begin{lemma}\label{lemma}Words.\end{lemma}
\begin{align}a&=b\nn\\&=c\label{second}\\&=d\tag{T}\label{tagged}\\
\intertext{and so}&=e\notag\\ &=f\label{third}\end{align}
\subsection*{Starred}\subsection{Inner}\label{inner}
\begin{multline}a\\=b\label{long}\end{multline}
\begin{subequations}\label{group}\begin{align}a&=b\\c&=d\label{member}\end{align}\end{subequations}
\begin{equation*}a=b\end{equation*}
\begin{equation}\begin{split}a&=b\\&=c\end{split}\label{split}\end{equation}
\begin{enumerate}\item One.\item[x] Odd.\item\label{item}Two.\end{enumerate}
\begin{figure}\caption{A figure.}\label{figure}\end{figure}
\begin{table}\caption{A table.\label{table}}\end{table}
\section{Two}\begin{theorem}\label{theorem}Words.\end{theorem}
"""


@pytest.fixture(scope="module")
def article(tmp_path_factory):
    def read(body, preamble=PREAMBLE):
        read.path = tmp_path_factory.mktemp("article") / "note.tex"
        read.path.write_text(preamble + body + "\n\\end{document}\n")
        return article_of(read_manuscript(read.path))

    return read


def text(parts):
    def one(part):
        if isinstance(part, Block):
            return f" {text(part.title)} {text(part.parts)} "
        if isinstance(part, Equation):
            return "".join(piece.source for row in part.rows for cell in row.cells for piece in cell)
        return part.text if isinstance(part, Words) else part.label

    return " ".join("".join(map(one, parts)).split())


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize(
    ("kind", "body"),
    [
        (
            "article",
            NUMBERED + r"\appendix\section{Last}\label{last}\begin{lemma}\label{late}Words.\end{lemma}",
        ),
        (
            "book",
            r"\chapter{First}\begin{equation}a=b\end{equation}\chapter{Second}\label{chapter}" + NUMBERED,
        ),
    ],
)
def test_numbers_are_those_of_pdflatex(article, kind, body):
    found = article(body, PREAMBLE.replace("article", kind))
    command = ["pdflatex", "-draftmode", "-halt-on-error", "note.tex"]
    subprocess.run(command, cwd=article.path.parent, check=True, capture_output=True)
    labels = re.findall(r"\\newlabel\{(\w+)\}\{\{+([^{}]*)", article.path.with_suffix(".aux").read_text())
    assert len(labels) > 14 and {name: each.number for name, each in found.targets.items()} == dict(labels)
    assert not found.guessed_numbers and text(found.front["title"]) == "On n things"


def test_statements_that_no_file_declares_are_counted_in_order(article):
    body = r"\begin{lemma}A\end{lemma}\begin{theorem}\label{t}B\end{theorem}"
    found = article(body, r"\documentclass{article}\usepackage{absent}\begin{document}")
    assert [each.name for each in found.blocks] == ["Lemma 1", "Theorem 2"] and found.guessed_numbers


@pytest.mark.parametrize(
    ("body", "shown"),
    [
        (r"Erd\H{o}s--R\'enyi's ``bound''---50\%", "Erdős–Rényi’s “bound”—50%"),
        (r"\odd[3]{key} and \odd{two words}", r"\odd[3]{key} and \odd{two words}"),
        (r"see \url{http://a.b/c_d} or \verb|x%y|.", "see http://a.b/c_d or x%y."),
        ("a\n\\begin{verbatim}\n$x\n\\end{verbatim}\nb", r"a \begin{verbatim} $x \end{verbatim} b"),
        ("a\n\\iffalse\n\\url{hidden}\n\\fi\nb", "a b"),
        (
            r"\begin{tikzpicture}\draw (0,0);\end{tikzpicture}",
            r"\begin{tikzpicture}\draw(0,0);\end{tikzpicture}",
        ),
        (r"\begin{tabular}{lr}a&$b$\\[2pt][c]&d\end{tabular}", "a b [c] d"),
        (r"\begin{align}a&=b\\ [0,1]&=c\postdisplaypenalty=100\end{align}", "a=b[0,1]=c"),
        (r"\newcommand\code[1]{\lstinline|#1|}Run \code{a_$b} now.", "Run a_$b now."),
        (r"One\footnote{Note.} two.", "One1 two. Note."),
        (r"{\textbf} \begin{itemize}\item[ lost\end{itemize}", "[ lost"),
    ],
)
def test_what_is_shown(article, body, shown):
    assert text(article(body).blocks) == shown


def test_two_relations_of_one_line_stand_at_their_own_signs(article):
    found = article(r"$a<b\le c$ and $a<b$, so $x\not=y$.")
    formulas = [part for block in found.blocks for part in block.parts if isinstance(part, Equation)]
    signs = [piece.sign for each in formulas for piece in each.rows[0].cells[0] if piece.sign is not None]
    relations = [each for each in found.relations if each.has_sign]
    assert [each.tex for each in relations] == ["a<b", r"b\le c", "a<b", r"x\ne y"]
    assert [each.position for each in relations] == signs


FRAMES = [
    "{@}",
    r"\emph{@}",
    r"\odd{@ }",
    r"\footnote{@}",
    r"\section{@}",
    r"\caption{@}",
    r"\begin{odd}@\end{odd}",
    r"\begin{lemma}@\end{lemma}",
    r"\begin{proof}[{@}]\end{proof}",
    r"\begin{enumerate}\item{}@\end{enumerate}",
    r"\begin{tabular}{l}@\\x\end{tabular}",
    r"@\par @",
    r"\bfseries @",
    r"\cite[{@}]{key}",
]


@settings(max_examples=40)
@given(st.lists(st.sampled_from(FRAMES), max_size=5))
def test_no_nesting_loses_a_word_or_a_formula(article, frames):
    body = "needle $p<q$"
    for frame in frames:
        body = frame.replace("@", body)
    shown = text(article(body).blocks)
    assert shown.count("needle") == shown.count("p<q") == body.count("needle")
