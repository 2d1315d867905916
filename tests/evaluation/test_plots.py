from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.image import imread
from scipy.spatial import Delaunay

from isalgraph_ml.codec.graph import as_topology
from isalgraph_ml.errors import InputError
from isalgraph_ml.evaluation.layout import lay_out
from isalgraph_ml.evaluation.plots import draw_graphs, draw_histograms, draw_rows
from isalgraph_ml.evaluation.shape import Shape

ODD = [
    nx.empty_graph(1),
    nx.empty_graph(5),
    nx.disjoint_union(nx.petersen_graph(), nx.path_graph(2)),
    nx.DiGraph([(0, 1), (1, 0), (2, 1)]),
    nx.star_graph(700),
]


def layout_of(graph):
    return lay_out(Shape.of(as_topology(graph)))


def segments_cross(a, b, c, d):
    def turn(p, q, r):
        return np.sign(((r - p) / (q - p)).imag)

    return turn(a, b, c) != turn(a, b, d) and turn(c, d, a) != turn(c, d, b)


def test_every_small_graph_gets_distinct_repeatable_positions():
    for graph in [*nx.graph_atlas_g()[1:209], *ODD]:
        positions = layout_of(graph).positions
        assert np.isfinite(positions).all()
        assert len(set(positions.round(6))) == len(graph)
    assert np.array_equal(layout_of(ODD[2]).positions, layout_of(ODD[2]).positions)


def test_a_triangulation_is_drawn_without_crossings():
    triangles = Delaunay(np.random.default_rng(0).random((40, 2))).simplices
    graph = nx.empty_graph(40)
    graph.add_edges_from(edge for corners in triangles for edge in combinations(corners, 2))
    positions = layout_of(graph).positions
    apart = [[*e, *f] for e, f in combinations(graph.edges, 2) if len({*e, *f}) == 4]
    assert not any(segments_cross(*positions[ends]) for ends in apart)


def test_clear_communities_are_told_apart():
    graph = nx.planted_partition_graph(3, 20, 0.5, 0.01, seed=0)
    communities = layout_of(graph).communities.reshape(3, 20)
    assert np.all(communities == communities[:, :1]) and len(set(communities[:, 0])) == 3


def test_a_grid_has_ink_in_every_cell(tmp_path):
    draw_graphs(ODD, tmp_path / "new/grid.png")
    cells = np.array_split(imread(tmp_path / "new/grid.png")[..., 0], len(ODD), axis=1)
    assert all(cell.min() < 0.5 for cell in cells)
    assert [file.name for file in (tmp_path / "new").iterdir()] == ["grid.png"]


def test_arcs_show_their_direction(tmp_path):
    graph = nx.DiGraph([(0, 1), (0, 2)])
    draw_graphs([graph], tmp_path / "out.png")
    draw_graphs([graph.reverse()], tmp_path / "in.png")
    assert np.any(imread(tmp_path / "out.png") != imread(tmp_path / "in.png"))


def test_names_are_plain_text(tmp_path):
    rows = {r"$\query{$": ODD[:1], "no hits": []}
    with rc_context({"svg.fonttype": "none"}):
        draw_rows(rows, tmp_path / "rows.svg", titles={r"$\query{$": ["$x^$"]})
    picture = (tmp_path / "rows.svg").read_text()
    assert all(f">{text}</text>" in picture for text in [*rows, "$x^$"])


def test_histograms_cope_with_graphs_without_edges(tmp_path):
    draw_histograms(ODD[:1], ODD[:2], tmp_path / "histograms.png")
    assert imread(tmp_path / "histograms.png").std() > 0


def test_bad_input_is_named_and_leaves_no_file(tmp_path):
    path = tmp_path / "picture.png"
    with pytest.raises(InputError, match="must end in"):
        draw_graphs(ODD, tmp_path / "picture.txt")
    with pytest.raises(InputError, match="not 0"):
        draw_graphs([], path)
    with pytest.raises(InputError, match="5 graphs, but 1 titles"):
        draw_graphs(ODD, path, titles=["one"])
    with pytest.raises(InputError, match=r"rows\['a'\]\[0\]: the graph has no nodes"):
        draw_rows({"a": [nx.Graph()]}, path)
    with pytest.raises(InputError, match="no row 'b'"):
        draw_rows({"a": ODD}, path, titles={"b": []})
    assert not list(tmp_path.iterdir())
