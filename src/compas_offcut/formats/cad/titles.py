"""What the title of a view says that it is.

Each entry is a pattern for one whole word, in lower case and without accents, as in `words`.
"""

from __future__ import annotations

import re
from functools import lru_cache

from compas_offcut.formats.cad import words

PLAN = "plan"

_MOST_WORDS = 9
_KINDS = [
    (
        "section",
        r"sections?|sectional|\w*schnitt|coupe|corte|seccion|sezione|\w*doorsnede|przekroj|разрез|\w*[剖断]面\w*",
    ),
    (
        "elevation",
        r"elevations?|\w*ansicht|facade|fassade|fachada|al[zc]ado|elevacao|prospetto|\w*gevel|elewacja|фасад|\w*立面\w*",
    ),
    ("detail", r"details?|detalhe|detalle|dettaglio|legend[ae]?|узел"),
    (PLAN, r"plans?|floorplan|planta|plano|\w*grundriss|plattegrond|pianta|rzut|denah|layout|план|\w*平面\w*"),
]
_PATTERNS = [(kind, re.compile(pattern)) for kind, pattern in _KINDS]
# With "plan", these name a drawing that shows no rooms.
_NO_ROOMS = re.compile(
    r"site|plot|key|location|roof|foundations?|footings?|beams?|columns?|framing|slab|masse|toiture|cobertura|situacao"
    r"|cubiertas?|cimentacion|кровли|фундаментов"
)
_SIDES = re.compile(r"front|rear|back|side|left|right|north|south|east|west")
_REMARKS = re.compile(r"see|refer|per|siehe|voir|ver|open")
_FLOOR = re.compile(r"floor|storey|\w+geschoss|etage|pavimento|piano|verdieping|этажа?")
_STOREYS = re.compile(
    r"basement|cellar|lower|ground|upper|first|second|third|fourth|fifth|top|attic|loft|mezzanine|typical"
    r"|\w+geschoss|[eoudk]g|rdc|rez|sous|premier|deuxieme|terreo|superior|inferior|baja|alta|primer[ao]?|segund[ao]"
    r"|terra|primo|secondo|begane|eerste|tweede"
    r"|primeir[ao]|terceir[ao]|tercer[ao]?|subsolo|sotano|parter|pietro|zemin|birinci|ikinci|перв\w+|втор\w+|цокол\w+"
)
_NUMBERED = re.compile(r"[地下一二三四五六七八九十首底顶]+(?=[层層楼階])")


@lru_cache(maxsize=10_000)
def kind_of(text: str) -> str | None:
    """The kind of view that a text is the title of, if it is a title.

    >>> [kind_of(text) for text in ("GROUND FLOOR PLAN", "Schnitt A-A", "Front view", "Roof plan", "See section")]
    ['plan', 'section', 'elevation', 'plan with no rooms', None]
    """
    own = words.words(name_in(text))
    if len(own) > _MOST_WORDS or any(map(_REMARKS.fullmatch, own)):
        return None
    kind = next((kind for kind, pattern in _PATTERNS if any(map(pattern.fullmatch, own))), None)
    if kind == PLAN and any(map(_NO_ROOMS.fullmatch, own)):
        return "plan with no rooms"
    if not kind and own in (["roof"], ["rooftop"], ["roof", "top"]):
        return "plan with no rooms"
    if not kind and "view" in own and any(map(_SIDES.fullmatch, own)):
        return "elevation"
    if not kind and len(own) <= 2 and any(map(_FLOOR.fullmatch, own)) and storey_in(text):
        return PLAN
    return kind


def name_in(text: str) -> str:
    """The first line of a title, or two if it wraps after one word. Those below give the scale."""
    first, second, *_ = [*text.strip()[:200].splitlines(), "", ""]
    is_wrapped = len(first.split()) == 1 and not any(map(str.isdigit, second))
    return " ".join(f"{first} {second * is_wrapped}".split())


def storey_in(text: str) -> frozenset[str]:
    """The words and numbers of a title that tell one storey from another.

    >>> storey_in("Ground floor plan 1:50") == storey_in("GROUND FLOOR - LIGHTING"), sorted(storey_in("Level 02 plan"))
    (True, ['2'])
    """
    name = re.sub(r"\d+\s*[:/]\s*\d+", "", name_in(text))
    numbers = [number.lstrip("0") or "0" for number in re.findall(r"\d+", name)]
    numbers += _NUMBERED.findall(name)
    return frozenset([*filter(_STOREYS.fullmatch, words.words(name)), *numbers])
