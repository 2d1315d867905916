"""Phrases: a run of pointer moves and the instruction that ends it.

A phrase is a pair `(kind, target)`. Its moves are the shortest run to the target node, so the pair
fixes the instructions. The primary pointer always rests on the newest node, the *current* one.
"""

import numpy as np

from isalgraph_ml.codec import machine as m
from isalgraph_ml.codec.jit import compiled, hot, inlined, inner

END = 0  # the end of the string
MARK = 1  # `W`: a new community begins
SPLIT = 2  # `.`: a new component begins
GROW = 3  # primary moves and `VN`: a new node hangs from the target, and becomes the current one
LINK = 4  # secondary moves and `C`: an edge from the current node to the target
LINK_BACK = 5  # secondary moves and `c`: an arc from the target to the current node

BARE_KINDS = 3  # the kinds with no target
AIMED_KINDS = 3


@hot
def perform(machine: m.Machine, kind: int, target: int, tape: np.ndarray) -> int:
    """Write a phrase's instructions on `tape`, execute them, and return their number."""
    length = 0
    if kind == GROW:
        length = _write_moves(machine, m.PRIMARY, target, tape) + 2
        tape[length - 2], tape[length - 1] = m.INSERT, m.NEXT
    elif kind in (LINK, LINK_BACK):
        length = _write_moves(machine, m.SECONDARY, target, tape) + 1
        tape[length - 1] = m.CONNECT if kind == LINK else m.CONNECT2
    elif kind != END:
        length = 1
        tape[0] = m.WAIT if kind == MARK else m.RESTART
    for i in range(length):
        m.step(machine, tape[i])
    return length


@compiled
def new_tape(max_nodes: int) -> np.ndarray:
    """Room for the longest phrase: half way round the ring, and two instructions."""
    return np.empty(max_nodes // 2 + 2, np.uint8)


@compiled
def spell(phrases: np.ndarray, directed: bool) -> np.ndarray:
    """The program that a (phrases, 2) array stands for."""
    most = len(phrases) + 1
    machine, tape = m.new_machine(most, most, directed), new_tape(most)
    program = []
    for i in range(len(phrases)):
        for j in range(perform(machine, phrases[i, 0], phrases[i, 1], tape)):
            program.append(tape[j])
    return np.array(program, np.uint8)


@inlined
def number_ring(machine: m.Machine, positions: np.ndarray) -> int:
    """Set each ring node's number of forward steps from the primary. Returns the ring's size."""
    size = machine.registers[m.NODES] - machine.registers[m.FIRST]
    node = machine.registers[m.PRIMARY]
    for position in range(size):
        positions[node] = position
        node = machine.after[node]
    return size


@inlined
def ring_offset(origin: int, position: int, size: int) -> int:
    """The shortest run between two ring positions: positive forwards, negative backwards."""
    forwards = position - origin + (size if position < origin else 0)
    return forwards if 2 * forwards <= size else forwards - size


@inner
def _write_moves(machine: m.Machine, pointer: int, target: int, tape: np.ndarray) -> int:
    ahead = behind = machine.registers[pointer]
    moves = 0
    while ahead != target and behind != target:
        ahead, behind = machine.after[ahead], machine.before[behind]
        moves += 1
    forwards, backwards = (m.NEXT, m.PREV) if pointer == m.PRIMARY else (m.NEXT2, m.PREV2)
    for i in range(moves):
        tape[i] = forwards if ahead == target else backwards
    return moves
