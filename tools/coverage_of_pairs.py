"""Remake data/coverage_dependent.csv and data/coverage_subpopulations.csv (`make coverage`).

Only the direct method takes these designs. Its interval for the difference in mean rank is set
beside the usual one, the estimate plus or minus t design-based standard errors.
"""

import sys
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from dependent_surveys import File
from scipy.special import stdtrit

import ordinal_lib as ol
from ordinal_lib._utils.parallel import in_processes, worker_count
from ordinal_lib.inference.direct.bounds import SignedSums, two_sided
from ordinal_lib.samples import link_between
from ordinal_lib.studies.trials import covers

DATA = Path(__file__).resolve().parent.parent / "data"
REPLICATIONS, ALPHA = 2000, 0.05

PANEL = File(strata=1, clusters=1500, size=1, shared=0, stability=0.7)
SEGREGATED = File(size=50, shared=0.1, second=0.12, segregation=0.4)
RARE = {"shares": (0.5, 0.48, 0.02), "shift": 0, "between": 0}
ORDINARY = {
    "Groups in 60 clusters": File(),
    "Groups in 60 very different clusters": File(shared=0.3),
    "Groups in 30 clusters, weights more unequal": File(strata=15, size=100, own=0.01, spread=0.8),
    "Groups whose gap varies between clusters": File(own=0.05),
    "A group of 10%": File(second=0.1),
    "Groups of whole clusters, in very different strata": File(by_cluster=True, between=0.6),
    "Weighted panel": PANEL,
    "Weighted panel, very stable": replace(PANEL, stability=0.95),
    "Weighted panel, weights more unequal": replace(PANEL, stability=0.9, spread=0.8),
    "Clustered panel": File(size=25, own=0.01, stability=0.7),
    "Rotating panel, unweighted": replace(PANEL, spread=0, rotation=0.5),
    "Rotating panel, reweighted each wave": replace(PANEL, rotation=0.3, reweighting=0.3),
    "Jackknife": File(strata=1, clusters=60, replicates="jackknife"),
    "Stratified jackknife": File(strata=20, clusters=3, replicates="jackknife"),
    "Balanced repeated replication": File(replicates="brr"),
    "Fay's method": File(replicates="fay"),
    "Successive differences": File(strata=1, clusters=800, size=3, replicates="sdr"),
}
HARD = {
    "Groups in 8 clusters": File(strata=1, clusters=8, size=150, own=0.02, shift=0),
    "A segregated group": SEGREGATED,
    "A segregated group, with Fay's method": replace(SEGREGATED, replicates="fay"),
    "A panel of 60": replace(PANEL, clusters=60),
    "A panel in which few move": replace(PANEL, clusters=500, stability=0.9999, shift=0.02),
    "A rare answer, and a stratum of 20 with half the weight": File(
        strata=50, size=10, shared=0, spread=0, heavy=49, **RARE | {"between": 0.2, "shift": 0.3}
    ),
    "A rare answer in a few shared clusters": File(strata=1, clusters=30, shared=0.7, **RARE),
    "A rare answer in a few clusters of a small group": File(
        strata=1, clusters=30, size=200, own=0.7, second=0.1, **RARE | {"shift": 0.5}
    ),
}
SUBPOPULATIONS = {
    f"{round(30 * members)} of 30 clusters, {name} strata": File(
        strata=15, size=120, shared=0.1, between=between, members=members, shift=0
    )
    for members in (0.6, 0.35)
    for name, between in (("equal", 0), ("different", 0.4))
}


def mean_interval(x, y):
    """That of `compare_means`, without the time that its p-value takes."""
    slopes, level = two_sided(np.ones((1, len(x.counts) - 1)), ALPHA)
    return SignedSums.of(x, y, 1).least(slopes, level) * [1, -1]


def usual_interval(x, y, covariance, degrees):
    ranks = np.arange(len(x.shares))
    contrast = np.r_[-ranks, ranks]
    margin = stdtrit(degrees, 1 - ALPHA / 2) * (contrast @ covariance @ contrast) ** 0.5
    return contrast @ np.r_[x.shares, y.shares] + np.array([-margin, margin])


def true_bounds(qx, qy):
    """D, the difference in mean rank, and each CDF difference."""
    differences = np.cumsum(qx - qy)[1:-1]
    return np.r_[abs(differences).sum(), differences.sum(), differences]


def dependent_pair(file, rng):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        x, y = file.read(file.draw(rng))
        result = ol.infer(x, y, method="direct", alpha=ALPHA)
    truth, joint = true_bounds(*file.truth), link_between(x, y).design
    bounds = np.array([result.discrepancy, result.mean_difference, *result.crossings])
    ours, ignored = mean_interval(x, y), mean_interval(*(s._replace(origin=None) for s in (x, y)))
    usual = usual_interval(x, y, joint.covariance, joint.degrees_of_freedom)
    return {
        "all_bounds_hold": covers(*bounds.T, truth, truth).all(),
        "mean_covered": covers(*ours, truth[1], truth[1]),
        "usual_covered": covers(*usual, truth[1], truth[1]),
        "width": np.ptp(ours),
        "usual_width": np.ptp(usual),
        "width_if_independent": np.ptp(ignored),
        "warned": any(not each.message.minor for each in caught),
    }


def subpopulation(file, rng):
    """One sample against its true distribution, under our degrees of freedom and under R's."""
    rows = file.draw(rng).assign(sample=0)
    inside = rows[rows.member == 1]
    design = {"survey_weight": "w", "psu": "psu", "stratum": "stratum"}
    with warnings.catch_warnings(action="ignore"):
        x = ol.read_survey(rows, "answer", order=range(1, 6), where={"member": 1}, **design)
    known, layout, outcome = ol.Sample.from_shares(file.truth[0, 1:]), x.design.layout, {}
    covariance = np.kron(np.diag([1, 0]), x.design.covariance)
    rules = {
        "ours": layout.degrees_of_freedom,
        "r": inside.psu.nunique() - inside.stratum.nunique(),
    }
    for rule, degrees in rules.items():
        counted = layout._replace(degrees_of_freedom=max(degrees, 1))
        direct = mean_interval(x._replace(design=x.design._replace(layout=counted)), known)
        usual = usual_interval(x, known, covariance, max(degrees, 1))
        outcome |= {f"degrees_{rule}": degrees, f"width_{rule}": np.ptp(direct)}
        outcome[f"covered_{rule}"] = covers(*direct, 0, 0)
        outcome[f"usual_covered_{rule}"] = covers(*usual, 0, 0)
    return outcome


def averages(trial, file, seed, replications):
    rng = np.random.default_rng(seed)
    return pd.DataFrame([trial(file, rng) for _ in range(replications)]).mean()


def study(trial, scenarios, replications):
    jobs = [(file, seed, replications) for seed, file in enumerate(scenarios.values())]
    rows = in_processes(partial(averages, trial), jobs, worker_count(None), ordered=True)
    table = pd.DataFrame(list(rows), pd.Index(scenarios, name="scenario")).round(4)
    return table.assign(replications=replications)


if __name__ == "__main__":
    for name, trial, scenarios in (
        ("subpopulations", subpopulation, SUBPOPULATIONS),
        ("dependent", dependent_pair, ORDINARY | HARD),
    ):
        table = study(trial, scenarios, int(sys.argv[1]) if sys.argv[1:] else REPLICATIONS)
        print(table.to_string(), flush=True)
        table.to_csv(DATA / f"coverage_{name}.csv")
