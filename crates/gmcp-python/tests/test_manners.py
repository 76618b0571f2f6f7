"""Threads, signals, forks, pickles, bad arguments and the command."""

import contextlib
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import networkx
import numpy as np
import pytest
from oracle import grid

import pygmcp
from pygmcp import Network, _native

# Only a hang takes so long.
PATIENCE = 300


def run_python(program: str, **variables: str) -> str:
    command, here = [sys.executable, "-c", program], Path(__file__).parent
    return subprocess.check_output(
        command, cwd=here, env=os.environ | variables, text=True, timeout=PATIENCE
    )


def test_many_threads_share_a_network() -> None:
    pairs = np.random.default_rng(0).integers(900, size=(400, 2))
    expected, net = grid(30).batch(*pairs.T), grid(30)
    with ThreadPoolExecutor(8) as pool:
        routes = list(pool.map(net.solve, *pairs.T))
    np.testing.assert_allclose([route and route.delivered for route in routes], expected, 1e-12)  # type: ignore[arg-type]


@pytest.mark.parametrize("call", ["solve", "batch", "flow"])
def test_other_threads_run_during_a_search(call: str) -> None:
    ask, is_asking, seen = getattr(grid(30), call), threading.Lock(), []

    def look() -> None:
        with is_asking:
            seen.append(True)

    interval = sys.getswitchinterval()
    # Now this thread gives up the interpreter only of its own accord.
    sys.setswitchinterval(10 * PATIENCE)
    try:
        with is_asking:
            threading.Thread(target=look).start()
        deadline = time.monotonic() + PATIENCE
        while not seen and time.monotonic() < deadline:
            ask(0, 899)
        assert seen
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize(
    "call",
    [
        "net.batch_amounts(np.zeros(10**6, int), 3599, verify=True)",
        "net.outages(range(3000), 3599, max_hops=119)",
        "net.routes(0, 3599, 10**12)",
    ],
)
def test_ctrl_c_stops_a_call_and_its_work(call: str) -> None:
    printed = run_python(f"""
import signal, threading, time, numpy as np, oracle
net = oracle.grid(60)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    busy = 1
    while busy > 0.001:
        before = time.process_time()
        time.sleep(0.3)
        busy = time.process_time() - before
    print(net.solve(0, 1).nodes[0])
""")
    assert printed == "0\n"


def test_a_search_of_a_large_network_leaves_this_thread_free_for_ctrl_c() -> None:
    nodes = np.arange(1_000_000)
    chain = pygmcp.Network.from_arrays(nodes[:-1], nodes[1:], nodes[1:], np.ones(len(nodes) - 1))
    small = grid(3)
    before = _native.threads_started()
    assert small.deliver(0, 8, 1e9) is None
    assert _native.threads_started() == before
    assert chain.deliver(0, 999_999, 2) is None
    assert _native.threads_started() == before + 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork")
def test_the_child_of_a_fork_can_use_all_cores() -> None:
    printed = run_python("""
import multiprocessing, oracle
def total(_):
    one_by_one = oracle.grid(30)
    singly = sum(one_by_one.solve(0, node).delivered for node in range(1, 900))
    return round(singly, 6), round(oracle.grid(30).batch(0, range(1, 900)).sum(), 6)
expected = total(0)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map(total, [0]) == [expected])
""")
    assert printed == "True\n"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork")
def test_a_fork_beside_searches_leaves_a_child_that_answers() -> None:
    printed = run_python("""
import os, signal, threading, warnings, oracle
warnings.simplefilter("ignore")
plain, expected = oracle.grid(25), oracle.grid(25).solve(0, 624).nodes
def search():
    global net
    while True:
        net = plain.under(avoid_edges=[])
        net.prepare().batch(0, range(100))
net = plain
threading.Thread(target=search, daemon=True).start()
statuses = set()
for _ in range(60):
    if not (child := os.fork()):
        signal.alarm(60)
        os._exit(net.prepare().solve(0, 624).nodes != expected)
    statuses.add(os.waitpid(child, 0)[1])
print(statuses, flush=True)
os._exit(0)
""")
    assert printed == "{0}\n"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits the address space")
def test_running_out_of_memory_is_an_error_at_any_limit() -> None:
    """Each call is tried in a fork, with ever more room above what the process has."""
    printed = run_python(
        """
import os, resource, numpy as np, oracle, pygmcp
net, last = oracle.grid(150), 22499
ends = np.arange(0, last, 227)
calls = [
    lambda: net.outages(range(last - 12, last), last).to_array(),
    lambda: [route.hops for route in net.batch_routes(ends, ends[::-1])],
    lambda: net.routes(0, last, 30, avoid_nodes=[5]),
    lambda: net.curve(0, last, verify=True),
    lambda: net.prepare().matrix(ends[:20]),
    lambda: net.check(net.flow(0, last).to_json()),
    lambda: pygmcp.Network.from_arrays(np.arange(50_000).astype(str), np.full(50_000, "x")),
]
for call in calls:
    outcomes = []
    for room in (int(2**18 * (1.25**step - 1)) for step in range(40)):
        if not (child := os.fork()):
            size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (size + room, -1))
            status = 2
            try:
                call()
                status = 0
            except MemoryError:
                status = 1
            finally:
                os._exit(status)
        outcomes.append(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        if outcomes[-1] != 1:
            break
    print(sorted(set(outcomes)))
""",
        MALLOC_ARENA_MAX="1",
        MALLOC_TRIM_THRESHOLD_="0",
    )
    assert printed == "[0, 1]\n" * 7


def test_networks_and_answers_pickle(canal: Network) -> None:
    graph = networkx.MultiGraph([((0, 0), "b", {"factor": 2}), ("b", 3, {"factor": 0.25})])
    cases = [
        (canal.under(avoid_nodes=["lock"]).under(supply=50), "dam", "farm"),
        (Network.from_networkx(graph, allow_gains=True).under(max_hops=2), (0, 0), 3),
        (grid(4), 0, 15),
    ]
    for net, *ends in cases:
        pickled = pickle.dumps(net)
        assert b"\x89GMCP" in pickled
        route, again = net.solve(*ends), pickle.loads(pickled).solve(*ends)
        assert route
        assert route.hops == again.hops == pickle.loads(pickle.dumps(route)).hops
    answers = canal.flow("dam", "farm"), canal.outages("dam", "farm"), canal.nodes
    assert repr(pickle.loads(pickle.dumps(answers))) == repr(answers)
    error = pickle.loads(pickle.dumps(pygmcp.ReadError("cut short", 3)))
    assert (str(error), error.line) == ("cut short", 3)


def test_errors_have_kinds(canal: Network) -> None:
    with pytest.raises(pygmcp.UnknownNodeError, match=r"^there is no node.*did you mean `dam`"):
        canal.solve("damm", "farm")
    with pytest.raises(KeyError, match="no node -1"):
        grid(2).batch(np.array([-1]), 0)
    with pytest.raises(KeyError, match="no node 4294967296"):
        grid(2).batch(np.array([2**32]), 0)
    with pytest.raises(ValueError, match="supply is nan"):
        canal.solve("dam", "farm", supply=math.nan)
    with pytest.raises(TypeError, match="no keyword 'suply'"):
        canal.solve("dam", "farm", suply=1)  # type: ignore[call-arg]
    huge = Network.from_arrays([0, 1], [1, 2], factors=1e300, allow_gains=True)
    with pytest.raises(pygmcp.SearchError, match="too large"):
        huge.solve(0, 2)


ODD: list[Any] = [
    *(None, True, 0, -1, 2**64, 1e308, math.nan, math.inf, 1j, "", "dam", "\ud800", b"\xff"),
    *([], [[]], [None], [0], [2**70], {}, {0: -1}, {"dam": math.nan}, object()),
    *(
        np.empty((0, 0)),
        np.array(3),
        np.array(["dam"]),
        np.zeros(1, "M8[ns]"),
        np.zeros(1, "i4,i4"),
    ),
]


def test_a_wrong_argument_gets_an_error_of_ours(canal: Network, root: Path) -> None:
    graph = pygmcp.lightning.read(root / "examples/lightning/describegraph.json")
    ends: list[Any] = ["dam", "farm"]
    conditions = list(pygmcp.Conditions.__annotations__)
    calls: list[tuple[Callable[..., Any], list[Any], list[str]]] = [
        (Network.from_arrays, [[0], [1], [1], [1]], ["nodes", "default_factor", "directed"]),
        (canal.solve, ends, conditions),
        (canal.deliver, [*ends, 1], []),
        (canal.routes, [*ends, 1], conditions),
        (canal.curve, ends, conditions),
        (canal.flow, ends, ["amount", "time_limit", *conditions]),
        (canal.all_pairs, [ends], ["threads"]),
        (canal.batch_routes, ends, ["supplies", "amounts", *conditions]),
        (canal.outages, ends, ["of", "among"]),
        (canal.check, [canal.solve(*ends)], conditions),
        (graph.route, ["wallet", "shop"], ["amount_msat", "budget_msat", "invoice", "max_hops"]),
        (graph.batch, ["wallet", "shop"], ["amounts_msat", "max_labels", "final_cltv"]),
    ]
    for call, arguments, keywords in calls:
        assert call(*arguments) is not None
        for odd in ODD:
            changed = ([*arguments[:at], odd, *arguments[at + 1 :]] for at in range(len(arguments)))
            cases: list[tuple[list[Any], dict[str, Any]]] = [(it, {}) for it in changed]
            for args, kwargs in cases + [(arguments, {name: odd}) for name in keywords]:
                with contextlib.suppress(pygmcp.Error):
                    repr(call(*args, **kwargs))


def test_a_network_may_be_empty() -> None:
    net = Network.from_arrays([], []).prepare()
    assert (net.all_pairs().shape, net.batch([], []).shape) == ((0, 0), (0,))
    assert net.outages([], []).to_array().size == 0
    assert len(Network.from_networkx(networkx.empty_graph(3), capacity="mw").nodes) == 3


def test_only_numpy_is_imported() -> None:
    printed = run_python("""
import sys, numpy
before = set(sys.modules)
import pygmcp
added = {name.split(".")[0] for name in set(sys.modules) - before}
print(added - sys.stdlib_module_names - {"numpy"})
""")
    assert printed == "{'pygmcp'}\n"


GMCP = Path(sys.executable).with_name("gmcp")


@pytest.mark.parametrize(
    ("arguments", "status", "printed"),
    [
        ("solve canal.csv --from dam --to farm", 0, "delivers 48.6"),
        ("solve canal.csv --from farm --to dam", 1, "farm"),
        ("solve absent.csv --from dam --to farm", 2, "error: absent.csv"),
        ("solv", 2, "Usage: gmcp"),
    ],
)
def test_the_command(root: Path, arguments: str, status: int, printed: str) -> None:
    command = [str(GMCP), *arguments.split()]
    run = subprocess.run(command, cwd=root / "examples", capture_output=True, text=True)
    assert run.returncode == status
    assert printed in run.stdout + run.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send this signal")
def test_ctrl_c_ends_the_command() -> None:
    with subprocess.Popen(
        [GMCP, "info", "-"],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        assert command.stdin
        # More than a pipe holds, so the command has begun to read.
        command.stdin.write(b"0,1,1,1\n" * 100_000)
        command.stdin.flush()
        command.send_signal(signal.SIGINT)
        assert command.wait(PATIENCE) == -signal.SIGINT
