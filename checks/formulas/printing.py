"""Print a tree as plain text or LaTeX. Parsing either gives the same tree back."""

import re
from collections.abc import Callable

from checks.formulas.grammar import USER_FUNCTION
from checks.formulas.links import SIGNS
from checks.formulas.notation import GREEK
from checks.formulas.tree import CONNECTIVES, ORDERS, RELATIONS, App, Expr, Num, Var
from constructions.numbers import exact_text

# How tightly each operator binds; everything else is an atom.
_LOGIC, _RELATION, _SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(7)
_LEVELS = {
    **dict.fromkeys(CONNECTIVES, _LOGIC),
    **dict.fromkeys(RELATIONS, _RELATION),
    **{"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "neg": _SIGNED, "^": _POWER},
}
_TEX_SIGNS = {sign: tex for tex, sign in SIGNS.items()}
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


def _level(tree: Expr) -> int:
    return _LEVELS.get(tree.op, _ATOM) if isinstance(tree, App) else _ATOM


def _chains(parts: tuple[Expr, ...], show: Callable[[Expr, int], str], signs: dict[str, str]) -> list[str]:
    """The conjuncts as text, with links that share a side run together."""
    texts: list[str] = []
    last = None
    for part in parts:
        link = part if isinstance(part, App) and part.op in RELATIONS else None
        if link and link.args[0] == last:
            texts[-1] += f" {signs.get(link.op, link.op)} {show(link.args[1], _SUM)}"
        else:
            texts.append(show(part, _RELATION))
        last = link.args[1] if link else None
    return texts


def as_text(tree: Expr, at_least: int = _LOGIC) -> str:
    level = _level(tree)
    if level < at_least:
        return f"({as_text(tree)})"
    match tree:
        case Num(value):
            return exact_text(value)
        case Var(name):
            return name
        case App("and", parts):
            return " and ".join(_chains(parts, as_text, {})) or "true"
        case App("or" | "implies" as word, parts):
            return f" {word} ".join(as_text(part, _RELATION) for part in parts) or "false"
        case App("neg", (operand,)):
            return f"-{as_text(operand, _SIGNED)}"
        case App("^", (base, exponent)):
            return f"{as_text(base, _ATOM)}^{as_text(exponent, _ATOM)}"
        case App("logb", (Num(2), argument)):
            return f"log2({as_text(argument)})"
        case App(op, (left, right)) if op in _LEVELS:
            return as_text(left, level) + (op if level == _PRODUCT else f" {op} ") + as_text(right, level + 1)
    assert isinstance(tree, App)
    return f"{tree.op.removeprefix(USER_FUNCTION)}({', '.join(map(as_text, tree.args))})"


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


def as_latex(tree: Expr, at_least: int = _LOGIC) -> str:
    op = tree.op if isinstance(tree, App) else ""
    # These need brackets only under a script. A sum's body would swallow a following factor.
    level = _POWER if op in ("/", "factorial", "log", "logb") else _SUM if op == "sum" else _level(tree)
    if level < at_least:
        return rf"\left({as_latex(tree)}\right)"
    match tree:
        case Num(value):
            return exact_text(value)
        case Var(name):
            return tree.tex or symbol_tex(name)
        case App("and", parts):
            return r",\quad ".join(_chains(parts, as_latex, _TEX_SIGNS)) or r"\top"
        case App("or" | "implies", parts):
            word = r" \lor " if op == "or" else r" \Rightarrow "
            return word.join(as_latex(part, _RELATION) for part in parts) or r"\bot"
        case App("not", (operand,)):
            return rf"\lnot {as_latex(operand, _ATOM)}"
        case App("neg", (operand,)):
            return f"-{as_latex(operand, _POWER)}"
        case App("factorial", (operand,)):
            return f"{as_latex(operand, _ATOM)}!"
        case App("^", (base, exponent)):
            text = as_latex(base, _ATOM)
            text = rf"\left({text}\right)" if isinstance(base, Var) and re.search("['^]", text) else text
            return f"{text}^{{{as_latex(exponent)}}}"
        case App("*", _):
            return _product(tree)[0]
        case App("sum", (body, index, first, last)):
            limits = f"_{{{as_latex(index)}={as_latex(first)}}}^{{{as_latex(last)}}}"
            return rf"\sum{limits} {as_latex(body, _POWER)}"
        case App(_, args) if op in _TEX_FORMS:
            texts = iter(map(as_latex, args))
            return re.sub("#", lambda _: next(texts), _TEX_FORMS[op])
        case App(_, (left, right)) if op in _LEVELS:
            return f"{as_latex(left, level)} {_TEX_SIGNS.get(op, op)} {as_latex(right, level + 1)}"
    assert isinstance(tree, App)
    arguments = ", ".join(map(as_latex, tree.args))
    if op in ("min", "max"):
        return rf"\{op}\left\{{{arguments}\right\}}"
    return rf"{_function_tex(op)}\left({arguments}\right)"


def _product(tree: Expr) -> tuple[str, bool]:
    """Side by side, unless that would read as a longer number, a mixed number or a call.

    Also whether a dot was needed. All later factors then need one, since a dot binds less tightly.
    """
    if not isinstance(tree, App) or tree.op != "*":
        return as_latex(tree, _PRODUCT), False
    (left, dotted), right = _product(tree.args[0]), as_latex(tree.args[1], _POWER)
    is_call = right.startswith(r"\left(") and not left[-1].isdigit() and not left.endswith(r"\right)")
    dotted = dotted or right[0].isdigit() or right.startswith(r"\frac") or is_call or left.startswith("-")
    return (rf"{left} \cdot {right}" if dotted else f"{left} {right}"), dotted


def _function_tex(op: str) -> str:
    if op in ORDERS:
        letter = symbol_tex(op.removesuffix("tilde"))
        return rf"\widetilde{{{letter}}}" if op.endswith("tilde") else letter
    return symbol_tex(op.removeprefix(USER_FUNCTION)) if op.startswith(USER_FUNCTION) else f"\\{op}"
