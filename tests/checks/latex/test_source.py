"""The reader gives what TeX would print."""

import codecs
import hashlib
import json
import re

import pytest

from checks.latex.items import read_items, structure
from checks.latex.source import read_manuscript
from checks.latex.tokens import joined
from constructions.errors import InputError


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(main, **others):
        for name, text in {"main_tex": main, **others}.items():
            path = tmp_path / ".".join(name.replace("__", "/").rsplit("_", 1))
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_manuscript((tmp_path / "main.tex").relative_to(tmp_path))

    return call


def maths(document):
    return [math for passage in document.passages for math in passage.maths]


def formulas(document):
    return [joined(math.tokens) for math in maths(document)]


def whole(preamble, body):
    return f"\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("$a$ % $b$\n$c$", ["a", "c"]),
        (r"5\% and \$ of $a$", ["a"]),
        ("x\\\\% $b$\n$a$", ["a"]),
        ("$1%\n  2$", ["12"]),
        (r"\verb|$%| \verb*+$+ \url{a%b$} $a$", ["a"]),
        ("\\begin{verbatim}\n$ { %\n\\end{verbatim}$a$", ["a"]),
        ("\\begin{comment}\n$b$\n\\end{comment}\n$a$", ["a"]),
        (r"\excludecomment{old}\begin{old}$b$ $\end{old}$a$", ["a"]),
        (r"\iffalse $b \ifx\a\b $c$\else\fi \iff \else $a$\fi $d$", ["a", "d"]),
        (r"\iftrue $a$\else $b$\fi", ["a"]),
        ("\\if0\n$b$\n\\fi $a$", ["a"]),
        (r"\newif\iflong \iflong $b$\fi \longtrue \iflong $a$\else $c$\fi", ["a"]),
        (r"\def\full{1}\ifnum\full=1 $a$\else $b$\fi \ifnum\full>1 $c$\fi", ["a"]),
        (r"\ifdefined\x $b$\fi \ifx\x\undefined $a$\fi \def\x{}\ifdefined\x $c$\fi", ["a", "c"]),
        (r"\ifpdf $a$\else $b$\fi", ["a", "b"]),
        (r"\ifpdf\def\k{1}\else\def\k{2}\fi $\k$", [r"\k"]),
        (r"\def\k{1}\ifthenelse{\boolean{x}}{\def\k{2}}{} $\k$", [r"\k"]),
        (r"\def\k{1}\ifpdf\def\k{2}\else\def\k{3}\fi $\k$", [r"\k"]),
        (r"\ifpdf\def\k{1}\fi \def\k{2}$\k$", ["2"]),
        ("$a$\\endinput $b$\n$c", ["a", "b"]),
        (whole(r"\title{$t$}", "$a$") + "$b {", ["a"]),
        (r"$a$$b$ $$c$$ \(d\) \[e\] \begin{math}f\end{math}", list("abcdef")),
        (r"\begin{tabular}{>{$}c<{$}}$a$\end{tabular}", ["a"]),
        (r"\newcommand{\k}{64}\newcommand*\f[2][1]{#1+#2}$\k\f{x}\f[2]yz$", ["641+x2+yz"]),
        (r"\newcommand\k{1}\providecommand\k{2}\providecommand\j{3}$\k\j$\renewcommand\k4$\k$", ["13", "4"]),
        (r"\DeclareRobustCommand{\k}{7}\def\p(#1,#2){#2-#1}$\p(a,{b,c})\k$", ["b,c-a7"]),
        (r"\def\a{1}\let\b\a \def\a{2}\let\c=\a $\b\c$", ["12"]),
        (r"\let\old\le \renewcommand\le{\old}$a\le b$", [r"a\le b"]),
        (r"\def\a{1}\edef\a{\a2}$\a$", ["12"]),
        (r"\def\m#1{\expandafter\def\csname c#1\endcsname{\mathcal #1}}\m A$\cA$", [r"\mathcal A"]),
        (r"\def\m#1{\def\n##1{#1##1}}\m1$\n2$", ["12"]),
        (
            r"\DeclareMathOperator*{\rk}{rank}$\rk A\operatorname*{e}$",
            [r"\operatorname{rank}A\operatorname{e}"],
        ),
        (r"\DeclarePairedDelimiter\f[]$\f*{a}\f[\big]{b}$", [r"\left[a\right]\left[b\right]"]),
        (r"\NewDocumentCommand\f{O{2} m}{#2^#1}$\f{x}\f[3]y$", ["x^2y^3"]),
        (r"\newcommand\e{\ensuremath{x}}\e, $\e+1\text{\e}$", ["x", "{x}+1{x}"]),
        (r"\def\e{\ifmmode x\else$x$\fi}\e $\e$", ["x", "x"]),
        (r"\def\be{\begin{equation}}\def\ee{\end{equation}}\be a\ee \def\q#1{$#1$}\q{b}", ["a", "b"]),
        (r"\newenvironment{eq}[1]{\[#1+}{\]}\begin{eq}{a}b\end{eq}", ["a+b"]),
        (r"\def\k{1}{\def\k{2}$\k$}$\k$\begin{quote}\def\k{3}\end{quote}$\def\k{4}\k$ $\k$", list("2141")),
        (r"\def\k{1}{\gdef\k{2}}$\k${\global\def\k{3}}$\k$\begingroup\def\k{4}\endgroup$\k$", list("233")),
        (whole(r"\def\k{1}\AtBeginDocument{\def\k{2}}\def\k{3}", r"$\k$"), ["2"]),
        (whole(r"\newcolumntype{C}{>{$}c<{$}}\usepackage{absent}", "$a$"), ["a"]),
        (r"\begin{align*}a&<b\tag{$*$}\\[2pt]&<c\nonumber\\ [0,1]\end{align*}", [r"a&<b\\&<c\\[0,1]"]),
        (r"\begin{alignat}{2}a\end{alignat}\[\begin{array}[t]{cc}b\end{array}\]", ["a", "b"]),
        (r"\[\begin{aligned}[t]a\end{aligned}\begin{split}[0,1]\end{split}\]", ["a[0,1]"]),
        (r"\[\begin{cases}a\end{cases}\]", [r"\begin{cases}a\end{cases}"]),
        (r"\[a\text{ if $b<c$ holds}\] $d$", [r"a\text{ if  holds}", "b<c", "d"]),
        (r"\begin{align}a&<b\\\intertext{as $x>0$}&<c\end{align}", [r"a&<b\\&<c", "x>0"]),
        (r"$a\le\textcolor{red}{3}\hspace{1em}\phantom{-}b$", [r"a\le{3}b"]),
        ("$a$\\footnote{$b$} $c$\n\n$d$", list("acbd")),
        # As pdflatex sets them: \frac and \sqrt[3] take a macro whole, ^ and a bare \sqrt its first token.
        (
            r"\def\s{5x}$\frac8\s$ $\frac\s\s$ $\sqrt[3]\s$",
            [r"\frac8{5x}", r"\frac{5x}{5x}", r"\sqrt[3]{5x}"],
        ),
        (
            r"\def\s{5x}$a^\s$ $\sqrt\s$ $\hat\s$ $\overline\s$",
            ["a^5x", r"\sqrt5x", r"\hat{5x}", r"\overline5x"],
        ),
        (r"\newcommand\todo[1]{#1}\todo{$a$}\providecommand\added[1]{$b$}\added{$c$}", ["a", "b"]),
        (r"{\def\todo{}}\todo{$b$}$a\st c$", [r"a\st c"]),
        (whole(r"\usepackage{soul}", r"\st{$b$}$a$"), ["a"]),
        (r"\includecomment{comment}\begin{comment}$a$\end{comment}", ["a"]),
        (r"\newcounter{c}\stepcounter{c}\ifnum\value{c}=0 $a$\else$b$\fi", ["a", "b"]),
        (r"\newcount\c\advance\c by1\ifnum\c=0 $a$\else$b$\fi", ["a", "b"]),
        (r"\unless\iftrue$b$\else$a$\fi \ifodd3 $c$\fi", ["a", "c"]),
        (r"\NewDocumentCommand\f{r() e{^}}{#1\IfValueT{#2}{+#2}}$\f((a))^b\f(c)$", ["(a)+bc"]),
        (r"\NewDocumentEnvironment{e}{m +b}{\[#1+#2\]}{}\begin{e}{a}b\end{e}", ["a+b"]),
        (r"\NewDocumentEnvironment{e}{m}{\begin{quote}}{#1\end{quote}}\begin{e}{a}$b$\end{e}", ["b"]),
        (r"\NewEnviron{proofof}[1]{\BODY}\begin{proofof}{it}$b$\end{proofof}", ["b"]),
        (r"\begin{alignat}2a&=2&&x&&+y\\&=b&&(1)\end{alignat}", [r"a&=2&&x&&+y\\&=b\quad&&(1)"]),
        (r"\[a<b\text{ $c$}\]", [r"a<b\text{ }", "c"]),
        (r"\section{Case $x<0$} $a$", ["x<0", "a"]),
    ],
)
def test_formulas(read, source, expected):
    assert formulas(read(source)) == expected


@pytest.mark.parametrize("name", ["equation", "align", "gather", "multline", "eqnarray", "flalign"])
@pytest.mark.parametrize("star", ["", "*"])
def test_displays(read, name, star):
    (math,) = maths(read(f"\\begin{{{name}{star}}}\\label{{e:1}}\n a \\le% why\n b\n\\end{{{name}{star}}}"))
    assert (math.source, math.display, math.labels) == (r"a \le b", True, ("e:1",))
    assert structure(math.tokens) == read_items(r"a\leq b")


def test_source_is_as_written(read):
    document = read("\\def\\k{6}\\def\\q#1{$#1$} $\\k  x\\le%\ny$ \\q{\\k+1} $$ z $$")
    assert [(math.source, math.display) for math in maths(document)] == [
        (r"\k x\le y", False),
        ("6+1", False),
        ("z", True),
    ]


def test_a_macro_stands_where_it_is_used_and_its_arguments_where_they_are(read):
    document = read("\\def\\f#1{1\n#1 2}\n\\begin{verbatim}\n\\end{verbatim}\\\n$\\f{%\nx}\ny$")
    lines = [(token.text, document.places[token.place].line) for token in maths(document)[0].tokens]
    assert lines == [("1", 5), ("x", 6), ("2", 5), ("y", 7)]


def test_prose(read):
    document = read(
        "By Lemma~\\ref{a}, it is\n\\emph{At  Most}\\footnote{Or so.} $1$~\\cite[p.~2]{b}; so\n\n"
        "\\begin{enumerate}[(i)]\\item for $n$ large.\\item Next\\end{enumerate}"
    )
    assert [(math.before, math.after) for math in maths(document)] == [
        ("by lemma, it is at most", "; so. or so. for"),
        ("; so. or so. for", "large. next"),
    ]


def test_files(read):
    main = whole(
        r"\usepackage{amsmath,mine}\includeonly{c}\input{glyphtounicode}",
        r"\input{parts/a}\input b \include{c}\include{gone}\subfile{d.tex}$\k$",
    )
    style = (
        r"\ProvidesPackage{mine}\def\my@k{9}\newcommand\k{\my@k}\def\section{\@x}\endinput" + "\n\\def\\k{0}"
    )
    document = read(
        main, parts__a_tex="\n\\input{b}$a$", b_tex="$b$", c_tex="$c$", d_tex=whole("", "$d$"), mine_sty=style
    )
    assert [
        (joined(math.tokens), str(document.places[math.tokens[0].place])) for math in maths(document)
    ] == [
        ("b", "b.tex:1"),
        ("a", "parts/a.tex:2"),
        ("b", "b.tex:1"),
        ("c", "c.tex:1"),
        ("d", "d.tex:4"),
        ("9", "main.tex:4"),
    ]
    assert document.files["b.tex"] == hashlib.sha256(b"$b$").hexdigest()
    assert len(document.files) == 6


def test_a_copy_of_a_usual_package_does_not_replace_its_table(read):
    main = whole(r"\usepackage{todonotes}", r"\todo{$b$}$a$")
    assert formulas(read(main, todonotes_sty=r"\newcommand\todo{\@todo}")) == ["a"]
    assert formulas(read(main, todonotes_sty=r"\newcommand\todo[1]{#1}")) == ["b", "a"]


def test_imports_look_in_their_own_folder(read):
    document = read(
        r"\subimport*{parts/}{a}\input{b}", parts__a_tex=r"\input{b}", parts__b_tex="$a$", b_tex="$b$"
    )
    assert formulas(document) == ["a", "b"]


def test_an_absent_file_is_an_error_unless_it_is_to_be_listed(read, tmp_path):
    with pytest.raises(InputError, match=r"gone\.tex: cannot be read"):
        read(r"\input{gone}$a$")
    document = read_manuscript(tmp_path / "main.tex", allow_missing=True)
    assert (formulas(document), document.missing) == (["a"], (f"{tmp_path / 'main.tex'}:1: gone",))


def test_a_bracket_that_a_macro_makes_does_not_end_a_title(read):
    document = read(r"\def\r#1{\hyperref[#1]{That}}\begin{lemma}[\r{a} again]$b$\end{lemma}")
    assert (document.passages[0].title, formulas(document)) == ("That again", ["b"])


def test_other_authors_chapters_load(shared):
    for row in map(json.loads, shared("papers/chapters.jsonl").read_text().splitlines()):
        document = read_manuscript(shared(f"papers/{row['root']}"), allow_missing=True)
        assert str(shared(f"papers/{row['file']}")) in document.files
        assert len(maths(document)) > 300
        assert not any(math.fault for math in maths(document))


def test_a_style_past_the_reader_leaves_its_names_unexpanded(read):
    style = r"\begingroup\catcode`\!=1 \def\a@b#1\@nil{}\a@b x \renewcommand{\k}{2}"
    main = whole(r"\def\k{1}\usepackage{house}\def\j{3}", r"$\k+\j$")
    assert formulas(read(main, house_sty=style)) == [r"\k+3"]
    with pytest.raises(InputError, match=r"house\.sty:1: \\newcommand lacks its closing"):
        read(main, house_sty=r"\newcommand{\i}{")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("latin-1"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
    ],
)
def test_encodings(read, save):
    text = whole("", "Erdös % note\nhas\n\n\\[a\n<b\\]")
    clean, saved = read(text), read(save(text))
    assert (saved.passages, saved.places) == (clean.passages, clean.places)
    assert maths(saved)[0].before == "erdös has."


def outline(document):
    return [
        (passage.kind, passage.label, *(m.source for m in passage.maths)) for passage in document.passages
    ]


def proved(document):
    return [passage.label for passage in document.passages if passage.kind == "proof"]


def stated(kind, label):
    return rf"\begin{{{kind}}}\label{{{label}}}x\end{{{kind}}}"


def proof(title=""):
    return r"\begin{proof}" + (title and f"[{title}]") + r" x\end{proof}"


THEOREM, LEMMA = stated("theorem", "t"), stated("lemma", "l")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (THEOREM + proof() + LEMMA + proof("Sketch"), "tl"),
        (THEOREM + LEMMA + proof(r"Proof of Theorem~\ref{t}") + proof(), "tl"),
        (THEOREM + LEMMA + proof() + proof(), "lt"),
        (THEOREM + stated("remark", "r") + proof(), "t"),
        (LEMMA + proof(r"Lower bound of \cref{t}") + THEOREM, "t"),
        (THEOREM + LEMMA + proof(r"Proof of \autoref{t} using Lemma~\ref{l}"), "t"),
        (LEMMA + THEOREM + proof(r"Proof, using Lemma~\ref{l}"), "t"),
        (THEOREM + proof(r"Sketch; see \ref{s}") + r"\section{More}\label{s}", "t"),
        (THEOREM + proof(r"Proof of \ref{z}"), "z"),
        (r"\newtheorem{theorem}{Theorem}" + THEOREM + LEMMA + proof("Proof of Theorem 1"), "t"),
        (THEOREM + LEMMA + r"\subsection{Proof of Theorem~\ref{t}}" + proof(), "t"),
        (THEOREM + r"\section{Proof of \ref{t}}" + LEMMA + proof() + proof(), "lt"),
        (THEOREM + r"\section{Proof of \ref{t}} First" + LEMMA + proof() + r"Done\section{B} x", "tlt"),
        (THEOREM + LEMMA + r"\paragraph{Proof of \ref{t}.} x", "t"),
        (r"\section{A}\label{s}" + THEOREM + r"\section{Proofs for Section~\ref{s}} x", ""),
        (
            r"\newenvironment{proofof}[1]{\textbf{Proof of #1.}}{$\Box$}"
            + (THEOREM + LEMMA + r"\begin{proofof}{\ref{t}} x\end{proofof}"),
            "t",
        ),
        (
            r"\newenvironment{proofof}[1]{\par\begin{proof}[Proof of #1]}{\end{proof}}"
            + (THEOREM + LEMMA + r"\begin{proofof}{\ref{t}} x\end{proofof}"),
            "t",
        ),
        (r"\begin{restatable}[A]{lemma}{again}\label{r}x\end{restatable}" + proof(), "r"),
    ],
)
def test_which_result_a_proof_proves(read, source, expected):
    assert proved(read(source)) == list(expected)


def test_nesting_and_labels(read):
    document = read(
        r"\begin{abstract}$0$\end{abstract}\section{A}\label{s}$1$\subsection{B}"
        r"\begin{lemma}\begin{equation}\label{e}2\end{equation}\end{lemma}"
        r"\begin{proof}$3$\begin{claim}\begin{enumerate}\item\label{i}$4$\end{enumerate}\label{c}\end{claim}"
        r"\begin{proof}$5$\end{proof}\paragraph{Last step.}$6$\end{proof}$7$"
    )
    assert outline(document) == [
        ("text", "abstract", "0"),
        ("text", "s", "1"),
        ("statement", "lemma-1", "2"),
        ("proof", "lemma-1", "3", "6"),
        ("statement", "c", "4"),
        ("proof", "c", "5"),
        ("text", "s", "7"),
    ]


def test_numbers(read):
    preamble = (
        r"\newtheorem{thm}{Theorem}[section]\newtheorem{lem}[thm]{Lemma}"
        r"\newtheorem{obs}{Observation}\newtheorem*{main}{Main Theorem}"
    )
    body = r"\section{A}<thm>\section{B}<obs><thm>\section*{C}<lem><main><fact>"
    body += r"\appendix\section{D}\section{E}<lem>"
    document = read(whole(preamble, re.sub(r"<(\w+)>", r"\\begin{\1}[On \\emph{It}]x\\end{\1}", body)))
    assert [(passage.name, passage.in_appendix) for passage in document.passages] == [
        ("Theorem 1.1", False),
        ("Observation 1", False),
        ("Theorem 2.1", False),
        ("Lemma 2.2", False),
        ("Main Theorem", False),
        ("Fact", False),
        ("Lemma B.1", True),
    ]
    assert {passage.title for passage in document.passages} == {"On It"}


def test_the_paper_loses_no_formula(shared):
    path = shared("paper/paper.tex")
    document, text = read_manuscript(path), path.read_text()
    body = text[text.index(r"\begin{document}") :]
    pattern = r"\$(.*?)\$|\\\[(.*?)\\\]|\\begin\{equation\}(?:\\label\{.*?\})?(.*?)\\end\{equation\}"
    written = [" ".join("".join(parts).split()) for parts in re.findall(pattern, body, re.DOTALL)]
    assert [math.source for math in maths(document)] == written
    for math in maths(document):
        assert structure(math.tokens)
    lines = text.split("\n")
    for passage in document.passages:
        opening = " ".join(lines[passage.place.line - 1 : passage.place.line + 1])
        if title := re.match(r"\\begin\{proof\}\[[^]]*\\ref\{(.*?)\}", opening):
            assert passage.label == title[1]
    assert len(proved(document)) == body.count(r"\begin{proof}")
