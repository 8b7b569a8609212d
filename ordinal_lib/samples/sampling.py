"""Survey weights, clusters and strata, from their columns."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ordinal_lib.checks import Array, warn
from ordinal_lib.display import listing

from .cautions import few_degrees, gathered, warn_of
from .columns import Column
from .counts import Counts, Origin
from .design import Clusters, summarize
from .values import factorize, id_key, key, shown

WORDS_FOR_BLANK = {"na", "n/a", "#n/a", "nan", "<na>", "null", "none"}  # as programs write them


class Sampling(NamedTuple):
    """Columns of the whole file: a subpopulation's variance depends on all the clusters."""

    survey_weight: Column | None = None
    psu: Column | None = None
    stratum: Column | None = None
    file: Hashable = None  # what tells one file from another, if the columns came from one

    def applied(self, counts: Counts, rows: Array, outcomes: Array, name: str) -> Counts:
        """The Counts of the people in `rows`, with their design unless they are a simple random
        sample after all."""
        if not (self.survey_weight or self.psu or self.stratum):
            return counts
        weights = np.ones(len(rows))
        if self.survey_weight:
            weights = _weights(self.survey_weight, rows, name)
        if not (self.psu or self.stratum) and weights.min() == weights.max():
            return counts
        ids, strata, stratum_names = self._cluster_ids(rows, name)
        occupied = np.unique(ids[rows[weights > 0]])
        if len(occupied) < 2:
            raise ValueError(self._one_cluster(name))
        touched = (ids >= 0) & np.isin(strata, strata[rows])
        numbers, first = np.unique(ids[touched], return_index=True)
        used, stratum = np.unique(strata[touched][first], return_inverse=True)
        clusters = Clusters(np.searchsorted(numbers, ids[rows]), stratum)
        design = summarize(outcomes, weights, len(counts.labels) + 1, clusters)
        lonely = [shown(stratum_names[s]) for s in used[np.bincount(stratum) == 1]]
        warn_of([*self._lonely(lonely, name), *few_degrees(design, name, bool(self.stratum))])
        warn_of(gathered(counts, outcomes, clusters, name))
        return replace(counts, design=design, origin=self._origin(occupied))

    def _cluster_ids(self, rows: Array, name: str) -> tuple[Array, Array, list[object]]:
        """Each row's cluster (-1 if unknown) and stratum, and the strata's values."""
        length = len(next(filter(None, (self.survey_weight, self.psu, self.stratum))).data)
        strata, names = np.zeros(length, int), list[object]([0])
        if self.stratum:
            strata, names = _ids(self.stratum, rows, name)
        units = _ids(self.psu, rows, name)[0] if self.psu else np.arange(length)
        # Numbered within strata, since cluster numbers may repeat from one stratum to the next.
        return np.where((strata < 0) | (units < 0), -1, strata * length + units), strata, names

    def _one_cluster(self, name: str) -> str:
        if not self.psu:
            return f"Only one person has any weight in {name}, so its variance is unknown."
        remedy = "Widen the sample to more clusters."
        if not self.stratum:
            remedy = "If the clusters are numbered within strata, give the stratum too."
        return f"All of {name} lies in one cluster (psu), so its variance is unknown. {remedy}"

    def _lonely(self, strata: list[str], name: str) -> Iterator[str]:
        if strata and self.stratum:
            unit = "cluster" if self.psu else "person"
            has = f"each have only one {unit}" if strata[1:] else f"has only one {unit}"
            yield (
                f"In {name}, {self.stratum.name} {listing(strata)} {has}, which is compared with "
                "the whole sample instead. That tends to widen the bounds. To avoid it, merge "
                "each such stratum with a similar one."
            )

    def _origin(self, occupied: Array) -> Origin | None:
        if not (self.file and self.psu):
            return None
        source = self.file, self.psu.name, self.stratum and self.stratum.name
        return Origin(source, frozenset(occupied.tolist()))


def _ids(column: Column, rows: Array, name: str) -> tuple[Array, list[object]]:
    values, index = factorize(column.data, id_key)
    forms = list(map(key, values))
    blank = np.array([column.is_missing(value) for value in values])
    word = np.array([form in WORDS_FOR_BLANK for form in forms])
    text = np.array([isinstance(form, str) for form in forms])
    if not (text & ~word & ~blank).any():
        blank |= word
    elif (doubtful := index[rows][word[index[rows]]]).size:  # among names, NA may be Namibia
        warn(
            f'"{shown(values[doubtful[0]])}" is taken as a real value of {column.name}. If it '
            "means that the value is unknown, fill it in or delete those rows."
        )
    unknown = rows[blank[index[rows]]]
    if len(unknown) == len(rows):
        raise ValueError(
            f"{column.name} is missing for all of {name}. Read that sample on its own, without "
            "this column. For the command, give it a file of its own, and '' as the column's name."
        )
    if len(unknown):
        raise ValueError(
            f"{column.name} is missing for {len(unknown):,} of the people in {name}, first in data "
            f"row {unknown[0] + 1}. Fill it in, or delete those rows."
        )
    return np.where(blank[index], -1, index), values


def _weights(column: Column, rows: Array, name: str) -> Array:
    raw = column.data.iloc[rows]
    if not pd.api.types.is_numeric_dtype(raw):
        raw = _with_decimal_points(raw.astype(str).str.strip(), column.name)
    weights = pd.to_numeric(raw, errors="coerce").to_numpy(float, na_value=np.nan)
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
        raise ValueError(f"The survey weight {column.name} is zero for all of {name}.")
    return weights


def _with_decimal_points(text: pd.Series, name: str) -> pd.Series:
    marked = text[text.str.contains("[.,]", na=False)]
    mixed = marked.str.contains(",").any() and marked.str.contains(".", regex=False).any()
    grouped = marked.str.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+").all() and not marked.empty
    if mixed or (grouped and text.str.fullmatch(r"\d{2,3}").any()):
        raise ValueError(
            f"The survey weight {name} holds {marked.iloc[0]}, whose mark could separate decimals "
            "or thousands. Save the weights without thousands separators."
        )
    return text.str.replace(",", ".", regex=False)
