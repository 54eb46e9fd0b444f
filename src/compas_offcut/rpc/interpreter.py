"""Which Python runs the solver, and how to start it from inside another program."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from compas_offcut.errors import ServiceError
from compas_offcut.rpc import libraries

RECORD = "installed.json"  # `offcut install` writes it into Rhino's copy of the package
RECORD_VERSION = 1

# Who installed from Rhino's package manager has no `offcut` command, so the remedies differ.
IN_YAK = libraries.LISTED.exists()
if IN_YAK:
    REINSTALL = "Press set_up on the Setup component, which installs the solver."
    DOCTOR = "Press check on the Setup component"
else:
    REINSTALL = "Run 'offcut install' in a terminal where compas_offcut is installed, then restart Rhino."
    DOCTOR = "Run 'offcut doctor'"

_NO_WINDOW = 0x08000000  # CREATE_NO_WINDOW, which `subprocess` names on Windows only
_HOST_VARIABLES = ("PYTHON", "__PYVENV_LAUNCHER__", "VIRTUAL_ENV", "OFFCUT_FOLDERS")
# Like ``-m``, but a stray random.py in the working folder cannot stand in for a library. Rhino's Python may
# ignore PYTHONPATH, so our folders come in a variable that this code reads itself.
_RUN_MODULE = (
    "import os, sys; sys.path[:] = filter(None, os.environ.get('OFFCUT_FOLDERS', '').split(os.pathsep) + sys.path); "
    "import runpy; runpy.run_module(sys.argv.pop(1), run_name='__main__', alter_sys=True)"
)


class NotSetUp(ServiceError):
    """The solver's libraries have not been downloaded yet."""


class Interpreter(NamedTuple):
    """A Python that has the whole package, and the environment variables that it needs."""

    python: str
    variables: dict[str, str]

    @classmethod
    def current(cls) -> Interpreter:
        """The running interpreter. Links are not followed, since that would leave a virtual environment."""
        variables = {}
        for name in ("PYTHONPATH", "PYTHONHOME", "PYTHONUSERBASE", "GRB_LICENSE_FILE"):
            if os.environ.get(name):
                variables[name] = os.pathsep.join(map(os.path.abspath, os.environ[name].split(os.pathsep)))
        return cls(os.path.abspath(sys.executable), variables)

    @classmethod
    def of_folders(cls, folders: Sequence[Path]) -> Interpreter:
        """The running Python's own executable, with this copy of the package and the libraries in these folders."""
        python = libraries.host_python()
        if python is None:
            raise ServiceError(
                f"Rhino's Python has no executable near {Path(os.__file__).parent}. "
                "In the ScriptEditor, reset the Python 3 runtime, and restart Rhino."
            )
        path = os.pathsep.join(map(str, [libraries.PACKAGE.parent, *folders]))
        return cls(str(python), {"OFFCUT_FOLDERS": path, "PYTHONPATH": path} if folders else {})

    @classmethod
    def find(cls, python: Interpreter | str | os.PathLike[str] | None = None) -> Interpreter:
        """The one given; else that of OFFCUT_PYTHON; else the installed one; else, outside Rhino, the running one."""
        if isinstance(python, Interpreter):
            return python
        named = python or os.environ.get("OFFCUT_PYTHON")
        if named:
            path, current = os.path.abspath(os.path.expanduser(named)), cls.current()
            return current if path == current.python else cls(path, {})
        record = read_record(libraries.PACKAGE)
        if record:
            return cls(record["python"], record["variables"])
        if IN_YAK:
            folders = libraries.ready()
            if libraries.SOLVER not in folders:
                raise NotSetUp(f"The solver is not set up yet. {REINSTALL}")
            return cls.of_folders([folders.pop(libraries.SOLVER), *folders.values()])
        if "Rhino" in sys.modules:
            raise ServiceError(f"No interpreter is recorded for the solver. {REINSTALL}")
        return cls.current()

    def command(self, module: str, arguments: Sequence[str]) -> list[str]:
        """The command that runs a module. With folders of ours, nothing that Rhino has installed is on its path."""
        isolation = ["-I", "-S", "-X", "utf8"] if "OFFCUT_FOLDERS" in self.variables else []
        return [self.python, *isolation, "-c", _RUN_MODULE, module, *arguments]

    def launch_options(self) -> dict[str, Any]:
        """Arguments for `subprocess`: none of the host's Python settings, and no console window."""
        env = {name: value for name, value in os.environ.items() if not name.upper().startswith(_HOST_VARIABLES)}
        env.update(self.variables, PYTHONIOENCODING="utf-8")
        if sys.platform != "win32":
            return {"env": env, "start_new_session": True}
        libraries = Path(self.python).parent / "Library" / "bin"  # a conda environment that is not activated
        if libraries.is_dir():
            env["PATH"] = f"{libraries}{os.pathsep}{env.get('PATH', '')}"
        return {"env": env, "creationflags": _NO_WINDOW}

    def run(
        self, module: str, arguments: Sequence[str], timeout: float | None, given: str = ""
    ) -> subprocess.CompletedProcess[str]:
        """Run a module to its end, with no shell, and capture what it prints."""
        try:
            return subprocess.run(
                self.command(module, arguments),
                input=given,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=timeout,
                **self.launch_options(),
            )
        except subprocess.TimeoutExpired:
            raise ServiceError(
                f"The work on files took over {timeout:g} s and was stopped. Raise the time-out."
            ) from None
        except OSError as error:
            raise self.unusable(error) from None

    def unusable(self, error: OSError) -> ServiceError:
        """The error for an interpreter that the system would not start."""
        return ServiceError(f"The solver's interpreter {self.python} cannot be run: {error.strerror}. {REINSTALL}")


def read_record(package: Path) -> dict[str, Any] | None:
    """What `offcut install` recorded in a copy of the package. None where it is not such a copy."""
    path = package / RECORD
    if not path.exists():
        return None
    kinds = {"version": int, "release": str, "python": str, "variables": dict, "files": list, "components": list}
    try:
        record = json.loads(path.read_text(encoding="utf-8-sig"))
        sound = all(isinstance(record[key], kind) for key, kind in kinds.items()) and all(
            isinstance(text, str) for text in (*record["variables"].values(), *record["files"], *record["components"])
        )
    except (OSError, ValueError, TypeError, KeyError):
        sound = False
    if not sound:
        raise ServiceError(f"{path} is damaged. Delete the folder {package}. {REINSTALL}")
    if record["version"] > RECORD_VERSION:
        raise ServiceError(f"{path} was written by compas_offcut {record['release']}. Use that release or a later one.")
    return record


def last_words(output: str, lines: int = 3) -> str:
    """The end of what a process printed, which is where Python gives the cause of a failure."""
    told = [line for line in output.splitlines() if line.strip() and not line.startswith((" ", "Traceback"))]
    return " | ".join(told[-lines:])[-600:] or "it printed nothing"
