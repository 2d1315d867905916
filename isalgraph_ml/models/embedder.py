"""The embedder: a transformer that reads a graph's tokens both ways, and pools them to a vector.

Shapes: B graphs of T tokens with F features each; D is the transformer's width and E the vector's.
"""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn
from transformers import AutoConfig, AutoModel, PreTrainedConfig, PreTrainedModel
from transformers import initialization as init

from isalgraph_ml.models.lookup import FeatureTable, sum_rows
from isalgraph_ml.models.transformer import Transformer


class Group(NamedTuple):
    """Graphs with about as many tokens each, padded to the most."""

    places: Tensor  # (B,) in the list that they came from
    features: Tensor  # (B, T, F) rows of one embedding table
    real: Tensor  # (B, T) false in the padding


class EmbedderConfig(PreTrainedConfig):
    model_type = "isalgraph-embedder"

    width: int = 64
    layers: int = 2
    heads: int = 2
    feature_sizes: list[int] | tuple[int, ...] = (1,)


class EmbedderModel(PreTrainedModel):
    config: EmbedderConfig

    def __init__(self, config: EmbedderConfig) -> None:
        super().__init__(config)
        D, E = config.width, 2 * config.width
        self.table = FeatureTable(config.feature_sizes, D)
        self.transformer = Transformer(D, config.layers, config.heads)
        self.up = nn.Linear(D, 2 * E)
        self.down = nn.Linear(2 * E, E, bias=False)
        self.post_init()

    def forward(self, groups: Sequence[Group]) -> Tensor:
        """The vectors of all the groups' graphs, in the order of their places."""
        table = self.table()
        vectors = self.down(torch.cat([self._pool(group, table) for group in groups]))
        return vectors[torch.cat([group.places for group in groups]).argsort()]

    def _pool(self, group: Group, table: Tensor) -> Tensor:
        """Between a sum and a mean: the vector grows with the graph, as both distances do."""
        x = sum_rows((table, group.features.flatten(0, 1))).unflatten(0, group.real.shape)
        x = self.up(self.transformer(x, group.real)).relu()  # (B, T, 2 * E)
        real = group.real[..., None]
        return (x * real).sum(1) / (2 * real.sum(1).sqrt())

    @torch.no_grad()
    def _init_weights(self, module: nn.Module) -> None:
        super()._init_weights(module)
        if isinstance(module, FeatureTable):
            init.normal_(module.own, std=0.2)
            init.zeros_(module.steps)
        elif isinstance(module, nn.Linear):
            init.normal_(module.weight, std=(4 * module.in_features) ** -0.5)


AutoConfig.register(EmbedderConfig.model_type, EmbedderConfig, exist_ok=True)
AutoModel.register(EmbedderConfig, EmbedderModel, exist_ok=True)
