"""TeX as MathML that browsers set well. The TeX is a user's, so only known markup is let through."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from html import unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol
from markupsafe import Markup, escape

from reports.wording import spelled_out

# Given a sign's position and its character, the markup that marks it, or nothing.
Marker = Callable[[int, str], Markup]

_TOKENS = {"mi", "mn", "mo", "mtext"}
_SCRIPTED = {"msub", "msup", "msubsup", "mover", "munder", "munderover"}
_TAGS = _TOKENS | _SCRIPTED | {"mfrac", "msqrt", "mroot", "mtable", "mtr", "mtd", "mphantom"}
_ATTRIBUTES = {"stretchy", "linethickness", "accent", "minsize", "maxsize", "displaystyle", "movablelimits"}
_OPENERS, _CLOSERS, _BARS = set("([{⌊⌈⟨"), set(")]}⌋⌉⟩"), set("|‖")
_BRACKETS = _OPENERS | _CLOSERS | _BARS
_LARGE = set("∑∏∫∬∮⋃⋂⨁⨂⋁⋀")
_ORDINARY = set("/.!∞∂∇∅∀∃′…⋯")
_WITH_LIMITS = re.compile(r"max|min|sup|inf|lim.*|arg.*|[∑∏⋃⋂⨁⨂⋁⋀]")
_UNDER = {"msub": "munder", "msubsup": "munderover"}
_ACCENTS = {"\N{MACRON}": "\N{MACRON}", "~": "\N{SMALL TILDE}", "^": "\N{MODIFIER LETTER CIRCUMFLEX ACCENT}"}
_RULES = {"mover": "overlined", "munder": "underlined"}
_TIGHT = {"lspace": "0", "rspace": "0"}
_THIN = Markup('<mspace width=".17em"></mspace>')


@dataclass(frozen=True)
class _Setting:
    """`is_tall` says whether the enclosing row holds more than one line. Other brackets keep their size."""

    marker: Marker | None = None
    is_script: bool = False
    is_tall: bool = False


def mathml(latex: str, marker: Marker | None = None) -> Markup:
    """Empty where the converter fails or meets a command that it does not know."""
    root = _converted(latex)
    if root is None:
        return Markup()
    return Markup("<math>{}</math>").format(_row(root[0], _Setting(marker)))


def character(command: str) -> str:
    """What one sign prints."""
    root = _converted(command)
    return command if root is None else unescape("".join(root.itertext()))


@lru_cache(maxsize=4096)
def _converted(latex: str) -> Element | None:
    try:
        root = convert_to_element(latex)
    except Exception:  # Its errors share no base class.
        return None
    for element in root.iter("mo"):
        if "minsize" in element.attrib and (code := convert_symbol(element.text or "")):
            element.text = chr(int(code, 16))  # It leaves the bracket of \big\{ as a command.
    is_set = not any("\\" in text or text == "&" for text in root.itertext()) and _depth(root) < 100
    return root if is_set else None


def _depth(root: Element) -> int:
    depth, level = 0, [root]
    while level := [child for element in level for child in element]:
        depth += 1
    return depth


def _core(element: Element) -> Element:
    """The symbol that carries the scripts."""
    while element.get("class") != "operator" and (
        len(element) == 1 or (element.tag in _SCRIPTED and len(element))
    ):
        if element.tag not in _SCRIPTED and element.tag != "mrow":
            break
        element = element[0]
    return element


def _text(element: Element) -> str:
    return unescape(element.text or "")


def _is_named(element: Element) -> bool:
    """Whether it is an operator such as log."""
    is_word = bool(re.fullmatch(r"[A-Za-z]{2}[A-Za-z\s]*", _text(element)))
    return element.get("class") == "operator" or (element.tag in ("mi", "mo") and is_word)


def _ends_a_term(element: Element) -> bool:
    core = _core(element)
    if _is_named(core) or core.tag == "mspace" or core.get("class", "").isdecimal():
        return False
    return core.tag != "mo" or _text(core) in _CLOSERS | _BARS | _ORDINARY - {"/"}


def _row(children: Sequence[Element] | Element, setting: _Setting) -> Markup:
    """TeX sets a thin space around a named operator, and none after a minus that only gives a sign."""
    row = list(children)
    tall = ("mfrac", "mtable", "munder", "munderover", "msqrt", "msubsup")
    setting = replace(setting, is_tall=any(each.tag in tall for child in row for each in child.iter()))
    parts = []
    for index, child in enumerate(row):
        core, follows_term = _core(child), index > 0 and _ends_a_term(row[index - 1])
        is_sign = _text(child) in ("−", "+", "±") and index > 0 and not follows_term
        markup = _element(child, setting, is_sign=is_sign and row[index - 1].tag != "mspace")
        if _is_named(core):
            following = _core(row[index + 1]) if index + 1 < len(row) else None
            is_apart = following is not None and following.tag != "mo" and not _is_named(following)
            markup = _THIN * follows_term + markup + _THIN * is_apart
        elif _is_named(_core(row[index - 1])) and index and _text(core) in _LARGE:
            markup = _THIN + markup
        parts.append(markup)
    return Markup().join(parts)


def _element(element: Element, setting: _Setting, *, is_sign: bool = False) -> Markup:
    tag, kind = element.tag if element.tag in _TAGS else "mrow", element.get("class", "")
    kept = {key: value for key, value in element.attrib.items() if key in _ATTRIBUTES}
    if element.tag == "mspace":
        width = re.fullmatch(r"\d?\.?\d+em", element.get("width", ""))
        return _markup("mspace", {"width": width[0]}, Markup()) if width else Markup()
    if kind.isdecimal() and setting.marker and (marked := setting.marker(int(kind), _text(_core(element)))):
        return _markup("mtext", {"class": "script"} if setting.is_script else {}, marked)
    if kind == "colon":
        return _markup("mo", {"lspace": ".1em", "rspace": ".33em"}, Markup(":"))
    if tag in _TOKENS and not len(element):
        return _token(element, kept, setting, is_sign=is_sign)
    if tag in _SCRIPTED:
        return _scripted(element, kept, setting)
    if element.tag == "menclose":
        kept["class"] = "boxed" if element.get("notation") == "box" else "struck"
    elif element.tag == "mpadded" and element.get("width") == "0":  # The stroke of \not.
        return Markup('<mpadded width="0" lspace=".3em"><mtext>/</mtext></mpadded>')
    elif tag == "mtd" and element.get("columnalign") in ("left", "right"):
        kept["class"] = element.attrib["columnalign"]
    if tag in ("mfrac", "mroot", "mtable", "mtr"):
        return _markup(tag, kept, Markup().join(_element(child, setting) for child in element))
    inside = _row(element, setting)
    is_bare = tag == "mrow" and len(element) == 1 and not kept
    return inside if is_bare else _markup("mrow" if tag in _TOKENS else tag, kept, inside)


def _scripted(element: Element, kept: dict[str, str], setting: _Setting) -> Markup:
    tag, (base, *scripts) = element.tag, list(element) or [Element("mrow")]
    small = replace(setting, is_script=True)
    if scripts and tag in _RULES and _text(scripts[-1]) == "\N{HORIZONTAL BAR}":
        return _markup("mrow", {"class": _RULES[tag]}, _row([base, *scripts[:-1]], setting))
    if tag == "mover" and scripts and (accent := _ACCENTS.get(_text(scripts[-1]))):
        over = _markup("mo", {"stretchy": "false"}, escape(accent))
        return _markup(
            tag, {"accent": "true"}, _markup("mrow", {}, _row([base, *scripts[:-1]], setting)) + over
        )
    if tag in _UNDER and _WITH_LIMITS.fullmatch(_text(base)):
        spacing = {} if _text(base) in _LARGE else _TIGHT
        tag, first = _UNDER[tag], _markup("mo", {"movablelimits": "true", **spacing}, escape(_text(base)))
    else:
        first = _element(base, setting)
    return _markup(tag, kept, first + Markup().join(_element(each, small) for each in scripts))


def _token(element: Element, kept: dict[str, str], setting: _Setting, *, is_sign: bool) -> Markup:
    tag, text, font = element.tag, _text(element), element.get("mathvariant", "")
    if _is_named(element):
        tag, kept = "mi", {}
    elif text == "\N{REVERSE SOLIDUS OPERATOR}":  # Some fonts print it as a blank.
        tag, text = "mo", "\N{SET MINUS}"
    elif text in _BRACKETS or (tag == "mo" and not text):
        if "stretchy" in kept and (size := re.fullmatch(r"(\d(\.\d+)?)em", kept.get("minsize", ""))):
            return _sized(text, float(size[1]))
        grows = "minsize" in kept or (setting.is_tall and element.get("stretchy") != "false")
        grows = grows and not (text in _BARS and "stretchy" not in kept)
        tag, kept = "mo", {"stretchy": str(grows).lower()} | (_TIGHT if text in _BARS else {})
        kept |= {"symmetric": "true"} if grows else {}
    elif set(text) == {"′"}:
        tag, font, kept = "mi", "normal", {"class": "prime"} if setting.is_script else {}
    elif text in _ORDINARY:
        tag, font = "mi", "normal"
    elif text in (":", ";"):
        tag = "mo"
    elif tag == "mi" and "Α" <= text <= "Ω" and not font:
        font = "normal"
    if tag == "mo" and text not in _BRACKETS and (is_sign or setting.is_script):
        kept |= _TIGHT
    if tag == "mi" and font == "normal":
        kept["mathvariant"] = font
    return _markup(tag, kept, escape(spelled_out("".join(_in_font(letter, font) for letter in text))))


def _sized(bracket: str, size: float) -> Markup:
    """Chromium heeds a bracket's least size only beside something tall, so it gets a strut of its own."""
    strut = {"height": f"{0.47 * size + 0.25:.2f}em", "depth": f"{0.47 * size - 0.25:.2f}em"}
    grown = _markup("mo", {"stretchy": "true", "symmetric": "true", **_TIGHT}, escape(bracket))
    return _markup("mrow", {}, grown + _markup("mpadded", strut, Markup("<mn></mn>")))


def _markup(tag: str, attributes: dict[str, str], inside: Markup) -> Markup:
    settings = "".join(f' {key}="{escape(value)}"' for key, value in attributes.items())
    return Markup(f"<{tag}{settings}>{inside}</{tag}>")


def _in_font(letter: str, font: str) -> str:
    """Chromium ignores `mathvariant`, so a bold or blackboard letter must be its own character."""
    name = re.sub("(LATIN|GREEK|LETTER) ", "", unicodedata.name(letter, ""))
    for prefix in ("MATHEMATICAL ", "", "BLACK-LETTER ") if font not in ("", "normal") else ():
        with suppress(KeyError):
            return unicodedata.lookup(prefix + (name if "BLACK" in prefix else f"{font} {name}"))
    return letter
