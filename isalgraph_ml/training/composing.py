"""From Hydra overrides to a checked `Config`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import hydra
import yaml
from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from isalgraph_ml.config import Config
from isalgraph_ml.errors import InputError

# A wheel carries the configs inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).parents[1]
CONFIGS = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"

_TEXT_KEYS = re.compile(
    r"run_dir|resume|init_from|data\.(path|cache_dir|read\.(delimiter|\w+_column))|logger\.project"
)
_HYDRA_ASIDES = re.compile(
    r"To append|full_key|reference_type|object_type|See https|provider=|Config search"
)

ConfigStore.instance().store("isalgraph_schema", Config)


def compose(overrides: Sequence[str], config_dir: str | Path | None = None) -> Config:
    with plain_errors(), hydra.initialize_config_dir(str(CONFIGS), version_base="1.3"):
        return from_hydra(hydra.compose("config", for_hydra(overrides, config_dir)))


def for_hydra(
    overrides: Sequence[str], config_dir: str | Path | None, sweeping: bool = False
) -> list[str]:
    """Quote paths and other free text, which Hydra's grammar would take apart."""
    arguments = []
    for override in overrides:
        key, equals, value = override.partition("=")
        if not equals and not key.startswith("~"):
            raise InputError(f"{override!r} is not of the form key=value")
        is_quoted = len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
        if _TEXT_KEYS.fullmatch(key) and value != "null" and not is_quoted:
            swept = sweeping and key in ("data.path", "init_from") and not Path(value).exists()
            value = ",".join(map(quoted, value.split(",") if swept else [value]))
        arguments.append(key + equals + value)
    if config_dir is not None:
        if not Path(config_dir).is_dir():
            raise InputError(f"{config_dir}: no such config folder")
        arguments.append(f"hydra.searchpath=[{quoted(f'file://{Path(config_dir).resolve()}')}]")
    return arguments


def quoted(text: str) -> str:
    """In Hydra's quotes, only a quote and the backslashes before one need escaping."""
    escaped = re.sub(r"(\\*)('|$)", lambda m: 2 * m[1] + "\\" * len(m[2]) + m[2], _as_text(text))
    return f"'{escaped}'"


def from_hydra(composed: DictConfig) -> Config:
    """Checking its plain values again catches the keys that `+key=` forced in."""
    return from_values(OmegaConf.to_container(composed, resolve=True))


def from_values(values: Any) -> Config:
    with plain_errors():
        config = cast(Config, OmegaConf.to_object(OmegaConf.merge(Config, _as_text(values))))
    # So that a run folder's config holds from any working directory:
    config.data.path, config.init_from = map(_absolute, (config.data.path, config.init_from))
    return config


@contextmanager
def plain_errors() -> Iterator[None]:
    """Hydra's and OmegaConf's errors as ours, in one line."""
    try:
        yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        lines = map(str.strip, f"{error}\n{error.__cause__ or ''}".splitlines())
        kept = dict.fromkeys(line for line in lines if line and not _HYDRA_ASIDES.match(line))
        raise InputError(f"config: {' '.join(kept)}") from None


def _as_text(value: Any) -> Any:
    """Escape each `${`, so that it is no interpolation and calls no resolver."""
    if isinstance(value, dict):
        return {key: _as_text(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_as_text(inner) for inner in value]
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


def _absolute(path: str | None) -> str | None:
    return path and str(Path(path).expanduser().absolute())
