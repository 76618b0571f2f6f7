"""Tables of many sources by many targets, and each target's best source."""

import importlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, Ids, Key
from ._frames import Library, frame
from .errors import InputError

# A table is copied from the solver in blocks of about so many deliveries.
_BLOCK = 1 << 24


class BestSources(NamedTuple):
    """For each target, its best source and what that delivers: `None` and 0 if nothing arrives."""

    source: list[Key]
    target: list[Key]
    delivered: Floats

    def to_dataframe(self, library: Library = "pandas", *, as_text: bool = False) -> Any:
        """A row for each target, as a pandas or polars frame."""
        columns: dict[str, Any] = self._asdict()
        if library == "pandas" and None in self.source:
            # Otherwise pandas would turn integers into floats, to make room for NaN.
            columns["source"] = np.fromiter(self.source, object, len(self.source))
        examples = dict.fromkeys(columns, self.target[0]) if self._is_plain() else None
        return frame(columns, library, examples, as_text)

    def _is_plain(self) -> bool:
        """Whether the targets show the type of the sources, which may all be `None`."""
        return not any(self.delivered) and set(map(type, self.target)) in ({int}, {str})


def in_blocks(rows_of: Callable[[bytes], bytearray], sources: Ids, width: int) -> Floats:
    """The rows of all `sources`. Asking for them in blocks spares a second copy of the table."""
    step = max(_BLOCK // max(width, 1), 64)
    if len(sources) <= step:
        return np.frombuffer(rows_of(sources.tobytes())).reshape(len(sources), width)
    table = np.empty((len(sources), width))
    for start in range(0, len(sources), step):
        block = sources[start:][:step]
        table[start:][:step] = in_blocks(rows_of, block, width)
    return table


def labelled_table(
    table: Floats, sources: NDArray[Any], targets: NDArray[Any], library: Library
) -> Any:
    """`table` as a frame with a column for each target, and the sources beside it."""
    if library == "pandas":
        pandas = importlib.import_module("pandas")
        rows, columns = pandas.Index(sources, name="source"), pandas.Index(targets, name="target")
        return pandas.DataFrame(table, rows, columns)
    names = ["source", *map(str, targets.tolist())]
    if len(set(names)) < len(names):
        raise InputError("in polars, the targets need distinct names other than 'source'")
    return frame(dict(zip(names, [sources, *table.T], strict=True)), library)
