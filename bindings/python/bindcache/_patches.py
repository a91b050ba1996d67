"""Wraps methods that are not ours, in a way that can be undone."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

Method = Callable[..., Any]
_INHERITED = object()


class Patches:
    def __init__(self) -> None:
        self._made: list[tuple[Any, str, object, Method]] = []

    def wrap(self, owner: Any, name: str, wrapper: Callable[[Method], Method]) -> None:
        """Replaces a method of a class or of one object by what `wrapper` makes of it."""
        before, after = vars(owner).get(name, _INHERITED), wrapper(getattr(owner, name))
        setattr(owner, name, after)
        self._made.append((owner, name, before, after))

    def undo(self) -> None:
        """What someone has wrapped again since must stay, so a wrapper has to work after this."""
        while self._made:
            owner, name, before, after = self._made.pop()
            if vars(owner).get(name) is not after:
                continue
            if before is _INHERITED:
                delattr(owner, name)
            else:
                setattr(owner, name, before)
