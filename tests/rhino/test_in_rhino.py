"""Run the checks in inside/ as Rhino would run our code.

They get a Python 3.9 of their own with nothing on its path but COMPAS, the stand-in, and what `offcut install` wrote.
The scripts come out of the installed .ghuser files, and start a real solver service.
"""

import ast
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import compas
import pytest

from compas_offcut.delivery import building, install

HERE = Path(__file__).resolve().parent
CHECKS = [
    f"{path.stem} {node.name}"
    for path in sorted(HERE.glob("inside/check_*.py"))
    for node in ast.parse(path.read_text(encoding="utf-8")).body
    if isinstance(node, ast.FunctionDef) and not ast.unparse(node.args)  # a function with arguments is a helper
]


def version(python):
    return subprocess.run([python, "-V"], capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def python():
    """Python 3.9, as in Rhino 8, where there is one. Else the running Python."""
    kept = [
        path
        for folder in (".pyenv/versions", ".local/share/uv/python")
        for path in Path.home().glob(f"{folder}/*3.9.*/bin/python")
    ]
    found = filter(None, [sys.executable, shutil.which("python3.9"), *kept])
    return next((path for path in found if version(path).startswith("Python 3.9.")), sys.executable)


@pytest.fixture(scope="module")
def rhino(python, tmp_path_factory):
    root = tmp_path_factory.mktemp("rhino")
    install.install(root)
    building.build_definition(root / "built")
    shutil.copytree(Path(compas.__file__).parent, root / "compas" / "compas", ignore=shutil.ignore_patterns("*.pyc"))
    path = [HERE / "inside", HERE / "stand_in", root / "scripts", root / "compas"]
    env = {name: value for name, value in os.environ.items() if name != "OFFCUT_PYTHON"}
    env.update(OFFCUT_BUILT=str(root / "UserObjects"), OFFCUT_HOME=str(root / "home"))
    env.update(OFFCUT_EXAMPLES=str(HERE.parents[1] / "examples"))
    command = [python, "-I", "-S", "-X", "utf8", HERE / "inside" / "runner.py", *path]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=env, cwd=root
    ) as process:
        yield process


def test_the_python_is_that_of_rhino_8(python):
    if not (os.environ.get("OFFCUT_RHINO_KIT") or version(python).startswith("Python 3.9.")):
        pytest.skip("there is no Python 3.9 here, so the scripts run on this one")
    assert version(python).startswith("Python 3.9."), "Put a python3.9 on the PATH."


@pytest.mark.parametrize("check", CHECKS)
def test_in_rhino(rhino, check):
    print(check, file=rhino.stdin, flush=True)
    if failure := json.loads(rhino.stdout.readline()):
        pytest.fail(failure, pytrace=False)


def test_python_39_builds_the_same_files(python, tmp_path):
    code = "import sys; from compas_offcut.delivery.building import build_all; build_all(sys.argv[1])"
    env = {**os.environ, "PYTHONPATH": str(Path(building.__file__).parents[2])}
    subprocess.run([python, "-S", "-c", code, tmp_path / "old"], env=env, check=True)
    for path in building.build_all(tmp_path / "new"):
        assert path.read_bytes() == (tmp_path / "old" / path.name).read_bytes(), path.name
