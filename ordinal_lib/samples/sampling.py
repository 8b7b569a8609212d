"""Survey weights, clusters and strata, from their columns."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ordinal_lib.checks import Array
from ordinal_lib.display import listing

from .columns import Column
from .design import Clusters, Design, summarize
from .values import factorize, key, shown


class Sampling(NamedTuple):
    """Columns of the whole file: a subpopulation's variance depends on all the clusters."""

    survey_weight: Column | None = None
    psu: Column | None = None
    stratum: Column | None = None

    def design(self, rows: Array, categories: Array, size: int) -> Design | None:
        """For the people in `rows`. None if the sample is a simple random one after all."""
        if not any(self):
            return None
        weights = _weights(self.survey_weight, rows) if self.survey_weight else np.ones(len(rows))
        if not (self.psu or self.stratum) and weights.min() == weights.max():
            return None
        return summarize(categories, weights, size, self._clusters(rows))

    def cluster_ids(self, rows: Array) -> tuple[Array, Array, list[object]]:
        """Each row's cluster (-1 if unknown) and stratum, and the strata's values."""
        length = len(next(filter(None, self)).data)
        strata, names = _ids(self.stratum, rows) if self.stratum else (np.zeros(length, int), [0])
        units = _ids(self.psu, rows)[0] if self.psu else np.arange(length)
        # Numbered within strata, since cluster numbers may repeat from one stratum to the next.
        return (
            np.where((strata < 0) | (units < 0), -1, strata * length + units),
            strata,
            list(names),
        )

    def _clusters(self, rows: Array) -> Clusters:
        ids, strata, names = self.cluster_ids(rows)
        touched = (ids >= 0) & np.isin(strata, strata[rows])
        clusters, first = np.unique(ids[touched], return_index=True)
        used, stratum = np.unique(strata[touched][first], return_inverse=True)
        if self.stratum and (lonely := used[np.bincount(stratum) == 1]).size:
            raise ValueError(
                f"{self.stratum.name} {listing(shown(names[s]) for s in lonely)} has only one "
                "cluster, so its variance is unknown. Merge it with a similar stratum, or leave "
                "out the strata, which usually errs on the safe side."
            )
        if len(np.unique(ids[rows])) < 2:
            raise ValueError("The sample lies in one cluster (psu), so its variance is unknown.")
        return Clusters(np.searchsorted(clusters, ids[rows]), stratum)


def _ids(column: Column, rows: Array) -> tuple[Array, list[object]]:
    values, index = factorize(column.data)
    unknown = np.array([column.is_missing(value) for value in values])[index]
    if count := np.count_nonzero(unknown[rows]):
        raise ValueError(
            f"{column.name} is missing for {count:,} people in the sample. Fill it in, or filter "
            "them out."
        )
    return np.where(unknown, -1, index), values


def _weights(column: Column, rows: Array) -> Array:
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
            f"{bad.sum():,} people, first {shown(raw.iloc[first])} in data row {rows[first] + 1}. "
            "Correct it, or filter them out."
        )
    if not weights.any():
        raise ValueError(f"The survey weight {column.name} is zero for the whole sample.")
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
