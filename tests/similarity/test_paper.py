import runpy
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.stats import linregress, spearmanr

from isalgraph_ml.io import write_graphs

SCRIPTS = Path(__file__).parents[2] / "scripts/paper"


@pytest.fixture
def run(monkeypatch, tmp_path):
    def run_script(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, "--output", str(tmp_path), *arguments])
        return runpy.run_path(str(SCRIPTS / name), run_name="__main__")

    return run_script


def test_the_fit_from_counts_agrees_with_scipy():
    x, noise = np.random.default_rng(0).integers(0, 9, (2, 500))
    fit = runpy.run_path(str(SCRIPTS / "correlation.py"))["fit"]({"ged": x, "y": x + noise}, "y")
    line = linregress(x, x + noise)
    assert fit == pytest.approx((spearmanr(x, x + noise).statistic, line.slope, line.intercept))


def test_the_correlation_table_covers_every_pair(run, tmp_path):
    graphs = [graph for graph in nx.graph_atlas_g()[3:53] if nx.is_connected(graph)]
    for name in "letter_low", "letter_med", "letter_high", "linux", "aids":
        write_graphs(graphs, tmp_path / f"similarity/{name}.g6")
    run("correlation.py", "--data", str(tmp_path))
    assert "| pairs |" + " 435 |" * 5 in (tmp_path / "correlation.md").read_text()
    assert (tmp_path / "correlation.png").exists()


def test_the_house_has_the_papers_ten_neighbours(run, tmp_path):
    run("neighbourhood.py")
    assert "One edge away: 10 neighbours" in (tmp_path / "neighbourhood.txt").read_text()


def test_paths_are_drawn(run, tmp_path):
    run("paths.py")
    assert {file.name for file in tmp_path.iterdir()} == {"interpolation.png", "random_walks.png"}
