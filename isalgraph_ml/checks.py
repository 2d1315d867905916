"""Checks of single arguments and settings, whose errors name the value."""

import math
from numbers import Integral, Real
from typing import Any

from isalgraph_ml.errors import InputError


def check_choice(name: str, value: object, *choices: object) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")


def check_range(name: str, value: Any, low: float, high: float = math.inf) -> None:
    """Refuse a value outside low..high. If `low` is an int, the value must be one."""
    whole = isinstance(low, Integral)
    if not (isinstance(value, Integral if whole else Real) and low <= float(value) <= high):
        span = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:,}"
        raise InputError(f"{name} must be a {'whole ' * whole}number, {span}, not {value!r}")


def check_optional(name: str, value: Any, low: float) -> None:
    if value is not None:
        check_range(name, value, low)
