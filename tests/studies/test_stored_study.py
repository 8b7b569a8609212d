"""The stored coverage study takes over an hour to remake, so parts of it are rerun here."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ordinal_lib.datasets import coverage_results
from ordinal_lib.studies.coverage import run_study

STORED = pd.read_csv(coverage_results(), index_col=["scenario", "method"])


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "tools")
    return import_module("coverage_study")


def setup_of(tool, scenario):
    return tool.setup_of(tool.SCENARIOS[scenario], list(tool.SCENARIOS).index(scenario))


def test_the_regions_cover_as_often_as_is_stored(tool):
    setup = setup_of(tool, tool.SMALLEST)
    for method in ("paper", "targeted"):
        held = [tool.region_holds(setup, method, number) for number in range(tool.REPLICATIONS)]
        assert np.mean(held) == pytest.approx(STORED.region_coverage[tool.SMALLEST, method])


def test_a_design_that_undercovers_warns_as_often_as_is_stored(tool):
    scenario = "A rare answer in a few small clusters"
    setup = setup_of(tool, scenario)
    warned = [tool.warned(setup, number) for number in range(tool.REPLICATIONS)]
    assert np.mean(warned, axis=0) == pytest.approx(STORED.warned[scenario][list(tool.OURS)])


@pytest.mark.parametrize("scenario", ["Crossing CDFs", "Weighted and clustered"])
def test_the_intervals_are_as_wide_as_is_stored(tool, scenario):
    setup, runs = replace(setup_of(tool, scenario), methods=("direct", "normal")), 16
    low, high, _ = run_study(setup, runs, workers=1).outcomes.T
    for method, widths in zip(setup.methods, high - low):
        error = widths.std(ddof=1) / runs**0.5
        assert (
            abs(widths.mean() - STORED.width[scenario, method]) < 3.5 * error < 0.1 * widths.mean()
        )


@pytest.mark.parametrize("scenario", ["Groups in 60 very different clusters", "Weighted panel"])
def test_dependent_intervals_are_as_wide_as_is_stored_and_near_the_usual_ones(tool, scenario):
    pairs, runs = import_module("coverage_of_pairs"), 12
    stored = pd.read_csv(pairs.DATA / "coverage_dependent.csv", index_col=0).loc[scenario]
    rng, file = np.random.default_rng(99), pairs.ORDINARY[scenario]
    found = pd.DataFrame([pairs.dependent_pair(file, rng) for _ in range(runs)])
    assert found.width.mean() == pytest.approx(stored.width, rel=0.08)
    assert (found.width >= found.usual_width).all()
    assert found.width.mean() < min(
        1.3 * found.usual_width.mean(), 0.7 * stored.width_if_independent
    )
