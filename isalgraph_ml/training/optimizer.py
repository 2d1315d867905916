"""Muon for the transformer's matrices and AdamW for the rest, as one optimizer.

torch's own Muon takes matrices only, one at a time and in bfloat16. Ours are so small that one
batched product for all those of a shape is several times quicker, and most CPUs lack bfloat16.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor, nn

MOMENTUM = 0.95
_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)  # Jordan et al. 2024


class MuonAdamW(torch.optim.AdamW):
    def __init__(self, model: nn.Module, lr: float, weight_decay: float) -> None:
        matrices = [
            module.weight
            for name, module in model.named_modules()
            if isinstance(module, nn.Linear) and "head" not in name
        ]
        taken = set(matrices)
        rest = [parameter for parameter in model.parameters() if parameter not in taken]
        groups: list[dict[str, Any]] = [{"params": matrices}, {"params": rest}]
        super().__init__(groups, lr, betas=(0.9, 0.99), weight_decay=weight_decay, fused=True)

    @torch.no_grad()
    def step(self, closure: Callable[[], Any] | None = None) -> Any:
        with torch.enable_grad():
            loss = closure() if closure else None
        group = self.param_groups[0]
        by_shape = defaultdict(list)
        for matrix in group["params"]:
            if matrix.grad is not None:
                by_shape[matrix.shape].append(matrix)
        for shape, matrices in by_shape.items():
            updates = _orthogonalise(torch.stack([self._momentum(matrix) for matrix in matrices]))
            rate = 0.2 * max(shape) ** 0.5 * group["lr"]  # gives the size of AdamW's updates
            for matrix, update in zip(matrices, updates, strict=True):
                matrix.mul_(1 - group["lr"] * group["weight_decay"]).sub_(update, alpha=rate)
                matrix.grad = None  # so that AdamW passes it by
        super().step()
        return loss

    def _momentum(self, matrix: Tensor) -> Tensor:
        state, gradient = self.state[matrix], matrix.grad
        assert gradient is not None
        if not state:
            state.update(step=torch.tensor(0.0), momentum=torch.zeros_like(matrix))
        return gradient.lerp(state["momentum"].lerp_(gradient, 1 - MOMENTUM), MOMENTUM)


def _orthogonalise(x: Tensor) -> Tensor:
    """Bring the singular values of a stack of matrices near 1."""
    if x.shape[1] > x.shape[2]:
        return _orthogonalise(x.mT).mT
    a, b, c = _NEWTON_SCHULZ
    x = x / (x.norm(dim=(1, 2), keepdim=True) + 1e-12)
    for _ in range(5):
        gram = x @ x.mT
        x = torch.baddbmm(x, torch.baddbmm(gram, gram, gram, beta=b, alpha=c), x, beta=a)
    return x
