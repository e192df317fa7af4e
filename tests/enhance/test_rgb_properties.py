"""What the functions on RGB arrays promise for every colour."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from printmap import PrintmapError
from printmap.enhance import (
    clip_luminance,
    clip_rgb,
    clip_saturation,
    cmy_switch,
    equalize,
    gamma_curve,
    gamut_adaptive_clip,
    gamut_adaptive_scale,
    linear_stretch,
    luminance,
    retinex,
    s_curve,
    transfer_color,
    with_luminance,
)

pytestmark = pytest.mark.filterwarnings("error")

codes = st.integers(0, 255).map(lambda code: code / 255)
precisions = st.sampled_from([np.float32, np.float64])
colors = precisions.flatmap(lambda dtype: arrays(float, (20, 3), elements=codes).map(dtype))
levels = arrays(float, 20, elements=codes)
spaces = st.sampled_from(["lhs", "yiq", "yuv", "hsi"])


def assert_in_cube(rgb):
    assert ((rgb >= 0) & (rgb <= 1)).all()  # NaN fails too


def assert_same_hue(before, after):
    """Wherever both have a hue."""
    turn = np.exp(2j * np.pi * np.arange(3) / 3)
    before, after = before @ turn, after @ turn
    colored = (abs(before) > 1e-3) & (abs(after) > 1e-3)
    assert (np.abs(np.angle(after[colored] / before[colored], deg=True)) < 0.1).all()


@given(colors, levels, spaces)
def test_saturation_methods_keep_hue_and_the_new_luminance(rgb, new, space):
    processed = with_luminance(rgb, new, space)
    clipped = clip_saturation(processed, space), gamut_adaptive_clip(processed, space)
    for result in (*clipped, gamut_adaptive_scale(rgb, new, space)):
        assert_in_cube(result)
        assert_same_hue(rgb, result)
        assert luminance(result, space) == pytest.approx(new, abs=1e-4)


@given(colors, levels)
def test_luminance_clipping_keeps_saturation_or_chrominance(rgb, new):
    scaled = clip_luminance(with_luminance(rgb, new, "lhs"), "lhs")
    shifted = clip_luminance(with_luminance(rgb, new, "yiq"), "yiq")
    for result in (scaled, shifted):
        assert_in_cube(result)
        assert_same_hue(rgb, result)
    assert scaled.min(axis=1) * rgb.sum(axis=1) == pytest.approx(
        rgb.min(axis=1) * scaled.sum(axis=1), abs=1e-5
    )
    assert np.diff(shifted) == pytest.approx(np.diff(rgb), abs=1e-4)


@given(arrays(float, (20, 3), elements=st.floats(-3, 4)))
def test_clippers_take_any_values_and_leave_the_cube_alone(wild):
    for clip in (clip_rgb, clip_luminance, clip_saturation, gamut_adaptive_clip):
        assert_in_cube(clip(wild))
        assert clip(clip(wild)) == pytest.approx(clip(wild), abs=1e-6)


def test_luminance_beyond_the_range_gives_black_or_white():
    beyond = [[1.5, 1.2, 0.4], [-0.4, -0.1, 0.6]]
    for result in (gamut_adaptive_clip(beyond), gamut_adaptive_scale([[0.9, 0.2, 0.1]] * 2, [1.3, -0.2])):
        assert result == pytest.approx(np.array([[1, 1, 1], [0, 0, 0]]), abs=1e-9)


@given(colors, st.floats(0.2, 5), st.sampled_from(["sum", "rms"]))
def test_the_cmy_switch_keeps_hue_under_any_curve(rgb, power, level):
    for curve in (partial(gamma_curve, gamma=power), partial(s_curve, contrast=power), equalize):
        result = cmy_switch(rgb, curve, level)
        assert_in_cube(result)
        assert_same_hue(rgb, result)
        if level == "sum":
            assert result.mean(axis=1) == pytest.approx(curve(luminance(rgb, "hsi")), abs=1e-5)


@given(colors)
def test_stretching_keeps_hue(rgb):
    assert_in_cube(linear_stretch(rgb))
    assert_same_hue(rgb, linear_stretch(rgb))


@given(colors, colors)
def test_color_transfer_keeps_luminance(rgb, reference):
    result = transfer_color(rgb, reference)
    assert_in_cube(result)
    assert luminance(result) == pytest.approx(luminance(rgb), abs=1e-5)


def test_color_transfer_matches_the_references_chrominance():
    noise = np.random.default_rng(0).normal(size=(2, 500, 3))
    reference = 0.04 * noise[0] + [0.6, 0.5, 0.3]
    result = transfer_color(0.02 * noise[1] + [0.4, 0.5, 0.6], reference)
    ours, theirs = ((rgb - luminance(rgb)[:, None])[:, ::2] for rgb in (result, reference))
    assert ours.mean(axis=0) == pytest.approx(theirs.mean(axis=0))
    assert ours.std(axis=0) == pytest.approx(theirs.std(axis=0))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("space", ["lhs", "yiq", "yuv", "hsi"])
def test_black_white_and_grays_go_to_their_new_gray(space, dtype):
    old, new = np.meshgrid(*[np.linspace(0, 1, 256, dtype=dtype)] * 2)
    grays = np.repeat(old[..., None], 3, axis=-1)
    processed = with_luminance(grays, new, space)
    results = [clip(processed, space) for clip in (clip_luminance, clip_saturation, gamut_adaptive_clip)]
    results += [gamut_adaptive_scale(grays, new, space), cmy_switch(grays, lambda _: new, "rms")]
    for result in results:
        assert result.dtype == dtype
        assert np.abs(result - new[..., None]).max() < 1e-4


@pytest.mark.parametrize("shape", [(3,), (0, 3), (2, 1, 4, 3)])
def test_any_leading_shape(shape):
    rgb = np.full(shape, 0.5)
    for function in (clip_rgb, clip_luminance, clip_saturation, gamut_adaptive_clip, linear_stretch):
        assert function(rgb).shape == shape
    assert gamut_adaptive_scale(rgb, 0.7).shape == cmy_switch(rgb, s_curve).shape == shape


@pytest.mark.parametrize("wrong", [np.zeros((2, 3), np.uint8), np.zeros((2, 4)), 0.5])
def test_integer_pixels_and_other_shapes_are_refused(wrong):
    with pytest.raises(PrintmapError):
        gamut_adaptive_clip(wrong)


def test_equalization_flattens_the_histogram_and_spares_a_white_page():
    values = np.random.default_rng(0).beta(3, 8, 50_000)
    result = equalize(np.concatenate([values, np.ones(50_000)]))
    assert np.histogram(result[:50_000], 10, (0, 1))[0] == pytest.approx(5000, rel=0.03)
    assert (result[50_000:] == 1).all()


def test_retinex_evens_out_the_lighting():
    pattern = np.tile([0.6, 1.0], (100, 100))
    lit = pattern * np.linspace(0.15, 0.6, 200)
    result = retinex(lit)
    assert lit[:, -40:].mean() / lit[:, :40].mean() > 2.8
    assert result[:, -40:].mean() / result[:, :40].mean() < 1.8
    assert (result[:, 1::2] > result[:, ::2]).all()


@pytest.mark.parametrize("level", [0.0, 0.3, 1.0])
@pytest.mark.parametrize("curve", [equalize, retinex])
def test_a_flat_image_is_left_alone(curve, level):
    assert curve(np.full((5, 7), level)) == pytest.approx(level, abs=1e-5)
