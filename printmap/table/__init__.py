"""The table from an image's values to a printer's, its kernel, and its export."""

from printmap.table.table import Table

__all__ = ["Table"]
