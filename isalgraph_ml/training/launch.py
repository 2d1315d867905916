"""Starting one run, or a sweep. Nothing heavy loads until the config is known to be good."""

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import hydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from isalgraph_ml.training import composing
from isalgraph_ml.training.folder import new_folder_name
from isalgraph_ml.training.resuming import resumed


def train(
    *overrides: str, graphs: Iterable[Any] | None = None, config_dir: str | Path | None = None
) -> Path:
    """Train as `isalgraph-ml train` does with the same overrides. Returns the run folder.

    `graphs`, a list of graphs or a PyG dataset, takes the place of `data.path`.
    """
    config = resumed(composing.compose(overrides, config_dir), overrides)

    from isalgraph_ml.training.run import run

    return run(config, None if graphs is None else list(graphs))


def sweep(overrides: Sequence[str], config_dir: str | Path | None = None) -> None:
    """Hydra's multirun. Each job gets a numbered folder under `run_dir`."""
    folder = dict(override.partition("=")[::2] for override in overrides).get("run_dir")
    arguments = composing.for_hydra(overrides, config_dir, sweeping=True)
    arguments.append(f"hydra.sweep.dir={composing.quoted(folder or new_folder_name())}")
    os.environ["HYDRA_FULL_ERROR"] = "1"  # raise errors, for the command to word them
    command = sys.argv  # Hydra's multirun reads its overrides from nowhere else
    sys.argv = [command[0], "--multirun", *arguments]
    try:
        with composing.plain_errors():
            hydra.main(str(composing.CONFIGS), "config", version_base="1.3")(_sweep_job)()
    finally:
        sys.argv = command


def _sweep_job(composed: DictConfig) -> None:
    from isalgraph_ml.training.run import run

    job = HydraConfig.get()
    config = replace(composing.from_hydra(composed), run_dir=job.runtime.output_dir)
    run(resumed(config, job.overrides.task))
