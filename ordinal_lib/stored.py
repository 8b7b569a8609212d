"""Results back from the JSON that `to_dict` and `--json` write (docs/formats.md)."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from ordinal_lib._utils import checks
from ordinal_lib._utils.files import user_path
from ordinal_lib.designs.variance import Design, Layout
from ordinal_lib.identification.finding import Finding
from ordinal_lib.identification.identified_set import ENDPOINTS, Interval
from ordinal_lib.identification.result import FORMAT, Identification, identify
from ordinal_lib.inference.infer import direct_bounds
from ordinal_lib.inference.projection import RECHECK_TOLERANCE, check_feasible
from ordinal_lib.inference.result import Certified, Inference, Witness, from_witnesses
from ordinal_lib.inference.settings import METHODS, Settings
from ordinal_lib.samples import Sample
from ordinal_lib.studies.sensitivity import Breakdown, Sensitivity
from ordinal_lib.studies.series import Comparison, Comparisons
from ordinal_lib.transport import cell_bounds

# Of an interval's width: how far another machine or release may put a direct bound.
DIRECT_TOLERANCE = 0.01


def load_result(source: str | Path | Mapping[str, Any]) -> Any:
    """Load a stored result.

    The plug-in and the direct bounds are checked against the counts, and inner bounds against
    their witnesses. Nothing is simulated again, so a Monte Carlo result's p-values, confidence
    level and outer bounds are taken as they were stored. docs/formats.md describes the format.

    Parameters
    ----------
    source : str, Path or dict
        A JSON file that ``--json`` wrote, or what a result's ``to_dict()`` gave.

    Returns
    -------
    Identification, Inference, Sensitivity or Comparisons
        The result, as it was stored.

    Raises
    ------
    ValueError
        If the record is damaged, or is in the format of a later release.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import ordinal_lib as ol
    >>> found = ol.identify(ol.Sample([0, 2, 0], missing=2), ol.Sample([2, 0, 2]))
    >>> ol.load_result(found.to_dict()).discrepancy
    Interval(low=0.5, high=1.0)
    """
    if not isinstance(source, Mapping):
        source = user_path(source)
    name = "This dictionary" if isinstance(source, Mapping) else source.name
    try:
        record = source if isinstance(source, Mapping) else json.loads(source.read_bytes())
        if (version := checks.whole_number(record["format"], "its format", 1)) == FORMAT:
            readers = {"comparison": _comparison, "series": _series, "sensitivity": _curve}
            return readers[record["kind"]](record)
    except (LookupError, TypeError, AttributeError, ValueError, RuntimeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{name} is not an intact ordinal-lib result: {cause}") from None
    raise ValueError(
        f"{name} has format {version}, and this release reads format {FORMAT}. Upgrade ordinal-lib."
    )


def _comparison(record: Mapping[str, Any]) -> Any:
    confidence, share = record["confidence"], record["settings"]["nonrandom_share"]
    identified = _identified(record, share, record["identified"]["discrepancy"])
    if confidence is None:
        return identified
    settings, crossings = _settings(record["settings"]), confidence.get("crossings")
    finding = _finding(identified, confidence["discrepancy"], None, crossings)
    if not settings.searched:
        _check_direct(identified, settings, finding)
        return Inference(identified, settings, finding.discrepancy, finding.crossings)
    inner = from_witnesses(identified, settings, tuple(map(_witness, confidence["witnesses"])))
    outer = confidence["certified"] and _certified(confidence["certified"])
    result = replace(inner, crossings=finding.crossings, certified=outer)
    check_feasible(result)
    rebuilt = result.to_dict()["confidence"]
    if any(rebuilt[part] != confidence[part] for part in ("discrepancy", "movement", "cells")):
        raise ValueError("its table of confidence bounds is not that of its witnesses.")
    return result


def _series(record: Mapping[str, Any]) -> Comparisons:
    each = [
        Comparison(item["group"], _comparison(item["result"])) for item in record["comparisons"]
    ]
    if not each or not all(isinstance(result, Inference) for _, result in each):
        raise ValueError("a series needs comparisons, each with confidence bounds.")
    alpha = checks.option(record["alpha"], "alpha")
    joint = checks.flag(record["joint"], "joint")
    # A joint series that lost some comparisons would still be covered.
    most = alpha / len(each) if joint else alpha
    if any(result.settings.alpha > most * (1 + RECHECK_TOLERANCE) for _, result in each):
        raise ValueError("its confidence level is not that of its comparisons.")
    return Comparisons(tuple(each), alpha, joint)


def _curve(record: Mapping[str, Any]) -> Sensitivity:
    settings, shares = _settings(record["settings"]), record["nonrandom_shares"]
    if shares != sorted({0, 1, *shares}):
        raise ValueError("its nonrandom shares do not rise from 0 to 1.")
    found = [_identified(record, *row) for row in zip(shares, record["identified"], strict=True)]
    optional = (record.get(key, [None] * len(shares)) for key in ("certified", "crossings"))
    findings = [_finding(*row) for row in zip(found, record["confidence"], *optional, strict=True)]
    if not settings.searched:
        for identified, finding in zip(found, findings):
            _check_direct(identified, settings, finding)
        findings = [finding._replace(searched=False) for finding in findings]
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
    for share, intervals in zip(curve.breakdown, (curve.identified, curve.confidence)):
        zeros = [at for at, (low, _) in zip(shares, intervals) if low == 0]
        if share is not None:
            checks.fraction(share, "a breakdown share", ends=True)
        if zeros and (share is None or share > zeros[0] + 1e-6):
            raise ValueError("its breakdown share is not that of its intervals.")
    return curve


def _identified(record: Mapping[str, Any], share: float, stored: Any) -> Identification:
    x, y = map(_sample, record["samples"])
    weights = record["settings"]["threshold_weights"]
    found = identify(x, y, threshold_weights=weights, nonrandom_share=share)
    off = np.abs(np.subtract(Interval(*stored), found.discrepancy))
    if not (off <= RECHECK_TOLERANCE * sum(found.threshold_weights)).all():
        raise ValueError("its plug-in interval does not follow from its counts.")
    return found


def _finding(identified: Identification, interval: Any, outer: Any, crossings: Any) -> Finding:
    weights = identified.threshold_weights
    top = sum(weights)
    if crossings is not None:
        crossings = tuple(
            _interval(each, -1, 1) for each, _ in zip(crossings, weights, strict=True)
        )
    outer = None if outer is None else _interval(outer, 0, top)
    return Finding(weights, _interval(interval, *(outer or (0, top))), outer, crossings)


def _interval(stored: Any, least: float, most: float) -> Interval:
    low, high = stored
    tolerance = RECHECK_TOLERANCE * (abs(least) + abs(most))
    if not (least - tolerance <= low <= high + tolerance and high <= most + tolerance):
        raise ValueError(f"its interval {stored} is out of order or out of range.")
    return Interval(low, high)


def _check_direct(identified: Identification, settings: Settings, stored: Finding) -> None:
    """There are no witnesses to check, but the bounds are quick to compute again."""
    again = direct_bounds(identified, settings.alpha).finding()
    ours, theirs = (np.array([f.discrepancy, *(f.crossings or ())]) for f in (again, stored))
    if settings.cells:
        raise ValueError("the direct method has no cells.")
    if ours.shape != theirs.shape or (abs(ours - theirs) > DIRECT_TOLERANCE * np.diff(ours)).any():
        raise ValueError("its confidence bounds do not follow from its counts.")


def _sample(record: Mapping[str, Any]) -> Sample:
    sample = Sample(record["counts"], **{key: record[key] for key in ("missing", "labels", "name")})
    if design := record["design"]:
        return sample._replace(design=_design(design, sample))
    return sample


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
    checks.choice(record["method"], "method", METHODS)
    checks.option(record["alpha"], "alpha")
    return Settings(**{field.name: record[field.name] for field in fields(Settings)})


def _certified(record: Mapping[str, Any]) -> Certified:
    tables = [record["cells"][endpoint] for endpoint in ENDPOINTS if record["cells"]]
    cells = tuple(cell_bounds(table["low"], table["high"]) for table in tables)
    return Certified(Interval(*record["discrepancy"]), Interval(*record["movement"]), cells or None)


def _witness(record: Mapping[str, Any]) -> Witness:
    converted = {name: checks.frozen(record[name]) for name in ("qx", "qy")}
    return Witness(**{**record, **converted, "cell": record["cell"] and tuple(record["cell"])})
