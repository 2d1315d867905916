"""What an embedder reads of a string: a series of tokens, each a row of small integer features.

Levenshtein distance depends on the spelling, so there a token is an instruction. Edit distance
depends only on the graph that the string builds, so there a token is one of its nodes. Trained
weights depend on these definitions: changing one makes a new model format.
"""

from collections.abc import Sequence

import numpy as np
import torch

from isalgraph_ml.codec.adjacency import Adjacency, adjacency_of
from isalgraph_ml.codec.decoding import to_program
from isalgraph_ml.codec.jit import compiled
from isalgraph_ml.codec.machine import run
from isalgraph_ml.errors import InputError
from isalgraph_ml.models.embedder import Group
from isalgraph_ml.tokenizer import TOKENS, to_ids

# Each feature's number of values, in the order in which it is computed below.
FEATURES = {
    "levenshtein": {
        "instruction": len(TOKENS),
        "the one before": len(TOKENS),
        "the one after": len(TOKENS),
        "place from the start": 128,
        "place from the end": 128,
    },
    "ged": {
        "degree": 32,
        "in-degree": 16,
        "shortest cycle through it": 16,
        "eccentricity": 24,
        "neighbours of degree 1": 8,
        "neighbours of degree 2": 8,
        "highest degree of a neighbour": 32,
        "nodes at distance 2": 24,
        "nodes at distance 3": 24,
        "nodes at distance 4": 24,
        "nodes at distance 5": 24,
        "distance to a leaf": 12,
        "distance to a node of degree 3 or more": 12,
        "nodes in its component": 64,
        "edges in its component beyond a tree": 32,
        "place in this order": 64,
    },
}
_NODE_COLUMNS = len(FEATURES["ged"])
_FAR = 1 << 20

MAX_TOKENS = 20_000  # in one graph
_GROUP_TOKENS = 2048
_SPARE_PADDING = 150  # positions that cost about as much as one more pass through the network


def check_length(string: str, target: str, name: str | int) -> None:
    """Time grows with the square of a graph's tokens. Past a limit it is refused, never cut."""
    if len(string) < MAX_TOKENS:
        return
    nodes = 1 + sum(map(string.count, "Vv."))
    count, unit = (nodes, "nodes") if target == "ged" else (len(string), "instructions")
    if count > MAX_TOKENS:
        raise InputError(
            f"graph {name} has {count:,} {unit}, and an embedder reads up to {MAX_TOKENS:,}; "
            "leave it out, or search without a model"
        )


def to_groups(
    strings: Sequence[str], target: str, directed: bool, device: torch.device | str = "cpu"
) -> list[Group]:
    """The tokens of `strings`, in groups that waste little on padding."""
    if target == "ged":
        tokens = [_node_tokens(to_program(string), directed) for string in strings]
    else:
        tokens = [_instruction_tokens(to_ids(string)) for string in strings]
    sizes = np.array(list(FEATURES[target].values()))
    lengths = np.array([len(own) for own in tokens])
    groups = []
    for places in _by_length(lengths):
        real = np.arange(lengths[places[0]]) < lengths[places, None]
        features = np.zeros((*real.shape, len(sizes)), np.int32)
        features[real] = np.concatenate([tokens[place] for place in places]).clip(0, sizes - 1)
        features += sizes.cumsum() - sizes
        groups.append(Group(*(torch.from_numpy(x).to(device) for x in (places, features, real))))
    return groups


def _by_length(lengths: np.ndarray) -> list[np.ndarray]:
    order = np.argsort(-lengths, kind="stable")
    cuts, width, count, padding = [], int(lengths.max()), 0, 0
    for i, length in enumerate(lengths[order].tolist()):
        count, padding = count + 1, padding + width - length
        if count > 1 and (padding > _SPARE_PADDING or count * width > _GROUP_TOKENS):
            cuts.append(i)
            width, count, padding = length, 1, 0
    return np.split(order, cuts)


@compiled
def _instruction_tokens(ids: np.ndarray) -> np.ndarray:
    """A token for each id after <bos>. The last is <eos>, so the empty string has one too."""
    count = len(ids) - 1
    tokens = np.empty((count, 5), np.int32)
    for i in range(count):
        tokens[i] = (ids[i + 1], ids[i], ids[min(i + 2, count)], i, count - 1 - i)
    return tokens


@compiled
def _node_tokens(program: np.ndarray, directed: bool) -> np.ndarray:
    """A token for each node. They are sorted, so any string of a graph gives the same series."""
    nodes, edges = run(program, directed)
    adjacency = adjacency_of(nodes, edges, directed)
    tokens = np.zeros((nodes, _NODE_COLUMNS), np.int32)
    degrees = np.diff(adjacency.first).astype(np.int64)
    for node in range(nodes):
        tokens[node, :-1] = _describe(adjacency, degrees, node)
    order = np.arange(nodes)
    for column in range(_NODE_COLUMNS - 2, -1, -1):
        order = order[np.argsort(-tokens[order, column], kind="mergesort")]
    tokens = tokens[order]
    tokens[:, -1] = np.arange(nodes)
    return tokens


@compiled
def _describe(adjacency: Adjacency, degrees: np.ndarray, node: int) -> tuple[int, ...]:
    distances, cycle = _walk(adjacency, node)
    links = slice(adjacency.first[node], adjacency.first[node + 1])
    at_distance, neighbours_of_degree = np.zeros(6, np.int64), np.zeros(3, np.int64)
    nodes = ends = highest = 0
    to_leaf = to_fork = _FAR
    for other in np.flatnonzero(distances >= 0):
        distance, degree = distances[other], degrees[other]
        nodes, ends = nodes + 1, ends + degree
        if distance < len(at_distance):
            at_distance[distance] += 1
        if distance == 1:
            highest = max(highest, degree)
            neighbours_of_degree[degree if degree <= 2 else 0] += 1
        if distance > 0 and degree == 1:
            to_leaf = min(to_leaf, distance)
        if distance > 0 and degree >= 3:
            to_fork = min(to_fork, distance)
    return (
        degrees[node],
        degrees[node] - np.count_nonzero(adjacency.outward[links]),
        cycle,
        distances.max(),
        neighbours_of_degree[1],
        neighbours_of_degree[2],
        highest,
        at_distance[2],
        at_distance[3],
        at_distance[4],
        at_distance[5],
        to_leaf,
        to_fork,
        nodes,
        ends // 2 - nodes + 1,
    )


@compiled
def _walk(adjacency: Adjacency, start: int) -> tuple[np.ndarray, int]:
    """Each node's distance from `start` or -1, and the shortest cycle through it. Arcs are edges.

    Each neighbour begins a branch, and an edge between two branches closes such a cycle.
    """
    distances = np.full(len(adjacency.first) - 1, -1)
    queue, branch = np.empty_like(distances), np.empty_like(distances)
    queue[0], distances[start] = start, 0
    visited, queued, cycle = 0, 1, _FAR
    while visited < queued:
        node = queue[visited]
        visited += 1
        for link in range(adjacency.first[node], adjacency.first[node + 1]):
            other = np.int64(adjacency.neighbour[link])
            if distances[other] < 0:
                distances[other] = distances[node] + 1
                branch[other] = other if node == start else branch[node]
                queue[queued] = other
                queued += 1
            elif start not in (node, other) and branch[node] != branch[other]:
                cycle = min(cycle, distances[node] + distances[other] + 1)
    return distances, cycle
