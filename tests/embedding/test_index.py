import json
import zipfile

import igraph
import networkx as nx
import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein
from torch_geometric.utils import from_networkx

import isalgraph_ml as ig
from isalgraph_ml.embedding.embedder import load_embedder
from isalgraph_ml.errors import InputError, IsalGraphWarning
from isalgraph_ml.evaluation.hits import draw_hits
from isalgraph_ml.similarity import index_vectors
from isalgraph_ml.similarity.index import build_index, load_index
from tests.helpers import ROOT, decoded_graphs, ring_graphs

STORED = ROOT / "tests" / "stored"
GRAPHS, QUERIES = ring_graphs(120, seed=2), ring_graphs(4, seed=3)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "graphs.index"


def brute_force(queries, graphs, k, distance=ig.distance):
    return [sorted((distance(q, g), i) for i, g in enumerate(graphs))[:k] for q in queries]


def summary(results):
    return [[(hit.distance, hit.position) for hit in hits] for hits in results]


def rewrite(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members[member])
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def with_header(**changes):
    return lambda content: json.dumps(json.loads(content) | changes)


@pytest.mark.parametrize("directed", [False, True])
def test_search_without_a_model_is_exact(path, directed):
    graphs, queries = decoded_graphs(40, directed), decoded_graphs(3, directed, seed=1)
    build_index(iter(graphs), path)
    results = load_index(path).search(queries, 7)
    assert summary(results) == brute_force(queries, graphs, 7)
    assert all(nx.is_isomorphic(hit.graph, graphs[hit.position]) for hit in results[0])


def test_candidates_are_ranked_by_the_true_distance(path, embedder):
    build_index(GRAPHS, path, embedder)
    index = load_index(path, embedder)
    distance = ig.edit_distance if index.metric == "ged" else ig.distance
    expected = brute_force(QUERIES, GRAPHS, 5, distance)
    assert index.metric == embedder.target
    assert summary(index.search(QUERIES, 5)) == expected

    vectors = embedder.embed(GRAPHS)
    for query, hits in zip(QUERIES, index.search(QUERIES, 5, candidates=5), strict=True):
        apart = np.linalg.norm(vectors - embedder.embed([query]), axis=1)
        assert all(apart[hit.position] <= np.sort(apart)[4] + 1e-3 for hit in hits)
        assert all(hit.distance == distance(query, GRAPHS[hit.position]) for hit in hits)


def test_a_clustered_index_finds_the_nearest_and_never_too_few(path, embedders, monkeypatch):
    monkeypatch.setattr(index_vectors, "MOST_SCANNED", 100)
    monkeypatch.setattr(index_vectors, "_CANDIDATES_PER_PROBE", 1000)  # one cluster is too few
    graphs, embedder = ring_graphs(400, seed=4), embedders["levenshtein"]
    build_index(graphs, path, embedder)
    index = load_index(path, embedder)
    assert [hits[0].distance for hits in index.search(graphs[:20], 1, candidates=30)] == [0] * 20
    assert summary(index.search(QUERIES[:1], 1000)) == brute_force(QUERIES[:1], graphs, 400)


def test_hits_carry_the_users_names_and_can_be_drawn(path, tmp_path):
    graphs = [nx.path_graph(2), igraph.Graph.Ring(3), from_networkx(nx.path_graph(5)), nx.Graph()]
    graphs[0].name, graphs[1]["name"] = "=café\n$1", "007"
    graphs[3].add_node(0)
    build_index(graphs, path)
    results = load_index(path).search(graphs, 2)
    assert [hits[0].name for hits in results] == ["=café\n$1", "007", "2", "3"]
    assert results[1][0].graph.name == "007"
    draw_hits(graphs, results, tmp_path / "hits.png")
    assert (tmp_path / "hits.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="a list of hits for each"):
        draw_hits(graphs[:2], results[0], tmp_path / "hits.png")


def test_an_edit_distance_out_of_reach_is_marked(path, embedders):
    graphs = [nx.star_graph(70), nx.star_graph(72)]
    with pytest.warns(IsalGraphWarning, match="1 edit distance.* upper bounds"):
        [hits] = build_index(graphs, path, embedders["ged"]).search([nx.path_graph(71)], 1)
    assert not hits[0].exact and hits[0].distance >= 136


def test_an_index_refuses_another_model(path, embedders):
    build_index(GRAPHS, path, embedders["ged"])
    with pytest.raises(InputError, match="built with another model"):
        load_index(path, embedders["levenshtein"])
    assert summary(load_index(path).search(QUERIES, 3)) == brute_force(QUERIES, GRAPHS, 3)
    build_index(GRAPHS, path)
    with pytest.raises(InputError, match="built with no model"):
        load_index(path, embedders["ged"])


def test_strings_from_another_encoder_are_encoded_again(path, embedders):
    expected = build_index(GRAPHS, path, embedders["levenshtein"]).search(QUERIES, candidates=15)
    rewrite(path, "strings.txt", lambda _: "\n".join(ig.encode_many(GRAPHS, "greedy", seed=0)))
    rewrite(path, "index.json", with_header(encoding={"igraph": "0.1"}))
    with pytest.warns(IsalGraphWarning, match="encoded again"):
        index = load_index(path, embedders["levenshtein"])
    assert index.search(QUERIES, candidates=15) == expected


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        ("index.json", with_header(format=2), "has format 2"),
        ("index.json", lambda _: "[]", "damaged"),
        ("names.json", lambda _: "[]", "names do not match"),
        ("strings.txt", lambda text: b"?" + text, "'\\?' at position 0"),
        ("vectors.faiss", lambda content: content[:50], "FAISS cannot read"),
    ],
)
def test_a_damaged_index_is_named(path, embedders, member, change, message):
    build_index(QUERIES, path, embedders["ged"])
    rewrite(path, member, change)
    with pytest.raises(InputError, match=f"graphs.index: .*{message}"):
        load_index(path, embedders["ged"])


def test_a_changed_byte_is_noticed(path):
    build_index([nx.cycle_graph(3)], path)
    path.write_bytes(path.read_bytes().replace(b"VVPnC", b"VVPnV"))
    with pytest.raises(InputError, match="damaged"):
        load_index(path)


def test_only_an_index_is_overwritten(path):
    path.write_text("my thesis")
    for target in (path, path.parent):
        with pytest.raises(InputError, match="not an index, so it is not overwritten"):
            build_index(QUERIES, target)
    assert path.read_text() == "my thesis"


def test_mistakes_name_their_place(path):
    with pytest.raises(InputError, match="cannot read an index: No such file"):
        load_index(path)
    with pytest.raises(InputError, match="no graphs to index"):
        build_index([], path)
    with pytest.raises(InputError, match="expected what load_embedder returns"):
        build_index(QUERIES, path, "runs/embed")
    with pytest.raises(InputError, match=r"graphs\[1\] \(sink\): .*no node reaches"):
        build_index([nx.DiGraph([(0, 1)]), nx.DiGraph([(0, 1), (2, 1)], name="sink")], path)
    index = build_index(QUERIES, path)
    with pytest.raises(InputError, match=r"queries\[0\] is directed"):
        index.search([nx.DiGraph([(0, 1)])])
    with pytest.raises(InputError, match="expected a list of graphs"):
        index.search(QUERIES[0])
    with pytest.raises(InputError, match=r"candidates must be .* at least 10"):
        index.search(QUERIES, candidates=3)


@pytest.mark.filterwarnings("ignore:.*encoded again")
def test_the_stored_sample_still_answers():
    embedder = load_embedder(STORED / "embedder-1" / "levenshtein")
    index = load_index(STORED / "index-1" / "shapes.index", embedder)
    [[nearest]] = index.search([nx.house_graph()], 1, candidates=1)
    assert (nearest.name, nearest.string, len(index)) == ("house", "VVVnvPCPnC", 4)
    [hits] = index.search([nx.cycle_graph(3)])
    assert [hit.name for hit in hits] == ["triangle", "star", "house", "path"]
    assert [hit.distance for hit in hits] == [Levenshtein.distance("VVPnC", h.string) for h in hits]
