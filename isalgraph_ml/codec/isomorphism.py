"""Canonical labels and automorphisms, from the BLISS algorithm in igraph."""

import sys
from importlib import import_module, machinery, util
from types import ModuleType
from typing import Any

import numpy as np

from isalgraph_ml.codec.graph import Topology, as_topology, components
from isalgraph_ml.codec.symmetry import twin_ranks


def certificate(graph: Any) -> bytes:
    """Bytes that are equal exactly for isomorphic graphs. They may change with igraph's release."""
    topology = as_topology(graph)
    parts = sorted(_serialise(relabel_canonically(part)) for part in components(topology))
    return bytes([topology.directed]) + b"".join(parts)


def relabel_canonically(component: Topology) -> Topology:
    """A connected graph, with nodes and edges in an order that its isomorphism class decides."""
    nodes, edges, directed = component
    graph, colours = _with_twins_told_apart(component)
    label = np.array(graph.canonical_permutation(color=colours)).argsort()
    ends = label.astype(np.int32)[edges]
    if not directed:
        ends.sort(axis=1)
    return Topology(nodes, ends[np.lexsort((ends[:, 1], ends[:, 0]))], directed)


def automorphisms(component: Topology) -> np.ndarray:
    """Permutations, one a row, that generate all automorphisms together with swaps of twins."""
    graph, colours = _with_twins_told_apart(component)
    return np.array(graph.automorphism_group(color=colours), np.int32).reshape(-1, component.nodes)


def igraph_release() -> str:
    from importlib.metadata import version

    return version("igraph")


def _with_twins_told_apart(component: Topology) -> tuple[Any, list[int]]:
    """The graph, and colours that spare BLISS its quadratic work on stars, cliques and the like.

    Twins can swap places, so the coloured graph is the same whichever of them gets which colour.
    """
    nodes, edges, directed = component
    return _igraph.GraphBase(nodes, edges.tolist(), directed), twin_ranks(*component).tolist()


def _serialise(topology: Topology) -> bytes:
    sizes = np.array([topology.nodes, len(topology.edges)], np.int32)
    return sizes.tobytes() + topology.edges.tobytes()


def _load_igraph_core() -> ModuleType:
    """igraph's compiled core alone: the package around it spends a second importing pyplot.

    A later `import igraph` finds the core loaded, and uses it.
    """
    name = "igraph._igraph"
    package = None if name in sys.modules else util.find_spec("igraph")
    spec = package and machinery.PathFinder.find_spec(name, package.submodule_search_locations)
    if not spec or not spec.loader or sys.platform == "win32":  # there, the package finds the DLLs
        return import_module(name)
    core = sys.modules[name] = util.module_from_spec(spec)
    spec.loader.exec_module(core)
    return core


_igraph = _load_igraph_core()
