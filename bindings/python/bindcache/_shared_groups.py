"""The bind groups that `install` has returned, so that a hit makes no Python object."""

from __future__ import annotations

from ._aliases import Object


class SharedGroups:
    """Each has a reference to its resources, so it has to go as soon as one of them does.

    Every object of a group has a set of the addresses of its groups, which this keeps true.
    """

    def __init__(self) -> None:
        #: By address, those that were asked for since the library last evicted any.
        self.recent: dict[int, Object] = {}
        #: Whether the library may have groups that are not here.
        self.has_dropped_some = False
        self._older: dict[int, Object] = {}
        self._sets: dict[int, list[set[int]]] = {}

    def add(self, address: int, group: Object, sets: list[set[int]]) -> None:
        self.recent[address], self._sets[address] = group, sets
        for each in sets:
            each.add(address)

    def revive(self, address: int) -> Object | None:
        if group := self._older.pop(address, None):
            self.recent[address] = group
        return group

    def drop(self, addresses: set[int]) -> None:
        while addresses:
            address = addresses.pop()
            for each in self._sets.pop(address):
                each.discard(address)
            if self.recent.pop(address, None) is None:
                del self._older[address]

    def end_frame(self, has_evicted: bool) -> None:
        """The library does not say which groups it evicted, so all must be asked for again."""
        self.drop(set(self._older))
        if has_evicted:
            self.has_dropped_some = True
            self._older = self.recent.copy()
            self.recent.clear()

    def clear(self) -> None:
        self.has_dropped_some = True
        self.drop(set(self._sets))
