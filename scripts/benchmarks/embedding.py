"""The embedder against four baselines, on the AIDS graphs that training never sees.

All training runs on one thread. The GIN is trained once, for as much CPU time as the embedder took.
"""

import argparse
import json
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from io import StringIO
from itertools import count
from pathlib import Path

import networkx as nx
import numpy as np
import torch
from scipy.spatial.distance import pdist
from torch import Tensor, nn
from torch_geometric.nn import GIN, global_add_pool

import isalgraph_ml as ig
from isalgraph_ml.config import Config
from isalgraph_ml.data.pairs import PairBatches, all_pairs
from isalgraph_ml.data.sources import SplitData, load_data
from isalgraph_ml.embedding.embedder import Embedder, load_embedder
from isalgraph_ml.embedding.scores import score_distances
from isalgraph_ml.similarity.index_metrics import built_by
from isalgraph_ml.training.composing import compose
from isalgraph_ml.training.embedder import GRADIENT_NORM, pair_loss
from isalgraph_ml.training.embedder_report import distinct_strings
from isalgraph_ml.training.learner import DECAY_SHARE, WARMUP_STEPS
from isalgraph_ml.training.optimizer import MuonAdamW

EXACT = 10**9  # search steps, which settle every pair of these graphs
DEGREES = 16


class GinEmbedder(nn.Module):
    """Four GIN layers over one-hot degrees, with every layer's output summed over the nodes."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.gin = GIN(DEGREES, width, 4, 4 * width, jk="cat", norm=nn.LayerNorm(width))
        self.out = nn.Linear(4 * width, 2 * width, bias=False)

    def forward(self, strings: Sequence[str]) -> Tensor:
        graphs = [built_by(string, False) for string in strings]
        sizes = np.array([graph.nodes for graph in graphs])
        firsts = sizes.cumsum() - sizes
        edges = np.concatenate([g.edges + first for g, first in zip(graphs, firsts, strict=True)])
        arcs = torch.from_numpy(np.concatenate([edges, edges[:, ::-1]]).T)
        degrees = arcs[0].bincount(minlength=int(sizes.sum())).clamp(max=DEGREES - 1)
        nodes = self.gin(nn.functional.one_hot(degrees, DEGREES).float(), arcs).relu()
        owners = torch.from_numpy(np.arange(len(sizes)).repeat(sizes))
        return 0.1 * self.out(global_add_pool(nodes, owners))


def train_gin(config: Config, data: SplitData, seconds: float) -> GinEmbedder:
    """On the embedder's batches, with its loss, optimizer and schedule."""
    torch.manual_seed(config.seed)
    model, trainer = GinEmbedder(config.model.width), config.trainer
    optimizer = MuonAdamW(model, trainer.lr, trainer.weight_decay)
    batches = PairBatches(data, config.target, trainer.batch_tokens, config.seed)
    end = time.process_time() + seconds
    for step in count():
        if (left := end - time.process_time()) <= 0:
            break
        share = min((step + 1) / WARMUP_STEPS, 1, left / (DECAY_SHARE * seconds))
        for group in optimizer.param_groups:
            group["lr"] = share * trainer.lr
        strings, low, high = batches[step]
        optimizer.zero_grad()
        pair_loss(model(strings), torch.tensor(low).float(), torch.tensor(high).float()).backward()
        nn.utils.clip_grad_norm_(model.parameters(), GRADIENT_NORM)
        optimizer.step()
    return model.eval()


def count_distances(bags: list[Counter]) -> np.ndarray:
    """The Manhattan distances between vectors of counts."""
    keys = list(set().union(*bags))
    return pdist([[bag[key] for key in keys] for bag in bags], "cityblock")


def untrained_baselines(strings: list[str]) -> Iterator[tuple[str, np.ndarray]]:
    graphs = [ig.decode(string) for string in strings]
    sizes = [Counter(nodes=len(graph), edges=graph.number_of_edges()) for graph in graphs]
    yield "Node count", count_distances([Counter(nodes=len(graph)) for graph in graphs])
    yield "Node and edge counts", count_distances(sizes)
    yield "k-mer counts, k = 1 to 3", count_distances([_kmers(string) for string in strings])
    yield "Weisfeiler-Lehman counts, 2 rounds", count_distances([_colours(g) for g in graphs])


def _kmers(string: str) -> Counter:
    return Counter(string[i : i + k] for k in (1, 2, 3) for i in range(len(string) - k + 1))


def _colours(graph: nx.Graph) -> Counter:
    """How many nodes have each colour, from the one that they all start with."""
    colours = dict.fromkeys(graph, 0)
    bag = Counter(colours.values())
    for _ in range(2):
        colours = {v: hash((colours[v], *sorted(colours[u] for u in graph[v]))) for v in graph}
        bag.update(colours.values())
    return bag


def train_embedder(overrides: list[str], folder: Path) -> tuple[Embedder, float]:
    """The model, and the CPU time of its whole run."""
    began = time.process_time()
    with redirect_stdout(StringIO()):
        ig.train(*overrides, f"run_dir={folder}", "evaluation.split=val")
    return load_embedder(folder), time.process_time() - began


def measure(target: str, seeds: int, extra: list[str], folder: Path) -> dict[str, list[dict]]:
    overrides = ["experiment=embed", "data=aids", f"target={target}", "trainer.threads=1"]
    overrides += ["trainer.progress=false", *extra]
    config = compose(overrides)
    data = load_data(config.data)
    strings = distinct_strings(data, config.evaluation.split, len(data.corpus))
    _, low, true = all_pairs(strings, target, False, EXACT)
    assert (low == true).all()
    nodes = np.array([built_by(string, False).nodes for string in strings])

    rows = defaultdict(list)
    for seed in range(seeds):
        embedder, seconds = train_embedder([*overrides, f"seed={seed}"], folder / str(seed))
        scores = score_distances(pdist(embedder.embed_strings(strings)), true, nodes)
        rows["Embedder"].append(scores | {"cpu_seconds": seconds})
        print(f"seed {seed}: {json.dumps(rows['Embedder'][-1])}", flush=True)
    seconds = np.mean([row["cpu_seconds"] for row in rows["Embedder"]])
    vectors = train_gin(config, data, seconds)(strings).detach().numpy()
    rows["GIN"].append(score_distances(pdist(vectors), true, nodes) | {"cpu_seconds": seconds})
    for name, predicted in untrained_baselines(strings):
        rows[name].append(score_distances(predicted, true, nodes))
    return rows


def print_table(target: str, rows: dict[str, list[dict]]) -> None:
    """The mean over the seeds, and half of their range."""
    columns = list(rows["Embedder"][0])
    print(f"\n| {target} | {' | '.join(columns)} |\n|{'---|' * (len(columns) + 1)}")
    for name, runs in rows.items():
        cells = (_cell([run[column] for run in runs if column in run]) for column in columns)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _cell(values: list[float]) -> str:
    spread = f" ± {np.ptp(values) / 2:.3f}" if len(values) > 1 else ""
    return f"{np.mean(values):.3f}{spread}" if values else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("overrides", nargs="*", metavar="key=value", help="for training")
    parser.add_argument("--target", choices=["levenshtein", "ged"], default="levenshtein")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--runs", type=Path, help="a folder to keep the runs in")
    arguments = parser.parse_intermixed_args()
    torch.set_num_threads(1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.runs or Path(scratch)
        rows = measure(arguments.target, arguments.seeds, arguments.overrides, folder)
    print_table(arguments.target, rows)


if __name__ == "__main__":
    main()
