"""Who is next to whom, and which nodes a string can start from."""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.codec.jit import compiled, inner
from isalgraph_ml.errors import InputError


class Adjacency(NamedTuple):
    """Every edge as a link at each of its two ends. A node's links are contiguous."""

    first: np.ndarray  # (nodes + 1,) node v has the links first[v]..first[v + 1] - 1
    neighbour: np.ndarray  # (links,) the other end
    edge: np.ndarray  # (links,) the row in the edge array
    outward: np.ndarray  # (links,) whether the edge leads to the neighbour; always, if undirected
    inward: np.ndarray  # (links,) whether it comes from the neighbour; likewise


@compiled
def adjacency_of(nodes: int, edges: np.ndarray, directed: bool) -> Adjacency:
    links = 2 * len(edges)
    first = np.zeros(nodes + 2, np.int64)
    for edge in range(len(edges)):
        first[edges[edge, 0] + 2] += 1
        first[edges[edge, 1] + 2] += 1
    for node in range(2, nodes + 2):
        first[node] += first[node - 1]
    adjacency = Adjacency(
        first[: nodes + 1],
        np.empty(links, np.uint32),
        np.empty(links, np.int64),
        np.empty(links, np.bool_),
        np.empty(links, np.bool_),
    )
    for edge in range(len(edges)):
        for end in range(2):
            link = first[edges[edge, end] + 1]
            first[edges[edge, end] + 1] += 1
            adjacency.neighbour[link] = edges[edge, 1 - end]
            adjacency.edge[link] = edge
            adjacency.outward[link] = end == 0 or not directed
            adjacency.inward[link] = end == 1 or not directed
    return adjacency


@inner
def degree(adjacency: Adjacency, node: int) -> int:
    return adjacency.first[node + 1] - adjacency.first[node]


@compiled
def count_adjacent_pairs(adjacency: Adjacency) -> int:
    """The number of edges, with two opposite arcs as one."""
    nodes = len(adjacency.first) - 1
    met_from = np.full(nodes, -1, np.int32)
    count = 0
    for node in range(nodes):
        for link in range(adjacency.first[node], adjacency.first[node + 1]):
            count += met_from[adjacency.neighbour[link]] != node
            met_from[adjacency.neighbour[link]] = node
    return count // 2


def roots_of(component: Topology) -> np.ndarray:
    """The nodes of a connected graph that reach all the others, in increasing order."""
    if not component.directed:
        return np.arange(component.nodes, dtype=np.int32)
    roots = np.flatnonzero(_is_root(component.nodes, component.edges)).astype(np.int32)
    if not len(roots):
        raise InputError(
            f"in a component of {component.nodes} nodes, no node reaches all the others along "
            "the arcs, so it has no directed string; read the graph as undirected instead"
        )
    return roots


@compiled
def _is_root(nodes: int, edges: np.ndarray) -> np.ndarray:
    adjacency = adjacency_of(nodes, edges, True)
    # Flood from each node not yet reached. A root's flood leaves nothing for a later one, and
    # whatever reaches a root is a root. So if there is a root, the last flood starts from one.
    reached = np.zeros(nodes, np.bool_)
    last = 0
    for node in range(nodes):
        if not reached[node]:
            last = node
            _flood(adjacency, node, True, reached)
    roots = np.zeros(nodes, np.bool_)
    if _flood(adjacency, last, True, np.zeros(nodes, np.bool_)) == nodes:
        _flood(adjacency, last, False, roots)
    return roots


@compiled
def _flood(adjacency: Adjacency, start: int, outward: bool, reached: np.ndarray) -> int:
    """Mark the unmarked nodes that `start` reaches, along or against the arcs, and count them."""
    queue = np.empty(len(reached), np.int32)
    queue[0], reached[start] = start, True
    done, count = 0, 1
    while done < count:
        for link in range(adjacency.first[queue[done]], adjacency.first[queue[done] + 1]):
            neighbour = adjacency.neighbour[link]
            if adjacency.outward[link] == outward and not reached[neighbour]:
                queue[count], reached[neighbour] = neighbour, True
                count += 1
        done += 1
    return count
