"""The nodes that columns of sources and targets name."""

import contextlib
from collections.abc import Hashable
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import column
from ._keys import Keys, Listed, Numbered, fit_a_table, plain
from ._values import is_missing
from .errors import InputError, _ArgumentError, _warn

# Above this, a float cannot hold every integer.
_EXACT = np.float64(2**53)


def checked(sources: NDArray[Any], targets: NDArray[Any], edges: Keys) -> list[NDArray[Any]]:
    """Both sides, so that ends which are spelled alike are equal."""
    sides = [_whole_ends("source", sources, edges), _whole_ends("target", targets, edges)]
    if all(side.dtype.kind == "f" for side in sides) and sides[0].itemsize != sides[1].itemsize:
        return [side.astype(str).astype(np.float64) for side in sides]
    return sides


def _whole_ends(role: str, ends: NDArray[Any], edges: Keys) -> NDArray[Any]:
    """Refuse missing ends. Whole floats become integers, as NumPy may have converted them."""
    kinds = set(map(type, ends)) if ends.dtype.kind == "O" else set()
    if kinds in ({int}, {float}):
        ends = column(ends.tolist()) if int in kinds else ends.astype(np.float64)
    if ends.dtype.kind in "fmM":
        gaps = np.flatnonzero(np.isnan(ends))
    elif kinds - {str, int, tuple}:
        gaps = np.flatnonzero([is_missing(end) for end in ends])
    else:
        return ends
    if len(gaps):
        raise _no_end(role, gaps, edges)
    if ends.dtype.kind == "f" and np.any(abs(ends) >= 2.0 ** (np.finfo(ends.dtype).nmant + 1)):
        _warn(f"{ends.dtype} cannot tell such large {role}s from their neighbours; use integers")
    is_whole = ends.dtype.kind == "f" and np.all((ends == np.floor(ends)) & (abs(ends) <= _EXACT))
    return ends.astype(np.int64) if is_whole else ends


def _no_end(role: str, gaps: NDArray[Any], edges: Keys) -> InputError:
    return InputError(f"{len(gaps)} edges have no {role}, the first being {edges[gaps[0]]!r}")


def check_text(nodes: Keys, ends: tuple[NDArray[Any], NDArray[Any]], edges: Keys) -> None:
    """Refuses a blank end. Warns of 2 beside "2", as when only one column was read as numbers."""
    texts = [node for node in nodes if isinstance(node, str)]
    if blanks := {text for text in texts if not text.strip()}:
        for role, side in zip(("source", "target"), ends, strict=True):
            if len(gaps := np.flatnonzero([end in blanks for end in side.tolist()])):
                raise _no_end(role, gaps, edges)
    if 0 < len(texts) < len(nodes):
        others = {_spelling(str(node)): node for node in nodes if not isinstance(node, str)}
        if twins := [text for text in texts if _spelling(text) in others]:
            _warn(
                f"{others[_spelling(twins[0])]!r} and {twins[0]!r} are different nodes "
                f"({len(twins)} such pair(s)); give the sources and the targets one type"
            )


def _spelling(text: str) -> Hashable:
    """The number that `text` is, or else the text."""
    for number in (int, float):
        with contextlib.suppress(ValueError):
            return number(text)
    return text


def nodes_among(sources: NDArray[Any], targets: NDArray[Any]) -> Keys:
    """The distinct ends: in rising order if all are integers, or else in order of appearance."""
    sides = (sources, targets)
    if len(sources) and all(side.dtype.kind in "iu" for side in sides):
        largest = max(int(side.max()) for side in sides)
        if min(side.min() for side in sides) >= 0 and fit_a_table(largest, len(sources)):
            is_node = np.zeros(largest + 1, bool)
            for side in sides:
                is_node[side] = True
                if is_node.all():
                    return Numbered("node", largest + 1)
            return Listed("node", np.flatnonzero(is_node).tolist())
        return Listed("node", sorted({*sources.tolist(), *targets.tolist()}))
    ends = chain.from_iterable(zip(plain(sources), plain(targets), strict=True))
    try:
        return Listed("node", list(dict.fromkeys(ends)))
    except TypeError as error:
        raise _ArgumentError(f"a node must be hashable, as a tuple is ({error})") from None
