"""Tables, numbers and sentences for people, made from plain values. Not in the paper.

Users' notebooks import `Table`, `span` and `outward` from here, so those stay.
"""

from .blocks import Block, Printable, Table, Text, as_html, as_text, escape, printable
from .numbers import listing, number, outward, span

__all__ = [
    "Block",
    "Printable",
    "Table",
    "Text",
    "as_html",
    "as_text",
    "escape",
    "listing",
    "number",
    "outward",
    "printable",
    "span",
]
