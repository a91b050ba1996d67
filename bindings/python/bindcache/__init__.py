"""A WebGPU bind group cache. The native library is loaded at the first call that needs it."""

from ._core import Borrowed, Groups, Handle
from ._install import InstalledCache, install, uninstall
from .cache import Cache
from .errors import ClosedError, DeviceLostError, Error, FileError, IncompatibleError, InternalError, InvalidArgumentError, InvalidHandleError, InvalidStateError, LayoutMismatchError, LibraryError, LimitError, NoAdapterError, NotFoundError, OutOfMemoryError, RejectedError, ReleasedError, ShaderError, UnsupportedError, WrongCacheError, WrongKindError
from .handles import Binding, Buffer, BufferPool, Kept, Layout, Resource, Sampler, TextureTable, TextureView
from .passes import ComputePass, Pass, RenderPass
from .programs import Name, Pipeline, Program
from .shaders import reflect, texture_batch_wgsl
from ._library import version
from .structs import BufferSlice, CacheStats, DeviceInfo, ObjectCounters, PoolStats, TableStats

__all__ = ["InstalledCache", 'Binding', 'Borrowed', 'Buffer', 'BufferPool', 'BufferSlice', 'Cache', 'CacheStats', 'ClosedError', 'ComputePass', 'DeviceInfo', 'DeviceLostError', 'Error', 'FileError', 'Groups', 'Handle', 'IncompatibleError', 'InternalError', 'InvalidArgumentError', 'InvalidHandleError', 'InvalidStateError', 'Kept', 'Layout', 'LayoutMismatchError', 'LibraryError', 'LimitError', 'Name', 'NoAdapterError', 'NotFoundError', 'ObjectCounters', 'OutOfMemoryError', 'Pass', 'Pipeline', 'PoolStats', 'Program', 'RejectedError', 'ReleasedError', 'RenderPass', 'Resource', 'Sampler', 'ShaderError', 'TableStats', 'TextureTable', 'TextureView', 'UnsupportedError', 'WrongCacheError', 'WrongKindError', 'install', 'reflect', 'texture_batch_wgsl', 'uninstall', 'version']
