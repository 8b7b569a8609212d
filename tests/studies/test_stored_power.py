"""The stored study of power, which chapter 9 shows, still describes the tests as they are."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

from tools import power_study

STORED = pd.read_csv(power_study.ROOT / "data/power_study.csv").set_index(["scenario", "test"])


@pytest.mark.parametrize(
    ("scenario", "test"),
    [
        ("A shift", power_study.direct),
        ("The shift, with 3% missing at random", power_study.mean_rank),
        ("A polarization", power_study.mann_whitney),
    ],
)
def test_a_short_run_agrees_with_the_stored_rate(scenario, test):
    found = [test(*power_study.draw(scenario, replication)) for replication in range(30)]
    assert binomtest(np.sum(found), 30, STORED.significant[scenario, test.__name__]).pvalue > 0.001
