"""All that an embedder needs besides its weights. It is stored with them, as plain values."""

from dataclasses import dataclass
from typing import Any

from isalgraph_ml.checks import check_choice, check_range
from isalgraph_ml.config import ModelConfig
from isalgraph_ml.embedding.inputs import FEATURES
from isalgraph_ml.errors import InputError
from isalgraph_ml.models.embedder import EmbedderConfig, EmbedderModel
from isalgraph_ml.models.store import StoredModel, reading


@dataclass
class EmbedderCard:
    model: ModelConfig
    target: str
    power: float  # two vectors are about as far apart as the target distance to this power
    directed: bool
    encoding: dict[str, Any]  # what decided the training strings

    def __post_init__(self) -> None:
        check_choice("target", self.target, *FEATURES)
        check_range("power", self.power, 0.1, 1)
        check_choice("directed", self.directed, False, True)

    @classmethod
    def of(cls, stored: StoredModel) -> "EmbedderCard":
        with reading(stored.path):
            card: dict[str, Any] = dict(stored.card, model=ModelConfig(**stored.card["model"]))
            if card["model"].kind != "embedder":
                raise InputError("this is a generator; train an embedder with experiment=embed")
            del card["format"]
            return cls(**card)

    def build_network(self) -> EmbedderModel:
        shape = {name: getattr(self.model, name) for name in ("width", "layers", "heads")}
        sizes = list(FEATURES[self.target].values())
        return EmbedderModel(EmbedderConfig.from_dict(shape | {"feature_sizes": sizes}))
