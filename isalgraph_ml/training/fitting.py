"""Running a learner under Lightning's trainer."""

import logging
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

import pytorch_lightning as pl
import torch
from lightning_fabric.utilities.exceptions import MisconfigurationException
from pytorch_lightning.loggers import WandbLogger
from pytorch_lightning.utilities.warnings import PossibleUserWarning

from isalgraph_ml.config import Config
from isalgraph_ml.data.module import Rounds
from isalgraph_ml.errors import InputError
from isalgraph_ml.training.callbacks import SafeCheckpointIO
from isalgraph_ml.training.learner import Learner


def process_count(config: Config) -> int:
    return config.trainer.devices * config.trainer.num_nodes


def is_first_process(config: Config) -> bool:
    """Whether this process writes the run folder. It is asked before Lightning knows the ranks."""
    if process_count(config) == 1:
        return True
    if "RANK" in os.environ:  # torchrun
        return os.environ["RANK"] == "0"
    return all(
        os.environ.get(name, "0") == "0" for name in ("LOCAL_RANK", "NODE_RANK", "SLURM_PROCID")
    )


def wandb_logger(config: Config, folder: Path) -> WandbLogger:
    logger = config.logger
    offline = logger.offline or os.environ.get("WANDB_MODE") == "offline"
    if offline:
        os.environ.setdefault("WANDB_ERROR_REPORTING", "false")  # which would go online
    return WandbLogger(
        folder.name, folder, offline=offline, project=logger.project, config=asdict(config)
    )


def fit(
    learner: Learner,
    callbacks: Sequence[pl.Callback] = (),
    logger: WandbLogger | None = None,
    checkpoint: Path | None = None,
) -> None:
    settings = learner.config.trainer
    rounds = Rounds(learner.train_batch, learner.val_batches(), settings.round_steps)
    with _quiet_lightning():
        try:
            trainer = pl.Trainer(
                accelerator=settings.accelerator,
                devices=settings.devices,
                num_nodes=settings.num_nodes,
                strategy="ddp" if process_count(learner.config) > 1 else "auto",
                precision="bf16-mixed" if settings.precision == "bf16-mixed" else "32-true",
                max_steps=settings.steps,
                max_epochs=-1,
                callbacks=list(callbacks),
                plugins=[SafeCheckpointIO()],
                logger=logger or False,
                log_every_n_steps=1,
                num_sanity_val_steps=0,
                use_distributed_sampler=False,
                enable_checkpointing=False,
                enable_model_summary=False,
                enable_progress_bar=False,
            )
        except MisconfigurationException as error:
            raise InputError(f"trainer: {error}") from None
        trainer.fit(learner, datamodule=rounds, ckpt_path=checkpoint)


@contextmanager
def thread_count(threads: int | None) -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(threads or before)
    try:
        yield
    finally:
        torch.set_num_threads(before)


@contextmanager
def _quiet_lightning() -> Iterator[None]:
    """Without the hardware banner, and advice about loaders that we do not use."""
    loggers = [logging.getLogger(name) for name in ("pytorch_lightning", "lightning_fabric")]
    levels = [logger.level for logger in loggers]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PossibleUserWarning)
            warnings.filterwarnings("ignore", ".*LeafSpec.*")
            for logger in loggers:
                logger.setLevel(logging.WARNING)
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
