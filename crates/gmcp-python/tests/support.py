"""What the tests of input share."""

import warnings
from collections.abc import Callable
from typing import Any

import pandas

from pygmcp import InputError


def table(**columns: Any) -> Any:
    return pandas.DataFrame({"from": ["a"], "to": ["b"], **columns})


def said(call: Callable[[], object]) -> str:
    """The warnings of a call, and its error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            call()
        except InputError as error:
            return str(error)
    return " ".join(str(warning.message) for warning in caught)
