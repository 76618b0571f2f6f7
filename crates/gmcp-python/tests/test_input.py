"""Every way in gives the oracle's answers, in the caller's own terms."""

import datetime
import gzip
import io
import math
import pickle
import re
import warnings
import zipfile
from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import networkx
import numpy as np
import pandas
import polars
import pytest
import scipy.sparse
from oracle import Edge, assert_answers, both_ways, random_edges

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


FRAMES = [pandas.DataFrame, arrow_frame, polars.DataFrame, polars.LazyFrame]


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


@pytest.mark.parametrize("name", ["csv", "tsv", "csv.gz", "graphml", "json", "max", "gmcp"])
@pytest.mark.filterwarnings("ignore:.*(source|DIMACS):pygmcp.InputWarning")
def test_what_is_written_is_read(canal: Network, tmp_path: Path, name: str) -> None:
    path = tmp_path / f"canal.{name}"
    canal.write(path)
    with path.open("rb") as file:
        for net in (pygmcp.read(path), pygmcp.read(file)):
            assert repr(net.routes("dam", "farm", 9)) == repr(canal.routes("dam", "farm", 9))


def workbook() -> bytes:
    rows = [["from", "to", "capacity"], ["a", "b", "7"]]
    cells = ("".join(f'<c t="inlineStr"><is><t>{it}</t></is></c>' for it in row) for row in rows)
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationships><Relationship Id="r" Type="{kind}/%s" Target="%s"/></Relationships>'
    parts = {
        "_rels/.rels": link % ("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": link % ("worksheet", "worksheets/sheet1.xml"),
        "xl/workbook.xml": f'<workbook xmlns:r="{kind}"><sheets>'
        '<sheet name="lines" sheetId="1" r:id="r"/></sheets></workbook>',
        "xl/worksheets/sheet1.xml": "<worksheet><sheetData>"
        f"<row>{'</row><row>'.join(cells)}</row></sheetData></worksheet>",
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()


def test_formats_that_are_only_read() -> None:
    gml = "\n".join(networkx.generate_gml(networkx.DiGraph([("a", "b", {"capacity": 7})])))
    for data in (workbook(), gzip.compress(gml.encode())):
        assert pygmcp.read(io.BytesIO(data)).batch("a", "b").tolist() == [7]


def test_an_integer_stands_for_its_digits_in_a_file() -> None:
    net = pygmcp.read(io.StringIO("from,to,capacity\n5,70,2\n70,x,1"))
    assert net.batch(np.array([5, 70]), ["70", "x"]).tolist() == [2, 1]
    assert repr(net.solve(5, 70)) == repr(net.solve("5", "70"))
    with pytest.raises(pygmcp.UnknownNodeError, match="`6`"):
        net.batch(np.array([5, 6]), 70)


def test_errors_in_files_name_the_line_and_the_keyword(tmp_path: Path) -> None:
    table = "from,to,factor\na,b,1\nb,c,2\n"
    with pytest.raises(pygmcp.ReadError, match="allow_gains=True") as caught:
        pygmcp.read(io.StringIO(table), allow_gains=False)
    assert caught.value.line == 3
    assert pygmcp.read(io.StringIO(table), allow_gains=True).batch("a", "c").tolist() == [2]
    with pytest.warns(InputWarning, match="capacity_column="):
        pygmcp.read(io.StringIO("from,to,factor,mw\na,b,1,5\n"))
    with pytest.raises(FileNotFoundError, match="absent"):
        pygmcp.read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match=r"format: .* not one of"):
        pygmcp.read(io.StringIO(table), format="doc")


def table(**columns: Any) -> Any:
    return pandas.DataFrame({"from": ["a"], "to": ["b"], **columns})


@pytest.mark.parametrize("name", ["loss", "Losses", "packet_loss_pct"])
def test_a_default_does_not_explain_a_loss(name: str) -> None:
    with pytest.raises(InputError, match="share lost or the share kept"):
        Network.from_dataframe(table(capacity=3, **{name: 0.5}), default_factor=1)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Capacity (MW)", 3),
        ("bandwidth", 3),
        ("efficiency", 0.5),
        ("reverse_capacity", 1),
        ("factor_bwd", 1),
        ("oneway", False),
        ("direction", "both"),
        ("Type", "Undirected"),
    ],
)
def test_what_a_file_would_heed_is_not_dropped_silently(name: str, value: Any) -> None:
    defaults: pygmcp.ValueOptions = {"default_capacity": 1, "default_factor": 1}
    with pytest.warns(InputWarning, match=re.escape(name)):
        Network.from_dataframe(table(**{name: value}), **defaults)
    with pytest.warns(InputWarning, match=re.escape(name)):
        Network.from_networkx(networkx.DiGraph([(0, 1, {name: value})]), **defaults)
    Network.from_dataframe(table(type="Directed", revenue=1, reversed=True), **defaults)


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


def test_text_is_not_decoded_twice() -> None:
    with pytest.warns(InputWarning, match="open as text"):
        net = pygmcp.read(io.StringIO("from,to,capacity\né,b,1"), encoding="latin1")
    assert net.nodes[0] == "é"
    lines = networkx.generate_graphml(networkx.DiGraph([("a", "b", {"capacity": 1})]))
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>' + "".join(lines).replace('"a"', '"é"')
    assert pygmcp.read(io.StringIO(text)).nodes[0] == "é"


def test_what_a_file_cannot_hold_is_said(canal: Network, tmp_path: Path) -> None:
    for net, loss in [
        (canal.under(supply=10), "supply=10"),
        (canal.under(max_hops=2), "max_hops=2"),
        (canal.under(ignore_capacities=True), "supply=1"),
        (Network.from_networkx(networkx.DiGraph([(1, "1")]), default_capacity=1), "'1#0'"),
    ]:
        with pytest.warns(InputWarning, match=loss):
            net.write(tmp_path / "net.csv")


def said(call: Callable[[], object]) -> str:
    """The warnings of a call, and its error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            call()
        except InputError as error:
            return str(error)
    return " ".join(str(warning.message) for warning in caught)


def as_file(frame: Any, **options: Any) -> Network:
    return pygmcp.read(io.StringIO(frame.to_csv(index=False)), **options)


def words(text: str) -> list[str]:
    return text.split()


SOURCES = words("""from source src tail origin start node1 bus0 from_node from_id from_node_id
    from_bus f_bus source_id source_node start_node init_node u""")
TARGETS = words("""to target dst dest head destination end sink node2 bus1 to_node to_id to_node_id
    to_bus t_bus target_id target_node end_node term_node v""")
VALUES = words("""cap bandwidth bw max_flow max_capacity capacity_mw loss_factor gain_factor
    efficiency reliability probability multiplier source_tq efficiency_ppm loss losses loss_rate
    loss_ratio packet_loss loss_db""")
WAYS_BACK = words("""reverse_capacity capacity_backward factor_bwd return_capacity opposite_capacity
    capacity_rev back_factor target_capacity source_capacity capacity_ba capacity_21 capacity_down
    capacity_up reverse_cost""")
DIRECTIONS = words("""directed is_directed undirected is_undirected bidirectional is_bidirectional
    bidirect bidir two_way is_two_way both_ways oneway is_oneway direction directionality dir
    dir_flag type edge_type typ tipo symmetric is_symmetric duplex full_duplex reversible""")


@pytest.mark.parametrize("ends", [(it, "to") for it in SOURCES] + [("from", it) for it in TARGETS])
def test_frames_and_files_find_the_same_ends(ends: tuple[str, str]) -> None:
    frame = pandas.DataFrame({"capacity": [3], "factor": [1], ends[1]: ["b"], ends[0]: ["a"]})
    for net in (Network.from_dataframe(frame), as_file(frame)):
        assert net.batch(["a", "b"], ["b", "a"]).tolist() == [3, 0]


def test_rival_ends_are_mentioned() -> None:
    values = {"default_capacity": 1, "default_factor": 1}
    for columns, nodes in [("src dst start end", "ab"), ("from to source target", "cd")]:
        frame = pandas.DataFrame([list("abcd")], columns=columns.split())
        with pytest.warns(InputWarning, match="could each be the"):
            assert list(Network.from_dataframe(frame, **values).nodes) == list(nodes)
        assert columns.split()[2] in said(partial(as_file, frame, **values))
    assert not said(lambda: Network.from_dataframe(table(start=1, end=2, capacity=1, factor=1)))
    with pytest.raises(InputError, match="could each be the source"):
        Network.from_dataframe(table(From="c"))


def heeded(name: str, value: Any, **others: Any) -> list[bool]:
    """Whether a column makes a difference to a file, and is mentioned for a frame and a graph."""
    defaults: dict[str, Any] = {"default_capacity": 1, "default_factor": 1}
    columns = {**others, name: value}

    def reading(frame: Any) -> list[float]:
        return list(as_file(frame, **defaults).batch(["a", "b"], ["b", "a"]))

    frame, graph = table(**columns), networkx.DiGraph([("a", "b", columns)])
    return [
        bool(said(lambda: reading(frame))) or reading(frame) != reading(table(**others)),
        name in said(lambda: Network.from_dataframe(frame, **defaults)),
        name in said(lambda: Network.from_networkx(graph, **defaults)),
    ]


def test_every_name_of_a_value_is_heeded() -> None:
    for name in VALUES:
        assert heeded(name, 0.5) == [True] * 3, name
    for name in [*WAYS_BACK, "loss"]:
        assert heeded(name, 0.5, capacity=1, factor=1) == [True] * 3, name
    assert heeded("target_tq", 0.5, source_tq=1)[0]
    links = table(capacity=1, source_tq=1, target_tq=0.5)
    assert "target_tq" in said(lambda: Network.from_dataframe(links, factor="source_tq"))
    for name in ["length", "revenue", "reversed"]:
        assert heeded(name, 0.5, capacity=1, factor=1) == [False] * 3, name


@pytest.mark.parametrize("name", DIRECTIONS)
def test_every_name_of_a_direction_is_heeded(name: str) -> None:
    cells = [True, False, 1, 0, -1, "both", "Undirected", "Directed", "cable", None]
    results = [heeded(name, cell) for cell in cells]
    assert {tuple(it) for it in results} == {(True,) * 3, (False,) * 3}, results


def test_directions_in_an_undirected_frame() -> None:
    for cell, is_mentioned in [(True, True), (False, False), ([True, False], False)]:
        frame = table(capacity=1, factor=1, oneway=[cell])
        assert bool(said(partial(Network.from_dataframe, frame, directed=False))) == is_mentioned


def test_a_unit_in_a_name_is_mentioned() -> None:
    with pytest.warns(InputWarning, match="loss_pct.*only files have units"):
        Network.from_dataframe(table(capacity=1, loss_pct=0.5), loss="loss_pct")


@pytest.mark.parametrize(
    ("text", "options", "advice"),
    [
        ("a,b\nc,d\n", {}, "pass header=False, or header=True with from_column= and to_column="),
        ("from;to;cap\na;b;1,000\n", {}, "pass decimal='point' or decimal='comma'"),
        ("from,to\na,b\n", {"default_factor": 2}, "`default_factor=2` makes"),
        ("function mpc = a\n", {}, "capacity_column=6 undirected=True"),
        ("from,to\na,b\n", {"sheet": "lines"}, "sheet= is ignored"),
        ("from,to,factor,` --header no\na,b,1,5\n", {}, "unused: `` --header no`"),
    ],
)
def test_remedies_are_keywords(text: str, options: dict[str, Any], advice: str) -> None:
    assert advice in said(lambda: pygmcp.read(io.StringIO(text), **options))


def test_remedies_beyond_reading(canal: Network, tmp_path: Path) -> None:
    net = pygmcp.read(io.StringIO('{"directed":true,"nodes":[{"id":1,"label":"a"}],"edges":[]}'))
    assert "node_names='label'" in said(lambda: net.solve("a", "a"))
    assert "gmcp convert --from" in said(lambda: canal.write(tmp_path / "canal.max"))
    path = tmp_path / "a --undirected b.csv"
    path.write_text("from,to,factor\na,b,2\n")
    assert "a --undirected b.csv, line 2" in said(lambda: pygmcp.read(path))


def test_pickles_hold_plain_data(canal: Network) -> None:
    graph = networkx.MultiGraph([((0, 0), "b", {"factor": 0.5}), ("b", 3, {"factor": 0.25})])
    for net in [
        canal.under(avoid_nodes=["lock"], supply=50, max_hops=3),
        Network.from_networkx(graph).under(avoid_edges=[(3, "b", 0)]),
        Network.from_dataframe(table(capacity=4, factor=0.5).set_axis(["L1"])),
        Network.from_scipy(scipy.sparse.csr_array([[0, 8], [0, 0]])),
        Network.from_arrays([0, 1], [1, 2], [3, 2]).under(capacities={1: 1}),
    ]:
        named: list[str] = []

        class Recorder(pickle.Unpickler):
            def find_class(self, module: str, name: str, named: list[str] = named) -> Any:
                named.append(f"{module}.{name}")
                return super().find_class(module, name)

        again = Recorder(io.BytesIO(pickle.dumps(net))).load()
        assert named == ["pygmcp.Network"]
        assert (list(again.nodes), list(again.edges)) == (list(net.nodes), list(net.edges))
        assert again.all_pairs().tolist() == net.all_pairs().tolist()
        assert [again.edges.index(edge) for edge in net.edges] == list(range(len(net.edges)))


def test_a_pickle_from_a_later_release_is_refused(canal: Network) -> None:
    state = canal.__getstate__()
    assert state["version"] == 1
    with pytest.raises(InputError, match=r"version 2.*newer pygmcp"):
        object.__new__(Network).__setstate__({"version": 2})
