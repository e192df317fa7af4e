"""The little that matters of a font here: its size, and the drawings that make up a Type 3 font."""

import math
from dataclasses import dataclass, field

from pikepdf import Dictionary, Matrix, Stream

from printmap.pdf.objects import PdfObject, entry, is_number, items, matrix, named, rectangle, word


@dataclass(frozen=True, eq=False)
class Font:
    height: float = 1
    """Of its letters at size 1. Only a Type 3 font may differ from 1."""
    is_plain: bool = True
    """Whether white space is blank. Composite and Type 3 fonts may put any glyph at its codes."""
    width_per_byte: float = 0.45
    """A rough figure, enough to point at a line of text."""
    glyphs: dict[int, Stream] = field(default_factory=dict)
    matrix: Matrix = field(default_factory=Matrix)
    resources: PdfObject = None


def read_font(font: PdfObject) -> Font:
    subtype = word(entry(font, "/Subtype"))
    if subtype != "Type3":
        return Font(is_plain=False, width_per_byte=0.22) if subtype == "Type0" else Font()
    glyphs, code = {}, 0
    for item in items(entry(font, "/Encoding", "/Differences")):
        if isinstance(glyph := named(font, "/CharProcs", item), Stream):
            glyphs[code] = glyph
        code = int(item) if is_number(item) else code + 1
    placing, box = matrix(entry(font, "/FontMatrix")), rectangle(entry(font, "/FontBBox"))
    height = 1 if box is None else box.height * math.hypot(placing.c, placing.d)
    return Font(height, is_plain=False, glyphs=glyphs, matrix=placing, resources=entry(font, "/Resources"))


def font_programs(resources: PdfObject) -> list[Stream]:
    """The embedded font files among a content stream's resources."""
    table = entry(resources, "/Font")
    fonts = [font for _, font in table.items()] if isinstance(table, Dictionary) else []
    fonts += [part for font in fonts for part in items(entry(font, "/DescendantFonts"))]
    files = (entry(font, "/FontDescriptor", f"/FontFile{kind}") for font in fonts for kind in ("", 2, 3))
    return [file for file in files if isinstance(file, Stream)]
