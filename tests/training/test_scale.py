import json
import sys

import pytest
import yaml

from tests.helpers import TINY, run_process, train_command

# Lightning starts this script again for the second process. Each notes what it does.
WATCHED = """
import json, os, sys
from isalgraph_ml.data import cache
from isalgraph_ml.training import generators, run
from isalgraph_ml.cli import main

def watch(owner, name, describe):
    real = getattr(owner, name)
    def watched(*arguments, **options):
        result = real(*arguments, **options)
        with open(f"events{os.environ.get('LOCAL_RANK', 0)}", "a") as events:
            print(json.dumps([name, describe(arguments, result)]), file=events)
        return result
    setattr(owner, name, watched)

weights = lambda arguments, _: sum(p.double().sum().item() for p in arguments[0].parameters())
watch(generators.GeneratorLearner, "train_batch", lambda _, batch: batch.choices.tolist())
watch(cache, "write_shard", lambda *_: None)
watch(run, "fit", weights)
watch(os, "fsync", lambda *_: None)
sys.exit(main(["train", *sys.argv[1:]]))
"""


def test_two_processes_share_the_work_and_one_writes(tmp_path, graph_file):
    (tmp_path / "watched.py").write_text(WATCHED)
    options = ("trainer=ddp_cpu", f"data.path={graph_file}", "data.cache_dir=cache")
    run_process([sys.executable, "watched.py", *TINY, *options], cwd=tmp_path)

    def events(rank, name):
        lines = (tmp_path / f"events{rank}").read_text().splitlines()
        return [json.dumps(value) for kind, value in map(json.loads, lines) if kind == name]

    assert len({*events(0, "train_batch"), *events(1, "train_batch")}) == 12
    assert (len(events(0, "write_shard")), len(events(1, "write_shard"))) == (1, 0)
    assert events(0, "fsync")
    assert not events(1, "fsync")
    assert events(0, "fit") == events(1, "fit") != []
    (run,) = (tmp_path / "runs").iterdir()
    assert (run / "metrics.json").exists()


@pytest.mark.parametrize("launcher", ["basic", "submitit_local"])
def test_a_sweep_gives_each_job_its_folder(tmp_path, graph_file, launcher):
    sweep = tmp_path / "sweep"
    options = (f"hydra/launcher={launcher}", f"data.path={graph_file}", f"run_dir={sweep}")
    run_process(train_command("--multirun", "seed=4,5", *options), cwd=tmp_path)
    for job, seed in enumerate((4, 5)):
        assert yaml.safe_load((sweep / f"{job}" / "config.yaml").read_text())["seed"] == seed
        assert (sweep / f"{job}" / "metrics.json").exists()
