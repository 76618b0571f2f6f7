"""Programs that were written against a release still run, and its pickles still open."""

import itertools
import pickle

import pytest
import release

RELEASES = ["1b2e7d4"]


@pytest.mark.parametrize("commit", RELEASES)
def test_the_interface_has_only_grown(commit):
    released = (release.PINNED / f"{commit}.txt").read_text("utf-8").splitlines()
    assert released
    assert sorted(set(released) - set(release.interface())) == []


def everything(net):
    routes = [net.solve(*pair) for pair in itertools.permutations(net.nodes, 2)]
    answers = [it and (it.nodes, it.edges, it.sent, it.delivered) for it in routes]
    return repr(net), list(net.nodes), list(net.edges), answers


@pytest.mark.parametrize("commit", RELEASES)
def test_pickles_open_whole(commit):
    stored = pickle.loads((release.PINNED / f"{commit}.pickle").read_bytes())
    fresh = release.networks()
    assert stored["file"].solve("dam", "farm").delivered == 48.6
    for name, net in stored.items():
        assert everything(net) == everything(fresh[name]), name
        assert everything(pickle.loads(pickle.dumps(net))) == everything(net), name
