"""Nodes that can stand in for each other."""

import numpy as np

from isalgraph_ml.codec.adjacency import Adjacency, adjacency_of, degree
from isalgraph_ml.codec.jit import compiled, inner, signed


@compiled
def twins_of(adjacency: Adjacency) -> np.ndarray:
    """For each node of a connected graph, its lowest twin.

    Two nodes are twins if swapping them, and nothing else, is an automorphism.
    """
    nodes = len(adjacency.first) - 1
    twin = np.full(nodes, -1, np.int32)
    ways = np.zeros(nodes, np.int32)  # how each node is joined to the one at hand
    for node in range(nodes):
        if twin[node] >= 0:
            continue
        twin[node] = quietest = node
        for link in range(adjacency.first[node], adjacency.first[node + 1]):
            other = signed(adjacency.neighbour[link])
            ways[other] |= _way(adjacency, link)
            if quietest == node or degree(adjacency, other) < degree(adjacency, quietest):
                quietest = other
        # Any one neighbour is the twin itself, or is next to it too.
        _adopt_if_twin(adjacency, ways, twin, node, quietest)
        for link in range(adjacency.first[quietest], adjacency.first[quietest + 1]):
            _adopt_if_twin(adjacency, ways, twin, node, signed(adjacency.neighbour[link]))
        for link in range(adjacency.first[node], adjacency.first[node + 1]):
            ways[adjacency.neighbour[link]] = 0
    return twin


@compiled
def twin_ranks(nodes: int, edges: np.ndarray, directed: bool) -> np.ndarray:
    """For each node of a connected graph, how many of its twins come before it."""
    twin = twins_of(adjacency_of(nodes, edges, directed))
    ranks, counts = np.zeros(nodes, np.int32), np.zeros(nodes, np.int32)
    for node in range(nodes):
        ranks[node] = counts[twin[node]]
        counts[twin[node]] += 1
    return ranks


@compiled
def orbits_of(twin: np.ndarray, generators: np.ndarray) -> np.ndarray:
    """For each node, the lowest one that it is mapped to by swaps of twins and by `generators`."""
    nodes = len(twin)
    orbit = np.full(nodes, -1, np.int32)
    stack = np.zeros(nodes, np.int32)
    for lowest in range(nodes):
        if twin[lowest] != lowest:
            orbit[lowest] = orbit[twin[lowest]]
        elif orbit[lowest] < 0:
            orbit[lowest], stack[0], height = lowest, lowest, 1
            while height:
                height -= 1
                node = stack[height]
                for index in range(len(generators)):
                    image = twin[generators[index, node]]
                    if orbit[image] < 0:
                        orbit[image], stack[height] = lowest, image
                        height += 1
    return orbit


@inner
def _adopt_if_twin(
    adjacency: Adjacency, ways: np.ndarray, twin: np.ndarray, node: int, other: int
) -> None:
    if twin[other] >= 0 or degree(adjacency, other) != degree(adjacency, node):
        return
    for link in range(adjacency.first[other], adjacency.first[other + 1]):
        neighbour = signed(adjacency.neighbour[link])
        if not ways[other if neighbour == node else neighbour] & _way(adjacency, link):
            return
    twin[other] = node


@inner
def _way(adjacency: Adjacency, link: int) -> int:
    return 1 if adjacency.outward[link] else 2
