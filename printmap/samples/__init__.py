"""The sample images: a photograph (see data/README.md for its credit) and a rendered scene."""

from pathlib import Path

from printmap.samples.still_life import scene

PHOTOGRAPH = Path(__file__).parent / "photograph.jpg"

__all__ = ["PHOTOGRAPH", "scene"]
