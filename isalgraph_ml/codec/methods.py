"""The six encoding methods, each for one connected graph."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from isalgraph_ml.codec.adjacency import adjacency_of, roots_of
from isalgraph_ml.codec.canonical import MAX_EDGES, MAX_NODES, canonical, fits_search
from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.codec.greedy import greedy
from isalgraph_ml.codec.isomorphism import relabel_canonically
from isalgraph_ml.codec.symmetry import twins_of
from isalgraph_ml.errors import BudgetError, InputError

CANONICAL_BUDGET = 10_000_000_000

# These decide which string `auto` and `invariant` give: see `encoding.VERSION`.
AUTO_BUDGET = 60_000_000
_MOST_JUNCTIONS = 32
_MOST_STARTS, _EDGES_FOR_ALL_STARTS = 16, 4096


class Encoded(NamedTuple):
    string: str
    exact: bool = False  # whether it is known to be the canonical string


@dataclass
class Settings:
    """What the caller chose for one graph."""

    seed: int | None
    order: str = "cost"
    budget: int | None = None
    stop: np.ndarray | None = None
    start: int | None = None  # in the component at hand

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)


def _auto(component: Topology, settings: Settings) -> Encoded:
    """Everything here sees the relabelled graph, so even the choice of branch is an invariant."""
    component = relabel_canonically(component)
    if fits_search(component) and not _is_hopeless(component):
        string, _ = canonical(component, AUTO_BUDGET, settings.stop)
        if string is not None:
            return Encoded(string, exact=True)
    return _from_a_few_starts(component)


def _canonical(component: Topology, settings: Settings) -> Encoded:
    budget = min(int(settings.budget or CANONICAL_BUDGET), np.iinfo(np.int64).max)
    if fits_search(component):
        string, _ = canonical(component, budget, settings.stop)
        if string is not None:
            return Encoded(string, exact=True)
        problem = f"needs over {budget:,} search steps; raise the budget, or"
    else:
        problem = f"is past the search's {MAX_NODES:,} nodes and {MAX_EDGES:,} edges;"
    raise BudgetError(
        f"the canonical string of a component with {component.nodes:,} nodes and "
        f"{len(component.edges):,} edges {problem} use the method 'auto', which also gives "
        "isomorphic graphs one string"
    )


def _invariant(component: Topology, settings: Settings) -> Encoded:
    return _from_a_few_starts(relabel_canonically(component))


def _greedy(component: Topology, settings: Settings) -> Encoded:
    roots = roots_of(component)
    start = settings.start
    if start is None:
        start = int(roots[settings.random.integers(len(roots))])
    elif start not in roots:
        raise InputError("the start node does not reach all of its component along the arcs")
    return Encoded(greedy(_shuffled(component, settings), start))


def _greedy_min(component: Topology, settings: Settings) -> Encoded:
    stop = settings.stop
    roots = takewhile(lambda _: stop is None or not stop[0], roots_of(component).tolist())
    return _shortest(_shuffled(component, settings), roots)


def _stepwise(component: Topology, settings: Settings) -> Encoded:
    from isalgraph_ml.codec.stepwise import stepwise

    roots_of(component)  # refuses a directed graph that has none
    return Encoded(stepwise(*component, settings.order, int(settings.random.integers(1 << 31))))


ENCODERS: dict[str, Callable[[Topology, Settings], Encoded]] = {
    "auto": _auto,
    "canonical": _canonical,
    "invariant": _invariant,
    "greedy": _greedy,
    "greedy_min": _greedy_min,
    "stepwise": _stepwise,
}


def _is_hopeless(component: Topology) -> bool:
    """Whether the search would only waste its budget: it grows exponentially with the junctions.

    A junction is a node with three or more edges, and twins count as one.
    """
    if component.nodes <= _MOST_JUNCTIONS:
        return False
    twin = twins_of(adjacency_of(*component))
    degrees = np.bincount(component.edges.ravel())
    return len(np.unique(twin[degrees >= 3])) > _MOST_JUNCTIONS


def _from_a_few_starts(component: Topology) -> Encoded:
    """The shortest greedy string from evenly spaced roots, and from fewer on a large graph."""
    roots = roots_of(component).tolist()
    count = min(_EDGES_FOR_ALL_STARTS // (len(component.edges) + 1) + 1, _MOST_STARTS, len(roots))
    return _shortest(component, (roots[index * len(roots) // count] for index in range(count)))


def _shortest(component: Topology, starts: Iterable[int]) -> Encoded:
    strings = (greedy(component, start) for start in starts)
    return Encoded(min(strings, key=lambda string: (len(string), string), default=""))


def _shuffled(component: Topology, settings: Settings) -> Topology:
    """The order of the edges is the order in which `greedy` picks neighbours."""
    return component._replace(
        edges=component.edges[settings.random.permutation(len(component.edges))]
    )
