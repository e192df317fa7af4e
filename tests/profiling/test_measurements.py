import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import shared

from printmap import PrintmapError
from printmap.color.difference import ciede2000
from printmap.color.spaces import xyz_to_lab
from printmap.profiling import read_measurements
from printmap.profiling.cgats import format_cgats, parse_cgats

# Paper and solid magenta, from FOGRA39L.
LAB = [[95, 0, -2], [48, 74, -3]]
CGATS = """CGATS.17
ORIGINATOR "Müller & Söhne"
NUMBER_OF_FIELDS 8
BEGIN_DATA_FORMAT
SAMPLE_NAME CMYK_C CMYK_M CMYK_Y CMYK_K LAB_L LAB_A LAB_B
END_DATA_FORMAT
NUMBER_OF_SETS 2
BEGIN_DATA
"A1" 0 0 0 0 95.0 0.0 -2.0
"A2" 0 100 0 0 48.0 74.0 -3.0
END_DATA
"""
SAME_PATCHES = {
    "cgats": CGATS,
    "tabs and decimal commas": CGATS.replace(" ", "\t").replace(".0", ",0"),
    "through a spreadsheet": CGATS.replace(" ", ";").replace("\n", ";;\n").replace(".0", ",0"),
    "comments": CGATS.replace("-2.0\n", "-2.0 # paper\n# a note\n\n"),
    "wrapped rows": CGATS.replace(" 95", "\n95").replace(" 48", "\n48"),
    "a calibration table follows": CGATS + CGATS.replace("95.0", "11"),
    "bare letters": "Name,C,M,Y,K,L*,a*,b*,C*,h\nA1,0,0,0,0,95,0,-2,2,270\nA2,0,100,0,0,48,74,-3,74,358",
    "colour first": "Name,L,a,b,C*,C,M,Y,K\nA1,95,0,-2,2,0,0,0,0\nA2,48,74,-3,74,0,100,0,0",
    "two Y columns": "ID,C,M,Y,K,X,Y,Z\nA1,0,0,0,0,84.48,87.62,74.57\nA2,0,1,0,0,33.03,16.79,15.01",
    "title and percent signs": "Press\n\nID;Cyan (%);Magenta (%);Yellow (%);Black (%);CIE L;CIE a;CIE b\n"
    "A1;0%;0%;0%;0%;95,0;0;-2\nA2;0%;100%;0%;0%;48;74;-3\n",
}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "chart.txt").write_bytes(text.encode(encoding))
        return read_measurements(tmp_path / "chart.txt")

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("form", SAME_PATCHES)
def test_every_form_gives_the_same_patches(read, form, encoding):
    measured = read(SAME_PATCHES[form].replace("\n", "\r\n"), encoding)
    assert (measured.space, measured.labels, measured.notes) == ("cmyk", ("A1", "A2"), ())
    assert measured.device.tolist() == [[0, 0, 0, 0], [0, 1, 0, 0]]
    assert measured.lab == pytest.approx(np.array(LAB), abs=0.05)


@pytest.mark.parametrize("full", [1, 100, 255, 65535])
def test_rgb_is_read_on_any_scale_and_b_is_not_taken_for_b_star(read, full):
    measured = read(f"R,G,B,L,A,B\n{full},{full},{full},95,0,-2\n{full},0,{full / 5},48,74,-3")
    assert measured.device == pytest.approx(np.array([[1, 1, 1], [1, 0, 0.2]]))
    assert measured.lab.tolist() == LAB


@pytest.mark.parametrize("scale", [1, 100])
@pytest.mark.parametrize(
    "name", ["SPEC_{}", "SPECTRAL_NM{}", "SPECTRAL_NM_{}", "nm{}", "R_{}", "{} nm", "{}"]
)
def test_spectra_of_the_colorchecker_give_its_colours(read, name, scale):
    import colour

    chips = list(colour.SDS_COLOURCHECKERS["BabelColor Average"].values())
    header = ",".join(["R,G,B", *(name.format(int(band)) for band in chips[0].wavelengths)])
    rows = [",".join(["255,0,0", *(str(scale * value) for value in chip.values)]) for chip in chips]
    published = colour.xyY_to_XYZ(list(colour.CCS_COLOURCHECKERS["BabelColor Average"].data.values()))
    assert ciede2000(read("\n".join([header, *rows])).lab, xyz_to_lab(published)).max() < 0.2


def test_spectra_in_wavelength_and_value_pairs(read):
    fields = ["RGB_R", "RGB_G", "RGB_B", *["SPECTRAL_NM", "SPECTRAL_PCT"] * 16]
    row = ["0", "0", "0", *(cell for band in range(400, 701, 20) for cell in (str(band), "18.42"))]
    assert read(format_cgats({}, fields, [row])).lab[0] == pytest.approx([50, 0, 0], abs=0.01)


def test_spectra_agree_with_the_xyz_that_argyll_made_of_them(read):
    path = shared("measurements/Glossy-paper_RGB.ti3")
    from_xyz = read(path.read_text().replace("SPEC_", "UNUSED_"))
    assert 0 < ciede2000(read_measurements(path).lab, from_xyz.lab).max() < 0.1


def test_unmeasured_patches_are_left_out_with_a_note(read):
    measured = read("C,M,Y,L,a,b\n0,0,0,95,0,-2\n0,100,0,,,\n")
    assert len(measured.lab) == 1
    assert "1 of 2 patches have no measurement" in measured.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("L,a,b\n95,0,-2", "lacks the columns of device values"),
        ("C,M,Y,L,a\n0,0,0,95,0", "lacks the columns of measured colour"),
        ("C,M,Y,500,510\n0,0,0,1,1", "lacks the columns of measured colour"),
        ("C,M,Y,L,a,b\n0,0,0,,,", "has no measurements"),
        ("C,M,Y,L,a,b\n0,0,0,95,5,0,1,2,3", "line 2 has 9 values for 6 columns"),
        (CGATS.replace("CMYK_K", "SPOT"), "lacks the column CMYK_K|lacks the columns of device"),
        (CGATS.replace("END_DATA\n", ""), "cut short"),
        (CGATS.replace(" 74.0", ""), "line 10 has 7 values for 8 columns"),
        (CGATS.replace("74.0", "oops"), "line 10: LAB_A is 'oops'"),
        (CGATS.replace("74.0", "7400"), "line 10: .* impossible colour"),
        (CGATS.replace(" 100 ", " -5 "), "line 10: CMYK_M is '-5', which is outside"),
        ('ILLUMINANT "D65"\n' + CGATS, r"another illuminant or observer \(D65\)"),
        ('OBSERVER_ANGLE "10"\n' + CGATS, "another illuminant or observer"),
        ('DEVICE_CLASS "DISPLAY"\n' + CGATS, "does not describe a printer"),
        ("PRINTMAP_FORMAT_VERSION 2\n" + CGATS, "newer printmap"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(PrintmapError, match=message):
        read(text)


@given(st.lists(st.lists(st.integers(-999, 999).map(str), min_size=3, max_size=3), min_size=1))
def test_cgats_round_trip(rows):
    table = parse_cgats(format_cgats({"NOTE": "a b"}, ["P", "Q", "R"], rows), "chart")
    assert [cells for _, cells in table.rows] == rows
    assert (table.fields, table.keywords["NOTE"]) == (["P", "Q", "R"], "a b")
