"""Time and peak memory on many graphs: python scripts/benchmarks/large_data.py 100000 1000000

The graphs are random trees of 10 to 18 nodes, with up to two further edges.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

import isalgraph_ml as ig

STEPS = 200


def random_graphs(count: int) -> Iterator[nx.Graph]:
    chance = random.Random(0)
    for _ in range(count):
        nodes = chance.randint(10, 18)
        graph = nx.Graph(
            (node, chance.randrange(max(node - 4, 0), node)) for node in range(1, nodes)
        )
        graph.add_edges_from(chance.sample(range(nodes), 2) for _ in range(chance.randint(0, 2)))
        yield graph


def measure(name: str, *arguments: str) -> None:
    began = time.perf_counter()
    command = [sys.executable, "-m", "isalgraph_ml", *arguments]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"{name} failed")
    print(
        f"{name}: {time.perf_counter() - began:.0f} s, {usage.ru_utime + usage.ru_stime:.0f} s of "
        f"processor time, {usage.ru_maxrss / 1024:.0f} MB"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", nargs="+", type=int)
    for count in parser.parse_args().counts:
        with tempfile.TemporaryDirectory() as folder:
            ig.write_graphs(random_graphs(count), Path(folder, "graphs.g6"))
            data = (f"data.path={folder}/graphs.g6", f"data.cache_dir={folder}/cache")
            measure(f"{count:,} graphs, filling the cache", "train", "--cache-only", *data)
            size = sum(shard.stat().st_size for shard in Path(folder, "cache").iterdir())
            print(f"{count:,} graphs, the cache: {size / 1e6:.1f} MB")
            run = (f"run_dir={folder}/run", f"trainer.steps={STEPS}", "trainer.rounds=1")
            measure(f"{count:,} graphs, a run", "train", *data, *run, "evaluation.statistics=[]")
