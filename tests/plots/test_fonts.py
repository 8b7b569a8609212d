"""Scripts that matplotlib's own font lacks. The only other fonts here are made by the tests."""

import io
import warnings

import matplotlib as mpl
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import ordinal_lib as ol
from ordinal_lib import fonts, plots
from ordinal_lib.fonts import NO_GLYPHS
from ordinal_lib.notebook import Exhibits
from ordinal_lib.style import literal

CHINESE, HINDI = "满意", "कम"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Installs a font, after matplotlib has made its list. Each character is a bar."""

    def font(name, characters):
        pen = TTGlyphPen(None)
        pen.moveTo((100, 0))
        for corner in ((100, 700), (900, 700), (900, 0)):
            pen.lineTo(corner)
        pen.closePath()
        builder = FontBuilder(1000)
        builder.setupGlyphOrder([".notdef", "bar"])
        builder.setupCharacterMap({ord(c): "bar" for c in characters})
        builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "bar": pen.glyph()})
        builder.setupHorizontalMetrics({".notdef": (1000, 0), "bar": (1000, 100)})
        builder.setupHorizontalHeader(ascent=800, descent=-200)
        builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
        builder.setupOS2(sTypoAscender=800, sTypoDescender=-200)
        builder.setupPost()
        builder.save(tmp_path / f"{name}.ttf")

    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: map(str, tmp_path.glob("*.ttf")))
    with mpl.rc_context():
        yield font
    font_manager.fontManager._findfont_cached.cache_clear()


def figure(*labels):
    return plots.plans({labels[0]: np.eye(2) / 2}, labels=labels)


def fonts_in(figure):
    pdf = figure.render("pdf")
    return {name for name in ("Han", "Deva", "Mine", "LastResort") if f"+{name}".encode() in pdf}


def test_without_a_font_one_warning_says_what_to_do(install):
    with warnings.catch_warnings(record=True) as caught:
        warnings.resetwarnings()  # as in a script or a notebook
        first, second = figure(CHINESE, "b"), figure(HINDI, "b")
        repr(first)
        first.render("png", dpi=30)
        second.savefig(io.BytesIO(), format="svg", bbox_inches="tight")
    assert [str(w.message) for w in caught if w.category is UserWarning] == [NO_GLYPHS]


@pytest.mark.filterwarnings("error::UserWarning")
def test_installed_fonts_fill_the_gaps(install, tmp_path, caplog):
    install("Han", CHINESE)
    install("Deva", HINDI)
    (tmp_path / "damaged.ttf").write_text("no font")
    assert fonts_in(figure(CHINESE, HINDI)) == {"Han", "Deva"}
    assert caplog.messages == []  # of the bold that they lack


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_users_font_comes_first_in_a_notebook_too(install, tmp_path):
    install("Han", CHINESE)
    install("Mine", CHINESE)
    mpl.rcParams["font.family"] = "Mine"
    Exhibits(str(tmp_path), "00")
    assert fonts_in(figure(CHINESE, "b")) == {"Mine"}


def test_an_old_matplotlib_warns_that_it_draws_arabic_backwards(monkeypatch):
    monkeypatch.setattr(fonts, "SHAPES_TEXT", False)
    with warnings.catch_warnings(record=True) as caught:
        warnings.resetwarnings()
        repr(figure("Très", "b"))
        assert fonts.NOT_SHAPED not in [str(each.message) for each in caught]
        for _ in range(2):
            repr(figure("موافق", "b"))
    assert [str(w.message) for w in caught if w.category is UserWarning] == [fonts.NOT_SHAPED]


@pytest.mark.filterwarnings("ignore:This version of matplotlib")
def test_latin_and_arabic_are_in_matplotlibs_own_font_whatever_is_installed(install):
    labels = "Très", "موافق"
    with mpl.rc_context({"font.family": "DejaVu Sans"}):
        expected = figure(*labels).render("pdf")
    install("Mine", "".join(labels))
    assert figure(*labels).render("pdf") == expected


def test_long_chinese_labels_are_wrapped():
    assert literal("既不满意也不是不满意", 12) == "既不满意也不\n是不满意"
    assert literal("Dissatisfaction", 12) == "Dissatisfaction"


def test_a_font_that_has_been_removed_is_passed_over(install, tmp_path):
    gone = font_manager.FontEntry(str(tmp_path / "gone.otf"), name="Gone")
    font_manager.fontManager.ttflist.append(gone)
    install("Han", CHINESE)
    x = ol.Sample([1, 2], name=CHINESE)
    assert fonts_in(plots.shares(x, x)) == {"Han"}
