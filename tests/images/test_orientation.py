"""Orientation is applied exactly once, and resolution and credits come with the picture."""

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps
from support import run_tool, shared

from printmap.images import orientation, read_image

SAVING = {
    "jpg": {"quality": 100, "subsampling": 0},
    "png": {},
    "tif": {},
    "webp": {"lossless": True},
    "avif": {"quality": 100, "subsampling": "4:4:4", "speed": 10},
}


def tagged(rgb, code):
    image = Image.fromarray(rgb)
    image.getexif()[274] = code
    return image


def distance(path, rgb, code):
    return np.abs(read_image(path).pixels().astype(int) - ImageOps.exif_transpose(tagged(rgb, code))).max()


@pytest.mark.parametrize("code", range(1, 9))
@pytest.mark.parametrize("suffix", SAVING)
def test_every_container(rgb, tmp_path, suffix, code):
    image = tagged(rgb, code)
    image.save(tmp_path / f"a.{suffix}", exif=image.getexif(), **SAVING[suffix])
    assert distance(tmp_path / f"a.{suffix}", rgb, code) <= 4


@pytest.mark.parametrize("code", [2, 6, 7])
def test_exif_beside_jpeg_xls_own_is_not_applied_again(rgb, tmp_path, code):
    image = tagged(rgb, code)
    image.save(tmp_path / "a.jpg", exif=image.getexif(), **SAVING["jpg"])
    run_tool("cjxl", tmp_path / "a.jpg", tmp_path / "a.jxl")
    assert distance(tmp_path / "a.jxl", rgb, code) <= 4


def test_exif_beside_heics_own_is_not_applied_again(rgb, tmp_path):
    """As a phone writes it. heif-enc writes no rotation box, so one takes the place of its pixi box."""
    rgb = rgb[:32, :48].repeat(2, axis=0).repeat(2, axis=1)
    image, path = tagged(rgb, 6), tmp_path / "a.heic"
    image.save(tmp_path / "a.jpg", exif=image.getexif(), **SAVING["jpg"])
    run_tool("heif-enc", "-q", 90, tmp_path / "a.jpg", "-o", path)
    if b"irot" not in path.read_bytes():
        path.write_bytes(path.read_bytes().replace(b"pixi\0", b"irot\3"))
    assert distance(path, rgb, 6) <= 16


@pytest.mark.parametrize("code", range(5, 9))
def test_large_files_are_turned_through_a_scratch_file(rgb, tmp_path, monkeypatch, code):
    monkeypatch.setattr(orientation, "KEEP_WHOLE_BYTES", 0)
    monkeypatch.setattr(orientation, "_BLOCK_BYTES", 1000)
    tifffile.imwrite(tmp_path / "a.tif", rgb, resolution=(300, 150), extratags=[(274, "H", 1, code)])
    picture = read_image(tmp_path / "a.tif")
    assert distance(tmp_path / "a.tif", rgb, code) == 0
    assert np.array_equal(picture.read_rows(9, 20), picture.pixels()[9:20])
    assert picture.metadata.resolution == (150, 300)


def test_the_public_examples_all_look_alike():
    first, *rest = (read_image(path).read_rows(100, 200) for path in sorted(shared("files/exif").iterdir()))
    assert max(np.abs(first.astype(int) - other).mean() for other in rest) < 4


@pytest.mark.parametrize("group", ["EXIF", "XMP"])
@pytest.mark.parametrize("suffix", SAVING)
def test_credits_that_exiftool_wrote(rgb, tmp_path, suffix, group):
    path = tmp_path / f"a.{suffix}"
    Image.fromarray(rgb).save(path)
    rights, caption = ("Copyright", "ImageDescription") if group == "EXIF" else ("Rights", "Description")
    run_tool("exiftool", f"-{group}:{rights}=© Zoë <&>", f"-{group}:{caption}=夕日", path)
    metadata = read_image(path).metadata
    assert (metadata.copyright, metadata.description) == ("© Zoë <&>", "夕日")


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "bmp"])
def test_resolution(rgb, tmp_path, suffix):
    Image.fromarray(rgb).save(tmp_path / f"a.{suffix}", dpi=(300, 240))
    assert read_image(tmp_path / f"a.{suffix}").metadata.resolution == (300, 240)


def test_broken_exif_does_not_stop_the_picture(rgb, png):
    picture = read_image(png(rgb, eXIf=b"MM\0*\0\0\0\x08\xff\xff\x01\x12"))
    assert np.array_equal(picture.pixels(), rgb)
