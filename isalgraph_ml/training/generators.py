"""The Lightning module that trains both generators."""

import math
from collections import Counter
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from torch import Tensor
from torch.nn import functional as F

from isalgraph_ml.codec.encoding import encoding_identity
from isalgraph_ml.config import Config
from isalgraph_ml.data.batches import LengthBuckets, PhraseBatch, PhraseBatches, TokenBatches
from isalgraph_ml.data.sources import SplitData
from isalgraph_ml.errors import InputError
from isalgraph_ml.generation.card import MAX_NODES, GeneratorCard
from isalgraph_ml.generation.generator import load_generator
from isalgraph_ml.models.store import StoredModel, export, pack_strings, read_model
from isalgraph_ml.tokenizer import PAD
from isalgraph_ml.training.learner import Learner
from isalgraph_ml.training.report import report_samples

MAX_CLASSES = 1000
MAX_RING_NODES = 5_000_000  # nodes times edges of one graph, at about 500 bytes each in a step
VAL_TOKENS = 20_000


class GeneratorLearner(Learner):
    def __init__(self, config: Config, data: SplitData) -> None:
        unlabelled: tuple[list, np.ndarray] = [], np.zeros(len(data.corpus), np.int64)
        labels, classes = _classes(data) if config.model.conditional else unlabelled
        card = _describe(config, data, labels, classes)
        super().__init__(config, data, card.build_network())
        self.generator_card = card
        inherited = self._inherit(read_model(config.init_from)) if config.init_from else []
        self.packed_strings = pack_strings(chain(data.strings("train"), inherited))

        self.batches: PhraseBatches | TokenBatches = TokenBatches(data.corpus)
        if config.model.kind == "phrase":
            self.batches = PhraseBatches(data.corpus, card.order, classes)
        self.buckets = self._buckets("train")

    def card(self) -> dict[str, Any]:
        return asdict(self.generator_card)

    def train_batch(self, number: int) -> PhraseBatch | Tensor:
        return self.batches(self.buckets[number], np.random.default_rng([self.config.seed, number]))

    def val_batches(self) -> list[Any]:
        """The validation graphs, or a random share of about VAL_TOKENS positions."""
        trainer, buckets, random = (
            self.config.trainer,
            self._buckets("val"),
            np.random.default_rng(0),
        )
        count = min(max(VAL_TOKENS // trainer.batch_tokens, 1), len(buckets))
        return [self.batches(buckets[number], random) for number in range(count)]

    def loss(self, batch: PhraseBatch | Tensor) -> tuple[Tensor, int]:
        if isinstance(batch, PhraseBatch):
            return self.network(*batch), int((batch.choices >= 0).sum())
        scores = self.network(batch[:, :-1], use_cache=False).logits.flatten(0, 1)
        right = batch[:, 1:].flatten()
        loss = F.cross_entropy(scores.float(), right, ignore_index=PAD, reduction="sum")
        return loss, int((right != PAD).sum())

    def finish(self, stored: StoredModel, folder: Path) -> dict[str, float]:
        export(stored, stored.restore(self.generator_card.build_network), folder / "model")
        generator = load_generator(folder / "model", str(self.trainer.strategy.root_device))
        return report_samples(generator, self.config, self.data, folder)

    def _buckets(self, split: str) -> LengthBuckets:
        indices, tokens = self.data.splits[split], self.config.trainer.batch_tokens
        return LengthBuckets(indices, self.batches.lengths, tokens, self.config.seed)

    def _inherit(self, parent: StoredModel) -> list[str]:
        """Start from another generator's weights. Its training graphs are not novel either."""
        theirs, ours = GeneratorCard.of(parent), self.generator_card
        weights = parent.restore(theirs.build_network).state_dict()
        if ours.labels != theirs.labels:  # each new class starts as the old ones' mean
            mean = weights["class_table.weight"].mean(0)
            weights["class_table.weight"] = mean.expand(max(len(ours.labels), 1), -1)
        self.network.load_state_dict(weights)
        return list(parent.strings()) if theirs.directed == ours.directed else []


def _describe(
    config: Config, data: SplitData, labels: list[int | str], classes: np.ndarray
) -> GeneratorCard:
    corpus, train = data.corpus, data.splits["train"]
    _check_sizes(data)
    sizes = Counter(zip(classes[train].tolist(), corpus.nodes[train].tolist(), strict=True))
    return GeneratorCard(
        model=config.model,
        sampling=config.sampling,
        directed=corpus.directed,
        order=config.order or "cost",
        encoding=encoding_identity(corpus.method),
        labels=labels,
        sizes=[[*key, count] for key, count in sorted(sizes.items())],
        max_tokens=int(1.5 * corpus.lengths[train].max()) + 8,
        max_density=float((corpus.edges[train] / corpus.nodes[train]).max()),
    )


def _check_sizes(data: SplitData) -> None:
    nodes, edges = data.corpus.nodes, data.corpus.edges
    for index in np.flatnonzero((nodes > MAX_NODES) | (nodes * edges // 2 > MAX_RING_NODES)):
        raise InputError(
            f"graph {index} has {nodes[index]:,} nodes and {edges[index]:,} edges, but a generator "
            f"takes up to {MAX_NODES:,} nodes and {2 * MAX_RING_NODES:,} nodes times edges; "
            "data.max_nodes leaves large graphs out"
        )


def _classes(data: SplitData) -> tuple[list[int | str], np.ndarray]:
    """The training graphs' distinct labels, and each graph's place among them."""
    values: list[int | str] = []
    for index, y in enumerate(data.labels):
        if hasattr(y, "item") and math.prod(y.shape) == 1:  # a tensor or a NumPy value
            y = y.item()
        if isinstance(y, float) and y.is_integer():
            y = int(y)
        if not isinstance(y, int | str):
            raise InputError(
                f"model.conditional needs one class `y` a graph, but graph {index} has {y!r}"
            )
        values.append(y)
    labels = sorted({values[index] for index in data.splits["train"]}, key=str)
    if len(labels) > MAX_CLASSES:
        raise InputError(f"model.conditional takes up to {MAX_CLASSES} classes, not {len(labels)}")
    place = {label: index for index, label in enumerate(labels)}
    return labels, np.array([place.get(value, 0) for value in values])
