"""Replay a certificate file, and print each statement from the terms that were checked."""

import argparse
import json
import signal
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

from .derivations import Derivation, Leaf, obligation
from .enclosure import TooLargeError
from .errors import InputError, UnsoundStepError, demand
from .files import Claim, Reader, harmless, hints, read_document
from .rules import RULES
from .tables import Table
from .terms import Expr, Function, TooComplexError, Var, all_of, functions, implies, substitute, symbols, term
from .text import as_text, filled
from .verdicts import Evidence, check_join, check_verdict

MAX_SECONDS = 30.0
# A checked claim, the premises under it that are not proved, its axioms, whether it is certified, its leaves.
Checked = tuple[Claim, dict[Expr, str], set[str], bool, list[Leaf]]
_PAST_A_LIMIT = (TooComplexError, TooLargeError, TimeoutError, RecursionError, MemoryError)


@contextmanager
def _at(place: str, *, reading: bool = False) -> Iterator[None]:
    """What cannot be read is bad input, and so is what is past a limit. Any other failure is the step's."""
    try:
        yield
    except Exception as fault:
        kind = InputError if reading or isinstance(fault, _PAST_A_LIMIT) else UnsoundStepError
        raise kind(f"{place}: {ascii(str(fault) or type(fault).__name__)[1:-1][:300]}") from None


def replay(document: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    reader, checked = Reader(), dict[str, Checked]()
    for number, row in enumerate(document["terms"]):
        with _at(f"term {number}", reading=True):
            reader.terms.append(reader.term(row))
    for number, row in enumerate(document["steps"]):
        with _at(f"step {number}", reading=True):
            demand(type(row) is list and row and row[0] in RULES, "expected a known rule")
            arguments = reader.read_all([*hints(RULES[row[0]]).values()][:-1][: len(row) - 1], row[1:])
        with _at(f"step {number} ({row[0]})"):
            reader.theorems.append(RULES[row[0]](*arguments))
    with _at("the leaves", reading=True):
        for leaf in reader.read(Sequence[Leaf], document.get("leaves", [])):
            trusted = Claim(leaf.id, leaf.statement, (), (), Evidence("proved", (), None, ()), ())
            checked[leaf.id] = trusted, {}, set(), True, [leaf]
    summaries = []
    for number, row in enumerate(document["claims"]):
        with _at(f"claim {number}", reading=True):
            keys = {*row} - {"derivation"} if type(row) is dict else None
            demand(keys == {*Claim._fields}, f"expected {', '.join(Claim._fields)}")
            how = reader.read(Derivation, row["derivation"]) if "derivation" in row else None
            claim = reader.read(Claim, [row[key] for key in Claim._fields])
        with _at(f"claim {_named(claim.id):.100}"):
            demand(claim.id not in checked, "the id is taken twice")
            checked[claim.id] = _checked(claim, how, checked)
            summaries.append(_summary(checked[claim.id]))
    return summaries


def _checked(claim: Claim, how: Derivation | None, earlier: Mapping[str, Checked]) -> Checked:
    goal, assumed = claim.statement, [*claim.hypotheses, *(premise.statement for premise in claim.premises)]
    used, lemmas, under = [earlier[x.id] for x in how.cases] if how else [], list[Expr](), list[Leaf]()
    if how:
        demand(claim.evidence.verdict == "proved", "only a proof has a derivation")
        for case, (source, its_premises, _, _, below) in zip(how.cases, used, strict=True):
            demand(source.evidence.verdict == "proved" and not its_premises, "a case is of no general claim")
            fixed = (x for leaf in below for x in functions(leaf.statement) if x not in leaf.arbitrary)
            demand({*case.meanings}.isdisjoint(fixed), "a symbol of a leaf gets another meaning")
        sources = [implies(all_of(source.hypotheses), source.statement) for source, *_ in used]
        goal, assumed, lemmas = obligation(goal, assumed, how, sources)
    certified, leaves = check_verdict(goal, assumed, claim.evidence, lemmas) and not claim.doubts, {}
    for premise in claim.premises:
        if premise.verdict != "proved":
            leaves[premise.statement] = f"{_named(premise.id)} ({_named(premise.verdict)})"
            certified &= premise.verdict in ("cited", "checked", "assumed")
            continue
        # A witness would not be held against what the earlier claim assumes in turn.
        demand(premise.id in earlier and claim.evidence.verdict == "proved", "a proof names no earlier claim")
        source, its_leaves, *_ = earlier[premise.id]
        demand(source.evidence.verdict == "proved", "a premise names a claim that is not proved")
        check_join(premise, claim.hypotheses, source.statement, source.hypotheses)
        leaves |= {substitute(leaf, premise.values): name for leaf, name in its_leaves.items()}
        used.append(earlier[premise.id])
    axioms = {name for each in (*claim.evidence.theorems, *claim.evidence.shown) for name in each.axioms}
    for _, _, its_axioms, is_certified, its_own in used:
        axioms, certified = axioms | its_axioms, certified and is_certified
        under += [leaf for leaf in its_own if leaf not in under]
    return claim, leaves, axioms, certified, under


def _named(name: str) -> str:
    return harmless(name, r"[\w./:-]+")


def _summary(checked: Checked) -> dict[str, Any]:
    claim, leaves, axioms, certified, under = checked
    named = symbols(claim.statement, *claim.hypotheses, *leaves)
    demand(len({each.name for each in named}) == len(named), "two symbols have one name")
    witness = {} if claim.evidence.verdict in ("proved", "vacuous") else claim.evidence.point or {}
    return {
        "id": claim.id,
        "statement": as_text(claim.statement),
        "verdict": claim.evidence.verdict,
        "certified": certified,
        "symbols": [*map(_declared, named)],
        "hypotheses": [*map(as_text, claim.hypotheses)],
        "premises": [f"{name}: {as_text(leaf)}" for leaf, name in leaves.items()],
        "leaves": [*map(_leaf_text, under)],
        "uses": [_named(each.id) for each in claim.premises if each.verdict == "proved"],
        "doubts": [*map(_named, claim.doubts)],
        "axioms": sorted(axioms),
        "witness": [f"{each.name} = {_shown(witness[each])}" for each in named if each in witness],
    }


@lru_cache
def _leaf_text(leaf: Leaf) -> str:
    named = ", ".join("any " * (x in leaf.arbitrary) + _declared(x) for x in symbols(leaf.statement))
    return f"{_named(leaf.id)} ({harmless(leaf.kind, '[a-z ]+')}): {as_text(leaf.statement)}; with {named}"


def _declared(symbol: Var | Function) -> str:
    return f"{symbol.sort} {filled(symbol.name, getattr(symbol, 'parameters', '#'))}"


def _shown(given: Any) -> str:
    if not isinstance(given, Table):
        return as_text(term(given))
    entries = (f"{as_text(result)} at ({', '.join(map(as_text, key))}), " for key, result in given.entries)
    return f"{''.join(entries)}else {as_text(given.default)}"


def _lines(claims: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    for claim in claims:
        standing = "certified" if claim["certified"] else "NOT CHECKED in full, but said to be"
        yield f"{_named(claim['id'])}: {standing} {claim['verdict']}: {claim['statement']}"
        for key, items in ((key, items) for key, items in claim.items() if items and type(items) is list):
            lines = items if key in ("hypotheses", "premises", "leaves") else [", ".join(items)]
            yield from (f"  {key}: {line}" for line in lines)
    count = sum(claim["certified"] for claim in claims)
    yield f"Claims: {count} certified, and {len(claims) - count} not checked."


def _limit_time(seconds: float) -> None:
    def stop(*_: object) -> None:
        raise TimeoutError(f"past the limit of {seconds:g} s of processor time, which --timeout raises")

    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, stop)
        signal.setitimer(signal.ITIMER_PROF, seconds)


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("verify", description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--strict", action="store_true", help="exit 1 unless every claim is certified")
    parser.add_argument("--timeout", type=float, default=MAX_SECONDS, help="seconds of processor time")
    options = parser.parse_args(arguments)
    if not 0 < options.timeout < 10**7:
        parser.error("the timeout must be a positive number of seconds below 10^7")
    _limit_time(options.timeout)
    try:
        with _at("no certificate file", reading=True):
            document = read_document(options.file)
        claims = replay(document)
        with _at("the statements"):
            printed = json.dumps({"claims": claims}) if options.json else "\n".join(_lines(claims))
    except (InputError, UnsoundStepError, TimeoutError) as fault:
        print(f"verify: {ascii(options.file)[1:-1]}: {fault}", file=sys.stderr)
        if options.json and isinstance(fault, UnsoundStepError):
            print(json.dumps({"claims": [], "error": str(fault)}))
        return 1 if isinstance(fault, UnsoundStepError) else 2
    finally:
        _limit_time(0)
    with suppress(BrokenPipeError):
        print(printed, flush=True)
    return int(options.strict and not (claims and all(claim["certified"] for claim in claims)))
