"""Answers as pandas or polars frames, whose types do not depend on which rows they have."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from ._arguments import as_text, one_of

Library: TypeAlias = Literal["pandas", "polars"]


def frame(
    columns: Mapping[str, Any],
    library: Library,
    examples: Mapping[str, Any] | None = None,
    keys_as_text: bool = False,
) -> Any:
    """A frame of the columns, which are lists or arrays.

    A column has the type of its example, if it has one. The example `()` stands for keys that no
    type of polars holds, and `[example]` for lists.
    """
    module = importlib.import_module(one_of("the library", library, "pandas", "polars"))

    def series(name: str, values: Any) -> Any:
        if hasattr(values, "dtype") and values.dtype.kind != "O":
            return module.Series(name, values) if library == "polars" else values
        example = examples[name] if examples and name in examples else _example_among(values)
        if keys_as_text and isinstance(example, tuple | list):
            example, values = "", [None if it is None else as_text(it) for it in values]
        if library == "pandas":
            return values if len(values) else module.Series([example]).iloc[:0]
        if example in ((), [()]):
            example, values = _texts(example), list(map(_texts, values))
        return module.Series(name, list(values), dtype=module.Series([example]).dtype)

    every = {name: series(name, values) for name, values in columns.items()}
    return module.DataFrame(every if library == "pandas" else list(every.values()))


def table(
    examples: Mapping[str, Any],
    rows: Sequence[Sequence[Any]],
    library: Library,
    keys_as_text: bool = False,
) -> Any:
    """A frame of the rows, with a column for each example."""
    columns = {name: [row[at] for row in rows] for at, name in enumerate(examples)}
    known = {name: it for name, it in examples.items() if it is not None}
    return frame(columns, library, known, keys_as_text)


def _example_among(values: Sequence[Any]) -> Any:
    items = [it for it in values if it is not None]
    if items and all(isinstance(it, list) for it in items):
        return [_example_among([item for it in items for item in it])]
    kinds = set(map(type, items))
    is_plain = len(kinds) == 1 and kinds <= {bool, int, float, str}
    if is_plain and int in kinds:
        is_plain = np.iinfo(np.int64).min <= min(items) <= max(items) <= np.iinfo(np.int64).max
    return items[0] if is_plain else ()


def _texts(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(as_text, value))
    return None if value is None else as_text(value)
