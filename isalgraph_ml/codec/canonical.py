"""The paper's canonical string: the shortest greedy string, and of those the first in order."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from isalgraph_ml.codec.adjacency import roots_of
from isalgraph_ml.codec.decoding import to_string
from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.codec.isomorphism import automorphisms
from isalgraph_ml.codec.search.tree import search

# The search keeps tables that are quadratic in the nodes, and its steps are so in the edges.
MAX_NODES, MAX_EDGES = 2048, 16_384

_SMALL = 12  # up to this many nodes, finding the automorphisms takes longer than it saves
_BRIEF = 60_000_000  # steps for which Ctrl-C can wait: a fraction of a second


def new_stop() -> np.ndarray:
    """A flag that compiled code can read. Setting its one element ends the searches that got it."""
    return np.zeros(1, np.bool_)


def fits_search(component: Topology) -> bool:
    return component.nodes <= MAX_NODES and len(component.edges) <= MAX_EDGES


def canonical(
    component: Topology, budget: int, stop: np.ndarray | None = None
) -> tuple[str | None, int]:
    """The string of a connected graph, or None if it takes over `budget` steps; and the steps.

    A caller that passes `stop` answers for Ctrl-C itself.
    """
    roots = roots_of(component)
    if component.nodes == 1:
        return "", 0
    if component.nodes > _SMALL:
        generators = automorphisms(component)
    else:
        generators = np.empty((0, component.nodes), np.int32)
    run = partial(search, *component, roots, generators)
    if stop is not None:
        program, steps = run(budget, stop)
    else:
        program, steps = run(min(budget, _BRIEF), new_stop())
        if not len(program) and budget > _BRIEF:
            program, steps = _search_interruptibly(run, budget)
    return to_string(program) or None, steps


def _search_interruptibly(
    run: Callable[[int, np.ndarray], tuple[np.ndarray, int]], budget: int
) -> tuple[np.ndarray, int]:
    """Python handles no signal while compiled code runs, so run that on another thread."""
    stop = new_stop()
    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(run, budget, stop).result()
        finally:
            stop[0] = True
