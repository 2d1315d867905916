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

_TALLY_SCALE = 0.06  # so that at first, graphs are about as far apart as they should be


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
        self.token_table = FeatureTable(config.feature_sizes, D)
        self.tally_table = FeatureTable(config.feature_sizes, E)
        self.transformer = Transformer(D, config.layers, config.heads)
        self.up = nn.Linear(D, 2 * E)
        self.down = nn.Linear(2 * E, E, bias=False)
        self.post_init()

    def forward(self, groups: Sequence[Group]) -> Tensor:
        """The vectors of all the groups' graphs, in the order of their places."""
        tables = self.token_table(), self.tally_table()
        vectors = torch.cat([self._pool(group, *tables) for group in groups])
        return vectors[torch.cat([group.places for group in groups]).argsort()]

    def _pool(self, group: Group, token_table: Tensor, tally_table: Tensor) -> Tensor:
        """The mean of what the transformer makes of the tokens, plus a tally of their features.

        The tally grows with the graph, as both distances do, and spares the transformer counting.
        """
        rows, real = group.features.flatten(0, 1), group.real[..., None]
        x = sum_rows((token_table, rows)).unflatten(0, group.real.shape)  # (B, T, D)
        x = self.up(self.transformer(x, group.real)).relu()
        tally = sum_rows((tally_table, rows)).unflatten(0, group.real.shape)  # (B, T, E)
        return self.down((x * real).sum(1) / real.sum(1)) + _TALLY_SCALE * (tally * real).sum(1)

    @torch.no_grad()
    def _init_weights(self, module: nn.Module) -> None:
        super()._init_weights(module)
        if isinstance(module, FeatureTable):
            init.normal_(module.own, std=0.3)
            init.zeros_(module.steps)
        elif isinstance(module, nn.Linear):
            init.normal_(module.weight, std=(4 * module.in_features) ** -0.5)


AutoConfig.register(EmbedderConfig.model_type, EmbedderConfig, exist_ok=True)
AutoModel.register(EmbedderConfig, EmbedderModel, exist_ok=True)
