import shutil
import sys
from itertools import combinations

import networkx as nx
import pytest

import isalgraph_ml as ig
from isalgraph_ml.errors import InputError, IsalGraphWarning, SamplingError
from tests.helpers import decoded_graphs, has_copy, run_process, tiny_run

pytestmark = pytest.mark.filterwarnings("ignore:.*cut off")


@pytest.fixture(params=["phrase_run", "plain_run"])
def run(request):
    return request.getfixturevalue(request.param)


def strings(graphs):
    return [graph.graph["isalgraph"] for graph in graphs]


def test_a_seed_gives_the_same_graphs_from_every_form_of_a_model(run):
    paths = [run, run / "model", run / "checkpoints" / "last.ckpt"]
    first, *others = (strings(ig.load_generator(path).sample(20, seed=3)) for path in paths)
    assert others == [first, first]
    assert strings(ig.load_generator(run).sample(20, seed=4)) != first


def test_each_string_decodes_to_exactly_its_graph(run):
    graphs = ig.load_generator(run).sample(150, seed=0)
    assert len(graphs) == 150
    for graph in graphs:
        decoded = ig.decode(graph.graph["isalgraph"])
        assert (list(graph), list(graph.edges)) == (list(decoded), list(decoded.edges))


def test_a_lone_checkpoint_knows_what_is_novel(run, tmp_path):
    lone = shutil.copy(run / "checkpoints" / "last.ckpt", tmp_path / "lone.ckpt")
    generator, train = ig.load_generator(lone), ig.read_graphs(run / "train.g6")
    assert any(has_copy(graph, train) for graph in generator.sample(200, seed=0))
    novel = generator.sample(60, seed=0, novel=True)
    assert len(novel) == 60
    assert not any(has_copy(graph, train) for graph in novel)
    assert not any(nx.is_isomorphic(*pair) for pair in combinations(novel, 2))


def test_novel_sampling_stops_when_the_model_runs_dry(phrase_run):
    with pytest.raises(SamplingError, match=r"only \d of 9 graphs.*not novel"):
        ig.load_generator(phrase_run).sample(9, seed=0, novel=True, nodes=3)


def test_the_phrase_model_learns_the_family_and_its_sizes(phrase_run):
    graphs = ig.load_generator(phrase_run).sample(200, seed=0)
    assert sum(nx.is_connected(g) and g.size() == len(g) for g in graphs) > 160
    assert {len(g) for g in graphs} == {len(g) for g in ig.read_graphs(phrase_run / "train.g6")}


def test_cut_off_samples_are_counted(plain_run):
    with pytest.warns(IsalGraphWarning, match="cut off") as caught:
        graphs = ig.load_generator(plain_run).sample(50, seed=0, temperature=100)
    limit = max(map(len, strings(graphs)))
    assert [g.graph["cut_off"] for g in graphs] == [len(s) == limit for s in strings(graphs)]
    assert str(caught[0].message).startswith(f"{sum(g.graph['cut_off'] for g in graphs)} of 50")


def test_directed_and_disconnected_graphs_train_and_sample(tmp_path):
    run = tiny_run(tmp_path, "trainer.steps=30", graphs=decoded_graphs(40, directed=True))
    graphs = ig.load_generator(run).sample(50, seed=0)
    assert all(graph.is_directed() for graph in graphs + ig.read_graphs(run / "samples.g6"))
    assert {".", "C", "c"} <= set("".join(strings(graphs)))
    acyclic = ig.load_generator(run).sample(30, seed=0, acyclic=True, temperature=2)
    assert all(map(nx.is_directed_acyclic_graph, acyclic))


def test_the_plain_export_samples_without_this_package(plain_run):
    program = f"""
import sys
sys.modules["isalgraph_ml"] = None
from transformers import AutoModelForCausalLM, AutoTokenizer, set_seed
folder = {str(plain_run / "model")!r}
set_seed(0)
ids = AutoModelForCausalLM.from_pretrained(folder).generate(num_return_sequences=20)
print(*AutoTokenizer.from_pretrained(folder).batch_decode(ids, skip_special_tokens=True))
"""
    said = run_process([sys.executable, "-c", program]).stdout.split()
    assert len(set(said)) > 10
    assert sum(len(ig.decode(string)) for string in said) > 60


def test_the_phrase_export_loads_as_a_transformers_model(phrase_run):
    import torch
    from transformers import AutoModel

    ours = ig.load_generator(phrase_run).network.state_dict()
    torch.testing.assert_close(AutoModel.from_pretrained(phrase_run / "model").state_dict(), ours)


@pytest.mark.parametrize(
    "wrong", [{"temperature": 0}, {"min_p": 2}, {"seed": -1}, {"temperature": float("nan")}]
)
def test_bad_settings_are_named(phrase_run, wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        ig.load_generator(phrase_run).sample(1, **wrong)
