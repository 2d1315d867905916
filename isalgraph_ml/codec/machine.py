"""The IsalGraph machine: a graph, a ring of its nodes, and two pointers into the ring.

Nodes are numbered in the order of their making, and a node's number is also its slot in the ring.
"""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec.jit import compiled, hot, inlined, inner

INSTRUCTIONS = "NnPpVvCcW"
SEPARATOR = "."
ALPHABET = INSTRUCTIONS + SEPARATOR

# Compiled code reads and writes strings as ASCII bytes. "2" is the secondary pointer's form.
NEXT, NEXT2, PREV, PREV2, INSERT, INSERT2, CONNECT, CONNECT2, WAIT, RESTART = ALPHABET.encode()

# The registers. FIRST is the first node of the open component, so the ring holds FIRST..NODES-1.
NODES, EDGES, FIRST, PRIMARY, SECONDARY = range(5)

_EMPTY = -1


class Machine(NamedTuple):
    directed: bool
    registers: np.ndarray
    after: np.ndarray  # (nodes,) the next node in the ring
    before: np.ndarray  # (nodes,) the previous one
    edges: np.ndarray  # (edges, 2) in the order of their making
    edge_set: np.ndarray  # the same edges as a hash set, so that an instruction takes O(1)


@compiled
def new_machine(max_nodes: int, max_edges: int, directed: bool) -> Machine:
    """A machine in its initial state. The caller answers for the room: nothing checks it later."""
    slots = 4
    while slots < 2 * max_edges:
        slots *= 2
    machine = Machine(
        directed,
        np.zeros(5, np.int64),
        np.empty(max_nodes, np.int32),
        np.empty(max_nodes, np.int32),
        np.empty((max_edges, 2), np.int32),
        np.full(slots, _EMPTY, np.int64),
    )
    _restart(machine)
    return machine


@inlined
def step(machine: Machine, instruction: int) -> None:
    """Execute one instruction, or start a new component at a separator."""
    registers = machine.registers
    primary, secondary = registers[PRIMARY], registers[SECONDARY]
    if instruction == NEXT:
        registers[PRIMARY] = machine.after[primary]
    elif instruction == PREV:
        registers[PRIMARY] = machine.before[primary]
    elif instruction == NEXT2:
        registers[SECONDARY] = machine.after[secondary]
    elif instruction == PREV2:
        registers[SECONDARY] = machine.before[secondary]
    elif instruction == INSERT:
        _insert_after(machine, primary)
    elif instruction == INSERT2:
        _insert_after(machine, secondary)
    elif instruction == CONNECT:
        _connect(machine, primary, secondary)
    elif instruction == CONNECT2:
        _connect(machine, secondary, primary)
    elif instruction == RESTART:
        _restart(machine)


@inlined
def has_edge(machine: Machine, source: int, target: int) -> bool:
    key = _edge_key(machine, source, target)
    return machine.edge_set[_slot_of(machine.edge_set, key)] == key


@compiled
def machine_for(program: np.ndarray, directed: bool) -> Machine:
    """A fresh machine with room for all that `program` can build."""
    nodes, edges = 1, 0
    for instruction in program:
        inserts = instruction in (INSERT, INSERT2)
        nodes += inserts or instruction == RESTART
        edges += inserts or instruction in (CONNECT, CONNECT2)
    return new_machine(nodes, edges, directed)


@compiled
def run(program: np.ndarray, directed: bool) -> tuple[int, np.ndarray]:
    """Execute a whole program. Returns the node count and the (edges, 2) array."""
    machine = machine_for(program, directed)
    for instruction in program:
        step(machine, instruction)
    return machine.registers[NODES], machine.edges[: machine.registers[EDGES]]


@hot
def _restart(machine: Machine) -> None:
    registers = machine.registers
    node = registers[NODES]
    registers[NODES] += 1
    registers[FIRST] = registers[PRIMARY] = registers[SECONDARY] = node
    machine.after[node] = machine.before[node] = node


@hot
def _insert_after(machine: Machine, parent: int) -> None:
    node = machine.registers[NODES]
    machine.registers[NODES] += 1
    follower = machine.after[parent]
    machine.after[parent], machine.before[node] = node, parent
    machine.after[node], machine.before[follower] = follower, node
    _connect(machine, parent, node)


@hot
def _connect(machine: Machine, source: int, target: int) -> None:
    """Add an edge, unless it would be a self-loop or a repeat: the graph stays simple."""
    key = _edge_key(machine, source, target)
    slot = _slot_of(machine.edge_set, key)
    if source != target and machine.edge_set[slot] != key:
        machine.edge_set[slot] = key
        edge = machine.registers[EDGES]
        machine.edges[edge, 0], machine.edges[edge, 1] = source, target
        machine.registers[EDGES] += 1


@inner
def _edge_key(machine: Machine, source: int, target: int) -> int:
    if not machine.directed and source > target:
        source, target = target, source
    return (source << 32) | target


@inner
def _slot_of(table: np.ndarray, key: int) -> int:
    """Where `key` is, or else where it would go. The table is never more than half full."""
    mask = len(table) - 1
    slot = ((key * 0x5851F42D4C957F2D) >> 32) & mask
    while table[slot] != _EMPTY and table[slot] != key:
        slot = (slot + 1) & mask
    return slot
