"""Names for the arguments that Python's types cannot describe exactly."""

from typing import Any

#: A WebGPU object: wgpu-py's, a `Borrowed`, a `Kept`, or a handle that stands for one.
Object = Any
#: A resource's handle, or a buffer, texture, texture view or sampler of wgpu-py.
ResourceLike = Any
#: Anything with the buffer protocol, such as `bytes` or a NumPy array.
Data = Any
#: A buffer of integers, or a sequence.
Column = Any
#: A `GPUDevice` of wgpu-py or wgpudawn.
Device = Any
