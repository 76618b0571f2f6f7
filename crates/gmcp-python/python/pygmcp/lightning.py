"""Lightning payments, exactly and in integer millisatoshi, from a node's own graph dump.

Public capacity is not liquidity, so a route may fail. Nothing here contacts a node.

>>> graph = read("lightning/describegraph.json")
>>> graph.route("wallet", "shop", amount_msat=20_000_000)
<Payment, optimal: 20000000 of 20002000 msat arrive over 2 channels>
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _forks, _native
from ._arguments import column, refuse_misaligned, refuse_unknown, switch, text, thread_count, whole
from ._display import Chain, Link, drawing
from ._files import File, contents
from ._frames import Library, frame, table
from ._values import is_missing
from .errors import Error, InputError, InputWarning, _warn

__all__ = ["Bounds", "Graph", "Hop", "Payment", "PaymentWarning", "Payments", "Rules", "read"]


class PaymentWarning(UserWarning):
    """Something to know before sending a route."""


class Rules(TypedDict, total=False):
    """Keywords that say which routes count, and which of them is best. `None` is the default.

    - `max_fee`: an amount with its unit, a share of what arrives, or both, as in `"50sat+1%"`.
    - `attempt_cost`: minimise the fees plus this divided by the chance. It is written as `max_fee`
      is, and `"auto"` is lnd's `"100sat+0.1%"`.
    - `out_channel`, `in_channel`: the first and the last channel. With them the sender may be the
      payee.
    - `max_hops` (20), `max_cltv` (2016): limits on the channels and on the time lock.
    - `final_cltv` (the invoice's plus 3, or 18): the blocks that the payee wants left.
    - `max_labels` (500,000): the partial routes to try before settling for a bound.
    - `padding` (true): whether to pay extra to meet a channel's minimum.
    - `avoid_nodes`, `avoid_channels`: a channel is `"800000x1x0"` or lnd's number.
    - `balances`: a file of the sender's `lncli listchannels` or `lightning-cli listpeerchannels`.
    - `verify`: replay each route under the rules, or raise `VerificationError`.
    """

    max_fee: str | None
    attempt_cost: str | None
    out_channel: str | int | None
    in_channel: str | int | None
    max_hops: int | None
    max_cltv: int | None
    final_cltv: int | None
    max_labels: int | None
    padding: bool | None
    avoid_nodes: Iterable[str] | None
    avoid_channels: Iterable[str | int] | None
    balances: File | None
    verify: bool | None


class Hop(NamedTuple):
    """A channel with its amount and time lock, and the alias and fee of the node that it enters."""

    channel: str
    source: str
    target: str
    alias: str | None
    amount_msat: int
    fee_msat: int
    padding_msat: int
    cltv: int


class Bounds(NamedTuple):
    """What a direction is known to be able to carry. Direction 0 leaves the lesser key."""

    channel: str
    direction: int
    min_msat: int
    max_msat: int | None


@dataclass(frozen=True, repr=False)
class Payment:
    """An answer, which is true if it has a route.

    `status` is `"optimal"`; `"impossible"`, with a `reason`; or `"bounded"`, if the search ran out
    of labels and proved only that no route beats `bound_msat`. `chance` is that of success at the
    first attempt, from 0 to 1; a payment that was stored without one has `None`.
    """

    status: str
    sent_msat: int
    delivered_msat: int
    bound_msat: int | None
    reason: str | None
    hops: list[Hop]
    chance: float | None = field(default=None, compare=False)
    # The rules that an export depends on.
    _rules: dict[str, object] | None = field(default=None, compare=False)

    @property
    def fee_msat(self) -> int:
        """All that is sent and does not arrive."""
        return self.sent_msat - self.delivered_msat

    @property
    def nodes(self) -> list[str]:
        """The keys from the sender to the payee."""
        return [hop.source for hop in self.hops[:1]] + [hop.target for hop in self.hops]

    def to_dataframe(self, library: Library = "pandas") -> Any:
        """The hops, as a pandas or polars frame."""
        return table(Hop("", "", "", "", 0, 0, 0, 0)._asdict(), self.hops, library)

    def to_sendpay(self) -> list[dict[str, Any]]:
        """The `route` of `lightning-cli sendpay`.

        Unless the route was found with a `max_fee`, this and `to_sendtoroute` raise `InputError`
        if its fees exceed the amount plus 50 sat.
        """
        return list(self._export(None))

    def to_sendtoroute(self, height: int) -> dict[str, Any]:
        """What `lncli sendtoroute` takes as JSON. Expiries count from the block `height`."""
        return dict(self._export(whole("height", height, most=2**32 - 1)))

    def _export(self, height: int | None) -> Any:
        rules = _complete({}, None) | (self._rules or {})
        route, warnings = _native.Lightning.export(self._sendable(), rules, height)
        _warn_of(warnings)
        return json.loads(route)

    def _sendable(self) -> list[Hop]:
        if not self:
            raise InputError(f"there is no route to send; it is {self._summary()}")
        return self.hops

    def __bool__(self) -> bool:
        return bool(self.hops)

    def __repr__(self) -> str:
        return f"<Payment, {self._summary()}>"

    def _repr_svg_(self) -> str:
        # Anyone can claim any alias, so the key comes first.
        links = [
            Link(f"{it.amount_msat} msat on {it.channel}", f"{it.target[:12]} {it.alias or ''}")
            for it in self.hops
        ]
        chains = [Chain(f"{self.fee_msat} msat in fees", self.nodes[0][:12], links)] if self else []
        return drawing(self._summary(), chains)

    def _summary(self) -> str:
        amounts = f"{self.delivered_msat} of {self.sent_msat} msat"
        found = f"{amounts} arrive over {len(self.hops)} channels"
        return f"{self.status}: {found if self else self.reason or 'no route was found'}"


class Payments(NamedTuple):
    """The answers of a batch. The amounts are 0 where there is no route."""

    status: NDArray[np.str_]
    sent_msat: NDArray[np.uint64]
    delivered_msat: NDArray[np.uint64]

    def to_dataframe(self, library: Library = "pandas") -> Any:
        """A row for each payment, as a pandas or polars frame."""
        return frame(self._asdict(), library)


class Graph:
    """The channels of a dump. A node is a key, a unique key prefix or a unique alias."""

    def __init__(self, native: _native.Lightning) -> None:
        self._usable: _native.Lightning | None = native
        _forks.watch(self)

    @property
    def _graph(self) -> _native.Lightning:
        if self._usable is None:
            raise Error("the process forked while another thread used this graph; read it again")
        return self._usable

    def _after_fork(self) -> None:
        if self._usable is not None and self._usable.is_locked():
            self._usable = None

    def route(
        self,
        sender: str,
        payee: str | None = None,
        *,
        amount_msat: int | None = None,
        budget_msat: int | None = None,
        invoice: str | None = None,
        **rules: Unpack[Rules],
    ) -> Payment:
        """The least to send so that an amount arrives, or the most that arrives of a budget.

        With neither, it is the most that can arrive at all. A BOLT 11 `invoice` gives the payee,
        the amount, the final delta and route hints.

        >>> graph = read("lightning/describegraph.json")
        >>> graph.route("wallet", "shop", budget_msat=20_002_000).delivered_msat
        20000000
        """
        amounts = _msat("amount_msat", amount_msat), _msat("budget_msat", budget_msat)
        query = *_ends(sender, payee), *amounts
        return self._payments(query, _complete(rules, invoice), is_trade_off=False)[0]

    def trade_off(
        self,
        sender: str,
        payee: str | None = None,
        *,
        amount_msat: int | None = None,
        invoice: str | None = None,
        **rules: Unpack[Rules],
    ) -> list[Payment]:
        """The routes that no other beats in both fees and chance, the cheapest first.

        If their status is `"bounded"`, routes that send at least `bound_msat` may be missing.

        >>> graph = read("lightning/describegraph.json")
        >>> routes = graph.trade_off("wallet", "shop", amount_msat=40_000_000)
        >>> [(it.fee_msat, round(it.chance, 2)) for it in routes]
        [(4000, 0.12), (25000, 0.97)]
        """
        query = *_ends(sender, payee), _msat("amount_msat", amount_msat), None
        payments = self._payments(query, _complete(rules, invoice), is_trade_off=True)
        if not payments[0] and payments[0].status == "bounded":
            _warn("no route was found within max_labels", category=PaymentWarning)
        return [payment for payment in payments if payment]

    def batch(
        self,
        senders: str | Iterable[str],
        payees: str | Iterable[str],
        *,
        amounts_msat: int | Iterable[int] | None = None,
        budgets_msat: int | Iterable[int] | None = None,
        threads: int | None = None,
        **rules: Unpack[Rules],
    ) -> Payments:
        """`route` for many payments, on all cores. Any argument may be one value for all.

        >>> graph = read("lightning/describegraph.json")
        >>> graph.batch("wallet", "shop", amounts_msat=[20_000_000, 10**15]).sent_msat.tolist()
        [20002000, 0]
        """
        refuse_misaligned(
            senders=senders, payees=payees, amounts=amounts_msat, budgets=budgets_msat
        )
        given = (senders, payees, amounts_msat, budgets_msat)
        columns = [column(it).tolist() if _is_many(it) else None for it in given]
        lengths = {len(it) for it in columns if it is not None} or {1}
        if len(lengths) > 1:
            raise InputError(f"the arguments have different lengths: {sorted(lengths)}")
        for role, values in zip(("sender", "payee", "amount", "budget"), columns, strict=True):
            for row, value in enumerate(values or ()):
                if is_missing(value):
                    raise InputError(f"row {row}: the {role} is missing")
        filled = (it or [one] * min(lengths) for it, one in zip(columns, given, strict=True))
        queries = [
            (*_ends(sender, payee), _msat(f"amount {row}", amount), _msat(f"budget {row}", budget))
            for row, (sender, payee, amount, budget) in enumerate(zip(*filled, strict=True))
        ]
        complete, threads = _complete(rules, None), thread_count(threads)
        rows, statuses, warnings = self._graph.batch(queries, complete, threads)
        _warn_of(warnings)
        places, sent, delivered = np.frombuffer(rows, np.uint64).reshape(-1, 3).T.copy()
        return Payments(np.array(statuses, np.str_)[places.astype(np.intp)], sent, delivered)

    def learn_failure(self, payment: Payment, channel: str | int) -> None:
        """Learn that `channel` could not carry its amount, and that those before it could."""
        self._graph.learn(payment._sendable(), str(channel))

    def learn_success(self, payment: Payment) -> None:
        """Learn that a payment arrived, which moved its amounts across its channels."""
        self._graph.learn(payment._sendable(), None)

    def read_liquidity(self, file: File) -> None:
        """Take bounds from `lncli querymc`, or from a table with the columns of `Bounds`."""
        _warn_of(self._graph.read_liquidity(contents(file)))

    def liquidity(self) -> list[Bounds]:
        """All that was read or learnt. Saved as a CSV file, `read_liquidity` takes it back."""
        return [Bounds(*row) for row in self._graph.liquidity()]

    def forget_liquidity(self) -> None:
        """Drop all bounds. They do not fade by themselves."""
        self._graph.forget_liquidity()

    def _payments(
        self,
        query: tuple[str, str | None, int | None, int | None],
        rules: dict[str, object],
        is_trade_off: bool,
    ) -> list[Payment]:
        replies, warnings = self._graph.route(query, rules, is_trade_off)
        _warn_of(warnings)
        kept = {name: rules[name] for name in ("invoice", "final_cltv", "max_fee")}
        return [
            Payment(*outcome, bound, reason, [Hop(*hop) for hop in hops], chance, kept)
            for outcome, bound, reason, hops, chance in replies
        ]

    def __repr__(self) -> str:
        return f"<Lightning graph of {self._graph.policy_count():,} channel directions>"


def read(file: File) -> Graph:
    """Read the output of `lncli describegraph` or `lightning-cli listchannels`, gzipped or not."""
    return Graph(_native.Lightning(contents(file)))


def _warn_of(warnings: list[tuple[str, bool]]) -> None:
    for message, is_about_input in warnings:
        _warn(message, category=InputWarning if is_about_input else PaymentWarning)


def _is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _ends(sender: str, payee: str | None) -> tuple[str, str | None]:
    return text("the sender", sender), None if payee is None else text("the payee", payee)


def _msat(name: str, amount: int | None) -> int | None:
    return None if amount is None else whole(name, amount, most=2**64 - 1)


def _complete(rules: Rules, invoice: str | None) -> dict[str, object]:
    refuse_unknown(rules, Rules.__annotations__)
    given: dict[str, Any] = {name: it for name, it in rules.items() if it is not None}
    limits = ("max_hops", "max_cltv", "max_labels", "final_cltv")
    texts = ("max_fee", "attempt_cost", "out_channel", "in_channel")
    balances = rules.get("balances")
    return {
        **{it: whole(it, given[it], most=2**32 - 1) if it in given else None for it in limits},
        **{it: str(given[it]) if it in given else None for it in texts},
        "padding": switch("padding", given.get("padding", True)),
        "avoid_nodes": [text("a node", it) for it in column(given.get("avoid_nodes", ())).tolist()],
        "avoid_channels": list(map(str, column(given.get("avoid_channels", ())))),
        "balances": None if balances is None else contents(balances),
        "invoice": None if invoice is None else text("the invoice", invoice),
        "verify": switch("verify", rules.get("verify")),
    }
