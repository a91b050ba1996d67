"""The bind groups that `install` has returned, so that a hit need not wrap one again."""

from __future__ import annotations

import weakref

from ._aliases import Object
from ._wgpu_py import make_twin


class SharedGroup:
    """The program gets a twin, so that what it attaches to a group goes when it drops that."""

    __slots__ = ("_group", "objects", "twin")

    def __init__(self, group: Object, objects: list[int]) -> None:
        self._group = group
        #: The addresses of its layout and its resources.
        self.objects = objects

    def new_twin(self) -> Object:
        twin = make_twin(self._group)
        self.twin = weakref.ref(twin)
        return twin


class SharedGroups:
    """Each has a reference to its resources, so it has to go as soon as one of them does.

    Objects count by their addresses, as in the library. On Dawn several can have the same one.
    """

    def __init__(self) -> None:
        #: By address, those that were asked for since the library last evicted any.
        self.recent: dict[int, SharedGroup] = {}
        #: Whether the library may have groups that are not here.
        self.has_dropped_some = False
        self._older: dict[int, SharedGroup] = {}
        # The addresses of the groups of each object.
        self._groups_of: dict[int, set[int]] = {}

    def add(self, address: int, group: Object, objects: list[int]) -> Object:
        """Returns what the program gets."""
        self.recent[address] = shared = SharedGroup(group, objects)
        for each in objects:
            self._groups_of.setdefault(each, set()).add(address)
        return shared.new_twin()

    def revive(self, address: int) -> Object | None:
        if shared := self._older.pop(address, None):
            self.recent[address] = shared
        return shared and (shared.twin() or shared.new_twin())

    def drop_groups_of(self, object_address: int) -> None:
        for address in self._groups_of.pop(object_address, ()):
            self._drop(address)

    def _drop(self, address: int) -> None:
        for each in (self.recent.pop(address, None) or self._older.pop(address)).objects:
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
        for each in (self._groups_of, self.recent, self._older):
            each.clear()
