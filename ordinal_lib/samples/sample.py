"""The Sample: the counts of one cross-section, and the shares that they imply."""

import copy
from collections.abc import Iterable, Sized
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib import checks, indexes
from ordinal_lib.checks import Array

from .counts import Counts

MAX_COUNT = 10**12


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sample(Counts):
    """How many people gave each ordered answer, and how many were asked but gave none.

    A pandas Series is read by its index, unless that is the default one. NaN there is nonresponse,
    and `labels` that list the index's answers give their order.

    >>> Sample([3, 1, 0], missing=1).shares.tolist()
    [0.2, 0.6, 0.2, 0.0]
    """

    def __init__(
        self,
        counts: ArrayLike,
        *,
        missing: int = 0,
        labels: Iterable[object] | None = None,
        name: str | None = None,
    ) -> None:
        values = checks.nonnegative(counts, "counts")
        by_index = len(values) > 0 and indexes.has_categories(counts, "counts")
        if not by_index:
            checks.category_count(len(values), "counts")
        if (bad := values[(values % 1 != 0) | (values > MAX_COUNT)]).size:
            raise ValueError(
                f"counts must be whole numbers of people up to {MAX_COUNT:,}, but holds "
                f"{bad[0]:g}. Shares go to discrepancy(), not into a Sample."
            )
        missing = checks.whole_number(missing, "missing", 0, MAX_COUNT)
        if values.sum() + missing == 0:
            raise ValueError("counts and missing are all zero: a sample needs at least one person.")
        people = values.astype(np.int64)
        if by_index:
            read = _of_series(counts, people, missing, labels)
        else:
            read = Counts(checks.frozen(people), missing, checked_labels(labels, len(people)), None)
        super().__init__(**vars(replace(read, name=None if name is None else str(name))))

    @classmethod
    def from_responses(
        cls,
        values: Any,
        *,
        order: Any = None,
        missing: Any = (),
        not_asked: Any = (),
        survey_weight: Any = None,
        psu: Any = None,
        stratum: Any = None,
        name: str | None = None,
    ) -> "Sample":
        """Count one answer per person. Blanks, None and NaN are nonresponse.

        `survey_weight`, `psu` and `stratum` hold one entry per person as well.

        >>> Sample.from_responses(["Some", "None", None], order=["None", "Some", "Plenty"]).shares
        array([0.33333333, 0.33333333, 0.33333333, 0.        ])
        """
        from .respondents import count_responses

        sampling = {"survey_weight": survey_weight, "psu": psu, "stratum": stratum}
        return sample_of(count_responses(values, sampling, name, order, missing, not_asked))

    @property
    def n(self) -> int:
        """Everyone who was asked, nonrespondents included."""
        return int(self.counts.sum()) + self.missing

    @property
    def shares(self) -> Array:
        """The K + 1 observable shares, the missing share first; weighted, if there are weights."""
        if self.design:
            return np.array(self.design.shares) / sum(self.design.shares)
        return np.r_[self.missing, self.counts] / self.n

    @property
    def effective_size(self) -> float:
        """The size of an equally precise simple random sample: n, unless there is a design."""
        return self.design.effective_size if self.design else self.n

    @property
    def cdf_bounds(self) -> tuple[Array, Array]:
        """The least and greatest share at or below each of the K - 1 thresholds."""
        observed = np.cumsum(self.shares[1:-1])
        return observed, observed + self.shares[0]

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON types, in the format of docs/formats.md."""
        return {
            "name": self.name,
            "labels": list(self.labels),
            "counts": self.counts.tolist(),
            "missing": self.missing,
            "design": self.design and self.design.to_dict(),
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sample) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.name, self.labels, self.n))

    def __repr__(self) -> str:
        text = (
            f"Sample({self.counts.tolist()}, missing={self.missing}, "
            f"labels={list(self.labels)}, name={self.name!r})"
        )
        if self.design:
            text += f" with a survey design, effective size {self.effective_size:.0f}"
        return text


def sample_of(counts: Counts) -> Sample:
    """The Sample that holds these Counts, with the tally and design that users cannot give."""
    sample = Sample.__new__(Sample)
    Counts.__init__(sample, **vars(counts))
    return sample


def revised(sample: Sample, **fields: Any) -> Sample:
    """As `dataclasses.replace`, which cannot pass every field through Sample's constructor.

    It is a copy, so that a user's subclass keeps its type and its own attributes.
    """
    other = copy.copy(sample)
    vars(other).update(fields)
    return other


def has_design(*samples: Sample) -> bool:
    """Whether any has weights or clusters, which make inference approximate."""
    return any(sample.design for sample in samples)


def _of_series(series: Any, people: Array, missing: int, labels: Any) -> Counts:
    from .series import count_series

    if labels is not None:
        labels = labels if isinstance(labels, Sized) else list(labels)
        labels = checked_labels(labels, len(labels))
    read = count_series(series, people, missing, labels)
    return replace(read, labels=checked_labels(labels, len(read.counts))) if labels else read


def numbered_labels(K: int) -> tuple[str, ...]:
    return tuple(str(k + 1) for k in range(K))


def checked_labels(labels: Iterable[object] | None, K: int) -> tuple[str, ...]:
    if labels is None:
        return numbered_labels(K)
    texts = tuple(map(str, labels))
    if isinstance(labels, str | set | frozenset) or len(texts) != K:
        raise ValueError(f"labels must list {K} names in order, one per category, not {labels!r}.")
    if len(set(texts)) < K:
        raise ValueError(f"labels must differ from each other, but are {list(texts)}.")
    return texts
