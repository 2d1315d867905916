"""From a graph to its string."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from isalgraph_ml.codec.adjacency import roots_of
from isalgraph_ml.codec.canonical import canonical
from isalgraph_ml.codec.graph import Topology, as_topology, components
from isalgraph_ml.codec.greedy import greedy
from isalgraph_ml.codec.isomorphism import igraph_release, relabel_canonically
from isalgraph_ml.codec.machine import SEPARATOR
from isalgraph_ml.errors import BudgetError, InputError, IsalGraphError

METHODS = ("auto", "canonical", "invariant", "greedy", "greedy_min", "stepwise")


def encode(
    graph: Any,
    method: str = "auto",
    seed: int | None = None,
    *,
    start: Any = None,
    order: str = "cost",
    budget: int | None = None,
) -> str:
    """The IsalGraph string of a NetworkX, igraph or PyG graph."""
    return _encode(graph, method, seed, start, order, budget)[0]


def encode_many(
    graphs: Iterable[Any],
    method: str = "auto",
    workers: int | None = None,
    *,
    seed: int | None = None,
) -> list[str]:
    """The strings of many graphs, in order."""
    return encode_recorded(graphs, method, workers, seed=seed)[0]


def encode_recorded(
    graphs: Iterable[Any],
    method: str = "auto",
    workers: int | None = None,
    *,
    seed: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> tuple[list[str], np.ndarray]:
    """The strings, and which are exactly canonical. `progress` gets each count of newly done."""
    _check_method(method)
    results = []
    for position, graph in enumerate(graphs):
        try:
            results.append(_encode(graph, method, None if seed is None else seed + position))
        except IsalGraphError as error:
            name = getattr(graph, "name", "")
            raise type(error)(f"graph {position}{f' ({name})' if name else ''}: {error}") from None
        if progress:
            progress(1)
    return [string for string, _ in results], np.array([exact for _, exact in results], bool)


def encoding_identity(method: str) -> dict[str, str | int]:
    """All that decides which string `method` gives a graph. Store it beside the strings."""
    _check_method(method)
    return {"method": method, "version": 0, "igraph": igraph_release()}


def _check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")


def _encode(
    graph: Any,
    method: str,
    seed: int | None,
    start: Any = None,
    order: str = "cost",
    budget: int | None = None,
) -> tuple[str, bool]:
    _check_method(method)
    random = np.random.default_rng(seed)
    parts = components(as_topology(graph))
    results = [_encode_component(part, method, random, start, order, budget) for part in parts]
    return SEPARATOR.join(sorted(s for s, _ in results)), all(exact for _, exact in results)


def _encode_component(
    part: Topology, method: str, random: Any, start: Any, order: str, budget: int | None
) -> tuple[str, bool]:
    roots = roots_of(part)
    if method == "stepwise":
        from isalgraph_ml.codec.stepwise import stepwise

        return stepwise(*part, order, int(random.integers(1 << 31))), False
    if method in ("greedy", "greedy_min"):
        part = part._replace(edges=random.permutation(part.edges))
        if method == "greedy":
            roots = [random.choice(roots) if start is None else start]
    elif method != "invariant" and (
        (string := canonical(part, 120 if method == "auto" else budget or 50_000)) is not None
    ):
        return string, True
    elif method == "canonical":
        raise BudgetError('the exact search ran out of steps; use method="auto"')
    else:
        part = relabel_canonically(part)
        roots = roots_of(part)[:16]
    return min((greedy(part, int(root)) for root in roots), key=lambda s: (len(s), s)), False
