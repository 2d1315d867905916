"""From a graph to its string."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from isalgraph_ml.checks import check_optional
from isalgraph_ml.codec.canonical import new_stop
from isalgraph_ml.codec.graph import Topology, as_topology, components, locate, node_names
from isalgraph_ml.codec.isomorphism import igraph_release
from isalgraph_ml.codec.machine import SEPARATOR
from isalgraph_ml.codec.methods import AUTO_BUDGET, ENCODERS, Encoded, Settings
from isalgraph_ml.errors import InputError, IsalGraphError

METHODS = tuple(ENCODERS)

# Stored strings carry this. Raise it with any change to the string that a method gives a graph.
VERSION = 1

_LARGEST_BATCH = 64


def encode(
    graph: Any,
    method: str = "auto",
    seed: int | None = None,
    *,
    start: Any = None,
    order: str = "cost",
    budget: int | None = None,
) -> str:
    """The IsalGraph string of a NetworkX, igraph or PyG graph.

    `auto`, `canonical` and `invariant` give isomorphic graphs the same string. `greedy`,
    `greedy_min` and `stepwise` make random choices, which `seed` fixes.

    `start` is the first node for `greedy`, `order` the node order for `stepwise`, and `budget` the
    search steps that `canonical` may spend on a component before it raises `BudgetError`.
    """
    _check_method(method)
    check_optional("seed", seed, 0)
    check_optional("budget", budget, 1)
    _check_option("start", start is not None, method, "greedy")
    _check_option("order", order != "cost", method, "stepwise")
    _check_option("budget", budget is not None, method, "canonical")
    return _encode(graph, method, Settings(seed, order, budget), start).string


def encode_many(
    graphs: Iterable[Any],
    method: str = "auto",
    workers: int | None = None,
    *,
    seed: int | None = None,
) -> list[str]:
    """The strings of many graphs, in order, from `workers` threads: by default, one a core.

    The graph at position i gets the seed `seed + i`, so `workers` changes no string.
    """
    return encode_recorded(graphs, method, workers, seed=seed)[0]


def encode_recorded(
    graphs: Iterable[Any],
    method: str = "auto",
    workers: int | None = None,
    *,
    seed: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> tuple[list[str], np.ndarray]:
    """As `encode_many`, with an array that says which strings are known to be canonical.

    `progress` is called on the caller's thread, with the number of graphs newly done.
    """
    _check_method(method)
    check_optional("seed", seed, 0)
    check_optional("workers", workers, 1)
    graphs, workers, stop = list(graphs), workers or _usable_cores(), new_stop()
    size = min(len(graphs) // (16 * workers) + 1, _LARGEST_BATCH)

    def encode_batch(first: int) -> list[Encoded]:
        positions = range(first, min(first + size, len(graphs)))
        return [_encode_at(graphs[at], at, method, seed, stop) for at in positions if not stop[0]]

    results: list[Encoded] = []
    with ThreadPoolExecutor(workers) as pool:
        try:
            for batch in pool.map(encode_batch, range(0, len(graphs), size)):
                results += batch
                if progress:
                    progress(len(batch))
        finally:
            stop[0] = True  # after an error or Ctrl-C, the workers give up what they are doing
    return [string for string, _ in results], np.array([exact for _, exact in results], bool)


def encoding_identity(method: str) -> dict[str, str | int]:
    """All that decides which string `method` gives a graph. Store it beside the strings."""
    _check_method(method)
    identity: dict[str, str | int] = {"method": method, "version": VERSION}
    if method == "auto":
        identity["budget"] = AUTO_BUDGET
    if method in ("auto", "invariant"):
        identity["igraph"] = igraph_release()
    return identity


def _encode(graph: Any, method: str, settings: Settings, start: Any = None) -> Encoded:
    topology = as_topology(graph)
    home, first = (None, None) if start is None else _find_start(start, graph, topology)
    results = []
    for index, component in enumerate(components(topology)):
        settings.start = first if index == home else None
        results.append(ENCODERS[method](component, settings))
    if len(results) == 1:
        return results[0]
    strings, exact = zip(*results, strict=True)
    return Encoded(SEPARATOR.join(sorted(strings)), all(exact))


def _encode_at(
    graph: Any, position: int, method: str, seed: int | None, stop: np.ndarray
) -> Encoded:
    try:
        return _encode(
            graph, method, Settings(seed if seed is None else seed + position, stop=stop)
        )
    except IsalGraphError as error:
        name = getattr(graph, "name", None)
        place = f"graph {position} ({name})" if name else f"graph {position}"
        raise type(error)(f"{place}: {error}") from None


def _find_start(start: Any, graph: Any, topology: Topology) -> tuple[int, int]:
    names = node_names(graph, topology)
    if start not in names:
        raise InputError(f"start={start!r} is not a node of the graph")
    return locate(topology, names.index(start))


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")


def _check_option(name: str, given: bool, method: str, owner: str) -> None:
    if given and method != owner:
        raise InputError(f"{name} is for method={owner!r}, but the method is {method!r}")
