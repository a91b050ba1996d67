"""The one way into the library, and what keeps Python from crashing it.

Every call holds the cache's lock, so no lookup overlaps a frame end and nothing overlaps the cache's
destruction. Only a transfer frees the lock while it runs. The address of a WebGPU object reaches C
only through `Core.address`, which knows that it is alive.
"""

from __future__ import annotations

import ctypes
import logging
import re
import weakref
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from . import _abi, _marshal
from ._aliases import Column, Device, Object, ResourceLike
from ._buffers import as_integers
from ._chores import Chores
from ._gate import Gate
from ._keys import Unkeyable, key_of
from ._library import bare, ctype, enum_name, last_error, library, word
from ._watcher import Watcher
from ._wgpu_py import Engine
from .errors import ClosedError, Error, InvalidArgumentError, ReleasedError, WrongKindError

if TYPE_CHECKING:
    from typing_extensions import Self

_logger = logging.getLogger("bindcache")
_LEVELS = {"error": logging.ERROR, "warning": logging.WARNING}
_handle = _marshal.converter("uint64_t")
# The exports after which a frame end could change what the program draws, or fail its next call.
_NEEDS_FRAMES = re.compile("pass|bundle|program|pool|table|upload|groups")
# The exports that can take long, look nothing up, and are given no address of a WebGPU object.
_TRANSFERS = re.compile("bc_(flush$|read_|write_|upload_)")
# How many descriptors are kept as C structs.
_MAX_TRANSLATIONS = 512
HandleType = TypeVar("HandleType", bound="Handle")


class Handle(int):
    """A 64-bit handle, which is yours until `release`, the end of a `with`, or `Cache.close`."""

    _core: Core
    # The wgpu-py object that was registered, which lives at least as long as this.
    _source: object = None

    @cached_property
    def _word(self) -> object:
        return word(self)

    def release(self) -> None:
        """Ends the handle, and what is built on it."""
        self._core.release(self)

    def set_label(self, label: str | None) -> Self:
        """Names the handle in errors and diagnostics, and returns it."""
        self._core.call("bc_set_label", self, label)
        return self

    def holders(self) -> list[str]:
        """The ranges, prefixes, bindings, groups and tables built on this. It is slow."""
        return self._core.lines("bc_get_holders", self)

    def _identify(self, core: Core) -> tuple[str, int]:
        """The kind and the address of the WebGPU object that the handle stands for."""
        raise WrongKindError(f"expected a WebGPU object, got {self!r}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.release()
        except (ReleasedError, ClosedError):
            return

    def __repr__(self) -> str:
        return f"<bindcache.{type(self).__name__} {self:#x}>"


class Borrowed:
    """A WebGPU object of the built-in device. Using it after its frame has landed raises."""

    __slots__ = ("_address", "_frame", "_kind")

    def __init__(self, kind: str, address: int, frame: object) -> None:
        self._kind, self._address, self._frame = kind, address, frame

    def __repr__(self) -> str:
        return f"<bindcache.Borrowed {self._kind} {self._address:#x}>"


class Groups:
    """The bind groups of a batch lookup: a sequence, and a column for a draw list.

    Using it after `frames_in_flight` frame ends raises, on any device.
    """

    def __init__(self, core: Core, count: int) -> None:
        self._core, self._frame = core, core.frame
        self._addresses = memoryview(bytearray(8 * count)).cast("Q")

    def __len__(self) -> int:
        return len(self._addresses)

    def __getitem__(self, row: int) -> Object:
        with self._core as core:
            core.check_borrowed(self._frame, "batch of groups")
            if core.watcher is None and self._frame is not core.frame:
                return Borrowed("BindGroup", self._addresses[row], self._frame)
            return core.lend("BindGroup", self._addresses[row])

    def __iter__(self) -> Iterator[Object]:
        return (self[row] for row in range(len(self)))


class _Plan(NamedTuple):
    """How to call an export with so many arguments."""

    function: Any
    result_type: str
    # The name, the converter and the `plain_limit` of each argument.
    parameters: list[tuple[str, _marshal.Converter, int]]
    # The types of the parameters after them.
    outputs: list[str]
    needs_frames: bool
    is_transfer: bool
    records: bool


@cache
def _plan(name: str, arguments: int) -> _Plan:
    result, parameters = _abi.FUNCTIONS[name]
    _cache, *typed = parameters.items()
    inputs = [
        (each, _marshal.converter(kind), _marshal.plain_limit(kind))
        for each, kind in typed[:arguments]
    ]
    return _Plan(
        getattr(library(), name),
        result,
        inputs,
        outputs=[kind for _, kind in typed[arguments:]],
        needs_frames=bool(_NEEDS_FRAMES.search(name)),
        is_transfer=bool(_TRANSFERS.search(name)),
        records=bool(typed) and typed[0][1] == "bc_pass",
    )


def _destroy(
    pointer: ctypes.c_void_p,
    gate: Gate,
    messages: deque[Any],
    farewells: list[Callable[[int], None]],
    _callback: object,
) -> None:
    with gate.lock:
        gate.shut()
        address, pointer.value = pointer.value or 0, None
        for farewell in farewells:
            farewell(address)
        library().bc_destroy(address)
    _log(messages)


def _log(messages: deque[tuple[int, bytes]]) -> None:
    while True:
        try:
            level, text = messages.popleft()
        except IndexError:
            return
        level = _LEVELS.get(enum_name("bc_log_level", level), logging.INFO)
        _logger.log(level, "%s", text.decode(errors="replace"))


class Core:
    """A `bc_cache`. `with core:` makes several steps one, and raises if it is closed."""

    def __init__(self, device: Device | None, config: Mapping[str, object]) -> None:
        self.gate = Gate()
        self.lock = self.gate.lock
        self.chores = Chores(self.lock)
        # Whether the program has ended a frame, or has used something that lasts for one.
        self.needs_frames = False
        # Each is given the `bc_cache` just before its end. None may hold this object.
        self.farewells: list[Callable[[int], None]] = []
        # By the key of a descriptor: how to ask for its object, and the memory of its C struct.
        self._translations: dict[object, tuple[Any, object, str, list[object]]] = {}
        # NULL once closed, which the library refuses.
        self.pointer = ctypes.c_void_p()
        # A new token for each frame, which no other cache has.
        self.frame = object()
        settings = _marshal.converter("bc_config")(_marshal.Scope(), config)
        # The tokens of the frames in flight.
        self.frames = deque([self.frame], maxlen=settings.frames_in_flight or 1)
        # What was returned in this frame and the last, by address, so that a hit makes nothing.
        self.lent: dict[int, Object] = {}
        self.lent_before: dict[int, Object] = {}
        # The groups that lookups have returned since a group last left the cache.
        self.groups: dict[int, Object] = {}
        self.kept: dict[int, tuple[str, int]] = {}
        self.held: dict[int, dict[object, object]] = {}
        self._stats = _marshal.new_output("bc_cache_stats*")
        self.watcher = None if device is None else Watcher(self, Engine(device))

        # Logged once the lock is free, so that a handler can do anything.
        self._messages = messages = deque[tuple[int, bytes]](maxlen=1024)
        gate = self.gate

        def note(level: int, text: bytes, _: object) -> None:
            messages.append((level, text))
            gate.logged += 1

        log = ctype("bc_log_callback")(note)
        settings.log, settings.log_userdata = log, None
        if self.watcher is None:
            self.pointer.value = library().bc_create(ctypes.byref(settings))
        else:
            engine = self.watcher.engine
            loader = ctype("bc_proc_loader")(lambda name, _: engine.function(name.decode()))
            self.pointer.value = library().bc_attach(
                engine.address(device), loader, None, ctypes.byref(settings)
            )
        if not self.pointer:
            raise last_error()
        self._destroy = weakref.finalize(
            self, _destroy, self.pointer, self.gate, messages, self.farewells, log
        )

    def __enter__(self) -> Self:
        self.lock.acquire()
        if self.gate.is_shut:
            self.lock.release()
            raise ClosedError("the cache is closed")
        self.gate.depth += 1
        return self

    def __exit__(self, *_: object) -> None:
        self.gate.depth -= 1
        should_log = self._messages and not self.gate.depth
        self.lock.release()
        if self.chores:
            self.chores.do_if_free()
        if should_log:
            _log(self._messages)

    def call(self, name: str, *arguments: object) -> Any:
        """Calls an export on this cache and returns its result, or raises.

        The parameters after `arguments` are outputs, which are returned too.
        """
        plan, scope = _plan(name, len(arguments)), _marshal.Scope()
        function, result_type, parameters, output_types, needs_frames, is_transfer, records = plan
        scope.core = self
        with self:
            frame = self.frame
            values: list[Any] = [self.pointer]
            for (parameter, convert, limit), value in zip(parameters, arguments):
                if not (isinstance(value, int) and 0 <= value < limit):
                    try:
                        value = convert(scope, value)
                    except Error as error:
                        raise type(error)(f"{parameter}: {error}") from None
                    # Reading an argument can run the caller's code.
                    self.check_frame(frame, "argument")
                values.append(value)
            if output_types:
                outputs = [(kind, _marshal.new_output(kind)) for kind in output_types]
                values += [ctypes.byref(output) for _, output in outputs]
            if needs_frames:
                self.needs_frames = True
                if records and self.watcher:
                    self.watcher.open_passes.note_recording(values[1])
            if is_transfer and self.gate.depth == 1:
                result = self._transfer(function, values)
            else:
                result = self.gate.call(function, values, frees_lock=False)
            is_status = result_type == "bc_status"
            if result if is_status else result in (0, None):
                raise last_error()
            results = [] if is_status else [_marshal.read(self, result_type, result)]
            if output_types:
                results += [_marshal.read_output(self, *output) for output in outputs]
        return results[0] if len(results) == 1 else results

    def _transfer(self, function: Any, values: list[Any]) -> Any:
        """Frees the lock meanwhile. A `destroy` waits for it as it does for a pass."""
        if self.watcher is None:
            return self.gate.call(function, values, frees_lock=True)
        self.watcher.open_passes.note_recording(token := -id(values), is_new=True)
        try:
            return self.gate.call(function, values, frees_lock=True)
        finally:
            self.watcher.open_passes.on_release(token)

    def request(self, name: str, descriptor: Mapping[str, Any]) -> Object:
        """Calls an export that finds an object by its descriptor, which is translated only once."""
        with self:
            try:
                # Objects count by their addresses, which is all that the struct has of them.
                key = key_of(name, descriptor, self._identify_if_object, {})
                known = self._translations.get(key) or self._translate(key, name, descriptor)
            except (Unkeyable, Error):
                return self.call(name, descriptor)
            function, struct, kind, _ = known
            if address := function(self.pointer, struct):
                return self.lent.get(address) or self.lend(kind, address)
            raise last_error()

    def _identify_if_object(self, value: object) -> object:
        is_object = isinstance(value, (Borrowed, Handle)) or hasattr(value, "_internal")
        return self.identify(value) if is_object else None

    def _translate(
        self, key: object, name: str, descriptor: object
    ) -> tuple[Any, object, str, list[object]]:
        _, result_type, [(_, convert, _)], *_ = _plan(name, 1)
        scope = _marshal.Scope()
        scope.core = self
        struct = word(convert(scope, descriptor))
        if len(self._translations) >= _MAX_TRANSLATIONS:
            del self._translations[next(iter(self._translations))]
        self._translations[key] = bare(name), struct, result_type[len("WGPU") :], scope.memory()
        return self._translations[key]

    def make(self, kind: type[HandleType], name: str, *arguments: object) -> HandleType:
        """Calls an export that returns a handle."""
        handle = kind(self.call(name, *arguments))
        handle._core = self
        return handle

    def lines(self, name: str, *arguments: object) -> list[str]:
        """Calls an export that returns text."""
        return str(self.call(name, *arguments)).splitlines()

    def lend(self, kind: str, address: int) -> Object:
        """The Python object for one that the library has just returned."""
        lent = self.lent.get(address) or self.groups.get(address)
        lent = lent or self.lent_before.pop(address, None)
        if lent is None and self.watcher:
            lent = self.watcher.engine.wrap(kind, address)
        self.lent[address] = lent = lent or Borrowed(kind, address, self.frame)
        return lent

    def lend_group(self, address: int | None) -> Object:
        """Finishes a lookup that called its export directly, for speed."""
        if address:
            self.groups[address] = group = self.lend("BindGroup", address)
            return group
        error = last_error()
        with self:
            raise error

    def check_frame(self, frame: object, what: str) -> None:
        if frame is not self.frame:
            raise ReleasedError(f"a frame ended while this {what} was read")

    def check_borrowed(self, frame: object, what: str) -> None:
        if frame not in self.frames:
            raise ReleasedError(
                f"this {what} was borrowed in an earlier frame or from another cache; "
                "ask for it again, or hold an object with Cache.keep"
            )

    def identify(self, value: Object) -> tuple[str, int]:
        """The kind and the address of a live WebGPU object of this cache's device."""
        if isinstance(value, Borrowed):
            self.check_borrowed(value._frame, value._kind)
            return value._kind, value._address
        if isinstance(value, Handle):
            return value._identify(self)
        if self.watcher is None:
            raise WrongKindError(f"expected an object of the built-in device, got {value!r:.80}")
        watched = self.watcher.watch(value)
        return watched.kind, watched.address

    def address(self, value: Object, *kinds: str) -> int:
        kind, address = self.identify(value)
        if kinds and kind not in kinds:
            raise WrongKindError(f"expected a {' or a '.join(kinds)}, got a {kind}")
        return address

    def resource(self, value: ResourceLike) -> int:
        """The handle of a resource. One of wgpu-py is registered at its first use."""
        if value is None or hasattr(value, "__index__"):
            return int(_handle(_marshal.Scope(), value or 0))
        if self.watcher is None:
            raise InvalidArgumentError(f"expected a resource, got {value!r:.80}")
        with self:
            return self.watcher.resource(value)

    def resources(self, values: Column) -> memoryview:
        if isinstance(values, (list, tuple)):
            values = [each if isinstance(each, int) else self.resource(each) for each in values]
        return as_integers(values, "Q")

    def release(self, handle: int) -> None:
        with self:
            self.call("bc_release", handle)
            self.on_release(int(handle))

    def release_soon(self, handle: int) -> None:
        """`release` for the collector, which can run anywhere, even inside a call."""
        self.chores.add(partial(self.release, handle))

    def on_release(self, handle: int) -> None:
        self.kept.pop(handle, None)
        self.held.pop(handle, None)
        if self.watcher:
            self.watcher.on_release(handle)

    def hold(self, handle: int, place: object, value: object) -> None:
        """Keeps what was put in a place of a binding, table or name from being collected."""
        if self.watcher:
            self.held.setdefault(int(handle), {})[place] = value

    def end_frame(self) -> None:
        with self:
            self.chores.do()
            if self.watcher:
                self.watcher.end_frame()
            self.frame = object()
            self.frames.append(self.frame)
            # wgpu-py's objects hold a reference, so their addresses cannot come to mean others.
            self.lent_before, self.lent = self.lent if self.watcher else {}, {}
            try:
                self.call("bc_end_frame")
            finally:
                self._age_groups()

    def trim(self) -> None:
        with self:
            self.call("bc_trim")
            # These hold references too, and the library does not say which groups went.
            self.groups, self.lent_before = {}, {}
            if self.watcher:
                self.watcher.groups.clear()

    def _age_groups(self) -> None:
        if self.watcher and (self.groups or self.watcher.groups.has_any()):
            # As a C struct, since the dataclass takes longer to fill than a frame takes to end.
            stats = self._stats
            library().bc_stats(self.pointer, ctypes.byref(stats))
            self.watcher.groups.end_frame(has_evicted=stats.frame_evicted > 0)
            if not stats.frame_evicted and not stats.frame_invalidated:
                return
            self.lent_before.update(self.groups)
        self.groups = {}

    def close(self) -> None:
        with self.lock:
            self.gate.shut()
            self.frame = object()
            self.frames.clear()
            self.lent, self.lent_before, self.groups, self.held = {}, {}, {}, {}
            self._translations.clear()
            if self.watcher:
                self.watcher.close()
        self._destroy()
