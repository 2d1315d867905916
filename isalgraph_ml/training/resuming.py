"""The config of a resumed run. Repeating its command is fine; changing its course is not."""

import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import yaml

from isalgraph_ml.config import Config
from isalgraph_ml.errors import InputError
from isalgraph_ml.training.composing import from_values
from isalgraph_ml.training.folder import CONFIG

# These say where and on what a run goes on, and may change. Changed data are caught by content.
_FREE_KEYS = re.compile(
    r"run_dir|resume|init_from|logger\..*|data\.(path|cache_dir|workers)"
    r"|trainer\.(accelerator|threads|progress)"
)


def resumed(given: Config, overrides: Sequence[str]) -> Config:
    """`given` itself, unless it asks to resume a run that has begun."""
    wish = (given.resume or "false").lower()
    if wish == "false":
        return replace(given, resume=None)
    folder = given.run_dir if wish == "true" else given.resume
    if folder is None or given.run_dir not in (None, folder):
        raise InputError("give either resume=DIR, or resume=true with run_dir=DIR")
    file = Path(folder).expanduser() / CONFIG
    if wish == "true" and not file.exists():  # the first attempt of a job that may be requeued
        return given
    try:
        stored = asdict(from_values(yaml.safe_load(file.read_bytes())))
    except (OSError, ValueError, yaml.YAMLError) as error:
        raise InputError(f"{file}: cannot resume from it: {error}") from None

    if stored["init_from"]:  # which decided the model, whatever the command said
        given = replace(given, model=from_values(stored).model)
    named = {override.partition("=")[0] for override in overrides}
    _reconcile(stored, asdict(given), named, folder)
    return replace(from_values(stored), run_dir=folder, resume="true")


def _reconcile(
    stored: dict[str, Any], given: dict[str, Any], named: set[str], folder: str, prefix: str = ""
) -> None:
    """Take the free keys that the command names into `stored`, and refuse any other change."""
    for name, value in stored.items():
        key, wanted = prefix + name, given[name]
        asked = bool(named & {key, key.partition(".")[0], "experiment"})
        if isinstance(value, dict):
            _reconcile(value, wanted, named, folder, f"{key}.")
        elif _FREE_KEYS.fullmatch(key):
            stored[name] = wanted if named & {key, prefix[:-1]} else value
        elif asked and wanted != value and not (key == "order" and wanted in (None, "auto")):
            raise InputError(f"{folder}: it ran with {key}={value}, which resume cannot change")
