"""A pair of samples of each kind that only the direct method allows for."""

from pathlib import Path

import pandas as pd

import ordinal_lib as ol
from ordinal_lib.datasets import shipped

FILE = Path(__file__).parent / "survey_designs" / "from_r" / "rows.csv"
WIDE = pd.read_csv(FILE)
LONG = pd.concat([WIDE.assign(wave=1), WIDE.assign(wave=2, pre=WIDE.post, w=WIDE.w2)])
LONG = LONG[LONG.misses != LONG.wave]

PULSE = shipped("pulse_anxiety_transitions.csv")
POLLS = (
    ol.Sample.from_shares([18, 27, 21, 29], missing=4, n=1004),
    ol.Sample.from_shares([26, 33, 17, 20], missing=5, n=1012),
)
CENSUS = ol.Sample.from_shares([0.2, 0.3, 0.3, 0.2])
SURVEY = ol.Sample([180, 330, 290, 190], missing=10)


def read(source, variable="pre", **options):
    return lambda: ol.read_survey(source, variable, missing=0, **options)


EXACT = {
    "transitions": lambda: ol.paired(PULSE),
    "two columns": read(FILE, ["pre", "post"]),
    "dropouts": read(LONG, by="wave", person="id", absent="nonresponse"),
    "known second": lambda: (SURVEY, CENSUS),
    "known first": lambda: (CENSUS, SURVEY),
    "polls": lambda: POLLS,
    "poll and census": lambda: (POLLS[0], CENSUS),
}
APPROXIMATE = {
    "weighted poll": lambda: (
        SURVEY,
        ol.Sample.from_shares([26.2, 33.1, 17.4, 23.3], n=1012, design_effect=1.4),
    ),
    "weighted panel": read(FILE, ["pre", "post"], survey_weight="w", psu="psu", stratum="stratum"),
    "rotating": read(LONG, by="wave", person="id", absent="not_asked"),
    "reweighted": read(LONG, by="wave", person="id", absent="nonresponse", survey_weight="w"),
    "replicates": read(
        FILE, by="sex", survey_weight="w", replicate_weights="sdr*", replicate_method="sdr"
    ),
    "shared clusters": read(FILE, by="sex", survey_weight="w", psu="psu", stratum="stratum"),
}
KINDS = EXACT | APPROXIMATE
