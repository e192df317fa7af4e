"""The figures printed in the three RGB papers, and their equations written out literally."""

import numpy as np
import pytest

from printmap.enhance import (
    clip_luminance,
    clip_rgb,
    clip_saturation,
    cmy_switch,
    gamut_adaptive_clip,
    gamut_adaptive_scale,
    linear_stretch,
    s_curve,
    with_luminance,
)

WEIGHTS = np.array([0.299, 0.587, 0.114])
YUV_TO_RGB = np.array([[1, 0, 1.140], [1, -0.395, -0.581], [1, 2.032, 0]])  # Bae's eq. 5
COLORS = np.random.default_rng(1).random((200, 3))

# Bae's table I: U and V at Y = 0.3, then (Y, H, S) after RGB clipping, Yang and Kwok's clipping, and GAC.
TABLE_I = [
    (0.05, -0.09, (0.30, 200, 0.35), (0.30, 200, 0.35), (0.30, 200, 0.35)),
    (0.10, -0.17, (0.30, 200, 0.68), (0.30, 200, 0.68), (0.30, 200, 0.68)),
    (0.15, -0.26, (0.30, 200, 0.99), (0.30, 200, 0.99), (0.30, 200, 0.99)),
    (0.20, -0.35, (0.33, 204, 1.00), (0.30, 0, 0), (0.30, 200, 1.00)),
    (0.25, -0.43, (0.36, 206, 1.00), (0.30, 0, 0), (0.30, 200, 1.00)),
    (0.30, -0.52, (0.39, 208, 1.00), (0.30, 0, 0), (0.30, 200, 1.00)),
    (0.35, -0.61, (0.42, 209, 1.00), (0.30, 0, 0), (0.30, 200, 1.00)),
]


def lhs(rgb):
    red, green, blue = rgb
    hue = np.degrees(np.arctan2(3**0.5 * (green - blue), 2 * red - green - blue)) % 360
    return rgb @ WEIGHTS, hue, 1 - 3 * rgb.min() / rgb.sum()


@pytest.mark.parametrize("row", TABLE_I)
def test_bae_table_1(row):
    u, v, *published = row
    rgb = YUV_TO_RGB @ [0.3, u, v]
    for clip, expected in zip((clip_rgb, clip_saturation, gamut_adaptive_clip), published, strict=True):
        assert (np.abs(np.subtract(lhs(clip(rgb)), expected)) <= [0.01, 1, 0.02]).all(), clip.__name__


@pytest.mark.parametrize(("lightness", "clipped_saturation"), [(0.8, 0.117), (0.6, 0.307)])
def test_yang_and_kwok_figure_5(lightness, clipped_saturation):
    point = with_luminance([0.55, 0.1, 0.1], lightness, "lhs")
    assert lhs(point) == pytest.approx((lightness, 0, 0.6))
    assert lhs(clip_luminance(point)) == pytest.approx((0.427, 0, 0.6), abs=0.001)
    assert lhs(clip_saturation(point)) == pytest.approx((lightness, 0, clipped_saturation), abs=0.001)


def test_luminance_processing_in_yiq_holds_i_and_q():
    to_yiq = np.array([WEIGHTS, [0.596, -0.274, -0.322], [0.211, -0.523, 0.312]])
    yiq = COLORS @ to_yiq.T
    yiq[:, 0] **= 0.5
    assert with_luminance(COLORS, yiq[:, 0], "yiq") == pytest.approx(yiq @ np.linalg.inv(to_yiq).T)


@pytest.mark.parametrize(("space", "weights"), [("yuv", WEIGHTS), ("hsi", np.full(3, 1 / 3))])
def test_adaptive_scaling_is_baes_equation_13(space, weights):
    def least_gamma(rgb, y):
        return min(max((1 - y) / (channel - y), -y / (channel - y)) for channel in rgb)

    for old, y in zip(COLORS, np.linspace(0.02, 0.98, len(COLORS)), strict=True):
        rgb = old + y - old @ weights if space == "yuv" else old * y / (old @ weights)
        tau = least_gamma(rgb, y) / least_gamma(old, old @ weights)
        assert gamut_adaptive_scale(old, y, space) == pytest.approx(tau * rgb + (1 - tau) * y)


def test_the_cmy_switch_is_naik_and_murthys_algorithm():
    def f(total):  # their S-type curve on 0..3, with n = 2 and m = 1.5
        return 1.5 * (total / 1.5) ** 2 if total <= 1.5 else 3 - 1.5 * ((3 - total) / 1.5) ** 2

    for x, result in zip(COLORS, cmy_switch(COLORS, lambda level: s_curve(level, 2)), strict=True):
        alpha, y = f(x.sum()) / x.sum(), 1 - x
        assert result == pytest.approx(alpha * x if alpha <= 1 else 1 - y * (3 - f(x.sum())) / y.sum())


def test_the_root_mean_square_can_stand_for_the_sum():
    darkened = cmy_switch(COLORS, np.square, "rms")
    assert np.sqrt((darkened**2).mean(axis=1)) == pytest.approx((COLORS**2).mean(axis=1))


def test_the_linear_stretch_reaches_both_ends():
    stretched = linear_stretch([[0.2, 0.3, 0.4], [0.6, 0.5, 0.4]])
    assert stretched == pytest.approx(np.array([[0, 0.25, 0.5], [1, 0.75, 0.5]]))
