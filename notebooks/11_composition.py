# %% [markdown]
# # 11. A change in the answers, or in who answers?
#
# The General Social Survey gives Americans a vocabulary test of ten words. In 1978 they got 5.96
# right on average, and in 2016 they got 6.02. It seems that nothing happened. But in those years
# schooling rose a great deal, and people with more schooling score higher. **How can the average
# have stood still?**
#
# A population can change because its groups answer differently, or because the mix of groups, its
# **composition**, shifts. By the end of this chapter you will be able to make a **decomposition**
# of a change into those two parts, and put bounds on it. Section 6.1 of
# [the paper](https://arxiv.org/abs/2604.12611) leaves this for future work, so we adapt a method
# that demographers and labour economists have long used.

# %% tags=["parameters", "hide-input"]
# Set the parameters
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated surveys of the coverage check
replications = 50  # pairs of surveys in each row of that check
output = "output"  # the folder in which figures and tables are saved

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
# The counts are real, but they come without the survey's weights and clusters, so our confidence
# bounds are likely too narrow for the real United States. Each year is a table with a row for each
# level of schooling. Column 0 holds the people with no score, and the others the scores from 0 to
# 10.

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
# untangle it, imagine a **counterfactual** country with the later pass rates and the earlier
# composition. There, $0.75 \times 0.3 + 0.25 \times 0.7 = 0.4$ would pass. Now go from before to
# after by way of it.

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
# **Figure 11.2.** The first leg changes only the answers within groups, and the second only the
# composition. With their signs they add up to the whole change.
#
# Demographers know this as the **Kitagawa decomposition** (1955), and call the counterfactual
# rate *directly standardized*. Economists know its regression form as the **Oaxaca–Blinder
# decomposition** (1973), in which the part within groups is the *structure effect*, or the
# unexplained part, and the other is the *composition effect*.
#
# ## Reweighting
#
# DiNardo, Fortin and Lemieux (1996) extended the idea from means to whole distributions, which is
# what we need. Let group $g$ have the share $a_g$ of the population before and $b_g$ after, and let
# its answers have the distribution $\mu_g$ before and $\nu_g$ after. The two populations, and the
# **counterfactual distribution** between them, are
#
# $$
# \mu = \sum_g a_g\, \mu_g, \qquad \nu^* = \sum_g a_g\, \nu_g, \qquad \nu = \sum_g b_g\, \nu_g.
# $$
#
# To get $\nu^*$ from the later survey, let each person in group $g$ count $a_g / b_g$ times. This
# is just a survey weight, as in [chapter 10](10_survey_practice.ipynb), so the library needs
# nothing new. We name the groups as strata, since their shares are now set by us and not by chance.


# %%
def at_composition(table, wanted, name=None):
    """The people of a table of counts as one Sample, reweighted to the wanted composition."""
    cell = np.repeat(np.arange(table.size), table.ravel())  # one entry for each person
    group, column = np.unravel_index(cell, table.shape)
    score = np.where(column == 0, np.nan, column - 1)
    weight = wanted / (table.sum(axis=1) / table.sum())
    design = {"survey_weight": weight[group], "stratum": group}
    return ol.Sample.from_responses(score, order=range(table.shape[1] - 1), name=name, **design)


small_after = np.array([[0, 70, 30], [0, 90, 210]])  # no answer, fail, pass
counterfactual = at_composition(small_after, np.array([0.75, 0.25]))
agree("Share who pass", by_hand=0.75 * 0.3 + 0.25 * 0.7, library=counterfactual.shares[-1])

# %% [markdown]
# This needs people from every group in the later survey, a condition called *common support*.
#
# Now we reweight the real surveys. For the moment we ignore sampling error, and drop those with no
# score after reweighting.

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
# ## The CDF differences decompose exactly
#
# Subtract and add the counterfactual CDF. At every threshold $k$,
#
# $$
# F_\mu(k) - F_\nu(k) =
# \underbrace{\sum_g a_g \big( F_{\mu_g}(k) - F_{\nu_g}(k) \big)}_{\text{within groups, } W_k} +
# \underbrace{\sum_g (a_g - b_g)\, F_{\nu_g}(k)}_{\text{composition, } Z_k}.
# $$
#
# The first part is zero if no group changed its answers. The second is zero if the composition
# stood still, or if all the groups answer alike.

# %%
C, W, Z = (np.cumsum(p - q)[:-1] for p, q in [(mu, nu), (mu, nu_star), (nu_star, nu)])

whole = ol.identify(x, y, nonrandom_share=0)
agree("CDF difference at 7 words", two_parts=W[7] + Z[7], library=whole.crossings[7].low)

# %% tags=["hide-input"]
# Draw the two parts of every CDF difference
thresholds = [f"{k} | {k + 1}" for k in range(10)]
figure, axes = canvas(7.2, 3.7)
axes.bar(np.arange(10) - 0.18, W, 0.36, color="C1", hatch="//", ec="white", label="Within groups")
axes.bar(np.arange(10) + 0.18, Z, 0.36, color="C0", label="Composition")
axes.plot(C, "ko-", markersize=4, linewidth=1, label="Their sum: the change that we see")
axes.axhline(0, color="black", linewidth=0.8)
axes.set(xticks=range(10), xticklabels=thresholds, xlabel="Threshold, in words right")
axes.set(
    ylabel="CDF difference (positive is upwards)", title="1978 to 2016, among respondents (plug-in)"
)
axes.legend(loc="lower left")
alt = "Composition bars point up throughout. Within-group bars point down at the high thresholds."
show.figure("split", figure, alt)

# %% [markdown]
# **Figure 11.3.** The composition effect is positive at every threshold. Within groups, the low
# scores hardly changed and the high ones became rarer. So the black line is above zero on the left
# and below it on the right: the scores drew together, which the mean could not show.
#
# ## D does not decompose
#
# $D$ drops the signs before it adds, so all that is left is the **triangle inequality**:
#
# $$
# D(\mu, \nu) \le D(\mu, \nu^*) + D(\nu^*, \nu).
# $$
#
# The two sides are equal only if the parts never point opposite ways at a threshold. Where they do,
# they partly cancel. Parts of $+0.09$ and $-0.07$ have sizes that add up to 0.16, but the change
# that we see is 0.02.

# %%
D_all, D_within, D_mix = (ol.discrepancy(*p) for p in [(mu, nu), (mu, nu_star), (nu_star, nu)])

cancelled = 2 * np.minimum(np.abs(W), np.abs(Z))[W * Z < 0].sum()
agree("D in all", parts_less_cancelled=D_within + D_mix - cancelled, library=D_all)

# %% [markdown]
# Here $D$ is 0.43 within groups and 0.48 for the composition, but only 0.28 in all. So **never
# report "the share of $D$ that is due to composition"**, which here would be 170%. Report the three
# distances, and decompose the CDF differences.
#
# ## Allowing for nonresponse
#
# In 1978, 42 people have no score, and in 2016, 23. We know their schooling, so they were
# reweighted with everybody else. (Ten people whose schooling is unknown are not in the counts.)
# After reweighting, 1.5% have no score, and they may still have any score at all. So
# [chapter 3](03_identification.ipynb) applies as it stands, and `ol.identify` gives sharp bounds on
# the part within groups.

# %%
within, total = ol.identify(x, y_star), ol.identify(x, y)

nonresponse = late[:, 0] / late.sum(axis=1)
agree("Nonresponse after reweighting", by_hand=a @ nonresponse, library=y_star.shares[0])

# %% [markdown]
# The composition effect needs more care. It compares 2016 with itself, so **the same nonrespondents
# are on both sides**, and treating the sides as two surveys would let one person score both 0 and
# 10. The formula for $Z_k$ gives sharp bounds. To make it least, put the nonrespondents below the
# threshold only in the groups that grew, and to make it greatest, only in those that shrank.

# %%
F_late = np.cumsum(late[:, 1:-1], axis=1) / late.sum(axis=1)[:, None]
Z_above = (a - b) @ F_late  # with every nonrespondent above the threshold
swing = (a - b) * nonresponse  # what each group's nonrespondents add if they are below it
Z_bounds = np.c_[Z_above + swing[swing < 0].sum(), Z_above + swing[swing > 0].sum()]

# %% tags=["hide-input"]
# Try every extreme allocation, and tabulate the bounds
corners = [(a - b) @ (F_late + (nonresponse * low)[:, None]) for low in product([0, 1], repeat=5)]
assert np.allclose(Z_bounds.T, [np.min(corners, axis=0), np.max(corners, axis=0)])
parts = {
    "Within groups": np.array(within.crossings),
    "Composition": Z_bounds,
    "In all": np.array(total.crossings),
}
rows = [[name, span(ends[7], 3), span(ends.sum(axis=0), 2)] for name, ends in parts.items()]
header = ["Plug-in, worst case", "Change in the share with 8 or more", "Change in the mean"]
show.table("parts", Table("", [header, *rows]))

# %% [markdown]
# In the samples, both parts keep their sign on these two measures whatever the missing scores were.
# The whole change in the mean does not.
#
# ## Allowing for sampling error
#
# We take the composition that we reweight to as fixed, so the five numbers $a_g$ are a **standard
# population** that we chose, and not an estimate. The two samples are then independent and
# weighted, so `ol.infer` applies as in chapter 10, and its bounds are **approximate**.

# %%
result = ol.infer(x, y_star, method="direct", alpha=alpha)
result

# %% [markdown]
# Each row is the share with at most so many words right, and the difference is the later share less
# the earlier. That is the opposite sign to $W_k$, so here a positive difference means that high
# scores became rarer. (The mean rank is the mean number of words plus one.)

# %% tags=["hide-input"]
# Draw the cumulative shares, with plots.crossings
show.table("bounds", result.to_frame())
figure = plots.crossings(result, title="Words right: 1978 to 2016, at 1978's schooling")
alt = "Bounds on the difference in ten cumulative shares. The last four lie above zero."
show.figure("crossings", figure, alt)

# %% [markdown]
# **Figure 11.4.** At 1978's schooling, high scores became rarer. At 95% the top four thresholds are
# significant, and the share with eight words or more fell by at least 2.6 points. The other six
# thresholds, and the mean, are inconclusive.
#
# We give the composition effect no confidence bounds. Its two sides are the same people under
# different weights, so do not pass them to `ol.infer` as two samples.
#
# ### Does the approximation hold?
#
# To check, we simulate pairs of surveys and analyse them in the same way. The first row takes the
# real samples as the populations. In the others only the composition changes, so the true $D$ is
# zero. The third row shrinks the least schooled to 2% of the later population, where each of them
# counts about 16 times, and the last row wrongly treats those reweighted counts as real interviews.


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
    """Whether the interval for D holds, and whether all the other bounds do as well."""
    tables = [draw(*each, rng) for each in zip((a, later_mix), populations, (x.n, y.n))]
    standard = tables[0].sum(axis=1) / x.n
    samples = [make_sample(table, standard) for table in tables]
    found = ol.infer(*samples, method="direct", alpha=alpha)
    truth = ol.identify(*(counted(standard @ shares, 1e9) for shares in populations))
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
rows = [[name, *(round(rate * replications) for rate in pair)] for name, pair in rates.items()]
heading = f"Pairs of surveys, out of {replications:,}, in which the {result.level()} bounds held"
show.table("coverage", Table(heading, [["", "The interval for D", "All the bounds"], *rows]))

# %% [markdown]
# In the first three rows the bounds hold at least as often as they claim, as they do in a
# [longer run](../docs/performance.md#reweighting). In the last they often find a change that is not
# there. With a still smaller group, expect the failures of
# [chapter 10](10_survey_practice.ipynb#where-the-approximation-fails).
#
# ## What the decomposition does not say
#
# - **That schooling caused anything.** Despite its name, the counterfactual is not what would have
#   happened had schooling stood still. When college spreads, other kinds of people go, so every
#   group's score can fall with nobody knowing fewer words (exercise 2).
# - **That all composition has been removed.** We held one thing fixed. A shift in age or in first
#   language is counted as "within groups".
# - **That it is the only decomposition.** We could as well have reweighted 1978 to 2016's schooling
#   (exercise 1). This is the *index number problem*, so say which standard population you used.
#
# To do this on your own survey, multiply the later wave's survey weights by $a_g / b_g$, with both
# compositions taken from the weighted shares, and keep the survey's own clusters and strata. Our
# simulation does not cover clusters.
#
# ## Recap
#
# - Reweighting one wave to the other's composition gives a counterfactual distribution.
# - Each CDF difference is exactly the part within groups plus the composition effect. $D$ obeys
#   only the triangle inequality, since the parts can cancel.
# - A decomposition describes a change, and does not explain it.
#
# ## Exercises
#
# **1.** Write a program that takes 2016 as the standard population instead. Is the fall in the mean
# within groups larger or smaller than 0.42? Figure 11.1 lets you guess.
#
# <details>
# <summary>Solution</summary>
#
# ```python
# mu_star = respondent_shares(at_composition(early, b))
# print(f"{(nu - mu_star) @ words:.2f}")
# ```
#
# ```text
# -0.58
# ```
#
# It is larger, because the well-schooled groups fell most, and they count for more in 2016.
# Kitagawa's own formula averages the two standards.
#
# </details>
#
# **2.** Three equally large kinds of people always score 4, 6 and 8. At first only the last kind
# goes to college, and later the middle kind does too. What does the decomposition say?
#
# <details>
# <summary>Solution</summary>
#
# Without college the mean falls from 5 to 4, and with it from 8 to 7. So it finds a fall of 1
# within groups, and a composition effect of 1. Yet nobody's score changed, and college taught
# nobody a word. The arithmetic is right, and either causal reading would be wrong.
#
# </details>
#
# ## Further reading
#
# - The [references](../docs/references.md#decomposition) list the original papers, and Fortin,
#   Lemieux and Firpo's survey, *Decomposition Methods in Economics*. For decompositions of other
#   statistics, the paper points to Firpo, Fortin and Lemieux (2018).
# - In a textbook, look up *direct standardization*, *Oaxaca–Blinder decomposition* and *inverse
#   probability weighting*.
#
# Next: [12. A whole questionnaire](12_questionnaire.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([mu @ words, nu_star @ words, nu @ words, W.sum(), Z.sum()], "5.96 5.54 6.02 -0.42 0.48")
quoted(
    [a[0], b[0], a[0] / 0.02, x.missing, y.missing, y_star.shares[0]], "0.32 0.13 16 42 23 0.015"
)
assert np.allclose(W + Z, np.array(whole.crossings)[:, 0])
assert np.allclose((a - b) @ F_late, (y_star.cdf_bounds[0] - y.cdf_bounds[0])[:10])
falls = (means[0] - means[1])[1:]
quoted([falls.min(), falls.max()], "0.5 1")
assert (Z > 0).all() and np.abs(W[:5]).max() < 0.02 and (C[1:7] > 0).all() and (C[7:] < 0).all()
quoted([D_within, D_mix, D_all, D_mix / D_all], "0.43 0.48 0.28 1.7")
for ends in (lambda part: parts[part][7], lambda part: parts[part].sum(axis=0)):
    assert ends("Within groups")[1] < 0 < ends("Composition")[0]
assert parts["In all"].sum(axis=0).prod() < 0
if default_run:
    assert [high < 0 or low > 0 for low, high in result.crossings] == [False] * 6 + [True] * 4
    assert result.crossings[7].high < -0.026 and 0 < result.mean_difference.high < 0.05
    *sound, mistaken = rates.values()
    assert np.min(sound) >= 0.95 and np.max(mistaken) < 0.8
