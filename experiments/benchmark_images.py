"""Reading and writing 24 MP files, with no colour conversion, against libvips doing the same."""

import subprocess
import sys
import tempfile
from pathlib import Path

from bench import large_tiff, race

COPY = (
    "import sys; from printmap.images import read_image, write_image;"
    "write_image(sys.argv[2], read_image(sys.argv[1]))"
)
INPUTS = {
    "plain.tif": "",
    "lzw.tif": "[compression=lzw]",
    "tiled.tif": "[tile,compression=deflate]",
    "photo.jpg": "[Q=92]",
    "photo.png": "[compression=1]",
}
OUTPUTS = {"out.jpg": "[Q=96]", "out.png": "[compression=3,filter=sub]"}


def compare(source: Path, out: Path, vips_options: str = "") -> None:
    task = f"{source.name} to {out.suffix}"
    race(
        {
            f"{task}, vips copy": ["vips", "copy", source, f"{out}{vips_options}"],
            f"{task}, printmap": [sys.executable, "-c", COPY, source, out],
        },
        rounds=3,
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        original = large_tiff(folder / "original.tif")
        for source, options in INPUTS.items():
            subprocess.run(["vips", "copy", original, f"{folder / source}{options}"], check=True)
            compare(folder / source, folder / "out.tif")
        for out, options in OUTPUTS.items():
            compare(original, folder / out, options)


if __name__ == "__main__":
    main()
