"""Every sentence claims no more than its table shows, and the table no more than the bounds."""

import re
from functools import partial

import numpy as np
import pytest
from cases import HAPPINESS, QUICK, problems, respondents, scaled
from hypothesis import given, settings
from hypothesis import strategies as st

import ordinal_lib as ol
from ordinal_lib.display import from_to, number, outward, percent
from ordinal_lib.identification import wording
from ordinal_lib.identification.finding import Finding

pytestmark = pytest.mark.filterwarnings("ignore::ordinal_lib.SearchWarning")
FOUND = ol.identify(*(ol.Sample([1] * 4, labels="A B C D".split(), name=name) for name in "XY"))


def finding(*crossings, low=0.0, proven=0.0, mean=None):
    proof = None if proven is None else ol.Interval(proven, 1)
    crossings = tuple(map(ol.Interval._make, crossings)) or None
    return Finding((1, 1, 1), ol.Interval(low, 1), proof, crossings, mean and ol.Interval(*mean))


def words(result):
    return " ".join(str(result).split())


UP, DOWN, EITHER = (0.1, 0.2), (-0.3, -0.05), (-0.1, 0.1)


@pytest.mark.parametrize(
    ("crossings", "mean", "direction", "said"),
    [
        ((UP, UP, UP), UP, "up", 'every threshold, with 95%. The share saying "A" is lower for Y'),
        ((EITHER, DOWN, EITHER), None, "down", 'saying "A" or "B" is higher for Y (50.0% against'),
        ((DOWN, EITHER, UP), None, "both", 'points, and the share saying "A" through "C" is lower'),
        (
            (EITHER,) * 3,
            DOWN,
            "down",
            'rank is lower for Y (2.50 against 2.50, where "A" is 1 and',
        ),
        ((EITHER,) * 3, EITHER, None, "No single row of the table shows in which direction"),
        ((), None, None, "No single row"),
        (((4e-6, 0.1), EITHER, EITHER), None, "up", "by at least 0.0004 percentage points"),
    ],
)
def test_the_direction_in_words(crossings, mean, direction, said):
    bounds = finding(*crossings, low=0.2, proven=0.2, mean=mean)
    assert bounds.direction == direction and said in FOUND.sentences(bounds, "95%")


@pytest.mark.parametrize(
    ("low", "proven", "verdict"),
    [
        (0.1, 0.05, "changed"),
        (0.0005, 0.0004, "changed"),
        (0.1, 0, "unproven"),
        (8e-7, 0, "undecided"),
        (0.1, None, "changed"),
        (8e-7, None, "undecided"),
        (0, None, "undecided"),
    ],
)
def test_the_verdict(low, proven, verdict):
    found = finding(low=low, proven=proven)
    assert found.verdict == verdict and (found.quoted.low > 0) == (verdict == "changed")


def test_a_small_proven_bound_gets_the_digits_that_show_it():
    assert outward([0.00049, 0.0009], 3) == "[0.0004, 0.001]"
    assert outward([-0.2, -0.00049], 3) == "[-0.200, -0.0004]"
    assert finding(low=0.0005, proven=0.00049).bounds_on_d() == "0.0004 to 1.000"


@given(st.floats(-9, 9), st.floats(0, 9), st.integers(1, 4))
def test_printed_confidence_bounds_are_rounded_outwards(low, width, digits):
    low, high = round(low, 9), round(low + width, 9)
    printed = [float(end) for end in from_to((low, high), digits, outwards=True).split(" to ")]
    assert -1e-10 <= low - printed[0] <= 10**-digits and -1e-10 <= printed[-1] - high <= 10**-digits
    assert np.sign([printed[0], printed[-1]]).tolist() == np.sign([low, high]).tolist()


def check_the_answer(result, outwards):
    """The table is the bounds, rounded, and the sentence names significant ones alone."""
    finding, (_, sentence, table, *_) = result.finding(), result.answer()
    guaranteed = (getattr(result, "certified", None) or result).discrepancy
    signs = [-np.sign(low) if low * high > 0 else 0 for low, high in result.crossings]
    assert (finding.verdict == "changed") == (guaranteed.low > 0)
    assert finding.quoted == guaranteed and (guaranteed.low > 0 or not finding.direction)
    *shares, _, distance = table.rows[1:]
    assert distance[-1] == from_to(guaranteed, 3, outwards=outwards)
    named = set()
    for (heading, *_, printed), (low, high), sign in zip(shares, result.crossings, signs):
        assert printed == from_to((-100 * high, -100 * low), 1, outwards=outwards, sign="+")
        if f"saying {heading.removesuffix(', %')} is " in sentence:
            assert (
                f"{heading.removesuffix(', %')} is {['', 'higher', 'lower'][int(sign)]} "
                in sentence
            )
            named.add(sign)
    assert named == set(signs) - {0}
    assert ("every threshold" in sentence) == (abs(sum(signs)) == len(signs) > 1)


def check_the_rows_hold_the_complete_case_difference(result, x, y):
    """Every assumption allows the nonrespondents to be missing completely at random."""
    found, finding = result.identified, result.finding()
    weights = np.r_[0, np.cumsum(found.threshold_weights)]
    scores = [*(100 * np.tri(len(weights))[:-1]), weights]
    for row, score in zip([*found.share_rows(finding), found.mean_row(finding)], scores):
        difference = (respondents(y) - respondents(x)) @ score
        for low, high in (row.plug_in, row.bounds):
            assert low - 1e-9 <= difference <= high + 1e-9


def check_the_moves(result):
    """A move is called required only if the outer bounds require it at both endpoints."""
    blocks = result.details().blocks()
    if result.finding().verdict != "changed":
        assert wording.NO_VERDICT in blocks
        return
    (words,) = [block for block in blocks if isinstance(block, str) and wording.CAVEAT in block]
    outer = getattr(result, "certified", result)
    verdicts = np.array([outer.cells(endpoint).verdicts for endpoint in ("lower", "upper")])
    moves = ~np.eye(verdicts.shape[1], dtype=bool)
    for (i, j), required in np.ndenumerate((verdicts == "required").all(axis=0) & moves):
        assert (f'from "{i + 1}" to "{j + 1}"' in words) == required
    excluded = ((verdicts == "excluded").all(axis=0) & moves).sum()
    assert (f"exclude {excluded} " in words or "exclude every" in words) == (excluded > 0)


@settings(max_examples=60)
@given(
    problems(),
    st.sampled_from([1, 8, 50, 10**5]),
    st.sampled_from([0, 0.1, 1]),
    st.sampled_from(["direct", "paper", "targeted"]),
)
def test_the_sentences_fit_the_table(problem, factor, share, method):
    x, y = scaled(problem[:2], factor)
    model = {"threshold_weights": problem[2], "nonrandom_share": share}
    result = ol.infer(x, y, method=method, **QUICK | {"budget": 100}, **model)
    check_the_answer(result, outwards=True)
    check_the_answer(result.identified, outwards=False)
    check_the_moves(result.identified)
    if method == "paper":
        check_the_moves(result)
    if x.counts.any() and y.counts.any():
        check_the_rows_hold_the_complete_case_difference(result, x, y)


@pytest.mark.parametrize(
    ("method", "verdict"), [("paper", "undecided"), ("targeted", "unproven"), ("direct", "changed")]
)
def test_every_kind_of_result_has_the_same_verdict(method, verdict):
    options = QUICK | {"B": 199, "method": method}
    one = ol.infer(*HAPPINESS, cells=False, **options)
    series = ol.infer_many(HAPPINESS, **options)
    curve = ol.sensitivity(*HAPPINESS, nonrandom_shares=[], **options)
    assert one.finding().verdict == verdict
    assert {*series.to_frame().verdict, *curve.to_frame().verdict} == {verdict}
    for result in (one, series, curve):
        assert ("inconclusive" in result.reading()) == (verdict != "changed")
        assert ("outer bound does not" in result.reading()) == (verdict == "unproven")


def test_every_kind_of_result_names_its_threshold_weights():
    options = {"threshold_weights": [1, 2.5], "method": "direct"}
    one, series = ol.infer(*HAPPINESS, **options), ol.infer_many(HAPPINESS, **options)
    for result in (one, one.identified, series, ol.sensitivity(*HAPPINESS, **options)):
        assert "The threshold weights are 1, 2.5." in result.answer().notes[0]
    assert "1, 2.5" in one.reading() and "weights" not in str(ol.identify(*HAPPINESS))


def test_a_verdict_at_both_endpoints_is_not_one_on_the_direction():
    found = ol.identify(
        ol.Sample([3000] * 3, missing=1000), ol.Sample([1000, 4500, 3500], missing=1000)
    )
    assert "every threshold" not in found.reading() and "by 10.0 to 30.0" in found.reading()
    moves = found.details().blocks()[-1]
    assert 'exclude every move towards "1"' in moves and "two endpoints only" in moves


def test_an_exclusion_without_proof_reads_none_found():
    result = ol.infer(ol.Sample([0, 0, 0], missing=50), ol.Sample([30, 40, 30]), **QUICK)
    assert "none found" in str(result.details()) and "excluded" not in str(result.details())
    (legend,) = ol.plots.cell_bounds(result).legends
    assert "none found" in [text.get_text() for text in legend.get_texts()]


@pytest.mark.parametrize("analysis", [ol.compare_means, partial(ol.infer, method="direct")])
@pytest.mark.parametrize(
    ("counts", "missing", "said"),
    [
        ([520, 480], 100, "obstacle is nonresponse"),
        ([520, 480], 1, "obstacle is sampling error"),
        ([501, 499], 3, "between the samples. But sampling error widens the bounds more."),
        ([670, 330], 300, "for their size. But nonresponse widens the bounds more."),
        ([500, 500], 0, "sampling error could hide"),
    ],
)
def test_an_inconclusive_result_names_the_obstacle(analysis, counts, missing, said):
    assert said in analysis(ol.Sample([500, 500]), ol.Sample(counts, missing=missing)).reading()


def test_equal_samples_are_not_said_to_have_a_gap():
    x = ol.Sample([100, 200, 150], missing=10)
    assert "no difference, but nonresponse could hide one" in ol.identify(x, x).reading()
    assert "nonresponse or sampling error could hide" in ol.infer(x, x, method="direct").reading()


def test_the_answer_shows_both_levels_and_suits_two_groups():
    men, women = ol.Sample([40, 60], missing=1, name="Men"), ol.Sample([250, 750], name="Women")
    for result in (ol.infer(men, women, method="direct"), ol.identify(men, women)):
        assert result.answer().table.rows[1][:3] == ['"1", %', "40.0", "25.0"]
        assert "lower for Women (25.0% against 40.0% among respondents)" in result.reading()
        assert not re.search("chang|rose|fell|moved", str(result))


def test_an_inferred_scale_is_said_to_be_an_assumption():
    for order, said in ((None, True), (range(1, 8), False)):
        x = ol.Sample.from_responses([1] * 5 + [2] * 5, order=order)
        results = ol.infer(x, x, method="direct"), ol.compare_means(x, x), ol.identify(x, x)
        for result in (*results, ol.infer_many([x, x], method="direct")):
            loaded = ol.load_result(result.to_dict())
            assert ("these 2 answers are the only ones" in words(loaded)) == said


@pytest.mark.parametrize("K", [11, 15, 101])
def test_a_long_scale_gets_a_short_answer(K):
    x, y = (
        ol.Sample(np.resize(counts, K), missing=1)
        for counts in ([900, 0, 0, 900], [0, 900, 900, 0])
    )
    result = ol.infer(x, y, method="direct", margin=0.1) if K < 20 else ol.identify(x, y)
    assert len(str(result).splitlines()) < 32 and len(result.answer().finding) < 500
    assert all(f'through "{k}", %' in str(result.details()) for k in range(3, K))


def test_no_number_is_printed_as_what_it_is_not():
    assert [number(value) for value in (-0.0, -1e-17, -0.25)] == ["0.0000", "0.0000", "-0.2500"]
    shares = 0, 1e-5, 0.25, 1 / 3, 0.975, 1 - 1e-5, 1
    assert " ".join(map(percent, shares)) == "0% 0.001% 25% 33.3% 97.5% 99.999% 100%"
    assert "assume that 99.999% of" in ol.identify(*HAPPINESS, nonrandom_share=1e-5).reading()
    for share in (1e-30, 1 - 1e-16):
        assert not re.search(r" (100|0)%", ol.identify(*HAPPINESS, nonrandom_share=share).reading())
