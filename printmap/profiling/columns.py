"""Finding the columns of a measurement table, under the names that instruments and people give them."""

import re
from collections.abc import Collection, Sequence

_SPELLED_OUT = {
    "cyan": "c",
    "magenta": "m",
    "yellow": "y",
    "black": "k",
    "red": "r",
    "green": "g",
    "blue": "b",
}
# Y and B each mean two things, so a bare letter is looked for beside one that cannot be mistaken.
_UNMISTAKABLE = {"cmyk": "m", "cmy": "m", "rgb": "g", "lab": "a", "xyz": "z"}
_BAND = re.compile(r"(?:spectral|spectrum|spec|reflectance|r)?(?:nm)?([3-8]\d\d(?:\.\d+)?)(?:nm)?")
_LABELS = ("sampleloc", "samplename", "sampleid", "patch", "patchid", "label", "name", "id", "sample", "no")


def _plain(name: str) -> str:
    """ "CIE L* (D50)" as "l", "CMYK_C" as "cmykc", "Cyan %" as "c"."""
    name = re.sub(r"\(.*?\)|\[.*?\]|^cie|star$|d50", "", name.lower())
    name = re.sub(r"[^a-z0-9.]", "", name).strip(".")
    return _SPELLED_OUT.get(name, name)


def find_channels(fields: Sequence[str], space: str, taken: Collection[int] = ()) -> list[int]:
    """The column of each channel of "cmyk", "cmy", "rgb", "lab" or "xyz"; empty unless all are there."""
    names = ["" if column in taken else _plain(name) for column, name in enumerate(fields)]
    if all(space + letter in names for letter in space):
        return [names.index(space + letter) for letter in space]
    if not all(letter in names for letter in space):
        return []
    anchor = names.index(_UNMISTAKABLE[space]) - space.index(_UNMISTAKABLE[space])
    return [
        min((abs(column - anchor - place), column) for column, name in enumerate(names) if name == letter)[1]
        for place, letter in enumerate(space)
    ]


def find_device(fields: Sequence[str]) -> tuple[str, list[int]]:
    """The device space and its columns. Inks come first: RGB beside them is only a preview."""
    for space in ("cmyk", "cmy", "rgb"):
        if columns := find_channels(fields, space):
            return space, columns
    return "", []


def find_bands(fields: Sequence[str], first_row: Sequence[str]) -> dict[float, int]:
    """The column of each wavelength in nanometres, in rising order."""
    names = [_plain(name) for name in fields]
    bands = {}
    for column, name in enumerate(names):
        # CGATS.17 proper pairs a SPECTRAL_NM column with a SPECTRAL_PCT or SPECTRAL_DEC one.
        paired = name in ("spectralpct", "spectraldec") and names[column - 1] == "spectralnm"
        if band := _BAND.fullmatch(first_row[column - 1] if paired else name):
            bands[float(band[1])] = column
    return dict(sorted(bands.items()))


def find_labels(fields: Sequence[str]) -> list[int]:
    """The columns that could name a patch, the most useful first."""
    names = [_plain(name) for name in fields]
    return [names.index(label) for label in _LABELS if label in names]
