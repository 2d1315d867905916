"""How the hot loops are compiled: by Numba, cached on disk, and without the GIL."""

import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's own `int` keeps an unsigned value unsigned, and mixes that with a signed one as a float.
signed = cast(Callable[[Any], int], np.int64)

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from isalgraph_ml\.([\w.]+) import (.*)", re.MULTILINE)


def compiled(function: Function) -> Function:
    """Compile a function that may allocate or return arrays."""
    return _compile(function)


def hot(function: Function) -> Function:
    """Compile a function that only works on the arrays it is given.

    Such a function needs no reference counts. With them, each call that passes a tuple of arrays
    pays two atomic operations an array, which is more than most of these functions cost.
    """
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Like `hot`, and copied into its callers: a call passes every array of a tuple by value."""
    return _compile(function, _nrt=False, forceinline=True)


def inner(function: Function) -> Function:
    """Like `inlined`, for a function that only compiled code calls. Python must never call it.

    It gets no wrapper for Python, which would take longer to compile than the function itself.
    """
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, njit(forceinline=True, **options)(function))


def _compile(function: Function, **options: Any) -> Function:
    dispatcher: Any = njit(cache=True, nogil=True, **options)(function)
    # Numba keeps cached code until the function's own file changes, though that code holds its
    # callees from other files too. After an upgrade it would run their old versions.
    if index := getattr(getattr(dispatcher, "_cache", None), "_cache_file", None):
        index._source_stamp = _stamp(Path(function.__code__.co_filename))
    return cast(Function, dispatcher)


@cache
def _stamp(file: Path) -> bytes:
    """A digest of a source file, and of the package's files that it imports."""
    source = file.read_bytes()
    digest = hashlib.sha256(source)
    for module, names in _IMPORT.findall(source):
        path = _PACKAGE.joinpath(*module.decode().split("."))
        inner = [path / f"{name}.py" for name in re.findall(r"\w+", names.decode())]
        for imported in (path.with_suffix(".py"), *inner):
            if imported.is_file():
                digest.update(_stamp(imported))
    return digest.digest()


class _CompilationNotice(event.Listener):
    """Explains the first pause. Numba sends its event only for code that is not in the cache."""

    given = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("isalgraph_ml.") and not self.given:
            self.given = True
            print("isalgraph-ml: compiling with Numba; later runs reuse this", file=sys.stderr)

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
