"""The made-up surveys and the rival interval, on which the stored study's figures rest."""

import numpy as np
import pytest
from cases import assert_close

import ordinal_lib as ol
from ordinal_lib.studies.trials import Setup, normal_interval
from tools.complex_surveys import Stratum, Survey

STRATA = Stratum((0.05, 0.6, 0.25, 0.1), 2400, 1), Stratum((0.1, 0.1, 0.2, 0.6), 600, 3)
CLUSTERED = {"cluster_size": 10, "icc": 0.2}


@pytest.mark.parametrize(
    "design",
    [
        {},
        {"chances": (0.3, 1, 2, 4), "spread": 0.5},
        CLUSTERED,
        CLUSTERED | {"pockets": True},
        CLUSTERED | {"shifted": True, "members": 0.4, "chances": (1, 1, 2, 3)},
    ],
)
def test_weights_restore_the_population_and_the_variance_is_that_of_the_draws(design):
    survey, rng = Survey(STRATA, **design), np.random.default_rng(0)
    samples = [survey.draw(rng).sample() for _ in range(300)]
    shares = np.array([sample.shares for sample in samples])
    assert_close(shares.mean(axis=0), [0.0875, 0.225, 0.2125, 0.475], 0.006)
    estimated = np.mean([np.diag(sample.design.covariance) for sample in samples], axis=0)
    assert_close(estimated / shares.var(axis=0), 1, 0.25)


def test_the_public_study_draws_the_same_survey_from_the_same_design():
    q, n, _ = STRATA[0]
    test = {"B": 99, "alpha": 0.05, "seed": 0, "budget": 1, "restarts": 1}
    setup = Setup(q, q, (n, n), (), **CLUSTERED, oversampling=3, **test)
    survey = Survey(STRATA[:1], **CLUSTERED, chances=(1, 1, 2, 3))
    public = setup.draw_survey(0, np.random.default_rng(0)).sample()
    assert public == survey.draw(np.random.default_rng(0)).sample()


def test_clusters_may_differ_in_size():
    drawn = Survey(STRATA, cluster_size=(20, 5, 1)).draw(np.random.default_rng(0))
    assert np.bincount(drawn.clusters.of_person).tolist() == [20, 5, 1] * 2
    assert_close(
        np.bincount(drawn.clusters.stratum[drawn.clusters.of_person], drawn.weights), [1, 3]
    )


def test_each_part_of_a_design_can_be_ignored_alone():
    drawn = Survey(STRATA, **CLUSTERED).draw(np.random.default_rng(0))
    full, unweighted, unclustered = (
        drawn.sample(),
        drawn.sample("weights ignored"),
        drawn.sample("clusters ignored"),
    )
    plain = drawn.sample("design ignored")
    assert_close(unweighted.shares, plain.shares)
    assert_close(unclustered.shares, full.shares)
    assert plain.design is None and unweighted.design.layout[:2] == (300, 2)
    assert unclustered.design.layout[:2] == (None, 2)


def test_the_normal_interval_for_two_answers_is_walds():
    x, y = ol.Sample([300, 150], missing=50), ol.Sample([200, 780], missing=20)
    low, high = 0.6 - 0.22, 0.7 - 0.2
    errors = np.sqrt([0.6 * 0.4 / 500 + 0.22 * 0.78 / 1000, 0.7 * 0.3 / 500 + 0.2 * 0.8 / 1000])
    assert_close(normal_interval(x, y, 0.05), [low, high] + 1.959964 * errors * [-1, 1])
