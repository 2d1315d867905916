"""The undirected graph on which statistics, validity tests and layouts work."""

from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np

from isalgraph_ml.codec.graph import Topology, as_topology


class Shape(NamedTuple):
    """A simple undirected graph on nodes 0, 1, ..."""

    nodes: int
    edges: np.ndarray  # (edges, 2), each edge once

    @classmethod
    def of(cls, topology: Topology) -> "Shape":
        """The graph without its directions. Two opposite arcs become one edge."""
        nodes, edges, _ = as_topology(topology, directed=False) if topology.directed else topology
        return cls(nodes, edges)

    def degrees(self) -> np.ndarray:
        return np.bincount(self.edges.ravel(), minlength=self.nodes)

    def clustering(self) -> np.ndarray:
        """For each node, the share of its neighbours' pairs that are joined."""
        return np.array(self.to_igraph().transitivity_local_undirected(mode="zero"))

    def ring_sizes(self) -> list[int]:
        """The lengths in a minimum cycle basis, which are the same in every such basis."""
        return [len(ring) for ring in self.to_igraph().minimum_cycle_basis(use_cycle_order=False)]

    def spectrum(self) -> tuple[np.ndarray, np.ndarray]:
        """The eigenvalues of the normalised Laplacian, and its eigenvectors as columns."""
        degrees = self.degrees()
        scale = 1 / np.sqrt(np.maximum(degrees, 1))
        laplacian = np.diag(scale * (degrees * scale))
        u, v = self.edges.T
        laplacian[u, v] = laplacian[v, u] = -scale[u] * scale[v]
        return np.linalg.eigh(laplacian)

    def to_igraph(self) -> igraph.Graph:
        return igraph.Graph(self.nodes, self.edges.tolist())

    def to_networkx(self) -> nx.Graph:
        graph = nx.Graph()
        graph.add_nodes_from(range(self.nodes))
        graph.add_edges_from(self.edges.tolist())
        return graph
