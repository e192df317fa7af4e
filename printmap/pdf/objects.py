"""Reading values from PDF objects, which may be absent or of the wrong type."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from pikepdf import Array, Dictionary, Matrix, Name, Rectangle, Stream

PdfObject = Any
"""A pikepdf object, or the Python number, bool or None that pikepdf gives in its place."""


class UnreadableError(Exception):
    """One part of a page cannot be read, though the rest can. Its text says why."""


def entry(holder: PdfObject, *keys: str) -> PdfObject:
    """The value at the end of a chain of dictionary keys, or None."""
    for key in keys:
        if not isinstance(holder, Dictionary | Stream):
            return None
        holder = holder.get(key)
    return holder


def named(resources: PdfObject, category: str, name: PdfObject) -> PdfObject:
    """The resource that a content stream names, or None."""
    table = entry(resources, category)
    return table.get(name) if isinstance(table, Dictionary) and isinstance(name, Name) else None


def items(value: PdfObject) -> list[PdfObject]:
    """An array's members. Where PDF allows one value in place of an array, that value alone."""
    return list(value) if isinstance(value, Array) else [] if value is None else [value]


def word(name: PdfObject) -> str:
    """A name without its slash, whatever its encoding; empty for anything else."""
    return bytes(name)[1:].decode(errors="replace") if isinstance(name, Name) else ""


def is_number(value: PdfObject) -> bool:
    return isinstance(value, int | float | Decimal) and math.isfinite(value)


def number(value: PdfObject, default: float) -> float:
    return float(value) if is_number(value) else default


def numbers(value: PdfObject, default: Iterable[float] = ()) -> list[float]:
    """An array of numbers, or `default` if it is anything else or shorter than that."""
    members, fallback = items(value), list(default)
    usable = members and len(members) >= len(fallback) and all(map(is_number, members))
    return [float(member) for member in members] if usable else fallback


def matrix(value: PdfObject) -> Matrix:
    return Matrix(*numbers(value, (1, 0, 0, 1, 0, 0))[:6])


def rectangle(value: PdfObject) -> Rectangle | None:
    """None unless it has an area."""
    left, bottom, right, top = numbers(value, (0, 0, 0, 0))[:4]
    box = Rectangle(min(left, right), min(bottom, top), max(left, right), max(bottom, top))
    return box if box.width > 0 and box.height > 0 else None
