"""The paper's greedy encoder (Algorithm 2), in time close to the length of its string.

The paper tries every pair of pointer moves in order of cost. Here each pointer looks outwards
along the ring, and a node that comes into view asks whether the other pointer has seen one of its
neighbours. Both find the same phrase: a run of moves and the instruction that ends it.
"""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec.adjacency import Adjacency, adjacency_of
from isalgraph_ml.codec.decoding import to_string
from isalgraph_ml.codec.graph import Topology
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

_FAR = 1 << 29


class _Walk(NamedTuple):
    """The ring, in the input's own node numbers, and what is still to be written."""

    after: np.ndarray  # (nodes,) the next node in the ring; -1 for a node not yet inserted
    before: np.ndarray
    unborn: np.ndarray  # (nodes,) how many of a node's successors are not yet inserted
    unwritten: np.ndarray  # (nodes,) how many of a node's edges are not yet written
    next_link: np.ndarray  # (nodes,) no earlier link leads to such a successor
    written: np.ndarray  # (edges,)
    seen_at: np.ndarray  # (2, nodes) the phrase for which each pointer last saw a node
    offset: np.ndarray  # (2, nodes) and how far from the pointer it was then


class _Phrase(NamedTuple):
    """Tuple order is the paper's order of preference, and "V" < "v" < "C" < "c" within a pair."""

    cost: int
    primary_distance: int
    primary_moves: int
    secondary_moves: int
    rank: int
    primary: int  # where the pointers end
    secondary: int
    edge: int  # for "C" and "c"


def greedy(component: Topology, start: int) -> str:
    """The greedy string from a root. A node's successors are inserted in the order of its edges."""
    return to_string(spell(_greedy_phrases(*component, start)))


@compiled
def spell(phrases: np.ndarray) -> np.ndarray:
    """The program for rows of (primary moves, secondary moves, instruction)."""
    length = len(phrases)
    for row in range(len(phrases)):
        length += abs(phrases[row, 0]) + abs(phrases[row, 1])
    program = np.empty(length, np.uint8)
    end = 0
    for row in range(len(phrases)):
        for pointer in range(2):
            moves = phrases[row, pointer]
            forward, backward = (NEXT2, PREV2) if pointer else (NEXT, PREV)
            for _ in range(abs(moves)):
                program[end] = forward if moves > 0 else backward
                end += 1
        program[end] = phrases[row, 2]
        end += 1
    return program


@compiled
def _greedy_phrases(nodes: int, edges: np.ndarray, directed: bool, start: int) -> np.ndarray:
    adjacency = adjacency_of(nodes, edges, directed)
    walk = _Walk(
        np.full(nodes, -1, np.int64),
        np.full(nodes, -1, np.int64),
        np.zeros(nodes, np.int32),
        np.zeros(nodes, np.int32),
        adjacency.first.copy(),
        np.zeros(len(edges), np.bool_),
        np.full((2, nodes), -1, np.int32),
        np.zeros((2, nodes), np.int64),
    )
    for node in range(nodes):
        for link in range(adjacency.first[node], adjacency.first[node + 1]):
            walk.unborn[node] += adjacency.outward[link]
            walk.unwritten[node] += 1
    walk.after[start] = start
    _insert(adjacency, walk, start, start)
    phrases = np.empty((len(edges), 3), np.int64)
    primary = secondary = start
    for row in range(len(edges)):
        phrase = _cheapest_phrase(adjacency, walk, primary, secondary, row)
        primary, secondary = phrase.primary, phrase.secondary
        if phrase.rank < 2:
            _insert_successor(adjacency, walk, secondary if phrase.rank else primary)
        else:
            _write_edge(walk, phrase.edge, primary, secondary)
        phrases[row, 0], phrases[row, 1] = phrase.primary_moves, phrase.secondary_moves
        phrases[row, 2] = (INSERT, INSERT2, CONNECT, CONNECT2)[phrase.rank]
    return phrases


@inner
def _cheapest_phrase(
    adjacency: Adjacency, walk: _Walk, primary: int, secondary: int, row: int
) -> _Phrase:
    best = _Phrase(_FAR, 0, 0, 0, 0, 0, 0, 0)
    behind, ahead, behind2, ahead2 = primary, primary, secondary, secondary
    radius = 0
    while radius <= best.cost:
        for view in range(4):
            node = (behind, ahead, behind2, ahead2)[view]
            pointer, offset = view // 2, radius if view % 2 else -radius
            if walk.unwritten[node] == 0 or walk.seen_at[pointer, node] == row:
                continue
            walk.seen_at[pointer, node], walk.offset[pointer, node] = row, offset
            if not walk.unborn[node]:
                best = _best_connection(adjacency, walk, pointer, node, row, best)
            elif pointer:
                best = _first(best, _Phrase(radius, 0, 0, offset, 1, primary, node, 0))
            else:
                best = _first(best, _Phrase(radius, radius, offset, 0, 0, node, secondary, 0))
        behind, ahead = walk.before[behind], walk.after[ahead]
        behind2, ahead2 = walk.before[behind2], walk.after[ahead2]
        radius += 1
    return best


@inner
def _best_connection(
    adjacency: Adjacency, walk: _Walk, pointer: int, node: int, row: int, best: _Phrase
) -> _Phrase:
    """The better of `best` and the edges from `node` to what the other pointer has seen."""
    for link in range(adjacency.first[node], adjacency.first[node + 1]):
        other, edge = signed(adjacency.neighbour[link]), adjacency.edge[link]
        if walk.seen_at[1 - pointer, other] == row and not walk.written[edge]:
            primary, secondary = (other, node) if pointer else (node, other)
            a, b = walk.offset[0, primary], walk.offset[1, secondary]
            from_primary = adjacency.inward[link] if pointer else adjacency.outward[link]
            rank = 2 if from_primary else 3
            best = _first(
                best, _Phrase(abs(a) + abs(b), abs(a), a, b, rank, primary, secondary, edge)
            )
    return best


@inner
def _insert_successor(adjacency: Adjacency, walk: _Walk, parent: int) -> None:
    link = walk.next_link[parent]
    while not adjacency.outward[link] or walk.after[adjacency.neighbour[link]] >= 0:
        link += 1
    walk.next_link[parent] = link
    _insert(adjacency, walk, adjacency.neighbour[link], parent)
    _write_edge(walk, adjacency.edge[link], parent, adjacency.neighbour[link])


@inner
def _insert(adjacency: Adjacency, walk: _Walk, node: int, parent: int) -> None:
    follower = walk.after[parent]
    walk.after[parent], walk.before[node] = node, parent
    walk.after[node], walk.before[follower] = follower, node
    for link in range(adjacency.first[node], adjacency.first[node + 1]):
        walk.unborn[adjacency.neighbour[link]] -= adjacency.inward[link]


@inner
def _write_edge(walk: _Walk, edge: int, one: int, other: int) -> None:
    walk.written[edge] = True
    walk.unwritten[one] -= 1
    walk.unwritten[other] -= 1


@inner
def _first(one: _Phrase, other: _Phrase) -> _Phrase:
    return one if one < other else other
