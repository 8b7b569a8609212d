"""The counts of one cross-section."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import checks
from .checks import Array

MAX_COUNT = 10**12


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sample:
    """How many people gave each ordered answer, and how many were asked but gave none.

    >>> Sample([3, 1, 0], missing=1).shares.tolist()
    [0.2, 0.6, 0.2, 0.0]
    """

    counts: Array
    missing: int
    labels: tuple[str, ...]
    name: str | None

    def __init__(
        self,
        counts: ArrayLike,
        *,
        missing: int = 0,
        labels: Iterable[object] | None = None,
        name: str | None = None,
    ) -> None:
        values = checks.nonnegative(counts, "counts")
        checks.category_count(len(values), "counts")
        if (bad := values[(values % 1 != 0) | (values > MAX_COUNT)]).size:
            raise ValueError(
                f"counts must be whole numbers of people up to {MAX_COUNT:,}, but holds "
                f"{bad[0]:g}. Shares go to discrepancy(), not into a Sample."
            )
        missing = checks.whole_number(missing, "missing", 0, MAX_COUNT)
        if values.sum() + missing == 0:
            raise ValueError("counts and missing are all zero: a sample needs at least one person.")
        vars(self).update(
            counts=checks.frozen(values.astype(np.int64)),
            missing=missing,
            labels=checked_labels(labels, len(values)),
            name=None if name is None else str(name),
        )

    @property
    def n(self) -> int:
        """Everyone who was asked, nonrespondents included."""
        return int(self.counts.sum()) + self.missing

    @property
    def shares(self) -> Array:
        """The K + 1 observable shares, the missing share first."""
        return np.r_[self.missing, self.counts] / self.n

    @property
    def cdf_bounds(self) -> tuple[Array, Array]:
        """The least and greatest share at or below each of the K - 1 thresholds."""
        observed = np.cumsum(self.shares[1:-1])
        return observed, observed + self.shares[0]

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "labels": list(self.labels),
            "counts": self.counts.tolist(),
            "missing": self.missing,
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sample) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.name, self.labels, self.n))

    def __repr__(self) -> str:
        return (
            f"Sample({self.counts.tolist()}, missing={self.missing}, "
            f"labels={list(self.labels)}, name={self.name!r})"
        )


def _numbered(K: int) -> tuple[str, ...]:
    return tuple(str(k + 1) for k in range(K))


def checked_labels(labels: Iterable[object] | None, K: int) -> tuple[str, ...]:
    if labels is None:
        return _numbered(K)
    texts = tuple(map(str, labels))
    if isinstance(labels, str | set | frozenset) or len(texts) != K:
        raise ValueError(f"labels must list {K} names in order, one per category, not {labels!r}.")
    if len(set(texts)) < K:
        raise ValueError(f"labels must differ from each other, but are {list(texts)}.")
    return texts


def shared_labels(x: Sample, y: Sample) -> tuple[str, ...]:
    """The scale of two samples, which must be the same. An unlabelled one adopts the other's."""
    for name, sample in (("x", x), ("y", y)):
        if not isinstance(sample, Sample):
            raise TypeError(
                f"{name} must be a Sample, not {type(sample).__name__}. "
                "Wrap counts as Sample(counts, missing=...)."
            )
    if len(x.counts) != len(y.counts):
        raise ValueError(
            f"x has {len(x.counts)} categories and y has {len(y.counts)}. "
            "Put both on one scale, with a count of 0 for an empty category."
        )
    named = {x.labels, y.labels} - {_numbered(len(x.counts))}
    if len(named) > 1:
        raise ValueError(
            f"The labels differ: x has {list(x.labels)} and y has {list(y.labels)}. "
            "Give both samples the same labels in the same order."
        )
    return named.pop() if named else x.labels


def pair_names(x: Sample, y: Sample) -> tuple[str, str]:
    source, target = x.name or "source", y.name or "target"
    return (source, target) if source != target else (f"{source} (source)", f"{target} (target)")
