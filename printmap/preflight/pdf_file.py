"""Checking a PDF: first everything on its pages, and only then, once it is known to be sane, a rendering."""

from dataclasses import replace
from typing import Any

from printmap.files import PathLike
from printmap.images import Picture, ProfileOrigin
from printmap.pdf.color_spaces import examine_profile
from printmap.pdf.decoding import Assumptions, declared_space, decode
from printmap.pdf.document import EXPORT_AGAIN, Document, OutputIntent, Page, open_document
from printmap.pdf.marks import Image
from printmap.pdf.objects import UnreadableError
from printmap.pdf.rendering import RenderError, Sheet, render_pages
from printmap.pdf.samples import UnsupportedCodecError
from printmap.pdf.walk import Walker
from printmap.preflight import artwork, profiles
from printmap.preflight.findings import FileReport, Finding, in_reading_order, not_checked
from printmap.preflight.image_file import MOST_ILLUSTRATED
from printmap.preflight.ink import check_ink, measure_coverage
from printmap.preflight.order import Order, Press, Size
from printmap.preflight.pixels import check_pixels
from printmap.preflight.resolution import check_resolution
from printmap.printer import Printer


def check_pdf_file(path: PathLike, order: Order) -> FileReport:
    with open_document(path) as document:
        inspection = _Inspection(document, order)
        for page in document.pages():
            inspection.check_page(page)
        inspection.check_document()
    inspection.check_renderings(path)
    findings = in_reading_order(finding for found in inspection.findings.values() for finding in found)
    printers = ", ".join(dict.fromkeys(press.printer.name for press, _ in inspection.presses.values()))
    return FileReport(str(path), findings, printers, document.page_count, tuple(inspection.measurements))


class _Inspection:
    def __init__(self, document: Document, order: Order) -> None:
        self.document, self.order, self.walker = document, order, Walker(document)
        self.findings: dict[int | None, list[Finding]] = {}
        self.measurements: list[dict[str, Any]] = []
        self.presses: dict[int, tuple[Press, Size]] = {}
        self.sheets: list[Sheet] = []
        self.known_images: dict[object, tuple[list[Finding], dict[str, Any]]] = {}
        self.illustrated_images = 0

    def check_document(self) -> None:
        intent, found = self.document.intent, []
        if self.document.repaired:
            message = "The PDF is damaged. It was pieced together to be checked, and parts may be missing."
            found.append(Finding("file", "warning", message, EXPORT_AGAIN))
        if self.document.pdf.is_encrypted:
            message = "The PDF is encrypted. It opens without a password, but may not let itself be printed."
            found.append(Finding("file", "warning", message, "Export it again without restrictions."))
        if any(page.intent is intent for page in self.document.pages()):
            found += _check_intent(intent, self.order.press(intent.printer).printer)
        self.findings[None] = found

    def check_page(self, page: Page) -> None:
        marks, press, limits = (
            self.walker.walk(page),
            self.order.press(page.intent.printer),
            self.order.limits,
        )
        _, _, width, height = artwork.place(page, page.finished)
        enlargement, printer = self.order.enlargement((width, height)), press.printer
        self.presses[page.number] = press, (width * enlargement, height * enlargement)
        found = [
            not_checked("file", f"part of the page, as {why}", EXPORT_AGAIN) for why in sorted(marks.problems)
        ]
        if page.intent is not self.document.intent:
            found += _check_intent(page.intent, printer)
        found += artwork.check_colors(page, marks, printer)
        if printer.profile.space == "cmyk":
            found += artwork.check_black(page, marks, limits, enlargement)
            self.sheets.append(Sheet.of(page, printer.profile))
        elif printer.profile.inked:
            found.append(not_checked("ink", "pages are rendered only for four-ink printers", severity="info"))
        for image in marks.images:
            found += self.check_placement(image, page, printer, enlargement)
        self.findings[page.number] = [replace(finding, page=page.number) for finding in _merged(found)]

    def check_placement(
        self, image: Image, page: Page, printer: Printer, enlargement: float
    ) -> list[Finding]:
        (width, height), ppi = image.size, (image.ppi[0] / enlargement, image.ppi[1] / enlargement)
        subject = f"the {width} x {height} pixel image"
        if (key := (image.key, printer.profile.fingerprint, page.intent.name)) not in self.known_images:
            self.known_images[key] = self.check_image(
                image, Assumptions.of(page.intent.profile, printer), printer, min(ppi), subject
            )
        found, measured = self.known_images[key]
        if min(ppi) > 0:
            found = found + check_resolution(image.size, ppi, image.bits == 1, self.order.limits, subject)
        placed = {"width": width, "height": height, "ppi": [round(density, 1) for density in ppi]}
        self.measurements.append({"kind": "image", "page": page.number} | placed | measured)
        return [replace(finding, boxes=(artwork.place(page, image.box),)) for finding in found]

    def check_image(
        self, image: Image, assumed: Assumptions, printer: Printer, ppi: float, subject: str
    ) -> tuple[list[Finding], dict[str, Any]]:
        """What holds wherever the image is placed."""
        found: list[Finding] = []
        space = None
        try:
            space = declared_space(image, self.document.spaces)
            decoded = decode(image, self.document.spaces)
            space, picture = decoded.space, decoded.picture(assumed, on_paper=True)
            if decoded.samples.short:
                found.append(
                    Finding("file", "info", f"The last few rows of {subject} are missing.", EXPORT_AGAIN)
                )
        except UnsupportedCodecError as error:
            if space and space.model != "gray":  # gray has no colours to check
                found += [not_checked(check, f"{subject}, as {error}") for check in ("gamut", "black")]
            picture = None
        except UnreadableError as error:
            found.append(not_checked("file", f"{subject} is damaged, as {error}", EXPORT_AGAIN, "error"))
            picture = None
        if space is None:
            return found, {}
        origin, profile = examine_profile(space.icc, space.model)
        found += profiles.check_soundness(origin, subject)
        if space.is_rgb:
            untagged = origin is ProfileOrigin.MISSING and assumed.rgb is None
            note = " It has no colour profile, and was taken to be sRGB." if untagged else ""
            found += profiles.rgb_left(subject + " (Lab)" * (space.model == "lab"), printer, note) or (
                profiles.check_missing(origin, picture.profile, subject) if untagged and picture else []
            )
        elif profile and profile.inked and not space.painted.inks:
            found += profiles.check_made_for(profile, printer, subject)
        measured: dict[str, Any] = {"space": space.model, "color_space": space.family}
        if picture is not None:
            seen, measured["out_of_gamut_percent"] = self.check_pixels(picture, ppi, printer, subject)
            found += [f for f in seen if f.check != "black" or space.is_rgb or space.is_process]
        return found, measured

    def check_pixels(
        self, picture: Picture, ppi: float, printer: Printer, subject: str
    ) -> tuple[list[Finding], float]:
        order = replace(
            self.order, illustrated=self.order.illustrated and self.illustrated_images < MOST_ILLUSTRATED
        )
        found, share = check_pixels(picture, ppi, printer, order, subject)
        self.illustrated_images += any(finding.views for finding in found)
        return found, share

    def check_renderings(self, path: PathLike) -> None:
        shown: set[str] = set()
        for sheet, rendering in render_pages(path, self.sheets):
            found, (press, size) = self.findings[sheet.number], self.presses[sheet.number]
            if isinstance(rendering, RenderError):
                found.append(replace(not_checked("ink", *rendering.args), page=sheet.number))
                continue
            coverage = measure_coverage(rendering, size)
            self.measurements.append({"kind": "page", "page": sheet.number} | coverage.figures)
            found += [
                replace(f, page=sheet.number) for f in check_ink(coverage, press.ink_limit, self.order.limits)
            ]
            for index, finding in enumerate(found if self.order.illustrated else []):
                has_place = finding.boxes and finding.severity != "info"
                if has_place and finding.message not in shown and len(shown) < 2 * MOST_ILLUSTRATED:
                    from printmap.preflight import views

                    shown.add(finding.message)
                    page = views.thumbnail(rendering)
                    if finding.check == "ink":
                        found[index] = views.show_ink(finding, page, coverage, size)
                    else:
                        found[index] = views.show_place(finding, page, sheet.size)


def _check_intent(intent: OutputIntent, printer: Printer) -> list[Finding]:
    if intent.profile:
        return profiles.check_made_for(intent.profile, printer, "the PDF's output intent")
    advice = "Export it again as PDF/X, with the printer's profile as its output intent."
    if intent.fault:
        message = f"The profile of the PDF's output intent {intent.fault}. It was checked for {printer.name}."
        return [Finding("profile", "error", message, advice, {"fault": "damaged"})]
    if intent.name:
        why = f'the output intent names "{intent.name}" without its profile, so it may not be this printer\'s'
        return [not_checked("profile", why, advice, "info")]
    message = f"The PDF has no output intent to say which press it is for. It was checked for {printer.name}."
    return [Finding("profile", "info", message, advice, {"fault": "no-output-intent"})]


def _merged(findings: list[Finding]) -> list[Finding]:
    """One finding for what is placed several times on a page."""
    merged: dict[tuple[str, str], Finding] = {}
    for finding in findings:
        if (first := merged.setdefault((finding.check, finding.message), finding)) is not finding:
            boxes = (*first.boxes, *finding.boxes)[: artwork.MOST_BOXES]
            merged[finding.check, finding.message] = replace(first, boxes=boxes)
    return list(merged.values())
