"""Whether text that was read in a legacy code page looks like writing, or like the bytes of another page."""

import re

# For the two-byte pages, the codes of the characters in everyday use.
EVERYDAY = {"cp932": (0x8140, 0x9872), "gbk": (0xB0A1, 0xD7F9), "cp950": (0xA440, 0xC67E), "cp949": (0xB0A1, 0xC8FE)}
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_SIGNS = re.compile(r"[\xa0–—‘’‚“”„«»…·×±§©®™€´]|^[°º‰µØø]|[°‰²³½]$")  # where they may stand beside a word
_CYRILLIC = re.compile(r"[А-яЁёІіЇїЄє]+")
_RARE_IN_THE_WEST = re.compile(r"[ðýþÐÝÞ]")
_LONGEST_ACCENTED = 2  # letters: a longer Latin word has a plain one too


def garbled(text: str, page: str | None) -> int:
    """How many words are not those of a language that this page serves. None stands for the Western one.

    >>> [garbled("Сталь 20°C".encode("cp1251").decode(page), page) for page in ("cp1250", "cp1251")]
    [1, 0]
    """
    words = {word for word in _WORD.findall(text) if not word.isascii()}
    if page in EVERYDAY:
        return sum(not all(_is_everyday(letter, page) for letter in word) for word in words)
    return sum(not all(_is_word(part, page) for part in _SIGNS.split(word) if not part.isascii()) for word in words)


def _is_everyday(letter: str, page: str) -> bool:
    first, last = EVERYDAY[page]
    code = letter.encode(page, errors="replace")
    is_extension = page in ("gbk", "cp949") and code[-1] < 0xA1
    return letter.isascii() or (first <= int.from_bytes(code) <= last and not is_extension)


def _is_word(word: str, page: str | None) -> bool:
    if len(word) == 1:  # any sign may stand alone
        return word.isprintable() and word != "\ufffd"
    if not word.isalpha() or not (word.islower() or word.isupper() or word.istitle()):
        return False
    if page == "cp1251":
        return bool(_CYRILLIC.fullmatch(word))
    if page is None and _RARE_IN_THE_WEST.search(word):
        return False
    return len(word) <= _LONGEST_ACCENTED or any(letter.isascii() for letter in word)
