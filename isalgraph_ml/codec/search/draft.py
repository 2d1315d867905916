"""A draft: the start of a greedy string, with the ring that it leaves and the work that is left.

The paper's search branches at every `V`. But a run of `V` inserts all the unborn successors of a
node, and their order changes nothing until a pointer looks at one of their slots. So they *wait*,
as a block in a provisional order, and the search *seats* one of them when a slot is looked at.

Node numbers and slots are unsigned, which spares Numba's test for a negative index.
"""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec.adjacency import Adjacency, degree
from isalgraph_ml.codec.jit import compiled, inner, signed
from isalgraph_ml.codec.machine import CONNECT

# The registers.
SIZE = 0  # slots in the ring
PRIMARY, SECONDARY = 1, 2  # the pointers' slots
WRITTEN = 3  # phrases so far, which is also edges so far
MOVES = 4  # moves so far. All strings of a graph have the same number of other instructions
PENDING = 5  # unwritten edges between two nodes of the ring
WAITING = 6  # nodes in the ring that are not seated
BUSY = 7  # nodes that have an edge `to_write`
UNBORN_BUSY = 8  # those of them that are not yet in the ring
JOINS = 9  # pairs of nodes that a `C` or `c` has yet to join
WRITTEN_HASH = 10  # of the set of written edges
_REGISTERS = 11

UNBORN, SEATED = 0xFFFF, 0xFFFE  # in `block`
WAITS = 0x8000  # a flag in `calls`


class Draft(NamedTuple):
    directed: bool
    adjacency: Adjacency
    twin: np.ndarray  # (nodes,) equal for nodes that can swap places
    phrases: np.ndarray  # (edges, 3) primary moves, secondary moves, instruction
    memory: np.ndarray  # holds all that follows, so that one copy saves or restores the draft
    registers: np.ndarray
    ring: np.ndarray  # (nodes,) the node in each slot
    slot: np.ndarray  # (nodes,) the slot of each node
    block: np.ndarray  # (nodes,) UNBORN, SEATED, or the parent of a node that waits
    calls: np.ndarray  # (nodes,) unborn successors, plus WAITS. If not 0, it stops a pointer
    to_write: np.ndarray  # (nodes,) unwritten edges, apart from the one that inserts the node
    pending: np.ndarray  # the source and the target of each pending edge, in turn


@compiled
def new_draft(adjacency: Adjacency, directed: bool, twin: np.ndarray) -> Draft:
    n, edges = len(twin), len(adjacency.edge) // 2
    memory = np.empty(_words(n, edges + 1), np.int64)  # `_record_birth` writes one edge ahead
    cells = memory[_REGISTERS:].view(np.uint16)
    return Draft(
        directed,
        adjacency,
        twin,
        np.empty((edges, 3), np.int64),
        memory,
        memory[:_REGISTERS],
        cells[:n],
        cells[n : 2 * n],
        cells[2 * n : 3 * n],
        cells[3 * n : 4 * n],
        cells[4 * n : 5 * n],
        cells[5 * n :],
    )


@inner
def begin(draft: Draft, root: int, adjacent_pairs: int) -> None:
    """Make this the empty string from `root`."""
    adjacency, registers, nodes = draft.adjacency, draft.registers, len(draft.ring)
    for register in range(_REGISTERS):
        registers[register] = 0
    for node in range(nodes):
        draft.block[node], draft.calls[node] = UNBORN, 0
        for link in range(adjacency.first[node], adjacency.first[node + 1]):
            draft.calls[node] += adjacency.outward[link] & (adjacency.neighbour[link] != root)
        draft.to_write[node] = degree(adjacency, node) - (node != root)
        registers[BUSY] += draft.to_write[node] > 0
    registers[UNBORN_BUSY] = registers[BUSY] - 1
    registers[JOINS] = adjacent_pairs - (nodes - 1)
    registers[SIZE] = 1
    draft.ring[0], draft.slot[root], draft.block[root] = root, 0, SEATED


@inner
def words_in_use(draft: Draft) -> int:
    """How much of `memory` a copy must keep."""
    return _words(len(draft.ring), draft.registers[PENDING])


@inner
def expand(draft: Draft, slot: int, a: int, b: int, instruction: int) -> None:
    """Write the moves `a` and `b`, then a run that inserts every unborn successor of a slot."""
    adjacency, parent = draft.adjacency, draft.ring[slot]
    count = signed(draft.calls[parent])
    _open_gap(draft, slot, count)
    end = slot + 1
    for link in range(adjacency.first[parent], adjacency.first[parent + 1]):
        child = adjacency.neighbour[link]
        if draft.block[child] == UNBORN and adjacency.outward[link]:
            draft.ring[end], draft.slot[child] = child, end
            end += 1
            _record_birth(draft, parent, child)
            _write(draft, parent, child, a, b, instruction)
            a = b = 0
    _finish_edges(draft, parent, count)
    _seat_if_alike(draft, slot + 1, end)


@inner
def connect(draft: Draft, edge: int, a: int, b: int, instruction: int) -> None:
    """Write the moves `a` and `b`, then the pending edge that has the index `edge`."""
    registers, pending = draft.registers, draft.pending
    source, target = pending[2 * edge], pending[2 * edge + 1]
    last = registers[PENDING] - 1
    pending[2 * edge], pending[2 * edge + 1] = pending[2 * last], pending[2 * last + 1]
    registers[PENDING] = last
    # Two opposite arcs are one join, written as "Cc". It is counted at the first of them.
    second_of_two = a == 0 and b == 0 and draft.phrases[registers[WRITTEN] - 1, 2] == CONNECT
    registers[JOINS] -= not second_of_two
    _write(draft, source, target, a, b, instruction)
    _finish_edges(draft, source, 1)
    _finish_edges(draft, target, 1)


@inner
def block_around(draft: Draft, slot: int) -> tuple[int, int]:
    """The first slot of a waiting block, and the one past its last.

    A block has no holes, since pointers come at it from its ends and insert only after a seated
    node. It never wraps round either: slot 0 is the root's.
    """
    parent = draft.block[draft.ring[slot]]
    first, end = slot, slot + 1
    while draft.block[draft.ring[first - 1]] == parent:
        first -= 1
    while end < draft.registers[SIZE] and draft.block[draft.ring[end]] == parent:
        end += 1
    return first, end


@inner
def seat(draft: Draft, slot: int, candidate: int, first: int, end: int) -> None:
    """Give `slot`, at one end of the block `first`..`end`, to the node in the slot `candidate`."""
    chosen, displaced = draft.ring[candidate], draft.ring[slot]
    draft.ring[candidate], draft.slot[displaced] = displaced, candidate
    draft.ring[slot], draft.slot[chosen] = chosen, slot
    _stop_waiting(draft, chosen)
    _seat_if_alike(draft, first + (slot == first), end - (slot != first))


@inner
def mix(value: int) -> int:
    """Scramble 64 bits."""
    value = (value ^ (value >> 29)) * 0x5851F42D4C957F2D
    return (value ^ (value >> 32)) * 0x2545F4914F6CDD1D


@inner
def _words(nodes: int, pending: int) -> int:
    return _REGISTERS + (5 * nodes + 2 * pending + 3) // 4


@inner
def _open_gap(draft: Draft, slot: int, count: int) -> None:
    registers = draft.registers
    for moved in range(registers[SIZE] - 1, slot, -1):
        node = draft.ring[np.uint32(moved)]
        draft.ring[np.uint32(moved + count)], draft.slot[node] = node, moved + count
    registers[SIZE] += count
    registers[PRIMARY] += count * (registers[PRIMARY] > slot)
    registers[SECONDARY] += count * (registers[SECONDARY] > slot)


@inner
def _record_birth(draft: Draft, parent: int, child: int) -> None:
    """The child waits, and its other edges to the ring become pending."""
    adjacency, registers = draft.adjacency, draft.registers
    draft.block[child] = parent
    draft.calls[child] += WAITS
    registers[WAITING] += 1
    registers[UNBORN_BUSY] -= draft.to_write[child] > 0
    count = registers[PENDING]
    for link in range(adjacency.first[child], adjacency.first[child + 1]):
        other, inward = adjacency.neighbour[link], adjacency.inward[link]
        draft.calls[other] -= inward
        # Always store the edge, and keep it by counting it: a branch here is unpredictable.
        draft.pending[2 * count + inward], draft.pending[2 * count + 1 - inward] = child, other
        leads_back = (other == parent) & (not inward)
        count += ((draft.block[other] != UNBORN) & (other != parent)) | leads_back
        registers[JOINS] += leads_back
    registers[PENDING] = count


@inner
def _write(draft: Draft, source: int, target: int, a: int, b: int, instruction: int) -> None:
    registers = draft.registers
    row = registers[WRITTEN]
    draft.phrases[row, 0], draft.phrases[row, 1], draft.phrases[row, 2] = a, b, instruction
    registers[WRITTEN] = row + 1
    registers[MOVES] += abs(a) + abs(b)
    x, y = signed(source), signed(target)
    name = (x << 32) + y if draft.directed else ((x + y) << 32) + x * y
    registers[WRITTEN_HASH] += mix(name)


@inner
def _finish_edges(draft: Draft, node: int, count: int) -> None:
    draft.to_write[node] -= count
    draft.registers[BUSY] -= draft.to_write[node] == 0


@inner
def _seat_if_alike(draft: Draft, first: int, end: int) -> None:
    """A block of twins, or of one node, gives the same strings in every order."""
    for slot in range(first + 1, end):
        if draft.twin[draft.ring[slot]] != draft.twin[draft.ring[first]]:
            return
    for slot in range(first, end):
        _stop_waiting(draft, draft.ring[slot])


@inner
def _stop_waiting(draft: Draft, node: int) -> None:
    draft.block[node] = SEATED
    draft.calls[node] -= WAITS
    draft.registers[WAITING] -= 1
