"""Tables, numbers and sentences for people, made from plain values. Not in the paper.

Users' notebooks import `Table`, `span` and `outward` from here, so those stay.
"""

from .answers import Answer, Result
from .blocks import Block, Printable, Table, Text, as_html, as_text, escape, printable
from .numbers import counted, listing, number, outward, span

__all__ = [
    "Answer",
    "Block",
    "Printable",
    "Result",
    "Table",
    "Text",
    "as_html",
    "as_text",
    "counted",
    "escape",
    "listing",
    "number",
    "outward",
    "printable",
    "span",
]
