"""The paper's scaling figure: encoding time against nodes, with fitted exponents."""

import argparse
from collections.abc import Callable
from pathlib import Path
from statistics import median
from time import process_time

import networkx as nx
import numpy as np
from encoding_graphs import print_header, print_row
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import isalgraph_ml as ig
from isalgraph_ml.errors import BudgetError

FAMILIES: dict[str, Callable[[int, int], nx.Graph]] = {
    "BA, m = 1": lambda nodes, seed: nx.barabasi_albert_graph(nodes, 1, seed),
    "BA, m = 2": lambda nodes, seed: nx.barabasi_albert_graph(nodes, 2, seed),
    "ER, p = .3": lambda nodes, seed: nx.gnp_random_graph(nodes, 0.3, seed),
    "ER, p = .5": lambda nodes, seed: nx.gnp_random_graph(nodes, 0.5, seed),
}
PUBLISHED = {"greedy": 3.1, "greedy_min": 4.5, "canonical": 9.0}
SIZES = {"greedy": range(3, 51), "greedy_min": range(3, 51), "canonical": range(3, 21)}
INSTANCES = 5
BUDGET = 400_000_000  # about a second

Curve = dict[int, list[float]]  # nodes -> seconds of each instance


def measure(method: str, family: str) -> Curve:
    """Stops at the first size whose median instance is over the budget."""
    curve = {}
    for nodes in SIZES[method]:
        graphs = (largest_component(FAMILIES[family](nodes, seed)) for seed in range(INSTANCES))
        times = [seconds_for(graph, method) for graph in graphs]
        if median(times) == np.inf:
            break
        curve[nodes] = times
    return curve


def largest_component(graph: nx.Graph) -> nx.Graph:
    return graph.subgraph(max(nx.connected_components(graph), key=len)).copy()


def seconds_for(graph: nx.Graph, method: str) -> float:
    """The median of 25 runs, or of as many as start within 20 ms."""
    times: list[float] = []
    while len(times) < 25 and sum(times) < 0.02:
        began = process_time()
        try:
            ig.encode(graph, method, seed=0, budget=BUDGET if method == "canonical" else None)
        except BudgetError:
            return np.inf
        times.append(process_time() - began)
    return median(times)


def pooled(curves: list[Curve]) -> Curve:
    """All families together, at the sizes that each of them reached."""
    sizes = min(curves, key=len)
    return {nodes: [time for curve in curves for time in curve[nodes]] for nodes in sizes}


def fit(curve: Curve) -> tuple[float, float]:
    """The exponent and R² of a line through the log medians."""
    x, y = np.log(list(curve)), np.log([median(times) for times in curve.values()])
    return np.polyfit(x, y, 1)[0], np.corrcoef(x, y)[0, 1] ** 2


def draw(axes: Axes, method: str, curves: dict[str, Curve]) -> None:
    for family, curve in curves.items():
        medians = [median(times) for times in curve.values()]
        axes.loglog(list(curve), medians, ".-", label=f"{family}: {fit(curve)[0]:.1f}")
    exponent, _ = fit(pooled(list(curves.values())))
    axes.set_title(f"{method}: exponent {exponent:.1f} (published: {PUBLISHED[method]})", size=11)
    axes.set_xticks([3, 5, 10, 20, 50], ["3", "5", "10", "20", "50"])
    axes.minorticks_off()
    axes.set_xlabel("nodes")
    axes.grid(alpha=0.3)
    axes.legend(title="family: exponent", frameon=False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default="results/scaling.png")
    output = parser.parse_args().output
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    print_header("Method", "Published", "All families", *FAMILIES)
    for axes, method in zip(figure.subplots(1, 3, sharey=True), PUBLISHED, strict=True):
        ig.encode(nx.path_graph(20), method)  # compile
        curves = {family: measure(method, family) for family in FAMILIES}
        cells = [
            "{:.1f} (R² {:.2f}, to {})".format(*fit(curve), max(curve))
            for curve in (pooled(list(curves.values())), *curves.values())
        ]
        print_row(f"`{method}`", PUBLISHED[method], *cells)
        draw(axes, method, curves)
    figure.axes[0].set_ylabel("CPU seconds, median of 5 graphs")
    output.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(output, dpi=90)


if __name__ == "__main__":
    main()
