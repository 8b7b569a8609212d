# %% [markdown]
# # 13. Panels, polls and benchmarks
#
# The Health and Retirement Study asks older Americans to rate their health, and at the next
# interview asks the same people again. [The paper](https://arxiv.org/abs/2604.12611) needs two
# independent samples, and these are anything but. **What can we say when the data are not two
# separate sets of counts?**
#
# The direct method of [chapter 9](09_sharper_inference.ipynb) needs just one thing, a lower bound
# on a sum of mean scores. By the end of this chapter you will be able to get one from a panel, from
# a poll's rounded percentages, and from a sample beside a known distribution, each time with the
# finite-sample guarantee if the sample is a simple random one. Our real examples leave out their
# surveys' weights and clusters, so they are only illustrations.

# %% tags=["parameters", "hide-input"]
# Set the parameters
alpha = 0.05  # 0.05 gives 95% confidence
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np
import pandas as pd

import ordinal_lib as ol
from ordinal_lib import notebook
from ordinal_lib.datasets import shipped
from ordinal_lib.display import Table, from_to
from ordinal_lib.notebook import canvas, quoted

show, default_run = notebook.start("13")

# %% [markdown]
# ## The same people twice
#
# Suppose that 40 of 100 people say Yes at first, and 50 later. Between two separate samples, such a
# difference could easily be chance. But if these are the same people, and ten of them went from No
# to Yes while nobody went back, it is like ten heads in a row. The 90 who kept their answer add no
# noise at all.
#
# So a **panel** is one sample of pairs, and not two samples. Give each person a single score, the
# change in their rank, and bound the mean of that score by Gaffke's test. Here are 7,074 people who
# stayed in the study, with their first answer in rows and their second in columns.

# %%
transitions = pd.read_csv(shipped("hrs_health_transitions.csv"), index_col=0)
transitions

# %% [markdown]
# A change in rank runs from $-4$ to 4, and the imaginary person gets the lowest possible score,
# $-4$. (Gaffke's test wants no negative scores, but adding 4 to them all would only add 4 to the
# bound.) To save time, we draw one Dirichlet weight for all the people in a cell.

# %%
first, second = np.indices(transitions.shape)  # each cell's two answers
change = np.append(second - first, -4)
people = np.append(transitions, 1)
means = np.random.default_rng(0).dirichlet(people, 200_000) @ change
ours = np.quantile(means, alpha / 2)  # half of alpha is for the other side

x, y = ol.paired(transitions)
paired = ol.compare_means(x, y, alpha=alpha)
print(
    f"Health worsened by at least {ours:.4f} steps. The library says {paired.difference.low:.4f}."
)

# %% [markdown]
# `ol.paired` gives two samples that remember their pairing, and every function with a direct method
# takes them. To see what the pairing is worth, we can throw it away. We do the same for a second
# panel, the Census Bureau's Household Pulse Survey, in which 17,693 people took part in two
# successive weeks of May 2020, and were asked how often they felt anxious.

# %% tags=["hide-input"]
# Draw each panel's interval, with and without its pairing
pulse = pd.read_csv(shipped("pulse_anxiety_transitions.csv"), index_col=0)
panels = {
    "Health, towards “Poor”": transitions,
    "Anxiety, among those\nwho answered twice": pulse.iloc[:-1, :-1],
    "Anxiety, in the worst case\nfor item nonresponse": pulse,
}
figure, axes = canvas(7, 3.1)
ends = []
for row, table in enumerate(panels.values()):
    pair = ol.paired(table)
    apart = [ol.Sample(each.counts, missing=each.missing) for each in pair]
    ends.append([ol.compare_means(*each, alpha=alpha).difference for each in (pair, apart)])
    for nudge, interval, colour in zip((-0.16, 0.16), ends[-1], ("C0", "0.65")):
        axes.plot(interval, [row + nudge] * 2, color=colour, linewidth=6, solid_capstyle="butt")
axes.axvline(0, color="black", linewidth=0.8)
axes.set(yticks=range(3), yticklabels=list(panels), ylim=(2.5, -0.5))
axes.set_xlabel(f"Change in mean rank, {100 * (1 - alpha):g}% confidence")
figure.legend(["As a panel", "As two separate samples"], loc="outside upper center", ncols=2)
alt = "Three pairs of intervals. The panel's is much shorter in the first two pairs only."
show.figure("pairing", figure, alt)

# %% [markdown]
# **Figure 13.1.** Pairing makes the first two intervals about half as long. It does little for the
# third, whose width comes mostly from the 6% who left at least one answer blank.
#
# That is a general lesson. Pairing reduces sampling error, but it does nothing about nonresponse,
# and panels suffer from **attrition**, as people drop out between waves. Count those people as
# nonrespondents. If you remove them, your result is only about the kind of people who stay. That is
# so of both our tables, from which the dropouts had already gone.
#
# A panel also shows who really moved, which two separate surveys cannot
# ([chapter 7](07_extensions.ipynb)). Each of these intervals holds on its own.

# %%
moves = ol.infer(x, y, method="direct", alpha=alpha).moves
for way, words in {"up": "worse", "stayed": "the same", "down": "better"}.items():
    print(f"Rated their health {words}: {from_to(100 * np.array(moves[way]), 1, outwards=True)}%")

# %% [markdown]
# ## A poll's percentages
#
# A newspaper reports that 26% of 1,000 people were very happy. That could be anything from 255 to
# 265 people. If we simply multiplied back to 260, our own rounding could decide a close finding.
#
# So treat rounding like nonresponse, and take the worst case. For each bound, choose the least
# favourable table among all those that round to the printed figures. The true table is one of them,
# so our interval contains the one that the true counts would give, and its coverage is no lower.
# Here are chapter 9's counts on happiness, as a report might print them. Give
# `ol.Sample.from_shares` the percentages and their **base**, the number of people behind them.

# %%
before = ol.Sample.from_shares([26, 58, 16], missing=0, n=2044)
after = ol.Sample.from_shares([31, 55, 13], missing=0, n=2538)
poll = ol.compare_means(before, after, scores="first", alpha=alpha)

# %% tags=["hide-input"]
# Set the interval beside the one from the real counts
happiness = notebook.load("happiness")
exact = ol.compare_means(happiness.x, happiness.y, scores="first", alpha=alpha)
sources = {"The real counts": exact, "Whole percentages": poll}
rows = [[name, from_to(r.difference, 1, outwards=True, sign="+")] for name, r in sources.items()]
show.table("rounding", Table("", [["From", 'Change in "Very happy", points'], *rows]))

# %% [markdown]
# The printed figures are enough to show the rise, with a somewhat wider interval. But most polls
# are weighted, and their bases overstate their precision. Give the poll's `design_effect` as well
# ([chapter 10](10_survey_practice.ipynb)), and the result is then approximate.
#
# ## A known distribution
#
# Sometimes one side has no sampling error, because it is a census, a target or a model's
# prediction. Its mean score is then a constant, and Gaffke's test is needed only for the sample.
# Shares with no `n` are taken as known.
#
# Say that a language model, asked to imitate Americans in 2014, gives the three answers on
# happiness in the made-up shares below. A test of equality is of little use here, since no model is
# exactly right. The useful question is how far off it is, and whether that is within a margin that
# we chose beforehand.

# %%
survey = ol.Sample([786, 1403, 341], missing=8)  # happiness in 2014
model = ol.Sample.from_shares([0.35, 0.55, 0.10])
score = ol.infer(model, survey, method="direct", margin=0.15, alpha=alpha)
print(f"D is {from_to(score.discrepancy, 3, outwards=True)}. Within the margin: {score.equivalent}")

# %% [markdown]
# With 95% confidence the model is off, but by less than our margin. Without an interval, a score
# like this one would mislead, because even a perfect model is some distance from a sample (exercise
# 2). In real work, use the survey's weights and clusters too.
#
# ## Recap
#
# - A panel is one sample of pairs. Pairing reduces sampling error, but not the cost of attrition.
# - For rounded percentages, take the worst table that fits them.
# - Against a known distribution, only the sample is uncertain.
#
# ## Exercises
#
# **1.** Can ignoring the pairing ever make an interval too short?
#
# <details>
# <summary>Solution</summary>
#
# Yes. The variance of a change is the sum of the two variances less twice their covariance. If
# people tend to switch sides, the covariance is negative, and treating the waves as independent
# understates the variance. That is rare in surveys, where most people repeat their answer.
#
# </details>
#
# **2.** Suppose that the model above is exactly right. Write a program that finds its average
# distance $D$ from samples of 100 and of 2,500 people.
#
# <details>
# <summary>Solution</summary>
#
# ```python
# rng, truth = np.random.default_rng(0), [0.35, 0.55, 0.10]
# for n in (100, 2500):
#     samples = rng.multinomial(n, truth, 2000) / n
#     print(n, f"{np.mean([ol.discrepancy(truth, shares) for shares in samples]):.3f}")
# ```
#
# ```text
# 100 0.061
# 2500 0.012
# ```
#
# Against 100 people, a perfect model seems nearly as far off as our imperfect one. So a plug-in $D$
# is biased against models that are scored on small groups.
#
# </details>
#
# ## Further reading
#
# - The manual shows how to [read each kind of file](../docs/kinds_of_data.md), and
#   [derives the bounds](../docs/direct.md#10-the-same-people-twice).
# - In a textbook, look up *matched pairs*, *McNemar's test*, *marginal homogeneity*, *panel
#   attrition*, *interval data* and *goodness of fit*.
#
# That ends the book. To use it on a survey of your own, copy [chapter 8](08_your_data.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
assert x.n == 7074 and pulse.to_numpy().sum() == 17_693
quoted(1 - pulse.iloc[:-1, :-1].to_numpy().sum() / 17_693, "0.06")
for printed, real in ((before, happiness.x), (after, happiness.y)):
    assert printed.n == real.n and np.abs(printed.shares - real.shares).max() < 0.01
if default_run:
    assert abs(ours - paired.difference.low) < 0.0005
    lengths = np.ptp(ends, axis=2)
    quoted(lengths[:, 0] / lengths[:, 1], "0.5 0.5 0.9", slack=0.03)
    assert 0 < poll.difference.low < exact.difference.low
    assert score.discrepancy.low > 0 and score.equivalent
    quoted(score.identified.discrepancy, "0.07 0.08")
