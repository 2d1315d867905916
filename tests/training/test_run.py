import csv
import json

import networkx as nx
import pytest
import torch
import yaml

import isalgraph_ml as ig
from isalgraph_ml.errors import InputError
from tests.helpers import ring_graphs, run_process, tiny_run, train_command


def test_the_run_folder_stands_alone(phrase_run):
    files = {str(path.relative_to(phrase_run)) for path in phrase_run.rglob("*")}
    assert files >= {
        *("config.yaml", "metrics.json", "metrics.csv", "samples.g6", "samples.png"),
        *("train.g6", "val.g6", "test.g6", "checkpoints/best.ckpt", "checkpoints/last.ckpt"),
        *("model/model.safetensors", "model/tokenizer.json", "model/config.json"),
    }
    graphs = {path.stem: ig.read_graphs(path) for path in phrase_run.glob("*.g6")}
    assert sum(len(graphs[split]) for split in ("train", "val", "test")) == 60
    scores = json.loads((phrase_run / "metrics.json").read_text())
    again = ig.evaluate(graphs["samples"], graphs["test"], graphs["train"], statistics=["degree"])
    assert {key: scores[key] for key in again} == pytest.approx(again)
    assert "valid" not in scores


def test_the_best_checkpoint_has_the_lowest_validation_loss(tmp_path):
    settings = ("trainer.steps=61", "trainer.rounds=8", "trainer.export=best", "trainer.lr=0.1")
    run = tiny_run(tmp_path, *settings, graphs=ring_graphs(8))
    rows = list(csv.DictReader((run / "metrics.csv").read_text().splitlines()))
    best, last = (torch.load(run / f"checkpoints/{name}.ckpt") for name in ("best", "last"))
    assert best["global_step"] == int(min(rows, key=lambda row: float(row["val_loss"]))["step"])
    assert last["global_step"] == int(rows[-1]["step"]) == 61
    assert len({row["val_loss"] for row in rows}) == 8  # the shorter last round is validated too
    exported = ig.load_generator(run).network.state_dict()
    torch.testing.assert_close(exported["query.weight"], best["state_dict"]["network.query.weight"])


def test_molecules_are_scored_as_skeletons_and_sampling_settings_are_kept(tmp_path):
    (tmp_path / "chains.smi").write_text("".join("C" * n + "c1ccccc1\n" for n in range(12)))
    run = tiny_run(tmp_path / "run", f"data.path={tmp_path}/chains.smi", "sampling.min_p=0.5")
    assert "valid" in json.loads((run / "metrics.json").read_text())
    drawn = ig.load_generator(run).sample(4, seed=0)
    assert list(map(nx.to_graph6_bytes, drawn)) == [
        nx.to_graph6_bytes(graph) for graph in ig.read_graphs(run / "samples.g6")
    ]


def test_order_auto_takes_the_best_trial(tmp_path, capsys):
    run = tiny_run(tmp_path, "order=auto", "trainer.steps=20", graphs=ring_graphs(20))
    trials = [line.split() for line in capsys.readouterr().err.splitlines() if "Trial" in line]
    assert len(trials) == 3
    winner = min(trials, key=lambda words: float(words[-1]))[2]
    assert winner == f"order={yaml.safe_load((run / 'config.yaml').read_text())['order']}:"


def test_missing_benchmark_data_say_where_to_get_them(monkeypatch, tmp_path):
    monkeypatch.delenv("ISALGRAPH_ML_DATA", raising=False)
    with pytest.raises(InputError, match=r"github\.com.*ISALGRAPH_ML_DATA"):
        tiny_run(tmp_path / "run", "experiment=planar")
    assert not (tmp_path / "run").exists()


def test_bfloat16_training(tmp_path):
    run = tiny_run(tmp_path, "trainer.precision=bf16-mixed", graphs=ring_graphs(10))
    assert len(ig.read_graphs(run / "samples.g6")) == 4


def test_wandb_logs_losses_and_pictures_offline(tmp_path, graph_file, monkeypatch):
    for name in ("WANDB_CONFIG_DIR", "WANDB_DATA_DIR", "WANDB_CACHE_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    run = tmp_path / "run"
    options = ("logger=wandb", "logger.offline=true", f"data.path={graph_file}", f"run_dir={run}")
    run_process(train_command(*options))
    (logged,) = (run / "wandb").glob("offline-run-*")
    assert list(logged.rglob("samples_*.png"))
    (record,) = logged.glob("*.wandb")
    assert all(key in record.read_bytes() for key in (b"val_loss", b"train_loss", b"mmd_degree"))
