"""The one form of graph that the encoders read, and the way to it from other libraries."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from isalgraph_ml.codec.jit import compiled, hot
from isalgraph_ml.errors import InputError


class Topology(NamedTuple):
    """A simple graph on the nodes 0..nodes-1. An undirected edge is listed once."""

    nodes: int
    edges: np.ndarray  # (edges, 2) int32
    directed: bool


def as_topology(graph: Any, directed: bool | None = None) -> Topology:
    """The bare structure of a NetworkX, igraph or PyG graph, its nodes numbered in their order.

    A PyG graph is undirected if its `edge_index` is symmetric. `directed=False` reads arcs as
    edges, and `directed=True` reads an edge as two arcs.
    """
    topology = _read(graph)
    _check_simple(topology, graph)
    if directed is None:
        directed = topology.directed and not (_is_pyg(graph) and _is_symmetric(topology))
    if directed == topology.directed:
        return topology
    edges = topology.edges
    if directed:
        return Topology(topology.nodes, np.concatenate([edges, edges[:, ::-1]]), True)
    return Topology(topology.nodes, _without_direction(topology), False)


def components(topology: Topology) -> list[Topology]:
    """The weakly connected components, by their first nodes. Each keeps its nodes' order."""
    nodes, edges, directed = topology
    count, component_of = _label_components(nodes, edges)
    if count == 1:
        return [topology]
    sizes = np.bincount(component_of)
    renumbered = np.empty(nodes, np.int32)
    firsts = np.repeat(sizes.cumsum() - sizes, sizes)
    renumbered[component_of.argsort(kind="stable")] = np.arange(nodes) - firsts
    owners = component_of[edges[:, 0]]
    grouped = renumbered[edges[owners.argsort(kind="stable")]]
    pieces = np.split(grouped, np.bincount(owners, minlength=count).cumsum()[:-1])
    return [Topology(int(n), piece, directed) for n, piece in zip(sizes, pieces, strict=True)]


def locate(topology: Topology, node: int) -> tuple[int, int]:
    """Which of the `components` holds a node, and the node's number there."""
    _, component_of = _label_components(topology.nodes, topology.edges)
    return int(component_of[node]), int((component_of[:node] == component_of[node]).sum())


def node_names(graph: Any, topology: Topology) -> Sequence[Any]:
    """What the caller's graph calls each node of its topology."""
    return list(graph) if _is_networkx(graph) else range(topology.nodes)


def _read(graph: Any) -> Topology:
    if _is_networkx(graph):
        return _from_networkx(graph)
    if isinstance(graph, Topology):
        return Topology(int(graph.nodes), _edge_array(graph.edges), bool(graph.directed))
    if hasattr(graph, "get_edgelist"):
        return Topology(graph.vcount(), _edge_array(graph.get_edgelist()), graph.is_directed())
    if _is_pyg(graph):
        arcs = [] if graph.edge_index is None else graph.edge_index.cpu().numpy().T
        return Topology(int(graph.num_nodes or 0), _edge_array(arcs), True)
    raise InputError(f"expected a NetworkX, igraph or PyG graph, got {type(graph).__name__}")


def _from_networkx(graph: Any) -> Topology:
    number = {node: index for index, node in enumerate(graph)}
    directed = graph.is_directed()
    if graph.is_multigraph():
        ends = [number[node] for edge in graph.edges() for node in edge]
    else:  # three times quicker than graph.edges
        ends = []
        for node, neighbours in graph.adjacency():
            source = number[node]
            for neighbour in neighbours:
                target = number[neighbour]
                if source <= target or directed:
                    ends += source, target
    return Topology(len(number), np.array(ends, np.int32).reshape(-1, 2), directed)


def _edge_array(edges: Any) -> np.ndarray:
    array = np.array(edges, np.int32, order="C")
    if array.size and array.shape[1:] != (2,):
        raise InputError(f"expected the edges as pairs of nodes, got the shape {array.shape}")
    return array.reshape(-1, 2)


def _is_networkx(graph: Any) -> bool:
    return hasattr(graph, "is_multigraph")


def _is_pyg(graph: Any) -> bool:
    return hasattr(graph, "edge_index")


def _is_symmetric(topology: Topology) -> bool:
    return 2 * len(_without_direction(topology)) == len(topology.edges)


def _without_direction(topology: Topology) -> np.ndarray:
    ordered = np.sort(topology.edges, axis=1)
    _, firsts = np.unique(ordered.view(np.int64), return_index=True)
    return ordered[np.sort(firsts)]


def _check_simple(topology: Topology, graph: Any) -> None:
    if topology.nodes < 1:
        raise InputError("the graph has no nodes")
    flaw = _first_flaw(*topology)
    if flaw < 0:
        return
    ends = topology.edges[flaw].tolist()
    if min(ends) < 0 or max(ends) >= topology.nodes:
        raise InputError(f"the edge {tuple(ends)} names a node outside 0..{topology.nodes - 1}")
    names = node_names(graph, topology)
    source, target = names[ends[0]], names[ends[1]]
    if source == target:
        problem = f"node {source!r} has a self-loop"
    else:
        problem = f"there are parallel edges from {source!r} to {target!r}"
    raise InputError(f"{problem}; a string holds only a simple graph, so drop these first")


@compiled
def _first_flaw(nodes: int, edges: np.ndarray, directed: bool) -> int:
    """An edge that is out of range, a self-loop or a repeat; -1 if there is none."""
    last_from = np.full(nodes, -1, np.int32)  # the edges are chained by their sources
    earlier = np.empty(len(edges), np.int32)
    for edge in range(len(edges)):
        source, target = edges[edge, 0], edges[edge, 1]
        if source == target or not (0 <= source < nodes and 0 <= target < nodes):
            return edge
        if not directed and target < source:
            source = target
        earlier[edge], last_from[source] = last_from[source], edge
    reached_from = np.full(nodes, -1, np.int32)
    for source in range(nodes):
        edge = last_from[source]
        while edge >= 0:
            target = edges[edge, 0] + edges[edge, 1] - source
            if reached_from[target] == source:
                return edge
            reached_from[target] = source
            edge = earlier[edge]
    return -1


@compiled
def _label_components(nodes: int, edges: np.ndarray) -> tuple[int, np.ndarray]:
    """Union-find in which a set's leader is its lowest node."""
    leader = np.empty(nodes, np.int32)
    for node in range(nodes):
        leader[node] = node
    for edge in range(len(edges)):
        one, other = _find(leader, edges[edge, 0]), _find(leader, edges[edge, 1])
        leader[max(one, other)] = min(one, other)
    count = 0
    component_of = np.empty(nodes, np.int32)
    for node in range(nodes):
        if leader[node] == node:
            component_of[node] = count
            count += 1
        else:
            component_of[node] = component_of[leader[node]]
    return count, component_of


@hot
def _find(leader: np.ndarray, node: int) -> int:
    while leader[node] != node:
        leader[node] = leader[leader[node]]
        node = leader[node]
    return node
