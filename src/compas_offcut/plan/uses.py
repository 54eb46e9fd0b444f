"""The use of a room, from its type or its name."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from compas_offcut.model import Room
from compas_offcut.model.uses import PROTECTED
from compas_offcut.plan.use_words import ENDINGS, NEUTRAL_ENDINGS, PHRASES, PLACING_WORDS, STEMS, WEAK_WORDS, WORDS

_SPELLINGS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_INSIDE_WORDS = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")  # as in LiftLobby
_INITIALS = re.compile(r"\b([a-z])[./]([a-z])\b")  # as in W.C. or S/B
_LONGEST_PHRASE = max(map(len, PHRASES))
_LONGEST_NAME = 200

# Where a name says several things, the earlier use wins. So a lift lobby is a lobby and a stair store a store, but
# a hall with a stair is a stair, and a kitchen that is also a dining room needs the finishes of a kitchen.
_ORDER = (
    "void", "shaft", "balcony", "bathroom", "store", "kitchen", "stair", "corridor", "lift", "garage", "bedroom",
    "office", "living", "other",
)  # fmt: skip


class _Hit(NamedTuple):
    use: str
    weak: bool = False  # it counts only where the name says nothing else


def use_of(room: Room) -> str:
    """The use that a room states, else what its own attribute "use" or its type says, else its name."""
    if room.use:
        return room.use
    stated = (value for key, value in room.attributes.items() if str(key).strip().lower() == "use")
    by_type, by_name = use_in(str(next(stated, ""))) or use_in(room.type or ""), use_in(room.name)
    # Types are often coarse: a lift may be of the type "circulation", and a shaft of the type "plant".
    coarse = by_type in ("other", "corridor", "store") and by_name in PROTECTED
    return (by_name if coarse or by_type in (None, "other") else by_type) or "other"


@lru_cache(maxsize=20000)
def use_in(name: str) -> str | None:
    """The use that a name or a type speaks of, if any.

    Examples
    --------
    >>> [use_in(name) for name in ("2.04 Gäste-WC", "Cage d'escalier", "Lift lobby", "Under stairs store", "B 12")]
    ['bathroom', 'stair', 'corridor', 'store', None]
    """
    words = _words(name[:_LONGEST_NAME])
    hits: list[_Hit] = []
    at = 0
    while at < len(words):
        size, hit = _hit_at(words, at)
        if hit is not None:
            hits.append(hit)
        elif words[at] in PLACING_WORDS:
            if any(not hit.weak for hit in hits):
                break  # the rest says where the room is: "Bedroom with balcony"
            size = 1 + _placed(words, at + 1)
        at += size
    uses = {hit.use for hit in hits if not hit.weak} or {hit.use for hit in hits}
    return _leading(uses)


def _leading(uses: set[str]) -> str | None:
    # A room that is lived or worked in keeps its finishes, whatever it is named after: "Terrace bedroom".
    if uses & {"bedroom", "office", "kitchen", "bathroom", "store", "living", "other"}:
        uses = uses - {"balcony", "lift"}
    if uses & {"bedroom", "office", "living"}:
        uses = uses - {"stair", "corridor"}
    return min(uses, key=_ORDER.index, default=None)


def _placed(words: list[str], at: int) -> int:
    """How many words from here only say where the room is, as "the stairs" does in "Under the stairs store"."""
    for ahead in range(at, len(words)):
        size, hit = _hit_at(words, ahead)
        if hit is not None:
            return ahead + size - at
    return 0


def _words(name: str) -> list[str]:
    spaced = _INSIDE_WORDS.sub(" ", unicodedata.normalize("NFKC", name)).casefold().translate(_SPELLINGS)
    plain = "".join(letter for letter in unicodedata.normalize("NFD", spaced) if not unicodedata.combining(letter))
    return re.findall(r"[^\W\d_]+", _INITIALS.sub(r"\1\2", plain))


def _hit_at(words: list[str], at: int) -> tuple[int, _Hit | None]:
    """What the longest phrase that starts here says, and how many words it has."""
    for size in range(min(_LONGEST_PHRASE, len(words) - at), 1, -1):
        use = PHRASES.get(tuple(words[at : at + size]))
        if use:
            return size, _Hit(use)
    return 1, _hit_of(words[at])


def _hit_of(word: str) -> _Hit | None:
    for form in (word, word.removesuffix("s"), word.removesuffix("es")):
        if form in WORDS:
            return _Hit(WORDS[form])
        if form in WEAK_WORDS:
            return _Hit(WEAK_WORDS[form], weak=True)
    # In a German or Dutch compound the last part says what the thing is, unless it only says "room".
    for start in range(2, len(word) - 2):
        if word[start:] in ENDINGS:
            return _Hit(ENDINGS[word[start:]])
    for ending in NEUTRAL_ENDINGS:
        stem = word.removesuffix(ending)
        if stem != word and (use := next((STEMS[stem[at:]] for at in range(len(stem)) if stem[at:] in STEMS), None)):
            return _Hit(use)
    return None
