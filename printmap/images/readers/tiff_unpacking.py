"""Decompressing a TIFF strip in pieces, for files whose one strip is too large to hold."""

import zlib
from collections.abc import Iterator

import imagecodecs
import numpy as np
from tifffile import COMPRESSION

from printmap.images.raster import DamagedError
from printmap.images.storage import SharedFile

_INPUT_BYTES, _OUTPUT_BYTES = 65_536, 8_000_000
_CLEAR, _END, _FIRST_WIDTH = 256, 257, 9
# After a clear code, LZW's codes widen on a fixed schedule, so the next one can be found without decoding.
_WIDTHS = np.repeat(np.array([9, 10, 11, 12], np.uint32), [254, 512, 1024, 3400])
_ENDS = np.cumsum(_WIDTHS, dtype=np.uint32)


def can_unpack(compression: int, first_bytes: bytes) -> bool:
    """The LZW of before TIFF 6 has its bits the other way round, and is not taken."""
    if compression == COMPRESSION.LZW:
        return int.from_bytes(first_bytes[:2]) >> (16 - _FIRST_WIDTH) == _CLEAR
    return compression in (COMPRESSION.ADOBE_DEFLATE, COMPRESSION.DEFLATE)


def unpack(file: SharedFile, compression: int, span: tuple[int, int], size: int) -> Iterator[bytes]:
    """The first `size` bytes that the (start, end) `span` of the file decompresses to."""
    for piece in (_lzw_pieces if compression == COMPRESSION.LZW else _deflate_pieces)(file, *span):
        yield piece[:size]
        size -= len(piece)
        if size <= 0:
            return
    raise DamagedError("a strip holds fewer rows than its header claims")


def _deflate_pieces(file: SharedFile, start: int, end: int) -> Iterator[bytes]:
    inflater = zlib.decompressobj()
    for offset in range(start, end, _INPUT_BYTES):
        yield inflater.decompress(file.read(offset, min(_INPUT_BYTES, end - offset)), _OUTPUT_BYTES)
        while inflater.unconsumed_tail and not inflater.eof:
            yield inflater.decompress(inflater.unconsumed_tail, _OUTPUT_BYTES)
    yield inflater.flush()


def _lzw_pieces(file: SharedFile, start: int, end: int) -> Iterator[bytes]:
    """Each run of codes between clear codes stands alone, so it is decoded as a stream of its own."""
    position = 8 * start + _FIRST_WIDTH
    while position < 8 * end:
        offset, skipped = divmod(position, 8)
        data = file.read(offset, min(int(_ENDS[-1]) // 8 + 2, end - offset))
        length, last_code = _run_length(data, skipped)
        codes = int.from_bytes(data) >> (8 * len(data) - skipped - length) & ((1 << length) - 1)
        stream, bits = (_CLEAR << length | codes) << _FIRST_WIDTH | _END, length + 2 * _FIRST_WIDTH
        if last_code is None:  # some writers leave out the end code
            stream, bits = stream >> _FIRST_WIDTH, bits - _FIRST_WIDTH
        if length > _FIRST_WIDTH:
            yield bytes(imagecodecs.lzw_decode((stream << -bits % 8).to_bytes(-(-bits // 8))))
        if last_code != _CLEAR:
            return
        position += length


def _run_length(data: bytes, skipped: int) -> tuple[int, int | None]:
    """The bits up to and including the next clear or end code, and which it is, if there is one."""
    count = np.searchsorted(_ENDS, 8 * len(data) - skipped, side="right")
    widths, starts = _WIDTHS[:count], _ENDS[:count] - _WIDTHS[:count] + skipped
    words = np.ndarray(len(data), ">u4", data + bytes(3), strides=(1,))  # one at every byte
    codes = words.take(starts >> 3) << (starts & 7) >> (32 - widths)
    stops = np.flatnonzero((codes == _CLEAR) | (codes == _END))
    if len(stops):
        return int(_ENDS[stops[0]]), int(codes[stops[0]])
    return int(widths.sum()), None
