"""The phrase generator: one transformer step says one phrase, by pointing at its target.

Shapes: B graphs of T steps, so S = B * T steps in all; C ring nodes over all those steps; D is
the transformer's width and P the pointer's.
"""

import torch
from torch import Tensor, nn
from torch.nn import functional as F
from transformers import AutoConfig, AutoModel, PreTrainedConfig, PreTrainedModel
from transformers import initialization as init

from isalgraph_ml.codec.phrases import AIMED_KINDS, BARE_KINDS
from isalgraph_ml.data.batches import TensorView
from isalgraph_ml.data.features import LANDMARKS, NODE_FEATURES, WHOLE_FEATURES
from isalgraph_ml.models.lookup import FeatureTable, sum_rows
from isalgraph_ml.models.transformer import Memory, Transformer


class PhraseConfig(PreTrainedConfig):
    model_type = "isalgraph-phrase"

    width: int = 64
    layers: int = 2
    heads: int = 2
    pointer_width: int = 32
    classes: int = 0


class PhraseModel(PreTrainedModel):
    config: PhraseConfig

    def __init__(self, config: PhraseConfig) -> None:
        super().__init__(config)
        D, P = config.width, config.pointer_width
        self.whole_table = FeatureTable(WHOLE_FEATURES.values(), D)
        self.node_table = FeatureTable(NODE_FEATURES.values(), P)
        self.class_table = nn.Embedding(max(config.classes, 1), D)
        self.landmarks = nn.Linear(LANDMARKS * P, D, bias=False)
        self.transformer = Transformer(D, config.layers, config.heads)
        self.query = nn.Linear(D, P)
        self.key = nn.Linear(D, P, bias=False)
        self.bare_head = nn.Linear(D, BARE_KINDS)
        self.pointer = nn.Linear(P, P)
        self.aimed_head = nn.Linear(P, AIMED_KINDS)
        self.post_init()

    def forward(self, view: TensorView, classes: Tensor, choices: Tensor) -> Tensor:
        """The loss, in nats, summed over the (B, T) right choices. Padding is -1."""
        tables = self.tables()
        hidden = self.read(view, classes, tables)
        scores = self.score(view, hidden, self.key(hidden), tables)
        return F.cross_entropy(scores, choices.flatten(), ignore_index=-1, reduction="sum")

    def tables(self) -> tuple[Tensor, Tensor]:
        return self.whole_table(), self.node_table()

    def read(
        self,
        view: TensorView,
        classes: Tensor,
        tables: tuple[Tensor, Tensor],
        memory: Memory | None = None,
    ) -> Tensor:
        """The (S, D) hidden state of each step."""
        whole_table, node_table = tables
        landmarks = sum_rows((node_table, view.nodes[view.landmarks.flatten()]))  # (S * L, P)
        x = sum_rows((whole_table, view.whole))  # (S, D)
        x = x + self.landmarks(landmarks.view(len(x), -1))
        x = x.unflatten(0, (len(classes), -1)) + self.class_table(classes)[:, None]  # (B, T, D)
        return self.transformer(x, memory=memory).flatten(0, 1)

    def score(
        self, view: TensorView, hidden: Tensor, keys: Tensor, tables: tuple[Tensor, Tensor]
    ) -> Tensor:
        """The (S, choices) scores of every phrase, -inf where it is not legal.

        A ring node is known by its features and by its key, which the model chose when the node
        was new. The step's query says what is wanted of it.
        """
        nodes = sum_rows(
            (tables[1], view.nodes),
            (keys, view.birth[:, None]),
            (self.query(hidden), view.step[:, None]),
        )  # (C, P)
        aimed = self.aimed_head(self.pointer(nodes.relu_()).relu_()).float()  # (C, AIMED_KINDS)
        ring = int(view.column.max()) + 1
        grid = aimed.new_full((len(hidden) * ring, AIMED_KINDS), -torch.inf)
        grid[view.step * ring + view.column] = aimed.where(view.aimed_legal, -torch.inf)
        bare = self.bare_head(hidden).float().where(view.bare_legal, -torch.inf)
        return torch.cat([bare, grid.view(len(hidden), -1)], dim=1)

    @torch.no_grad()
    def _init_weights(self, module: nn.Module) -> None:
        super()._init_weights(module)
        if isinstance(module, nn.Linear):
            init.normal_(module.weight, std=0.5 * module.in_features**-0.5)
        elif isinstance(module, FeatureTable):
            init.normal_(module.own, std=0.05)
            init.zeros_(module.steps)


AutoConfig.register(PhraseConfig.model_type, PhraseConfig, exist_ok=True)
AutoModel.register(PhraseConfig, PhraseModel, exist_ok=True)
