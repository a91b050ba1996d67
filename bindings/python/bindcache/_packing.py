"""Lays Python values out as WGSL does, from the `types` of a reflection. It needs NumPy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .errors import LayoutMismatchError

Shape = tuple[int, ...]


class Packer:
    """The type of one variable. Of an array of run-time length, it is that of an element."""

    def __init__(self, types: Mapping[str, Any], variable: str, type_name: str) -> None:
        self._types, self._variable, self._name = types, variable, type_name
        self._is_open = types[type_name].get("count", 0) is None
        if self._is_open:
            self._name = types[type_name]["element"]
        self.dtype = self._element(type_name) if self._is_open else self._dtype(type_name)

    def pack_rows(self, values: Any, shape: Shape = ()) -> bytes:
        """The bytes of one value, or with a `shape` of that many."""
        packed = np.zeros(shape, self.dtype)
        self._fill(packed, self._name, values, self._variable, shape)
        return packed.tobytes()

    def pack(self, value: Any) -> bytes:
        """The bytes of the whole variable. An array of run-time length is as long as its value."""
        if self._is_open:
            return self.pack_rows(value, (_length(value, self._variable),))
        last = self._types[self._name].get("members", [None])[-1]
        if not last or self._types[last["type"]].get("count", 0) is not None:
            return self.pack_rows(value)
        tail = self._members(self._name, value, self._variable)[last["name"]]
        dtype = self._dtype(self._name, _length(tail, f"{self._variable}.{last['name']}"))
        packed = np.zeros((), dtype)
        self._fill(packed, self._name, value, self._variable, ())
        return packed.tobytes()

    def _dtype(self, name: str, open_length: int = 1) -> np.dtype[Any]:
        of = self._types[name]
        if "scalar" in of:
            return np.dtype(f"<{of['scalar'][0].replace('b', 'u')}{of['size']}")
        if "element" in of:
            element, count = self._element(name), of["count"] or open_length
            return np.dtype((element.base, (count, *element.shape)))
        members = of["members"]
        formats = [self._dtype(member["type"], open_length) for member in members]
        end = members[-1]["offset"] + formats[-1].itemsize
        return np.dtype(
            {
                "names": [member["name"] for member in members],
                "formats": formats,
                "offsets": [member["offset"] for member in members],
                "itemsize": max(of["size"], end + -end % of["align"]),
            }
        )

    def _element(self, row: str) -> np.dtype[Any]:
        """NumPy leaves no gaps between elements, so a `vec3` among them gets a fourth component."""
        element, stride = self._dtype(self._types[row]["element"]), self._types[row]["stride"]
        return element if element.itemsize == stride else np.dtype((element.base, (4,)))

    def _fill(self, into: Any, name: str, value: Any, path: str, outer: Shape) -> None:
        """`outer` is the shape of the arrays around this part."""
        own: list[int] = []
        while "element" in self._types[name]:
            own.append(self._types[name]["count"] or into.shape[len(outer) + len(own)])
            name = self._types[name]["element"]
        if "members" in self._types[name]:
            self._fill_structs(into, name, value, path)
        else:
            _fill_numbers(into, value, path, outer, tuple(own))

    def _fill_structs(self, into: Any, name: str, value: Any, path: str) -> None:
        is_list = isinstance(value, Sequence) and not isinstance(value, (str, bytes))
        if into.ndim and is_list:
            if len(value) != len(into):
                raise LayoutMismatchError(f"{path}: expected {len(into)} items, got {len(value)}")
            for index, item in enumerate(value):
                self._fill_structs(into[index, ...], name, item, f"{path}[{index}]")
            return
        given = self._members(name, value, path)
        if not isinstance(value, Mapping):
            if into.shape == () and value.shape == (1,):
                given = {member: column[0] for member, column in given.items()}
            elif value.shape != into.shape[into.ndim - value.ndim :]:
                raise LayoutMismatchError(f"{path}: expected shape {into.shape}, got {value.shape}")
        for member in self._types[name]["members"]:
            field = member["name"]
            self._fill(into[field], member["type"], given[field], f"{path}.{field}", into.shape)

    def _members(self, name: str, value: Any, path: str) -> Mapping[str, Any]:
        """What a dict or a structured array has for each member, if that is all that it has."""
        members = [member["name"] for member in self._types[name]["members"]]
        if fields := getattr(getattr(value, "dtype", None), "names", None):
            value = {field: value[field] for field in fields}
        if not isinstance(value, Mapping):
            got = type(value).__name__
            raise LayoutMismatchError(
                f"{path}: {name} takes a dict or a structured array, got {got}"
            )
        known = f"{name} has {', '.join(members)}"
        if unknown := [key for key in value if key not in members]:
            raise LayoutMismatchError(f"{path}: there is no member {unknown[0]!r}; {known}")
        if missing := [member for member in members if member not in value]:
            raise LayoutMismatchError(f"{path}: the member {missing[0]!r} is missing; {known}")
        return value


def _length(rows: Any, path: str) -> int:
    """How many items a list or an array has, or the columns of a dict."""
    try:
        return len(next(iter(rows.values())) if isinstance(rows, Mapping) else rows)
    except (TypeError, StopIteration):
        raise LayoutMismatchError(f"{path}: expected the elements of an array") from None


def _fill_numbers(into: Any, value: Any, path: str, outer: Shape, own: Shape) -> None:
    """A value has the shape `own`, with its padding or not, or is flat. One can serve many rows."""
    try:
        numbers = np.asarray(value)
    except ValueError as cause:
        raise LayoutMismatchError(f"{path}: {cause}") from None
    if numbers.dtype.kind not in "biuf":
        raise LayoutMismatchError(f"{path}: expected numbers, got {value!r:.60}")
    padded = into.shape[len(outer) :]
    rows = [outer[start:] for start in range(len(outer) + 1)]
    forms = [(own, own), (padded, padded), ((int(np.prod(own)),), own)]
    fitting = (row + to for given, to in forms for row in rows if numbers.shape == row + given)
    if (shape := next(fitting, None)) is None:
        raise LayoutMismatchError(f"{path}: expected shape {outer + own}, got {numbers.shape}")

    used = (..., slice(own[-1])) if own else (...,)
    numbers = numbers.reshape(shape)[used]
    if numbers.dtype != into.dtype:
        with np.errstate(all="ignore"):
            cast = numbers.astype(into.dtype)
        is_float = into.dtype.kind == "f"
        lost = np.isfinite(numbers) & ~np.isfinite(cast) if is_float else cast != numbers
        if lost.any():
            raise LayoutMismatchError(f"{path}: {into.dtype} cannot hold {numbers[lost][0]}")
    into[used] = numbers
