"""Installed fonts, for the characters that a figure's own font lacks."""

import logging
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import matplotlib
from matplotlib import font_manager
from matplotlib.text import Text

from ordinal_lib._utils.checks import warn

# From 3.11 matplotlib lays out right-to-left scripts, and can open any face of a font collection.
SHAPES_TEXT = matplotlib.__version_info__ >= (3, 11)
NOT_SHAPED = (
    "This version of matplotlib draws Arabic and Hebrew script backwards, with its letters not "
    'joined. Upgrade it with pip install "matplotlib>=3.11", or give labels in another script.'
)
NO_GLYPHS = (
    "The figures' font lacks some characters, and draws boxes for them. Install a font that has "
    "them, such as Noto Sans CJK for Chinese or Noto Sans Devanagari for Hindi (on Debian or "
    "Ubuntu: apt install fonts-noto-cjk fonts-noto-core), and the next run will find it. To choose "
    'one, set matplotlib.rcParams["font.family"], or font.family in a matplotlibrc file.'
)


@contextmanager
def fitting_fonts(texts: list[Text]) -> Iterator[None]:
    """For drawing: installed fonts fill in what a text's own lacks, or else one warning says so."""
    if not SHAPES_TEXT and any(_is_right_to_left(text) for text in texts if text.get_visible()):
        _warn_once(NOT_SHAPED)
    log = logging.getLogger(font_manager.__name__)
    log.addFilter(_is_not_about_weight)
    try:
        lacking = {text: gaps for text in texts if text.get_visible() and (gaps := _gaps(text))}
        if lacking:
            fallbacks = _families_with(set().union(*lacking.values()))
            for text in lacking:
                text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *fallbacks])))
        if any(map(_gaps, lacking)):
            _warn_once(NO_GLYPHS)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing from font|.* natively")
                yield
        else:
            yield
    finally:
        log.removeFilter(_is_not_about_weight)


def _is_right_to_left(text: Text) -> bool:
    return any(unicodedata.bidirectional(letter) in ("AL", "R") for letter in text.get_text())


def _warn_once(message: str) -> None:
    warn(message, UserWarning)
    # Python would repeat it for every figure. Appended, this filter yields to the user's.
    warnings.filterwarnings("ignore", re.escape(message), append=True)


def _is_not_about_weight(record: logging.LogRecord) -> bool:
    """Many fonts come in one weight, which matplotlib would report for each size of text."""
    return "font weight" not in record.getMessage()


def _gaps(text: Text) -> set[str]:
    """The characters that none of its fonts has."""
    gaps = {c for c in text.get_text() if unicodedata.category(c) not in ("Cc", "Cf")}
    for family in text.get_fontfamily():
        wanted = text.get_fontproperties().copy()
        wanted.set_family(family)
        with suppress(ValueError):  # a family that matplotlib does not know
            if gaps:
                gaps -= _held(font_manager.findfont(wanted, fallback_to_default=False), gaps)
    return gaps


def _held(file: str, characters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(file)
    except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return set()
    return {c for c in characters if font.get_char_index(ord(c))}


def _families_with(characters: set[str]) -> list[str]:
    """A few installed families that between them have as many of these as can be had."""
    held = {name: _held(file, characters) for name, file in _installed().items()}
    # Among equals: our usual look, then no serifs, then the simplified forms of Chinese.
    names = sorted(held, key=lambda n: (n != "DejaVu Sans", "Sans" not in n, "CJK SC" not in n, n))
    chosen = []
    while characters:
        best = max(names, key=lambda name: len(held[name] & characters))
        if not held[best] & characters:
            break
        chosen.append(best)
        characters = characters - held[best]
    return chosen


def _installed() -> dict[str, str]:
    """A file of each family. matplotlib lists the fonts only once, so later ones are added here."""
    manager = font_manager.fontManager
    for file in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with suppress(Exception):  # as matplotlib does: an unusable font can raise anything
            manager.addfont(file)
    return {
        font.name: font_manager.FontPath(font.fname, font.index) if SHAPES_TEXT else font.fname
        for font in sorted(manager.ttflist, key=lambda f: (f.style == "normal", f.weight == 400))
        if not re.match("Last ?Resort", font.name.lstrip("."))  # it has a box for every character
    }
