import sys
from types import SimpleNamespace

import nbformat
import pytest
from matplotlib import pyplot
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from nbclient import NotebookClient

from ordinal_lib.notebook.reproduce import OwnKernel
from ordinal_lib.style import Picture


@pytest.fixture
def no_window():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")
    pyplot.switch_backend("agg")


def test_a_notebook_shows_a_figure_once():
    make = "from ordinal_lib.style import Picture; figure = Picture(1, 1); figure.subplots();"
    with_pyplot = "import matplotlib.pyplot as plt; plt.close(plt.figure())"
    sources = [make, "figure.show()", with_pyplot, "figure.show(); done = True", "figure"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    NotebookClient(notebook, kernel_manager_class=OwnKernel).execute()
    shown = [["image/png" in out.get("data", ()) for out in c.outputs] for c in notebook.cells]
    assert shown == [[], [True], [], [True], [True]]


def test_a_script_opens_a_window_and_waits(no_window, monkeypatch):
    events = []

    class Window(FigureManagerBase):
        def show(self):
            events.append(self.canvas.figure)

        @classmethod
        def start_main_loop(cls):
            events.append("waits")
            pyplot.close("all")

    class Canvas(FigureCanvasAgg):
        manager_class = Window

    monkeypatch.setitem(sys.modules, "windows", SimpleNamespace(FigureCanvas=Canvas))
    pyplot.switch_backend("module://windows")
    figure = Picture(1, 1)
    before = figure.render("png")
    figure.show()
    figure.show()
    assert events == [figure, "waits"] * 2 and figure.render("png") == before


def test_without_a_screen_it_says_how_to_save(no_window):
    with pytest.warns(UserWarning, match="cannot open a window.*savefig"):
        Picture(1, 1).show()
