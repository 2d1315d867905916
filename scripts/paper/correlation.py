"""The paper's correlation table and heatmaps: Levenshtein distance against exact edit distance."""

import argparse
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

import isalgraph_ml as ig
from isalgraph_ml.errors import IsalGraphError
from isalgraph_ml.evaluation.plots import save
from isalgraph_ml.similarity.edit_distance import edit_distance_bounds, prepare
from isalgraph_ml.storage import write_text

SEED = 42
SETS = ("letter_low", "letter_med", "letter_high", "linux", "aids")
METHODS = ("canonical", "greedy_min", "greedy")
BASELINE = "node count"

# The paper's Spearman's rho for each set, and its rho and slope over all five together.
PUBLISHED = {
    "canonical": (0.934, 0.876, 0.682, 0.433, 0.349),
    "greedy_min": (0.908, 0.862, 0.625, 0.445, 0.304),
    "greedy": (0.706, 0.682, 0.577, 0.301, 0.251),
}
PUBLISHED_POOLED = {
    "canonical": (0.700, 0.79),
    "greedy_min": (0.665, 0.78),
    "greedy": (0.590, 0.82),
}
PUBLISHED_PAIRS = (695_610, 784_378, 2_118_711, 1_685, 131_148)

Pairs = dict[str, np.ndarray]  # for "ged", the baseline and each method: every pair's distance


class Fit(NamedTuple):
    rho: float
    slope: float
    intercept: float


def measure(path: Path) -> Pairs:
    graphs = ig.read_graphs(path)
    left, right = np.triu_indices(len(graphs), 1)
    low, high = edit_distance_bounds(prepare(graphs), left, right)
    if np.any(low < high):
        raise IsalGraphError(f"{path}: some graphs are too large for exact edit distance")
    sizes = np.array([len(graph) for graph in graphs])
    pairs = {"ged": low, BASELINE: np.abs(sizes[left] - sizes[right])}
    for method in METHODS:
        strings = ig.encode_many(graphs, method, seed=SEED)
        pairs[method] = cdist(strings, strings, scorer=Levenshtein.distance)[left, right]
    return {name: distances.astype(np.int16) for name, distances in pairs.items()}


def select(pairs: Pairs, keep: np.ndarray) -> Pairs:
    return {name: distances[keep] for name, distances in pairs.items()}


def pool(sets: Sequence[Pairs]) -> Pairs:
    """As many pairs of each set as the paper had, drawn at random, less the isomorphic ones."""
    random = np.random.default_rng(SEED)
    drawn = [
        select(pairs, random.permutation(len(pairs["ged"]))[:count])
        for pairs, count in zip(sets, PUBLISHED_PAIRS, strict=True)
    ]
    joined = {name: np.concatenate([pairs[name] for pairs in drawn]) for name in drawn[0]}
    return select(joined, joined["ged"] > 0)


def joint_counts(pairs: Pairs, method: str) -> np.ndarray:
    """How many pairs have each edit distance (rows) and each distance by `method` (columns)."""
    x, y = pairs["ged"], pairs[method]
    shape = (int(x.max()) + 1, int(y.max()) + 1)
    return np.bincount(np.ravel_multi_index((x, y), shape), minlength=np.prod(shape)).reshape(shape)


def fit(pairs: Pairs, method: str) -> Fit:
    """Spearman's rho, with ties at their mean rank, and the least-squares line."""
    counts = joint_counts(pairs, method)
    x, y = counts.nonzero()
    x_ranks, y_ranks = (totals.cumsum() - totals / 2 for totals in (counts.sum(1), counts.sum(0)))
    covariance = np.cov(x_ranks[x], y_ranks[y], fweights=counts[x, y])
    rho = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
    return Fit(rho, *np.polyfit(x, y, 1, w=np.sqrt(counts[x, y])))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = [[f"{c:.3f}" if isinstance(c, float) else str(c) for c in line] for line in lines]
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def table_of_sets(sets: Sequence[Pairs]) -> str:
    def row(label: str, group: Sequence[Pairs], method: str, figure: str = "rho") -> list[object]:
        return [label, *(getattr(fit(pairs, method), figure) for pairs in group)]

    distinct = [select(pairs, pairs["ged"] > 0) for pairs in sets]
    equal_size = [select(pairs, pairs[BASELINE] == 0) for pairs in distinct]
    rows: list[list[object]] = [["pairs", *(f"{len(pairs['ged']):,}" for pairs in sets)]]
    for method in METHODS:
        rows.append(row(f"rho, `{method}`", sets, method))
        rows.append([f"rho, `{method}`, published", *PUBLISHED[method]])
    rows.append(row(f"rho, {BASELINE} alone", sets, BASELINE))
    rows.append(row("rho, `canonical`, not isomorphic", distinct, "canonical"))
    rows.append(row("rho, `canonical`, also of equal size", equal_size, "canonical"))
    rows += [row(f"slope, `{method}`", sets, method, "slope") for method in METHODS]
    return table(["", *SETS], rows)


def pooled_table(pooled: Pairs) -> str:
    rows = []
    for method in (*METHODS, BASELINE):
        rho, slope, _ = fit(pooled, method)
        published_rho, published_slope = PUBLISHED_POOLED.get(method, ("", ""))
        rows.append(
            [
                f"`{method}`" if method in METHODS else method,
                rho,
                published_rho,
                slope,
                published_slope,
            ]
        )
    return table([f"{len(pooled['ged']):,} pairs", "rho", "published", "slope", "published"], rows)


def draw_heatmaps(pooled: Pairs, path: Path) -> None:
    figure = Figure(figsize=(10, 4), layout="constrained")
    panels = figure.subplots(1, len(METHODS), sharex=True, sharey=True)
    tables = [joint_counts(pooled, method) for method in METHODS]
    shades = LogNorm(1, max(counts.max() for counts in tables))
    for axes, method, counts in zip(panels, METHODS, tables, strict=True):
        rho, slope, intercept = fit(pooled, method)
        image = axes.imshow(counts.T, origin="lower", cmap="YlGnBu", norm=shades, aspect="auto")
        axes.axline((0, 0), slope=1, color="grey", linestyle="--", label="equal")
        axes.axline((0, intercept), slope=slope, color="crimson", label="least squares")
        axes.set(title=f"{method}\nrho {rho:.3f}, slope {slope:.2f}", xlabel="Graph edit distance")
    height = max(counts.shape[1] for counts in tables)
    panels[0].set(ylabel="Levenshtein distance", ylim=(-0.5, height - 0.5))
    panels[0].legend(frameon=False, loc="upper left")
    figure.colorbar(image, ax=panels, label="Pairs")
    save(figure, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("ISALGRAPH_ML_DATA"))
    parser.add_argument("--output", type=Path, default="results/paper")
    arguments = parser.parse_args()
    if arguments.data is None:
        parser.error("set --data or ISALGRAPH_ML_DATA to the folder that holds similarity/")
    try:
        sets = [measure(arguments.data / "similarity" / f"{name}.g6") for name in SETS]
    except IsalGraphError as error:
        parser.error(str(error))
    pooled = pool(sets)
    report = f"{table_of_sets(sets)}\n{pooled_table(pooled)}"
    write_text(arguments.output / "correlation.md", report)
    draw_heatmaps(pooled, arguments.output / "correlation.png")
    print(report)


if __name__ == "__main__":
    main()
