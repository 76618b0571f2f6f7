"""Questions against the oracle, and what their answers can do."""

import json
import math
from typing import Any, Literal
from xml.etree import ElementTree

import numpy as np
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
    cases: list[tuple[Any, str, list[Any]]] = [
        (route, "flow_out", [60, 54, 48.6]),
        (odd[0], "source", [(0, 1), 2]),
        (odd, "nodes", [[(0, 1), 2, "x"]]),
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
        assert list(frame[name]) == expected


def test_names_stay_text_in_drawings() -> None:
    name = "<script>&\x1b[2J"
    net = Network.from_arrays([name, *range(30)], range(31), 5, 0.5)
    answers: list[Any] = [net.solve(name, 30), net.routes(name, 2, 1), net.flow(name, 30)]
    for answer in [*answers, net.outages(name, 2, of="nodes")]:
        assert r"<script>&\x1b[2J" in ElementTree.fromstring(answer._repr_svg_()).itertext()
        assert "\x1b" not in repr(answer)
