"""Bad manuscripts raise InputError with a place and a cause, and never anything else."""

import os
import random
import re

import pytest

from checks.latex import expansion, scanner
from checks.latex.source import read_manuscript
from constructions.errors import InputError

DOUBLING = "".join(rf"\def\m{'x' * k}{{\m{'x' * (k + 1)}\m{'x' * (k + 1)}}}" for k in range(60))


@pytest.fixture
def main(tmp_path, monkeypatch):
    monkeypatch.setattr(expansion, "MAX_EXPANSION", 50_000)
    return tmp_path / "main.tex"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (r"\input{gone}", "gone.tex: cannot be read"),
        (r"\input main", "loop"),
        (r"\input{}", "names no file"),
        (r"\def\a{\a}\a", r"\a never ends"),
        (r"\def\a{x\a\a}\a", r"\a never ends"),
        (r"\def\a#1{\a{#1#1}}\a x", r"\a never ends"),
        (r"\def\a{\csname\a\endcsname}\a", "never ends"),
        (r"\def\a{\begin{\a}}\a", "never ends"),
        (r"\begin{}", r"\begin lacks the name"),
        (r"\newenvironment{e}{\begin{e}}{}\begin{e}", "limit of 255 groups"),
        (DOUBLING + r"\m", "never ends"),
        (r"\def\a{1\a}\ifnum\a=1\fi", "never ends"),
        ("$a\n\nb$", "$ is not closed in its paragraph"),
        ("$a", "$ is never closed"),
        ("\\[a\n\\[b\\]", r"\[ is not closed before the \[ at"),
        ("\\[a$\\]", r"\[ is not closed before the $"),
        ("$\\frac{a$\n$b$\n\n", "{ is not closed"),
        ("\\begin{proof}\n\\end{lemma}", r"\begin{proof} is not closed before the \end{lemma}"),
        ("a}", "} closes nothing"),
        (r"\]", r"\] closes nothing"),
        ("{" * 5000, "limit of 255 groups"),
        (r"\iffalse a", r"lacks its \fi"),
        ("\\begin{verbatim}\na", r"\begin{verbatim} is never closed"),
        (r"\newcommand{\a}{b", "lacks its closing }"),
        (r"\newcommand{\a}[x]{b}", "0 to 9 arguments"),
        (r"\documentclass{article} a", r"no \begin{document}"),
        (r"\begin{document} a", r"\begin{document} is never closed"),
    ],
    ids=lambda value: value[:30],
)
def test_place_and_cause(main, source, cause):
    main.write_text("First line.\n" + source)
    with pytest.raises(InputError, match=rf"^{re.escape(str(main))}:2: .*{re.escape(cause)}"):
        read_manuscript(main)


def test_a_loop_through_two_files(main):
    main.write_text(r"\input{other}")
    main.with_name("other.tex").write_text("\n\n\\input{./main.tex}")
    with pytest.raises(InputError, match=r"other\.tex:3: \\input loop"):
        read_manuscript(main)


def test_files_that_double(main):
    for level in range(30):
        main.with_name(f"{level}.tex").write_text(rf"\input{{{level + 1}}}" * 2 * (level < 29))
    with pytest.raises(InputError, match="limit of 2000 files"):
        read_manuscript(main.with_name("0.tex"))


def test_files_that_are_no_manuscript(main):
    with pytest.raises(InputError, match="cannot be read"):
        read_manuscript(main)
    with pytest.raises(InputError, match="not a regular file"):
        read_manuscript(main.parent)
    main.write_bytes(bytes(range(256)))
    with pytest.raises(InputError, match="not a text file"):
        read_manuscript(main)
    main.write_text("%PDF-1.5\nstream")
    with pytest.raises(InputError, match="a PDF"):
        read_manuscript(main)
    main.write_bytes(b"a" * (scanner.MAX_SOURCE_BYTES + 1))
    with pytest.raises(InputError, match="larger than the limit"):
        read_manuscript(main)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_waited_for(main):
    os.mkfifo(main.with_name("pipe.tex"))
    main.write_text(r"\input{pipe}")
    with pytest.raises(InputError, match=r"main\.tex:1: .*not a regular file"):
        read_manuscript(main)


COMMANDS = r"""
a b a b def edef let global newcommand newenvironment newif ifa iffalse iftrue ifx ifnum if else fi
csname endcsname expandafter begin end label ref section paragraph appendix footnote text intertext
ensuremath item par newtheorem setcounter declaretheorem input endinput usepackage documentclass
AtBeginDocument verb ifthenelse NewDocumentCommand DeclarePairedDelimiter begingroup endgroup bgroup
stackrel underbrace buildrel over cancel rm le todo replaced ifcase or unless ifboolexpr newcount NewEnviron
align endalign frac sqrt newunicodechar DeclarePairedDelimiterX NewDocumentEnvironment newcommandx subimport
excludecomment IfFileExists tag \ [ ] ( )
"""
PIECES = ["\\" + name for name in COMMANDS.split()] + [*"{}[]$#%&*=1xé~\\ \n", "\n\n", "#1", "{lemma}", "{x}"]
NAMES = ["document", "proof", "lemma", "abstract", "align", "array", "restatable", "appendices", "x"]
WRAPPINGS = ["{@}", "{@}", "[@]", "$@$", r"\[@\]", r"\def\a{@}", r"\def\b#1{@}", r"\footnote{@}", r"\text{@}"]
WRAPPINGS += [r"\section{@}", r"\newenvironment{x}{@}{}", r"\documentclass{a}@\begin{document}\end{document}"]
WRAPPINGS += [rf"\begin{{{name}}}@\end{{{name}}}" for name in NAMES]


def random_source(generator, depth):
    return " ".join(
        generator.choice(WRAPPINGS).replace("@", random_source(generator, depth - 1))
        if depth and generator.random() < 0.6
        else generator.choice(PIECES)
        for _ in range(generator.randrange(4))
    )


def test_fuzz(main):
    generator, accepted, refused = random.Random(4), 0, 0
    for _ in range(2000):
        main.write_text(random_source(generator, 4), encoding="utf-8")
        try:
            document = read_manuscript(main)
        except InputError as error:
            assert re.match(rf"{re.escape(str(main))}:\d+: ", str(error))
            refused += 1
            continue
        accepted += 1
        for passage in document.passages:
            assert all(0 <= token.place < len(document.places) for m in passage.maths for token in m.tokens)
    assert min(accepted, refused) > 300
