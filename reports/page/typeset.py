"""Formulas as MathML. A symbol's spelling is the user's LaTeX, so only known markup is let through."""

from contextlib import suppress
from functools import lru_cache
from html import unescape
from unicodedata import lookup
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from checks.formulas.printing import as_latex
from checks.kernel.terms import RELATIONS, App, Expr, conjuncts
from checks.kernel.text import as_text
from reports.wording import spelled_out

_TOKENS = {"mi", "mn", "mo", "mtext"}
_TAGS = _TOKENS | {"mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "mover", "munder", "munderover"}
_ATTRIBUTES = {"stretchy", "fence", "form", "linethickness", "mathvariant", "accent"}
_PREAMBLE = r"\newcommand{\at}[3]{{\left.#1\right|}_{#2=#3}}"
_FUNCTIONS = {"exp", "log", "min", "max"}
_FONTS = {"bold", "double-struck", "script", "fraktur"}
_BRACKETS = set("()[]{}|⌊⌋⌈⌉")
_ACCENTS = {"\N{MACRON}", "~", "^"}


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


@lru_cache(maxsize=4096)
def _math(latex: str) -> Markup:
    """Empty where the converter fails or meets a command that it does not know."""
    try:
        root = convert_to_element(_PREAMBLE + latex if r"\at{" in latex else latex)
    except Exception:  # Its errors share no base class.
        return Markup()
    if any("\\" in text for text in root.itertext()):
        return Markup()
    return Markup("<math>{}</math>").format(Markup().join(map(_clean, root)))


def _clean(element: Element, is_tall: bool = True) -> Markup:
    """`is_tall` says whether the enclosing row holds a fraction. Other brackets look best unstretched."""
    if element.tag == "mspace":
        return Markup('<mspace width="0.2em"></mspace>')
    tag, text = element.tag if element.tag in _TAGS else "mrow", unescape(element.text or "")
    kept = {key: value for key, value in element.attrib.items() if key in _ATTRIBUTES}
    if tag == "mover" and unescape(element[-1].text or "") in _ACCENTS:
        kept["accent"] = "true"
    if tag == "mo" and text in _BRACKETS:
        kept |= {"lspace": "0", "rspace": "0"} | ({} if is_tall else {"stretchy": "false"})
    if tag in ("mi", "mo") and text in _FUNCTIONS:
        tag, kept = "mo", {"lspace": "0.17em", "rspace": "0"}
    if "minsize" in element.attrib:  # The brackets of a binomial coefficient.
        kept |= {"stretchy": "true", "minsize": "1.8em", "maxsize": "1.8em"}
    if tag in _TOKENS:
        inside = escape(spelled_out(_in_font(text, element.get("mathvariant", ""))))
    else:
        has_fraction = element.find(".//mfrac") is not None
        inside = Markup().join(_clean(child, has_fraction) for child in element)
    settings = Markup().join(Markup(' {}="{}"').format(*pair) for pair in kept.items())
    return Markup("<{0}{1}>{2}</{0}>").format(tag, settings, inside)


def _in_font(letter: str, font: str) -> str:
    """Chromium ignores `mathvariant`, so a bold or blackboard letter must be its own character."""
    for prefix in ("MATHEMATICAL ", "") if font in _FONTS else ():
        with suppress(KeyError):
            return lookup(f"{prefix}{font} {'CAPITAL' if letter.isupper() else 'SMALL'} {letter}")
    return letter
