"""A differentiable copy of a printer's forward table, and descent on it under the ink limit.

The compiled loops always see four channels; a printer with fewer has the rest held at zero.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from printmap.arrays import Floats, lattice
from printmap.color.icc import Profile, to_lab

NODES = {1: 65, 3: 33, 4: 17}
MATCH_STEPS = 80


def four_channels(device: Floats) -> Floats:
    rows = device.reshape(-1, device.shape[-1])
    return np.pad(rows, ((0, 0), (0, 4 - rows.shape[1]))).astype(np.float32)


def forward_grid(profile: Profile) -> Floats:
    """The Lab of a lattice of device values, with an axis for each of four channels."""
    lab = to_lab(lattice(NODES[profile.channels], profile.channels), profile)
    for axis in range(profile.channels, 4):
        lab = np.stack([lab, lab], axis=axis)
    return lab


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy", inline="always")
def _locate(value: float, nodes: int) -> tuple[int, float]:
    place = value * np.float32(nodes - 1)
    cell = min(int(place), nodes - 2)
    return cell, place - np.float32(cell)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def evaluate(grid: Floats, device: Floats, values: Floats, slopes: Floats) -> None:
    """Multilinear interpolation at (n, 4) `device`, into `values` (n, outputs) and `slopes` (n, outputs, 4)."""
    sizes = grid.shape
    for n in range(len(device)):
        (c, fc), (m, fm) = _locate(device[n, 0], sizes[0]), _locate(device[n, 1], sizes[1])
        (y, fy), (k, fk) = _locate(device[n, 2], sizes[2]), _locate(device[n, 3], sizes[3])
        for out in range(sizes[4]):
            value = by_c = by_m = by_y = by_k = np.float32(0)
            for i in range(2):
                wc, sc = (fc, np.float32(1)) if i else (np.float32(1) - fc, np.float32(-1))
                for j in range(2):
                    wm, sm = (fm, np.float32(1)) if j else (np.float32(1) - fm, np.float32(-1))
                    low, high = grid[c + i, m + j, y, k, out], grid[c + i, m + j, y + 1, k, out]
                    low_rise = grid[c + i, m + j, y, k + 1, out] - low
                    high_rise = grid[c + i, m + j, y + 1, k + 1, out] - high
                    low, high = low + fk * low_rise, high + fk * high_rise
                    corner = low + fy * (high - low)
                    value += wc * wm * corner
                    by_c += sc * wm * corner
                    by_m += wc * sm * corner
                    by_y += wc * wm * (high - low)
                    by_k += wc * wm * (low_rise + fy * (high_rise - low_rise))
            values[n, out] = value
            slopes[n, out, 0], slopes[n, out, 1] = by_c * (sizes[0] - 1), by_m * (sizes[1] - 1)
            slopes[n, out, 2], slopes[n, out, 3] = by_y * (sizes[2] - 1), by_k * (sizes[3] - 1)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def project(device: Floats, most_total: float) -> None:
    """Move each row of (n, 4) `device`, in place, to the nearest values in 0..1 within the ink limit."""
    for n in range(len(device)):
        low, high, cut = 0.0, 2.0, 0.0
        for attempt in range(21):
            total = 0.0
            for channel in range(4):
                total += min(max(device[n, channel] - cut, 0.0), 1.0)
            if total > most_total:
                low = cut
            else:
                high = cut
                if attempt == 0:
                    break
            cut = (low + high) / 2
        for channel in range(4):
            device[n, channel] = min(max(device[n, channel] - high, 0.0), 1.0)


@dataclass(frozen=True, eq=False)
class ForwardModel:
    profile: Profile
    grid: Floats

    def linearize(self, device: Floats) -> tuple[Floats, Floats]:
        """Lab (n, 3) and its slopes (n, 3, 4) at (n, 4) device values."""
        lab, slopes = np.empty((len(device), 3), np.float32), np.empty((len(device), 3, 4), np.float32)
        evaluate(self.grid, device, lab, slopes)
        return lab, slopes

    def match(
        self, target: Floats, start: Floats, most_total: float, lightness_weight: float = 1.0
    ) -> Floats:
        """Device values near `start`, (n, channels), that print closest to Lab `target` within the limit."""
        channels = self.profile.channels
        device = four_channels(start)
        project(device, most_total)
        weights = np.array([lightness_weight, 1, 1], np.float32)
        for _ in range(4):
            slopes = self.linearize(device)[1] * weights[:, None]
            miss = (to_lab(device[:, :channels], self.profile) - target).astype(np.float32) * weights
            device = _solve_linearized(device, miss, slopes, most_total)
        return device[:, :channels]


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _solve_linearized(start: Floats, miss: Floats, slopes: Floats, most_total: float) -> Floats:
    """Accelerated projected gradient descent on |miss + slopes . change|^2 + damping |change|^2."""
    damping = 6.0  # a change of 40% ink costs as much as one CIELAB unit, which keeps plates smooth
    solution = start.copy()
    ahead, moved = np.empty(4, np.float32), np.empty((1, 4), np.float32)
    for n in range(len(start)):
        curvature = damping
        for channel in range(4):
            ahead[channel] = start[n, channel]
            curvature += slopes[n, 0, channel] ** 2 + slopes[n, 1, channel] ** 2 + slopes[n, 2, channel] ** 2
        for step in range(MATCH_STEPS):
            for channel in range(4):
                moved[0, channel] = (
                    ahead[channel] - damping * (ahead[channel] - start[n, channel]) / curvature
                )
            for out in range(3):
                error = miss[n, out]
                for channel in range(4):
                    error += slopes[n, out, channel] * (ahead[channel] - start[n, channel])
                for channel in range(4):
                    moved[0, channel] -= error * slopes[n, out, channel] / curvature
            project(moved, most_total)
            for channel in range(4):
                ahead[channel] = moved[0, channel] + step / (step + 3) * (
                    moved[0, channel] - solution[n, channel]
                )
                solution[n, channel] = moved[0, channel]
    return solution
