"""The network, and the ways to make one."""

import os
from collections.abc import Hashable, Iterable
from typing import Any, Self, Unpack

from numpy.typing import ArrayLike

from . import _adapters, _native
from ._arguments import file_name, text
from ._keys import Named, from_data, to_data
from ._questions import Questions
from ._values import ValueOptions, Values
from .errors import InputError, _warn

_PICKLE_VERSION = 1


class Network(Questions):
    """A network, and every question about it. Make one with `read` or a `from_` method.

    It holds a copy of the data and never changes. Any number of threads may ask at once, and it
    builds an index as soon as that pays. Every question takes `Conditions` as keywords.
    """

    # Pickles name a class by its module, and only this one is public.
    __module__ = "pygmcp"

    @classmethod
    def from_networkx(cls, graph: Any, **values: Unpack[ValueOptions]) -> Self:
        """From any of networkx's four kinds. An edge's key is `(u, v)`, or `(u, v, key)`.

        >>> import networkx
        >>> graph = networkx.MultiGraph()
        >>> _ = graph.add_edge((0, 0), (0, 1), "old", mw=100, lost=0.5)
        >>> _ = graph.add_edge((0, 0), (0, 1), "new", mw=80, lost=0.25)
        >>> Network.from_networkx(graph, capacity="mw", loss="lost").solve((0, 1), (0, 0)).edges
        [((0, 0), (0, 1), 'new')]
        """
        return cls(_adapters.of_networkx(graph, values))

    @classmethod
    def from_igraph(
        cls, graph: Any, *, node_names: str | None = None, **values: Unpack[ValueOptions]
    ) -> Self:
        """From igraph. Nodes go by `node_names` or `"name"`, or like edges by their index.

        >>> import igraph
        >>> graph = igraph.Graph([(0, 1), (1, 2)], edge_attrs={"capacity": [5, 3]})
        >>> Network.from_igraph(graph).solve(2, 0)
        <Route 2 → 1 → 0: 3 of 3 arrives>
        """
        return cls(_adapters.of_igraph(graph, node_names, values))

    @classmethod
    def from_dataframe(
        cls,
        frame: Any,
        *,
        source: Hashable = None,
        target: Hashable = None,
        directed: bool = True,
        **values: Unpack[ValueOptions],
    ) -> Self:
        """From a pandas, polars, Arrow or Dask frame with a row for each edge, keyed by its index.

        `source` and `target` name those columns or levels of the index, unless they have usual
        names such as `from`. With `directed=False` every edge goes both ways.

        >>> import pandas
        >>> lines = pandas.DataFrame({"from": ["a"], "to": ["b"], "factor": [0.5]}, index=["L1"])
        >>> route = Network.from_dataframe(lines).solve("a", "b")
        >>> route.edges, route.delivered
        (['L1'], 0.5)
        """
        return cls(_adapters.of_dataframe(frame, source, target, directed, values))

    @classmethod
    def from_scipy(
        cls,
        capacities: Any = None,
        factors: Any = None,
        *,
        nodes: Iterable[Hashable] | None = None,
        default_capacity: float | None = None,
        default_factor: float | None = None,
        allow_gains: bool = False,
    ) -> Self:
        """From sparse matrices. Each stored entry is an edge, whose key is `(source, target)`.

        Either may be one number for all edges. An entry in only one matrix is a missing value,
        and one that is stored twice is an error.

        >>> import scipy.sparse
        >>> Network.from_scipy(scipy.sparse.csr_array([[0, 8], [0, 0]]), 0.5).solve(0, 1).edges
        [(0, 1)]
        """
        values = _given(capacities, factors, default_capacity, default_factor, allow_gains)
        return cls(_adapters.of_scipy(values, nodes))

    @classmethod
    def from_arrays(
        cls,
        sources: Iterable[Hashable],
        targets: Iterable[Hashable],
        capacities: ArrayLike | None = None,
        factors: ArrayLike | None = None,
        *,
        nodes: int | Iterable[Hashable] | None = None,
        directed: bool = True,
        default_capacity: float | None = None,
        default_factor: float | None = None,
        allow_gains: bool = False,
    ) -> Self:
        """From arrays or lists with an item for each edge, whose key is its place.

        A value may be one number for all edges. The nodes are those that appear, unless `nodes`
        lists or counts them. With `directed=False` every edge goes both ways.

        >>> Network.from_arrays([0, 1, 0], [1, 2, 2], [10, 4, 2], [0.5, 0.75, 1]).solve(0, 2)
        <Route 0 → 1 → 2: 3 of 8 arrives>
        """
        values = _given(capacities, factors, default_capacity, default_factor, allow_gains)
        return cls(_adapters.of_columns((sources, targets), values, nodes, directed))

    def write(self, path: str | os.PathLike[str], *, format: str | None = None) -> None:
        """Write a file, whole or not at all, in the format that its extension names.

        Nodes become text, and an edge that is avoided has capacity 0. A file holds neither a
        supply nor a hop limit.
        """
        _warn(
            *self._router.write(file_name(path), None if format is None else text("format", format))
        )
        steps = dict(self._steps)
        if "with_supply" in steps:
            _warn(f"the file has no supply, so ask it with supply={self._router.supply()}")
        elif "without_capacities" in steps or not self._parts.has_capacities:
            _warn("the file has unlimited capacities, so ask it with supply=1")
        if "with_max_hops" in steps:
            _warn(f"the file has no hop limit, so ask it with max_hops={steps['with_max_hops'][0]}")
        # A first name that has gained a `#` shows that all were numbered.
        name = self._router.name(0) if self._nodes else ""
        if name and name.count("#") > str(self._nodes[0]).count("#"):
            _warn(f"as text some nodes are alike or blank, so the file numbers all, as in {name!r}")

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": _PICKLE_VERSION,
            "file": self._parts.router.to_bytes(),
            "nodes": to_data(self._nodes),
            "edges": to_data(self._edges),
            "has_capacities": self._parts.has_capacities,
            "conditions": list(self._steps),
        }

    def __setstate__(self, state: Any) -> None:
        # The first release stored a tuple with no version, and its keys as objects.
        is_versioned = isinstance(state, dict)
        if is_versioned and state["version"] > _PICKLE_VERSION:
            raise InputError(f"the pickle has version {state['version']}; it needs a newer pygmcp")
        file = state["file"] if is_versioned else state[0]
        router = _native.read_bytes(file, {"format": "gmcp", "allow_gains": ""})
        if is_versioned:
            nodes = from_data("node", state["nodes"], Named(router))
            edges = from_data("edge", state["edges"], nodes)
            has_capacities, steps = state["has_capacities"], state["conditions"]
        else:
            _, nodes, (edges, has_capacities), steps = state
            nodes = Named(router) if nodes is None else nodes
        Questions.__init__(self, _adapters.Parts(router, nodes, edges, has_capacities), steps)


# doctest would pass over a class that claims another module.
__test__ = {"Network": Network}


def _given(
    capacities: Any, factors: Any, capacity: float | None, factor: float | None, allow_gains: bool
) -> Values:
    options = ValueOptions(
        default_capacity=capacity, default_factor=factor, allow_gains=allow_gains
    )
    return Values(capacities, factors, None, options)
