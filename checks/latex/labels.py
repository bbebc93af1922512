"""Which marks on a formula are only labels, and which change what it says."""

import re
from collections.abc import Sequence

from checks.latex.tokens import Token, commands

COMPARISONS = frozenset("=<>≤≥≠⩽⩾") | commands("le leq leqslant leqq ge geq geqslant geqq ne neq lt gt")
DEFINING = commands("coloneqq coloneq triangleq eqqcolon")
SIGNS = (
    COMPARISONS
    | DEFINING
    | commands(
        "in notin subset subseteq supset supseteq sim simeq approx asymp equiv cong propto ll gg doteq"
    )
    | commands("lesssim gtrsim prec preceq succ succeq nleq ngeq nless ngtr lneq gneq lessapprox gtrapprox")
)
ARROWS = commands(
    "to rightarrow longrightarrow Rightarrow Longrightarrow implies iff Leftrightarrow Longleftrightarrow"
)
BIG_OPERATORS = commands("sum prod int max min sup inf lim limsup liminf bigcup bigcap arg operatorname")
REFERENCES = commands("ref eqref cref Cref autoref Autoref vref nameref labelcref thref")
OPERATORS = frozenset("+-−/*×·") | commands("cdot times pm mp")
BREAKS = frozenset(",;") | commands("quad qquad text \\")

_ADDING = frozenset("+-−") | commands("pm mp")
_OPENERS = frozenset("{([") | commands("{ lceil lfloor langle lvert")
_CLOSERS = frozenset("})]") | commands("} rceil rfloor rangle rvert")
_SPACING = re.compile(r"[&~ ]|\\([,;:! ]|left|right|[bB]igg?[lr]?|(display|text|script)style|limits|relax)")
_TYPE = re.compile(r"[{}.\-]|\\(text.*|math.*|mbox|hbox|operatorname|rm|it|sf|bf|cal)")
# Over a sign these ask a question, or say that it holds in another sense than between numbers.
_OTHER_SENSES = re.compile(
    r".*\?.*|[!/]|[dDpPL]|L\^?\w|.*\\(to|rightarrow|infty).*|\\(cdot|circ|sim|approx|bullet|wedge|frown|Pr)|(mod|\\[pb]mod).*"
    r"|\(?(?i:as|ae|iid|whp|wp.*|st|lex|law|dist|distr|distribution|prob|in(law|dist.*|prob.*|expectation)"
    r"|almost.*|with(high)?prob.*|approx.*|asympt.*|not|want|wts|toshow|goal|claim|conj.*|hope.*)\)?"
)


def printing(tokens: Sequence[Token]) -> list[str]:
    return [token.text for token in tokens if not _SPACING.fullmatch(token.text)]


def has_sign(tokens: Sequence[Token]) -> bool:
    return any(token.text in SIGNS for token in tokens)


def lone_sign(tokens: Sequence[Token]) -> str:
    """The sign, if the tokens print one and nothing else."""
    texts = [text for text in printing(tokens) if text not in ("{", "}")]
    return texts[0] if len(texts) == 1 and texts[0] in SIGNS | ARROWS else ""


def wording(label: Sequence[Token]) -> str:
    return "".join(text for text in printing(label) if not _TYPE.fullmatch(text))


def changes_the_sign(label: Sequence[Token]) -> bool:
    return (
        bool(_OTHER_SENSES.fullmatch(wording(label))) or printing(label) == ["."] or lone_sign(label) in SIGNS
    )


def outermost(tokens: Sequence[Token]) -> list[str]:
    """What stands outside every bracket."""
    found, depth = [], 0
    for text in printing(tokens):
        depth -= text in _CLOSERS
        found += [text] if depth <= 0 and text not in _CLOSERS else []
        depth += text in _OPENERS
    return found


def unwrapped(tokens: Sequence[Token]) -> Sequence[Token]:
    while tokens and (tokens[0].text, tokens[-1].text) == ("{", "}") and outermost(tokens) == ["{"]:
        tokens = tokens[1:-1]
    return tokens


def may_group(before: str, term: Sequence[Token], after: str) -> bool:
    """Whether a brace or a box around the term would change the value, if it were taken for brackets."""
    parts = outermost(unwrapped(term))
    if has_sign(term) or len(parts) < 2 or all(part in "0123456789." for part in parts):
        return False
    if before == "/" or after in ("^", "!"):
        # One symbol, or one command with its arguments, is safe with its scripts.
        return not re.fullmatch(
            r"(\w|\\\w+( \{)*|\()" + (r"( _ \S+)?" if after in ("^", "!") else r"( [_^] \S+)*"),
            " ".join(parts),
        )
    apart = {"", *SIGNS, *BREAKS, *ARROWS, "$", ":"}
    is_free = before in apart | _OPENERS | {"+", r"\["} and after in apart | _CLOSERS | _ADDING | {".", r"\]"}
    return not is_free and not _ADDING.isdisjoint(parts[1:])


def claim_of(label: Sequence[Token], term: Sequence[Token]) -> list[Token]:
    r"""The relation that a label states, if any. `\ge0` under a term is said of that term."""
    label = [token for token in label if token.text != " "]
    texts = printing(label)
    if not has_sign(label) or lone_sign(label):
        return []
    if not term or (texts[0] not in SIGNS and texts[0] != ":"):
        return [*label, *term] if texts[-1] in SIGNS else label
    named = [token for token in label if token.text not in ("=", ":", *DEFINING)]
    if texts[:2] in (["=", ":"], [":", "="]) or texts[0] in DEFINING:
        return [*named, Token("=", label[0].place), *term]
    return [*term, *label]
