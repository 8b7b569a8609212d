# %% [markdown]
# # 6. Remittances in Lebanon
#
# In 2019 Lebanon fell into a deep economic and financial crisis. Money sent home by relatives
# abroad had long supported its families, and the total held steady: about 6 to 7 billion US dollars
# a year from 2011 to 2021. By 2022 it came to 37.8% of a shrunken economy. These are the United
# Nations Development Programme's figures, as the paper reports them.
#
# A steady total can hide a great deal. The same few families may have gone on receiving it, or it
# may have been spread among many more. **Did remittances reach more families, and more often?**
#
# This chapter is the paper's own study, from its Section 7 and Appendix C.7, and uses everything so
# far. By the end you can carry two columns of counts through to a conclusion, and say how far each
# sentence of it can be trusted.

# %% tags=["parameters"]
data = "lebanon"  # "lebanon", "economy", "happiness", or the path of a table of counts
wave4_file = ""  # the Arab Barometer's Wave 4 release file, to use the real answers
wave7_file = ""  # and its Wave 7 file; data/README.md says where to get both
method = "paper"  # or "direct": shorter bounds on D and its direction (chapter 9)
B = 999  # simulated samples behind each test
B_large = 9999  # a second B to compare with; 0 skips the comparison
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
other_seeds = 7  # how many further seeds to try at the end
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.datasets import arab_barometer
from ordinal_lib.display import Table, span
from ordinal_lib.notebook import agree, canvas, quoted, say
from ordinal_lib.style import literal

show, default_run = notebook.start("06")
is_lebanon, left_out = data == "lebanon", say("Left out: this part is about other counts.")

# %% [markdown]
# You can rerun the notebook on any two samples, by setting `data`. Every figure and table follows
# the parameters. The story does not: passages marked **Default run** describe the settings above,
# and a check at the end holds them to it.
#
# ## The surveys
#
# The Arab Barometer interviewed people in Lebanon in 2016–17 (Wave 4) and in 2021–22 (Wave 7). Its
# question Q1017 asks whether the family receives remittances from a relative who lives abroad. The
# answers run from "Monthly", through "A few times a year" and "Once a year", to "Never". "Don't
# know" and refusals are nonresponse. Each wave asked different people, so no family can be
# followed.
#
# Three cautions come before any number.
#
# - **The counts that ship with this book are reconstructed.** The survey files need registration,
#   and the paper prints no counts. We chose a table that reproduces what it does print. A later
#   section shows what that is worth, and the [data page](../data/README.md#using-the-real-answers)
#   says how to use the real files.
# - **We treat the waves as independent simple random samples**, as the paper does. Real fieldwork
#   has clusters and survey weights, and allowing for them usually widens an interval
#   ([chapter 10](10_survey_practice.ipynb)).
# - **Wave 4 pools two groups.** Its 1,500 interviews are 1,200 Lebanese nationals and 300 Syrian
#   refugees, and the paper uses them all. If Wave 7 reached another mix of people, some of the
#   change is in who was asked ([chapter 11](11_composition.ipynb)).

# %%
pair = arab_barometer(wave4_file, wave7_file) if wave4_file else notebook.load(data)
x, y, title = pair
show.table("counts", notebook.counts_table(pair))

# %% tags=["hide-input"]
# Draw the answers; with the release files, also save how each value was read
if wave4_file:
    read = [[sample.name, *row] for sample in (x, y) for row in sample.tally.rows]
    show.table("tally", Table(title, [["Sample", "Value", "Class", "Count"], *read]))
alt = "Paired bars of the two samples' shares for each answer, and for no answer."
show.figure("shares", plots.shares(x, y, title=title), alt)

# %% [markdown]
# **Figure 6.1.** The two samples' answers. Compare each pair of bars, and note how large
# nonresponse is beside their differences.
#
# > **Default run (reconstructed counts).** Most families receive nothing in either wave, but
# > "Never" falls from 91.1% to 75.7%. Every kind of receipt grows. Under 1% skip the question.
#
# ## Which way did the answers move?
#
# The remittance scale runs from most to least, unlike the health scale of earlier chapters. So more
# frequent receipt is a move *down*: it raises the CDF, is orange in a flow, and lies left of a
# plan's diagonal. Each threshold has a plain meaning. The cumulative shares are those who receive
# money monthly, at least a few times a year, and at all. Nonresponse turns each into a band, as in
# [chapter 3](03_identification.ipynb).

# %% tags=["hide-input"]
# Draw the bands
alt = "Each sample's band for the cumulative share at every threshold, with any gap between them."
show.figure("cdf_bounds", plots.cdf_bounds(x, y, title=title), alt)

# %% [markdown]
# **Figure 6.2.** Where two bands do not touch, no guess about the nonrespondents can reverse the
# change in the samples.
#
# > **Default run (reconstructed counts).** Wave 7 lies above Wave 4 at all three thresholds.
# > Monthly receipt rose by at least 6.1 percentage points, receipt at least a few times a year by
# > 13.3, and any receipt by 15.1. In these samples, remittances reached more families, and more
# > often.
#
# `identify` gives the same facts as `.crossings`, with a sign. The net crossing of threshold $k$ is
# $F_\mu(k) - F_\nu(k)$: positive for a move up the scale, and so negative for more frequent
# receipt. It is least when the source's band is at its bottom and the target's at its top, and
# greatest the other way round. The gap in the figure is the size of the bound nearer to zero.

# %%
found = ol.identify(x, y)

(x_bottom, x_top), (y_bottom, y_top) = x.cdf_bounds, y.cdf_bounds
by_hand = np.transpose([x_bottom - y_top, x_top - y_bottom])
agree("Low and high bound of each crossing", by_hand=by_hand, library=found.crossings)

# %% [markdown]
# ## How much change is that?
#
# $D$ adds up those gaps. Placing the nonrespondents to make it least, and then greatest, gives the
# plug-in interval. `infer` then allows for sampling error, by projecting the confidence region of
# [chapter 4](04_inference.ipynb).

# %%
options = {"alpha": alpha, "budget": budget, "restarts": restarts, "search_seed": search_seed}
result = ol.infer(x, y, B=B, seed=seed, progress=False, **options)

# %% tags=["hide-input"]
# Draw the intervals; this section and the next use the chosen method, and the rest the paper's
show.table("bounds", result.to_frame().assign(data=title))
chosen = result
if method != "paper":
    chosen = ol.infer(x, y, B=B, seed=seed, method=method, progress=False, **options)
alt = "The intervals for D, one above the other: the plug-in one, then those with sampling error."
show.figure("intervals", plots.intervals(chosen, title=title), alt)

# %% [markdown]
# **Figure 6.3.** The top bar allows for nonresponse, and the others for sampling error as well. The
# full confidence interval lies between the inner bound, which the search attained, and the outer
# bound, which is proven. The change is significant if the outer bar stays clear of zero.
#
# > **Default run (reconstructed counts).** The three gaps add up to the lower endpoint, 0.345 steps
# > per family, and the upper endpoint is 0.377. Had everybody gone from "Never" to "Monthly", $D$
# > would be 3, so this is about an eighth of the largest possible change. It is not the share of
# > families who moved.
# >
# > The search attains about 0.24 to 0.48. The proven bounds are barely wider, and say with 95%
# > confidence that $D$ is between 0.23 and 0.49. Sampling error matters far more than nonresponse
# > here, and neither comes near to explaining the change away.
#
# ## Is the direction sure?
#
# $D$ has no sign. For the direction we go back to the crossings, and allow for sampling error in
# them too. Each is a linear function of the shares, so the proof bounds it over the whole region,
# with no search. These bounds hold together with those on $D$.

# %% tags=["hide-input"]
# Draw the crossings
alt = "The plug-in and confidence bounds on the difference in each cumulative share."
show.figure("crossings", plots.crossings(chosen, title=title), alt)

# %% [markdown]
# **Figure 6.4.** Each row is the share at or below one threshold, in the second sample less the
# first, so it has the opposite sign to the net crossing. A difference is significant when its thin
# bar stays clear of zero.
#
# A crossing is a fact about the two populations, and its bounds hold for every allocation of the
# nonrespondents. It needs no plan: if the populations are the same people, and the share before a
# threshold rose, then more crossed it downwards than upwards, however they really moved. The
# verdicts on single moves, which come next, are only about the least-movement plans.
#
# Printing a result puts all this in words. Its table has the same rows and signs as the figure,
# with each sample's own level, and then the mean rank and $D$.

# %%
chosen

# %% [markdown]
# > **Default run (reconstructed counts).** All three differences are significant, and all are
# > positive. With 95% confidence, monthly receipt rose by at least 2.8 points, and receipt of any
# > kind by at least 10.1.
#
# ## Which moves does the change need?
#
# Here is one least-movement plan: the queue's plan of [chapter 2](02_example.ipynb), at the
# samples' lower endpoint.

# %%
plan = ol.optimal_plan(*found.allocation("lower"))

# %% tags=["hide-input"]
# Draw the plan
alt = "A flow diagram of one least-movement plan from the first sample's answers to the second's."
show.figure("flow", plots.flow(plan, labels=x.labels, title=title), alt)

# %% [markdown]
# **Figure 6.5.** One economical story, for the samples' own shares with the nonrespondents placed,
# so a total can be larger than in Figure 6.1. Other plans cost just as little, and other candidates
# fit the data, so no single ribbon is a finding.
#
# A finding is what all of them share. The next figure bounds each cell over every least-movement
# plan, at the endpoints of every accepted candidate. The full bounds hold together, so we may look
# through them freely. The figure shows them as far as the search reached, so a number to quote with
# confidence is the proven one, from `result.certified.cells`.

# %% tags=["hide-input"]
# Draw the bounds on every cell
alt = "Confidence bounds on every cell at both endpoints of D, coloured by verdict."
show.figure("cell_bounds", plots.cell_bounds(result, title=title), alt)

# %% [markdown]
# **Figure 6.6.** Look for the required moves, in dark blue, and for the excluded ones, in white.
# Different plans reach different bounds, so do not add them up. A verdict is about the two
# endpoints, and need not hold for the allocations between them.
#
# A search can be wrong about a verdict, as [chapter 5](05_computation.ipynb) warned. This table
# counts the verdicts that the proven bounds confirm.

# %% tags=["hide-input"]
# Count the verdicts, and save them cell by cell
is_move = ~np.eye(len(x.labels), dtype=bool)
rows, saved = [["Moves", "Required", "Permitted", "Excluded"]], []
for endpoint in ("lower", "upper"):
    verdicts = result.cells(endpoint).verdicts
    proven = verdicts == result.certified.cells(endpoint).verdicts
    kinds = [is_move & (verdicts == kind) for kind in ("required", "permitted", "excluded")]
    tallies = [f"{kind.sum()} ({np.sum(kind & proven)} proven)" for kind in kinds]
    rows.append([f"At the {endpoint} endpoint", *tallies])
    saved.append(verdicts + np.where(proven, " (proven)", " (search only)"))
both = np.where(saved[0] == saved[1], saved[0], saved[0] + " / " + saved[1])
both = [[label, *row] for label, row in zip(x.labels, np.where(is_move, both, "staying put"))]
show.table("verdicts", Table(title, [["from \\ to", *x.labels], *both]))
show.table("verdict_counts", Table(title, rows))

# %% [markdown]
# > **Default run (reconstructed counts).** The two endpoints agree, and more searching could change
# > no verdict. All six moves towards less frequent receipt are excluded. Five of the moves towards
# > more frequent receipt are permitted, which here means undecided: the data neither require them
# > nor rule them out. One is required: from "Never" to "A few times a year".
#
# ## Why that move is required
#
# This section and the next explain the default run's verdict on the remittance question. It may
# seem odd that the required move skips an answer. To see why, ask where the families who end at "A
# few times a year" can have started.
#
# - Not at "Monthly". The net crossing of that threshold is towards "Monthly", and a least-movement
#   plan never crosses a threshold against the flow.
# - They may have been at "A few times a year" already, or at "Once a year". But those groups were
#   small.
# - All the rest must come from "Never".
#
# In symbols, with the answers numbered from 1 for "Monthly" to 4 for "Never",
#
# $$
# \pi_{42} \ \ge\ \nu_2 - \mu_2 - \mu_3.
# $$
#
# The nonrespondents do not enter, because both endpoints put them at the ends of the scale. We do
# the sum twice: at the samples' own shares, and at the accepted candidate that the search found
# least favourable to this move, its witness.


# %% tags=["hide-input"]
# Draw who can fill "A few times a year"
def draw_sources(cases):
    figure, axes = canvas(6.8, 3)
    parts = 100 * np.array([[qx[2], qx[3], qy[2] - qx[2] - qx[3]] for qx, qy in cases.values()])
    names = ["There already", 'From "Once a year"', 'Must come from "Never"']
    for k, (name, colour) in enumerate(zip(names, ["#D4D4D4", "#FBE3B0", "C4"])):
        widths, left = np.maximum(parts[:, k], 0), parts[:, :k].sum(axis=1)
        bars = axes.barh(list(cases), widths, 0.6, left, color=colour, label=name)
        axes.bar_label(bars, fmt="%.1f", label_type="center")
    axes.bar_label(bars, [f"{total:.1f} end here" for total in parts.sum(axis=1)], padding=4)
    axes.set(xlabel="Percent of the population", xlim=(0, 1.25 * parts.sum(axis=1).max()))
    axes.invert_yaxis()
    figure.suptitle(f'Filling "A few times a year"\n{literal(title)}')
    figure.legend(loc="outside lower center", ncols=3)
    alt = "Two bars, each split in those there already, those from Once a year, and the remainder."
    return show.figure("required_move", figure, alt)


cases = {}
if is_lebanon:
    witness = result.witness("low", cell=(3, 1), endpoint="lower")
    cases = {"The samples": (x.shares, y.shares), "The witness": (witness.qx, witness.qy)}
draw_sources(cases) if is_lebanon else left_out

# %% [markdown]
# **Figure 6.7.** Even if everybody from the two nearer answers is used, the blue part is left to
# fill.
#
# > **Default run (reconstructed counts).** In the samples, 10.5% end at "A few times a year". Only
# > 3.3% start there, and 2.7% one step away. So at least 4.5% must come from "Never". The witness
# > shrinks the first number and swells the other two as far as the test allows, and about 0.9% are
# > still left over. That is the cell's low bound in Figure 6.6.
# >
# > The same sum for "Once a year" leaves only 1.8% in the samples, and for "Monthly" less still.
# > The samples' own shares require those moves too, but sampling error can wipe such small
# > remainders out.
#
# ## Must any real family have made that move?
#
# A verdict does not say so. The argument shut out the "Monthly" families only because their move
# would be wasteful, and real families do not try to save steps. Some may well have slipped from
# "Monthly" to "A few times a year", while others went from "Never" to "Monthly" in their place.
#
# If we allow every plan, all three other rows may help to fill the column, and all that is left is
# $\pi_{42} \ge \nu_2 - (1 - \mu_4)$. This is a *Fréchet bound*, which the next chapter explains.

# %% tags=["hide-input"]
# Compare the least-movement plans with all plans
rows = [["Never to A few times a year, at least (%)", "Least-movement plans", "All plans"]]
floors = {}
for name, (qx, qy) in cases.items():
    floors[name] = 100 * np.maximum([qy[2] - qx[2] - qx[3], qy[2] - (1 - qx[4])], 0)
    rows.append([name, *(f"{floor:.1f}" for floor in floors[name])])
show.table("real_families", Table(title, rows)) if is_lebanon else left_out

# %% [markdown]
# > **Default run (reconstructed counts).** Not on this evidence. If the samples' shares were the
# > population's, and the same families were there both times, then 1.6% would have had to make the
# > move in any plan. But the witness fits the data too, and under it no family need have. So with
# > sampling error allowed for, the move is required of the benchmarks, and not of real families.
#
# ## Do the simulations matter?
#
# The test is valid at any $B$, and a larger one depends less on luck. The paper repeated its
# interval for $D$ at $B = 9999$. It found $[0.240, 0.478]$, after 82 hours on 13 workers, and left
# the cells out. We repeat both. Then we try other seeds, each of which gives a slightly different
# region, as valid as the next.

# %% tags=["hide-input"]
# Repeat the analysis with a larger B; the saved table has every cell
shown = say("Skipped, because B_large is 0 or equals B.")
if B_large not in (0, B):
    large = ol.infer(x, y, B=B_large, seed=seed, progress=False, **options)
    header = ["Attained", f"B = {B}", f"B = {B_large}", "Larger shift"]
    rows, shifts = [], []
    for one, other in zip(result.to_frame().itertuples(), large.to_frame().itertuples()):
        if one.quantity != "movement":
            name = f"{one.source} → {one.target}, {one.endpoint}" if one.quantity == "cell" else "D"
            shifts.append(max(abs(one.low - other.low), abs(one.high - other.high)))
            ends = span((one.low, one.high), 3), span((other.low, other.high), 3)
            rows.append([name, *ends, f"{shifts[-1]:.3f}"])
    show.table("sensitivity_to_B", Table(title, [header, *rows]))
    worst = rows[1 + np.argmax(shifts[1:])]
    shown = say(Table(f"{title}: D, and the cell that shifts most", [header, rows[0], worst]))
shown

# %% tags=["hide-input"]
# Repeat the interval for D with other seeds
seeds = range(seed + 1, seed + 1 + other_seeds)
others = [ol.infer(x, y, B=B, seed=s, cells=False, progress=False, **options) for s in seeds]

lows, highs = np.transpose([each.discrepancy for each in [result, *others]])
rows = [["Low end", span([min(lows), max(lows)], 3)]]
rows.append(["High end", span([min(highs), max(highs)], 3)])
heading = f"Range over {len(lows)} seeds" if other_seeds else "With one seed"
show.table("seeds", Table(title, [["D, attained", heading], *rows]))

# %% [markdown]
# > **Default run (reconstructed counts).** Ten times the simulations change no verdict, and move no
# > bound by as much as 0.005. The seed moves each end of $D$ by less than 0.01. So the third
# > decimal is luck, and the conclusions are not.
#
# Choose the seed before you look, and report it.
#
# ## Beside the paper
#
# The paper reports the remittance question at 95% and $B = 999$, without its seed. It numbers the
# answers as we did above, so cell (4, 2) is the move from "Never" to "A few times a year". Cells
# are shares of 1 here.


# %% tags=["hide-input"]
# Set our numbers beside the printed ones
def beside_the_paper():
    lower, upper = result.cells("lower"), result.cells("upper")
    gaps = ", ".join(f"{gap:.3f}" for gap in y.cdf_bounds[0] - x.cdf_bounds[1])
    rows = [
        ["", f"Here (B = {B}, alpha = {alpha})", "The paper"],
        ["Gaps between the bands", gaps, "0.061, 0.133, 0.151"],
        ["D, plug-in", span(found.discrepancy), "[0.3454, 0.3769]"],
        ["D, attained", span(result.discrepancy, 3), "[0.240, 0.477]"],
        ["(4, 2) at the lower endpoint", span(np.array(lower)[:, 3, 1], 3), "[0.013, 0.132]"],
        ["(4, 2) at the upper endpoint", span(np.array(upper)[:, 3, 1], 3), "[0.013, 0.132]"],
    ]
    printed = {(4, 1): "0.089; 0.098", (4, 3): "0.066; 0.059"}
    printed |= dict.fromkeys([(2, 1), (3, 1), (3, 2)], "0.04 to 0.06")
    for (i, j), theirs in printed.items():
        ours = "; ".join(f"{bounds.high[i - 1, j - 1]:.3f}" for bounds in (lower, upper))
        rows.append([f"Most in ({i}, {j}): lower; upper endpoint", ours, theirs])
    return show.table("beside_the_paper", Table(title, rows))


beside_the_paper() if is_lebanon else left_out

# %% [markdown]
# > **Default run (reconstructed counts).** The figures agree closely, except for two cells.
# >
# > Our low bound for cell (4, 2) is 0.009, where the paper has 0.013. That bound is a small
# > difference between larger shares. Move five families from "Once a year" to "Never" in Wave 4,
# > and eight in Wave 7: the printed gaps stay, and our search attains 0.013 too. So the cause may
# > be our counts. It may also be a search in the paper that stopped short, which always leaves a
# > low bound too high. Without its counts we cannot tell which. Both numbers are above zero, and so
# > is our proven bound, though it is under 0.005.
# >
# > The paper's most for cell (4, 3) is smaller at the upper endpoint than at the lower. But that
# > bound is the least of the cell's row, its column and the net crossing on its way. If every
# > accepted candidate's bands lie apart, none of the three is smaller at the upper endpoint. So the
# > paper's search there seems to have
# > [stopped short](../docs/differences.md#two-cell-bounds-are-in-an-impossible-order).
#
# ## What a reconstruction can and cannot show
#
# The reconstructed table gives the paper's sample sizes, missing counts, three gaps and plug-in
# interval. Millions of tables do, and ours was picked because it comes close to the paper's
# confidence bounds. **So its agreement with the paper is no independent check.**
#
# The printed gaps fix the differences between the waves, and leave the levels free. To see how much
# that matters, move 80 families from "Never" to "Once a year" in Wave 4, and the same share, 128
# families, in Wave 7.


# %% tags=["hide-input"]
# Compare the reconstruction with a rival
def moved_to_once_a_year(*families):
    moved = [np.array([0, 0, k, -k]) for k in families]
    return [ol.Sample(s.counts + m, missing=s.missing) for s, m in zip((x, y), moved)]


def compare_with_rival():
    rival = moved_to_once_a_year(80, 128)
    columns = [["Plug-in", "Gaps between the bands", "D", "(4, 2) at the lower endpoint"]]
    for name, (a, b) in {"Our reconstruction": (x, y), "A rival": rival}.items():
        there = ol.identify(a, b)
        gaps = ", ".join(f"{gap:.3f}" for gap in b.cdf_bounds[0] - a.cdf_bounds[1])
        cell = np.array(there.cells("lower"))[:, 3, 1]
        columns.append([name, gaps, span(there.discrepancy), span(cell, 3)])
    assert columns[1][1:3] == columns[2][1:3] and cell[0] == 0
    return show.table("rival", Table("Two reconstructed tables", list(zip(*columns))))


compare_with_rival() if is_lebanon and not wave4_file else left_out

# %% [markdown]
# > **Default run (reconstructed counts).** The rival has the same gaps and the same $D$, and does
# > not require the move at all. Only the paper's confidence bounds tell us to prefer our table.
#
# A reconstruction **can** show how the method works, that counts exist for which the paper's
# numbers nearly all fit together, and why its conclusions would follow from such counts. It
# **cannot** confirm those conclusions, or tell us anything new about Lebanon. Its single counts and
# shares are not survey findings, and should not be cited as such.
#
# ## Conclusion
#
# > **Default run (reconstructed counts).** Between 2016–17 and 2021–22, remittances came to reach
# > more of the families in these surveys, and more often. In the samples, the share receiving any
# > rose by at least 15 points, whatever those who skipped the question would have said.
# >
# > With 95% confidence, the change takes an average move of at least 0.23 steps along the
# > four-answer scale. At either endpoint, the most economical accounts of it move no family towards
# > less frequent receipt, and move some from nothing at all to several payments a year. These
# > statements rest on proven bounds, and agree with the paper's.
#
# That conclusion has limits.
#
# - It describes the kind of people who take part in these surveys, and says nothing of those who
#   refuse an interview.
# - It does not say that the crisis caused the change, or how much money anybody received.
# - Its moves are benchmarks. Real families may have moved far more, and in both directions.
#
# ## Recap
#
# - Go in order: the answers, the direction from the crossings, the size from $D$, then the moves.
# - A move is required when the other rows that may feed its column are too small to fill it.
# - Say of each number whether it is plug-in, attained or proven, and of each count where it came
#   from.
#
# ## Exercises
#
# **Default run (reconstructed counts).** The exercises and their solutions are all about it.
#
# **1.** The plug-in interval is about 0.03 wide. Get that from the missing counts alone: 12 of
# 1,500 and 6 of 2,399.
#
# <details>
# <summary>Solution</summary>
#
# The bands lie apart, so from one endpoint to the other each nonrespondent crosses all three
# thresholds. The width is $3 \times (12/1500 + 6/2399) = 0.0315$.
#
# </details>
#
# **2.** Redo the sum of Figure 6.7 for the move from "Never" to "Monthly", with the counts in the
# chapter's first table. Why does it matter which endpoint you take?
#
# <details>
# <summary>Solution</summary>
#
# Every other row may feed this column. So 9.0% end there, and $2.1 + 3.3 + 2.7 = 8.1$ can come from
# elsewhere, which leaves 0.9%. But "Monthly" is an end of the scale, where the nonrespondents sit.
# At the lower endpoint Wave 4's are there already, and only 0.1% is left. At the upper endpoint
# Wave 7's end there, and 1.1% is left. Both are well within sampling error.
#
# </details>
#
# **3.** A referee asks for surveys four times as large, "to halve the interval". Would they?
#
# <details>
# <summary>Solution</summary>
#
# Not quite. The confidence interval is about 0.24 wide. Of that, 0.03 is the plug-in interval,
# which more interviews do not shrink. The other 0.21 roughly halves, which leaves about 0.14.
#
# </details>
#
# **4.** A newspaper writes: "No Lebanese family lost its remittances, study finds." Which result
# did it misread, and what could it have written?
#
# <details>
# <summary>Solution</summary>
#
# It took the excluded moves for facts about families. They say only that the change can be
# explained without anybody receiving less often. Every family that received money in Wave 4 could
# have lost it, hidden by matching gains. Tabri's figures would support "The share of surveyed
# families who receive remittances rose by about 15 points".
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 7, and Appendix C.7 on the choice of $B$.
# - Its source for the setting is the
#   [United Nations Development Programme (2023)](../docs/references.md#lebanon).
# - The [data page](../data/README.md) has the origin of every table, and
#   [Differences from the paper](../docs/differences.md) shows what pooling the refugees does to
#   another question.
#
# Next: [7. The most movement, and where real people fall](07_extensions.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
if default_run:
    quoted(100 * x.shares, "0.8 2.1 3.3 2.7 91.1")
    quoted(100 * y.shares, "0.3 9.0 10.5 4.5 75.7")
    quoted(100 * (y.cdf_bounds[0] - x.cdf_bounds[1]), "6.1 13.3 15.1")
    quoted([*found.discrepancy, *np.diff(found.discrepancy)], "0.345 0.377 0.0315")
    quoted(result.discrepancy, "0.24 0.48", slack=0.002)
    assert 0.23 <= result.certified.discrepancy.low and result.certified.discrepancy.high <= 0.49
    assert all(high < 0 for _, high in result.crossings)
    assert result.crossings[0].high < -0.028 and result.crossings[2].high < -0.101
    expected = np.where(np.tri(4, k=-1), "permitted", "excluded")
    expected[3, 1] = "required"
    for endpoint in ("lower", "upper"):
        for bounds in (result, result.certified, large):
            assert (bounds.cells(endpoint).verdicts == expected)[is_move].all()
        quoted(result.cells(endpoint).low[3, 1], "0.009", slack=0.001)
        assert 0 < result.certified.cells(endpoint).low[3, 1] < 0.005
    near_x, near_y = moved_to_once_a_year(-5, -8)
    quoted(100 * (near_y.cdf_bounds[0] - near_x.cdf_bounds[1]), "6.1 13.3 15.1")
    quoted(ol.infer(near_x, near_y, progress=False).cells("lower").low[3, 1], "0.013", slack=0.001)
    quoted(100 * found.cells("lower").low[3, :3], "0.1 4.5 1.8")
    quoted(100 * found.cells("upper").low[3, 0], "1.1")
    quoted(floors["The samples"], "4.5 1.6")
    assert np.allclose(floors["The witness"], [100 * witness.value, 0])
    assert max(shifts) < 0.005 and max(np.ptp(lows), np.ptp(highs)) < 0.01
