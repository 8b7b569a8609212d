"""Paragraphs and tables that print as text in a terminal and as HTML in Jupyter."""

import html
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias


class Table(NamedTuple):
    """The first row is the header and the first column names the rows."""

    title: str
    rows: Sequence[Sequence[object]]


Block: TypeAlias = str | Table


def escape(text: object) -> str:
    # The span keeps MathJax from reading "$5 to $10" as a formula.
    return html.escape(str(text)).replace("$", "<span>$</span>")


def printable(text: object) -> str:
    """Control characters in a label must not reach the terminal."""
    return "".join(c if c >= " " and not "\x7f" <= c <= "\x9f" else " " for c in str(text))


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join(
        _wrapped(block) if isinstance(block, str) else _text_table(block) for block in blocks
    )


def _wrapped(text: str) -> str:
    return textwrap.fill(printable(text), 96, break_on_hyphens=False, break_long_words=False)


def _text_table(table: Table) -> str:
    rows = [[printable(cell) for cell in row] for row in table.rows]
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([_wrapped(table.title), *lines] if table.title else lines)


def as_html(blocks: Iterable[Block]) -> str:
    return "\n".join(
        f"<p>{escape(block)}</p>" if isinstance(block, str) else _html_table(block)
        for block in blocks
    )


def _html_table(table: Table) -> str:
    def line(row: Sequence[object], tag: str) -> str:
        tags = ["th"] + [tag] * (len(row) - 1)
        cells = (f'<{t} style="text-align:left">{escape(c)}</{t}>' for t, c in zip(tags, row))
        return f"<tr>{''.join(cells)}</tr>"

    body = "\n".join(line(row, "td") for row in table.rows[1:])
    title = f"<p><strong>{escape(table.title)}</strong></p>\n" if table.title else ""
    return (
        f"{title}<table><thead>{line(table.rows[0], 'th')}</thead>\n<tbody>{body}</tbody></table>"
    )


class Printable:
    """Gives a class with `blocks` its terminal and Jupyter forms."""

    def blocks(self) -> list[Block]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text(self.blocks())

    def _repr_html_(self) -> str:
        return as_html(self.blocks())


class Text(Printable):
    """Blocks made on the spot, such as a notebook's sentences about its results."""

    def __init__(self, *blocks: Block) -> None:
        self._given = list(blocks)

    def blocks(self) -> list[Block]:
        return self._given
