"""One side of a comparison: samples, reference or training graphs."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from typing import Any

from isalgraph_ml.codec.isomorphism import certificate
from isalgraph_ml.errors import InputError
from isalgraph_ml.evaluation.shape import Shape
from isalgraph_ml.similarity.inputs import by_place, read_alike


class GraphSet:
    """At least one graph, with facts that are worked out when first asked for."""

    def __init__(self, graphs: Iterable[Any], name: str) -> None:
        self._topologies = read_alike(by_place(graphs, name))
        if not self._topologies:
            raise InputError(f"{name}: there are no graphs")
        self.directed = self._topologies[0].directed
        self.shapes = [Shape.of(topology) for topology in self._topologies]

    @cached_property
    def certificates(self) -> list[bytes]:
        return [certificate(topology) for topology in self._topologies]

    @cached_property
    def classes(self) -> set[bytes]:
        """The isomorphism classes that occur."""
        return set(self.certificates)

    @cached_property
    def sizes(self) -> Counter[int]:
        return Counter(shape.nodes for shape in self.shapes)

    @cached_property
    def ring_sizes(self) -> Counter[int]:
        return Counter(chain.from_iterable(self._rings))

    @cached_property
    def ring_counts(self) -> Counter[int]:
        return Counter(map(len, self._rings))

    @cached_property
    def _rings(self) -> list[list[int]]:
        return [shape.ring_sizes() for shape in self.shapes]
