"""Stata and SPSS files, with their value labels and their own kinds of missing value."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ordinal_lib.samples.columns import Column, find_name
from ordinal_lib.samples.values import key

from .delimited import GUESSED_ENCODING, warn_of_guess


def read_columns(
    path: Path, wanted: Sequence[str], kind: str, encoding: str | None
) -> dict[str, Column]:
    import pyreadstat

    def attempt(encoding: str | None) -> tuple[Any, Any, dict[str, str]]:
        read = pyreadstat.read_dta if kind == "stata" else pyreadstat.read_sav
        present = read(str(path), metadataonly=True, encoding=encoding)[1].column_names
        names = {name: present[find_name(name, present, path.name)] for name in wanted}
        needed = sorted(set(names.values()))
        frame, meta = read(str(path), usecols=needed, user_missing=True, encoding=encoding)
        return frame, meta, names

    errors = pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeDecodeError
    try:
        try:
            frame, meta, names = attempt(encoding)
        except errors:
            frame, meta, names = attempt(encoding or GUESSED_ENCODING)
            labels = meta.variable_value_labels.values()
            warn_of_guess(path.name, (text for table in labels for text in table.values()))
    except errors as error:
        raise ValueError(f"{path.name} could not be read ({error}). Is it complete?") from None
    return {name: _column(frame, meta, actual, kind) for name, actual in names.items()}


def _column(frame: Any, meta: Any, name: str, kind: str) -> Column:
    data, labels = frame[name], meta.variable_value_labels.get(name, {})
    if kind == "stata" and meta.readstat_variable_types[name] != "string":
        # pyreadstat gives the tagged missing value .d as the bare letter.
        def dotted(value: Any) -> Any:
            return f".{value}" if isinstance(value, str) else value

        data = data.map(dotted) if name in meta.missing_user_values else data
        labels = {dotted(code): text for code, text in labels.items()}
    ranges = [(span["lo"], span["hi"]) for span in meta.missing_ranges.get(name, ())]
    return Column(name, data, {key(code): text.strip() for code, text in labels.items()}, ranges)
