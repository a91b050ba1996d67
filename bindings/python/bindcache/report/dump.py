"""Reads a dump, however it was saved, and checks the fields that the report uses."""

from __future__ import annotations

import dataclasses
import json
import math
import typing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

NEWEST_VERSION = 1


@dataclass(frozen=True)
class Config:
    max_bind_groups: int
    max_idle_frames: int


@dataclass(frozen=True)
class Totals:
    frames_ended: int
    live_bind_groups: int
    total_created: int
    live_handles: int
    memory_bytes: int


@dataclass(frozen=True)
class Advice:
    code: str
    text: str
    misses: int


@dataclass(frozen=True)
class Frame:
    frame: int
    lookups: int
    hits: int
    created: int
    live_bind_groups: int


@dataclass(frozen=True)
class Layout:
    id: str
    label: str
    groups: int


@dataclass(frozen=True)
class Resource:
    id: str
    kind: str
    label: str
    groups: int
    last_used: int


@dataclass(frozen=True)
class Pool:
    id: str
    kind: str
    label: str
    capacity: int
    used: int
    map: list[float]


@dataclass(frozen=True)
class LayoutMisses:
    layout: str
    reasons: dict[str, int]

    @property
    def total(self) -> int:
        return sum(self.reasons.values())


@dataclass(frozen=True)
class Miss:
    frame: int
    layout: str
    text: str


@dataclass(frozen=True)
class Misses:
    by_layout: list[LayoutMisses]
    recent: list[Miss]

    def worst_layouts(self, count: int) -> list[LayoutMisses]:
        return sorted(self.by_layout, key=lambda layout: -layout.total)[:count]


@dataclass(frozen=True)
class Dump:
    config: Config
    totals: Totals
    advice: list[Advice]
    frames: list[Frame]
    layouts: list[Layout]
    prefixes: list[Layout]
    resources: list[Resource]
    pools: list[Pool]
    misses: Optional[Misses]  # noqa: UP045 (read at run time, on Python 3.9 too)


_FIELDS: dict[type, dict[str, Any]] = {}


def _read(value: Any, kind: Any, place: str) -> Any:
    """Builds a value of this type from JSON. Fields that the type does not have are ignored."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is typing.Union:
        return None if value is None else _read(value, arguments[0], place)
    if origin is list and isinstance(value, list):
        return [_read(item, arguments[0], f"{place}[{i}]") for i, item in enumerate(value)]
    if origin is dict and isinstance(value, dict):
        return {key: _read(item, arguments[1], f"{place}[...]") for key, item in value.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind) and isinstance(value, dict):
        fields = _FIELDS.get(kind) or _FIELDS.setdefault(kind, typing.get_type_hints(kind))
        return kind(*(_read(value.get(name), t, f"{place}.{name}") for name, t in fields.items()))
    is_count = type(value) is int and 0 <= value < 2**64
    if (kind is int and is_count) or (kind is str and isinstance(value, str)):
        return value
    if kind is float and (is_count or (isinstance(value, float) and math.isfinite(value))):
        return float(value)
    raise ValueError(f"{place[1:]} is {'missing' if value is None else 'not what a dump has'}")


def load(path: Path) -> Dump:
    try:
        # From bytes, json tells UTF-8, UTF-16 and UTF-32 apart, with or without a byte-order mark.
        document = json.loads(path.read_bytes())
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ValueError(f"{path} is truncated or is not JSON: {error.msg} ({place})") from None
    except UnicodeDecodeError:
        raise ValueError(f"{path} is truncated, or is not UTF-8 or UTF-16 text") from None
    except RecursionError:
        document = None
    if not isinstance(document, dict) or document.get("format") != "bindcache-dump":
        raise ValueError(f"{path} is not a dump from bc_dump_json")
    try:
        version = _read(document.get("version"), int, ".version")
        if version <= NEWEST_VERSION:
            return typing.cast(Dump, _read(document, Dump, ""))
    except ValueError as error:
        raise ValueError(f"{path} is damaged: {error}") from None
    raise ValueError(
        f"{path} is a dump of version {version}, and this bindcache reads up to "
        f"{NEWEST_VERSION}; update bindcache"
    )
