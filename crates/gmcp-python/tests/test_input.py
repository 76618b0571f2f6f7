"""Every way in gives the oracle's answers, in the caller's own terms."""

import datetime
import io
import math
from collections.abc import Callable, Hashable
from typing import Any

import igraph
import networkx
import numpy as np
import pandas
import polars
import pyarrow
import pytest
import scipy.sparse
from oracle import Edge, assert_answers, both_ways, random_edges
from support import table

import pygmcp
from pygmcp import InputError, InputWarning, Network

ODD_NODES: list[Hashable] = [1, "1", (0, 1), frozenset([2]), 2.5, "", "\ud800"]
KINDS = [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(5))
def test_networkx(kind: Any, seed: int) -> None:
    graph = kind()
    graph.add_nodes_from(ODD_NODES)
    for edge in random_edges(seed, ODD_NODES, 12):
        graph.add_edge(edge.source, edge.target, mw=edge.capacity, lost=1 - edge.factor)
    edges = [Edge(u, v, it["mw"], 1 - it["lost"]) for u, v, it in graph.edges(data=True)]
    net = Network.from_networkx(graph, capacity="mw", loss="lost")
    assert (list(net.nodes), list(net.edges)) == (ODD_NODES, list(graph.edges))
    assert_answers(net, edges if graph.is_directed() else both_ways(edges))
    for route in filter(None, net.batch_routes((0, 1), ODD_NODES)):
        assert networkx.is_path(graph, route.nodes)
        assert [graph.edges[key]["mw"] for key in route.edges] == [it.capacity for it in route.hops]


def test_an_undirected_edge_goes_by_either_order() -> None:
    net = Network.from_networkx(networkx.path_graph("abc"))
    assert net.batch("a", "c").tolist() == [1]
    assert net.solve("a", "c", avoid_edges=[("b", "a")]) is None
    with pytest.raises(pygmcp.UnknownEdgeError, match=r"\('a', 'c'\)"):
        net.under(avoid_edges=[("a", "c")])


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("names", [None, list("abcdef")])
def test_igraph(directed: bool, names: list[str] | None) -> None:
    edges = random_edges(1, names or range(6), 12)
    graph = igraph.Graph(directed=directed)
    graph.add_vertices(names or 6)
    for edge in edges:
        graph.add_edge(edge.source, edge.target, capacity=edge.capacity, kept=edge.factor)
    net = Network.from_igraph(graph, factor="kept")
    assert list(net.nodes) == list(names or range(6))
    assert_answers(net, edges if directed else both_ways(edges))


def arrow_frame(columns: dict[str, Any]) -> Any:
    return pandas.DataFrame(columns).convert_dtypes(dtype_backend="pyarrow")


FRAMES = [pandas.DataFrame, arrow_frame, polars.DataFrame, polars.LazyFrame, pyarrow.table]


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("nodes", [list("abcde"), [1, 2, 3, 5, 8], [-1, 7, 2**62 + 1, 2**62]])
def test_frames(frame: Any, nodes: list[Hashable]) -> None:
    edges = random_edges(2, nodes)
    columns = zip(["From", "To", "Capacity", "factor"], zip(*edges, strict=True), strict=True)
    net = Network.from_dataframe(frame({name: list(values) for name, values in columns}))
    assert set(net.nodes) == set(nodes)
    assert_answers(net, edges)


def test_an_index_with_repeats_gives_way_to_places() -> None:
    frame = pandas.DataFrame({"from": [1, 2], "to": [2, 3]}, index=[7, 7])
    with pytest.warns(InputWarning, match="repeats"):
        assert list(Network.from_dataframe(frame).edges) == [0, 1]


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
def test_scipy(layout: str) -> None:
    cells = {edge[:2]: edge for edge in random_edges(3, range(6)) if edge.capacity}
    rows, columns, capacities, factors = zip(*cells.values(), strict=True)
    capacity, factor = (
        scipy.sparse.coo_array((values, (rows, columns)), (6, 6)).asformat(layout)
        for values in (capacities, factors)
    )
    net = Network.from_scipy(capacity, scipy.sparse.csr_matrix(factor), default_capacity=0)
    assert set(cells) <= set(net.edges)
    assert_answers(net, list(cells.values()))


def test_an_entry_in_one_matrix_is_missing_from_the_other() -> None:
    capacities = scipy.sparse.csr_array([[0, 8], [4, 0]])
    factors = scipy.sparse.csr_array([[0, 0.5], [0, 0]])
    with pytest.raises(InputError, match=r"1 of 2 edges have no factor.*\('b', 'a'\)"):
        Network.from_scipy(capacities, factors, nodes=["a", "b"])
    net = Network.from_scipy(capacities, factors, default_factor=0.25)
    assert net.batch([0, 1], [1, 0]).tolist() == [4, 1]


def unaligned(array: Any) -> Any:
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1)


LAYOUTS: list[Callable[[Any], Any]] = [
    np.asarray,
    unaligned,
    np.ma.masked_array,
    lambda array: np.repeat(array, 3)[::3],
    lambda array: array[::-1].copy()[::-1],
    lambda array: array[:, None],
    lambda array: array.astype(object),
    lambda array: iter(array.tolist()),
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("ends", "values"),
    [("i1", "f2"), ("u8", "f4"), (">i4", ">f8"), ("f8", "g"), ("f2", "U9"), ("u4", "f8")],
)
def test_arrays_of_any_type_and_layout(layout: Any, ends: str, values: str) -> None:
    edges = random_edges(4, range(6))
    kinds = zip(zip(*edges, strict=True), [ends, ends, values, values], strict=True)
    arrays = [layout(np.array(column).astype(kind)) for column, kind in kinds]
    net = Network.from_arrays(*arrays)
    assert list(net.nodes) == list(range(6))
    assert_answers(net, edges)


def test_more_edges_than_one_slice() -> None:
    count = 40_000
    net = Network.from_arrays(range(count), range(1, count + 1), np.arange(count, 0, -1))
    assert net.reach(0)[1:].tolist() == list(range(count, 0, -1))


@pytest.mark.parametrize(
    "capacities",
    [
        [4, None],
        [4, "N/A"],
        np.array([4, math.nan]),
        np.ma.masked_array([4, 9], [False, True]),
        pandas.array([4, None], "Int64"),
        pandas.Series([4, pandas.NA]),
        polars.Series([4, None]),
    ],
)
def test_missing_values_are_counted_or_filled(capacities: Any) -> None:
    with pytest.raises(InputError, match="1 of 2 edges have no capacity, the first being 1"):
        Network.from_arrays([0, 1], [1, 2], capacities)
    net = Network.from_arrays([0, 1], [1, 2], capacities, default_capacity=3)
    assert net.reach(0)[1:].tolist() == [4, 3]


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (([0], [1], [-1]), "edge 0 has capacity -1"),
        (([0], [1], [1], [1.5]), "allow_gains=True"),
        (([0], [1], [1], [math.inf]), "finite"),
        (([0], [1], ["wide"]), "'wide'"),
        (([0], [1], [10**400]), "not a number in range"),
        (([0], [1], np.array([1j])), "complex"),
        (([0], [1], [1, 2]), "2 capacity values"),
        (([0], [1, 2]), "1 sources for 2 targets"),
        ((["a", None], ["b", "c"]), "no source, the first being 1"),
        ((np.zeros(1), np.array([math.nan])), "no target"),
        ((np.zeros((2, 2)), np.zeros((2, 2))), "not one column"),
    ],
)
def test_bad_arrays(arguments: tuple[Any, ...], problem: str) -> None:
    with pytest.raises(InputError, match=problem):
        Network.from_arrays(*arguments)


def test_attributes_are_not_guessed() -> None:
    graph = networkx.DiGraph([(0, 1, {"weight": 3, "factor": 0.5})])
    with pytest.warns(InputWarning, match="no capacity.*'weight'") as caught:
        assert Network.from_networkx(graph).batch(0, 1).tolist() == [0.5]
    assert caught[0].filename == __file__
    with pytest.raises(InputError, match="no 'mw'"):
        Network.from_networkx(graph, capacity="mw")
    with pytest.raises(InputError, match="share lost or the share kept"):
        Network.from_networkx(networkx.DiGraph([(0, 1, {"loss": 0.1})]))


@pytest.mark.parametrize("two", ["2", "02", "2.0"])
def test_a_number_beside_its_text_is_doubted(two: str) -> None:
    frame = pandas.read_csv(io.StringIO(f"from,to\n1,{two}\n2,sink"))
    with pytest.warns(InputWarning, match=f"2 and '{two}' are different nodes"):
        Network.from_dataframe(frame)


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("blank", ["", " "])
def test_a_blank_end_is_missing(frame: Any, blank: str) -> None:
    with pytest.raises(InputError, match="no target, the first being 1"):
        Network.from_dataframe(frame({"from": ["a", "b"], "to": ["b", blank]}))


@pytest.mark.parametrize("gap", [np.ma.masked, np.ma.masked_array(1, True), pandas.NA])
def test_one_missing_value_for_all(gap: Any) -> None:
    with pytest.raises(InputError, match="no capacity"):
        Network.from_arrays([0], [1], gap)
    assert Network.from_arrays([0], [1], gap, default_capacity=3).batch(0, 1).tolist() == [3]


@pytest.mark.parametrize(
    ("loss", "problem"),
    [(5, "has loss 5.0"), (-1, "has loss -1.0.*allow_gains"), (math.nan, "have no loss")],
)
def test_a_bad_loss_is_called_a_loss(loss: float, problem: str) -> None:
    with pytest.raises(InputError, match=problem):
        Network.from_dataframe(table(lost=loss), loss="lost")


def test_repeated_entries_are_not_summed() -> None:
    twice = scipy.sparse.coo_array(([0.4, 1, 0.5], ([0, 1, 0], [1, 0, 1])))
    for matrices in [(twice, 1), (1, twice)]:
        with pytest.raises(InputError, match=r"several entries for \('a', 'b'\)"):
            Network.from_scipy(*matrices, nodes=["a", "b"])


@pytest.mark.parametrize("kind", [datetime.date, datetime.datetime])
@pytest.mark.parametrize("frame", FRAMES)
def test_times_as_nodes(frame: Any, kind: Any) -> None:
    days = [kind(2020, 1, 1), kind(2020, 1, 2)]
    net = Network.from_dataframe(frame({"from": days[:1], "to": days[1:]}))
    assert list(net.nodes) == days
    for ends in (days, [np.datetime64(day) for day in days]):
        assert net.solve(*ends)
        assert net.batch(np.array(ends[:1]), ends[1:]).tolist() == [1]


def test_nanoseconds_keep_nodes_apart() -> None:
    times = np.array([0, 1, 2], "M8[ns]")
    net = Network.from_arrays(times[:-1], times[1:], 8, 0.5)
    assert net.batch(datetime.datetime(1970, 1, 1), times[1:]).tolist() == [4, 2]


def test_functions_give_values() -> None:
    edges = [(0, 1, {"lanes": 2}), (1, 2, {"lanes": 3})]
    functions = {"capacity": lambda u, v, it: 100 * it["lanes"], "loss": lambda u, v, _: v / 4}
    columns = {"from": [0, 1], "to": [1, 2], "lanes": [2, 3]}
    for net in [
        Network.from_networkx(networkx.DiGraph(edges), **functions),
        Network.from_igraph(
            igraph.Graph([(0, 1), (1, 2)], edge_attrs={"lanes": [2, 3]}), **functions
        ),
        *(Network.from_dataframe(frame(columns), **functions) for frame in FRAMES),
    ]:
        assert net.reach(0)[1:].tolist() == [150, 75]
    with pytest.raises(InputError, match=r"no capacity, the first being \(0, 1\)"):
        Network.from_networkx(
            networkx.DiGraph(edges), capacity=lambda u, v, it: it.get("mw"), default_factor=1
        )


def test_ends_may_be_in_the_index() -> None:
    links = pandas.DataFrame({"u": [1, 2], "v": [2, 3], "key": 0, "capacity": [5, 3], "factor": 1})
    assert Network.from_dataframe(links.set_index(["u", "v", "key"])).solve(1, 3).edges[1] == (
        2,
        3,
        0,
    )
    named = links.rename(columns={"u": "a"}).set_index("a")
    assert Network.from_dataframe(named, source="a").solve(1, 3).delivered == 3


def test_names_that_repeat_in_igraph_are_told_apart() -> None:
    graph = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": ["Bern", "Thun", "Bern"]})
    with pytest.warns(InputWarning, match="2 nodes share"):
        assert list(Network.from_igraph(graph).nodes) == ["Bern#0", "Thun", "Bern#2"]


@pytest.mark.parametrize("frame", FRAMES)
def test_times_keep_their_zone(frame: Any) -> None:
    zone = datetime.timezone(datetime.timedelta(hours=2))
    times = [datetime.datetime(2026, 1, 1, hour, tzinfo=zone) for hour in (8, 9)]
    net = Network.from_dataframe(frame({"from": times[:1], "to": times[1:]}))
    assert net.solve(*times).nodes == times


def test_ids_in_float32() -> None:
    for kinds in [("f4", "f4"), ("f4", "f8")]:
        net = Network.from_arrays(np.array([0.1, 0.2], kinds[0]), np.array([0.2, 0.3], kinds[1]), 4)
        assert net.batch([0.1, np.float32(0.1)], [0.3, np.float32(0.3)]).tolist() == [4, 4]
    assert Network.from_arrays([0], [1]).solve(np.float32(0), np.float32(1))
    with pytest.warns(InputWarning, match="float32 cannot tell"):
        Network.from_arrays(np.array([2**24 + 1], "f4"), [1])
