"""Tasks on a Dask cluster. Files travel with the tasks, since the workers may not share our disk."""

from __future__ import annotations

import asyncio
import os
import tempfile
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from compas_offcut import __version__
from compas_offcut.batch.journal import worth_reading
from compas_offcut.batch.tasks import Outcome, Task, explain, failure, files_written
from compas_offcut.batch.worker import ATTEMPTS, Workers
from compas_offcut.errors import InputError, ServiceError
from compas_offcut.formats.files import writing

CONNECT_SECONDS = 10.0
PATIENCE = 120.0  # seconds that the cluster may be without workers, as while it scales up from none
POLL = 1.0

_WORKERS = Workers(threads=1)  # on a Dask worker: at most one process for each of its threads


class Cluster:
    """A connection to a running scheduler."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("A scheduler needs Dask. Install it with: pip install 'compas_offcut[cluster]'") from None
        self._address = address
        self._staffed = time.monotonic()
        self._counted = 0.0
        self._threads = 0
        try:
            _check_versions(address)
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except ServiceError:
            raise
        except Exception as error:
            raise ServiceError(
                f"No Dask scheduler answers at {address} ({error!s:.200}). "
                "Start one with `dask scheduler`, and give the address that it prints."
            ) from None

    def threads(self) -> int:
        """How many tasks the cluster can work on at once. Workers come and go."""
        now = time.monotonic()
        if now - self._counted > POLL:
            self._counted = now
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception:
                raise self._lost() from None
        if self._threads:
            self._staffed = now
        elif now - self._staffed > PATIENCE:
            raise ServiceError(
                f"The scheduler at {self._address} has had no workers for {PATIENCE:.0f} seconds. "
                "Start some with `dask worker`, and run the same command again to resume."
            )
        return self._threads

    def run(self, task: Task) -> Outcome | None:
        """Do a task on the cluster and write its output here. None means that it has to be done on this machine."""
        if not worth_reading(task.file):
            return None
        try:
            content = Path(task.file).read_bytes()
        except OSError:
            return None
        outcome, written = self._answer(task, content)
        if outcome.links:  # only this machine is sure to see the linked files
            return None
        try:
            for path, data in written.items():
                with writing(path) as draft:
                    draft.write_bytes(data)
        except InputError as error:
            return failure(task.file, explain(error))
        return outcome

    def close(self) -> None:
        """Disconnect, which cancels our tasks. The cluster stays up."""
        self._client.close()

    def _answer(self, task: Task, content: bytes) -> tuple[Outcome, dict[str, bytes]]:
        from distributed import KilledWorker

        names = os.path.basename(task.file), task.output and os.path.basename(task.output)
        for _ in range(ATTEMPTS):
            try:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    future = self._client.submit(_Parcel(task, names, content), pure=False)
                return future.result()
            except KilledWorker:
                message = "Each Dask worker that took this file died. It may be too large for their memory."
            except Exception as error:
                if self._client.status != "running":
                    raise self._lost() from None
                message = (
                    f"The cluster could not run this file ({type(error).__name__}: {error!s:.300}). "
                    f"Install compas_offcut {__version__} and the same Dask for the scheduler and each worker."
                )
        return failure(task.file, message), {}

    def _lost(self) -> ServiceError:
        return ServiceError(
            f"The scheduler at {self._address} has gone. Start it, and run the same command again to resume."
        )


def _check_versions(address: str) -> None:
    """Refuse a scheduler of another release. It is asked first, since a client may not even connect to it."""
    from distributed import Security, rpc, versions

    async def ask() -> dict[str, Any]:
        secure = Security().get_connection_args("client")
        async with rpc(address, timeout=CONNECT_SECONDS, connection_args=secure) as scheduler:
            return await asyncio.wait_for(scheduler.versions(), 2 * CONNECT_SECONDS)

    with ThreadPoolExecutor(1) as thread:  # in a notebook, this thread has an event loop already
        theirs = thread.submit(lambda: asyncio.run(ask())).result()["packages"]
    ours = versions.get_versions()["packages"]
    differing = [name for name in ("dask", "distributed") if theirs.get(name) != ours[name]]
    if differing:
        there, here = (" and ".join(f"{name} {its.get(name)}" for name in differing) for its in (theirs, ours))
        raise ServiceError(
            f"The versions of Dask differ: the scheduler at {address} has {there}, and this machine has {here}. "
            "Install one version for the scheduler, each worker and yourself."
        )


class _Parcel:
    """A task with its file. It is one callable, so that Dask does not look inside it."""

    def __init__(self, task: Task, names: Any, content: bytes) -> None:
        self.task, self.names, self.content, self.version = task, names, content, __version__

    def __call__(self) -> tuple[Outcome, dict[str, bytes]]:
        if self.version != __version__:
            raise ServiceError(f"a worker has version {__version__}")
        task = self.task
        with tempfile.TemporaryDirectory(prefix="offcut-") as folder:
            source = Path(folder, "in", self.names[0])
            target = Path(folder, "out", self.names[1]) if task.output else None
            source.parent.mkdir()
            source.write_bytes(self.content)
            outcome = _WORKERS.run(task._replace(file=str(source), output=str(target) if target else None))
            if outcome.error:
                error = outcome.error.replace(str(source), task.file).replace(str(target), str(task.output))
                return outcome._replace(file=task.file, error=error), {}
            written, notes = {}, outcome.notes
            for here, home in zip(files_written(str(target) if target else None), files_written(task.output)):
                notes = [note.replace(here, home) for note in notes]
                if os.path.exists(here):
                    written[home] = Path(here).read_bytes()
            return outcome._replace(file=task.file, output=task.output, notes=notes), written
