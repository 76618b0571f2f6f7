"""Routes, flows and verdicts, in the caller's own nodes and edge keys."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from struct import iter_unpack
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from . import _native
from ._arguments import Floats, Key
from ._display import MOST_CHAINS, Chain, Link, arrows, drawing
from ._frames import Library, table
from ._keys import Keys

_Native = TypeVar("_Native", _native.Route, _native.Flow)


class Hop(NamedTuple):
    """An edge, in the direction in which it is used. It is saturated if it can take no more."""

    edge: Key
    source: Key
    target: Key
    capacity: float
    factor: float
    flow_in: float
    flow_out: float
    saturated: bool


@dataclass(frozen=True)
class Verdict:
    """What the independent checker says of an answer. It is true if that is optimal."""

    optimal: bool
    feasible: bool
    reason: str

    def __bool__(self) -> bool:
        return self.optimal


class _Answer(Generic[_Native]):
    """A route or a flow. Its parts become Python objects only on first use, which saves time."""

    def __init__(self, native: _Native, nodes: Keys, edges: Keys) -> None:
        self._native: _Native = native
        self._nodes = nodes
        self._edges = edges

    @cached_property
    def delivered(self) -> float:
        """What arrives."""
        return self._native.delivered()

    @cached_property
    def sent(self) -> float:
        """The least to send for that."""
        return self._native.sent()

    @cached_property
    def hops(self) -> list[Hop]:
        """The edges that carry something, with their flows."""
        node, edge = self._nodes.key, self._edges.key
        rows = iter_unpack("3Q4dQ", self._native.hops())
        return [
            Hop(
                edge(id), node(tail), node(head), capacity, factor, flow_in, flow_out, bool(is_full)
            )
            for id, tail, head, capacity, factor, flow_in, flow_out, is_full in rows
        ]

    def to_dataframe(self, library: Library = "pandas", *, as_text: bool = False) -> Any:
        """The hops, as a pandas or polars frame. `as_text` makes text of keys such as tuples."""
        # An answer from a pickle has no network.
        has_keys = hasattr(self, "_nodes")
        node, edge = (self._nodes.example, self._edges.example) if has_keys else (None, None)
        return table(
            Hop(edge, node, node, 0.0, 0.0, 0.0, 0.0, False)._asdict(), self.hops, library, as_text
        )

    def _summary(self) -> str:
        return f"{self.delivered:.6g} of {self.sent:.6g} arrives"

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds every part, and not the network."""
        kind = type(self)
        parts = (name for name in dir(kind) if isinstance(getattr(kind, name), cached_property))
        return {name: getattr(self, name) for name in parts}


class _Checkable(_Answer[_Native]):
    """An answer that can be checked and stored as JSON, unlike one path of a flow."""

    @cached_property
    def verdict(self) -> Verdict | None:
        """What the checker says, if `verify=True` was given."""
        judgement = self._native.verdict()
        return None if judgement is None else Verdict(*judgement)

    def to_json(self) -> str:
        """As the command prints it with `--json`. `Network.check` and `gmcp check` judge it."""
        return self._json

    @cached_property
    def _json(self) -> str:
        return self._native.to_json()


class Path(_Answer[_native.Route]):
    """A way from one node to another, and what it carries."""

    @cached_property
    def efficiency(self) -> float:
        """The product of the factors."""
        return self._native.efficiency()

    @cached_property
    def nodes(self) -> list[Key]:
        """From the source to the target."""
        return list(map(self._nodes.key, memoryview(self._native.nodes()).cast("Q")))

    @cached_property
    def edges(self) -> list[Key]:
        """The keys of the edges between them."""
        return list(map(self._edges.key, memoryview(self._native.edges()).cast("Q")))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {arrows(self.nodes)}: {self._summary()}>"

    def _repr_svg_(self) -> str:
        return drawing(self._summary(), [self._chain(f"{self.efficiency:.2%} efficient")])

    def _chain(self, heading: str) -> Chain:
        links = [
            Link(f"{it.flow_in:.6g} in, {it.flow_out:.6g} out", it.target, it.saturated)
            for it in self.hops
        ]
        return Chain(heading, self.nodes[0], links)


class Route(Path, _Checkable[_native.Route]):
    """The path that answers a question.

    >>> route = net.solve("dam", "farm")
    >>> route.nodes, route.edges
    (['dam', 'canal', 'lock', 'farm'], [4, 5, 6])
    >>> [hop.edge for hop in route.hops if hop.saturated]
    [5]
    """

    @cached_property
    def supplies(self) -> tuple[float, float] | None:
        """For a part of a curve, the range of supplies for which it is best."""
        return self._native.supplies()


class Routes(list[Route]):
    """A list of routes between two nodes."""

    # Examples of the columns, for a list that is empty.
    _examples: tuple[Key, Key, bool] = None, None, False

    @classmethod
    def _of(
        cls, found: Sequence[_native.Route], nodes: Keys, edges: Keys, is_curve: bool
    ) -> "Routes":
        routes = cls(Route(route, nodes, edges) for route in found)
        routes._examples = [nodes.example], [edges.example], is_curve
        return routes

    def to_dataframe(self, library: Library = "pandas", *, as_text: bool = False) -> Any:
        """A row for each route, as a pandas or polars frame. `as_text` makes text of its lists."""
        nodes, edges, is_curve = self._examples
        examples = {
            "delivered": 0.0,
            "sent": 0.0,
            "efficiency": 0.0,
            "nodes": nodes,
            "edges": edges,
        }
        rows = [[getattr(it, name) for name in examples] + list(it.supplies or ()) for it in self]
        if self[0].supplies if self else is_curve:
            examples |= {"supply_from": 0.0, "supply_to": 0.0}
        return table(examples, rows, library, as_text)

    def _repr_svg_(self) -> str:
        return _side_by_side(f"{len(self)} routes", self)


class Flow(_Checkable[_native.Flow]):
    """A flow, which may split over many paths."""

    @cached_property
    def status(self) -> str:
        """`"optimal"`, `"unlimited"`, `"short"` of the amount, or `"stopped"` by the time limit."""
        return self._native.status()

    @cached_property
    def upper_bound(self) -> float:
        """No flow delivers more. It is `delivered`, unless the search was stopped."""
        return self._native.upper_bound()

    @cached_property
    def sources(self) -> dict[Key, float]:
        """What each source sends."""
        return _amounts(self._native.sources(), self._nodes)

    @cached_property
    def targets(self) -> dict[Key, float]:
        """What each target receives."""
        return _amounts(self._native.targets(), self._nodes)

    @cached_property
    def paths(self) -> list[Path]:
        """The flow taken apart, each path with its own share."""
        return [Path(path, self._nodes, self._edges) for path in self._native.paths()]

    @cached_property
    def bottlenecks(self) -> dict[Key, float]:
        """For each edge that limits the flow, what one more unit of capacity would deliver."""
        return _amounts(self._native.bottlenecks(), self._edges)

    @cached_property
    def prices(self) -> Floats:
        """What taking a unit from each of the network's nodes would cost the targets."""
        return np.frombuffer(self._native.prices())

    def __repr__(self) -> str:
        return f"<Flow, {self.status}: {self._summary()}>"

    def _repr_svg_(self) -> str:
        largest = sorted(self.paths, key=lambda path: -path.delivered)
        return _side_by_side(f"{self._summary()} over {len(largest)} paths", largest)


def _side_by_side(title: str, paths: Sequence[Path]) -> str:
    if len(paths) > MOST_CHAINS:
        title += f"; {MOST_CHAINS} are drawn"
    return drawing(title, [path._chain(path._summary()) for path in paths[:MOST_CHAINS]])


def _amounts(packed: bytearray, keys: Keys) -> dict[Key, float]:
    """Rows of a number and an amount, by the caller's keys."""
    return {keys.key(id): amount for id, amount in iter_unpack("Qd", packed)}
