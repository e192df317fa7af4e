"""Fetching a TIFF page's stored rows from its strips or tiles, and no more of them than is needed."""

from collections.abc import Callable
from typing import Any

import imagecodecs
import numpy as np
import tifffile
from tifffile import COMPRESSION, PHOTOMETRIC, TiffPage

from printmap.images.raster import CLAIMS_TOO_MUCH, DamagedError, Samples
from printmap.images.storage import SharedFile, cached_bands, interleave
from printmap.threads import in_order

JPEG_COMPRESSIONS = (COMPRESSION.OJPEG, COMPRESSION.JPEG, COMPRESSION.ALT_JPEG, COMPRESSION.JPEG_LOSSY)
_BAND_PIXELS = 100_000
_THREADED_BAND_PIXELS = 500_000

RowReader = Callable[[int, int], Samples]


def row_reader(page: TiffPage, file: SharedFile) -> RowReader:
    """A thread-safe reader of (rows, width, samples) in the page's own type, in native byte order."""
    rows, columns = _segment_shape(page)
    count = page.shaped[0] * -(-page.imagelength // rows) * -(-page.imagewidth // columns)
    if min(len(page.dataoffsets), len(page.databytecounts)) < count:
        raise DamagedError(CLAIMS_TOO_MUCH)
    if 0 in page.dataoffsets[:count] or 0 in page.databytecounts[:count]:
        raise DamagedError("some of its strips or tiles were never written")
    plain = page.compression == COMPRESSION.NONE and page.predictor == 1 and page.fillorder == 1
    if plain and not page.is_tiled and _subsampling(page) is None and page.bitspersample != 24:
        return _uncompressed_reader(page, file)
    file.require(max(map(sum, zip(page.dataoffsets, page.databytecounts, strict=False))))
    return _segment_reader(page, file)


def _segment_shape(page: TiffPage) -> tuple[int, int]:
    if page.is_tiled:
        return page.tilelength, page.tilewidth
    return min(page.rowsperstrip, page.imagelength) or page.imagelength, page.imagewidth


def _uncompressed_reader(page: TiffPage, file: SharedFile) -> RowReader:
    """Any row's place is known, so even one giant strip is read in parts."""
    planes, _, height, width, samples = page.shaped
    strip_rows, bits = _segment_shape(page)[0], page.bitspersample
    row_bytes = -(-width * samples * bits // 8)
    strips = -(-height // strip_rows)
    if planes * height * row_bytes > file.size:
        raise DamagedError(f"it is cut short, or {CLAIMS_TOO_MUCH}")
    offsets = np.array(page.dataoffsets[: planes * strips], np.int64).reshape(planes, strips)
    sizes = np.minimum(strip_rows, height - strip_rows * np.arange(strips)) * row_bytes
    file.require(int((offsets + sizes).max()))
    if (np.reshape(page.databytecounts[: offsets.size], offsets.shape) < sizes).any():
        raise DamagedError("its strips are shorter than its rows need")
    if (np.diff(offsets) == strip_rows * row_bytes).all():
        strip_rows = height
    native = np.dtype(page.dtype)
    stored_type = native.newbyteorder(page.parent.byteorder)

    def read_plane(starts: Any, top: int, bottom: int) -> Samples:
        raw = np.empty((bottom - top, row_bytes), np.uint8)
        for strip in range(top // strip_rows, -(-bottom // strip_rows)):
            first, last = max(top, strip * strip_rows), min(bottom, (strip + 1) * strip_rows)
            file.read_into(raw[first - top : last - top], int(starts[strip]) + first % strip_rows * row_bytes)
        if bits == 8 * native.itemsize:
            values = raw.view(stored_type).astype(native, copy=False)
        else:
            values = imagecodecs.packints_decode(raw.tobytes(), native, bits, runlen=width * samples)
        return values.reshape(bottom - top, width, samples)

    return lambda top, bottom: interleave([read_plane(starts, top, bottom) for starts in offsets])


def _segment_reader(page: TiffPage, file: SharedFile) -> RowReader:
    planes, _, height, width, samples = page.shaped
    rows, columns = _segment_shape(page)
    down, across = -(-height // rows), -(-width // columns)
    per_band = max(1, _BAND_PIXELS // (rows * width))
    offsets, sizes, dtype = page.dataoffsets, page.databytecounts, page.dtype
    decode = _segment_decoder(page)

    def fetch(place: tuple[int, int, int]) -> Samples:
        plane, row, column = place
        index = (plane * down + row) * across + column
        segment = decode(file.read(offsets[index], sizes[index]), index)
        return segment[: min(rows, height - row * rows), : width - column * columns]

    def decode_band(number: int) -> Samples:
        band_rows = range(number * per_band, min(down, (number + 1) * per_band))
        places = [(p, r, c) for p in range(planes) for r in band_rows for c in range(across)]
        if len(places) == 1:
            return fetch(places[0])
        top = band_rows.start * rows
        band = np.empty((min(height, band_rows.stop * rows) - top, width, planes * samples), dtype)
        segments = in_order(fetch, places) if rows * width > _THREADED_BAND_PIXELS else map(fetch, places)
        for (plane, row, column), segment in zip(places, segments, strict=True):
            y, x = row * rows - top, column * columns
            band[y : y + rows, x : x + columns, plane * samples : (plane + 1) * samples] = segment
        return band

    return cached_bands(decode_band, height, per_band * rows)


def _segment_decoder(page: TiffPage) -> Callable[[bytes, int], Samples]:
    if block := _subsampling(page):
        return _subsampled_decoder(page, *block)
    decode, tables, header = page.decode, page.jpegtables, page.jpegheader
    is_jpeg = page.compression == COMPRESSION.JPEG and header is None

    def decode_segment(data: bytes, index: int) -> Samples:
        if is_jpeg and b"\xff\xd9" not in data:  # libjpeg would make up the rest in gray
            raise DamagedError("one of its JPEG strips is incomplete")
        segment: Any = decode(data, index, jpegtables=tables, jpegheader=header)[0]
        return segment[0]

    return decode_segment


def _subsampling(page: TiffPage) -> tuple[int, int] | None:
    """The (width, height) of the blocks that share chroma, where no JPEG decoder sees to them."""
    if page.photometric != PHOTOMETRIC.YCBCR or page.compression in JPEG_COMPRESSIONS:
        return None
    across, down = page.tags.valueof("YCbCrSubSampling", (2, 2))
    return (across, down) if across * down > 1 else None


def _subsampled_decoder(page: TiffPage, across: int, down: int) -> Callable[[bytes, int], Samples]:
    """Each block is stored as its luma samples, then one Cb and one Cr. tifffile refuses these."""
    if (page.planarconfig, page.predictor, page.bitspersample, page.samplesperpixel) != (1, 1, 8, 3):
        raise DamagedError("its subsampled YCbCr is not plain 8-bit data")
    rows, columns = _segment_shape(page)
    blocks, block_bytes = -(-columns // across), across * down + 2
    decompress = tifffile.TIFF.DECOMPRESSORS[page.compression]
    height, tiled = page.imagelength, page.is_tiled

    def decode_segment(data: bytes, index: int) -> Samples:
        block_rows = -(-(rows if tiled else min(rows, height - index * rows)) // down)
        stored = np.frombuffer(decompress(data), np.uint8, block_rows * blocks * block_bytes)
        stored = stored.reshape(block_rows, blocks, block_bytes)
        luma = stored[..., :-2].reshape(block_rows, blocks, down, across).swapaxes(1, 2)
        chroma = stored[..., -2:].repeat(down, axis=0).repeat(across, axis=1)
        return np.concatenate([luma.reshape(*chroma.shape[:2], 1), chroma], axis=2)[:, :columns]

    return decode_segment
