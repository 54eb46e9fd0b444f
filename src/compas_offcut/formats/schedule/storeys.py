"""Which column of a schedule names the storeys. "Floor" may be the finish, and "Level" a height above datum."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from compas_offcut.formats import text
from compas_offcut.formats.text import Row

_DATUM = re.compile(r"(?:[-+±]\s*[\d.,]*\d{3}|[-+±]?\s*\d+[.,]\d{2,})\s*(?:mm|m)?")
_STOREY = re.compile(
    r"^[a-z]{0,3}_?\d{1,3}(?:_?[a-z]{1,3})?$|^[a-z]$|(?:^|_)(?:ground|first|second|third|basement|cellar|attic|loft"
    r"|roof|upper|lower|mezzanine|level|storey|story|[lu]?gf?|ff|[eoudk]g|rdc|rez|étage|etage|planta|piano|bg)(?:_|$)"
    r"|geschoss|verdieping"
)
_FINISH = re.compile(
    r"til(?:e|ing)|oak|wood|timber|parquet|parkett|carpet|vinyl|lino|screed|concrete|laminat|stone|marble|ceramic"
    r"|porcelain|terrazzo|rubber|resin|epoxy|lvt|cork|slate|fliese|teppich|estrich|carrelage|moquette"
)


def storey_column(rows: Sequence[Row]) -> str | None:
    """Of the columns "level" and "floor", the one that names storeys, if either does."""
    floors, levels = ({str(row.cells[name]) for row in rows if name in row.cells} for name in ("floor", "level"))
    if levels and not (floors and all(_DATUM.fullmatch(level) for level in levels)):
        return "level"
    return None if any(_FINISH.search(name) and not _STOREY.search(name) for name in map(text.key, floors)) else "floor"


def may_be_finishes(names: Sequence[str]) -> bool:
    """Whether several values of a "floor" column could name something other than storeys."""
    return len(names) > 1 and not any(_STOREY.search(text.key(name)) for name in names)


def storey_key(name: str) -> str:
    """What the spellings of one storey's name share. A sign is kept, since level -1 is not level 1."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
