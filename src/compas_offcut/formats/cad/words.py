"""What the name of a layer or a block says it holds, in the usual languages and layer standards.

Each entry is a pattern for one whole word, in lower case and without accents.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

_ROOMS = (
    r"rooms?|room(outline|polygon|boundar|area|curve)\w*|spaces?|ifcspaces?|zones?|zonen|program(me)?s?|spce|nia"
    r"|ra(u|eu)me?n?|raum(polygon|umri|flae?ch|kontur|grenz)\w*|ngf|nrf|hnf|nnf|nuf|sia416|din277|(nutz|wohn)flae?chen?"
    r"|pieces?|loca(l|ux|li|le|les)|espaces?|stanz[ae]|vani|ambient(e|es|i)|habitacion(es)?|espacios?|recintos?"
    r"|ruimte[ns]?|kamers?|rum|rom|huone\w*|pomieszczeni[ae]|mistnosti?|помещени[ея]|房间|部屋"
)
_ROOM_TYPES = (
    r"bed|bath|\w+rooms?|kitchens?|living|dining|hall(way)?s?|foyer|lobby|corridors?|offices?|wc|toilets?|stor(e|age)"
    r"|\w*zimmer|kue?chen?|bad|flur|wohnen|bue?ros?|chambres?|cuisine|sejour|salon"
)
_DOORS = (
    r"doors?|ifcdoors?|(innen|aussen|haus|zimmer|schiebe|dreh|eingangs|wohnungs)?tue?re?n?|port[ae]s?|puertas?"
    r"|deur(en)?|dorr(ar)?|drzwi|двер[иь]|门|kap[iı](lar)?|pintu|usi|ajtok?|dvere"  # noqa: RUF001
)
_WINDOWS = (
    r"windows?|ifcwindows?|glaz(ing)?|\w*fenster|fenetres?|finestr[ae]|ventanas?|janelas?|ramen|okna|окна|窗"
    r"|pencere(ler)?|jendela|ferestre|geamuri|ablak(ok)?"
)
_OPENINGS = r"openings?|apertures|oe?ffnung(en)?|ouvertures?|aberturas?|esquadrias?|infissi|serramenti"
_HOLES = r"holes?|voids?|deduct\w*|cutouts?|\w*abzue?ge?\w*|aussparung(en)?|tremies?"
_LABELS = (
    r"names?|labels?|tags?|iden|ids?|\w*stempel|stamps?|numbers?|\w*nummern?|r?nr|noms?|\w*namen?|texte?s?|anno\w*"
)
_PARTS = (
    r"walls?|\w*wae?nde?|murs?|muros?|muri|columns?|cols|stue?tzen?|slabs?|ceilings?|clng|decken?|gross|gia|gea|bgf"
    r"|furn\w*|\w*moe?b(el|lierung)|mobilier|equip\w*|eqpm|fixtures?|dims?|dimensions?|\w*bemassung\w*"
    r"|mobiliario|muebles?|moveis|arred[io]|мебель|家具|cotas?|размеры|标注"
)
_SURROUNDINGS = (
    r"roofs?|dach|sanit\w*|stairs?|strs|treppen?|grids?|achsen|axes|title\w*|ttlb|frames?|borders?|sheets?|rahmen"
    r"|plan(kopf|rand|layout)|legende?|defpoints|viewports?|site|context|terrain|trees?|a?gf|geschoss\w+|footprints?"
)
# The first role that fits decides: "Room names" holds labels, "Room walls" walls, and "Roof rooms" rooms.
_ROLES = [
    ("holes", re.compile(_HOLES)),
    ("labels", re.compile(_LABELS)),
    ("door", re.compile(_DOORS)),
    ("window", re.compile(_WINDOWS)),
    ("opening", re.compile(_OPENINGS)),
    ("other", re.compile(_PARTS)),
    ("rooms", re.compile(_ROOMS)),
    ("other", re.compile(_SURROUNDINGS)),
    ("room type", re.compile(_ROOM_TYPES)),
]
_LEVELS = re.compile(r"::|\||\$\d+\$")  # sublayers, and the layers of an external reference, attached or bound

OPENINGS = ("door", "window", "opening")


def levels(layer: str) -> list[str]:
    """The names in a layer's path, from the top down."""
    return _LEVELS.split(layer)


def words(name: str) -> list[str]:
    """The words of a name.

    >>> words("A-RoomOutlines_02 Türen")
    ['a', 'room', 'outlines', 'turen']
    """
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()
    return re.findall(r"sia416|din277|[^\W\d_]+", re.sub(r"(sia|din)[ _-](?=416|277)", r"\1", spaced))


@lru_cache(maxsize=10_000)
def role(layer: str) -> str | None:
    """What a layer holds, by its own name or else by that of the nearest layer above it.

    >>> role("Level 1::Rooms::bath"), role("Rooms::Names"), role("M16_INNENTUEREN"), role("A_ARCHITEKTUR")
    ('rooms', 'labels', 'door', None)
    """
    found = None
    for name in reversed(levels(layer)):
        own = _own_role(name)
        if own not in (None, "room type"):
            return own
        found = found or own
    return found


def _own_role(name: str) -> str | None:
    parts = words(name)
    if parts[-1:] == ["area"] or parts[-2:] in (["area", "bndy"], ["area", "line"]) or parts == ["areas"]:
        parts.append("rooms")  # A-AREA in the US National CAD Standard
    return next((kind for kind, pattern in _ROLES if any(map(pattern.fullmatch, parts))), None)
