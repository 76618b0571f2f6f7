"""What a network holds, and what all its questions need."""

from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, Self, TypeVar, Unpack

import numpy as np

from . import _forks, _native
from ._adapters import Parts
from ._arguments import Ids, Key, paired, refuse_misaligned
from ._conditions import SLOW_STEPS, Conditions, Step, applied, steps_of
from ._display import arrows
from ._values import fault
from .errors import GainCycleError, InputError, _EdgeError

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Core:
    """A network under some conditions. It never changes, so any thread may use it."""

    def __init__(self, parts: Parts, steps: Sequence[Step] = ()) -> None:
        plain = parts.router if parts.has_capacities else parts.router.without_capacities()
        self._adopt(parts, applied(plain, steps), steps)

    def _adopt(self, parts: Parts, router: _native.Router, steps: Sequence[Step]) -> None:
        self._parts, self._nodes, self._edges = parts, parts.nodes, parts.edges
        self._router, self._steps = router, steps
        self._is_slow = any(method in SLOW_STEPS for method, _ in steps)
        _forks.watch(self)

    def _after_fork(self) -> None:
        self._router = self._router.renewed()

    @property
    def nodes(self) -> Sequence[Key]:
        """The nodes, in the order of `reach` and `all_pairs`. `nodes.index` takes constant time."""
        return self._nodes

    @property
    def edges(self) -> Sequence[Key]:
        """The keys of the edges. Both directions of an undirected edge have one key."""
        return self._edges

    def under(self, **conditions: Unpack[Conditions]) -> Self:
        """This network with further `Conditions` on all its questions.

        >>> net.under(avoid_nodes=["lock"], supply=50).solve("dam", "farm")
        <Route dam → river → farm: 21 of 50 arrives>
        """
        steps = steps_of(conditions, self._nodes, self._edges)
        return self._with(self._ask(applied, self._router, steps), [*self._steps, *steps])

    def _with(self, router: _native.Router, steps: Sequence[Step]) -> Self:
        """This network with another router, which `steps` lead to from the plain one."""
        other = object.__new__(type(self))
        other._adopt(self._parts, router, steps)
        return other

    def prepare(self) -> Self:
        """Build the index now, rather than when it has begun to pay. Returns this network."""
        self._router.prepare()
        return self

    def prepare_tables(self) -> Self:
        """`prepare`, with hub labels too if they suit. They serve only tables and large batches."""
        self._router.prepare_tables()
        return self

    def __repr__(self) -> str:
        conditions = ", under conditions" if self._steps else ""
        size = f"{len(self._nodes):,} nodes and {len(self._edges):,} edges"
        return f"<{type(self).__name__} of {size}{conditions}>"

    def _router_under(self, conditions: Conditions) -> _native.Router:
        if not conditions:
            return self._router
        return self._ask(applied, self._router, steps_of(conditions, self._nodes, self._edges))

    def _ids(self, nodes: Any) -> Ids:
        """The numbers of several nodes; or that of one node, as an array of no dimensions."""
        if not self._nodes.is_one(nodes):
            return self._nodes.ids(nodes)
        return np.array(self._nodes.id(nodes), np.uint32)

    def _pairs(self, sources: Any, targets: Any) -> tuple[Ids, Ids]:
        refuse_misaligned(sources=sources, targets=targets)
        tails, heads = self._ids(sources), self._ids(targets)
        if tails.ndim and heads.ndim and {type(sources), type(targets)} & {set, frozenset}:
            raise InputError("a set has no order in which to pair its nodes; pass a list")
        return paired(tails, heads)

    def _ask(self, question: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        """Call the native module, and restate its errors in the caller's nodes and edge keys."""
        try:
            return question(*args, **kwargs)
        except _EdgeError as error:
            id, role, value, rule = error.args
            raise fault(self._edges.key(id), role, value, rule) from None
        except GainCycleError as cycle:
            _, names, ids, gain = cycle.args
        nodes = [self._nodes.key(self._router.find(name)) for name in names]
        edges = [self._edges.key(id) for id in ids]
        message = (
            f"the gain cycle {arrows([*nodes, nodes[0]])} (edges {edges}) multiplies the flow by "
            f"{gain:.15g}, so the best simple path is NP-hard to find; max_hops= gives an answer"
        )
        raise GainCycleError(message, nodes, edges, gain)
