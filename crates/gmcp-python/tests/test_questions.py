"""Questions against the oracle, and what their answers can do."""

import json
import math
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any, Literal
from xml.etree import ElementTree

import numpy as np
import pandas
import polars
import pytest
from oracle import Edge, best, both_ways, grid, network, random_edges

import pygmcp
from pygmcp import Network

NODES = list("abcdef")
SOURCES, TARGETS = zip(*((s, t) for s in NODES for t in NODES if s != t), strict=True)
PAIRS = list(zip(SOURCES, TARGETS, strict=True))


@pytest.mark.parametrize("seed", range(10))
def test_batches_and_single_questions(seed: int) -> None:
    edges = random_edges(seed, NODES)
    net = network(edges, NODES)
    most = [best(edges, *pair) for pair in PAIRS]
    assert net.batch(SOURCES, TARGETS).tolist() == most
    assert net.batch(SOURCES, TARGETS, verify=True, threads=3).tolist() == most
    routes = [net.solve(*pair) for pair in PAIRS]
    assert [route.delivered if route else 0 for route in routes] == most

    supplies = [at % 5 for at in range(len(PAIRS))]
    limited = [best(edges, *pair, supply) for pair, supply in zip(PAIRS, supplies, strict=True)]
    assert net.batch_amounts(SOURCES, TARGETS, supplies=supplies).delivered.tolist() == limited

    for pair, sent in zip(PAIRS, net.batch_amounts(SOURCES, TARGETS, amounts=1).sent, strict=True):
        route = net.deliver(*pair, 1)
        assert (route.sent if route else 0) == sent
        assert best(edges, *pair, sent) == pytest.approx(1) if route else best(edges, *pair) < 1


@pytest.mark.parametrize(
    ("conditions", "delivered"),
    [
        ({"supply": 50}, 38.475),
        ({"max_hops": 2}, 42),
        ({"avoid_nodes": {"lock", "river"}}, 19.8),
        ({"avoid_edges": np.array([5])}, 42),
        ({"capacities": {5: 70}}, 56.7),
        ({"factors": {0: 1}}, 70),
        ({"ignore_losses": True}, 100),
        ({"ignore_capacities": True}, 0.9801),
        ({"supply": None, "verify": False}, 48.6),
    ],
)
def test_conditions(canal: Network, conditions: Any, delivered: float) -> None:
    for route in (
        canal.solve("dam", "farm", **conditions),
        canal.under(**conditions).solve("dam", "farm"),
    ):
        assert route
        assert route.delivered == pytest.approx(delivered)
    assert canal.batch("dam", "farm").tolist() == [48.6]


def test_gains() -> None:
    ends = [(1,), (2,), (2,), (0,)], [(2,), (1,), (3,), (1,)]
    net = Network.from_arrays(*ends, [10, 99, 99, 99], [2, 0.75, 1, 1], allow_gains=True)
    with pytest.raises(pygmcp.GainCycleError, match="max_hops") as caught:
        net.batch([(0,)], [(3,)], supply=1)
    cycle = caught.value
    assert (set(cycle.nodes), set(cycle.edges), cycle.gain) == ({(1,), (2,)}, {0, 1}, 1.5)
    assert net.batch((0,), (3,), max_hops=3).tolist() == [10]
    assert net.batch((0,), (3,), max_hops=3, capacity_at_entry=True).tolist() == [20]
    with pytest.raises(pygmcp.InputError, match="gains"):
        net.flow((1,), (3,))


def test_many_routes_come_in_order() -> None:
    routes = grid(6).routes(0, 35, 4100)
    assert len({tuple(route.edges) for route in routes}) == 4100
    assert np.all(np.diff([route.delivered for route in routes]) < 1e-11)


def test_flows() -> None:
    net = network([Edge("a", "b", 10, 0.5), Edge("b", "c", 4, 0.75), Edge("a", "c", 2, 1)], NODES)
    flow = net.flow("a", "c", verify=True)
    assert (flow.status, flow.sources, flow.targets) == ("optimal", {"a": 10}, {"c": 5})
    assert sorted((path.edges, path.delivered) for path in flow.paths) == [([0, 1], 3), ([2], 2)]
    assert flow.bottlenecks == {1: 0.75, 2: 1}
    assert flow.prices[net.nodes.index("c")] == pytest.approx(1)
    assert flow.verdict
    assert net.check(flow)
    assert net.flow("a", "c", amount=2.75).sent == 4
    assert net.flow("a", "c", amount=6).status == "short"
    assert net.flow("a", "c", supply=1).delivered == 1
    with pytest.raises(pygmcp.InputError, match="hop limit"):
        net.flow("a", "c", max_hops=1)


def test_a_time_limit_leaves_a_feasible_flow_and_its_gap(canal: Network) -> None:
    flow = canal.flow("dam", "farm", time_limit=0, verify=True)
    assert (flow.status, flow.delivered, flow.verdict) == ("stopped", 0, None)
    assert flow.upper_bound == pytest.approx(152.8)
    flow = canal.flow("dam", "farm", time_limit=math.inf)
    assert (flow.status, flow.upper_bound) == ("optimal", flow.delivered)
    with pytest.raises(pygmcp.InputError, match="time limit is -1"):
        canal.flow("dam", "farm", time_limit=-1)


def test_the_engine_can_be_chosen(canal: Network) -> None:
    def has_rounds(net: Network, **conditions: Any) -> bool:
        route = net.solve("dam", "farm", verify=True, **conditions)
        assert route
        assert route.delivered == 48.6
        return "rounds" in json.loads(route.to_json())

    first = pickle.loads(pickle.dumps(canal.under(algorithm=1, heap="fibonacci")))
    assert has_rounds(first)
    assert not has_rounds(first, algorithm=2)
    assert not has_rounds(canal, precision="f32")
    cases: list[tuple[Any, str]] = [
        ({"algorithm": 3}, "from 1 to 2"),
        ({"heap": "soft"}, "pairing"),
        ({"precision": "f16"}, "'f32' or 'f64'"),
    ]
    for conditions, problem in cases:
        with pytest.raises(pygmcp.InputError, match=problem):
            canal.under(**conditions)
    with pytest.raises(pygmcp.Error, match="range of f32"):
        canal.solve("dam", "farm", precision="f32", supply=1e300)


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_models_are_those_of_the_command(
    canal: Network, root: Path, tmp_path: Path, name: str
) -> None:
    def of_command(flags: str) -> str:
        command = [sys.executable, "-m", "pygmcp", "milp", str(root / "examples/canal.csv")]
        flags += f" --from dam --to farm -o their-{name}"
        subprocess.run([*command, *flags.split()], cwd=tmp_path, check=True)
        return (tmp_path / f"their-{name}").read_text()

    ours = tmp_path / name
    assert canal.write_model(ours, "dam", "farm", supply=50, scale=10) == 10
    assert ours.read_text() == of_command("--supply 50 --scale 10")
    assert canal.write_flow_model(ours, "dam", "farm", amount=60) == 1
    assert ours.read_text() == of_command("--flow --deliver 60")


def test_what_can_go_wrong_with_a_model(canal: Network, tmp_path: Path) -> None:
    path, huge = tmp_path / "model.lp", Network.from_arrays([0, 0], [1, 1], [4e9, 3e9], 0.5)
    with pytest.warns(pygmcp.InputWarning, match=r"scale=1e\+06"):
        assert huge.write_model(path, 0, 1) == 1
    assert huge.write_model(path, 0, 1, scale="auto") == 1e6
    with pytest.warns(pygmcp.InputWarning, match="five orders"):
        huge.write_model(path, 0, 1, scale="auto", capacities={0: 1})
    with pytest.raises(pygmcp.InputError, match="hop limit"):
        canal.write_model(path, "dam", "farm", max_hops=2)
    with pytest.raises(pygmcp.InputError, match="above 0"):
        canal.write_model(path, "dam", "farm", scale=0)
    with pytest.raises(pygmcp.InputError, match=r"\.lp or \.mps"):
        canal.write_model(tmp_path / "model.txt", "dam", "farm")
    with pytest.raises(FileNotFoundError):
        canal.write_flow_model(tmp_path / "absent/model.lp", "dam", "farm")


def test_the_checker_finds_a_forged_answer(canal: Network) -> None:
    route = canal.solve("dam", "farm", verify=True)
    assert route
    assert (
        route.verdict
        == canal.check(route.to_json())
        == pygmcp.Verdict(True, True, "nothing is better")
    )
    verdict = canal.check(json.dumps(json.loads(route.to_json()) | {"delivered": 50}))
    assert not verdict
    assert not verdict.feasible


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("of", ["edges", "nodes"])
def test_outages(seed: int, directed: bool, of: Literal["edges", "nodes"]) -> None:
    edges = random_edges(seed, NODES, 11)
    net = network(edges, NODES, directed)
    if of == "edges":
        left = [edges[:out] + edges[out + 1 :] for out in range(len(edges))]
    else:
        left = [[edge for edge in edges if out not in edge[:2]] for out in NODES]
    expected = [[best(it if directed else both_ways(it), *pair) for pair in PAIRS] for it in left]
    study = net.outages(SOURCES, TARGETS, of=of)
    assert study.to_array().tolist() == expected

    routes = filter(None, net.batch_routes(SOURCES, TARGETS))
    assert len(study.to_dataframe()) == sum(len(getattr(route, of)) for route in routes)
    keys = getattr(net, of)
    some = net.outages(SOURCES, TARGETS, of=of, among=[keys[3], keys[1]])
    assert some.to_array().tolist() == [expected[3], expected[1]]
    with pytest.raises(pygmcp.InputError, match="not among"):
        some.without(keys[0])


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_answers_as_frames(canal: Network, library: Any) -> None:
    route = canal.solve("dam", "farm")
    odd = Network.from_arrays([(0, 1), 2], [2, "x"]).routes((0, 1), "x", 1)
    # Keys that no type of polars holds are text there.
    key = str if library == "polars" else lambda it: it
    cases: list[tuple[Any, str, list[Any]]] = [
        (route, "flow_out", [60, 54, 48.6]),
        (odd[0], "source", [key((0, 1)), key(2)]),
        (Network.from_arrays([1, 2**70], [2**70, 3]).solve(1, 3), "source", [key(1), key(2**70)]),
        (odd, "nodes", [[key((0, 1)), key(2), "x"]]),
        (canal.routes("dam", "farm", 2), "delivered", [48.6, 42]),
        (canal.routes("farm", "dam", 2), "delivered", []),
        (canal.curve("lock", "farm"), "supply_to", [math.inf]),
        (canal.flow("lock", "farm"), "edge", [6]),
        (canal.batch_amounts("lock", ["farm", "dam"]), "sent", [70, 0]),
        (canal.outages("dam", "farm", of="nodes"), "out", ["dam", "farm", "canal", "lock"]),
    ]
    for answer, name, expected in cases:
        frame = answer.to_dataframe(library)
        assert type(frame).__module__.startswith(library)
        assert frame[name].to_list() == expected


def test_names_stay_text_in_drawings() -> None:
    name = "<script>&\x1b[2J"
    net = Network.from_arrays([name, *range(30)], range(31), 5, 0.5)
    answers: list[Any] = [net.solve(name, 30), net.routes(name, 2, 1), net.flow(name, 30)]
    for answer in [*answers, net.outages(name, 2, of="nodes")]:
        assert r"<script>&\x1b[2J" in ElementTree.fromstring(answer._repr_svg_()).itertext()
        assert "\x1b" not in repr(answer)


@pytest.fixture
def reversed_lines(root: Path) -> Any:
    """A frame in which no edge's key is its place."""
    return pandas.read_csv(root / "examples/canal.csv").iloc[::-1]


def test_a_mask_marks_edges_or_nodes(reversed_lines: Any) -> None:
    net, mask = Network.from_dataframe(reversed_lines), reversed_lines["to"] == "lock"
    by_place = mask.to_numpy()
    for marks in (
        mask,
        mask.sort_index(),
        dict(mask),
        by_place,
        list(mask),
        polars.Series(by_place),
    ):
        assert net.batch("dam", "farm", avoid_edges=marks).tolist() == [42]
        assert net.outages("dam", "farm", among=marks).to_array().tolist() == [[42]]
    assert net.batch("dam", "farm", avoid_nodes=np.array(net.nodes) == "lock").tolist() == [42]
    assert net.batch("dam", "farm", avoid_edges=pandas.Series([5, 5], [0, 0])).tolist() == [42]
    for marks, problem in [
        (mask[:3], "3 items for 8 edges"),
        (mask.astype("boolean").where(mask.index != 5), "item 2 of the mask"),
        (mask.set_axis([0] * 8), "repeats"),
    ]:
        with pytest.raises(pygmcp.InputError, match=problem):
            net.under(avoid_edges=marks)
    with pytest.raises(pygmcp.InputError, match="booleans are not nodes"):
        grid(2).batch(np.ones(4, bool), 3)
    assert Network.from_arrays([False], [True]).batch([False], [True]).tolist() == [1]


def test_new_values_for_all_edges(reversed_lines: Any) -> None:
    net, doubled = Network.from_dataframe(reversed_lines), 2 * reversed_lines["capacity"]
    for values in (doubled, doubled.sort_index(), doubled.to_numpy(), list(doubled)):
        assert net.batch("dam", "farm", capacities=values).tolist() == [97.2]


@pytest.mark.parametrize("directed", [True, False])
def test_errors_name_the_callers_keys(directed: bool) -> None:
    lines = pandas.DataFrame({"from": [0, 1, 2], "to": [1, 2, 3]}, ["L1", "L2", "L3"])
    net = Network.from_dataframe(lines, directed=directed)
    cases: list[pygmcp.Conditions] = [
        {"capacities": {"L2": -1}},
        {"factors": {"L2": -1}},
        {"factors": [1, 2, 1]},
    ]
    for conditions in cases:
        with pytest.raises(pygmcp.InputError, match=r"^edge 'L2' has"):
            net.under(**conditions)
        with pytest.raises(pygmcp.InputError, match=r"^edge 'L2' has"):
            net.solve(0, 3, **conditions)
    gaining = Network.from_dataframe(
        lines.assign(factor=[1, 2, 1]), directed=False, allow_gains=True
    )
    with pytest.raises(pygmcp.InputError, match=r"^edge 'L2' has factor 2"):
        gaining.flow(0, 3)
    lines.loc["L4"] = [2, 1]
    cyclic = Network.from_dataframe(lines.assign(factor=[1, 2, 1, 1]), allow_gains=True)
    with pytest.raises(pygmcp.GainCycleError, match=r"edges \['L[24]', 'L[24]'\]"):
        cyclic.solve(0, 3)


def test_the_sides_of_a_flow(canal: Network) -> None:
    both = canal.flow({"dam": None, "canal": None}, "farm").delivered
    for sources in (["dam", "canal"], pandas.Series(["dam", "canal", "dam"])):
        assert canal.flow(sources, {"farm": None}).delivered == both
    assert canal.flow(pandas.Series({"dam": 10}), ["farm"]).sources == {"dam": 10}
    with pytest.raises(pygmcp.InputError, match="node 'farm' has demand -1"):
        canal.flow("dam", {"farm": -1})
    with pytest.raises(pygmcp.InputError, match="could hold nodes"):
        grid(2).flow(pandas.Series([1, 2]), 3)


def test_one_pair_goes_with_many_supplies(canal: Network) -> None:
    assert canal.batch_amounts("dam", "farm", supplies=[1, 2, 3]).sent.tolist() == [1, 2, 3]
    assert len(canal.batch_routes("dam", "farm", amounts=[1, 2])) == 2
    with pytest.raises(pygmcp.InputError, match="row 1: the supply is nan"):
        canal.batch_amounts("dam", "farm", supplies=[1, math.nan])


def test_a_study_keeps_its_own_pairs() -> None:
    ids = np.array([0], np.uint32)
    study = grid(2).outages(ids, 3, of="nodes", among=ids)
    expected = study.to_dataframe().values.tolist(), study.to_array().tolist()
    ids[0] = 2
    assert (study.to_dataframe().values.tolist(), study.to_array().tolist()) == expected


def test_sets_are_not_paired_up() -> None:
    net = pygmcp.Network.from_arrays([0, 1], [1, 2], 8, 0.5)
    with pytest.raises(pygmcp.InputError, match="no order"):
        net.batch({0, 1}, [1, 2])
    assert net.batch(0, {2}).tolist() == [2]
