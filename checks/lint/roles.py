"""What a sentence does with each of its relations, and under which conditions."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from checks.latex.links import sides_and_signs
from checks.latex.symbols import whole_symbol
from checks.latex.tokens import Token
from checks.lint.clauses import IFF, IMPLIES, Clause, Sentence
from checks.lint.usage import letters_in


class Role(StrEnum):
    LET = "let"  # Introduces a symbol, or says more of it.
    SUPPOSE = "suppose"  # Holds until its case ends.
    CHOSEN = "chosen"  # Holds of something that was found or said to exist.
    RECALLED = "recalled"  # "By assumption".
    CONDITION = "condition"  # Governs a part of its own sentence.
    CLAIM = "claim"
    ANNOUNCED = "announced"  # Claimed, with its proof to come, so no step may use it.
    ASIDE = "aside"  # Perhaps claimed. It may be proved, but is neither used nor blamed.
    MENTION = "mention"


ASSUMED = (Role.LET, Role.SUPPOSE, Role.CHOSEN, Role.RECALLED)
CLAIMED = (Role.CLAIM, Role.ANNOUNCED, Role.ASIDE)

_CUES = {
    Role.RECALLED: r"by (the |our )?(induct\w+ )?(assumptions?|hypothes[ie]s)",
    Role.ASIDE: r"(suffices|enough|sufficient|remains|needs?|wants?|wish|have|like|goal is|aim is"
    r"|reduces?) to( \w+)?( that)?"
    r"|(needs?|wants?|requires?)( that)?|(is|are) equivalent to|provided by|becomes?|reads",
    Role.ANNOUNCED: r"(show|prove|claim|verify|check|establish)( that)?|will follow from"
    r"|(task|goal|aim) is(?! to)|(theorem|lemma|proposition|claim) (states|says|asserts)",
    Role.CHOSEN: r"there (exists?|is|are)|find|for some|for which|such that|s\.t\.|(?<!, )so that|satisfying"
    r"|choos(e|ing)|pick(ing)?",
    Role.SUPPOSE: r"suppos(e|ing)|assum(e|ing)|without loss of generality|wlog|(^|(?<=the )|(?<=in ))case",
    Role.LET: r"let(ting)?|fix|put(ting)?|(?<!the )(?<!a )set(ting)?(?! of)|defin(e|ing)|defined (by|as)"
    r"|denote|writ(e|ing)"
    r"|tak(e|ing)|consider|given(?! by)|where|throughout|substituting",
    Role.CONDITION: r"if|when(ever)?|provided|for|as (long|soon) as|once|with|unless|until|while|at(?! (most"
    r"|least))|on(?! the other)",
    Role.CLAIM: r"then|so|hence|thus|therefore|whence|consequently|have|has|gets?|obtain(s|ed)?|giv(es?|ing)"
    r"|yield(s|ing)?"
    r"|impl(y|ies|ying)|since|because|as|not(e|ing|ice)|observe|follows|us(e|es|ed|ing)|see|conclude|deduce"
    r"|shows|means"
    r"|we find|recall|clearly|moreover|furthermore|but|know|compute|satisfies|that is|i\.e\.|indeed"
    r"|particular",
    Role.MENTION: r"whether|solv(e|es|ing)|solutions?|roots?|equations?|conditions?|events?|constraints?"
    r"|subject to|called|say",
}
_CUE = re.compile(
    "|".join(rf"(?P<{role.name}>(?<![\w-])(?:{words})(?![\w-]))" for role, words in _CUES.items())
)
_CONNECTS = re.compile(r"[,;:()\s]*(and|also|that|and also|and that|as well as)?[,;:()\s]*")
DENIES = re.compile(
    r"\b(not|never|cannot|no|none|neither|nor|false|fails?|unless|until|wrong|incorrect\w*)\b|n't|\?"
)
_LEADS_IN = re.compile(r"(^|[,:;(]|\b(is|are|equals|be|that|and|also|now|finally|here|ref\)?))$")
_STARTS_ANEW = re.compile(r"(;|\b(and|but|while|whereas|so|hence|thus|then)\b)")
_NAMES_A_CASE = re.compile(r"\bcase\W*(\w{1,3}|that|where|when)?\W*((suppose|assume)( that)?)?$")
_CONDITION_IN_WORDS = re.compile(
    r"\b(if|when(ever)?|provided|unless|otherwise|case|high probability|probability (at least|\$|$))"
)
_OPENS_CONDITION = re.compile(r"\b(for|if|when(ever)?)$")
_REASONS = ("since", "because", "as", "use", "uses", "used", "using")
_ASKS = (IFF, IMPLIES, "announced")
_COMPARES = {
    r"\le": r"at most|no (more|greater|larger) than|bounded above by",
    r"\ge": r"at least|no (less|smaller) than|bounded below by",
    "<": r"(strictly )?(less|smaller) than",
    ">": r"(strictly )?(greater|larger) than",
}


@dataclass
class Part:
    """A clause with its role. `is_partial` says that a condition in words governs it too."""

    clause: Clause
    role: Role
    after: str
    cue: str = ""
    conditions: list["Part"] = field(default_factory=list)
    is_partial: bool = False
    governs_all: bool = False


def _comparison(words: str) -> str:
    """The sign that "is at most" and the like stand for."""
    found = (sign for sign, said in _COMPARES.items() if re.fullmatch(rf"(, which )?is ({said})", words))
    return next(found, "")


def _starts_clause(words: str) -> bool:
    """Whether a term after these words is the subject of what follows, unlike that of "the degree of"."""
    cues = list(_CUE.finditer(words))
    return not words or bool(
        cues and cues[-1].lastgroup == "CLAIM" and words[cues[-1].end() :].strip(", ") in ("", "that")
    )


def parts_of(sentence: Sentence, is_new: Callable[[Part], bool]) -> list[Part]:
    """`is_new` tells an equation that gives a name its first value."""
    sentence = _with_comparisons(sentence)
    parts: list[Part] = []
    mode, cue = Role.CLAIM, ""
    for position, clause in enumerate(sentence.clauses):
        mode, cue, role = _next(mode, cue, sentence, position, parts)
        parts.append(Part(clause, role, sentence.after(position), cue))
    for position, part in enumerate(parts):
        # "... with probability $p = 1/n$" defines p, but "if $n = 2k$" and "at $x = 0$" do not.
        is_loose = part.role is Role.ASIDE or (
            part.role is Role.CONDITION and (part.cue == "with" or not _is_direct(part, parts))
        )
        if (
            is_loose
            and is_new(part)
            and letters_in(sides_and_signs(part.clause.items)[0][1])
            and part.cue not in _ASKS
        ):
            part.role, part.cue = Role.LET, "with"
        said = " ".join(each.clause.words for each in parts[: position + 1])
        is_choice = re.search(r"\b(or|either)( (if|when|for|else|we have))?$", part.clause.words) or re.match(
            r"\W*or\b(?! equiv)", part.after
        )
        is_denied = DENIES.search(said) or re.match(r"[^,;]*?" + f"({DENIES.pattern})", part.after)
        if part.role is Role.CONDITION and (is_choice or DENIES.search(part.clause.words)):
            part.is_partial = True
        elif is_choice or (part.role in ASSUMED and is_denied) or part.after in (IFF, IMPLIES):
            part.role = part.role if part.clause.words in (IFF, IMPLIES) else Role.MENTION
        elif part.role in CLAIMED and is_denied:
            part.role = Role.ASIDE
    _attach_conditions(parts)
    others = [each for each in parts if each.role is not Role.CONDITION and each.clause.is_relation]
    # In "a for x < 1, and b for x > 1" neither governs all, though no relation shows it.
    runs = sum(
        each.role is Role.CONDITION and bool(_OPENS_CONDITION.search(each.clause.words)) for each in parts
    )
    for part in parts:
        is_over_each = all(any(part is each for each in other.conditions) for other in others)
        part.governs_all = is_over_each and (bool(others) or runs <= 1)
    return parts


def in_logical_order(parts: Sequence[Part]) -> list[Part]:
    """ "... for x > 0", "..., where c = 2" and "..., since x < 1" come before what they follow."""
    first = len(parts)
    while first and parts[first - 1].cue in _REASONS:
        first -= 1
    is_reason = first < len(parts) and not _STARTS_ANEW.search(parts[first].clause.words)
    ranks = [
        (part.role is not Role.CONDITION, part.cue != "where", not (is_reason and at >= first))
        for at, part in enumerate(parts)
    ]
    return [parts[at] for at in sorted(range(len(parts)), key=ranks.__getitem__)]


def _is_direct(part: Part, parts: Sequence[Part]) -> bool:
    """Whether a condition follows its cue at once, or is in a list that does."""
    at = next(at for at, each in enumerate(parts) if each is part)
    while at and _CONNECTS.fullmatch(parts[at].clause.words):
        at -= 1
    words = parts[at].clause.words
    cues = [each for each in _CUE.finditer(words) if each.lastgroup == "CONDITION"]
    return bool(cues) and len(words[cues[-1].end() :].split()) < 2


def _with_comparisons(sentence: Sentence) -> Sentence:
    """Make one chain of "$a$ is at most $b$"."""
    kept: list[Clause] = []
    for position, clause in enumerate(sentence.clauses):
        sign, after = _comparison(clause.words), sentence.after(position)
        last = kept[-1] if kept and kept[-1].items and clause.items and not kept[-1].when else None
        is_whole = re.match(r"$|[,;:]|(and|for|by|since|when|because)\b", after)
        if (
            sign
            and last
            and is_whole
            and (_starts_clause(last.words) or (last.is_relation and "which" in clause.words))
        ):
            kept[-1] = replace(last, items=(*last.items, Token(sign, clause.place), *clause.items))
        else:
            kept.append(clause)
    return replace(sentence, clauses=kept)


def _next(
    mode: Role, cue: str, sentence: Sentence, position: int, parts: list[Part]
) -> tuple[Role, str, Role]:
    """The sentence's mode and its cue after this clause's words, and the clause's own role."""
    clause = sentence.clauses[position]
    words, rest = clause.words, clause.words
    if words in (IFF, IMPLIES):
        return mode, words, Role.ASIDE if mode in CLAIMED else Role.MENTION
    if "only if" in words or re.search(r"\biff\b", words):
        for part in parts:
            part.role = Role.MENTION if part.role in CLAIMED else part.role
        return Role.MENTION, "", Role.MENTION
    has_cue = False
    for found in _CUE.finditer(words):
        role, following = Role[found.lastgroup or ""], words[found.end() :]
        if found[0] in ("where", "when") and words[: found.start()].endswith("case "):
            role = Role.SUPPOSE
        is_weak = found[0] in ("for", "with", "at", "on", "as", "has", "have", "satisfies", "case", "while")
        if role in (Role.CONDITION, Role.MENTION) and "," in following:
            continue  # Its clause ended before this formula.
        if is_weak and role is Role.CONDITION and len(following.split()) > 3:
            continue
        if (
            role is Role.CLAIM
            and is_weak
            and mode not in CLAIMED
            and not re.search(r"(we|one|,) ?\w* $", words[: found.start()])
        ):
            continue  # "Suppose that f has ..."
        if role is Role.CLAIM and cue == "announced" and found[0] not in ("since", "because", "indeed"):
            role = Role.ANNOUNCED
        says_more = role is Role.CHOSEN and found[0] in ("such that", "satisfying")
        if (found[0] == "with" and mode in ASSUMED) or (says_more and mode in (Role.LET, Role.SUPPOSE)):
            role = mode
        if (
            role is Role.CHOSEN
            and mode is Role.CONDITION
            and found[0] != "for some"
            and "there" not in found[0]
        ):
            role = mode
        mode, rest, has_cue = role, following, True
        is_promise = role is Role.ANNOUNCED or (cue == "announced" and role is Role.CONDITION)
        cue = (
            "announced"
            if is_promise
            else found[0] + " all" * bool(re.match(r" (all|every|any|each)\b", following))
        )
    is_connected = bool(_CONNECTS.fullmatch(rest))
    if not has_cue and parts and mode is Role.CONDITION and _ends_conditions(sentence, position, parts):
        mode = Role.ANNOUNCED if cue == "announced" else Role.CLAIM
    elif (not has_cue and parts and mode is Role.LET and _ends_opening(sentence, position, cue)) or (
        mode is Role.RECALLED and not has_cue and parts and not is_connected
    ):
        mode = Role.CLAIM
    if mode in (Role.CLAIM, Role.ANNOUNCED) and not (
        is_connected or clause.display or _LEADS_IN.search(rest)
    ):
        return mode, cue, Role.ASIDE
    if mode is Role.CLAIM and cue == "as" and not _is_range(clause):
        return mode, cue, Role.ASIDE
    return mode, cue, mode


def _is_range(clause: Clause) -> bool:
    sides, signs = sides_and_signs(clause.items)
    return not signs or (
        any(map(whole_symbol, sides)) and not (signs[0].text == "=" and len(clause.items) > 8)
    )


def _ends_opening(sentence: Sentence, position: int, cue: str) -> bool:
    """In "Taking $A$, $B$." the last relation is the conclusion."""
    is_last = not any(each.is_relation for each in sentence.clauses[position + 1 :])
    words = sentence.clauses[position].words
    if cue == "where":  # "With A, where B, the cost is C."
        return is_last and words.startswith(",") and bool(re.search(r"\b(at (most|least)|equals)$", words))
    return is_last and words.endswith(",") and cue.endswith(("ing", "given"))


def _ends_conditions(sentence: Sentence, position: int, parts: list[Part]) -> bool:
    """Whether this is the B of "for A, B", or of "C for A, and B"."""
    clause = sentence.clauses[position]
    if any(each.role is not Role.CONDITION and each.clause.is_relation for each in parts):
        return not _is_range(clause) or not _CONNECTS.fullmatch(clause.words)
    if clause.display and not parts[-1].clause.display:
        return True
    ahead = " ".join([*(each.words for each in sentence.clauses[position + 1 :]), sentence.tail])
    if re.search(r"\b(then|we|one has|there|let|it holds)\b", ahead) or not re.search("[,:]", clause.words):
        return False
    return not clause.words.endswith("and") and not (
        _is_range(clause) and sentence.after(position) in (",", "and", ", and")
    )


def _attach_conditions(parts: list[Part]) -> None:
    """A condition governs what follows it, or else the relations that it trails."""
    leading: list[Part] = []
    governed: list[Part] = []
    trails = in_words = False
    for position, part in enumerate(parts):
        words = part.clause.words
        if part.role is Role.CONDITION:
            if not position or parts[position - 1].role is not Role.CONDITION:
                trails = bool(governed) and not _STARTS_ANEW.search(words)
                if governed and not trails:
                    mine = letters_in(part.clause.items)
                    leading = [each for each in leading if not mine & letters_in(each.clause.items)]
                    governed = []
            for each in governed if trails else ():
                each.conditions.append(part)
            leading += [] if trails else [part]
            in_words |= "probability" in words and not trails and not part.clause.is_relation
            continue
        names_its_case = part.role is Role.SUPPOSE and _NAMES_A_CASE.search(words)
        in_words |= not names_its_case and bool(_CONDITION_IN_WORDS.search(words))
        if trails:
            governed, trails = [], False
        part.conditions += leading
        part.is_partial = in_words or bool(
            re.match(
                r"\W*(\w+ )?(if|when(ever)?|provided|unless|otherwise|for|with|on|almost|in)\b ?\w",
                part.after,
            )
            and not re.fullmatch(
                r"\W*for( all| every| any| each)?( positive| real| integers?| numbers?| reals)*", part.after
            )
        )
        if words in (IFF, IMPLIES) and position:
            part.conditions.append(parts[position - 1])
        if part.clause.is_relation:
            governed.append(part)
