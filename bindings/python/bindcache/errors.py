"""One exception for each `bc_status`. Its text is the library's message."""


class Error(Exception):
    """The base of all that bindcache raises."""

    #: The name of the `bc_status`, such as "layout-mismatch" for `BC_ERROR_LAYOUT_MISMATCH`.
    status = ""


class InvalidArgumentError(Error, ValueError):
    """A value is of the wrong type, out of range or unknown."""

    status = "invalid-argument"


class InvalidHandleError(Error, ValueError):
    """No cache made the handle."""

    status = "invalid-handle"


class ReleasedError(Error):
    """The handle has ended, or the object was borrowed in an earlier frame."""

    status = "released"


class WrongKindError(Error, TypeError):
    """The handle or object is of another kind than the call needs."""

    status = "wrong-kind"


class WrongCacheError(Error, ValueError):
    """The handle or object belongs to another cache or device."""

    status = "wrong-cache"


class LayoutMismatchError(Error, ValueError):
    """The resources or data do not fit the layout."""

    status = "layout-mismatch"


class LimitError(Error):
    """A limit of the cache or of the device would be passed."""

    status = "limit"


class RejectedError(Error):
    """The device rejected the request."""

    status = "rejected"


class OutOfMemoryError(Error, MemoryError):
    """The device or the host is out of memory."""

    status = "out-of-memory"


class DeviceLostError(Error):
    """The device is lost or destroyed. Make a new cache on a new device."""

    status = "device-lost"


class UnsupportedError(Error):
    """The device, or this build of the library, lacks a feature."""

    status = "unsupported"


class IncompatibleError(Error):
    """The WebGPU library, or wgpu-py, is of a version that bindcache cannot use."""

    status = "incompatible"


class NoAdapterError(Error):
    """No adapter was found for the built-in device."""

    status = "no-adapter"


class ShaderError(Error, ValueError):
    """The source is not valid WGSL."""

    status = "shader"


class NotFoundError(Error, LookupError):
    """A name or an object is unknown, or a name is ambiguous."""

    status = "not-found"


class FileError(Error, OSError):
    """A file could not be read."""

    status = "io"


class InvalidStateError(Error):
    """The call is not allowed at this point."""

    status = "invalid-state"


class InternalError(Error):
    """A bug in bindcache. The cache can only be closed."""

    status = "internal"


class ClosedError(InvalidStateError):
    """The cache was closed."""


class LibraryError(Error, OSError):
    """libbindcache could not be loaded."""
