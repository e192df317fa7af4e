"""Remake the ready-made tables beside this script: sRGB to a bundled printer, by device-gamma."""

import subprocess
import sys
from pathlib import Path

TABLES = ("coated.icc", "uncoated.icc", "newsprint.icc", "cmy.cube")

if __name__ == "__main__":
    for table in TABLES:
        output = Path(__file__).resolve().parent / f"srgb-to-{table}"
        command = ["lut", "-o", output, "--printer", Path(table).stem, "--force"]
        subprocess.run([sys.executable, "-m", "printmap", *command], check=True)
