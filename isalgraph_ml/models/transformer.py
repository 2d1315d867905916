"""A small pre-norm transformer with rotary positions, lean enough to train on a CPU."""

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from isalgraph_ml.errors import InputError

# The state features describe all that is older. Time per step is then the same at any length.
WINDOW = 32


class Memory:
    """The keys and values of the last `steps` steps, for sampling a batch one step at a time."""

    def __init__(
        self, layers: int, batch: int, heads: int, steps: int, width: int, device: torch.device
    ) -> None:
        self.store = torch.empty(layers, 2, batch, heads, steps, width // heads, device=device)
        self.steps = 0

    def attend(self, layer: int, query: Tensor, key: Tensor, value: Tensor) -> Tensor:
        """Remember one step's (B, H, 1, d) key and value, and attend over all those kept."""
        keys, values = self.store[layer, :, : len(query), :, : self.steps + 1]
        place = self.steps % self.store.shape[-2]
        keys[:, :, place], values[:, :, place] = key[:, :, 0], value[:, :, 0]
        return F.scaled_dot_product_attention(query, keys, values)

    def move(self, sources: Tensor, targets: Tensor) -> None:
        """Copy rows over finished ones, so that the batch can shrink from its end."""
        self.store[:, :, targets, :, : self.steps] = self.store[:, :, sources, :, : self.steps]


class Block(nn.Module):
    def __init__(self, width: int, heads: int, layer: int) -> None:
        super().__init__()
        self.heads, self.layer = heads, layer
        self.attention_norm = nn.LayerNorm(width)
        self.qkv = nn.Linear(width, 3 * width, bias=False)
        self.mix = nn.Linear(width, width, bias=False)
        self.mlp_norm = nn.LayerNorm(width)
        self.up = nn.Linear(width, 3 * width, bias=False)
        self.down = nn.Linear(3 * width, width, bias=False)

    def forward(
        self, x: Tensor, turn: Tensor, real: Tensor | None, memory: Memory | None
    ) -> Tensor:
        B, T, D = x.shape
        qkv = self.qkv(self.attention_norm(x)).view(B, T, 3, self.heads, -1)
        query, key, value = (part.transpose(1, 2) for part in qkv.unbind(2))  # (B, H, T, d)
        query, key = _rotate(query, turn), _rotate(key, turn)
        if memory is not None:
            mixed = memory.attend(self.layer, query, key, value)
        elif real is not None:
            mixed = F.scaled_dot_product_attention(query, key, value, real[:, None, None, :])
        else:
            mixed = _attend_to_window(query, key, value)
        x = x + self.mix(mixed.transpose(1, 2).reshape(B, T, D))
        return x + self.down(F.silu(self.up(self.mlp_norm(x))))


class Transformer(nn.Module):
    def __init__(self, width: int, layers: int, heads: int) -> None:
        super().__init__()
        self.head_width = width // heads
        self.blocks = nn.ModuleList(Block(width, heads, layer) for layer in range(layers))
        self.norm = nn.LayerNorm(width)

    def forward(
        self, x: Tensor, real: Tensor | None = None, memory: Memory | None = None
    ) -> Tensor:
        """Transform (B, T, D) inputs.

        A step attends to the last WINDOW, unless `real` marks the (B, T) positions to span.
        With `memory`, `x` is the one step that follows those remembered.
        """
        first = memory.steps if memory is not None else 0
        positions = torch.arange(first, first + x.shape[1], device=x.device)
        speeds = 1000.0 ** -torch.linspace(0, 1, self.head_width // 2, device=x.device)
        angles = positions[:, None] * speeds  # (T, d / 2)
        turn = torch.polar(torch.ones_like(angles), angles)
        for block in self.blocks:
            x = block(x, turn, real, memory)
        if memory is not None:
            memory.steps += 1
        return self.norm(x)


def to_device(network: nn.Module, device: str) -> nn.Module:
    try:
        return network.to(device)
    except (RuntimeError, AssertionError) as error:
        raise InputError(f"device {device!r} cannot be used: {error}") from None


def _attend_to_window(query: Tensor, key: Tensor, value: Tensor) -> Tensor:
    """Cut the steps into chunks of WINDOW. Each chunk then looks at itself and the one before."""
    B, H, T, d = query.shape
    if T <= WINDOW:
        return F.scaled_dot_product_attention(query, key, value, is_causal=True)
    chunks, spare = -(-T // WINDOW), -T % WINDOW

    def with_previous(x: Tensor) -> Tensor:
        x = F.pad(x, (0, 0, WINDOW, spare)).reshape(B * H, chunks + 1, WINDOW, d)
        return torch.cat([x[:, :-1], x[:, 1:]], dim=2)

    steps = torch.arange(-WINDOW, T + spare, device=query.device).unfold(0, 2 * WINDOW, WINDOW)
    age = steps[:, WINDOW:, None] - steps[:, None, :]  # (chunks, WINDOW, 2 * WINDOW)
    visible = (age >= 0) & (age < WINDOW) & (steps[:, None, :] >= 0)
    query = F.pad(query, (0, 0, 0, spare)).reshape(B * H, chunks, WINDOW, d)
    mixed = F.scaled_dot_product_attention(
        query, with_previous(key), with_previous(value), visible[None]
    )
    return mixed.reshape(B, H, -1, d)[:, :, :T]


def _rotate(x: Tensor, turn: Tensor) -> Tensor:
    pairs = torch.view_as_complex(x.float().unflatten(-1, (-1, 2)))
    return torch.view_as_real(pairs * turn).flatten(-2).to(x.dtype)
