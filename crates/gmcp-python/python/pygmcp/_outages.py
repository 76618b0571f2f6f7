"""Outage studies, in the caller's own nodes and edge keys."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, Ids, one_of
from ._core import Core
from ._display import MOST_BARS, bars
from ._frames import Library, frame
from ._keys import Keys
from .errors import InputError


class Hits(NamedTuple):
    """Each outage on a pair's best route, in order of outage and then of pair."""

    out: Ids
    pair: NDArray[np.intp]
    baseline: Floats
    """What every pair delivers with nothing out, whether it is hit or not."""

    def part(self, place: int, parts: int) -> "Hits":
        """The share at `place`, when the hits are split into so many equal `parts`."""
        start, stop = self.start(place, parts), self.start(place + 1, parts)
        return Hits(self.out[start:stop], self.pair[start:stop], self.baseline)

    def start(self, place: int, parts: int) -> int:
        return len(self.out) * place // parts


@dataclass(frozen=True)
class Study:
    """A study's question, with nodes and edges as numbers. Dask runs its two steps apart."""

    sources: Ids
    targets: Ids
    of_nodes: bool
    among: Ids | None

    @classmethod
    def of(
        cls, network: Core, sources: Any, targets: Any, of: str, among: Iterable[Hashable] | None
    ) -> "Study":
        one_of("of", of, "edges", "nodes")
        keys = network._nodes if of == "nodes" else network._edges
        ids = None if among is None else keys.chosen(among)
        return cls(*network._pairs(sources, targets), of == "nodes", ids)

    def keys(self, network: Core) -> Keys:
        return network._nodes if self.of_nodes else network._edges

    def hits(self, network: Core, threads: int | None) -> Hits:
        batch = network._router.batch(self.sources.tobytes(), self.targets.tobytes(), threads)
        baseline, found = network._ask(batch.exposure, self.of_nodes)
        rows = np.frombuffer(found).reshape(-1, 2)
        if self.among is not None:
            rows = rows[np.isin(rows[:, 0], self.among)]
        return Hits(
            rows[:, 0].astype(np.uint32), rows[:, 1].astype(np.intp), np.frombuffer(baseline)
        )

    def deliveries(self, network: Core, hits: Hits, threads: int | None) -> Floats:
        sources, targets = self.sources[hits.pair].tobytes(), self.targets[hits.pair].tobytes()
        batch = network._router.batch(sources, targets, threads)
        return np.frombuffer(
            network._ask(batch.deliveries_without, hits.out.tobytes(), self.of_nodes)
        )

    def columns(self, network: Core, hits: Hits, delivered: Floats) -> dict[str, NDArray[Any]]:
        return {
            "out": self.keys(network).keys(hits.out),
            "source": network._nodes.keys(self.sources[hits.pair]),
            "target": network._nodes.keys(self.targets[hits.pair]),
            "delivered": delivered,
            "baseline": hits.baseline[hits.pair],
        }


class Outages:
    """What some pairs deliver with each edge or node out in turn. `Network.outages` makes it."""

    def __init__(self, network: Core, study: Study, hits: Hits, delivered: Floats) -> None:
        self._network = network
        self._study = study
        self._hits = hits
        self._delivered = delivered

    @property
    def baseline(self) -> Floats:
        """What each pair delivers with nothing out."""
        return self._hits.baseline

    def without(self, out: Hashable) -> Floats:
        """What each pair delivers with this edge or node out."""
        id, among = self._study.keys(self._network).id(out), self._study.among
        if among is not None and id not in among:
            raise InputError(f"{out!r} is not among the outages of this study")
        return self._row(id)

    def to_array(self) -> Floats:
        """A row of `without` for each edge or node, or for each of those `among`."""
        among = self._study.among
        ids = range(len(self._study.keys(self._network))) if among is None else among.tolist()
        table = np.empty((len(ids), len(self.baseline)))
        for row, id in zip(table, ids, strict=True):
            row[:] = self._row(id)
        return table

    def to_dataframe(self, library: Library = "pandas", *, as_text: bool = False) -> Any:
        """`out, source, target, delivered, baseline`, wherever an outage hits a best route."""
        columns = self._study.columns(self._network, self._hits, self._delivered)
        out, node = self._study.keys(self._network).example, self._network._nodes.example
        return frame(columns, library, {"out": out, "source": node, "target": node}, as_text)

    def __repr__(self) -> str:
        cuts = np.count_nonzero(self._delivered == 0)
        hits = f"{len(self._delivered):,} hit a best route, and {cuts:,} leave no other"
        return f"<Outages for {len(self.baseline):,} pairs: {hits}>"

    def _repr_svg_(self) -> str:
        hits = self._hits
        ids, places = np.unique(hits.out, return_inverse=True)
        lost = np.zeros(len(hits.out))
        is_less = self._delivered < hits.baseline[hits.pair]
        np.subtract(hits.baseline[hits.pair], self._delivered, out=lost, where=is_less)
        totals = np.bincount(places, lost, len(ids))
        key = self._study.keys(self._network).key
        worst = np.argsort(-totals, kind="stable")[:MOST_BARS]
        rows = [(key(int(ids[at])), float(totals[at])) for at in worst]
        return bars("The outages that lose most, over all pairs", rows)

    def _row(self, id: int) -> Floats:
        start, stop = np.searchsorted(self._hits.out, np.array([id, id + 1], np.uint32))
        row = self.baseline.copy()
        row[self._hits.pair[start:stop]] = self._delivered[start:stop]
        return row
