"""Unicode in mathematics, as the TeX that prints the same."""

import re
import unicodedata
from functools import cache

_NAMED = (
    "∑sum ∏prod ∫int ∞infty ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ⟨langle ⟩rangle ‖| ∥| ∓mp ∉notin ⊂subset "
    "⊆subseteq ⊃supset ⊇supseteq ∪cup ∩cap ∖setminus ∅emptyset ≈approx ≡equiv ∼sim ≃simeq ≍asymp ∝propto "
    "≪ll ≫gg ≲lesssim ≳gtrsim ≦le ≧ge ≰nleq ≱ngeq ≮nless ≯ngtr ≺prec ≻succ ⪯preceq ⪰succeq ≔coloneqq "
    "≕eqqcolon ≜triangleq ≝triangleq →to ↦mapsto ⇒Rightarrow ⟹implies ⇔Leftrightarrow ⟺iff ∀forall "
    "∃exists ∧wedge ∨vee ¬neg ∂partial ∇nabla ∘circ …ldots ⋯cdots ∗cdot ∙cdot ℓell ϵepsilon ϕphi "
    "ϑvartheta ϱvarrho µmu ∆Delta ∴therefore ∵because \u2062cdot "
)
_TEX = {entry[0]: "\\" + entry[1:] for entry in _NAMED.split()} | {
    **{"′": "'", "’": "'", "″": "''", "‴": "'''", "∕": "/", "⁄": "/", "∣": "|", "‐": "-", "‑": "-"},
    **{"≟": r"\overset{?}{=}", "ℎ": "h"},
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\ufeff\u00ad", ""),
}
ROOTS = {"√": r"\sqrt", "∛": r"\sqrt[3]", "∜": r"\sqrt[4]"}
_FONTS = {
    "DOUBLE-STRUCK": r"\mathbb",
    "SCRIPT": r"\mathcal",
    "FRAKTUR|BLACK-LETTER": r"\mathfrak",
    "BOLD": r"\mathbf",
    "SANS-SERIF": r"\mathsf",
    "MONOSPACE": r"\mathtt",
}


def _decomposed(character: str) -> tuple[str, str]:
    """Unicode's own account of a variant: its kind, such as `<super>`, and the plain characters."""
    kind, *codes = (unicodedata.decomposition(character) if len(character) == 1 else "").split() or [""]
    return kind, "".join(chr(int(code, 16)) for code in codes)


def script_of(character: str) -> tuple[str, str]:
    """`^` or `_` with the character that is raised or lowered, or two empty strings."""
    kind, plain = _decomposed(character)
    mark = {"<super>": "^", "<sub>": "_"}.get(kind, "") if len(plain) == 1 and character not in "ºª" else ""
    return mark, plain if mark else ""


def is_fraction(character: str) -> bool:
    return bool(re.fullmatch(r"\d+⁄\d+", _decomposed(character)[1]))


@cache
def as_tex(character: str) -> str:
    """The character itself if there is no other way to write it."""
    kind, plain = _decomposed(character)
    if character in _TEX:
        return _TEX[character]
    if is_fraction(character):
        return r"\frac{" + plain.replace("⁄", "}{") + "}"
    if kind == "<font>":
        name = unicodedata.name(character)
        font = next((font for words, font in _FONTS.items() if re.search(words, name)), "")
        return f"{font}{{{plain}}}" if font else plain
    return plain if kind == "<wide>" and plain not in "\\{}%$&#^_~" else character
