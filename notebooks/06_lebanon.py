# %% [markdown]
# # 6. Remittances in Lebanon
#
# *Covers Section 7 and Appendix C.7 of the paper.*
#
# Lebanon's economy collapsed from 2019 on, yet the money sent home by relatives abroad stayed at
# about the same total. **Did it reach more families, and more often?** The Arab Barometer asked
# people how often their family receives remittances in 2016–17 (Wave 4) and again in 2021–22
# (Wave 7). It asked different people each time, so nobody can be followed from one answer to the
# next, and a few gave no answer.
#
# This notebook runs the whole method on that question. It also runs on any other pair of samples:
# set `data`, and every figure, table and sentence about results follows.

# %% tags=["parameters"]
data = "lebanon"  # "lebanon", "economy", "happiness", or the path of a table of counts
wave4_file = ""  # the Arab Barometer's Wave 4 release file, to use the real answers
wave7_file = ""  # and its Wave 7 file; data/README.md says where to get both
method = "paper"  # or "targeted", for a shorter interval for D (notebook 9)
B = 999  # simulated samples behind each test
B_large = 9999  # a second B to compare with; 0 skips the comparison
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
other_seeds = 7  # how many further seeds to try at the end
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables

# %%
from ordinal_lib import notebook

notebook.check_parameters(
    globals(),
    "data wave4_file wave7_file method B B_large alpha seed other_seeds budget restarts "
    "search_seed output",
)

import numpy as np

import ordinal_lib as ol
from ordinal_lib import plots
from ordinal_lib.datasets import arab_barometer
from ordinal_lib.display import Table, outward, span
from ordinal_lib.notebook import say

show = notebook.Exhibits(output, "06")

# %% [markdown]
# ## The data
#
# All that the method needs is how many people gave each answer, and how many gave none.

# %%
x, y, title = pair = arab_barometer(wave4_file, wave7_file) if wave4_file else notebook.load(data)
K, is_paper_data = len(x.counts), data == "lebanon"
caveat = (
    "These counts are reconstructed. The survey files need registration and the paper prints no "
    "counts, so we chose a table that gives its sample sizes, missing counts, gaps and plug-in "
    "interval. Every result below is a result for that reconstruction."
)
if wave4_file:
    caveat = "The release files give the paper's sample sizes and missing counts."
say(notebook.counts_table(pair), *[caveat] * is_paper_data, *[x.tally, y.tally] * bool(wave4_file))

# %% [markdown]
# ## Which way did the answers move?
#
# Take the share of people at or below each category. We cannot know it exactly, because the
# nonrespondents could belong on either side. Counting none of them and then all of them gives a
# band. Where two bands do not touch, no guess about the nonrespondents can reverse the change.

# %%
show.figure("cdf_bounds", plots.cdf_bounds(x, y, title=title))

# %%
(x_low, x_high), (y_low, y_high) = x.cdf_bounds, y.cdf_bounds
rise, fall = y_low - x_high, x_low - y_high
changes = [
    f"rose by at least {up:.1%}" if up > 0 else f"fell by at least {down:.1%}" if down > 0 else "?"
    for up, down in zip(rise, fall)
]
changes = [c.replace("%", " points").replace("?", "could have gone either way") for c in changes]
say(
    Table(
        f"{title}, from {x.name} to {y.name}",
        [["Up to and including", "The share"], *zip(x.labels, changes)],
    )
)

# %%
answer = (
    "The answers run from most to least frequent, so a rise means more remittances. In these "
    f"samples the share receiving any rose by at least {100 * rise[-1]:.1f} points, and the share "
    f"receiving them monthly by at least {100 * rise[0]:.1f}: more families, and more often."
)
say(answer if is_paper_data and rise.min() > 0 else "A rise is a shift towards the first answers.")

# %% [markdown]
# ## How much change does that take?
#
# A *threshold* is the boundary between two neighbouring answers. The discrepancy $D$ adds up the
# gaps between the two cumulative curves, and it equals the least average number of thresholds that
# people must cross to turn one distribution into the other. Placing the nonrespondents so as to
# make $D$ smallest, and then largest, gives its *lower* and *upper endpoint*. They are *plug-in*
# figures: they treat the samples as if they were the populations.

# %%
found = ol.identify(x, y)
found

# %% [markdown]
# The percentage is $D/(K-1)$ for $K$ categories: it would be 100% if everybody went from one end
# of the scale to the other. It is not the share of people who changed their answer.
#
# ## Could sampling error explain it?
#
# `infer` looks for the population shares that an exact test does not reject, and reports the
# smallest and largest $D$ among them. It does the same for every move from one category to
# another. All these bounds come from one confidence region, so they hold together.

# %%
options = {"alpha": alpha, "budget": budget, "restarts": restarts, "search_seed": search_seed}
options["progress"] = False
result = ol.infer(x, y, B=B, seed=seed, **options)
show.table("bounds", result.to_frame().assign(data=title))
chosen = result if method == "paper" else ol.infer(x, y, B=B, seed=seed, method=method, **options)
show.figure("intervals", plots.intervals(chosen, title=title))

# %% [markdown]
# A search finds those extremes, so the exact interval could be a little wider. The paper leaves
# open by how much. The library proves outer bounds, as [notebook 9](09_sharper_inference.ipynb)
# explains.

# %%
say(
    f"{title}. The search attains {span(chosen.discrepancy)}, and the exact interval is proven to "
    f"lie within {outward(chosen.certified.discrepancy)}.",
    *["That is the targeted method. The rest of this notebook uses the paper's."]
    * (method != "paper"),
)

# %% [markdown]
# Each attained end comes with a *witness*: population shares that the test accepts and that give
# exactly this value. You need not trust the search, because you can test the witness yourself.

# %%
witness = result.witness("low")
region = ol.ConfidenceRegion(x, y, B=B, alpha=alpha, seed=seed)
assert region.p_value(witness.qx, witness.qy) > alpha
rows = [[s.name, *(f"{v:.4f}" for v in q)] for s, q in ((x, witness.qx), (y, witness.qy))]
heading = f"Shares with lower endpoint {witness.value:.4f} and p-value {witness.p_value:.4f}"
say(Table(f"{heading}: {title}", [["", "missing", *x.labels], *rows]))

# %% [markdown]
# ## Which moves does the change need?
#
# A *plan* says what share of the population goes from each answer (row) to each answer (column).
# Many plans achieve the least movement, so each cell has a range. A move is **required** if all of
# them use it, **excluded** if none does, and **permitted** otherwise. The diagonal holds the people
# who stay put. Each accepted set of shares has its own two endpoints, and each panel covers the
# plans at all of them.

# %%
show.figure("cell_bounds", plots.cell_bounds(result, title=title))


# %%
def judged(endpoint):
    verdicts = result.cells(endpoint).verdicts
    proven = verdicts == result.certified.cells(endpoint).verdicts
    return verdicts + np.where(proven, " (proven)", " (search only)")


lower, upper = judged("lower"), judged("upper")
verdicts = np.where(lower == upper, lower, lower + " / " + upper)
rows = [["from \\ to", *x.labels], *([label, *row] for label, row in zip(x.labels, verdicts))]
show.table("verdicts", Table(f"{title}: verdicts (lower / upper endpoint if they differ)", rows))

# %% [markdown]
# Each bound is reached by a different plan, so do not add them up. In words:

# %%
say(
    f"{title}. {result.reading()}",
    f"The search {'settled' if result.settled else 'had NOT settled'}.",
)

# %% [markdown]
# ## Beside the paper
#
# The paper reports results for the remittance question only, at 95% and $B = 999$, without its
# seed. Cells are numbered from 1 here, as they are there: (4, 2) is from "Never" to "A few times a
# year".

# %%
L, U = result.cells("lower"), result.cells("upper")
comparison = say("The paper has no figures for these data.")
if is_paper_data:
    rows = [
        ["", "here", "paper"],
        ["Gaps (points)", ", ".join(f"{100 * gap:.1f}" for gap in rise), "6.1, 13.3, 15.1"],
        ["D, plug-in", span(found.discrepancy), "[0.3454, 0.3769]"],
        ["D / 3 (%)", span(np.array(found.discrepancy) * 100 / 3, 1), "[11.5, 12.6]"],
        ["D, confidence", span(result.discrepancy), "[0.2401, 0.4768]"],
        ["(4, 2) at the lower endpoint", span((L.low[3, 1], L.high[3, 1])), "[0.0133, 0.1322]"],
        ["(4, 2) at the upper endpoint", span((U.low[3, 1], U.high[3, 1])), "[0.0130, 0.1318]"],
    ]
    printed = {(4, 1): ("0.089", "0.098"), (4, 3): ("0.066", "0.059")}
    printed |= dict.fromkeys([(2, 1), (3, 1), (3, 2)], ("0.04 to 0.06",) * 2)
    for (i, j), texts in printed.items():
        for endpoint, bounds, text in zip(("lower", "upper"), (L, U), texts):
            name = f"Most in ({i}, {j}) at the {endpoint} endpoint"
            rows.append([name, f"{bounds.high[i - 1, j - 1]:.4f}", text])
    warning = "" if wave4_file else ". They were chosen to agree, so this is no independent check."
    heading = f"B = {B}, alpha = {alpha}. {title}{warning}"
    comparison = show.table("beside_the_paper", Table(heading, rows))
comparison

# %% [markdown]
# One difference does not depend on the counts. When the bands are apart at every threshold, the
# high bound of cell (4, 3) cannot be smaller at the upper endpoint than at the lower, and neither
# can that of (4, 2). The printed ones are, which suggests that those searches had further to go.
# [Differences from the paper](../docs/differences.md) gives the reason.
#
# ## Does the number of simulations matter?
#
# The test is valid at any $B$. A larger one gives more power, and depends less on the random draws.
# The paper repeated the interval for $D$ at $B = 9999$, which took 82 hours on 13 workers, and
# could not afford the cells. Here are both.

# %%
sensitivity = say("Skipped, because B_large is 0 or equals B.")
if B_large not in (0, B):
    large = ol.infer(x, y, B=B_large, seed=seed, **options)
    rows = [["", f"B = {B}", f"B = {B_large}", "larger shift"]]
    for one, other in zip(result.to_frame().itertuples(), large.to_frame().itertuples()):
        name = f"{one.source} → {one.target}, {one.endpoint}" if one.quantity == "cell" else "D"
        shift = max(abs(one.low - other.low), abs(one.high - other.high))
        if one.quantity != "movement" and one.high + other.high > 0:
            ends = span((one.low, one.high)), span((other.low, other.high))
            rows.append([name, *ends, f"{shift:.4f}"])
    if is_paper_data:
        rows.insert(
            2, ["D in the paper (999, 9999)", "[0.2401, 0.4768]", "[0.2400, 0.4778]", "0.0011"]
        )
    heading = f"{title}. Cells that are excluded at both values of B are left out."
    sensitivity = show.table("sensitivity_to_B", Table(heading, rows))
sensitivity

# %% [markdown]
# ## Does the seed matter?
#
# Another seed means other simulated samples and a slightly different region, each as valid as the
# next. Choose the seed before you look, and report it.

# %%
seeds = range(seed + 1, seed + 1 + other_seeds)
ends = [
    result.discrepancy,
    *(ol.infer(x, y, B=B, seed=s, cells=False, **options).discrepancy for s in seeds),
]
low_range, high_range = np.ptp(ends, axis=0)
say(
    Table(title, [["seed", "D"], *zip([seed, *seeds], map(span, ends))]),
    f"Over these seeds the low end moves by {low_range:.4f} and the high end by {high_range:.4f}, "
    f"in an interval {ends[0].high - ends[0].low:.3f} wide.",
)

# %% [markdown]
# ## What this does not say
#
# The comparison describes the people who took part in each survey, without survey weights, and it
# says nothing about causes. The plans are benchmarks: real families may have moved far more, in
# ways that cancel out.
#
# ## Exercises
#
# 1. Drop the nonrespondents and compute $D$. Why must it lie inside the plug-in interval?
# 2. Suppose both surveys had been four times as large, with the same shares. Would the confidence
#    interval be half as wide?
#
# ### Solutions
#
# **1.** Dropping them amounts to spreading them like the respondents, which is one of the
# allocations that the interval ranges over.

# %%
complete_cases = ol.discrepancy(*(notebook.respondent_shares(s) for s in (x, y)))
assert found.discrepancy.low - 1e-12 <= complete_cases <= found.discrepancy.high + 1e-12
say(f"D = {complete_cases:.4f}, inside {span(found.discrepancy)}.")

# %% [markdown]
# **2.** Not in general. The margin around the plug-in interval roughly halves, but that interval
# stays as it is: more interviews do not reveal what the nonrespondents think. And an end that is
# held at zero has less room to move.

# %%
larger = [ol.Sample(4 * s.counts, missing=4 * s.missing) for s in (x, y)]
narrower = ol.infer(*larger, B=B, seed=seed, cells=False, **options).discrepancy
say(f"{span(result.discrepancy, 3)} becomes {span(narrower, 3)}.")

# %% [markdown]
# Next: [7. Extensions](07_extensions.ipynb).
