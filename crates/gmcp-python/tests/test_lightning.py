import io
import json
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas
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
    with (
        pytest.warns(lightning.PaymentWarning, match="only the invoice's hint"),
        pytest.warns(pygmcp.InputWarning, match="expired"),
    ):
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
    with pytest.warns(lightning.PaymentWarning, match="default 18 blocks"):
        assert graph.route("wallet", "shop").to_sendpay() == json.loads(printed)
    with pytest.raises(pygmcp.InputError, match="no route"):
        graph.route("shop", "wallet").to_sendpay()


def test_the_route_for_lnd_is_the_commands(graph: lightning.Graph, root: Path) -> None:
    invoice = (root / "examples/lightning/invoice.txt").read_text().strip()
    flags = "lightning describegraph.json --from wallet --route-for lnd --height 900000 --invoice"
    command = [sys.executable, "-m", "pygmcp", *flags.split(), invoice]
    printed = json.loads(subprocess.check_output(command, cwd=root / "examples/lightning"))
    with pytest.warns(lightning.PaymentWarning, match="regtest"):
        payment = pickle.loads(pickle.dumps(graph.route("wallet", invoice=invoice)))
    assert payment.to_sendtoroute(900_000) == printed
    assert printed["routes"][0]["hops"][-1]["mpp_record"]["payment_addr"] == "11" * 32
    with pytest.raises(pygmcp.InputError, match="32 bits"):
        payment.to_sendtoroute(2**32 - 1)
    with pytest.warns(lightning.PaymentWarning, match="4000 msat of the fees only meet minima"):
        graph.route("wallet", "shop", amount_msat=1000, final_cltv=40).to_sendpay()


def test_the_chance_is_weighed_against_fees(graph: lightning.Graph) -> None:
    cheap, likely = graph.trade_off("wallet", "shop", amount_msat=20_000_000, verify=True)
    assert (cheap.chance, likely.chance) == pytest.approx((0.79998 * 0.6, 0.9899925 * 0.996))
    assert graph.route("wallet", "shop", amount_msat=20_000_000, attempt_cost="auto") == likely
    rules: lightning.Rules = {"attempt_cost": "auto", "max_fee": "0.06%"}
    batch = graph.batch("wallet", "shop", amounts_msat=[20_000_000, 5000], **rules)
    assert batch.sent_msat.tolist() == [cheap.sent_msat, 5000]
    assert graph.trade_off("shop", "wallet", amount_msat=1000) == []
    with pytest.raises(pygmcp.InputError, match="only for a given amount"):
        graph.trade_off("wallet", "shop")
    with pytest.raises(pygmcp.InputError, match="every attempt cost"):
        graph.trade_off("wallet", "shop", amount_msat=1000, attempt_cost="auto")
    with pytest.raises(pygmcp.InputError, match=r"max_fee: .* with its unit"):
        graph.route("wallet", "shop", max_fee=5000)  # type: ignore[arg-type]


def test_a_ruinous_route_is_not_exported(root: Path) -> None:
    dump = (root / "examples/lightning/describegraph.json").read_text()
    graph = lightning.read(io.StringIO(dump.replace('"min_htlc": "5000"', '"min_htlc": "900000"')))
    rules: lightning.Rules = {"out_channel": "800000x1x0", "final_cltv": 83}
    with pytest.warns(lightning.PaymentWarning, match="max_fee sets a limit"):
        payment = graph.route("wallet", "shop", amount_msat=1000, **rules)
    with pytest.raises(pygmcp.InputError, match="899000 msat in fees"):
        payment.to_sendpay()
    rules["max_fee"] = "900sat"
    payment = graph.route("wallet", "shop", amount_msat=1000, **rules)
    with pytest.warns(lightning.PaymentWarning, match="only meet minima"):
        assert payment.to_sendpay()[0]["amount_msat"] == 900_000


def test_a_circular_route(root: Path) -> None:
    graph = lightning.read(root / "examples/lightning/triangle.json")
    payment = graph.route("me", "me", amount_msat=10**8, in_channel="800001x3x0", final_cltv=83)
    assert [hop.alias for hop in payment.hops] == ["east", "west", "me"]
    assert (payment.fee_msat, payment.to_sendpay()[-1]["id"]) == (12_000, payment.nodes[0])
    with pytest.raises(pygmcp.InputError, match="out_channel, in_channel or both"):
        graph.route("me", "me", amount_msat=1000)


def test_what_is_learnt_can_be_stored_and_forgotten(root: Path) -> None:
    graph, later = (lightning.read(root / "examples/lightning/describegraph.json") for _ in "12")
    payment = graph.route("wallet", "shop", amount_msat=20_000_000)
    with pytest.raises(pygmcp.InputError, match="800000x4x0"):
        graph.learn_failure(payment, "800000x4x0")
    graph.learn_failure(payment, "800000x2x0")
    assert graph.liquidity() == [
        ("800000x1x0", 1, 20_002_000, 100_000_000),
        ("800000x2x0", 1, 0, 19_999_999),
    ]
    later.read_liquidity(io.StringIO(pandas.DataFrame(graph.liquidity()).to_csv(index=False)))
    assert later.liquidity() == graph.liquidity()
    assert later.route("wallet", "shop", amount_msat=20_000_000).fee_msat == 15_000
    later.forget_liquidity()
    assert later.route("wallet", "shop", amount_msat=20_000_000) == payment
    with pytest.raises(pygmcp.ReadError, match="min_msat is above") as refusal:
        later.read_liquidity(io.StringIO("channel,direction,min_msat,max_msat\n1x1x1,0,2,1\n"))
    assert refusal.value.line == 2
