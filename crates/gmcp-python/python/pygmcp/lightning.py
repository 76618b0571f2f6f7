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

from . import _native
from ._arguments import column, refuse_unknown, thread_count, whole
from ._display import Chain, Library, Link, drawing, frame, table
from ._files import File, contents
from ._values import is_missing
from .errors import InputError, _warn

__all__ = ["Graph", "Hop", "Payment", "PaymentWarning", "Payments", "Rules", "read"]


class PaymentWarning(UserWarning):
    """Something to know before sending a route."""


class Rules(TypedDict, total=False):
    """Keywords that narrow which routes count. `None` is the default.

    - `max_hops` (20), `max_cltv` (2016): limits on the channels and on the time lock.
    - `final_cltv` (the invoice's, or 18): the blocks that the payee wants left.
    - `max_labels` (500,000): the partial routes to try before settling for a bound.
    - `padding` (true): whether to pay extra to meet a channel's minimum.
    - `avoid_nodes`, `avoid_channels`: a channel is `"800000x1x0"` or lnd's number.
    - `balances`: a file of the sender's `lncli listchannels` or `lightning-cli listpeerchannels`.
    - `verify`: replay each route under the rules, or raise `VerificationError`.
    """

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


@dataclass(frozen=True, repr=False)
class Payment:
    """An answer, which is true if it has a route.

    `status` is `"optimal"`; `"impossible"`, with a `reason`; or `"bounded"`, if the search ran out
    of labels and proved only that no route beats `bound_msat`.
    """

    status: str
    sent_msat: int
    delivered_msat: int
    bound_msat: int | None
    reason: str | None
    hops: list[Hop]
    _invoice: str | None = field(default=None, compare=False)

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
        return table(Hop._fields, self.hops, library)

    def to_sendpay(self) -> list[dict[str, Any]]:
        """The `route` of `lightning-cli sendpay`."""
        return list(self._export(None))

    def to_sendtoroute(self, height: int) -> dict[str, Any]:
        """What `lncli sendtoroute` takes as JSON. Expiries count from the block `height`."""
        return dict(self._export(whole("height", height, most=2**32 - 1)))

    def _export(self, height: int | None) -> Any:
        if not self:
            raise InputError(f"there is no route to send; it is {self._summary()}")
        route, warnings = _native.Lightning.export(self.hops, _complete({}, self._invoice), height)
        _warn(*warnings, category=PaymentWarning)
        return json.loads(route)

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
        self._native = native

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
        query = sender, payee, _msat("amount_msat", amount_msat), _msat("budget_msat", budget_msat)
        reply, warnings = self._native.route(query, _complete(rules, invoice))
        _warn(*warnings)
        return Payment(*reply[:5], [Hop(*hop) for hop in reply[5]], invoice)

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
            (sender, payee, _msat(f"amount {row}", amount), _msat(f"budget {row}", budget))
            for row, (sender, payee, amount, budget) in enumerate(zip(*filled, strict=True))
        ]
        rows, warnings = self._native.batch(queries, _complete(rules, None), thread_count(threads))
        _warn(*warnings)
        sent, delivered = (np.array([row[at] for row in rows], np.uint64) for at in (1, 2))
        return Payments(np.array([row[0] for row in rows], np.str_), sent, delivered)

    def __repr__(self) -> str:
        return f"<Lightning graph of {self._native.policy_count():,} channel directions>"


def read(file: File) -> Graph:
    """Read the output of `lncli describegraph` or `lightning-cli listchannels`, gzipped or not."""
    return Graph(_native.Lightning(contents(file)))


def _is_many(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _msat(name: str, amount: int | None) -> int | None:
    return None if amount is None else whole(name, amount, most=2**64 - 1)


def _complete(rules: Rules, invoice: str | None) -> dict[str, object]:
    refuse_unknown(rules, Rules.__annotations__)
    given: dict[str, Any] = {name: it for name, it in rules.items() if it is not None}
    limits = ("max_hops", "max_cltv", "max_labels", "final_cltv")
    balances = rules.get("balances")
    return {
        **{it: whole(it, given[it], most=2**32 - 1) if it in given else None for it in limits},
        "padding": bool(given.get("padding", True)),
        "avoid_nodes": column(given.get("avoid_nodes", ())).tolist(),
        "avoid_channels": list(map(str, column(given.get("avoid_channels", ())))),
        "balances": None if balances is None else contents(balances),
        "invoice": invoice,
        "verify": bool(rules.get("verify")),
    }
