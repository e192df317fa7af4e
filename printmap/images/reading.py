"""From a file or an array to a Picture."""

import io
from dataclasses import replace
from typing import Any

import imagecodecs
import numpy as np
import tifffile

from printmap.arrays import to_pixels
from printmap.color.icc import Profile, srgb_profile
from printmap.color.icc_writer import gray_profile
from printmap.color.spaces import srgb_decode
from printmap.errors import PrintmapError
from printmap.files import PathLike, read_bytes
from printmap.images.picture import Metadata, Picture, ProfileOrigin, Provenance


def is_image(path: PathLike) -> bool:
    """Whether the file's first bytes are those of a format that `read_image` takes."""
    return read_bytes(path, 2) in (b"II", b"MM", b"\x89P", b"\xff\xd8")


def _untagged(channels: int) -> Profile:
    return srgb_profile() if channels > 1 else gray_profile("sGray", srgb_decode(np.linspace(0, 1, 4096)))


def from_array(array: Any, source: Profile | None = None) -> Picture:
    pixels = np.atleast_3d(array if array.dtype.kind == "u" else to_pixels(array, 16))
    return Picture.from_pixels(pixels, source or _untagged(pixels.shape[2]))


def read_image(
    path: PathLike,
    *,
    source: Profile | None = None,
    assumed_cmyk: Profile | None = None,
    page: int = 0,
    max_megapixels: float | None = None,
) -> Picture:
    """Open an image file, whatever its name."""
    if not is_image(path):
        raise PrintmapError(path, "is not an image that printmap reads", "Save it as TIFF, PNG or JPEG.")
    data = read_bytes(path)
    if data[:2] in (b"II", b"MM"):
        with tifffile.TiffFile(path) as tiff:
            first: Any = tiff.pages[page]
            pixels, icc, inked, dpi = first.asarray(), first.iccprofile, first.photometric == 5, None
    else:
        from PIL import Image

        image = Image.open(io.BytesIO(data))
        icc, inked, dpi = image.info.get("icc_profile"), image.mode == "CMYK", image.info.get("dpi")
        pixels = imagecodecs.png_decode(data) if image.format == "PNG" else np.asarray(image)
    pixels = np.atleast_3d(pixels)
    if not inked and pixels.shape[2] in (2, 4):
        pixels = np.ascontiguousarray(pixels[..., :-1])
    profile = source or (Profile(icc) if icc else assumed_cmyk if inked else _untagged(pixels.shape[2]))
    if profile is None:
        raise PrintmapError(path, "is CMYK with no profile", "Name its profile with --source.")
    origin = ProfileOrigin.GIVEN if source else ProfileOrigin.EMBEDDED if icc else ProfileOrigin.MISSING
    notes = (f"No colour profile: assumed {profile.description}.",) if origin.assumed else ()
    picture = Picture.from_pixels(pixels, profile, str(path), Metadata(dpi), notes)
    return replace(picture, provenance=Provenance("", origin, picture.depth))
