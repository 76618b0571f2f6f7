"""The questions that a network answers."""

import math
import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._answers import Flow, Route, Routes, Verdict
from ._arguments import (
    Floats,
    Ids,
    as_text,
    column,
    file_name,
    index_of,
    real,
    refuse_labelled_by,
    refuse_misaligned,
    refuse_unordered,
    thread_count,
    whole,
)
from ._conditions import SLOW_KEYWORDS, Conditions
from ._core import Core
from ._frames import Library, frame
from ._native import Batch
from ._outages import Outages, Study
from ._tables import BestSources, in_blocks, labelled_table
from ._terminals import flow_terms
from ._values import floats, is_single
from .errors import InputError, _ArgumentError, _warn

Nodes = Hashable | Iterable[Hashable]
Terminals = Nodes | Mapping[Any, float | None]
Scale = float | Literal["auto"] | None


class Amounts(NamedTuple):
    """What arrives and what is sent for each pair. Both are 0 where there is no route."""

    delivered: Floats
    sent: Floats

    def to_dataframe(self, library: Library = "pandas") -> Any:
        """A row for each pair, as a pandas or polars frame."""
        return frame(self._asdict(), library)


class Questions(Core):
    """Every question takes `Conditions` as keywords.

    Of routes whose deliveries tie, the better one sends less, and then has fewer edges.
    """

    def solve(
        self, source: Hashable, target: Hashable, **conditions: Unpack[Conditions]
    ) -> Route | None:
        """The route that delivers most, or `None` if nothing arrives.

        >>> net.solve("dam", "farm", supply=10)
        <Route dam → pipe → farm: 9.801 of 10 arrives>
        >>> net.solve("farm", "dam") is None
        True
        """
        return self._route(source, target, None, conditions)

    def deliver(
        self, source: Hashable, target: Hashable, amount: float, **conditions: Unpack[Conditions]
    ) -> Route | None:
        """The route on which `amount` arrives for the least sent, or `None` if there is none.

        >>> net.deliver("dam", "farm", 30)
        <Route dam → canal → lock → farm: 30 of 38.9864 arrives>
        """
        return self._route(source, target, real("amount", amount), conditions)

    def routes(
        self, source: Hashable, target: Hashable, count: int, **conditions: Unpack[Conditions]
    ) -> Routes:
        """Up to `count` routes that deliver something, best first.

        >>> [route.delivered for route in net.routes("dam", "farm", 2)]
        [48.6, 42.0]
        """
        ends = self._nodes.id(source), self._nodes.id(target)
        found = self._ask(self._router_under(conditions).routes, *ends, whole("count", count))
        return Routes._of(found, self._nodes, self._edges, is_curve=False)

    def curve(self, source: Hashable, target: Hashable, **conditions: Unpack[Conditions]) -> Routes:
        """The routes that are best for some range of `supplies`, most efficient first.

        >>> [(route.nodes[1], round(route.supplies[0], 1)) for route in net.curve("dam", "farm")]
        [('pipe', 0.0), ('canal', 23.2), ('canal', 25.7)]
        """
        ends = self._nodes.id(source), self._nodes.id(target)
        found = self._ask(self._router_under(conditions).curve, *ends)
        return Routes._of(found, self._nodes, self._edges, is_curve=True)

    def reach(self, source: Hashable, **conditions: Unpack[Conditions]) -> Floats:
        """The most that each of `nodes` can receive from `source`.

        >>> dict(zip(net.nodes, net.reach("lock").tolist()))["farm"]
        63.0
        """
        row: Floats = self.all_pairs([source], **conditions)[0]
        return row

    def all_pairs(
        self,
        sources: Iterable[Hashable] | None = None,
        *,
        threads: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> Floats:
        """A row of `reach` for each of `sources`, or of `nodes`, on all cores.

        >>> float(net.all_pairs()[net.nodes.index("dam"), net.nodes.index("farm")])
        48.6
        """
        router, threads = self._router_under(conditions), thread_count(threads)
        ids = self._side(None) if sources is None else self._nodes.ids(sources)
        return in_blocks(lambda it: self._ask(router.reach, it, threads), ids, len(self._nodes))

    def matrix(
        self,
        sources: Nodes | None = None,
        targets: Nodes | None = None,
        *,
        threads: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> Floats:
        """The most that arrives, with a row for each source and a column for each target.

        Either side may be one node, and is by default all `nodes`. It uses all cores.

        >>> net.matrix(["dam", "lock"], ["farm", "river"]).tolist()
        [[48.6, 60.0], [63.0, 0.0]]
        """
        network = self.under(**conditions) if conditions else self
        return network._matrix(self._side(sources), self._side(targets), thread_count(threads))

    def matrix_frame(
        self,
        sources: Nodes | None = None,
        targets: Nodes | None = None,
        *,
        library: Library = "pandas",
        threads: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> Any:
        """`matrix` as a frame. Polars has no index, so there the first column is `source`.

        >>> float(net.matrix_frame(["dam", "lock"]).loc["lock", "farm"])
        63.0
        """
        network = self.under(**conditions) if conditions else self
        rows, columns = self._side(sources), self._side(targets)
        table = network._matrix(rows, columns, thread_count(threads))
        return labelled_table(table, self._nodes.keys(rows), self._nodes.keys(columns), library)

    def best_sources(
        self,
        sources: Nodes,
        targets: Nodes | None = None,
        *,
        threads: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> BestSources:
        """The source that delivers most to each target, or to each node: the first, if some tie.

        >>> net.best_sources(["pipe", "lock"], ["farm", "dam"])
        BestSources(source=['lock', None], target=['farm', 'dam'], delivered=array([63.,  0.]))
        """
        ask, ids = self._router_under(conditions).best_sources, self._side(targets)
        ends = self._side(sources).tobytes(), ids.tobytes()
        best, delivered = np.frombuffer(self._ask(ask, *ends, thread_count(threads))).reshape(2, -1)
        keys = np.full(len(ids), None)
        keys[delivered > 0] = self._nodes.keys(best[delivered > 0].astype(np.uint32))
        return BestSources(keys.tolist(), self._nodes.keys(ids).tolist(), delivered)

    def batch(
        self,
        sources: Nodes,
        targets: Nodes,
        *,
        threads: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> Floats:
        """The most that arrives between each pair, on all cores. Either side may be one node.

        >>> net.batch(["dam", "canal", "farm"], ["farm", "lock", "dam"]).tolist()
        [48.6, 54.0, 0.0]
        """
        network = self.under(**conditions) if conditions else self
        return network._deliveries(*self._pairs(sources, targets), thread_count(threads))

    def batch_amounts(
        self,
        sources: Nodes,
        targets: Nodes,
        *,
        supplies: ArrayLike | None = None,
        amounts: ArrayLike | None = None,
        threads: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> Amounts:
        """`solve` for each pair, with its own supply; or with `amounts`, `deliver`.

        >>> net.batch_amounts(["dam", "dam"], "farm", amounts=[9.801, 99]).sent.round(6).tolist()
        [10.0, 0.0]
        """
        batch, limits = self._requests((sources, targets), (supplies, amounts), threads, conditions)
        return Amounts(*np.frombuffer(self._ask(batch.amounts, limits)).reshape(-1, 2).T)

    def batch_routes(
        self,
        sources: Nodes,
        targets: Nodes,
        *,
        supplies: ArrayLike | None = None,
        amounts: ArrayLike | None = None,
        threads: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> list[Route | None]:
        """Like `batch_amounts`, with the whole routes.

        >>> net.batch_routes(["lock", "farm"], ["farm", "lock"])
        [<Route lock → farm: 63 of 70 arrives>, None]
        """
        batch, limits = self._requests((sources, targets), (supplies, amounts), threads, conditions)
        found = self._ask(batch.routes, limits)
        return [route and Route(route, self._nodes, self._edges) for route in found]

    def flow(
        self,
        sources: Terminals,
        targets: Terminals,
        *,
        amount: float | None = None,
        time_limit: float | None = None,
        **conditions: Unpack[Conditions],
    ) -> Flow:
        """The most that arrives over all paths together, or the cheapest way to deliver `amount`.

        Each side is one node or several, or maps nodes to their supplies or demands, where `None`
        is the default. A flow cannot have gains or a hop limit. After `time_limit` seconds the
        answer is the flow so far, with the status `"stopped"` and an `upper_bound`.

        >>> net.flow("dam", "farm")
        <Flow, optimal: 110.4 of 183.392 arrives>
        >>> net.flow({"dam": 10}, {"pipe": 4.95, "river": 100}).targets
        {'river': 3.0, 'pipe': 4.95}
        """
        if time_limit is not None and not real("time_limit", time_limit) >= 0:
            raise InputError(f"the time limit is {time_limit}; it is 0 or more seconds")
        terms = flow_terms(sources, targets, amount, self._nodes)
        found = self._ask(self._router_under(conditions).flow, terms, time_limit)
        return Flow(found, self._nodes, self._edges)

    def write_model(
        self,
        path: str | os.PathLike[str],
        source: Hashable,
        target: Hashable,
        *,
        scale: Scale = None,
        **conditions: Unpack[Conditions],
    ) -> float:
        """Write the integer program of `solve` for another solver, as an `.lp` or `.mps` file.

        Amounts are divided by `scale`, or for `"auto"` by a unit that suits solvers. That unit is
        returned: multiply the program's optimum by it.

        >>> net.write_model("route.lp", "dam", "farm")
        1.0
        """
        ends = self._nodes.id(source), self._nodes.id(target)
        write = self._router_under(conditions).write_model
        return _unit(*self._ask(write, ends, _model_file(path, scale)))

    def write_flow_model(
        self,
        path: str | os.PathLike[str],
        sources: Terminals,
        targets: Terminals,
        *,
        amount: float | None = None,
        scale: Scale = None,
        **conditions: Unpack[Conditions],
    ) -> float:
        """Like `write_model`, for the linear program of `flow`.

        >>> net.write_flow_model("flow.mps", "dam", "farm", scale=10)
        10.0
        """
        terms = flow_terms(sources, targets, amount, self._nodes)
        write = self._router_under(conditions).write_flow_model
        return _unit(*self._ask(write, terms, _model_file(path, scale)))

    def check(self, answer: Route | Flow | str, **conditions: Unpack[Conditions]) -> Verdict:
        """Judge a route, a flow, or the JSON of one, from the network alone.

        >>> net.check(net.solve("dam", "farm", avoid_nodes=["lock"]))
        Verdict(optimal=False, feasible=True, reason='48.6 can be delivered')
        """
        if not isinstance(answer, Route | Flow | str):
            raise _ArgumentError(f"expected a route, a flow or JSON, not {type(answer).__name__}")
        text = as_text(answer) if isinstance(answer, str) else answer.to_json()
        return Verdict(*self._ask(self._router_under(conditions).check, text))

    def outages(
        self,
        sources: Nodes,
        targets: Nodes,
        *,
        of: Literal["edges", "nodes"] = "edges",
        among: Iterable[Hashable] | None = None,
        threads: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> Outages:
        """What each pair delivers with each edge or node out in turn, or each of those `among`.

        It searches again only where a pair's best route is hit.

        >>> study = net.outages(["dam", "canal"], "farm")
        >>> study.baseline.tolist(), study.without(4).tolist()
        ([48.6, 48.6], [42.0, 48.6])
        """
        network, threads = self.under(**conditions), thread_count(threads)
        study = Study.of(network, sources, targets, of, among)
        hits = study.hits(network, threads)
        return Outages(network, study, hits, study.deliveries(network, hits, threads))

    def _route(
        self, source: Hashable, target: Hashable, amount: float | None, conditions: Conditions
    ) -> Route | None:
        nodes = self._nodes
        is_slow = self._is_slow or not SLOW_KEYWORDS.isdisjoint(conditions)
        solve = self._router_under(conditions).solve
        found = self._ask(solve, nodes.id(source), nodes.id(target), amount, is_slow)
        return None if found is None else Route(found, nodes, self._edges)

    def _side(self, nodes: Nodes | None) -> Ids:
        """The numbers of a table's sources or targets."""
        if nodes is None:
            return np.arange(len(self._nodes), dtype=np.uint32)
        return self._ids(nodes).reshape(-1)

    def _matrix(self, sources: Ids, targets: Ids, threads: int | None) -> Floats:
        ask, columns = self._router.matrix, targets.tobytes()
        return in_blocks(lambda it: self._ask(ask, it, columns, threads), sources, len(targets))

    def _deliveries(self, sources: Ids, targets: Ids, threads: int | None) -> Floats:
        batch = self._router.batch(sources.tobytes(), targets.tobytes(), threads)
        return np.frombuffer(self._ask(batch.deliveries))

    def _requests(
        self,
        ends: tuple[Nodes, Nodes],
        limits: tuple[ArrayLike | None, ArrayLike | None],
        threads: int | None,
        conditions: Conditions,
    ) -> tuple[Batch, list[bytes]]:
        refuse_misaligned(sources=ends[0], targets=ends[1], supplies=limits[0], amounts=limits[1])
        tails, heads = self._pairs(*ends)
        for name, values in zip(("supplies", "amounts"), limits, strict=True):
            refuse_unordered(name, values)
            for side, ids in zip(ends, (tails, heads), strict=True):
                if index_of(values) is not None and index_of(side) is None:
                    refuse_labelled_by(name, values, self._nodes.keys(ids).tolist())
        given = [it if it is None or is_single(it) else column(it) for it in limits]
        lengths = [np.size(it) for it in given if it is not None and not is_single(it)]
        if lengths and all(map(self._nodes.is_one, ends)):
            tails, heads = tails.repeat(lengths[0]), heads.repeat(lengths[0])
        router = self._router_under(conditions)
        return router.batch(tails.tobytes(), heads.tobytes(), thread_count(threads)), [
            b"" if values is None else _for_each_pair(role, values, len(tails))
            for role, values in zip(("supply", "amount"), given, strict=True)
        ]


def _model_file(path: str | os.PathLike[str], scale: Scale) -> tuple[str, float | None, bool]:
    if scale is None or (isinstance(scale, str) and scale == "auto"):
        return file_name(path), None, scale is not None
    if isinstance(scale, str) or not 0 < real("scale", scale) < math.inf:
        raise InputError(f"the scale is {scale!r}; it is 'auto' or a number above 0")
    return file_name(path), scale, False


def _unit(unit: float, suggested: float | None, warning: str | None) -> float:
    """The unit of a model that was written, after its warnings."""
    if suggested:
        _warn(f"solvers miss the optimum with amounts of this size; pass scale={suggested:g}")
    if warning:
        _warn(warning)
    return unit


def _for_each_pair(role: str, values: Any, count: int) -> bytes:
    limits = floats(role, values, range(count))
    is_valid, rule = (limits >= 0, "0 or more") if role == "supply" else (limits > 0, "more than 0")
    if not is_valid.all():
        row = int(is_valid.argmin())
        raise InputError(f"row {row}: the {role} is {limits[row]}; it is {rule}")
    return limits.tobytes()
