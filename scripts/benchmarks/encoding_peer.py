"""`canonical` beside the authors' package: its C++ engine if it has one, or else its Python."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from statistics import median
from time import process_time

import isalgraph
import networkx as nx
from encoding_graphs import NCI, connected, grid, is_connected, print_header, print_row, read
from isalgraph.adapters.networkx_adapter import NetworkXAdapter
from isalgraph.core.canonical import canonical_string as python_canonical_string

import isalgraph_ml as ig

NATIVE = hasattr(isalgraph, "engine") and isalgraph.engine() == "cpp"
SECONDS_A_GRAPH, SECONDS_A_FAMILY = 1.0, 5.0


def compare() -> None:
    """One thread, from a NetworkX graph to its string.

    A graph that the peer does not finish is left out, which favours the peer.
    """
    peer = "C++ engine" if NATIVE else f"Python {isalgraph.__version__}"
    print_header("Graphs", "Compared", "Peer gave up", peer, "Ours", "Ratio", "Median ratio")
    for name, graphs in families():
        finished, gave_up = run_peer(graphs)
        pairs = [(seconds, time_ours(graph, string)) for graph, string, seconds in finished]
        if pairs:
            theirs, ours = (1000 * sum(times) / len(pairs) for times in zip(*pairs, strict=True))
            times = f"{theirs:.3g} ms", f"{ours:.2g} ms"
            ratios = f"{theirs / ours:,.1f}", f"{median(a / b for a, b in pairs):,.1f}"
            print_row(name, len(pairs), gave_up, *times, *ratios)
        elif gave_up:
            print_row(name, 0, gave_up, "", "", "", "")


def families() -> Iterator[tuple[str, list[nx.Graph]]]:
    yield "MUTAG", read("tu/MUTAG")
    yield "NCI, every 20th, connected", list(filter(is_connected, read(NCI, every=20)))
    yield "Barabási-Albert, m = 1, 14 nodes", seeded(nx.barabasi_albert_graph, 14, 1)
    yield "Barabási-Albert, m = 2, 12 nodes", seeded(nx.barabasi_albert_graph, 12, 2)
    yield "Random trees, 30 nodes", seeded(nx.random_labeled_tree, 30)
    yield "AIDS, up to 12 nodes", read("similarity/aids.g6")
    yield "Erdős-Rényi, p = .3, 12 nodes", seeded(nx.gnp_random_graph, 12, 0.3)
    yield "Erdős-Rényi, p = .5, 10 nodes", seeded(nx.gnp_random_graph, 10, 0.5)
    yield "Grids, 3 by 4 to 5 by 5", [grid(3, 4), grid(4, 4), grid(4, 5), grid(5, 5)]
    yield "3-regular, 20 nodes", seeded(nx.random_regular_graph, 3, 20)
    yield "4-regular, 14 nodes", seeded(nx.random_regular_graph, 4, 14)
    yield "Directed, p = .25, 12 nodes", seeded(nx.gnp_random_graph, 12, 0.25, directed=True)


def seeded(family: Callable[..., nx.Graph], *sizes: float, **options: bool) -> list[nx.Graph]:
    return connected(lambda seed: family(*sizes, seed=seed, **options), 20)


def run_peer(graphs: list[nx.Graph]) -> tuple[list[tuple[nx.Graph, str, float]], int]:
    """Each graph that it finished, with the string and the seconds; and how many it gave up."""
    finished, gave_up, deadline = [], 0, process_time() + SECONDS_A_FAMILY
    for graph in graphs:
        began = process_time()
        if began > deadline:
            break
        if (string := peer_string(graph)) is None:
            gave_up += 1
        else:
            finished.append((graph, string, process_time() - began))
    return finished, gave_up


def time_ours(graph: nx.Graph, expected: str) -> float:
    began = process_time()
    string = ig.encode(graph, "canonical")
    seconds = process_time() - began
    if string != expected:
        raise SystemExit(f"different strings for {list(graph.edges)}: {string} and {expected}")
    return seconds


def peer_string(graph: nx.Graph) -> str | None:
    sparse = NetworkXAdapter().from_external(graph, directed=graph.is_directed())
    if NATIVE:
        with suppress(isalgraph.errors.CanonicalizationTimeoutError):
            return isalgraph.canonical_string(sparse, timeout_s=SECONDS_A_GRAPH)
        return None
    with suppress(TimeoutError), time_limit(SECONDS_A_GRAPH):
        return python_canonical_string(sparse)
    return None


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    def give_up(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
