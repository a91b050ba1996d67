"""What the library can say about WGSL without a cache or a device."""

from __future__ import annotations

import json
from typing import Any

from ._library import last_error, library
from ._marshal import Scope, converter, encode


def source_bytes(wgsl: str | bytes) -> tuple[bytes, int]:
    source = wgsl if isinstance(wgsl, bytes) else encode(wgsl)
    return source, len(source)


def _text(result: bytes | None) -> str:
    if result is None:
        raise last_error()
    return result.decode()


def reflect(wgsl: str | bytes, label: str | None = None) -> dict[str, Any]:
    """The groups, bindings and entry points of a shader. `label` names it in errors."""
    name = converter("const char*")(Scope(), label)
    return dict(json.loads(_text(library().bc_reflect(*source_bytes(wgsl), name))))


def texture_batch_wgsl(capacity: int, group: int = 0) -> str:
    """WGSL for a batch's bindings and `fn sample_batch(index: u32, uv: vec2f) -> vec4f`."""
    numbers = (converter("uint32_t")(Scope(), number) for number in (capacity, group))
    return _text(library().bc_get_texture_batch_wgsl(*numbers))
