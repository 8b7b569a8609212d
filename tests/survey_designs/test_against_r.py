"""Covariances and degrees of freedom, against those that from_r/make.R stored."""

import json

import numpy as np
import pytest
from cases import assert_close
from kinds import FILE, LONG, WIDE

import ordinal_lib as ol
from ordinal_lib.samples import link_between

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.DataWarning")

FROM_R = json.loads(FILE.with_name("values.json").read_text())

WEIGHTED = {"survey_weight": "w"}
CLUSTERED = WEIGHTED | {"psu": "psu", "stratum": "stratum"}
ROTATING = {"by": "wave", "person": "id", "absent": "not_asked"}
SOME = {"id": list(range(17, 161)), "misses": [0, 2]}
CASES = {
    "shared_clusters": (FILE, "pre", CLUSTERED | {"by": "sex"}),
    "whole_clusters": (FILE, "pre", CLUSTERED | {"by": "town"}),
    "lonely_cluster": (FILE, "pre", CLUSTERED | {"by": "sex", "psu": "uneven"}),
    "subpopulation": (WIDE, "pre", CLUSTERED | {"by": "sex", "where": SOME}),
    "strata_alone": (FILE, "pre", WEIGHTED | {"by": "sex", "stratum": "stratum"}),
    "weighted_panel": (FILE, ["pre", "post"], WEIGHTED),
    "clustered_panel": (WIDE, ["pre", "post"], CLUSTERED),
    "rotating": (LONG, "pre", ROTATING),
    "rotating_weighted": (LONG, "pre", ROTATING | WEIGHTED),
    "rotating_stratified": (LONG, "pre", ROTATING | WEIGHTED | {"stratum": "stratum"}),
    "rotating_clustered": (LONG, "pre", ROTATING | CLUSTERED),
}
METHODS = {"jk": "jackknife", "jkn": "jackknife", "brr": "brr", "fay": "fay", "sdr": "sdr"}


def covariance(source, variable, options):
    return link_between(*ol.read_survey(source, variable, missing=0, **options)).design.covariance


@pytest.mark.parametrize("case", CASES)
def test_the_linearized_covariance_of_two_samples(case):
    assert_close(covariance(*CASES[case]), FROM_R[case], 1e-11)


@pytest.mark.parametrize("case", [name for name in CASES if name.startswith("rotating")])
def test_a_file_for_each_wave_gives_the_same(case):
    waves = [LONG[LONG.wave == wave].iloc[::-1] for wave in (1, 2)]
    assert_close(covariance(waves, "pre", CASES[case][2] | {"by": None}), FROM_R[case], 1e-11)


@pytest.mark.parametrize("source", [FILE, WIDE], ids=["file", "frame"])
def test_groups_that_are_read_one_by_one_give_the_same(source):
    x, y = (ol.read_survey(source, "pre", missing=0, where={"sex": s}, **CLUSTERED) for s in (1, 2))
    assert_close(link_between(x, y).design.covariance, FROM_R["shared_clusters"], 1e-11)


@pytest.mark.parametrize("source", [FILE, WIDE], ids=["file", "frame"])
@pytest.mark.parametrize("name", METHODS)
def test_replicate_weights(name, source):
    options = WEIGHTED | {"replicate_weights": f"{name}_*", "replicate_method": METHODS[name]}
    options["replicate_scale"] = [0.5] * 10 if name == "jkn" else None
    theirs = FROM_R[name]
    assert_close(covariance(source, "pre", options | {"by": "sex"}), theirs["groups"], 1e-11)
    assert_close(covariance(source, ["pre", "post"], options), theirs["twice"], 1e-11)
    whole, part = (
        ol.read_survey(source, "pre", missing=0, where=where, **options).design
        for where in ({}, {"stratum": [1, 2, 3]})
    )
    assert_close(whole.covariance, np.array(theirs["twice"])[:4, :4], 1e-11)
    assert_close(part.covariance, theirs["part"], 1e-11)
    assert whole.layout.degrees_of_freedom == theirs["degf"]
    assert part.layout.degrees_of_freedom == theirs["part_degf"]


def test_the_file_has_negative_and_zero_replicate_weights():
    assert (WIDE.filter(like="sdr") < 0).any(axis=None)
    assert (WIDE.filter(like="brr") == 0).any(axis=None)
