import networkx as nx
import pytest
import torch
from torch_geometric.utils import from_networkx

import isalgraph_ml as ig
from isalgraph_ml.errors import InputError, SamplingError
from tests.helpers import has_copy, tiny_run

pytestmark = pytest.mark.filterwarnings("ignore:.*cut off")


@pytest.fixture(scope="module")
def generator(phrase_run):
    return ig.load_generator(phrase_run)


def top_degree(graph):
    return max(degree for _, degree in graph.degree)


@pytest.mark.parametrize(
    ("wishes", "holds"),
    [
        ({"nodes": 9}, lambda g: len(g) == 9),
        ({"nodes": (14, 16)}, lambda g: 14 <= len(g) <= 16),
        ({"max_degree": 2}, lambda g: top_degree(g) <= 2),
        ({"connected": True}, nx.is_connected),
        ({"acyclic": True}, nx.is_forest),
        ({"planar": True}, nx.is_planar),
        ({"predicate": nx.is_bipartite}, nx.is_bipartite),
        (
            {"connected": True, "acyclic": True, "max_degree": 2, "nodes": 7},
            lambda g: nx.is_isomorphic(g, nx.path_graph(7)),
        ),
    ],
)
def test_a_constraint_holds_for_every_sample(generator, wishes, holds):
    wild = {"seed": 0, "temperature": 50}
    assert not all(map(holds, generator.sample(200, **wild)))
    assert all(map(holds, generator.sample(40, **wild, **wishes)))


def test_start_stays_an_induced_subgraph(generator):
    start = nx.Graph(["ab", "bc", "cd", "da", "de", "xy"])
    for graph in generator.sample(40, seed=0, start=start, temperature=5):
        places = graph.graph["start"]
        assert len(graph) > len(start)
        kept = graph.subgraph(places.values())
        assert nx.utils.edges_equal(kept.edges, nx.relabel_nodes(start, places).edges)


@pytest.mark.parametrize(
    ("wishes", "message"),
    [
        ({"connected": True, "max_degree": 1, "nodes": 5}, "no connected graph of 5"),
        ({"nodes": (9, 4)}, "highest of nodes"),
        ({"start": nx.path_graph(5), "nodes": 3}, "start has 5 nodes"),
        ({"start": nx.path_graph(50)}, "ask for a size"),
        ({"start": nx.cycle_graph(4), "acyclic": True}, "constraint acyclic"),
        ({"start": nx.complete_graph(5), "planar": True}, "constraint planar"),
        ({"start": nx.cycle_graph(4), "max_degree": 2, "connected": True}, "constraint max_degree"),
        ({"start": nx.DiGraph([(0, 1)])}, "undirected graphs"),
        ({"predicate": lambda g: len(g) > 3}, "refuses a single node"),
        ({"label": 1}, "no classes"),
    ],
)
def test_what_cannot_be_met_is_refused(generator, wishes, message):
    with pytest.raises(InputError, match=message):
        generator.sample(3, seed=0, **wishes)


def test_dead_ends_end_in_an_error(generator):
    with pytest.raises(SamplingError, match="could not meet the constraints"):
        generator.sample(3, seed=0, nodes=6, predicate=lambda g: len(g) < 3)


def test_the_plain_model_says_that_it_takes_no_constraints(plain_run):
    with pytest.raises(InputError, match="model=phrase"):
        ig.load_generator(plain_run).sample(1, connected=True)


def test_classes_of_a_pyg_dataset_steer_the_samples(tmp_path):
    items = []
    for y, family in ((3, nx.star_graph), (7, nx.cycle_graph)):
        for size in range(5, 13):
            items.append(from_networkx(family(size)))
            items[-1].y = torch.tensor([y])
    run = tiny_run(tmp_path, "model.conditional=true", "trainer.steps=600", graphs=items)
    stars, cycles = (ig.load_generator(run).sample(30, seed=0, label=y) for y in (3, 7))
    assert sum(top_degree(graph) == len(graph) - 1 for graph in stars) > 22
    assert sum(top_degree(graph) == 2 for graph in cycles) > 22
    assert {graph.graph["y"] for graph in stars} == {3}
    with pytest.raises(InputError, match="classes: 3, 7"):
        ig.load_generator(run).sample(1, label=5)


def test_fine_tuning_starts_from_the_parent_and_remembers_its_data(phrase_run, tmp_path):
    paths = [nx.path_graph(n) for n in range(6, 12)]
    overrides = (f"init_from={phrase_run}", "trainer.lr=0", "model.width=32")
    child = ig.load_generator(tiny_run(tmp_path, *overrides, graphs=paths))
    parent = ig.load_generator(phrase_run)
    torch.testing.assert_close(child.network.state_dict(), parent.network.state_dict())
    seen = ig.read_graphs(phrase_run / "train.g6")
    assert not any(has_copy(graph, seen) for graph in child.sample(40, seed=0, novel=True))
