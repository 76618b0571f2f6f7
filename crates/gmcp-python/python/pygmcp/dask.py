"""Batches, tables and outage studies as lazy Dask collections. It needs `pygmcp[dask]`.

They run on the current `distributed.Client`, or without one on local threads. A task uses one
thread. For conditions, pass `network.under(...)`. In a frame, nodes and edge keys are integers if
all of them are, and otherwise text, so that it can be written to Parquet. Such text may be given
back for its node.
"""

import hashlib
import math
import pickle
import threading
import weakref
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from ._adapters import end_columns
from ._arguments import Floats, Ids, column, paired, whole
from ._conditions import FREE_STEPS, Step, applied
from ._network import Network
from ._outages import Hits, Study
from ._questions import Nodes
from .errors import InputError, _ArgumentError

try:
    import dask
    import dask.array
    import dask.dataframe
    import pandas
except ImportError as error:
    raise ImportError("this needs Dask: pip install 'pygmcp[dask]'") from error

__all__ = [
    "all_pairs",
    "all_pairs_frame",
    "batch",
    "batch_frame",
    "matrix",
    "matrix_frame",
    "outages",
]

# A task of a table gives about so many deliveries, unless it is told otherwise.
_DELIVERIES_PER_TASK = 1 << 22

# A task uses hub labels if it has so many pairs of a batch, or cells of a table.
_PAIRS_FOR_LABELS = 1 << 15
_CELLS_FOR_LABELS = 1 << 20


def batch(
    network: Network, sources: Nodes, targets: Nodes, *, pairs_per_task: int = 100_000
) -> Any:
    """`Network.batch` as a Dask array. Dask arrays of nodes stay lazy, and keep their chunks.

    >>> batch(net, ["dam", "canal"], "farm").compute().tolist()
    [48.6, 48.6]
    """
    ends = [
        _as_array(side) if isinstance(side, dask.dataframe.Series) else side
        for side in (sources, targets)
    ]
    are_lazy = [isinstance(side, dask.array.Array) for side in ends]
    if any(are_lazy):
        model = ends[are_lazy.index(True)]
        sides = [_chunked_like(model, side, network) for side in ends]
    else:
        size = whole("pairs_per_task", pairs_per_task, 1)
        sides = [dask.array.from_array(ids, size) for ids in network._pairs(*ends)]
    return dask.array.map_blocks(
        _deliveries, *sides, _sent(network), are_keys=are_lazy, meta=np.empty(0), dtype=float
    )


def batch_frame(
    network: Network, pairs: Any, *, source: Hashable = None, target: Hashable = None
) -> Any:
    """A Dask frame of pairs with the column `delivered` added, one task to a partition.

    >>> pairs = dask.dataframe.from_dict({"from": ["dam"], "to": ["farm"]}, npartitions=1)
    >>> batch_frame(net, pairs).delivered.compute().tolist()
    [48.6]
    """
    if not isinstance(pairs, dask.dataframe.DataFrame):
        raise _ArgumentError(f"expected a Dask frame, not {type(pairs).__name__}")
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
    packed, width = _sent(network), len(network.nodes)
    blocks = [
        dask.array.from_delayed(_task(_rows, packed, ids), (len(ids), width), np.float64)
        for ids in _blocks(_sources(network, sources), width, sources_per_task)
    ]
    return dask.array.concatenate(blocks)


def all_pairs_frame(
    network: Network,
    sources: Iterable[Hashable] | None = None,
    *,
    sources_per_task: int | None = None,
) -> Any:
    """`source, target, delivered` for each two distinct nodes between which something arrives.

    The index is the pair's place in the flattened array of `all_pairs`.

    >>> all_pairs_frame(net, ["lock"]).compute().values.tolist()
    [['lock', 'farm', 63.0]]
    """
    packed = _sent(network)
    blocks = _blocks(_sources(network, sources), len(network.nodes), sources_per_task)
    parts = [_task(_rows_frame, packed, ids, at * len(blocks[0])) for at, ids in enumerate(blocks)]
    nothing = np.empty(0, np.uint32)
    return _concatenated(parts, _pairs_frame(network, nothing, np.empty((0, 0)), 0))


def matrix(
    network: Network,
    sources: Nodes | None = None,
    targets: Nodes | None = None,
    *,
    sources_per_task: int | None = None,
) -> Any:
    """`Network.matrix` as a Dask array.

    >>> matrix(net, ["dam", "lock"], "farm").compute().tolist()
    [[48.6], [63.0]]
    """
    packed, columns = _sent(network), network._side(targets)
    shared, width = _as_one_task(columns), len(columns)
    blocks = [
        dask.array.from_delayed(_task(_matrix, packed, ids, shared), (len(ids), width), np.float64)
        for ids in _blocks(network._side(sources), width, sources_per_task)
    ]
    return dask.array.concatenate(blocks)


def matrix_frame(
    network: Network,
    sources: Nodes | None = None,
    targets: Nodes | None = None,
    *,
    sources_per_task: int | None = None,
) -> Any:
    """`Network.matrix_frame` as a Dask frame. Its columns are named by text, as Parquet requires.

    >>> matrix_frame(net, ["dam", "lock"], "farm").compute().to_dict()
    {'farm': {'dam': 48.6, 'lock': 63.0}}
    """
    packed, columns = _sent(network), network._side(targets)
    shared = _as_one_task(columns)
    blocks = _blocks(network._side(sources), len(columns), sources_per_task)
    meta = _labelled(network, np.empty(0, np.uint32), columns, np.empty((0, len(columns))))
    if not meta.columns.is_unique:
        raise InputError("in a Dask frame, the targets need distinct names")
    return _concatenated([_task(_matrix_frame, packed, ids, shared) for ids in blocks], meta)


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
    packed, shared = _sent(network), _as_one_task(study)
    hits = _task(_hits, packed, shared)
    parts = [_task(_outages_frame, packed, shared, hits, place, count) for place in range(count)]
    nothing = Hits(np.empty(0, np.uint32), np.empty(0, np.intp), np.empty(0))
    return _concatenated(parts, _frame(study.columns(network, nothing, np.empty(0)), nothing.pair))


class _PackedNetwork:
    """A pickled network. A process opens and prepares it once, however often it arrives.

    Conditions that keep the index, such as the supply, are `steps` beside the pickle.
    """

    _lock: ClassVar = threading.Lock()
    _opened: ClassVar[weakref.WeakValueDictionary[str, Network]] = weakref.WeakValueDictionary()
    # Kept for the next computation, which is likely to be on the same network.
    _latest: ClassVar[Network | None] = None

    def __init__(self, pickled: bytes, digest: str, steps: Sequence[Step]) -> None:
        self.pickled = pickled
        self.digest = digest
        self.steps = steps
        self._network: Network | None = None

    def open(self) -> Network:
        with self._lock:
            network = self._opened.get(self.digest)
            if network is None:
                network = self._opened[self.digest] = pickle.loads(self.pickled).prepare()
            self._network = _PackedNetwork._latest = network
        return network._with(applied(network._router, self.steps), [*network._steps, *self.steps])

    def open_for(self, is_large: bool) -> Network:
        """The network for a table or a batch, with hub labels only if the task is large.

        Building them when they pay would let the order of the tasks change the last bits.
        """
        return self.open().prepare_tables() if is_large else self.open().under(label_memory=0)

    def __reduce__(self) -> tuple[Any, ...]:
        return _PackedNetwork, (self.pickled, self.digest, self.steps)

    def __sizeof__(self) -> int:
        return len(self.pickled)


def _sent(network: Network) -> Any:
    """The network as one key of the task graph, which Dask copies to each worker that needs it.

    Unlike scattered data, it stays with the scheduler, and so outlives any worker.
    """
    if not isinstance(network, Network):
        raise _ArgumentError(f"expected a Network, not {type(network).__name__}")
    free = [step for step in network._steps if step[0] in FREE_STEPS]
    others = [step for step in network._steps if step[0] not in FREE_STEPS]
    # A pickle has the steps and not their router.
    pickled = pickle.dumps(network._with(network._router, others), pickle.HIGHEST_PROTOCOL)
    digest = hashlib.sha256(pickled).hexdigest()
    name = hashlib.sha256(f"{digest}{free}".encode()).hexdigest()[:32]
    return dask.delayed(_PackedNetwork)(pickled, digest, free, dask_key_name=f"network-{name}")


def _as_one_task(value: object) -> Any:
    """Put `value` in the task graph once, rather than in each task that uses it."""
    return _task(pickle.loads, pickle.dumps(value))


def _task(function: Any, *arguments: Any) -> Any:
    return dask.delayed(function, pure=True)(*arguments)


def _as_array(series: Any) -> Any:
    """A Dask series as an array. Dask would warn if it had to convert pandas' own types itself."""
    return (series if isinstance(series.dtype, np.dtype) else series.astype(object)).to_dask_array()


def _chunked_like(model: Any, side: Any, network: Network) -> Any:
    """`side` in the chunks of `model`. Its nodes become numbers now, unless it is lazy."""
    if not isinstance(side, dask.array.Array):
        side = network._ids(side)
        if not side.ndim:
            return int(side)
    if model.ndim != 1 or side.ndim != 1:
        raise InputError("an array of nodes has one dimension")
    if math.isnan(model.size + side.size):
        # Each task checks that its two chunks are equally long.
        if getattr(side, "numblocks", None) == model.numblocks:
            return side
        raise InputError("the chunks' sizes are unknown; call compute_chunk_sizes() on the array")
    if side.size != model.size:
        raise InputError(f"one side has {model.size} nodes, and the other {side.size}")
    return dask.array.asarray(side).rechunk(model.chunks)


def _concatenated(parts: list[Any], meta: Any) -> Any:
    return dask.dataframe.from_delayed(parts, meta, verify_meta=False)


def _sources(network: Network, sources: Iterable[Hashable] | None) -> Ids:
    return network._side(None) if sources is None else network._nodes.ids(sources)


def _blocks(ids: Ids, width: int, size: int | None) -> list[Ids]:
    """The sources of each task, for rows of this `width`."""
    if size is None:
        size = max(_DELIVERIES_PER_TASK // max(width, 1), 1)
    step = whole("sources_per_task", size, 1)
    return [ids[start : start + step] for start in range(0, max(len(ids), 1), step)]


def _frame(columns: Mapping[str, NDArray[Any]], index: NDArray[Any]) -> Any:
    return pandas.DataFrame({name: _storable(values) for name, values in columns.items()}, index)


def _storable(values: NDArray[Any]) -> Any:
    return pandas.array(list(map(str, values)), "string") if values.dtype == object else values


def _ids(network: Network, nodes: Any) -> Ids:
    """The numbers of nodes, which may have become text in a frame."""
    array = column(nodes)
    if len(array) and all(isinstance(node, str) for node in array):
        return np.fromiter(map(network._nodes.id_of_text, array.tolist()), np.uint32, len(array))
    return network._nodes.ids(array)


def _deliveries(
    sources: Any, targets: Any, packed: _PackedNetwork, are_keys: Sequence[bool]
) -> Floats:
    network = packed.open()
    tails, heads = (
        _ids(network, side) if is_keys else np.asarray(side, np.uint32)
        for side, is_keys in zip((sources, targets), are_keys, strict=True)
    )
    tails, heads = paired(tails, heads)
    return packed.open_for(len(tails) >= _PAIRS_FOR_LABELS)._deliveries(tails, heads, 1)


def _with_deliveries(pairs: Any, packed: _PackedNetwork, ends: tuple[Hashable, Hashable]) -> Any:
    return pairs.assign(delivered=_deliveries(pairs[ends[0]], pairs[ends[1]], packed, (True, True)))


def _rows(packed: _PackedNetwork, sources: Ids) -> Floats:
    network = packed.open_for(len(sources) * len(packed.open().nodes) >= _CELLS_FOR_LABELS)
    return network.all_pairs(network._nodes.keys(sources), threads=1)


def _rows_frame(packed: _PackedNetwork, sources: Ids, first_row: int) -> Any:
    return _pairs_frame(packed.open(), sources, _rows(packed, sources), first_row)


def _pairs_frame(network: Network, sources: Ids, table: Floats, first_row: int) -> Any:
    table[np.arange(len(sources)), sources] = 0
    rows, targets = np.nonzero(table)
    ends: dict[str, NDArray[Any]] = {"source": sources[rows], "target": targets}
    columns = {name: network._nodes.keys(ids) for name, ids in ends.items()}
    places = (first_row + rows) * len(network.nodes) + targets
    return _frame({**columns, "delivered": table[rows, targets]}, places)


def _matrix(packed: _PackedNetwork, sources: Ids, targets: Ids) -> Floats:
    network = packed.open_for(len(sources) * len(targets) >= _CELLS_FOR_LABELS)
    return network._matrix(sources, targets, 1)


def _matrix_frame(packed: _PackedNetwork, sources: Ids, targets: Ids) -> Any:
    return _labelled(packed.open(), sources, targets, _matrix(packed, sources, targets))


def _labelled(network: Network, sources: Ids, targets: Ids, table: Floats) -> Any:
    index = pandas.Index(_storable(network._nodes.keys(sources)), name="source")
    return pandas.DataFrame(table, index, list(map(str, network._nodes.keys(targets))))


def _hits(packed: _PackedNetwork, study: Study) -> Hits:
    return study.hits(packed.open(), 1)


def _outages_frame(packed: _PackedNetwork, study: Study, hits: Hits, place: int, parts: int) -> Any:
    network, part = packed.open(), hits.part(place, parts)
    columns = study.columns(network, part, study.deliveries(network, part, 1))
    return _frame(columns, hits.start(place, parts) + np.arange(len(part.out)))
