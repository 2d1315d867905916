"""Graphs and runs that several test files share."""

import random
import subprocess
import sys
from pathlib import Path

import networkx as nx

import isalgraph_ml as ig

ROOT = Path(__file__).parents[1]
TINY = (
    "model.width=16",
    "model.layers=1",
    "trainer.steps=6",
    "trainer.rounds=2",
    "trainer.export=last",
    "trainer.batch_tokens=200",
    "evaluation.samples=4",
    "evaluation.statistics=[degree]",
)


def ring_graphs(count=60, seed=0):
    """Connected graphs of 6 to 12 nodes with one cycle."""
    chance = random.Random(seed)
    graphs = []
    for _ in range(count):
        graph = nx.cycle_graph(chance.randint(3, 5))
        for node in range(len(graph), chance.randint(6, 12)):
            graph.add_edge(node, chance.randrange(node))
        graphs.append(graph)
    return graphs


def decoded_graphs(count, directed, seed=0, alphabet="NnPpVvCcCc."):
    """Graphs of random strings: any shape, disconnected too, and always encodable."""
    chance = random.Random(seed)
    strings = ("".join(chance.choices(alphabet, k=chance.randint(0, 50))) for _ in range(count))
    return [ig.decode(string, directed) for string in strings]


def tiny_run(folder, *overrides, graphs=None):
    return ig.train(*TINY, f"run_dir={folder}", *overrides, graphs=graphs)


def train_command(*overrides):
    return [sys.executable, str(ROOT / "scripts" / "train.py"), *TINY, *overrides]


def run_process(command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stderr
    return done


def has_copy(graph, others):
    return any(nx.is_isomorphic(graph, other) for other in others)
