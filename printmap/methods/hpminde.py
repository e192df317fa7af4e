"""HPMINDE (CIE 156:2004): unprintable colours go to the nearest printable one of their CIELAB hue."""

from functools import partial

from printmap.arrays import Floats
from printmap.color.source import Source
from printmap.methods.task import Mapping, Task
from printmap.printer import Printer


def _map(printer: Printer, values: Floats, source: Source) -> Floats:
    return printer.separate(printer.printed_boundary.nearest(source.to_lab(values)))


def plan(task: Task) -> Mapping:
    return partial(_map, task.printer)
