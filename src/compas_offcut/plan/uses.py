"""The use of a room, from its type or its name."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from compas_offcut.model import Room
from compas_offcut.model.uses import PROTECTED
from compas_offcut.plan import use_words

_SPELLINGS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_INSIDE_WORDS = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")  # as in LiftLobby
_INITIALS = re.compile(r"(?<=\b[a-z])\.(?=[a-z]\b)")  # as in W.C. or S.d.B.
_LONGEST_PHRASE = max(map(len, use_words.PHRASES))
_LONGEST_NAME = 200

# Where a name says several things, the earlier use wins. So a stair store is a store, but a hall with a stair is a
# stair, and a kitchen that is also a dining room needs the finishes of a kitchen.
_ORDER = (
    "void", "shaft", "balcony", "bathroom", "store", "stair", "lift", "kitchen", "corridor", "garage", "bedroom",
    "office", "living", "other",
)  # fmt: skip
_SERVING_LIFTS = {"corridor", "other"}  # a lift lobby or a lift motor room is no lift


class _Hit(NamedTuple):
    use: str
    weak: bool = False  # it counts only where the name says nothing else
    describing: bool = False  # it counts only where it comes last


def use_of(room: Room) -> str:
    """The use that a room states, else what its own attribute "use" or its type says, else its name."""
    if room.use:
        return room.use
    stated = [str(value) for key, value in room.attributes.items() if str(key).strip().lower() == "use"]
    by_type, by_name = (use_in(stated[0]) if stated else None) or use_in(room.type or ""), use_in(room.name)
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
    telling = [word for word in words if len(word) > 1 and word not in use_words.SIDES]
    if len(telling) == 1 and telling[0] in use_words.LONE_WORDS:
        return use_words.LONE_WORDS[telling[0]]
    hits = _hits(words)
    hits = [hit for hit in hits if not hit.weak] or hits
    uses = {hit.use for hit in hits if not hit.describing or hit is hits[-1]}
    return min(uses - {"lift"} if uses & _SERVING_LIFTS else uses, key=_ORDER.index, default=None)


def _hits(words: list[str]) -> list[_Hit]:
    """What the words say of the room itself, in their order."""
    hits: list[_Hit] = []
    at = 0
    while at < len(words):
        size, hit = _hit_at(words, at)
        if hit is not None:
            hits.append(hit)
        elif words[at] in use_words.PLACING_WORDS:
            if any(not hit.weak for hit in hits):
                break  # the rest says where the room is: "Bedroom with balcony"
            size = 1 + _placed(words, at + 1)
        at += size
    return hits


def _placed(words: list[str], at: int) -> int:
    """How many words from here only say where the room is, as "the terrace" does in "Under the terrace store"."""
    for ahead in range(at, len(words)):
        size, hit = _hit_at(words, ahead)
        if hit is not None:
            return ahead + size - at
    return 0


def _words(name: str) -> list[str]:
    spaced = _INSIDE_WORDS.sub(" ", unicodedata.normalize("NFKC", name)).casefold().translate(_SPELLINGS)
    plain = "".join(letter for letter in unicodedata.normalize("NFD", spaced) if not unicodedata.combining(letter))
    return re.findall(r"[^\W\d_]+", _INITIALS.sub("", plain))


def _hit_at(words: list[str], at: int) -> tuple[int, _Hit | None]:
    """What the longest phrase that starts here says, and how many words it has."""
    for size in range(min(_LONGEST_PHRASE, len(words) - at), 1, -1):
        use = use_words.PHRASES.get(tuple(words[at : at + size]))
        if use:
            return size, _Hit(use)
    return 1, _hit_of(words[at])


def _hit_of(word: str) -> _Hit | None:
    for form in (word, word.removesuffix("s"), word.removesuffix("es")):
        if form in use_words.WORDS:
            return _Hit(use_words.WORDS[form], describing=form in use_words.DESCRIBING)
        if form in use_words.WEAK_WORDS:
            return _Hit(use_words.WEAK_WORDS[form], weak=True)
    # In a German or Dutch compound the last part says what the thing is, unless it only says "room".
    for start in range(2, len(word) - 2):
        if word[start:] in use_words.ENDINGS:
            return _Hit(use_words.ENDINGS[word[start:]])
    for stem in (word.removesuffix(ending) for ending in use_words.NEUTRAL_ENDINGS if word.endswith(ending)):
        for start in range(len(stem)):
            if stem[start:] in use_words.STEMS and (start == 0 or len(stem) - start > 3):
                return _Hit(use_words.STEMS[stem[start:]])
    return None
