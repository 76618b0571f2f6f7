"""What a pickle holds."""

import io
import pickle
from typing import Any

import networkx
import pytest
import scipy.sparse
from support import table

from pygmcp import InputError, Network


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
