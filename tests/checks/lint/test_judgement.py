"""Small texts, each with the status that a mathematician would give its last claim."""

import pytest

from checks.latex.source import read_manuscript
from checks.lint.judging import judge
from checks.lint.reading import read_document


def statuses(tmp_path, body):
    text = (
        body
        if r"\begin{" in body.replace(r"\begin{equation", "").replace(r"\begin{cases", "")
        else rf"\begin{{proof}}{body}\end{{proof}}"
    )
    (tmp_path / "note.tex").write_text(
        rf"\newtheorem{{lemma}}{{Lemma}}\begin{{document}}{text}\end{{document}}"
    )
    found = sorted(read_document(read_manuscript(tmp_path / "note.tex")), key=lambda each: each.spot)
    return [judge(each.question) for each in found if each.question]


PROVED = [
    r"So $\min\{x,y\}\le\max\{y,z\}$.",
    r"So $\sqrt[3]{8}+\log_2[8]+\exp\{0\}=6$.",
    r"Let $t>2$. Then $t^2>2t$.",
    r"We get $u^3\le u$ for $0\le u\le1$.",
    r"Thus $c^2\ge9$, where $c=3+v^2$.",
    r"Suppose $y<0$. Then $y^3<0$. Now suppose $y>2$. Then $y^3>8$.",
    r"Let $h(s)=s^2+s$. Then $h(r-1)=r^2-r$.",
    r"Here $\frac57=0.7142\ldots$.",
    r"Here $\sqrt3\approx1.732$.",
    r"So $\Pr[X>1]\Pr[Y>1]\le1$.",
    r"So $\mathbb E[2X+Y+1]=2\mathbb E[X]+\mathbb E[Y]+1$.",
    r"So $|S|+\|v\|\ge0$.",
    r"Let $k$ be an integer with $k>3$. Then $2k\ge8$.",
    r"Let $a>1$. Then $a$ is at most $a^2$.",
    r"We have $3\le x+1\iff x\ge2$.",
    r"Then \[|y|=\begin{cases}y&\text{if }y\ge0,\\-y&\text{if }y<0.\end{cases}\]",
    r"Logarithms are to base $2$ throughout. Then $\log8=3$.",
    r"So $(1+i)^2=2i$ for the complex unit.",
    r"\begin{lemma}If $q\ge5$, then $q^2>20$.\end{lemma}\begin{proof}Indeed $q^2\ge25$.\end{proof}",
    r"Throughout, $w\ge3$.\begin{lemma}We have $w^2\ge9$.\end{lemma}",
    r"Case 1: $x\ge2$. Then $x^2\ge4$. Case 2: $x\le-2$. Then $x^3\le-8$.",
    r"We have $y^2\ge9$, since $y\ge3$. Thus $y^2>8$.",
    r"Throughout, $h$ is at least one.\begin{proof}Stop when it has seen $h=2w$ rows. So $h/2=w$.\end{proof}",
    r"Without loss of generality $a\ge b$. Then $\max(a,b)=a$.",
    r"Here $\log$ denotes $\log_2$. We have $\log16=4$.",
    r"We have $1+2+\dots+k=\frac{k(k+1)}2$.",
    r"We have $\int_0^1x^3\,dx=\frac14$.",
    r"We have $\frac16 15^3=562.5$.",
    r"So $\mathbb E\left[\frac{cX+Y}2\right]=\frac c2\mathbb EX+\frac12\mathbb E[Y]$.",
    r"So $\|x-y\|\le\|x\|+\frac12\|2y\|$.",
    r"So $\Pr[A\cup B]\le\Pr[A]+\Pr[B]$.",
    r"Assume\begin{equation}\label{q}3U\le V+U.\end{equation}\par Next. By \eqref{q}, $2U\le V$.",
]
# Each last claim is false, or follows only from what it may not use.
NOT_PROVED = [
    r"Let $u,v\in\mathbb R^d$. Then $(u\cdot v)^2=(u\cdot u)(v\cdot v)$.",
    r"Take permutations $\sigma$ and $\tau$.\begin{lemma}We have $\sigma\tau=\tau\sigma$.\end{lemma}",
    r"So $[y]+[y]=[2y]$.",
    r"For instance, take $y=5$. In general, $y^2\ge3y$.",
    r"Our goal is the bound $a\le b$. First, $a-1\le b$.",
    r"With probability at least $0.3$, $Z\ge2$. Always $Z>1$.",
    r"\begin{lemma}If $y\ge3$, then $y^2\ge9$, and vice versa.\end{lemma}\begin{proof}So $y>0$.\end{proof}",
    r"Suppose $x>1$. Then $x^2>1$. Otherwise $x^3>1$.",
    r"If $x>1$, then $x^2>1$. In any case $x^3>1$.",
    r"Let $x<1$. For all $x>0$ we have $x^2<1$.",
    r"Let $x>2$. Now let $x$ be any point. Then $x^2>4$.",
    r"We claim that $a\le b$. Indeed $a-1\le b$.",
    r"It suffices to show that $a\le b$. We have $a-1\le b$.",
    r"It is not true that $a\le b$. We have $a-1\le b$.",
    r"Either $a>1$ or $a<0$. So $a>0$.",
    r"If the graph is bipartite, then $a\le b$. If it is odd, then $a-1\le b$.",
    r"We have $f(x+y)=f(x+y+0)\cdot1$ and $f(2x)=2f(x)$.",
    r"Let $A$ and $B$ be matrices. Then $AB=BA$.",
    r"Let $z$ be complex. Then $|z|^2=z^2$.",
    r"So $\mathbb E[XY]=\mathbb E[X]\mathbb E[Y]$.",
    r"So $\sum_{i=1}^nf(i)=nf(i)$.",
    r"Let $d$ be the degree of $v$. The degree of $v$ is at most $3$. So $v\le4$.",
    r"\begin{lemma}We have $a\le b$.\end{lemma}\begin{proof}So $a-1\le b$.\end{proof}",
    r"\begin{lemma}We have\begin{equation}\label{e}a\le b.\end{equation}\end{lemma}"
    r"\begin{proof}By \eqref{e}, $a-1\le b$.\end{proof}",
    r"For example, let $y=2t^2$.\begin{lemma}We have $y\ge0$.\end{lemma}",
    r"\begin{proof}\begin{itemize}\item Let $x>1$.\item So $x>0$.\end{itemize}\end{proof}",
    r"Case 1: $x>1$. Then $x^2>1$. Case 2: the rest. Then $x^3>1$.",
    r"So $\mathbb E[cX]=c\,\mathbb E[X]$, where $c$ is a random sign.",
    r"So $\|x+y\|=\|x\|+\|y\|$.",
    r"So $\frac{d}{dx}y^2=0$.",
    r"So $1+3+\dots+n=S$, and $2S=n(n+1)$.",
    r"\begin{lemma}The cost is $a$ for $x>2$; $b$ for $x>0$.\end{lemma}\begin{proof}So $x>1$.\end{proof}",
    r"\begin{tikzpicture}\node{$k=4$};\end{tikzpicture}" + "\nSo $k^2>9$.",
    r"\begin{proof}Assume\begin{equation}\label{q}u\le1.\end{equation}\end{proof} By \eqref{q}, $u\le2$.",
]
ERRORS = {
    r"By the induction hypothesis, $S(n)\le3(3^{n-1}-1)+2=3^n+1$.": "3^{n}-1",
    r"The rate is $\frac18=0.0125$.": r"\frac{1}{8}=0.125",
    r"So $\frac57=0.7242\ldots$.": r"\frac{5}{7}=0.7142\ldots",
    r"So $e^3\approx7.39$.": r"e^{3}\approx 20.09",
    r"Then $(u+v)^2-u^2-v^2=u^2+2uv+v^2-u^2-v^2=3uv$.": "=2uv",
    r"Then $(u-1)(u+1)=u^2+1$.": "u^{2}-1",
    r"So $\Pr[A]+\frac13\Pr[A]=\frac53\Pr[A]$.": r"\frac{4}{3}",
    r"For $0<t<1$ we have $t^2\ge t^3+t$.": "",
    r"Let $P,Q>0$. By assumption,\begin{equation}\label{e}P\le3Q+P/2.\end{equation}"
    r"Rearranging \eqref{e}, $Q\ge6P$.": r"\frac{P}{6}",
    r"\begin{lemma}Let $n\ge10$.\end{lemma}\begin{proof}Then $2n+11\le3n$.\end{proof}": "10",
    r"For all $x>0$ we have $(x+1)^3=x^3+x+1$.": "",
    r"\begin{lemma}Let $k\ge2$ be an integer. Then $k!\ge2^k+k$.\end{lemma}": "",
    r"Clearly $\frac1n\le\frac1{n+1}$.": "",
    r"So $\frac13=0.3334\ldots$.": "0.3333",
    r"So $\frac78=0.874$.": "0.875",
    r"So $\frac12-\frac13=\frac15$.": r"=\frac{1}{6}",
    r"So $\lim_{n\to\infty}\frac{2n+1}{n+3}=3$.": "=2",
    r"So $1+2+\dots+n=\frac{n(n-1)}2$.": "n+1",
    r"So $\frac{d}{dx}x^3=2x^2$.": "=3x^{2}",
    r"So $\frac{(n+1)!}{n!}=n\cdot1$.": "",
    r"For real $t$, $\cos t=\frac{e^{it}-e^{-it}}2$.": "+",
    r"Hence $g$ must grow when $t\ge0$, so $\sin t\ge t$.": r"\le t",
    r"We have $|a+b|\ge|a|+|b|$ for all real $a$ and $b$.": r"\le",
    r"So $|x-y|+|y-z|<\frac\epsilon2+\frac\epsilon3=\epsilon$.": r"\frac{\epsilon}{2}+\frac{\epsilon}{2}",
    r"Suppose $s<1$. Then $s^3<1$. Now suppose $s>2$. Then $s(s+1)=s^2+2s$.": "s^{2}+s",
    r"Let $u,v>0$ and suppose\begin{equation}\label{h}4u\le v+u.\end{equation}"
    r"By \eqref{h}, $u\le v/5$.": r"\frac{v}{3}",
    r"So $n\log n+2n\log n=4n\log n$.": "",
}
NO_ALARM = [
    r"When $n$ is even, $2\lfloor n/2\rfloor=n$.",
    r"Suppose that the graph is a tree. Then $7\le5-1=4$. Hence it has a cycle.",
    r"So $30!=3\times10^{32}$.",
    r"To the nearest ten, $7\cdot13=90$.",
    r"One might hope that $(a+b)^2=a^2-b^2$.",
    r"Let $x>0$. Setting the derivative to zero gives $2x-1=0$.",
    r"Comparing the two counts gives $3k+1=2k+5$, so $k=4$.",
    r"Let $p$ be a prime with $p>2$. Then $p+1\ge4$ and $2p\ge p+3$.",
    r"Let $\varepsilon>0$. Then $\varepsilon^2+\varepsilon\le2\varepsilon$.",
    r"For large $n$ we have $n\le n+100\le2n$.",
    r"Suppose $t>1$. Then $t^2+1\le2t$, which is absurd.",
    r"Let $G$ have $n$ vertices and $m\ge n$ edges, where $n\ge4$. All degrees are three, so $2m\ge3n$.",
    r"Modulo $5$ we have $2\cdot3=1$.",
    r"The share is $\frac34=75$\%.",
    r"So $\frac13=0.33$, and $2^{10}\approx1000$, and $\pi\approx3.15$.",
    r"We get $10\cdot100=1,000$ and $\frac12=0,5$.",
    r"Is it true that $2^3=3^2$?",
    r"A common mistake is to write $(a+b)^2=a^2+3ab+b^2$.",
    r"Since they are identically distributed, $\mathbb E[X_1]+\mathbb E[X_2]=2\mathbb E[X_1]$.",
    r"As both have one sign, $1\le|x|+|y|=|x+y|$.",
    r"The tree has depth $\log 8=3$.",
    r"The edge $e$ has $2e=6$.",
    r"Let $n$ be even. Then $1\le\lceil n/2\rceil=n/2$.",
    r"We have \[(a+b)^2=a^2+ab\\ \text{(more)}\\ +ab+b^2.\]",
    r"Let $x>0$. We have\[F\le x^2+x\le2x,\]where the last step uses $x\le1$.",
    r"Let $x>0$. We have\[F\le x^2+x\le2x.\]The last step holds since $x\le1$.",
    r"Let $x>0$. We have\[F\le x^2+x\overset{(a)}{\le}2x.\]",
    r"Let $x>0$. By the lemma, $F\le x^2+x\le2x$.",
    r"\begin{assumption}We have $g\le1$.\end{assumption}"
    r"\begin{proof}Let $g>0$. So $F\le g^2\le g$.\end{proof}",
    r"Let $N$ be the number of rounds.\begin{lemma}If $T\ge2$ and $N\ge1$, then $2N\le T+1$.\end{lemma}",
    r"Counting the leaves gives $n^2+2\le3n$.",
    r"Let $t\ge1$. The claim is trivial for $t\le3$. So $y\le t+3\le2t$.",
    r"Let $x,y>0$. Order them by size. Then $z\le x+y\le2x$.",
    r"Let $x>0$. We have\[z\le x+x^2\le2x\qquad(x\le1).\]",
    r"We always take $q$ to be at least $5$.\begin{proof}Suppose $q>0$. So $y\le q+4\le2q$.\end{proof}",
    r"\begin{exercise}True or false?\begin{itemize}\item $2^3=6$\item $3\cdot3=6$\end{itemize}\end{exercise}",
    r"Throughout, arithmetic is modulo $17$.\begin{lemma}We have $3\cdot6=1$.\end{lemma}",
    r"The table gives $1+1=0$.",
    r"Put $c=(L-h)/L\ge1/2$.",
    r"So $\frac23=0.6667\ldots$ and $\frac23=0.6666\ldots$.",
    r"In these units $2\pi=1$.",
    r"The eccentricity is $e=0.2$, so $1-e^2=0.96$.",
    r"If $1+1=3$, then anything goes.",
    r"The statement ``$2+2=5$'' is a proposition.",
    r"The symbol is $\left(\frac27\right)=1$, and $[7/2]=3$, and $|\{5\}|=1$, and $\frac17=0.(142857)$.",
    r"So $\sin30=\frac12$, and $7/2=3$, and $3\cdot0.333=1$, and $1.05^{10}\cdot1000=1629$.",
    r"Let $n=3$. The table lists other sizes: $n^2=16$ in the second row.",
    r"Let $k\ge1$. The cases $k\le4$ are checked by hand. Now $2^k\ge k^2+1$.",
    r"Let $t\ge0$. By scaling we reduce to the unit interval. Then $t^2\le t$.",
    r"Fix $h>0$. The stability bound is $2h\le h^2+1/2$.",
    r"For $n\ge n_0$, $n+10\le2n$.",
    r"Let $x$ be idempotent. Then $x^2+x=2x$.",
    r"Let $A,B\in\mathbb R^{n\times n}$. Then $AB-BA=2AB$.",
    r"We get $Ch+Ch=Ch\cdot1$.",
    r"For $n\ge2$ we have $\log(2n)=\log n+1$.",
    r"\begin{algorithmic}\State $2k=k+k+1$\end{algorithmic}",
]


@pytest.mark.parametrize("body", PROVED)
def test_a_step_that_follows_is_proved(tmp_path, body):
    assert statuses(tmp_path, body)[-1].status == "proved"


@pytest.mark.parametrize("body", NOT_PROVED)
def test_a_step_is_not_proved_from_what_does_not_hold_there(tmp_path, body):
    assert statuses(tmp_path, body)[-1].status != "proved"


@pytest.mark.parametrize(("body", "repair"), ERRORS.items())
def test_a_slip_is_an_error_with_its_repair(tmp_path, body, repair):
    evidence = statuses(tmp_path, body)[-1].evidence
    assert evidence and evidence.witness and repair.replace(" ", "") in evidence.repair.replace(" ", "")


@pytest.mark.parametrize("body", NO_ALARM)
def test_what_an_author_may_rightly_write_is_no_error(tmp_path, body):
    assert not [each.evidence for each in statuses(tmp_path, body) if each.evidence]
