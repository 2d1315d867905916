"""What every Lightning module here shares: the optimizer, the schedule and the stored card."""

from abc import abstractmethod
from pathlib import Path
from typing import Any

import pytorch_lightning as pl
import torch
from torch import Tensor
from transformers import PreTrainedModel

from isalgraph_ml.config import Config
from isalgraph_ml.data.sources import SplitData
from isalgraph_ml.errors import InputError, IsalGraphError
from isalgraph_ml.models.store import CHECKPOINT_KEY, StoredModel, checkpoint_entry, pack_strings
from isalgraph_ml.training.optimizer import MuonAdamW

WARMUP_STEPS = 30
DECAY_SHARE = 0.7  # the rate falls linearly to zero over this last share of the run


class Learner(pl.LightningModule):
    """A network and how to teach it. A subclass fills in the abstract methods."""

    def __init__(self, config: Config, data: SplitData, network: PreTrainedModel) -> None:
        super().__init__()
        self.config, self.data, self.network = config, data, network.train()
        self.packed_strings = pack_strings([])
        self._digest = data.digest()

    @abstractmethod
    def card(self) -> dict[str, Any]:
        """Plain values that say how to build and use the network."""

    @abstractmethod
    def train_batch(self, number: int) -> Any:
        """The same batch whenever it is given the same number."""

    @abstractmethod
    def val_batches(self) -> list[Any]: ...

    @abstractmethod
    def loss(self, batch: Any) -> tuple[Tensor, int]:
        """The summed loss, and how many terms it sums."""

    @abstractmethod
    def finish(self, stored: StoredModel, folder: Path) -> dict[str, float]:
        """Export the trained model into the run folder, draw its pictures and score it."""

    def training_step(self, batch: Any, _: int) -> Tensor:
        loss, terms = self.loss(batch)
        self._log_loss("train_loss", loss, terms)
        return loss / self.config.trainer.batch_tokens  # so that a small batch counts for less

    def validation_step(self, batch: Any, _: int) -> None:
        self._log_loss("val_loss", *self.loss(batch))

    def _log_loss(self, name: str, loss: Tensor, terms: int) -> None:
        if not torch.isfinite(loss):
            raise IsalGraphError(
                f"the loss is {'NaN' if loss.isnan() else 'infinite'} at step {self.global_step}, "
                "so training stopped; the checkpoints so far are kept. Try a lower trainer.lr"
            )
        mean = loss.detach() / terms
        self.log(name, mean, on_step=False, on_epoch=True, batch_size=terms, sync_dist=True)

    def configure_optimizers(self) -> torch.optim.Optimizer:
        return MuonAdamW(self.network, self.config.trainer.lr, self.config.trainer.weight_decay)

    def on_train_batch_start(self, batch: Any, batch_idx: int) -> None:
        steps, step = self.config.trainer.steps, self.global_step
        share = min((step + 1) / WARMUP_STEPS, 1, (steps - step) / (DECAY_SHARE * steps))
        for group in self.trainer.optimizers[0].param_groups:
            group["lr"] = share * self.config.trainer.lr

    def on_train_batch_end(self, *_: Any, **__: Any) -> None:
        if self.global_step == self.config.trainer.steps:
            self.trainer.should_stop = True  # or a shorter last round would not be validated

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint[CHECKPOINT_KEY] = checkpoint_entry(self.card(), self.packed_strings)
        checkpoint["data_digest"] = self._digest

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        if checkpoint["data_digest"] != self._digest:
            raise InputError(f"{self.config.run_dir}: the training data changed since it stopped")
