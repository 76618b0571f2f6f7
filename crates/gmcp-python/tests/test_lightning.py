import io
import json
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pytest

import pygmcp
from pygmcp import lightning


@pytest.fixture(scope="module")
def graph(root: Path) -> lightning.Graph:
    return lightning.read(root / "examples/lightning/describegraph.json")


def test_a_payment(graph: lightning.Graph) -> None:
    payment = graph.route("wallet", "shop", amount_msat=20_000_000, verify=True)
    assert (payment.status, payment.fee_msat, len(payment.nodes)) == ("optimal", 2000, 3)
    assert [(hop.channel, hop.alias, hop.amount_msat, hop.cltv) for hop in payment.hops] == [
        ("800000x1x0", "cheap hub", 20_002_000, 58),
        ("800000x2x0", "shop", 20_000_000, 18),
    ]
    assert list(payment.to_dataframe()["fee_msat"]) == [2000, 0]
    assert "cheap hub" in "".join(ElementTree.fromstring(payment._repr_svg_()).itertext())
    assert pickle.loads(pickle.dumps(payment)) == payment


def test_rules(graph: lightning.Graph, root: Path) -> None:
    avoided: list[lightning.Rules] = [
        {"avoid_nodes": ["cheap hub"]},
        {"avoid_channels": ["800000x1x0"]},
        {"avoid_channels": [(800_000 << 40) + (1 << 16)]},
    ]
    for rules in avoided:
        assert graph.route("wallet", "shop", amount_msat=20_000_000, **rules).fee_msat > 2000
    assert not graph.route("wallet", "shop", max_hops=1)
    assert not graph.route("wallet", "shop", max_cltv=20)
    assert graph.route("wallet", "shop", final_cltv=40).hops[-1].cltv == 40
    balances = root / "examples/lightning/balances.json"
    refusal = graph.route("wallet", "shop", amount_msat=10**10, balances=balances)
    assert repr(refusal).endswith("the most that can arrive is 299845078 msat>")
    with pytest.warns(pygmcp.InputWarning, match="no channel 1x1x1"):
        graph.route("wallet", "shop", avoid_channels=["1x1x1"])


def test_an_invoice_leads_over_its_hints(root: Path) -> None:
    invoice = (root / "crates/gmcp-lightning/tests/lightning/invoice.txt").read_text()
    entry = "029e03a901b85534ff1e92c43c74431f7ce72046060fcf7a95c37e148f78c77255"
    graph = lightning.read(io.StringIO(json.dumps({"channels": []})))
    with pytest.warns(pygmcp.InputWarning, match="expired"):
        payment = graph.route(entry, invoice=invoice)
    assert [hop.amount_msat for hop in payment.hops] == [2_000_060_002, 2_000_000_000]


def test_a_batch_is_its_payments(graph: lightning.Graph) -> None:
    amounts = 10 ** np.arange(3, 14)
    for batch, payments in [
        (
            graph.batch("wallet", ["shop"] * len(amounts), amounts_msat=amounts),
            [graph.route("wallet", "shop", amount_msat=it) for it in amounts.tolist()],
        ),
        (
            graph.batch("wallet", "shop", budgets_msat=amounts),
            [graph.route("wallet", "shop", budget_msat=it) for it in amounts.tolist()],
        ),
    ]:
        expected = [[it.status, it.sent_msat, it.delivered_msat] for it in payments]
        assert batch.to_dataframe().values.tolist() == expected


def test_bad_input(graph: lightning.Graph) -> None:
    with pytest.raises(pygmcp.UnknownNodeError, match="`nobody`"):
        graph.route("wallet", "nobody")
    with pytest.raises(pygmcp.InputError, match="not both"):
        graph.route("wallet", "shop", amount_msat=1, budget_msat=1)
    with pytest.raises(TypeError, match="not an integer"):
        graph.route("wallet", "shop", amount_msat=0.5)  # type: ignore[arg-type]
    with pytest.raises(pygmcp.ReadError, match="cut short"):
        lightning.read(io.BytesIO(b'{"channels": ['))


def test_none_is_a_rules_default(graph: lightning.Graph) -> None:
    rules: Any = dict.fromkeys(lightning.Rules.__annotations__)
    assert graph.route("wallet", "shop", amount_msat=1000, **rules).sent_msat == 5000


def test_a_batch_names_the_first_bad_row(graph: lightning.Graph) -> None:
    gaps: Any = [1000, None]
    with pytest.raises(pygmcp.InputError, match="row 1: the amount is missing"):
        graph.batch("wallet", "shop", amounts_msat=gaps)
    with pytest.raises(pygmcp.InputError, match="row 1: the budget is missing"):
        graph.batch("wallet", "shop", budgets_msat=gaps)
    with pytest.raises(pygmcp.InputError, match=r"row 1: .* same node"):
        graph.batch(["wallet"] + ["shop"] * 99, "shop")
    with pytest.raises(pygmcp.UnknownNodeError, match="row 1: `x`"):
        graph.batch(["wallet", "x"], "shop")


def test_a_key_that_no_file_has_is_never_passed_over(graph: lightning.Graph, root: Path) -> None:
    typo, peer = "02" * 33, "03" * 33
    own = {"peer_id": peer, "short_channel_id": "1x1x1", "spendable_msat": 5000}

    def route(sender: str, payee: str, *avoided: str) -> lightning.Payment:
        balances = io.StringIO(json.dumps({"channels": [own]}))
        return graph.route(sender, payee, balances=balances, avoid_nodes=avoided)

    assert route("wallet", peer).delivered_msat == 5000
    with pytest.warns(pygmcp.InputWarning, match=typo):
        route(typo, peer)
    for names in [("wallet", typo), ("wallet", peer, typo)]:
        with pytest.raises(pygmcp.UnknownNodeError, match=typo):
            route(*names)
    with pytest.raises(pygmcp.UnknownNodeError, match=typo):
        graph.route(typo, invoice=(root / "examples/lightning/invoice.txt").read_text())


def test_the_route_for_sendpay_is_the_commands(graph: lightning.Graph, root: Path) -> None:
    flags = "lightning describegraph.json --from wallet --to shop --max --route-for cln"
    command = [sys.executable, "-m", "pygmcp", *flags.split()]
    printed = subprocess.check_output(command, cwd=root / "examples/lightning")
    assert graph.route("wallet", "shop").to_sendpay() == json.loads(printed)
    with pytest.raises(pygmcp.InputError, match="no route"):
        graph.route("shop", "wallet").to_sendpay()


def test_the_route_for_lnd_is_the_commands(graph: lightning.Graph, root: Path) -> None:
    invoice = (root / "examples/lightning/invoice.txt").read_text().strip()
    flags = "lightning describegraph.json --from wallet --route-for lnd --height 900000 --invoice"
    command = [sys.executable, "-m", "pygmcp", *flags.split(), invoice]
    printed = json.loads(subprocess.check_output(command, cwd=root / "examples/lightning"))
    payment = pickle.loads(pickle.dumps(graph.route("wallet", invoice=invoice)))
    assert payment.to_sendtoroute(900_000) == printed
    assert printed["routes"][0]["hops"][-1]["mpp_record"]["payment_addr"] == "11" * 32
    with pytest.raises(pygmcp.InputError, match="32 bits"):
        payment.to_sendtoroute(2**32 - 1)
    with pytest.warns(lightning.PaymentWarning, match="4000 msat of the fees only meet minima"):
        graph.route("wallet", "shop", amount_msat=1000, final_cltv=40).to_sendpay()
