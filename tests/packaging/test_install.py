"""The package as users get it. Dependencies come from this environment, so that no test needs the network."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
HEAVY = {"numpy", "scipy", "shapely", "highspy", "gurobipy", "rhino3dm", "ezdxf", "ifcopenshell", "openpyxl", "dask"}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A copy of what the package is built from."""
    folder = tmp_path_factory.mktemp("project")
    for name in ("src", "ghuser_components", "examples"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


def wheel(project, folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder / "dist", project)
    return next((folder / "dist").glob("*.whl"))


def git_url(project, folder):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    clone = shutil.copytree(project, folder / "clone")
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=Test", "-c", "user.email=t@example.org", "commit", "-mA"],
    ):
        run("git", *command, cwd=clone)
    return f"git+{clone.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_package_runs_the_main_job(source, project, tmp_path):
    site = tmp_path / "site"
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--target", site]
    run(sys.executable, "-m", "pip", "install", *options, source(project, tmp_path))
    here = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    assert str(site) in run(sys.executable, "-c", "import compas_offcut; print(compas_offcut.__file__)", **here)

    offcut = [sys.executable, "-m", "compas_offcut"]
    run(*offcut, "examples", **here)
    job = ["optimise", "examples/apartment.3dm", "--apply", "-o", "out.3dm", "--report", "out.html", "--json"]
    (floor,) = json.loads(run(*offcut, *job, **here))["floors"]
    assert floor["after"]["offcut"] < floor["before"]["offcut"]
    assert "<svg" in (tmp_path / "out.html").read_text(encoding="utf-8")
    run(*offcut, "components", "-o", "parts", **here)
    assert len(list((tmp_path / "parts").rglob("*.ghuser"))) == len(list(ROOT.glob("ghuser_components/*/code.py")))
    assert list(site.glob("bin/offcut*"))


@pytest.mark.parametrize(
    "script",
    [
        "from compas_offcut.cli import main\nsys.argv = ['offcut', '--help']\nwith suppress(SystemExit): main()",
        "import compas_offcut.model, compas_offcut.rpc.client, compas_offcut.rhino",
    ],
)
def test_help_and_the_rhino_side_load_no_solver_or_file_library(script):
    # COMPAS loads NumPy by itself where that is installed, so it is held against a plain import of COMPAS.
    def loaded(code):
        code = f"import sys\nfrom contextlib import suppress\n{code}\nprint(*sys.modules)"
        return HEAVY.intersection(run(sys.executable, "-c", code).splitlines()[-1].split())

    assert loaded(script) <= (loaded("import compas.data") if "model" in script else set())
