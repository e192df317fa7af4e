"""HPMINDE (CIE 156:2004): unprintable colours go to the nearest printable one of their CIELAB hue."""

from printmap.arrays import Floats
from printmap.color.source import Source
from printmap.methods.task import Mapping, Task


def plan(task: Task) -> Mapping:
    def mapping(values: Floats, source: Source) -> Floats:
        return task.printer.separate(task.printer.printed_boundary.nearest(source.to_lab(values)))

    return mapping
