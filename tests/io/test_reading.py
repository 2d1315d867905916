"""Finding files, telling their formats, and decoding them."""

import codecs
import gzip
import io
import subprocess
import sys
from dataclasses import fields
from itertools import islice

import networkx as nx
import pytest

from isalgraph_ml.errors import InputError, IsalGraphWarning
from isalgraph_ml.io import ReadOptions, find_splits, iter_graphs, read_graphs
from isalgraph_ml.io.formats import SUFFIXES
from tests.io.samples import EDGES, GRAPH, NAMED, SAMPLES, assert_is_sample, shape, strict

pytestmark = strict

SAVES = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16, unmarked": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "blank lines around": lambda text: f"\n\n{text}\n\n".encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-8-sig")),
}


@pytest.fixture
def stdin(monkeypatch):
    def pipe(text, **options):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return read_graphs("-", **options)

    return pipe


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_however_it_is_saved(read, name, save):
    saved_as = name.upper() + ".GZ" if save == "gzip" else name
    assert_is_sample(read(saved_as, SAVES[save](SAMPLES[name])), name)


@pytest.mark.parametrize("name", NAMED)
def test_cp1252_is_read_with_a_warning_that_names_the_option(read, name):
    content = NAMED[name].encode("cp1252")
    with pytest.warns(IsalGraphWarning, match="cp1252.*option encoding"):
        assert_is_sample(read(name, content), name)
    assert_is_sample(read(name, content, encoding="cp1252"), name)


def test_a_stray_byte_leaves_the_rest_as_utf8(read):
    with pytest.warns(IsalGraphWarning, match="cp1252"):
        assert list(read("a.edges", "Zoë Ren".encode() + b"\xe9")[0]) == ["Zoë", "René"]


def test_an_encoding_that_xml_declares(read):
    text = NAMED["g.graphml"].replace("UTF-8", "ISO-8859-2").replace("Zoë", "Łódź")
    assert "Łódź" in read("g.graphml", text.encode("iso-8859-2"))[0]


@pytest.mark.parametrize("name", sorted(set(SAMPLES) - {"g.smi"}))
def test_formats_are_told_by_content(read, stdin, name):
    assert_is_sample(stdin(SAMPLES[name]), name)
    assert_is_sample(read("g.txt", SAMPLES[name]), name)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("CV\n", "graph6 or isalgraph"),
        ("CCC\nCCN\n", "isalgraph or smiles"),
        ("CCO ethanol\n", "smiles or edgelist"),
        ("hello\n", "cannot tell"),
    ],
)
def test_doubtful_content_names_the_option(stdin, text, doubt):
    with pytest.raises(InputError, match=f"standard input: .*{doubt}.*option format"):
        stdin(text)


def test_format_overrides_the_suffix_and_the_content(read, stdin):
    assert len(stdin("CV\n", format="g6")[0]) == 4
    assert len(read("a.g6", "CV\n", format="isalgraph")[0]) == 2


@pytest.mark.parametrize("name", NAMED)
def test_direction_can_be_overridden(read, name):
    (graph,) = read(name, NAMED[name], directed=True)
    assert set(graph.edges) == set(EDGES)
    assert graph.is_directed()


def test_edges_without_an_order_become_both_arcs_and_back(read):
    assert set(read("a.g6", "A_", directed=True)[0].edges) == {(0, 1), (1, 0)}
    assert shape(read("a.d6", "&AW", directed=False)[0]) == shape(nx.path_graph(2))


def test_lines_are_named_and_blamed_by_their_number(read):
    graphs = read("a.isal", "# comment\nW\n\nVV\tmy name\n")
    assert [(graph.name, len(graph)) for graph in graphs] == [("a.isal:2", 1), ("my name", 3)]
    with pytest.raises(InputError, match=r"a\.isal, line 3: 'x' at position 2"):
        read("a.isal", "V\n\nVVx\n")


def test_iteration_is_lazy_and_still_warns_when_it_stops_early(tmp_path):
    (tmp_path / "a.d6").write_text("&@_\n" * 3 + "not graph6\n")
    graphs = iter_graphs(tmp_path / "a.d6")
    assert len(list(islice(graphs, 2))) == 2
    with pytest.warns(IsalGraphWarning, match="2 self-loop"):
        graphs.close()


def test_folders_and_globs_read_in_natural_order(tmp_path):
    folder = tmp_path / "my [data], é=1"
    folder.mkdir()
    for name in ["g10.gml", "g2.csv", "g1.json"]:
        (folder / name).write_text(SAMPLES["g." + name.split(".")[1]], encoding="utf-8")
    for name in ["README.txt", ".hidden.csv"]:
        (folder / name).write_text("not a graph")
    assert [graph.name for graph in read_graphs(folder)] == ["g1", "g2", "g10"]
    assert [graph.name for graph in read_graphs(tmp_path / "**" / "g1*")] == ["g1", "g10"]

    (folder / "picture.png").touch()
    (folder / "empty.g6").touch()
    with pytest.warns(IsalGraphWarning) as caught:
        assert [shape(graph) for graph in read_graphs(folder)] == [shape(GRAPH)] * 3
    assert [str(warning.message).split()[-1] for warning in caught] == ["picture.png", "empty.g6"]


def test_one_warning_covers_all_the_files_of_a_read(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.edges").write_text("1 1\n1 2\n2 1\n1 2\n")
    with pytest.warns(IsalGraphWarning, match="2 self-loop.* 4 parallel") as caught:
        assert [graph.size() for graph in read_graphs(tmp_path)] == [1, 1]
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "found no graphs"),
        ("?\n", {}, "line 1: .* has no nodes"),
        (b"PK\x03\x04", {}, "archive or a workbook"),
        (b"\x89PNG\0\0", {}, "not text"),
        (b"# \x81\n", {}, "line 1: .*option encoding"),
        (b"\xff", {"encoding": "utf-8"}, "option encoding"),
        (gzip.compress(b"A_\n", mtime=0)[:-4], {}, "gzip data are damaged"),
        ("A_", {"format": "dot"}, "not a format"),
        ("A_", {"encoding": "klingon"}, "not a known text encoding"),
        ("A_", {"directed": "no"}, "true or false"),
        ("A_", {"delimiter": "::"}, "a character"),
        ("A_", {"skip_lines": -1}, "0 or more"),
        ("A_", {"sep": ","}, "not a reading option"),
    ],
)
def test_mistakes_are_explained(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read("a.g6", content, **options)


def test_a_missing_path_fails_before_the_iteration(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        iter_graphs(tmp_path / "*.g6")


def test_find_splits(tmp_path):
    assert find_splits(tmp_path) is None
    for name in ["Train.G6", "validation.smi.gz", "test.csv", "train.png", "samples.g6"]:
        (tmp_path / name).touch()
    found = {split: path.name for split, path in find_splits(tmp_path).items()}
    assert found == {"train": "Train.G6", "val": "validation.smi.gz", "test": "test.csv"}
    assert find_splits(tmp_path / "test.csv") is None
    (tmp_path / "valid.g6").touch()
    with pytest.raises(InputError, match="could be the val split"):
        find_splits(tmp_path)


def test_the_help_names_every_format():
    helps = {option.name: option.metadata["help"] for option in fields(ReadOptions)}
    assert set(SUFFIXES) <= set(helps["format"].replace(",", "").split())


def test_a_real_pipe_is_read_without_heavy_imports():
    code = (
        "import sys; from isalgraph_ml.io import read_graphs; print(len(read_graphs('-')), "
        "*{'rdkit', 'torch', 'igraph', 'numba'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], input=b"Dx?\nA_\n", capture_output=True)
    assert done.stdout.split() == [b"2"], done.stderr


def test_a_tu_set_with_an_empty_edge_file_is_refused(tmp_path):
    (tmp_path / "SET_graph_indicator.txt").write_text("1\n1\n2\n")
    (tmp_path / "SET_A.txt").touch()
    with pytest.raises(InputError, match=r"SET_A\.txt.*no edge at all"):
        read_graphs(tmp_path)
