"""From a Picture to a file."""

from pathlib import Path

import imagecodecs
import tifffile

from printmap.color.icc import Profile
from printmap.errors import PrintmapError
from printmap.files import PathLike, replacing
from printmap.images.picture import Picture


def check_writable(path: PathLike, profile: Profile, depth: int = 8, compression: str | None = None) -> None:
    """Refuse, before any work is done, what the format named by the suffix cannot hold."""
    if Path(path).suffix.lower() not in (".tif", ".tiff", *(() if profile.inked else (".png",))):
        raise PrintmapError(path, "has a suffix that printmap cannot write", "End the name in .tif.")


def write_image(path: PathLike, picture: Picture, *, compression: str | None = None) -> None:
    check_writable(path, picture.profile, picture.depth, compression)
    space = picture.profile.space
    with replacing(path) as partial:
        if Path(path).suffix.lower() == ".png":
            partial.write_bytes(imagecodecs.png_encode(picture.pixels()))
            return
        shape = (picture.height, picture.width, picture.profile.channels)
        tifffile.imwrite(
            partial,
            (strip.tobytes() for strip in picture.strips()),
            shape=shape[:2] if space == "gray" else shape,
            dtype=f"uint{picture.depth}",
            photometric={"gray": "minisblack", "cmyk": "separated"}.get(space, "rgb"),
            rowsperstrip=picture.spans()[0][1],
            iccprofile=picture.profile.data,
            resolution=picture.metadata.resolution,
            metadata=None,
        )
