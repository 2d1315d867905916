import errno
import shutil
import subprocess
import time
from pathlib import Path

import pytest
import torch
from safetensors.torch import load_file

import isalgraph_ml as ig
from isalgraph_ml.errors import InputError, IsalGraphError, StorageError
from isalgraph_ml.storage import atomic
from isalgraph_ml.training.folder import claimed
from tests.helpers import ring_graphs, tiny_run, train_command


def last_step(run):
    return torch.load(run / "checkpoints" / "last.ckpt")["global_step"]


def test_a_killed_run_resumes_to_the_same_weights(tmp_path, graph_file):
    killed = tmp_path / "killed, é=1"
    settings = (f"data.path={graph_file}", "trainer.steps=300", "trainer.rounds=15")
    settings += ("trainer.threads=1",)
    with subprocess.Popen(train_command(*settings, f"run_dir={killed}")) as process:
        while not (killed / "metrics.csv").exists() and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    assert 0 < last_step(killed) < 300

    with pytest.raises(InputError, match="unfinished run; add resume=true"):
        tiny_run(killed, *settings)
    with pytest.raises(InputError, match=r"trainer\.steps=300, which resume cannot change"):
        ig.train(f"resume={killed}", "trainer.steps=400")
    with pytest.raises(InputError, match=r"model\.kind=phrase, which resume cannot change"):
        ig.train(f"resume={killed}", "model=plain")
    with pytest.raises(InputError, match="training data changed"):
        ig.train(f"resume={shutil.copytree(killed, tmp_path / 'copy')}", graphs=ring_graphs(9))
    tiny_run(killed, *settings, "experiment=generate", "resume=true")

    runs = killed, tiny_run(tmp_path / "unbroken", *settings)
    weights = [load_file(run / "model" / "model.safetensors") for run in runs]
    torch.testing.assert_close(*weights, atol=0, rtol=0)
    assert len({(run / "metrics.csv").read_text() for run in runs}) == 1


def test_a_run_stopped_after_its_last_step_only_finishes(phrase_run, tmp_path):
    run = shutil.copytree(phrase_run, tmp_path / "run")
    (run / "metrics.json").unlink()
    ig.train(f"resume={run}")
    assert (run / "samples.g6").read_text() == (phrase_run / "samples.g6").read_text()
    assert (run / "metrics.json").exists()


@pytest.mark.parametrize("extra", [(), ("resume=true",)])
def test_a_finished_run_is_never_overwritten(phrase_run, extra):
    with pytest.raises(InputError, match="finished run"):
        ig.train(f"run_dir={phrase_run}", *extra)


def test_a_folder_of_data_is_not_a_run_folder(tmp_path):
    ig.write_graphs(ring_graphs(9), tmp_path / "train.g6")
    with pytest.raises(InputError, match=r"could overwrite train\.g6"):
        tiny_run(tmp_path, f"data.path={tmp_path}")


def test_two_runs_cannot_write_one_folder(tmp_path):
    with claimed(tmp_path, resuming=False), pytest.raises(InputError, match="another run"):
        tiny_run(tmp_path, graphs=ring_graphs(9))


def test_a_loss_of_nan_stops_the_run(tmp_path):
    with pytest.raises(IsalGraphError, match=r"the loss is (NaN|infinite) at step \d"):
        tiny_run(tmp_path, "trainer.lr=1e30", graphs=ring_graphs(9))
    assert not (tmp_path / "metrics.json").exists()


def test_a_full_disk_keeps_the_last_good_checkpoint(tmp_path, monkeypatch):
    write = Path.write_bytes

    def fills_up(path, content):
        if (tmp_path / "metrics.csv").exists():
            write(path, content[:100])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", fills_up)
    with pytest.raises(StorageError, match=r"\.ckpt: cannot write: No space left"):
        tiny_run(tmp_path, graphs=ring_graphs(9))
    assert last_step(tmp_path) == 3
    assert {path.name for path in (tmp_path / "checkpoints").iterdir()} == {
        "best.ckpt",
        "last.ckpt",
    }


def test_a_folder_is_replaced_whole_or_not_at_all(tmp_path):
    def write(text, fail=False):
        with atomic(tmp_path / "model") as draft:
            draft.mkdir()
            (draft / text).touch()
            if fail:
                raise KeyboardInterrupt

    write("one")
    write("two")
    with pytest.raises(KeyboardInterrupt):
        write("three", fail=True)
    assert [path.name for path in tmp_path.rglob("*")] == ["model", "two"]
