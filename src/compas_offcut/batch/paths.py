"""Which files a batch reads, and where it writes."""

from __future__ import annotations

import glob
import os
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from compas_offcut import formats
from compas_offcut.errors import InputError


def is_folder(path: str) -> bool:
    """Whether an output names a folder: it ends in a slash, or is one already."""
    return path.endswith(("/", os.sep)) or os.path.isdir(path)


def identity(path: str) -> Hashable:
    """What two paths share when they are one file, whatever the links and the spelling."""
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        found = None
    return (found.st_dev, found.st_ino) if found and found.st_ino else os.path.normcase(os.path.realpath(path))


def find_inputs(given: Sequence[str], skip: Iterable[str] = ()) -> list[str]:
    """The files that paths, folders and patterns name, each once, in a fixed order.

    A search passes over the files and folders in `skip`. A name that finds nothing is returned as it is, to fail
    in its turn.
    """
    skipped = set(map(identity, skip))
    found: dict[Hashable, str] = {}
    for name in given:
        if os.path.isdir(name):
            files = list(_walk(name, skipped))
        elif is_pattern(name):
            files = list(_match(os.path.expanduser(name), skipped))
        else:
            files = []
        for file in files or [name]:
            found.setdefault(identity(file), file)
    return list(found.values())


def is_pattern(name: str) -> bool:
    """Whether a name has wildcards, and is not itself the name of a file."""
    return any(sign in name for sign in "*?[") and not os.path.lexists(name)


def nothing_found(name: str) -> str | None:
    """The message for a folder or a pattern that `find_inputs` returned as it was."""
    if os.path.isdir(name):
        return f"The folder {name} holds no plans. They end in {', '.join(formats.READABLE)}."
    return f"No plan fits the pattern {name}. Check the folder and the spelling." if is_pattern(name) else None


def _is_plan(name: str) -> bool:
    return name.lower().endswith(tuple(formats.READABLE)) and not name.startswith((".", "~$"))  # ~$: Excel's locks


def _walk(folder: str, skipped: set[Hashable]) -> Iterator[str]:
    def unreadable(error: OSError) -> None:
        raise InputError(f"The folder {error.filename} cannot be read: {error.strerror}. Check its permissions.")

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders[:] = sorted(
            name for name in folders if not name.startswith(".") and identity(os.path.join(parent, name)) not in skipped
        )
        paths = (os.path.join(parent, name) for name in sorted(files) if _is_plan(name))
        yield from (path for path in paths if identity(path) not in skipped)


def _match(pattern: str, skipped: set[Hashable]) -> Iterator[str]:
    for path in sorted(glob.iglob(pattern, recursive=True)):
        by_wildcard = [place for place in (Path(path), *Path(path).parents) if not Path(pattern).is_relative_to(place)]
        if any(identity(str(place)) in skipped for place in by_wildcard):
            continue
        if os.path.isdir(path):
            yield from _walk(path, skipped)
        elif _is_plan(os.path.basename(path)):
            yield path


def outputs_in(folder: str, files: Sequence[str], extension: str | None = None, apply: bool = False) -> list[str]:
    """A path in the folder for each file, under the file's own name.

    Files that would share one keep the folders that tell them apart, then their old extension, then get a number.
    Names that differ only in letter case count as shared, as they are on Windows and macOS.

    >>> [Path(path).as_posix() for path in outputs_in("out", ["a/plan.3dm", "b/plan.3dm", "b/site.3dm"])]
    ['out/a/plan.3dm', 'out/b/plan.3dm', 'out/site.3dm']
    """
    sources = [Path(os.path.abspath(file)) for file in files]
    endings = [extension or formats.output_extension(source, apply) for source in sources]
    names = [source.stem + ending for source, ending in zip(sources, endings)]
    for sharing in _shared(names):
        parents = [sources[place].parent.parts for place in sharing]
        common = len(list(takewhile(lambda names: len(set(names)) == 1, zip(*parents))))
        for place, parts in zip(sharing, parents):
            names[place] = os.path.join(*(part.strip(":\\/") for part in parts[common:]), names[place])
    for sharing in _shared(names):
        for place in sharing:
            if sources[place].suffix != endings[place]:
                names[place] = os.path.join(os.path.dirname(names[place]), sources[place].name + endings[place])
    taken = Counter(map(_folded, names))
    for sharing in _shared(names):
        for place in sharing[1:]:
            stem, ending = os.path.splitext(names[place])
            number = 2
            while taken[_folded(f"{stem}-{number}{ending}")]:
                number += 1
            names[place] = f"{stem}-{number}{ending}"
            taken[_folded(names[place])] += 1
    return [os.path.join(folder, name) for name in names]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _shared(names: Sequence[str]) -> list[list[int]]:
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(_folded(name), []).append(place)
    return [sharing for sharing in places.values() if len(sharing) > 1]


def check_targets(targets: Iterable[str], sources: Iterable[str]) -> None:
    """Refuse targets that would overwrite a source or each other, or that cannot be written."""
    read = set(map(identity, sources))
    written = set()
    for target in targets:
        same = identity(target)
        if same in read:
            raise InputError(f"{target} is an input, and an input is never overwritten. Choose another name or folder.")
        if same in written:
            raise InputError(f"{target} would be written twice. Give each output and report its own name.")
        written.add(same)
        if os.path.exists(target) and not (os.path.isfile(target) and os.access(target, os.W_OK)):
            raise InputError(f"{target} is read-only, or is not a plain file. Choose another name.")
        parent = next(place for place in Path(os.path.abspath(target)).parents if os.path.lexists(place))
        if not parent.is_dir():
            raise InputError(f"{target} cannot be written, as {parent} is not a folder. Choose another place.")
        if not os.access(parent, os.W_OK | os.X_OK):
            raise InputError(f"{target} cannot be written, as {parent} is read-only. Choose another place.")
