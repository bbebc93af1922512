"""What a sentence does with a relation: assume it, or draw it as a conclusion."""

import re
from collections.abc import Sequence

from checks.latex.relations import Printed

_ASSUMES = r"\b(assume|assuming|suppose|let|fix|if|provided)\b"
_CONDITION = r"\b(if|when|whenever|provided( ?that)?|for( ?(all|every|any))?)( also)?$"
_CONCLUDES = (
    r"\b(then|so|hence|thus|therefore|whence|consequently|have|has|gives?|impl(y|ies)|note|since|because"
    r"|which|that is)\b"
)


def is_assumed(printed: Printed) -> bool:
    """Whether the sentence introduces the relation as an assumption, and has drawn no conclusion since."""
    if re.fullmatch(r"(for|given)( and)+", " ".join(printed.sentence.split())):
        return True
    clauses = re.split(_ASSUMES, printed.sentence)
    if len(clauses) == 1 or re.search(_CONCLUDES, clauses[-1]):
        return False
    # After "if $A$," comes the conclusion.
    return clauses[-2] not in ("if", "assuming", "provided") or not clauses[-1].rstrip().endswith(",")


def conditions_among(sentence: Sequence[Printed]) -> list[Printed]:
    """The A of "if A, then B" or of "B for A", among one sentence's new relations. There must be a B."""
    found: list[Printed] = []
    for position, each in enumerate(sentence):
        # After a conclusion, "and" may begin another.
        continues = len(found) == position > 0 and each.lead == "and"
        same_formula = (
            bool(found) and found[-1] is sentence[position - 1] and found[-1].sentence == each.sentence
        )
        if each.left and (continues or same_formula or re.search(_CONDITION, each.cue or each.lead)):
            found.append(each)
    return found if any(each not in found for each in sentence) else []
