import itertools

import numpy as np
import pytest
from matplotlib.text import Text

import ordinal_lib as ol

STEM = "How far do you agree with each of the following statements about what costs $5 to $10?"
SCALES = [["Yes", "No"], [f"A rather long answer {k}" for k in range(3)]]


@pytest.fixture(scope="module")
def questions():
    return {
        f"{STEM * (k % 3 == 0)} Item {k}": [
            ol.Sample([300 + t * (k - 30), *[200] * (len(labels) - 1)], missing=k, labels=labels)
            for t in range(2)
        ]
        for k in range(60)
        for labels in [SCALES[k % 20 == 0]]
    }


def assert_readable(figure):
    figure.draw_without_rendering()
    texts = [t for axes in figure.axes for t in (*axes.texts, *axes.get_yticklabels())]
    texts += [t for axes in figure.axes for key in axes.artists for t in key.findobj(Text)]
    boxes = np.array([t.get_window_extent().extents for t in texts if t.get_text()])
    assert boxes.min() >= 0 and (boxes[:, 2:] <= figure.bbox.max).all()
    overlaps = (boxes[:, None, :2] < boxes[None, :, 2:]).all(axis=2)
    assert (overlaps & overlaps.T).sum() == len(boxes) >= 60


def test_the_intervals_are_the_rankings_on_a_common_scale(questions):
    table = ol.track(questions, nonrandom_share=0, workers=1)
    assert_readable(figure := ol.plots.tracking(table))
    frame = table.to_frame()
    steps = np.array([[len(questions[q][0].labels) - 1] for q in frame.question])
    for axes, name in zip(figure.axes, ("difference", "discrepancy")):
        drawn = np.array(axes.collections[0].get_segments())[:, :, 0]
        assert drawn == pytest.approx(100 * frame[[f"{name}_low", f"{name}_high"]].values / steps)
    assert "5 largest of 60" in ol.plots.tracking(table, top=5).get_suptitle()
    with pytest.raises(ValueError, match="plots.tracking"):
        ol.plots.forest(table)


def test_sixty_questions_answers_can_be_read(questions):
    assert_readable(ol.plots.likert(questions))


def test_the_bars_diverge_from_the_middle_of_the_scale():
    questions = {"odd": [ol.Sample([10, 40, 30], missing=20)], "even": [ol.Sample([25, 75])]}
    answers, silent = ol.plots.likert(questions).axes
    ends = [(bar.get_x(), bar.get_x() + bar.get_width()) for bar in answers.patches]
    assert ends == [*itertools.pairwise([-37.5, -25, 25, 62.5]), (-25, 0), (0, 75)]
    assert [bar.get_width() for bar in silent.patches] == [20, 0]
