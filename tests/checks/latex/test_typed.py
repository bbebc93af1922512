"""A typed formula loses the decoration that a manuscript's does, and nothing that its user can see."""

import random

import pytest

from checks.latex.maths import typed_tokens
from checks.latex.source import read_manuscript
from checks.latex.tokens import FormulaError, joined, tex_tokens

READINGS = [
    (r"x\stackrel{(a)}{\le}\underbrace{x+1}_{y}", r"x\le{x+1}"),
    (r"a\overset{\text{def}}{=}b\overset{(d)}{=}c", "a=b=c"),
    (r"X\stackrel{iid}{\sim}P", r"X\sim P"),
    (r"a\buildrel\rm CS\over\le b", r"a\le b"),
    (r"\underset{i}{\max}\,a_i", r"\max_{i}\,a_i"),
    (r"\overset{\circ}{x}", r"\overset{\circ}{x}"),
    (r"a\overset{(a)}{:=}1/\underbrace{x_i^2}_b", "a:=1/{x_i^2}"),
    (r"\frac{\underbrace{a+b}_c}2d", r"\frac{{a+b}}2d"),
    (r"a\le_pb", r"a\le_pb"),
    (r"a\mathrel{R}b", r"a\mathrel{R}b"),
    (r"\textcolor{red}{a+b}c", "{a+b}c"),
    (r"\sfrac12+\abs{x}", r"\frac{1}{2}+\left|x\right|"),
    (r"\num{1.5e-3}", r"{1.5\times10^{-3}}"),
    (r"\begin{aligned}a&\le b\label{e}\nonumber\end{aligned}", r"a&\le b"),
    (r"a<b\hspace{1cm}c<d", r"a<b\quad c<d"),
    (r"a<2\hspace{1pt}c<d", "a<2c<d"),
    (r"\sum_{i=1}^n\;\;i<d", r"\sum_{i=1}^n\;\;i<d"),
    (r"a<\sum_{i=1}^n\hspace{1em}i<d", r"a<\sum_{i=1}^ni<d"),
    ("x\u00b2\u207a\u207f+y\u2081\u2082\u2032", "x^{2+n}+y_{12}'"),
    ("\u221a(x+1)\u00a0+\u221a10+\u00bd", r"\sqrt{x+1}+\sqrt{10}+\frac{1}{2}"),
    ("\u2211\u230a\U0001d465\u230b\u211d", r"\sum\lfloor x\rfloor\mathbb{R}"),
]


@pytest.mark.parametrize(("text", "expected"), READINGS)
def test_typed_and_printed_formulas_read_alike(tmp_path, text, expected):
    assert joined(typed_tokens(text)) == expected
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{a}}\usepackage{{physics}}\begin{{document}}\[{text}\]\end{{document}}", "utf-8"
    )
    (math,) = read_manuscript(tmp_path / "a.tex").passages[0].maths
    assert (joined(math.tokens), math.fault) == (expected, "")


@pytest.mark.parametrize(
    ("text", "offender"),
    [
        (r"x\le5% or so", "%"),
        (r"x\le\phantom{-}1", r"\phantom"),
        (r"x\le\sout{1}2", r"\sout"),
        (r"x\le\verb|1|2", r"\verb"),
        (r"x\le\underbrace{x+1}_{\ge5}", r"\underbrace"),
        (r"x\le y-\underbrace{a+b}_c", r"\underbrace"),
        (r"x\le\textcolor{red}{\underbrace{a+b}_y}c", r"\underbrace"),
        (r"x\le2\underbrace{\textcolor{red}{a+b}}_y", r"\underbrace"),
        (r"x\le\boxed{y^2}^3", r"\boxed"),
        (r"x\underset{=}{<}y", r"\underset"),
        (r"x\underline{<}y", r"\underline"),
        (r"x\le1/\boxed{2y}", r"\boxed"),
        (r"x\le\cancel{9}4", r"\cancel"),
        (r"x\cancel{\le}4", r"\cancel"),
        (r"x\le1/\num{2e3}", r"\num"),
        (r"x\stackrel{d}{=}y", r"\stackrel"),
        (r"x\overset{\text{a.s.}}{\le}y", r"\overset"),
        (r"x\overset{n\to\infty}{=}y", r"\overset"),
        (r"x\stackrel{a}", r"\stackrel"),
        ("x<\u221a2y", "\u221a"),
        ("x<1\u00bd", "\u00bd"),
    ],
)
def test_refusals_point_at_their_cause(text, offender):
    with pytest.raises(FormulaError) as refusal:
        typed_tokens(text)
    assert refusal.value.place == text.index(offender)


def test_a_place_is_an_offset():
    text = r"ab \le  \boxed{12}\,c"
    for tokens in (tex_tokens(text), typed_tokens(text)):
        assert all(text.startswith(token.text, token.place) for token in tokens if token.text not in "{}")
    assert [token.place for token in tex_tokens(text)][:3] == [0, 1, 3]


def test_fuzz():
    names = "stackrel underset underbrace buildrel over cancel num text rm mathrel hspace"
    names += " kern qty big genfrac eqno"
    pieces = [rf"\{name} " for name in names.split()] + [
        *"{}{}()[]^_=<x1.$&\u221a\u00b2",
        r"\begin{array}",
        "\\\\",
    ]
    generator, read = random.Random(1), 0
    for _ in range(5000):
        text = "".join(generator.choices(pieces, k=generator.randrange(8)))
        try:
            assert all(0 <= token.place < len(text) for token in typed_tokens(text))
            read += 1
        except FormulaError as refusal:
            assert 0 <= refusal.place < len(text)
    assert 1000 < read < 4000
