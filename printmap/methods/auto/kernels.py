"""The compiled inner loops of the fit. Each adds one term's gradient, or takes one step."""

import numpy as np
from numba import float32, njit

from printmap.arrays import Floats, Integers
from printmap.printer.descent import project

compiled = njit(cache=True, nogil=True, fastmath=True, error_model="numpy")

# The constants of iCID (Preiss, Fernandes and Urban 2014).
MEAN_WEIGHT = 0.002
VARIANCE_FLOOR = 10.0


@compiled
def locate(colors: Floats, nodes: int, corners: Integers, weights: Floats) -> None:
    """For (n, 3) table coordinates, the four nodes of the enclosing tetrahedron and their weights."""
    for n in range(len(colors)):
        red, green, blue = colors[n, 0] * (nodes - 1), colors[n, 1] * (nodes - 1), colors[n, 2] * (nodes - 1)
        i, j, k = min(int(red), nodes - 2), min(int(green), nodes - 2), min(int(blue), nodes - 2)
        red, green, blue = red - i, green - j, blue - k
        most, least = max(red, green, blue), min(red, green, blue)
        middle = red + green + blue - most - least
        first, diagonal = (i * nodes + j) * nodes + k, nodes * nodes + nodes + 1
        corners[n, 0], corners[n, 3] = first, first + diagonal
        corners[n, 1] = first + (nodes * nodes if red == most else nodes if green == most else 1)
        corners[n, 2] = first + diagonal - (1 if blue == least else nodes if green == least else nodes * nodes)
        weights[n, 0], weights[n, 1] = 1 - most, most - middle
        weights[n, 2], weights[n, 3] = middle - least, least


@compiled
def _agreement(original: Floats, printed: Floats, structure_power: float, slopes: Floats) -> float:
    """iCID's product of mean, contrast and structure terms for one window and one attribute.

    Fills `slopes` with the derivative of its logarithm by each printed value.
    """
    count = len(original)
    mean_x = mean_y = variance_x = variance_y = covariance = float32(0)
    for p in range(count):
        mean_x += original[p]
        mean_y += printed[p]
    mean_x, mean_y = mean_x / float32(count), mean_y / float32(count)
    for p in range(count):
        x, y = original[p] - mean_x, printed[p] - mean_y
        variance_x += x * x
        variance_y += y * y
        covariance += x * y
    vx, vy = variance_x / (count - 1) + 1e-3, variance_y / (count - 1) + 1e-3
    spread = np.sqrt(vx * vy)
    # iCID takes the covariance's magnitude. Keeping its sign stops gradations from running backward.
    shared = max(VARIANCE_FLOOR + covariance / (count - 1), VARIANCE_FLOOR / 2)
    contrast = (VARIANCE_FLOOR + 2 * spread) / (VARIANCE_FLOOR + vx + vy)
    structure = shared / (VARIANCE_FLOOR + spread)
    level = 1 / (1 + MEAN_WEIGHT * (mean_y - mean_x) ** 2)

    by_spread = 2 / (VARIANCE_FLOOR + 2 * spread) - structure_power / (VARIANCE_FLOOR + spread)
    by_own = float32((by_spread * spread / vy - 2 / (VARIANCE_FLOOR + vx + vy)) / (count - 1))
    by_original = float32(structure_power / shared / (count - 1))
    by_mean = float32(-2 * MEAN_WEIGHT * (mean_y - mean_x) * level / count)
    for p in range(count):
        slopes[p] = by_mean + by_own * (printed[p] - mean_y) + by_original * (original[p] - mean_x)
    return level * contrast * (structure * structure * structure if structure_power > 1 else structure)


@compiled
def add_window_gradient(
    corners: Integers, weights: Floats, original: Floats, traits: Floats, importance: Floats, gradient: Floats
) -> None:
    """Local image difference over windows, for the first four traits: lightness and chroma, in two views.

    `corners` and `weights` are (windows, points, 4), and `original` is (windows, 2, points).
    """
    points = corners.shape[1]
    printed, slopes = np.empty((4, points), np.float32), np.empty((4, points), np.float32)
    scale = np.empty(4, np.float32)
    for w in range(len(corners)):
        for p in range(points):
            a = b = c = d = float32(0)
            for corner in range(4):
                node, weight = corners[w, p, corner], weights[w, p, corner]
                a, b = a + weight * traits[node, 0], b + weight * traits[node, 1]
                c, d = c + weight * traits[node, 2], d + weight * traits[node, 3]
            printed[0, p], printed[1, p], printed[2, p], printed[3, p] = a, b, c, d
        for view in (0, 2):
            agreement = _agreement(original[w, 0], printed[view], 3.0, slopes[view])
            agreement *= _agreement(original[w, 1], printed[view + 1], 1.0, slopes[view + 1])
            scale[view] = -agreement * importance[view] / len(corners)
            scale[view + 1] = -agreement * importance[view + 1] / len(corners)
        for p in range(points):
            a, b = scale[0] * slopes[0, p], scale[1] * slopes[1, p]
            c, d = scale[2] * slopes[2, p], scale[3] * slopes[3, p]
            for corner in range(4):
                node, weight = corners[w, p, corner], weights[w, p, corner]
                gradient[node, 0] += weight * a
                gradient[node, 1] += weight * b
                gradient[node, 2] += weight * c
                gradient[node, 3] += weight * d


@compiled
def extrapolate(
    device: Floats, origin: Floats, at_origin: Floats, slopes: Floats, traits: Floats
) -> None:
    """The traits at `device`, by the linear model made at `origin`."""
    for n in range(len(device)):
        for trait in range(traits.shape[1]):
            traits[n, trait] = at_origin[n, trait]
        for channel in range(device.shape[1]):
            change = device[n, channel] - origin[n, channel]
            for trait in range(traits.shape[1]):
                traits[n, trait] += change * slopes[n, channel, trait]


@compiled
def add_pull_gradient(values: Floats, targets: Floats, strengths: Floats, reaches: Floats, gradient: Floats) -> None:
    """A pull toward `targets` that grows as a spring's up to its reach, and no further. All are one shape."""
    values, targets, gradient = values.reshape(-1), targets.reshape(-1), gradient.reshape(-1)
    strengths, reaches = strengths.reshape(-1), reaches.reshape(-1)
    for i in range(len(values)):
        gradient[i] += strengths[i] * min(max(values[i] - targets[i], -reaches[i]), reaches[i])


@compiled
def add_smoothness_gradient(
    values: Floats, rest: Floats, lines: Integers, tension: Floats, stiffness: Floats, gradient: Floats
) -> None:
    """Squared slope (`tension`) and curvature (`stiffness`) of values - rest, over (n, 3) nodes in line."""
    for line in range(len(lines)):
        before, middle, after = lines[line, 0], lines[line, 1], lines[line, 2]
        for k in range(len(stiffness)):
            here = values[middle, k] - rest[middle, k]
            down, up = values[before, k] - rest[before, k] - here, values[after, k] - rest[after, k] - here
            bend = stiffness[k] * (down + up)
            down, up = tension[k] * down + bend, tension[k] * up + bend
            gradient[before, k] += down
            gradient[after, k] += up
            gradient[middle, k] -= down + up


@compiled
def step(
    device: Floats,
    slopes: Floats,
    by_trait: Floats,
    by_device: Floats,
    moments: Floats,
    rates: Floats,
    rate: float,
    most_total: float,
) -> None:
    """One step of projected Adam, which also clears the gradients.

    A node's channels share one second moment (the last of `moments`), or projection would be biased.
    """
    channels = device.shape[1]
    for n in range(len(device)):
        power = float32(0)
        for channel in range(channels):
            gradient = by_device[n, channel]
            for trait in range(by_trait.shape[1]):
                gradient += by_trait[n, trait] * slopes[n, channel, trait]
            moments[n, channel] += float32(0.15) * (gradient - moments[n, channel])
            by_device[n, channel] = 0
            # A channel that is pressed against its end must not slow the others.
            if not (device[n, channel] <= 0 < gradient or (device[n, channel] >= 1 and gradient < 0)):
                power += gradient * gradient
        for trait in range(by_trait.shape[1]):
            by_trait[n, trait] = 0
        moments[n, channels] = max(moments[n, channels] + float32(0.05) * (power - moments[n, channels]), power / 8)
        scale = rate * rates[n] / (np.sqrt(moments[n, channels]) + 1e-12)
        total = float32(0)
        for channel in range(channels):
            device[n, channel] -= min(max(scale * moments[n, channel], -2 * rate), 2 * rate)
            total += max(device[n, channel], 0)
        if total > most_total:
            project(device, n, most_total)
        for channel in range(channels):
            device[n, channel] = min(max(device[n, channel], 0), 1)
