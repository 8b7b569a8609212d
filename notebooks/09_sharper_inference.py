# %% [markdown]
# # 9. Sharper inference
#
# In 2010, 26% of the Americans in the General Social Survey called themselves "very happy". In 2014
# it was 31%. Each survey asked over 2,000 people, and hardly anybody skipped the question. The
# textbook test finds that rise significant, yet in [chapter 8](08_your_data.ipynb) the paper's
# method could not establish a change. **Is its caution necessary?**
#
# Partly. By the end of this chapter you can say where the width comes from, how the library proves
# its outer bounds, and how to get a shorter interval that keeps a guarantee. You can also work out
# how many interviews a study needs. All of it is our addition to Sections 4 and 5 of
# [the paper](https://arxiv.org/abs/2604.12611), and assumes two independent simple random samples.

# %% tags=["parameters"]
data = "lebanon"  # for Figure 9.6: "lebanon", "economy", "happiness", or a table of counts
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
replications = 100  # pairs of surveys in the small coverage study, and in the check of a plan
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
from itertools import product

import numpy as np
import pandas as pd
from scipy.special import rel_entr
from scipy.stats import beta, binom, chi2, norm

import ordinal_lib as ol
from ordinal_lib import notebook
from ordinal_lib.datasets import coverage_results
from ordinal_lib.display import Table, outward, span
from ordinal_lib.notebook import agree, canvas, quoted
from ordinal_lib.style import literal

show, default_run = notebook.start("09")

# %% [markdown]
# The worked examples keep to 95% and to fixed seeds, whatever the parameters are.
#
# ## How strong is the evidence?
#
# Here are the counts. They are real, but we leave out the survey's own weights and clusters. So
# this is a lesson on methods, and no finding about Americans.

# %%
happiness = notebook.load("happiness")
x, y = happiness.x, happiness.y
show.table("happiness", notebook.counts_table(happiness))

# %% [markdown]
# To make the rise as small as we can, count the 5 nonrespondents of 2010 as very happy, and the 8
# of 2014 as not. That leaves $786/2538 - 543/2044 = 0.044$. The usual standard error of a
# difference between two shares is 0.0134 here, so the rise is **3.3 standard errors** above zero.

# %%
before, after = (538 + 5) / 2044, 786 / 2538
rise = after - before
error = np.sqrt(before * (1 - before) / 2044 + after * (1 - after) / 2538)

# "Very happy" is the first answer, so a rise in it is a negative net crossing.
agree("The least rise", by_hand=rise, library=-ol.identify(x, y).crossings[0].high)

# %% [markdown]
# ## Why projection is wide
#
# The paper's interval is the shadow of a confidence region, as in [chapter 4](04_inference.ipynb).
# Picture two equally precise shares only. Plot the error in their *difference* across, and the
# error in their sum upwards, both in standard errors. To hold 95% of the errors, a disc must have
# radius 2.45. But we want only the difference. For that, a strip of half-width 1.96 will do,
# because it does not care how wrong we are about the sum.

# %% tags=["hide-input"]
# Draw a disc and a strip that each hold 95% of the errors
errors = np.random.default_rng(0).normal(size=(2, 600))
radius, turn = chi2.isf(0.05, 2) ** 0.5, np.linspace(0, 2 * np.pi, 200)
figure, axes = canvas(6.4, 4.4)
axes.axvspan(-1.96, 1.96, color="C1", alpha=0.2, linewidth=0)
axes.plot(*errors, ".", color="0.45", markersize=2.5)
axes.plot(radius * np.cos(turn), radius * np.sin(turn), color="C0")
axes.vlines([-radius, radius], -4.2, 0, color="C0", linestyle=":")
for reach, height, colour, name in ((1.96, -3.6, "C1", "Strip"), (radius, -4.2, "C0", "Shadow")):
    axes.plot([-reach, reach], [height, height], color=colour, linewidth=6, solid_capstyle="butt")
    axes.text(2.65, height, f"{name}: ±{reach:.2f}", va="center")
axes.set(xlim=(-5, 5), ylim=(-4.6, 3.6), aspect="equal", yticks=[-2, 0, 2])
axes.set(xlabel="Error in the difference (standard errors)", ylabel="Error in the sum")
alt = "A cloud of dots, a circle around most of them, and a narrower upright strip through them."
show.figure("disc_and_strip", figure, alt)

# %% [markdown]
# **Figure 9.1.** Each dot is the error of one pair of surveys. The disc and the strip each hold 95%
# of them. The disc's shadow holds more, since it also catches the dots above and below the disc.
#
# With $K$ answers the region is such a disc in $2K$ free shares. In large samples its shadow on any
# one linear function of them reaches
#
# $$
# \sqrt{\chi^2_{2K,\,0.95}} \ \text{ standard errors each way,}
# $$
#
# where $\chi^2_{2K,\,0.95}$ is the 95% point of the chi-squared law. (The disc above had two
# shares, and $\sqrt{5.99} = 2.45$.) Happiness has three answers, so its reach is
# $\sqrt{12.6} = 3.55$. Our evidence of 3.3 falls just short. The formula needs some people in every
# share, the missing ones included. Where a share is empty, the shadow can be shorter.
#
# We can even name a candidate that fits the counts and has no change. Place the nonrespondents to
# make the two surveys alike, and pool them. Then give both populations those pooled shares, with
# each one's nonrespondents taken out again.

# %%
pooled = (np.array([538 + 5, 1184, 317]) + np.array([786, 1403, 341 + 8])) / (x.n + y.n)
qx = np.r_[x.shares[0], pooled - [x.shares[0], 0, 0]]
qy = np.r_[y.shares[0], pooled - [0, 0, y.shares[0]]]

region = ol.ConfidenceRegion(x, y)
round(region.deviance(qx, qy), 1), region.p_value(qx, qy)

# %% [markdown]
# Its deviance of 11.5 is under 12.6, and its p-value is 0.088. So it is in the region, the shadow
# reaches zero, and no amount of searching can alter that. Nothing went wrong. The region is ready
# for any question about all six shares, and we asked only one. It is a near thing, too. Had the 13
# nonrespondents never been asked, the paper's method would just have established the change.
#
# ## How the outer bounds are proven
#
# Before we shorten the interval, we owe a debt from [chapter 5](05_computation.ipynb). A search
# shows that the interval reaches *at least* so far. To show that it reaches *no farther*, we must
# rule out infinitely many candidates at once. That takes three steps. Nothing later depends on
# them, so on a first reading you may skip to the direct method.
#
# **Step 1: a ceiling for one count.** Each simulated count comes from one fixed uniform number $u$.
# If $u = 0.9$, the count sits at its 90th percentile whatever the candidate is, so it is never very
# surprising. To make that precise, see the count as a survey with two answers, this one and all the
# rest, and let $d$ be its deviance. Its *tail chance* is that of a count at least as far out on the
# same side. Chernoff's inequality says that this is at most $e^{-d/2}$. But at the 90th percentile
# it is at least 0.1, and in general at least $\min(u, 1 - u)$. So
#
# $$
# d \le -2 \log \min(u, 1 - u),
# $$
#
# which is 4.6 for $u = 0.9$.

# %% tags=["hide-input"]
# Draw one simulated count's deviance against the candidate
u, people, chances = 0.9, 200, np.linspace(0.002, 0.3, 3000)
count, expected = binom.ppf(u, people, chances), people * chances
deviances = 2 * (rel_entr(count, expected) + rel_entr(people - count, people - expected))
ceiling = -2 * np.log(min(u, 1 - u))
assert deviances.max() <= ceiling
figure, axes = canvas(6.4, 3.2)
axes.plot(chances, deviances, linewidth=0.8, label=f"One simulated count, with u = {u}")
axes.axhline(ceiling, color="black", linestyle="--", label="Chernoff's ceiling")
axes.set(xlabel=f"The candidate's share, for {people} people", ylabel="Deviance", ylim=(0, 5.8))
axes.legend(loc="upper right", ncols=2)
alt = "One simulated count's deviance zigzags with the candidate share, under a flat ceiling."
show.figure("ceiling", figure, alt)

# %% [markdown]
# **Figure 9.2.** The teeth are what makes the region ragged. One flat ceiling holds over them all.
#
# **Step 2: a ball around the region.** Chapter 4 simulated a survey one answer at a time, with one
# such count for each. A simulated pair's deviance is the sum over its counts, so the sum of their
# ceilings is a ceiling for the pair. With $B = 999$, a candidate is accepted only if 50 simulated
# pairs fit it at least as badly as the real pair does, since with 49 its p-value is only
# $(1 + 49)/1000$, or 0.05. So at an accepted candidate, the real pair's deviance $T$ cannot be
# above the 50th highest ceiling, which we call $c$:
#
# $$
# \mathcal{C} \subseteq \{ \vartheta : T(\vartheta) \le c \}.
# $$
#
# That set is the *ball*. It is smooth, and has no simulation left in it. Try it on chapter 4's
# village, where 12 and then 42 of 60 people say Yes. As there, we suppose that nobody would ever
# skip, so each simulated pair needs two uniform numbers.

# %%
village = ol.ConfidenceRegion(ol.Sample([48, 12]), ol.Sample([18, 42]), B=999, seed=0)

rng = np.random.default_rng(0)  # the library's own draws; column 0 is for nonresponse
uniforms = np.c_[rng.random((999, 2))[:, 1], rng.random((999, 2))[:, 1]]
ceilings = -2 * np.log(np.minimum(uniforms, 1 - uniforms)).sum(axis=1)
c = np.sort(ceilings)[-50]

# %% tags=["hide-input"]
# Draw the region inside the ball
steps = np.arange(1, 100) / 100
yes = np.array(list(product(steps, repeat=2)))
candidates = [([0, 1 - a, a], [0, 1 - b, b]) for a, b in yes]
T = np.array([village.deviance(*candidate) for candidate in candidates])
accepted = np.array([village.accepts(*candidate) for candidate in candidates])
assert T[accepted].max() <= c
gaps = np.abs(yes[:, 1] - yes[:, 0])
shadows = [[gaps[inside].min(), gaps[inside].max()] for inside in (accepted, T <= c)]
figure, axes = canvas(7, 3.8)
label = f"Accepted: D in {span(shadows[0], 2)}"
axes.plot(*yes[accepted].T, ".", color="C4", markersize=3, label=label)
axes.contour(steps, steps, T.reshape(99, 99).T, [c], colors="C3")
axes.plot([], [], color="C3", label=f"The ball, c = {c:.1f}: D in {span(shadows[1], 2)}")
axes.plot([0, 1], [0, 1], "k--", linewidth=0.8, label="No change")
axes.set(xlabel="Share saying Yes, before", ylabel="Share saying Yes, after", aspect="equal")
axes.set(xlim=(0, 0.7), ylim=(0.3, 1))
axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
alt = "An oval of accepted candidates inside a larger smooth oval, which stays clear of no change."
show.figure("ball", figure, alt)

# %% [markdown]
# **Figure 9.3.** No accepted candidate can lie outside the curve, on the grid or off it. The
# curve stays clear of "no change", so a change is proven with no search. (The ranges for $D$ are
# read off the grid. The library bounds the ball's shadow by a formula.)
#
# **Step 3: tighten.** That ball is too large, because the ceiling in Figure 9.2 is far above most
# of the teeth. They are tallest on the left, where counts are small, and inside the ball a share
# cannot be just anything. That allows a lower ceiling, which gives a smaller ball, which allows a
# lower ceiling again. The library then cuts the ball into pieces, and repeats this in those that
# decide a bound. Every stage is valid, so it can stop at any time. [The proof](../docs/proof.md)
# has the details, and the outcome is a result's `.certified`.

# %%
papers = ol.infer(x, y, cells=False, progress=False)

# %% tags=["hide-input"]
# Set the search beside the proof
rows = [["Attained, from inside", span(papers.discrepancy, 3)]]
rows.append(["Proven, from outside", outward(papers.certified.discrepancy, 3)])
show.table("bracket", Table(happiness.title, [["The paper's method, 95%", "D"], *rows]))

# %% [markdown]
# For $D$ the two nearly meet, so its width belongs to the region. The library spends less effort on
# each crossing. Its proven bound on the rise in "Very happy" reaches 3.9 standard errors, where the
# large-sample formula gave 3.55.
#
# ## The direct method
#
# Figure 9.1 suggests the remedy: use a strip for each thing that we report, and no region. The
# textbook's strip, 1.96 standard errors, has no guarantee in a small sample or for a rare answer.
# We need one that has.
#
# ### One sample
#
# Three people of ten say Yes. How low can the population's share be? Let each Yes have a **gain**
# of 1 and each No a gain of 0, so that the share is an average gain. Then use this recipe, which is
# Gaffke's.
#
# 1. Add one **unseen person**, who gains 0. They stand for the worst that the sample may have
#    missed.
# 2. Let each of the eleven count for a random amount, and take the average gain. Say that the three
#    Yes draw 0.2, 1.5 and 0.5, and all eleven amounts add up to 10. Then the average is 0.22.
# 3. Repeat many times. The 5th percentile of those averages is a lower bound at 95%.
#
# The amounts mimic sampling error: in the population, people like this one may be commoner or rarer
# than in the sample. They are drawn from the *exponential* law, which is positive and has mean 1.


# %%
def random_averages(gains, rng):
    gains = np.append(gains, 0)  # the unseen person
    amounts = rng.exponential(size=(200_000, len(gains)))
    return amounts @ gains / amounts.sum(axis=1)


averages = random_averages([1] * 3 + [0] * 7, np.random.default_rng(0))
bound = np.quantile(averages, 0.05)

# %% tags=["hide-input"]
# Draw the random averages
clopper_pearson = beta.ppf(0.05, 3, 8)
figure, axes = canvas(6.4, 3)
heights, edges = np.histogram(averages, np.linspace(0, 0.8, 81), density=True)
axes.stairs(heights, edges, fill=True, color="C4")
axes.axvline(bound, color="C3", label=f"5th percentile: {bound:.3f}")
label = f"Clopper and Pearson's bound: {clopper_pearson:.3f}"
axes.plot(clopper_pearson, 0, "k^", clip_on=False, zorder=3, label=label)
axes.axvline(0.3, color="black", linestyle="--", linewidth=0.8, label="The sample's share: 0.3")
axes.set(xlabel="Random average gain", yticks=[], xlim=(0, 0.8), ylim=(0, 1.25 * heights.max()))
axes.legend()
alt = "A hump of random averages around 0.27, with its 5th percentile marked at 0.087."
show.figure("gaffke", figure, alt)

# %% [markdown]
# **Figure 9.4.** For yes-or-no answers the recipe gives Clopper and Pearson's classical bound: the
# share at which three or more Yes in ten have a chance of just 5%.
#
# The unseen person is what makes it safe. Had all ten said Yes, every average without that person
# would be 1, and we would claim that everybody says Yes. With them, the bound is 0.74.
#
# The recipe works for **any gains that are not negative**, such as 2, 1 and 0 for three answers. In
# symbols, let person $i$ have the gain $g_i$ and the amount $E_i$, and the unseen person $E_0$. The
# claim that the population's average is as low as $a$ has the p-value
#
# $$
# p(a) = \Pr\Big( \frac{g_1 E_1 + \dots + g_n E_n}{E_0 + E_1 + \dots + E_n} \le a \Big),
# $$
#
# and the lower bound is the $a$ at which this is 5%. That the p-value is valid at every sample
# size was long a conjecture. Its proof is in a [2026 preprint](../docs/direct.md), and others have
# since formalized it in Lean. The direct method's guarantee rests on it.
#
# ### Two samples
#
# A rise in a share is a sum of two average gains, less one:
#
# $$
# \text{rise} = \underbrace{\text{share giving another answer in 2010}}_{a} +
# \underbrace{\text{share very happy in 2014}}_{b} - 1.
# $$
#
# Nonrespondents gain 0 in both. That is the worst case, so the bound holds whatever they would have
# said. Gaffke's test allows people to come from different populations, so both samples go into one
# test, with one unseen person between them. In samples this large, that comes very near to drawing
# a random average for each and adding the two. For gains of 0 and 1 there is a short cut:
# `beta(ones, zeros)` draws the random average at once.

# %%
rng = np.random.default_rng(0)
a = rng.beta(1184 + 317, 538 + 5 + 1, 1_000_000)  # the unseen person, where they cost most
b = rng.beta(786, 1403 + 341 + 8, 1_000_000)
least_rise = np.quantile(a + b - 1, 0.003)  # why 0.003 comes next

direct = ol.infer(x, y, method="direct")

# %% tags=["hide-input"]
# Set our bound beside the library's
rows = [["Our random averages", f"{least_rise:.4f}"]]
rows.append(["The library's direct method", f"{-direct.crossings[0].high:.4f}"])
show.table("least_rise", Table("", [["", '"Very happy" rose by at least'], *rows]))

# %% [markdown]
# The library's bound is the valid one, and is a little lower. Its test needs $a$ and $b$
# separately, so it [tries every plausible pair](../docs/direct.md) with a given sum, and rounds
# against itself as it goes. It computes each chance by a formula, so there is no seed.
#
# ### From crossings to D
#
# $D$ adds the sizes of the net crossings $C_k$, and a size is not an average. But as in
# [chapter 3](03_identification.ipynb), for any signs $s_k$ of $+1$, $-1$ or 0,
#
# $$
# \sum_k s_k C_k \le D,
# $$
#
# with equality for the right signs. Each such sum is again two average gains, less a constant. If
# both signs point towards "Very happy", a person of 2014 gains 2, 1 or 0, and one of 2010 gains 0,
# 1 or 2, and the constant is 2. Nonrespondents still gain 0. In the samples the sum is
# $1.172 + 0.889 - 2$, or about 0.06, with a standard error of 0.019. A lower bound on any of these
# sums is a lower bound on $D$.
#
# Every bound that we try is one more chance to be wrong. So the 5% is shared out in advance, and
# then they all hold together. Any split fixed in advance would be valid. Ours favours a change in
# one direction.
#
# | Bound | Its chance to be wrong, with three answers | Reach in standard errors |
# |---|---|---|
# | Low end of $D$: all signs up, or all down | 0.0075 each | 2.43 |
# | Low end of $D$: the six pairs of different signs | 0.00025 each | 3.48 |
# | Each side of each crossing | 0.003 each, four times | 2.75 |
# | High end of $D$ | 0.02 | 2.05 |
#
# That adds up to 0.0485, and the little that is left goes unused. The high end takes the greatest
# upper bound over all the signs. It pays only once, because only the bound for the population's own
# signs has to hold. A pair such as $+1$ and 0 is just one crossing again, but on a longer scale
# such patterns let us leave out the thresholds where nothing happened.
#
# So we expect a low end near $0.06 - 2.43 \times 0.019 = 0.014$. That is more than the 0.006 which
# the two crossings' own bounds add up to, because the sum pays for sampling error only once.

# %%
direct

# %% [markdown]
# The sum with equal signs is the difference in mean rank, so the table has bounds on that too. The
# p-value is the least $\alpha$ at which any of these bounds would exclude zero.

# %% tags=["hide-input"]
# Draw each method's reach beside the evidence
reaches = {
    "Textbook, this threshold alone": norm.isf(0.025),
    "Direct method": norm.isf(0.003),
    "The paper's region": chi2.isf(0.05, 6) ** 0.5,
}
figure, axes = canvas(6.4, 2.5)
bars = axes.barh(list(reaches), list(reaches.values()), 0.55, color=["0.75", "C4", "C4"])
axes.bar_label(bars, fmt="%.2f", label_type="center")
axes.axvline(rise / error, color="C3")
axes.text(rise / error, -0.62, f"The evidence: {rise / error:.1f}", color="C3", ha="center")
axes.set(
    xlabel="Reach on one threshold, in standard errors (large samples)",
    xlim=(0, 4),
    ylim=(2.5, -0.55),
)
alt = "Bars of 1.96, 2.75 and 3.55 standard errors. Only the last passes the evidence, at 3.3."
show.figure("reach", figure, alt)

# %% [markdown]
# **Figure 9.5.** Why happiness is inconclusive under one method and significant under the other.
# The evidence is the same, and it lies between what the two demand.
#
# The two results do not contradict each other. "Inconclusive" never meant "unchanged", and the
# paper's interval contains the direct one. The direct method pays for its shortness by answering
# fewer questions: it has no region, and so **no bounds on cells**.
#
# ## How much shorter?
#
# The library has a third method, the **targeted** one. It keeps the Monte Carlo test, and spends
# nearly all of the 5% on two statistics aimed at $D$. It keeps its level too, and the interval that
# a search attains is about as short as the direct one. But our proof can use only the small part of
# the 5% that is left for the deviance, so what is *proven* is usually wider than the paper's
# interval. We do not recommend it. [Methods](../docs/methods.md#the-targeted-method) describes it.

# %% tags=["hide-input"]
# Draw every method's interval, for the counts named by data
options = {"B": B, "alpha": alpha, "seed": seed, "budget": budget, "restarts": restarts}
options |= {"search_seed": search_seed, "cells": False, "progress": False}
methods = ("direct", "paper", "targeted")
pairs = {name: notebook.load(name) for name in (data, "lebanon", "economy", "happiness")}
gappy = ol.Sample([1200, 200], missing=600), ol.Sample([200, 1200], missing=600)
pairs[None] = (*gappy, "30% skip the question (made up)")
runs = {k: [ol.infer(*pair[:2], method=m, **options) for m in methods] for k, pair in pairs.items()}

ours, theirs, targeted = runs[data]
intervals = {
    "Plug-in": (ours.identified.discrepancy, "C0"),
    "Direct": (ours.discrepancy, "0.4"),
    "The paper's, attained": (theirs.discrepancy, "C4"),
    "The paper's, proven": (theirs.certified.discrepancy, "0.4"),
    "Targeted, attained": (targeted.discrepancy, "C4"),
    "Targeted, proven": (targeted.certified.discrepancy, "0.4"),
}
figure, axes = canvas(6.4, 3.2)
for name, (ends, colour) in intervals.items():
    bar = axes.barh(name, ends.high - ends.low, 0.45, left=ends.low, color=colour)
    axes.bar_label(bar, [(outward if colour == "0.4" else span)(ends, 3)], padding=5)
widest = max(ends.high for ends, _ in intervals.values())
axes.set(xlabel="D (steps per person)", xlim=(0, 1.45 * widest), ylim=(5.6, -0.6))
axes.set_title(literal(pairs[data].title, 50))
alt = "Six intervals for D, one above the other, each with its ends written beside it."
show.figure("intervals", figure, alt)

# %% [markdown]
# **Figure 9.6.** The grey bars have the confidence guarantee. No method can be shorter than the
# plug-in bar, which is all nonresponse.
#
# The saving depends on the data, so here are the three grey bars for other pairs of surveys.

# %% tags=["hide-input"]
# Tabulate the intervals that have a guarantee
rows = [["", "The direct method", "The paper's, proven", "Targeted, proven"]]
for name, results in runs.items():
    rows.append([pairs[name][2], *(outward((r.certified or r).discrepancy, 3) for r in results)])
show.table("widths", Table(f"D, with {100 * (1 - alpha):g}% confidence", rows))

# %% [markdown]
# > **Default run.** The direct interval is the shortest in every row. It establishes a change for
# > the economy and for happiness, where the others do not. It saves least where nonresponse makes
# > most of the width.
#
# ## Do they cover?
#
# To check a guarantee, make up a truth, draw many pairs of surveys from it, and count how often the
# interval holds the true one. We add three familiar rivals, none of which has a guarantee.
#
# - The **bootstrap** resamples the counts, and takes the 2.5th percentile of the lower endpoint and
#   the 97.5th of the upper.
# - The **normal** interval moves each plug-in endpoint out by 1.96 standard errors.
# - The **chi-squared** method projects a region whose cut-off comes from a table.
#
# This study is stored with the library, because it is slow. Each entry is the coverage, and in
# brackets the mean width.

# %% tags=["hide-input"]
# Tabulate the stored study
study = pd.read_csv(coverage_results())
study = study[study.scenario.isin(study.scenario[study.method == "bootstrap"])]
names = ["paper", "direct", "targeted", "chi-squared", "bootstrap", "normal"]
covers, widths = (
    study.pivot_table(values, "scenario", "method", sort=False)[names]
    for values in ("coverage", "width")
)
rows = [
    [scenario, *(f"{covers.at[scenario, m]:.3f} ({widths.at[scenario, m]:.2f})" for m in names)]
    for scenario in covers.index
]
heading = f"Intervals for D at 95%, over {study.replications.min():,} pairs of surveys each"
show.table("coverage", Table(heading, [["", *names], *rows]))

# %% [markdown]
# A coverage near 0.95 has a standard error of 0.007 here, and the Monte Carlo tests have $B = 199$.
# The paper's, the targeted and the chi-squared intervals are those attained by a light search, so
# the full ones are a little wider.
#
# - **The bootstrap does well in four scenarios of five.** It covers 0.94 to 0.95 of the time, even
#   with 30 people or an empty category, and its interval is the shortest. The normal interval
#   covers about as often.
# - **Both fail when the distributions are equal and nobody skips.** Two samples almost never
#   agree exactly, so nearly every resampled $D$ is positive. The bootstrap then declared a change
#   in all 1,000 pairs, and the normal interval in 0.13 of them.
# - **The paper's interval covers 0.997 of the time or more.** That is more than was asked for, and
#   it is paid for in width, as Figure 9.1 predicts. The chi-squared version behaves much the same.
# - **The direct method lies between.** It covers 0.976 or more in all five. Where the populations
#   differ, it is 1.1 to 1.35 times as wide as the bootstrap. That is the price of a guarantee which
#   includes the crossings too.
#
# Is the bootstrap safe, then, once something has changed? `coverage_study` runs such a check on any
# truth that you fear. In this small one, 0.1 of the people cross the first threshold, and the other
# two thresholds have no net crossing.

# %%
truths = [0, 0.2, 0.3, 0.3, 0.2], [0, 0.3, 0.2, 0.3, 0.2]  # the share with no answer comes first
small = {"n": 500, "replications": replications, "seed": seed, "progress": False}
check = ol.coverage_study(*truths, methods=["direct", "normal", "bootstrap"], **small)
check

# %% [markdown]
# It is not safe. **Noise at a threshold with no net crossing can only add to $D$**, and resampling
# adds it again. So the bootstrap needs crossings that are all well away from zero, or room from
# nonresponse, and you seldom know that beforehand. Even then it can fail on a rare answer
# (exercise 4). The normal interval does not resample, and suffers less. ("Region covers" is how
# often all the direct bounds held together.)
#
# If you ask only *whether* anything changed, and nobody skips, you need none of these. The ordinary
# chi-squared test of two samples will do, though it says neither how much nor which way.
#
# ## Planning a survey
#
# Figure 9.5 also works in reverse. Suppose that you expect the share on one side of a threshold to
# rise from 0.25 to 0.30, among those who answer. How many interviews will show it?
#
# **First take off the nonresponse.** Let a share $q_0$ skip the question in each survey. The
# answers that you see then rise by $(1 - q_0) \times 0.05$, and the worst case takes away $q_0$ of
# that. In general, a rise of $\Delta$ leaves
#
# $$
# \delta = (1 - q_0)\, \Delta - q_0.
# $$
#
# With $q_0 = 0.02$ that is 0.029, so a nonresponse of one in fifty has eaten two fifths of the
# rise.
#
# **Then make $\delta$ large beside its standard error.** It must clear the method's reach $z$. To
# do so in 80% of surveys, and not just half, it needs 0.84 standard errors to spare. That chance is
# the **power**. If $p$ and $p'$ are the two worst-case shares, each survey needs about
#
# $$
# n = \big( z + 0.84 \big)^2 \ \frac{p (1 - p) + p' (1 - p')}{\delta^2}.
# $$
#
# For the direct method, each side of a crossing gets $0.12\, \alpha / (K - 1)$, which sets $z$.
# With three answers that is the 0.003 that we used for happiness. With only two it gets
# $0.3\, \alpha$.


# %%
def interviews(before, after, skip, K, power=0.8, alpha=0.05):
    """Per survey, for the direct method to decide a rise in a share. It is approximate."""
    worst_before, worst_after = (1 - skip) * before + skip, (1 - skip) * after
    if worst_after <= worst_before:
        return np.inf
    reach = norm.isf(0.12 * alpha / (K - 1) if K > 2 else 0.3 * alpha)
    variance = worst_before * (1 - worst_before) + worst_after * (1 - worst_after)
    return (reach + norm.ppf(power)) ** 2 * variance / (worst_after - worst_before) ** 2


needed = {skip: interviews(0.25, 0.30, skip, K=3) for skip in (0, 0.02, 0.04)}

# %% [markdown]
# That is a large-sample sum, so we check it. We draw pairs of surveys of those sizes, run the
# direct method on each, and count how often it decides that threshold.


# %% tags=["hide-input"]
# Simulate the planned surveys
def decided(n, skip, rng):
    answers = [[0.25, 0.55, 0.2], [0.30, 0.50, 0.2]]
    counts = [rng.multinomial(n, [skip, *(1 - skip) * np.array(truth)]) for truth in answers]
    samples = [ol.Sample(each[1:], missing=each[0]) for each in counts]
    return ol.infer(*samples, method="direct").crossings[0].high < 0


rng, rows, powers = np.random.default_rng([seed, 1]), [], []
for skip, n in needed.items():
    powers.append(np.mean([decided(round(n), skip, rng) for _ in range(replications)]))
    rows.append([f"{skip:g}", f"{round(n, -2):,.0f}", f"{powers[-1]:.2f}"])
heading = f"Planned for a power of 0.8 (standard error {0.4 / replications**0.5:.2f})"
header = ["Nonresponse", "Interviews per survey", "Share of pairs decided"]
show.table("planning", Table(heading, [header, *rows]))

# %% [markdown]
# In a run this short, a share can stray by 0.1 from the aim. In a
# [longer run](../docs/performance.md#planning) all three sizes come very close to it.

# %% tags=["hide-input"]
# Draw the interviews needed against nonresponse
figure, axes = canvas(6.4, 3.6)
for size, colour in ((0.02, "C3"), (0.05, "C0"), (0.10, "C2")):
    wall = size / (1 + size)
    skips = np.linspace(0, wall, 300)[:-1]
    axes.semilogy(skips, [interviews(0.25, 0.25 + size, s, K=3) for s in skips], color=colour)
    axes.axvline(wall, color=colour, linestyle=":")
    axes.text(wall + 0.001, 330, f"Rise of {size:.2f}:\nwall at {wall:.3f}", color=colour)
ticks = [1000, 10_000, 100_000, 1_000_000]
axes.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
axes.set(xlim=(0, 0.115), ylim=(250, 1e6), ylabel="Interviews per survey")
axes.set_xlabel("Share who skip the question, in each survey")
alt = "Three curves of interviews needed, each shooting up towards its own dotted vertical wall."
show.figure("planning", figure, alt)

# %% [markdown]
# **Figure 9.7.** Approximate interviews for a power of 0.8, with three answers and a share that
# starts at 0.25. Each curve runs into a wall.
#
# The wall is where $\delta = 0$:
#
# $$
# q_0 = \frac{\Delta}{1 + \Delta}.
# $$
#
# **From there on, no number of interviews is enough**, by any method that allows for the worst
# case. The nonrespondents alone could explain the rise, even in a census. So a rise of 0.05 needs
# nonresponse under 0.048, and well under if you are to afford it. Getting answers from those who
# skip can be worth more than interviewing thousands of others.
#
# That wall is for one threshold. To establish *any* change, put the total variation of
# [chapter 1](01_axioms.ipynb) in the place of $\Delta$ (exercise 3). If you are beyond it, you need
# an assumption about the nonrespondents. If your survey has clusters or survey weights, $n$ is an
# *effective* size, and you need more interviews. [Chapter 10](10_survey_practice.ipynb) has both.
#
# ## Which method to choose
#
# | You want | Choose | You give up |
# |---|---|---|
# | Whether the answers changed, which way and how much | `"direct"` | Cells |
# | Cells, or the range from $D$ to chapter 7's $M$ | `"paper"` | Width, and so power |
# | A test with a long record, and not a 2026 theorem | `"paper"` | Width, and so power |
# | To use survey weights or clusters | `"direct"`, unless you need cells | The guarantee |
# | Only to describe the samples, or a census | `identify` | Any allowance for sampling error |
#
# Under a survey design every method is approximate. **Choose before you see any result**, and say
# in your paper which you chose.
#
# ## Recap
#
# - A region must be right about all $2K$ shares, so its shadow on one number is wide.
# - The fixed random numbers cap every simulated deviance. That puts the region inside a smooth
#   ball, and gives the proven bounds.
# - The direct method bounds each reported number as a sum of average gains, and shares out the 5%.
# - The bootstrap is shorter still and often covers well, but can fail badly when some net
#   crossings are zero and few people skip.
# - Nonresponse sets a wall that no sample size gets past.
#
# ## Exercises
#
# **1.** The textbook test needs only 1.96 standard errors. Why not look at Figure 8.1, pick the
# threshold with the largest change, and use that?
#
# <details>
# <summary>Solution</summary>
#
# The 1.96 is for one threshold, named before you saw the data. Picking the largest of several gives
# noise several chances, and more on a longer scale. The direct method's 2.75 has paid for looking
# at both thresholds and at $D$. If you did name one threshold in advance and care for nothing else,
# the textbook test on the worst-case shares is reasonable in samples this large.
#
# </details>
#
# **2.** For the happiness question, about how many times as many interviews does the paper's method
# need as the direct one, to decide a threshold with a power of 0.8? And with seven answers? Use the
# reaches of large samples.
#
# <details>
# <summary>Solution</summary>
#
# Only $z$ differs, so the ratio is $(3.55 + 0.84)^2 / (2.75 + 0.84)^2$, about 1.5. With seven
# answers the reaches are 4.87 and 3.09, and the ratio is 2.1. The region grows with the number of
# shares much faster than the strips do. The slack in the proven bounds adds to both ratios.
#
# </details>
#
# **3.** Both populations have nonresponse $q_0$, and their respondents' shares are $\mu$ and $\nu$.
# Show that "no change" fits once $q_0 \ge V / (1 + V)$, where $V$ is their total variation.
#
# <details>
# <summary>Solution</summary>
#
# By exercise 3 of chapter 3, it fits when the larger observable shares add up to at most 1. The
# larger of $\mu_k$ and $\nu_k$ add up to $1 + V$, so the condition is $(1 - q_0)(1 + V) \le 1$. For
# happiness $V = 0.047$, which gives the 0.045 that we read off Figure 3.7.
#
# </details>
#
# **4.** In a sample of 30, everybody says Yes. What lower bound does the bootstrap give for the
# share of Yes, and what does Gaffke's recipe give?
#
# <details>
# <summary>Solution</summary>
#
# Every resample is all Yes, so the bootstrap says 1. It cannot imagine an answer that it has not
# seen. The recipe's unseen person gives $0.05^{1/30} = 0.905$, the share at which 30 Yes in a row
# have a chance of 5%.
#
# </details>
#
# ## Further reading
#
# - [The direct method](../docs/direct.md) and [the proof of the outer bounds](../docs/proof.md), in
#   full, and their [sources](../docs/references.md#the-direct-method).
# - [Performance](../docs/performance.md#coverage) says how the stored study was run.
#
# Next: [10. Survey practice](10_survey_practice.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([x.shares[1], y.shares[1], rise, error, rise / error], "0.26 0.31 0.044 0.0134 3.3")
quoted([radius, radius**2, chi2.isf(0.05, 6), *reaches.values()], "2.45 5.99 12.6 1.96 2.75 3.55")
answered = ol.infer(ol.Sample(x.counts), ol.Sample(y.counts), cells=False, progress=False)
assert 0 < answered.certified.discrepancy.low < 0.005 and x.missing + y.missing == 13
gains = np.repeat([0, 2, 1, 0], [8, *y.counts]), np.repeat([0, 0, 1, 2], [5, *x.counts])
spread = np.sqrt(sum(each.var() / len(each) for each in gains))
quoted([*map(np.mean, gains), spread, -direct.crossings[0].high], "1.172 0.889 0.019 0.006")
assert 0.014 <= direct.discrepancy.low < 0.015  # a low end is printed rounded down
quoted([region.deviance(qx, qy), region.p_value(qx, qy), ceiling], "11.5 0.088 4.6")
assert papers.discrepancy.low == 0 < direct.discrepancy.low and shadows[1][0] > 0
assert direct.discrepancy.high < papers.discrepancy.high
assert papers.certified.discrepancy.high - papers.discrepancy.high < 0.002
quoted((rise + papers.crossings[0].high) / error, "3.9")
quoted([bound, clopper_pearson, binom.sf(2, 10, clopper_pearson)], "0.087 0.087 0.0500")
quoted([np.quantile(random_averages([1] * 10, rng), 0.05), 0.05 ** (1 / 30)], "0.74 0.905")
assert 0 < least_rise + direct.crossings[0].high < 0.001
quoted(norm.isf([0.0075, 0.00025, 0.02, 0.2, 0.001]), "2.43 3.48 2.05 0.84 3.09")
differ = covers.index != "Equal distributions"
quoted([covers.bootstrap[differ].min(), covers.bootstrap[differ].max()], "0.94 0.95")
quoted([covers.bootstrap.min(), 1 - covers.normal.min()], "0.000 0.13")
quoted([covers.paper.min(), covers.direct.min()], "0.997 0.976")
assert (widths.idxmin(axis=1) == "bootstrap").all() and covers.normal[differ].min() > 0.94
assert (widths.direct / widths.bootstrap)[differ].between(1.1, 1.35).all()
quoted([0.98 * 0.05 - 0.02, 0.05 / 1.05, chi2.isf(0.05, 14) ** 0.5], "0.029 0.048 4.87")
quoted([((3.55 + 0.84) / (2.75 + 0.84)) ** 2, ((4.87 + 0.84) / (3.09 + 0.84)) ** 2], "1.5 2.1")
V = np.abs(notebook.respondent_shares(x) - notebook.respondent_shares(y)).sum() / 2
quoted([V, V / (1 + V)], "0.047 0.045")
if default_run:
    assert list(check.to_frame().coverage > 0.85) == [True, True, False]
    quoted(powers, "0.80 0.80 0.80", slack=0.12)  # three standard errors
    proven = {k: np.array([(r.certified or r).discrepancy for r in v]) for k, v in runs.items()}
    savings = {k: np.ptp(ends[0]) / np.ptp(ends[1]) for k, ends in proven.items()}
    assert all(np.ptp(ends, axis=1).argmin() == 0 for ends in proven.values())
    assert all(list(proven[k][:, 0] > 0) == [True, False, False] for k in ("economy", "happiness"))
    assert max(savings, key=savings.get) is None
