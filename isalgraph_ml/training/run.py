"""A training run, from its config to its finished folder."""

import json
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import torch

from isalgraph_ml.config import Config
from isalgraph_ml.console import console, print_scores
from isalgraph_ml.data.sources import SplitData, load_data
from isalgraph_ml.generation.card import GeneratorCard
from isalgraph_ml.models.store import read_model
from isalgraph_ml.storage import write_text
from isalgraph_ml.training import folder as run_folder
from isalgraph_ml.training.callbacks import Checkpoints, Progress
from isalgraph_ml.training.fitting import fit, is_first_process, thread_count, wandb_logger
from isalgraph_ml.training.generators import GeneratorLearner
from isalgraph_ml.training.learner import Learner
from isalgraph_ml.training.report import check_evaluation
from isalgraph_ml.training.trials import choose_order


def run(config: Config, graphs: Sequence[Any] | None = None) -> Path:
    folder = Path(config.run_dir or run_folder.new_folder_name()).expanduser()
    first, resuming = is_first_process(config), bool(config.resume)
    check_evaluation(config.evaluation)
    if first:
        run_folder.check_free(folder, resuming)
    with thread_count(config.trainer.threads):
        data = load_data(config.data, graphs)
        if first:
            console.print(data.summary())
        config = _settle(replace(config, run_dir=str(folder)), data)
        torch.manual_seed(config.seed)
        learner = _learner(config, data)
        with run_folder.claimed(folder, resuming) if first else nullcontext():
            if first:
                write_text(folder / run_folder.CONFIG, run_folder.as_yaml(config))
            _train(learner, folder)
    return folder


def _settle(config: Config, data: SplitData) -> Config:
    """Fill in what the config leaves to a parent model or to trials."""
    if config.init_from:
        parent = GeneratorCard.of(read_model(config.init_from))
        model = replace(parent.model, conditional=config.model.conditional)
        config = replace(config, model=model, order=config.order or parent.order)
    if config.order == "auto":
        return replace(config, order=choose_order(config, data))
    return replace(config, order=config.order or "cost")


def _learner(config: Config, data: SplitData) -> Learner:
    if config.model.kind == "embedder":
        from isalgraph_ml.training.embedder import EmbedderLearner

        return EmbedderLearner(config, data)
    return GeneratorLearner(config, data)


def _train(learner: Learner, folder: Path) -> None:
    config, last = learner.config, folder / run_folder.LAST
    checkpoints = Checkpoints(folder)
    callbacks = [checkpoints, Progress()] if config.trainer.progress else [checkpoints]
    logger = wandb_logger(config, folder) if config.logger.kind == "wandb" else None
    fit(learner, callbacks, logger, last if config.resume and last.exists() else None)
    if not learner.trainer.is_global_zero:
        return

    stored = read_model(folder / "checkpoints" / f"{config.trainer.export}.ckpt")
    scores = learner.finish(stored, folder) | {"train_seconds": round(checkpoints.seconds, 1)}
    if logger:
        logger.log_metrics(scores, learner.global_step)
        for picture in sorted(folder.glob("*.png")):
            logger.log_image(picture.stem, [str(picture)])
        logger.experiment.finish()
    write_text(folder / run_folder.METRICS, json.dumps(scores, indent=1) + "\n")
    print_scores(scores)
    console.print(f"The run is in {folder}")
