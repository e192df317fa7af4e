"""The printers that come with printmap. data/make_profiles.py makes their profiles."""

from pathlib import Path

BUNDLED = {
    "coated": "Offset on coated paper (FOGRA39)",
    "gracol": "Sheetfed offset on grade 1 coated paper (GRACoL, CGATS TR 006)",
    "swop": "Web offset on grade 3 coated paper (SWOP, CGATS TR 003)",
    "uncoated": "Offset on uncoated paper (FOGRA29)",
    "newsprint": "Coldset offset on newsprint (SNAP, CGATS TR 002)",
    "cmy": "Three inks on coated paper (the FOGRA39 patches without black)",
}


def bundled_path(name: str) -> Path:
    return Path(__file__).parent / "profiles" / f"{name}.icc"
