"""A printer: its profile, ink limit, black and gamut."""

from printmap.printer.bundled import BUNDLED
from printmap.printer.printer import Printer

__all__ = ["BUNDLED", "Printer"]
