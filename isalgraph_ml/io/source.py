"""One open file. It knows which line is being read, so readers raise errors with only a cause."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from isalgraph_ml.errors import InputError
from isalgraph_ml.io import limits
from isalgraph_ml.io.options import ReadOptions
from isalgraph_ml.io.report import Report
from isalgraph_ml.io.text import STANDARD_STREAM, as_cp1252, open_text

_HEAD_LINES = 50
_HEAD_CHARACTERS = 1_000_000
_GUESSED_ENCODING = "not UTF-8, so read as cp1252 (the option encoding names another code page)"


class Source:
    def __init__(self, path: Path, options: ReadOptions, report: Report) -> None:
        self.path = path
        self.options = options
        self.report = report
        self.line = 0  # the line to blame for an error; 0 blames the whole file
        self.name = "stdin" if path == STANDARD_STREAM else path.name
        self._stream: TextIO
        self._ahead: deque[tuple[int, str]] = deque()
        self._lines_read = 0
        self._guessed_encoding = False

    @property
    def stem(self) -> str:
        return plain_path(Path(self.name)).stem

    @property
    def place(self) -> str:
        """Like `file.g6:12`, which also names a graph that has no name of its own."""
        return f"{self.name}:{self.line}"

    @contextmanager
    def opened(self) -> Iterator["Source"]:
        """Open the file, and put the file and the line in front of any error from within."""
        try:
            with open_text(self.path, self.options.encoding) as self._stream:
                while self._lines_read < (self.options.skip_lines or 0) and self._read_line():
                    pass
                yield self
        except InputError as error:
            raise self._located(str(error)) from error
        except UnicodeError as error:
            self.line = 0  # text is decoded in blocks, ahead of the lines
            raise self._located(f"cannot decode it ({error}); set the option encoding") from error
        except OSError as error:
            raise self._located(f"cannot read: {error.strerror or error}") from error

    def head(self) -> list[str]:
        """The first lines that hold anything, stripped. They stay to be read."""
        if not self._ahead:
            filled = characters = 0
            while filled < _HEAD_LINES and characters < _HEAD_CHARACTERS:
                if not (line := self._read_line()):
                    break
                self._ahead.append((self._lines_read, line))
                filled += not line.isspace()
                characters += len(line)
        self.line = 0
        return [line.strip() for _, line in self._ahead if not line.isspace()]

    def lines(self) -> Iterator[str]:
        """Every line, with its ending."""
        while self._ahead:
            self.line, line = self._ahead.popleft()
            yield line
        while line := self._read_line():
            yield line

    def entries(self) -> Iterator[str]:
        """The lines that are neither blank nor `#` comments, stripped."""
        for line in self.lines():
            if (entry := line.strip()) and entry[0] != "#":
                yield entry

    def document(self) -> str:
        """The whole text. Skipped lines are left blank, so that the others keep their numbers."""
        skipped = "\n" * (self._lines_read - len(self._ahead))
        pieces = [skipped, *(line for _, line in self._ahead)]
        self.line = size = 0
        while piece := self._stream.read(1 << 20):
            pieces.append(piece)
            if (size := size + len(piece)) > limits.MAX_DOCUMENT:
                raise InputError(
                    f"the file is past the limit of {limits.MAX_DOCUMENT:,} characters"
                )
        return self._checked("".join(pieces))

    def _read_line(self) -> str:
        line = self._stream.readline(limits.MAX_LINE + 1)
        if not line:
            return line
        self.line = self._lines_read = self._lines_read + 1
        if len(line) > limits.MAX_LINE and line[-1] != "\n":
            raise InputError(f"the line is past the limit of {limits.MAX_LINE:,} characters")
        return self._checked(line) or "\n"

    def _checked(self, text: str) -> str:
        if "\0" in text:
            raise InputError("this is not text; if it is, set the option encoding")
        if (repaired := as_cp1252(text)) and not self._guessed_encoding:
            self._guessed_encoding = True
            self.report.note(_GUESSED_ENCODING, self.place if self.line else self.name)
        # Joined files have a byte-order mark in the middle, and DOS ended files with Ctrl-Z.
        return (repaired or text).replace("\ufeff", "").removesuffix("\x1a")

    def _located(self, cause: str) -> InputError:
        line = f", line {self.line}" if self.line else ""
        return InputError(f"{label(self.path)}{line}: {cause}")


def label(path: Path) -> str:
    return "standard input" if path == STANDARD_STREAM else str(path)


def plain_path(path: Path) -> Path:
    """The path without its `.gz`."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path
