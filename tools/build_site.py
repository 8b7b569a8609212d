"""Build linked HTML pages in site/ from the README, the docs and the committed notebooks."""

import re
import shutil
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

ROOT = Path(__file__).resolve().parent.parent
STYLE = """<style>
main, nav { max-width: 60rem; margin: auto; }
nav { font: 14px/1.9 sans-serif; padding: 0.5rem 0; border-bottom: 1px solid #ccc; }
nav a { margin-right: 1em; color: #0072b2; white-space: nowrap; }
.jp-RenderedHTMLCommon table { margin-left: 0; table-layout: auto; }
.jp-RenderedHTMLCommon td, .jp-RenderedHTMLCommon th { text-align: left; }
</style>"""


def page_name(source: str) -> str:
    return re.sub(r"\.(md|ipynb)$", ".html", source.replace("README.md", "index.md"))


def render(source: Path, notebooks: list[Path]) -> str:
    if source.suffix == ".md":
        cell = nbformat.v4.new_markdown_cell(source.read_text(encoding="utf-8"))
        document = nbformat.v4.new_notebook(cells=[cell])
    else:
        document = nbformat.read(source, as_version=4)
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    page, _ = exporter.from_notebook_node(document, {"metadata": {"name": source.stem}})
    page = re.sub(r'(?<=href=")[\w./-]+\.(md|ipynb)(?=["#])', lambda link: page_name(link[0]), page)
    up = "" if source.parent == ROOT else "../"
    links = [f'<a href="{up}index.html">ordinal-lib</a>'] + [
        f'<a href="{up}notebooks/{path.stem}.html">{path.stem.replace("_", " ")}</a>'
        for path in notebooks
    ]
    return page.replace("<main>", f"{STYLE}<nav>{' '.join(links)}</nav><main>", 1)


def build(site: Path) -> None:
    notebooks = sorted(ROOT.glob("notebooks/*.ipynb"))
    for source in [
        ROOT / "README.md",
        ROOT / "data/README.md",
        *ROOT.glob("docs/*.md"),
        *notebooks,
    ]:
        target = site / page_name(source.relative_to(ROOT).as_posix())
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(render(source, notebooks), encoding="utf-8")
    shutil.copytree(ROOT / "figures", site / "figures", dirs_exist_ok=True)


if __name__ == "__main__":
    build(ROOT / "site")
    print("Open site/index.html")
