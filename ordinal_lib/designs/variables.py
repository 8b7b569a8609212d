"""The design variables: survey weights, clusters and strata, from a file's columns."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import Column, id_key, key, shown
from ordinal_lib.display import listing

from .diagnostics import DesignWarning, concentrated, few_degrees, warn_of_design
from .variance import Clusters, Design, Origin, summarize

WORDS_FOR_BLANK = {"na", "n/a", "#n/a", "nan", "<na>", "null", "none"}  # as programs write them

SAMPLED = 2000  # weights, evenly spaced, that show how they are written


class Ids:
    """The clusters or the strata of a whole file, numbered once for all its samples."""

    def __init__(self, column: Column) -> None:
        self.name = column.name
        self.values, self._index = column.distinct(most=None, key=id_key)
        forms = list(map(key, self.values))
        self._blank = np.array([column.is_missing(value) for value in self.values])
        self._word = np.array([form in WORDS_FOR_BLANK for form in forms])
        text = np.array([isinstance(form, str) for form in forms])
        if not (text & ~self._word & ~self._blank).any():  # among names, NA may be Namibia
            self._blank |= self._word
        self.of_row = np.where(self._blank[self._index], -1, self._index)

    def check(self, rows: Array, sample: str) -> None:
        index = self._index[rows]
        unknown = rows[self._blank[index]]
        if len(unknown) == len(rows):
            raise ValueError(
                f"{self.name} is missing for all of {sample}. Read that sample on its own, without "
                "this column. For the command, give it a file of its own, and '' as the column's "
                "name."
            )
        if len(unknown):
            raise ValueError(
                f"{self.name} is missing for {len(unknown):,} of the people in {sample}, first in "
                f"data row {unknown[0] + 1}. Fill it in, or delete those rows."
            )
        if (doubtful := index[self._word[index]]).size:
            warn(
                f'"{self.shown(doubtful[0])}" is taken as a real value of {self.name}. If it '
                "means that the value is unknown, fill it in or delete those rows."
            )

    def shown(self, number: Any) -> str:
        form = id_key(self.values[number])
        return str(form) if isinstance(form, int) else str(self.values[number]).strip()


@dataclass
class DesignVariables:
    """Columns of the whole file: a subpopulation's variance depends on all the clusters."""

    survey_weight: Column | None = None
    psu: Column | None = None
    stratum: Column | None = None
    file: Hashable = None  # what tells one file or data frame from another

    @property
    def given(self) -> list[Column]:
        return [column for column in (self.survey_weight, self.psu, self.stratum) if column]

    def design(
        self, rows: Array, outcomes: Array, labels: Sequence[str], name: str
    ) -> Design | None:
        """The design of the people in `rows`, or None if they are a simple random sample."""
        weights = np.ones(len(rows))
        if self.survey_weight:
            weights = weights_of(self.survey_weight, rows, name)
        if not (self.psu or self.stratum) and weights.min() == weights.max():
            return None
        for ids in filter(None, (self._strata, self._psus)):
            ids.check(rows, name)
        clusters, numbers, strata = self._clusters(rows)
        occupied = numbers if weights.all() else numbers[np.unique(clusters.of_person[weights > 0])]
        if len(occupied) < 2:
            raise ValueError(self._one_cluster(name))
        design = summarize(outcomes, weights, len(labels) + 1, clusters)
        singletons = tuple(self._singleton_strata(strata[clusters.per_stratum == 1], name))
        for message in singletons:
            warn(message, DesignWarning, minor=True)
        doubts = warn_of_design(
            [
                *few_degrees(design, name, bool(self.stratum)),
                *concentrated(labels, outcomes, clusters, name),
            ]
        )
        return design._replace(origin=self._origin(occupied), warnings=doubts + singletons)

    @cached_property
    def _strata(self) -> Ids | None:
        return Ids(self.stratum) if self.stratum else None

    @cached_property
    def _psus(self) -> Ids | None:
        return Ids(self.psu) if self.psu else None

    @cached_property
    def _whole_file(self) -> tuple[Array, Array, Array]:
        """Each row's cluster, each cluster's stratum, and how many clusters each stratum has."""
        length = len(self.given[0].data)
        strata = self._strata.of_row if self._strata else np.zeros(length, np.int64)
        of_row = np.arange(length)
        if self._psus:
            # Numbered within strata, since cluster numbers may repeat from one stratum to the next.
            units = self._psus.of_row
            of_row, ids = pd.factorize(np.where(units < 0, -1, strata * length + units))
            strata = ids // length
        return of_row, strata, np.bincount(strata[strata >= 0])

    def _clusters(self, rows: Array) -> tuple[Clusters, Array, Array]:
        """The sample's clusters, and their cluster and stratum numbers in the whole file."""
        of_row, strata, per_stratum = self._whole_file
        of_person, numbers = (
            pd.factorize(of_row[rows]) if self.psu else (np.arange(len(rows)), rows)
        )
        if not self.stratum:
            alike = np.zeros(len(numbers), np.int64)
            return Clusters(of_person, alike, per_stratum - len(alike)), numbers, alike[:1]
        stratum = strata[numbers]
        held = np.bincount(stratum, minlength=len(per_stratum))
        used, renumbered = np.flatnonzero(held), np.cumsum(held > 0) - 1
        return Clusters(of_person, renumbered[stratum], (per_stratum - held)[used]), numbers, used

    def _one_cluster(self, name: str) -> str:
        if not self.psu:
            return f"Only one person has any weight in {name}. Widen the sample to more people."
        remedy = "Widen the sample to more clusters."
        if not self.stratum:
            remedy = "If the clusters are numbered within strata, give the stratum too."
        return f"All of {name} lies in one cluster (psu), so its variance is unknown. {remedy}"

    def _singleton_strata(self, numbers: Array, name: str) -> Iterator[str]:
        if self._strata and (strata := list(map(self._strata.shown, numbers))):
            unit = "cluster" if self.psu else "person"
            has = f"each have only one {unit}" if strata[1:] else f"has only one {unit}"
            yield (
                f"In {name}, {self._strata.name} {listing(strata)} {has}, which is compared with "
                "the whole sample instead. That tends to widen the bounds. To avoid it, merge "
                "each such stratum with a similar one."
            )

    def _origin(self, occupied: Array) -> Origin | None:
        if not (self.file and self.psu):
            return None
        source = self.file, self.psu.name, self.stratum and self.stratum.name
        return Origin(source, frozenset(occupied.tolist()))


def weights_of(column: Column, rows: Array, name: str) -> Array:
    raw = column.data if len(rows) == len(column.data) else column.data.iloc[rows]
    if pd.api.types.is_numeric_dtype(raw):
        weights = raw.to_numpy(float, na_value=np.nan)
    else:
        weights = _from_text(raw.astype("string[pyarrow]"), column.name)
    bad = ~np.isfinite(weights) | (weights < 0)
    for low, high in column.missing_ranges:
        bad |= weights == key(low) if isinstance(low, str) else (low <= weights) & (weights <= high)
    if bad.any():
        first = bad.argmax()
        raise ValueError(
            f"The survey weight {column.name} is negative, missing or not a number for "
            f"{bad.sum():,} of the people in {name}, first {shown(raw.iloc[first])} in data row "
            f"{rows[first] + 1}. Correct it, or make it 0 to leave them out of the shares."
        )
    if not weights.any():
        raise ValueError(
            f"The survey weight {column.name} is zero for all of {name}. Name the weight that "
            "was made for that sample."
        )
    return weights


def _from_text(text: pd.Series, name: str) -> Array:
    sampled = text.iloc[:: len(text) // SAMPLED + 1].dropna().str.strip()
    _check_not_grouped(sampled, name)
    if not sampled.str.contains(",").any():
        with suppress(ValueError):
            return _numbers(text)
    if (commas := text.str.contains(",", regex=False, na=False)).any():
        if text.str.contains(".", regex=False).any():
            raise _unclear_mark(text[commas].iloc[0], name)
        text = text.str.replace(",", ".", regex=False)
    try:
        return _numbers(text.str.strip())
    except ValueError:  # the slow way, which shows the values at fault
        return pd.to_numeric(text, errors="coerce").to_numpy(float, na_value=np.nan)


def _numbers(text: pd.Series) -> Array:
    return text.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)


def _check_not_grouped(text: pd.Series, name: str) -> None:
    """Beside 950, the weight 1.234 is more likely a thousand than one."""
    marked = text[text.str.contains("[.,]")]
    grouped = len(marked) and marked.str.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+").all()
    if grouped and text.str.fullmatch(r"\d{2,3}").any():
        raise _unclear_mark(marked.iloc[0], name)


def _unclear_mark(example: str, name: str) -> ValueError:
    return ValueError(
        f"The survey weight {name} holds {example}, whose mark could separate decimals or "
        "thousands. Save all the weights in the form 1234.5000, with no thousands separators."
    )
