"""printmap chart"""

from pathlib import Path
from typing import Annotated

from typer import Option

from printmap.cli import options
from printmap.cli.console import note, say


def command(
    output: Annotated[
        Path, Option("-o", "--output", metavar="DIR", help="The folder for the chart's files.")
    ],
    space: Annotated[
        str,
        Option("--space", metavar="rgb|cmy|cmyk", help="What the printer takes; rgb for a desktop driver."),
    ] = "rgb",
    patches: Annotated[
        int | None,
        Option(
            "--patches", metavar="N", help="How many.  [default: 800; 1200 for cmyk; 1675 for --layout lab]"
        ),
    ] = None,
    page: Annotated[str, Option("--page", metavar="a4|letter", help="The paper size.")] = "a4",
    layout: Annotated[
        str,
        Option(
            "--layout",
            metavar="device|lab",
            help="Spread the patches evenly in device values, or in CIELAB inside sRGB as Chen et al. do.",
        ),
    ] = "device",
    ink_limit: Annotated[
        float | None, Option("--ink-limit", metavar="PERCENT", help="Most total ink in any patch.")
    ] = None,
    force: options.Force = False,
) -> None:
    """Make a chart to print and measure, for `printmap profile`."""
    from printmap.profiling import make_chart

    chart = make_chart(space.lower(), patches, page=page.lower(), layout=layout.lower(), ink_limit=ink_limit)
    cgats, csv, *pages = chart.save(output, force=force)
    if leftovers := sorted(set(output.glob("page-*.tif")) - set(pages)):
        note(f"not part of this chart: {', '.join(path.name for path in leftovers)}")
    say(f"{output}: {len(chart.ink)} {chart.space.upper()} patches")
    say(f"1. Print {', '.join(page.name for page in pages)} at 100%, with colour management off.")
    say(f"2. Let the ink dry. Measure with {cgats.name} as the reference, or fill in {csv.name}.")
    say("3. Run: printmap profile MEASUREMENTS -o printer.icc")
