"""A graph as a file lists it, and the simple graph that we make of it."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import chain
from typing import Any

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.limits import check_size
from isalgraph_ml.io.report import Report
from isalgraph_ml.io.source import Source
from isalgraph_ml.io.text import excerpt

Edge = tuple[Hashable, Hashable]


class Listing(Enum):
    """What a file means by the pair (u, v)."""

    ARCS = auto()  # an arc
    EDGES = auto()  # an edge; the arc from u to v if the user asks for directions
    PAIRS = auto()  # an edge whose ends have no order; both arcs if the user asks
    HALVES = auto()  # half of an edge, whose other half is (v, u); an arc if the user asks


@dataclass(slots=True)
class Record:
    name: str
    nodes: Collection[Hashable]
    edges: Collection[Edge]
    listing: Listing
    attributes: dict[str, Any] = field(default_factory=dict)


class Draft:
    """A record in the making, for formats that name their nodes and may mix edges with arcs."""

    def __init__(self, name: str, directed: bool = False) -> None:
        self.name = name
        self.directed = directed
        self.nodes: dict[Hashable, None] = {}  # an ordered set
        self.labels: dict[Hashable, str] = {}  # if given, what to call each node instead
        self._edges: list[Edge] = []
        self._arcs: list[Edge] = []

    def declare(self, node: Hashable) -> None:
        if node in self.nodes:
            raise InputError(f"two nodes have the id {excerpt(node)}")
        self.mention(node)

    def mention(self, node: Hashable) -> None:
        self.nodes[node] = None
        check_size(len(self.nodes))

    def connect(self, source: Hashable, target: Hashable, directed: bool | None = None) -> None:
        is_arc = self.directed if directed is None else directed
        (self._arcs if is_arc else self._edges).append((source, target))
        check_size(0, len(self._edges) + len(self._arcs))

    def record(self) -> Record:
        directed = self.directed or bool(self._arcs)
        edges = self._arcs + both_ways(self._edges) if directed else self._edges
        for end in chain.from_iterable(edges):
            if end not in self.nodes:
                raise InputError(
                    f"an edge of {excerpt(self.name)} ends at {excerpt(end)}, which is not a node"
                )
        listing = Listing.ARCS if directed else Listing.EDGES
        if labels := self.labels:
            edges = [(labels[u], labels[v]) for u, v in edges]
        return Record(self.name, labels.values() or self.nodes, edges, listing)


def named_records(drafts: list[Draft], source: Source) -> Iterator[Record]:
    """The records of a whole file. One with no name takes the file's, numbered if need be."""
    source.line = 0
    for number, draft in enumerate(drafts, 1):
        draft.name = draft.name or (source.stem if len(drafts) == 1 else f"{source.name}:{number}")
        yield draft.record()


def both_ways(edges: Iterable[Edge]) -> list[Edge]:
    return [arc for u, v in edges for arc in ([(u, v)] if u == v else [(u, v), (v, u)])]


def build(record: Record, directed: bool | None, report: Report) -> nx.Graph:
    """The record's simple graph. Self-loops and parallel edges are counted in `report`."""
    if not record.nodes:
        raise InputError(f"the graph {excerpt(record.name)} has no nodes")
    check_size(len(record.nodes), len(record.edges))
    if directed is None:
        directed = record.listing is Listing.ARCS
    edges = [edge for edge in record.edges if edge[0] != edge[1]]

    graph = nx.DiGraph() if directed else nx.Graph()
    graph.graph.update(record.attributes, name=record.name)
    graph.add_nodes_from(record.nodes)
    graph.add_edges_from(
        both_ways(edges) if directed and record.listing is Listing.PAIRS else edges
    )

    distinct = set(edges)
    if record.listing is Listing.EDGES and not directed:  # only here does (v, u) repeat (u, v)
        report.parallel_edges += sum((v, u) in distinct for u, v in distinct) // 2
    report.parallel_edges += len(edges) - len(distinct)
    report.self_loops += len(record.edges) - len(edges)
    return graph
