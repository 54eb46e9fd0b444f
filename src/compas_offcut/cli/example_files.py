"""`offcut examples`: the files that the manual uses, for someone who has only the installed package."""

from __future__ import annotations

from pathlib import Path

from compas_offcut.errors import InputError
from compas_offcut.formats.files import writing


def copy_examples(folder: str) -> list[str]:
    """Copy the examples into a folder, and say what was done. A file that is there already stays."""
    here = Path(__file__)
    homes = [here.with_name("examples"), here.parents[3] / "examples"]  # in a wheel, and in the project
    home = next((home for home in homes if (home / "apartment.3dm").is_file()), None)
    if home is None:
        raise InputError(f"The examples are missing from {here.parent}. Install compas_offcut again.")
    said = []
    for source in sorted(path for path in home.iterdir() if path.is_file()):
        target = Path(folder, source.name)
        if target.exists():
            said.append(f"Kept {target}")
            continue
        with writing(target) as draft:
            draft.write_bytes(source.read_bytes())
        said.append(f"Wrote {target}")
    return said
