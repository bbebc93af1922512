"""The folders that `starchord report` and `starchord lint --out` write."""

from collections.abc import Collection
from pathlib import Path

from checks.latex.article import Article
from checks.latex.setting import article_of
from checks.latex.source import read_manuscript
from checks.lint.results import Linted
from checks.review.review import Review, Room
from constructions.errors import InputError
from constructions.files import write_text
from reports.check import check_json, json_by_lines
from reports.page.linted import linted_html
from reports.page.paper import paper_html
from reports.page.render import page_html
from reports.proofs import kernel_source, proofs_text
from reports.smt import FIRST_LINE, smt_files

_GENERATOR = b'<meta name="generator" content="Starchord">'


def check_folder(folder: Path) -> None:
    """Refuse a place that cannot be a folder, before any time is spent."""
    for inner in (folder / "smt", folder / "verify"):
        try:
            nearest = next((each for each in (inner, *inner.parents) if each.exists()), None)
        except OSError as error:
            raise InputError(f"--out {folder}: {error.strerror}") from None
        if nearest is not None and not nearest.is_dir():
            raise InputError(f"--out {folder}: {nearest} is not a folder")


def manuscript_of(review: Review) -> Article | None:
    """The audited manuscript, set for reading. Verdicts must not be shown beside a later edit."""
    paper, coverage = review.request.paper, review.audit.coverage
    if paper is None or coverage is None:
        return None
    document = read_manuscript(paper)
    if document.files != coverage.files:
        raise InputError(f"{paper}: it was changed during the audit; run the report again")
    return article_of(document)


def write_folder(folder: Path, review: Review, room: Room) -> Path:
    """Each file is replaced atomically, in an order that leaves the page no dead link at any moment."""
    files, article = smt_files(review.audit), manuscript_of(review)
    html, page = page_html(review, room, files, article), folder / "index.html"
    paper = paper_html(review, article) if article else ""
    for file in files.values():
        write_text(folder / "smt" / file.name, file.text)
    for name, source in kernel_source().items():
        write_text(folder / "verify" / name, source)
    write_text(folder / "proofs.json", proofs_text(review.audit))
    write_text(folder / "audit.json", json_by_lines(check_json(review)) + "\n")
    if paper:
        write_text(folder / "paper.html", paper)
    write_text(page, html)
    if not paper:
        _remove_paper(folder / "paper.html")
    _remove_stale(folder / "smt", {file.name for file in files.values()})
    return page


def write_linted(folder: Path, linted: Linted) -> Path:
    """Of a chapter, the page shows only that chapter and the files that it includes."""
    is_whole = linted.judged.issuperset(linted.document.files)
    write_text(page := folder / "paper.html", linted_html(linted, () if is_whole else linted.judged))
    return page


def _remove_paper(path: Path) -> None:
    """An earlier report's verdicts must not pass for this one's. A page of the user's own stays."""
    try:
        if path.is_file() and _GENERATOR in path.read_bytes()[:200]:
            path.unlink()
    except OSError as error:
        raise InputError(f"{path}: an earlier report's page cannot be removed: {error.strerror}") from None


def _remove_stale(folder: Path, current: Collection[str]) -> None:
    """Only an earlier report's files go. Whatever else the user keeps there stays."""
    mark = FIRST_LINE.encode()
    try:
        folder.mkdir(exist_ok=True)
        for path in folder.glob("*.smt2"):
            if path.name not in current and path.is_file():
                with path.open("rb") as file:
                    is_ours = file.read(len(mark)) == mark
                if is_ours:
                    path.unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot be cleared of an earlier report: {error.strerror}") from None
