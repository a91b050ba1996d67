"""Work that Python's collector leaves for a cache."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any

from .errors import Error


class Chores(deque[Callable[[], object]]):
    """The collector can run anywhere, even inside a call, so its work may have to wait.

    It is done at once if the cache's lock is free, and otherwise by whoever frees the lock.
    """

    def __init__(self, lock: Any) -> None:
        super().__init__()
        self._lock = lock

    def add(self, chore: Callable[[], object]) -> None:
        self.append(chore)
        self.do_if_free()

    def do_if_free(self) -> None:
        lock = self._lock
        while self and not lock._is_owned() and lock.acquire(False):
            try:
                self.do()
            finally:
                lock.release()

    def do(self) -> None:
        """Needs the lock."""
        while self:
            try:
                self.popleft()()
            except Error:
                # The handle or the cache has ended meanwhile, and there is no caller to tell.
                continue
