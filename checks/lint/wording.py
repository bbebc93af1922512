"""The words that bear on scope, on the kind of a symbol, and on whether a false relation is a fault."""

import re
from itertools import pairwise

from checks.lint.clauses import LOG
from checks.lint.statements import COMPLEX, INTEGERS, NATURALS, REALS


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w-])(?:{words})(?!\w)")


# A sentence that starts like this leaves the case before it.
NEXT_CASE = re.compile(
    r"\W*(\w+\W+){0,2}?(otherwise|conversely|next|finally|similarly|likewise|lastly|second(ly)?|instead"
    r"|altogether|overall|this (shows|proves)"
    r"|(sub)?case\W+\w\b|step\W+\w\b|on the other hand|in (either|both|any|all|each|the (other|remaining"
    r"|second|last|general))"
    r"|in general|for the (other|converse|second|reverse|general|remaining)|it remains|now (consider|let|we"
    r"|for|to)|we (now|next|turn))\b"
)
ADDS_TO_CASE = _any(r"also|further(more)?|moreover|in addition|additionally")
FOR_GOOD = _any(r"(may|can) (\w+ )?(assume|suppose)|without loss|wlog|w\.l\.o\.g")
REDUCES = _any(r"reduce\w*|normali[sz]\w+|(re)?scaling|restrict\w*|remaining|symmetry|order|sort|relabel\w*")
BOUNDS = _any(r"at (least|most)|than|large|small|even|odd|prime|power of|multiple of")
WORKS_IN = _any(
    r"fix the modulus|we (will |shall )?work|all (arithmetic|computations|calculations|operations)"
)
QUIZZES = _any(r"true or|decide|determine|which of|solve|disprove|mistakes?|one of the|equivalent")
STANDING = _any(
    r"throughout|from now on|henceforth|in what follows|in (the rest of )?this (paper|section|chapter|note)"
    r"|always (assume|take|have)|for the (rest|remainder) of"
)
OPENS_CASE = _any(r"suppos(e|ing)|assum(e|ing)|if|when|case|otherwise")
OPENS_EXAMPLE = re.compile(r"\W*(for (example|instance)|in the first)\b")
SUPPOSES = _any(r"suppose|assume")
TWO_WAYS = _any(r"only if|iff|equivalent|converse(ly)?|vice versa")
EXAMPLE = _any(r"examples?|instance|e\.g|consider|illustrat\w+|say|take")
ASSERTS_NOTHING = re.compile(r"def|notation|assum|hypoth|convention|condition|axiom|conj|question|heur")
ABSURD = _any(
    r"contradict\w*|absurd\w*|impossible|contrary|nonsense|violat\w+|cannot|false|paradox\w*|fallac\w+|bogus"
)
DISOWNS = _any(
    r"would|wrong\w*|incorrect\w*|mistakes?|errors? in|erroneous\w*|typo|misprint|disprove|counterexamples?"
    r"|true or|naive\w*|tempt\w+|jok\w+|tongue-in-cheek|(in|use|choose|choice of) (\w+ )?units|students?"
    r"|decide|determine (which|whether|if)|which of|myth|regulari[sz]\w+|summation method|integer division"
    r"|(first|second|leading|lowest)[- ]order|overflow\w*|pretend|flaw\w*|formally|heuristic\w*|ignoring"
    r"|neglecting|hope\w*|unfortunately|truth values?"
)
# These reach only their own sentence.
QUALIFIES = _any(
    r"conventions?|definition that|claim(s|ed)|assert(s|ed)|believe\w*|conjectur\w+|refut\w+|in the sense of"
    r"|principal value|formal (power )?series|roughly|approximately|essentially|morally|up to|round(ed|ing)"
    r"|nearest|significant|percentages?|in (thousands|millions)"
)
HEDGES = _any(
    r"sufficiently|enough|large|small|some|suitabl\w+|appropriate\w*|near|close|eventually|almost"
    r"|probability|certain"
    r"|shrink\w*|enlarg\w+|(in|de)creasing \$|necessary"
    r"|infinitely|even|odd|prime|divisible|power of|multiple of|equality|optim\w+|attain\w*|exists?"
)
SOLVES = _any(
    r"solv\w+|solutions?|equating|roots? of|fixed points?|critical|stationary|to zero|balanc\w+|intersect\w*"
)
FORCES = _any(r"must|forces?|after|updat\w+")
REARRANGES = _any(
    r"rearrang\w+|simplif\w+|equivalent(ly)?|rewrit\w+|dividing|multiplying|solving|in other words"
)
GIVES_A_REASON = _any(r"by|since|because|us(ing|es|ed)|due|thanks|in view|ref|lemma|theorem|assumptions?")
LOOKS_BACK = re.compile(
    r"\b(last|first|second|third|final|penultimate|above|previous|these) (\w+ )?"
    r"(step|(in)?equalit|line|bound|estimate)"
    r"|^\W*(here|indeed|this (uses|holds|follows|is because))\b|\bwe (have )?used\b"
    r"|^\W*(recall|this is valid)|\bjustif"
)
IS_ASSUMPTION = re.compile(r"assum|hypoth|convention|condition")
BORROWS = _any(
    r"(under|with|in|keep\w*) the (\w+ )?(assumptions?|hypothes[ie]s|setting|notation|conditions?)"
    r"|as (above|before|in)|(assume|suppose|satisf\w+) [^,$]*ref"
)
SAME_HYPOTHESES = re.compile(
    r"(under|with|in) the (same )?(assumptions|hypotheses|setting) (of|as in|as) \w* ?ref ?,"
)
_NARROWS = _any(
    r"sufficiently|enough|large|small|suitabl\w+|appropriate\w*|near|close"
    r"|even|odd|prime|divisible|power of|multiple of|square"
)
OTHER_ARITHMETIC = _any(
    r"mod(ulo|ular)?|characteristic(?! (function|polynomial|equation|root))"
    r"|(finite|the|a|any|ordered) fields?|(semi)?rings?"
    r"|tropical|boolean|ordinals?|cardinals?"
    r"|quaternions?|xor|in (base|binary|ternary|octal|hex\w*)|floating|\w*-adic|groups?|monoids?|residues?"
    r"|congruen\w+|nim\w*|m(ax|in)[- ]plus|clock|(legendre|jacobi|kronecker) symbols?|concatenat\w+"
    r"|the modulus(?! of)|carries|(double|single) precision|last digits?|truncated subtraction"
)
OTHER_NUMBERS = re.compile(r"\\math(bb|bf|rm)(F|GF|Z[_/])|GF\(|\\[pb]?mod|\\oplus|\\aleph")
MATRICES = _any(r"matri(x|ces)|operators?|\w*commut\w+|tensors?|permutations?|random variables?|vectors?")
MATRIX_SPACES = re.compile(r"\\math(bb|bf)[RC]\^\w+\\cdot|\\in(\\mathrm)?(M|GL|SL|Mat)_")
COMPLEX_NUMBERS = _any(r"complex(?! of)|imaginary|holomorphic")
UNITS = re.compile(
    r"\W*(%|°|per ?cent|degrees?|mod|million|billion|thousand|[kmgt]i?b\b|[kcm]?m\b|k?g\b|ms\b|bits?|bytes?"
    r"|hours?|min|sec|db\b|[kmgtbsh]\b)"
)

_PLAIN_WORDS = (
    "let fix suppose assume that for all any every each given be is are a an and the we have real reals "
    "number numbers integer integers natural positive nonnegative non negative arbitrary fixed with where "
    "if when whenever then put set define now also throughout thus hence so take consider provided first "
    "further moreover two three such satisfy satisfying s t by as in addition since note recall here "
    "write finally next "
)
_PLAIN = frozenset(_PLAIN_WORDS.split())
_CONNECTING_WORDS = (
    "therefore whence consequently get gets obtain gives give giving yields yield implies imply which this "
    "it follows see conclude clearly indeed but because using uses use compute estimate find particular "
    "other words or equivalently one has can may observe notice from of both together combining these "
)
_CONNECTING = frozenset(_CONNECTING_WORDS.split())
_ENDS = re.compile(r"[,;:]|\b(then|we|and|it|one|with|for|so|such that|where)\b")
_KIND = (
    r"(?P<sign>(strictly )?positive |non-?negative )?"
    r"(?P<kind>integers?|natural numbers?|reals?( numbers?)?|complex numbers?|numbers?(?! of)|constants?"
    r"|number of)"
)
_LOG_BASE = re.compile(
    r"\b(logarithms?|logs)\b.*?\b(base (?P<base>\d+|two|e\b|\$)|(?P<word>natural|binary))"
    r"|\b(?P<first>natural|binary) logarithm"
)


def is_plain(before: str, after: str) -> bool:
    """Whether the words around a formula say no more of its symbols than their kind."""
    return _PLAIN.issuperset(re.findall(r"[a-z]+", _near(before, after)))


def only_connects(text: str) -> bool:
    return (_PLAIN | _CONNECTING).issuperset(re.findall(r"[a-z]+", text))


def is_narrowed(before: str, after: str) -> bool:
    """Whether they keep its symbols to some of the values in their range."""
    return bool(_NARROWS.search(_near(before, after)))


def _near(before: str, after: str) -> str:
    return re.split(r"[,;:]|\b(?:if|when|whenever|provided|for)\b", before)[-1] + " " + _ENDS.split(after)[0]


def kind_said(before: str, after: str) -> tuple[str, str] | None:
    """The kind of number that the words make of a symbol, and its relation to 0."""
    found = re.search(rf"\b{_KIND}$", before)
    if not found or found["kind"] == "number of":
        found = re.match(
            rf"(be|is|are|denotes?) (an? |the |any |two |some )?(fixed |arbitrary |given |even "
            rf"|odd )?{_KIND}\b(?!-)",
            after,
        )
    if not found and re.search(r"\bpositive$", before):
        return "", ">"
    if not found:
        return (REALS, "") if re.match(r"(be|is|are) real\b", after) else None
    word, sign = found["kind"], found["sign"] or ""
    counts = word.startswith("natural") or word == "number of"
    kinds = {
        "natural": NATURALS,
        "number of": NATURALS,
        "integer": INTEGERS,
        "real": REALS,
        "complex": COMPLEX,
    }
    kind = next((kind for name, kind in kinds.items() if word.startswith(name)), "")
    return kind, ">" if "positive" in sign else ">=" if sign or counts else ""


def log_base_said(text: str, formulas: list[str]) -> str:
    """A numeral, "e", or "" if the sentence fixes no base."""
    for first, second in pairwise(formulas):  # "\log denotes \log_2"
        named = re.fullmatch(r"\\log(?:_(\d+|e))?(.?)", second)
        if (
            named
            and first == LOG + named[2]
            and re.search(r"\$ (denotes|means|stands for|is short\w* for|for) \$", text)
        ):
            return named[1] or "e"
    found = _LOG_BASE.search(text)
    if not found or not re.search(r"\b(all|are|throughout|denotes?|always|use|means?|write|stands)\b", text):
        return ""
    said = found["base"] or found["word"] or found["first"]
    said = formulas[text[: found.end()].count("$") - 1] if said == "$" else said
    said = {"two": "2", "binary": "2", "natural": "e"}.get(said, said)
    return said if said == "e" or said.isdigit() else ""
