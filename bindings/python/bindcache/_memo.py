"""The objects other than bind groups that `install` shares.

wgpu-py makes them, so that they and their errors are its own, and a dictionary finds them again.
"""

from __future__ import annotations

import sys
import weakref
from collections import OrderedDict
from dataclasses import dataclass
from functools import partial

from ._aliases import Object
from ._wgpu_py import make_stand_in

# How many objects are held that were asked for only once. A program that never repeats a request
# would otherwise fill the whole budget, and a pipeline can take a megabyte.
ON_TRIAL = 16
# How many requests are remembered by their hashes, for each object of the budget. One that comes
# again after its trial is proven when it is made anew.
_REMEMBERED = 8
# Only CPython counts them.
_references = getattr(sys, "getrefcount", None)


@dataclass
class RequestCounters:
    """What `install` did with the requests for one kind of object."""

    #: The requests that were given an object that the cache had.
    hits: int = 0
    #: The requests for which one was made.
    misses: int = 0


class Memo:
    """The objects of one kind by their keys. It holds at most `budget`, besides those on trial.

    It needs no lock: threads that race can at worst make two equal objects.
    """

    def __init__(self, budget: int) -> None:
        self._budget, self._most_on_trial = budget, min(ON_TRIAL, budget)
        #: Those that were asked for more than once, the most recent last.
        self.proven: OrderedDict[object, Object] = OrderedDict()
        self._on_trial: OrderedDict[object, Object] = OrderedDict()
        # Those that only the program holds.
        self._outside: dict[object, weakref.ref[Object]] = {}
        self._hashes_seen: set[int] = set()

    def find_unproven(self, key: object) -> Object | None:
        """An object that is found here has now been asked for twice."""
        found = self._on_trial.get(key)
        if not found and self._outside and (reference := self._outside.get(key)):
            found = reference()
        if found:
            self._prove(key, found)
        return found

    def add(self, key: object, made: Object) -> None:
        if (digest := hash(key)) in self._hashes_seen:
            self._prove(key, made)
            return
        if len(self._hashes_seen) > _REMEMBERED * self._budget:
            self._hashes_seen.clear()
        self._hashes_seen.add(digest)
        self._on_trial[key] = made
        if len(self._on_trial) > self._most_on_trial:
            self._let_oldest_go(self._on_trial)

    def _prove(self, key: object, found: Object) -> None:
        self.proven[key] = found
        self._on_trial.pop(key, None)
        if len(self.proven) > self._budget:
            self._let_oldest_go(self.proven)

    def _let_oldest_go(self, held: OrderedDict[object, Object]) -> None:
        try:
            key, oldest = held.popitem(False)
        except KeyError:  # Another thread has emptied it.
            return
        # Most end here, and watching for their end would be a third of what their miss costs.
        unheld = object()
        if not _references or _references(oldest) > _references(unheld):
            make_stand_in(oldest)
            self._outside[key] = weakref.ref(oldest, partial(self._outside.pop, key))

    def clear(self) -> None:
        for each in (self.proven, self._on_trial, self._outside, self._hashes_seen):
            each.clear()
