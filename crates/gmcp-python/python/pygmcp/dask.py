"""Batches, all pairs and outage studies as lazy Dask collections. It needs `pygmcp[dask]`.

They run on the current `distributed.Client`, or without one on local threads. A task uses one
thread. For conditions, pass `network.under(...)`. In a frame, nodes and edge keys are integers if
all of them are, and otherwise text, so that it can be written to Parquet.
"""

import hashlib
import pickle
import threading
import weakref
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from ._adapters import end_columns
from ._arguments import Floats, Ids, whole
from ._network import Network
from ._outages import Hits, Study
from ._questions import Nodes
from .errors import InputError

try:
    import dask
    import dask.array
    import dask.dataframe
    import pandas
except ImportError as error:
    raise ImportError("this needs Dask: pip install 'pygmcp[dask]'") from error

__all__ = ["all_pairs", "all_pairs_frame", "batch", "batch_frame", "outages"]

# A task of `all_pairs` gives about so many deliveries, unless it is told otherwise.
_DELIVERIES_PER_TASK = 1 << 22


def batch(
    network: Network, sources: Nodes, targets: Nodes, *, pairs_per_task: int = 100_000
) -> Any:
    """`Network.batch` as a Dask array. Dask arrays of nodes stay lazy, and keep their chunks.

    >>> batch(net, ["dam", "canal"], "farm").compute().tolist()
    [48.6, 48.6]
    """
    lazy = [side for side in (sources, targets) if isinstance(side, dask.array.Array)]
    if not lazy:
        size = whole("pairs_per_task", pairs_per_task, 1)
        sides = [dask.array.from_array(ids, size) for ids in network._pairs(sources, targets)]
        return _map_blocks(_deliveries_by_id, network, sides)
    if any(side.ndim != 1 for side in lazy):
        raise InputError("an array of nodes has one dimension")

    def as_chunked(side: Any) -> Any:
        if isinstance(side, dask.array.Array):
            return side if side.chunks == lazy[0].chunks else side.rechunk(lazy[0].chunks)
        nodes = network._nodes.keys(np.atleast_1d(network._ids(side)))
        return dask.array.from_array(np.broadcast_to(nodes, lazy[0].shape), lazy[0].chunks)

    return _map_blocks(_deliveries, network, [as_chunked(sources), as_chunked(targets)])


def batch_frame(
    network: Network, pairs: Any, *, source: Hashable = None, target: Hashable = None
) -> Any:
    """A Dask frame of pairs with the column `delivered` added, one task to a partition.

    >>> pairs = dask.dataframe.from_dict({"from": ["dam"], "to": ["farm"]}, npartitions=1)
    >>> batch_frame(net, pairs).delivered.compute().tolist()
    [48.6]
    """
    if not isinstance(pairs, dask.dataframe.DataFrame):
        raise TypeError(f"expected a Dask frame, not {type(pairs).__name__}")
    ends = end_columns(list(pairs.columns), source, target)
    meta = pairs._meta.assign(delivered=np.empty(0))
    return pairs.map_partitions(_with_deliveries, _sent(network), ends, meta=meta)


def all_pairs(
    network: Network,
    sources: Iterable[Hashable] | None = None,
    *,
    sources_per_task: int | None = None,
) -> Any:
    """`Network.all_pairs` as a Dask array.

    >>> all_pairs(net, ["dam"])[0, net.nodes.index("farm")].compute().item()
    48.6
    """
    parcel, width = _sent(network), len(network.nodes)
    blocks = [
        dask.array.from_delayed(_task(_rows, parcel, ids), (len(ids), width), np.float64)
        for ids in _blocks(network, sources, sources_per_task)
    ]
    return dask.array.concatenate(blocks)


def all_pairs_frame(
    network: Network,
    sources: Iterable[Hashable] | None = None,
    *,
    sources_per_task: int | None = None,
) -> Any:
    """`source, target, delivered` for each two distinct nodes between which something arrives.

    >>> all_pairs_frame(net, ["lock"]).compute().values.tolist()
    [['lock', 'farm', 63.0]]
    """
    parcel = _sent(network)
    parts = [_task(_rows_frame, parcel, ids) for ids in _blocks(network, sources, sources_per_task)]
    nothing = np.empty(0, np.uint32)
    return _concatenated(parts, _pairs_frame(network, nothing, np.empty((0, 0))))


def outages(
    network: Network,
    sources: Nodes,
    targets: Nodes,
    *,
    of: Literal["edges", "nodes"] = "edges",
    among: Iterable[Hashable] | None = None,
    tasks: int = 64,
) -> Any:
    """The frame of `Network.outages`. One task finds the best routes, and `tasks` share the hits.

    >>> outages(net, "dam", "farm", tasks=2).compute().values.tolist()[0]
    [4, 'dam', 'farm', 42.0, 48.6]
    """
    study, count = Study.of(network, sources, targets, of, among), whole("tasks", tasks, 1)
    parcel, shared = _sent(network), _once(study)
    hits = _task(_hits, parcel, shared)
    parts = [_task(_outages_frame, parcel, shared, hits, place, count) for place in range(count)]
    nothing = Hits(np.empty(0, np.uint32), np.empty(0, np.intp), np.empty(0))
    return _concatenated(parts, _frame(study.columns(network, nothing, np.empty(0))))


class _Parcel:
    """A pickled network. A process opens and prepares it once, however often it arrives."""

    _lock: ClassVar = threading.Lock()
    _opened: ClassVar[weakref.WeakValueDictionary[str, Network]] = weakref.WeakValueDictionary()
    # Kept for the next computation, which is likely to be on the same network.
    _latest: ClassVar[Network | None] = None

    def __init__(self, pickled: bytes, digest: str) -> None:
        self.pickled = pickled
        self.digest = digest
        self._network: Network | None = None

    def open(self) -> Network:
        with self._lock:
            network = self._opened.get(self.digest)
            if network is None:
                network = self._opened[self.digest] = pickle.loads(self.pickled).prepare()
            self._network = _Parcel._latest = network
            return network

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parcel, (self.pickled, self.digest)

    def __sizeof__(self) -> int:
        return len(self.pickled)


def _sent(network: Network) -> Any:
    """One key of the graph, which Dask copies to each worker that needs it.

    Unlike scattered data, it stays with the scheduler, and so outlives any worker.
    """
    if not isinstance(network, Network):
        raise TypeError(f"expected a Network, not {type(network).__name__}")
    pickled = pickle.dumps(network, pickle.HIGHEST_PROTOCOL)
    digest = hashlib.sha256(pickled).hexdigest()
    return dask.delayed(_Parcel)(pickled, digest, dask_key_name=f"network-{digest[:32]}")


def _once(value: object) -> Any:
    """A key of its own for what many tasks share."""
    return _task(pickle.loads, pickle.dumps(value))


def _task(function: Any, *arguments: Any) -> Any:
    return dask.delayed(function, pure=True)(*arguments)


def _map_blocks(function: Any, network: Network, sides: list[Any]) -> Any:
    return dask.array.map_blocks(function, *sides, _sent(network), meta=np.empty(0), dtype=float)


def _concatenated(parts: list[Any], meta: Any) -> Any:
    return dask.dataframe.from_delayed(parts, meta, verify_meta=False)


def _blocks(network: Network, sources: Iterable[Hashable] | None, size: int | None) -> list[Ids]:
    width = len(network.nodes)
    ids = np.arange(width, dtype=np.uint32) if sources is None else network._nodes.ids(sources)
    if size is None:
        size = max(_DELIVERIES_PER_TASK // max(width, 1), 1)
    step = whole("sources_per_task", size, 1)
    return [ids[start : start + step] for start in range(0, max(len(ids), 1), step)]


def _frame(columns: Mapping[str, NDArray[Any]]) -> Any:
    def storable(values: NDArray[Any]) -> Any:
        return pandas.array(list(map(str, values)), "string") if values.dtype == object else values

    return pandas.DataFrame({name: storable(values) for name, values in columns.items()})


def _deliveries(sources: Any, targets: Any, parcel: _Parcel) -> Floats:
    return parcel.open().batch(sources, targets, threads=1)


def _deliveries_by_id(sources: Ids, targets: Ids, parcel: _Parcel) -> Floats:
    return parcel.open()._deliveries(sources, targets, 1)


def _with_deliveries(pairs: Any, parcel: _Parcel, ends: tuple[Hashable, Hashable]) -> Any:
    return pairs.assign(delivered=_deliveries(pairs[ends[0]], pairs[ends[1]], parcel))


def _rows(parcel: _Parcel, sources: Ids) -> Floats:
    network = parcel.open()
    return network.all_pairs(network._nodes.keys(sources), threads=1)


def _rows_frame(parcel: _Parcel, sources: Ids) -> Any:
    return _pairs_frame(parcel.open(), sources, _rows(parcel, sources))


def _pairs_frame(network: Network, sources: Ids, table: Floats) -> Any:
    table[np.arange(len(sources)), sources] = 0
    rows, targets = np.nonzero(table)
    ends: dict[str, NDArray[Any]] = {"source": sources[rows], "target": targets}
    columns = {name: network._nodes.keys(ids) for name, ids in ends.items()}
    return _frame({**columns, "delivered": table[rows, targets]})


def _hits(parcel: _Parcel, study: Study) -> Hits:
    return study.hits(parcel.open(), 1)


def _outages_frame(parcel: _Parcel, study: Study, hits: Hits, place: int, parts: int) -> Any:
    network, hits = parcel.open(), hits.part(place, parts)
    return _frame(study.columns(network, hits, study.deliveries(network, hits, 1)))
