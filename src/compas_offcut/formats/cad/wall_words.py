"""What the name of a layer says about walls, in the usual languages and layer standards.

Each entry is a pattern for one whole word, in lower case and without accents, as in `words`.
"""

from __future__ import annotations

import re
from functools import lru_cache

from compas_offcut.formats.cad import titles, words

_WALLS = (
    r"(ext|int|dry|ifc)?walls?|ifcwall\w+|partitions?|prtn|masonry|(block|brick|stud)work|poche"
    r"|\w*wae?nd(e|en)?|\w*mauer(n|werk)?|murs?|cloisons?|voiles?|maconnerie|mur[oi]s?|muratur[ae]|paret[ei]|tramezz\w+"
    r"|pared(es?)?|tabiqu\w+|alvenarias?|\w*mu(ur|ren)|\w*va?e?gg(ar|er)?|seinat?|scian[ay]|sten[ay]|duvar(lar)?"
    r"|стен[аы]|перегородки|墙体?|壁|벽체?|dinding|tembok|pereti|zid(uri)?"
)
# Uniclass 2015 and 1997, and table 1 of CI/SfB and NL-SfB.
_WALL_CODES = re.compile(r"(^|[-_ ])(EF[-_]?25[-_]?10|Ss[-_]?25[-_]?1\d|G25\d?)(?!\d)|^[AB][-_]?2[12]\d?(?!\d)", re.I)
_GLAZED = (
    r"curtain|curtainwalls?|cwmg|glass?|glazed|cr[iy]stal(es)?|storefront|verre|vitrages?|vetr[oi]|vidrios?|glas\w+"
)
_COLUMNS = (
    r"(ifc)?columns?|cols?|pillars?|\w*stue?tzen?|sae?ulen?|pfeiler|poteaux?|pilastr[oi]|pilar(es)?|kolom(men)?|柱"
)
_RAILINGS = r"railings?|balustrades?|parapets?|hral|gelae?nder|brue?stung(en)?|garde|ringhier[ae]|barandillas?"
_DIVIDERS = r"separat(ion|or)s?|dividers?|raumtrenn\w*"
# Things that are named after walls and are none, and walls that do not stand on this floor.
_NOT_BUILT = (
    r"demo|demoli\w+|removed?|abbruch|rue?ckbau|sloop|stem|found\w*|fndn|foot(er|ing)s?|fundament\w*|below|above"
    r"|overhead|ovhd|head(er)?s?|beams?|cent(er|re)(lines?)?|cntr|axis|axes|achsen?|dims?|dimensions?|\w*bemassung\w*"
    r"|finish(es)?|fnsh|tiles?|fliesen|units?|cabinets?|cupboards?|lights?|lighting|sockets?|elec\w*|furn\w*"
    r"|garden|retaining|site|elev|elevations?|ansicht(en)?|sections?|sect|details?|detl|legende?"
)
_OTHER_THINGS = (
    r"floor(ing)?s?|flor|paving|pavers?|boden\w*|belag|dallage|pavimenti?o?|parking|plumb\w*|case(work)?|notes?"
    r"|\w*kue?chen\w+|\w*aufzue?ge?|elektro|lue?ftung|heizung|hvac|pipes?|ducts?|landscape|plant(s|ing)"
)
_BEARING = re.compile(r"(load)?bearing|struct(ural)?|strc|tragend\w*|porteurs?|portant[ei]s?|dragende?|carga")
_NOT = re.compile(r"non|not|nicht|niet|no|nonbearing|nichttragend\w*")

_PARTS = [
    ("none", re.compile(_NOT_BUILT)),
    ("divider", re.compile(_DIVIDERS)),
    ("glazed", re.compile(_GLAZED)),
    ("railing", re.compile(_RAILINGS)),
    ("wall", re.compile(_WALLS)),
    ("column", re.compile(_COLUMNS)),
    ("none", re.compile(_OTHER_THINGS)),
]


@lru_cache(maxsize=10_000)
def part(layer: str) -> str | None:
    """What a layer holds: "wall", "glazed", "column", "railing", "divider", "none" of these, or None if unsaid.

    >>> [part(name) for name in ("plan$0$A-WALL", "E61_INNENWAENDE", "Walls::New", "S-STEM-WALL", "Wall tags", "7")]
    ['wall', 'wall', 'wall', 'none', 'none', None]
    """
    if words.role(layer) in ("labels", "holes", "door", "opening"):
        return "none"
    for name in reversed(words.levels(layer)):
        own = words.words(name)
        found = next((kind for kind, pattern in _PARTS if any(map(pattern.fullmatch, own))), None)
        if found == "none" and titles.kind_of(name) == titles.PLAN and not any(map(_PARTS[0][1].fullmatch, own)):
            found = None  # "First floor plan" holds that whole plan, and no flooring
        if found == "divider" and "wall" in {part(word) for word in own}:
            found = "wall"  # a separation wall
        if found or _WALL_CODES.search(name):
            return found or "wall"
    return None if words.role(layer) is None else "none"


def may_stand(layer: str) -> bool:
    """Whether a layer may hold walls by mistake. One that is named for what is demolished or overhead does not.

    >>> may_stand("Doors"), may_stand("A-WALL-DEMO")
    (True, False)
    """
    own = words.words(words.levels(layer)[-1])
    is_gone = any(map(_PARTS[0][1].fullmatch, own)) and any(part(word) == "wall" for word in own)
    return not is_gone and words.role(layer) != "rooms"


def is_load_bearing(layer: str) -> bool | None:
    """What the name of a layer of walls says of their load, if anything.

    >>> [is_load_bearing(name) for name in ("S-WALL", "Wand tragend", "Non-bearing walls", "A-WALL")]
    [True, True, False, None]
    """
    own = words.words(words.levels(layer)[-1])
    if any(map(_BEARING.search, own)):
        return not any(map(_NOT.fullmatch, own))
    return True if own[:2] == ["s", "wall"] else None
