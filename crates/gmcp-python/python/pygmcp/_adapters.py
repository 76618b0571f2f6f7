"""Networks from other libraries' objects. None of those libraries is imported."""

import contextlib
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import column, whole
from ._keys import Ends, Keys, Listed, Numbered, fit_a_table, listed, plain
from ._values import ValueOptions, Values, as_text, find_name, is_missing
from .errors import InputError, _warn

# Edges are passed to Rust in slices that are small enough to stay in the processor's cache.
_SLICE = 1 << 14

# Above this, a float cannot hold every integer.
_EXACT = np.float64(2**53)


class Parts(NamedTuple):
    """What a network is made of, before any conditions."""

    router: _native.Router
    nodes: Keys
    edges: Keys
    has_capacities: bool = True


def of_arrays(
    ends: tuple[Any, Any],
    values: Values,
    nodes: int | Iterable[Hashable] | None,
    directed: bool,
    edges: Keys | None = None,
) -> Parts:
    sources, targets = map(column, ends)
    if len(sources) != len(targets):
        raise InputError(f"there are {len(sources)} sources for {len(targets)} targets")
    edges = edges or Numbered("edge", len(sources))
    sources, targets = _whole_ends("source", sources, edges), _whole_ends("target", targets, edges)
    if nodes is None:
        keys = _nodes_among(sources, targets)
        if isinstance(keys, Numbered):
            return _built(keys, edges, (sources, targets), values, directed)
        if not {sources.dtype.kind, targets.dtype.kind} <= set("iuf"):
            _check_text_ends(keys, (sources, targets), edges)
    elif isinstance(nodes, Iterable):
        keys = listed("node", nodes)
    else:
        keys = Numbered("node", whole("nodes", nodes))
    return _built(keys, edges, (keys.ids(sources), keys.ids(targets)), values, directed)


def of_dataframe(
    frame: Any, source: Hashable, target: Hashable, directed: bool, options: ValueOptions
) -> Parts:
    _require(frame, "columns", "a pandas, polars or Dask frame")
    if hasattr(type(frame), "collect"):
        frame = frame.collect()
    elif hasattr(type(frame), "compute"):
        frame = frame.compute()
    names = list(frame.columns)
    source, target = end_columns(names, source, target)
    rest = [name for name in names if name not in (source, target)]
    values = Values.find(rest, frame.__getitem__, directed, options)
    edges = None
    if hasattr(frame, "index"):
        if not frame.index.is_unique:
            _warn("the frame's index has repeats, so edges go by their row's place")
        elif not (frame.index.dtype.kind == "i" and np.array_equal(frame.index, range(len(frame)))):
            edges = Listed("edge", frame.index.tolist())
    return of_arrays((frame[source], frame[target]), values, None, directed, edges)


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
    values = Values.find(names, lambda name: [it.get(name) for it in attributes], directed, options)
    return _built(nodes, edges, (tails, heads), values, directed)


def of_igraph(graph: Any, node_names: str | None, options: ValueOptions) -> Parts:
    _require(graph, "get_edgelist", "an igraph graph")
    name = find_name(graph.vs.attributes(), "node_names", node_names, "name")
    nodes = Numbered("node", graph.vcount()) if name is None else listed("node", graph.vs[name])
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32)
    directed = graph.is_directed()
    values = Values.find(graph.es.attributes(), graph.es.__getitem__, directed, options)
    edges = Numbered("edge", graph.ecount())
    return _built(nodes, edges, (ends[0::2], ends[1::2]), values, directed)


def of_scipy(matrices: Values, nodes: Iterable[Hashable] | None) -> Parts:
    pair = (matrices.capacities, matrices.factors)
    shapes = {matrix.shape for matrix in pair if hasattr(matrix, "tocoo")}
    if not shapes or any(np.ndim(it) for it in pair if not hasattr(it, "tocoo")):
        raise TypeError("capacities and factors are sparse matrices, or one of them is a number")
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
        raise TypeError(f"expected {expected}, not {type(value).__name__}")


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
    is_whole = ends.dtype.kind == "f" and np.all((ends == np.floor(ends)) & (abs(ends) <= _EXACT))
    return ends.astype(np.int64) if is_whole else ends


def _no_end(role: str, gaps: NDArray[Any], edges: Keys) -> InputError:
    return InputError(f"{len(gaps)} edges have no {role}, the first being {edges[gaps[0]]!r}")


def _check_text_ends(nodes: Keys, ends: tuple[NDArray[Any], NDArray[Any]], edges: Keys) -> None:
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


def _nodes_among(sources: NDArray[Any], targets: NDArray[Any]) -> Keys:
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
    return Listed("node", list(dict.fromkeys(ends)))


def _built(
    nodes: Keys,
    edges: Keys,
    ends: tuple[NDArray[Any], NDArray[Any]],
    values: Values,
    directed: bool,
) -> Parts:
    builder = _native.Builder(len(nodes), len(edges), bool(directed))
    amounts = values.checked(edges)
    for start in range(0, len(edges), _SLICE):
        part = slice(start, start + _SLICE)
        ids = (side[part].astype(np.uint32, copy=False).tobytes() for side in ends)
        builder.add(*ids, *(side[part].tobytes() for side in amounts))
    names = None if isinstance(nodes, Numbered) else list(map(as_text, nodes))
    return Parts(builder.build(names), nodes, edges, values.has_capacities())
