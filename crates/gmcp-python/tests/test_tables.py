"""Tables, and each target's best source."""

import math
from typing import Any

import networkx
import numpy as np
import pytest
from oracle import best, grid, network, random_edges, small_world

import pygmcp
from pygmcp import Network


@pytest.mark.parametrize("supply", [math.inf, 2.5, 0])
def test_tables_and_best_sources_match_enumeration(supply: float) -> None:
    sources, targets = ["c", "a", "c", "f"], ["b", "a", "e", "b", "d"]
    for seed in range(20):
        edges = random_edges(seed, "abcdef", 10)
        net = network(edges, list("abcdef"))
        table = np.array([[best(edges, s, t, supply) for t in targets] for s in sources])
        np.testing.assert_array_equal(net.matrix(sources, targets, supply=supply), table)
        found = net.best_sources(sources, targets, supply=supply)
        assert found.source == [sources[it.argmax()] if it.any() else None for it in table.T]
        assert (found.target, found.delivered.tolist()) == (targets, table.max(0).tolist())


def test_a_side_may_be_one_node_all_nodes_or_none(canal: Network) -> None:
    assert canal.matrix("dam", "farm", verify=True).tolist() == [[48.6]]
    assert canal.matrix("dam", "farm", max_hops=2, avoid_nodes=["river"]).tolist() == [[19.602]]
    np.testing.assert_array_equal(canal.matrix(), canal.all_pairs())
    assert canal.matrix([], "farm").shape == (0, 1)
    assert canal.matrix(["dam"], []).shape == (1, 0)
    assert canal.best_sources([], "farm").source == [None]
    with pytest.raises(pygmcp.UnknownNodeError, match="mill"):
        canal.matrix("dam", ["farm", "mill"])


def test_frames_carry_the_labels() -> None:
    net = Network.from_networkx(networkx.grid_2d_graph(2, 2), default_factor=0.5)
    ends: Any = [(0, 0), (1, 0)], [(1, 1), (0, 0)]
    table = net.matrix_frame(*ends)
    assert (list(table.index), list(table.columns)) == ends
    assert (table.index.name, table.columns.name) == ("source", "target")
    assert table.values.tolist() == [[0.25, 1], [0.5, 0.5]]
    chain = Network.from_arrays([0, 1], [1, 2], [8, 8], [0.5, 0.5])
    columns = chain.matrix_frame([1, 0], [2], library="polars").to_dict(as_series=False)
    assert columns == {"source": [1, 0], "2": [4, 2]}
    with pytest.raises(pygmcp.InputError, match="distinct names"):
        chain.matrix_frame([0], [2, 2], library="polars")
    for library in ("pandas", "polars"):
        column = chain.best_sources([1], [0, 2]).to_dataframe(library)["source"].to_list()
        assert list(map(repr, column)) == ["None", "1"]


def test_tables_are_repeatable_and_whole_across_blocks(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("pygmcp._tables._BLOCK", 400 * 150)
    nets = [grid(20) for _ in range(3)]
    first, *others = (net.all_pairs(threads=n) for net, n in zip(nets, [1, 2, 7], strict=True))
    assert all(np.array_equal(first, other) for other in others)
    plain = nets[0].all_pairs(algorithm=2)
    # The index took over, and it multiplies in another order.
    assert not np.array_equal(first, plain)
    np.testing.assert_allclose(first, plain, rtol=1e-12)
    np.testing.assert_allclose(nets[0].matrix(targets=[7, 3]), first[:, [7, 3]], rtol=1e-12)


def test_hub_labels_keep_within_their_memory() -> None:
    net, nodes = small_world(), range(0, 3000, 30)
    plain = net.matrix(nodes, algorithm=2)
    labelled = net.prepare_tables().matrix(nodes)
    assert not np.array_equal(labelled, plain)
    np.testing.assert_allclose(labelled, plain, rtol=1e-12)
    np.testing.assert_array_equal(net.matrix(nodes, label_memory=1000), plain)
    with pytest.raises(pygmcp.InputError, match="label_memory is -1"):
        net.matrix(nodes, label_memory=-1)
