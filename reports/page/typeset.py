"""Terms, witnesses and typed formulas as MathML, in the paper's own symbols."""

from fractions import Fraction

from markupsafe import Markup

from checks.formulas.printing import as_latex
from checks.kernel.enclosure import Value
from checks.kernel.tables import Table
from checks.kernel.terms import RELATIONS, App, Expr, conjuncts
from checks.kernel.text import as_text
from checks.provers.outcome import Witness
from reports.page.mathml import mathml
from reports.wording import decimal_text, number_text, spelled_out

_PREAMBLE = r"\newcommand{\at}[3]{{\left.#1\right|}_{#2=#3}}"


def typeset(tree: Expr) -> Markup:
    """A browser cannot break a line inside MathML, so each side of a relation is an element of its own."""
    links = [[_math(piece) for piece in _pieces(link)] for link in conjuncts(tree)]
    if not all(map(all, links)):
        return Markup("<code>{}</code>").format(spelled_out(as_text(tree)))
    return Markup(" and ").join(map(Markup("<wbr>").join, links))


def _pieces(tree: Expr) -> list[str]:
    whole = as_latex(tree)
    if isinstance(tree, App) and len(tree.args) == 2 and tree.op in RELATIONS:
        left = as_latex(tree.args[0])
        return [left, whole.removeprefix(left)]
    return [whole]


def _math(latex: str) -> Markup:
    """A ledger's own p_minus and p_plus have no spelling, and a paper would write them with signs."""
    latex = latex.replace("_{minus}", "_{-}").replace("_{plus}", "_{+}")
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


def typed(tex: str) -> Markup:
    """A formula as a manuscript would print it, or else as its source."""
    return mathml(tex) or Markup("<code>{}</code>").format(spelled_out(tex))
