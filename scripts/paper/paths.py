"""What the paper proposes: a path of graphs between two graphs, and random walks from one."""

import argparse
from pathlib import Path

import networkx as nx

from isalgraph_ml.evaluation.plots import draw_rows
from isalgraph_ml.similarity.paths import interpolate, random_walk


def draw(rows: dict[str, list[nx.Graph]], path: Path) -> None:
    strings = {label: [graph.graph["isalgraph"] for graph in row] for label, row in rows.items()}
    draw_rows(rows, path, strings)
    print(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default="results/paper")
    output = parser.parse_args().output
    house = nx.house_graph()
    paths = {
        "From the house to a ring": interpolate(house, nx.cycle_graph(6)),
        "From a star to the house": interpolate(nx.star_graph(4), house),
    }
    draw(paths, output / "interpolation.png")
    walks = {f"A walk with seed {seed}": random_walk(house, 6, seed) for seed in range(2)}
    draw(walks, output / "random_walks.png")


if __name__ == "__main__":
    main()
