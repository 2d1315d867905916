"""The paper's house graph: one edit of the graph against one edit of its string."""

import argparse
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import combinations
from pathlib import Path

import networkx as nx

import isalgraph_ml as ig
from isalgraph_ml.codec.machine import INSTRUCTIONS
from isalgraph_ml.evaluation.plots import draw_rows
from isalgraph_ml.similarity.edit_distance import edit_distance
from isalgraph_ml.similarity.levenshtein import distance
from isalgraph_ml.storage import write_text

HOUSE = nx.house_graph()


def edge_neighbours(graph: nx.Graph) -> list[nx.Graph]:
    """The connected graphs that have one edge more or one fewer."""
    toggled = []
    for pair in combinations(graph, 2):
        edge = nx.empty_graph(graph)
        edge.add_edge(*pair)
        toggled.append(nx.symmetric_difference(graph, edge))
    return [other for other in toggled if nx.is_connected(other)]


def string_neighbours(string: str) -> list[str]:
    """The strings at Levenshtein distance 1."""
    edited = {
        string[:place] + new + string[place + removed :]
        for place in range(len(string) + 1)
        for new in ("", *INSTRUCTIONS)
        for removed in (0, 1)
    }
    return sorted(edited - {string})


def classes_by(measure: Callable[..., int], graphs: Iterable[nx.Graph]) -> list[nx.Graph]:
    """One graph of each isomorphism class, nearest to the house first."""
    classes = {ig.encode(graph): graph for graph in graphs}
    return sorted(classes.values(), key=lambda graph: measure(HOUSE, graph))


def summary(measure: Callable[..., int], graphs: list[nx.Graph]) -> str:
    counts = Counter(measure(HOUSE, graph) for graph in graphs)
    spread = ", ".join(f"{count} at {value}" for value, count in sorted(counts.items()))
    classes = len(classes_by(measure, graphs))
    return f"{len(graphs)} neighbours, {classes} up to isomorphism; {measure.__name__}: {spread}"


def title(graph: nx.Graph) -> str:
    distances = f"edit {edit_distance(HOUSE, graph)}, string {distance(HOUSE, graph)}"
    return f"{ig.encode(graph)}\n{distances}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default="results/paper")
    output = parser.parse_args().output
    by_edge = edge_neighbours(HOUSE)
    by_string = [ig.decode(string) for string in string_neighbours(ig.encode(HOUSE))]
    report = (
        f"One edge away: {summary(distance, by_edge)}\n"
        f"One character away: {summary(edit_distance, by_string)}\n"
    )
    rows = {
        "The house, and every graph one edge away": [HOUSE, *classes_by(distance, by_edge)],
        "The furthest graphs one character away": classes_by(edit_distance, by_string)[-7:],
    }
    titles = {label: [title(graph) for graph in graphs] for label, graphs in rows.items()}
    draw_rows(rows, output / "neighbourhood.png", titles)
    write_text(output / "neighbourhood.txt", report)
    print(report, end="")


if __name__ == "__main__":
    main()
