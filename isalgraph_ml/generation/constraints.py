"""Constraints on samples. A choice that would break one is masked, so they always hold."""

from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx

from isalgraph_ml.checks import check_optional
from isalgraph_ml.codec import phrases as p
from isalgraph_ml.errors import InputError


@dataclass(frozen=True)
class Constraints:
    max_degree: int | None = None
    connected: bool = False
    acyclic: bool = False
    planar: bool = False
    predicate: Callable[[nx.Graph], bool] | None = None

    def __post_init__(self) -> None:
        check_optional("max_degree", self.max_degree, 0)
        if not (self.predicate is None or callable(self.predicate)):
            raise InputError(f"predicate must be a function of a graph, not {self.predicate!r}")

    def __bool__(self) -> bool:
        return self != Constraints()

    def most_nodes(self) -> int | None:
        """A connected graph of degree at most 0 or 1 is a node or an edge."""
        if self.connected and self.max_degree is not None and self.max_degree < 2:
            return self.max_degree + 1
        return None


class Guard:
    """Follows one sample, and lets through the phrases that keep the constraints.

    The first `fixed` nodes are a given graph: once it is built, they get no more edges among them.
    """

    def __init__(self, constraints: Constraints, size: int, directed: bool, fixed: int) -> None:
        self.constraints, self.size, self.fixed = constraints, size, fixed
        self.graph = nx.empty_graph(1, nx.DiGraph if directed else nx.Graph)
        self._view = self.graph.copy(as_view=True)
        if not self._predicate_holds():
            raise InputError(
                "the predicate refuses a single node; it must hold for each graph on the way to a "
                "sample, so it can only forbid things"
            )

    def objection(self, kind: int, target: int, given: bool = False) -> str | None:
        """The constraint that a phrase would break. If there is none, the phrase is performed."""
        if kind in (p.END, p.MARK):
            return None
        if kind == p.SPLIT:
            return self._try_component()
        if kind == p.GROW:
            return self._try_edge(target, len(self.graph))
        current = len(self.graph) - 1
        if current < self.fixed and not given:
            return "start"
        return self._try_edge(*((current, target) if kind == p.LINK else (target, current)))

    def _try_component(self) -> str | None:
        if self.constraints.connected:
            return "connected"
        node = len(self.graph)
        self.graph.add_node(node)
        if not self._predicate_holds():
            self.graph.remove_node(node)
            return "predicate"
        return None

    def _try_edge(self, source: int, target: int) -> str | None:
        grows = target not in self.graph
        if self.constraints.acyclic and not grows and nx.has_path(self.graph, target, source):
            return "acyclic"
        self.graph.add_edge(source, target)
        broken = self._broken_by(source, target, grows)
        if broken:
            self.graph.remove_edge(source, target)
            self.graph.remove_nodes_from([target] if grows else [])
        return broken

    def _broken_by(self, source: int, target: int, grows: bool) -> str | None:
        most, degree = self.constraints.max_degree, self.graph.degree
        if most is not None:
            if max(degree(source), degree(target)) > most:
                return "max_degree"
            if not grows and self._is_sealed(most):
                return "max_degree"
        if self.constraints.planar and not grows and not nx.is_planar(self.graph):
            return "planar"  # a new leaf keeps any graph planar
        return None if self._predicate_holds() else "predicate"

    def _is_sealed(self, most: int) -> bool:
        """Whether a connected sample still lacks nodes, and has nowhere left to hang one."""
        if not self.constraints.connected or len(self.graph) == self.size:
            return False
        return all(self.graph.degree(node) == most for node in reversed(range(len(self.graph))))

    def _predicate_holds(self) -> bool:
        return self.constraints.predicate is None or bool(self.constraints.predicate(self._view))
