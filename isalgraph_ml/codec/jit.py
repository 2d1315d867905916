"""How the hot loops are compiled: by Numba, cached on disk, and without the GIL."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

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


class _CompilationNotice(event.Listener):
    """Explains the first pause. Numba sends its event only for code that is not in the cache."""

    given = False

    def on_start(self, compilation: event.Event) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("isalgraph_ml.") and not self.given:
            self.given = True
            print(
                "isalgraph-ml: compiling with Numba; later runs reuse the result", file=sys.stderr
            )

    def on_end(self, compilation: event.Event) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
