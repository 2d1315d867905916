"""From what the user asks of the phrase model to one request a sample."""

from typing import Any

import numpy as np

from isalgraph_ml.checks import check_range
from isalgraph_ml.codec.encoding import encode
from isalgraph_ml.codec.graph import as_topology
from isalgraph_ml.codec.orders import ORDERS
from isalgraph_ml.codec.stepwise import communities, to_phrases
from isalgraph_ml.errors import InputError, IsalGraphError
from isalgraph_ml.generation.card import MAX_NODES, GeneratorCard
from isalgraph_ml.generation.constraints import Constraints, Guard
from isalgraph_ml.generation.phrase_sampler import Request

NodeCount = int | tuple[int, int] | None


class Requests:
    """Draws a class and a node count from the training data's, within what was asked for."""

    def __init__(
        self,
        card: GeneratorCard,
        constraints: Constraints,
        nodes: NodeCount,
        label: int | str | None,
        start: Any,
    ) -> None:
        self.card, self.constraints = card, constraints
        self.sized = nodes is not None  # then a sample that is cut off will not do
        self.start = None if start is None else _checked_start(start, card.directed)
        self.start_names = list(start.nodes) if hasattr(start, "adjacency") else None
        rows = _rows_of_class(card, label)
        low, high = self._span(nodes)
        self.rows = rows[(low <= rows[:, 1]) & (rows[:, 1] <= high)]
        if len(self.rows) == 0 and nodes is None:
            raise InputError(
                f"samples must have {low} to {high} nodes here, and no training graph has; "
                "ask for a size with nodes="
            )
        if len(self.rows) == 0:  # sizes that training never saw are equally likely
            shares = np.bincount(rows[:, 0], rows[:, 2]).astype(np.int64)
            sizes = range(low, high + 1)
            self.rows = np.array([(c, n, k) for c, k in enumerate(shares) for n in sizes])

    def draw(self, count: int, random: np.random.Generator) -> list[tuple[Request, dict[str, Any]]]:
        """Requests, each with what its sample's `graph` attribute should say."""
        chosen = random.choice(self.rows, count, p=self.rows[:, 2] / self.rows[:, 2].sum())
        return [self._request(label, size, random) for label, size, _ in chosen.tolist()]

    def _request(
        self, label: int, size: int, random: np.random.Generator
    ) -> tuple[Request, dict[str, Any]]:
        card, start = self.card, self.start
        facts: dict[str, Any] = {"y": card.labels[label]} if card.labels else {}
        prefix, guard = np.empty((0, 2), np.int32), None
        if self.constraints or start:
            guard = Guard(self.constraints, size, card.directed, start.nodes if start else 0)
        if start and guard:
            community = communities(start.nodes, start.edges, card.order)
            order, seed = ORDERS.index(card.order), int(random.integers(2**32))
            phrases, places = to_phrases(start.edges, card.directed, order, community, seed)
            prefix = phrases[:-1]
            for kind, target in prefix.tolist():
                if broken := guard.objection(kind, target, given=True):
                    raise InputError(f"start cannot be completed under the constraint {broken}")
            names = self.start_names or range(start.nodes)
            facts["start"] = dict(zip(names, places.tolist(), strict=True))
        return Request(size, label, len(prefix) + card.max_phrases(size), prefix, guard), facts

    def _span(self, nodes: NodeCount) -> tuple[int, int]:
        fewest = self.start.nodes if self.start else 1
        if nodes is None:
            low, high = fewest + bool(self.start), MAX_NODES
        else:
            pair = nodes if isinstance(nodes, tuple | list) else (nodes, nodes)
            if len(pair) != 2:
                raise InputError(f"nodes must be a count, or a lowest and a highest, not {nodes!r}")
            low, high = pair
            check_range("nodes", low, 1, MAX_NODES)
            check_range("the highest of nodes", high, int(low), MAX_NODES)
        if high < fewest:
            raise InputError(f"start has {fewest} nodes, but at most {high} were asked for")
        most = self.constraints.most_nodes() or MAX_NODES
        if most < max(low, fewest):
            raise InputError(
                f"no connected graph of {max(low, fewest)} nodes has "
                f"max_degree={self.constraints.max_degree}"
            )
        return max(low, fewest), min(high, most)


def _checked_start(start: Any, directed: bool) -> Any:
    try:
        if hasattr(start, "adjacency") and start.is_directed() != directed:
            raise InputError(f"this model draws {'' if directed else 'un'}directed graphs")
        topology = as_topology(start, directed)
        check_range("its node count", topology.nodes, 1, MAX_NODES)
        encode(topology, "greedy", seed=0)  # refuses a directed component with no root
    except IsalGraphError as error:
        raise InputError(f"start: {error}") from None
    return topology


def _rows_of_class(card: GeneratorCard, label: int | str | None) -> np.ndarray:
    rows = np.array(card.sizes)
    if label is None:
        return rows
    if not card.labels:
        raise InputError("this model has no classes: train it with model.conditional=true")
    names = [str(known) for known in card.labels]
    name = str(label.item() if hasattr(label, "item") else label)
    if name not in names:
        raise InputError(f"label {name} is not one of this model's classes: {', '.join(names)}")
    return rows[rows[:, 0] == names.index(name)]
