"""Sets of up to 64 nodes as the bits of an int64. Each operation compiles to an instruction."""

from collections.abc import Callable
from typing import Any, cast

from numba.extending import intrinsic

from isalgraph_ml.codec.jit import inlined


def _population_count(_: Any, bits: Any) -> Any:
    return bits(bits), lambda _context, builder, _signature, values: builder.ctpop(values[0])


count = cast(Callable[[int], int], intrinsic(_population_count))


@inlined
def lowest(nodes: int) -> int:
    return count(~nodes & (nodes - 1))


@inlined
def has(nodes: int, node: int) -> int:
    return nodes >> node & 1
