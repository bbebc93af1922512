"""Derived claims: the theorems with which `check` opens, and `starchord explain`."""

from collections.abc import Iterator

from checks.kernel.terms import Expr, all_of, conjuncts
from checks.kernel.text import as_text
from checks.ledger.derivations import general
from checks.ledger.model import Entry, Ledger, Role
from checks.ledger.orders import is_sign
from checks.ledger.results import Audit, Result
from checks.provers.outcome import Verdict
from checks.review.records import statement_text, written_out
from reports.wording import counted, evidence, printable


def theorems(audit: Audit) -> list[Result]:
    return [result for result in audit.results if result.claim.theorem]


def model_facts(result: Result, audit: Audit) -> list[str]:
    return [name for name in result.rests_on if audit.by_id[name].claim.model]


def constant_text(result: Result) -> str:
    return " and ".join(map(as_text, result.claim.constants))


def standing(result: Result, audit: Audit) -> str:
    if result.verdict is not Verdict.PROVED:
        return f"NOT PROVED ({result.verdict}): {result.outcome.method}"
    facts = model_facts(result, audit)
    others = len(result.rests_on) - len(facts)
    leaves = f"{counted(len(result.outside), 'outside theorem')} and {counted(len(facts), 'model fact')}"
    rest = f", and rests on {counted(others, 'other step')}" if others else ""
    return f"proved from {leaves}{rest}; {'certified' if result.certified else 'not certified'}"


def _headline(result: Result, audit: Audit) -> str:
    """An order of growth is shown without the sign of its scale, which is proved with it."""
    if result.statement is None or not result.claim.constants:
        return statement_text(result, audit.ledger)
    bound, *rest = conjuncts(result.statement)
    return _text(all_of([bound, *(each for each in rest if not is_sign(each))]), audit)


def theorem_lines(audit: Audit) -> Iterator[str]:
    for result in theorems(audit):
        constant = f", with the constant {constant_text(result)}" if result.claim.constants else ""
        yield printable(f"{result.claim.id}: {result.claim.theorem}")
        lines = [_headline(result, audit) + constant, standing(result, audit)]
        if result.verdict is Verdict.PROVED:
            leaves = {"outside": result.outside, "model": model_facts(result, audit)}
            lines += [f"{kind}: {', '.join(names)}" for kind, names in leaves.items() if names]
        yield from ("    " + printable(line) for line in lines)


def outside_json(audit: Audit) -> list[dict[str, str]]:
    used = {name for result in audit.results for name in result.outside}
    return [theorem_json(each, audit.ledger) for each in audit.ledger.outside if each.id in used]


def theorem_json(entry: Entry, ledger: Ledger) -> dict[str, str]:
    return {"name": entry.id, "statement": as_text(general(entry, ledger)), "source": entry.source}


def _text(tree: Expr | None, audit: Audit) -> str:
    return "" if tree is None else as_text(written_out(tree, audit.ledger))


def _steps(result: Result, audit: Audit) -> list[str]:
    """What the claim uses directly, in the ledger's order, with the outside theorems among it."""
    named = (each for use in result.claim.by for each in audit.ledger.sources(use.name))
    return [*dict.fromkeys([*(each.id for each in named if each.role is not Role.HYPOTHESIS), *result.uses])]


def _kind(entry: Entry, audit: Audit) -> str:
    return "outside" if entry.source else "model" if entry.model else audit.by_id[entry.id].verdict


def _tree(name: str, audit: Audit, depth: int, told: set[str]) -> Iterator[str]:
    entry, indent = audit.ledger.by_id[name], "  " * depth
    if entry.is_leaf or name in told:
        yield f"{indent}{_kind(entry, audit)} {name}" + ("" if entry.is_leaf else " (as above)")
        return
    told.add(name)
    result = audit.by_id[name]
    place = f" [{entry.place}]" if entry.place else ""
    yield indent + printable(f"{result.verdict} {name}{place}: {statement_text(result, audit.ledger)}")
    yield from (f"{indent}  ! {printable(line)}" for line in evidence(result))
    for step in _steps(result, audit):
        yield from _tree(step, audit, depth + 1, told)


def _leaves(result: Result, audit: Audit) -> list[Entry]:
    own = [result.claim.id] if result.claim.model else []
    return [audit.ledger.by_id[name] for name in (*result.outside, *model_facts(result, audit), *own)]


def _leaf_lines(entry: Entry, audit: Audit) -> Iterator[str]:
    yield printable(f"{'outside theorem' if entry.source else 'model fact'} {entry.id}: {entry.says}")
    checked = audit.by_id.get(entry.id)
    guard = f"{checked.verdict}: {checked.outcome.method}" if checked else f"source: {entry.source}"
    yield from ("    " + printable(line) for line in (as_text(general(entry, audit.ledger)), guard))


def leaf_text(entry: Entry, audit: Audit) -> str:
    return "\n".join(_leaf_lines(entry, audit))


def explain_text(audit: Audit) -> str:
    blocks, told = [], set[str]()
    for result in audit.results:
        head = [printable(f"{result.claim.id}: {statement_text(result, audit.ledger)}")]
        for each in audit.ledger.visible(result.claim.scope):
            word = "assuming" if each.role is Role.HYPOTHESIS else "where"
            if word == "assuming" or (result.question and each in result.question.definitions):
                head.append("    " + printable(f"{word} {_text(each.relation, audit)}"))
        head += ["    " + printable(standing(result, audit))] if result.claim.by else []
        blocks += ["\n".join(head), "\n".join(_tree(result.claim.id, audit, 0, told))]
    leaves = {each.id: each for result in audit.results for each in _leaves(result, audit)}
    blocks += ["\n".join(leaf_text(each, audit) for each in leaves.values())]
    axioms = sorted({name for result in audit.by_id.values() for name in result.outcome.axioms})
    blocks += [f"axioms: {', '.join(axioms)}"] if axioms else []
    return "\n\n".join(filter(None, blocks))


def explain_json(audit: Audit) -> dict[str, object]:
    steps = [
        {
            "id": name,
            "statement": statement_text(result, audit.ledger),
            "verdict": result.verdict,
            "certified": result.certified,
            "model": bool(result.claim.model),
            "uses": _steps(result, audit),
            "axioms": result.outcome.axioms,
        }
        for name, result in audit.by_id.items()
    ]
    return {"explained": [x.claim.id for x in audit.results], "claims": steps, "outside": outside_json(audit)}
