"""Depth-first branch and bound over the ways to seat the waiting nodes.

A *step* is about one item looked at, so that steps are roughly proportional to time. How they are
counted, and all that changes their number, decides which graphs `auto` encodes exactly: any such
change needs a new `encoding.VERSION`.
"""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec.adjacency import adjacency_of, count_adjacent_pairs
from isalgraph_ml.codec.greedy import spell
from isalgraph_ml.codec.jit import compiled, inner, signed
from isalgraph_ml.codec.search.bounds import (
    BOARD_SIZE,
    UNREACHABLE,
    board_bound,
    is_crowded,
    phrase_bound,
    tour_bound,
)
from isalgraph_ml.codec.search.draft import (
    MOVES,
    PENDING,
    SEATED,
    SIZE,
    WRITTEN,
    Draft,
    begin,
    block_around,
    new_draft,
    seat,
    words_in_use,
)
from isalgraph_ml.codec.search.phrases import (
    cost_of,
    key_table,
    next_phrase,
    slot_to_seat,
    sorts_after,
    write_phrase,
)
from isalgraph_ml.codec.symmetry import orbits_of, twins_of

_STEPS, _BEST_MOVES = range(2)  # in `tally`
_STEPS_PER_PHRASE = 16

_FORK = np.dtype(
    [
        ("slot", np.int64),  # the slot to seat
        ("first", np.int64),  # its block
        ("end", np.int64),
        ("candidate", np.int64),  # the slot of the next node to try
        ("moves", np.int64),  # of the draft at the fork
        ("words", np.int64),  # of its saved copy
        ("digest", np.int64),  # its hash
        ("bound", np.int64),  # no string through the fork has fewer moves
        ("lowest", np.int64),  # nor any string through the candidates tried so far
    ]
)


class _Search(NamedTuple):
    generators: np.ndarray  # (generators, nodes) automorphisms
    orbit: np.ndarray  # (nodes,)
    keys: np.ndarray
    board: np.ndarray
    forks: np.ndarray  # (depth,) of _FORK
    saved: np.ndarray  # (depth, words) the draft at each fork
    seen: np.ndarray  # (2 ** bits, 2) a draft's hash, and the moves it was shown to need still
    best: np.ndarray  # the phrases of the best string so far
    tally: np.ndarray


@compiled
def search(
    nodes: int,
    edges: np.ndarray,
    directed: bool,
    roots: np.ndarray,
    generators: np.ndarray,
    budget: int,
    stop: np.ndarray,
) -> tuple[np.ndarray, int]:
    """The canonical program of a connected graph with an edge, and the steps that it took.

    The program is empty if the budget runs out, or if another thread sets `stop[0]`.
    """
    adjacency = adjacency_of(nodes, edges, directed)
    twin = twins_of(adjacency)
    draft = new_draft(adjacency, directed, twin)
    state = _Search(
        generators,
        orbits_of(twin, generators),
        key_table(nodes),
        np.empty(BOARD_SIZE + 2, np.int64),
        np.empty(nodes, _FORK),
        np.empty((nodes, len(draft.memory)), np.int64),
        np.zeros((1 << min(nodes // 3 + 3, 18), 2), np.int64),
        np.empty((len(edges), 3), np.int64),
        np.zeros(2, np.int64),
    )
    state.tally[_BEST_MOVES] = UNREACHABLE - 1
    pairs = count_adjacent_pairs(adjacency)
    finished = _try_roots(state, draft, roots, pairs, budget, stop)
    return spell(state.best[: len(edges) if finished else 0]), state.tally[_STEPS]


@inner
def _try_roots(
    state: _Search, draft: Draft, roots: np.ndarray, pairs: int, budget: int, stop: np.ndarray
) -> bool:
    for root in roots:
        if state.orbit[root] != root:  # an automorphism maps its strings onto an earlier root's
            continue
        begin(draft, root, pairs)
        state.tally[_STEPS] += len(draft.ring) + len(draft.phrases)
        depth = signed(0)  # a literal would compile each callee twice
        while True:
            slot, bound = _advance(state, draft)
            if state.tally[_STEPS] > budget or stop[0]:
                return False
            if slot >= 0:
                slot, bound = _open_fork(state, draft, depth, slot, bound)
            depth = depth + 1 if slot >= 0 else _backtrack(state, draft, depth, bound)
            if depth == 0:
                break
            _seat_candidate(state, draft, depth - 1)
    return True


@inner
def _advance(state: _Search, draft: Draft) -> tuple[int, int]:
    """Write phrases until a slot must be seated, or the draft is whole or beaten.

    Returns that slot, or else -1, and a lower bound on the moves of any string from here.
    """
    registers = draft.registers
    size_on_board = 0
    while registers[WRITTEN] < len(draft.phrases):
        if registers[SIZE] > size_on_board and is_crowded(draft):
            size_on_board = registers[SIZE]
            state.tally[_STEPS] += registers[SIZE] + registers[PENDING]
            bound = registers[MOVES] + board_bound(draft, state.board)
            if _is_beaten(state, draft, bound):
                return -1, bound
        key, farthest = next_phrase(draft, state.keys)
        state.tally[_STEPS] += _STEPS_PER_PHRASE + registers[PENDING] + registers[SIZE] // 4
        bound = registers[MOVES] + phrase_bound(draft, cost_of(key), farthest)
        if _is_beaten(state, draft, bound):
            return -1, bound
        slot = slot_to_seat(draft, key)
        if slot >= 0:
            return slot, bound
        write_phrase(draft, key)
    if not _is_beaten(state, draft, registers[MOVES]):
        _keep_as_best(state, draft)
    return -1, registers[MOVES]


@inner
def _is_beaten(state: _Search, draft: Draft, bound: int) -> bool:
    """Whether every string from here is longer than the best, or as long and sorts after it."""
    best_moves = state.tally[_BEST_MOVES]
    if bound != best_moves:
        return bound > best_moves
    return sorts_after(draft.phrases, state.best, draft.registers[WRITTEN])


@inner
def _keep_as_best(state: _Search, draft: Draft) -> None:
    state.tally[_BEST_MOVES] = draft.registers[MOVES]
    for row in range(len(draft.phrases)):
        for column in range(3):
            state.best[row, column] = draft.phrases[row, column]


@inner
def _open_fork(state: _Search, draft: Draft, depth: int, slot: int, bound: int) -> tuple[int, int]:
    """Save the draft, unless the costlier bounds show it beaten. Returns as `_advance` does."""
    moves = draft.registers[MOVES]
    state.tally[_STEPS] += draft.registers[SIZE] + len(draft.ring)
    needed, digest = tour_bound(draft)
    entry = _entry_for(state, digest)
    if state.seen[entry, 0] == digest:  # the same future as a draft that was searched before
        needed = max(needed, state.seen[entry, 1])
    bound = max(bound, moves + needed)
    if _is_beaten(state, draft, bound):
        return -1, bound
    fork = state.forks[depth]
    first, end = block_around(draft, slot)
    fork.slot, fork.first, fork.end, fork.candidate = slot, first, end, first
    fork.moves, fork.words, fork.digest = moves, words_in_use(draft), digest
    fork.bound, fork.lowest = bound, UNREACHABLE
    for word in range(fork.words):
        state.saved[depth, word] = draft.memory[word]
    return slot, bound


@inner
def _backtrack(state: _Search, draft: Draft, depth: int, bound: int) -> int:
    """Go back to the deepest fork with a candidate worth trying. Returns the new depth."""
    while depth:
        fork = state.forks[depth - 1]
        fork.lowest = min(fork.lowest, bound)
        if fork.candidate == fork.end:
            # Every string from the fork goes through a candidate, or through its mirror image.
            bound = max(fork.bound, fork.lowest)
        elif fork.bound > state.tally[_BEST_MOVES]:
            bound = fork.bound
        else:
            for word in range(fork.words):
                draft.memory[word] = state.saved[depth - 1, word]
            break
        entry = _entry_for(state, fork.digest)
        state.seen[entry, 0], state.seen[entry, 1] = fork.digest, bound - fork.moves
        depth -= 1
    return depth


@inner
def _seat_candidate(state: _Search, draft: Draft, depth: int) -> None:
    fork = state.forks[depth]
    candidate = fork.candidate
    fork.candidate += 1
    while fork.candidate < fork.end and _mirrors_earlier(state, draft, fork.first, fork.candidate):
        fork.candidate += 1
    seat(draft, fork.slot, candidate, fork.first, fork.end)


@inner
def _mirrors_earlier(state: _Search, draft: Draft, first: int, candidate: int) -> bool:
    """Whether an automorphism that fixes the seated nodes maps an earlier candidate to this one.

    It then maps the draft to itself, and the strings after one choice to those after the other.
    """
    node = draft.ring[candidate]
    for slot in range(first, candidate):
        earlier = draft.ring[slot]
        if draft.twin[earlier] == draft.twin[node]:
            return True
        if state.orbit[earlier] == state.orbit[node]:
            for index in range(len(state.generators)):
                image = state.generators[index]
                state.tally[_STEPS] += 1
                if (image[earlier] == node or image[node] == earlier) and _fixes(draft, image):
                    return True
    return False


@inner
def _fixes(draft: Draft, image: np.ndarray) -> bool:
    moved = 0
    for slot in range(draft.registers[SIZE]):
        node = draft.ring[slot]
        moved += (draft.block[node] == SEATED) & (image[node] != node)
    return moved == 0


@inner
def _entry_for(state: _Search, digest: int) -> int:
    return (digest >> 20) & (len(state.seen) - 1)
