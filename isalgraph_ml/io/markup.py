"""GraphML, GEXF and GXL, which differ only in their words for the same things.

NetworkX's readers expand entities, refuse GEXF 1.3 and fail on attributes that we never use, so
we take the nodes and edges straight from Expat. It fetches no DTD unless it is told how to.
"""

from collections.abc import Iterable, Iterator
from html import escape
from typing import NamedTuple, TextIO
from xml.parsers import expat

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.limits import check_nesting
from isalgraph_ml.io.names import named_copies
from isalgraph_ml.io.records import Draft, Record, named_records
from isalgraph_ml.io.source import Source
from isalgraph_ml.io.text import excerpt


class _Dialect(NamedTuple):
    """The attributes that hold a graph's direction, an edge's direction and an edge's ends."""

    graph_direction: str
    edge_direction: str
    source: str
    target: str
    default_direction: str


_DIALECTS = {
    "graphml": _Dialect("edgedefault", "directed", "source", "target", "undirected"),
    "gexf": _Dialect("defaultedgetype", "type", "source", "target", "undirected"),
    "gxl": _Dialect("edgemode", "isdirected", "from", "to", "directed"),
}
_DIRECTIONS = {
    **dict.fromkeys(["directed", "defaultdirected", "true", "1"], True),
    **dict.fromkeys(["undirected", "defaultundirected", "mutual", "false", "0"], False),
}
_STRUCTURE = {"graph", "nodes", "node", "edges", "edge"}  # all else holds only attributes
_STOCK_ID = "G"  # what many programs call every graph


def read(source: Source) -> Iterator[Record]:
    parser = expat.ParserCreate()
    collector = _Collector()
    parser.StartElementHandler = collector.start
    parser.EndElementHandler = collector.end
    parser.StartDoctypeDeclHandler = _refuse_definitions
    text = source.document()
    content = text.lstrip()  # Expat allows nothing above the declaration
    blank_lines = text.count("\n", 0, len(text) - len(content))
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        source.line = blank_lines + error.lineno
        raise InputError(f"bad XML: {expat.ErrorString(error.code)}") from error
    except InputError:
        source.line = blank_lines + parser.CurrentLineNumber
        raise
    return named_records(collector.drafts, source)


def write_graphml(graphs: Iterable[nx.Graph], file: TextIO) -> None:
    file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
    file.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
    for graph in named_copies(graphs):
        direction = "directed" if graph.is_directed() else "undirected"
        file.write(f'  <graph id="{escape(graph.name)}" edgedefault="{direction}">\n')
        for node in graph:
            file.write(f'    <node id="{escape(node)}"/>\n')
        for u, v in graph.edges:
            file.write(f'    <edge source="{escape(u)}" target="{escape(v)}"/>\n')
        file.write("  </graph>\n")
    file.write("</graphml>\n")


class _Collector:
    """Gathers a draft for each top-level graph. Graphs nested in its nodes are flattened."""

    def __init__(self) -> None:
        self.drafts: list[Draft] = []
        self._dialect: _Dialect
        # For each open element, its edges' direction, or None if it is no part of the structure.
        self._open: list[bool | None] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        check_nesting(len(self._open) + 1)
        tag = tag.rpartition(":")[2].lower()
        values = {name.lower(): value.strip() for name, value in attributes.items()}
        self._open.append(self._element(tag, values) if self._open else self._root(tag))

    def end(self, tag: str) -> None:
        self._open.pop()

    def _root(self, tag: str) -> bool:
        if tag not in _DIALECTS:
            raise InputError(f"the root element is {excerpt(tag)}, not graphml, gexf or gxl")
        self._dialect = _DIALECTS[tag]
        return _DIRECTIONS[self._dialect.default_direction]

    def _element(self, tag: str, values: dict[str, str]) -> bool | None:
        directed, dialect, at_top = self._open[-1], self._dialect, len(self._open) == 1
        if directed is not None and tag in ("hyperedge", "rel"):
            raise InputError("a hyperedge cannot be part of a simple graph")
        if directed is None or tag not in _STRUCTURE:
            return None
        if tag == "graph":
            directed = _direction(values.get(dialect.graph_direction), directed)
            if at_top:
                name = values.get("id", "")
                self.drafts.append(Draft("" if name == _STOCK_ID else name, directed))
        elif at_top:
            raise InputError(f"<{tag}> lies outside any graph")
        elif tag == "node":
            self.drafts[-1].declare(_required(tag, values, "id"))
        elif tag == "edge":
            self.drafts[-1].connect(
                _required(tag, values, dialect.source),
                _required(tag, values, dialect.target),
                _direction(values.get(dialect.edge_direction), directed),
            )
        return directed


def _direction(word: str | None, default: bool) -> bool:
    if word and word.lower() not in _DIRECTIONS:
        raise InputError(f"{excerpt(word)} is not a direction")
    return _DIRECTIONS[word.lower()] if word else default


def _required(tag: str, values: dict[str, str], name: str) -> str:
    if name not in values:
        raise InputError(f"<{tag}> has no {name}")
    return values[name]


def _refuse_definitions(name: str, system: str | None, public: str | None, inline: bool) -> None:
    if inline:
        raise InputError("the DOCTYPE may define entities, which can expand without end; remove it")
