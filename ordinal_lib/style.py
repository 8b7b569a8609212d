"""The one look of every figure, and saving that gives the same bytes every time."""

import hashlib
import io
import logging
import os
import re
import sys
import textwrap
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib import font_manager
from matplotlib.backends import BackendFilter, backend_registry
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from .display import printable
from .files import user_path

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, SKY, PINK = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#CC79A7",
)
GREY = "#666666"

SCREEN_DPI, SHARP_DPI = 100, 150  # in Jupyter a figure is laid out at one and drawn at the other

NO_GLYPHS = (
    "The figures' font lacks some characters, and draws boxes for them. Install a font that has "
    "them, such as Noto Sans CJK for Chinese or Noto Sans Devanagari for Hindi (on Debian or "
    "Ubuntu: apt install fonts-noto-cjk fonts-noto-core), and the next run will find it. To choose "
    'one, set matplotlib.rcParams["font.family"], or font.family in a matplotlibrc file.'
)
NO_WINDOW = 'matplotlib cannot open a window here. Save the figure, with .savefig("figure.png").'

# No font is named: matplotlib's default is its own DejaVu Sans, and a user may choose another.
RC: dict[Any, Any] = {
    "font.size": 9.5,
    "axes.titlesize": 10.5,
    "figure.titlesize": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, SKY, PINK]),
    "legend.frameon": False,
    "pdf.fonttype": 42,
}


class Picture(Figure):
    """A figure that shows itself in Jupyter without pyplot, and so is never shown twice."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height), layout="constrained", facecolor="white")
        FigureCanvasAgg(self)
        self.alt = ""  # what it shows, for those who cannot see it

    def draw(self, renderer: Any) -> None:
        with _fitting_fonts(self.findobj(Text)):
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        is_path = isinstance(fname, str | os.PathLike)
        super().savefig(user_path(fname) if is_path else fname, **options)

    def show(self, warn: bool = True) -> None:
        """Show the figure: in a notebook below the cell, and elsewhere in a window."""
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if hasattr(shell, "kernel"):
            from IPython.display import display

            display(self)
            return
        from matplotlib import pyplot

        windowless = backend_registry.list_builtin(BackendFilter.NON_INTERACTIVE)
        if pyplot.get_backend().lower() not in windowless:
            pyplot.figure(self)
            pyplot.show()  # in a script, this waits until the window is closed
        elif warn:
            warnings.warn(NO_WINDOW, stacklevel=2)

    def render(self, kind: str, dpi: int = 200) -> bytes:
        unstamped = {"png": {"Software": None}, "pdf": {"CreationDate": None}}[kind]
        buffer = io.BytesIO()
        with mpl.rc_context(RC):
            self.savefig(buffer, format=kind, dpi=dpi, metadata=unstamped)
        return buffer.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, Any]]:
        metadata: dict[str, Any] = {"width": round(SCREEN_DPI * self.get_figwidth())}
        if self.alt:
            metadata["alt"] = self.alt
        return self.render("png", dpi=SHARP_DPI), metadata

    def __repr__(self) -> str:
        """nbval skips images but compares this text, so it carries a digest of what is drawn."""
        digest = hashlib.sha256()
        with mpl.rc_context(RC):
            self.draw_without_rendering()  # tick labels are chosen only when drawing
        for axes in self.axes:
            for artist in (*axes.lines, *axes.patches, *axes.collections, *axes.images):
                # The odd offset keeps round numbers away from where rounding could go either way.
                values = np.floor(np.ma.filled(_drawn(artist), 0) * 1e6 + 0.318)
                digest.update(np.ascontiguousarray(values, "<f8").tobytes())
        digest.update("|".join(_words(self)).encode())
        return f"<Figure of data {digest.hexdigest()[:8]}>"


def _words(figure: Figure) -> list[str]:
    """Every title, label, tick label, annotation and legend entry."""
    return [text.get_text() for text in figure.findobj(Text) if text.get_visible()]


def _drawn(artist: Any) -> Any:
    """An artist's numbers, in the units of the data."""
    if isinstance(artist, Line2D):
        return artist.get_xydata()
    if isinstance(artist, Patch):
        return artist.get_patch_transform().transform(artist.get_path().vertices)
    if isinstance(artist, AxesImage):
        return np.asarray(artist.get_array(), float)
    return np.concatenate([artist.get_offsets(), *(path.vertices for path in artist.get_paths())])


@contextmanager
def _fitting_fonts(texts: list[Text]) -> Iterator[None]:
    """For drawing: installed fonts fill in what a text's own lacks, or else one warning says so."""
    log = logging.getLogger(font_manager.__name__)
    log.addFilter(_is_not_about_weight)
    try:
        lacking = {text: gaps for text in texts if text.get_visible() and (gaps := _gaps(text))}
        if lacking:
            fallbacks = _families_with(set().union(*lacking.values()))
            for text in lacking:
                text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *fallbacks])))
        if any(map(_gaps, lacking)):
            warnings.warn(NO_GLYPHS, stacklevel=1)
            # Python would repeat it for every figure. Appended, this yields to the user's filters.
            warnings.filterwarnings("ignore", re.escape(NO_GLYPHS), append=True)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph .* missing from font")
                yield
        else:
            yield
    finally:
        log.removeFilter(_is_not_about_weight)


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


def _held(file: font_manager.FontPath, characters: set[str]) -> set[str]:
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


def _installed() -> dict[str, font_manager.FontPath]:
    """A file of each family. matplotlib lists the fonts only once, so later ones are added here."""
    manager = font_manager.fontManager
    for file in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with suppress(Exception):  # as matplotlib does: an unusable font can raise anything
            manager.addfont(file)
    return {
        font.name: font_manager.FontPath(font.fname, font.index)
        for font in sorted(manager.ttflist, key=lambda f: (f.style == "normal", f.weight == 400))
        if not re.match("Last ?Resort", font.name.lstrip("."))  # it has a box for every character
    }


def literal(text: object, width: int = 60) -> str:
    """Users' text, wrapped, with dollar signs that do not start a formula."""
    words, anywhere = printable(text), width > 20
    # Chinese characters are twice as wide, and have no spaces to break at.
    if wide := sum(unicodedata.east_asian_width(c) in ("W", "F") for c in words):
        width = width * len(words) // (len(words) + wide)
        anywhere = anywhere or 2 * wide > len(words)
    return textwrap.fill(words, width, break_long_words=anywhere).replace("$", r"\$")


def literals(texts: Iterable[object], width: int) -> list[str]:
    return [literal(text, width) for text in texts]
