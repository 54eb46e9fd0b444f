"""The client's hold on one running service: starting it, talking to it, ending it."""

from __future__ import annotations

import os
import re
import socket
import subprocess
import time
from collections.abc import Callable
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any

from compas_offcut import __version__
from compas_offcut.cancelling import Cancelled
from compas_offcut.errors import ServiceError
from compas_offcut.rpc import logs, wire
from compas_offcut.rpc.interpreter import REINSTALL, Interpreter, last_words

START_TIME = 30.0  # seconds; a virus scanner can hold up the first start of an interpreter
GREETING_TIME = 2.0  # seconds for a program that we did not start to say who it is

GLANCE = 0.05  # seconds between looks at whether an answer is still wanted

BROKEN = (OSError, HTTPException, ValueError)  # no answer, or one that is not XML-RPC


class Link:
    """A service of our own version on a known port. `process` is None unless we started it."""

    def __init__(self, port: int, timeout: float, process: subprocess.Popen[bytes] | None = None) -> None:
        self.port, self.process = port, process
        self._spare: list[HTTPConnection] = []
        with closing(self._connection(timeout)) as connection:
            self.identity = _identify(connection)

    @classmethod
    def join(cls, port: int) -> Link | None:
        """The service that runs on this port already, if it is ours and of our version."""
        try:
            return cls(port, GREETING_TIME)
        except (*BROKEN, ServiceError):
            return None

    @classmethod
    def start(cls, interpreter: Interpreter, port: int) -> Link:
        """A new service, which ends when this process does."""
        log = logs.new_log()
        flags = [f"--port={port}", f"--parent={os.getpid()}", f"--log={log}"]
        try:
            with log.open("ab") as output:
                process = subprocess.Popen(
                    interpreter.command("compas_offcut.rpc", flags),
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=output,
                    cwd=log.parent if log.parent == logs.log_folder() else Path(interpreter.python).anchor,
                    **interpreter.launch_options(),
                )
        except OSError as error:
            raise interpreter.unusable(error) from None
        try:
            return cls(_announced_port(process, log), START_TIME, process)
        except BaseException as error:
            _kill(process)
            if not isinstance(error, BROKEN):
                raise
            raise ServiceError(
                f"The solver service did not start with {interpreter.python}: {error}. {REINSTALL} The log is {log}."
            ) from None

    @property
    def alive(self) -> bool:
        """False once a service that we started has ended."""
        return self.process is None or self.process.poll() is None

    def request(self, body: bytes, timeout: float | None, wanted: Callable[[], bool] | None = None) -> Any:
        """Send one call, on a connection that is open already where there is one. Threads may call at once.

        When `wanted` turns false the connection is closed, which tells the service to drop the call.
        """
        with suppress(IndexError, ConnectionError):  # none is spare, or the service has closed a quiet one
            return self._exchange(self._spare.pop(), body, timeout, wanted)
        connection = self._connection(timeout)
        try:
            # Since the last call, the service may have gone and another program taken its port.
            if _identify(connection)["pid"] != self.identity["pid"]:
                raise ConnectionError
        except BaseException as error:
            connection.close()
            if isinstance(error, ServiceError):
                raise ConnectionError from None
            raise
        return self._exchange(connection, body, timeout, wanted)

    def close(self) -> None:
        """Hang up, and end the service if we started it. It holds nothing that needs saving."""
        spare, self._spare = self._spare, []
        for connection in spare:
            connection.close()
        if self.process:
            _kill(self.process)

    def _connection(self, timeout: float | None) -> HTTPConnection:
        return HTTPConnection(wire.HOST, self.port, timeout=timeout)

    def _exchange(
        self, connection: HTTPConnection, body: bytes, timeout: float | None, wanted: Callable[[], bool] | None
    ) -> Any:
        try:
            if connection.sock:
                connection.sock.settimeout(timeout)
            _post(connection, body)
            if wanted:
                _await_answer(connection.sock, timeout, wanted)
            answer = _answer(connection)
        except BaseException:
            connection.close()
            raise
        self._spare.append(connection)
        return answer


def _post(connection: HTTPConnection, body: bytes) -> None:
    connection.request("POST", "/RPC2", body, {"Content-Type": "text/xml"})


def _await_answer(line: socket.socket, timeout: float | None, wanted: Callable[[], bool]) -> None:
    started = time.monotonic()
    line.settimeout(GLANCE)
    while wanted():
        try:
            line.recv(1, socket.MSG_PEEK)
            return line.settimeout(timeout)
        except socket.timeout:
            if timeout is not None and time.monotonic() - started > timeout:
                raise
    raise Cancelled("The answer is no longer wanted.")


def _answer(connection: HTTPConnection, most: int | None = None) -> Any:
    with connection.getresponse() as response:
        if response.status != 200:
            raise ValueError(f"it answered {response.status} {response.reason!r:.200}")
        (answer,) = wire.from_xml(response.read(most))[1]
    return answer


def _identify(connection: HTTPConnection) -> dict[str, Any]:
    _post(connection, wire.IDENTIFY)
    identity = _answer(connection, 1 << 16)
    if not isinstance(identity, dict) or identity.get("service") != wire.SERVICE:
        raise ValueError("another program answered")
    if identity.get("version") != __version__:
        raise ServiceError(
            f"This is compas_offcut {__version__}, but the solver in {identity.get('python')} is "
            f"{identity.get('version')}. {REINSTALL}"
        )
    return identity


def _announced_port(process: subprocess.Popen[bytes], log: Path) -> int:
    deadline = time.monotonic() + START_TIME
    while time.monotonic() < deadline:
        ended, output = process.poll() is not None, log.read_text(encoding="utf-8", errors="replace")
        if ended:
            raise ChildProcessError(f"{last_words(output).rstrip('.')} (exit status {process.returncode})")
        if found := re.search(rf"{re.escape(wire.LISTENING)}(\d+)\n", output):
            return int(found[1])
        time.sleep(0.01)
    raise TimeoutError(f"it was not listening after {START_TIME:g} s")


def _kill(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(subprocess.TimeoutExpired):
        process.wait(5)
