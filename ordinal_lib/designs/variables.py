"""The design variables: a file's columns of weights, clusters, strata and people."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.columns import Column, Key, id_key, key, person_key
from ordinal_lib.display import listing

from .dependence import Members, Origin, Placement, checked_size
from .diagnostics import (
    DesignWarning,
    concentrated,
    few_degrees,
    warn_of_design,
    weightless_nonrespondents,
)
from .replicates import Replicates
from .variance import Clusters, Design, summarize
from .weights import weights_of

WORDS_FOR_BLANK = {"na", "n/a", "#n/a", "nan", "<na>", "null", "none"}  # as programs write them


class Ids:
    """The people, the clusters or the strata of a whole file, numbered once for all its samples."""

    def __init__(self, column: Column, same: Callable[[Any], Key] = id_key) -> None:
        self.name, self.row_number = column.name, column.row_number
        self._same = same
        self.values, self._index = column.distinct(most=None, key=same)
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
                f"data row {self.row_number(unknown[0])}. Fill it in, or delete those rows."
            )
        if (doubtful := index[self._word[index]]).size:
            warn(
                f'"{self.shown(doubtful[0])}" is taken as a real value of {self.name}. If it '
                "means that the value is unknown, fill it in or delete those rows."
            )

    def shown(self, number: Any) -> str:
        form = self._same(self.values[number])
        return str(form) if isinstance(form, int) else str(self.values[number]).strip()


@dataclass
class DesignVariables:
    """Columns of the whole file: a subpopulation's variance depends on all the clusters."""

    survey_weight: Column | None = None
    psu: Column | None = None
    stratum: Column | None = None
    person: Column | None = None
    count: Column | None = None  # how many people each row stands for, as whole numbers
    replicates: Replicates | None = None
    file: Hashable = None  # what tells one file or data frame from another
    declared: bool = False  # the user said that the samples are the same people

    def describe(
        self, variable: Hashable, rows: Array, outcomes: Array, labels: Sequence[str], name: str
    ) -> tuple[Design | None, Origin | None]:
        """The design of the people in `rows`, which is None for a simple random sample, and what
        it takes to link them to another sample of this file."""
        if (times := self.times(rows)) is not None:
            rows, outcomes, times = rows[times > 0], outcomes[times > 0], times[times > 0]
            members = Members(variable, rows, self._first_person[rows], outcomes, times=times)
            if not (self.survey_weight or self.psu or self.stratum):
                return None, Origin(self.source, self.declared, members)
            members = members.one_by_one()
            return self._one_by_one.describe(variable, members.rows, members.outcomes, labels, name)
        members = Members(
            variable, rows, self.people.of_row[rows] if self.people else rows, outcomes
        )
        weights = weights_of(self.survey_weight, rows, name) if self.survey_weight else None
        design = None
        if self.replicates and weights is not None:
            design, deviations = self.replicates.design(rows, outcomes, weights, len(labels), name)
            members = members._replace(deviations=deviations)
        elif self.psu or self.stratum or (weights is not None and np.ptp(weights)):
            weights = np.ones(len(rows)) if weights is None else weights
            design, placement = self._linearized(rows, outcomes, weights, labels, name)
            members = members._replace(placement=placement)
        if design and weights is not None:
            doubts = warn_of_design(weightless_nonrespondents(outcomes, weights, name))
            design = design._replace(warnings=design.warnings + doubts)
            members = members._replace(weights=weights.copy(), layout=design.layout)
        return design, Origin(self.source, self.declared, members) if self.file else None

    def times(self, rows: Array) -> Array | None:
        return self.count.data.to_numpy()[rows] if self.count else None

    @cached_property
    def _first_person(self) -> Array:
        assert self.count
        return (self.count.data.cumsum() - self.count.data).to_numpy()

    @cached_property
    def _one_by_one(self) -> "DesignVariables":
        """With a row for each person whom the counts stand for."""
        assert self.count
        times = checked_size(self.count.data.to_numpy())

        def repeated(column: Any) -> Any:
            return column and replace(column, data=column.data.repeat(times))

        replicates = self.replicates and replace(
            self.replicates, columns=list(map(repeated, self.replicates.columns))
        )
        weight, psu, stratum = map(repeated, (self.survey_weight, self.psu, self.stratum))
        whole: Any = {"replicates": replicates, "file": self._rows_read, "declared": self.declared}
        return DesignVariables(weight, psu, stratum, **whole)

    @cached_property
    def _rows_read(self) -> Hashable:
        return (self.file, hash(self.count.data.to_numpy().tobytes())) if self.count else self.file

    def _linearized(
        self, rows: Array, outcomes: Array, weights: Array, labels: Sequence[str], name: str
    ) -> tuple[Design, Placement]:
        for ids in filter(None, (self._strata, self._psus)):
            ids.check(rows, name)
        clusters, numbers, strata = placement = self._placement(rows)
        occupied = numbers if weights.all() else np.unique(clusters.of_person[weights > 0])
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
        return design._replace(warnings=doubts + singletons), placement

    @cached_property
    def source(self) -> Hashable:
        """The same for two readings only if their people and clusters are numbered alike."""
        each = self._strata, self._psus, self.people
        numberings = tuple(ids and hash(ids.of_row.tobytes()) for ids in each)
        return self._rows_read, numberings, self.replicates and self.replicates.identity

    @cached_property
    def people(self) -> Ids | None:
        return Ids(self.person, person_key) if self.person else None

    @cached_property
    def _strata(self) -> Ids | None:
        return Ids(self.stratum) if self.stratum else None

    @cached_property
    def _psus(self) -> Ids | None:
        return Ids(self.psu) if self.psu else None

    @cached_property
    def _whole_file(self) -> tuple[Array, Array, Array]:
        """Each row's cluster, each cluster's stratum, and how many clusters each stratum has."""
        length = len(next(filter(None, (self.survey_weight, self.psu, self.stratum))).data)
        strata = self._strata.of_row if self._strata else np.zeros(length, np.int64)
        of_row = np.arange(length)
        if numbered := self._psus or self.people:
            # Numbered within strata, since cluster numbers may repeat from one stratum to the next.
            units = numbered.of_row
            of_row, ids = pd.factorize(np.where(units < 0, -1, strata * length + units))
            strata = ids // length
        return of_row, strata, np.bincount(strata[strata >= 0])

    def _placement(self, rows: Array) -> Placement:
        of_row, strata, per_stratum = self._whole_file
        of_person, numbers = (
            pd.factorize(of_row[rows]) if self.psu else (np.arange(len(rows)), of_row[rows])
        )
        if not self.stratum:
            alike = np.zeros(len(numbers), np.int64)
            clusters = Clusters(of_person, alike, per_stratum - len(alike))
            return Placement(clusters, numbers, alike[:1])
        stratum = strata[numbers]
        held = np.bincount(stratum, minlength=len(per_stratum))
        used, renumbered = np.flatnonzero(held), np.cumsum(held > 0) - 1
        clusters = Clusters(of_person, renumbered[stratum], (per_stratum - held)[used])
        return Placement(clusters, numbers, used)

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
