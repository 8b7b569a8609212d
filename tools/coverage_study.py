"""Remake data/coverage_study.csv (`make coverage`). It resumes from output/coverage if stopped."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from complex_surveys import Survey
from coverage_scenarios import OURS, SCENARIOS, WITH_DESIGN

from ordinal_lib import ConfidenceRegion
from ordinal_lib.designs.diagnostics import concentrated, few_degrees
from ordinal_lib.inference.infer import design_warnings
from ordinal_lib.studies.coverage import run_study
from ordinal_lib.studies.trials import Setup, draw, samples_for

ROOT = Path(__file__).resolve().parent.parent
REPLICATIONS = 1000
SETTINGS = {"B": 199, "alpha": 0.05, "budget": 1000, "restarts": 2}
# For the many scenarios that only test a design. It can only count against the searched intervals.
LIGHTER = SETTINGS | {"budget": 500, "restarts": 1}
# Its region held least often among the simple random samples, so it gets a longer look.
SMALLEST, LONGER = "n = 30, heavy nonresponse", 20_000


@dataclass(frozen=True)
class AnySurveys(Setup):
    surveys: tuple[Survey, Survey]

    def draw_survey(self, which, rng):
        return self.surveys[which].draw(rng)


def setup_of(scenario, seed):
    surveys = scenario.x, scenario.y
    qx, qy = (tuple(survey.shares.tolist()) for survey in surveys)
    n = tuple(sum(stratum.interviews for stratum in survey.strata) for survey in surveys)
    unused = {"cluster_size": 1, "icc": 0, "oversampling": 1}
    settings = LIGHTER if scenario.methods == WITH_DESIGN else SETTINGS
    return AnySurveys(qx, qy, n, scenario.methods, **unused, **settings, seed=seed, surveys=surveys)


def warned(setup, number):
    """For each of our methods, whether a user with this pair of surveys would be warned."""
    drawn = draw(setup, number)[0]
    x, y = samples_for("paper", drawn)
    on_reading = any(
        any(few_degrees(sample.design, ""))
        or any(concentrated(sample.labels, each.outcomes, each.clusters, ""))
        for sample, each in zip((x, y), drawn)
        if sample.design
    )
    return [on_reading or any(design_warnings(x, y, method)) for method in OURS]


def table_of(study):
    setup, table = study.setup, study.to_frame()
    warnings = np.array([warned(setup, number) for number in range(len(study.outcomes))])
    missed = study.outcomes[:, : len(OURS), 2] == 0
    return table.assign(
        B=setup.B,
        budget=setup.budget,
        seed=setup.seed,
        margin=table.width - np.ptp(study.truth),
        warned=pd.Series(warnings.mean(axis=0)),
        missed_unwarned=pd.Series((missed & ~warnings).mean(axis=0)),
    )


def region_holds(setup, method, number):
    """One replication with no search, which is quick enough to repeat many more times."""
    samples, (seed, _) = draw(setup, number)
    region = ConfidenceRegion(*samples, B=setup.B, alpha=setup.alpha, seed=seed, method=method)
    return region.accepts(setup.qx, setup.qy)


if __name__ == "__main__":
    (folder := ROOT / "output/coverage").mkdir(parents=True, exist_ok=True)
    tables = {}
    for seed, (name, scenario) in enumerate(SCENARIOS.items()):
        setup = setup_of(scenario, seed)
        study = run_study(setup, REPLICATIONS, checkpoint=folder / f"{seed}.jsonl")
        print(name, study, sep="\n", end="\n\n", flush=True)
        tables[name] = table_of(study)
    stored = pd.concat(tables).droplevel(1).round(4)
    stored.to_csv(ROOT / "data/coverage_study.csv", index_label="scenario")

    setup = setup_of(SCENARIOS[SMALLEST], list(SCENARIOS).index(SMALLEST))
    for method in ("paper", "targeted"):
        rate = np.mean([region_holds(setup, method, number) for number in range(LONGER)])
        print(f"{SMALLEST}: the {method} region holds in {rate:.1%} of {LONGER:,} pairs")
