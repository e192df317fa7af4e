"""The ISO base media boxes of AVIF, HEIC and JPEG XL, as far as their decoders do not report them."""

from collections.abc import Iterator
from dataclasses import dataclass

from printmap.images.raster import CUT_SHORT, DamagedError

_VERSION_AND_FLAGS = 4


class Fields:
    """Reads big-endian numbers one after another."""

    def __init__(self, content: memoryview) -> None:
        self.rest = content

    def take(self, size: int) -> int:
        if size > len(self.rest):
            raise DamagedError(CUT_SHORT)
        value, self.rest = int.from_bytes(self.rest[:size]), self.rest[size:]
        return value


def boxes(content: memoryview) -> Iterator[tuple[bytes, memoryview]]:
    """The (type, content) of each box. It stops at what is not a box, as phones append their own data."""
    while len(content) >= 8:
        size, kind, start = int.from_bytes(content[:4]), bytes(content[4:8]), 8
        if size == 1:
            size, start = int.from_bytes(content[8:16]), 16
        size = size or len(content)
        if size < start:
            return
        yield kind, content[start:size]
        content = content[size:]


def find(content: memoryview, *path: bytes) -> memoryview:
    """The first box at a path of types, or an empty view."""
    for wanted in path:
        content = next((inner for kind, inner in boxes(content) if kind == wanted), content[:0])
    return content


@dataclass(frozen=True)
class PrimaryItem:
    properties: list[tuple[bytes, memoryview]]
    """In their order of use. Those of a grid's first tile follow the grid's own."""
    exif: bytes
    xmp: bytes
    others: list[int]
    """The file's other AV1 pictures: not thumbnails, tiles, alpha planes or gain maps."""

    def get(self, wanted: bytes, prefixes: tuple[bytes, ...] = (b"",)) -> bytes:
        contents = (bytes(content) for kind, content in self.properties if kind == wanted)
        return next((content for content in contents if content.startswith(prefixes)), b"")


def primary_item(data: bytes) -> PrimaryItem:
    file = memoryview(data)
    meta = find(file, b"meta")[_VERSION_AND_FLAGS:]
    if not meta:
        return PrimaryItem([], b"", b"", [])
    primary = int.from_bytes(find(meta, b"pitm")[_VERSION_AND_FLAGS:])
    properties = _properties(meta, primary)
    references = list(_references(find(meta, b"iref")))
    for kind, origin, targets in references:
        if kind == b"dimg" and origin == primary:
            properties += [entry for entry in _properties(meta, targets[0]) if entry[0] in (b"colr", b"av1C")]
    describing = {origin for kind, origin, targets in references if kind == b"cdsc" and primary in targets}
    types = dict(_item_types(meta))
    contents = {kind: _content(file, meta, item) for item, kind in types.items() if item in describing}
    parts = {origin for kind, origin, _ in references if kind in (b"thmb", b"auxl")}
    parts.update(target for kind, _, targets in references if kind == b"dimg" for target in targets)
    others = [
        item for item, kind in types.items() if kind in (b"av01", b"grid") and item not in {primary, *parts}
    ]
    return PrimaryItem(properties, contents.get(b"Exif", b""), contents.get(b"mime", b""), others)


def with_primary(data: bytes, item: int) -> bytes:
    """The same file with another item as its primary one, which is the only one that libavif decodes."""
    edited = bytearray(data)
    field = find(find(memoryview(edited), b"meta")[_VERSION_AND_FLAGS:], b"pitm")[_VERSION_AND_FLAGS:]
    field[:] = item.to_bytes(len(field))
    return bytes(edited)


def _properties(meta: memoryview, wanted: int) -> list[tuple[bytes, memoryview]]:
    listed = list(boxes(find(meta, b"iprp", b"ipco")))
    fields = Fields(find(meta, b"iprp", b"ipma"))
    version, index_bytes = fields.take(1), 1 + (fields.take(3) & 1)
    for _ in range(fields.take(4)):
        item = fields.take(4 if version else 2)
        # The top bit of an index marks the property as essential.
        indices = [fields.take(index_bytes) % 2 ** (8 * index_bytes - 1) for _ in range(fields.take(1))]
        if item == wanted:
            return [listed[index - 1] for index in indices if index]
    return []


def _references(iref: memoryview) -> Iterator[tuple[bytes, int, list[int]]]:
    for kind, content in boxes(iref[_VERSION_AND_FLAGS:]):
        fields, id_bytes = Fields(content), 4 if iref[0] else 2
        origin = fields.take(id_bytes)
        yield kind, origin, [fields.take(id_bytes) for _ in range(fields.take(2))]


def _item_types(meta: memoryview) -> Iterator[tuple[int, bytes]]:
    iinf = find(meta, b"iinf")
    for _, entry in boxes(iinf[_VERSION_AND_FLAGS + (4 if iinf[0] else 2) :]):
        end = _VERSION_AND_FLAGS + (4 if entry[0] > 2 else 2)
        yield int.from_bytes(entry[_VERSION_AND_FLAGS:end]), bytes(entry[end + 2 : end + 6])


def _content(file: memoryview, meta: memoryview, wanted: int) -> bytes:
    fields = Fields(find(meta, b"iloc"))
    version = fields.take(_VERSION_AND_FLAGS) >> 24
    offset_bytes, length_bytes = divmod(fields.take(1), 16)
    base_bytes, index_bytes = divmod(fields.take(1), 16)
    id_bytes = 4 if version == 2 else 2
    for _ in range(fields.take(id_bytes)):
        item, in_meta = fields.take(id_bytes), fields.take(2 if version else 0) & 1
        fields.take(2)  # data reference
        base, extents = fields.take(base_bytes), []
        for _ in range(fields.take(2)):
            fields.take(index_bytes if version else 0)
            extents.append((base + fields.take(offset_bytes), fields.take(length_bytes)))
        if item == wanted:
            store = find(meta, b"idat") if in_meta else file
            return b"".join(store[start : start + size] for start, size in extents)
    return b""
