"""The node orders of stepwise strings: which node comes next, and how its edges close.

- `cost`: the node with the lowest instructions / edges², its edges nearest first.
- `shell`: the same, but first come nodes whose placed neighbours form a path of loose edges, and
  their edges close along that path. On a mesh this keeps the open boundary one simple rim.
- `block`: one community after another, at random within each, edges inside the community first.

Two edges of a node that close one after the other, to adjacent nodes, make a *face*. An edge is
*loose* while it is in fewer than two faces. Counting all triangles instead would take the three
that surround a node of degree 3 for four faces, and lose the rim there.
"""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec import machine as m
from isalgraph_ml.codec.jit import hot, inner
from isalgraph_ml.codec.phrases import number_ring, ring_offset

ORDERS = ("cost", "shell", "block")
COST, SHELL, BLOCK = range(3)

OUTGOING, INCOMING = 1, 2  # bits of `Walk.arcs`
UNPLACED = -1


class Walk(NamedTuple):
    """An input graph, part way through being copied into a machine."""

    machine: m.Machine
    order: int
    first: np.ndarray  # node u's entries in `neighbours` are first[u]..first[u + 1]
    neighbours: np.ndarray  # each neighbour once, whichever way the arcs point
    arcs: np.ndarray  # per entry: OUTGOING, INCOMING or both
    faces: np.ndarray  # per entry, kept for the `shell` order
    community: np.ndarray
    slot: np.ndarray  # an input node's number in the machine, or UNPLACED
    earlier: np.ndarray  # how many of its neighbours are placed
    reachable: np.ndarray  # whether a placed node has an arc to it, as `V` requires
    positions: np.ndarray  # per machine node, its place in the ring
    route: np.ndarray  # the entries of one node's placed neighbours: its parent, then the rest


@hot
def next_node(walk: Walk, current: int) -> int:
    """The node to place after `current`, or UNPLACED once the component is whole."""
    number_ring(walk.machine, walk.positions)
    best, best_rank, ties = UNPLACED, (np.inf, np.inf), 0
    for node in range(len(walk.slot)):
        if walk.slot[node] != UNPLACED or not walk.reachable[node]:
            continue
        rank = _rank(walk, node, current)
        if rank < best_rank:
            best, best_rank, ties = node, rank, 1
        elif rank == best_rank:
            ties += 1
            if np.random.random() * ties < 1:
                best = node
    return best


@hot
def plan_route(walk: Walk, node: int) -> int:
    """Put the placed neighbours of `node` in closing order. Returns the instructions it takes."""
    machine, route = walk.machine, walk.route
    count = 0
    for entry in range(walk.first[node], walk.first[node + 1]):
        if walk.slot[walk.neighbours[entry]] != UNPLACED:
            route[count] = entry
            count += 1

    ring = machine.registers[m.NODES] - machine.registers[m.FIRST]
    instructions = count + 1
    pointer = machine.registers[m.PRIMARY]
    for i in range(count):
        best, best_score, best_moves = i, np.inf, 0
        for j in range(i, count):
            if i == 0 and not walk.arcs[route[j]] & INCOMING:
                continue
            position = walk.positions[walk.slot[_node_at(walk, j)]]
            moves = abs(ring_offset(walk.positions[pointer], position, ring))
            score = _closing_score(walk, node, i, j, moves / ring)
            if score < best_score:
                best, best_score, best_moves = j, score, moves
        route[i], route[best] = route[best], route[i]
        instructions += best_moves
        pointer = machine.registers[m.SECONDARY] if i == 0 else walk.slot[_node_at(walk, i)]
    return instructions


@hot
def count_faces(walk: Walk, node: int) -> None:
    """Count the faces that closing the route of `node` has made."""
    for stop in range(1, walk.earlier[node]):
        corners = (node, _node_at(walk, stop - 1), _node_at(walk, stop))
        if _entry(walk, corners[1], corners[2]) >= 0:
            for i in range(3):
                walk.faces[_entry(walk, corners[i], corners[i - 1])] += 1
                walk.faces[_entry(walk, corners[i - 1], corners[i])] += 1


@inner
def _rank(walk: Walk, node: int, current: int) -> tuple[float, float]:
    """A tier, then a cost within the tier. The lowest goes next."""
    if walk.order == BLOCK:
        if walk.community[node] != walk.community[current]:
            return 2.0, 0.0
        return (0.0 if _touches_own_community(walk, node) else 1.0), 0.0
    cost = plan_route(walk, node) / walk.earlier[node] ** 2
    if walk.order == SHELL and _route_is_a_path(walk, walk.earlier[node]):
        return (1.0 if _would_enclose(walk, node) else 0.0), cost
    return 2.0, cost


@inner
def _closing_score(walk: Walk, node: int, i: int, j: int, nearness: float) -> float:
    """How well `route[j]` would do in place `i`. Lower is better; `nearness` is under 1."""
    if walk.order == BLOCK:
        outside = walk.community[_node_at(walk, j)] != walk.community[node]
        return outside + np.random.random()
    if walk.order == SHELL and i == 0:  # hang from an end of the path that the neighbours form
        return _loose_edges(walk, j, 0, walk.earlier[node]) + nearness
    if walk.order == SHELL:  # then follow it
        return nearness - _loose_edges(walk, j, i - 1, i)
    return nearness


@inner
def _route_is_a_path(walk: Walk, count: int) -> bool:
    """Whether each stop has a loose edge to the one before it, and to no other earlier stop."""
    for i in range(1, count):
        if not _loose_edges(walk, i, i - 1, i) or _loose_edges(walk, i, 0, i - 1):
            return False
    return count >= 2


@inner
def _would_enclose(walk: Walk, node: int) -> bool:
    """Whether `node` would cover a smaller neighbour that waits on the same stretch of the rim."""
    for entry in range(walk.first[node], walk.first[node + 1]):
        other = walk.neighbours[entry]
        if walk.slot[other] == UNPLACED and _degree(walk, other) < _degree(walk, node):
            shared = 0  # stops in a row that `other` is adjacent to
            for stop in range(walk.earlier[node]):
                shared = shared + 1 if _entry(walk, other, _node_at(walk, stop)) >= 0 else 0
                if shared == 2:
                    return True
    return False


@inner
def _touches_own_community(walk: Walk, node: int) -> bool:
    for entry in range(walk.first[node], walk.first[node + 1]):
        other = walk.neighbours[entry]
        if walk.slot[other] != UNPLACED and walk.community[other] == walk.community[node]:
            return True
    return False


@inner
def _loose_edges(walk: Walk, stop: int, begin: int, end: int) -> int:
    """How many of the stops `begin..end` share a loose edge with `stop`."""
    count = 0
    for i in range(begin, end):
        entry = _entry(walk, _node_at(walk, stop), _node_at(walk, i))
        count += entry >= 0 and walk.faces[entry] < 2
    return count


@inner
def _entry(walk: Walk, node: int, other: int) -> int:
    """Where `other` is among the sorted neighbours of `node`, or -1."""
    low, high = walk.first[node], walk.first[node + 1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if walk.neighbours[middle] <= other else (low, middle)
    return low if walk.neighbours[low] == other else -1


@inner
def _node_at(walk: Walk, stop: int) -> int:
    return walk.neighbours[walk.route[stop]]


@inner
def _degree(walk: Walk, node: int) -> int:
    return walk.first[node + 1] - walk.first[node]
