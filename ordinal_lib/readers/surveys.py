"""Which samples a request asks of files with one row per person, and whether it makes sense."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import warn
from ordinal_lib._utils.files import user_path
from ordinal_lib.columns import key
from ordinal_lib.designs.replicates import Replication
from ordinal_lib.recoding.responses import Part

from .matching import ABSENT, matched
from .selection import Question, file_parts


def survey_parts(
    files: Sequence[Any],
    questions: Sequence[Question],
    *,
    absent: str | None = None,
    replicate_weights: Any = None,
    replicate_method: str | None = None,
    replicate_scale: Any = None,
    **rows: Any,
) -> list[Part]:
    """The rows of each sample. There is a question for each file, or else one file for them all."""
    by, people = rows.get("by"), [question.sampling["person"] for question in questions]
    if by and files[1:]:
        raise ValueError("Give either several files, or one file and a column to split it by.")
    if by and questions[1:]:
        raise ValueError(
            "Several variables are the samples, so by cannot make them too. For subgroups, give "
            "that column as within, or choose one by where."
        )
    if rows["groups"] and not by:
        raise ValueError("groups needs by, the column that holds them.")
    if any(people) and not (all(people) and (by or questions[1:])):
        raise ValueError("person needs waves: a column to split by, or files that each have it.")
    if absent and not any(people):
        raise ValueError("absent needs person, the column that identifies people across waves.")
    if absent:
        checks.choice(absent, "absent", ABSENT)
    replication = Replication.of(replicate_weights, replicate_method, replicate_scale)
    asked = [[question] for question in questions] if files[1:] else [questions]
    parts = [part for each in zip(files, asked) for part in file_parts(*each, replication, **rows)]
    _warn_of_mismatches(parts, [(file, each[0].variable) for file, each in zip(files, asked)])
    one_file = len({part.sampling.file for part in parts}) == 1
    if one_file and len({question.variable for question in questions}) > 1:
        parts = [part._replace(name=str(part.answers.name)) for part in parts]
    if any(people):
        return matched(parts, absent or None)
    if not files[1:] and len({part.sampling.source for part in parts}) > 1:
        raise ValueError("The same people need the same psu and stratum on every occasion.")
    return parts


def _warn_of_mismatches(parts: Sequence[Part], sources: Sequence[tuple[Any, str]]) -> None:
    """Signs that several files do not hold comparable samples."""
    paths = [(user_path(file).resolve(), q) for file, q in sources if isinstance(file, str | Path)]
    if len(set(paths)) < len(paths):
        warn("One file is given twice. The samples must be different people: check the names.")
    meanings: dict[str, str] = {}
    for condition, label in dict.fromkeys(pair for part in parts for pair in part.filters):
        if key(first := meanings.setdefault(condition, label)) != key(label):
            warn(
                f'The filter {condition} means "{first}" in one file and "{label}" in another. '
                "If those differ, filter by the label."
            )
