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

# Columns of `Sketch.nodes` that are kept up to date...
NEWEST_HALF = 0  # where the node's list of half-edges begins
DEGREE = 1
IN_DEGREE = 2
TRIANGLES = 3
BIRTH = 4  # the first step at which the node exists
PARENT = 5  # in the tree of `V` edges
HEIGHT = 6  # in that tree
CYCLE = 7  # the shortest cycle that was closed through the node, or 0
# ...and those that `survey` fills in. "Near" means adjacent.
DISTANCE = 8  # to the current node
TOWARDS = 9  # the next node on a shortest path there
NEIGHBOUR_DEGREES = 10
LEAVES = 11  # neighbours of degree 1
LOOSE = 12  # edges in fewer than two faces, as `codec.orders` defines them
COMMON = 13  # neighbours that are near the current node
LOOSE_COMMON = 14  # those of them at the end of a loose edge
NEAR_SECONDARY = 15
NEAR_ANCHOR = 16
LOOSE_MOST = 17  # the highest degree at the far end of a loose edge
LOOSE_LEAST = 18  # and the lowest
_COLUMNS = 19

# Columns of `Sketch.halves`. Half-edges 2i and 2i + 1 are the two ends of one edge.
_OTHER_END, _OLDER_HALF, _FACES = range(3)

_NONE = -1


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
    survey(sketch)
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
    survey(sketch)


@hot
def survey(sketch: Sketch) -> None:
    """Walk the open component outwards from the current node, and count what each node sees."""
    registers, nodes, halves = sketch.machine.registers, sketch.nodes, sketch.halves
    current, secondary = registers[m.PRIMARY], registers[m.SECONDARY]
    anchor = sketch.counts[ANCHOR]
    p.number_ring(sketch.machine, sketch.positions)
    for node in range(registers[m.FIRST], registers[m.NODES]):
        nodes[node, DISTANCE] = _NONE

    queue, queued = sketch.scratch, 1
    queue[0], nodes[current, DISTANCE] = current, 0
    for i in range(registers[m.NODES] - registers[m.FIRST]):
        node = queue[i]
        degrees = leaves = loose = common = loose_common = near_secondary = near_anchor = 0
        most = least = 0
        half = nodes[node, NEWEST_HALF]
        while half != _NONE:
            other = halves[half, _OTHER_END]
            if nodes[other, DISTANCE] == _NONE:
                nodes[other, DISTANCE], nodes[other, TOWARDS] = nodes[node, DISTANCE] + 1, node
                queue[queued] = other
                queued += 1
            is_loose, is_common = halves[half, _FACES] < 2, nodes[other, DISTANCE] == 1
            degrees += nodes[other, DEGREE]
            leaves += nodes[other, DEGREE] == 1
            if is_loose:
                most = max(most, nodes[other, DEGREE])
                least = min(least, nodes[other, DEGREE]) if loose else most
                loose += 1
            common += is_common
            loose_common += is_loose & is_common
            near_secondary += other == secondary
            near_anchor += other == anchor
            half = halves[half, _OLDER_HALF]
        nodes[node, NEIGHBOUR_DEGREES], nodes[node, LEAVES] = degrees, leaves
        nodes[node, LOOSE], nodes[node, LOOSE_COMMON] = loose, loose_common
        nodes[node, LOOSE_MOST], nodes[node, LOOSE_LEAST] = most, least
        nodes[node, COMMON] = common
        nodes[node, NEAR_SECONDARY], nodes[node, NEAR_ANCHOR] = near_secondary, near_anchor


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
