"""Checks of arguments that many functions share."""

import contextlib
import datetime
import itertools
import math
import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, _ArgumentError

Floats: TypeAlias = NDArray[np.float64]
Ids: TypeAlias = NDArray[np.uint32]
# A node or an edge key on its way back. Only the caller knows its type, and may unpack or index it.
Key: TypeAlias = Any

_MOST_THREADS = 1024


def whole(name: str, value: Any, least: int = 0, most: int = 2**63 - 1) -> int:
    """`value` as an integer in a range."""
    try:
        number = operator.index(value)
    except TypeError:
        raise _ArgumentError(f"{name} is {value!r}, not an integer") from None
    if not least <= number <= most:
        raise InputError(f"{name} is {number}; it is from {least} to {most}")
    return number


def real(name: str, value: Any) -> float:
    """`value` as a float. Text is no number here."""
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, str | bytes | complex) and np.ndim(value) == 0:
            return float(value)
    raise _ArgumentError(f"{name} is {value!r}, not a number")


def switch(name: str, value: Any) -> bool:
    """`value` as true or false. `"False"` would be true, and an array neither."""
    if value is None or isinstance(value, int | float | np.bool_ | np.number):
        return bool(value)
    raise _ArgumentError(f"{name} is {value!r}, not True or False")


def as_text(value: object) -> str:
    """`str(value)`, with the lone surrogates spelled out that Rust's strings cannot hold."""
    return str(value).encode(errors="backslashreplace").decode()


def text(name: str, value: Any) -> str:
    """`value`, if it is text that Rust can hold."""
    if not isinstance(value, str):
        raise _ArgumentError(f"{name} is {value!r}, not text")
    # The text itself, where `str` of an enum would give its name.
    return as_text(str.__str__(value))


def one_of(name: str, value: Any, *choices: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {' or '.join(map(repr, choices))}, not {value!r}")
    return value


def file_name(path: Any) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise _ArgumentError(f"expected a path, not {type(path).__name__}")
    return os.fsdecode(path)


def thread_count(threads: int | None) -> int | None:
    """`None` stands for all cores."""
    return None if threads is None else whole("threads", threads, 1, _MOST_THREADS)


def refuse_unknown(keywords: Mapping[str, object], known: Iterable[str]) -> None:
    """Python does not check keywords against the `TypedDict` that describes them."""
    for keyword in keywords:
        if keyword not in known:
            raise _ArgumentError(f"there is no keyword {keyword!r}; there are {', '.join(known)}")


def paired(sources: Ids, targets: Ids) -> tuple[Ids, Ids]:
    """Equally long sides. One node, as an array of no dimensions, goes with all on the other."""
    if sources.ndim and targets.ndim and len(sources) != len(targets):
        raise InputError(f"there are {len(sources)} sources for {len(targets)} targets")
    tails, heads = np.broadcast_arrays(np.atleast_1d(sources), targets)
    return tails, heads


def index_of(values: Any) -> Any:
    """The index of a pandas series, or else `None`."""
    index = getattr(values, "index", None) if getattr(values, "ndim", None) == 1 else None
    return index if hasattr(index, "is_unique") else None


def refuse_misaligned(**columns: Any) -> None:
    """Columns are paired by place. Refuse those that pandas or NumPy would pair otherwise."""
    indexes = [(name, index_of(it)) for name, it in columns.items() if index_of(it) is not None]
    for (name, index), (other_name, other) in itertools.combinations(indexes, 2):
        if len(index) == len(other) and not index.equals(other) and index.isin(other).all():
            raise InputError(
                f"the {name} and the {other_name} have the same labels in another order; pass "
                "to_numpy() to pair them by place, or reindex() to pair them by label"
            )
    shapes = [it.shape for it in columns.values() if isinstance(it, np.ndarray) and it.size > 1]
    if len({shape[::-1].index(max(shape)) for shape in shapes}) > 1 and all(
        math.prod(shape) == max(shape) for shape in shapes
    ):
        raise InputError(
            f"arrays of the shapes {shapes} would broadcast to a table; ask for a `matrix`, or "
            "pass ravel() to pair them"
        )


def refuse_labelled_by(name: str, values: Any, nodes: list[Any]) -> None:
    """Refuse a series that goes with `nodes` by place, though its labels are those nodes."""
    labels = index_of(values).tolist()
    if labels not in (nodes, list(range(len(labels)))) and set(labels) == set(nodes):
        raise InputError(
            f"the {name} are labelled by nodes, in another order than the pairs; pass to_numpy() "
            "to go by place, or reindex() to go by label"
        )


def labelled(values: Any) -> dict[Any, Any] | None:
    """The items of a mapping or a pandas series, or `None` for anything that has no labels."""
    if not hasattr(values, "items") or getattr(values, "ndim", 1) != 1:
        return None
    items = dict(values.items())
    if len(items) != len(values):
        raise InputError("the series' index has repeats; pass its to_numpy() to go by place")
    return items


def refuse_unordered(name: str, values: Any) -> None:
    """A dictionary would give its keys, and a set any order."""
    if isinstance(values, Mapping | set | frozenset):
        raise _ArgumentError(f"the {name} go by place, so give a list, not {type(values).__name__}")


def column(values: Any) -> NDArray[Any]:
    """A series, array or iterable in one dimension. Masked items become `None`."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        values = np.where(values.mask, np.array(None), values.data.astype(object))
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step)
    if getattr(getattr(values, "dtype", None), "time_zone", None):
        values = _with_time_zone(values, values.to_list())
    elif getattr(getattr(values, "type", None), "tz", None):
        values = _with_time_zone(values, values.to_pylist())
    if not hasattr(values, "__array__"):
        if isinstance(values, str | bytes) or not isinstance(values, Iterable):
            raise _ArgumentError(f"{values!r} is one item, where several are expected")
        # NumPy alone would make rows of tuples, and text of numbers that stand beside text.
        objects = np.fromiter(values, object)
        kinds = set(map(type, objects))
        if kinds == {int} and min(objects) >= -(2**63) and max(objects) < 2**63:
            return objects.astype(np.int64)
        return objects
    array = np.asarray(values)
    if array.ndim > 1 and array.size == max(array.shape):
        array = array.reshape(-1)
    if array.ndim != 1:
        raise InputError(f"an array of shape {array.shape} is not one column")
    return array


def _with_time_zone(series: Any, times: list[Any]) -> list[Any]:
    """The `times` of a polars or Arrow column, whose own conversion to NumPy drops their zone."""
    times = list(map(unambiguous, times))
    if len(set(times)) < len(np.unique(np.asarray(series))):
        raise InputError("some times differ by less than a microsecond; pass them as integers")
    return times


def unambiguous(time: Any) -> Any:
    """A time, with a fixed offset if the clocks repeat its hour. Python takes both for equal."""
    if not isinstance(time, datetime.datetime) or (offset := time.utcoffset()) is None:
        return time
    is_repeated = time.replace(fold=1 - time.fold).utcoffset() != offset
    return time.replace(tzinfo=datetime.timezone(offset), fold=0) if is_repeated else time
