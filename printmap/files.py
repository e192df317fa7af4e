"""Reading and writing files so that nothing is lost or left half-written."""

import os
import secrets
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from printmap.errors import PrintmapError

PathLike = str | os.PathLike[str]
PARTIAL_SUFFIX = ".printmap-partial"
_partials: set[Path] = set()


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def read_bytes(path: PathLike, size: int = -1) -> bytes:
    """The file's first `size` bytes, or all of them."""
    try:
        with Path(path).open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise PrintmapError(path, f"cannot be read ({reason(error)})", "Check the path.") from error


def check_outputs(
    outputs: Iterable[PathLike | None], inputs: Iterable[PathLike | None] = (), *, force: bool = False
) -> None:
    """Refuse, before any work is done, outputs that would replace an input, each other or an old file."""
    sources = [Path(path) for path in inputs if path is not None and Path(path).exists()]
    taken: set[Path] = set()
    for path in (Path(path) for path in outputs if path is not None):
        if path.resolve() in taken:
            raise PrintmapError(path, "is named for two outputs", "Give each output its own name.")
        taken.add(path.resolve())
        if path.is_dir():
            raise PrintmapError(path, "is a folder", "Give a file name.")
        folder = next(parent for parent in path.absolute().parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise PrintmapError(
                path, f"cannot be written, as {folder} is no writable folder", "Check the path."
            )
        if path.exists() and any(path.samefile(source) for source in sources):
            raise PrintmapError(path, "is an input, and inputs are never overwritten", "Choose another name.")
        if path.exists() and not force:
            raise PrintmapError(path, "already exists", "Choose another name, or replace it with --force.")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path beside `path`, which takes its name only if the block succeeds."""
    final = Path(path)
    partial = final.with_name(f".{final.name[:40]}.{secrets.token_hex(4)}{PARTIAL_SUFFIX}")
    try:
        _partials.add(partial)
        final.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        partial.replace(final)
    except OSError as error:
        remedy = "Check the folder, its permissions and the free space."
        raise PrintmapError(path, f"cannot be written ({reason(error)})", remedy) from error
    finally:
        with suppress(OSError):
            partial.unlink()
        _partials.discard(partial)


def discard_partials() -> None:
    """Remove the files being written, for a process that must end without unwinding."""
    for partial in list(_partials):
        with suppress(OSError):
            partial.unlink()


def write_file(path: PathLike, content: bytes | str) -> None:
    """Write a whole file at once; text as UTF-8."""
    with replacing(path) as partial:
        partial.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)


@dataclass(frozen=True)
class Found:
    """An input file, and its place under the folder that was named, or else just its name."""

    path: Path
    relative: Path


def collect(
    paths: Iterable[PathLike], wanted: Callable[[Path], bool], skip: PathLike | None = None
) -> list[Found]:
    """The named files, and the `wanted` files anywhere under the named folders, each once and in order.

    Hidden files and the folder `skip` (where the outputs go) are passed over.
    """
    found: dict[Path, Found] = {}
    skipped = None if skip is None else Path(skip).resolve()
    for named in map(Path, paths):
        if not named.is_dir():
            found.setdefault(named.absolute(), Found(named, Path(named.name)))
            continue
        for folder, folders, names in os.walk(named):
            folders[:] = sorted(f for f in folders if f[0] != "." and Path(folder, f).resolve() != skipped)
            for path in (Path(folder, name) for name in sorted(names) if name[0] != "."):
                if path.is_file() and wanted(path):
                    found.setdefault(path.absolute(), Found(path, path.relative_to(named)))
    return list(found.values())


def free_name(relative: Path, suffix: str, taken: set[str]) -> Path:
    """An output name for an input, which it adds to `taken`: a.tif, or else a-png.tif, a-png-2.tif and so on.

    `taken` holds lower-case POSIX paths, since many file systems ignore case.
    """
    with_format = f"{relative.stem}-{relative.suffix.lstrip('.')}".rstrip("-")
    stems = chain([relative.stem, with_format], (f"{with_format}-{number}" for number in count(2)))
    names = (relative.with_name(stem + suffix) for stem in stems)
    name = next(name for name in names if name.as_posix().casefold() not in taken)
    taken.add(name.as_posix().casefold())
    return name


def assign_outputs(inputs: Iterable[Found], folder: PathLike, suffix: Callable[[Path], str]) -> list[Path]:
    """A different path under `folder` for each input, keeping subfolders, with the given suffix."""
    taken: set[str] = set()
    return [Path(folder) / free_name(found.relative, suffix(found.path), taken) for found in inputs]
