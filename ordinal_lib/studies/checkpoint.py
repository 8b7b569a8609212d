"""A coverage study's finished replications on disk, so that it can resume."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ordinal_lib.files import user_path

from .coverage_trial import Outcome, Setup

CHECKPOINT_FORMAT = 1


@contextmanager
def journal(
    path: str | Path | None, setup: Setup
) -> Iterator[tuple[dict[int, list[Outcome]], Any]]:
    """The finished replications, and the file to add to: a line of settings, then one line each."""
    if path is None:
        yield {}, None
        return
    header = json.dumps({"format": CHECKPOINT_FORMAT, **asdict(setup)})
    with open(user_path(path), "a+", encoding="utf-8", errors="replace", newline="\n") as file:
        file.seek(0)
        text = file.read()
        first, *lines = text.split("\n")
        if text and first != header:
            raise ValueError(
                f"checkpoint {Path(path).name} is not from this study. Name a new file."
            )
        if not text.endswith("\n"):
            print("" if text else header, file=file, flush=True)
        # A line that an interruption cut short is redone.
        yield dict(json.loads(line) for line in lines if line.endswith("]]]")), file
