# %% [markdown]
# # 11. A change in the answers, or in who answers?
#
# The General Social Survey gives Americans a vocabulary test of ten words. In 1978 they got 5.96
# right on average, and in 2016 they got 6.02. It seems that nothing happened. But in those years
# schooling rose a great deal, and people with more schooling score higher. **How can the average
# have stood still?**
#
# A population can change in two ways. Its groups can answer differently, or the mix of groups, its
# **composition**, can shift. By the end of this chapter you can split a change into those two
# parts, say why the crossings split exactly and $D$ does not, and put bounds on the result. Section
# 6.1 of [the paper](https://arxiv.org/abs/2604.12611) suggests this and leaves it for future work,
# so what follows is ours. It is bookkeeping, and makes no claim about causes.

# %% tags=["parameters"]
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated surveys of the coverage check
replications = 50  # pairs of surveys in each row of that check
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import warnings
from itertools import product

import numpy as np

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.datasets import shipped
from ordinal_lib.display import Table, span
from ordinal_lib.notebook import agree, canvas, quoted, respondent_shares

show, default_run = notebook.start("11", edition=2)

# %% [markdown]
# ## The puzzle
#
# The counts are real. They come without the survey's own weights and clusters, so we must treat
# them as simple random samples, and our confidence bounds are likely too narrow for the real
# United States. We keep each year as a table with a row for each level of schooling. Column 0 holds
# the people with no score, and the other eleven hold the scores from 0 to 10.

# %%
schooling = ["Under 12", "12", "13 to 15", "16", "Over 16"]  # years
words = np.arange(11)
counts = ol.read_counts(shipped("gss_vocabulary.csv"))


def table_of(year):
    groups = [counts[f"{year}: {level} years"] for level in schooling]
    return np.array([[group.missing, *group.counts] for group in groups])


early, late = table_of(1978), table_of(2016)
a, b = early.sum(axis=1) / early.sum(), late.sum(axis=1) / late.sum()  # the two compositions

# %% tags=["hide-input"]
# Draw the composition, and each group's mean score
places = np.arange(5)
means = [table[:, 1:] @ words / table[:, 1:].sum(axis=1) for table in (early, late)]
figure, (left, right) = canvas(8, 3.2, 2, sharex=True)
left.bar(places - 0.2, a, 0.4, label="1978")
left.bar(places + 0.2, b, 0.4, label="2016", hatch="//", edgecolor="white")
left.set(title="Who was asked", ylabel="Share of the sample")
right.plot(places, means[0], "o-", label="1978")
right.plot(places, means[1], "s--", label="2016")
right.set(title="How they scored", ylabel="Mean words right, among respondents")
for axes in (left, right):
    axes.set(xticks=places, xticklabels=schooling, xlabel="Years of schooling")
    axes.legend()
alt = "Left, schooling shifts upwards from 1978 to 2016. Right, four of five groups score lower."
show.figure("puzzle", figure, alt)

# %% [markdown]
# **Figure 11.1.** The share with under 12 years of schooling fell from 0.32 to 0.13. Meanwhile
# the four other groups scored lower than before, by half a word to a whole one. Two large changes
# hide each other.
#
# ## The smallest case
#
# Take a made-up country with two groups, and a test that people pass or fail.
#
# | | Less schooled | More schooled | Everybody |
# |---|---|---|---|
# | Composition before, $a$ | 0.75 | 0.25 | |
# | Share who pass before | 0.4 | 0.8 | 0.5 |
# | Composition after, $b$ | 0.25 | 0.75 | |
# | Share who pass after | 0.3 | 0.7 | 0.6 |
#
# Each group got worse by 0.1, and the country got better by 0.1. This is *Simpson's paradox*. To
# untangle it, invent a third country, with the later pass rates and the earlier composition. There,
# $0.75 \times 0.3 + 0.25 \times 0.7 = 0.4$ would pass. Now go from before to after by way of it.

# %% tags=["hide-input"]
# Draw the detour
figure, axes = canvas(6.4, 3)
stops = {"Before": 0.5, "After, at the\nearlier composition": 0.4, "After": 0.6}
axes.plot(list(stops), list(stops.values()), "o", color="0.2")
legs = [(0, 1, "Within groups: −0.1", "C1", (0.36, 0.415))]
legs.append((1, 2, "Composition: +0.2", "C0", (1.78, 0.47)))
legs.append((0, 2, "In all: +0.1", "0.2", (0.9, 0.57)))
heights = list(stops.values())
for start, end, name, colour, place in legs:
    arrow = {"arrowstyle": "-|>", "color": colour, "lw": 1.8, "shrinkA": 6, "shrinkB": 6}
    axes.annotate("", (end, heights[end]), (start, heights[start]), arrowprops=arrow)
    axes.text(*place, name, color=colour, ha="center")
axes.set(ylabel="Share who pass", ylim=(0.36, 0.64), xlim=(-0.2, 2.25), yticks=[0.4, 0.5, 0.6])
alt = "An arrow rises from 0.5 to 0.6. A detour first falls to 0.4, and then rises to 0.6."
show.figure("detour", figure, alt)

# %% [markdown]
# **Figure 11.2.** The first leg changes only the answers, and the second only the composition. With
# their signs they add up: $-0.1 + 0.2 = 0.1$. Their sizes do not: $0.1 + 0.2$ is three times the
# change that we see.
#
# ## Reweighting
#
# In symbols, let group $g$ have the share $a_g$ of the population before and $b_g$ after. Let its
# answers have the distribution $\mu_g$ before and $\nu_g$ after. The two populations, and the
# invented one between them, are
#
# $$
# \mu = \sum_g a_g\, \mu_g, \qquad \nu^* = \sum_g a_g\, \nu_g, \qquad \nu = \sum_g b_g\, \nu_g.
# $$
#
# To get $\nu^*$ from the later survey, let each person in group $g$ count $a_g / b_g$ times. In the
# small case that is 3 for the less schooled, and $1/3$ for the rest. This is just a survey weight,
# as in [chapter 10](10_survey_practice.ipynb), so the library needs nothing new. We write the table
# out as one row per person, and name the groups as strata, since their shares are now set by us and
# not by chance.


# %%
def at_composition(table, wanted, name=None):
    """The people of a table of counts as one Sample, reweighted to the wanted composition."""
    # Each person's row and column in the table.
    group, column = (np.repeat(index, table.ravel()) for index in np.indices(table.shape))
    score = np.where(column == 0, np.nan, column - 1)
    weight = wanted / (table.sum(axis=1) / table.sum())
    design = {"survey_weight": weight[group], "stratum": group}
    return ol.Sample.from_responses(score, order=range(table.shape[1] - 1), name=name, **design)


small_after = np.array([[0, 70, 30], [0, 90, 210]])  # no answer, fail, pass
invented = at_composition(small_after, np.array([0.75, 0.25]))
agree("Share who pass", by_hand=0.75 * 0.3 + 0.25 * 0.7, library=invented.shares[-1])

# %% [markdown]
# This needs people from every group in the later survey. A group that has vanished cannot be
# weighted up, and one that has nearly vanished leaves a few people to speak for many.
#
# Now the real surveys. Reweighting a survey to its own composition leaves its shares as they were.
# For the moment we ignore sampling error, and drop those with no score after reweighting. (That
# shifts each composition a little. A later section does without it.)

# %%
x = at_composition(early, a, "1978")
y_star = at_composition(late, a, "2016 at 1978's schooling")
y = at_composition(late, b, "2016")

mu, nu_star, nu = (respondent_shares(sample) for sample in (x, y_star, y))
np.round([mu @ words, nu_star @ words, nu @ words], 2)

# %% [markdown]
# At 1978's schooling, the mean of 2016 is 5.54. So the mean fell by 0.42 within groups, and the
# composition added 0.48. But a mean [lets opposite moves cancel](01_axioms.ipynb), so let us look
# at every threshold.
#
# ## The crossings split exactly
#
# Subtract and add the invented population's cumulative share. At every threshold $k$,
#
# $$
# \underbrace{F_\mu(k) - F_\nu(k)}_{C_k} =
# \underbrace{F_\mu(k) - F_{\nu^*}(k)}_{\text{within groups, } W_k} +
# \underbrace{F_{\nu^*}(k) - F_\nu(k)}_{\text{composition, } Z_k}.
# $$
#
# The names fit because a cumulative share is an average over the groups:
#
# $$
# W_k = \sum_g a_g \big( F_{\mu_g}(k) - F_{\nu_g}(k) \big), \qquad
# Z_k = \sum_g (a_g - b_g)\, F_{\nu_g}(k).
# $$
#
# The first is zero if no group changed its answers. The second is zero if the composition stood
# still, or if all the groups answer alike.

# %%
C, W, Z = (np.cumsum(p - q)[:-1] for p, q in [(mu, nu), (mu, nu_star), (nu_star, nu)])

whole = ol.identify(x, y, nonrandom_share=0)
assert np.allclose(W + Z, np.array(whole.crossings)[:, 0])  # all ten; we show one
agree("Net crossing from 7 words to 8", two_parts=W[7] + Z[7], library=whole.crossings[7].low)

# %% tags=["hide-input"]
# Draw the two parts of every crossing
thresholds = [f"{k} | {k + 1}" for k in range(10)]
figure, axes = canvas(7.2, 3.7)
axes.bar(np.arange(10) - 0.18, W, 0.36, color="C1", hatch="//", ec="white", label="Within groups")
axes.bar(np.arange(10) + 0.18, Z, 0.36, color="C0", label="Composition")
axes.plot(C, "ko-", markersize=4, linewidth=1, label="Their sum: the change that we see")
axes.axhline(0, color="black", linewidth=0.8)
axes.set(xticks=range(10), xticklabels=thresholds, xlabel="Threshold, in words right")
axes.set(ylabel="Net share moving up", title="1978 to 2016, among respondents (plug-in)")
axes.legend(loc="lower left")
alt = "Composition bars point up throughout. Within-group bars point down at the high thresholds."
show.figure("split", figure, alt)

# %% [markdown]
# **Figure 11.3.** The composition part is positive at every threshold. Within groups, the low
# scores hardly changed and the high ones became rarer. So the black line is above zero on the left
# and below it on the right: the scores drew together, which the mean could not show.
#
# ## D does not split
#
# $D$ drops the signs before it adds, and $\lvert W_k + Z_k \rvert$ is at most
# $\lvert W_k \rvert + \lvert Z_k \rvert$. So all that is left is the **triangle inequality**, that
# a detour is never shorter:
#
# $$
# D(\mu, \nu) \le D(\mu, \nu^*) + D(\nu^*, \nu).
# $$
#
# The two sides are equal only if the parts never point opposite ways at a threshold. Where they do,
# the smaller part cancels as much of the larger, and so is lost twice.

# %%
D_all, D_within, D_mix = (ol.discrepancy(*p) for p in [(mu, nu), (mu, nu_star), (nu_star, nu)])

cancelled = 2 * np.minimum(np.abs(W), np.abs(Z))[W * Z < 0].sum()
agree("D in all", parts_less_cancelled=D_within + D_mix - cancelled, library=D_all)

# %% [markdown]
# Here $D$ is 0.43 within groups and 0.48 for the composition, but only 0.28 in all. So **never
# report "the share of $D$ that is due to composition"**. It would be 170% here, and the part within
# groups 160%. Report the three distances, and split the crossings.
#
# ## Carrying nonresponse through
#
# In 1978, 42 people have no score, and in 2016, 23. We know their schooling, so they were
# reweighted with everybody else. (Ten people whose schooling is unknown are not in the counts, and
# our bounds do not cover them.) In $\nu^*$ the share with no score is $\sum_g a_g\, q_{g0}$, where
# $q_{g0}$ is group $g$'s nonresponse in 2016. Any allocation of that share can be had by making the
# same allocation in every group. So the identified set of $\nu^*$ is of the kind in
# [chapter 3](03_identification.ipynb), and `identify` gives sharp bounds on the part within groups.

# %%
within, total = ol.identify(x, y_star), ol.identify(x, y)

skipped = late[:, 0] / late.sum(axis=1)
agree("Nonresponse after reweighting", by_hand=a @ skipped, library=y_star.shares[0])

# %% [markdown]
# The composition part needs more care. It compares 2016 with itself, so **the same nonrespondents
# are on both sides**. `identify(y_star, y)` would let one person score 0 on one side and 10 on the
# other. Its bounds are valid, but too wide.
#
# The formula for $Z_k$ gives the sharp ones. Each group's nonrespondents can add from 0 to $q_{g0}$
# to its cumulative share, and that is multiplied by $a_g - b_g$. For the least $Z_k$, add them only
# in the groups that grew, and for the greatest, only in those that shrank.

# %%
F_early, F_late = (np.cumsum(t[:, 1:-1], axis=1) / t.sum(axis=1)[:, None] for t in (early, late))
swing = (a - b) * skipped
Z_bounds = ((a - b) @ F_late)[:, None] + [swing[swing < 0].sum(), swing[swing > 0].sum()]

# Check both formulas against the reweighted samples, at one allocation of the missing scores.
F, F_star, G = (sample.cdf_bounds[0][7] for sample in (x, y_star, y))
by_group = a @ (F_early - F_late)[:, 7], (a - b) @ F_late[:, 7]
title = "The two parts from 7 words to 8, if every missing score is 10"
agree(title, by_group=by_group, library=[F - F_star, F_star - G])

# %% tags=["hide-input"]
# Try every extreme allocation, and tabulate the bounds
corners = [(a - b) @ (F_late + (skipped * low)[:, None]) for low in product([0, 1], repeat=5)]
assert np.allclose(Z_bounds.T, [np.min(corners, axis=0), np.max(corners, axis=0)])
parts = {
    "Within groups": np.array(within.crossings),
    "Composition": Z_bounds,
    "In all": np.array(total.crossings),
    "Composition, taken as two surveys": np.array(ol.identify(y_star, y).crossings),
}
rows = [[name, span(ends[7], 3), span(ends.sum(axis=0), 2)] for name, ends in parts.items()]
header = ["Plug-in, worst case", "Change in the share with 8 or more", "Change in the mean"]
show.table("parts", Table("", [header, *rows]))

# %% [markdown]
# For these two measures, in the samples, both parts keep their sign whatever the missing scores
# were. The whole change in the mean does not. For any one allocation the parts still add up
# exactly. Their *bounds* do not, because no one allocation takes both parts to their low ends, or
# to their high ones.
#
# ## Sampling error
#
# To allow for sampling error we must say what we are estimating. We **take the composition that we
# reweight to as fixed**: the five numbers $a_g$ are a yardstick that we chose, and no estimate. The
# question is then how the two years' populations differ, when each is mixed by that yardstick.
#
# The two samples are independent, and each is a weighted one, so chapter 10 applies. We chose the
# direct method, since we need no cells. As with any survey weights, the bounds are **approximate**.

# %%
result = ol.infer(x, y_star, method="direct", alpha=alpha)
result

# %% [markdown]
# Each row is the share with at most so many words right, so a positive difference means that high
# scores became rarer. The mean rank is the mean number of words plus one. The figure repeats the
# rows of shares.

# %% tags=["hide-input"]
# Draw the crossings, with plots.crossings
show.table("bounds", result.to_frame())
figure = plots.crossings(result, title="Words right: 1978 to 2016, at 1978's schooling")
alt = "Bounds on the difference in ten cumulative shares. The last four lie above zero."
show.figure("crossings", figure, alt)

# %% [markdown]
# **Figure 11.4.** The part within groups, with nonresponse (thick) and with sampling error as well
# (thin).
#
# > **Default run.** At 1978's schooling, high scores became rarer. With approximate 95% confidence,
# > the share with eight words or more fell by at least 2.6 points, whatever the missing scores
# > were. The top four thresholds are significant, and the other six are not. So these bounds do
# > not establish a fall along the whole scale, and those on the mean just include zero.
#
# The least schooled of 2016 count 2.4 times each. So the library takes that year's 1,884 interviews
# as about 1,000 to 1,400, while 1978 keeps its 1,526. The least schooled rarely score high, so the
# shares with high scores are more precise than Kish's rule says. The library is cautious, and never
# goes above Kish's size.
#
# Do not run `infer(y_star, y)` for the composition part. Those are the same people, and every
# method here assumes two independent samples. We give that part no confidence bounds.
#
# ### Does the approximation hold?
#
# We check by simulation. Each made-up population has a composition, and shares of answers in each
# group. We draw a simple random sample from each, so that the groups' sizes vary, and do just what
# we did above: reweight both to the first sample's composition, and run the direct method. The
# truth is the two populations mixed by that same yardstick.
#
# The first row takes the real samples as the populations. In the others only the composition
# changes and nobody skips, so the true $D$ is zero and there is no width from nonresponse to hide
# in. The real weights are mild, so the third row shrinks the least schooled group to 0.02 of the
# later population, where each of its people counts about 16 times. The last row treats that case's
# reweighted counts as if they were real interviews, with no effective size, to show what a failure
# looks like.


# %% tags=["hide-input"]
# Simulate pairs of surveys, and count how often the bounds hold
def draw(mix, shares, n, rng):
    return rng.multinomial(n, (mix[:, None] * shares).ravel()).reshape(shares.shape)


def counted(shares, n):
    people = np.rint(n * shares)
    return ol.Sample(people[1:], missing=int(people[0]))


def as_interviews(table, wanted):
    return counted(at_composition(table, wanted).shares, table.sum())


def trial(populations, later_mix, make_sample, rng):
    """Whether the interval for D holds, and whether the crossings' bounds all do as well."""
    tables = [draw(*each, rng) for each in zip((a, later_mix), populations, (x.n, y.n))]
    yardstick = tables[0].sum(axis=1) / x.n
    samples = [make_sample(table, yardstick) for table in tables]
    found = ol.infer(*samples, method="direct", alpha=alpha)
    truth = ol.identify(*(counted(yardstick @ shares, 1e9) for shares in populations))
    outer, inner = (np.array([each.discrepancy, *each.crossings]) for each in (found, truth))
    holds = (outer[:, 0] <= inner[:, 0]) & (inner[:, 1] <= outer[:, 1])
    return holds[0], holds.all()


real = [table / table.sum(axis=1, keepdims=True) for table in (early, late)]
answered = np.c_[np.zeros(5), late[:, 1:] / late[:, 1:].sum(axis=1, keepdims=True)]
shrunken = np.r_[0.02, 0.98 * b[1:] / b[1:].sum()]
scenarios = {
    "Like the real surveys": (real, b, at_composition),
    "Only the composition changes": ([answered] * 2, b, at_composition),
    "One group nearly vanishes": ([answered] * 2, shrunken, at_composition),
    "The same, taken as real interviews": ([answered] * 2, shrunken, as_interviews),
}
rates = {}
with warnings.catch_warnings(action="ignore", category=ol.DataWarning):
    for number, (name, scenario) in enumerate(scenarios.items()):
        rng = np.random.default_rng([seed, number])
        rates[name] = np.mean([trial(*scenario, rng) for _ in range(replications)], axis=0)
rows = [[name, *(f"{rate:.3f}" for rate in pair)] for name, pair in rates.items()]
noise = np.sqrt(alpha * (1 - alpha) / replications)
heading = f"Coverage in {replications:,} pairs: the aim is {1 - alpha:g}, ± {noise:.3f} by chance"
show.table("coverage", Table(heading, [["", "Interval for D", "All bounds hold"], *rows]))

# %% [markdown]
# > **Default run.** In the first three rows the bounds hold at least as often as they claim. In the
# > last they often find a change that is not there, so the effective size is doing real work.
#
# A run this short can show only a gross failure, so
# [Performance](../docs/performance.md#reweighting) has a longer run. Neither is a proof. With a
# still smaller group, or a rare answer that only it gives, expect the failures of
# [chapter 10](10_survey_practice.ipynb#where-ours-is-only-approximate).
#
# ## What the split does not say
#
# - **That schooling caused anything.** $\nu^*$ is not what would have happened had schooling stood
#   still. When college spreads, other kinds of people go, so "16 years" does not pick out the same
#   sort of person in both years. Every group's score can fall with nobody knowing fewer words
#   (exercise 2).
# - **That the rest is not composition too.** We held one thing fixed. A shift in age or in first
#   language is counted as "within groups".
# - **That it is the only split.** We could as well have taken 1978 to 2016's schooling
#   (exercise 1). Say which yardstick you used.
# - **Anything about the yardstick's own error.** The bounds are for these five $a_g$, and not for
#   the true composition of 1978, which they only estimate.
#
# To do this on your own survey, multiply the **later** wave's survey weights by $a_g / b_g$, and
# leave the earlier wave's alone. Pass the result as `survey_weight`. If there are no survey
# weights, start from 1 and name the groups as strata, as we did. If the survey has a design, take
# both compositions from its weighted shares, and keep its own `psu` and `stratum`. Our simulation
# does not cover that case.
#
# ## Recap
#
# - Reweighting one wave to the other's composition invents a population between the two.
# - Each net crossing is exactly the part within groups plus the part from composition. $D$ obeys
#   only the triangle inequality, since the parts can cancel.
# - The part within groups is an ordinary comparison of weighted samples, with sharp plug-in bounds
#   and approximate confidence bounds. The composition part has the same people on both sides.
# - The split describes, and does not explain.
#
# ## Exercises
#
# **1.** Take the other detour, through 1978's answers at 2016's schooling. Will the part within
# groups be larger or smaller? Use Figure 11.1, and then try it.
#
# <details>
# <summary>Solution</summary>
#
# Larger. The well-schooled groups fell most, and they count for more in 2016. Comparing
# `at_composition(early, b)` with `y`, among respondents, the mean falls by 0.58 in place of 0.42.
# The two detours give the same split of the mean when every group's mean changes by the same
# amount, as in the smallest case.
#
# </details>
#
# **2.** Three equally large kinds of people always score 4, 6 and 8. At first only the last kind
# goes to college, and later the middle kind does too. What happens to each group's mean, and what
# does the split say?
#
# <details>
# <summary>Solution</summary>
#
# Without college the mean falls from 5 to 4, and with it from 8 to 7. So the split finds a fall of
# 1 within groups, and a rise of 1 from composition. Yet nobody's score changed, and college taught
# nobody a word. The arithmetic is right, and either causal reading would be wrong.
#
# </details>
#
# **3.** Can the part within groups have $D = 0$ although every group changed its answers?
#
# <details>
# <summary>Solution</summary>
#
# Yes. $W_k$ averages the groups' net crossings with their signs. If one half of the population
# moves up and the other half makes the opposite move, they cancel. To see that, compare the waves
# within each group, with `infer_many`.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): the end of Section 6.1. For such decompositions
#   in economics it points to [Firpo, Fortin and Lemieux (2018)](../docs/references.md#composition).
# - The [data page](../data/README.md) credits the counts.
#
# That ends the book. To use it on a survey of your own, copy [chapter 8](08_your_data.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([mu @ words, nu_star @ words, nu @ words, W.sum(), Z.sum()], "5.96 5.54 6.02 -0.42 0.48")
quoted(
    [a[0], b[0], a[0] / b[0], a[0] / 0.02, x.missing, y.missing, y.n], "0.32 0.13 2.4 16 42 23 1884"
)
falls = (means[0] - means[1])[1:]
quoted([falls.min(), falls.max()], "0.5 1")
assert (Z > 0).all() and np.abs(W[:5]).max() < 0.02 and (C[1:7] > 0).all() and (C[7:] < 0).all()
quoted([D_within, D_mix, D_all, D_mix / D_all, D_within / D_all], "0.43 0.48 0.28 1.7 1.6")
for ends in (lambda part: parts[part][7], lambda part: parts[part].sum(axis=0)):
    assert ends("Within groups")[1] < 0 < ends("Composition")[0]
assert parts["In all"].sum(axis=0).prod() < 0
assert (np.diff(parts["Within groups"] + Z_bounds) > np.diff(parts["In all"])).all()
quoted((nu - respondent_shares(at_composition(early, b))) @ words, "-0.58")
if default_run:
    assert [high < 0 or low > 0 for low, high in result.crossings] == [False] * 6 + [True] * 4
    assert result.crossings[7].high < -0.026 and 0 < result.mean_difference.high < 0.05
    assert "991 to 1,363" in " ".join(repr(result).split())
    *sound, mistaken = rates.values()
    assert np.min(sound) >= 0.95 and np.max(mistaken) < 0.8
