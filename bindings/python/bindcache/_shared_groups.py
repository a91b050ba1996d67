"""The bind groups that `install` has returned, so that a hit makes no Python object."""

from __future__ import annotations

import weakref
from functools import partial

from ._aliases import Object
from ._wgpu_py import make_stand_in


class SharedGroups:
    """Each has a reference to its resources, so it has to go as soon as one of them does.

    Objects count by their addresses, as in the library. On Dawn several can have the same one.
    """

    def __init__(self) -> None:
        #: By address, those that were asked for since the library last evicted any.
        self.recent: dict[int, Object] = {}
        #: Whether the library may have groups that are not here.
        self.has_dropped_some = False
        self._older: dict[int, Object] = {}
        # Those that only the program holds.
        self._outside: dict[int, weakref.ref[Object]] = {}
        # The addresses of the objects of each group, and of the groups of each object.
        self._objects_of: dict[int, list[int]] = {}
        self._groups_of: dict[int, set[int]] = {}

    def add(self, address: int, group: Object, objects: list[int]) -> None:
        self.recent[address], self._objects_of[address] = group, objects
        for each in objects:
            self._groups_of.setdefault(each, set()).add(address)

    def has_any(self) -> bool:
        return bool(self._objects_of)

    def revive(self, address: int) -> Object | None:
        if group := self._older.pop(address, None):
            self.recent[address] = group
            return group
        reference = self._outside.get(address)
        return reference and reference()

    def let_go(self, address: int) -> None:
        """For a group that the program has attached something to, which may be its own resources."""
        if group := self.recent.get(address) or self._older.get(address):
            make_stand_in(group)
            self._outside[address] = weakref.ref(group, partial(self._outside.pop, address))
            self.has_dropped_some = True
            self._drop(address)

    def drop_groups_of(self, object_address: int) -> None:
        for address in self._groups_of.pop(object_address, ()):
            self._drop(address)

    def _drop(self, address: int) -> None:
        if self.recent.pop(address, None) is None:
            del self._older[address]
        for each in self._objects_of.pop(address):
            if groups := self._groups_of.get(each):
                groups.discard(address)
                if not groups:
                    del self._groups_of[each]

    def end_frame(self, has_evicted: bool) -> None:
        """The library does not say which groups it evicted, so all must be asked for again."""
        for address in list(self._older):
            self._drop(address)
        if has_evicted:
            self.has_dropped_some = True
            self._older = self.recent.copy()
            self.recent.clear()

    def clear(self) -> None:
        self.has_dropped_some = True
        for each in (self._groups_of, self._objects_of, self.recent, self._older, self._outside):
            each.clear()
