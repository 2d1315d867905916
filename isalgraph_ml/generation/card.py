"""All that a generator needs besides its weights. It is stored with them, as plain values."""

import math
from dataclasses import dataclass
from typing import Any

from transformers import PreTrainedModel

from isalgraph_ml.checks import check_choice, check_range
from isalgraph_ml.codec.orders import ORDERS
from isalgraph_ml.config import ModelConfig, SamplingConfig
from isalgraph_ml.errors import InputError
from isalgraph_ml.io import limits
from isalgraph_ml.models.phrase import PhraseConfig, PhraseModel
from isalgraph_ml.models.plain import build_plain
from isalgraph_ml.models.store import StoredModel, reading

MAX_NODES = 10_000  # a sample's cost grows with nodes times edges


@dataclass
class GeneratorCard:
    model: ModelConfig
    sampling: SamplingConfig
    directed: bool
    order: str
    encoding: dict[str, Any]  # what decided the training strings
    labels: list[int | str]  # the classes' names; empty unless the model is conditional
    sizes: list[list[int]]  # rows of a class, a node count, and how many training graphs had them
    max_tokens: int  # the plain model's length limit
    max_density: float  # the most edges a node in any training graph

    def __post_init__(self) -> None:
        check_choice("order", self.order, *ORDERS)
        check_range("max_tokens", self.max_tokens, 1, 2 * limits.MAX_LINE)
        check_range("max_density", self.max_density, 0.0, MAX_NODES)
        for label, nodes, count in self.sizes:
            check_range("a class", label, 0, max(len(self.labels) - 1, 0))
            check_range("a graph's node count", nodes, 1, MAX_NODES)
            check_range("a count of graphs", count, 1)

    @classmethod
    def of(cls, stored: StoredModel) -> "GeneratorCard":
        with reading(stored.path):
            values = {key: value for key, value in stored.card.items() if key != "format"}
            model = ModelConfig(**values.pop("model"))
            if model.kind not in ("phrase", "plain"):
                raise InputError("this is an embedder, not a generator")
            return cls(model, SamplingConfig(**values.pop("sampling")), **values)

    def build_network(self) -> PreTrainedModel:
        shape = {name: getattr(self.model, name) for name in ("width", "layers", "heads")}
        if self.model.kind == "plain":
            return build_plain(**shape, max_tokens=self.max_tokens)
        return PhraseModel(PhraseConfig.from_dict(shape | {"classes": len(self.labels)}))

    def max_phrases(self, nodes: int) -> int:
        """The phrase model's length limit: room for twice the densest training graph's edges."""
        return math.ceil(2 * (self.max_density + 1) * nodes) + 16
