"""From a stored notebook to its page: folds, figures with controls, and the files to run it."""

import html
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import vl_convert
from nbformat import NotebookNode, v4
from sphinx.application import Sphinx

from ordinal_lib import __version__
from ordinal_lib.notebook.interactive import MIME_TYPE, VEGA_LITE

WHEEL = f"ordinal_lib-{__version__}-py3-none-any.whl"
HOW_TO_RUN = """<p class="how-to-run">To run this chapter, download
<a href="../downloads/{name}" download="{name}">the notebook</a> and
<a href="../downloads/{wheel}" download>the library</a>, then run
<code>pip install jupyterlab {wheel}</code> and <code>jupyter lab {name}</code>.</p>"""
WITHOUT_A_CLONE = f"""<p class="how-to-run">Without a clone, download
<a href="downloads/{WHEEL}" download>the library</a> and run <code>pip install {WHEEL}</code>.
Then <code>ordinal-lib reproduce tutorial --only 08</code> puts the notebooks and
<code>data</code> in a new folder, <code>tutorial</code>.</p>"""


def prepare_page(app: Sphinx, name: str, text: list[str]) -> None:
    source = app.env.doc2path(name)
    if source.suffix == ".ipynb":
        notebook = nbformat.reads(text[0], as_version=4)
        opening, *rest = (part for cell in notebook.cells for part in cells_to_show(cell))
        how_to_run = v4.new_markdown_cell(HOW_TO_RUN.format(name=source.name, wheel=WHEEL))
        notebook.cells = [opening, how_to_run, *rest, *functions_used(notebook)]
        text[0] = nbformat.writes(notebook)
    else:
        text[0] = text[0].replace("<!-- without a clone -->", WITHOUT_A_CLONE)


def functions_used(notebook: NotebookNode) -> list[NotebookNode]:
    """A closing list of the public names in the code. conf.py links each to its page."""
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    names = sorted(set(re.findall(r"\b(?:ol|plots|reference)\.[A-Za-z]\w*", code)), key=str.lower)
    text = f"**The library in this chapter:** {', '.join(f'`{name}`' for name in names)}."
    return [v4.new_markdown_cell(text)] if names else []


def cells_to_show(cell: NotebookNode) -> list[NotebookNode]:
    """Prose that a cell prints becomes a Markdown cell, so that its headings and links work."""
    if cell.cell_type != "code":
        return [cell]
    outputs, cell.outputs = cell.outputs, []
    label = f"Code: {cell.source.splitlines()[0].removeprefix('# ')}"
    cell.metadata["mystnb"] = {"code_prompt_show": label, "code_prompt_hide": label}
    before, after = [], []
    for output in outputs:
        forms = output.get("data", {})
        if "text/markdown" in forms:
            prose = v4.new_markdown_cell(forms["text/markdown"])
            (after if cell.outputs else before).append(prose)
            continue
        cell.outputs.append(output)
        if "image/png" in forms:
            cell.metadata["mystnb"]["image"] = {"alt": output.metadata["image/png"]["alt"]}
        if MIME_TYPE in forms:  # book.js draws it, in place of the picture
            spec = html.escape(json.dumps(forms.pop(MIME_TYPE)))
            box = f'<div class="interactive" data-spec="{spec}"></div>'
            cell.outputs.append(v4.new_output("display_data", {"text/html": box}))
    return [*before, cell, *after]


def load_vega(app: Sphinx, name: str, template: str, context: dict, *_: object) -> None:
    if 'class="interactive"' in context.get("body", ""):
        app.add_js_file("vega.js", loading_method="defer")


def write_files(app: Sphinx, error: Exception | None) -> None:
    notebooks = sorted(Path(app.srcdir).glob("notebooks/*.ipynb"))
    if error or not notebooks:
        return
    # It is written as a module, which would not load from disk. A function keeps its names private.
    vega = f"(() => {{ 'use strict'; {vl_convert.javascript_bundle(vl_version=VEGA_LITE)}\n}})();"
    Path(app.outdir, "_static/vega.js").write_text(vega, encoding="utf-8")
    downloads = Path(app.outdir, "downloads")
    wheel = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "--target=wheel",
        f"--directory={downloads}",
    ]
    subprocess.run(wheel, cwd=app.srcdir, check=True, capture_output=True)
    for notebook in notebooks:
        shutil.copy(notebook, downloads)
        script = (
            f"saveNotebook({json.dumps(notebook.name)}, {json.dumps(notebook.read_text('utf-8'))});"
        )
        (downloads / f"{notebook.name}.js").write_text(script, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("source-read", prepare_page)
    app.connect("html-page-context", load_vega)
    app.connect("build-finished", write_files)
