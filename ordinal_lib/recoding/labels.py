"""Whether a label or a code looks like nonresponse, however it is spelt.

The phrases are in phrases.toml. These are guesses, so they stop the reading or warn, and never
recode a value.
"""

import json
import re
import tomllib
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from ordinal_lib._utils.checks import warn
from ordinal_lib.columns import Key, is_tagged, key, shown
from ordinal_lib.display import listing

LANGUAGES = tomllib.loads(Path(__file__).with_name("phrases.toml").read_text(encoding="utf-8"))
SIGNS = LANGUAGES.pop("signs")

_ARABIC_VARIANTS = str.maketrans("ىة", "يه", "ـ")
_ASIDES = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")  # such as "(do not read)"
_CODE = re.compile(r"^\W*\d+")
LONGEST = 200  # characters of a label that are looked at

LONG_SCALE = 20  # categories, from which 98 or -9 may well be a point on it
_ODD_CODE = re.compile(r"-?9+[789]|-[789]")
_LAST_CODE = re.compile(r"9*[89]")
_LEADING_CODE = re.compile(r"[(\[]?(\d+) ?[.):=\]-]? ?[^\W\d]")  # "8. Nem tudja"


def words(text: Any) -> str:
    """The plain words of a label.

    >>> words("NãoSabe"), words("do_not_know"), words("Don’t know!")
    ('nao sabe', 'do not know', 'don t know')
    """
    return _words(str(text)[:LONGEST])


@lru_cache(4096)
def _words(text: str) -> str:
    spaced = "".join(
        f" {b}" if a.islower() and b.isupper() else b for a, b in zip(f" {text}", text)
    )
    letters = unicodedata.normalize("NFKD", str(key(spaced))).translate(_ARABIC_VARIANTS)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


def listed(*kinds: str) -> list[str]:
    return [each for lists in LANGUAGES.values() for kind in kinds for each in lists.get(kind, ())]


@cache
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
    """Whether the label is one of the phrases of this kind.

    With `joined`, it may follow a code or stand beside others, as in "8. No sabe o NC".
    """
    if not isinstance(form := key(text), str):
        return False
    text = _CODE.sub("", str(text)) if joined else str(text)
    spellings = words(text), words(text.lower()), words(_ASIDES.sub(" ", text))  # NaN is one word
    return form in SIGNS.get(kind, ()) or any(map(_pattern(kind, joined).search, spellings))


def holds(text: Any, phrases: list[str]) -> bool:
    """Whether any of these stands somewhere in the label."""
    return re.search(rf"\b{_any_of(phrases)}\b", words(text)) is not None


def means_not_asked(text: Any) -> bool:
    return says(text, "not_asked", joined=True)


def means_no_answer(text: Any, beside: Sequence[Any] = ()) -> bool:
    """`beside` holds the other labels, because "Declined" is an answer where "Improved" is one."""
    if not (says(text, "no_answer", joined=True) or means_not_asked(text)):
        return False
    signs = _unless_beside().get(words(text).lstrip("0123456789 "), [])
    return not any(holds(label, signs) and not means_no_answer(label) for label in beside)


@cache
def _unless_beside() -> dict[str, list[str]]:
    tables = (language.get("unless_beside", {}) for language in LANGUAGES.values())
    return {words(phrase): signs for table in tables for phrase, signs in table.items()}


def may_be_no_answer(text: Any) -> bool:
    return says(text, "doubtful") or _ODD_CODE.fullmatch(str(key(text))) is not None


def is_one_phrase(text: str) -> bool:
    """Whether these words are a single value, as "No answer" is and "Refused Missing" is not."""
    phrases = set(map(words, listed("no_answer", "not_asked", "doubtful")))
    return re.sub(r" to (say|answer|response)$", "", words(text)) in phrases


def stands_alone(word: str) -> bool:
    """Whether one word is enough to name a kind of nonresponse, as a code or "Refused" is."""
    form = key(word)
    is_code = not isinstance(form, str) or not form or is_tagged(form)
    return is_code or means_no_answer(word) or may_be_no_answer(word)


class PhraseOrWords(list[str]):
    """One text that was typed without quotes, and so may be a single value or several."""

    def settled_by(self, present: Collection[Key], name: str) -> list[str]:
        (phrase,) = self
        if key(phrase) in present:
            return [phrase]
        if all(key(word) in present or stands_alone(word) for word in phrase.split()):
            return phrase.split()
        one, several = (json.dumps(each, ensure_ascii=False) for each in (self, phrase.split()))
        raise ValueError(f"{name} could be one value or several. Write {one} or {several}.")


@cache
def _long_phrases() -> list[str]:
    return [phrase for phrase in listed("no_answer") if " " in words(phrase)]


def warn_of_doubtful(
    scale: Sequence[Any], value_labels: Mapping[Key, str], source: str, remedy: str
) -> None:
    """Warn of values that stay on an inferred scale, but may be nonresponse."""
    labels = [value_labels.get(key(value), value) for value in scale]
    doubtful = _closing_codes(scale)
    if any(map(is_tagged, value_labels)):  # its non-answers are .a to .z, so a labelled 8 is none
        doubtful = {at for at in doubtful if key(scale[at]) not in value_labels}
    if len(scale) < LONG_SCALE:
        doubtful |= {at for at, label in enumerate(labels) if _is_doubtful(label)}
    if doubtful:
        named = [_described(scale[at], labels[at]) for at in sorted(doubtful)]
        taken = "were taken as points" if named[1:] else "was taken as a point"
        warn(f"{source}: {listing(named)} {taken} on the scale, but may be no answer. {remedy}")


def _is_doubtful(label: Any) -> bool:
    if may_be_no_answer(label):
        return True
    is_text = isinstance(key(label), str)
    return is_text and holds(label, _long_phrases()) and not says(label, "answers")


def _closing_codes(scale: Sequence[Any]) -> set[int]:
    """The positions of the codes 7, 8 and 9 at the end of a scale, where they are often missing."""
    codes = [leading_code(value) for value in scale]
    top = max((code for code in codes if code is not None), default=0)
    if codes.count(None) > 1 or not _LAST_CODE.fullmatch(str(top)):
        return set()
    first = top - 2 if top % 10 == 9 and top - 1 in codes else top
    return {at for at, code in enumerate(codes) if code is not None and code >= first}


def leading_code(value: Any) -> int | None:
    if isinstance(form := key(value), int):
        return form
    match = _LEADING_CODE.match(str(form))
    return int(match[1]) if match else None


def _described(value: Any, label: Any) -> str:
    return shown(value) if key(value) == key(label) else f"{shown(value)} ({shown(label)})"
