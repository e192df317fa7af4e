"""Options that mean the same in every command that has them."""

from pathlib import Path
from typing import Annotated

from typer import Option

Printer = Annotated[
    str, Option("--printer", metavar="NAME|FILE.icc", help="A name from `printmap printers`, or a profile.")
]
InkLimit = Annotated[
    float | None, Option("--ink-limit", metavar="PERCENT", help="Most total ink, if less than the profile's.")
]
Source = Annotated[
    str | None,
    Option(
        "--source",
        metavar="NAME|FILE.icc",
        help="The image's colour space, overriding the file: srgb, display-p3, adobe-rgb, prophoto, "
        "rec2020 or a profile.",
    ),
]
MaxMegapixels = Annotated[
    float | None, Option("--max-megapixels", metavar="N", help="Refuse larger images.  [default: 4000]")
]
Report = Annotated[Path | None, Option("--report", metavar="R.html", help="Write a self-contained page.")]
Csv = Annotated[Path | None, Option("--csv", metavar="F.csv", help="Write the table as CSV.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Force = Annotated[bool, Option("--force", help="Replace existing outputs.")]
