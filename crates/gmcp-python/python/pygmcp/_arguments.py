"""Checks of arguments that many functions share."""

import operator
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Ids: TypeAlias = NDArray[np.uint32]

_MOST_THREADS = 1024


def whole(name: str, value: Any, least: int = 0, most: int = 2**63 - 1) -> int:
    """`value` as an integer in a range."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} is {value!r}, not an integer") from None
    if not least <= number <= most:
        raise InputError(f"{name} is {number}; it is from {least} to {most}")
    return number


def thread_count(threads: int | None) -> int | None:
    """`None` stands for all cores."""
    return None if threads is None else whole("threads", threads, 1, _MOST_THREADS)


def refuse_unknown(keywords: Mapping[str, object], known: Iterable[str]) -> None:
    """Python does not check keywords against the `TypedDict` that describes them."""
    for keyword in keywords:
        if keyword not in known:
            raise TypeError(f"there is no keyword {keyword!r}; there are {', '.join(known)}")


def paired(sources: Ids, targets: Ids) -> tuple[Ids, Ids]:
    """Equally long sides. One node, as an array of no dimensions, goes with all on the other."""
    if sources.ndim and targets.ndim and len(sources) != len(targets):
        raise InputError(f"there are {len(sources)} sources for {len(targets)} targets")
    tails, heads = np.broadcast_arrays(np.atleast_1d(sources), targets)
    return tails, heads


def labelled(values: Any) -> dict[Any, Any] | None:
    """The items of a mapping or a pandas series, or `None` for anything that has no labels."""
    if not hasattr(values, "items") or getattr(values, "ndim", 1) != 1:
        return None
    items = dict(values.items())
    if len(items) != len(values):
        raise InputError("the series' index has repeats; pass its to_numpy() to go by place")
    return items


def column(values: Any) -> NDArray[Any]:
    """A series, array or iterable in one dimension. Masked items become `None`."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        values = np.where(values.mask, np.array(None), values.data.astype(object))
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step)
    if not hasattr(values, "__array__"):
        if isinstance(values, str | bytes):
            raise TypeError(f"{values!r} is one item, where several are expected")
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
