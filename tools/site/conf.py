"""Sphinx's settings. The source folder is the repository, so links work there and here alike."""

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

project = "ordinal-lib"
extensions = ["myst_nb", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
include_patterns = ["index.md", "README.md", "data/README.md", "docs/*.md", "notebooks/*.ipynb"]

nb_execution_mode = "off"  # nbval keeps the stored outputs true
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
highlight_language = "none"

html_theme = "sphinx_book_theme"
html_title = "Ordinal change"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_show_copyright = False
html_theme_options = {
    "footer_content_items": [],
    "use_fullscreen_button": False,
    # Anything in the top bar brings a second, hidden menu button, which takes the phone's menu.
    "navbar_persistent": [],
}


def finish_code_cells(app: Sphinx, page: nodes.document) -> None:
    """Give each figure its alternative text, and each fold the comment that opens its code."""
    source = app.env.doc2path(app.env.docname)
    if source.suffix != ".ipynb":
        return
    cells = nbformat.read(source, as_version=4).cells
    for box in page.findall(nodes.container):
        if box.get("nb_element") != "cell_code":
            continue
        cell = cells[box["cell_index"]]
        figures = [output for output in cell.outputs if "image/png" in output.get("data", {})]
        for image, output in zip(box.findall(nodes.image), figures, strict=True):
            image["alt"] = output.metadata["image/png"]["alt"]
        if "prompt_show" in box:
            label = cell.source.splitlines()[0].removeprefix("# ")
            box["prompt_show"] = box["prompt_hide"] = f"Code: {label}"


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", finish_code_cells)
