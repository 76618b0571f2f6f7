"""Networks from other libraries' objects. None of those libraries is imported."""

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _ends, _native
from ._arguments import as_text, column, index_of, refuse_misaligned, switch, whole
from ._keys import Ends, Keys, Listed, Numbered, Placed, listed, plain
from ._values import (
    Attributes,
    ValueOptions,
    Values,
    check_name,
    find_name,
    is_missing,
    is_single,
)
from .errors import InputError, _ArgumentError, _warn

# Edges are passed to Rust in slices that are small enough to stay in the processor's cache.
_SLICE = 1 << 14


class Parts(NamedTuple):
    """What a network is made of, before any conditions."""

    router: _native.Router
    nodes: Keys
    edges: Keys
    has_capacities: bool = True


def of_columns(
    ends: tuple[Any, Any], values: Values, nodes: int | Iterable[Hashable] | None, directed: bool
) -> Parts:
    given = *ends, values.capacities, values.factors
    refuse_misaligned(
        **dict(zip(("sources", "targets", "capacities", "factors"), given, strict=True))
    )
    index = next((index_of(it) for it in given if index_of(it) is not None), None)
    sources = column(ends[0])
    edges: Keys = Numbered("edge", len(sources))
    if index is None or not _counts_rows(index):
        edges = Placed(len(sources), None if index is None else index.tolist())
    return _of_arrays((sources, ends[1]), values, nodes, directed, edges)


def _counts_rows(index: Any) -> bool:
    return bool(index.dtype.kind == "i" and np.array_equal(index, np.arange(len(index))))


def _of_arrays(
    ends: tuple[Any, Any],
    values: Values,
    nodes: int | Iterable[Hashable] | None,
    directed: bool,
    edges: Keys | None = None,
) -> Parts:
    sources, targets = map(column, ends)
    if len(sources) != len(targets):
        raise InputError(f"there are {len(sources)} sources for {len(targets)} targets")
    edges = Numbered("edge", len(sources)) if edges is None else edges
    sources, targets = _ends.checked(sources, targets, edges)
    if nodes is None:
        keys = _ends.nodes_among(sources, targets)
        if isinstance(keys, Numbered):
            return _built(keys, edges, (sources, targets), values, directed)
        if not {sources.dtype.kind, targets.dtype.kind} <= set("iuf"):
            _ends.check_text(keys, (sources, targets), edges)
    elif isinstance(nodes, Iterable):
        keys = listed("node", nodes)
    else:
        keys = Numbered("node", whole("nodes", nodes))
    return _built(keys, edges, (keys.ids(sources), keys.ids(targets)), values, directed)


def of_dataframe(
    frame: Any, source: Hashable, target: Hashable, directed: bool, options: ValueOptions
) -> Parts:
    _require(frame, "columns", "a pandas, polars, Arrow or Dask frame")
    check_name("source", source)
    check_name("target", target)
    if hasattr(type(frame), "collect"):
        frame = frame.collect()
    elif hasattr(type(frame), "compute"):
        frame = frame.compute()
    names = list(frame.column_names if hasattr(type(frame), "column_names") else frame.columns)
    index = frame.index if hasattr(type(frame), "index") else None
    levels = [] if index is None else [it for it in index.names if it is not None]
    has_ends = all(
        it in names if it is not None else likely
        for it, likely in zip(
            (source, target), _native.end_candidates(list(map(as_text, names))), strict=True
        )
    )
    ends = end_columns(
        names + [it for it in levels if it not in names and not has_ends], source, target
    )
    sources, targets = (
        column(frame[it] if it in names else frame.index.get_level_values(it)) for it in ends
    )

    def rows() -> Iterable[dict[Hashable, Any]]:
        cells = zip(*(_plain_column(frame[name]) for name in names), strict=True)
        return (dict(zip(names, row, strict=True)) for row in cells)

    found = Attributes(
        [name for name in names if name not in ends],
        frame.__getitem__,
        lambda: zip(plain(sources), plain(targets), strict=True),
        rows,
    )
    values = Values.find(found, switch("directed", directed), options)
    if directed and _native.are_buses(*map(as_text, ends)):
        _warn(f"edges go one way, from {ends[0]!r} to {ends[1]!r}; for lines pass directed=False")
    edges: Keys | None = None
    if index is not None and not index.is_unique:
        _warn("the frame's index has repeats, so edges go by their row's place")
        edges = Placed(len(index), index.tolist())
    elif index is not None and not _counts_rows(index):
        edges = Listed("edge", index.tolist())
    return _of_arrays((sources, targets), values, None, directed, edges)


def _plain_column(series: Any) -> list[Any]:
    """A column's values. NumPy would make a table of polars' structs and lists."""
    is_nested = getattr(getattr(series, "dtype", None), "is_nested", bool)()
    return list(series.to_list()) if is_nested else plain(column(series))


def end_columns(
    names: list[Hashable], source: Hashable, target: Hashable
) -> tuple[Hashable, Hashable]:
    """The columns of a frame that hold the sources and the targets."""
    free = [name for name in names if name not in (source, target)]
    candidates = _native.end_candidates(list(map(as_text, free)))
    sources, targets = ([free[at] for at in places] for places in candidates)
    source, target = _end(names, "source", source, sources), _end(names, "target", target, targets)
    if source is None or target is None or source == target:
        raise InputError(f"source= and target= must name two of the columns {names}")
    return source, target


def _end(names: list[Hashable], role: str, chosen: Hashable, likely: list[Hashable]) -> Hashable:
    if chosen is not None or not likely:
        return find_name(names, role, chosen)
    first = find_name(likely, role, None, str(likely[0]).strip().lower())
    if len(likely) > 1:
        _warn(f"{likely} could each be the {role}; {first!r} is taken, and {role}= names another")
    return first


def of_networkx(graph: Any, options: ValueOptions) -> Parts:
    _require(graph, "is_multigraph", "a networkx graph")
    nodes, directed = listed("node", iter(graph)), graph.is_directed()
    is_multi = graph.is_multigraph()
    rows = list(graph.edges(keys=True, data=True) if is_multi else graph.edges(data=True))
    ids = {node: id for id, node in enumerate(graph)}
    tails, heads = (np.array([ids[row[side]] for row in rows], np.uint32) for side in (0, 1))
    edges = Ends(nodes, (tails, heads), directed, [row[2] for row in rows] if is_multi else None)
    attributes = [row[-1] for row in rows]
    names = dict.fromkeys(chain.from_iterable(attributes))
    if not rows:
        names = dict.fromkeys(filter(None, map(options.get, ("capacity", "factor", "loss"))))
    found = Attributes(
        list(names),
        lambda name: [it.get(name) for it in attributes],
        lambda: (row[:2] for row in rows),
        lambda: attributes,
    )
    values = Values.find(found, directed, options)
    return _built(nodes, edges, (tails, heads), values, directed)


def of_igraph(graph: Any, node_names: str | None, options: ValueOptions) -> Parts:
    _require(graph, "get_edgelist", "an igraph graph")
    name = find_name(graph.vs.attributes(), "node_names", node_names, "name")
    nodes = Numbered("node", graph.vcount()) if name is None else _told_apart(graph.vs[name])
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32)
    directed = graph.is_directed()
    found = Attributes(
        graph.es.attributes(),
        graph.es.__getitem__,
        lambda: ((nodes[tail], nodes[head]) for tail, head in graph.get_edgelist()),
        lambda: (edge.attributes() for edge in graph.es),
    )
    values = Values.find(found, directed, options)
    edges = Numbered("edge", graph.ecount())
    return _built(nodes, edges, (ends[0::2], ends[1::2]), values, directed)


def _told_apart(names: list[Any]) -> Keys:
    """As in a file, a name that repeats gets its node's index. A node with none goes by that."""
    counts = Counter(name for name in names if isinstance(name, Hashable))
    changed = {
        at: at if is_missing(name) else f"{name}#{at}"
        for at, name in enumerate(names)
        if isinstance(name, Hashable) and counts[name] > 1
    }
    if changed:
        example = next(iter(changed.values()))
        _warn(f"{len(changed)} nodes share their names, so each has its index, as in {example!r}")
    return listed("node", [changed.get(at, name) for at, name in enumerate(names)])


def of_scipy(matrices: Values, nodes: Iterable[Hashable] | None) -> Parts:
    pair = (matrices.capacities, matrices.factors)
    shapes = {matrix.shape for matrix in pair if hasattr(matrix, "tocoo")}
    if not shapes or not all(hasattr(it, "tocoo") or is_single(it) for it in pair):
        raise _ArgumentError(
            "capacities and factors are sparse matrices, or one of them is a number"
        )
    size = min(shapes)[0]
    if shapes != {(size, size)}:
        raise InputError(f"the matrices must be square and of one size, not {sorted(shapes)}")
    keys = Numbered("node", size) if nodes is None else listed("node", nodes)
    if len(keys) != size:
        raise InputError(f"there are {len(keys)} nodes for {size} rows")

    given = [_cells(matrix, keys) if hasattr(matrix, "tocoo") else None for matrix in pair]
    places = [cells[0] for cells in given if cells]
    union = places[0] if np.array_equal(places[0], places[-1]) else np.union1d(*places)

    def aligned(at: NDArray[Any], data: NDArray[Any]) -> NDArray[Any]:
        if len(at) == len(union):
            return data
        spread = np.full(len(union), np.nan, np.result_type(data, np.float64))
        spread[np.searchsorted(union, at)] = data
        return spread

    capacities, factors = (aligned(*it) if it else m for it, m in zip(given, pair, strict=True))
    tails, heads = (side.astype(np.uint32) for side in np.divmod(union, max(size, 1)))
    values = Values(capacities, factors, None, matrices.options)
    return _built(keys, Ends(keys, (tails, heads), True), (tails, heads), values, True)


def _cells(matrix: Any, nodes: Keys) -> tuple[NDArray[Any], NDArray[Any]]:
    """The stored entries' places in row order, and their values."""
    cells = matrix.tocoo()
    places = cells.row.astype(np.int64) * len(nodes) + cells.col
    order = np.argsort(places, kind="stable")
    places = places[order]
    # SciPy would add them up, but parallel edges do not make one edge.
    if len(repeats := places[1:][places[1:] == places[:-1]]):
        edge = tuple(map(nodes.key, divmod(int(repeats[0]), len(nodes))))
        raise InputError(
            f"a matrix has several entries for {edge!r}; from_arrays takes parallel edges"
        )
    return places, cells.data[order]


def _require(value: object, attribute: str, expected: str) -> None:
    if not hasattr(type(value), attribute):
        raise _ArgumentError(f"expected {expected}, not {type(value).__name__}")


def _built(
    nodes: Keys,
    edges: Keys,
    ends: tuple[NDArray[Any], NDArray[Any]],
    values: Values,
    directed: bool,
) -> Parts:
    builder = _native.Builder(len(nodes), len(edges), switch("directed", directed))
    amounts = values.checked(edges)
    for start in range(0, len(edges), _SLICE):
        part = slice(start, start + _SLICE)
        ids = (side[part].astype(np.uint32, copy=False).tobytes() for side in ends)
        builder.add(*ids, *(side[part].tobytes() for side in amounts))
    names = None if isinstance(nodes, Numbered) else list(map(as_text, nodes))
    return Parts(builder.build(names), nodes, edges, values.has_capacities())
