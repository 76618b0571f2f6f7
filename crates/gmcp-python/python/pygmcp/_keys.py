"""The caller's own nodes and edge keys, and the numbers by which the solver knows them.

Pickles of the first release name `Numbered`, `Listed` and `Ends` and their attributes, so those
names must stay.
"""

import contextlib
import datetime
import operator
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Ids, column, index_of, labelled, unambiguous
from .errors import InputError, UnknownEdgeError, UnknownNodeError, _ArgumentError

Kind: TypeAlias = Literal["node", "edge"]

_ABSENT = 2**32 - 1
_BOOLEAN = (bool, np.bool_)
# Types that a column of a frame holds as they are.
_PLAIN = (bool, int, float, str, datetime.date, datetime.datetime, datetime.timedelta)
_TIME = (np.datetime64, np.timedelta64)


def fit_a_table(largest: int, count: int) -> bool:
    """Whether `count` integers from 0 to `largest` are dense enough to index an array."""
    return largest < 16 * count + 2**16


class Keys(Sequence[Hashable]):
    """The nodes or the edges of a network, in order. `index` finds one in constant time."""

    def __init__(self, kind: Kind, count: int) -> None:
        self._kind = kind
        self._count = count

    @abstractmethod
    def key(self, id: int) -> Hashable:
        """What has this number."""

    @abstractmethod
    def id(self, key: Any) -> int:
        """The number of `key`."""

    def ids(self, keys: Iterable[Any]) -> Ids:
        """The number of each of `keys`."""
        array = column(keys)
        if self._is_mask(array):
            raise InputError(f"booleans are not {self._kind}s; pass the {self._kind}s themselves")
        if array.dtype.kind in "iu" and len(array) and array.min() >= 0:
            ids = self._ids_of_integers(array)
            if ids is not None:
                return ids
        return np.fromiter(map(self.id, plain(array)), np.uint32, len(array))

    def chosen(self, choice: Iterable[Any]) -> Ids:
        """The numbers of some keys, or of those that a mask marks, by its labels or by place."""
        array = column(choice.values() if isinstance(choice, Mapping) else choice)
        if not self._is_mask(array):
            if self._could_be_mask(choice, array):
                raise InputError(
                    f"these zeros and ones could be a mask or {self._kind}s; pass booleans for a "
                    f"mask, or a set of {self._kind}s"
                )
            return self.ids(choice if isinstance(choice, Mapping) else array)
        items = self.by_label(choice)
        if len(array) != self._count:
            raise InputError(f"the mask has {len(array)} items for {self._count} {self._kind}s")
        for at, mark in enumerate(array if array.dtype == object else ()):
            if not isinstance(mark, _BOOLEAN):
                raise InputError(f"item {at} of the mask is {mark!r}, not true or false")
        ids = np.arange(self._count, dtype=np.uint32) if items is None else self.ids(items)
        return ids.compress(array.astype(bool))

    def by_label(self, values: Any) -> dict[Any, Any] | None:
        """The values by these keys, or `None` if they go by place."""
        return labelled(values)

    @cached_property
    def example(self) -> Any:
        """A key whose type a frame's column of these keys has, or `()` if that must be text."""
        kinds = set(map(type, self))
        if len(kinds) != 1 or not issubclass(kinds.pop(), _PLAIN):
            return ()
        first = self[0]
        return first if type(first) is not int or self._all.dtype.kind == "i" else ()

    def id_of_text(self, text: str) -> int:
        """The number of the one key that prints as `text`."""
        id = self._by_text.get(text)
        if id == _ABSENT:
            raise InputError(f"as text, several {self._kind}s are {text!r}")
        return self.id(text) if id is None else id

    def is_one(self, value: Any) -> bool:
        """Whether `value` stands for one key, and not for several."""
        if isinstance(value, tuple | frozenset):
            return value in self
        return isinstance(value, str | bytes) or not isinstance(value, Iterable)

    def keys(self, ids: NDArray[Any]) -> NDArray[Any]:
        """What has each of these numbers: integers if all keys are, and otherwise objects."""
        return np.take(self._all, ids)

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        place = self.id(value)
        if place not in range(self._count)[start:stop]:
            raise self._unknown(value)
        return place

    def __contains__(self, key: object) -> bool:
        try:
            self.id(key)
        except InputError:
            return False
        return True

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, place: int) -> Hashable: ...
    @overload
    def __getitem__(self, place: slice) -> list[Hashable]: ...
    def __getitem__(self, place: int | slice) -> Hashable | list[Hashable]:
        ids = range(self._count)[place]
        return self.key(ids) if isinstance(ids, int) else [self.key(id) for id in ids]

    def __repr__(self) -> str:
        return f"[{', '.join(map(repr, self[:10]))}{', ...' * (self._count > 10)}]"

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the cached properties."""
        return {name: it for name, it in vars(self).items() if not hasattr(type(self), name)}

    def _unknown(self, key: object) -> InputError:
        error = UnknownNodeError if self._kind == "node" else UnknownEdgeError
        return error(f"there is no {self._kind} {key!r}; the {self._kind}s are {self!r}")

    def _is_mask(self, array: NDArray[Any]) -> bool:
        """Booleans are a mask unless the keys are booleans too. Else `True` would be the key 1."""
        if not len(array) or not isinstance(array[0], _BOOLEAN):
            return False
        return not any(it in self and isinstance(self[self.id(it)], _BOOLEAN) for it in (0, 1))

    def _could_be_mask(self, choice: Any, array: NDArray[Any]) -> bool:
        """Whether these are zeros and ones that no one would list as keys."""
        if isinstance(choice, Mapping):
            is_suspect = any(isinstance(it, int | np.integer) and it == 0 for it in array)
        else:
            is_column = index_of(choice) is not None or len(array) > 2
            is_suspect = len(array) == self._count and is_column
        numbers = int, float, np.number
        return is_suspect and all(isinstance(it, numbers) and it in (0, 1) for it in array)

    def _ids_of_integers(self, keys: NDArray[Any]) -> Ids | None:
        """The numbers of integer keys, all at once, or `None` if they must be found one by one."""
        if 16 * len(keys) < self._count or keys.max() >= len(self._table):
            return None
        ids: Ids = self._table.take(keys.astype(np.intp, copy=False))
        return None if ids.max() == _ABSENT else ids

    def _as_integer(self, key: Hashable) -> int | None:
        return int(key) if isinstance(key, int | np.integer) else None

    @cached_property
    def _table(self) -> Ids:
        integers = ((self._as_integer(key), id) for id, key in enumerate(self))
        ids = {
            n: id for n, id in integers if n is not None and n >= 0 and fit_a_table(n, len(self))
        }
        table = np.full(max(ids, default=-1) + 1, _ABSENT, np.uint32)
        table[list(ids)] = list(ids.values())
        return table

    @cached_property
    def _by_text(self) -> dict[str, int]:
        ids: dict[str, int] = {}
        for id, text in enumerate(map(str, self)):
            ids[text] = _ABSENT if text in ids else id
        return ids

    @cached_property
    def _all(self) -> NDArray[Any]:
        return column(map(self.key, range(self._count)))


class Numbered(Keys):
    """Keys that are their own numbers."""

    example = 0

    def key(self, id: int) -> Hashable:
        return id

    def id(self, key: Any) -> int:
        try:
            id = _integer(key)
        except TypeError:
            raise self._unknown(key) from None
        if not 0 <= id < self._count:
            raise self._unknown(key)
        return id

    def keys(self, ids: NDArray[Any]) -> NDArray[Any]:
        return ids.astype(np.int64)

    def _ids_of_integers(self, keys: NDArray[Any]) -> Ids | None:
        return keys.astype(np.uint32) if keys.max() < self._count else None


class Placed(Numbered):
    """Edges that go by their place in columns, which had these `labels` if they were series.

    A series could then mean those labels or the places.
    """

    def __init__(self, count: int, labels: list[Hashable] | None) -> None:
        super().__init__("edge", count)
        self.labels = labels

    def by_label(self, values: Any) -> dict[Any, Any] | None:
        index = index_of(values)
        if index is None:
            return labelled(values)
        if index.tolist() == (list(range(self._count)) if self.labels is None else self.labels):
            return None
        if self.labels is None and len(index) != self._count:
            return labelled(values)
        raise InputError(
            "the edges go by their place, so this series could go by place or by label; pass its "
            "to_numpy() or to_dict(), or make the network from a frame with a unique index"
        )


class Listed(Keys):
    """Any distinct hashable keys."""

    def __init__(self, kind: Kind, keys: Sequence[Hashable]) -> None:
        super().__init__(kind, len(keys))
        self._keys = keys

    def key(self, id: int) -> Hashable:
        return self._keys[id]

    def id(self, key: Any) -> int:
        try:
            return self._ids[key]
        except (KeyError, TypeError):
            if isinstance(key, _TIME) and _comparable(key) in self._ids:
                return self._ids[_comparable(key)]
            if isinstance(key, datetime.datetime) and (fixed := unambiguous(key)) in self._ids:
                return self._ids[fixed]
            if isinstance(key, float | np.floating) and (twin := _twin(key)) in self._ids:
                return self._ids[twin]
            raise self._unknown(key) from None

    @cached_property
    def _ids(self) -> dict[Hashable, int]:
        return {_comparable(key): id for id, key in enumerate(self._keys)}


class Ends(Keys):
    """Edges that go by `(source, target)`, or with `tags` by `(source, target, tag)`."""

    example = ()

    def __init__(
        self,
        nodes: Keys,
        ends: tuple[Ids, Ids],
        directed: bool,
        tags: Sequence[Hashable] | None = None,
    ) -> None:
        super().__init__("edge", len(ends[0]))
        self._nodes = nodes
        self._ends = ends
        self._directed = directed
        self._tags = tags

    def key(self, id: int) -> Hashable:
        ends = tuple(self._nodes.key(int(side[id])) for side in self._ends)
        return ends if self._tags is None else (*ends, self._tags[id])

    def id(self, key: Any) -> int:
        try:
            if not self._directed and key not in self._ids:
                return self._ids[(key[1], key[0], *key[2:])]
            return self._ids[key]
        except (LookupError, TypeError):
            raise self._unknown(key) from None

    @cached_property
    def _ids(self) -> dict[Hashable, int]:
        return {self.key(id): id for id in range(self._count)}


class Named(Keys):
    """The nodes of a file. They are text, and an integer stands for its digits."""

    example = ""

    def __init__(self, router: _native.Router) -> None:
        super().__init__("node", router.node_count())
        self._router = router

    def key(self, id: int) -> Hashable:
        return self._router.name(id)

    def id(self, key: Any) -> int:
        try:
            return self._router.find(key if isinstance(key, str) else str(_integer(key)))
        except (TypeError, UnicodeError):
            raise self._unknown(key) from None

    def __reduce__(self) -> tuple[Any, ...]:
        return Listed, ("node", list(self))

    def _as_integer(self, key: Hashable) -> int | None:
        name = str(key)
        is_plain = name.isdecimal() and len(name) < 19 and str(int(name)) == name
        return int(name) if is_plain else None


def to_data(keys: Keys) -> Any:
    """Keys as a pickle holds them: a count, a list, ends, places, or `None` for a file's names."""
    if isinstance(keys, Ends):
        sources, targets = (side.astype("<u4").tobytes() for side in keys._ends)
        return sources, targets, bool(keys._directed), keys._tags
    if isinstance(keys, Listed):
        return list(keys._keys)
    if isinstance(keys, Placed):
        return {"count": len(keys), "labels": keys.labels}
    return len(keys) if isinstance(keys, Numbered) else None


def from_data(kind: Kind, data: Any, nodes: Keys) -> Keys:
    """Undo `to_data`. `nodes` are what ends refer to, and what `None` stands for."""
    if isinstance(data, tuple):
        sources, targets = (np.frombuffer(side, "<u4") for side in data[:2])
        return Ends(nodes, (sources, targets), *data[2:])
    if isinstance(data, dict):
        return Placed(data["count"], data["labels"])
    if isinstance(data, list):
        return Listed(kind, data)
    return nodes if data is None else Numbered(kind, data)


def plain(array: NDArray[Any]) -> list[Any]:
    """The items as Python's own types. A time that `datetime` cannot hold stays NumPy's."""
    if array.dtype.kind not in "mM":
        objects: list[Any] = array.tolist()
        return objects
    is_fine = np.datetime_data(array.dtype)[0] in ("ns", "ps", "fs", "as")
    coarse = array.astype(f"{array.dtype.kind}8[us]") if is_fine else array
    items = enumerate(zip(coarse.tolist(), coarse == array, strict=True))
    return [it if is_same and not isinstance(it, int) else array[at] for at, (it, is_same) in items]


def _integer(key: Any) -> int:
    is_whole = isinstance(key, float | np.floating) and float(key).is_integer()
    return int(key) if is_whole else operator.index(key)


def _twin(number: Any) -> float:
    """What is spelled like `number` in the other of float32 and float64, or else `number`."""
    if isinstance(number, np.float32):
        return float(str(number))
    with contextlib.suppress(FloatingPointError), np.errstate(all="raise"):
        if float(str(np.float32(number))) == number:
            return float(np.float32(number))
    return float(number)


def _comparable(key: Any) -> Any:
    """NumPy's times do not hash as Python's equal ones do."""
    return plain(np.array([key]))[0] if isinstance(key, _TIME) else key


def listed(kind: Kind, keys: Iterable[Hashable]) -> Keys:
    """Keys from the caller's list of them."""
    items = plain(column(keys))
    if all(type(key) is int and key == id for id, key in enumerate(items)):
        return Numbered(kind, len(items))
    if unhashable := [key for key in items if not isinstance(key, Hashable)]:
        raise _ArgumentError(f"{unhashable[0]!r} cannot be hashed, and so cannot be a {kind}")
    result = Listed(kind, items)
    for id, key in enumerate(items):
        if result.id(key) != id:
            raise InputError(f"two {kind}s are called {key!r}")
    return result
