"""The files that were handed in, in folders and in zip files."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

MOST_BYTES = 50_000_000  # of one notebook
DEEPEST_ZIP = 2  # A platform's zip may hold a student's own.
_LITTER = re.compile(
    r"__MACOSX|\.ipynb_checkpoints|\.DS_Store|Thumbs\.db|\._.*"
    r"|.*_attempt_\d{4}(-\d\d){5}\.txt"  # Blackboard's receipt, which stands beside each upload
)


class File(NamedTuple):
    name: str  # its path, through any zip files
    content: bytes


def files(place: Path, report: list[str]) -> Iterator[File]:
    """Yield every file in `place`. `report` gets those that cannot be read."""
    for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
        name = path.relative_to(place).as_posix() if place.is_dir() else path.name
        if not path.is_file() or _is_litter(name):
            continue
        try:
            if zipfile.is_zipfile(path) and path.suffix.lower() == ".zip":
                yield from _members(name, path, report, depth=1)
            elif path.stat().st_size > MOST_BYTES:
                report.append(_too_large(name))
            else:
                yield File(name, path.read_bytes())
        except OSError as error:
            report.append(f"{name}: not marked, since it cannot be opened ({error.strerror}).")


def _members(name: str, source: Any, report: list[str], depth: int) -> Iterator[File]:
    """Read in memory, so that no name in an archive decides where anything is written."""
    try:
        archive = zipfile.ZipFile(source)
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        report.append(f"{name}: not marked, since it is a damaged zip file.")
        return
    with archive:
        for member in archive.infolist():
            inner = f"{name}/{member.filename}"
            if member.is_dir() or _is_litter(member.filename):
                continue
            if member.file_size > MOST_BYTES:
                report.append(_too_large(inner))
                continue
            try:
                content = archive.read(member)
            except Exception as error:  # Each kind of compression has errors of its own.
                report.append(f"{inner}: not marked, since it cannot be unpacked ({error}).")
                continue
            if inner.lower().endswith(".zip") and depth < DEEPEST_ZIP:
                yield from _members(inner, io.BytesIO(content), report, depth + 1)
            else:
                yield File(inner, content)


def _is_litter(name: str) -> bool:
    return any(_LITTER.fullmatch(part) for part in PurePosixPath(name).parts)


def _too_large(name: str) -> str:
    return f"{name}: not marked, since it is larger than {MOST_BYTES // 10**6} MB."
