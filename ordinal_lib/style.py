"""The one look of every figure, and saving that gives the same bytes every time."""

import hashlib
import io
import os
import sys
import textwrap
import unicodedata
import warnings
from collections.abc import Iterable
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.backends import BackendFilter, backend_registry
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from ordinal_lib._utils.files import user_path
from ordinal_lib.display import printable
from ordinal_lib.fonts import fitting_fonts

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
        with fitting_fonts(self.findobj(Text)):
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
            if self not in map(pyplot.figure, pyplot.get_fignums()):
                # matplotlib 3.10 has no other way to adopt a figure.
                pyplot.figure(FigureClass=lambda **_: self)  # type: ignore[arg-type]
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
