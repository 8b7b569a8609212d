"""The Sample, which holds one survey's answers to one question, and putting several on one scale.

The paper's Section 4.1 starts from two of these. pandas is loaded only for data that need it.
"""

from __future__ import annotations

import copy
import re
from collections.abc import Iterable, Sized
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ordinal_lib._utils import checks
from ordinal_lib._utils.checks import Array, warn
from ordinal_lib.display import listing
from ordinal_lib.recoding.counts import Counts, FrequencyTable

MAX_COUNT = 10**12


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sample(Counts):
    """One survey's answers to one ordered question, with its item nonresponse.

    A Sample cannot be changed once it is made.

    Parameters
    ----------
    counts : array_like
        The number of people who gave each of the K answers, in order. A pandas Series is read
        by its index, unless that is the default one, and NaN in the index is nonresponse.
    missing : int, default 0
        The number who were asked but did not answer.
    labels : list of str, optional
        The names of the answers, by default 1 to K. For a Series, labels that list the index's
        answers also give their order.
    name : str, optional
        What to call the sample in tables and figures.

    Attributes
    ----------
    counts : ndarray
        The number who gave each answer, unweighted.
    missing : int
        The number who did not answer.
    n : int
        Everyone who was asked.
    labels : tuple of str
        The names of the answers.
    name : str or None
        The sample's name.
    shares : ndarray
        The K + 1 observable shares, the missing share first.
    cdf_bounds : tuple of ndarray
        Worst-case bounds on the CDF.
    effective_size : float
        The effective sample size.
    tally : FrequencyTable or None
        How each raw value was recoded, or None for a plain list of counts.

    Raises
    ------
    ValueError
        If the counts are not whole numbers of people, or the labels do not fit them.

    See Also
    --------
    read_survey : Samples from a file with one row per person.
    read_counts : Samples from a table of counts.

    References
    ----------
    Tabri, *Ordinal Distributional Change and Conservative Transition Benchmarks*, arXiv
    2604.12611, Section 4.1.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> ol.Sample([3, 1, 0], missing=1).shares.tolist()
    [0.2, 0.6, 0.2, 0.0]
    """

    def __init__(
        self,
        counts: ArrayLike | Counts,
        *,
        missing: int = 0,
        labels: Iterable[object] | None = None,
        name: str | None = None,
    ) -> None:
        if type(counts) is Counts:  # from a reader, which has checked them
            super().__init__(**vars(counts))
            return
        values = checks.nonnegative(counts, "counts")
        by_index = len(values) > 0 and checks.has_categories(counts, "counts")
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
    ) -> Sample:
        """Count one answer per person.

        Parameters
        ----------
        values : array_like
            Each person's answer. Blanks, None and NaN are nonresponse.
        order : list, optional
            The answers from first to last, as codes or labels. A nested list, as in ``[1, 2, [3,
            4]]``, joins several values into one category. By default the order is inferred from
            consecutive codes or an ordered categorical, and anything doubtful is refused.
        missing : list, optional
            The values that mean item nonresponse: the person was asked, but gave no answer. Blanks
            always do.
        not_asked : list, optional
            The values that mean that the person was not asked. Those people are left out of the
            sample.
        survey_weight, psu, stratum : array_like, optional
            Each person's sampling weight, cluster (primary sampling unit) and stratum. Any of them
            makes inference approximate.
        name : str, optional
            What to call the sample in tables and figures.

        Returns
        -------
        Sample
            The counts, with any survey design.

        Raises
        ------
        ValueError
            If a value is neither an answer nor listed as missing or not asked.

        Warns
        -----
        DataWarning
            If the data were read under an assumption that you should check.

        Examples
        --------
        >>> import ordinal_lib as ol
        >>> answers, scale = ["Some", "None", None], ["None", "Some", "Plenty"]
        >>> ol.Sample.from_responses(answers, order=scale)
        Sample([1, 1, 0], missing=1, labels=['None', 'Some', 'Plenty'], name=None)
        """
        from ordinal_lib.recoding.responses import count_responses

        sampling = {"survey_weight": survey_weight, "psu": psu, "stratum": stratum}
        return Sample(count_responses(values, sampling, name, order, missing, not_asked))

    @property
    def n(self) -> int:
        """Everyone who was asked, nonrespondents included."""
        return int(self.counts.sum()) + self.missing

    @property
    def shares(self) -> Array:
        """The K + 1 observable shares, the missing share first; weighted, if there are weights."""
        if self.design:
            shares = np.array(self.design.shares) / sum(self.design.shares)
        else:
            shares = np.r_[self.missing, self.counts] / self.n
        checks.OBSERVABLE_SHARES[id(shares)] = shares
        return shares

    @property
    def effective_size(self) -> float:
        """The effective sample size: n, or under a survey design at most Kish's size."""
        return self.design.effective_size if self.design else self.n

    @property
    def cdf_bounds(self) -> tuple[Array, Array]:
        """The worst-case lower and upper bounds on the CDF at each of the K - 1 thresholds."""
        observed = np.cumsum(self.shares[1:-1])
        return observed, observed + self.shares[0]

    def to_dict(self) -> dict[str, Any]:
        """Return the sample as plain JSON types, in the format of docs/formats.md."""
        return {
            "name": self.name,
            "labels": list(self.labels),
            "counts": self.counts.tolist(),
            "missing": self.missing,
            "design": self.design and self.design.to_dict(),
        }

    def _replace(self, **changes: Any) -> Self:
        other = copy.copy(self)  # so that a user's subclass keeps its type and its attributes
        own = {field.name: getattr(self, field.name) for field in fields(Counts)}
        Counts.__init__(other, **(own | changes))
        return other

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


def has_design(*samples: Sample) -> bool:
    """Whether any has weights or clusters, which make inference approximate."""
    return any(sample.design for sample in samples)


def _of_series(series: Any, people: Array, missing: int, labels: Any) -> Counts:
    from ordinal_lib.recoding.tables import count_series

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


def align(*samples: Sample) -> list[Sample]:
    """The samples on one scale, with one set of labels. Unlabelled ones adopt the others'."""
    for position, sample in enumerate(samples):
        if not isinstance(sample, Sample):
            raise TypeError(
                f"{'y' if position else 'x'} must be a Sample, not {type(sample).__name__}. "
                "Wrap counts as Sample(counts, missing=...)."
            )
    first, *others = aligned = _on_all_codes(samples)
    for other in others:
        if len(other.counts) != len(first.counts):
            raise ValueError(
                f"x has {len(first.counts)} categories and y has {len(other.counts)}. Put both on "
                "one scale: give the same order, or a count of 0 for an empty category."
            )
    checks.category_count(len(first.counts), "The scale")
    for other in others:
        first = first._replace(labels=_merged_labels(first, other))
    return [sample._replace(labels=first.labels) for sample in aligned]


def _on_all_codes(samples: tuple[Sample, ...]) -> list[Sample]:
    """Scales read off the codes grow to hold each other's codes, if that leaves no gap."""
    tables = [s.tally for s in samples if s.tally and s.tally.inferred]
    if len(tables) < len(samples) or len({table.codes for table in tables}) == 1:
        return list(samples)
    codes = sorted({int(code) for table in tables for code in table.codes})
    if codes[-1] - codes[0] >= len(codes):
        raise ValueError(f"Together the samples use the codes {codes}, with a gap. Give the order.")
    if all(t.from_table for t in tables) and sum(len(t.codes) for t in tables) == len(codes):
        warn(
            "The Series have no code in common, so each was put on its own part of the scale. If "
            "their indexes are only row numbers, drop them with .to_numpy()."
        )
    return [_extended(sample, table, codes) for sample, table in zip(samples, tables)]


def _extended(sample: Sample, table: FrequencyTable, codes: list[int]) -> Sample:
    """The sample with an empty category for each code that it lacks."""
    counts = dict(zip(table.codes, sample.counts))
    labels = dict(zip(table.codes, sample.labels))
    if design := sample.design:
        places = [0, *(1 + codes.index(int(code)) for code in table.codes)]
        design = design.widened(places, 1 + len(codes))
    return sample._replace(
        counts=checks.frozen([counts.get(code, 0) for code in codes]),
        labels=tuple(labels.get(code, str(code)) for code in codes),
        tally=replace(table, codes=tuple(codes)),
        design=design,
    )


def _merged_labels(x: Sample, y: Sample) -> tuple[str, ...]:
    if x.labels == y.labels:
        return x.labels
    if x.tally and y.tally and x.tally.codes == y.tally.codes:
        return _labels_by_code(x, y, x.tally)
    numbers = numbered_labels(len(x.labels))
    if numbers in (x.labels, y.labels) and not (x.tally and y.tally):
        return y.labels if x.labels == numbers else x.labels
    for coded, other in ((x, y), (y, x)):
        if _has_only_codes(coded) and not other.tally and not any(map(str.isdigit, other.labels)):
            return other.labels
    raise ValueError(
        f"The labels differ: x has {list(x.labels)} and y has {list(y.labels)}. "
        "Give both samples the same labels in the same order."
    )


def _has_only_codes(sample: Sample) -> bool:
    return sample.tally is not None and all(map(str.isdigit, sample.labels))


def _labels_by_code(x: Sample, y: Sample, table: FrequencyTable) -> tuple[str, ...]:
    """For two files that use the same codes: x's label for each, or else y's."""

    from ordinal_lib.columns import key

    labels, clashes = [], []
    for code, ours, theirs in zip(table.codes, x.labels, y.labels):
        labels.append(theirs if ours == str(code) else ours)
        if key(theirs) not in (code, key(labels[-1])):
            clashes.append(f'{code} is "{ours}" in {x.name} but "{theirs}" in {y.name}')
    if clashes:
        warn(f"The labels differ: {listing(clashes)}. Check that they mean the same.")
    return tuple(labels) if len(set(labels)) == len(labels) else x.labels


def pair_names(x: Sample, y: Sample) -> tuple[str, str]:
    first, second = _printed_name(x) or "x", _printed_name(y) or "y"
    return (first, second) if first != second else (f"{first} (first)", f"{second} (second)")


def _printed_name(sample: Sample) -> str | None:
    """A bare code means nothing without its column, as in "sex 2". A year stands alone."""
    is_code = sample.provenance.by and re.fullmatch(r"-?\d{1,3}( or .*| \(.*)?", sample.name or "")
    return f"{sample.provenance.by} {sample.name}" if is_code else sample.name


def pair_title(x: Sample, y: Sample) -> str:
    return " compared with ".join(pair_names(x, y)[::-1])


def named_with_group(waves: list[Sample], group: str | None) -> list[Sample]:
    """Add the subgroup to each name, so that nobody takes these samples for everyone."""
    if group is None:
        return waves
    return [
        sample._replace(name=f"{sample.name or f'wave {t}'} ({group})", subgroup=group)
        for t, sample in enumerate(waves, 1)
    ]


def named_under_group(waves: list[Sample], group: str | None) -> list[Sample]:
    """Name the waves of a series, which prints the subgroup itself. A user's name is kept whole."""
    named = []
    for t, sample in enumerate(waves, 1):
        name = sample.name or f"wave {t}"
        if group is not None and sample.subgroup == group:
            name = name.removesuffix(f" ({group})")
        named.append(sample._replace(name=name))
    return named
