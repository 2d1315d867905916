"""Measure the encoders and the decoder. Times are CPU time, unless a column says otherwise."""

import argparse
import random
import re
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter, process_time
from typing import Any

import networkx as nx
from encoding_graphs import NCI, ZINC, connected, grid, print_header, print_row, read

import isalgraph_ml as ig
from isalgraph_ml.codec import machine
from isalgraph_ml.codec.decoding import to_program
from isalgraph_ml.codec.encoding import encode_recorded


def peer() -> None:
    from encoding_peer import compare

    compare()


def exact() -> None:
    """The share that `auto` encodes exactly, and what it costs when it cannot."""
    print_header("Graphs", "Count", "Exact", "Share", "Time", "Time a graph")
    sources = {
        "MUTAG": ("tu/MUTAG", 1),
        "NCI": (NCI, 1),
        "ZINC": (ZINC, 1),
        "ENZYMES, every 10th": ("tu/ENZYMES", 10),
        "PROTEINS, every 10th": ("tu/PROTEINS", 10),
        "IMDB-BINARY, every 10th": ("tu/IMDB-BINARY", 10),
        "Planar, 64 nodes": ("generation/planar/train.g6", 1),
        "SBM, up to 187 nodes": ("generation/sbm/train.g6", 1),
    }
    for name, source in sources.items():
        if graphs := read(*source):
            (_, flags), seconds = timed(partial(encode_recorded, graphs, workers=1))
            times = f"{seconds:.2f} s", f"{1000 * seconds / len(graphs):.2g} ms"
            print_row(name, f"{len(graphs):,}", f"{flags.sum():,}", f"{flags.mean():.2%}", *times)


def threads() -> None:
    """Needs two idle cores."""
    graphs = read(ZINC, every=4) or read(NCI)
    (one, slow), (two, fast) = (
        timed(partial(ig.encode_many, graphs, workers=workers), perf_counter) for workers in (1, 2)
    )
    if one != two:
        raise SystemExit("one worker and two gave different strings")
    print_header("Graphs", "One worker, wall", "Two workers, wall", "Ratio")
    print_row(f"{len(graphs):,}", f"{slow:.1f} s", f"{fast:.1f} s", f"{slow / fast:.2f}")


def startup() -> None:
    """Needs an idle core."""
    command = [Path(sys.executable).with_name("isalgraph-ml"), "encode", "-", "--format", "graph6"]
    house = nx.to_graph6_bytes(nx.house_graph(), header=False)
    call = partial(subprocess.run, command, input=house, check=True, capture_output=True)
    print_header("Command", "Wall, best of 3")
    print_row("isalgraph-ml encode", f"{min(timed(call, perf_counter)[1] for _ in range(3)):.2f} s")


def growth() -> None:
    """Each row runs in a fresh process. Its peak memory includes Python and the input graphs."""
    print_header("Input", "Method", "Characters", "Time", "Peak memory")
    for name, methods in [
        *((name, ["greedy", "invariant"]) for name in ("Grid, 1,000", "Grid, 10,000", "as20graph")),
        ("Grid, 100,000", ["invariant"]),
        *((name, ["auto"]) for name in INPUTS if "trees" in name),
    ]:
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            for cells in pool.map(partial(measure_alone, name), methods):
                if cells:
                    print_row(name, *cells)


def trees(number: int, nodes: int) -> list[nx.Graph]:
    return connected(lambda seed: nx.random_labeled_tree(nodes, seed=seed), number)


INPUTS: dict[str, Callable[[], list[nx.Graph]]] = {
    "Grid, 1,000": lambda: [grid(25, 40)],
    "Grid, 10,000": lambda: [grid(100, 100)],
    "Grid, 100,000": lambda: [grid(250, 400)],
    "as20graph": lambda: read("formats/as20graph.txt"),
    "2,000 trees of 20 nodes": lambda: trees(2000, 20),
    "20,000 trees of 20 nodes": lambda: trees(20_000, 20),
    "2,000 trees of 200 nodes": lambda: trees(2000, 200),
}


def measure_alone(name: str, method: str) -> tuple[str, ...]:
    if not (graphs := INPUTS[name]()):
        return ()
    warm_up()
    strings, seconds = timed(lambda: ig.encode_many(graphs, method, workers=1, seed=0))
    return method, f"{sum(map(len, strings)):,}", f"{seconds:.2g} s", peak_memory()


def peak_memory() -> str:
    """From Linux's own count: `getrusage` would include the parent's peak."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return f"{int(peak[1]) // 1024} MB" if peak else "unknown"


def decode() -> None:
    print_header("Random string", "The machine, a character", "With the NetworkX graph")
    for length in 10**4, 10**5, 10**6:
        string = "".join(random.Random(0).choices("NnPpVvCcW", k=length))
        works = partial(machine.run, to_program(string), False), partial(ig.decode, string)
        times = (min(timed(work)[1] for _ in range(3)) for work in works)
        print_row(f"{length:,}", *(f"{1e9 * seconds / length:.0f} ns" for seconds in times))


def edit() -> None:
    """Two canonical strings and their Levenshtein distance, against exact edit distance."""
    from rapidfuzz.distance import Levenshtein

    def by_strings(g: nx.Graph, h: nx.Graph) -> int:
        return Levenshtein.distance(ig.encode(g, "canonical"), ig.encode(h, "canonical"))

    names = "letter_low", "letter_med", "letter_high", "linux", "aids"
    graphs = [graph for name in names for graph in read(f"similarity/{name}.g6")]
    ig.edit_distance(nx.path_graph(3), nx.cycle_graph(3))
    nx.graph_edit_distance(nx.path_graph(3), nx.cycle_graph(3))
    print_header("Nodes", "Strings", "Speed-up over NetworkX", "Over `edit_distance`")
    for nodes in range(3, 12, 2) if graphs else ():
        alike, chance = [graph for graph in graphs if len(graph) == nodes], random.Random(0)
        pairs = [chance.sample(alike, 2) for _ in range(50)]
        strings = [timed(partial(by_strings, *pair))[1] for pair in pairs]
        ours = [timed(partial(ig.edit_distance, *pair)) for pair in pairs]
        theirs = [timed(partial(by_networkx, *pair)) for pair in pairs[:5]]
        cut_short = any(distance is None for distance, _ in theirs)
        if any(a not in (b, None) for (a, _), (b, _) in zip(theirs, ours, strict=False)):
            raise SystemExit("NetworkX found another edit distance")
        print_row(
            nodes,
            f"{1e6 * geometric_mean(strings):.0f} µs",
            f"{'over ' if cut_short else ''}{speed_up(theirs, strings):,.0f}",
            f"{speed_up(ours, strings):.1f}",
        )


def by_networkx(g: nx.Graph, h: nx.Graph) -> float | None:
    """The exact distance, or None if the search is cut off after a second."""
    distance, seconds = timed(partial(nx.graph_edit_distance, g, h, timeout=1), perf_counter)
    return distance if seconds < 1 else None


def speed_up(results: list[tuple[Any, float]], times: list[float]) -> float:
    return geometric_mean(slow / fast for (_, slow), fast in zip(results, times, strict=False))


def timed(work: Callable[[], Any], clock: Callable[[], float] = process_time) -> tuple[Any, float]:
    began = clock()
    result = work()
    return result, clock() - began


def warm_up() -> None:
    """Compile or load all that is timed."""
    for method in "auto", "invariant", "greedy":
        ig.decode(ig.encode(nx.path_graph(40, nx.DiGraph), method))


SECTIONS = {run.__name__: run for run in (peer, exact, threads, startup, growth, decode, edit)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; by default all")
    sections = parser.parse_args().sections or list(SECTIONS)
    if unknown := set(sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    warm_up()
    for section in sections:
        SECTIONS[section]()


if __name__ == "__main__":
    main()
