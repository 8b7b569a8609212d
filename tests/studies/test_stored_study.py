"""What the manual and the notebooks say of the stored coverage study must survive remaking it."""

import pandas as pd

from ordinal_lib.datasets import shipped

STUDY = pd.read_csv(shipped("coverage_study.csv"))
OURS = STUDY[STUDY.method.isin(["paper", "targeted", "direct"])]
NEEDED = OURS.method.map({"paper": 0.93, "targeted": 0.93, "direct": 0.95})
FAILED = OURS[(OURS.region_coverage < NEEDED) | (OURS.false_change > 0.05)]


def test_the_level_is_kept_except_in_the_last_six_scenarios():
    assert list(FAILED.scenario.unique()) == list(STUDY.scenario.unique()[-6:])
    assert sum(FAILED.method == "direct") == 3


def test_a_miss_is_warned_of_unless_the_samples_cannot_show_it():
    unwarned = FAILED.scenario[FAILED.missed_unwarned > 0.05]
    assert set(unwarned) == {"0.5% missing, with ten times the weight"}


def test_the_normal_interval_finds_too_many_changes():
    assert STUDY.false_change[STUDY.method == "normal"].min() > 0.07
