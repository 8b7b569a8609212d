"""The search index, with an entry for each section. Sphinx's own knows only whole pages, and makes
its excerpts by fetching them, menus and LaTeX included. static/searchtools.js searches this one."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from docutils import nodes
from docutils.utils.math.tex2unichar import mathalpha
from sphinx.application import Sphinx

SECTIONS: list[dict[str, str]] = []


def words(node: nodes.Node) -> Iterator[str]:
    """The prose of a section, without its subsections, its code or its long formulas."""
    for child in node.children:
        if isinstance(child, nodes.Text):
            yield child.astext()
        elif isinstance(child, nodes.math):
            plain = re.sub(r"\\(\w+)", lambda m: mathalpha.get(m[1], m[0]), child.astext())
            yield "…" if re.search(r"[\\{^_]", plain) else plain
        elif not is_left_out(child):
            yield from words(child)
            yield "" if isinstance(child, nodes.Inline) else " "


def is_left_out(node: nodes.Element) -> bool:
    # Code, displayed formulas, raw HTML and comments are all fixed text, and a menu is a compound.
    kinds = nodes.section | nodes.title | nodes.FixedTextElement | nodes.compound
    return isinstance(node, kinds) or node.get("nb_element") == "cell_code"


def collect(app: Sphinx, page: nodes.document, name: str) -> None:
    for section in page.findall(nodes.section):
        defined = (node for node in section.findall(nodes.strong) if len(node.astext()) < 40)
        SECTIONS.append(
            {
                "link": f"{name}.html#{section['ids'][0]}",
                "page": app.env.titles[name].astext(),
                "title": section[0].astext(),
                "terms": " ".join(node.astext() for node in defined if section_of(node) is section),
                "text": " ".join("".join(words(section)).split()),
            }
        )


def section_of(node: nodes.Node) -> nodes.Node:
    return node if isinstance(node, nodes.section) else section_of(node.parent)


def write_index(app: Sphinx, error: Exception | None) -> None:
    if not error:
        script = f"const SECTIONS = {json.dumps(SECTIONS)};"
        Path(app.outdir, "searchindex.js").write_text(script, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", collect)
    app.connect("build-finished", write_index)
