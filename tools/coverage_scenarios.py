"""The populations and designs of the stored coverage study. Shares have the missing one first."""

from typing import NamedTuple

from complex_surveys import Stratum, Survey

from ordinal_lib.datasets import load

OURS = ("paper", "targeted", "direct")
# Copies of notebooks 09 and 10 pick scenarios by "bootstrap" and by "design ignored", and take
# all those that they pick to have the same methods.
WITHOUT_DESIGN = (*OURS, "chi-squared", "bootstrap", "normal")
WITH_DESIGN = (*OURS, "normal")
AND_IGNORED = (*WITH_DESIGN, "weights ignored", "clusters ignored", "design ignored")

EVEN, SHIFTED = (0.02, 0.2, 0.3, 0.3, 0.18), (0.02, 0.3, 0.35, 0.21, 0.12)
# With nobody missing, D is one number, and a false change has nowhere to hide.
ANSWERED = (0, 0.2, 0.3, 0.3, 0.2)
RISING = (1, 1, 2, 3, 4)  # chances of being drawn, so weights run from 4 to 1 along the scale
CLUSTERED = {"cluster_size": 15, "icc": 0.1}


class Scenario(NamedTuple):
    x: Survey
    y: Survey
    methods: tuple[str, ...] = WITH_DESIGN


def survey(shares, n, strata=1, **design):
    return Survey((Stratum(tuple(shares), n // strata),) * strata, **design)


def simple(qx, qy, n, m=None):
    return Scenario(survey(qx, n), survey(qy, m or n), WITHOUT_DESIGN)


def changed(n, methods=WITH_DESIGN, **design):
    return Scenario(survey(EVEN, n, **design), survey(SHIFTED, n, **design), methods)


def equal(shares, n, **design):
    return Scenario(*[survey(shares, n, **design)] * 2)


def against_simple(*strata, **design):
    """The same population twice. The second survey is large, so it hides no fault of the first."""
    first = Survey(strata, **design)
    return Scenario(first, survey(first.shares.tolist(), 5000))


def rare(share, interviews, population):
    return Stratum((0, 1 - share, share), interviews, population)


def heavy_nonrespondents(missing, weight):
    """On top of weights that run from 2 to 1 along the scale, and noise."""
    qx, qy = ([missing, *((1 - missing) * s / 0.98 for s in q[1:])] for q in (EVEN, SHIFTED))
    design = {"chances": (1.5 / weight, 1, 4 / 3, 5 / 3, 2), "spread": 0.3}
    return Scenario(survey(qx, 1500, **design), survey(qy, 1500, **design))


def few_clusters(count, size):
    return equal(ANSWERED, count * size, cluster_size=size, icc=0.05, shifted=True)


LEBANON = [sample.shares.tolist() for sample in load("lebanon")[:2]]
NATIONAL = {"strata": 50, "cluster_size": 15, "icc": 0.05, "shifted": True, "spread": 0.5}

SCENARIOS = {
    "Lebanon-like (reconstructed shares)": simple(*LEBANON, 1500, 2399),
    "Equal distributions": simple(ANSWERED, ANSWERED, 500),
    "Crossing CDFs": simple([0.02, 0.15, 0.34, 0.34, 0.15], [0.02, 0.27, 0.22, 0.22, 0.27], 500),
    "An empty category": simple([0.01, 0.5, 0, 0.49], [0, 0.25, 0.02, 0.73], 200),
    "n = 30, heavy nonresponse": simple([0.3, 0.6, 0.07, 0.03], [0.2, 0.03, 0.07, 0.7], 30),
    "Weighted": changed(1500, AND_IGNORED, chances=RISING),
    "Clustered": changed(1500, AND_IGNORED, **CLUSTERED),
    "Weighted and clustered": changed(1500, AND_IGNORED, chances=RISING, **CLUSTERED),
    "Weighted and clustered, no change": equal(ANSWERED, 1500, chances=RISING, **CLUSTERED),
    "50 strata of two clusters": changed(1500, **NATIONAL),
    "A subpopulation": changed(4500, **NATIONAL | {"cluster_size": 45}, members=0.3),
    "30 clusters, no change": few_clusters(30, 40),
    "15 clusters, no change": few_clusters(15, 80),
    "8 clusters, no change": few_clusters(8, 150),
    "Strata of 950 and 50, a rare answer": against_simple(rare(0.02, 950, 1), rare(0.04, 50, 1)),
    "Strata of 980 and 20, a rare answer": against_simple(rare(0.02, 980, 1), rare(0.08, 20, 1)),
    "Half the weight in two clusters": against_simple(
        Stratum(ANSWERED, 1120), Stratum(ANSWERED, 80), cluster_size=40, icc=0.1, shifted=True
    ),
    "One cluster of 600 and 140 of 10": equal(
        (0, 0.5, 0.5), 2000, cluster_size=(600, *[10] * 140), icc=0.1, shifted=True
    ),
    "1% missing, with twice the weight": heavy_nonrespondents(0.01, 2),
    # These fail, and include the worst that we found for each method.
    "0.5% missing, with five times the weight": heavy_nonrespondents(0.005, 5),
    "A rare answer in a few clusters": against_simple(
        Stratum((0, 0.5, 0.48, 0.02), 1200), cluster_size=40, icc=0.5, pockets=True
    ),
    "A rare answer only in a stratum of 5": against_simple(rare(0, 995, 9), rare(0.3, 5, 1)),
    "0.5% missing, with ten times the weight": heavy_nonrespondents(0.005, 10),
    "A rare answer in a few small clusters": against_simple(
        Stratum((0, 0.5, 0.48, 0.02), 900), cluster_size=15, icc=0.5, pockets=True
    ),
    "A 1% answer, with ten times the weight": against_simple(
        Stratum((0, 0.5, 0.49, 0.01), 1500), chances=(1, 1, 1, 0.1), spread=0.05
    ),
}
