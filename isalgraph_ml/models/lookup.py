"""Sums of embeddings, which are how integer features enter a network."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional as F

from isalgraph_ml.codec.jit import hot, inner


class FeatureTable(nn.Module):
    """The embeddings of several integer features, in one table.

    A value's embedding is a row of its own plus a sum of steps, one for each smaller value. Nearby
    values thus share what they learn, and a value that training never saw is like its neighbours.
    """

    def __init__(self, sizes: Iterable[int], width: int) -> None:
        super().__init__()
        self.sizes = list(sizes)
        self.own = nn.Parameter(torch.empty(sum(self.sizes), width))
        self.steps = nn.Parameter(torch.empty(sum(self.sizes), width))

    def forward(self) -> Tensor:
        sizes = torch.tensor(self.sizes, device=self.own.device)
        size = sizes.repeat_interleave(sizes)
        middle = (sizes.cumsum(0) - (sizes + 1) // 2).repeat_interleave(sizes)
        ramp = self.steps.cumsum(0)
        return self.own + (ramp - ramp[middle]) * size[:, None].rsqrt()


def sum_rows(*lookups: tuple[Tensor, Tensor]) -> Tensor:
    """For pairs of a (rows, D) table and (N, k) indices, the (N, D) sum of all the rows named."""
    tables = [table.float() for table, _ in lookups]
    indices = [index for _, index in lookups]
    if tables[0].device.type == "cpu":
        return _SumRowsOnCpu.apply(indices, *tables)
    return sum_rows_anywhere(tables, indices)


def sum_rows_anywhere(tables: list[Tensor], indices: list[Tensor]) -> Tensor:
    pairs = zip(tables, indices, strict=True)
    return torch.stack([F.embedding_bag(i.long(), t, mode="sum") for t, i in pairs]).sum(0)


class _SumRowsOnCpu(torch.autograd.Function):
    """`embedding_bag` sorts its indices to go backwards, which on a CPU outweighs the network."""

    @staticmethod
    def forward(ctx: Any, indices: list[Tensor], *tables: Tensor) -> Tensor:
        ctx.indices = [index.contiguous().numpy() for index in indices]
        ctx.shapes = [table.shape for table in tables]
        sums = torch.zeros(len(indices[0]), tables[0].shape[1])
        for table, index in zip(tables, ctx.indices, strict=True):
            _gather(table.detach().contiguous().numpy(), index, sums.numpy())
        return sums

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        gradient = gradients[0].contiguous().numpy()
        tables = [torch.zeros(shape) for shape in ctx.shapes]
        for table, index in zip(tables, ctx.indices, strict=True):
            _scatter(table.numpy(), index, gradient)
        return None, *tables


@hot
def _gather(table: np.ndarray, index: np.ndarray, sums: np.ndarray) -> None:
    for i in range(len(index)):
        for j in range(index.shape[1]):
            _add(sums[i], table[index[i, j]])


@hot
def _scatter(table: np.ndarray, index: np.ndarray, sums: np.ndarray) -> None:
    for i in range(len(index)):
        for j in range(index.shape[1]):
            _add(table[index[i, j]], sums[i])


@inner
def _add(total: np.ndarray, row: np.ndarray) -> None:
    for k in range(len(total)):
        total[k] += row[k]
