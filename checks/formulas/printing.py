"""Print a term as LaTeX. Reading that gives the same term back."""

import re

from checks.formulas.notation import every_part
from checks.formulas.operations import COUNTERS, ORDERS
from checks.kernel.terms import App, Expr, Function, Lambda, Num, Var, variables
from checks.kernel.text import (
    ATOM,
    LEVELS,
    LOGIC,
    POWER,
    PRODUCT,
    RELATION,
    SUM,
    chains,
    filled,
    level_of,
    shown_name,
    to_infinity,
)
from checks.latex.links import SIGNS
from checks.latex.symbols import GREEK
from constructions.numbers import exact_text

_TEX_SIGNS = {sign: tex for tex, sign in SIGNS.items()}
_BIG = ("sum", "prod", "integral", "limit")
_NO_SCRIPT = ("/", "factorial", "log", "logb", "sin", "cos", "arcsin", "arctan")
_TEX_FORMS = {
    "/": r"\frac{#}{#}",
    "binomial": r"\binom{#}{#}",
    "sqrt": r"\sqrt{#}",
    "floor": r"\left\lfloor #\right\rfloor",
    "ceil": r"\left\lceil #\right\rceil",
    "abs": r"\left|#\right|",
    "logb": r"\log_{#}\left(#\right)",
    "diff": r"\frac{\partial \left(#\right)}{\partial #}",
    "at": r"\at{#}{#}{#}",
    "where": r"\left(#\right)",
}


def symbol_tex(name: str) -> str:
    """LaTeX for a plain name."""

    def letter(word: str) -> str:
        if word in ("eps", "varepsilon"):
            return r"\varepsilon" if word == "eps" else ""
        return word if len(word) == 1 and word.isascii() else f"\\{word}" * (f"\\{word}" in GREEK)

    base, mark, subscript = name.partition("_")
    if letter(base) and (not mark or re.fullmatch(r"[A-Za-z0-9]+", subscript)):
        return letter(base) + (f"_{{{subscript}}}" if mark else "")
    return r"\mathit{" + name.replace("_", r"\_") + "}"


def as_latex(tree: Expr, at_least: int = LOGIC) -> str:
    op = tree.op if isinstance(tree, App) else ""
    # These need brackets only under a script. A sum's body would swallow a following factor.
    level = POWER if op in _NO_SCRIPT else SUM if op in _BIG else level_of(tree)
    if level < at_least:
        return rf"\left({as_latex(tree)}\right)"
    match tree:
        case Num(value):
            return exact_text(value)
        case Var(name):
            return tree.tex or symbol_tex(name)
        case App("pi", ()):
            return r"\pi"
        case App("apply", (Function() as function, *inputs)):
            return filled(_pattern_tex(function), map(as_latex, inputs))
        case App("all", (Lambda() as binder,)):
            name_shown = shown_name(binder)
            return rf"\text{{for all {binder.sort} }}{as_latex(name_shown)}: {as_latex(binder(name_shown))}"
        case App("and", parts):
            is_list = all(level_of(part) == RELATION for part in parts)
            return (r",\quad " if is_list else r"\text{ and }").join(
                chains(parts, as_latex, _TEX_SIGNS)
            ) or r"\top"
        case App("or" | "implies", parts):
            word = r"\text{ or }" if op == "or" else r" \Rightarrow "
            return word.join(as_latex(part, RELATION) for part in parts) or r"\bot"
        case App("not", (operand,)):
            return rf"\lnot {as_latex(operand, ATOM)}"
        case App("neg", (operand,)):
            return f"-{as_latex(operand, POWER)}"
        case App("factorial", (operand,)):
            return f"{as_latex(operand, ATOM)}!"
        case App("^", (base, exponent)):
            text = as_latex(base, ATOM)
            text = (
                rf"\left({text}\right)"
                if (isinstance(base, Var) or getattr(base, "op", "") == "apply") and re.search("['^]", text)
                else text
            )
            return f"{text}^{{{as_latex(exponent)}}}"
        case App("*", _):
            return _product(tree)[0]
        case App("sum" | "prod" | "integral", (Lambda() as binder, first, last)):
            return _ranged(op, binder, as_latex(first), as_latex(last))
        case App("limit", (Lambda() as binder,)):
            return _limit(binder)
        case App("converges" | "integrable", args):
            whole = App("limit" if op == "converges" else "integral", args)
            return rf"\operatorname{{exists}}\left({as_latex(whole)}\right)"
        case App("oddroot", (radicand, degree)):
            return rf"\sqrt[{as_latex(degree)}]{{{as_latex(radicand)}}}"
        case App(_, args) if op in _TEX_FORMS:
            return filled(_TEX_FORMS[op], map(as_latex, args))
        case App("+" | "-", (left, right)) if _shares_an_index(left, right):
            return f"{as_latex(left, ATOM)} {op} {as_latex(right, PRODUCT)}"
        case App(_, (left, right)) if op in LEVELS:
            return f"{as_latex(left, level)} {_TEX_SIGNS.get(op, op)} {as_latex(right, level + 1)}"
    assert isinstance(tree, App)
    arguments = ", ".join(map(as_latex, tree.args))
    if op in ("min", "max"):
        return rf"\{op}\left\{{{arguments}\right\}}"
    return rf"{_function_tex(op)}\left({arguments}\right)"


def _ranged(op: str, binder: Lambda, first: str, last: str) -> str:
    variable = shown_name(binder)
    name, body = as_latex(variable), as_latex(binder(variable), POWER)
    if op == "integral":
        return rf"\int_{{{first}}}^{{{last}}} {body}\,\mathrm{{d}} {name}"
    return rf"\{op}_{{{name}={first}}}^{{{last}}} {body}"


def _limit(binder: Lambda) -> str:
    if whole := to_infinity(binder):
        assert isinstance(whole.args[0], Lambda)
        return _ranged(whole.op, whole.args[0], as_latex(whole.args[1]), r"\infty")
    variable = shown_name(binder)
    is_usual = variable.integer == (variable.name in COUNTERS)
    among = "" if is_usual else rf"\in\mathbb{{{'Z' if variable.integer else 'R'}}}"
    return rf"\lim_{{{as_latex(variable)}{among}\to\infty}} {as_latex(binder(variable), POWER)}"


def _shares_an_index(left: Expr, right: Expr) -> bool:
    """Without brackets, a reader could take the right term to be part of a sum on the left."""
    shown = {part.shown.name for part in every_part(left) if isinstance(part, Lambda)}
    return bool(shown) and any(not shown.isdisjoint([name.name, *name.name]) for name in variables(right))


def _product(tree: Expr) -> tuple[str, bool]:
    """Side by side, unless that would read as a longer number, a mixed number or a call.

    Also whether a dot was needed. All later factors then need one, since a dot binds less tightly.
    """
    if not isinstance(tree, App) or tree.op != "*":
        return as_latex(tree, PRODUCT), False
    (left, dotted), right = _product(tree.args[0]), as_latex(tree.args[1], POWER)
    is_call = right.startswith(r"\left(") and not left[-1].isdigit() and not left.endswith(r"\right)")
    dotted = dotted or right[0].isdigit() or right.startswith(r"\frac") or is_call or left.startswith("-")
    return (rf"{left} \cdot {right}" if dotted else f"{left} {right}"), dotted


def _function_tex(op: str) -> str:
    if op in ORDERS:
        letter = symbol_tex(op.removesuffix("tilde"))
        return rf"\widetilde{{{letter}}}" if op.endswith("tilde") else letter
    return f"\\{op}"


def _pattern_tex(function: Function) -> str:
    """The function's name, with a # for each argument."""
    call = function.name[function.name.rindex("(") :] if function.name.endswith("#)") else ""
    stem, *_ = re.split(r"_\{|['^]", name := function.name.removesuffix(call))
    scripts = name.removeprefix(stem)
    labelled = re.sub(r"[^\W\d_]\w*", lambda word: rf"\mathrm{{{word[0]}}}".replace("_", r"\_"), scripts)
    return (function.tex or symbol_tex(stem)) + labelled + (rf"\left{call[:-1]}\right)" if call else "")
