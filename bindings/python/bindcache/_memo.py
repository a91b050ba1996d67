"""The objects other than bind groups that `install` shares.

wgpu-py makes them, so that they and their errors are its own, and a dictionary finds them again.
"""

from __future__ import annotations

import threading
import weakref
from collections import OrderedDict
from dataclasses import dataclass

from ._aliases import Object

# How many objects are held that were asked for only once. A program that never repeats a request
# would otherwise fill the whole budget, and a pipeline can take a megabyte.
ON_TRIAL = 32
# How many of the requests that failed their trial are remembered, for each object of the budget.
_REMEMBERED = 8


@dataclass
class RequestCounters:
    """What `install` did with the requests for one kind of object."""

    #: The requests that were given an object that the cache had.
    hits: int = 0
    #: The requests for which one was made.
    misses: int = 0


class Memo:
    """The objects of one kind by their keys. It holds at most `budget`, besides those on trial."""

    def __init__(self, budget: int) -> None:
        self._budget = budget
        # Asked for more than once, the most recent last. A hit reads this without the lock.
        self.proven: OrderedDict[object, Object] = OrderedDict()
        self._on_trial: OrderedDict[object, Object] = OrderedDict()
        # Those that have left are still found while the program holds them.
        self._left: weakref.WeakValueDictionary[object, Object] = weakref.WeakValueDictionary()
        self._hashes_left: OrderedDict[int, None] = OrderedDict()
        self._lock = threading.RLock()

    def find_unproven(self, key: object) -> Object | None:
        if key not in self._on_trial and not (self._left and key in self._left):
            return None
        with self._lock:
            if found := self._on_trial.pop(key, None) or self._left.pop(key, None):
                self._hold(self.proven, key, found, self._budget)
            return found

    def add(self, key: object, made: Object) -> None:
        with self._lock:
            if hash(key) in self._hashes_left:
                self._hold(self.proven, key, made, self._budget)
            else:
                self._hold(self._on_trial, key, made, min(ON_TRIAL, self._budget))

    def _hold(self, held: OrderedDict[object, Object], key: object, new: Object, most: int) -> None:
        held[key] = new
        if len(held) > most:
            key, oldest = held.popitem(last=False)
            self._hashes_left[hash(key)] = None
            if len(self._hashes_left) > _REMEMBERED * self._budget:
                self._hashes_left.popitem(last=False)
            reference = weakref.ref(oldest)
            del oldest
            if oldest := reference():
                self._left[key] = oldest

    def clear(self) -> None:
        with self._lock:
            for each in (self.proven, self._on_trial, self._left, self._hashes_left):
                each.clear()
