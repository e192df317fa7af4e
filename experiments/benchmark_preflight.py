"""Preflight's time on 24 MP against tificc's, its memory by page count, and how soon it refuses a PDF."""

import zlib

import numpy as np
import pikepdf
from bench import OUTPUT, PRINTMAP, large_tiff, race, run_once, tificc
from pikepdf import Dictionary, Name

FOLDER = OUTPUT / "preflight"
PAGE_COUNTS = (10, 100)
ANY_VERDICT = (0, 1, 2)


def preflight(path, *options):
    return [*PRINTMAP, "preflight", path, *options]


def save(pdf, name):
    pdf.save(FOLDER / name, compress_streams=False)
    return FOLDER / name


def add_page(pdf, drawn):
    page = pdf.add_blank_page()
    page.Contents = pdf.make_stream(b"240 0 0 240 50 50 cm /X Do")
    page.Resources = Dictionary(XObject=Dictionary(X=drawn))


def book(pages):
    """A different 1 MP RGB image on every page."""
    pdf = pikepdf.new()
    for page in range(pages):
        pixels = np.random.default_rng(page).integers(90, 150, (100, 1000, 3), np.uint8).repeat(10, axis=0)
        image = {"Width": 1000, "Height": 1000, "BitsPerComponent": 8, "ColorSpace": Name.DeviceRGB}
        add_page(
            pdf,
            pdf.make_stream(zlib.compress(pixels, 1), Subtype=Name.Image, Filter=Name.FlateDecode, **image),
        )
    return save(pdf, f"book-{pages}.pdf")


def doubling_forms():
    pdf = pikepdf.new()
    form = pdf.make_stream(b"", Subtype=Name.Form)
    for _ in range(50):
        form = pdf.make_stream(
            b"/X Do /X Do", Subtype=Name.Form, Resources=Dictionary(XObject=Dictionary(X=form))
        )
    add_page(pdf, form)
    return save(pdf, "forms.pdf")


def inflating_stream():
    pdf, deflater = pikepdf.new(), zlib.compressobj(1)
    data = b"".join(deflater.compress(bytes(10_000_000)) for _ in range(200)) + deflater.flush()
    add_page(pdf, pdf.make_stream(data, Subtype=Name.Form, Filter=Name.FlateDecode))
    return save(pdf, "stream.pdf")


def main():
    FOLDER.mkdir(parents=True, exist_ok=True)
    rgb, cmyk = large_tiff(FOLDER / "rgb.tif"), FOLDER / "cmyk.tif"
    race(
        {
            "tificc -t1 -b": tificc(rgb, cmyk),
            "preflight, 24 MP RGB": preflight(rgb, "--size", "a3"),
            "preflight, 24 MP CMYK": preflight(cmyk, "--size", "a3"),
            "preflight, 24 MP RGB, with --report": preflight(rgb, "--report", FOLDER / "r.html", "--force"),
        }
    )
    others = {f"preflight, {pages} pages": preflight(book(pages)) for pages in PAGE_COUNTS}
    for pages in PAGE_COUNTS:
        mapping = ["map", FOLDER / f"book-{pages}.pdf", "-o", FOLDER / "out.pdf", "--method", "icc-relative"]
        others[f"map, {pages} pages"] = [*PRINTMAP, *mapping, "--force"]
    others["refusing forms that double 50 times"] = preflight(doubling_forms())
    others["refusing a stream of 2 GB"] = preflight(inflating_stream())
    for name, command in others.items():
        cost = run_once(command, ANY_VERDICT if name.startswith("refusing") else (0,))
        print(f"{name:44} {cost.seconds:7.2f} s {cost.megabytes:15.0f} MB", flush=True)


if __name__ == "__main__":
    main()
