"""The options that shape a print."""

from dataclasses import dataclass
from typing import TypedDict

PREFERENCES = ("detail", "balanced", "chroma")


@dataclass(frozen=True)
class Settings:
    method: str = "auto"

    # Each method reads those of these that the registry lists for it.
    prefer: str = "balanced"
    segments: str = "hue"
    gamma: float = 0.8
    interval: float = 4.0
    paper_exact: bool = False

    # These hold for every method.
    depth: int | None = None
    """8 or 16 bits; by default 8, but a file that is already separated keeps its own."""
    pure_black: bool = False
    dither: bool = True


class Options(TypedDict, total=False):
    """Settings as keyword arguments."""

    prefer: str | None
    segments: str | None
    gamma: float | None
    interval: float | None
    paper_exact: bool
    depth: int | None
    pure_black: bool
    dither: bool
