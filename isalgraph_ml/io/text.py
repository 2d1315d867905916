"""Bytes to text, as people really save it, and names that must stay text."""

import codecs
import gzip
import io
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from isalgraph_ml.errors import InputError
from isalgraph_ml.io import limits

STANDARD_STREAM = Path("-")

_GZIP = b"\x1f\x8b"
_OTHER_ARCHIVES = (b"PK\x03\x04", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"\xd0\xcf\x11\xe0")
_MARKS = {  # UTF-32 comes first, since its little-endian mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_NOT_UTF8 = re.compile("[\udc80-\udcff]")  # how the error handler "surrogateescape" keeps a byte
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def safe_cell(name: object) -> str:
    """`name` as a CSV cell that a spreadsheet will not run as a formula: `=A1` becomes `'=A1`."""
    text = str(name)
    return f"'{text}" if _FORMULA.match(text) else text


def plain_cell(cell: str) -> str:
    """Undo `safe_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def excerpt(value: object) -> str:
    """A piece of a file, short enough for a one-line message."""
    text = str(value)
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


@contextmanager
def open_text(path: Path, encoding: str | None) -> Iterator[TextIO]:
    """A file or standard input, unpacked and decoded, with every line ending as a newline.

    Unless the file or `encoding` says otherwise, bytes that are not UTF-8 are kept for `as_cp1252`.
    """
    with ExitStack() as stack:
        if path == STANDARD_STREAM and not hasattr(sys.stdin, "buffer"):
            yield sys.stdin  # replaced by a stream of text, as in a notebook
            return
        binary: Any = (
            sys.stdin.buffer if path == STANDARD_STREAM else stack.enter_context(path.open("rb"))
        )
        if not hasattr(binary, "peek"):
            binary = io.BufferedReader(binary)
            stack.callback(binary.detach)
        if binary.peek(2).startswith(_GZIP):
            _check_unpacked_size(binary)
            binary = stack.enter_context(gzip.GzipFile(fileobj=binary))
        start = binary.peek(1024)[:1024]
        if start.startswith(_OTHER_ARCHIVES):
            raise InputError("this is an archive or a workbook; unpack it, or save it as CSV")
        known = encoding or _marked_encoding(start)
        text = io.TextIOWrapper(binary, known or "utf-8", "strict" if known else "surrogateescape")
        stack.callback(text.detach)  # or the wrapper would close standard input
        yield text


def as_cp1252(text: str) -> str | None:
    """The text with its stray bytes read as Windows' Western code page, or None if it has none."""
    if text.isascii() or not _NOT_UTF8.search(text):
        return None
    try:
        return _NOT_UTF8.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252"), text)
    except UnicodeError:
        raise InputError("the text is neither UTF-8 nor cp1252; set the option encoding") from None


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    zeros_even, zeros_odd = start[0::2].count(0), start[1::2].count(0)
    if abs(zeros_even - zeros_odd) > len(start) / 4:  # UTF-16 with no mark
        return "utf-16-be" if zeros_even > zeros_odd else "utf-16-le"
    if declared := _DECLARED.match(start):
        name = declared[1].decode()
        if name.lower().startswith("utf"):  # we could read the declaration, so it is not UTF-16
            return None
        with suppress(LookupError, ValueError):
            "text".encode(name)
            return name
        raise InputError(f"it declares the unknown encoding {name!r}; set the option encoding")
    return None


def _check_unpacked_size(packed: io.BufferedReader) -> None:
    """Unpack once into nothing, which is quick beside parsing, so that a bomb builds no graph."""
    if not packed.seekable():
        raise InputError("gzipped data cannot be read from a pipe; pass it through gunzip first")
    start = packed.tell()
    room = max(limits.MAX_UNPACKED, limits.MAX_PACKING_RATIO * packed.seek(0, io.SEEK_END))
    packed.seek(start)
    try:
        with gzip.GzipFile(fileobj=packed) as unpacked:
            while unpacked.read(1 << 20):
                if unpacked.tell() > room:
                    raise InputError(
                        f"it unpacks past the limit of {room:,} bytes; "
                        "if you trust it, unpack it yourself"
                    )
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"the gzip data are damaged: {error}") from error
    packed.seek(start)
