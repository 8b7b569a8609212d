"""Sphinx's settings. The source folder is the repository, so links work there and here alike."""

import re
import sys
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

sys.path.append(str(Path(__file__).parent))

project = "ordinal-lib"
extensions = ["myst_nb", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
extensions += ["sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.viewcode", "numpydoc"]
extensions += ["chapter_pages", "section_index"]
include_patterns = ["index.md", "data/README.md", "docs/*.md", "notebooks/*.ipynb"]
include_patterns += ["docs/api/*.rst"]

nb_execution_mode = "off"  # nbval keeps the stored outputs true
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
highlight_language = "none"

templates_path = [str(Path(__file__).with_name("templates"))]
default_role = "literal"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_title = "Ordinal change"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["book.js"]
html_show_copyright = False
html_copy_source = False
html_theme_options = {
    "footer_content_items": [],
    "use_download_button": False,  # each chapter has its own links, with the library
    "use_fullscreen_button": False,
    # Anything in the top bar brings a second, hidden menu button, which takes the phone's menu.
    "navbar_persistent": [],
}


def link_to_listings(app: Sphinx, name: str, text: list[str]) -> None:
    """A link to a line of the source works in the repository. Here it goes to the listing."""
    link = r"\[`(\w+)`\]\(\.\./(\S+)\.py#L\d+\)"
    listing = r'<a href="../_modules/\2.html#\1"><code>\1</code></a>'
    text[0] = re.sub(link, listing, text[0])


def link_public_names(app: Sphinx, page: nodes.document, name: str) -> None:
    """Link each public name to its own page."""
    # Outside the API's pages a bare name may be an option, or a function of the chapter's own.
    prefix = r"(?:ol\.)?" if name.startswith("docs/api") else r"(?:ol\.|(?=\w+\.))"
    pages = {}
    for full_name, found in app.env.domains["py"].objects.items():
        if found.docname == f"docs/api/{full_name}" != name:
            short = full_name.removeprefix("ordinal_lib.")
            pages[short if found.objtype == "function" else short.split(".")[-1]] = found
    # A parameter's type is a classifier, and a returned type is a term.
    kinds = nodes.literal | nodes.classifier | nodes.term
    for node in list(page.findall(lambda node: isinstance(node, kinds))):
        text = re.match(rf"{prefix}([\w.]*)|", node.astext())[1] or ""
        text = text if text in pages else text.rpartition(".")[0]  # a method's page is its class's
        if len(node) == 1 and text in pages and not isinstance(node.parent, nodes.reference):
            target = pages[text]
            node[0] = make_refnode(app.builder, name, target.docname, target.node_id, node[0])


def link_manual(app: Sphinx, *arguments: object) -> None:
    """A docstring names a page of the manual by its file, which here becomes a link."""
    lines = arguments[-1]
    lines[:] = [re.sub(r"\bdocs/(\w+)\.md", r":doc:`/docs/\1`", line) for line in lines]


def mend_links_back(app: Sphinx, name: str, template: str, context: dict, *_: object) -> None:
    """A listing links to each function by its internal name, which its page has no anchor for."""
    if name.startswith("_modules/"):
        link = r'(class="viewcode-back" href="[^"#]*)#[^"]*'
        context["body"] = re.sub(link, r"\1", context["body"])


def skip_fields(app: Sphinx, what: str, name: str, member: object, *_: object) -> bool | None:
    """A named tuple's fields are described under Attributes, and have no useful docstring."""
    return True if str(member.__doc__).startswith("Alias for field") else None


def setup(app: Sphinx) -> None:
    app.connect("source-read", link_to_listings)
    app.connect("doctree-resolved", link_public_names)
    app.connect("html-page-context", mend_links_back)
    app.connect("autodoc-process-docstring", link_manual)
    app.connect("autodoc-skip-member", skip_fields)
