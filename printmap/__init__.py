"""Image-dependent gamut mapping, from monitor to printer."""

__version__ = "0.1.0"
