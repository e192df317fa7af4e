"""The extent and thickness of a path, whose curves are taken as the polygons of their control points."""

import math

from pikepdf import Rectangle

Point = tuple[float, float]


def bounds(points: list[Point]) -> Rectangle:
    across, up = zip(*points, strict=True)
    return Rectangle(min(across), min(up), max(across), max(up))


def corners(box: Rectangle) -> list[Point]:
    return [(box.llx, box.lly), (box.urx, box.ury)]


def thickness(path: list[list[Point]], *, even_odd: bool) -> float | None:
    """Twice the area over the perimeter: a rule's height, or the stems of a letter in outlines."""
    double_area, perimeter, winding = 0.0, 0.0, 1.0
    outer: Rectangle | None = None
    for part in path:
        edges = list(zip(part, [*part[1:], part[0]], strict=True))
        signed = sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in edges)
        perimeter += sum(math.dist(*edge) for edge in edges)
        if outer is not None and bounds(part) <= outer:  # a hole, unless it winds the same way as its outline
            double_area += -abs(signed) if even_odd else signed * winding
        else:
            outer, winding = bounds(part), math.copysign(1, signed)
            double_area += abs(signed)
    return abs(double_area) / perimeter if perimeter else None
