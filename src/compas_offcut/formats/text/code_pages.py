"""Guess the code page of text that is not Unicode.

A plan holds only a few words, too few for statistics. So the words are first held against the alphabets of the
languages that use each page, and against the characters that are common in the names of rooms.
"""

# ruff: noqa: RUF001

from __future__ import annotations

import re

WESTERN = "cp1252"

_WEST = ("äöüßàâçéèêëîïôùûœ", "áéíóúñüçàèòï", "áéíóúãõâêôçà", "àèéìòù", "åäöæøéü")
_ALPHABETS = {  # the likeliest page first
    WESTERN: _WEST,
    "mac_roman": _WEST,  # Excel's "Macintosh"
    "cp850": _WEST,  # and its "MS-DOS"
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäľĺôŕ", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_SIGNS = "²³½¼¾±°ºª€£×–—‘’“”„«»…\xa0Øø"
_IN_ROOM_NAMES = {
    "gb18030": re.compile("[室房厅间卧厨卫廊台梯层楼厕库]"),
    "cp932": re.compile("[室間所関廊階段浴納\u3041-\u30fc]"),  # and the kana
    "cp950": re.compile("[室房廳間臥廚衛廊台梯層樓廁浴]"),
    "cp949": re.compile("[실방층관복도계단창고]"),
}
# Words for rooms that only the right page spells. They settle what the alphabets leave open, as "£azienka" does.
_ROOM_WORDS = re.compile(
    "küche|büro|gäste|wände|séjour|entrée|pièce|à manger|dégagement|baño|salón|habitación|kök|køkken|værelse"
    "|łazienk|gościn|garaż|kotłown|spiżarn|dziecię|główn|wejści|ścian|wiatrołap"
    "|ložnic|kuchyň|předsíň|obýva|dětsk|spíž|schodiště|výtah|garáž|stěn|kúpeľň|spálň"
    "|fürdő|előszoba|lépcső|étkező|bucătărie|spavaća|asansör|odası|virtuvė|guļam"
)
_ONE_BYTE = ["cp1251", "cp1253", "cp1255", "cp1256"]


def guess(data: bytes) -> str:
    """The code page under which the words of a text look most natural."""
    words = [word for word in re.findall(rb"[@-~\x80-\xff]+", data) if not word.isascii()][:2000]
    sample = b" ".join(words)
    for page, common in _IN_ROOM_NAMES.items():
        wide = re.sub(r"[ -~]", "", sample.decode(page, "replace"))
        if len(wide) > 1 and "\ufffd" not in wide and len(common.findall(wide)) > len(wide) / 5:
            return page
    if sum(byte > 127 for byte in sample) > max(3, 0.6 * sum(map(len, words))):  # whole words in another script
        return _other_script(sample)
    return min(_ALPHABETS, key=lambda page: _strangeness(sample.decode(page, "replace"), page))


def is_sure(text: str, page: str) -> bool:
    """Whether text that was read in a guessed page can be relied on to match the names in another file."""
    words = " ".join(word for word in re.findall(r"[^\x00-?]+", text) if not word.isascii())
    if page not in _ALPHABETS or not words or _ROOM_WORDS.search(words.lower()):
        return True
    return page == WESTERN and not _oddness(words, _WEST)


def _strangeness(words: str, page: str) -> int:
    return _oddness(words, _ALPHABETS[page]) - 2 * len(set(_ROOM_WORDS.findall(words.lower())))


def _other_script(sample: bytes) -> str:
    try:
        from charset_normalizer import from_bytes
    except ImportError:  # inside Rhino
        return WESTERN
    found = from_bytes(sample, cp_isolation=[*_ONE_BYTE, *_IN_ROOM_NAMES]).best()
    return found.encoding if found else WESTERN


def _oddness(words: str, alphabets: tuple[str, ...]) -> int:
    """How many characters would surprise a reader: foreign letters, stray signs, and capitals after small letters."""
    wide = [letter for letter in words if not letter.isascii() and letter not in _SIGNS]
    odd = min(
        sum(letter not in alphabet and letter.lower() not in alphabet for letter in wide) for alphabet in alphabets
    )
    odd += sum(a.islower() and b.isupper() for a, b in zip(words, words[1:]))
    odd += sum(a.isupper() and b.isupper() and c.islower() for a, b, c in zip(words, words[1:], words[2:]))
    return odd + len(re.findall(r"[²³½¼¾±°ºª€£×][a-z]{2}|[a-z][²³½¼¾±°ºª€£×–—‘“”„«»…][a-z]|[a-z]{2}³", words))
