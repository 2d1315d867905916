"""How the hot loops are compiled: by Numba, cached on disk, and without the GIL."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a function that may allocate or return arrays."""
    return cast(Function, njit(cache=True, nogil=True)(function))


def hot(function: Function) -> Function:
    """Compile a function that only works on the arrays it is given.

    Such a function needs no reference counts. With them, each call that passes a tuple of arrays
    pays two atomic operations an array, which is more than most of these functions cost.
    """
    return cast(Function, njit(cache=True, nogil=True, _nrt=False)(function))


def inlined(function: Function) -> Function:
    """Like `hot`, and copied into its callers: a call passes every array of a tuple by value."""
    return cast(Function, njit(cache=True, nogil=True, _nrt=False, forceinline=True)(function))
