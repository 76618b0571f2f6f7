"""Results as frames can be saved, and have the same types with and without rows."""

import datetime
import io
import pickle
import runpy

import networkx
import pandas
import polars
import pytest

from pygmcp import Network

DAYS = [datetime.date(2026, 1, day) for day in (1, 2, 3)]
NODES = [[0, 1, 2], list("abc"), DAYS, [(0, "a"), (0, "b"), (1, "a")], [1, "b", 2.5], [2**70, 1, 2]]


def results(net, source, target):
    return [
        net.flow(source, target),
        net.routes(source, target, 2),
        net.curve(source, target),
        net.outages(source, target),
        net.outages(source, target, of="nodes"),
    ]


@pytest.mark.parametrize("nodes", NODES)
@pytest.mark.parametrize("kind", [networkx.DiGraph, networkx.MultiDiGraph])
def test_results_save_and_keep_their_types(kind, nodes):
    net = Network.from_networkx(networkx.path_graph(nodes, kind), default_capacity=4)
    pairs = zip(results(net, nodes[0], nodes[2]), results(net, nodes[2], nodes[0]), strict=True)
    for full, empty in pairs:
        frames = [it.to_dataframe("polars") for it in (empty, full)]
        assert len(frames[0]) == 0 < len(frames[1])
        polars.concat(frames).write_parquet(io.BytesIO())
        assert full.to_dataframe("polars", as_text=True).write_csv().count("\n") > 1
        file = io.BytesIO()
        full.to_dataframe(as_text=True).to_parquet(file)
        assert len(pandas.read_parquet(file)) == len(frames[1])
        for as_text in (False, True):
            none, some = (it.to_dataframe(as_text=as_text) for it in (empty, full))
            assert list(none) == list(some)
            assert none.dtypes["delivered" if "delivered" in none else "flow_in"] == "float64"
        assert none.dtypes.equals(some.dtypes)


def test_pandas_keeps_the_keys_themselves():
    route = Network.from_networkx(networkx.path_graph("abc")).solve("a", "c")
    for it in (route, pickle.loads(pickle.dumps(route))):
        assert it.to_dataframe().edge.tolist() == [("a", "b"), ("b", "c")]
        assert it.to_dataframe("polars")["edge"][0] == "('a', 'b')"


def test_the_typed_example_runs(root):
    assert runpy.run_path(root / "crates/gmcp-python/examples/typed.py")["junctions"] == [1, 2, 3]
