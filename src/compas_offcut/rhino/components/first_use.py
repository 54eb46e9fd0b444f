"""The first use of a Yak package: ask, download the solver's libraries beside the canvas, and carry on."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from Rhino import UI

from compas_offcut.cancelling import Cancelled
from compas_offcut.errors import OffcutError
from compas_offcut.rhino.components.background import Work, between_solutions
from compas_offcut.rhino.components.context import Context
from compas_offcut.rpc import downloading, libraries, shared_client
from compas_offcut.rpc.interpreter import REINSTALL

QUESTION = (
    "Offcut has to download its solver, once: about 100 MB of Python libraries.\n\n"
    "They go into {folder}. Nothing in Rhino's own Python is changed, and you can work on meanwhile.\n\nDownload now?"
)
BETWEEN_REPORTS = 1.0  # seconds; each report of progress is a solution of the waiting components


class Download:
    """The state of the set-up in this Rhino.

    Attributes
    ----------
    progress
        A few words on the step under way. Empty when there is none.
    failure, warnings
        What the last download ended with.
    """

    def __init__(self) -> None:
        self.progress, self.failure = "", ""
        self.warnings: list[str] = []
        self.asked = self.asking = self._stopped = False
        self._watchers: list[Work] = []
        self._reported = 0.0

    def watch(self, work: Work) -> None:
        """Run a component again at each step, and at the end."""
        self._watchers = [*(other for other in self._watchers if other is not work and other.alive), work]

    def ask(self) -> None:
        """Put the question to the user, and start if the answer is yes."""
        text = QUESTION.format(folder=libraries.root())
        answer = UI.Dialogs.ShowMessage(text, "Offcut", UI.ShowMessageButton.YesNo, UI.ShowMessageIcon.Question)
        self.asking = False
        if answer == UI.ShowMessageResult.Yes:
            self.start([libraries.SOLVER])
        else:
            self._report()

    def start(self, parts: Sequence[str], proxy: str | None = None) -> None:
        """Download on a thread, unless that is under way."""
        if not self.progress:
            self.progress, self.failure, self.warnings = "starting", "", []
            self.asked, self._stopped = True, False
            threading.Thread(target=self._run, args=(parts, proxy), name="offcut set-up", daemon=True).start()

    def stop(self) -> None:
        """Give up the download. What has arrived is in pip's cache for the next time."""
        self._stopped = True

    def _run(self, parts: Sequence[str], proxy: str | None) -> None:
        try:
            self.warnings = downloading.set_up(parts, self._tell, lambda: not self._stopped, proxy)
            shared_client().stop()  # the next call starts a service on the new folders
            publish_path()
        except Cancelled:
            pass
        except (OffcutError, OSError) as error:
            self.failure = str(error)
        finally:
            self.progress = ""
            self._report()

    def _tell(self, progress: str) -> None:
        if progress != self.progress and time.monotonic() - self._reported > BETWEEN_REPORTS:
            self.progress = progress
            self._report()

    def _report(self) -> None:
        self._reported = time.monotonic()
        for work in self._watchers:
            work.refresh()


download = Download()


def wait_for_solver(context: Context) -> None:
    """Show on a component that needs the solver how the set-up stands. The first one has the user asked."""
    work = context.work
    download.watch(work)
    if not download.asked and work.can_refresh:
        download.asked = download.asking = True
        between_solutions(context.component, download.ask)
    if download.asking or download.progress:
        work.awaited = True
        context.label(f"setting up: {download.progress or 'waiting for your answer'}")
    elif download.failure:
        context.fail(download.failure)
    else:
        context.warn(f"The solver is not set up yet. {REINSTALL}")


def publish_path() -> None:
    """Put this copy of the package on Rhino's search path, for scripts and for components of an earlier release.

    Rhino reads the path files that lie beside its runtimes when it starts.
    """
    runtime = next((folder for folder in Path(os.__file__).parents if folder.match("py3*-rh*")), None)
    if runtime is not None:
        with suppress(OSError):
            file = runtime.parent / "python-{}.{}_offcut.pth".format(*sys.version_info)
            file.write_text(f"{libraries.PACKAGE.parent}\n", encoding="utf-8")
