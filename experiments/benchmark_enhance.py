"""Time `printmap enhance` on 24 MP against tificc.

The pointwise methods should stay within 3 times its time and 1 GB, the superpixel method within 30 and 2 GB.
"""

import tempfile
from pathlib import Path

from bench import PHOTOGRAPH, PRINTMAP, large_tiff, race, tificc

CASES = {
    "stretch": ["--method", "stretch"],
    "cmy-switch, s-curve": ["--method", "cmy-switch"],
    "clip-rgb, gamma": ["--method", "clip-rgb", "--curve", "gamma"],
    "clip-luminance, equalize": ["--method", "clip-luminance", "--curve", "equalize"],
    "clip-saturation, equalize": ["--method", "clip-saturation", "--curve", "equalize"],
    "adaptive-clip, s-curve": ["--method", "adaptive-clip"],
    "adaptive-scale, retinex": ["--method", "adaptive-scale", "--curve", "retinex"],
    "color-transfer": ["--reference", PHOTOGRAPH],
    "pixel, to Display P3": ["--method", "pixel", "--target", "display-p3"],
    "superpixel, to Display P3": ["--method", "superpixel", "--target", "display-p3"],
    "superpixel, to coated": ["--method", "superpixel", "--target", "coated"],
}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        image, out = large_tiff(Path(folder) / "large.tif"), Path(folder) / "out.tif"
        files = [image, "-o", out, "--force"]
        commands = {"tificc -t1 -b": tificc(image, out)}
        commands |= {name: [*PRINTMAP, "enhance", *files, *options] for name, options in CASES.items()}
        commands["map --method superpixel"] = [*PRINTMAP, "map", *files, "--method", "superpixel"]
        race(commands, rounds=3)


if __name__ == "__main__":
    main()
