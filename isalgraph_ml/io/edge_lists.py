"""Edge lists: a row is an edge, or a node if it has only one end."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TextIO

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
_DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}  # Gephi's column "Type"
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?")

_MAYBE_HEADER = "read a first row as an edge, though it may be a header (set the option header)"
_UNNAMED_COLUMNS = (
    "read the first two of several unnamed columns "
    "(set the options source_column, target_column and graph_column)"
)
_HALF_EDGES = "read {} row(s) with values but only one end as nodes"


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
    table = Table(source, lambda row: is_header(row, source.options))
    guessing = table.header is None and source.options.header is None
    if guessing and table.top:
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
    if guessing and table.header is None and _stands_apart(table.top, ends):
        source.report.note(_MAYBE_HEADER, f"{source.name} {excerpt(' '.join(table.top[0]))}")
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


def _find_unknown_header(table: Table) -> None:
    """Take the first row as a header if it has words where the other rows have numbers."""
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
    if wordy and (all(numeric) or any(numeric[2:])):
        table.take_header(0)


def _columns(table: Table) -> _Columns:
    source = table.column("source_column", _SOURCES)
    target = table.column("target_column", _TARGETS)
    graph = table.column("graph_column", _GRAPHS)
    if source is None or target is None:
        width = max(map(len, [table.header or [], *table.top]))
        free = [at for at in range(width) if at not in (source, target, graph)]
        needed = (source is None) + (target is None)
        if len(free) < needed:
            raise InputError("an edge list needs two columns; set the option delimiter or format")
        if len(free) > needed:
            _doubt_columns(table, free[needed:])
        source = free.pop(0) if source is None else source
        target = free.pop(0) if target is None else target
    if len({source, target, graph}) < 3:
        raise InputError("source_column, target_column and graph_column must differ")
    return _Columns(source, target, graph, table.column("type", ("type", "direction")))


def _doubt_columns(table: Table, spare: list[int]) -> None:
    """We are about to take the first free columns as the ends. Say so, unless that is safe."""
    if table.header is None:
        table.source.report.note(_UNNAMED_COLUMNS, table.source.name)
    elif any(key(cell(table.header, at)) not in ("weight", "type", "label") for at in spare):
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
    for end in ends:
        draft.mention(end)
    directed = _DIRECTIONS.get(cell(row, columns.direction).lower(), False)
    draft.directed |= directed
    if len(ends) == 2:
        draft.connect(ends[0], ends[1], directed)
    elif any(text for at, text in enumerate(row) if at not in columns):
        table.source.report.note(_HALF_EDGES, f"{table.source.place} {excerpt(ends[0])}")
    return ends


def _stands_apart(top: list[Row], ends: Counter[str]) -> bool:
    """Whether the first row is words that no other row uses, in a file whose rows share nodes."""
    first = top[0][:2]
    return (
        not any(map(_NUMBER.fullmatch, first))
        and all(ends[name] == 1 for name in first)
        and max(ends.values()) > 1
    )
