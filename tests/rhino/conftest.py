import os
from pathlib import Path

import pytest

from compas_offcut.delivery import archive, building


@pytest.fixture(scope="session")
def kit():
    """The folder that .ci/rhino-setup fills."""
    named = os.environ.get("OFFCUT_RHINO_KIT")
    folder = Path(named or Path(__file__).resolve().parents[2] / "build" / "rhino")
    if not named and not folder.is_dir():
        pytest.skip("run .ci/rhino-setup first")
    return folder


@pytest.fixture(scope="session")
def real_user_objects(kit):
    """The contents of the user objects in the compas-fab wheel."""
    found = [path.read_bytes() for path in sorted((kit / "fab").rglob("*.ghuser"))]
    assert len(found) == 38
    return found


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    return archive.loads(building.build_definition(tmp_path_factory.mktemp("example")).read_bytes())
