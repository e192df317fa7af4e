"""New image data waits on disk, in a PDF of its own, so that memory does not grow with the page count."""

import tempfile
from collections.abc import Iterable
from types import TracebackType

import pikepdf


class Spool:
    """Add every stream, and only then take them. pikepdf reads each one's data as the copy is saved."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 (closed in __exit__)
        self._offsets: list[int] = []
        self._pdf: pikepdf.Pdf | None = None
        self._file.write(b"%PDF-1.4\n")
        for body in (b"<< /Type /Catalog /Pages 2 0 R >>", b"<< /Type /Pages /Kids [] /Count 0 >>"):
            self._begin()
            self._file.write(body + b"\nendobj\n")

    def __enter__(self) -> "Spool":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self._pdf is not None:
            self._pdf.close()
        self._file.close()

    def _begin(self) -> None:
        self._offsets.append(self._file.tell())
        self._file.write(b"%d 0 obj\n" % len(self._offsets))

    def add(self, pieces: Iterable[bytes]) -> int:
        """Store data as it is, and return the number by which to take it."""
        self._begin()
        self._file.write(b"<< /Length %d 0 R >>\nstream\n" % (len(self._offsets) + 1))
        length = sum(map(self._file.write, pieces))
        self._file.write(b"\nendstream\nendobj\n")
        self._begin()
        self._file.write(b"%d\nendobj\n" % length)
        return len(self._offsets) - 1

    def take(self, number: int, target: pikepdf.Pdf) -> pikepdf.Object:
        """The data as a stream of `target`, with nothing yet in its dictionary."""
        if self._pdf is None:
            start, size = self._file.tell(), len(self._offsets) + 1
            self._file.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
            self._file.writelines(b"%010d 00000 n \n" % offset for offset in self._offsets)
            self._file.write(b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (size, start))
            self._file.seek(0)
            self._pdf = pikepdf.open(self._file)
        return target.copy_foreign(self._pdf.get_object(number, 0))
