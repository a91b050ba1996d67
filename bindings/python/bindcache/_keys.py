"""Makes a dictionary key of a descriptor."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from numbers import Number
from typing import Any

#: What stands for a WebGPU object in a key, or `None` if the value is no such object.
Identify = Callable[[Any], object]
_PLAIN = {bool, bytes, str, int, type(None)}


class Unkeyable(Exception):
    """The descriptor has something that can change unseen or be read only once."""


def key_of(
    head: object, fields: Mapping[str, Any], identify: Identify, defaults: Mapping[str, object]
) -> tuple[object, ...]:
    """A flat tuple that two descriptors share only if they have equal values of the same types.

    The order of a mapping's items does not count, nor does a field that spells out its default.
    A list is the same as a tuple.
    """
    key = [head]
    try:
        for name in sorted(fields) if len(fields) > 1 else fields:
            value, default = fields[name], defaults.get(name, ...)
            if (kind := type(value)) is type(default) and value == default:
                continue
            key.append(name)
            if kind is str or kind is int:
                key.append(value)
            else:
                _add(key, value, identify)
    except (TypeError, RecursionError):
        raise Unkeyable from None
    return tuple(key)


def _add(key: list[object], value: Any, identify: Identify) -> None:
    """A type announces a container or a value that is not plain, and `...` ends a container."""
    kind = type(value)
    if kind is dict:
        key.append(dict)
        for name in sorted(value) if len(value) > 1 else value:
            key.append(name)
            if (kind := type(item := value[name])) is str or kind is int or item is None:
                key.append(item)
            else:
                _add(key, item, identify)
        key.append(...)
    elif kind is list or kind is tuple:
        key.append(list)
        for item in value:
            _add(key, item, identify)
        key.append(...)
    elif kind in _PLAIN:
        key += kind, value
    elif kind is float:
        key += kind, value or repr(value)  # 0.0 equals -0.0.
    elif (identity := identify(value)) is not None:
        key += object, identity
    elif isinstance(value, Mapping):
        key.append(kind)
        # The structs of wgpu-py are dataclasses.
        _add(key, vars(value) if hasattr(kind, "__dataclass_fields__") else dict(value), identify)
    elif isinstance(value, tuple):
        key.append(kind)
        _add(key, tuple(value), identify)
    elif isinstance(value, (Number, str)):
        key += kind, value or repr(value)
    else:
        raise Unkeyable
