"""Makes `destroy` wait for the cache's own passes.

wgpu-native aborts if a pass is submitted with a resource that has been destroyed.
"""

from __future__ import annotations

from ._wgpu_py import Ending


class OpenPasses:
    """Objects are numbered as the cache first sees them. A pass can only use those it has seen."""

    def __init__(self, frames_in_flight: int) -> None:
        # A pass that holds up a `destroy`, and records nothing for more frames, is abandoned. The
        # library would refuse its submit by then.
        self.patience = frames_in_flight + 7
        self.newest_object = 0
        self._frame = 0
        # By handle: the newest object and the frame, when the pass last recorded. A transfer that
        # is under way has a negative number here.
        self._passes: dict[int, tuple[int, int]] = {}
        self._waiting: list[tuple[int, Ending]] = []

    def __len__(self) -> int:
        return len(self._passes)

    def note_recording(self, handle: int, is_new: bool = False) -> None:
        if is_new or handle in self._passes:
            self._passes[handle] = self.newest_object, self._frame

    def destroy(self, number: int, destroy: Ending) -> None:
        """Destroys the object as soon as no open pass can have it."""
        if any(newest >= number for newest, _ in self._passes.values()):
            self._waiting.append((number, destroy))
        else:
            destroy()

    def on_release(self, handle: int) -> None:
        if self._passes.pop(handle, None):
            waiting, self._waiting = self._waiting, []
            for each in waiting:
                self.destroy(*each)

    def end_frame(self) -> list[int]:
        """The passes that are abandoned now."""
        self._frame += 1
        return [
            handle
            for handle, (newest, frame) in self._passes.items()
            if handle > 0
            and self._frame - frame > self.patience
            and any(newest >= number for number, _ in self._waiting)
        ]

    def close(self) -> None:
        for handle in list(self._passes):
            self.on_release(handle)
