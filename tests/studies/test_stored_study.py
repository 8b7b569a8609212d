"""What the manual and the notebooks say of the stored coverage study must survive remaking it."""

import pandas as pd

from ordinal_lib.datasets import shipped

STUDY = pd.read_csv(shipped("coverage_study.csv"))
OURS = STUDY[STUDY.method.isin(["paper", "targeted", "direct"])]
NEEDED = OURS.method.map({"paper": 0.93, "targeted": 0.93, "direct": 0.95})
FAILED = OURS[(OURS.region_coverage < NEEDED) | (OURS.false_change > 0.05)]


def test_the_level_is_kept_except_in_the_last_three_scenarios():
    assert list(FAILED.scenario.unique()) == list(STUDY.scenario.unique()[-3:])
    assert list(FAILED.scenario[FAILED.method == "direct"]) == ["A rare answer in a few clusters"]


def test_a_method_that_fails_is_warned_of():
    assert FAILED.warned.min() >= 0.95 and FAILED.missed_unwarned.max() < 0.05


def test_the_normal_interval_finds_too_many_changes():
    assert STUDY.false_change[STUDY.method == "normal"].min() > 0.07
