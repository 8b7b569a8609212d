"""Stray quotes. The parser forgives one, and takes every row up to the next for a single value."""

import re
from collections.abc import Iterator

import numpy as np

from ordinal_lib.checks import warn

REMEDY = 'Delete it, or put the whole value in quotes and write each quote inside it as "".'


def unclosed_quote(file: str, line: int) -> ValueError:
    return ValueError(f"{file}, line {line}, opens quotes that are not closed. {REMEDY}")


def check_quotes(text: bytes, delimiter: str, width: int, file: str, first_line: int) -> None:
    """Look at each quoted value that runs over several lines."""
    mark, swallowing = delimiter.encode(), []
    for start, end in _values_over_lines(text, re.escape(mark)):
        last = text.index(b"\n", end)
        if text[end:last].lstrip(b" ")[:1] not in (mark, b""):
            raise unclosed_quote(file, first_line + text.count(b"\n", 0, start))
        first = text.rfind(b"\n", 0, start) + 1
        lines = [line for line in text[first:last].split(b"\n") if line.strip()]
        like_rows = sum(line.count(mark) == width - 1 for line in lines)
        # A comma in prose has a space after it, but so have the delimiters of some files.
        spaced = mark + b" " in text[first:start] + text[end:last]
        unlike_prose = re.search(re.escape(mark) + (rb"." if spaced else rb"\S"), text[start:end])
        if unlike_prose and like_rows > len(lines) / 2:
            swallowing.append(start)
    if swallowing:
        line = first_line + text.count(b"\n", 0, swallowing[0])
        warn(
            f"{file}, line {line}, opens quotes around lines that look like rows of their own, but "
            f"were read as one value. Is the quote a stray one? {REMEDY}"
        )


def _values_over_lines(text: bytes, mark: bytes) -> Iterator[tuple[int, int]]:
    on_one_line = rb'"[^"\n]*+(?:""[^"\n]*+)*+"'
    inside_a_value = rb'(?<=[^%s\n])"' % mark  # as in 5" nails, which opens nothing
    # `find` crosses a long stretch without quotes faster than a pattern does.
    harmless = re.compile(rb'(?:(?:%s|%s)[^"]{0,200}+)++' % (inside_a_value, on_one_line))
    quoted, end = re.compile(rb'"[^"]*+(?:""[^"]*+)*+"'), 0
    while (start := text.find(b'"', end)) >= 0:
        match = harmless.match(text, start) or quoted.match(text, start)
        end = match.end() if match else len(text)
        if match and match.re is quoted:
            yield start, end


def with_standard_quotes(text: bytes, delimiter: str) -> bytes:
    """The parser knows neither a quote that follows a space, nor R's backslash before one."""
    if b'"' not in text:
        return text
    codes, mark = np.frombuffer(text, np.uint8), re.escape(delimiter.encode())
    if ((codes[1:] == ord('"')) & (codes[:-1] == ord(" "))).any():
        text = re.sub(mark + rb' +"(?!")', f'{delimiter}"'.encode(), text)
    if b"\\" in text and re.search(rb'\\"[^%s\n"]' % mark, text):  # no closing quote looks so
        text = text.replace(b'\\"', b'""')
    return text
