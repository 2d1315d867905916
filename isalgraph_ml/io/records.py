"""A graph as a file lists it, and the simple graph that we make of it."""

from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import networkx as nx

from isalgraph_ml.errors import InputError
from isalgraph_ml.io.limits import check_size
from isalgraph_ml.io.report import Report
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
        for edge in self._arcs + self._edges:
            for end in edge:
                if end not in self.nodes:
                    raise InputError(f"an edge ends at {excerpt(end)}, which is not a node")
        if self._arcs or self.directed:
            return Record(self.name, self.nodes, self._arcs + both_ways(self._edges), Listing.ARCS)
        return Record(self.name, self.nodes, self._edges, Listing.EDGES)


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
