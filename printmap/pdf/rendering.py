"""Pages as four plates, from Ghostscript in its safe mode and against the clock."""

import math
import os
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import IO

import numpy as np

from printmap.arrays import Pixels
from printmap.color.icc import Profile
from printmap.files import PathLike
from printmap.images import Picture
from printmap.pdf.document import Page

SECONDS_A_PAGE = 60.0
PIXELS_PER_MM = 6.0
MOST_PIXELS = 24_000_000
MOST_FAILURES = 8
_PROGRAMS = ("gs", "gswin64c", "gswin32c")
_OPTIONS = (
    *("-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-dPrinted", "-dPDFSTOPONERROR"),
    *("-sDEVICE=pamcmyk32", "-sstdout=%stderr", "-sOutputFile=-"),
    # One profile on both sides, and in place of embedded ones, so that CMYK numbers pass as they are.
    *("-sOutputICCProfile=press.icc", "-sDefaultCMYKProfile=press.icc", "-dOverrideICC"),
    *("--permit-file-read=press.icc", "-dOverprint=/simulate", "-dRenderIntent=1", "-dBlackPtComp=1"),
)


class RenderError(Exception):
    """Why a page was not rendered, and the way out."""


@dataclass(frozen=True)
class Sheet:
    """A page to render. Lengths are in millimetres."""

    number: int
    profile: Profile
    media: tuple[float, float]
    trim: tuple[float, float, float, float]
    """Left, top, right and bottom on the media."""

    @classmethod
    def of(cls, page: Page, profile: Profile) -> "Sheet":
        media, trim = (page.view(page.media).transform(box) for box in (page.media, page.finished))
        return cls(
            page.number, profile, (media.width, media.height), (trim.llx, trim.lly, trim.urx, trim.ury)
        )

    @property
    def size(self) -> tuple[float, float]:
        return self.trim[2] - self.trim[0], self.trim[3] - self.trim[1]

    @property
    def pixels_per_mm(self) -> float:
        """Halved until the page fits in memory, so that pages of about one size share a run."""
        excess = math.prod(self.media) * PIXELS_PER_MM**2 / MOST_PIXELS
        return PIXELS_PER_MM / 2 ** max(0, math.ceil(math.log(excess, 4)))


def render_pages(path: PathLike, sheets: Sequence[Sheet]) -> Iterator[tuple[Sheet, Picture | RenderError]]:
    """Each trimmed page in turn, or why there is none. Only one is held at a time."""
    program = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    missing = RenderError("Ghostscript, which renders pages, is not installed", "Install Ghostscript.")
    given_up, failures = None if program else missing, 0
    runs = groupby(enumerate(sheets), lambda at: (at[1].number - at[0], at[1].profile, at[1].pixels_per_mm))
    for _, run in runs:
        waiting = [sheet for _, sheet in run][::-1]
        while waiting and program and not given_up:
            try:
                with _ghostscript(program, Path(path), waiting[-1], waiting[0].number) as process:
                    while waiting:
                        picture = _next_page(process, waiting[-1])
                        yield waiting.pop(), picture
            except TimeoutError:
                why = f"Ghostscript took more than {SECONDS_A_PAGE:g} seconds over a page"
                given_up = RenderError(why, "Export the PDF again, flattened.")
            except (OSError, ValueError):
                failure = RenderError("Ghostscript could not render the page", "Export the PDF again.")
                failures += 1
                given_up = failure if failures >= MOST_FAILURES else None
                yield waiting.pop(), failure
        yield from ((sheet, given_up or missing) for sheet in reversed(waiting))


@contextmanager
def _ghostscript(program: str, path: Path, first: Sheet, last: int) -> Iterator[subprocess.Popen[bytes]]:
    """It gets names of our own, since it reads a name that begins with -, @, % or | as an order."""
    with tempfile.TemporaryDirectory(prefix="printmap-") as folder:
        Path(folder, "press.icc").write_bytes(first.profile.data)
        try:
            Path(folder, "job.pdf").symlink_to(path.resolve())
        except OSError:
            shutil.copyfile(path, Path(folder, "job.pdf"))
        run = [
            f"-r{first.pixels_per_mm * 25.4:f}",
            f"-dFirstPage={first.number}",
            f"-dLastPage={last}",
            "job.pdf",
        ]
        with subprocess.Popen(
            [program, *_OPTIONS, *run],
            cwd=folder,
            env={**os.environ, "GS_OPTIONS": "", "TMPDIR": folder},  # GS_OPTIONS could switch off safe mode
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        ) as process:
            try:
                yield process
            finally:
                process.kill()


def _next_page(process: subprocess.Popen[bytes], sheet: Sheet) -> Picture:
    assert process.stdout is not None
    late = threading.Event()

    def stop() -> None:
        late.set()
        process.kill()

    timer = threading.Timer(SECONDS_A_PAGE, stop)
    timer.start()
    try:
        pixels = _read_pam(process.stdout)
    except ValueError as error:
        raise (TimeoutError() if late.is_set() else error) from None
    finally:
        timer.cancel()
    height, width, _ = pixels.shape
    if not np.allclose((width, height), np.multiply(sheet.media, sheet.pixels_per_mm), rtol=0.01, atol=2):
        raise ValueError("the page came out at another size")
    left, top, right, bottom = (max(0, round(side * sheet.pixels_per_mm)) for side in sheet.trim)
    trimmed = pixels[top:bottom, left:right]
    return Picture.from_pixels(trimmed if trimmed.size else pixels, sheet.profile, f"page {sheet.number}")


def _read_pam(stream: IO[bytes]) -> Pixels:
    header = {}
    while (line := stream.readline(200)) != b"ENDHDR\n":
        if not line:
            raise ValueError("no page came")
        key, _, value = line.partition(b" ")
        header[key] = value
    height, width = int(header.get(b"HEIGHT", 0)), int(header.get(b"WIDTH", 0))
    if not 0 < height * width <= 2 * MOST_PIXELS:
        raise ValueError("the page came out at another size")
    return np.frombuffer(stream.read(height * width * 4), np.uint8).reshape(height, width, 4)
