"""How often `track` calls any unchanged question significant (`make familywise`)."""

import sys
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from questionnaires import Questionnaire

import ordinal_lib as ol
from ordinal_lib._utils.parallel import in_processes, worker_count

MIXED = Questionnaire()
YES_OR_NO = Questionnaire(scales=(2,) * 8)
SCENARIOS = {
    "Two to five answers": (MIXED, None),
    "Yes or no, correlation 0.2": (replace(YES_OR_NO, correlation=0.2), None),
    "Yes or no, correlation 0.9": (replace(YES_OR_NO, correlation=0.9), None),
    "Yes or no, three waves": (Questionnaire(scales=(2,) * 4, waves=3), None),
    "Mean ranks, and half the questions change": (replace(MIXED, changed=4), "rank"),
    "Mean ranks, in a panel": (replace(MIXED, panel=True), "rank"),
    "Mean ranks, weighted, in 40 shared clusters": (replace(MIXED, clusters=40), "rank"),
    "Yes or no, and 10% of one answer are withheld": (replace(YES_OR_NO, hidden=0.1), None),
}


def errors(survey, scores, seed):
    """Whether any unchanged question is significant with the adjustment, and without it."""
    with warnings.catch_warnings(action="ignore", category=ol.DataWarning):
        questions = ol.read_questions(survey.rows(seed), **survey.options)
        frame = ol.track(questions, scores=scores, workers=1, progress=False).to_frame()
    unchanged = frame[frame.question.isin(survey.names[survey.changed :])]
    return (unchanged.verdict == "changed").any(), (unchanged.p_value <= 0.05).any()


if __name__ == "__main__":
    replications = int(sys.argv[1]) if sys.argv[1:] else 1000
    print(f"{'':50}{'Holm':>8}{'unadjusted':>12}")
    for number, (name, scenario) in enumerate(SCENARIOS.items()):
        seeds = [([number, replication],) for replication in range(replications)]
        runs = in_processes(partial(errors, *scenario), seeds, worker_count(None), ordered=False)
        adjusted, unadjusted = np.mean(list(runs), axis=0)
        print(f"{name:50}{adjusted:8.1%}{unadjusted:12.1%}", flush=True)
