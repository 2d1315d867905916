"""A graph in the making: the machine, and the running counts that features are read from.

The counts are those of the undirected graph that underlies a directed one.
"""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec import machine as m
from isalgraph_ml.codec import phrases as p
from isalgraph_ml.codec.jit import compiled, hot, inner, signed

# Entries of `Sketch.counts`.
STEPS = 0  # phrases so far
LAST_KIND = 1
ANCHOR = 2  # the last phrase's target
HALF_EDGES = 3
COMPONENTS = 4
COMMUNITIES = 5
COMMUNITY_FIRST = 6  # the first node of the open community

# Columns of `Sketch.nodes`. "Near" means adjacent.
NEWEST_HALF = 0  # where the node's list of half-edges begins
DEGREE = 1
IN_DEGREE = 2
TRIANGLES = 3
BIRTH = 4  # the first step at which the node exists
PARENT = 5  # in the tree of `V` edges
HEIGHT = 6  # in that tree
CYCLE = 7  # the shortest cycle that was closed through the node, or 0
NEIGHBOUR_DEGREES = 8
LEAVES = 9  # neighbours of degree 1
LOOSE = 10  # edges in fewer than two faces, as `codec.orders` defines them
LOOSE_MOST = 11  # the highest degree at the far end of a loose edge
LOOSE_LEAST = 12  # and the lowest
DISTANCE = 13  # to the current node
TOWARDS = 14  # the next node on a shortest path there
COMMON = 15  # neighbours that are near the current node
LOOSE_COMMON = 16  # those of them at the end of a loose edge
NEAR_SECONDARY = 17
NEAR_ANCHOR = 18
_COLUMNS = 19

# Columns of `Sketch.halves`. Half-edges 2i and 2i + 1 are the two ends of one edge.
_OTHER_END, _OLDER_HALF, _FACES = range(3)

_NONE = -1
_LOOSE_FACES, _ANY_FACES = 1, 2**31 - 1


class Sketch(NamedTuple):
    machine: m.Machine
    size: int  # the node count that the finished graph will have
    counts: np.ndarray
    nodes: np.ndarray
    halves: np.ndarray
    positions: np.ndarray  # in the ring, from the primary
    scratch: np.ndarray
    tape: np.ndarray


@compiled
def new_sketch(size: int, max_phrases: int, directed: bool) -> Sketch:
    sketch = Sketch(
        m.new_machine(size, max_phrases, directed),
        size,
        np.zeros(COMMUNITY_FIRST + 1, np.int64),
        np.zeros((size, _COLUMNS), np.int32),
        np.zeros((2 * max_phrases, 3), np.int32),
        np.zeros(size, np.int32),
        np.zeros(size, np.int32),
        p.new_tape(size),
    )
    sketch.nodes[:, NEWEST_HALF] = _NONE
    sketch.nodes[:, PARENT] = _NONE
    return sketch


@hot
def advance(sketch: Sketch, kind: int, target: int) -> None:
    """Perform one legal phrase and bring the counts up to date."""
    counts, nodes = sketch.counts, sketch.nodes
    p.perform(sketch.machine, kind, target, sketch.tape)
    current = sketch.machine.registers[m.PRIMARY]
    last_target = counts[ANCHOR]
    counts[STEPS] += 1
    counts[LAST_KIND] = kind
    counts[ANCHOR] = target if kind >= p.GROW else current

    if kind in (p.MARK, p.SPLIT):
        counts[COMMUNITIES] += 1
        counts[COMPONENTS] += kind == p.SPLIT
        counts[COMMUNITY_FIRST] = current + (kind == p.MARK)
    if kind in (p.GROW, p.SPLIT):
        nodes[current, BIRTH] = counts[STEPS]
        p.number_ring(sketch.machine, sketch.positions)
    if kind == p.GROW:
        _hang(nodes, current, target)
        _join(sketch, current, target)
    elif kind > p.GROW and nodes[target, DISTANCE] > 1:  # not the reverse of an arc
        _note_cycle(nodes, target)
        _join(sketch, current, target)
        if nodes[target, NEAR_ANCHOR]:
            _note_face(sketch, (current, last_target, target))
    if kind >= p.GROW and sketch.machine.directed:
        nodes[target if kind == p.LINK else current, IN_DEGREE] += 1
    if kind >= p.GROW:
        _recount_around(sketch, current)
        _recount_around(sketch, target)
    _survey(sketch)


@inner
def _survey(sketch: Sketch) -> None:
    """Work out how each node of the open component lies to the current node and the pointers."""
    registers, nodes, halves = sketch.machine.registers, sketch.nodes, sketch.halves
    for node in range(registers[m.FIRST], registers[m.NODES]):
        nodes[node, COMMON] = nodes[node, LOOSE_COMMON] = 0
        nodes[node, NEAR_SECONDARY] = nodes[node, NEAR_ANCHOR] = 0
        nodes[node, DISTANCE] = _NONE
    _measure_distances(sketch)
    _count_at_neighbours(sketch, registers[m.SECONDARY], NEAR_SECONDARY, _ANY_FACES)
    _count_at_neighbours(sketch, sketch.counts[ANCHOR], NEAR_ANCHOR, _ANY_FACES)
    half = nodes[registers[m.PRIMARY], NEWEST_HALF]
    while half != _NONE:
        _count_at_neighbours(sketch, halves[half, _OTHER_END], COMMON, _ANY_FACES)
        _count_at_neighbours(sketch, halves[half, _OTHER_END], LOOSE_COMMON, _LOOSE_FACES)
        half = halves[half, _OLDER_HALF]


@inner
def _measure_distances(sketch: Sketch) -> None:
    """Breadth first from the current node. In a dense graph it meets all nodes long before it
    has seen all edges."""
    registers, nodes, halves = sketch.machine.registers, sketch.nodes, sketch.halves
    queue, queued, done = sketch.scratch, 1, 0
    queue[0], nodes[registers[m.PRIMARY], DISTANCE] = registers[m.PRIMARY], 0
    while queued < registers[m.NODES] - registers[m.FIRST]:
        node = queue[done]
        done += 1
        half = nodes[node, NEWEST_HALF]
        while half != _NONE:
            other = np.uint32(halves[np.uint32(half), _OTHER_END])
            if nodes[other, DISTANCE] == _NONE:
                nodes[other, DISTANCE], nodes[other, TOWARDS] = nodes[node, DISTANCE] + 1, node
                queue[queued] = other
                queued += 1
            half = halves[np.uint32(half), _OLDER_HALF]


@inner
def _count_at_neighbours(sketch: Sketch, node: int, column: int, most_faces: int) -> None:
    nodes, halves = sketch.nodes, sketch.halves
    half = nodes[node, NEWEST_HALF]
    while half != _NONE:
        row = halves[np.uint32(half)]
        nodes[np.uint32(row[_OTHER_END]), column] += row[_FACES] <= most_faces
        half = row[_OLDER_HALF]


@inner
def _recount_around(sketch: Sketch, node: int) -> None:
    """A new edge at `node` changes what it and its neighbours see, and no more."""
    _recount(sketch, node)
    half = sketch.nodes[node, NEWEST_HALF]
    while half != _NONE:
        _recount(sketch, signed(sketch.halves[half, _OTHER_END]))
        half = sketch.halves[half, _OLDER_HALF]


@inner
def _recount(sketch: Sketch, node: int) -> None:
    nodes, halves = sketch.nodes, sketch.halves
    degrees = leaves = loose = most = 0
    least = len(nodes)
    half = nodes[node, NEWEST_HALF]
    while half != _NONE:
        row = halves[np.uint32(half)]
        degree, is_loose = nodes[np.uint32(row[_OTHER_END]), DEGREE], row[_FACES] <= _LOOSE_FACES
        degrees += degree
        leaves += degree == 1
        loose += is_loose
        most, least = max(most, degree * is_loose), min(least, degree if is_loose else least)
        half = row[_OLDER_HALF]
    nodes[node, NEIGHBOUR_DEGREES], nodes[node, LEAVES], nodes[node, LOOSE] = degrees, leaves, loose
    nodes[node, LOOSE_MOST], nodes[node, LOOSE_LEAST] = most, min(least, most)


@inner
def _hang(nodes: np.ndarray, node: int, parent: int) -> None:
    nodes[node, PARENT] = parent
    while parent != _NONE and nodes[parent, HEIGHT] <= nodes[node, HEIGHT]:
        nodes[parent, HEIGHT] = nodes[node, HEIGHT] + 1
        node, parent = parent, nodes[parent, PARENT]


@inner
def _note_cycle(nodes: np.ndarray, node: int) -> None:
    """An edge from the current node to `node` closes the shortest path between the two."""
    length = nodes[node, DISTANCE] + 1
    for _ in range(length):
        if nodes[node, CYCLE] == 0 or length < nodes[node, CYCLE]:
            nodes[node, CYCLE] = length
        node = nodes[node, TOWARDS]


@hot
def _note_face(sketch: Sketch, corners: tuple[int, int, int]) -> None:
    for i in range(3):
        half = _half_between(sketch, corners[i], corners[i - 1])
        sketch.halves[half, _FACES] += 1
        sketch.halves[half ^ 1, _FACES] += 1


@hot
def _join(sketch: Sketch, one: int, two: int) -> None:
    """Record a new edge, and the triangles that it completes."""
    nodes, halves = sketch.nodes, sketch.halves
    half = nodes[one, NEWEST_HALF]
    while half != _NONE:
        apex = halves[half, _OTHER_END]
        if _half_between(sketch, two, apex) != _NONE:
            for corner in (signed(one), signed(two), signed(apex)):
                nodes[corner, TRIANGLES] += 1
        half = halves[half, _OLDER_HALF]
    _add_half(sketch, one, two)
    _add_half(sketch, two, one)


@inner
def _add_half(sketch: Sketch, node: int, other: int) -> None:
    half = sketch.counts[HALF_EDGES]
    sketch.counts[HALF_EDGES] += 1
    sketch.halves[half, _OTHER_END] = other
    sketch.halves[half, _OLDER_HALF] = sketch.nodes[node, NEWEST_HALF]
    sketch.nodes[node, NEWEST_HALF] = half
    sketch.nodes[node, DEGREE] += 1


@inner
def _half_between(sketch: Sketch, node: int, other: int) -> int:
    half = sketch.nodes[node, NEWEST_HALF]
    while half != _NONE and sketch.halves[half, _OTHER_END] != other:
        half = sketch.halves[half, _OLDER_HALF]
    return half
