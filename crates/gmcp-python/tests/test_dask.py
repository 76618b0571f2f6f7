"""Dask gives what one machine does, on a cluster of local processes."""

import os
import signal
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dask.array
import dask.dataframe
import distributed
import networkx
import numpy as np
import pandas
import pytest
from oracle import grid, small_world

import pygmcp.dask
from pygmcp import Network

PATIENCE = 300


@pytest.fixture(scope="module")
def client() -> Iterator[Any]:
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    # Even with no dashboard the scheduler serves its status, by default on a fixed port.
    status = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, scheduler_kwargs=status, **local
        ) as cluster,
        distributed.Client(cluster, timeout=PATIENCE) as client,
    ):
        yield client


def assert_same(found: Any, expected: Any) -> None:
    assert list(found.columns) == list(expected.columns)
    assert len(expected) > 0
    pandas.testing.assert_frame_equal(
        found.rename_axis(None),
        expected,
        check_dtype=False,
        check_index_type=False,
        rtol=1e-12,
        atol=0,
    )


@pytest.mark.usefixtures("client")
def test_batches(canal: Network, tmp_path: Path) -> None:
    net = grid(12).under(supply=3)
    sources, targets = np.random.default_rng(0).integers(144, size=(2, 500))
    lazy = dask.array.from_array(sources, 200)
    for ends in [(sources, targets), (lazy, dask.array.from_array(targets, 70)), (lazy, targets)]:
        found = pygmcp.dask.batch(net, *ends, pairs_per_task=99).compute()
        np.testing.assert_allclose(found, net.batch(sources, targets), 1e-12)
    np.testing.assert_allclose(pygmcp.dask.batch(net, lazy, 7), net.batch(sources, 7), 1e-12)

    pairs = pandas.DataFrame({"from": list(canal.nodes) * 3, "to": "farm"})
    frame = pygmcp.dask.batch_frame(canal, dask.dataframe.from_pandas(pairs, npartitions=3))
    frame.to_parquet(tmp_path)
    expected = pairs.assign(delivered=canal.batch(pairs["from"], "farm"))
    assert_same(pandas.read_parquet(tmp_path), expected)


@pytest.mark.usefixtures("client")
def test_all_pairs(tmp_path: Path) -> None:
    graph = networkx.grid_2d_graph(3, 3)
    graph.add_node("island")
    net = Network.from_networkx(graph, default_factor=0.5)
    np.testing.assert_array_equal(pygmcp.dask.all_pairs(net, sources_per_task=4), net.all_pairs())
    pygmcp.dask.all_pairs_frame(net, sources_per_task=3).to_parquet(tmp_path)
    assert {(s, t): it for s, t, it in pandas.read_parquet(tmp_path).values} == {
        (str(source), str(target)): 0.5**hops
        for source, row in networkx.all_pairs_shortest_path_length(graph)
        for target, hops in row.items()
        if hops
    }


@pytest.mark.usefixtures("client")
def test_a_matrix_keeps_its_conditions_and_its_labels(canal: Network, tmp_path: Path) -> None:
    net = canal.under(supply=9, max_hops=2).under(avoid_nodes=["pipe"], supply=50)
    ends = ["lock", "dam", "pipe"], ["farm", "pipe"]
    found = pygmcp.dask.matrix(net, *ends, sources_per_task=2).compute()
    assert found.tolist() == [[45, 0], [21, 0], [0, 0]]
    pygmcp.dask.matrix_frame(net, *ends, sources_per_task=2).to_parquet(tmp_path)
    assert pandas.read_parquet(tmp_path).to_dict() == net.matrix_frame(*ends).to_dict()
    assert pygmcp.dask.matrix(net, [], "farm").compute().shape == (0, 1)
    with pytest.raises(pygmcp.InputError, match="distinct names"):
        pygmcp.dask.matrix_frame(net, "dam", ["farm", "farm"])


@pytest.mark.usefixtures("client")
def test_outages_with_more_tasks_than_hits(canal: Network, tmp_path: Path) -> None:
    pygmcp.dask.outages(canal, "dam", "farm", of="nodes", tasks=6).to_parquet(tmp_path)
    expected = canal.outages("dam", "farm", of="nodes").to_dataframe()
    assert_same(pandas.read_parquet(tmp_path), expected)


def test_only_large_tasks_use_hub_labels() -> None:
    net, nodes = small_world(), range(410)
    found = pygmcp.dask.matrix(net, nodes, sources_per_task=400).compute(scheduler="sync")
    np.testing.assert_array_equal(found[400:], net.matrix(nodes[400:], algorithm=2))
    np.testing.assert_array_equal(found[:400], net.prepare_tables().matrix(nodes[:400]))


def test_chunks_of_unknown_size() -> None:
    net, nodes = grid(3), dask.array.arange(9, chunks=2)
    some = nodes[nodes > 2]
    assert pygmcp.dask.batch(net, some, 0).compute().tolist() == net.batch(range(3, 9), 0).tolist()
    found = pygmcp.dask.batch(net, some, some - 1).compute()
    assert found.tolist() == net.batch(range(3, 9), range(2, 8)).tolist()
    with pytest.raises(pygmcp.InputError, match="compute_chunk_sizes"):
        pygmcp.dask.batch(net, some, range(6))
    with pytest.raises(pygmcp.InputError, match="9 nodes, and the other 1"):
        pygmcp.dask.batch(net, nodes, nodes[:1])


def test_nodes_that_a_frame_holds_as_text() -> None:
    net = Network.from_networkx(networkx.grid_2d_graph(2, 2), default_factor=0.5)
    pairs = dask.dataframe.from_pandas(pandas.DataFrame({"from": [(0, 0)], "to": [(1, 1)]}))
    assert pygmcp.dask.batch_frame(net, pairs).compute()["delivered"].tolist() == [0.25]
    assert pygmcp.dask.batch(net, pairs["from"], (1, 1)).compute().tolist() == [0.25]
    everything = pygmcp.dask.all_pairs_frame(net, sources_per_task=3)
    again = pygmcp.dask.batch_frame(net, everything[["source", "target"]]).compute()
    assert_same(again, everything.compute())
    assert again["delivered"].tolist() == net.all_pairs().flat[again.index].tolist()
    alike = Network.from_networkx(networkx.DiGraph([(1, "1")]))
    with pytest.raises(pygmcp.InputError, match="several nodes are '1'"):
        pygmcp.dask.batch_frame(alike, pygmcp.dask.all_pairs_frame(alike)).compute()


def test_a_network_from_a_dask_frame(root: Path) -> None:
    net = Network.from_dataframe(dask.dataframe.read_csv(root / "examples/canal.csv"))
    assert net.batch("dam", "farm").tolist() == [48.6]


def test_a_worker_gets_and_prepares_the_network_once(client: Any) -> None:
    def count_preparations(dask_worker: Any) -> None:
        prepare, dask_worker.preparations = Network.prepare, []

        def counted(self: Network) -> Network:
            dask_worker.preparations.append(len(self.nodes))
            return prepare(self)

        Network.prepare = counted  # type: ignore[assignment, method-assign]

    def counts(dask_worker: Any) -> tuple[int, int]:
        log = dask_worker.transfer_incoming_log
        arrivals = sum(key in transfer["keys"] for transfer in log)
        return dask_worker.preparations.count(33 * 33), arrivals

    client.run(count_preparations)
    net = grid(33)
    key = pygmcp.dask._sent(net).key
    pygmcp.dask.all_pairs(net, sources_per_task=20).sum().compute()
    # One worker has it from the scheduler, and the other from that one.
    assert sorted(client.run(counts).values()) == [(1, 0), (1, 1)]
    pygmcp.dask.outages(net, 0, 1000, tasks=8).compute()
    for supply in (0.001, 0.002):
        found = pygmcp.dask.matrix(net.under(supply=supply), range(40), 0, sources_per_task=2)
        np.testing.assert_allclose(found, net.matrix(range(40), 0, supply=supply), 1e-12)
    assert [prepared for prepared, _ in client.run(counts).values()] == [1, 1]


# It stands last, since Dask does not always replace the worker.
def test_a_worker_is_killed_midway(client: Any, tmp_path: Path) -> None:
    net, targets, gate = grid(20), range(300, 400, 5), tmp_path / "gate"

    def wait_at_gate(part: Any, partition_info: Any = None) -> Any:
        """Holds back half the study, so that the worker dies with work done and work to do."""
        deadline = time.monotonic() + PATIENCE
        while partition_info["number"] % 2 and not gate.exists() and time.monotonic() < deadline:
            (tmp_path / f"{os.getpid()}.waits").touch()
            time.sleep(0.05)
        return part

    study = pygmcp.dask.outages(net, 0, targets, tasks=16)
    result = client.compute(study.map_partitions(wait_at_gate, meta=study._meta))
    deadline = time.monotonic() + PATIENCE
    while not (waiting := list(tmp_path.glob("*.waits"))):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    victim = int(waiting[0].stem)
    assert victim in client.run(os.getpid).values()
    assert not result.done()
    os.kill(victim, signal.SIGKILL)
    gate.touch()
    assert_same(result.result(PATIENCE), net.outages(0, targets).to_dataframe())
    assert victim not in client.run(os.getpid).values()
