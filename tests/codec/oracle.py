"""The paper's definitions, written out plainly with no pruning, and graphs to try them on."""

import random
from functools import cache
from itertools import product

import networkx as nx


def greedy_strings(graph, start):
    """Every string that Algorithm 2 can write from `start`, over all choices of neighbour."""
    yield from _continuations(graph, [start], start, start, frozenset())


def plain_canonical(graph):
    roots = [node for node in graph if len(nx.descendants(graph, node)) == len(graph) - 1]
    strings = (string for root in roots for string in greedy_strings(graph, root))
    return min(strings, key=lambda string: (len(string), string))


def random_rooted(seed, nodes, extra_edges, directed=False):
    """A random tree that leads away from a root, with further edges, in a random labelling."""
    rng = random.Random(seed)
    graph = nx.empty_graph(nodes, nx.DiGraph if directed else nx.Graph)
    graph.add_edges_from((rng.randrange(node), node) for node in range(1, nodes))
    missing = sorted(nx.non_edges(graph))
    graph.add_edges_from(rng.sample(missing, min(extra_edges, len(missing))))
    return shuffled(graph, seed)


def shuffled(graph, seed):
    """An isomorphic graph, with its nodes and edges in another order."""
    rng = random.Random(seed)
    label = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    edges = [(label[source], label[target]) for source, target in graph.edges]
    copy = nx.empty_graph(len(graph), type(graph))
    copy.add_edges_from(rng.sample(edges, len(edges)))
    return copy


def _continuations(graph, ring, primary, secondary, written):
    if len(written) == graph.number_of_edges():
        yield ""
        return
    name = tuple if graph.is_directed() else frozenset
    for a, b in _pairs(len(ring)):
        x = ring[(ring.index(primary) + a) % len(ring)]
        y = ring[(ring.index(secondary) + b) % len(ring)]
        moves = "N" * a + "P" * -a + "n" * b + "p" * -b
        for instruction, parent in ("V", x), ("v", y):
            if children := [child for child in graph[parent] if child not in ring]:
                cut = ring.index(parent) + 1
                for child in children:
                    grown, edge = [*ring[:cut], child, *ring[cut:]], name((parent, child))
                    for rest in _continuations(graph, grown, x, y, written | {edge}):
                        yield moves + instruction + rest
                return
        for instruction, edge in ("C", (x, y)), ("c", (y, x)):
            if graph.has_edge(*edge) and name(edge) not in written:
                for rest in _continuations(graph, ring, x, y, written | {name(edge)}):
                    yield moves + instruction + rest
                return


@cache
def _pairs(size):
    pairs = product(range(-size, size + 1), repeat=2)
    return sorted(pairs, key=lambda pair: (abs(pair[0]) + abs(pair[1]), abs(pair[0]), pair))
