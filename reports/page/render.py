"""Fill the page's templates. They escape every string, and only `typeset` hands them markup."""

import base64
import hashlib
import platform
import re
import shlex
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from textwrap import wrap

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from checks.kernel.axioms import AXIOMS
from checks.kernel.terms import Var
from checks.ledger.model import Entry, Ledger, Role
from checks.ledger.results import Audit, Result, Standing
from checks.provers.outcome import Verdict
from checks.provers.points import SEED
from checks.review.constants import TOLERANCE
from checks.review.records import statement_text, written_out
from checks.review.review import Request, Review, Room
from reports import wording
from reports.check import totals
from reports.findings import Level, findings, standing_words
from reports.page import graph, plots
from reports.page.constants import constant_rows
from reports.page.typeset import typeset
from reports.smt import SmtFile

_TEMPLATES = Path(__file__).with_name("templates")
_PACKAGES = ("starchord", "z3-solver", "cvc5", "sympy", "mpmath", "hypothesis")


@dataclass(frozen=True)
class Section:
    """One result of the paper. `kind` picks its sign and colour, and `scopes` holds its claims.

    `beneath` counts the verdicts of its steps and of all that those use.
    """

    standing: Standing
    name: str
    is_theorem: bool
    kind: str
    words: str
    scopes: Mapping[str, list[Result]]
    used_by: list[str]
    beneath: Mapping[Verdict, int]


def page_html(review: Review, room: Room, files: Mapping[str, SmtFile]) -> str:
    audit, found = review.audit, findings(review)
    sections = {standing.label: _section(standing, audit) for standing in audit.standings}
    style, script = ((_TEMPLATES / name).read_text(encoding="utf-8") for name in ("page.css", "page.js"))
    is_built_in = not review.request.ledgers
    problems = [each for each in found if each.level is not Level.NOTICE and each.kind != "erratum"]
    context = {
        "review": review,
        "audit": audit,
        "sections": sections,
        "theorems": [x for x in sections.values() if x.is_theorem] or list(sections.values()),
        "listed": {result.claim.id for result in audit.results},
        "counts": Counter(result.verdict for result in audit.results),
        "totals": list(totals(review)),
        "problems": sorted(problems, key=lambda each: each.level is not Level.ERROR),
        "errata": [each for each in found if each.kind.startswith("erratum")],
        "failures": sum(each.level is Level.ERROR for each in found),
        "trusted": [result for result in audit.by_id.values() if result.verdict is Verdict.CITED],
        "axioms": {name: AXIOMS[name] for name in AXIOMS if _is_used(name, audit)},
        "layout": graph.layout({label: each.standing.depends_on for label, each in sections.items()}),
        "constants": constant_rows(room.constants),
        "needs": room.hypotheses,
        "gadget": plots.gadget() if is_built_in else None,
        "charts": [plots.leakage_chart(), plots.divergence_chart()] if is_built_in else [],
        "files": files,
        "versions": {"Python": platform.python_version()} | {name: _version(name) for name in _PACKAGES},
        "style": Markup(style),
        "script": Markup(script),
        "policy": f"default-src 'none'; img-src data:; style-src {_hash(style)}; script-src {_hash(script)}",
        "rerun": lambda claim: _rerun(review.request, claim),
        "integers": _integers,
        "hypotheses": lambda scope: [x for x in audit.ledger.visible(scope) if x.role is Role.HYPOTHESIS],
    }
    return _environment(audit.ledger).get_template("page.html.j2").render(context)


def _environment(ledger: Ledger) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda each: wording.spelled_out(each) if type(each) is str else each,
    )
    environment.filters |= {
        "typeset": lambda tree: typeset(written_out(tree, ledger)),
        "statement_text": lambda result: statement_text(result, ledger),
        "anchor": _anchor,
    }
    constants = {"Verdict": Verdict, "SEED": SEED, "TOLERANCE": TOLERANCE}
    environment.globals |= {"wording": wording, "wrap": wrap, "graph": graph, "plots": plots, **constants}
    return environment


def _section(standing: Standing, audit: Audit) -> Section:
    scopes: dict[str, list[Result]] = {}
    for result in audit.results:
        if result.claim.label == standing.label:
            scopes.setdefault(result.claim.scope, []).append(result)
    words = standing_words(standing, audit)
    name = (audit.coverage.names if audit.coverage else {}).get(standing.label, standing.label)
    return Section(
        standing,
        name if any(map(str.isdigit, name)) else standing.label,  # Without its number, a name says less.
        name.lower().startswith(("thm", "theorem")),
        "erratum" if "erratum" in words else "refuted" if standing.verdict.fails else standing.verdict,
        words,
        scopes,
        [other.label for other in audit.standings if standing.label in other.depends_on],
        _beneath([result for results in scopes.values() for result in results], audit),
    )


def _beneath(results: list[Result], audit: Audit) -> Counter[Verdict]:
    waiting = [result for result in results if not result.claim.note] or results
    reached: dict[str, Verdict] = {}
    while waiting:
        if (result := waiting.pop()).claim.id not in reached:
            reached[result.claim.id] = result.verdict
            waiting += [audit.by_id[name] for name in result.uses]
    return Counter(reached.values())


def _is_used(axiom: str, audit: Audit) -> bool:
    return any(axiom in result.outcome.axioms for result in audit.by_id.values())


def _integers(result: Result) -> list[Var]:
    return [name for name in result.question.problem().variables if name.integer] if result.question else []


def _anchor(name: str, kind: str) -> str:
    """An element's id, which differs for different names and needs no quoting in a link."""
    return f"{kind}-" + re.sub("[^A-Za-z0-9-]", lambda found: f"_{ord(found[0]):x}_", name)


def _rerun(request: Request, claim: Entry) -> str:
    ledgers = [f"./{path}" if str(path).startswith("-") else str(path) for path in request.ledgers]
    paper = ["--paper", str(request.paper)] if request.paper else []
    return shlex.join(["starchord", "check", *ledgers, *paper, "--only", claim.id, "--verbose"])


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _hash(text: str) -> str:
    """The browser runs only the style and the script that have these digests."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
