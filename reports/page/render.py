"""Fill the audit page's templates. They escape every string, and only `typeset` hands them markup."""

import platform
import re
import shlex
from collections import Counter
from collections.abc import Mapping
from importlib import metadata

from jinja2 import Environment

from checks.kernel.axioms import AXIOMS
from checks.kernel.terms import Var
from checks.latex.article import Article
from checks.ledger.derivations import general
from checks.ledger.model import Entry, Role
from checks.ledger.results import Audit, Result
from checks.provers.outcome import Verdict
from checks.provers.points import SEED
from checks.review.constants import TOLERANCE
from checks.review.records import statement_text, written_out
from checks.review.review import Request, Review, Room
from reports import theorems as derived
from reports.check import totals
from reports.findings import Level, findings
from reports.page import plots
from reports.page.constants import constant_rows
from reports.page.frame import environment
from reports.page.nodes import results_drawing, theorem_drawing
from reports.page.sections import (
    in_page_order,
    is_placed,
    kind_of,
    printed_names,
    sections_of,
    support_of,
    used_by,
)
from reports.page.steps import Pool
from reports.page.typeset import number, sweep, typeset, witness
from reports.smt import SmtFile

_PACKAGES = ("starchord", "z3-solver", "cvc5", "sympy", "mpmath", "hypothesis")


def audit_environment(page: str, review: Review, article: Article | None) -> Environment:
    """What the parts that both pages use need to know of an audit."""
    audit, ledger, templates = review.audit, review.audit.ledger, environment(page)
    printed = printed_names(audit, article)
    templates.filters |= {
        "named": lambda text: _named(text, printed),
        "sweep": sweep,
        "typeset": lambda tree: typeset(written_out(tree, ledger)),
        "statement_text": lambda result: statement_text(result, ledger),
        "used": lambda result: used_by(result, ledger),
        "kind": kind_of,
        "support": lambda result: support_of([result], audit),
        "general": lambda entry: general(entry, ledger),
        "number": number,
        "witness": witness,
    }
    templates.tests["placed"] = is_placed
    templates.globals |= {
        "Verdict": Verdict,
        "derived": derived,
        "review": review,
        "failures": sum(each.level is Level.ERROR for each in findings(review)),
        "audit": audit,
        "article": article,
        "sections": sections_of(audit, article),
        "listed": {result.claim.id for result in audit.results},
        "derived_in": lambda result: ledger.by_id.get(result.claim.at, result.claim).label,
        "symbols": _symbols,
        "integers": lambda result: [name for name in _symbols(result) if name.integer],
        "hypotheses": lambda scope: [x for x in ledger.visible(scope) if x.role is Role.HYPOTHESIS],
    }
    return templates


def page_html(
    review: Review, room: Room, files: Mapping[str, SmtFile], article: Article | None = None
) -> str:
    audit, found, templates = review.audit, findings(review), audit_environment("page", review, article)
    sections = sections_of(audit, article)
    pool = Pool()
    templates.filters["pooled"] = pool.reference
    is_built_in = not review.request.ledgers
    problems = [each for each in found if each.level is not Level.NOTICE and each.kind != "erratum"]
    context = {
        "theorems": [x for x in sections.values() if x.is_theorem] or list(sections.values()),
        "counts": Counter(result.verdict for result in audit.results),
        "kinds": in_page_order(Counter(map(kind_of, audit.results))),
        "totals": list(totals(review)),
        "problems": sorted(problems, key=lambda each: each.level is not Level.ERROR),
        "errata": [each for each in found if each.kind.startswith("erratum")],
        "trusted": [result for result in audit.by_id.values() if result.verdict is Verdict.CITED],
        "axioms": {name: AXIOMS[name] for name in AXIOMS if _is_used(name, audit)},
        "results_drawing": results_drawing(sections),
        "theorem_drawing": lambda result: theorem_drawing(result, audit, sections),
        "pool": pool.items,
        "leaves": support_of(audit.results, audit).leaves,
        "constants": constant_rows(room.constants),
        "needs": room.hypotheses,
        "gadget": plots.gadget() if is_built_in else None,
        "charts": [plots.leakage_chart(), plots.divergence_chart()] if is_built_in else [],
        "files": files,
        "versions": {"Python": platform.python_version()} | {name: _version(name) for name in _PACKAGES},
        "rerun": lambda claim: _rerun(review.request, claim),
        **{"plots": plots, "SEED": SEED, "TOLERANCE": TOLERANCE},
    }
    return templates.get_template("page.html.j2").render(context)


def _is_used(axiom: str, audit: Audit) -> bool:
    return any(axiom in result.outcome.axioms for result in audit.by_id.values())


def _named(text: str, printed: Mapping[str, tuple[str, int]]) -> str:
    """A label within a ledger's sentence becomes what the paper prints for it."""
    return re.sub(r"[A-Za-z]+:[\w-]+", lambda label: printed.get(label[0], ("",))[0] or label[0], text)


def _symbols(result: Result) -> list[Var]:
    return result.question.problem().variables if result.question else []


def _rerun(request: Request, claim: Entry) -> str:
    ledgers = [f"./{path}" if str(path).startswith("-") else str(path) for path in request.ledgers]
    paper = ["--paper", str(request.paper)] if request.paper else []
    return shlex.join(["starchord", "check", *ledgers, *paper, "--only", claim.id, "--verbose"])


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"
