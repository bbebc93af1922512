"""`starchord tighten` as text and as JSON."""

from checks.provers.outcome import Verdict
from checks.review.tighten import Probe, Tightness
from constructions.numbers import exact_json
from reports.wording import counted, decimal_text, number_text, printable, witness_json, witness_text


def tighten_json(found: Tightness) -> dict[str, object]:
    failing = found.failing
    refuted = failing if failing and failing.outcome.verdict is Verdict.REFUTED else None
    return {
        "proved": found.proved and exact_json(found.proved.value),
        "refuted": refuted and exact_json(refuted.value),
        "witness": refuted and witness_json(refuted.outcome.witness or {}),
        "equality": None if found.equality is None else witness_json(found.equality),
        "narrow": found.is_narrow,
        "undecided": list(map(exact_json, found.undecided)),
        "rests_on": found.rests_on,
        "summary": _summary(found),
    }


def tighten_text(found: Tightness) -> str:
    lines = [
        _summary(found),
        *(_probe_text(found, probe) for probe in (found.proved, found.failing) if probe),
    ]
    if found.equality is not None:
        lines.append(f"equality{' at ' * bool(found.equality)}{witness_text(found.equality)}")
    if found.undecided and not found.is_narrow:
        first, last = (decimal_text(found.undecided[end], 9) for end in (0, -1))
        lines.append(f"undecided: {counted(len(found.undecided), 'value')} from {first} to {last}")
    if found.rests_on:
        lines.append(f"rests on cited or checked steps: {', '.join(found.rests_on)}")
    return "\n  ".join(map(printable, lines))


def _probe_text(found: Tightness, probe: Probe) -> str:
    outcome = probe.outcome
    witness = f", witness {witness_text(outcome.witness)}" if outcome.witness else ""
    return f"{outcome.verdict} for {found.constant.name} = {number_text(probe.value, 9)}{witness}"


def _summary(found: Tightness) -> str:
    name, best = found.constant.name, "largest" if found.largest else "least"
    if found.proved is None:
        return f"no value of {name} that was tried is proved"
    if found.failing is None:
        other = "--min" if found.largest else "--max"
        doubt = "some are undecided" if found.undecided else f"there may be none, or you may mean {other}"
        return f"no {best} {name} found: no value that was tried past the proved one fails; {doubt}"
    if not found.is_narrow:
        return f"the {best} {name} is not narrowed down: the provers cannot decide values between these two"
    plainer = min(found.proved.value, found.failing.value, key=lambda number: number.denominator)
    size = number_text(plainer) if plainer.denominator < 100 else decimal_text(found.proved.value)
    return f"the {best} {name} is about {size}"
