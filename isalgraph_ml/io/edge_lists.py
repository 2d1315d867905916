"""Edge lists: a row is an edge, or a node if it has only one end."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TextIO
from unicodedata import normalize

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.names import named_copies
from isalgraph_ml.io.options import ReadOptions
from isalgraph_ml.io.records import Draft, Record, named_records
from isalgraph_ml.io.source import Source
from isalgraph_ml.io.tables import Row, Table, cell, has_column, key
from isalgraph_ml.io.text import excerpt, safe_cell

_SOURCES = (
    *("source", "src", "from", "sourceid", "sourcenode", "fromid", "fromnode", "fromnodeid"),
    *("node1", "nodea", "id1", "vertex1", "protein1", "gene1", "startid", "origin", "sender"),
)
_TARGETS = (
    *("target", "dst", "to", "targetid", "targetnode", "toid", "tonode", "tonodeid", "tgt", "dest"),
    *("node2", "nodeb", "id2", "vertex2", "protein2", "gene2", "endid", "destination", "receiver"),
)
_GRAPHS = ("graph", "graphid", "graphname", "graphindex", "graphidx", "gid")
_NOT_ENDS = ("weight", "type", "direction", "label")
_DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}  # Gephi's column "Type"
_PAJEK_OR_DOT = re.compile(r"\*(vertices|network)\b|(strict )?(di)?graph\b.*\{", re.IGNORECASE)
_OTHER_DELIMITER = re.compile(r"[\t;]|,\S")
_FOOTER = re.compile(r"(grand )?totals?:?$|```", re.IGNORECASE)
_BITS = {"0", "1", "0.0", "1.0"}
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?")

_MAYBE_HEADER = "read a first row as an edge, though it may be a header (set the option header)"
_UNNAMED_COLUMNS = (
    "read the first two of several unnamed columns "
    "(set the options source_column, target_column and graph_column)"
)
_HALF_EDGES = "read {} row(s) with one end as nodes, though they may be totals or broken edges"
_MAYBE_EDGE = "read a row as the header, though its names are also nodes (set the option header)"
_LOOKALIKES = "kept {} pair(s) of names apart that may mean one node"


class _Columns(NamedTuple):
    source: int
    target: int
    graph: int | None
    direction: int | None


def is_header(row: Row, options: ReadOptions) -> bool:
    return (
        len(row) > 1
        and has_column(row, options.source_column, _SOURCES)
        and has_column(row, options.target_column, _TARGETS)
    )


def read(source: Source) -> Iterator[Record]:
    head = source.head()
    _refuse_other_formats(head, source.options)
    table = Table(source, lambda row: is_header(row, source.options) and not _is_edge(row, head))
    if table.top and table.header is None and source.options.header is None:
        _find_unknown_header(table)
    if not table.top:
        return
    columns = _columns(table)
    drafts: dict[str, Draft] = {}
    ends: Counter[str] = Counter()
    for row in table:
        name = source.stem if columns.graph is None else cell(row, columns.graph)
        if not name:
            raise InputError("the row has no graph id")
        if name not in drafts:
            drafts[name] = Draft(name)
        ends.update(_add_row(drafts[name], row, columns, table))
    _report_doubts(table, columns, ends)
    yield from named_records(list(drafts.values()), source)


def write(graphs: Iterable[nx.Graph], file: TextIO, delimiter: str) -> None:
    plain = csv.writer(file, delimiter=delimiter, lineterminator="\n")
    quoted = csv.writer(file, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_ALL)
    plain.writerow(["graph", "source", "target", "type"])
    for graph in named_copies(graphs):
        direction = "Directed" if graph.is_directed() else "Undirected"
        writer = quoted if graph.name[0] in "#%" else plain  # or its rows would pass for comments
        for ends in [*graph.edges, *((node, "") for node in nx.isolates(graph))]:
            writer.writerow([*map(safe_cell, (graph.name, *ends)), direction])


def _refuse_other_formats(head: list[str], options: ReadOptions) -> None:
    """Other ways to write a graph would pass for an edge list, and give the wrong graph."""
    if not head or options.skip_lines or options.source_column is not None:
        return
    if head[0].lower().startswith("%%matrixmarket"):
        raise InputError("this is Matrix Market; set the option skip_lines to pass its size line")
    if _PAJEK_OR_DOT.match(head[0]):
        raise InputError("Pajek and DOT files cannot be read; save the graph as GraphML")
    rows = [re.split(r"[\s,;]+", line) for line in head if line[0] not in "#%"]
    if len(rows) > 2 and all(len(row) >= len(rows) and set(row) <= _BITS for row in rows):
        raise InputError(
            "this looks like an adjacency matrix; if not, set the option source_column"
        )


def _is_edge(row: Row, head: list[str]) -> bool:
    """Whether `node1,node2` is an edge and no header, as other rows have these nodes too."""
    if not all(name[-1:].isdigit() for name in row[:2]):
        return False
    ends = set(row[:2])
    return any(len(ends.intersection(re.findall(r"\w+", line))) == 1 for line in head)


def _find_unknown_header(table: Table) -> None:
    """Take the first row as a header if it has words above numbers, or columns' usual names."""
    first, *others = table.top
    if not others:
        return
    numeric = [
        all(_NUMBER.fullmatch(row[at]) for row in others if cell(row, at))
        and any(cell(row, at) for row in others)
        for at in range(len(first))
    ]
    wordy = not any(map(_NUMBER.fullmatch, first))
    usual_width = Counter(map(len, others)).most_common(1)[0][0]
    if wordy and len(first) != usual_width and (len(first) == 1 or any(numeric)):
        raise InputError(
            f"{excerpt(' '.join(first))} may be a title or data; "
            "set the option skip_lines, or header to false"
        )
    usual = (*_SOURCES, *_TARGETS, *_GRAPHS, *_NOT_ENDS)
    known = sum(name in usual and name.isalpha() for name in map(key, first))
    if wordy and (all(numeric) or any(numeric[2:]) or known > 1):
        table.take_header(0)


def _columns(table: Table) -> _Columns:
    source = table.column("source_column", _SOURCES)
    target = table.column("target_column", _TARGETS)
    graph = table.column("graph_column", _GRAPHS)
    if source is None or target is None:
        width = max(map(len, [table.header or [], *table.top]))
        spoken_for = [at for at, name in enumerate(table.header or []) if key(name) in _NOT_ENDS]
        free = [at for at in range(width) if at not in (source, target, graph, *spoken_for)]
        needed = (source is None) + (target is None)
        if len(free) < needed:
            raise InputError(
                "an edge list needs source and target columns; set the option delimiter or format"
            )
        if len(free) > needed:
            _doubt_columns(table)
        source = free.pop(0) if source is None else source
        target = free.pop(0) if target is None else target
    if len({source, target, graph}) < 3:
        raise InputError("source_column, target_column and graph_column must differ")
    return _Columns(source, target, graph, table.column("type", ("type", "direction")))


def _doubt_columns(table: Table) -> None:
    """The first free columns are about to become the ends, as is usual only with no header."""
    if table.header is None:
        table.source.report.note(_UNNAMED_COLUMNS, table.source.name)
    else:
        raise InputError(
            f"cannot tell the ends of an edge among the columns {table.describe_columns()}; "
            "set the options source_column and target_column, or smiles_column"
        )


def _add_row(draft: Draft, row: Row, columns: _Columns, table: Table) -> list[str]:
    """Add a row's edge or lone node. Returns its nodes."""
    if table.header and len(row) > max(len(table.header), columns.target + 1):
        raise InputError(
            f"the row has {len(row)} cells but the header {len(table.header)}; "
            "quote names that hold the delimiter, or set the option delimiter"
        )
    ends = [end for end in (cell(row, columns.source), cell(row, columns.target)) if end]
    if not ends:
        raise InputError("the row has neither a source nor a target")
    if len(row) == 1 and _OTHER_DELIMITER.search(row[0]):
        raise InputError(f"the row {excerpt(row[0])} has another delimiter than the others")
    for end in ends:
        draft.mention(end)
    directed = _DIRECTIONS.get(cell(row, columns.direction).lower(), False)
    draft.directed |= directed
    if len(ends) == 2:
        draft.connect(ends[0], ends[1], directed)
    elif _FOOTER.match(ends[0]) or any(text for at, text in enumerate(row) if at not in columns):
        table.source.report.note(_HALF_EDGES, f"{table.source.place} {excerpt(ends[0])}")
    return ends


def _report_doubts(table: Table, columns: _Columns, ends: Counter[str]) -> None:
    """Say where the whole table suggests that its author meant something else."""
    source, header = table.source, table.header
    if source.options.header is None:
        if header is None and _stands_apart(table.top, ends):
            source.report.note(_MAYBE_HEADER, f"{source.name} {excerpt(' '.join(table.top[0]))}")
        elif header and columns.graph is None and any(name in ends for name in header[:2]):
            source.report.note(_MAYBE_EDGE, f"{source.name} {excerpt(' '.join(header))}")
    spellings: dict[str, str] = {}
    for name in ends:  # pandas writes 7 as 7.0 in a column with gaps, and é has two encodings
        first = spellings.setdefault(normalize("NFKC", name).removesuffix(".0"), name)
        if first != name:
            source.report.note(_LOOKALIKES, f"{excerpt(first)} and {excerpt(name)}")


def _stands_apart(top: list[Row], ends: Counter[str]) -> bool:
    """Whether the first row is words that no other row uses, in a file whose rows share nodes."""
    first = top[0][:2]
    return (
        not any(map(_NUMBER.fullmatch, first))
        and all(ends[name] == 1 for name in first)
        and max(ends.values()) > 1
    )
