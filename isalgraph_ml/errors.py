"""The errors and the warning that this package raises on purpose."""


class IsalGraphError(Exception):
    """Something the user can put right. The command line prints it as one line."""


class InputError(IsalGraphError, ValueError):
    """A string, graph, file or setting cannot be used. The message gives the place and cause."""


class BudgetError(IsalGraphError):
    """An exact search ran out of steps."""


class SamplingError(IsalGraphError):
    """A generator could not supply the graphs that were asked for."""


class StorageError(IsalGraphError, OSError):
    """A file could not be written. What was there before is intact."""


class IsalGraphWarning(UserWarning):
    """Something was left out, repaired or rebuilt."""
