"""Check each link from a Grasshopper component to the solver, by using it, and name the remedy for a broken one."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from compas_offcut import __version__
from compas_offcut.delivery.building import user_objects
from compas_offcut.delivery.install import Places, package_files, places
from compas_offcut.errors import OffcutError
from compas_offcut.model import Floor, Room
from compas_offcut.rpc import Client
from compas_offcut.rpc.interpreter import Interpreter, read_record

OLDEST_COMPAS = (2, 10)

_INSTALL = "Run 'offcut install', then restart Rhino."
_MEND = "Install compas_offcut again in that interpreter, with pip, and run 'offcut install' from there."


class Finding(NamedTuple):
    """The state of one link: "ok", "note" (it may be as intended) or "fault"."""

    link: str
    state: str
    detail: str
    remedy: str = ""


def doctor(folder: str | os.PathLike[str] | None = None, rhino: str = "8.0") -> list[Finding]:
    """Check the installation that `install` made with the same arguments. It changes nothing there."""
    where, interpreter = places(folder, rhino), None
    if where is None:
        remedy = "To check an installation in another folder, give it with --folder."
        findings = [Finding("Rhino", "note", "Rhino does not run on this system.", remedy)]
    else:
        side, interpreter = _rhino_side(where)
        findings = [*_rhino(where), side, _components(where)]
    chosen = Interpreter.find(None if os.environ.get("OFFCUT_PYTHON") else interpreter)
    return [*findings, *_solver(chosen)]


def _rhino(where: Places) -> Iterator[Finding]:
    if where.settings is None:
        return
    runtimes = sorted(Path.home().glob(f".rhinocode/py3*-rh{where.settings.stem}"))
    if not runtimes:
        detail = f"Rhino {where.settings.name} has not set up its Python 3 under {Path.home() / '.rhinocode'}."
        yield Finding("Rhino", "note", detail, "Start Rhino and run its ScriptEditor command once.")
        return
    yield Finding("Rhino", "ok", f"Its Python 3 is in {runtimes[-1]}.")
    names = [path.name for path in runtimes[-1].glob("site-envs/default*/compas-*.dist-info")]
    versions = [(int(found[1]), int(found[2])) for name in names if (found := re.match(r"compas-(\d+)\.(\d+)", name))]
    if not versions:
        remedy = "Place a component while online: Rhino then installs COMPAS."
        yield Finding("COMPAS in Rhino", "note", "It is not there yet.", remedy)
    elif OLDEST_COMPAS <= max(versions) < (3, 0):
        yield Finding("COMPAS in Rhino", "ok", "Version {}.{}.".format(*max(versions)))
    else:
        remedy = "Run a script in Rhino whose first line is '# r: compas>={}.{}', then restart.".format(*OLDEST_COMPAS)
        yield Finding("COMPAS in Rhino", "fault", "Version {}.{} is not supported.".format(*max(versions)), remedy)


def _rhino_side(where: Places) -> tuple[Finding, Interpreter | None]:
    try:
        record = read_record(where.package)
    except OffcutError as error:
        return Finding("Rhino side", "fault", "Its record cannot be used.", str(error)), None
    if record is None:
        return Finding("Rhino side", "fault", f"It is not installed in {where.package.parent}.", _INSTALL), None
    if where.shared and (other := where.shared / where.package.name).exists():
        finding = Finding("Rhino side", "fault", f"Rhino would load {other} in its place.", "Remove that folder.")
    elif record["release"] != __version__:
        finding = Finding("Rhino side", "fault", f"It is {record['release']}, and this is {__version__}.", _INSTALL)
    else:
        finding = _compared("Rhino side", where.package, package_files())
    return finding, Interpreter(record["python"], record["variables"])


def _components(where: Places) -> Finding:
    return _compared("Components", where.components, user_objects())


def _compared(link: str, folder: Path, expected: dict[str, bytes]) -> Finding:
    wrong = [name for name, data in expected.items() if _bytes(folder / name) != data]
    if not wrong:
        return Finding(link, "ok", f"{len(expected)} files in {folder}.")
    detail = f"{len(wrong)} of {len(expected)} files in {folder} are missing or out of date, such as {wrong[0]}."
    return Finding(link, "fault", detail, _INSTALL)


def _bytes(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None


def _solver(interpreter: Interpreter) -> Iterator[Finding]:
    if not os.path.isfile(interpreter.python):
        remedy = "Correct or remove the variable OFFCUT_PYTHON." if os.environ.get("OFFCUT_PYTHON") else _INSTALL
        yield Finding("Interpreter", "fault", f"{interpreter.python} is not there.", remedy)
        return
    yield Finding("Interpreter", "ok", interpreter.python)
    with Client(interpreter, timeout=60) as client:
        service = _tried("Service", lambda: "It started on port {port}. The log is {log}.".format(**client.status()))
        yield service
        if service.state == "ok":
            yield _tried("Solver auto", lambda: _solve(client, "auto"))
            yield _tried("Solver highs", lambda: _solve(client, "highs"))
            yield _tried("Solver gurobi", lambda: _solve(client, "gurobi"), "note", "Gurobi is optional.")
            yield _tried("Files", lambda: _save_and_load(client))


def _tried(link: str, trial: Callable[[], str], state: str = "fault", remedy: str = _MEND) -> Finding:
    try:
        return Finding(link, "ok", trial())
    except OffcutError as error:
        return Finding(link, state, str(error), remedy)


def _two_rooms() -> Floor:
    return Floor([Room.rectangle(0, 0, 3040, 3000), Room.rectangle(3140, 0, 2660, 3000)])


def _solve(client: Client, solver: str) -> str:
    result = client.optimise(_two_rooms(), module=300, solver=solver)
    if result.after.offcut > 0.5:  # moving the one wall by 40 makes both rooms fit
        raise OffcutError(f"It left {result.after.offcut:g} mm of offcut on a floor that needs none.")
    return f"It took a trial floor from {result.before.offcut:g} mm of offcut to none."


def _save_and_load(client: Client) -> str:
    with tempfile.TemporaryDirectory() as folder:
        client.write(Path(folder, "trial.3dm"), _two_rooms())
        rooms = sum(len(floor.rooms) for floor in client.read(Path(folder, "trial.3dm")))
    if rooms != 2:
        raise OffcutError(f"A .3dm file of 2 rooms came back with {rooms}.")
    return "A trial floor was saved as .3dm and loaded again."
