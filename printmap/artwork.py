"""Which files in a folder are work to be done."""

import re
from pathlib import Path

from printmap.errors import PrintmapError
from printmap.images import is_image
from printmap.pdf import is_pdf

# A file so named is tried even if its content says otherwise, so that damage is reported and not passed over.
EXPECTED = re.compile(r"\.(jpe?g|png|tiff?|webp|avif|jxl|bmp|gif|ps[db]|hei[cf]|pdf|eps)", re.IGNORECASE)
STILL_ARRIVING = {".part", ".partial", ".crdownload", ".download", ".filepart", ".tmp"}


def is_artwork(path: Path) -> bool:
    if path.suffix.lower() in STILL_ARRIVING:
        return False
    try:
        return bool(EXPECTED.fullmatch(path.suffix)) or is_image(path) or is_pdf(path)
    except PrintmapError:
        return False
