"""A trained embedder, as users meet it."""

import hashlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch

from isalgraph_ml.embedding.card import EmbedderCard
from isalgraph_ml.embedding.inputs import check_length, to_groups
from isalgraph_ml.models.store import StoredModel, read_model
from isalgraph_ml.models.transformer import to_device
from isalgraph_ml.similarity.index_inputs import encode_named

_CHUNK = 2048  # strings whose tokens are held at once


def load_embedder(path: str | Path, device: str = "cpu") -> "Embedder":
    """Load a run folder, a `.ckpt` file or an exported model folder."""
    return Embedder(read_model(path), device)


class Embedder:
    """Turns graphs into vectors. Get one from `load_embedder`.

    The Euclidean distance between two vectors is about the `target` distance to the `power`.
    """

    def __init__(self, stored: StoredModel, device: str) -> None:
        card = EmbedderCard.of(stored)
        self.network = stored.restore(card.build_network)
        self.target, self.power, self.directed = card.target, card.power, card.directed
        self.fingerprint = _fingerprint(card, self.network)
        to_device(self.network, device)

    def embed(self, graphs: Iterable[Any]) -> np.ndarray:
        """A float32 row for each NetworkX, igraph or PyG graph. Isomorphic graphs get the same."""
        strings, names, _ = encode_named(graphs, "graphs", self.directed)
        return self.embed_strings(strings, names)

    @torch.inference_mode()
    def embed_strings(
        self, strings: Sequence[str], names: Sequence[str] | None = None
    ) -> np.ndarray:
        """The same, for strings from `encode`. `names` are what an error calls them."""
        rows: dict[str, int] = {}
        for position, string in enumerate(strings):
            check_length(string, self.target, names[position] if names else position)
            rows.setdefault(string, len(rows))
        distinct, device = list(rows), self.network.device
        vectors = np.empty((len(distinct), self.network.down.out_features), np.float32)
        for first in range(0, len(distinct), _CHUNK):
            groups = to_groups(distinct[first : first + _CHUNK], self.target, self.directed, device)
            vectors[first : first + _CHUNK] = self.network(groups).cpu().numpy()
        return vectors[[rows[string] for string in strings]]


def _fingerprint(card: EmbedderCard, network: torch.nn.Module) -> str:
    """The same for a checkpoint and its export, and for no other model."""
    digest = hashlib.sha256(f"{card.target} {card.directed} {card.model.heads}".encode())
    for _, weights in sorted(network.state_dict().items()):
        digest.update(weights.numpy().astype("<f4").tobytes())
    return digest.hexdigest()
