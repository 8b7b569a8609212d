"""The one renderer: paragraphs and tables of plain values as text, HTML or LaTeX.

A result says what it has to show, as blocks, and everything about their form is decided here.
Users' notebooks import `Table`, `span` and `outward` from this module, so those stay.
"""

import html
import math
import re
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

_ESCAPES = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "…": r"\ldots{}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "\N{MINUS SIGN}": "$-$",
}
_LONGEST_CELL, _LONGEST_HEADING = 16, 10  # characters, before they may wrap
_CHARACTER, _GUTTER = 0.013, 0.024  # roughly, as shares of an article's line
_MOST_ROWS = 24  # in one float, with room for wrapped cells and the note


def number(value: float, digits: int = 4) -> str:
    """Fixed decimals, except that a positive value never prints as zero."""
    return f"{value:.1g}" if 0 < value < 0.5 * 10**-digits else f"{value:z.{digits}f}"


def percent(share: float) -> str:
    """With enough digits that only 0 and 1 print as 0% and 100%."""
    decimals = -math.floor(math.log10(min(share, 1 - share) or 1))
    return f"{100 * share:.{max(decimals, 1)}f}".rstrip("0").removesuffix(".") + "%"


def rounded(value: float, digits: int, way: Callable[[float], int] = round, sign: str = "") -> str:
    """To these decimals, or as many more as it takes not to print as zero what is not."""

    def units(digits: int) -> int:
        return way(round(value * 10**digits, 10))  # 0.3 - 0.2 is not to be rounded down to 0.099

    while value and not units(digits):
        digits += 1
    return f"{units(digits) / 10**digits:{sign if value else ''}.{digits}f}"


def span(bounds: Sequence[Any], digits: int = 4) -> str:
    return f"[{number(bounds[0], digits)}, {number(bounds[1], digits)}]"


def outward(bounds: Sequence[Any], digits: int = 4) -> str:
    """As `span`, but rounded outwards, so that an outer bound is still one in print."""
    return f"[{rounded(bounds[0], digits, math.floor)}, {rounded(bounds[1], digits, math.ceil)}]"


def from_to(bounds: Sequence[float], digits: int, *, outwards: bool, sign: str = "") -> str:
    """Such as "0.062 to 0.073", or one number if the two print alike."""
    ways: Sequence[Callable[[float], int]] = (math.floor, math.ceil) if outwards else (round, round)
    low, high = (rounded(end, digits, way, sign) for end, way in zip(bounds, ways))
    return low if low == high else f"{low} to {high}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listing(items: Iterable[str], most: int = 12) -> str:
    names = list(items)
    if len(names) > most:
        names[most:] = [f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def shortened(text: str, most: int) -> str:
    """Cut in the middle, since the items of one battery differ only at their ends."""
    if len(text) <= most:
        return text
    head, tail = text[: (half := (most - 3) // 2) + 1], text[-half - 1 :]
    return f"{head.rsplit(' ', 1)[0][:half]} … {tail.split(' ', 1)[-1][-half:]}"


class Table(NamedTuple):
    """The first row is the header and the first column names the rows."""

    title: str
    rows: Sequence[Sequence[object]]


Block: TypeAlias = str | list[str] | Table  # a paragraph, a few short ones in a row, or a table


def escape(text: object) -> str:
    # The span keeps MathJax from reading "$5 to $10" as a formula.
    return html.escape(str(text)).replace("$", "<span>$</span>")


def printable(text: object) -> str:
    """Control characters in a label must not reach the terminal."""
    return "".join(c if c >= " " and not "\x7f" <= c <= "\x9f" else " " for c in str(text))


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join(
        _text_table(block) if isinstance(block, Table) else "\n".join(map(_wrapped, _lines(block)))
        for block in blocks
    )


def _lines(block: str | list[str]) -> list[str]:
    return [block] if isinstance(block, str) else block


def _wrapped(text: str) -> str:
    return textwrap.fill(printable(text), 96, break_on_hyphens=False, break_long_words=False)


def _text_table(table: Table) -> str:
    rows = [[printable(cell) for cell in row] for row in table.rows]
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([_wrapped(table.title), *lines] if table.title else lines)


def as_html(blocks: Iterable[Block]) -> str:
    return "\n".join(
        html_table(block)
        if isinstance(block, Table)
        else f"<p>{'<br>'.join(map(escape, _lines(block)))}</p>"
        for block in blocks
    )


def html_table(table: Table, links: Sequence[str] = (), strong: Sequence[bool] = ()) -> str:
    def line(row: Sequence[object], tag: str, link: str = "", bold: bool = False) -> str:
        first, *rest = map(escape, row)
        texts = [f'<a href="{link}">{first}</a>' if link else first, *rest]
        tags = ["th"] + [tag] * len(rest)
        cells = (f'<{t} style="text-align:left">{text}</{t}>' for t, text in zip(tags, texts))
        return ('<tr class="strong">' if bold else "<tr>") + f"{''.join(cells)}</tr>"

    rows = zip_longest(table.rows[1:], links, strong)
    body = "\n".join(line(row, "td", link, bold) for row, link, bold in rows)
    title = f"<p><strong>{escape(table.title)}</strong></p>\n" if table.title else ""
    return (
        f"{title}<table><thead>{line(table.rows[0], 'th')}</thead>\n<tbody>{body}</tbody></table>"
    )


class Printable(ABC):
    """Gives a class with `blocks` its terminal and Jupyter forms."""

    @abstractmethod
    def blocks(self) -> list[Block]: ...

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


def as_latex(title: str, tables: Sequence[Table], note: str) -> str:
    """A float cannot break across pages, so a long first table is continued in further ones."""
    (header, *body), lines = tables[0].rows, []
    for start in (starts := range(0, len(body), _MOST_ROWS)):
        caption = f"{title} (continued)" if start else title
        lines += [r"\begin{table}[htbp]", r"\footnotesize\tabcolsep=4pt"]
        lines += [rf"\caption{{{_escaped(caption)}}}"]
        lines += _tabular(Table("", [header, *body[start : start + _MOST_ROWS]]))
        if start == starts[-1]:
            lines += [line for table in tables[1:] for line in _tabular(table)]
            lines += textwrap.wrap(
                _escaped(note), 88, break_on_hyphens=False, break_long_words=False
            )
        lines.append(r"\end{table}")
    return "\n".join(lines)


def _tabular(table: Table) -> list[str]:
    """A row of one cell is a heading, which spans the table."""
    columns = _columns(Table("", [row for row in table.rows if row[1:]]))
    across = rf"\multicolumn{{{len(columns)}}}{{p{{0.9\linewidth}}}}"
    starts = ["" if column == "l" else r"\raggedright " for column in columns]
    end = r" \tabularnewline" if starts[-1] else r" \\"  # \raggedright takes over the short form
    head, *body = (
        " & ".join(start + _cell(cell) for start, cell in zip(starts, row)) + end
        if row[1:]
        else rf"{across}{{{_escaped(str(row[0]))}}} \\"
        for row in table.rows
    )
    opening = rf"\begin{{tabular}}{{{''.join(columns)}}}"
    lines = [opening, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]
    return [r"\begin{center}", *lines, r"\end{center}"]


def _columns(table: Table) -> list[str]:
    """Long columns wrap, and share the width that the others leave. So may a long heading."""
    header, *body = ([str(cell) for cell in row] for row in table.rows)
    needs = [
        max(map(len, [head[:_LONGEST_HEADING], *head.split(), *cells]))
        for head, *cells in zip(header, *body)
    ]
    short = [need for need in needs if need <= _LONGEST_CELL]
    spare = 1 - _CHARACTER * sum(short) - _GUTTER * len(needs)
    shared = max(spare / max(len(needs) - len(short), 1), 0.15)
    widths = [shared if need > _LONGEST_CELL else _CHARACTER * need for need in needs]
    return [
        "l" if len(head) <= need <= _LONGEST_CELL else rf"p{{{width:.2f}\linewidth}}"
        for head, need, width in zip(header, needs, widths)
    ]


def _cell(value: object) -> str:
    if re.fullmatch(r"[-+][\d.]+( to \S+)?|0[.0]* to [-+]\S+", text := str(value)):
        return re.sub(r"[-+]", r"$\g<0>$", _escaped(text))
    # After the end of a row, either would be read as an option of that command.
    return ("{}" if text.lstrip().startswith(("[", "*")) else "") + _escaped(text)


def _escaped(text: str) -> str:
    plain = "".join(_ESCAPES.get(c, c) for c in printable(text))
    return re.sub(r'(?<![^\s(])"', "``", plain).replace('"', "''")
