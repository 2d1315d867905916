"""From a `data` config to encoded, split graphs."""

import hashlib
import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from isalgraph_ml.codec.graph import as_topology
from isalgraph_ml.config import DataConfig
from isalgraph_ml.data.cache import Corpus, default_cache_dir, encode_cached
from isalgraph_ml.data.splits import complete_splits, isomorphism_classes
from isalgraph_ml.errors import InputError, IsalGraphWarning
from isalgraph_ml.io import find_splits, iter_graphs


@dataclass
class SplitData:
    corpus: Corpus
    splits: dict[str, np.ndarray]  # "train", "val" and "test": indices into the corpus
    labels: list[Any]  # each graph's `y`, or None
    molecules: bool

    def strings(self, split: str) -> Iterator[str]:
        return (self.corpus[index] for index in self.splits[split])

    def summary(self) -> str:
        corpus, splits = self.corpus, self.splits
        counts = ", ".join(f"{len(splits[name]):,} {name}" for name in ("train", "val", "test"))
        return (
            f"{counts} graphs of {corpus.nodes.min()} to {corpus.nodes.max()} nodes; "
            f"{corpus.exact.mean():.1%} have exact canonical strings"
        )

    def digest(self) -> str:
        """Changes if the training strings do."""
        digest = hashlib.sha256()
        for string in self.strings("train"):
            digest.update(string.encode() + b"\n")
        return digest.hexdigest()


class _Item(NamedTuple):
    graph: Any
    facts: dict[str, Any]  # as in a NetworkX graph's `graph`


def load_data(config: DataConfig, graphs: Sequence[Any] | None = None) -> SplitData:
    """The data that `config` names, or else `graphs`: a list of graphs, or a PyG dataset."""
    intake = _Intake(config.max_nodes)
    if graphs is None:
        sources = _from_files(config)
    else:
        sources = {"train": _from_memory(graphs, config.read.directed)}
    folder = config.cache_dir or default_cache_dir()
    corpus = encode_cached(intake.admit(sources), folder, config.method, config.workers)
    classes = isomorphism_classes(corpus)
    given = {name: np.array(indices) for name, indices in intake.splits.items()}
    is_nci = graphs is None and config.path is None and config.reference is None
    if config.deduplicate or (config.deduplicate is None and is_nci):
        given["train"] = _first_of_each_class(given["train"], classes)
    _warn_of_overlap(given, classes)
    shares = {"test": config.test_share, "val": config.val_share}
    splits = complete_splits(given, classes, shares, config.split_seed)
    return SplitData(corpus, splits, intake.labels, intake.molecules)


def _locate(config: DataConfig) -> Path:
    if config.path is not None:
        return Path(config.path).expanduser()
    if config.reference is None:
        import rdkit

        return Path(rdkit.__file__).parent / "Data" / "NCI" / "first_5K.smi"
    folder = os.environ.get("ISALGRAPH_ML_DATA")
    if not (folder and Path(folder, config.reference).exists()):
        raise InputError(
            f"these data are not shipped: get them from {config.origin}, then give data.path=, or "
            f"set ISALGRAPH_ML_DATA to a folder that holds {config.reference}"
        )
    return Path(folder, config.reference)


def _from_files(config: DataConfig) -> dict[str, Iterator[_Item]]:
    def items(file: Path) -> Iterator[_Item]:
        return (_Item(graph, graph.graph) for graph in iter_graphs(file, **asdict(config.read)))

    path = _locate(config)
    return {split: items(file) for split, file in (find_splits(path) or {"train": path}).items()}


def _from_memory(graphs: Sequence[Any], directed: bool | None) -> Iterator[_Item]:
    if len(graphs) and hasattr(graphs[0], "edge_index"):
        from isalgraph_ml.data.pyg import simple_graphs

        for position, topology in enumerate(simple_graphs(graphs, directed)):
            yield _Item(topology, {"y": graphs[position].y})
        return
    for graph in graphs:
        facts = getattr(graph, "graph", {})
        yield _Item(graph if directed is None else as_topology(graph, directed), facts)


class _Intake:
    """Notes what training needs to know of each graph, as it passes on to the encoder."""

    def __init__(self, max_nodes: int | None) -> None:
        self.max_nodes = max_nodes
        self.splits: dict[str, list[int]] = {}
        self.labels: list[Any] = []
        self.molecules = True

    def admit(self, sources: dict[str, Iterator[_Item]]) -> Iterator[Any]:
        too_large = 0
        for split, items in sources.items():
            for graph, facts in items:
                if self.max_nodes and as_topology(graph).nodes > self.max_nodes:
                    too_large += 1
                    continue
                self.splits.setdefault(split, []).append(len(self.labels))
                self.labels.append(facts.get("y"))
                self.molecules &= bool(facts.get("molecule"))
                yield graph
            if split not in self.splits:
                cause = f" of at most {self.max_nodes} nodes (data.max_nodes)" if too_large else ""
                raise InputError(f"there are no {split} graphs{cause}")
        if too_large:
            _warn(
                f"left out {too_large:,} graph(s) of over {self.max_nodes} nodes (data.max_nodes)"
            )


def _first_of_each_class(indices: np.ndarray, classes: np.ndarray) -> np.ndarray:
    kept = indices[classes[indices] == indices]
    if copies := len(indices) - len(kept):
        _warn(f"left out {copies:,} graph(s) isomorphic to an earlier one (data.deduplicate)")
    return kept


def _warn_of_overlap(given: dict[str, np.ndarray], classes: np.ndarray) -> None:
    for name, indices in given.items():
        shared = np.isin(classes[indices], classes[given["train"]]).sum()
        if name != "train" and shared:
            _warn(f"{shared} {name} graph(s) are isomorphic to training graphs; kept as given")


def _warn(message: str) -> None:
    warnings.warn(message, IsalGraphWarning, stacklevel=2)
