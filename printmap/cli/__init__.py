"""The command line: one module a command. They parse and print, and import the library only when run."""

import atexit
import gc
import importlib
import os
import signal
import sys

import typer

from printmap import __version__
from printmap.cli.console import complain
from printmap.errors import PrintmapError

COMMANDS = (
    "map",
    "compare",
    "enhance",
    "preflight",
    "study",
    "chart",
    "profile",
    "gamut",
    "lut",
    "printers",
    "demo",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"printmap {__version__}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version."),
) -> None:
    """From monitor to printer, giving up only what this picture must on this paper."""


def build_app() -> typer.Typer:
    # Plain help and errors: rich formatting alone would take a third of a second to import.
    app = typer.Typer(
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in COMMANDS:
        command = importlib.import_module(f"printmap.cli.{name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    # The work is spread over strips and files; BLAS threads would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that partial files are removed
    # numba leaves a few hundred thousand objects, and sweeping them as they load and at exit is slow.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        build_app()(arguments, prog_name="printmap")
    except PrintmapError as error:
        complain(str(error))
        sys.exit(2)
