"""Which phrase the greedy rule writes next, and how two strings of phrases compare.

A phrase is `a` moves of the primary pointer, `b` of the secondary, and one instruction. The paper
takes the first pair (a, b) that allows an instruction, in the order of (|a| + |b|, |a|, a, b), and
prefers V, v, C, c in that order. Here that order is packed into one integer, the phrase's *key*.
A key is the sum of a part for each pointer, so the best phrase is a minimum over a few sums.
"""

import numpy as np

from isalgraph_ml.codec.jit import compiled, inner, signed
from isalgraph_ml.codec.machine import (
    CONNECT,
    CONNECT2,
    INSERT,
    INSERT2,
    NEXT,
    NEXT2,
    PREV,
    PREV2,
)
from isalgraph_ml.codec.search.draft import (
    PENDING,
    PRIMARY,
    SECONDARY,
    SIZE,
    WAITING,
    WAITS,
    Draft,
    connect,
    expand,
)

# A key's fields, from the highest: |a| + |b|, |a|, four flags, and the index of a pending edge.
_COST, _PRIMARY_COST = 48, 32
_PRIMARY_AHEAD, _SECONDARY_AHEAD, _CONNECTS, _REVERSED = 1 << 31, 1 << 30, 1 << 29, 1 << 28
_NO_PHRASE = 1 << 62


@compiled
def key_table(nodes: int) -> np.ndarray:
    """For each size of ring, each pointer and each offset from it: that pointer's part of a key."""
    table = np.empty(2 * nodes * (nodes + 1), np.int64)
    for size in range(1, nodes + 1):
        for index in range(2 * size):
            moves = index - size * (index >= size)
            moves -= size * (2 * moves >= size)  # the shorter way round; backwards, if equal
            table[_table_row(size, 0) + index] = _primary_key(moves)
            table[_table_row(size, 1) + index] = _secondary_key(moves)
    return table


@inner
def next_phrase(draft: Draft, table: np.ndarray) -> tuple[int, int]:
    """The key of the next phrase, and the moves to the farthest pending edge.

    A waiting node counts as if it had an unborn successor. So if its slot could affect the
    choice, the phrase is one that `slot_to_seat` reports.
    """
    registers = draft.registers
    size = registers[SIZE]
    primary = np.uint64(_table_row(size, 0) + size - registers[PRIMARY])
    secondary = np.uint64(_table_row(size, 1) + size - registers[SECONDARY])
    best, farthest = _NO_PHRASE, 0
    for edge in range(registers[PENDING]):
        source = draft.slot[draft.pending[2 * edge]]
        target = draft.slot[draft.pending[2 * edge + 1]]
        key = min(
            table[primary + source] + table[secondary + target],
            table[primary + target] + table[secondary + source] + _REVERSED,
        )
        best, farthest = min(best, key + _CONNECTS + edge), max(farthest, key)
    if registers[WAITING] or size < len(draft.ring):
        best = min(best, _nearest_call(draft, cost_of(best)))
    return best, cost_of(farthest)


@inner
def cost_of(key: int) -> int:
    return key >> _COST


@inner
def slot_to_seat(draft: Draft, key: int) -> int:
    """The waiting slot that a phrase ends on, or -1 if the phrase can be written."""
    if key & _CONNECTS:
        return -1
    a, b = _moves_of(key)
    slot = _slot_at(draft, SECONDARY, b) if b else _slot_at(draft, PRIMARY, a)
    return signed(slot) if draft.calls[draft.ring[slot]] >= WAITS else signed(-1)


@inner
def write_phrase(draft: Draft, key: int) -> None:
    """Write a phrase. If it inserts a node, write the rest of that run too."""
    registers = draft.registers
    a, b = _moves_of(key)
    registers[PRIMARY] = _slot_at(draft, PRIMARY, a)
    registers[SECONDARY] = _slot_at(draft, SECONDARY, b)
    if key & _CONNECTS:
        instruction = CONNECT2 if draft.directed and key & _REVERSED else CONNECT
        connect(draft, key & (_REVERSED - 1), a, b, instruction)
    else:
        expand(draft, registers[SECONDARY if b else PRIMARY], a, b, INSERT2 if b else INSERT)


@inner
def sorts_after(phrases: np.ndarray, others: np.ndarray, rows: int) -> bool:
    """Whether the first `rows` phrases spell a greater string than those of `others`.

    The paper's order of the instructions is that of ASCII. No phrase is the start of another.
    """
    for row in range(rows):
        one = phrases[row, 0], phrases[row, 1], phrases[row, 2]
        other = others[row, 0], others[row, 1], others[row, 2]
        if one != other:
            index = 0
            while _symbol(one, index) == _symbol(other, index):
                index += 1
            return _symbol(one, index) > _symbol(other, index)
    return False


@inner
def _symbol(phrase: tuple[int, int, int], index: int) -> int:
    a, b, instruction = phrase
    if index < abs(a):
        return NEXT if a > 0 else PREV
    if index < abs(a) + abs(b):
        return NEXT2 if b > 0 else PREV2
    return instruction


@inner
def _nearest_call(draft: Draft, reach: int) -> int:
    """The key of the best phrase that inserts a node, if it takes no more than `reach` moves.

    Such a phrase moves one pointer only. The secondary has always finished its own run.
    """
    if _calls(draft, PRIMARY, 0):
        return 0
    for moves in range(1, reach + 1):
        if _calls(draft, SECONDARY, -moves):
            return _secondary_key(-moves)
        if _calls(draft, SECONDARY, moves):
            return _secondary_key(moves)
        if _calls(draft, PRIMARY, -moves):
            return _primary_key(-moves)
        if _calls(draft, PRIMARY, moves):
            return _primary_key(moves)
    return _NO_PHRASE


@inner
def _calls(draft: Draft, pointer: int, moves: int) -> bool:
    return draft.calls[draft.ring[_slot_at(draft, pointer, moves)]] != 0


@inner
def _slot_at(draft: Draft, pointer: int, moves: int) -> np.uint32:
    size = draft.registers[SIZE]
    slot = draft.registers[pointer] + moves
    slot += size * (slot < 0)
    return np.uint32(slot - size * (slot >= size))


@inner
def _primary_key(moves: int) -> int:
    return (abs(moves) << _COST) + (abs(moves) << _PRIMARY_COST) + _PRIMARY_AHEAD * (moves > 0)


@inner
def _secondary_key(moves: int) -> int:
    return (abs(moves) << _COST) + _SECONDARY_AHEAD * (moves > 0)


@inner
def _moves_of(key: int) -> tuple[int, int]:
    a = (key >> _PRIMARY_COST) & 0xFFFF
    b = cost_of(key) - a
    return a if key & _PRIMARY_AHEAD else -a, b if key & _SECONDARY_AHEAD else -b


@inner
def _table_row(size: int, pointer: int) -> int:
    """Each size has a row of 2 * size entries for each pointer, so no offset needs wrapping."""
    return 2 * size * (size - 1 + pointer)
