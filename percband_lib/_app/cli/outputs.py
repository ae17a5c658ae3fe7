"""Writing files: never over the input, and never by halves."""

import os
import shutil
import uuid
from contextlib import ExitStack
from pathlib import Path

_SUFFIXES = {"--plot": (".png", ".svg", ".pdf", ".jpg", ".jpeg"), "--report": (".html", ".htm")}


def check_outputs(sources: list[str], plot: str | None, report: str | None) -> None:
    for option, name in (("--plot", plot), ("--report", report)):
        if name is None:
            continue
        path = _real(name)
        if path.exists() and any(map(path.samefile, filter(os.path.exists, sources))):
            raise ValueError(f"{option} {name} would replace the input file; choose another name")
        if Path(name).suffix.lower() not in _SUFFIXES[option]:
            raise ValueError(f"{option} {name!r} must end in one of {', '.join(_SUFFIXES[option])}")
        if not path.parent.is_dir():
            raise ValueError(f"{option} {name}: the folder {path.parent} does not exist; create it")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise ValueError(f"{option} {name} is not a file that may be written; choose another")
    if plot and report and _real(plot) == _real(report):
        raise ValueError("--plot and --report lead to the same file; choose two files")


def write_all(contents: dict[str, bytes]) -> None:
    """Write every file in full beside its place, and only then move them in."""
    with ExitStack() as cleanup:
        drafts = {}
        for name, content in contents.items():
            path = _real(name)
            # A sibling gets its folder's permissions. A temporary folder's files would be private.
            draft = drafts[name] = path.with_name(f".percband-{uuid.uuid4().hex}{path.suffix}")
            cleanup.callback(draft.unlink, missing_ok=True)
            try:
                draft.write_bytes(content)
                if path.exists():
                    shutil.copymode(path, draft)
            except OSError as error:
                raise ValueError(f"cannot write {name}: {error.strerror}") from None
        for count, (name, draft) in enumerate(drafts.items()):
            try:
                draft.replace(_real(name))
            except OSError as error:
                written = " and ".join(list(drafts)[:count]) or "no file"
                raise ValueError(
                    f"cannot replace {name} ({error.strerror}), so it is as it was; {written} was "
                    "written. Close any program that has it open and run again"
                ) from None


def _real(name: str) -> Path:
    return Path(os.path.realpath(name))
