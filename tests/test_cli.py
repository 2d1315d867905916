import csv
import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import isalgraph_ml as ig
from isalgraph_ml.cli import main
from tests.helpers import ROOT, ring_graphs, run_process

COMMAND = str(Path(sys.executable).with_name("isalgraph-ml"))


@pytest.fixture
def run(capsys):
    def run(*arguments):
        assert main(list(map(str, arguments))) == 0
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("arguments", [["--help"], ["train", "--help"], ["sample", "--help"]])
def test_help_loads_nothing_heavy(arguments):
    done = run_process([sys.executable, "-X", "importtime", COMMAND, *arguments])
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "usage: isalgraph-ml" in done.stdout
    assert "isalgraph_ml.cli" in loaded
    assert not loaded & {"torch", "numba", "transformers", "matplotlib", "hydra"}


def test_encode_decode_and_draw_in_a_pipe(tmp_path, graph_file):
    pipe = '"$0" encode "$1" | tee strings | "$0" decode | tee graphs.g6 | "$0" draw --limit 4'
    done = run_process(["bash", "-o", "pipefail", "-c", pipe, COMMAND, graph_file], cwd=tmp_path)
    assert (tmp_path / "strings").read_text().split() == ig.encode_many(ring_graphs())
    assert all(map(nx.is_isomorphic, nx.read_graph6(tmp_path / "graphs.g6"), ring_graphs()))
    assert (tmp_path / "graphs.png").read_bytes().startswith(b"\x89PNG")
    assert "first 4 of 60" in done.stderr


def test_a_closed_pipe_is_no_error(graph_file):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([COMMAND, "encode", graph_file], **pipes) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 0


def test_decode_takes_a_string_and_encode_writes_a_lone_node_as_w(run, tmp_path):
    assert run("decode", "VVPnC") == "Bw\n"
    (tmp_path / "small.g6").write_text("@\nBw\n")
    assert run("encode", tmp_path / "small.g6") == "W\nVVPnC\n"


def test_the_sample_script_takes_keys_and_values(phrase_run, tmp_path):
    script, output = ROOT / "scripts" / "sample.py", tmp_path / "a, b=é.g6"
    options = [f"checkpoint={phrase_run}", "num_samples=7", f"output={output}", "seed=1"]
    run_process([sys.executable, script, *options, "novel=true", "nodes=8-9", "min_p=0.01"])
    expected = ig.load_generator(phrase_run).sample(7, 1, novel=True, nodes=(8, 9), min_p=0.01)
    assert [g.adj for g in nx.read_graph6(output)] == [g.adj for g in expected]


def test_sample_prints_the_strings_that_the_model_wrote(run, phrase_run):
    printed = run("sample", phrase_run, "-n", 5, "--seed", 0, "--output-format", "isalgraph")
    graphs = ig.load_generator(phrase_run).sample(5, seed=0)
    assert printed.split() == [graph.graph["isalgraph"] for graph in graphs]


def test_evaluate_prints_json_and_draws(run, graph_file, tmp_path):
    options = ("--train", graph_file, "--validity", "tree", "--histograms", tmp_path / "h.png")
    scores = json.loads(run("evaluate", graph_file, graph_file, *options))
    assert (scores["valid"], scores["novel"]) == (0, 0)
    assert scores["mmd_orbit"] == pytest.approx(0, abs=1e-9)
    assert (tmp_path / "h.png").exists()


def test_embed_index_and_search(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model = ROOT / "tests" / "stored" / "embedder-1" / "levenshtein"
    Path("known.smi").write_text("CCCCCC hexane\nC1CCCCC1 =ring\nCC(C)(C)C 007\n")
    Path("query.smi").write_text("c1ccccc1 benzene\n")

    run("embed", model, "known.smi", "-o", "vectors.npy")
    _, *rows = csv.reader(run("embed", model, "known.smi").splitlines())
    assert [row[0] for row in rows] == ["hexane", "'=ring", "007"]
    assert np.array_equal(np.array([row[1:] for row in rows], np.float32), np.load("vectors.npy"))

    run("index", "known.smi", "known.index", "--model", model)
    for options in ([], ["--model", model, "--draw", "hits.png"]):
        printed = run("search", "known.index", "query.smi", "-k", 1, *options)
        assert printed.splitlines()[1:] == ["benzene,1,'=ring,0,True"]
    assert Path("hits.png").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("encode missing.g6", "missing.g6: no such file"),
        ("encode bad.g6", "bad.g6"),
        ("encode bad.g6 --mehtod auto", "--mehtod"),
        ("decode bad.isal", "position 2"),
        ("sample checkpoint=nowhere", "nowhere: no such file"),
        ("sample checkpoint=bad.g6", "bad.g6"),
        ("sample num_smaples=3", "num-smaples"),
        ("sample", "needs checkpoint="),
        ("train trainer.stpes=3", "stpes"),
        ("train data.path=bad.g6", "bad.g6"),
        ("train -m seed=1,2 trainer.stpes=3", "stpes"),
        ("train evaluation.validity=plnar", "plnar"),
        ("train resume=nowhere", "nowhere"),
        ("paint", "invalid choice"),
    ],
)
def test_a_mistake_gets_one_line_and_a_failure(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("bad.g6").write_text("Bw\nB!!\n")
    Path("bad.isal").write_text("VVx\n")
    with pytest.raises(SystemExit) as stop:
        sys.exit(main(arguments.split()))
    (line,) = capsys.readouterr().err.splitlines()
    assert stop.value.code
    assert line.startswith("error: ")
    assert message in line
