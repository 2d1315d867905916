"""The paper's canonical string, by trying every order of every node's successors."""

from itertools import permutations
from math import factorial

import numpy as np

from isalgraph_ml.codec.adjacency import roots_of
from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.codec.greedy import greedy


def canonical(component: Topology, budget: int) -> str | None:
    """The canonical string of a connected graph, or None if it takes over `budget` steps."""
    nodes, edges, directed = component
    if factorial(nodes) > budget:
        return None
    strings = []
    roots = roots_of(component)
    for order in map(np.array, permutations(range(nodes))):
        if order.argmin() in roots:  # each node meets its neighbours in this order
            ends = np.sort(order[edges], axis=1)
            ordered = Topology(nodes, edges[np.lexsort(ends.T)], directed)
            strings.append(greedy(ordered, int(order.argmin())))
    return min(strings, key=lambda string: (len(string), string))
