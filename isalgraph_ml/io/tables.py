"""Rows and columns, as people type them and spreadsheets save them."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import chain, islice

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.source import Source
from isalgraph_ml.io.text import excerpt, plain_cell

Row = list[str]

_DELIMITERS = "\t,;|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_TOP_ROWS = 30
_WIDE_TITLE_ROWS = 5
_MAYBE_DATA = "read {} row(s) above a header as a title (set the option skip_lines or header)"


class Table:
    """A table whose header, if `is_header` knows one, may lie under a title."""

    def __init__(self, source: Source, is_header: Callable[[Row], bool]) -> None:
        self.source = source
        self.header: Row | None = None
        self.delimiter = source.options.delimiter or _find_delimiter(source, is_header)
        self._rest = _rows(source, self.delimiter)
        self._top = list(islice(self._rest, _TOP_ROWS))
        source.line = self._top[0][0] if self._top else 0
        if source.options.header is not False:
            found = next((index for index, row in enumerate(self.top) if is_header(row)), None)
            if found is not None and self._accept_title(found):
                self.take_header(found)
            elif source.options.header and self._top:
                self.take_header(0)

    @property
    def top(self) -> list[Row]:
        """The first rows of data."""
        return [row for _, row in self._top]

    def take_header(self, index: int) -> None:
        self.source.line, self.header = self._top[index]
        del self._top[: index + 1]

    def column(self, option: str, usual_names: Iterable[str] = ()) -> int | None:
        """The column that an option picks, else the first of `usual_names` in the header."""
        keys = [key(name) for name in self.header or []]
        chosen = getattr(self.source.options, option, None)
        if chosen is None:
            return next((keys.index(name) for name in usual_names if name in keys), None)
        if key(str(chosen)) in keys:
            return keys.index(key(str(chosen)))
        width = max(map(len, [keys, *self.top]))
        if str(chosen) in map(str, range(1, width + 1)):
            return int(chosen) - 1
        raise InputError(f"{option} is {chosen!r}, but the columns are {self.describe_columns()}")

    def describe_columns(self) -> str:
        if self.header:
            return ", ".join(map(excerpt, self.header[:20]))
        return f"1 to {max(map(len, self.top), default=1)}, with no header"

    def __iter__(self) -> Iterator[Row]:
        for line, row in chain(self._top, self._rest):
            self.source.line = line
            if row != self.header:  # joined files repeat it
                yield row

    def _accept_title(self, length: int) -> bool:
        """Whether the rows above a header can be dropped. One as wide as it may be data."""
        width = _filled(self.top[length])
        wide = [(line, row) for line, row in self._top[:length] if _filled(row) == width]
        if len(wide) > _WIDE_TITLE_ROWS:
            return False
        for line, row in wide:
            self.source.report.note(_MAYBE_DATA, f"{self.source.name}:{line} {excerpt(row[0])}")
        return True


def key(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name).casefold() or name


def cell(row: Row, column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""


def has_column(row: Row, chosen: str | None, usual_names: Collection[str]) -> bool:
    """Whether a row names the column that the user chose by name, or else a usual one."""
    by_name = chosen is not None and not str(chosen).isdecimal()
    names = [key(str(chosen))] if by_name else usual_names
    return any(key(name) in names for name in row)


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _find_delimiter(source: Source, is_header: Callable[[Row], bool]) -> str:
    """The delimiter that Excel's hint names, or that makes a header, or that most lines have."""
    head = source.head()
    if head and (hint := _EXCEL_HINT.fullmatch(head[0])):
        return hint[1]
    for line in head:
        for delimiter in _DELIMITERS:
            if delimiter in line and line[0] not in "#%" and is_header(line.split(delimiter)):
                return delimiter
    lines = [_QUOTED.sub("", line) for line in head if line[0] not in "#%"] or head
    if any(is_header(line.split()) for line in lines if " " in line and "\t" not in line):
        return " "
    counts = Counter({mark: sum(mark in line for line in lines) for mark in _DELIMITERS})
    delimiter, count = counts.most_common(1)[0]
    spaced = sum(len(line.split()) > 1 and delimiter not in line for line in lines)
    return delimiter if count >= spaced else " "


def _rows(source: Source, delimiter: str) -> Iterator[tuple[int, Row]]:
    """The rows that hold anything, trimmed, each with its line."""
    lines = (line for line in source.lines() if not _is_comment(line.strip(), delimiter))
    if delimiter == " ":
        lines = (line.replace("\t", " ").partition(" # ")[0].strip() for line in lines)
    else:  # the strict parser allows no space after a closing quote
        padding = re.compile(f'(?<!")" +(?={re.escape(delimiter)}|$)')
        lines = (padding.sub('"', line) if '"' in line else line for line in lines)
    try:
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True):
            row = [plain_cell(text.strip()) for text in cells]
            while row and not row[-1]:
                row.pop()
            if row:
                yield source.line, row
    except csv.Error as error:
        raise InputError(f"a quote is out of place or a cell is too long ({error})") from error


def _is_comment(line: str, delimiter: str) -> bool:
    """In a delimited table `#tag,other` is a row, since names may start with `#`."""
    if line.startswith(("#", "%")):
        return delimiter == " " or delimiter not in line or line[1:2] in " #%"
    return bool(_EXCEL_HINT.fullmatch(line))
