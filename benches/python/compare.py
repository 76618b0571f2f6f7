"""Time pygmcp against Rust and against other libraries, and compare their answers.

`cargo xtask bench python` installs what it needs, and runs it.
"""

import argparse
import math
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import distributed
import igraph
import networkx
import numpy as np
import pandas
import rustworkx
import scipy.sparse.csgraph

import pygmcp
import pygmcp.dask
from pygmcp import Network

T = TypeVar("T")
Query = Callable[[int, int], float]

BATCH = 100_000
SINGLE = 1_000
PEER_QUERIES = 40
TURNS = 9


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def agree(found: Any, expected: Any) -> None:
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def random_pairs(nodes: int, count: int) -> Any:
    draw = np.random.default_rng(1)
    sources = draw.integers(nodes, size=count)
    return np.array([sources, (sources + draw.integers(1, nodes, size=count)) % nodes])


class Table:
    """A CSV of from, to, capacity and factor, with its nodes numbered from 0."""

    def __init__(self, path: Path) -> None:
        frame = pandas.read_csv(path)
        names, ends = np.unique(frame[["from", "to"]].to_numpy().T, return_inverse=True)
        self.nodes = len(names)
        self.tails, self.heads = ends.reshape(2, -1)
        self.capacities, self.factors = frame["capacity"].to_numpy(), frame["factor"].to_numpy()

    def network(self) -> Network:
        return Network.from_arrays(self.tails, self.heads, self.capacities, self.factors)


def overhead(table: Table, rust_program: Path) -> None:
    """Python and Rust take turns on the same pairs, both prepared."""
    net, pairs = table.network().prepare(), random_pairs(table.nodes, BATCH)
    few = pairs[:, :SINGLE].T.tolist()

    def solve_each() -> float:
        return sum(route.delivered for pair in few if (route := net.solve(*pair)))

    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "network.gmcp"), Path(folder, "pairs")]
        net.write(files[0])
        pairs.T.astype(np.uint32).tofile(files[1])
        pipe = subprocess.PIPE
        with subprocess.Popen([rust_program, *files], stdin=pipe, stdout=pipe, text=True) as rust:
            assert rust.stdin
            assert rust.stdout
            for call, count, work in [
                ("solve", SINGLE, solve_each),
                ("batch", BATCH, lambda: net.batch(*pairs).sum()),
            ]:
                turns = []
                for _ in range(TURNS):
                    print(call, count, file=rust.stdin, flush=True)
                    theirs, expected = map(float, rust.stdout.readline().split())
                    ours, total = timed(work)
                    agree(total, expected)
                    turns.append((theirs / count * 1e6, (ours - theirs) / count * 1e6))
                base, extra = map(statistics.median, zip(*turns, strict=True))
                print(f"  {call}: {base:.2f} µs in Rust, {extra:+.2f} µs, {extra / base:+.1%}")


def with_networkx(nodes: int, tails: Any, heads: Any, lengths: Any) -> Query:
    graph = networkx.empty_graph(nodes, networkx.DiGraph)
    graph.add_weighted_edges_from(
        zip(tails.tolist(), heads.tolist(), lengths.tolist(), strict=True)
    )

    def query(source: int, target: int) -> float:
        try:
            return float(networkx.bidirectional_dijkstra(graph, source, target)[0])
        except networkx.NetworkXNoPath:
            return math.inf

    return query


def with_igraph(nodes: int, tails: Any, heads: Any, lengths: Any) -> Query:
    graph = igraph.Graph(nodes, np.column_stack([tails, heads]), directed=True)
    weights = lengths.tolist()
    return lambda source, target: graph.distances(source, target, weights)[0][0]


def with_rustworkx(nodes: int, tails: Any, heads: Any, lengths: Any) -> Query:
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(nodes))
    graph.add_edges_from(list(zip(tails.tolist(), heads.tolist(), lengths.tolist(), strict=True)))

    def query(source: int, target: int) -> float:
        found = rustworkx.dijkstra_shortest_path_lengths(graph, source, float, goal=target)
        return float(found[target]) if len(found) else math.inf

    return query


def with_scipy(nodes: int, tails: Any, heads: Any, lengths: Any) -> Query:
    ends = tails.astype(np.int32), heads.astype(np.int32)
    graph = scipy.sparse.csr_array((lengths, ends), (nodes, nodes))
    return lambda source, target: scipy.sparse.csgraph.dijkstra(graph, indices=source)[target]


def peers(table: Table) -> None:
    """The most reliable path, which the peers find as the shortest by -log(factor)."""
    # Some peers cannot hold parallel edges, so the best of each is chosen for them, untimed.
    edges = pandas.DataFrame({"tail": table.tails, "head": table.heads, "factor": table.factors})
    simple = edges[edges.factor > 0].groupby(["tail", "head"], as_index=False).max()
    # rustworkx takes -0.0 for a negative length.
    simple["length"] = abs(np.log(simple.factor))
    arrays = [simple[name].to_numpy() for name in ("tail", "head", "length")]
    pairs = random_pairs(table.nodes, BATCH)
    few = pairs[:, :PEER_QUERIES].T.tolist()

    def network() -> Network:
        return Network.from_arrays(table.tails, table.heads, factors=table.factors)

    def cold(build: Callable[[], Callable[[int, int], object]]) -> float:
        def once(pair: list[int]) -> object:
            return build()(*pair)

        return statistics.median(timed(partial(once, pair))[0] for pair in few[:5])

    together, expected = timed(lambda: network().batch(*pairs))
    alone, _ = timed(lambda: network().batch(*pairs, threads=1))
    print(
        f"  pygmcp: cold {cold(lambda: network().solve) * 1e3:.1f} ms; with conversion and index, "
        f"{together / BATCH * 1e6:.2f} µs a query, or {alone / BATCH * 1e6:.2f} µs on one thread"
    )
    for peer in (with_networkx, with_igraph, with_rustworkx, with_scipy):
        build = partial(peer, table.nodes, *arrays)
        seconds, lengths = timed(partial(answer_all, build(), few))
        agree(np.exp(-np.array(lengths)), expected[:PEER_QUERIES])
        each = seconds / PEER_QUERIES
        print(
            f"  {peer.__name__[5:]}: cold {cold(build) * 1e3:.1f} ms; {each * 1e6:.0f} µs a query, "
            f"{each * BATCH / together:.0f} times ours, or {each * BATCH / alone:.0f} on one thread"
        )


def answer_all(query: Query, pairs: Iterable[list[int]]) -> list[float]:
    return [query(*pair) for pair in pairs]


def conversion() -> None:
    """Ten arcs a node, in random order."""
    draw = np.random.default_rng(1)
    for arcs in (10**6, 10**7):
        ends = draw.integers(arcs // 10, size=(2, arcs))
        convert = partial(Network.from_arrays, *ends, *draw.random((2, arcs)))
        seconds = statistics.median(timed(convert)[0] for _ in range(5))
        print(f"{arcs:,} arcs from NumPy: {seconds:.3f} s")


def cluster(table: Table, pair_count: int) -> None:
    """One worker and then two, each a process with one thread."""
    net, pairs = table.network(), random_pairs(table.nodes, pair_count)
    expected = net.outages(*pairs).to_dataframe()
    seconds = {}
    for workers in (1, 2):
        with distributed.Client(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ):
            first, _ = timed(pygmcp.dask.outages(net, *pairs[:, :1], tasks=16).compute)
            tiny, _ = timed(
                pygmcp.dask.batch(net, *random_pairs(table.nodes, 200), pairs_per_task=1).compute
            )
            seconds[workers], found = timed(lambda: pygmcp.dask.outages(net, *pairs).compute())
            agree(found.to_numpy(), expected.to_numpy())
        print(
            f"  {workers} worker(s): {first:.2f} s for a first job, {tiny / 200 * 1e3:.1f} ms "
            f"an empty task, {seconds[workers]:.2f} s for {len(found):,} outages"
        )
    print(f"  two workers are {seconds[1] / seconds[2]:.2f} times as fast as one")


def main() -> None:
    parts = ["overhead", "peers", "conversion", "dask"]
    parser = argparse.ArgumentParser("cargo xtask bench python", description=__doc__)
    parser.add_argument("networks", nargs="+", type=Path, help="CSV files; Dask takes the last")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--outage-pairs", type=int, default=8)
    parser.add_argument("--rust", type=Path, default=Path("target/release/gmcp-bench-python"))
    args = parser.parse_args()
    if "conversion" in args.only:
        conversion()
    for path in args.networks:
        table = Table(path)
        print(path.name)
        if "overhead" in args.only:
            overhead(table, args.rust)
        if "peers" in args.only:
            peers(table)
    if "dask" in args.only:
        cluster(table, args.outage_pairs)


if __name__ == "__main__":
    main()
