"""The folder that `starchord report` writes."""

from collections.abc import Collection
from pathlib import Path

from checks.review.review import Review, Room
from constructions.errors import InputError
from constructions.files import write_text
from reports.check import check_json, json_by_lines
from reports.page.render import page_html
from reports.proofs import kernel_source, proofs_text
from reports.smt import FIRST_LINE, smt_files


def check_folder(folder: Path) -> None:
    """Refuse a place that cannot be a folder, before any time is spent."""
    for inner in (folder / "smt", folder / "verify"):
        try:
            nearest = next((each for each in (inner, *inner.parents) if each.exists()), None)
        except OSError as error:
            raise InputError(f"--out {folder}: {error.strerror}") from None
        if nearest is not None and not nearest.is_dir():
            raise InputError(f"--out {folder}: {nearest} is not a folder")


def write_folder(folder: Path, review: Review, room: Room) -> Path:
    """Each file is replaced atomically, in an order that leaves the page no dead link at any moment."""
    files = smt_files(review.audit)
    html, page = page_html(review, room, files), folder / "index.html"
    for file in files.values():
        write_text(folder / "smt" / file.name, file.text)
    for name, source in kernel_source().items():
        write_text(folder / "verify" / name, source)
    write_text(folder / "proofs.json", proofs_text(review.audit))
    write_text(folder / "audit.json", json_by_lines(check_json(review)) + "\n")
    write_text(page, html)
    _remove_stale(folder / "smt", {file.name for file in files.values()})
    return page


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
