"""Lower bounds on the moves that a draft still needs. Each says why it is safe.

They share two facts. A *busy* node needs a pointer on it, since its edges, but for the one that
inserts it, are written from its own slot. And insertions never bring two slots closer, so a walk
on today's ring is no longer than the part of the real walk that lands on today's slots. The moves
that land on unborn nodes can therefore be added to it.
"""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec import bits
from isalgraph_ml.codec.jit import inner, signed
from isalgraph_ml.codec.search.draft import (
    BUSY,
    JOINS,
    PENDING,
    PRIMARY,
    SEATED,
    SECONDARY,
    SIZE,
    UNBORN_BUSY,
    WAITING,
    WRITTEN_HASH,
    Draft,
    mix,
)

UNREACHABLE = 1 << 40

BOARD_SIZE = 62  # a row of the board is one signed word
_CROWD = 7  # with fewer pending edges, it is quicker to write them than to draw the board


class _Arc(NamedTuple):
    """The slots between the pointers on one side. They split its busy slots between them."""

    once: int  # the fewest moves, if neither pointer comes back
    first_returns: int  # if the pointer at its start comes back
    last_returns: int  # if the pointer at its end does
    busy: int
    digest: int


@inner
def phrase_bound(draft: Draft, cost: int, farthest: int) -> int:
    """A bound for every step, given what `next_phrase` found. No phrase is cheaper than `cost`."""
    registers = draft.registers
    # Each busy node takes a move, and of this phrase's moves at most two end on one.
    visits = _busy_elsewhere(draft) + max(cost - 2, 0)
    # Each join after this phrase takes a move, since it is at another pair of slots.
    joins = cost + max(registers[JOINS] - 1, 0)
    # The pointers must get to the farthest pending edge, which is known once no node waits.
    journey = 0 if registers[WAITING] else farthest + registers[UNBORN_BUSY]
    return max(max(visits, joins), journey)


@inner
def tour_bound(draft: Draft) -> tuple[int, int]:
    """A bound for a draft whose next phrase has to move, and a hash of all that decides its future.

    The hash leaves out which finished node is in which slot, and how the draft came about.
    """
    registers = draft.registers
    size, primary, secondary = registers[SIZE], registers[PRIMARY], registers[SECONDARY]
    apart = secondary - primary if secondary >= primary else secondary - primary + size
    pointers = (apart << 40) + (_role(draft, primary) << 20) + _role(draft, secondary)
    one = _survey(draft, primary, apart, mix(registers[WRITTEN_HASH] + mix(pointers)))
    other = _survey(draft, secondary, size - apart, mix(one.digest + 1))
    # Between them the pointers visit every busy slot. A pointer that works on both of its sides
    # walks one of them twice. These are the four choices of side, and crossing gains nothing.
    tour = min(
        min(2 * one.once + other.once, one.once + 2 * other.once),
        min(one.first_returns + other.first_returns, one.last_returns + other.last_returns),
    )
    busy = one.busy + other.busy
    visits = tour + _busy_elsewhere(draft) - busy
    # Each join needs a move of its own that lands on a busy node, so not on a finished one.
    finished_on_the_way = one.once + other.once - busy
    return max(visits, registers[JOINS] + finished_on_the_way), mix(other.digest)


@inner
def is_crowded(draft: Draft) -> bool:
    """Whether `board_bound` applies, and is likely to repay its time."""
    size = draft.registers[SIZE]
    return size == len(draft.ring) and size <= BOARD_SIZE and draft.registers[PENDING] >= _CROWD


@inner
def board_bound(draft: Draft, board: np.ndarray) -> int:
    """A bound for a dense graph once all its nodes are in the ring.

    The two pointers are one piece on a board of slots by slots, and each join is a cell that it
    must visit. It gets from one to the next in a single move only if they touch. Every cell has a
    way in and a way out, so one that touches fewer than two others has *loose ends*. Two of these
    are the ends of the whole walk, and an extra move mends at most two more.
    """
    registers = draft.registers
    size = registers[SIZE]
    waiting = _draw_board(draft, board)
    loose_ends = 0
    for slot in range(size):
        row, above, below = board[slot + 1], board[slot], board[slot + 2]
        left, right = (row << 1) | (row >> (size - 1)), (row >> 1) | (row << (size - 1))
        touch_one = above | below | left | right
        touch_two = (above & below) | (left & right) | ((above | below) & (left | right))
        certain = row & ~waiting & ((waiting >> slot & 1) - 1)
        loose_ends += bits.count(certain & ~touch_one) + bits.count(certain & ~touch_two)
    loose_ends //= 2  # a join is on the board twice, once for each order of the pointers
    already_there = board[registers[PRIMARY] + 1] >> registers[SECONDARY] & 1
    return registers[JOINS] - already_there + max((loose_ends - 1) // 2, 0)


@inner
def _draw_board(draft: Draft, board: np.ndarray) -> int:
    """Fill the rows 1..size, and repeat the outer two beyond them. Returns the waiting slots.

    A waiting slot gets the cells of every waiting node, which can only hide loose ends.
    """
    size = draft.registers[SIZE]
    waiting = 0
    for slot in range(size):
        board[slot + 1] = 0
        waiting |= signed(draft.block[draft.ring[slot]] != SEATED) << slot
    for edge in range(draft.registers[PENDING]):
        source = signed(draft.slot[draft.pending[2 * edge]])
        target = signed(draft.slot[draft.pending[2 * edge + 1]])
        board[source + 1] |= 1 << target
        board[target + 1] |= 1 << source
    if waiting:
        shared = 0
        for slot in range(size):
            shared |= board[slot + 1] * (waiting >> slot & 1)
        for slot in range(size):
            row = shared if waiting >> slot & 1 else board[slot + 1]
            board[slot + 1] = row | waiting if row & waiting else row
    board[0], board[size + 1] = board[size], board[1]
    return waiting


@inner
def _survey(draft: Draft, start: int, length: int, digest: int) -> _Arc:
    """Try every split of the arc that runs `length` slots ahead from `start`.

    A waiting leaf could sit anywhere in its block, so it is left out, which only shortens the arc.
    """
    size = draft.registers[SIZE]
    slot, distance, last_busy, busy = start, 0, 0, 0
    once = first_returns = last_returns = UNREACHABLE  # each still lacks the arc's full length
    for _ in range(1, length):
        slot = 0 if slot + 1 == size else slot + 1
        node = draft.ring[np.uint32(slot)]
        is_busy = draft.to_write[node] > 0
        distance += is_busy | (draft.block[node] == SEATED)
        busy += is_busy
        here = distance * is_busy  # 0 stands for a split that is never the best
        once = min(once, last_busy - here)
        first_returns = min(first_returns, 2 * last_busy - here)
        last_returns = min(last_returns, last_busy - 2 * here)
        last_busy = max(last_busy, here)
        digest = (digest ^ (digest >> 29)) * 0x5851F42D4C957F2D + _role(draft, slot)
    end = distance + 1
    return _Arc(
        min(once + end, last_busy),
        min(first_returns + end, 2 * last_busy),
        min(last_returns + 2 * end, last_busy),
        busy,
        digest,
    )


@inner
def _role(draft: Draft, slot: int) -> int:
    """All that matters about a slot: its block, or its node if that is busy, or else nothing."""
    node = draft.ring[np.uint32(slot)]
    block = signed(draft.block[node])
    return (signed(node) + 1) * (draft.to_write[node] > 0) if block == SEATED else block + 0x10000


@inner
def _busy_elsewhere(draft: Draft) -> int:
    """The busy nodes, born or not, that have no pointer on them."""
    primary, secondary = draft.registers[PRIMARY], draft.registers[SECONDARY]
    under_primary = draft.to_write[draft.ring[primary]] > 0
    under_secondary = (draft.to_write[draft.ring[secondary]] > 0) & (primary != secondary)
    return draft.registers[BUSY] - under_primary - under_secondary
