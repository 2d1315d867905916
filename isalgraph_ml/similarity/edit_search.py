"""Branch and bound for the most edges that a map from one graph's nodes to another's can keep.

A set of nodes is the bits of an int64. A graph is an array `(layers, nodes)` of such sets: one
layer of neighbours if it is undirected, else a layer of successors and a layer of predecessors.

The search grows the map along the source's edges. It takes an unmapped node with edges to mapped
ones, and either maps it where at least one of those edges is kept, or gives them all up and
leaves the node for later. So a sparse graph has few branches, and each loss shows at once.
"""

from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec.bits import count, has, lowest
from isalgraph_ml.codec.jit import hot, inlined

MAX_NODES = 64

_ALL = -1  # the set of all nodes
_PRIORITY = 2 * MAX_NODES  # in a score, outweighs any degree


class Search(NamedTuple):
    """The search's stack. It can be used for one pair after another."""

    live: np.ndarray  # (depth, layers, nodes): the source, less the edges given up
    unmapped: np.ndarray  # (depth,): a set of source nodes
    free: np.ndarray  # (depth,): the set of target nodes that are no node's image
    kept: np.ndarray  # (depth,): edges kept so far
    bound: np.ndarray  # (depth,): the most edges that can be kept from here
    node: np.ndarray  # (depth,): the source node being decided
    untried: np.ndarray  # (depth,): the set of its images that are still to try
    image: np.ndarray  # (nodes,): of each mapped source node
    tally: np.ndarray  # (2, nodes + 1): scratch, all zero between uses


def new_search(layers: int, nodes: int) -> Search:
    """Room for graphs up to this size. Each level maps a node."""
    depth = nodes + 1
    live = np.empty((depth, layers, nodes), np.int64)
    unmapped, free, kept, bound, node, untried = np.empty((6, depth), np.int64)
    image, tally = np.empty(nodes, np.int64), np.zeros((2, nodes + 1), np.int64)
    return Search(live, unmapped, free, kept, bound, node, untried, image, tally)


@hot
def most_kept(
    search: Search, source: np.ndarray, target: np.ndarray, budget: int
) -> tuple[int, int]:
    """The most edges kept by a map that was found, and the most that any map could keep.

    The two are equal unless the budget of steps ran out. Aiming high and lowering the aim by one
    prunes far more than raising a poor first answer.
    """
    _start(search, source, target)
    aim = _bound(search, 0, target)
    steps = budget
    while aim > 0:
        best, steps = _improve(search, source, target, aim - 1, aim, steps)
        if best == aim:
            break
        if steps < 0:
            return _improve(search, source, target, 0, aim, budget // 4)[0], aim
        aim -= 1
    return aim, aim


@hot
def _improve(
    search: Search, source: np.ndarray, target: np.ndarray, best: int, aim: int, steps: int
) -> tuple[int, int]:
    """Look for maps that keep more than `best` edges, up to `aim`. Also returns the steps left."""
    _start(search, source, target)
    depth = 0
    while True:
        steps -= 1
        best = max(best, search.kept[depth])
        if best >= aim or steps < 0:
            return best, steps
        search.bound[depth] = _bound(search, depth, target)
        if search.bound[depth] > best:
            _choose_node(search, depth, target)
        while search.bound[depth] <= best:
            depth -= 1
            if depth < 0:
                return best, steps
        if search.untried[depth]:
            _map_node(search, depth, target)
            depth += 1
        else:  # the last branch, so it can take its parent's place
            _give_up_edges(search, depth)


@inlined
def _start(search: Search, source: np.ndarray, target: np.ndarray) -> None:
    search.unmapped[0], search.free[0], search.kept[0] = 0, 0, 0
    for node in range(source.shape[1]):
        for layer in range(len(source)):
            search.live[0, layer, node] = source[layer, node]
            search.unmapped[0] |= source[layer, node]
            search.free[0] |= target[layer, node]


@inlined
def _bound(search: Search, depth: int, target: np.ndarray) -> int:
    """The edges kept, and the most that can follow.

    No node keeps more edges than it has left, nor than its image has. That bounds the edges that
    cross from mapped to unmapped nodes, and the edge ends at unmapped nodes: all of them, or only
    those of inner edges. Neither way of adding these up is always the tighter one.
    """
    unmapped, free = search.unmapped[depth], search.free[depth]
    crossing = all_ends = inner_ends = 0
    for layer in range(len(target)):
        reverse = len(target) - 1 - layer
        usable = free
        for node in range(target.shape[1]):
            left = search.live[depth, reverse, node] & unmapped
            if left and not has(unmapped, node):
                image = search.image[node]
                crossing += min(count(left), count(target[reverse, image] & free))
                usable |= 1 << image
        all_ends += _most_ends(search, depth, layer, target, _ALL, usable)
        inner_ends += _most_ends(search, depth, layer, target, unmapped, free)
    return search.kept[depth] + min((crossing + all_ends) // 2, crossing + inner_ends // 2)


@inlined
def _most_ends(
    search: Search, depth: int, layer: int, target: np.ndarray, in_source: int, in_target: int
) -> int:
    """The most edge ends that unmapped nodes can keep, counting only edges into the given sets.

    The best case is that they pair off with the free nodes in order of degree.
    """
    tally, highest = search.tally, 0
    nodes = search.unmapped[depth]
    while nodes:
        degree = count(search.live[depth, layer, lowest(nodes)] & in_source)
        tally[0, degree] += 1
        highest = max(highest, degree)
        nodes &= nodes - 1
    nodes = search.free[depth]
    while nodes:
        tally[1, min(count(target[layer, lowest(nodes)] & in_target), highest)] += 1
        nodes &= nodes - 1
    total = ours = theirs = 0
    for degree in range(highest, 0, -1):
        ours += tally[0, degree]
        theirs += tally[1, degree]
        total += min(ours, theirs)
        tally[0, degree] = tally[1, degree] = 0
    tally[0, 0] = tally[1, 0] = 0
    return total


@inlined
def _choose_node(search: Search, depth: int, target: np.ndarray) -> None:
    """Take the node with most edges to mapped nodes, then most edges, and list its images."""
    unmapped = nodes = search.unmapped[depth]
    chosen = top = 0
    while nodes:
        node = lowest(nodes)
        score = 0
        for layer in range(len(target)):
            neighbours = search.live[depth, layer, node]
            score += _PRIORITY * count(neighbours & ~unmapped) + count(neighbours)
        if score > top:
            chosen, top = node, score
        nodes &= nodes - 1
    images = 0 if top >= _PRIORITY else _ALL
    for layer in range(len(target)):
        anchors = search.live[depth, layer, chosen] & ~unmapped
        while anchors:
            images |= target[len(target) - 1 - layer, search.image[lowest(anchors)]]
            anchors &= anchors - 1
    search.node[depth], search.untried[depth] = chosen, images & search.free[depth]


@inlined
def _map_node(search: Search, depth: int, target: np.ndarray) -> None:
    """Map the chosen node to its most promising untried image, on the next level."""
    node, images = search.node[depth], search.untried[depth]
    best = best_gain = 0
    top = -_PRIORITY
    while images:
        image = lowest(images)
        gain = _gain(search, depth, target, image)
        score = _PRIORITY * gain
        for layer in range(len(target)):
            score -= abs(count(target[layer, image]) - count(search.live[depth, layer, node]))
        if score > top:
            best, best_gain, top = image, gain, score
        images &= images - 1
    search.untried[depth] &= ~_twins(target, best, search.untried[depth])
    search.image[node] = best
    search.unmapped[depth + 1] = search.unmapped[depth] & ~(1 << node)
    search.free[depth + 1] = search.free[depth] & ~(1 << best)
    search.kept[depth + 1] = search.kept[depth] + best_gain
    for layer in range(len(target)):
        for other in range(target.shape[1]):
            search.live[depth + 1, layer, other] = search.live[depth, layer, other]


@inlined
def _gain(search: Search, depth: int, target: np.ndarray, image: int) -> int:
    """How many edges to mapped nodes the chosen node keeps at `image`."""
    gain = 0
    for layer in range(len(target)):
        anchors = search.live[depth, layer, search.node[depth]] & ~search.unmapped[depth]
        while anchors:
            gain += has(target[layer, image], search.image[lowest(anchors)])
            anchors &= anchors - 1
    return gain


@inlined
def _twins(graph: np.ndarray, node: int, among: int) -> int:
    """The nodes that can swap with `node` and leave the graph as it is. One stands for all."""
    twins = 0
    while among:
        other = lowest(among)
        differences = int(has(graph[0, node], other) != has(graph[0, other], node))
        for layer in range(len(graph)):
            differences |= (graph[layer, node] ^ graph[layer, other]) & ~(1 << node | 1 << other)
        if not differences:
            twins |= 1 << other
        among &= among - 1
    return twins


@inlined
def _give_up_edges(search: Search, depth: int) -> None:
    """Drop the chosen node's edges to mapped nodes or, if it has none, all its edges."""
    live, node, unmapped = search.live, search.node[depth], search.unmapped[depth]
    last = live.shape[1] - 1
    neighbours = live[depth, 0, node] | live[depth, last, node]
    lost = neighbours & ~unmapped or neighbours
    for layer in range(last + 1):
        live[depth, layer, node] &= ~lost
        others = lost
        while others:
            live[depth, layer, lowest(others)] &= ~(1 << node)
            others &= others - 1
