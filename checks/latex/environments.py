"""The known environments. In a signature, `o` is an optional argument and `m` another."""

from checks.latex.scanner import Lexeme, Stream


def _table(rows: dict[str, str]) -> dict[str, str]:
    return {name + star: kind for names, kind in rows.items() for name in names.split() for star in ("", "*")}


# These set mathematics, after the given arguments.
MATH_ENVIRONMENTS = _table(
    {
        "math displaymath equation align gather multline eqnarray flalign subeqnarray mathpar": "",
        "alignat xalignat xxalignat": "m",
        "dmath darray DispWithArrows": "o",
        "IEEEeqnarray empheq": "om",
        "numcases subnumcases": "",
    }
)
# These only lay out the rows of a formula. A `p` is a position such as [t].
WRAPPERS = _table(
    {
        "split gathered lgathered rgathered aligned autobreak": "p",
        "multlined WithArrows": "oo",
        "alignedat array subarray": "pm",
        "IEEEeqnarraybox IEEEeqnarrayboxm": "oom",
    }
)
# These set text, so an = in them is no formula.
TEXT_ENVIRONMENTS = _table(
    {
        "document abstract itemize enumerate description list trivlist compactitem compactenum inparaenum "
        "center flushleft flushright quote quotation verse minipage figure table subfigure wrapfigure "
        "tabular tabularx longtable subequations dgroup thebibliography multicols framed mdframed tcolorbox "
        "small footnotesize sloppypar samepage appendix appendices algorithm algorithmic algorithm2e": ""
    }
)
# These print nothing, or a note for the authors.
UNPRINTED_ENVIRONMENTS = frozenset(("comment", "anfxnote", "anfxwarning", "anfxerror", "anfxfatal"))
# These hold drawing code, of which only the formulas between dollars are read.
PICTURES = _table({"tikzpicture tikzcd picture pspicture axis forest quantikz circuitikz xy asy": ""})


def begin(name: str) -> str:
    return rf"\begin{{{name}}}"


def end(name: str) -> str:
    return rf"\end{{{name}}}"


def environment_of(text: str) -> str:
    r"""The name in a `\begin{name}` or `\end{name}` lexeme, and "" for any other."""
    return text[text.index("{") + 1 : -1] if text.startswith((r"\begin{", r"\end{")) else ""


def environment_body(stream: Stream, opener: Lexeme) -> tuple[list[Lexeme], Lexeme]:
    """What stands between `opener` and its closer, and that closer."""
    closer, depth = end(environment_of(opener.text)), 1
    inside: list[Lexeme] = []
    while depth:
        inside.append(stream.take(opener, "its end"))
        depth += (inside[-1].text == opener.text) - (inside[-1].text == closer)
    return inside[:-1], inside[-1]
