"""What the many small functions of a hot loop are written with."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import njit

from isalgraph_ml.codec.jit import Function

# Numba's own `int` keeps an unsigned value unsigned, and mixes that with a signed one as a float.
signed = cast(Callable[[Any], int], np.int64)


def inner(function: Function) -> Function:
    """Like `jit.inlined`, for a function that only compiled code calls. Python must never call it.

    It gets no wrapper for Python, which would take longer to compile than the function itself.
    """
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, njit(forceinline=True, **options)(function))
