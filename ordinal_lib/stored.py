"""Results back from the JSON that `to_dict` and `--json` write (docs/formats.md)."""

import json
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from ordinal_lib.identification.identified_set import ENDPOINTS, Interval
from ordinal_lib.identification.identify import identify
from ordinal_lib.identification.result import FORMAT
from ordinal_lib.inference.feasibility import check_feasible
from ordinal_lib.inference.monte_carlo.region import method_named
from ordinal_lib.inference.result import Certified, Inference, Settings, Witness
from ordinal_lib.samples.design import Design
from ordinal_lib.samples.sample import Sample, revised
from ordinal_lib.studies.sensitivity import Breakdown, Sensitivity
from ordinal_lib.studies.series import Comparison, Comparisons
from ordinal_lib.transport.plans import cell_bounds

from . import checks


def load_result(source: str | Path | Mapping[str, Any]) -> Any:
    """The result in a JSON file, or in the dictionary that `to_dict()` gave. Nothing is searched
    again, but every witness must still attain its bound."""
    name = "This dictionary" if isinstance(source, Mapping) else Path(source).name
    try:
        record = source if isinstance(source, Mapping) else json.loads(Path(source).read_bytes())
        if record["format"] != FORMAT:
            raise NotImplementedError(record["format"])
        return {"comparison": _comparison, "series": _series, "sensitivity": _curve}[
            record["kind"]
        ](record)
    except NotImplementedError as version:
        raise ValueError(
            f"{name} has format {version}, and this release reads format {FORMAT}. "
            "Upgrade ordinal-lib."
        ) from None
    except (LookupError, TypeError, ValueError, RuntimeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{name} is not an intact ordinal-lib result: {cause}") from None


def _comparison(record: Mapping[str, Any]) -> Any:
    settings, confidence = record["settings"], record["confidence"]
    x, y = map(_sample, record["samples"])
    identified = identify(
        x, y, **{k: settings[k] for k in ("threshold_weights", "nonrandom_share")}
    )
    stored = record["identified"]["discrepancy"]
    if max(abs(a - b) for a, b in zip(stored, identified.discrepancy, strict=True)) > 1e-9 * sum(
        identified.threshold_weights
    ):
        raise ValueError("its plug-in interval does not follow from its counts.")
    if confidence is None:
        return identified
    result = Inference(
        identified,
        _settings(settings),
        tuple(map(_witness, confidence["witnesses"])),
        confidence["certified"] and _certified(confidence["certified"]),
    )
    check_feasible(result)
    rebuilt = result.to_dict()["confidence"]
    if any(rebuilt[part] != confidence[part] for part in ("discrepancy", "movement", "cells")):
        raise ValueError("its table of confidence bounds is not that of its witnesses.")
    return result


def _series(record: Mapping[str, Any]) -> Comparisons:
    each = (
        Comparison(item["group"], _comparison(item["result"])) for item in record["comparisons"]
    )
    return Comparisons(tuple(each), record["alpha"], record["joint"])


def _curve(record: Mapping[str, Any]) -> Sensitivity:
    x, y = map(_sample, record["samples"])
    return Sensitivity(
        x,
        y,
        tuple(record["settings"]["threshold_weights"]),
        _settings(record["settings"]),
        tuple(record["nonrandom_shares"]),
        tuple(map(Interval._make, record["identified"])),
        tuple(map(Interval._make, record["confidence"])),
        Breakdown(**record["breakdown"]),
    )


def _sample(record: Mapping[str, Any]) -> Sample:
    sample = Sample(record["counts"], **{key: record[key] for key in ("missing", "labels", "name")})
    if design := record["design"]:
        return revised(sample, design=Design(**design | {"shares": tuple(design["shares"])}))
    return sample


def _settings(record: Mapping[str, Any]) -> Settings:
    method_named(record["method"])
    return Settings(**{field.name: record[field.name] for field in fields(Settings)})


def _certified(record: Mapping[str, Any]) -> Certified:
    tables = [record["cells"][endpoint] for endpoint in ENDPOINTS if record["cells"]]
    cells = tuple(cell_bounds(table["low"], table["high"]) for table in tables)
    return Certified(Interval(*record["discrepancy"]), Interval(*record["movement"]), cells or None)


def _witness(record: Mapping[str, Any]) -> Witness:
    converted = {name: checks.frozen(record[name]) for name in ("qx", "qy")}
    return Witness(**{**record, **converted, "cell": record["cell"] and tuple(record["cell"])})
