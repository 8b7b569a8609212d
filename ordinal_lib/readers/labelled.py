"""Stata, SPSS and SAS files, with their value labels and their own kinds of missing value."""

import codecs
import mmap
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyreadstat

from ordinal_lib.columns import Column, key

from . import encodings
from .encodings import undecodable, unreadable
from .layout import Header, Numbers, answers_in

# Every byte is a letter of this one, so Python can decode the text afterwards. pyreadstat knows
# fewer encodings, and by other names.
RAW = "ISO-8859-1"
XPORT_RECORD = 80  # bytes
XPORT_MEMBER = b"HEADER RECORD*******MEMB"
CHUNK = 20_000  # rows


def read_columns(
    path: Path, wanted: Sequence[str], kind: str, encoding: str | None
) -> dict[str, Column]:
    """`kind` is that of pyreadstat's reader: dta, sav, por, xport or sas7bdat."""
    given = encoding and encodings.checked(encoding)
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        is_tagged, head = content[:11] == b"<stata_dta>", content[:40]
        # pyreadstat would read either: the first without its last rows, the second without labels.
        if (kind == "xport" and len(content) % XPORT_RECORD) or (
            is_tagged and b"</stata_dta>" not in content[-4096:]
        ):
            raise unreadable(path, "it is cut short")
        if kind == "xport" and content.find(XPORT_MEMBER, content.find(XPORT_MEMBER) + 1) > 0:
            raise ValueError(f"{path.name} holds several data sets. Export the one you need alone.")
    # Stata's files are UTF-8 from format 118 on. Before that, and in .xpt, they do not say.
    is_stated = (is_tagged and b"<release>117" not in head) if kind == "dta" else kind != "xport"
    # None leaves the encoding to the file.
    attempts = [given] if given else [None if is_stated else "utf-8", encodings.GUESS]
    for attempt in [None] if kind == "por" else attempts:
        try:
            columns = _read(path, wanted, kind, attempt)
        except UnicodeError:
            failure = undecodable(path, attempt)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, OverflowError) as error:
            failure = unreadable(path, error)
        else:
            labels = (text for column in columns.values() for text in column.labels.values())
            texts = chain(labels, answers_in(columns, wanted))
            encodings.warn_of_guess(path.name, attempt, given, texts)
            return columns
    raise failure


def _read(path: Path, wanted: Sequence[str], kind: str, encoding: str | None) -> dict[str, Column]:
    def decoded(value: Any) -> Any:
        if not (encoding and isinstance(value, str)):
            return value
        # These programs cut a long label by bytes, and may leave half a letter at its end.
        decoder = codecs.getincrementaldecoder(encoding)()
        return decoder.decode(value.encode(RAW), final=encoding == "utf-8")

    read = getattr(pyreadstat, f"read_{kind}")
    options: dict[str, Any] = {"encoding": RAW} if encoding else {}
    about = read(str(path), metadataonly=True, **options)[1]
    present = about.column_names
    names = list(map(decoded, present))
    positions = Header(names).positions(wanted, path.name)
    if keeps_codes := kind not in ("por", "xport"):
        options["user_missing"] = True
    plain = {
        name: positions.pop(name)
        for name in list(positions)
        if kind == "dta" and isinstance(name, Numbers) and name.isascii()
        if about.readstat_variable_types[present[positions[name]]] != "string"
    }
    needed = sorted({present[at] for at in positions.values()})
    frame, meta = read(str(path), usecols=needed, **options)
    columns = {
        name: _column(frame, meta, present[at], decoded, keeps_codes)
        for name, at in positions.items()
    }
    columns |= _stata_numbers(path, list(plain), len(frame)) if plain else {}
    return {name: replace(column, neighbours=names) for name, column in columns.items()}


def _stata_numbers(path: Path, names: list[str], rows: int) -> dict[str, Column]:
    """Columns that need no labels, which pandas reads several times faster than pyreadstat."""
    values = np.empty((len(names), rows))
    plain = {"convert_categoricals": False, "convert_dates": False}
    with pd.read_stata(path, columns=list(map(str, names)), chunksize=CHUNK, **plain) as chunks:
        for start, chunk in zip(range(0, rows, CHUNK), chunks):
            values[:, start : start + CHUNK] = chunk.to_numpy(float).T
    return {name: Column(name, pd.Series(each, copy=False)) for name, each in zip(names, values)}


def _column(
    frame: Any, meta: Any, name: str, decoded: Callable[[Any], Any], keeps_codes: bool
) -> Column:
    is_text = meta.readstat_variable_types[name] == "string"

    def code(value: Any) -> Any:
        if is_text and not meta.variable_storage_width[name]:  # a strL, which arrives decoded
            return value
        # pyreadstat gives the tagged missing value .d as the bare letter.
        return decoded(value) if is_text else f".{value}" if isinstance(value, str) else value

    data = frame[name].map(code) if is_text or name in meta.missing_user_values else frame[name]
    labels = meta.variable_value_labels.get(name, {})
    labels = {key(code(value)): decoded(text).strip() for value, text in labels.items()}
    ranges = [(code(span["lo"]), code(span["hi"])) for span in meta.missing_ranges.get(name, ())]
    wording = decoded(meta.column_names_to_labels.get(name) or "")
    return Column(decoded(name), data, labels, ranges, not keeps_codes, wording)
