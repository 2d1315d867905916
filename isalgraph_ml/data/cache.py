"""Strings cached on disk, in shards named for their graphs' content and the encoder's settings.

Changed data or settings thus never meet a stale shard, a stopped job keeps the shards it finished,
and jobs that share the folder share the work.
"""

import hashlib
import json
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout

from isalgraph_ml.codec.decoding import to_program
from isalgraph_ml.codec.encoding import encode_recorded, encoding_identity
from isalgraph_ml.codec.graph import Topology, as_topology
from isalgraph_ml.codec.machine import run
from isalgraph_ml.console import progress_bar
from isalgraph_ml.data.shards import Shard, write_shard
from isalgraph_ml.errors import InputError, IsalGraphError, IsalGraphWarning, StorageError

SHARD_GRAPHS = 10_000


class Corpus:
    """The cached strings of a list of graphs, in order, with each graph's node and edge count."""

    def __init__(self, shards: list[Shard], sizes: np.ndarray) -> None:
        self._shards = shards
        self._shard_graphs = len(shards[0])
        self.nodes, self.edges = sizes.T
        self.directed: bool = shards[0].header["directed"]
        self.method: str = shards[0].header["method"]
        self.exact = np.concatenate([shard.exact for shard in shards])
        self.lengths = np.concatenate([shard.lengths for shard in shards])

    def __len__(self) -> int:
        return len(self.exact)

    def __getitem__(self, index: int) -> str:
        shard, line = divmod(index, self._shard_graphs)
        return self._shards[shard][line]

    def topology(self, index: int) -> Topology:
        return Topology(*run(to_program(self[index]), self.directed), self.directed)


def default_cache_dir() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "isalgraph-ml"


def encode_cached(
    graphs: Iterable[Any], folder: str | Path, method: str = "auto", workers: int | None = None
) -> Corpus:
    """The strings of `graphs`, which are read once and never all held in memory."""
    folder = Path(folder).expanduser()
    jobs, sizes = [], []
    with progress_bar() as bar:
        task = bar.add_task("Encoding", total=None)
        for chunk, names in _chunks(graphs):
            sizes.append(np.array([(graph.nodes, len(graph.edges)) for graph in chunk]))
            bar.update(task, total=sum(map(len, sizes)))
            jobs.append(
                _ShardJob(chunk, names, folder, method, workers, partial(bar.advance, task))
            )
            jobs[-1].run(wait=False)  # if another process has it, go on to the next
        for job in jobs:
            job.run(wait=True)
    if not jobs:
        raise InputError("there are no graphs")
    return Corpus([job.shard for job in jobs if job.shard], np.concatenate(sizes))


def _chunks(graphs: Iterable[Any]) -> Iterator[tuple[list[Topology], list[str]]]:
    named = _named_topologies(graphs)
    while chunk := list(islice(named, SHARD_GRAPHS)):
        yield [topology for topology, _ in chunk], [name for _, name in chunk]


def _named_topologies(graphs: Iterable[Any]) -> Iterator[tuple[Topology, str]]:
    directed = None
    for position, graph in enumerate(graphs):
        name = getattr(graph, "name", "") or f"graph {position}"
        try:
            topology = as_topology(graph)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if directed not in (None, topology.directed):
            raise InputError(
                f"{name}: the data mix directed and undirected graphs; "
                "choose one reading with data.read.directed"
            )
        directed = topology.directed
        yield topology, name


class _ShardJob:
    """The finding or making of one shard."""

    def __init__(
        self,
        graphs: list[Topology],
        names: list[str],
        folder: Path,
        method: str,
        workers: int | None,
        advance: Callable[[int], None],
    ) -> None:
        self.graphs, self.names = graphs, names
        self.method, self.workers, self.advance = method, workers, advance
        self.settings = {**encoding_identity(method), "directed": graphs[0].directed}
        digest = hashlib.sha256(json.dumps(self.settings, sort_keys=True).encode())
        for nodes, edges, _ in graphs:
            digest.update(b"%d %d " % (nodes, len(edges)) + edges.astype("<i4").tobytes())
        self.path = folder / f"{digest.hexdigest()[:32]}.shard"
        self.shard: Shard | None = None

    def run(self, wait: bool) -> None:
        if self.shard is None and not self._load(warn=False):
            try:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                with FileLock(self.path.with_suffix(".lock"), blocking=wait):
                    if not self._load(warn=True):
                        write_shard(self.path, *self._encode(), self.settings)
                        self.shard = Shard(self.path)
            except Timeout:
                return
            except StorageError:
                raise
            except OSError as error:
                raise StorageError(f"{self.path.parent}: cannot write: {error.strerror}") from error
        self.graphs, self.names = [], []

    def _load(self, warn: bool) -> bool:
        if not self.path.exists():
            return False
        try:
            self.shard = Shard(self.path)
        except InputError as damage:
            if warn:
                warnings.warn(f"{damage}; rebuilding it", IsalGraphWarning, stacklevel=2)
            return False
        self.advance(len(self.shard))
        return True

    def _encode(self) -> tuple[list[str], np.ndarray]:
        try:
            return encode_recorded(
                self.graphs, self.method, self.workers, seed=0, progress=self.advance
            )
        except IsalGraphError as error:  # it names the graph by its place in this shard
            place, _, cause = str(error).partition(": ")
            raise type(error)(f"{self.names[int(place.split()[1])]}: {cause}") from None
