"""The child of a fork has only the thread that forked. Locks that others held stay locked."""

import os
import weakref
from typing import Protocol

from . import _native


class _HasLocks(Protocol):
    def _after_fork(self) -> None:
        """Stop relying on any lock that another thread may have held."""


_watched: weakref.WeakSet[_HasLocks] = weakref.WeakSet()


def watch(holder: _HasLocks) -> None:
    _watched.add(holder)


def _in_child() -> None:
    if _native.note_fork():
        for holder in list(_watched):
            holder._after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_in_child)
