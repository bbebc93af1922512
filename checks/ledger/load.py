"""Read ledger files."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from checks.formulas.notation import Notation, check_distinct
from checks.formulas.parse import (
    copied_items,
    located,
    parse_parts,
    parse_statement,
    parse_symbol,
    parse_term,
)
from checks.kernel.terms import App, Expr, Function, Var, all_of, implies
from checks.kernel.text import as_text
from checks.latex.links import Link, links_of, phrases
from checks.ledger.applications import with_applications
from checks.ledger.declarations import declared_notation, with_parameters
from checks.ledger.derivations import check_meanings
from checks.ledger.model import (
    FORMAT,
    PARTS,
    Entry,
    Ledger,
    Migration,
    Role,
    Scope,
    Skip,
    Use,
    grouped,
    link_id,
)
from checks.ledger.problems import validate
from checks.ledger.tables import Table, blamed, parse_toml
from constructions.errors import InputError
from constructions.files import MEBIBYTE, read_text

BUILT_IN = Path(__file__).parent / "paper"
LIBRARY = Path(__file__).parent / "outside.toml"
MAX_BYTES = 16 * MEBIBYTE
_SCOPE_KEYS = (
    "id label title part extends repeated_in integers reals laws events matrices logarithmic private names "
    "functions arbitrary objects ranges assume assume_in_words define define_in_words skip claim"
)
_ENTRY_KEYS = "id formula part after"
_CLAIM_KEYS = (
    f"{_ENTRY_KEYS} silent at says uses cited measure keys premise defines constant polylog erratum note "
    "given by applies source model theorem repeats"
)
_LISTS = {
    "assume": Role.HYPOTHESIS,
    "assume_in_words": Role.HYPOTHESIS,
    "define": Role.DEFINITION,
    "define_in_words": Role.DEFINITION,
}


@dataclass(frozen=True)
class _Source:
    table: Table
    latex: bool


def load_ledger(paths: Sequence[Path] = ()) -> Ledger:
    """The files, and the .toml files of the folders, as one ledger. With none, the built-in one."""
    files = ((str(path) if paths else path.name, path) for path in _files(paths or [BUILT_IN]))
    return _from_texts(tuple((name, read_text(path, max_bytes=MAX_BYTES)) for name, path in files))


@lru_cache(maxsize=2)
def _from_texts(files: tuple[tuple[str, str], ...]) -> Ledger:
    """Under `--watch`, it is mostly the manuscript that has changed."""
    sources: dict[str, _Source] = {}
    hashes, migration = {}, Migration()
    for name, text in files:
        hashes[name] = hashlib.sha256(text.encode()).hexdigest()
        _add_sources(file := parse_toml(text, name), sources)
        migration = _migration(file.table("migration")) if "migration" in file.values else migration
    if "outside" not in sources and any(
        "outside" in each.table.texts("extends") for each in sources.values()
    ):
        _add_sources(parse_toml(read_text(LIBRARY, max_bytes=MAX_BYTES), LIBRARY.name), sources)
    scopes: dict[str, Scope] = {}
    for scope_id in sources:
        _add_scope(scope_id, sources, scopes, ())
    entries = [entry for name, source in sources.items() for entry in _entries(source, scopes[name])]
    skips = [skip for name, source in sources.items() for skip in _skips(source.table, scopes[name])]
    ledger = Ledger({name: scopes[name] for name in sources}, tuple(entries), tuple(skips), hashes, migration)
    if not ledger.claims:
        raise InputError(f"{', '.join(hashes)}: the ledger has no claim; add a [[scope.claim]] table")
    _check_spellings(ledger, sources)
    validate(ledger := with_applications(ledger))
    check_meanings(ledger)
    return ledger


def _add_sources(file: Table, sources: dict[str, _Source]) -> None:
    for source in _scope_tables(file):
        scope_id = source.table.text("id", source.table.text("label", None))
        if sources.setdefault(scope_id, source) is not source:
            raise source.table.fault(f"a second scope is called {scope_id}; give it an id of its own")


def _migration(table: Table) -> Migration:
    table.allow("edition renamed derived moved")
    if type(edition := table.values.get("edition")) is not int or edition < 2:
        raise table.fault("edition must be a whole number from 2 up")
    renamed = table.table("renamed")
    lists = (frozenset(table.texts(key)) for key in ("derived", "moved"))
    return Migration(edition, {old: renamed.text(old) for old in renamed.values}, *lists)


def _check_spellings(ledger: Ledger, sources: dict[str, _Source]) -> None:
    by_scope = grouped((entry.scope, entry.relation) for entry in ledger.entries if entry.relation)
    spellings: dict[str, dict[str, Var | Function]] = {}
    for scope in sorted(ledger.scopes.values(), key=lambda scope: len(scope.chain)):
        inherited = [each for name in scope.chain[:-1] for each in spellings[name].values()]
        with blamed(sources[scope.id].table.place):
            check_distinct([*inherited, *by_scope.get(scope.id, [])], spellings.setdefault(scope.id, {}))


def _files(paths: Sequence[Path]) -> list[Path]:
    found: dict[Path, Path] = {}
    for path in paths:
        if path.suffix == ".tex":
            raise InputError(f"{path}: this is a manuscript, not a ledger; pass it with --paper")
        inside = sorted(path.glob("*.toml")) if path.is_dir() else [path]
        if not inside:
            raise InputError(f"{path}: the folder holds no .toml file")
        found.update((each.resolve(), each) for each in inside)
    return list(found.values())


def _scope_tables(file: Table) -> list[_Source]:
    if not file.values:
        raise file.fault("the ledger is empty")
    version = file.values.get("format")
    if type(version) is not int or version != FORMAT:
        found = "is missing" if version is None else f"{version!r} is not known to this release"
        raise file.fault(f"format {found}; it reads format = {FORMAT}")
    file.allow("format notation scope migration")
    if file.text("notation") not in ("", "latex"):
        raise file.fault('notation must be "latex" or be left out')
    return [_Source(table, bool(file.text("notation"))) for table in file.tables("scope")]


def _add_scope(
    name: str, sources: dict[str, _Source], scopes: dict[str, Scope], path: tuple[str, ...]
) -> Scope:
    if name in scopes:
        return scopes[name]
    table = sources[name].table
    table.allow(_SCOPE_KEYS)
    if name in path:
        raise table.fault(f"scopes extend each other in a cycle: {' -> '.join((*path, name))}")
    if unknown := [parent for parent in table.texts("extends") if parent not in sources]:
        raise table.fault(f"extends {unknown[0]}, but no scope has that id")
    parents = [_add_scope(parent, sources, scopes, (*path, name)) for parent in table.texts("extends")]
    with blamed(table.place):
        notation = declared_notation(table, sources[name].latex, parents, scopes)
        objects = {key: each for parent in parents for key, each in parent.objects.items()}
        named = table.table("objects")
        objects |= {key: parse_term(named.text(key), notation) for key in named.values}
        logarithmic = {parse_symbol(text).name for text in table.texts("logarithmic")}
        private = {parse_symbol(text).name for text in table.texts("private")}
        if strangers := private - notation.symbols.keys():
            raise InputError(f"private: unknown name {min(strangers)}")
    scopes[name] = Scope(
        name,
        table.text("label"),
        table.text("title"),
        (*dict.fromkeys(each for parent in parents for each in parent.chain), name),
        notation,
        frozenset(logarithmic.union(*(parent.logarithmic for parent in parents))),
        table.texts("repeated_in"),
        frozenset(private.union(*(parent.private for parent in parents))),
        objects,
        frozenset(table.texts("arbitrary")).union(*(parent.arbitrary for parent in parents)),
    )
    return scopes[name]


def _part(table: Table, default: str) -> str:
    if (part := table.text("part", default)) not in PARTS:
        raise table.fault(f"part must be one of {', '.join(PARTS)}")
    return part


def _entries(source: _Source, scope: Scope) -> Iterator[Entry]:
    part = _part(source.table, "statement")
    for key, role in _LISTS.items():
        for number, table in enumerate(source.table.tables(key, shorthand="formula"), 1):
            table.allow(_ENTRY_KEYS)
            table.text("formula", None)
            entry = _entry(table, scope, role, part, f"{scope.id}.{key}.{number}")
            notation = with_parameters(entry.text, scope.notation) if entry.is_definition else scope.notation
            yield from _links(replace(entry, silent=key.endswith("words")), notation, source.latex)
    for table in source.table.tables("claim"):
        table.allow(_CLAIM_KEYS)
        entry = _claim(table, _entry(table, scope, Role.CLAIM, part, None), scope, source.latex)
        if entry.is_leaf or "given" in table.values or (entry.by and entry.silent):
            yield _whole(entry, table.texts("given"), scope.notation, source.latex)
            continue
        # A measure brings names of its own, which `validate` checks.
        yield from _links(entry, scope.notation.any_name() if entry.measure else scope.notation, source.latex)


def _entry(table: Table, scope: Scope, role: Role, part: str, default_id: str | None) -> Entry:
    if "id" in table.values and not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9.:-]*", table.text("id")):
        raise table.fault("an id may hold only letters, digits and . : -")
    return Entry(
        table.text("id", default_id),
        role,
        scope.id,
        scope.label,
        None,
        table.text("formula"),
        table.place,
        part=_part(table, part),
        after=" ".join(table.text("after").lower().split()),
    )


def _claim(table: Table, entry: Entry, scope: Scope, latex: bool) -> Entry:
    cited, measure, keys = table.text("cited"), table.text("measure"), table.table("keys")
    if table.text("applies") and (entry.text or cited or measure):
        raise table.fault("a claim with `applies` takes its formula from that result")
    if not entry.text and not cited and not table.text("applies"):
        raise table.fault("a claim needs a formula, or `cited` with what is taken on trust")
    if cited and measure:
        raise table.fault("a claim is either cited or measured, not both")
    if not measure and (table.flag("premise") or keys.values or (table.flag("defines") and not cited)):
        raise table.fault("premise, keys and defines are for a claim with a measure")
    kinds = [key for key in ("cited", "source", "model", "by") if table.values.get(key)]
    if len(kinds) > 1 or (measure and kinds not in ([], ["by"])):
        raise table.fault(f"a claim cannot have both {kinds[0]} and {kinds[1] if kinds[1:] else 'measure'}")
    if not entry.text and {"source", "model", "by"} & {*kinds}:
        raise table.fault(f"a claim with `{kinds[0]}` needs a formula")
    if "by" in kinds and (table.flag("premise") or table.flag("defines")):
        raise table.fault("a claim with `by` is no premise or definition; name it in the `by` of others")
    with blamed(table.place):
        by = tuple(map(_use, table.texts("by")))
        applies = _use(table.text("applies")) if table.text("applies") else None
        constants = tuple(parse_term(text, Notation(open=False)) for text in table.texts("constant"))
        polylog = table.text("polylog")
        factor = parse_term(polylog, scope.notation, latex=latex) if polylog else None
    return replace(
        entry,
        silent=table.flag("silent") or not entry.text,
        at=table.text("at"),
        says=table.text("says"),
        uses=table.texts("uses"),
        cited=cited,
        measure=measure,
        keys={key: keys.text(key) for key in keys.values},
        premise=table.flag("premise"),
        defines=table.flag("defines"),
        constants=constants,
        polylog=factor,
        erratum=table.text("erratum"),
        note=table.text("note"),
        role=Role.OUTSIDE if table.text("source") else Role.CLAIM,
        by=by,
        applies=applies,
        source=table.text("source"),
        model=table.text("model"),
        theorem=table.text("theorem"),
        repeats=table.flag("repeats") or entry.part == "sketch",
    )


def _use(text: str) -> Use:
    """`pinsker with P = high; Q = low`, or `telescoping with f(k) = 2*k`."""
    name, _, rest = " ".join(text.split()).partition(" with ")
    terms = {}
    for each in filter(str.strip, rest.split(";")):
        if not (found := re.fullmatch(r" ?(\w+(?:\([\w, ]+\))?) ?=(.+)", each)) or found[1] in terms:
            raise InputError(f"by {name}: write `name = term` once for a name, and not `{each.strip()}`")
        terms[found[1]] = found[2].strip()
    return Use(name, terms)


def _whole(entry: Entry, given: Sequence[str], notation: Notation, latex: bool) -> Entry:
    """One entry for the formula with its conditions, however many relations it has."""
    with blamed(entry.origin):
        parts: list[Expr] = [parse_statement(text, notation, latex=latex) for text in (*given, entry.text)]
    relation = implies(all_of(parts[:-1]), parts[-1])
    assert isinstance(relation, App)
    return replace(entry, relation=relation, text=as_text(relation) if given else entry.text, silent=True)


def _links(entry: Entry, notation: Notation, latex: bool) -> list[Entry]:
    if not entry.text:
        return [entry]
    with blamed(entry.origin):
        found = parse_parts(entry.text, notation, latex=latex)
    links = [
        replace(entry, id=link_id(entry.id, number, len(found)), relation=relation, text=text)
        for number, (relation, text) in enumerate(found, 1)
    ]
    # A manuscript prints single relations, so an `or` or a `for all` is held against none of them.
    return [each if each.is_link else replace(each, silent=True) for each in links]


def _skips(scope_table: Table, scope: Scope) -> Iterator[Skip]:
    for table in scope_table.tables("skip"):
        table.allow("formula reason part")
        part = _part(table, _part(scope_table, "statement"))
        for text in table.texts("formula") or [table.text("formula", None)]:
            with blamed(table.place), located(text):
                links: list[Link] = [
                    link for chain in phrases(copied_items(text)) for link in links_of(chain)
                ]
            if not links:
                raise table.fault(f"{text} holds no relation")
            yield from (
                Skip(scope.label, part, link, table.text("reason", None), table.place, text) for link in links
            )
