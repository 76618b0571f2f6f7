"""What can go wrong, by kind. That nothing can be delivered is an answer, not an error.

The system's failures keep their own kinds: `FileNotFoundError`, `MemoryError` and so on.
"""

import inspect
import os
import warnings
from typing import Any


class Error(Exception):
    """The base of the exceptions of this package."""

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""


class InputError(Error, ValueError):
    """A network or a question is invalid."""


class ReadError(InputError):
    """A file is not a valid network. `line` is where that shows, if it has lines."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message, line)
        self.line = line


class UnknownNodeError(InputError, KeyError):
    """The network has no such node."""


class UnknownEdgeError(InputError, KeyError):
    """The network has no such edge."""


class _ArgumentError(InputError, TypeError):
    """An argument is of the wrong kind."""


class _EdgeError(InputError):
    """An edge's invalid value, by the edge's number. Users get it restated with the edge's key."""


class SearchError(Error):
    """A search gave up, or an amount left the range of floats."""


class GainCycleError(SearchError):
    """The cycle of `nodes` and `edges` multiplies the flow by `gain`. Set `max_hops`."""

    def __init__(self, message: str, nodes: list[Any], edges: list[Any], gain: float) -> None:
        super().__init__(message, nodes, edges, gain)
        self.nodes = nodes
        self.edges = edges
        self.gain = gain


class VerificationError(Error):
    """With `verify=True`, the independent checker rejects an answer."""


class InputWarning(UserWarning):
    """Something in the input was assumed or left unused."""


def _warn(*messages: str, category: type[Warning] = InputWarning) -> None:
    """Warn at the first caller outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, category, stacklevel=level)
