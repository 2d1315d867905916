"""Stepwise strings: add a node, then all its edges to earlier nodes.

Each completed step leaves an induced subgraph, which is what makes these strings easy to learn.
"""

import random
import threading

import numpy as np

from isalgraph_ml.codec import machine as m
from isalgraph_ml.codec import phrases as p
from isalgraph_ml.codec.decoding import to_string
from isalgraph_ml.codec.jit import compiled, hot
from isalgraph_ml.codec.orders import (
    BLOCK,
    INCOMING,
    ORDERS,
    OUTGOING,
    SHELL,
    UNPLACED,
    Walk,
    count_faces,
    next_node,
    plan_route,
)
from isalgraph_ml.errors import InputError

LEIDEN_RESOLUTION = 0.7

_IGRAPH_RANDOMNESS = threading.Lock()  # igraph has one generator for the whole process


def stepwise(nodes: int, edges: np.ndarray, directed: bool, order: str, seed: int) -> str:
    """A stepwise string of a graph whose every component has a node that reaches the others."""
    community = communities(nodes, edges, order)
    phrases, _ = to_phrases(edges, directed, ORDERS.index(order), community, seed % 2**32)
    return to_string(p.spell(phrases, directed))


def communities(nodes: int, edges: np.ndarray, order: str) -> np.ndarray:
    """Each node's community: Leiden's for the `block` order, and all one for the others."""
    if order not in ORDERS:
        raise InputError(f"unknown order {order!r}: choose from {', '.join(ORDERS)}")
    if order != "block" or len(edges) == 0:
        return np.zeros(nodes, np.int32)

    import igraph

    graph = igraph.Graph(nodes, edges.tolist())
    with _IGRAPH_RANDOMNESS:
        igraph.set_random_number_generator(random.Random(0))
        try:
            found = graph.community_leiden(
                "modularity", resolution=LEIDEN_RESOLUTION, n_iterations=4
            )
        finally:
            igraph.set_random_number_generator(random)
    return np.array(found.membership, np.int32)


@compiled
def to_phrases(
    edges: np.ndarray, directed: bool, order: int, community: np.ndarray, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """From a random start: (phrases, 2) that close with END, and each node's new number."""
    np.random.seed(seed)
    walk = _new_walk(edges, directed, order, community)
    tape = p.new_tape(len(community))
    phrases = np.zeros((len(edges) + len(community), 2), np.int32)
    count = 0
    for root in _roots(walk):
        if walk.slot[root] != UNPLACED:
            continue
        if walk.slot.max() != UNPLACED:
            count = _say(walk, p.SPLIT, 0, phrases, count, tape)
        _place(walk, root)
        current, node = root, next_node(walk, root)
        while node != UNPLACED:
            if order == BLOCK and community[node] != community[current]:
                count = _say(walk, p.MARK, 0, phrases, count, tape)
            count = _add_node(walk, node, phrases, count, tape)
            current, node = node, next_node(walk, node)
    return phrases[: count + 1], walk.slot


@hot
def _add_node(walk: Walk, node: int, phrases: np.ndarray, count: int, tape: np.ndarray) -> int:
    plan_route(walk, node)
    for stop in range(walk.earlier[node]):
        entry = walk.route[stop]
        target, arcs = walk.slot[walk.neighbours[entry]], walk.arcs[entry]
        if stop == 0:
            count = _say(walk, p.GROW, target, phrases, count, tape)
        if arcs & OUTGOING and (stop > 0 or walk.machine.directed):
            count = _say(walk, p.LINK, target, phrases, count, tape)
        if arcs & INCOMING and stop > 0 and walk.machine.directed:
            count = _say(walk, p.LINK_BACK, target, phrases, count, tape)
    if walk.order == SHELL:
        count_faces(walk, node)
    _place(walk, node)
    return count


@hot
def _say(
    walk: Walk, kind: int, target: int, phrases: np.ndarray, count: int, tape: np.ndarray
) -> int:
    p.perform(walk.machine, kind, target, tape)
    phrases[count, 0], phrases[count, 1] = kind, target
    return count + 1


@hot
def _place(walk: Walk, node: int) -> None:
    walk.slot[node] = walk.machine.registers[m.PRIMARY]
    for entry in range(walk.first[node], walk.first[node + 1]):
        walk.earlier[walk.neighbours[entry]] += 1
        if walk.arcs[entry] & OUTGOING:
            walk.reachable[walk.neighbours[entry]] = True


@compiled
def _roots(walk: Walk) -> list[int]:
    """Nodes in such an order that each component's first is a uniformly random root.

    Flood from each unseen node in random order. Only a root reaches a root, and its flood leaves
    nothing of the component unseen, so the last flood of a component began at a root.
    """
    seen = np.zeros(len(walk.slot), np.bool_)
    origins = []
    for origin in np.argsort(np.random.random(len(seen))):
        if seen[origin]:
            continue
        origins.append(origin)
        seen[origin] = True
        stack = [origin]
        while stack:
            node = stack.pop()
            for entry in range(walk.first[node], walk.first[node + 1]):
                other = walk.neighbours[entry]
                if walk.arcs[entry] & OUTGOING and not seen[other]:
                    seen[other] = True
                    stack.append(other)
    return origins[::-1]


@compiled
def _new_walk(edges: np.ndarray, directed: bool, order: int, community: np.ndarray) -> Walk:
    nodes = len(community)
    both = OUTGOING | INCOMING
    keys = np.empty(2 * len(edges), np.int64)  # node, neighbour and arcs, packed to sort as one
    for i in range(len(edges)):
        source, target = np.int64(edges[i, 0]), np.int64(edges[i, 1])
        keys[2 * i] = (source * nodes + target) * 4 + (OUTGOING if directed else both)
        keys[2 * i + 1] = (target * nodes + source) * 4 + (INCOMING if directed else both)
    keys.sort()

    first = np.zeros(nodes + 1, np.int64)
    neighbours, arcs = np.empty(len(keys), np.int64), np.zeros(len(keys), np.int64)
    entries = 0
    for i in range(len(keys)):
        pair = keys[i] // 4
        if i == 0 or pair != keys[i - 1] // 4:
            neighbours[entries] = pair % nodes
            first[pair // nodes + 1] += 1
            entries += 1
        arcs[entries - 1] |= keys[i] % 4
    return Walk(
        m.new_machine(nodes, len(edges), directed),
        order,
        np.cumsum(first),
        neighbours,
        arcs,
        np.zeros(len(keys), np.int64),
        community,
        np.full(nodes, UNPLACED, np.int64),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.bool_),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.int64),
    )
