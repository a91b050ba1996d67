"""The lock of a cache, and the calls of the library that its end has to wait for."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from .errors import InvalidStateError


class Gate:
    """Its methods need the lock."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        # How many `with` blocks of the cache the lock's holder is in.
        self.depth = 0
        self.is_shut = False
        # How many messages the library has logged.
        self.logged = 0
        self._threads_inside: list[int] = []
        self._has_left = threading.Condition(self.lock)

    def call(self, function: Callable[..., Any], values: list[Any], frees_lock: bool) -> Any:
        """The device can run the program's callbacks in here, and those can call the cache."""
        self._threads_inside.append(thread := threading.get_ident())
        if frees_lock:
            self.depth -= 1
            self.lock.release()
        try:
            return function(*values)
        finally:
            if frees_lock:
                self.lock.acquire()
                self.depth += 1
                self._has_left.notify_all()
            self._threads_inside.remove(thread)

    def shut(self) -> None:
        """Lets no further call in, and waits for those that are inside."""
        if threading.get_ident() in self._threads_inside:
            raise InvalidStateError("a callback cannot close the cache that is calling it")
        self.is_shut = True
        self._has_left.wait_for(lambda: not self._threads_inside)
