"""Reading text however it was saved, and writing it so that a failure loses nothing."""

import codecs
import os
import re
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from constructions.errors import InputError

MEBIBYTE = 2**20
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The module that unpacks each, and how its files begin.
_PACKINGS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\x00"}


def read_text(path: Path, *, max_bytes: int) -> str:
    """The file's text with `\\n` line ends, unpacked if it is gzip, bzip2 or xz under any name."""
    try:
        text = _decode(_read_bytes(path, max_bytes))
    except UnicodeError as error:
        raise InputError(f"{path}: damaged text encoding: {error}") from None
    if "\0" in text:
        raise InputError(f"{path}: not a text file (it holds NUL bytes)")
    # A final Ctrl-Z is the end-of-file mark of old DOS tools.
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path, max_bytes: int) -> bytes:
    import lzma
    import zlib

    packing = None
    try:
        with path.open("rb") as file:
            packing = next((name for name, mark in _PACKINGS.items() if re.match(mark, file.peek(10))), None)
            data: bytes = (import_module(packing).open(file) if packing else file).read(max_bytes + 1)
    except (OSError, ValueError, EOFError, zlib.error, lzma.LZMAError) as error:
        problem = f"damaged {packing} file" if packing else "cannot be read"
        raise InputError(f"{path}: {problem}: {getattr(error, 'strerror', None) or error}") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{path}: an archive or a workbook, not a text file; unpack it or save it as text")
    if len(data) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes // MEBIBYTE} MiB")
    return data


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Unmarked UTF-16 shows itself by a NUL beside almost every ASCII character.
    head = data[:4096]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if 4 * head[offset::2].count(0) > len(head) > 8 * head[1 - offset :: 2].count(0):
            return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("utf-8", "surrogateescape")
    # A few stray bytes in UTF-8 must not garble the rest. Otherwise the whole file is in a code page.
    ascii_bytes, sound = len(text.encode("ascii", "ignore")), len(text.encode("utf-8", "ignore"))
    if sound - ascii_bytes < 2 * (len(data) - sound):
        text = data.decode("ascii", "surrogateescape")
    return text.translate(
        {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
    )


def write_text(path: Path, text: str) -> None:
    """Replace the file atomically: a reader sees the old text or the new, never a part."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            path.write_text(text, encoding="utf-8")  # A pipe or a device cannot be replaced.
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            draft.write_text(text, encoding="utf-8", newline="\n")
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


@dataclass(frozen=True)
class Place:
    """A line of a file, named as the user would open it from the working directory."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"
