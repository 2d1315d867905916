"""The Lightning data module. An "epoch" is one round of steps between two validations."""

from collections.abc import Callable, Iterator
from typing import Any

import pytorch_lightning as pl


class Rounds(pl.LightningDataModule):
    """Serves `train_batch(0)`, `train_batch(1)`, ..., dealt out in turn to the processes."""

    def __init__(
        self, train_batch: Callable[[int], Any], val_batches: list[Any], round_steps: int
    ) -> None:
        super().__init__()
        self.train_batch, self.val_batches, self.round_steps = train_batch, val_batches, round_steps

    def train_dataloader(self) -> "_Stream":
        return _Stream(self._next_batch, self.round_steps)

    def val_dataloader(self) -> "_Stream":
        return _Stream(self.val_batches.__getitem__, len(self.val_batches))

    def _next_batch(self, place: int) -> Any:
        assert self.trainer is not None
        step = self.trainer.current_epoch * self.round_steps + place
        return self.train_batch(step * self.trainer.world_size + self.trainer.global_rank)


class _Stream:
    """A loader of ready-made batches. Lightning would take a list for several loaders."""

    def __init__(self, batch: Callable[[int], Any], length: int) -> None:
        self.batch, self.length = batch, length

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[Any]:
        return map(self.batch, range(self.length))
