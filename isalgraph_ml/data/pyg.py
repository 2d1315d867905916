"""PyG datasets, with their strings."""

import copy
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from torch_geometric.data import Data, Dataset

from isalgraph_ml.codec.graph import Topology
from isalgraph_ml.data.cache import encode_cached
from isalgraph_ml.errors import InputError, IsalGraphWarning
from isalgraph_ml.tokenizer import to_ids


class IsalGraphDataset(Dataset):
    """A PyG dataset whose items also have `isalgraph`, `input_ids` and `is_canonical`.

    The strings are cached under `root`. The graphs count as directed if any `edge_index` is not
    symmetric, unless `directed` says otherwise. PyG's loader joins `input_ids` end to end, as it
    does nodes: `follow_batch=["input_ids"]` tells which graph each token belongs to.
    """

    def __init__(
        self,
        pyg_dataset: Sequence[Data],
        root: str | Path,
        *,
        method: str = "auto",
        directed: bool | None = None,
        workers: int | None = None,
    ) -> None:
        super().__init__()
        self._dataset = pyg_dataset
        self._corpus = encode_cached(simple_graphs(pyg_dataset, directed), root, method, workers)
        self.root = str(root)
        self.directed = self._corpus.directed

    def len(self) -> int:
        return len(self._corpus)

    def get(self, idx: int) -> Data:
        item = copy.copy(self._dataset[idx])
        item.isalgraph = self._corpus[idx]
        item.input_ids = torch.from_numpy(to_ids(item.isalgraph))
        item.is_canonical = torch.tensor([bool(self._corpus.exact[idx])])
        return item


def simple_graphs(dataset: Sequence[Data], directed: bool | None) -> Iterator[Topology]:
    """Each item's structure, all read the same way, without self-loops and parallel edges."""
    positions = range(len(dataset))
    if directed is None:
        directed = any(not _is_symmetric(_arcs(dataset[i], i)) for i in positions)
    loops = repeats = 0
    for position in positions:
        item = dataset[position]
        arcs = _arcs(item, position)
        proper = arcs[arcs[:, 0] != arcs[:, 1]]
        distinct = _distinct(proper)
        loops += len(arcs) - len(proper)
        repeats += len(proper) - len(distinct)
        edges = distinct if directed else _distinct(np.sort(distinct, axis=1))
        yield Topology(item.num_nodes or 0, edges, directed)
    if loops or repeats:
        message = f"the strings leave out {loops:,} self-loop(s) and {repeats:,} parallel edge(s)"
        warnings.warn(message, IsalGraphWarning, stacklevel=2)


def _arcs(item: Data, position: int) -> np.ndarray:
    if not isinstance(item, Data):
        raise InputError(f"graph {position}: expected a PyG Data, got {type(item).__name__}")
    if item.edge_index is None:
        if "adj_t" in item or "adj" in item:
            raise InputError(f"graph {position}: its edges must be in edge_index, not in a matrix")
        return np.empty((0, 2), np.int32)
    return item.edge_index.cpu().numpy().T


def _distinct(arcs: np.ndarray) -> np.ndarray:
    packed = np.ascontiguousarray(arcs, np.int32).view(np.int64)
    return np.unique(packed).view(np.int32).reshape(-1, 2)


def _is_symmetric(arcs: np.ndarray) -> bool:
    return np.array_equal(_distinct(arcs), _distinct(arcs[:, ::-1]))
