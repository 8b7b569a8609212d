"""Whether a label is one of the phrases in phrases.toml, however it is spelt."""

import re
import tomllib
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

from .values import key

LANGUAGES = tomllib.loads(Path(__file__).with_name("phrases.toml").read_text(encoding="utf-8"))
SIGNS = LANGUAGES.pop("signs")

_ARABIC_VARIANTS = str.maketrans("ىة", "يه", "ـ")
_ASIDES = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")  # such as "(do not read)"
_CODE = re.compile(r"^\W*\d+")
LONGEST = 200  # characters of a label that are looked at


def words(text: Any) -> str:
    """The plain words of a label.

    >>> words("NãoSabe"), words("do_not_know"), words("Don’t know!")
    ('nao sabe', 'do not know', 'don t know')
    """
    text = str(text)[:LONGEST]
    spaced = "".join(
        f" {b}" if a.islower() and b.isupper() else b for a, b in zip(f" {text}", text)
    )
    letters = unicodedata.normalize("NFKD", str(key(spaced))).translate(_ARABIC_VARIANTS)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


def listed(*kinds: str) -> list[str]:
    return [each for lists in LANGUAGES.values() for kind in kinds for each in lists.get(kind, ())]


def _spelling(phrase: str) -> str:
    return words(phrase).replace(" ", " ?")  # as in DONTKNOW


def _any_of(phrases: list[str]) -> str:
    return f"(?:{'|'.join(map(_spelling, phrases)) or '(?!)'})"


@cache
def _pattern(kind: str, joined: bool) -> re.Pattern[str]:
    phrases = listed(kind)
    anywhere = _any_of([each for each in phrases if each[0] == each[-1] == "*"])
    last = _any_of([each for each in phrases if each[0] == "*"])
    first = _any_of([each for each in phrases if each[-1] == "*"])
    # Atomic, so that a label of many such words cannot take exponential time.
    others = listed("joining", "no_answer", "not_asked", "doubtful") if joined else []
    other = rf"(?>{_any_of(sorted(others, key=len, reverse=True))}\b)"
    whole = rf"^(?:{other} )*(?:{first}\b|{_any_of(phrases)}(?: {other})*$)"
    return re.compile(rf"\b{anywhere}\b|\b{last}$|{whole}")


def says(text: Any, kind: str, *, joined: bool = False) -> bool:
    """With `joined`, it may follow a code and stand among its kin, as in "8. No sabe o NC"."""
    if not isinstance(form := key(text), str):
        return False
    text = _CODE.sub("", str(text)) if joined else str(text)
    spellings = words(text), words(text.lower()), words(_ASIDES.sub(" ", text))  # NaN is one word
    return form in SIGNS.get(kind, ()) or any(map(_pattern(kind, joined).search, spellings))


def holds(text: Any, phrases: list[str]) -> bool:
    """Whether any of these stands somewhere in the label."""
    return re.search(rf"\b{_any_of(phrases)}\b", words(text)) is not None
