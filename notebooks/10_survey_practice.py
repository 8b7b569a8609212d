# %% [markdown]
# # 10. Survey practice
#
# The book opened with Americans' political views, which changed by 0.17 steps per person among the
# respondents of 1996 and 2018. But about one in twenty skipped that question, and the worst case
# leaves almost nothing of the change. We also have two surveys from the years between. And the
# General Social Survey, like most, is no simple random sample.
# **What can we still say, and at what price?**
#
# By the end of this chapter you can weaken the worst case by a stated amount, compare many waves,
# and allow for survey weights and clusters. You will also know where that last step can fail. These
# are our additions to Sections 3 and 4 of [the paper](https://arxiv.org/abs/2604.12611).

# %% tags=["parameters"]
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and the made-up surveys
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np
import pandas as pd
from scipy.stats import norm, t

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.datasets import coverage_results, shipped
from ordinal_lib.display import Table, outward, span
from ordinal_lib.notebook import agree, canvas, quoted

show, default_run = notebook.start("10")

# %% [markdown]
# ## Between the worst case and dropping them
#
# Of 100 people, 32 say Yes, 48 say No and 20 skip the question. The worst case of
# [chapter 3](03_identification.ipynb) puts Yes between 32% and 52%. Dropping the 20 assumes that
# they are like the respondents, of whom 40% say Yes, and gives exactly 40%. The first view assumes
# nothing, and the second a great deal.
#
# Between them lies a dial. Suppose that only a quarter of the 20 may be unusual, and that the other
# 15 are like the respondents. Then 6 of those 15 are Yes, and 5 people are left unknown. So Yes is
# between 38% and 43%. We call that quarter the **nonrandom share**, $r$.

# %% tags=["hide-input"]
# Draw the 100 people under three assumptions
figure, axes = canvas(6.8, 2.8)
r = np.array([1, 0.25, 0])
parts = {
    "Said Yes": (32 + 0 * r, "#5BA3D0", ""),
    "Taken as Yes": (8 * (1 - r), "#C6DBEF", ""),
    "May be either": (20 * r, "white", "///"),
    "Taken as No": (12 * (1 - r), "#FBE3B0", ""),
    "Said No": (48 + 0 * r, "C1", ""),
}
rows, left = ["r = 1: 32% to 52%", "r = 0.25: 38% to 43%", "r = 0: 40%"], np.zeros(3)
for name, (width, colour, hatch) in parts.items():
    axes.barh(rows, width, 0.6, left, color=colour, hatch=hatch, edgecolor="0.4", label=name)
    left = left + width
axes.set(xlim=(0, 100), xlabel="Percent of the sample", ylim=(2.5, -0.5))
figure.legend(loc="outside lower center", ncols=5, columnspacing=1)
alt = "Three stacked bars. The hatched part in the middle shrinks from 20 people to 5 to none."
show.figure("nonrandom_share", figure, alt)

# %% [markdown]
# **Figure 10.1.** The assumption turns some nonrespondents into respondents. What is left hatched
# is the width of the bounds on Yes.
#
# In symbols, the observable shares $q$ are replaced by
#
# $$
# q'_0 = r\, q_0, \qquad q'_k = q_k + (1 - r)\, q_0\, \frac{q_k}{1 - q_0},
# $$
#
# and then everything in chapter 3 applies to $q'$. To check, compare our sample with one in which
# everybody says No, so that $D$ is just the share of Yes.


# %%
def partly_random(q, r):
    return np.r_[r * q[0], q[1:] + (1 - r) * q[0] * q[1:] / (1 - q[0])]


hundred, all_no = ol.Sample([48, 32], missing=20), ol.Sample([100, 0])
unknown, no, yes = partly_random(hundred.shares, 0.25)
library = ol.identify(all_no, hundred, nonrandom_share=0.25).discrepancy
agree("Share of Yes", by_hand=[0.38, 0.43], formula=[yes, yes + unknown], library=library)

# %% [markdown]
# ### Show the whole dial
#
# The data cannot tell us $r$, because every $r$ fits them equally well. So do not defend one value.
# Show the bounds at all of them, and report the **breakdown point**: the $r$ at which the interval
# for $D$ first reaches zero.
#
# The paper's confidence region is about $q$, and never mentions $r$. Each $r$ is just another
# shadow of that one region, so the bounds at all of them hold together. With the direct method each
# interval holds only on its own, so read the curve from the left, and stop at the first dot that
# reaches zero. A false claim then needs a miss at one particular dot, the first at which "no
# change" fits the populations, so the 95% stands.
#
# Here is the curve for political views. The counts are real, and we treat them as simple random
# samples, so take it as a lesson and not as a finding.

# %%
waves = ol.read_counts(shipped("gss_political_views.csv"))
x, y = waves["1996"], waves["2018"]

options = {"B": B, "alpha": alpha, "seed": seed, "budget": budget, "restarts": restarts}
options |= {"search_seed": search_seed, "progress": False}
curve = ol.sensitivity(x, y, nonrandom_shares=[0, 0.1, 0.25, 0.5, 0.75, 1], **options)

# %% tags=["hide-input"]
# Draw the curve, with plots.sensitivity
show.table("sensitivity", curve.to_frame())
figure = plots.sensitivity(curve, title="Political views, 1996 to 2018 (GSS)")
alt = "The bounds on D widen with the share of nonrespondents who may be anywhere."
show.figure("sensitivity", figure, alt)

# %% [markdown]
# **Figure 10.2.** At the left edge the nonrespondents are dropped, and at the right edge is the
# paper's worst case. The bounds are computed at the dots, and the lines between are only a guide.
#
# > **Default run.** In the samples, $D$ goes from 0.17 at the left edge to anywhere between 0.005
# > and 0.43 at the right. The search finds the interval reaching zero at about 24%. That is an
# > inner bound, so the true breakdown point may be a little lower, and a claim needs a dot on the
# > outer bound. At 10% that is 0.01. We would write: "With 95% confidence the answers changed,
# > provided that at most a tenth of the nonrespondents differ from the respondents. If a quarter
# > may, we cannot rule out that nothing changed."
#
# Is that likely? Only your knowledge of the survey can say. It may help to translate. In our small
# case, $r = 25\%$ lets the nonrespondents' share of Yes lie between 30% and 55%, where the
# respondents' is 40%. On a long scale the same $r$ is more generous than it sounds, since it lets a
# quarter of them sit at an extreme that few respondents choose.
#
# ### What no such assumption buys
#
# $D$ is a floor on real movement, and the $M$ of [chapter 7](07_extensions.ipynb) is the ceiling.
# A result's `.movement` runs from the least $D$ to the greatest $M$. Here are its plug-in bounds
# with the nonrespondents dropped.

# %%
movement = ol.identify(x, y, nonrandom_share=0).movement
np.round(movement, 2)

# %% [markdown]
# Even if these were the same people both times, they could have taken anything from 0.17 to 2.1
# steps each. That width comes from asking different people, and only a panel narrows it.
#
# ## Many waves
#
# With four waves there are two natural series: each against the one before, or each against the
# first. They answer different questions. A slow drift can be too small to see between neighbours,
# and plain over the whole span.
#
# Either way we get three intervals, and at 95% each may miss 5% of the time. The chance that at
# least one misses is at most the sum, 15%. So to have all $m$ of them hold together, give each
#
# $$
# \alpha' = \alpha / m,
# $$
#
# here 1.7%. This is **Bonferroni's correction**, and `joint=True` applies it. Adding up chances
# needs no independence, which matters because the comparisons share waves. It was not needed for
# the cells in chapter 4, where all the shadows came from one region. Here each pair of waves has
# its own.

# %%
mild = {"joint": True, "nonrandom_share": 0.1}
stepwise = ol.infer_many(waves, against="previous", **mild, method="direct", alpha=alpha)
series = ol.infer_many(waves, against="first", **mild, **options)

# %% tags=["hide-input"]
# Tabulate each wave against the one before
rows = [["", "D, plug-in", "D, direct method"]]
for _, result in stepwise.comparisons:
    found = result.identified
    years = f"{found.x.name} to {found.y.name}"
    rows.append([years, span(found.discrepancy, 3), outward(result.discrepancy, 3)])
heading = f"Neighbouring waves, with r = 10% and {100 * (1 - alpha):g}% confidence jointly"
show.table("stepwise", Table(heading, rows))

# %% tags=["hide-input"]
# Draw each wave against the first, with plots.forest
show.table("series", series.to_frame())
alt = "Confidence intervals for D and for the difference in mean rank, for each pair of years."
show.figure("forest", plots.forest(series, title="Political views (GSS), r = 10%"), alt)

# %% [markdown]
# **Figure 10.3.** Each later wave against 1996. This is by the paper's method, so the first row is
# wider than in the table. A change is significant where the thin line for $D$ stays clear of zero.
# The right panel is for the direction, and its intervals are for the difference in mean rank.
#
# > **Default run.** No two neighbouring waves show a change, even by the shorter direct method. But
# > 1996 to 2018 just does. That does not date the change to the last four years: one interval
# > clearing zero and another not is no evidence that the two differ. We show both series to teach,
# > and chose $r$ after seeing the curve. In a study, fix the series and its method beforehand, and
# > its one $r$ too.
#
# Subgroups work the same way. Pass `{"Men": [before, after], "Women": [before, after]}`, or set
# `within` in [chapter 8](08_your_data.ipynb).
#
# ## Survey weights move the shares
#
# Cities hold 80% of a country, but a survey takes 50 interviews there and 50 in the countryside, to
# have enough of both. In the cities 30 say Yes, and in the countryside 10. The sample's share is
# 40%, but it describes a country that is half rural. The real one has
# $0.8 \times 60\% + 0.2 \times 20\% = 52\%$.
#
# A **survey weight** $v_i$ says how many people interview $i$ stands for. Here a city interview
# stands for four times as many as a rural one. Each share becomes a weighted one, that of the
# nonrespondents included:
#
# $$
# q_k = \frac{\text{the sum of } v_i \text{ over those who gave answer } k}
# {\text{the sum of all } v_i}.
# $$
#
# The plug-in bounds are as sharp for these shares as for any. But uneven survey weights cost
# precision, because a few interviews count for much. By Kish's rule, the survey is as precise as a
# simple random sample of
#
# $$
# n_{\text{Kish}} = \frac{(\sum_i v_i)^2}{\sum_i v_i^2},
# $$
#
# which here is $250^2 / 850$, or 74 people.

# %%
said_yes = np.repeat([1, 0, 1, 0], [30, 20, 10, 40])
v = np.repeat([4, 1], 50)

weighted = ol.Sample.from_responses(said_yes, survey_weight=v)
agree("Share of Yes", by_hand=0.8 * 0.6 + 0.2 * 0.2, library=weighted.shares[-1])

# %% [markdown]
# ## Clusters shrink the sample
#
# To save travel, a survey draws villages, and then people within them. A village is a **cluster**,
# and neighbours tend to answer alike. If they always agreed, four villages of ten would tell us no
# more than four people.
#
# So measure precision by how much the *villages* differ. Say that their shares of Yes are 0.2, 0.4,
# 0.6 and 0.8. Those four numbers have variance 0.067, so their average of 0.5 has variance
# $0.067 / 4$. A simple random sample of $n$ has variance $0.5 \times 0.5 / n$, which is the same at
# $n = 15$. The 40 interviews have an **effective size** of 15. In general, for a share $p$,
#
# $$
# n_{\text{eff}} = \frac{p\,(1 - p)}{\text{the variance of the estimate of } p}.
# $$
#
# If the population was first divided into **strata**, such as city and countryside, and each got
# its own clusters, then only differences within a stratum are chance.
#
# We need one row per person to go on, so here is a **made-up survey** of that country. It has 30
# clusters of 25 people in each stratum, and four answers, which nobody skips. Between its two waves
# the cities cheer up, and the countryside stays as it was.

# %%
cuts = [-0.3, 0.6, 1.4]  # a hidden mood is cut into four answers


def survey(city_mood, rng):
    cluster = np.repeat(np.arange(60), 25)
    city = cluster < 30
    mood = city_mood * city + rng.normal(0, 0.45, 60)[cluster] + rng.normal(size=1500)
    columns = {"answer": np.digitize(mood, cuts) + 1, "v": np.where(city, 4, 1)}
    return pd.DataFrame(columns | {"cluster": cluster, "city": city})


rng = np.random.default_rng(seed)
first, second = survey(0.2, rng), survey(0.9, rng)

# %% [markdown]
# Take the share above the middle threshold. Each cluster *pulls* the estimate up or down, by its
# share of all the survey weight times its distance from the estimate. A city cluster holds 100 of
# the 3,750, so if its share is 0.15 above the estimate, it pulls by 0.004. A stratum has 30
# independent pulls, so the variance of their sum is 30 times that of one. Then we add the two
# strata.
#
# That variance is itself estimated, from 60 clusters less 2 strata, or 58 **degrees of freedom**.
# The usual allowance is to reach out by Student's $t$ in place of the normal $z$. The library does
# the same by shrinking the size, by $(z / t)^2$, since a margin goes as $1 / \sqrt{n}$.

# %%
high = (first.answer > 2).astype(int)
p = np.average(high, weights=first.v)
pulls = (first.v * (high - p)).groupby([first.city, first.cluster]).sum() / first.v.sum()
variance = 30 * pulls.groupby("city").var().sum()
by_hand = p * (1 - p) / variance * (norm.isf(0.025) / t.isf(0.025, 58)) ** 2

design = {"survey_weight": "v", "psu": "cluster", "stratum": "city"}
sample = ol.read_survey(first.assign(high=high), "high", **design)
agree("Effective size of 1,500 interviews", by_hand=by_hand, library=sample.effective_size)

# %% [markdown]
# The library then runs as if it had a simple random sample of that size, with the weighted shares.
# The direct method of [chapter 9](09_sharper_inference.ipynb) finds a size for each of its bounds.
# The paper's test needs one size for all the shares, and takes a
# [compromise](../docs/survey_designs.md#the-effective-size). "As if" is not "is", so such a result
# is labelled **approximate**, and has no proven bounds.

# %%
before = ol.read_survey(first, "answer", name="Wave 1", **design)
after = ol.read_survey(second, "answer", name="Wave 2", **design)
ol.infer(before, after, method="direct", alpha=alpha)

# %% [markdown]
# The note on the design gives each figure for the first survey and then the second.
# With your own data, check its clusters and strata against the survey's documentation.
#
# ## What ignoring a design costs
#
# Leave out the survey weights or the clusters, and the interval usually gets shorter. Is it any
# good? We made this country, so we know its true $D$. Let us survey it 40 times, and analyse each
# pair of waves in three ways, by the direct method.

# %% tags=["hide-input"]
# Draw 40 intervals under each analysis
analyses = {
    "Survey weights ignored": design | {"survey_weight": None},
    "Clusters ignored": design | {"psu": None},
    "The whole design": design,
}
spread = np.hypot(1, 0.45)
true_D = 0.8 * np.sum(norm.cdf(cuts, 0.2, spread) - norm.cdf(cuts, 0.9, spread))
repeats = [(first, second), *((survey(0.2, rng), survey(0.9, rng)) for _ in range(39))]
figure, panels = canvas(8, 4, 3, sharex=True, sharey=True)
rows, misses = [["", "Misses in 40", "Mean width"]], []
for axes, (name, used) in zip(panels, analyses.items()):
    pairs = [ol.read_survey(list(frames), "answer", **used) for frames in repeats]
    ends = np.array([ol.infer(*each, method="direct", alpha=alpha).discrepancy for each in pairs])
    missed = (true_D < ends[:, 0]) | (ends[:, 1] < true_D)
    axes.hlines(range(40), *ends.T, np.where(missed, "C3", "0.7"), lw=np.where(missed, 2.5, 1.2))
    axes.axvline(true_D, color="black", linewidth=1)
    axes.set(title=f"{name}:\n{missed.sum()} of 40 miss", yticks=[], xlabel="D (steps per person)")
    rows.append([name, missed.sum(), f"{np.diff(ends).mean():.3f}"])
    misses.append(missed.sum())
panels[0].set_ylabel("Repeated pairs of made-up surveys")
show.table("design", Table("The direct method's interval for D, in made-up surveys", rows))
alt = "Three stacks of intervals around the true D: shifted left, too short, and wide enough."
show.figure("ignoring_a_design", figure, alt)

# %% [markdown]
# **Figure 10.4.** The black line is the true $D$, and the thick intervals miss it. The two
# mistakes fail in different ways.
#
# - **Without the survey weights, the intervals are in the wrong place.** They describe a country
#   that is half rural, where fewer people cheered up. More interviews would only make them surer of
#   the wrong answer.
# - **Without the clusters, they are in the right place but too short.** They take 25 neighbours for
#   25 independent people.
#
# The paper's wider interval can hide these mistakes. This table comes from a larger study of other
# made-up surveys, which is stored with the library. Its intervals are attained, by a light search.

# %% tags=["hide-input"]
# Tabulate the stored study of the paper's method
study = pd.read_csv(coverage_results()).set_index(["scenario", "method"])
runs = f"{study.replications.min():,} pairs of surveys each"
rows = [["Design", "Analysis", "Region holds the true shares", "Interval holds D", "Mean width"]]
for scenario, mistake in {
    "Weighted": "weights ignored",
    "Clustered": "clusters ignored",
    "Weighted and clustered": "design ignored",
}.items():
    for method, name in {"paper": "whole design", mistake: mistake}.items():
        run = study.loc[scenario, method]
        rates = f"{run.region_coverage:.1%}", f"{run.coverage:.1%}"
        rows.append([scenario, name, *rates, f"{run.width:.3f}"])
show.table("coverage", Table(f"The paper's method at 95% ({runs})", rows))

# %% [markdown]
# With the survey weights ignored, its region never held the truth, and with the clusters ignored it
# did so 43% of the time. Yet its interval for $D$ is so wide that it mostly survived. That is luck
# and no guarantee, and with both mistakes it fell to 89%.
#
# ## Where ours is only approximate
#
# The effective size is estimated from the sample, and **a sample cannot show the variance of an
# answer that it barely contains**. Suppose that a rare answer is given in only a few villages. A
# survey that misses them all sees villages in perfect agreement, and thinks itself very precise.
#
# The stored study tries designs like that on purpose. In each row below the two populations are
# **equal**, so every finding of a change is false. We run the paper's method and the direct one,
# each at our effective sizes. Beside them stands the usual *normal* interval, which reaches out by
# 1.96 design-based standard errors.

# %% tags=["hide-input"]
# Draw the rate of false changes, and save the whole study
designs = study.drop(study.xs("bootstrap", level="method").index, level="scenario")
methods = ["paper", "targeted", "direct", "normal"]
false, widths, holds = (
    designs.pivot_table(column, "scenario", "method", sort=False)[methods]
    for column in ("false_change", "width", "coverage")
)
show.table("false_changes", false.map("{:.1%}".format).reset_index())
show.table("intervals", (widths.map("{:.3f}".format) + holds.map(" ({:.0%})".format)).reset_index())
figure, axes = canvas(7.6, 4.6)
marks = {"normal": ("x", "0.4", "Normal"), "paper": ("s", "C1", "The paper's")}
marks["direct"] = ("o", "C0", "Direct")
for nudge, (method, (mark, colour, name)) in zip((-0.25, 0, 0.25), marks.items()):
    axes.plot(100 * false[method], np.arange(len(false)) + nudge, mark, color=colour, label=name)
axes.axvline(5, color="black", linestyle="--", linewidth=0.8, label="The 5% allowed")
axes.axhline(7.5, color="black", linewidth=0.8)
axes.set_yticks(range(len(false)), [name.removesuffix(", no change") for name in false.index])
axes.set(xlabel=f"False changes (% of {runs})", ylim=(len(false) - 0.5, -0.5))
axes.grid(axis="y", color="0.92")
figure.legend(loc="outside lower center", ncols=4)
alt = "In eight designs our methods lie near 0 and the normal one above 5%. In four, ours fail too."
show.figure("false_changes", figure, alt)

# %% [markdown]
# **Figure 10.5.** Anything right of the dashed line breaks the promise. The sizes of strata and
# clusters count interviews, and "weight" is survey weight. The strata of 950 and 50, or 980 and 20,
# are equal halves of a population. In the rows with a rare or 1% answer, and with half the weight
# in two clusters, only the first survey has that design. The second is a simple random sample of
# 5,000, so that it hides no fault of the first.
#
# In the eight rows above the solid line, both methods find a false change about 1% of the time or
# less, even with eight clusters. The normal interval finds too many in every row, partly because
# noise can only raise an estimate of $D$ that should be zero. Our caution has a
# [price in width](../docs/performance.md#coverage).
#
# In the four below, the survey often fails to meet the people who give a rare answer, because
# they live in a few places or are seldom drawn. Our adaptation of the paper's method fails
# in all four, and the direct one in three. In two of those, even the normal interval does better.
#
# Would you have been warned? The library looks for signs of such trouble. This table has every
# design of the study in which all of a method's bounds held together less than 95% of the time.
# Two are new here: their populations differ, and their few nonrespondents are *heavy*, which means
# that they have large survey weights. Each column is a share of all the pairs.

# %% tags=["hide-input"]
# Tabulate the failures
rows = [["", "Method", "All bounds hold", "Warned", "Misses with no warning"]]
failures = designs.query("method in ('paper', 'direct') and region_coverage < 0.95")
for (scenario, method), run in failures.iterrows():
    rates = run.region_coverage, run.warned, run.missed_unwarned
    rows.append([scenario, method, *(f"{rate:.1%}" for rate in rates)])
show.table("warnings", Table(f"Where the level is not kept ({runs})", rows))

# %% [markdown]
# In this study, mostly yes. The worst exception is the heavy nonrespondents. Both surveys may hold
# none of them, and then nothing in the data can tell. A rare answer can go unwarned too. If a
# sample meets no heavy person, has no clusters or strata, and its other survey weights are exactly
# equal, it passes for a simple random sample, and is not even labelled approximate. More extreme
# designs would fail worse, and some sound ones draw warnings.
#
# So under a design, choose the direct method unless you need cells. If it warns you, distrust a
# narrow finding, and think of merging a rare answer with its neighbour.
#
# ## Recap
#
# - The nonrandom share runs from dropping the nonrespondents to the worst case. Show the curve, and
#   report where the finding breaks down.
# - Several comparisons have several chances to miss. Divide $\alpha$ among them.
# - Survey weights move the shares, and clusters shrink the sample. Ignoring the first puts an
#   interval in the wrong place, and ignoring the second makes it too short.
# - Under a design the bounds are approximate. They failed in our study when a rare answer, or rare
#   nonresponse, lay with a few clusters or a few heavy people.
#
# ## Exercises
#
# **1.** Compare the survey of Figure 10.1 with another that finds 46% Yes and has no nonresponse.
# Leaving out sampling error, what is the breakdown point?
#
# <details>
# <summary>Solution</summary>
#
# The most Yes that our survey allows is $40 + 12 r$ percent: of the $20 r$ unknown people, 60% had
# been counted as No. That reaches 46 at $r = 50\%$.
#
# </details>
#
# **2.** A colleague multiplies the counts by the survey weights, which add up to the population,
# and passes the result as a table of counts. What goes right, and what goes wrong?
#
# <details>
# <summary>Solution</summary>
#
# The shares are right, and so are the plug-in bounds. But the library now believes in millions of
# interviews, so the allowance for sampling error all but vanishes. Rescaling to the real number of
# interviews is better, and still ignores Kish's loss and the clusters. Give one row per person,
# with `survey_weight`, whose scale does not matter.
#
# </details>
#
# **3.** You can afford 1,500 interviews, in 60 clusters of 25 or in 150 of 10. A rule of thumb
# divides the interviews by $1 + (m - 1) \rho$, for clusters of $m$ in which two neighbours' answers
# have correlation $\rho$. Compare the two at $\rho = 0.1$. What if you interviewed everybody in the
# 60 clusters?
#
# <details>
# <summary>Solution</summary>
#
# The effective sizes are $1500 / 3.4 = 441$ and $1500 / 1.9 = 789$. As $m$ grows, 60 clusters
# approach $60 / \rho = 600$ and never pass it. Beyond a point, only more clusters help.
#
# </details>
#
# **4.** Men's answers show a change, and women's are undecided. Did men change more?
#
# <details>
# <summary>Solution</summary>
#
# That does not follow. The women's interval may well contain the men's whole interval. If the two
# hold jointly and do not overlap, you may say that one $D$ is larger.
#
# </details>
#
# ## Further reading
#
# - The manual has the rules for [survey designs](../docs/survey_designs.md), with each warning, and
#   for [the nonrandom share and series](../docs/survey_practice.md).
# - The effective size of a share follows
#   [Korn and Graubard (1998)](../docs/references.md#survey-designs).
#
# Next: [11. A change in the answers, or in who answers?](11_composition.ipynb)

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([(x.missing + y.missing) / (x.n + y.n), *movement], "0.05 0.17 2.1")
quoted([*curve.identified[0], *curve.identified[-1]], "0.17 0.17 0.005 0.43")
quoted([v.sum(), np.sum(v**2), v.sum() ** 2 / np.sum(v**2)], "250 850 74")
quoted([first.v.sum(), 0.15 * first.v[first.cluster == 0].sum() / first.v.sum()], "3750 0.004")
between = np.var([0.2, 0.4, 0.6, 0.8], ddof=1)
quoted([between, 0.25 / (between / 4), 1500 / 3.4, 1500 / 1.9], "0.067 15 441 789")
rival = ol.sensitivity(hundred, ol.Sample([54, 46]), method="direct")
quoted(rival.breakdown.plug_in, "0.50")
quoted(study.region_coverage["Weighted", "weights ignored"], "0.000")
quoted(study.region_coverage["Clustered", "clusters ignored"], "0.43")
quoted(study.coverage["Weighted and clustered", "design ignored"], "0.89")
sound, hard = false[:8], false[8:]
assert sound.drop(columns="normal").max(axis=None) <= 0.01 and false.normal.min() > 0.05
assert [sum(hard.paper > 0.05), sum(hard.direct > 0.05), len(hard)] == [4, 3, 4]
assert sum(hard.normal < np.minimum(hard.paper, hard.direct)) == 2
assert sum(failures.missed_unwarned > 0.05) == 1
if default_run:
    quoted(curve.breakdown.confidence, "0.24", slack=0.005)
    quoted(curve.to_frame().proven_low[1], "0.01")
    assert list(curve.to_frame().verdict[:3]) == ["changed", "changed", "undecided"]
    assert set(stepwise.to_frame().verdict) == {"undecided"}
    assert list(series.to_frame().verdict) == ["undecided", "undecided", "changed"]
    assert min(misses[:2]) > 5 and misses[2] <= 2
