"""Helpers for every test module: shared data, independent tools and the command line."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared" / "data"


def shared(relative):
    """A path in the test data beside the checkout; skips the test where that is absent."""
    if not (SHARED / relative).exists():
        pytest.skip(f"no test data at ../shared/data/{relative}")
    return SHARED / relative


def tool(*names):
    """The path of an independent program. Without it the test is skipped, or under .ci/run fails."""
    for name in names:
        if found := shutil.which(name):
            return found
    verdict = pytest.fail if os.environ.get("PRINTMAP_REQUIRE_TOOLS") else pytest.skip
    return verdict(f"{names[0]} is not installed")


def run_tool(name, *arguments, cwd=None):
    """Standard output of an independent program, which must succeed."""
    done = subprocess.run(
        [tool(name), *map(str, arguments)], capture_output=True, text=True, errors="replace", cwd=cwd
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def printmap_process(*arguments):
    """The command line that runs printmap in a process of its own."""
    return [sys.executable, "-m", "printmap", *map(str, arguments)]
