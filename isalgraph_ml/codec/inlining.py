"""A way to compile the many small functions of a hot loop in little time."""

from typing import cast

from numba import njit

from isalgraph_ml.codec.jit import Function


def inner(function: Function) -> Function:
    """Like `jit.inlined`, for a function that only compiled code calls. Python must never call it.

    It gets no wrapper for Python, which would take longer to compile than the function itself.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, njit(forceinline=True, **options)(function))
