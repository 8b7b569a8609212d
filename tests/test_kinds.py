"""Every kind of pair goes through every analysis, and comes back from its JSON."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from cases import QUICK, assert_close
from kinds import APPROXIMATE, CENSUS, FILE, KINDS, LONG, POLLS, SURVEY

import ordinal_lib as ol

pytestmark = pytest.mark.filterwarnings(
    "ignore::ordinal_lib.DataWarning", "ignore::ordinal_lib.SearchWarning"
)

SAYS = {
    "transitions": "The samples are the same people.",
    "two columns": "one random sample of people asked twice",
    "dropouts": "the same people, matched by id",
    "known second": "We take y as known exactly",
    "known first": "We take x as known exactly",
    "polls": "rounding of up to 0.5 points in the figures for x and y",
    "poll and census": "We take x as unweighted",
    "weighted poll": "the result is about those who answered",
    "weighted panel": "allow for the covariance",
    "rotating": "of their people in common",
    "reweighted": "allow for the covariance",
    "replicates": "sdr_1 to sdr_16 (16 of them, by successive differences)",
    "shared clusters": "The samples share 10 clusters.",
}


def direct(x, y, **options):
    return ol.infer(x, y, method="direct", **options)


def stored(result):
    return json.loads(json.dumps(result.to_dict(), allow_nan=False))


@pytest.mark.parametrize("kind", KINDS)
def test_each_analysis_says_what_it_assumes_and_is_stored_whole(kind):
    x, y = KINDS[kind]()
    inferred = [
        direct(x, y),
        ol.compare_means(x, y, nonrandom_share=0.5),
        ol.sensitivity(x, y, method="direct", nonrandom_shares=[]),
    ]
    for result in inferred:
        text = " ".join(str(result).split())
        assert SAYS[kind] in text
        assert ("approximate" in text) == (kind in APPROXIMATE) != ("finite-sample" in text)
    for result in (*inferred, ol.identify(x, y), ol.infer_many([x, y], method="direct")):
        loaded = ol.load_result(stored(result))
        assert (stored(loaded), str(loaded.details())) == (stored(result), str(result.details()))
        assert loaded.to_frame().equals(result.to_frame())
        assert loaded.to_latex() == result.to_latex() and loaded.reading() == result.reading()


@pytest.mark.parametrize("kind", KINDS)
def test_the_pair_survives_swapping_storing_and_pickling(kind):
    x, y = KINDS[kind]()
    result = direct(x, y)
    for first, second in ((x, y), ol.load_result(stored(result)).samples()):
        swapped = direct(*pickle.loads(pickle.dumps((second, first))))
        assert_close(swapped.discrepancy, result.discrepancy, 1e-4)
        assert_close(swapped.crossings, -np.fliplr(result.crossings), 1e-4)


@pytest.mark.parametrize("share", [0, 0.4, 1])
@pytest.mark.parametrize("kind", KINDS)
def test_the_confidence_bounds_hold_the_plug_in_ones(kind, share):
    result = direct(*KINDS[kind](), nonrandom_share=share)
    outer, inner = (
        np.array([each.discrepancy, each.mean_difference, *each.crossings])
        for each in (result, result.identified)
    )
    assert ((inner - outer) * [1, -1] >= 0).all()


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "shared clusters"])
def test_the_monte_carlo_methods_refuse_and_name_the_direct_one(kind):
    x, y = KINDS[kind]()
    calls = ol.infer, ol.sensitivity, ol.ConfidenceRegion, lambda *pair: ol.infer_many(pair)
    for call in (*calls, lambda x, y: ol.infer(x, y, method="targeted")):
        with pytest.raises(ValueError, match='cannot take .* method="direct"'):
            call(x, y)


def test_the_papers_method_still_takes_what_it_took_as_independent():
    x, y = (ol.read_survey(FILE, column, missing=0) for column in ("pre", "post"))
    with pytest.warns(ol.DataWarning, match='same people .* "direct"'):
        result = ol.infer(x, y, cells=False, **QUICK)
    apart = [ol.Sample(each.counts, missing=each.missing) for each in (x, y)]
    assert (
        result.certified.discrepancy == ol.infer(*apart, cells=False, **QUICK).certified.discrepancy
    )
    assert "independent random samples" in " ".join(str(result).split())
    assert direct(x, y).discrepancy == direct(*KINDS["two columns"]()).discrepancy


def test_a_series_links_each_pair_of_its_waves():
    third = LONG[LONG.wave == 1].assign(wave=3)
    rows = pd.concat([LONG, third])
    waves = ol.read_survey(rows, "pre", missing=0, by="wave", person="id", absent="nonresponse")
    second, last = ol.infer_many(waves, against="first", method="direct").comparisons
    assert second.result.discrepancy == direct(*KINDS["dropouts"]()).discrepancy
    assert "100.0% stayed" in " ".join(str(last.result).split())


def test_two_known_distributions_have_only_plug_in_bounds():
    other = ol.Sample.from_shares([10, 20, 30, 40])
    assert_close(ol.identify(CENSUS, other).discrepancy, [0.5, 0.5])
    for call in (direct, ol.compare_means):
        with pytest.raises(ValueError, match="Both distributions are known.*identify"):
            call(CENSUS, other)


def test_a_census_of_counts_is_sent_to_from_shares():
    census = ol.Sample(np.array([50, 75, 75, 50]) * 10**6)
    with pytest.raises(ValueError, match="known population.*from_shares"):
        ol.infer(SURVEY, census)
    known = ol.Sample.from_shares(census.counts / census.n)
    assert direct(SURVEY, known).discrepancy.low == 0


def test_rounding_can_be_the_obstacle():
    x, y = (ol.Sample.from_shares(each, n=10**6) for each in ([50, 50], [51, 49]))
    assert "The obstacle is rounding" in " ".join(str(direct(x, y)).split())


@pytest.mark.parametrize(
    ("kind", "spoil"),
    [
        ("transitions", lambda r: r["link"]["pairs"][1].reverse()),
        ("transitions", lambda r: r.update(link=None)),
        ("transitions", lambda r: r["link"].update(people=5)),
        ("rotating", lambda r: r["link"]["design"]["covariance"].pop()),
        ("rotating", lambda r: r["link"]["design"].update(covariance=np.eye(8).tolist())),
        ("polls", lambda r: r["samples"][0]["published"].update(base=2000)),
        ("polls", lambda r: r["samples"][0].pop("published")),
    ],
)
def test_a_damaged_record_is_refused(kind, spoil):
    spoil(record := stored(direct(*KINDS[kind]())))
    with pytest.raises(ValueError, match="not an intact"):
        ol.load_result(record)


def test_the_plots_take_percentages():
    for figure in (ol.plots.shares(POLLS[0], CENSUS), ol.plots.cell_bounds(ol.identify(*POLLS))):
        assert figure.axes
