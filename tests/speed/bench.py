"""Speed and search quality, as ratios measured in one run. `make bench only=speed` runs a part."""

import compileall
import os
import resource
import subprocess
import sys
import tempfile
import timeit
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import xlsxwriter
from cases import CROSSING, ECONOMY, HAPPINESS, LEBANON, near, reference_p_value, scaled
from questionnaires import Questionnaire

import ordinal_lib as ol
from ordinal_lib._utils.parallel import Workers
from ordinal_lib.inference.proof.certificate import certify
from ordinal_lib.readers.request import read_groups

missed = []


def seconds(work, repeat=1, number=1):
    return min(timeit.repeat(work, repeat=repeat, number=number)) / number


def report(name, value, limit, note=""):
    if value > limit:
        missed.append(name)
    print(f"{name:58}{value:10.4g}  limit {limit:<8.4g}{note}", flush=True)


def peak_memory():
    if (status := Path("/proc/self/status")).exists():  # Linux's rusage includes the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e6
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e9 if sys.platform == "darwin" else 1e6)


def p_value_times(pair, B):
    """The reference's time, which is the unit, and ours, on the same five candidates."""
    rng, region = np.random.default_rng(0), ol.ConfidenceRegion(*pair, B=B)
    points = [[near(sample, rng) for sample in pair] for _ in range(5)]
    unit = np.mean([seconds(partial(reference_p_value, *pair, *q, B), 3) for q in points])
    return unit, np.mean([seconds(partial(region.p_value, *q), 5, 20) for q in points])


def infer_time(pair, **options):
    return seconds(partial(ol.infer, *pair, workers=1, progress=False, **options))


def speed():
    print("In units of one SciPy p-value; one worker. Lebanon counts are reconstructed.")
    times = {}
    for B, alone, everything in ((999, 300, 2000), (9999, 100, 600)):
        unit, ours = p_value_times(LEBANON, B)
        report(f"p-value, Lebanon, B = {B}", ours / unit, 1 / 100, f"1/{unit / ours:.0f}")
        for cells, limit in ((False, alone), (True, everything)):
            times[B, cells] = took = infer_time(LEBANON, B=B, cells=cells)
            name = f"Lebanon, {'D and cells' if cells else 'D alone'}, B = {B}"
            report(name, took / unit, limit, f"{took:.2f} s")
    targeted = infer_time(LEBANON, method="targeted")
    report(
        "Targeted against D alone, time ratio",
        targeted / times[999, False],
        5,
        f"{targeted:.2f} s",
    )
    for cells in (False, True):
        result, region = ol.infer(*LEBANON, cells=cells), ol.ConfidenceRegion(*LEBANON)
        with Workers(1, False) as one:
            proof = seconds(partial(certify, region.procedure, result, 10_000, one))
        name = f"With the proof against without, {'cells' if cells else 'D alone'}"
        report(name, times[999, cells] / (times[999, cells] - proof), 2)
    took = infer_time(CROSSING)
    report("K = 7, D and cells", took / p_value_times(CROSSING, 999)[0], 6000, f"{took:.1f} s")
    unit, ours = p_value_times(scaled(LEBANON, 333), 999)
    report("p-value, n = 500,000", ours / unit, 1 / 20, f"1/{unit / ours:.0f}")
    report("Ten times B, time ratio", times[9999, True] / times[999, True], 12)
    report("Ten times n, time ratio", infer_time(scaled(LEBANON, 10)) / times[999, True], 4)
    report("Peak memory so far, GB", peak_memory(), 1)
    rng = np.random.default_rng(0)
    wide = [ol.Sample(rng.integers(0, 50, 101), missing=60) for _ in range(2)]
    report("Plug-in interval at K = 101, seconds", seconds(partial(ol.identify, *wide)), 1)


def with_p_value(pair, share):
    return ol.infer(*pair, method="direct", nonrandom_share=share).p_value


def direct():
    print("The direct method and its p-value, in units of one SciPy p-value on Lebanon, B = 999.")
    even = [tuple(ol.Sample([200] * K, missing=10 * K) for _ in range(2)) for K in (7, 10)]
    few = (ol.Sample([3] * 10, missing=1), ol.Sample([4, 2] * 5))
    cases = {"Lebanon": LEBANON, "happiness": HAPPINESS, "K = 7, crossing": CROSSING}
    cases |= {"K = 7, equal": even[0], "K = 10, equal": even[1], "K = 10, 30 people each": few}
    for name, pair in cases.items():
        for share in (1, 0.5):
            took = seconds(partial(with_p_value, pair, share), 5)
            limit, unit = 20 if len(pair[0].counts) <= 7 else 60, p_value_times(LEBANON, 999)[0]
            report(f"{name}, nonrandom share {share}", took / unit, limit, f"{took:.2f} s")
            took = seconds(partial(ol.compare_means, *pair, nonrandom_share=share), 5)
            report("  compare_means", took / unit, 5, f"{took:.2f} s")


def first():
    print("A command straight after installing, in units of one SciPy p-value on Lebanon, B = 999.")
    counts = Path(__file__).parents[2] / "data/gss_happiness.csv"
    command = [Path(sys.executable).with_name("ordinal-lib"), "compare", counts]
    compileall.compile_dir(Path(ol.__file__).parent, quiet=1)  # as pip does when it installs
    for method, limits in (("direct", (60, 60)), ("paper", (2300, 400))):
        with tempfile.TemporaryDirectory() as empty:
            options = {"env": os.environ | {"NUMBA_CACHE_DIR": empty}, "capture_output": True}
            compare = partial(subprocess.run, [*command, "--method", method], check=True, **options)
            for run, limit in zip(("first", "second"), limits):
                # Only a run that compiles cannot be repeated.
                before = p_value_times(LEBANON, 999)[0]
                took = seconds(compare, 1 if (method, run) == ("paper", "first") else 3)
                unit = (before + p_value_times(LEBANON, 999)[0]) / 2
                report(f"The {run} analysis, {method}", took / unit, limit, f"{took:.1f} s")


def write_survey(path, rows, width, kind):
    """Codes from 1 to 5, with a column w of weights, or of comments, or g of `kind` groups."""
    rng, size = np.random.default_rng(0), 20_000
    frame = pd.DataFrame(rng.integers(1, 6, (size, width))).add_prefix("q")
    if kind == "line breaks":
        frame["comment"] = np.where(np.arange(size) % 1000, "", "Fine,\nthanks")
    elif kind != "plain":
        frame["w"], frame["g"] = rng.lognormal(size=size).round(6), np.arange(size) % 1000
        frame["h"] = frame["g"] % 100
    header, block = frame.to_csv(index=False, lineterminator="\n").split("\n", 1)
    with path.open("w") as file:
        file.writelines([header + "\n", *[block] * (rows // size)])


def memory_of(statement):
    """In a process of its own, since a peak never falls."""
    script = f"from speed.bench import *; {statement}; print(peak_memory())"
    return float(
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    )


def reading():
    print("A CSV of 2,000,000 rows, against pandas.read_csv with usecols.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "survey.csv")
        for width, kind in product((10, 100), ("plain", "weighted", "line breaks")):
            options, times = {"survey_weight": "w"} if kind == "weighted" else {}, []
            for rows in (200_000, 2_000_000):
                write_survey(path, rows, width, kind)
                times.append(seconds(partial(ol.read_survey, path, "q5", **options), 5))
            theirs = seconds(partial(pd.read_csv, path, usecols=["q5", *options.values()]), 5)
            name = f"{width} columns, {kind}"
            report(f"{name}, time ratio", times[1] / theirs, 3, f"{times[1]:.2f} s")
            report("  ten times the rows", times[1] / times[0], 12)
            report(
                "  memory, GB", memory_of(f"ol.read_survey({str(path)!r}, 'q5', **{options})"), 1
            )
        write_survey(path, 2_000_000, 10, "weighted")
        for options in ({}, {"survey_weight": "w"}):
            few, many = (
                seconds(partial(read_groups, [path], ["q5"], by=by, **options), 2) for by in "hg"
            )
            name = f"1,000 groups against 100, {'weighted' if options else 'plain'}"
            report(name, many / few, 12, f"{many:.2f} s")
            call = f"read_groups([{str(path)!r}], ['q5'], by='g', **{options})"
            report("  memory, GB", memory_of(call), 1)


def workbooks():
    print("One column of a workbook, against pandas.read_excel with calamine and usecols.")
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "survey.xlsx")
        for rows, width, formulas in product((2000, 50_000), (5, 100), (False, True)):
            with xlsxwriter.Workbook(path) as book:
                book.calc_on_load, sheet = False, book.add_worksheet()
                sheet.write_row(0, 0, [f"q{at}" for at in range(width)])
                for at, row in enumerate(rng.integers(1, 6, (rows, width)).tolist(), 1):
                    sheet.write_row(at, 0, row)
                    if formulas:
                        sheet.write_formula(at, 0, f"=B{at + 1}", None, row[1])
            ours = seconds(partial(ol.read_survey, path, "q3"), 3)
            theirs = seconds(partial(pd.read_excel, path, engine="calamine", usecols=["q3"]), 3)
            name = f"{rows:,} by {width}{', a formula in each row' * formulas}"
            report(name, ours / theirs, 1.5, f"{ours:.2f} s")


def replicates():
    print("1,000,000 rows with 80 replicate weights, against pandas reading those columns.")
    rng, size = np.random.default_rng(0), 20_000
    block = pd.DataFrame(rng.integers(1, 6, (size, 10))).add_prefix("q")
    block["w"], block["g"] = rng.lognormal(4, 0.5, size), np.arange(size) % 2
    factors = pd.DataFrame(rng.choice([0.3, 1, 1.7], (size, 80))).add_prefix("rep")
    block = block.join(factors.mul(block.w, axis=0))
    options = {"by": "g", "survey_weight": "w", "replicate_weights": "rep*"}
    options["replicate_method"] = "sdr"
    needed = ["q5", "g", "w", *factors]

    def write_csv(path, decimals):
        header, rows = block.round(decimals).to_csv(index=False, lineterminator="\n").split("\n", 1)
        with path.open("w") as file:
            file.writelines([header + "\n", *[rows] * 50])

    with tempfile.TemporaryDirectory() as folder:
        for name, write, theirs in (
            (
                "2 decimals.csv",
                partial(write_csv, decimals=2),
                partial(pd.read_csv, usecols=needed),
            ),
            (
                "all digits.csv",
                partial(write_csv, decimals=15),
                partial(pd.read_csv, usecols=needed),
            ),
            (
                "all digits.parquet",
                lambda path: pd.concat([block] * 50).to_parquet(path, index=False),
                partial(pd.read_parquet, columns=needed),
            ),
            (
                "all digits.dta",
                lambda path: pd.concat([block] * 50).to_stata(path, write_index=False),
                partial(pd.read_stata, columns=needed),
            ),
        ):
            write(path := Path(folder, name))
            ours = seconds(partial(ol.read_survey, path, "q5", **options), 2)
            report(
                f"{name}, time ratio", ours / seconds(partial(theirs, path), 2), 3, f"{ours:.1f} s"
            )
            call = f"ol.read_survey({str(path)!r}, 'q5', **{options})"
            report("  memory, GB", memory_of(call), 2)
            call = f"ol.read_survey({str(path)!r}, ['q5', 'q6'], **{options | {'by': None}})"
            report("  memory for the same people twice, GB", memory_of(call), 2)
            path.unlink()


def write_questionnaire(path, questions, people):
    survey = Questionnaire((5, 7, 4, 2, 5, 11) * (questions // 6), people // 2, nonresponse=0.01)
    rows = replace(survey, changed=questions // 2, shift=0.08).rows(0).fillna(99)
    rows["psu"] = rows.id % 400
    labels = {
        name: {k: f"Answer {k} to {name}" for k in range(1, K + 1)} | {99: "Don't know"}
        for name, K in zip(survey.names, survey.scales)
    }
    missing = dict.fromkeys(labels, [99])
    pyreadstat.write_sav(rows, path, variable_value_labels=labels, missing_ranges=missing)
    return path


def questionnaire():
    print("60 questions of 20,000 people, in an SPSS file. Units are as for the direct method.")
    read, one_core = partial(ol.read_questions, by="wave"), partial(ol.track, workers=1)
    with tempfile.TemporaryDirectory() as folder:
        usual, narrow, long = (
            write_questionnaire(str(Path(folder, f"{at}.sav")), *size)
            for at, size in enumerate([(60, 20_000), (6, 20_000), (60, 200_000)])
        )
        weighted = {"survey_weight": "w"}
        for name, design in (
            ("plain", {}),
            ("weights", weighted),
            ("clusters", weighted | {"psu": "psu"}),
        ):
            ours = seconds(partial(read, usual, "q*", **design), 5)
            theirs = seconds(partial(pyreadstat.read_sav, usual), 5)
            report(f"Reading against pyreadstat, {name}", ours / theirs, 3, f"{ours:.2f} s")
            questions, unit = read(usual, "q*", **design), p_value_times(LEBANON, 999)[0]
            for scores in (None, "rank"):
                took = seconds(partial(one_core, questions, scores=scores))
                report(f"  a comparison, scores {scores}", took / 60 / unit, 25, f"{took:.1f} s")
            longest = {q: waves for q, waves in questions.items() if len(waves[0].labels) == 11}
            took = seconds(partial(one_core, longest)) / len(longest)
            report("  a comparison of 11 answers", took / unit, 25)
        reading = [seconds(partial(read, path, "q*"), 3) for path in (usual, narrow, long)]
        each = [read(path, "q*") for path in (usual, narrow, long)]
    tracking = [seconds(partial(one_core, questions), 2) for questions in each]
    for name, (usual, narrow, long) in ("Reading", reading), ("Tracking", tracking):
        report(f"{name} ten times the questions", usual / narrow, 12)
        report(f"{name} ten times the rows", long / usual, 12)
    report("Every core against one", seconds(partial(ol.track, each[0])) / tracking[0], 1)


def sharpness():
    print("Lebanon (reconstructed), at the defaults.")
    result = ol.infer(*LEBANON)
    low, high = np.abs(np.subtract(result.discrepancy, result.certified.discrepancy))
    report("Attained to proven, low end", low, 0.006)
    report("Attained to proven, high end", high, 0.006)
    for budget in (10_000, 100_000):
        targeted = ol.infer(*LEBANON, method="targeted", budget=budget, progress=False)
        report(f"Targeted width, budget {budget:,}", np.ptp(targeted.discrepancy), 0.155)


def quality():
    print("Widest range of any bound over five search seeds.")
    cases = {"Lebanon": LEBANON, "economy": ECONOMY, "happiness": HAPPINESS, "K = 7": CROSSING}
    for name, pair in cases.items():
        # Seven categories have 14 coordinates to search, on the same budget as Lebanon's 8.
        limit = 0.002 if pair is CROSSING else 0.001
        for seed in (0, 1):
            runs = [ol.infer(*pair, seed=seed, search_seed=s, progress=False) for s in range(5)]
            values = [[witness.value for witness in run.witnesses] for run in runs]
            report(f"{name}, seed {seed}", np.ptp(values, axis=0).max(), limit)


def hard():
    print("The same where the search is weakest, for made-up counts.")
    cases = {
        "K = 5, 300 people": ([30, 60, 110, 60, 30], [55, 65, 70, 55, 45], 10),
        "K = 3, 30 people": ([15, 9, 4], [5, 9, 14], 2),
    }
    runs = {
        name: partial(ol.infer, ol.Sample(x, missing=missing), ol.Sample(y, missing=missing))
        for name, (x, y, missing) in cases.items()
    }
    runs["K = 7, targeted"] = partial(ol.infer, *CROSSING, method="targeted")
    for name, run in runs.items():
        results = [run(search_seed=seed, progress=False) for seed in range(5)]
        values = [[witness.value for witness in result.witnesses] for result in results]
        unsettled = f"{sum(not result.settled for result in results)} of 5 not settled"
        report(name, np.ptp(values, axis=0).max(), 0.02, unsettled)


if __name__ == "__main__":
    for method in ("paper", "targeted"):  # compile
        ol.infer(*HAPPINESS, method=method, progress=False)
    every = speed, direct, first, reading, workbooks, replicates, questionnaire, sharpness
    parts = {part.__name__: part for part in (*every, quality, hard)}
    for name in sys.argv[1:] or parts:
        parts[name]()
    sys.exit(f"Missed: {'; '.join(missed)}" if missed else 0)
