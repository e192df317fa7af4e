"""`printmap map` against tificc, as whole processes: 24 MP, 240 MP and the first run.

With --argyll, it also times ArgyllCMS's image-specific route, which takes minutes.
"""

import os
import sys
import tempfile
from pathlib import Path

from bench import COATED, PRINTMAP, large_tiff, race, run_once, tificc
from compare_engines import argyll_steps

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        image, out = large_tiff(folder / "24.tif"), folder / "out.tif"
        ours = [*PRINTMAP, "map", image, "-o", out, "--force"]
        print("24 MP")
        race(
            {
                "tificc -t1 -b": tificc(image, out),
                "auto": ours,
                "image-gamma, hue leaves": [*ours, "--method", "image-gamma"],
                "image-gamma, Bayes clusters": [*ours, "--segments", "bayes"],
                "printmap --help": [*PRINTMAP, "--help"],
            }
        )
        if "--argyll" in sys.argv:
            seconds = sum(run_once(step).seconds for step in argyll_steps(image, COATED, out))
            print(f"tiffgamut, collink -g and cctiff, once: {seconds:.1f} s")

        print("240 MP")
        large_tiff(image, copies=10)
        race({"tificc -t1 -b": tificc(image, out), "auto": ours}, rounds=3)

        os.environ["NUMBA_CACHE_DIR"] = str(folder / "empty")
        large_tiff(image)
        print(f"24 MP by auto, first run after installing: {run_once(ours)}")
