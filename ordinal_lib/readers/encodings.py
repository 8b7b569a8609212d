"""How a file's bytes become text, and the errors for a file whose bytes cannot be read."""

import codecs
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from ordinal_lib._utils.checks import warn

GUESS = "cp1252"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def checked(given: str) -> str:
    try:
        "a".encode(given)  # Python also has codecs, such as hex, that are not for text
    except (LookupError, TypeError, ValueError):
        raise ValueError(f"encoding must name one, such as cp1250, not {given!r}.") from None
    return codecs.lookup(given).name


def of_text_file(path: Path, given: str | None) -> str:
    with path.open("rb") as file:
        head = file.read(4096)
        for mark, encoding in _MARKS.items():
            if head.startswith(mark):
                return encoding
        if given:
            return checked(given)
        even, odd = head[::2].count(0), head[1::2].count(0)
        if even + odd > len(head) / 8 and min(even, odd) < max(even, odd) / 8:
            return "utf-16-be" if even > odd else "utf-16-le"
        if even + odd:
            raise ValueError(f"{path.name} is not a kind of file that we read. Save it as CSV.")
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            for chunk in chain([head], iter(lambda: file.read(1 << 18), b""), [b""]):
                if not chunk.isascii() or decoder.getstate()[0]:
                    decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError:
            return GUESS
    return "utf-8"


def warn_of_guess(file: str, used: str | None, given: str | None, texts: Iterable[object]) -> None:
    guessed = map(str, texts) if used == GUESS and not given else ()
    if accented := next((text for text in guessed if not text.isascii()), None):
        warn(
            f'{file} is not UTF-8 and was read as {GUESS}. If "{accented}" looks wrong, '
            "give its encoding."
        )


def unreadable(path: Path, cause: object) -> ValueError:
    return ValueError(f"{path.name} could not be read ({cause}). Download or save it again.")


def undecodable(path: Path, encoding: str | None) -> ValueError:
    return ValueError(
        f"{path.name} has bytes that are not {encoding} text. Give its encoding, or save it again "
        "as UTF-8."
    )
