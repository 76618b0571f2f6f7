"""Frames and graphs go by the names of columns that files go by."""

import io
import re
from functools import partial
from typing import Any

import networkx
import pandas
import pytest
from support import said, table

import pygmcp
from pygmcp import InputError, InputWarning, Network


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


def test_the_columns_of_a_power_grid_are_mentioned() -> None:
    assert heeded("in_service", False) == [True] * 3
    lines = pandas.DataFrame({"bus0": ["a"], "bus1": ["b"]})
    assert "directed=False" in said(lambda: Network.from_dataframe(lines))
    assert not said(lambda: Network.from_dataframe(lines, directed=False))


def test_streets_that_are_listed_both_ways_need_no_warning() -> None:
    graph = networkx.MultiDiGraph([(0, 1, {"oneway": False}), (1, 2, {"oneway": True})])
    read = partial(Network.from_networkx, graph, default_capacity=1, default_factor=1)
    assert "oneway" in said(read)
    graph.add_edge(1, 0, oneway=False)
    assert not said(read)
