"""How long a service lives, and its log."""

import os
import platform
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from compas.rpc import Proxy

from compas_offcut import api
from compas_offcut.errors import ServiceError
from compas_offcut.rpc import Client, logs

OURS = "from compas_offcut.rpc import Client; client = Client(); print(client.status()['pid'], flush=True); input()"
BY_HAND = (
    "import subprocess, sys; command = [sys.executable, '-m', 'compas_offcut.rpc', '--port=0']; "
    "child = subprocess.Popen(command, stdout=subprocess.PIPE); child.stdout.readline(); "
    "print(child.pid, flush=True); input()"
)


@pytest.mark.parametrize(("script", "killed"), [(OURS, True), (OURS, False), (BY_HAND, True)])
def test_a_service_ends_with_the_process_that_started_it(soon, gone, script, killed):
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as owner:
        pid = int(owner.stdout.readline())
        time.sleep(0.5)
        assert not gone(pid)
        owner.kill() if killed else owner.communicate(b"\n")
        assert soon(lambda: gone(pid))


def test_offcut_serve_answers_a_proxy(floor):
    command = [sys.executable, "-m", "compas_offcut", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            port = int(process.stdout.readline().rpartition(":")[2])
            proxy = Proxy("compas_offcut.api", python=sys.executable, port=port, service="compas_offcut.rpc")
            assert proxy.optimise(floor, module=300).after == api.optimise(floor, module=300).after
            proxy.stop_server()
            assert (process.wait(20), process.stderr.read()) == (0, "")
        finally:
            process.kill()


def test_a_forgotten_client_ends_its_service(gone):
    assert gone(Client().status()["pid"])


def test_an_idle_service_stops_but_not_while_a_caller_waits(start, floor):
    with start("--idle=1") as service:
        with pytest.raises(ServiceError, match="no answer in 2 s"):
            Client(port=service.port, timeout=2).check(floor, 666)
        assert service.process.wait(20) == 0  # though the solve is still spinning
    assert "Stopped: no call for 1 s" in service.log.read_text()


@pytest.mark.parametrize("stop", [lambda s: s.proxy().stop_server(), lambda s: s.process.terminate()])
def test_a_service_stops_when_told(start, stop):
    with start(before="") as service:
        assert service.proxy()._server.ping() == 1
        stop(service)
        assert service.process.wait(20) == 0 or sys.platform == "win32"


def test_a_stuck_solve_blocks_no_other_caller(start, floor, soon):
    with ThreadPoolExecutor(1) as pool, start() as service:
        stuck = pool.submit(service.proxy().check, floor, 666)
        assert soon(lambda: "spinning" in service.log.read_text())
        assert Client(port=service.port).optimise(floor).after == api.optimise(floor).after
        assert not stuck.done()


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc has to be asked")
def test_the_memory_of_a_large_solve_is_given_back(start, floor, soon):
    with start() as service:
        client, process = Client(port=service.port), psutil.Process(service.process.pid)
        client.check(floor)
        before = process.memory_info().rss
        client.check(floor, 670)
        assert soon(lambda: process.memory_info().rss - before < 20e6)


def test_output_goes_to_a_log_that_stays_small(start, floor, soon):
    with start() as service:  # nobody reads its pipes
        assert Client(port=service.port, timeout=30).check(floor, 667).module == 667
        assert soon(lambda: service.log.stat().st_size < logs.LARGEST_LOG)
        assert os.path.getsize(f"{service.log}.1") > logs.LARGEST_LOG


def test_a_bug_is_logged_and_the_service_goes_on(start, floor):
    with start() as service:
        client = Client(port=service.port)
        with pytest.raises(ServiceError, match=f"KeyError: 'a bug'.*{service.log.name}"):
            client.check(floor, 668)
        assert client.status()["pid"] == service.process.pid
    assert "Traceback" in service.log.read_text()


def test_the_solver_loads_before_any_call(start, soon):
    tell = "import os, sys; sys.addaudithook(lambda e, a: e == 'import' and a[0] == 'numpy' and os.write(1, b'NUMPY'))"
    with start(before=tell) as service:  # it has said that it listens, so the import came afterwards
        assert soon(lambda: "NUMPY" in service.log.read_text())


def test_old_logs_make_way(home):
    made = [logs.new_log() for _ in range(logs.KEPT_LOGS + 5)]
    assert len(list((home / "logs").iterdir())) == logs.KEPT_LOGS
    assert made[-1].exists()


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--port={port}", "another program has it"),
        ("--port=70000", "Give 1 to 65535"),
        ("--idle=-1", "The idle time"),
        ("--parent=-5", "is not running"),
        ("--log={folder}", "cannot be written"),
    ],
)
def test_a_service_that_cannot_start_says_why(service, flag, message):
    command = [sys.executable, "-m", "compas_offcut.rpc", "--port=0", flag.format(**vars(service))]
    done = subprocess.run(command, capture_output=True, text=True, timeout=30)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
