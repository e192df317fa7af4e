"""Small neighbourhoods of the images, in which the fit compares print and original."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from printmap.arrays import Floats, Integers

WINDOWS = 24_000
POINTS = 12
SPREAD = 2.0  # pixels; the standard deviation of iCID's Gaussian window
VIEWING_SIDE = 256  # pixels along the short side of a print that is seen whole
SCALE_SHARES = (0.75, 0.25)  # seen whole, and seen from twice as close or closer


@dataclass(frozen=True, eq=False)
class Windows:
    """`colors` is (windows, POINTS, 3) table coordinates, drawn around random centres."""

    colors: Floats

    @classmethod
    def draw(cls, images: Sequence[Floats]) -> "Windows":
        """From (rows, columns, 3) images in table coordinates, which count equally."""
        random = np.random.default_rng(0)
        drawn = []
        for image in images:
            whole = max(1, round(min(image.shape[:2]) / VIEWING_SIDE))
            for factor, share in zip((whole, 1), SCALE_SHARES, strict=True):
                drawn.append(_draw(_average(image, factor), max(1, int(WINDOWS * share / len(images))), random))
        return cls(random.permutation(np.concatenate(drawn)))


def _average(image: Floats, factor: int) -> Floats:
    rows, columns = image.shape[0] // factor * factor, image.shape[1] // factor * factor
    parts = (image[down:rows:factor, across:columns:factor] for down, across in np.ndindex(factor, factor))
    return sum(parts) / np.float32(factor**2)


def _draw(image: Floats, count: int, random: np.random.Generator) -> Floats:
    def places(length: int) -> Integers:
        around = random.random((count, 1), np.float32) * length
        return np.clip(around + SPREAD * random.standard_normal((count, POINTS), np.float32), 0, length - 1).astype(int)

    return image.reshape(-1, 3).take(places(image.shape[0]) * image.shape[1] + places(image.shape[1]), axis=0)
