"""Results back from the JSON that `to_dict` and `--json` write (docs/formats.md)."""

from __future__ import annotations

import json
import math
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from ordinal_lib._utils import checks
from ordinal_lib._utils.files import user_path
from ordinal_lib.designs.dependence import JointDesign, Link
from ordinal_lib.designs.diagnostics import DesignWarning, warn_of_design
from ordinal_lib.designs.variance import Design, Layout
from ordinal_lib.identification.finding import TOLERANCE, Finding, mean_given, mean_within
from ordinal_lib.identification.identified_set import ENDPOINTS, Interval
from ordinal_lib.identification.result import Identification, identify
from ordinal_lib.identification.wording import sign
from ordinal_lib.inference.direct.bounds import confidence_bounds
from ordinal_lib.inference.infer import check_level
from ordinal_lib.inference.mean_scores import MeanComparison, compare_means
from ordinal_lib.inference.projection import RECHECK_TOLERANCE, check_feasible
from ordinal_lib.inference.result import Certified, Inference, Witness, from_witnesses
from ordinal_lib.inference.settings import Settings, check_within_limits
from ordinal_lib.recoding.counts import Counts, Provenance
from ordinal_lib.recoding.percentages import Published
from ordinal_lib.results import FORMAT
from ordinal_lib.samples import Sample, checked_labels, from_published, linked
from ordinal_lib.studies.questionnaires.changes import Change, adjusted
from ordinal_lib.studies.questionnaires.tracking import Tracking, completed, holm_steps
from ordinal_lib.studies.sensitivity import Breakdown, Sensitivity
from ordinal_lib.studies.series import Comparison, Comparisons
from ordinal_lib.transport import cell_bounds

# How far another machine or release may put a direct bound, relative to the interval's width, and
# a p-value, relative to itself.
DIRECT_TOLERANCE, P_TOLERANCE = 0.01, 0.05
# With two answers, earlier releases used only this share of alpha, and so stored wider bounds.
EARLIER_BINARY_SHARE = 0.6


def load_result(source: str | Path | Mapping[str, Any]) -> Any:
    """Load a stored result.

    The plug-in and the direct bounds are checked against the counts, and inner bounds against
    their witnesses. Nothing is simulated again, so a Monte Carlo result's p-values and outer
    bounds are taken as they were stored. docs/formats.md describes the format.

    Parameters
    ----------
    source : str, Path or dict
        A JSON file that ``--json`` wrote, or what a result's ``to_dict()`` gave.

    Returns
    -------
    Identification, Inference, MeanComparison, Sensitivity, Comparisons or Tracking
        The result, as it was stored.

    Raises
    ------
    ValueError
        If the record is damaged, or is in the format of a later release.
    OSError
        If the file cannot be opened.

    Warns
    -----
    DataWarning
        With each warning about a survey design that the result came with.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> found = ol.identify(ol.Sample([0, 2, 0], missing=2), ol.Sample([2, 0, 2]))
    >>> ol.load_result(found.to_dict()).discrepancy
    Interval(low=0.5, high=1.0)
    """
    if not isinstance(source, Mapping | str | os.PathLike):
        raise ValueError(
            f"load_result needs the path of a JSON file or a dict, not a {type(source).__name__}."
        )
    if not isinstance(source, Mapping):
        source = user_path(source)
    name = "This dictionary" if isinstance(source, Mapping) else source.name
    try:
        record = source if isinstance(source, Mapping) else json.loads(source.read_bytes())
        version = checks.whole_number(record["format"], "its format", 1)
        result = _result(record) if version == FORMAT else None
    except (LookupError, TypeError, AttributeError, ValueError, RuntimeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{name} is not an intact ordinal-lib result: {cause}") from None
    if result is None:
        raise ValueError(
            f"{name} has format {version}, and this release reads format {FORMAT}. "
            "Upgrade ordinal-lib."
        )
    warn_of_design(result.warnings)
    return result


def _result(record: Mapping[str, Any]) -> Any:
    readers: dict[str, Any] = {"comparison": _comparison, "means": _means, "series": _series}
    readers |= {"sensitivity": _curve, "tracking": _tracking}
    result = readers[record["kind"]](record)
    if (stored := record.get("fingerprint")) and not isinstance(result, Identification):
        if stored != result.settings.fingerprint(result.samples()):
            raise ValueError("its counts or settings are not those that it was computed from.")
    about = {key: _text(record.get(key)) for key in ("title", "command", "version")}
    result = replace(result, **about, warnings=tuple(map(str, record.get("warnings", ()))))
    if isinstance(result, Inference):  # last, since a copy would have to find its p-value again
        _check_verdicts(result, record["confidence"])
    return result


def _text(value: Any) -> str | None:
    return None if value is None else str(value)


def _comparison(record: Mapping[str, Any]) -> Identification | Inference:
    confidence, share = record["confidence"], record["settings"]["nonrandom_share"]
    identified = _identified(record, share, record["identified"]["discrepancy"])
    if confidence is None:
        return identified
    settings = _settings(record["settings"])
    crossings, mean = map(confidence.get, ("crossings", "mean_difference"))
    finding = _finding(identified, settings, confidence["discrepancy"], None, crossings, mean)
    result = Inference(
        identified, settings, finding.discrepancy, finding.crossings, mean_difference=finding.mean
    )
    if settings.searched:
        _check_not_swapped(identified, record["identified"]["cells"]["upper"]["high"])
        result = _with_search(result, confidence)
    return result


def _with_search(result: Inference, confidence: Mapping[str, Any]) -> Inference:
    witnesses = tuple(map(_witness, confidence["witnesses"]))
    inner = from_witnesses(result.identified, result.settings, witnesses).discrepancy
    outer = confidence["certified"] and _certified(confidence["certified"])
    result = replace(result, discrepancy=inner, witnesses=witnesses, certified=outer)
    check_feasible(result)
    rebuilt = result.to_dict()["confidence"]
    if any(rebuilt[part] != confidence[part] for part in ("discrepancy", "movement", "cells")):
        raise ValueError("its table of confidence bounds is not that of its witnesses.")
    return result


def _means(record: Mapping[str, Any]) -> MeanComparison:
    with warnings.catch_warnings(action="ignore", category=DesignWarning):
        result = compare_means(*_samples(record), **record["settings"])
    difference = Interval(*record["confidence"]["difference"])
    _check_between([result.difference], [difference], [result.difference])
    _check_verdicts(result, record["confidence"])
    p_value = record["confidence"]["p_value"]
    if (p_value <= result.settings.alpha) != bool(sign(difference)):
        raise ValueError("its p-value disagrees with its interval.")
    return replace(result, difference=difference, p_value=p_value)


def _check_verdicts(result: Inference | MeanComparison, stored: Mapping[str, Any]) -> None:
    if stored.get("equivalent") != result.equivalent:
        raise ValueError("its verdict of equivalence does not follow from its margin.")
    if "p_value" in stored:
        _check_p_value(stored["p_value"] or 0, result.p_value or 0)


def _check_p_value(stored: float, computed: float) -> None:
    if not math.isclose(stored, computed, rel_tol=P_TOLERANCE):
        raise ValueError("its p-value does not follow from its counts.")


def _check_not_swapped(identified: Identification, stored: Any) -> None:
    """Swapping the samples transposes the cells, which every release has stored."""
    cells = identified.cells("upper").high
    if abs(cells - stored).max() > abs(cells.T - stored).max() + RECHECK_TOLERANCE:
        raise ValueError("its samples are not in the order that it was computed for.")


def _series(record: Mapping[str, Any]) -> Comparisons:
    each = [Comparison(item["group"], _result(item["result"])) for item in record["comparisons"]]
    return Comparisons(tuple(each), *_level(record, [result for _, result in each], Inference))


def _tracking(record: Mapping[str, Any]) -> Tracking:
    items = record["comparisons"]
    results = [_result(item["result"]) for item in items]
    alpha, joint = _level(record, results, Inference | MeanComparison)
    shares = {item["result"]["settings"]["nonrandom_share"] for item in items}
    if len(shares) > 1 or len({r.settings for r in results}) > 1 or results[0].settings.searched:
        raise ValueError("its comparisons were not all made by the direct method, in one way.")
    changes = []
    for item, result in zip(items, results):
        _, distance, complete_case = completed(result, holm_steps(alpha, len(items)))
        stored = distance and Interval(*item["discrepancy"])
        if distance:
            _check_between([distance], [stored], [distance])
        question, group = str(item["question"]), _text(item["group"])
        changes.append(Change(question, group, result, stored, complete_case))
    table = Tracking(adjusted(changes, alpha), alpha, joint)
    for item, change in zip(items, table.changes):  # which would change if some were taken out
        _check_p_value(item["p_adjusted"], change.p_adjusted)
    return table


def _level(record: Mapping[str, Any], results: Sequence[Any], kind: Any) -> tuple[float, bool]:
    """The alpha of many comparisons, and whether it is for them all together."""
    if not results or not all(isinstance(result, kind) for result in results):
        raise ValueError("a series needs comparisons, each with confidence bounds.")
    alpha = checks.option(record["alpha"], "alpha")
    joint = checks.flag(record["joint"], "joint")
    # A joint series that lost some comparisons would still be covered.
    most = alpha / len(results) if joint else alpha
    if any(result.settings.alpha > most * (1 + RECHECK_TOLERANCE) for result in results):
        raise ValueError("its confidence level is not that of its comparisons.")
    return alpha, joint


def _curve(record: Mapping[str, Any]) -> Sensitivity:
    settings, shares = _settings(record["settings"]), record["nonrandom_shares"]
    if shares != sorted({0, 1, *shares}):
        raise ValueError("its nonrandom shares do not rise from 0 to 1.")
    found = [_identified(record, *row) for row in zip(shares, record["identified"], strict=True)]
    keys = "certified", "crossings", "mean_difference"
    optional = (record.get(key, [None] * len(shares)) for key in keys)
    rows = zip(found, record["confidence"], *optional, strict=True)
    findings = [_finding(identified, settings, *bounds) for identified, *bounds in rows]
    curve = Sensitivity(
        found[0].x,
        found[0].y,
        found[0].threshold_weights,
        settings,
        tuple(shares),
        tuple(map(Interval._make, record["identified"])),
        tuple(findings),
        Breakdown(**record["breakdown"]),
        record.get("settled"),
    )
    clear = TOLERANCE * sum(curve.threshold_weights)  # of zero, by the rule of any release
    for share, intervals in zip(curve.breakdown, (curve.identified, curve.confidence)):
        zeros = [at for at, (low, _) in zip(shares, intervals) if low == 0]
        if share is not None:
            checks.fraction(share, "a breakdown share", ends=True)
        safe = takewhile(lambda row: row[1].low > clear, zip(shares, intervals))
        least = max((at for at, _ in safe), default=0)
        too_late = zeros and (share is None or share > zeros[0] + 1e-6)
        if too_late or (share is not None and share < least):
            raise ValueError("its breakdown share is not that of its intervals.")
    return curve


def _identified(record: Mapping[str, Any], share: float, stored: Any) -> Identification:
    x, y = _samples(record)
    weights = record["settings"]["threshold_weights"]
    found = identify(x, y, threshold_weights=weights, nonrandom_share=share)
    off = np.abs(np.subtract(Interval(*stored), found.discrepancy))
    if not (off <= RECHECK_TOLERANCE * sum(found.threshold_weights)).all():
        raise ValueError("its plug-in interval does not follow from its counts.")
    return found


def _finding(
    identified: Identification,
    settings: Settings,
    interval: Any,
    outer: Any,
    crossings: Any,
    mean: Any,
) -> Finding:
    weights = identified.threshold_weights
    top = sum(weights)
    outer = None if outer is None else _interval(outer, 0, top)
    if crossings is not None:
        crossings = tuple(
            _interval(each, -1, 1) for each, _ in zip(crossings, weights, strict=True)
        )
    mean = mean and _interval(mean, -top, top)
    interval = _interval(interval, *(outer or (0, top)))
    finding = Finding(weights, interval, outer, crossings, mean, settings.searched)
    if not settings.searched:
        return _checked_direct(identified, settings, finding)
    # The confidence region always holds the samples' own shares.
    pairs = [*zip(crossings or (), identified.crossings), (mean, identified.mean_difference)]
    for bounds, (low, high) in pairs:
        if bounds and max(bounds.low - low, high - bounds.high) > RECHECK_TOLERANCE * max(top, 1):
            raise ValueError("its bounds on the CDF differences are not those of its samples.")
    return finding._replace(mean=mean or (crossings and mean_given(crossings, weights)))


def _interval(stored: Any, least: float, most: float) -> Interval:
    low, high = stored
    tolerance = RECHECK_TOLERANCE * (abs(least) + abs(most))
    if not (least - tolerance <= low <= high + tolerance and high <= most + tolerance):
        raise ValueError(f"its interval {stored} is out of order or out of range.")
    return Interval(low, high)


def _checked_direct(identified: Identification, settings: Settings, stored: Finding) -> Finding:
    """There are no witnesses to check, but the bounds are quick to compute again."""
    if settings.cells:
        raise ValueError("the direct method has no cells.")
    check_within_limits(len(identified.labels), max(identified.x.n, identified.y.n))
    tightest = widest = confidence_bounds(identified, settings.alpha)
    mean = tightest.mean
    if len(identified.labels) == 2 and stored.crossings:
        widest = confidence_bounds(identified, EARLIER_BINARY_SHARE * settings.alpha)
        mean = mean_given(stored.crossings, stored.weights)
    stored = stored._replace(mean=stored.mean or mean)
    # A record's bounds on the mean rank may reach beyond its bound on D.
    capped = stored._replace(mean=stored.mean and mean_within(stored.mean, stored.discrepancy.high))
    _check_between(
        *([f.discrepancy, f.mean, *(f.crossings or ())] for f in (tightest, capped, widest))
    )
    return stored


def _check_between(*intervals: Any) -> None:
    """Of three lists of intervals, each must hold the one before."""
    if len(set(map(len, intervals))) == 1:
        widening = np.diff(intervals, axis=0) * [-1, 1]
        if (widening >= -DIRECT_TOLERANCE * np.diff(intervals[0])).all():
            return
    raise ValueError("its confidence bounds do not follow from its counts.")


def _samples(record: Mapping[str, Any]) -> tuple[Sample, Sample]:
    x, y = map(_sample, record["samples"], record.get("sources", ({}, {})))
    return linked(x, y, _link(link, x, y)) if (link := record.get("link")) else (x, y)


def _link(record: Mapping[str, Any], x: Sample, y: Sample) -> Link:
    link, size = Link(**record), len(x.counts) + 1
    pairs, design = checks.nonnegative(record["pairs"], "its pairs", ndim=2), record["design"]
    if design:
        shapes: dict[str, tuple[int, ...]] = {
            "covariance": (2 * size,) * 2,
            "squares": (3,),
            "large_weights": (2,),
            "transitions": (2, size, size),
        }
        arrays = {name: np.array(design[name], float) for name in shapes}
        design = JointDesign(**design | arrays)
        checks.nonnegative(np.concatenate(design[1:], axis=None), "its link's design")
        fits = all(a.shape == shapes[n] and np.isfinite(a).all() for n, a in arrays.items())
        fits &= (_margins(pairs) <= np.array([x.shares, y.shares]) + RECHECK_TOLERANCE).all()
    else:
        pairs = pairs.astype(np.int64)
        fits = _margins(pairs).tolist() == [[each.missing, *each.counts] for each in (x, y)]
        fits &= link.people == x.n
    if not fits or link.people > min(x.n, y.n):
        raise ValueError("the link between its samples does not fit them.")
    return link._replace(pairs=pairs, design=design)


def _margins(pairs: Any) -> Any:
    return np.array([pairs.sum(axis=1), pairs.sum(axis=0)])


def _published(record: Mapping[str, Any], about: Mapping[str, Any]) -> Sample:
    given = Published(**record["published"])
    percent, rounding = (
        tuple(checks.nonnegative(e, "its percentages").tolist()) for e in given[:2]
    )
    labels = checked_labels(record["labels"], len(percent) - 1)
    blank = Counts(np.zeros(0), 0, labels, record["name"], provenance=Provenance(**about))
    sample = from_published(given._replace(percent=percent, rounding=rounding), blank)
    if [sample.missing, *sample.counts] != [record["missing"], *record["counts"]]:
        raise ValueError("its counts do not follow from its percentages.")
    return sample


def _sample(record: Mapping[str, Any], about: Mapping[str, Any]) -> Sample:
    if record.get("published"):
        return _published(record, about)
    sample = Sample(record["counts"], **{key: record[key] for key in ("missing", "labels", "name")})
    design = record["design"] and _design(record["design"], sample)
    return sample._replace(design=design or None, provenance=Provenance(**about))


def _design(record: Mapping[str, Any], sample: Sample) -> Design:
    """With the effective sizes that it was stored with, whatever they would be today."""
    design = Design(**{**record, "shares": tuple(record["shares"])})
    if not all(1 <= size <= sample.n for size in design[1:3]):
        raise ValueError("an effective size is not between 1 and the number of people.")
    if design.covariance is None and design.layout is None:
        return design
    spread = np.array(record["covariance"], float)
    if spread.shape != (len(design.shares),) * 2 or not np.isfinite(spread).all():
        raise ValueError("a design's covariance does not fit its shares.")
    layout = Layout(**record["layout"])
    checks.nonnegative([layout.clusters or 1, *layout[1:]], "a design's layout")
    return design._replace(covariance=tuple(map(tuple, spread.tolist())), layout=layout)


def _settings(record: Mapping[str, Any]) -> Settings:
    check_level(checks.option(record["alpha"], "alpha"), record["B"], record["method"])
    stored: dict[str, Any] = {"margin": None, **record}
    checks.margin(stored["margin"], math.inf, "steps")
    return Settings(**{field.name: stored[field.name] for field in fields(Settings)})


def _certified(record: Mapping[str, Any]) -> Certified:
    tables = [record["cells"][endpoint] for endpoint in ENDPOINTS if record["cells"]]
    cells = tuple(cell_bounds(table["low"], table["high"]) for table in tables)
    return Certified(Interval(*record["discrepancy"]), Interval(*record["movement"]), cells or None)


def _witness(record: Mapping[str, Any]) -> Witness:
    converted = {name: checks.frozen(record[name]) for name in ("qx", "qy")}
    return Witness(**{**record, **converted, "cell": record["cell"] and tuple(record["cell"])})
