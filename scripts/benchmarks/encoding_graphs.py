"""The graphs that the encoding benchmarks run on."""

import os
import warnings
from collections.abc import Callable
from itertools import count, islice
from pathlib import Path

import networkx as nx
import rdkit

import isalgraph_ml as ig
from isalgraph_ml.errors import IsalGraphWarning

NCI = Path(rdkit.__file__).parent / "Data" / "NCI" / "first_5K.smi"
ZINC = "molecules/zinc_24k.smi"


def read(name: str | Path, every: int = 1) -> list[nx.Graph]:
    """Graphs from the reference data, or none if that lacks them."""
    path = Path(os.environ.get("ISALGRAPH_ML_DATA", ""), name)
    if not path.exists():
        print(f"skipped {name}: set ISALGRAPH_ML_DATA to a folder that holds it")
        return []
    with warnings.catch_warnings(action="ignore", category=IsalGraphWarning):
        return ig.read_graphs(path, directed=False)[::every]


def connected(make: Callable[[int], nx.Graph], number: int) -> list[nx.Graph]:
    """The first connected graphs that `make` gives for the seeds 0, 1, ..."""
    return list(islice(filter(is_connected, map(make, count())), number))


def is_connected(graph: nx.Graph) -> bool:
    return nx.is_strongly_connected(graph) if graph.is_directed() else nx.is_connected(graph)


def grid(rows: int, columns: int) -> nx.Graph:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")
