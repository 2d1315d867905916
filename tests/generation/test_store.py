import json
import os
import shutil

import pytest
import torch

import isalgraph_ml as ig
from isalgraph_ml.errors import InputError


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


@pytest.fixture
def export(plain_run, tmp_path):
    return shutil.copytree(plain_run / "model", tmp_path / "model")


def edit(path, change):
    values = json.loads(path.read_text())
    change(values)
    path.write_text(json.dumps(values))


def test_a_checkpoint_cannot_run_code(tmp_path):
    torch.save({"state_dict": Trap(tmp_path / "ran")}, tmp_path / "bad.ckpt")
    with pytest.raises(InputError, match=r"bad\.ckpt: refused"):
        ig.load_generator(tmp_path / "bad.ckpt")
    assert not (tmp_path / "ran").exists()


def test_the_transformers_config_of_an_export_is_never_read(export):
    (export / "config.json").write_text('{"auto_map": {"AutoModel": "trap.Model"}}')
    assert type(ig.load_generator(export).network).__name__ == "LlamaForCausalLM"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda card: card.update(format=99), "format 99.*upgrade"),
        (lambda card: card["model"].update(kind="os.system"), "model.kind must be one of"),
        (lambda card: card["model"].update(_target_="os.system"), "damaged"),
        (lambda card: card["model"].update(width=8192, layers=100), "do not fit"),
        (lambda card: card.update(sizes=[[0, 10**9, 1]]), "node count"),
        (lambda card: card.pop("sizes"), "damaged"),
    ],
)
def test_a_bad_card_is_refused_by_name(export, change, message):
    edit(export / "isalgraph.json", change)
    with pytest.raises(InputError, match=f"{export}: .*{message}"):
        ig.load_generator(export)


@pytest.mark.parametrize("name", ["isalgraph.json", "model.safetensors", "train.isal.gz"])
def test_a_truncated_export_is_refused_by_name(export, name):
    (export / name).write_bytes((export / name).read_bytes()[:60])
    with pytest.raises(InputError, match=f"{export}: damaged"):
        ig.load_generator(export).sample(1, seed=0, novel=True)


@pytest.mark.parametrize("size", [0, 10, 5000])
def test_a_truncated_checkpoint_is_refused_by_name(plain_run, tmp_path, size):
    whole = (plain_run / "checkpoints" / "last.ckpt").read_bytes()
    (tmp_path / "cut.ckpt").write_bytes(whole[:size])
    with pytest.raises(InputError, match=r"cut\.ckpt: "):
        ig.load_generator(tmp_path / "cut.ckpt")
