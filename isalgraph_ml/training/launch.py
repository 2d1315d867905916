"""From Hydra overrides to a run. Nothing heavy loads until the config is known to be good."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, cast
from unittest.mock import patch

import hydra
import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from isalgraph_ml.config import Config
from isalgraph_ml.errors import InputError
from isalgraph_ml.training import folder as run_folder

# A wheel carries the configs inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).parents[1]
CONFIGS = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"

_TEXT_KEYS = re.compile(
    r"run_dir|resume|init_from|data\.(path|cache_dir|read\.(delimiter|\w+_column))|logger\.project"
)
# These may differ between a run and its resumption.
_PLACE_KEYS = re.compile(
    r"run_dir|resume|data\.(path|cache_dir|workers)|trainer\.(accelerator|threads|progress)|logger\..*"
)

ConfigStore.instance().store("isalgraph_schema", Config)


def train(
    *overrides: str, graphs: Sequence[Any] | None = None, config_dir: str | Path | None = None
) -> Path:
    """Train as `isalgraph-ml train` does with the same overrides. Returns the run folder.

    `graphs`, a list of graphs or a PyG dataset, takes the place of `data.path`.
    """
    config = compose(overrides, config_dir)
    if config.resume:
        config = _resumed(config, overrides)

    from isalgraph_ml.training.run import run

    return run(config, graphs)


def compose(overrides: Sequence[str], config_dir: str | Path | None = None) -> Config:
    with _plain_errors(), hydra.initialize_config_dir(str(CONFIGS), version_base="1.3"):
        return _typed(hydra.compose("config", _for_hydra(overrides, config_dir)))


def sweep(overrides: Sequence[str], config_dir: str | Path | None = None) -> None:
    """Hydra's multirun. Each job gets a numbered folder under `run_dir`."""
    settings = dict(override.partition("=")[::2] for override in overrides)
    folder = settings.get("run_dir") or run_folder.new_folder_name()
    arguments = _for_hydra(overrides, config_dir, sweeping=True)
    arguments.append(f"hydra.sweep.dir={_quoted(folder)}")
    main = hydra.main(str(CONFIGS), "config", version_base="1.3")(_sweep_job)
    command = [sys.argv[0], "--multirun", *arguments]  # Hydra reads only the real command line
    with (
        _plain_errors(),
        patch("sys.argv", command),
        patch.dict("os.environ", HYDRA_FULL_ERROR="1"),
    ):
        main()


def _sweep_job(composed: DictConfig) -> None:
    from isalgraph_ml.training.run import run

    config = replace(_typed(composed), run_dir=HydraConfig.get().runtime.output_dir)
    run(_resumed(config, ["a sweep"]) if config.resume else config)


def _for_hydra(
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
            value = ",".join(map(_quoted, value.split(",") if swept else [value]))
        arguments.append(key + equals + value)
    if config_dir is not None:
        if not Path(config_dir).is_dir():
            raise InputError(f"{config_dir}: no such config folder")
        arguments.append(f"hydra.searchpath=[{_quoted(f'file://{Path(config_dir).resolve()}')}]")
    return arguments


def _quoted(text: str) -> str:
    text = _without_interpolation(text)
    return "'" + re.sub(r"(\\*)('|$)", lambda m: 2 * m[1] + "\\" * len(m[2]) + m[2], text) + "'"


def _typed(values: Any) -> Config:
    if isinstance(values, DictConfig):  # it would bring along keys that `+key=` forced into it
        values = _without_interpolation(OmegaConf.to_container(values, resolve=True))
    config = cast(Config, OmegaConf.to_object(OmegaConf.merge(Config, values)))
    if config.data.path:  # so that the run folder's config holds from any working directory
        config.data.path = str(Path(config.data.path).expanduser().absolute())
    return config


def _resumed(given: Config, overrides: Sequence[str]) -> Config:
    """The stopped run's config. Repeating its command is fine; changing its course is not."""
    here = str(given.resume).lower() == "true"
    if str(given.resume).lower() == "false":
        return replace(given, resume=None)
    folder = given.run_dir if here else given.resume
    if folder is None:
        raise InputError("resume=true needs run_dir=, or give the folder itself: resume=DIR")
    file = Path(folder).expanduser() / run_folder.CONFIG
    if here and not file.exists():  # the first attempt of a job that may be requeued
        return given
    try:
        with _plain_errors():
            stored = _typed(_without_interpolation(yaml.safe_load(file.read_bytes())))
    except (OSError, ValueError, yaml.YAMLError) as error:
        raise InputError(f"{file}: cannot resume from it: {error}") from None

    merged, wanted = OmegaConf.create(), dict(_flat(asdict(given)))
    named = {override.partition("=")[0] for override in overrides}
    for key, value in _flat(asdict(stored)):
        if key in named and _PLACE_KEYS.fullmatch(key):
            value = wanted[key]
        elif key in named and wanted[key] not in (value, "auto"):
            raise InputError(f"{folder}: it ran with {key}={value}, which resume cannot change")
        OmegaConf.update(merged, key, _without_interpolation(value))
    return replace(_typed(merged), run_dir=folder, resume="true")


def _flat(values: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _without_interpolation(value: Any) -> Any:
    """A stored config is plain values: `${...}` in it is text, and calls no resolver."""
    if isinstance(value, dict):
        return {key: _without_interpolation(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_without_interpolation(inner) for inner in value]
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        messages = [str(error), str(error.__cause__ or "")]
        noise = re.compile(
            r"To append|full_key|reference_type|object_type|See https|provider=|Config search"
        )
        lines = [line.strip() for message in messages for line in message.splitlines()]
        kept = dict.fromkeys(line for line in lines if line and not noise.match(line))
        raise InputError(f"config: {' '.join(kept)}") from None
