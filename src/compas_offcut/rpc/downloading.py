"""Set the solver up with the running Python's own pip, in folders of ours. Rhino's environments are never touched."""

from __future__ import annotations

import atexit
import os
import platform
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from compas_offcut.cancelling import Cancelled
from compas_offcut.errors import ServiceError
from compas_offcut.rpc import checkup, libraries, logs
from compas_offcut.rpc.client import Client
from compas_offcut.rpc.interpreter import Interpreter, last_words

# The solver works without these, so a system with no build of one loses only what is named.
DISPENSABLE = {"rhino3dm": "Load and Save cannot use .3dm files"}

_AGAIN = "then press set_up on the Setup component"
_NO_WHEEL = re.compile(r"No matching distribution found for ([\w.-]+)")
# In this order, since pip ends each failure of the network by saying that it found no distribution.
_CAUSES = (
    ("No module named pip", "Rhino's Python has no pip. In the ScriptEditor, reset the Python 3 runtime"),
    (
        r"ProxyError|Tunnel connection failed|\b407 ",
        "A proxy refused the download. Ask who runs your network for its address, give that to the input proxy",
    ),
    (
        r"CERTIFICATE_VERIFY_FAILED|SSLError",
        "The download's certificate was not trusted, as happens behind a company's firewall. Use another network, "
        "or have the variable PIP_CERT set to the company's certificate",
    ),
    (
        r"NewConnectionError|ConnectTimeout|ReadTimeout|ConnectionResetError|ProtocolError|NameResolution",
        "The package index cannot be reached. Go online, or give the input proxy if your network has one",
    ),
    (r"Errno 28|WinError 112", "The disk is full. Free 1 GB"),
    (r"Errno 13|WinError 5\b", "The folder cannot be written. Set the variable OFFCUT_HOME to one that can"),
)


def set_up(
    parts: Sequence[str], tell: Callable[[str], None], wanted: Callable[[], bool], proxy: str | None = None
) -> list[str]:
    """Download each part into a new folder and try it. Returns a warning for each library that had to be left out.

    Parameters
    ----------
    parts
        Keys of `libraries.requirements`, with the solver first if it is among them.
    tell
        Gets a few words on each step.
    wanted
        When it turns false, the download stops and `Cancelled` is raised.
    """
    libraries.tidy()
    warnings = []
    for part in parts:
        try:
            folder = libraries.new_folder(part)
        except OSError as error:
            raise ServiceError(
                f"{libraries.root()} cannot be written: {error.strerror}. "
                f"Set the variable OFFCUT_HOME to a folder that can, {_AGAIN}."
            ) from None
        try:
            left_out = _download(libraries.requirements()[part], folder, tell, wanted, proxy)
            if not left_out and not any(folder.iterdir()):  # pip passes over what is not for this Python
                left_out = [f"The extra {part} needs a later Python than this Rhino's {platform.python_version()}."]
            if part == libraries.SOLVER:
                tell("trying the solver")
                with Client(Interpreter.of_folders([folder])) as client:
                    checkup.solve_trial(client, "highs")
            (folder / libraries.READY).write_text("".join(f"{line}\n" for line in left_out), encoding="utf-8")
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        warnings += left_out
    return warnings


def _download(
    needed: list[str], folder: Path, tell: Callable[[str], None], wanted: Callable[[], bool], proxy: str | None
) -> list[str]:
    log = logs.new_log("setup")
    if _pip(needed, folder, log, tell, wanted, proxy) == 0:
        return []
    output = log.read_text(encoding="utf-8", errors="replace")
    cause = next((text for pattern, text in _CAUSES if re.search(pattern, output)), None)
    if cause is None and (missing := _NO_WHEEL.search(output)):
        name, system = missing[1], f"Python {platform.python_version()} on {platform.platform(terse=True)}"
        others = [requirement for requirement in needed if not requirement.startswith(name)]
        if name in DISPENSABLE and others != needed:
            warning = f"{name} has no build for {system}, so {DISPENSABLE[name]}. Update the system to get it."
            return [warning, *_download(others, folder, tell, wanted, proxy)]
        cause = f"{name} has no build for {system}. Update the system or Rhino"
    cause = cause or f"pip said: {last_words(output, 2).rstrip('.')}. Mend that"
    raise ServiceError(f"The solver could not be set up. {cause}, {_AGAIN}. The log is {log}.")


def _pip(
    needed: list[str],
    folder: Path,
    log: Path,
    tell: Callable[[str], None],
    wanted: Callable[[], bool],
    proxy: str | None,
) -> int:
    """Run pip to its end. The user's own settings for it hold, such as a company's index."""
    host = Interpreter.of_folders([])
    options = host.launch_options()
    options["env"].update(PIP_REQUIRE_VIRTUALENV="0", **({"PIP_PROXY": proxy} if proxy else {}))
    command = [
        host.python,
        "-I",
        "-u",
        "-X",
        "utf8",
        "-m",
        "pip",
        "install",
        "--target",
        os.fspath(folder),
        "--no-user",
    ]
    command += ["--only-binary=:all:", "--no-compile", "--no-input", "--progress-bar=off", "--retries=2"]
    command += ["--disable-pip-version-check", "--no-warn-conflicts", *needed]
    try:
        with log.open("ab") as output:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **options)
    except OSError as error:
        raise ServiceError(
            f"{host.python} cannot be run: {error.strerror}. Allow it in your security software, {_AGAIN}."
        ) from None
    atexit.register(process.kill)
    try:
        while process.poll() is None:
            if not wanted():
                raise Cancelled("The set-up was stopped.")
            tell(_progress(log.read_text(encoding="utf-8", errors="replace")))
            time.sleep(0.1)
        return process.returncode
    finally:
        process.kill()
        process.wait()
        atexit.unregister(process.kill)


def _progress(output: str) -> str:
    names = re.findall(r"(?m)^Collecting ([\w.-]+)", output)
    if "Installing collected packages" in output:
        return f"unpacking {len(names)} libraries"
    return f"library {len(names)}: {names[-1]}" if names else "connecting"
