"""Naming pages and the things on them."""

from collections.abc import Iterable
from itertools import groupby

from printmap.pdf.walk import PageMarks

KINDS = {
    "text": "text",
    "stroke": "lines",
    "fill": "filled shapes",
    "stencil": "line art",
    "shading": "gradients",
}
BLENDING = "the blending of transparency"


def listed(words: Iterable[str]) -> str:
    """ "a", "a and b", or "a, b and c"."""
    *most, last = words
    return f"{', '.join(most)} and {last}" if most else last


def page_list(numbers: Iterable[int]) -> str:
    """ "page 2", or "pages 1-3, 7"."""
    pages = sorted(set(numbers))
    runs = ([page for _, page in run] for _, run in groupby(enumerate(pages), lambda pair: pair[1] - pair[0]))
    spans = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"pages {spans}" if len(pages) > 1 else f"page {spans}"


def rgb_artwork(marks: PageMarks) -> list[str]:
    """What is RGB on a page, apart from its images."""
    kinds = {p.kind for p in marks.paints.values() if p.color and p.color.space and p.color.space.is_rgb}
    blended = [BLENDING] if any(space.is_rgb for space in marks.blending) else []
    return [name for kind, name in KINDS.items() if kind in kinds] + blended
