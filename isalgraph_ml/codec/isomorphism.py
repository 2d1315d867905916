"""Canonical labelling, by igraph's BLISS."""

from typing import Any

import igraph
import numpy as np

from isalgraph_ml.codec.graph import Topology, as_topology, components


def certificate(graph: Any) -> bytes:
    """Bytes that are equal exactly for isomorphic graphs, under one release of igraph."""
    topology = as_topology(graph)
    parts = sorted(_serialise(relabel_canonically(part)) for part in components(topology))
    return bytes([topology.directed]) + b"".join(parts)


def relabel_canonically(topology: Topology) -> Topology:
    """The same graph, with nodes and edges in an order that its isomorphism class decides."""
    nodes, edges, directed = topology
    order = igraph.GraphBase(nodes, edges.tolist(), directed).canonical_permutation()
    edges = np.argsort(order).astype(np.int32)[edges]
    if not directed:
        edges.sort(axis=1)
    return Topology(nodes, edges[np.lexsort(edges.T)], directed)


def igraph_release() -> str:
    return igraph.__version__


def _serialise(topology: Topology) -> bytes:
    sizes = np.array([topology.nodes, len(topology.edges)], np.int32)
    return sizes.tobytes() + topology.edges.tobytes()
