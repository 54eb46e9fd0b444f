"""The service's log: one file a process, which takes all its output so that no unread pipe can fill up."""

from __future__ import annotations

import logging
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from compas_offcut.errors import ServiceError

LARGEST_LOG = 1 << 20  # bytes
KEPT_LOGS = 20

logger = logging.getLogger("compas_offcut.rpc")


def home() -> Path:
    """The folder of our own files: OFFCUT_HOME, or else ~/.compas_offcut."""
    return Path(os.path.abspath(os.environ.get("OFFCUT_HOME") or os.path.expanduser("~/.compas_offcut")))


def log_folder() -> Path:
    """Where logs go."""
    return home() / "logs"


def new_log(kind: str = "service") -> Path:
    """An empty log file that only this user can read. The oldest logs of its kind make way."""
    folder, prefix = log_folder(), time.strftime(f"{kind}-%Y%m%d-%H%M%S-")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle, name = tempfile.mkstemp(".log", prefix, folder)
    except OSError:
        handle, name = tempfile.mkstemp(".log", f"offcut-{prefix}")
    os.close(handle)
    with suppress(OSError):  # another process may be using or removing the same files
        for old in sorted(folder.glob(f"{kind}-*.log*"), key=os.path.getmtime)[:-KEPT_LOGS]:
            with suppress(PermissionError):  # Windows keeps one that is open
                old.unlink()
    return Path(name)


@contextmanager
def logging_to(path: Path, announcement: str) -> Iterator[None]:
    """Print the announcement. Then send the log, and whatever Python or a native solver prints, to a file."""
    try:
        file = path.open("a", encoding="utf-8", errors="backslashreplace")
    except OSError as error:
        raise ServiceError(f"The log {path} cannot be written: {error.strerror}. Choose another file.") from None
    print(announcement, flush=True)
    handler = logging.StreamHandler(file)
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    logger.propagate = False
    streams = {number: stream for number, stream in ((1, sys.__stdout__), (2, sys.__stderr__)) if stream}
    saved = {number: os.dup(number) for number in streams}  # pythonw.exe has neither stream
    for number in saved:
        os.dup2(file.fileno(), number)
    try:
        yield
    finally:
        for number, original in saved.items():
            streams[number].flush()
            os.dup2(original, number)
            os.close(original)
        logger.removeHandler(handler)
        file.close()


def trim(path: Path) -> None:
    """Move a full log to NAME.1. It is emptied in place, because Windows cannot rename an open file."""
    with suppress(OSError):
        if path.stat().st_size > LARGEST_LOG:
            shutil.copy(path, f"{path}.1")
            os.truncate(path, 0)
