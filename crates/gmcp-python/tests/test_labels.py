"""Nothing is guessed between by place and by label, or between a mask and keys."""

import pickle

import numpy as np
import pandas
import polars
import pyarrow
import pytest

from pygmcp import InputError, Network

# a → b → c delivers 3, and a → c delivers 2.
LINKS = pandas.DataFrame(
    {"from": list("aba"), "to": list("bcc"), "capacity": [10, 4, 2], "factor": [0.5, 0.75, 1]}
)
SORTED = LINKS.sort_values("capacity")


def of_columns(frame):
    return Network.from_arrays(*(frame[name] for name in frame))


def test_a_series_goes_by_the_labels_that_the_network_has():
    for net in [Network.from_dataframe(LINKS), Network.from_dataframe(SORTED), of_columns(LINKS)]:
        for values in (LINKS.capacity, SORTED.capacity):
            assert net.solve("a", "c", capacities=values).delivered == 3


def test_edges_by_place_take_only_a_series_in_their_own_order():
    for net in [of_columns(SORTED), pickle.loads(pickle.dumps(of_columns(SORTED)))]:
        assert net.solve("a", "c", capacities=SORTED.capacity).delivered == 3
        assert net.solve("a", "c", avoid_edges=SORTED.capacity == 10).delivered == 2
        for values in (LINKS.capacity, SORTED.capacity[:1]):
            with pytest.raises(InputError, match="by place or by label"):
                net.under(capacities=values)
    with pytest.raises(InputError, match="by place or by label"):
        Network.from_arrays(*SORTED.to_numpy().T).under(capacities=SORTED.capacity)


def test_series_in_different_orders_are_not_paired():
    with pytest.raises(InputError, match="another order"):
        Network.from_arrays(LINKS["from"], LINKS.to, SORTED.capacity)
    with pytest.raises(InputError, match="another order"):
        of_columns(LINKS).batch(LINKS["from"], SORTED.to)
    with pytest.raises(InputError, match="another order"):
        of_columns(LINKS).batch_amounts(LINKS["from"], "c", supplies=SORTED.capacity)


@pytest.mark.parametrize(
    "marks", [[0, 0, 1], np.array([0.0, 0, 1]), pandas.Series([0, 0, 1]), {0: 0, 2: 1}]
)
def test_zeros_and_ones_are_not_taken_for_keys(marks):
    net = of_columns(LINKS)
    with pytest.raises(InputError, match="a mask or edges"):
        net.under(avoid_edges=marks)
    assert net.solve("a", "c", avoid_edges=[0, 1]).delivered == 2


def test_a_source_that_comes_again_adds_up():
    net = Network.from_arrays([0, 2], [4, 4], 100)
    assert net.flow(pandas.Series([2.0, 3.0, 1.0], index=[0, 0, 2]), 4).sources == {0: 5, 2: 1}
    assert net.flow(0, pandas.Series([2.0, 3.0], index=[4, 4])).delivered == 5


def test_arrays_that_would_broadcast_are_not_paired():
    net, nodes = Network.from_arrays([0, 1], [1, 2], 1), np.arange(3)
    for sides in [(nodes[:, None], nodes[None, :]), (nodes[:, None], nodes)]:
        with pytest.raises(InputError, match="matrix"):
            net.batch(*sides)
    with pytest.raises(InputError, match="broadcast"):
        net.batch_amounts(0, nodes, supplies=nodes[:, None])
    assert net.batch(nodes[:2, None], nodes[1:, None]).tolist() == [1, 1]


def test_amounts_for_pairs_go_by_place_only_if_nothing_suggests_labels():
    net = Network.from_arrays(["a", "b"], ["c", "c"], [10, 5], [1, 1])
    for supplies in ({"a": 2.0, "b": 1.0}, {2.0, 1.0}, pandas.Series({"b": 1.0, "a": 2.0})):
        with pytest.raises(InputError, match="by place"):
            net.batch_amounts(["a", "b"], "c", supplies=supplies)
    in_order = pandas.Series({"a": 2.0, "b": 1.0})
    assert net.batch_amounts(["a", "b"], "c", supplies=in_order).sent.tolist() == [2, 1]
    with pytest.raises(InputError, match="by place"):
        Network.from_arrays([0, 1], [1, 2], {0: 5.0, 1: 7.0})


@pytest.mark.parametrize(
    "convert", [pandas.DataFrame, polars.from_pandas, pyarrow.Table.from_pandas]
)
def test_the_hour_that_the_clocks_repeat_is_two_nodes(convert):
    times = pandas.date_range("2025-10-26", periods=4, freq="h", tz="UTC").tz_convert(
        "Europe/Berlin"
    )
    frame = pandas.DataFrame({"source": times[[0, 2]], "target": times[[3, 1]], "capacity": [1, 2]})
    net = Network.from_dataframe(convert(frame))
    assert len(net.nodes) == 4
    assert net.solve(times[2], times[3]) is None
    assert net.solve(times[2], times[1]).delivered == 2
    assert net.solve(times[0], times[3]).delivered == 1


def test_a_column_is_chosen_by_its_name_or_by_a_function_of_an_edge():
    frame = polars.DataFrame(
        {"from": [0], "to": [1], "limits": [{"low": 2, "high": 3}], "l": [[1, 2]]}
    )
    net = Network.from_dataframe(
        frame, capacity=lambda u, v, row: row["limits"]["high"], default_factor=1
    )
    assert net.solve(0, 1).delivered == 3
    for wrong in (
        {"source": frame["from"]},
        {"capacity": polars.col("to")},
        {"factor": lambda row: 1},
    ):
        with pytest.raises(InputError, match="takes"):
            Network.from_dataframe(frame, **wrong)
    with pytest.raises(InputError, match="not a number"):
        net.solve(0, 1, supply=[[1], [1, 2]])
