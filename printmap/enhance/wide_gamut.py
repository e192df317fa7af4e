"""Chroma enhancement of a whole picture, into a display's or a printer's gamut."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from printmap.arrays import Floats, Pixels, to_pixels
from printmap.color.icc import Profile
from printmap.color.shaper import pixels_to_xyz, shaper_of
from printmap.color.spaces import xyz_to_lab
from printmap.color.working_spaces import WORKING_SPACES, find_working_space
from printmap.enhance.chroma import ChromaGain
from printmap.errors import PrintmapError
from printmap.files import PathLike
from printmap.gamut.cusp_clipping import HELMHOLTZ_KOHLRAUSCH, CuspClipper
from printmap.gamut.segment_shift import SegmentShifts, scale_chroma
from printmap.images import Picture
from printmap.images.derived import derive
from printmap.printer import BUNDLED, Printer


def enhance_chroma(
    picture: Picture, gain: ChromaGain, target: Profile, depth: int, *, by_segment: bool
) -> Picture:
    """Either variant, as a lazy picture in the target's profile."""
    clipper, to_device = _destination(target, HELMHOLTZ_KOHLRAUSCH if gain.helmholtz_kohlrausch else 0)
    appearance = clipper.appearance

    def gain_at(colors: Floats) -> Floats:
        return gain.at(appearance.to_ipt(colors))

    def colors_of(pixels: Pixels) -> Floats:
        return appearance.from_xyz(pixels_to_xyz(pixels, picture.profile))

    shifts = SegmentShifts.plan(colors_of(picture.sample), clipper, gain_at) if by_segment else None

    def work(rows: Pixels, top: int) -> Pixels:
        colors = colors_of(rows)
        enhanced = (
            shifts.apply(colors, top, picture.height) if shifts else scale_chroma(colors, gain_at(colors))
        )
        return to_pixels(to_device(appearance.to_xyz(clipper.clip(enhanced))), depth)

    return derive(picture, work, target, depth)


@lru_cache(maxsize=8)
def _destination(target: Profile, chroma_share: float) -> tuple[CuspClipper, Callable[[Floats], Floats]]:
    """The target's gamut, and its device values for XYZ."""
    if display := shaper_of(target):
        return CuspClipper.of_display(display, chroma_share), display.to_device
    printer = Printer.load(target)
    clipper = CuspClipper.of_print(printer.printed_boundary, printer.black_lightness, chroma_share)
    return clipper, lambda xyz: printer.separate_seen(xyz_to_lab(xyz))


def load_target(name_or_path: PathLike) -> Profile:
    """A working space, a bundled printer or an ICC file that can be a destination."""
    name = str(name_or_path)
    if space := find_working_space(name):
        return space
    if name not in BUNDLED and not Path(name).exists():
        remedy = f"Give an ICC file or one of {', '.join([*WORKING_SPACES, *BUNDLED])}."
        raise PrintmapError(name, "is neither a file nor a known display or printer", remedy)
    profile = Printer.load(name).profile
    if profile.space == "gray":
        raise PrintmapError(name, "is a gray profile, with no chroma to enhance", "Give a colour profile.")
    return profile
