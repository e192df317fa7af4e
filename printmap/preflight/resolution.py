"""The `resolution` check: pixels per inch at the size that an image is printed."""

import math

from printmap.images import Picture
from printmap.preflight.findings import Finding, Severity, not_checked
from printmap.preflight.order import MM_PER_INCH, Order, Size
from printmap.preflight.presets import Preset

EXEMPT_SIDE = 16  # pixels; smaller images are tints and gradients, not pictures
SCREEN_RESOLUTIONS = (72, 96)
LONGEST_MEANT_MM = 600


def printed_size(picture: Picture, order: Order) -> Size | None:
    """At the ordered size, or else at the file's own resolution. None if neither is known."""
    across, down = picture.metadata.resolution or (1, 1)
    size = picture.width / across * MM_PER_INCH, picture.height / down * MM_PER_INCH
    if order.size:
        return size[0] * order.enlargement(size), size[1] * order.enlargement(size)
    # Cameras and screenshots carry 72 or 96 ppi whatever their use, which would make them metres wide.
    is_placeholder = round(across) in SCREEN_RESOLUTIONS and max(size) > LONGEST_MEANT_MM
    return None if picture.metadata.resolution is None or is_placeholder else size


def _thresholds(limits: Preset, is_bitmap: bool) -> tuple[float, float]:
    if is_bitmap:
        return limits.bitmap_ppi_error, limits.bitmap_ppi_warning
    return limits.ppi_error, limits.ppi_warning


def _sharp_up_to(pixels: tuple[int, int], ppi: float) -> str:
    width, height = (max(1, math.floor(side / ppi * MM_PER_INCH)) for side in pixels)
    return f"{width} x {height} mm"


def size_unknown(pixels: tuple[int, int], is_bitmap: bool, limits: Preset) -> Finding:
    largest = _sharp_up_to(pixels, _thresholds(limits, is_bitmap)[1] + 1)
    why = f"the file does not say how large it is to be printed. It has pixels enough for {largest}"
    return not_checked("resolution", why, "Say how large it is to be printed.", "info")


def check_resolution(
    pixels: tuple[int, int], ppi: tuple[float, float], is_bitmap: bool, limits: Preset, subject: str
) -> list[Finding]:
    """The coarser axis counts, to the nearest whole number. A bitmap has one bit a pixel."""
    (error, warning), effective = _thresholds(limits, is_bitmap), round(min(ppi))
    if effective > warning or max(pixels) <= EXEMPT_SIDE:
        return []
    severity: Severity = "error" if effective <= error else "warning"
    look = "jagged" if is_bitmap else "blurred or blocky" if severity == "error" else "soft"
    width, height = (side / density * MM_PER_INCH for side, density in zip(pixels, ppi, strict=True))
    message = (
        f"At {width:.0f} x {height:.0f} mm, {subject} has only {effective} ppi (pixels per inch), and "
        f"{'will' if severity == 'error' else 'may'} look {look}. It should have at least {warning + 1:g}."
    )
    advice = (
        f"Use a version with more pixels, or print it no larger than {_sharp_up_to(pixels, warning + 1)}."
    )
    details = {"ppi": round(min(ppi), 1), "ppi_error": error, "ppi_warning": warning}
    return [Finding("resolution", severity, message, advice, details)]
