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
from ordinal_lib.designs.dependence import Link, linked_origins
from ordinal_lib.designs.variance import Design
from ordinal_lib.display import listing
from ordinal_lib.recoding.counts import Counts, FrequencyTable, Provenance
from ordinal_lib.recoding.percentages import Published, published

MAX_COUNT = 10**12
WHOLE = 10**12  # what shares are multiplied by, to pass through the checks on a Series of counts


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
        The number who gave each answer, unweighted. For published percentages it is only the
        nearest whole number, which no bound uses.
    missing : int
        The number who did not answer.
    n : int
        Everyone who was asked, or 0 for a known distribution.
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
    read_counts : Samples from a table of counts or percentages.
    paired : The same people twice, from a table of transitions.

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
        by_index = len(values) > 0 and checks.has_categories(counts)
        if not by_index:
            checks.category_count(len(values), "counts")
        if (bad := values[(values % 1 != 0) | (values > MAX_COUNT)]).size:
            raise ValueError(
                f"counts must be whole numbers of people up to {MAX_COUNT:,}, but holds "
                f"{bad[0]:g}. For percentages or shares, use Sample.from_shares."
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

        Two such samples are always taken as independent. If they share people or clusters, read
        both from one data frame with `read_survey`.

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

    @classmethod
    def from_shares(
        cls,
        shares: ArrayLike,
        *,
        n: int | None = None,
        missing: float | None = None,
        design_effect: float = 1,
        labels: Iterable[object] | None = None,
        name: str | None = None,
    ) -> Sample:
        """Take a poll's published percentages, or a known distribution such as a census.

        Give the figures as they were published. Their decimals show how they were rounded, and
        the bounds then hold for every table of counts that rounds to them, provided that they were
        rounded no more coarsely than to a whole point. Inference needs ``method="direct"``.

        Parameters
        ----------
        shares : array_like
            The percentage or the fraction who gave each of the K answers, in order. With
            `missing` they must add up to 100, or to 1, apart from rounding. A pandas Series is
            read by its index, as in `Sample`.
        n : int, optional
            The unweighted base: the number of people behind the percentages. Without it they
            are a known distribution, which has no sampling error and is taken as exact.
        missing : float, optional
            The percentage or the fraction who did not answer, which may have been rounded to 0.
            Without it, the figures and the base must be those of the people who answered.
        design_effect : float, default 1
            The poll's design effect, if it was weighted or clustered. Any value above 1 makes
            inference approximate, as do percentages that no whole counts could give.
        labels : list of str, optional
            The names of the answers, by default 1 to K.
        name : str, optional
            What to call the sample in tables and figures.

        Returns
        -------
        Sample
            The distribution, to compare with any other Sample.

        Raises
        ------
        ValueError
            If the figures do not add up.

        Examples
        --------
        >>> import ordinal_lib as ol
        >>> poll = ol.Sample.from_shares([18, 27, 21, 29], missing=4, n=1004)
        >>> census = ol.Sample.from_shares([0.3, 0.3, 0.2, 0.2])
        >>> ol.infer(census, poll, method="direct").p_value < 0.05
        True
        """
        absent = np.zeros(0) if missing is None else checks.nonnegative([missing], "missing")
        answers = checks.nonnegative(shares, "shares")
        numbers = frozenset[int]()
        if answers.any() and checks.has_categories(shares):
            numbers = checks.bare_numbers(shares) if labels is None else numbers
            absent, answers, labels = _of_share_series(shares, absent, answers, labels)
        checks.category_count(K := len(answers), "shares")
        base = None if n is None else checks.whole_number(n, "n", 1, MAX_COUNT)
        figures, outcomes = np.r_[absent, answers], [*[0] * len(absent), *range(1, K + 1)]
        given = published(figures, outcomes, K + 1, base, design_effect, "shares")
        name = None if name is None else str(name)
        about = Counts(answers, 0, checked_labels(labels, K), name, bare_numbers=numbers)
        return from_published(given, about)

    @property
    def is_known(self) -> bool:
        return self.published is not None and self.published.base is None

    @property
    def n(self) -> int:
        """Everyone who was asked, nonrespondents included."""
        return int(self.counts.sum()) + self.missing

    @property
    def shares(self) -> Array:
        """The K + 1 observable shares, the missing share first; weighted, if there are weights."""
        if self.design:
            shares = np.array(self.design.shares) / sum(self.design.shares)
        elif self.published:
            shares = self.published.shares
        else:
            shares = np.r_[self.missing, self.counts] / self.n
        checks.OBSERVABLE_SHARES[id(shares)] = shares
        return shares

    @property
    def effective_size(self) -> float:
        """The effective sample size: n, or under a survey design at most Kish's size."""
        if self.is_known:
            return np.inf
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
        } | ({"published": self.published.to_dict()} if self.published else {})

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
        start = f"Sample({self.counts.tolist()}, missing={self.missing}"
        if given := self.published:
            missing, *percent = (f"{figure:.12g}" for figure in given.percent)
            start = f"Sample.from_shares([{', '.join(percent)}], n={given.base}"
            start += f", missing={missing}" if given.rounding[0] else ""
        text = f"{start}, labels={list(self.labels)}, name={self.name!r})"
        if self.design:
            text += f" with a survey design, effective size {self.effective_size:.0f}"
        return text


def from_published(given: Published, about: Counts) -> Sample:
    """A Sample of these figures, with the labels, the name and the source that `about` has."""
    (missing, *counts), design = given.counts().tolist(), None
    if given.base and not given.is_exact:
        size = given.base / given.design_effect
        design = Design(tuple(given.shares.tolist()), size, size)
    people = checks.frozen(counts)
    return Sample(replace(about, counts=people, missing=missing, design=design, published=given))


def link_between(x: Sample, y: Sample) -> Link | None:
    """What two samples on one scale have in common, or None if they are independent."""
    return x.origin.link(y.origin, len(x.counts) + 1) if x.origin and y.origin else None


def linked(x: Sample, y: Sample, link: Link) -> tuple[Sample, Sample]:
    first, second = linked_origins(link)
    return x._replace(origin=first), y._replace(origin=second)


def is_approximate(x: Sample, y: Sample) -> bool:
    """Whether a survey design, or a partial overlap, takes away the finite-sample guarantee."""
    link = link_between(x, y)
    return bool(x.design or y.design or (link and link.design))


def needs_direct(x: Sample, y: Sample) -> str | None:
    """What these samples are, if the Monte Carlo methods cannot take them."""
    if (link := link_between(x, y)) and link.declared:
        return "the same people twice"
    for sample in (x, y):
        if sample.published:
            return "a known distribution" if sample.is_known else "published percentages"
        if sample.design and sample.design.layout and sample.design.layout.replicates:
            return "replicate weights"
    return None


def as_independent(x: Sample, y: Sample) -> tuple[Sample, Sample]:
    """The samples as the Monte Carlo methods take them."""
    if kind := needs_direct(x, y):
        raise ValueError(
            f"The Monte Carlo methods need two independent samples of counts, and cannot take "
            f'{kind}. Use the direct method: method="direct", or --method direct.'
        )
    return x._replace(origin=None), y._replace(origin=None)


def _of_share_series(
    series: Any, absent: Array, figures: Array, labels: Any
) -> tuple[Array, Array, tuple[str, ...]]:
    """Every figure for nonresponse, since each has its own rounding; the answers'; their labels."""
    from ordinal_lib.recoding.tables import nonresponse_rows

    unit = (absent.sum() + figures.sum()) / WHOLE
    # value_counts() gives its shares this name, and its counts the other.
    series = series.rename("count") if series.name == "proportion" else series
    people = np.round(figures / unit).astype(np.int64)
    read = _of_series(series, people, round(absent.sum() / unit), labels)
    in_index = figures[nonresponse_rows(series.index, figures, read.labels)]
    return np.r_[absent, in_index], read.counts * unit, read.labels


def _of_series(series: Any, people: Array, missing: int, labels: Any) -> Counts:
    from ordinal_lib.recoding.tables import count_series

    if labels is not None:
        labels = labels if isinstance(labels, Sized) else list(labels)
        labels = checked_labels(labels, len(labels))
    read = count_series(series, people, missing, labels)
    if labels:
        return replace(read, labels=checked_labels(labels, len(read.counts)))
    return replace(read, bare_numbers=checks.bare_numbers(series))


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
    if checks.are_row_numbers([sample.bare_numbers for sample in samples]):
        plain = {"labels": numbered_labels(len(samples[0].counts)), "bare_numbers": frozenset()}
        samples = tuple(s._replace(**plain, tally=None, provenance=Provenance()) for s in samples)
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
    return [_extended(sample, table, codes) for sample, table in zip(samples, tables)]


def _extended(sample: Sample, table: FrequencyTable, codes: list[int]) -> Sample:
    """The sample with an empty category for each code that it lacks."""
    counts = dict(zip(table.codes, sample.counts))
    labels = dict(zip(table.codes, sample.labels))
    places = [0, *(1 + codes.index(int(code)) for code in table.codes)]
    return sample._replace(
        counts=checks.frozen([counts.get(code, 0) for code in codes]),
        labels=tuple(labels.get(code, str(code)) for code in codes),
        tally=replace(table, codes=tuple(codes)),
        design=sample.design and sample.design.widened(places, 1 + len(codes)),
        origin=sample.origin and sample.origin.widened(places, 1 + len(codes)),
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
        "Give both samples the same labels in the same order. For files, give an order that joins "
        "each answer's spellings, as in [(1, 'Low'), (2, 'High')] or --order '1|Low' '2|High'."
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
    first, second = printed_name(x) or "x", printed_name(y) or "y"
    return (first, second) if first != second else (f"{first} (first)", f"{second} (second)")


def printed_name(sample: Sample) -> str | None:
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
