"""The phrase generator: one transformer step says one phrase, by pointing at its target.

Shapes: B graphs of T steps, so S = B * T steps in all; C ring nodes over all those steps; D is
the transformer's width and P the pointer's.
"""

import torch
from torch import Tensor, nn
from torch.nn import functional as F
from transformers import AutoConfig, AutoModel, PreTrainedConfig, PreTrainedModel
from transformers import initialization as init

from isalgraph_ml.codec.phrases import AIMED_KINDS, BARE_KINDS, END
from isalgraph_ml.data.batches import TensorView
from isalgraph_ml.data.features import LANDMARKS, NODE_FEATURES, WHOLE_FEATURES
from isalgraph_ml.models.lookup import FeatureTable, sum_rows
from isalgraph_ml.models.transformer import Memory, Transformer

# Where a community or component ends is a few choices in hundreds, and decides a graph's whole
# shape. Their gradient counts this many times. The best model is the same, but is found sooner.
NEXT_WEIGHT = 10.0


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
        self.done_head = nn.Linear(D, 1)
        self.next_head = nn.Linear(D, BARE_KINDS + 1)
        self.pointer = nn.Linear(P, P)
        self.aimed_head = nn.Linear(P, AIMED_KINDS)
        self.post_init()

    def forward(self, view: TensorView, classes: Tensor, choices: Tensor) -> Tensor:
        """The loss, in nats, summed over the (B, T) right choices. Padding is -1."""
        tables = self.tables()
        hidden = self.read(view, classes, tables)
        scores = self.score(view, hidden, self.key(hidden), tables)
        return F.nll_loss(scores, choices.flatten(), ignore_index=-1, reduction="sum")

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
        """The (S, choices) log-probability of every phrase, -inf where it is not legal.

        A phrase is up to three decisions. Link the current node to a ring node, or is it done? If
        done, end, mark, split or grow? And if it grows, from which node?
        """
        aimed = self._aimed_scores(view, hidden, keys, tables[1])  # (S, ring, AIMED_KINDS)
        parents, links = aimed[..., 0], aimed[..., 1:].flatten(1)
        first = torch.cat([self.done_head(hidden).float(), links], dim=1).log_softmax(1)
        done, links = first[:, :1], first[:, 1:].unflatten(1, (-1, AIMED_KINDS - 1))

        can_grow = ~view.bare_legal[:, END, None]
        legal = torch.cat([view.bare_legal, can_grow], dim=1)
        second = self.next_head(hidden).float().where(legal, -torch.inf).log_softmax(1)
        if second.requires_grad:
            second.register_hook(lambda gradient: NEXT_WEIGHT * gradient)
        bare, grow = (done + second).split(BARE_KINDS, dim=1)

        parents = grow + parents.where(can_grow, 0.0).log_softmax(1)
        return torch.cat([bare, torch.cat([parents[..., None], links], dim=2).flatten(1)], dim=1)

    def _aimed_scores(
        self, view: TensorView, hidden: Tensor, keys: Tensor, table: Tensor
    ) -> Tensor:
        """A ring node is known by its features and by its key, which the model chose when the
        node was new. The step's query says what is wanted of it."""
        nodes = sum_rows(
            (table, view.nodes),
            (keys, view.birth[:, None]),
            (self.query(hidden), view.step[:, None]),
        )  # (C, P)
        scores = self.aimed_head(self.pointer(nodes.relu_()).relu_()).float()  # (C, AIMED_KINDS)
        ring = int(view.column.max()) + 1
        grid = scores.new_full((len(hidden) * ring, AIMED_KINDS), -torch.inf)
        grid[view.step * ring + view.column] = scores.where(view.aimed_legal, -torch.inf)
        return grid.view(len(hidden), ring, AIMED_KINDS)

    @torch.no_grad()
    def _init_weights(self, module: nn.Module) -> None:
        super()._init_weights(module)
        if isinstance(module, nn.Linear):
            init.normal_(module.weight, std=0.5 * module.in_features**-0.5)
        elif module is self.class_table and self.config.classes:
            init.normal_(self.class_table.weight, std=0.5)  # as loud as all the features together
        elif isinstance(module, FeatureTable):
            init.normal_(module.own, std=0.05)
            init.zeros_(module.steps)


AutoConfig.register(PhraseConfig.model_type, PhraseConfig, exist_ok=True)
AutoModel.register(PhraseConfig, PhraseModel, exist_ok=True)
