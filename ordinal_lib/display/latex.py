"""A result's table as LaTeX, for a paper. Users' text stays text."""

import re
import textwrap
from collections.abc import Sequence

from .blocks import Block, Table, printable

_ESCAPES = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "\N{MINUS SIGN}": "$-$",
}
_LONGEST_CELL = 20  # characters, in a column that does not wrap
_CHARACTER, _GUTTER = 0.014, 0.036  # roughly, as shares of an article's line


def as_latex(title: str, table: Table, notes: Sequence[Block]) -> str:
    lines = [r"\begin{table}[htbp]", r"\small", rf"\caption{{{_escaped(title)}}}"]
    lines += [*_tabular(table), r"\footnotesize"]
    for note in notes:
        lines += _tabular(note) if isinstance(note, Table) else _wrapped(rf"{_escaped(note)}\par")
    return "\n".join([*lines, r"\end{table}"])


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, 88, break_on_hyphens=False, break_long_words=False)


def _tabular(table: Table) -> list[str]:
    columns = _columns(table)
    starts = ["" if column == "l" else r"\raggedright " for column in columns]
    end = r" \tabularnewline" if starts[-1] else r" \\"  # \raggedright takes over the short form
    head, *body = (
        " & ".join(start + _cell(cell) for start, cell in zip(starts, row)) + end
        for row in table.rows
    )
    opening = rf"\begin{{tabular}}{{{''.join(columns)}}}"
    lines = [opening, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]
    return [r"\begin{center}", *lines, r"\end{center}"]


def _columns(table: Table) -> list[str]:
    """Long columns wrap, and share the room that the others leave."""
    lengths = [max(len(str(cell)) for cell in column) for column in zip(*table.rows)]
    short = [length for length in lengths if length <= _LONGEST_CELL]
    room = 1 - _CHARACTER * sum(short) - _GUTTER * len(lengths)
    width = max(room / max(len(lengths) - len(short), 1), 0.15)
    return [rf"p{{{width:.2f}\linewidth}}" if n > _LONGEST_CELL else "l" for n in lengths]


def _cell(value: object) -> str:
    if re.fullmatch(r"[-+][\d.]+( to \S+)?|0[.0]* to [-+]\S+", text := str(value)):
        return re.sub(r"[-+]", r"$\g<0>$", _escaped(text))
    # After the end of a row, either would be read as an option of that command.
    return ("{}" if text.lstrip().startswith(("[", "*")) else "") + _escaped(text)


def _escaped(text: str) -> str:
    plain = "".join(_ESCAPES.get(c, c) for c in printable(text))
    return re.sub(r'(?<!\S)"', "``", plain).replace('"', "''")
