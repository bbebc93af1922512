"""Terms, witnesses and typed formulas as MathML, in the paper's own symbols."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from markupsafe import Markup

from checks.formulas.printing import as_latex
from checks.kernel.enclosure import Value
from checks.kernel.tables import Table
from checks.kernel.terms import Expr, Var, conjuncts
from checks.kernel.text import as_text
from checks.provers.outcome import Sweep, Witness
from reports.page.mathml import mathml
from reports.wording import counted, decimal_text, number_text, range_text, spelled_out, sweep_text

_PREAMBLE = r"\newcommand{\at}[3]{{\left.#1\right|}_{#2=#3}}"
_BREAK = re.compile(r"[<=>]| [-+] |\\(?:le|ge|ne|Rightarrow|quad|text)")
_LONG = 60  # Characters of TeX.
_WORD = re.compile(r"\\mathit\{((?:[A-Za-z0-9]|\\_){2,})\}")


def typeset(tree: Expr) -> Markup:
    """A browser cannot break a line inside MathML, so a formula is set as several elements."""
    links = [[_math(piece) for piece in _pieces(as_latex(link))] for link in conjuncts(tree)]
    if not all(map(all, links)):
        return Markup("<code>{}</code>").format(spelled_out(as_text(tree)))
    return Markup(" and ").join(map(Markup("<wbr>").join, links))


def _pieces(latex: str) -> Iterator[str]:
    """Cut before each relation and connective that stands in no bracket, and in a long sum."""
    depth, start = 0, 0
    for token in re.finditer(r"\\not\b ?(?:\\[A-Za-z]+|.)|\\[A-Za-z]+|\\.| [-+] |.", latex):
        depth += (token[0] in ("{", r"\left", r"\begin")) - (token[0] in ("}", r"\right", r"\end"))
        least = _LONG if token[0] in (" + ", " - ") else 1
        if not depth and _BREAK.fullmatch(token[0]) and token.start() - start >= least:
            yield latex[start : token.start()]
            start = token.start()
    yield latex[start:]


def _math(latex: str) -> Markup:
    """A ledger's own names have no spelling. A paper would write p_minus with a sign, and words upright."""
    latex = latex.replace("_{minus}", "_{-}").replace("_{plus}", "_{+}")
    latex = _WORD.sub(lambda word: r"\class{operator}{\text{" + word[1].replace(r"\_", "-") + "}}", latex)
    latex = "{}" * latex.startswith((" + ", " - ")) + latex
    return mathml(_PREAMBLE + latex if r"\at{" in latex else latex)


def number(size: Value | Expr) -> Markup:
    """Exact where that is short enough to read, and otherwise with its decimal."""
    if isinstance(size, Expr):
        return typeset(size)
    text = number_text(size) if isinstance(size, Fraction) else f"about {decimal_text(size)}"
    return Markup("{}").format(text.replace("-", "\N{MINUS SIGN}"))


def witness(values: Witness) -> Markup:
    """A table is for the evaluator. What a reader needs of it stands beside it, under names."""
    named = [typeset(name) + " = " + number(x) for name, x in values.items() if not isinstance(x, Table)]
    return Markup('<span class="value">{}</span>').format(Markup(',</span> <span class="value">').join(named))


def sweep(found: Sweep, symbols: Iterable[Var]) -> Markup:
    if found.failure is not None or not found.points:
        return Markup("{}").format(sweep_text(found))
    known = {each.name: each for each in symbols}
    ranges = (typeset(known.get(x, Var(x))) + f" in {range_text(*span)}" for x, span in found.ranges.items())
    return Markup(", ").join([f"the sweep agrees at {counted(found.points, 'point')}", *ranges])


def typed(tex: str) -> Markup:
    """A formula as a manuscript would print it, or else as its source."""
    return mathml(tex) or Markup("<code>{}</code>").format(spelled_out(tex))
