"""Replicate weights, and the covariance that they give (docs/survey_designs.md)."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import Column, as_list, key
from ordinal_lib.display import counted, listing

from .diagnostics import few_degrees, warn_of_design
from .variance import Design, from_replicates
from .weights import SAMPLED, as_numbers

# What each method is called, and the factor of each of R replicates' squared deviations.
REPLICATE_METHODS = {
    "jackknife": ("the jackknife", lambda R: (R - 1) / R),
    "brr": ("balanced repeated replication", lambda R: 1 / R),
    "fay": ("Fay's method with k = 0.5", lambda R: 4 / R),
    "sdr": ("successive differences", lambda R: 4 / R),
}
CHUNK = 4000  # people whose replicate weights are copied at a time
RANK_TOLERANCE = 1e-5  # of a replicate's length, as in R's survey package
MOST_DRIFT = 0.2  # of the weight, by which the average replicate may differ from the main weight
MOST_MISFIT = 1.6  # as a ratio; calibration and finite-population corrections cause some
MANY_REPLICATES = 10
_NAMES_A_REPLICATE = re.compile(r"rep(licate)?_?#|w(ei)?g?h?t|^(r|rep|bs)?_?w_?#|brr|jk|jack")


@dataclass
class Replicates:
    """The replicate weights of a whole file. They may be negative or zero."""

    columns: Sequence[Column]
    factors: Array  # of each one's squared deviation
    method: str  # as it is printed

    @classmethod
    def of(cls, columns: Sequence[Column], method: str, scale: Any) -> "Replicates":
        if (count := len(columns)) < 2:
            raise ValueError(
                "replicate_weights names only one column. Name them all, in a list or by a pattern "
                "such as 'rep*'."
            )
        if scale is None:
            title, factor = REPLICATE_METHODS[method]
            return cls(columns, np.full(count, factor(count)), title)
        factors = checks.nonnegative(np.ravel(scale), "replicate_scale")
        if len(factors) not in (1, count) or not factors.any():
            raise ValueError(
                f"replicate_scale must be one positive number, or one for each of the {count} "
                "replicate weights."
            )
        return cls(columns, np.resize(factors, count), "the given replicate_scale")

    @property
    def description(self) -> str:
        first, *_, last = (column.name for column in self.columns)
        return f"{first} to {last} ({len(self.columns)} of them, by {self.method})"

    @property
    def identity(self) -> Hashable:
        return tuple(zip((column.name for column in self.columns), self.factors))

    @cached_property
    def _values(self) -> list[Array]:
        return [as_numbers(column, column.data) for column in self.columns]

    def design(
        self, rows: Array, outcomes: Array, weights: Array, K: int, name: str
    ) -> tuple[Design, Array]:
        """A sample's design, and each replicate's shares less its own, times the factor's root."""
        count, weights = len(self.columns), weights / weights.max()
        totals, products, rank = np.zeros((count, K + 1)), np.zeros((count, count)), 0
        average, space = np.empty(len(rows)), np.empty((count, CHUNK))
        for start in range(0, len(rows), CHUNK):
            among = slice(start, start + CHUNK)
            chunk = space[:, : len(rows[among])]
            for values, into in zip(self._values, chunk):
                values.take(rows[among], out=into, mode="clip")  # the default mode makes a copy
            average[among] = chunk.mean(axis=0)
            self._check(rows[among][~np.isfinite(average[among])], name)
            totals += chunk @ np.eye(K + 1)[outcomes[among]]
            if rank < count:  # once it is full, more people cannot change it
                products += chunk @ chunk.T
                least = RANK_TOLERANCE**2 * products.trace() / count
                rank = int(np.sum(np.linalg.eigvalsh(products) > least))
        sums = totals.sum(axis=1, keepdims=True)
        if not (usable := sums[:, 0] != 0).any():
            raise ValueError(
                f"Every replicate weight is zero for all of {name}. Name the replicate weights "
                "that were made for that sample."
            )
        shares = np.bincount(outcomes, weights, K + 1) / weights.sum()
        deviations = np.zeros_like(totals)
        deviations[usable] = totals[usable] / sums[usable] - shares
        deviations *= np.sqrt(self.factors)[:, None]
        design = from_replicates(outcomes, weights, deviations, max(rank - 1, 1))
        doubts = [*few_degrees(design, name), *self._misfits(rows, weights, average, name)]
        if not usable.all():
            doubts.append(
                f"In {name}, nobody has any weight in {counted(np.sum(~usable), 'replicate')}, "
                "which had to be left out. The bounds may be too narrow."
            )
        return design._replace(warnings=warn_of_design(doubts)), deviations

    def _misfits(self, rows: Array, weights: Array, average: Array, name: str) -> Iterator[str]:
        """Signs that these are the wrong columns, or that the method is the wrong one."""
        drift = abs(average - average.sum() * weights / weights.sum()).sum()
        if drift > MOST_DRIFT * average.sum():
            yield (
                f"In {name}, the replicate weights do not average to the survey weight. Check that "
                "they belong to it. If they are only factors, multiply each by the survey weight."
            )
        # Every method, with its own factors, gives one person's weight a relative variance of 1.
        some = np.flatnonzero(average > 0)[:: len(rows) // SAMPLED + 1]
        ratios = np.array([values[rows[some]] for values in self._values]) / average[some]
        if some.size and (fit := np.median(self.factors @ (ratios - 1) ** 2)):
            if not 1 / MOST_MISFIT < fit < MOST_MISFIT:
                yield (
                    f"The replicate weights do not fit {self.method}, which would make the "
                    f"variance about {fit:.2g} times what it should be. Check replicate_method and "
                    "replicate_scale against the survey's documentation."
                )

    def _check(self, faulty_rows: Array, name: str) -> None:
        if faulty_rows.size:
            row = faulty_rows[0]
            column = self.columns[int(np.argmin([np.isfinite(each[row]) for each in self._values]))]
            raise ValueError(
                f"The replicate weight {column.name} is missing or not a number in {name}, first "
                f"in data row {column.row_number(row)}. Correct it, or check that "
                "replicate_weights names nothing else."
            )


class Replication(NamedTuple):
    """The options that name a file's replicate weights."""

    names: Sequence[str]  # or patterns
    method: str
    scale: Any

    @classmethod
    def of(cls, weights: Any, method: Any, scale: Any) -> "Replication":
        return cls(
            [name for name in as_list(weights) if name not in (None, "")],
            str(method or "").lower(),
            scale,
        )

    def check(self, sampling: Mapping[str, Any]) -> None:
        """Refuse options that do not fit together, before a large file is read."""
        if not self.names:
            if self.method or self.scale is not None:
                raise ValueError("replicate_method and replicate_scale need replicate_weights.")
            return
        if not all(isinstance(name, str) for name in self.names):
            raise ValueError("replicate_weights must be a pattern such as 'rep*', or column names.")
        if self.method not in REPLICATE_METHODS and (self.method or self.scale is None):
            wrong = f", and not {self.method!r}" if self.method else ""
            raise ValueError(
                f"replicate_weights needs a replicate_method, one of {listing(REPLICATE_METHODS)}"
                f"{wrong}. The file does not show which, so look in the survey's documentation. "
                "For any other method, give its factor as replicate_scale instead."
            )
        if not sampling["survey_weight"]:
            raise ValueError("replicate_weights needs survey_weight, the full sample's weight.")
        if sampling["psu"] or sampling["stratum"]:
            raise ValueError(
                "Replicate weights stand in for the clusters and strata. Give either "
                "replicate_weights, or psu and stratum."
            )

    def among(self, columns: Sequence[Column], others: Sequence[Any]) -> Replicates | None:
        """From the columns that the names matched. `others` are the names of those wanted too."""
        if not self.names:
            return None
        kinds = Counter(_stem(column.name) for column in columns)
        if len(kinds) > len(self.names):
            commonest = kinds.most_common(1)[0][0]
            odd = [column.name for column in columns if _stem(column.name) != commonest]
            raise ValueError(
                f"replicate_weights also matches {listing(odd, 4)}. Give a narrower pattern, such "
                f"as '{commonest.replace('#', '[0-9]*')}', or list the columns."
            )
        read = set(map(key, [*others, *(column.name for column in columns)]))
        alike = (
            name for column in columns[:1] for name in column.neighbours if _stem(name) in kinds
        )
        if left := [str(name) for name in alike if key(name) not in read]:
            warn(
                f"replicate_weights leaves out {listing(left, 3)}. Check that none is a replicate."
            )
        return Replicates.of(columns, self.method, self.scale)


def _stem(name: Any) -> str:
    """The same for names that differ only in their numbers."""
    return re.sub(r"\d+", "#", str(name).strip().casefold())


def hint_at_replicates(weight: Column) -> None:
    """For a file that was given a survey weight and nothing that shows its clusters."""
    for form, count in Counter(map(_stem, weight.neighbours)).items():
        named_alike = form.rstrip("_#") == _stem(weight.name) or _NAMES_A_REPLICATE.search(form)
        if count >= MANY_REPLICATES and named_alike:
            first, *_, last = (name for name in weight.neighbours if _stem(name) == form)
            warn(
                f"The columns {first} to {last} look like replicate weights. Without them any "
                "clustering is ignored, and the bounds may be far too narrow. Give them as "
                "replicate_weights, with the survey's replicate_method."
            )
            return
