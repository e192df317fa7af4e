"""Make the bundled printer profiles from the measurements beside this script. Needs ArgyllCMS."""

import shutil
import subprocess
import tempfile
from pathlib import Path

MEASUREMENTS = Path(__file__).resolve().parent / "measurements"
PROFILES = Path(__file__).resolve().parents[1] / "printmap/printer/profiles"

# name: (measurements, their source, total ink limit, or None for three inks)
PRINTERS = {
    "coated": ("FOGRA39L", "FOGRA39", 300),
    "newsprint": ("TR002", "ANSI CGATS/SNAP TR 002-2007", 240),
    "cmy": ("FOGRA39L", "FOGRA39, K=0 patches", None),
    "uncoated": ("FOGRA29L", "FOGRA29", 280),
    "gracol": ("TR006", "ANSI CGATS/GRACoL TR 006-2007", 300),
    "swop": ("TR003", "ANSI CGATS/SWOP TR 003-2007", 300),
}


def without_black(text: str) -> str:
    body = text.split("BEGIN_DATA\n")[1].split("END_DATA")[0]
    rows = [row[:4] + row[5:] for row in map(str.split, body.strip().splitlines()) if float(row[4]) == 0]
    fields = "SAMPLE_ID CMY_C CMY_M CMY_Y XYZ_X XYZ_Y XYZ_Z LAB_L LAB_A LAB_B"
    head = ["CTI3", 'DEVICE_CLASS "OUTPUT"', 'COLOR_REP "CMY_LAB"', "NUMBER_OF_FIELDS 10"]
    head += ["BEGIN_DATA_FORMAT", fields, "END_DATA_FORMAT", f"NUMBER_OF_SETS {len(rows)}", "BEGIN_DATA"]
    return "\n".join([*head, *map(" ".join, rows), "END_DATA", ""])


def make(name: str, measurements: str, source: str, ink_limit: int | None) -> None:
    text = (MEASUREMENTS / f"{measurements}.ti3").read_text(encoding="latin-1")
    inks = [f"-l{ink_limit}", "-kp", "0", "0.15", "0.95", "1", "0.7"] if ink_limit else []
    with tempfile.TemporaryDirectory() as folder:
        base = Path(folder) / name
        base.with_suffix(".ti3").write_text(text if ink_limit else without_black(text), encoding="latin-1")
        labels = ["-D", f"printmap {name} ({source})", "-C", f"Characterization data: {source}"]
        subprocess.run(["colprof", "-qm", "-nc", *inks, *labels, base], check=True)
        shutil.copy(base.with_suffix(".icc"), PROFILES)


if __name__ == "__main__":
    for printer, recipe in PRINTERS.items():
        make(printer, *recipe)
