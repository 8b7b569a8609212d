# %% [markdown]
# # 9. Sharper inference: the direct method
#
# In 2010, 26% of the Americans in the General Social Survey called themselves "very happy", and in
# 2014 it was 31%. Each survey asked over 2,000 people, and hardly anybody declined to answer. The
# textbook test for two proportions finds that rise significant, yet the paper's method is
# inconclusive. **Is its caution necessary?**
#
# Only partly. By the end of this chapter you will be able to get a shorter interval that keeps a
# finite-sample guarantee, test a mean, show that a change is negligible, and plan a survey. You
# will also know when the usual tests are more powerful. All this is our addition to
# [the paper](https://arxiv.org/abs/2604.12611), and it assumes two independent simple random
# samples.

# %% tags=["parameters", "hide-input"]
# Set the parameters; the worked examples keep to 95% and to fixed seeds
data = "lebanon"  # for Figure 9.3: "lebanon", "economy", "happiness", or a table of counts
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
replications = 100  # pairs of surveys in the check of the bootstrap
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np
import pandas as pd
from scipy.stats import beta, chi2, norm

import ordinal_lib as ol
from ordinal_lib import notebook
from ordinal_lib.datasets import coverage_results, shipped
from ordinal_lib.display import Table, from_to
from ordinal_lib.notebook import canvas, quoted
from ordinal_lib.style import literal

show, default_run = notebook.start("09")

# %% [markdown]
# ## Why projection is wide
#
# Here are the counts. We leave out the survey's weights and clusters, so this is a lesson in
# methods and not a finding about Americans.

# %%
happiness = notebook.load("happiness")
x, y = happiness.x, happiness.y
show.table("happiness", notebook.counts_table(happiness))

# %% [markdown]
# The paper's interval for $D$ runs from 0 to 0.144, so it cannot rule out that nothing changed. Yet
# the evidence looks strong. To make the rise as small as possible, count the 5 nonrespondents of
# 2010 as very happy, and the 8 of 2014 as not. That leaves $786/2538 - 543/2044 = 0.044$, which is
# **3.3 standard errors** above zero.
#
# Why is that not enough? The paper's interval is the projection of a confidence region
# ([chapter 4](04_inference.ipynb)), which has to be right about every share at once. Picture just
# two shares, and plot the error in their difference against the error in their sum.

# %% tags=["hide-input"]
# Draw a disc and a strip that each hold 95% of the errors
errors = np.random.default_rng(0).normal(size=(2, 600))
radius, turn = chi2.isf(0.05, 2) ** 0.5, np.linspace(0, 2 * np.pi, 200)
figure, axes = canvas(6.4, 4.2)
axes.axvspan(-1.96, 1.96, color="C1", alpha=0.2, linewidth=0)
axes.plot(*errors, ".", color="0.45", markersize=2.5)
axes.plot(radius * np.cos(turn), radius * np.sin(turn), color="C0")
axes.vlines([-radius, radius], -4.2, 0, color="C0", linestyle=":")
for half, height, colour, name in ((1.96, -3.6, "C1", "Strip"), (radius, -4.2, "C0", "Projection")):
    axes.plot([-half, half], [height, height], color=colour, linewidth=6, solid_capstyle="butt")
    axes.text(2.65, height, f"{name}: ±{half:.2f}", va="center")
axes.set(xlim=(-5.5, 5.5), ylim=(-4.6, 3.6), aspect="equal", yticks=[-2, 0, 2])
axes.set(xlabel="Error in the difference (standard errors)", ylabel="Error in the sum")
alt = "A cloud of dots, a circle around most of them, and a narrower upright strip through them."
show.figure("disc_and_strip", figure, alt)

# %% [markdown]
# **Figure 9.1.** Each dot is one pair of surveys. The disc and the strip both hold 95% of them, but
# the strip is narrower, because it does not care how wrong we are about the sum.
#
# With three answers and nonresponse, each survey has three free shares, so the region has six
# dimensions. Its **critical value**, the number of standard errors that it extends each way, is
# $\sqrt{\chi^2_{6,\,0.95}} = 3.55$. Our 3.3 falls just short. The remedy is to use a strip for each
# number that we report. But the textbook's strip has no guarantee in a small sample or for a rare
# answer, so we need one that has.
#
# ## The direct method
#
# ### A bound on one mean
#
# Three people out of ten say Yes. How low could the population's share be? Give each Yes a
# **score** of 1 and each No a score of 0, so that the share is a mean score, and follow this
# recipe, which is known as **Gaffke's test**.
#
# 1. Add one imaginary person with a score of 0, who stands for the worst that the sample may have
#    missed.
# 2. Give the eleven people random weights that add up to 1, and take the weighted mean. These
#    *Dirichlet weights* mimic sampling error, since each kind of person may be commoner or rarer in
#    the population than in the sample.
# 3. Repeat many times. The 5th percentile of the means is a lower confidence bound at 95%.


# %%
def random_means(scores, rng):
    scores = np.append(scores, 0)  # the imaginary person
    return rng.dirichlet(np.ones(len(scores)), 200_000) @ scores


means = random_means([1] * 3 + [0] * 7, np.random.default_rng(0))
bound = np.quantile(means, 0.05)

# %% tags=["hide-input"]
# Draw the random means
clopper_pearson = beta.ppf(0.05, 3, 8)
figure, axes = canvas(6.4, 3)
heights, edges = np.histogram(means, np.linspace(0, 0.8, 81), density=True)
axes.stairs(heights, edges, fill=True, color="C4")
axes.axvline(bound, color="C3", label=f"5th percentile: {bound:.3f}")
label = f"Clopper and Pearson's bound: {clopper_pearson:.3f}"
axes.plot(clopper_pearson, 0, "k^", clip_on=False, zorder=3, label=label)
axes.axvline(0.3, color="black", linestyle="--", linewidth=0.8, label="The sample's share: 0.3")
axes.set(xlabel="Randomly weighted mean", yticks=[], xlim=(0, 0.8), ylim=(0, 1.25 * heights.max()))
axes.legend()
alt = "A hump of random means around 0.27, with its 5th percentile marked at 0.087."
show.figure("gaffke", figure, alt)

# %% [markdown]
# **Figure 9.2.** For yes-or-no answers, the recipe gives Clopper and Pearson's classical exact
# bound.
#
# The imaginary person is what makes it safe. Had all ten said Yes, every mean without that person
# would be 1, and we would claim that everybody says Yes. The recipe works for any scores that are
# not negative, at every sample size. That was long a conjecture. It is proved in a
# [2026 preprint](../docs/references.md#the-direct-method), whose theorem others have since checked
# in the proof assistant Lean, and the direct method's guarantee rests on it.
#
# ### Two samples, with nonresponse
#
# A rise is a difference, but Gaffke's test gives lower bounds on means. So we replace the share
# that is subtracted by its complement, and the rise becomes a sum of two mean scores, less one:
#
# $$
# \text{rise} = \underbrace{\text{share giving another answer in 2010}}_{a} +
# \underbrace{\text{share very happy in 2014}}_{b} - 1.
# $$
#
# Nonrespondents score 0 in both. That is the worst case, so a lower bound on $a + b$ holds whatever
# they would have said. The library puts both samples into one test, which in large samples comes
# very close to drawing a random mean for each and adding them. For scores of 0 and 1, a random mean
# has a beta distribution, whose two parameters are the numbers of ones and of zeros.

# %%
rng = np.random.default_rng(0)
a = rng.beta(1184 + 317, 538 + 5 + 1, 1_000_000)  # ones, and zeros with the imaginary person
b = rng.beta(786, 1403 + 341 + 8, 1_000_000)
least_rise = np.quantile(a + b - 1, 0.003)  # this bound's part of the 5%, as explained below

direct = ol.infer(x, y, method="direct")
library = -direct.crossings[0].high  # a CDF difference is the earlier share less the later
print(f"The share rose by at least {least_rise:.4f}. The library says {library:.4f}.")

# %% [markdown]
# The library's is the bound with a [proof](../docs/direct.md). It is slightly lower than our
# shortcut, because it must allow for every way in which the sum could be divided into $a$ and $b$.
# It comes from a formula, so it needs no seed.
#
# ### From the thresholds to D
#
# $D$ adds the sizes of the CDF differences $C_k$, and a size is not a mean. Among our respondents
# $C = (-0.047, -0.021)$, so $D = 0.068$. We get that by giving both differences a minus sign before
# we add. Any other **pattern** of signs $s_k$, each $+1$, $-1$ or 0, gives less. For example,
# $(-1, +1)$ gives 0.026. In general,
#
# $$
# D = \max_s \sum_k s_k C_k.
# $$
#
# Each of these sums is a difference between two mean scores, in which the score goes up or down by
# $s_k$ at threshold $k$. The pattern $(-1, -1)$ scores the three answers 2, 1 and 0, and $(-1, +1)$
# scores them 1, 0 and 1. So Gaffke's test can bound each sum. A lower bound on any of them is a
# lower bound on $D$, and the greatest of their upper bounds is an upper bound on $D$.
#
# Every bound is one more chance to be wrong. So we divide the 5% among them in advance, which is
# **Bonferroni's correction**, and they are then simultaneous. Any division is valid. Ours favours a
# change in one direction, which is the commonest kind, and with three answers it uses 4.85%.
#
# | Bound | Chance of being wrong | Critical value in large samples |
# |---|---|---|
# | Each side of the two CDF differences | 4 × 0.003 | 2.75 |
# | Each side of the difference in mean rank, where all the signs agree | 2 × 0.0075 | 2.43 |
# | The six patterns with two different signs | 6 × 0.00025 | 3.48 |
# | The high end of $D$ | 0.02 | 2.05 |
#
# The high end counts as only one chance, because one pattern gives the true $D$, and the high end
# can be too low only if that pattern's bound fails.
#
# Our 3.3 standard errors clear 2.75, so this time the rise is significant. The p-value is the
# smallest $\alpha$ at which any of the bounds would exclude zero.

# %%
direct

# %% tags=["hide-input"]
# Draw both methods' intervals, for the counts named by data
options = {"B": B, "seed": seed, "budget": budget, "restarts": restarts, "alpha": alpha}
options |= {"search_seed": search_seed, "cells": False, "progress": False}
*pair, title = notebook.load(data)
ours, theirs = (ol.infer(*pair, method=method, **options) for method in ("direct", "paper"))
intervals = {
    "Nonresponse alone\n(plug-in bounds)": (ours.identified.discrepancy, "C0"),
    f"The direct method,\n{ours.level()}": (ours.discrepancy, "0.4"),
    f"The paper's method,\n{ours.level()}": (theirs.certified.discrepancy, "0.4"),
}
figure, axes = canvas(6.4, 2.6)
for name, (ends, colour) in intervals.items():
    bar = axes.barh(name, ends.high - ends.low, 0.4, left=ends.low, color=colour)
    axes.bar_label(bar, [from_to(ends, 3, outwards=colour != "C0")], padding=5)
widest = max(ends.high for ends, _ in intervals.values())
axes.set(xlabel="D (steps per person)", xlim=(0, 1.4 * widest), ylim=(2.6, -0.6))
axes.set_title(literal(title, 50))
alt = "Three intervals for D, one above the other, each with its ends written beside it."
show.figure("intervals", figure, alt)

# %% [markdown]
# **Figure 9.3.** Both grey intervals have the same guarantee. On the reconstructed counts of the
# paper's study of Lebanon, the direct one is over a third shorter. The price is that it has no
# confidence region, and so **no bounds on the moves** between answers.
#
# ## One mean, chosen in advance
#
# If you named a single number before seeing the data, there is no need to divide the 5%.
# `ol.compare_means` spends it all on one set of scores: the mean rank, the share who gave the first
# answer (a *top box*), or any other numbers that you give to the answers.

# %%
top_box = ol.compare_means(x, y, scores="first")
print("The share very happy rose by", from_to(top_box.difference, 1, outwards=True), "points.")

# %% [markdown]
# That is shorter than the table's 0.6 to 8.8, and about as short as the textbook interval. But if
# you pick the scores after looking at the table, the 95% no longer holds.
#
# ## Showing that little changed
#
# An inconclusive result does not show that nothing changed, since a tiny survey is nearly always
# inconclusive. To claim that a change is negligible you need an **equivalence test**. Choose a
# **margin**, the largest change that would not matter, and claim equivalence if the whole
# confidence interval lies within it. A false claim needs the interval to miss, so its chance is at
# most $\alpha$.

# %%
{margin: ol.infer(x, y, method="direct", margin=margin).equivalent for margin in (0.1, 0.15)}

# %% [markdown]
# The interval for $D$ ends at 0.114. So we can rule out a change of 0.15 steps, but not one of 0.1.
# Notice that with the wider margin this change is both significant and negligible.
#
# ## Power, beside the usual tests
#
# A test's **power** is its chance of detecting a change that is really there. To compare tests, we
# made up populations with five answers, drew 1,000 pairs of surveys of 1,000 people from each, and
# counted the significant results. The tests in grey drop the nonrespondents, and those in blue
# allow for the worst case. The study is slow, so it is stored with the library.

# %% tags=["hide-input"]
# Draw the stored study of power
stored = pd.read_csv(shipped("power_study.csv"))
planned = stored[stored.test == "first_threshold"]
power = stored.drop(planned.index).pivot_table("significant", "test", "scenario", sort=False)
tests = ["Chi-squared", "Mann-Whitney", "Ordered probit", "Direct, complete cases"]
tests += ["Mean rank", "Direct", "The paper's"]
figure, panels = canvas(8.4, 3.4, 5, sharey=True)
for axes, (scenario, rates) in zip(panels, power.items()):
    bars = axes.barh(tests, 100 * rates, 0.65, color=["0.7"] * 4 + ["C0"] * 3)
    axes.bar_label(bars, fmt="%.0f", padding=2)
    axes.set(xlim=(0, 125), xticks=[0, 50, 100], ylim=(6.6, -0.6))
    axes.set_title(literal(scenario, 17), size=9.5, loc="left")
figure.supxlabel("Significant at the 5% level (% of 1,000 pairs of surveys)", size=9.5)
alt = "Five panels of bars, with the share of significant results for each of seven tests."
show.figure("power", figure, alt)

# %% [markdown]
# **Figure 9.4.** In the first and last panels nothing changed, so a bar well above 5 is a fault. In
# the others a longer bar is better. Each rate may be out by up to about 3 points, and the paper's
# method is judged by its inner bound, which favours it.
#
# - **With complete data, the right usual test wins.** Mann-Whitney finds the shift 89% of the time,
#   and our test of the mean rank does about as well, while the direct method's bounds on the whole
#   distribution find it 77% of the time. Chi-squared is best at the polarization, to which the
#   tests for a shift are blind.
# - **The direct method is a fair all-rounder.** It detects both kinds of change. The paper's method
#   comes close on the polarization, but misses most of the shifts.
# - **The worst case is expensive.** If 3% give no answer, our methods lose nearly all their power
#   against this small shift, even though those people are in fact like everybody else.
# - **That is the price of being safe when they are not.** In the last panel 3% again give no
#   answer, but in the second survey they would all have chosen the first answer. The usual tests
#   then report a false change 20% to 35% of the time, and ours almost never do.
#
# Those last two panels compare assumptions more than methods, since the direct method on complete
# cases (`nonrandom_share=0`) gets its power back, and is then fooled just as the usual tests are.
# Your data cannot tell you which kind of nonresponse you have.
# [Chapter 10](10_survey_practice.ipynb#between-the-worst-case-and-dropping-the-nonrespondents) has
# assumptions that lie between the two.
#
# ## Why not the bootstrap?
#
# A bootstrap interval for $D$ is shorter still, and in
# [our larger study](../docs/performance.md#coverage) it covered well in four scenarios out of five.
# But in the fifth, with two equal populations, it never covered. Noise at a threshold where nothing
# changed can only add to $D$, and resampling adds it again. `ol.coverage_study` simulates any truth
# that you are worried about. In this one, only the first threshold has a CDF difference.

# %%
truths = [0, 0.2, 0.3, 0.3, 0.2], [0, 0.3, 0.2, 0.3, 0.2]  # the share with no answer comes first
small = {"n": 500, "replications": replications, "seed": seed, "progress": False}
check = ol.coverage_study(*truths, methods=["direct", "bootstrap"], **small)
check

# %% [markdown]
# The bootstrap's 95% interval covers only about two times in three. ("Region covers" is how often
# all the direct bounds held at once.)
#
# ## Planning the sample size
#
# Suppose that you expect a share to rise from 0.25 to 0.30 among those who answer. How many
# interviews will show it?
#
# First allow for nonresponse. If a share $q_0$ of each survey does not answer, a rise of $\Delta$
# among the rest is a rise of $(1 - q_0)\,\Delta$ in the whole sample, and the worst case takes away
# $q_0$. That leaves $\delta = (1 - q_0)\, \Delta - q_0$, so a nonresponse of 2% shrinks our 0.05 to
# 0.029.
#
# Then $\delta$ must exceed the critical value $z$, and for a power of 80% it needs 0.84 standard
# errors to spare, since that is the normal distribution's 80th percentile. If $p$ and $p'$ are the
# two worst-case shares, each survey needs about
#
# $$
# n = (z + 0.84)^2 \ \frac{p (1 - p) + p' (1 - p')}{\delta^2}.
# $$


# %%
def interviews(before, after, nonresponse, z=2.748):  # z is for three answers, from the table above
    p, p_later = (1 - nonresponse) * before + nonresponse, (1 - nonresponse) * after
    variance = p * (1 - p) + p_later * (1 - p_later)
    return (z + norm.ppf(0.8)) ** 2 * variance / (p_later - p) ** 2 if p_later > p else np.inf


# %% [markdown]
# That is a large-sample formula, so our stored study also ran the direct method on surveys of the
# planned sizes. Its power came within about two points of the aim.

# %% tags=["hide-input"]
# Tabulate the planned sizes, and the power that the stored study found for them
rows = [["Nonresponse", "Interviews per survey", "Power, in 1,000 simulated pairs"]]
for rate, n, found in zip((0, 0.02, 0.04), planned.n, planned.significant, strict=True):
    assert abs(n / interviews(0.25, 0.30, rate) - 1) < 0.001
    rows.append([f"{rate:.0%}", f"{round(n, -2):,}", f"{found:.0%}"])
show.table("planning", Table("", rows))

# %% tags=["hide-input"]
# Draw the interviews needed against nonresponse
figure, axes = canvas(6.4, 3.4)
for rise, colour in ((0.02, "C3"), (0.05, "C0"), (0.10, "C2")):
    limit = 100 * rise / (1 + rise)
    rates = np.linspace(0, limit, 300)[:-1]
    axes.semilogy(rates, [interviews(0.25, 0.25 + rise, r / 100) for r in rates], color=colour)
    axes.axvline(limit, color=colour, linestyle=":")
    axes.text(limit + 0.1, 330, f"A rise of\n{100 * rise:.0f} points", color=colour)
ticks = [1000, 10_000, 100_000, 1_000_000]
axes.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
axes.set(xlim=(0, 11), ylim=(250, 1e6), ylabel="Interviews per survey")
axes.set_xlabel("Item nonresponse in each survey (%)")
alt = "Three curves of interviews needed, each shooting up towards its own dotted vertical line."
show.figure("planning", figure, alt)

# %% [markdown]
# **Figure 9.5.** The interviews needed grow without limit as nonresponse approaches
# $\Delta / (1 + \Delta)$, where $\delta = 0$.
#
# Beyond that point the nonrespondents alone could explain the rise, even in a census. So getting a
# few more people to answer can be worth more than interviewing thousands of others. If your survey
# has weights or clusters, multiply $n$ by its design effect
# ([chapter 10](10_survey_practice.ipynb)).
#
# ## Which method to choose
#
# **Use the direct method,** unless one of these describes you.
#
# | You want | Use |
# |---|---|
# | One mean or share that you named in advance | `ol.compare_means` |
# | The moves in the optimal plans, or a long-established kind of test | The paper's method |
# | Only a test, assuming that nonrespondents are like the rest | A usual test, as in chapter 1 |
#
# The paper's method is still the default of `ol.infer`, because this book is a reproduction, and a
# call with no options should do what the paper does. Whichever you use, choose it before you see
# any result.
#
# ## Recap
#
# - A confidence region must be right about all the shares, so its projection on one number is wide.
# - The direct method bounds each reported number as a sum of mean scores, and divides $\alpha$
#   among them.
# - It has less power than a test aimed at the right kind of change. In return it gives a size, and
#   needs no assumption about the nonrespondents.
# - To claim that little changed, test for equivalence.
# - Once nonresponse could explain a change, no sample size can establish it.
#
# ## Exercises
#
# **1.** The textbook test needs only 1.96 standard errors. Why not pick the threshold with the
# largest change, and test just that one?
#
# <details>
# <summary>Solution</summary>
#
# The 1.96 is for a threshold that was named before you saw the data. Picking the largest of several
# gives noise several chances. The direct method's 2.75 has paid for looking at both thresholds, at
# the mean and at $D$.
#
# </details>
#
# **2.** In a sample of 30, everybody says Yes. Write a program that finds the 95% lower bound on
# the share of Yes by the bootstrap, and by Gaffke's test.
#
# <details>
# <summary>Solution</summary>
#
# ```python
# rng, answers = np.random.default_rng(0), np.ones(30)
# resampled = rng.choice(answers, (10_000, 30)).mean(axis=1)
# for means in (resampled, random_means(answers, rng)):
#     print(f"{np.quantile(means, 0.05):.3f}")
# ```
#
# ```text
# 1.000
# 0.905
# ```
#
# Every resample is all Yes, because the bootstrap cannot imagine an answer that it has not seen.
# Gaffke's bound is $0.05^{1/30}$, the share at which 30 Yes in a row have a chance of 5%.
#
# </details>
#
# ## Further reading
#
# - The manual [derives the direct method](../docs/direct.md) in full.
#   [Appendix 2](A2_outer_bounds.ipynb) has another attempt at a shorter interval.
# - In a textbook, look up *simultaneous confidence intervals*, *Clopper–Pearson interval*,
#   *Bayesian bootstrap*, *equivalence testing* and *power analysis*.
#
# Next: [10. Survey practice](10_survey_practice.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
before, after = (538 + 5) / 2044, 786 / 2538
error = np.sqrt(before * (1 - before) / 2044 + after * (1 - after) / 2538)
quoted([x.shares[1], y.shares[1], after - before, (after - before) / error], "0.26 0.31 0.044 3.3")
quoted([-ol.identify(x, y).crossings[0].high, chi2.isf(0.05, 6) ** 0.5], "0.044 3.55")
C = np.cumsum(notebook.respondent_shares(x) - notebook.respondent_shares(y))[:2]
quoted(
    [*C, -C.sum(), C[1] - C[0], 0.012 + 0.015 + 0.0015 + 0.02], "-0.047 -0.021 0.068 0.026 0.0485"
)
quoted([bound, clopper_pearson], "0.087 0.087")
assert 0 < least_rise + direct.crossings[0].high < 0.001
quoted(norm.isf([0.003, 0.0075, 0.00025, 0.02, 0.2]), "2.748 2.43 3.48 2.05 0.84")
assert "+0.6 to +8.8" in repr(direct) and 0.113 < direct.discrepancy.high <= 0.114
assert np.ptp(top_box.difference) < 1.2 * 100 * 2 * 1.96 * error
quoted(0.98 * 0.05 - 0.02, "0.029")
shift, polarization, unlucky, selective = (power[name] for name in power.columns[1:])
quoted([shift.mann_whitney, shift.direct, *sorted(selective[:3])[::2]], "0.89 0.77 0.20 0.35")
assert abs(shift.mean_rank - shift.mann_whitney) < 0.02 and shift.paper < 0.5
assert polarization.idxmax() == "chi_squared" and polarization.direct - polarization.paper < 0.05
assert unlucky.complete_case > 0.7 and selective.complete_case > 0.2
assert unlucky[4:].max() < 0.1 and selective[4:].max() < 0.005 and list(power.index)[-1] == "paper"
quoted(planned.significant, "0.80 0.80 0.80", slack=0.02)
covers = pd.read_csv(coverage_results()).query("method == 'bootstrap'").coverage
assert list(covers > 0.93).count(True) == 4 == len(covers) - 1
if default_run:
    assert "0.000 to 0.144" in repr(ol.infer(x, y, cells=False, progress=False))
    assert np.ptp(ours.discrepancy) < 2 / 3 * np.ptp(theirs.certified.discrepancy)
    quoted(check.to_frame().coverage[1], "0.67", slack=0.05)
