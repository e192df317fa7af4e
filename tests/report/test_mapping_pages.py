from PIL import Image

from printmap.samples import scene

AWKWARD = "<img src=x onerror=alert(1)> & co.png"


def open_page(page, path):
    page.goto(path.as_uri())
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def test_the_demo_writes_prints_proofs_and_working_reports(cli, page, tmp_path):
    assert cli("demo", "-o", tmp_path).status == 0
    assert Image.open(tmp_path / "photograph.tif").mode == "CMYK"
    assert Image.open(tmp_path / "scene-proof.png").size == Image.open(tmp_path / "scene.tif").size
    open_page(page, tmp_path / "scene-image-gamma-report.html")
    assert page.locator("#segments figure").count() == 6
    assert page.locator("#plates figure").count() == 4
    before = page.locator(".wipe").screenshot()
    page.locator(".wipe input").fill("10")
    assert "90%" in page.evaluate("getComputedStyle(document.querySelector('.top')).clipPath")
    assert page.locator(".wipe").screenshot() != before


def test_file_names_stay_text(cli, page, tmp_path):
    image = tmp_path / AWKWARD
    Image.fromarray(scene(48, 32)).save(image)
    cli("map", image, "-o", tmp_path / "out.tif", "--method", "hpminde", "--report", tmp_path / "map.html")
    cli("compare", image, "--methods", "hpminde,sgck", "--report", tmp_path / "compare.html")
    for name in ("map.html", "compare.html"):
        open_page(page, tmp_path / name)
        assert page.inner_text("h1") == f"{AWKWARD} on coated"
    assert page.locator("figure").count() == 3
