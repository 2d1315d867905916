"""The Lightning module that trains the embedder."""

from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from isalgraph_ml.codec.encoding import encoding_identity
from isalgraph_ml.config import Config
from isalgraph_ml.data.pairs import PairBatches, Pairs, all_pairs
from isalgraph_ml.data.sources import SplitData
from isalgraph_ml.embedding.card import EmbedderCard
from isalgraph_ml.embedding.embedder import load_embedder
from isalgraph_ml.embedding.inputs import check_length, to_groups
from isalgraph_ml.errors import InputError
from isalgraph_ml.models.embedder import Group
from isalgraph_ml.models.store import StoredModel, export
from isalgraph_ml.similarity.index_inputs import METHOD
from isalgraph_ml.training.embedder_report import distinct_strings, report_embedding
from isalgraph_ml.training.learner import Learner

# Neither distance is Euclidean. A power of it under 1 is more nearly so, and has the same order.
POWER = 0.8
GRADIENT_NORM = 0.001  # so low that every batch counts the same, even one with an outlier
VAL_BATCHES = 8


class PairBatch(NamedTuple):
    groups: list[Group]
    low: Tensor  # (pairs,) bounds on the distances
    high: Tensor


class EmbedderLearner(Learner):
    def __init__(self, config: Config, data: SplitData) -> None:
        _check_data(config, data)
        directed, encoding = data.corpus.directed, encoding_identity(METHOD)
        card = EmbedderCard(config.model, config.target, POWER, directed, encoding)
        super().__init__(config, data, card.build_network())
        self.embedder_card = card
        self.pairs = PairBatches(data, config.target, config.trainer.batch_tokens, config.seed)

    def card(self) -> dict[str, Any]:
        return asdict(self.embedder_card)

    def train_batch(self, number: int) -> PairBatch:
        return self._tensors(self.pairs[number])

    def val_batches(self) -> list[Any]:
        """A training graph joins each batch, so that a lone validation graph has a partner."""
        strings = distinct_strings(self.data, "val", VAL_BATCHES * self.pairs.graphs)
        anchor, size = next(self.data.strings("train")), self.pairs.graphs
        parts = ([anchor, *strings[first : first + size]] for first in range(0, len(strings), size))
        target, directed = self.config.target, self.data.corpus.directed
        return [self._tensors(all_pairs(part, target, directed)) for part in parts]

    def loss(self, batch: PairBatch) -> tuple[Tensor, int]:
        return pair_loss(self.network(batch.groups), batch.low, batch.high), len(batch.low)

    def on_before_optimizer_step(self, optimizer: torch.optim.Optimizer) -> None:
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), GRADIENT_NORM)

    def finish(self, stored: StoredModel, folder: Path) -> dict[str, float]:
        export(stored, stored.restore(self.embedder_card.build_network), folder / "model")
        embedder = load_embedder(folder / "model", str(self.trainer.strategy.root_device))
        return report_embedding(embedder, self.data, self.config.evaluation.split, folder)

    def _tensors(self, pairs: Pairs) -> PairBatch:
        groups = to_groups(pairs.strings, self.config.target, self.data.corpus.directed)
        return PairBatch(groups, *(torch.from_numpy(bound).float() for bound in pairs[1:]))


def pair_loss(vectors: Tensor, low: Tensor, high: Tensor) -> Tensor:
    """The squared error of every pair's distance, summed. Near pairs count for more.

    Where only bounds are known, any distance between them is right.
    """
    found = torch.pdist(vectors.float())
    wanted = found.detach().clamp(low**POWER, high**POWER)
    return ((found - wanted) ** 2 / (low + 1).sqrt()).sum()


def _check_data(config: Config, data: SplitData) -> None:
    if config.data.method != METHOD:
        raise InputError(
            f"an embedder reads the strings that search compares, so it needs data.method={METHOD}"
        )
    sizes = data.corpus.nodes if config.target == "ged" else data.corpus.lengths
    largest = int(np.argmax(sizes))
    check_length(data.corpus[largest], config.target, largest)
