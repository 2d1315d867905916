"""Checkpoints, the loss history and the progress bar."""

import time
from io import BytesIO
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
import torch
from pytorch_lightning.plugins.io import TorchCheckpointIO

from isalgraph_ml.console import console, progress_bar
from isalgraph_ml.models.store import read_checkpoint
from isalgraph_ml.storage import atomic, write_text


class SafeCheckpointIO(TorchCheckpointIO):
    """Writes atomically, and reads only tensors and plain values."""

    def save_checkpoint(self, checkpoint: dict[str, Any], path: Any, *_: Any, **__: Any) -> None:
        content = BytesIO()  # writing it ourselves makes a full disk an OSError
        torch.save(checkpoint, content)
        with atomic(path) as draft:
            draft.write_bytes(content.getbuffer())

    def load_checkpoint(self, path: Any, *_: Any, **__: Any) -> dict[str, Any]:
        return read_checkpoint(path)


class Checkpoints(pl.Callback):
    """After each round: best.ckpt if the validation loss fell, last.ckpt, and metrics.csv."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.history: list[dict[str, float]] = []
        self.seconds = 0.0  # of wall time in those rounds

    def on_train_epoch_start(self, *_: Any, **__: Any) -> None:
        self._began = time.monotonic()

    def on_train_epoch_end(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        if not (losses := _round_losses(trainer)):
            return
        self.seconds += time.monotonic() - self._began
        self.history.append({"step": trainer.global_step, **losses})
        is_best = losses["val_loss"] <= min(row["val_loss"] for row in self.history)
        for name in ("best", "last") if trainer.strategy.broadcast(is_best) else ("last",):
            trainer.save_checkpoint(self.folder / "checkpoints" / f"{name}.ckpt")
        if trainer.is_global_zero:
            rows = "".join(",".join(map(str, row.values())) + "\n" for row in self.history)
            write_text(self.folder / "metrics.csv", f"step,train_loss,val_loss\n{rows}")

    def state_dict(self) -> dict[str, Any]:
        return {"history": self.history, "seconds": self.seconds}

    def load_state_dict(self, state_dict: dict[str, Any]) -> None:
        self.history, self.seconds = state_dict["history"], state_dict["seconds"]


class Progress(pl.Callback):
    """One bar for the whole run, and a line for each round."""

    def on_train_start(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        self.bar = progress_bar(trainer.is_global_zero)
        self.task = self.bar.add_task("Training", total=trainer.max_steps)
        self.bar.start()

    def on_train_batch_end(self, trainer: pl.Trainer, *_: Any, **__: Any) -> None:
        self.bar.update(self.task, completed=trainer.global_step)

    def on_train_epoch_end(self, trainer: pl.Trainer, module: pl.LightningModule) -> None:
        if (losses := _round_losses(trainer)) and trainer.is_global_zero:
            train, val = losses.values()
            step = f"{trainer.global_step:>{len(str(trainer.max_steps))}}/{trainer.max_steps}"
            console.print(f"step {step}  train loss {train:.4f}  val loss {val:.4f}")

    def on_train_end(self, *_: Any, **__: Any) -> None:
        self.bar.stop()

    def on_exception(self, *_: Any, **__: Any) -> None:
        if hasattr(self, "bar"):
            self.bar.stop()


def _round_losses(trainer: pl.Trainer) -> dict[str, float]:
    """Empty just after resuming, when Lightning ends the checkpoint's round a second time."""
    metrics = trainer.callback_metrics
    if "train_loss" not in metrics:
        return {}
    return {key: float(metrics[key]) for key in ("train_loss", "val_loss")}
