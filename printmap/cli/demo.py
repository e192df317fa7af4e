"""printmap demo: the main job on the two samples."""

from pathlib import Path
from typing import Annotated

from typer import Option

from printmap.cli import options
from printmap.cli.console import say


def command(
    folder: Annotated[Path, Option("--output", "-o", metavar="DIR", help="Where to write.")] = Path("demo"),
    printer: options.Printer = "coated",
    force: options.Force = False,
) -> None:
    """Map two sample images, with proofs and reports."""
    from printmap.batch.demo import run_demo

    say("Mapping the samples. The first run also compiles printmap's inner loops, so give it a minute.")
    for path, content in run_demo(folder, printer, force):
        say(f"  {path}: {content}")
