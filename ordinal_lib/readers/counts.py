"""Tables of counts: categories down the first column, one column per sample."""

import csv
from pathlib import Path

from ..samples import Sample


def read_counts(path: str | Path) -> dict[str, Sample]:
    """The samples in a table of counts, by name. A row called `missing` holds the nonresponse."""
    with open(path, newline="", encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    answers = [row for row in rows if row[0] != "missing"]
    return {
        name: Sample(
            [int(row[column]) for row in answers],
            missing=sum(int(row[column]) for row in rows if row[0] == "missing"),
            labels=[row[0] for row in answers],
            name=name,
        )
        for column, name in enumerate(header[1:], 1)
    }
