"""One self-contained HTML page for a result."""

import base64
from collections.abc import Mapping, Sequence

from ordinal_lib.display import Block, as_html, escape
from ordinal_lib.style import Picture

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ordinal-lib report</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 54rem; margin: auto; padding: 1rem }}
img {{ display: block; max-width: 100%; margin: 1.5rem 0 }}
table {{ border-collapse: collapse; font-size: 14px; display: block; overflow-x: auto }}
th, td {{ padding: 0.2rem 0.7rem; border-bottom: 1px solid #ddd }}
</style></head><body>
<h1>{title}</h1>
{body}
</body></html>
"""

_TERMS = (
    "D is the least average number of boundaries between neighbouring answers (thresholds) that "
    "people must cross to turn one distribution into the other. Its lower and upper endpoints "
    "place the nonrespondents so as to make it smallest and largest. Real movement may include "
    "moves that cancel out, so it lies between D and the most that any plan allows. A move is "
    "required if every least-movement plan uses it, excluded if none does, and permitted "
    "otherwise. The method is that of Rami V. Tabri, Ordinal Distributional Change and "
    "Conservative Transition Benchmarks (arXiv 2604.12611)."
)


def page(
    title: str, result: Sequence[Block], figures: Mapping[str, Picture], data: Sequence[Block]
) -> bytes:
    images = [
        f'<img alt="{description}" width="{round(100 * figure.get_figwidth())}" '
        f'src="data:image/png;base64,{base64.b64encode(figure.render("png")).decode()}">'
        for description, figure in figures.items()
    ]
    sections = {
        "Result": as_html(result),
        "Figures": "\n".join(images),
        "Data": as_html(data),
        "Terms": as_html([_TERMS]),
    }
    body = "\n".join(f"<h2>{heading}</h2>\n{content}" for heading, content in sections.items())
    return _PAGE.format(title=escape(title), body=body).encode()
