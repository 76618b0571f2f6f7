"""The path that delivers most, when every edge has a capacity and a loss factor.

An edge with capacity `u` and factor `p`, offered `x`, delivers `p * min(u, x)`.

>>> import pygmcp
>>> net = pygmcp.read("canal.csv")
>>> net.solve("dam", "farm")
<Route dam → canal → lock → farm: 48.6 of 63.1579 arrives>

`pygmcp.lightning` routes payments, and `pygmcp.dask` spreads large jobs over a cluster.
"""

from . import _native, lightning
from ._answers import Flow, Hop, Path, Route, Routes, Verdict
from ._conditions import Conditions
from ._files import ReadOptions, read
from ._network import Network
from ._outages import Outages
from ._questions import Amounts
from ._tables import BestSources
from ._values import ValueOptions
from .errors import (
    Error,
    GainCycleError,
    InputError,
    InputWarning,
    ReadError,
    SearchError,
    UnknownEdgeError,
    UnknownNodeError,
    VerificationError,
)

__version__ = _native.VERSION

__all__ = [
    "Amounts",
    "BestSources",
    "Conditions",
    "Error",
    "Flow",
    "GainCycleError",
    "Hop",
    "InputError",
    "InputWarning",
    "Network",
    "Outages",
    "Path",
    "ReadError",
    "ReadOptions",
    "Route",
    "Routes",
    "SearchError",
    "UnknownEdgeError",
    "UnknownNodeError",
    "ValueOptions",
    "Verdict",
    "VerificationError",
    "lightning",
    "read",
]
