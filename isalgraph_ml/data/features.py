"""What the phrase model sees of the machine before each phrase.

Every feature is a small integer. It depends only on the phrases so far and on the final node
count, so the model stays causal. Trained weights depend on these definitions: changing one makes
a new model format.
"""

import math
from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec import machine as m
from isalgraph_ml.codec import phrases as p
from isalgraph_ml.codec.jit import compiled, hot, inlined, inner, signed
from isalgraph_ml.data import sketch as s

# Each feature's number of values, in the order in which it is computed below.
NODE_FEATURES = {
    "degree": 32,
    "degree minus triangles": 16,
    "age": 32,
    "mean degree of the neighbours": 32,
    "neighbours of degree 1": 10,
    "height in the tree of V edges": 12,
    "shortest cycle closed through it": 12,
    "loose edges": 10,
    "highest degree across a loose edge": 16,
    "lowest degree across a loose edge": 16,
    "distance to the current node": 16,
    "common neighbours with the current node": 8,
    "loose edges to the current node's neighbours": 5,
    "at or next to the secondary, and the last target": 9,
    "ring offset from the primary": 25,
    "ring offset from the secondary": 25,
    "in-degree": 12,
    "arcs with the current node, and in the open community": 8,
}
WHOLE_FEATURES = {
    "nodes": 64,
    "nodes left": 96,
    "final node count": 64,
    "edges beyond a forest": 64,
    "loose edges": 64,
    "nodes of degree 1": 32,
    "eccentricity of the current node": 32,
    "kind of the last phrase": 6,
    "components": 8,
    "communities": 12,
    "size of the open community": 72,
    "nodes left when it opened": 104,
    "current node's edges inside it": 24,
    "current node's edges outside it": 12,
}
LANDMARKS = 7  # the nodes under and beside both pointers, and the last target

_NODE_SIZES, _WHOLE_SIZES = tuple(NODE_FEATURES.values()), tuple(WHOLE_FEATURES.values())
_NODE_COLUMNS, _WHOLE_COLUMNS = len(NODE_FEATURES), len(WHOLE_FEATURES)


class View(NamedTuple):
    """The machine at S steps, with the C ring nodes of all those steps in one flat list.

    Features are stored as rows of one embedding table: each feature's values follow the last's.
    """

    whole: np.ndarray  # (S, whole features)
    landmarks: np.ndarray  # (S, LANDMARKS) indices into the ring nodes
    bare_legal: np.ndarray  # (S, BARE_KINDS)
    nodes: np.ndarray  # (C, node features)
    aimed_legal: np.ndarray  # (C, AIMED_KINDS)
    step: np.ndarray  # (C,) the step that the ring node belongs to
    birth: np.ndarray  # (C,) the step at which it was new
    column: np.ndarray  # (C,) its number within its component


@compiled
def new_view(steps: int, ring_nodes: int) -> View:
    return View(
        np.zeros((steps, _WHOLE_COLUMNS), np.int16),
        np.zeros((steps, LANDMARKS), np.int64),
        np.ones((steps, p.BARE_KINDS), np.bool_),
        np.empty((ring_nodes, _NODE_COLUMNS), np.int16),
        np.empty((ring_nodes, p.AIMED_KINDS), np.bool_),
        np.empty(ring_nodes, np.int64),
        np.empty(ring_nodes, np.int64),
        np.empty(ring_nodes, np.int64),
    )


@inlined
def to_choice(kind: int, target: int, first: int) -> int:
    """A phrase's column among the model's scores: the bare kinds, then the aimed ones node by node,
    from `first`, where the open component begins."""
    if kind < p.BARE_KINDS:
        return kind
    return kind + p.AIMED_KINDS * (target - first)


@inlined
def to_phrase(choice: int, first: int) -> tuple[int, int]:
    if choice < p.BARE_KINDS:
        return choice, 0
    column, kind = divmod(choice - p.BARE_KINDS, p.AIMED_KINDS)
    return p.BARE_KINDS + kind, first + column


@hot
def observe(sketch: s.Sketch, view: View, step: int, first_step: int, row: int) -> int:
    """Write `sketch` into `view`: as `step`, its ring from `row` on. Returns the next free row."""
    machine, kind = sketch.machine, sketch.counts[s.LAST_KIND]
    first, count = machine.registers[m.FIRST], machine.registers[m.NODES]
    current, secondary = machine.registers[m.PRIMARY], machine.registers[m.SECONDARY]

    # A phrase is legal if it changes the graph, and the node count can still be met.
    can_grow, marked = count < sketch.size, kind == p.MARK
    view.bare_legal[step, p.END] = not can_grow
    view.bare_legal[step, p.MARK] = view.bare_legal[step, p.SPLIT] = can_grow and not marked
    _describe_whole(sketch, view.whole, step)
    for node in range(first, count):
        here = row + node - first
        outgoing, incoming = _arcs_with_current(sketch, node)
        can_link = node != current and not marked
        view.aimed_legal[here, 0] = can_grow
        view.aimed_legal[here, 1] = can_link and not outgoing
        view.aimed_legal[here, 2] = can_link and not incoming and machine.directed
        view.step[here], view.column[here] = step, node - first
        view.birth[here] = first_step + sketch.nodes[node, s.BIRTH]
        _describe_node(sketch, node, outgoing + 2 * incoming, view.nodes, here)

    shift = row - first
    for i, pointer in enumerate((current, secondary)):
        view.landmarks[step, 3 * i] = shift + machine.before[pointer]
        view.landmarks[step, 3 * i + 1] = shift + pointer
        view.landmarks[step, 3 * i + 2] = shift + machine.after[pointer]
    view.landmarks[step, 6] = shift + sketch.counts[s.ANCHOR]
    return shift + count


@compiled
def trace(phrases: np.ndarray, lengths: np.ndarray, directed: bool) -> tuple[View, np.ndarray]:
    """Replay graphs, given as their phrases end to end, for training.

    Returns the view before each phrase and the (graphs, steps) right choices, -1 in the padding.
    """
    steps = lengths.max()
    view = new_view(len(lengths) * steps, _ring_nodes(phrases))
    choices = np.full((len(lengths), steps), -1, np.int64)
    begin = row = 0
    for graph, length in enumerate(lengths):
        own = phrases[begin : begin + length]
        size = 1
        for kind in own[:, 0]:
            size += kind in (p.GROW, p.SPLIT)
        sketch = s.new_sketch(size, length, directed)
        for i in range(length):
            kind, target = signed(own[i, 0]), signed(own[i, 1])
            row = observe(sketch, view, graph * steps + i, graph * steps, row)
            choices[graph, i] = to_choice(kind, target, sketch.machine.registers[m.FIRST])
            s.advance(sketch, kind, target)
        begin += length
    return view, choices


@hot
def _ring_nodes(phrases: np.ndarray) -> int:
    total, ring = 0, 1
    for i in range(len(phrases)):
        total += ring
        ring = 1 if phrases[i, 0] in (p.END, p.SPLIT) else ring + (phrases[i, 0] == p.GROW)
    return total


@inner
def _arcs_with_current(sketch: s.Sketch, node: int) -> tuple[bool, bool]:
    machine = sketch.machine
    near = sketch.nodes[node, s.DISTANCE] == 1
    if not (near and machine.directed):
        return near, near
    current = machine.registers[m.PRIMARY]
    return m.has_edge(machine, current, node), m.has_edge(machine, node, current)


@inner
def _describe_node(sketch: s.Sketch, node: int, arcs: int, out: np.ndarray, row: int) -> None:
    registers, own, positions = sketch.machine.registers, sketch.nodes[node], sketch.positions
    ring, secondary = registers[m.NODES] - registers[m.FIRST], registers[m.SECONDARY]
    by_secondary = 2 if node == secondary else own[s.NEAR_SECONDARY]
    by_anchor = 2 if node == sketch.counts[s.ANCHOR] else own[s.NEAR_ANCHOR]
    values = (
        _graded(own[s.DEGREE], 16),
        signed(own[s.DEGREE] - own[s.TRIANGLES] + 8),
        _graded(registers[m.NODES] - 1 - node, 8),
        _graded(2 * own[s.NEIGHBOUR_DEGREES] // max(own[s.DEGREE], 1), 16),
        signed(own[s.LEAVES]),
        signed(own[s.HEIGHT]),
        signed(own[s.CYCLE]),
        signed(own[s.LOOSE]),
        signed(own[s.LOOSE_MOST]),
        signed(own[s.LOOSE_LEAST]),
        signed(own[s.DISTANCE]),
        signed(own[s.COMMON]),
        signed(own[s.LOOSE_COMMON]),
        3 * by_secondary + by_anchor,
        12 + p.ring_offset(positions[registers[m.PRIMARY]], positions[node], ring),
        12 + p.ring_offset(positions[secondary], positions[node], ring),
        signed(own[s.IN_DEGREE]),
        arcs + 4 * (node >= sketch.counts[s.COMMUNITY_FIRST]),
    )
    _store(values, _NODE_SIZES, out, row)


@inner
def _describe_whole(sketch: s.Sketch, out: np.ndarray, row: int) -> None:
    registers, counts, nodes = sketch.machine.registers, sketch.counts, sketch.nodes
    count = registers[m.NODES]
    loose = leaves = eccentricity = inside = 0
    for node in range(registers[m.FIRST], count):
        loose += nodes[node, s.LOOSE]
        leaves += nodes[node, s.DEGREE] == 1
        eccentricity = max(eccentricity, nodes[node, s.DISTANCE])
        inside += nodes[node, s.DISTANCE] == 1 and node >= counts[s.COMMUNITY_FIRST]
    values = (
        _graded(count, 32),
        _graded(sketch.size - count, 64),
        _graded(sketch.size, 32),
        _graded(registers[m.EDGES] - count + 1 + counts[s.COMPONENTS], 16),
        _graded(loose // 2, 32),
        _graded(leaves, 8),
        _graded(eccentricity, 16),
        counts[s.LAST_KIND],
        counts[s.COMPONENTS],
        counts[s.COMMUNITIES],
        _graded(count - counts[s.COMMUNITY_FIRST], 48),
        _graded(sketch.size - counts[s.COMMUNITY_FIRST], 96),
        inside,
        nodes[registers[m.PRIMARY], s.DEGREE] - inside,
    )
    _store(values, _WHOLE_SIZES, out, row)


_OCTAVES = np.array([int(6 * math.log2(max(x, 8) / 8)) for x in range(1024)])


@inner
def _graded(value: int, exact: int) -> int:
    """`value` itself up to `exact`; beyond it, six grades for each doubling."""
    if value <= exact:
        return value
    return exact + _OCTAVES[min(8 * value // exact, len(_OCTAVES) - 1)]


@inner
def _store(values: tuple[int, ...], sizes: tuple[int, ...], out: np.ndarray, row: int) -> None:
    offset = 0
    for i in range(len(sizes)):
        out[row, i] = offset + min(max(values[i], 0), sizes[i] - 1)
        offset += sizes[i]
