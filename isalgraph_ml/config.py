"""Every setting of a training run, with its type and default. configs/ refines them."""

import math
from dataclasses import dataclass, field, fields, make_dataclass
from typing import Any

from isalgraph_ml.checks import check_choice, check_optional, check_range
from isalgraph_ml.errors import InputError
from isalgraph_ml.io.options import ReadOptions

# `ReadOptions` itself is frozen, and Hydra could not override it.
ReadConfig: Any = make_dataclass(
    "ReadConfig",
    [(option.name, option.type, None) for option in fields(ReadOptions)],
    namespace={"__module__": __name__},
)


@dataclass
class DataConfig:
    path: str | None = None  # a file, a glob, or a folder, perhaps with train, val and test files
    reference: str | None = None  # without a path: the place under $ISALGRAPH_ML_DATA
    origin: str | None = None  # where the reference data are published
    read: ReadConfig = field(default_factory=ReadConfig)
    method: str = "auto"
    max_nodes: int | None = None
    deduplicate: bool | None = None  # one graph an isomorphism class; by default only for NCI
    val_share: float = 0.1
    test_share: float = 0.1
    split_seed: int = 0
    cache_dir: str | None = None
    workers: int | None = None

    def __post_init__(self) -> None:
        check_range("data.val_share", self.val_share, 0.0, 1)
        check_range("data.test_share", self.test_share, 0.0, 1)
        check_range("data.split_seed", self.split_seed, 0)
        check_optional("data.max_nodes", self.max_nodes, 1)
        check_optional("data.workers", self.workers, 1)


@dataclass
class ModelConfig:
    kind: str = "phrase"
    width: int = 64
    layers: int = 2
    heads: int = 2
    conditional: bool = False

    def __post_init__(self) -> None:
        check_choice("model.kind", self.kind, "phrase", "plain", "embedder")
        check_range("model.width", self.width, 2, 8192)
        check_range("model.layers", self.layers, 1, 128)
        check_range("model.heads", self.heads, 1, 128)
        if self.width % (2 * self.heads):
            raise InputError("model.width must be a multiple of twice model.heads")
        if self.conditional and self.kind != "phrase":
            raise InputError("model.conditional needs model=phrase")


@dataclass
class TrainerConfig:
    steps: int = 1000
    rounds: int = 20  # each ends with validation and checkpoints
    batch_tokens: int = 1000
    lr: float = 0.01
    weight_decay: float = 0.01
    export: str = "best"
    accelerator: str = "auto"
    devices: int = 1
    num_nodes: int = 1
    precision: str = "32-true"
    threads: int | None = None
    progress: bool = True

    def __post_init__(self) -> None:
        for name in ("steps", "rounds", "batch_tokens", "devices", "num_nodes"):
            check_range(f"trainer.{name}", getattr(self, name), 1)
        check_range("trainer.lr", self.lr, 0.0)
        check_range("trainer.weight_decay", self.weight_decay, 0.0)
        check_choice("trainer.export", self.export, "best", "last")
        check_choice("trainer.accelerator", self.accelerator, "auto", "cpu", "gpu", "cuda", "mps")
        check_choice("trainer.precision", self.precision, "32-true", "bf16-mixed")
        check_optional("trainer.threads", self.threads, 1)

    @property
    def round_steps(self) -> int:
        return math.ceil(self.steps / self.rounds)


@dataclass
class LoggerConfig:
    kind: str = "csv"
    project: str = "isalgraph-ml"
    offline: bool = False

    def __post_init__(self) -> None:
        check_choice("logger.kind", self.kind, "csv", "wandb")


@dataclass
class SamplingConfig:
    temperature: float = 1.0
    min_p: float = 0.0  # choices under this share of the likeliest one are dropped

    def __post_init__(self) -> None:
        check_range("temperature", self.temperature, 0.001, 1000)
        check_range("min_p", self.min_p, 0.0, 1)


@dataclass
class EvaluationConfig:
    samples: int = 500
    split: str = "test"  # "val" while you tune
    validity: str | None = "auto"  # "skeleton" for molecules, and none for other data
    statistics: list[str] = field(
        default_factory=lambda: ["degree", "clustering", "orbit", "spectral"]
    )

    def __post_init__(self) -> None:
        check_range("evaluation.samples", self.samples, 1)
        check_choice("evaluation.split", self.split, "val", "test")


@dataclass
class Config:
    seed: int = 0
    run_dir: str | None = None
    resume: str | None = None  # a run folder, or "true" for `run_dir`
    init_from: str | None = None
    order: str | None = None  # "cost", unless `init_from` used another
    target: str = "levenshtein"  # what an embedder's distances follow
    data: DataConfig = field(default_factory=DataConfig)
    model: ModelConfig = field(default_factory=ModelConfig)
    trainer: TrainerConfig = field(default_factory=TrainerConfig)
    logger: LoggerConfig = field(default_factory=LoggerConfig)
    sampling: SamplingConfig = field(default_factory=SamplingConfig)
    evaluation: EvaluationConfig = field(default_factory=EvaluationConfig)

    def __post_init__(self) -> None:
        check_range("seed", self.seed, 0, 2**32 - 1)
        check_choice("order", self.order or "cost", "cost", "shell", "block", "auto")
        check_choice("target", self.target, "levenshtein", "ged")
        if self.init_from and self.model.kind == "embedder":
            raise InputError("init_from fine-tunes generators, not embedders")
