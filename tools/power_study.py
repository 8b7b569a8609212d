"""Remake data/power_study.csv (`make power`): how often each test finds a change."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import stats
from statsmodels.miscmodels.ordinal_model import OrderedModel

import ordinal_lib as ol

ROOT = Path(__file__).resolve().parent.parent
REPLICATIONS, ALPHA = 1000, 0.05
CUTS = stats.norm.ppf([0, 0.1, 0.3, 0.7, 0.9, 1])


def population(mean=0, spread=1, nonresponse=0):
    """The observable shares of a normal variable that is cut into five answers."""
    shares = np.diff(stats.norm.cdf(CUTS, mean, spread))
    return with_nonresponse(shares, nonresponse)


def with_nonresponse(shares, rates):
    """`rates` is the chance of giving no answer: one for everybody, or one for each answer."""
    withheld = np.multiply(shares, rates)
    return np.r_[withheld.sum(), shares - withheld]


def chi_squared(x, y):
    return stats.chi2_contingency([x.counts, y.counts]).pvalue <= ALPHA


def respondents(sample):
    return np.repeat(np.arange(len(sample.counts)), sample.counts)


def mann_whitney(x, y):
    return stats.mannwhitneyu(respondents(x), respondents(y)).pvalue <= ALPHA


def ordered_probit(x, y):
    answers = np.r_[respondents(x), respondents(y)]
    is_later = np.repeat([0.0, 1.0], [x.counts.sum(), y.counts.sum()])
    return OrderedModel(answers, is_later[:, None]).fit(method="bfgs", disp=0).pvalues[0] <= ALPHA


def mean_rank(x, y):
    low, high = ol.compare_means(x, y, alpha=ALPHA).difference
    return low > 0 or high < 0


def direct(x, y):
    return ol.infer(x, y, method="direct", alpha=ALPHA).discrepancy.low > 0


def complete_case(x, y):
    return ol.infer(x, y, method="direct", alpha=ALPHA, nonrandom_share=0).discrepancy.low > 0


def paper(x, y):
    """By the inner bound of a light search, which excludes zero more often than the outer one."""
    light = {"budget": 1000, "restarts": 2, "cells": False, "workers": 1}
    seed = int(x.counts @ y.counts)  # new random numbers for each pair, as the guarantee assumes
    with warnings.catch_warnings(action="ignore", category=ol.SearchWarning):
        return ol.infer(x, y, alpha=ALPHA, seed=seed, progress=False, **light).discrepancy.low > 0


def first_threshold(x, y):
    return ol.infer(x, y, method="direct", alpha=ALPHA).crossings[0].high < 0


TESTS = chi_squared, mann_whitney, ordered_probit, complete_case, mean_rank, direct, paper
# Each scenario has both populations' observable shares, the size of each survey, and its tests.
SCENARIOS = {
    "No change": (population(), population(), 1000, TESTS),
    "A shift": (population(), population(mean=0.15), 1000, TESTS),
    "A polarization": (population(), population(spread=1.2), 1000, TESTS),
    "The shift, with 3% missing at random": (
        population(nonresponse=0.03),
        population(mean=0.15, nonresponse=0.03),
        1000,
        TESTS,
    ),
    "No change, with 3% missing selectively": (
        population(nonresponse=0.03),
        population(nonresponse=[0.3, 0, 0, 0, 0]),
        1000,
        TESTS,
    ),
}
# The sizes that chapter 9's formula gives for a power of 0.8. The chapter checks that they are.
for rate, n in {0: 2049, 0.02: 6164, 0.04: 81_864}.items():
    truths = (with_nonresponse(shares, rate) for shares in ([0.25, 0.55, 0.2], [0.3, 0.5, 0.2]))
    SCENARIOS[f"Planned for {rate:.0%} nonresponse"] = (*truths, n, [first_threshold])


def draw(scenario, replication):
    *truths, n, _ = SCENARIOS[scenario]
    rng = np.random.default_rng([list(SCENARIOS).index(scenario), replication])
    return [ol.Sample(c[1:], missing=c[0]) for c in (rng.multinomial(n, q) for q in truths)]


def replicate(scenario, replication):
    samples = draw(scenario, replication)
    return [test(*samples) for test in SCENARIOS[scenario][-1]]


if __name__ == "__main__":
    rows = []
    for name, (*_, n, tests) in SCENARIOS.items():
        found = Parallel(-1)(delayed(replicate)(name, each) for each in range(REPLICATIONS))
        for test, rate in zip(tests, np.mean(found, axis=0)):
            rows.append([name, test.__name__, n, REPLICATIONS, rate])
            print(*rows[-1], sep=", ", flush=True)
    table = pd.DataFrame(rows, columns=["scenario", "test", "n", "replications", "significant"])
    table.to_csv(ROOT / "data/power_study.csv", index=False)
