import networkx as nx
import pytest

from isalgraph_ml.errors import InputError, IsalGraphWarning
from tests.io.samples import shape, strict

pytestmark = strict

PATH = shape(nx.path_graph(["a", "b", "c"]))


@pytest.mark.parametrize(
    "text",
    [
        "a,b\nb,c\n",
        "Source;Target;Weight\na;b;1,5\nb;c;2,5\n",
        "SOURCE|TARGET\na|b\nb|c\n",
        "source target\na \t b # note\nb  c\n",
        "sep=;\nsource;target\na;b\nb;c\n",
        "Friends in the spring term\n\nsource,target\na,b\nb,c\n",
        "Friends;;\n;;\nsource;target;\na;b;\n;;\nb;c;\n",
        "Edges from here to there\nsource,target\na,b\nb,c\n",
        "weight,Target,id,Source\n1,b,0,a\n1,c,1,b\n",
        ",source,target\n0,a,b\n1,b,c\n",
        '"source", "target"\n "a" , b \n"b","c"\n',
        "Node 1,Node 2\na,b\nNode 1,Node 2\nb,c\n",
        "# by me, today\n#source,target\na,b\n% more\nb,c\n",
        "person,friend,weight\na,b,1\nb,c,2\n",
        'source,target,note\na,b,"two\nlines"\nb,c,\n',
    ],
)
def test_tables_as_people_write_them(read, text):
    assert [shape(graph) for graph in read("a.csv", text)] == [PATH]


def test_names_stay_text(read):
    (graph,) = read("a.csv", 'source,target\nNA,null\n007,7\n1e3,"Doe, J"\n#tag,New York\n')
    assert list(graph) == ["NA", "null", "007", "7", "1e3", "Doe, J", "#tag", "New York"]


def test_a_graph_column_splits_the_rows(read):
    graphs = read("a.csv", "source,Graph ID,target\na,01,b\nx,1,\nb,01,c\n")
    assert [(graph.name, len(graph)) for graph in graphs] == [("01", 3), ("1", 1)]
    assert shape(graphs[0]) == PATH


def test_a_type_column_gives_directions(read):
    (graph,) = read("a.csv", "source,target,type\na,b,Directed\nb,c,Undirected\n")
    assert set(graph.edges) == {("a", "b"), ("b", "c"), ("c", "b")}


def test_nodes_that_are_named_like_columns(read):
    assert list(read("a.csv", "node1,node2\nnode2,node3\n")[0]) == ["node1", "node2", "node3"]


def test_words_above_numbers_are_a_header(read):
    assert list(read("a.csv", "left,right\n1,2\n")[0]) == ["1", "2"]


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        ("person,friend\na,b\nb,c\n", "option header", {"header": True}),
        (
            "g a b\ng b c\n",
            "options source_column",
            {"graph_column": 1, "source_column": "2", "target_column": "3"},
        ),
        ("Friends, spring\nsource,target\na,b\nb,c\n", "a.csv:1 'Friends'", {"skip_lines": 1}),
        ("from,to\nto,fro\n", "also nodes .set the option header", None),
        ("source,target\n1,2.0\n2,3.0\n", "'2.0' and '2'", None),
        ("source,target\na,b\nTotal,\n", "a.csv:3 'Total'", None),
        ("source,target,weight\na,b,1\nb,c,1\nTotal,,2\n", "a.csv:4 'Total'", None),
    ],
)
def test_a_guess_is_reported_with_the_option_that_settles_it(read, text, message, options):
    with pytest.warns(IsalGraphWarning, match=message):
        read("a.csv", text)
    if options:
        assert [shape(graph) for graph in read("a.csv", text, **options)] == [PATH]


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        ("Friends\na,b\nb,c\n", "line 1: .*title.*skip_lines", {"skip_lines": 1}),
        ("a:b\nb:c\n", "option delimiter", {"delimiter": ":"}),
        (
            "who,whom,year\na,b,1990\nb,c,1991\n",
            "'who', 'whom', 'year'.*source_column",
            {"source_column": "Who", "target_column": "whom"},
        ),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(read, text, message, options):
    with pytest.raises(InputError, match=message):
        read("a.csv", text)
    assert [shape(graph) for graph in read("a.csv", text, **options)] == [PATH]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ('source,target\na,"b\nb,c\n', {}, "quote"),
        ("source,target\na,b\nDoe, J,c\n", {}, "line 3: the row has 3 cells"),
        ("source,target,weight\na,b,1\n,,2\n", {}, "line 3: .*neither"),
        ("graph,source,target\n1,a,b\n,b,c\n", {}, "line 3: .*no graph id"),
        ("source,target\na,b\n", {"graph_column": "nope"}, "columns are 'source', 'target'"),
        ("source,target\na,b\n", {"target_column": 1}, "must differ"),
        ("graph,target,weight\ng,a,1\n", {}, "needs source and target columns"),
        ("to,weight\na,1\n", {}, "needs source and target columns"),
        ("source,target\n", {}, "found no graphs"),
        ("source,target\na,b\nb;c\n", {}, "line 3: .*another delimiter"),
        ("0,1,1\n1,0,0\n1,0,0\n", {}, "adjacency matrix"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n", {}, "source_column"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n", {}, "skip_lines"),
        ("*Vertices 2\n1 a\n2 b\n*Edges\n1 2\n", {}, "Pajek"),
        ("digraph {\na -> b\n}\n", {}, "DOT"),
    ],
)
def test_what_is_not_an_edge_list_is_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read("a.csv", text, **options)
