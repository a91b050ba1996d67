"""The objects other than bind groups that `install` shares.

wgpu-py makes them, so that they and their errors are its own, and a dictionary finds them again.
"""

from __future__ import annotations

import weakref
from collections import OrderedDict, deque
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ._aliases import Object

# How many objects are held that were asked for only once. A program that never repeats a request
# would otherwise fill the whole budget, and a pipeline can take a megabyte.
ON_TRIAL = 16
# How many requests are remembered by their hashes, for each object of the budget. One that comes
# again after its trial is proven when it is made anew.
_REMEMBERED = 8


@dataclass
class RequestCounters:
    """What `install` did with the requests for one kind of object."""

    #: The requests that were given an object that the cache had.
    hits: int = 0
    #: The requests for which one was made.
    misses: int = 0


class Memo:
    """The objects of one kind by their keys. It holds at most `budget`, besides those on trial.

    It needs no lock: threads that race can at worst make two equal objects. It must be given
    stand-ins, since another thread can find an object whose `__del__` has begun.
    """

    def __init__(self, budget: int) -> None:
        self._budget = budget
        #: Those that were asked for more than once, the most recent last.
        self.proven: OrderedDict[object, Object] = OrderedDict()
        #: All that are alive: on trial, proven, or only held by the program.
        self.alive: dict[object, weakref.ref[Object]] = {}
        self._on_trial: deque[Object] = deque(maxlen=min(ON_TRIAL, budget))
        self._hashes_seen: set[int] = set()

    def add(self, key: object, made: Object) -> None:
        self.alive[key] = weakref.ref(made, partial(self.alive.pop, key))
        if (digest := hash(key)) in self._hashes_seen:
            self.prove(key, made)
            return
        if len(self._hashes_seen) > _REMEMBERED * self._budget:
            self._hashes_seen.clear()
        self._hashes_seen.add(digest)
        self._on_trial.append(made)

    def prove(self, key: object, found: Object) -> None:
        self.proven[key] = found
        if len(self.proven) > self._budget:
            with suppress(KeyError):
                self.proven.popitem(last=False)

    def clear(self) -> None:
        for each in (self.alive, self.proven, self._on_trial, self._hashes_seen):
            each.clear()
