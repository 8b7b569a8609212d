# %% [markdown]
# # 1. Measuring change on an ordered scale
#
# Every few years the General Social Survey asks Americans to place themselves on a scale from
# "extremely liberal" to "extremely conservative". The answers of 2018 differ from those of 1996.
# **How large is the change?**
#
# By the end of this chapter you will be able to answer with one number, the Wasserstein distance
# $D$, to judge whether that number is large, and to say when a more familiar test would serve you
# better. The chapter follows Section 2.1 of
# [Rami V. Tabri's paper](https://arxiv.org/abs/2604.12611), which this book calls "the paper".

# %% tags=["parameters"]
seed = 0  # for the simulated surveys
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np
import pandas as pd
from scipy.stats import chi2_contingency, mannwhitneyu
from statsmodels.miscmodels.ordinal_model import OrderedModel

import ordinal_lib as ol
from ordinal_lib import notebook, plots, reference
from ordinal_lib.datasets import shipped
from ordinal_lib.display import Table, from_to
from ordinal_lib.notebook import agree, canvas, quoted

show, default_run = notebook.start("01")

# %% tags=["hide-input"]
# Draw the two surveys
waves = ol.read_counts(shipped("gss_political_views.csv"))
figure = plots.shares(waves["1996"], waves["2018"], title="Political views in the US (GSS)")
alt = "Bars for seven political views in 1996 and 2018. Both extreme answers are taller in 2018."
show.figure("political_views", figure, alt)

# %% [markdown]
# **Figure 1.1.** Both ends of the scale grew, and "slightly conservative" shrank. These are real
# counts, taken without the *survey weights* that correct for people's unequal chances of being
# interviewed.
#
# ## Why not the usual test?
#
# Answers like these are **ordinal**: they have an order, but no natural units. You probably know
# three ways to compare two such samples. The **chi-squared test** looks for any difference in the
# shares, and ignores the order. The **Mann-Whitney test** asks whether a person from one population
# tends to answer higher than a person from the other. An **ordered probit** supposes that the
# answers cut a hidden normal variable into pieces, and estimates how far its mean has shifted.
#
# Let us try all three on made-up surveys of 500 people who rate their health. We compare one
# earlier survey with three possible later ones. In the first, the answers have shifted up a little.
# In the second, the middle has emptied towards both ends. In the third nothing has changed, but 75
# people in poor or fair health decline to answer. The book's library is imported as `ol`, and an
# `ol.Sample` holds one survey's counts.

# %%
health = ["Poor", "Fair", "Good", "Very good", "Excellent"]
earlier = ol.Sample([50, 100, 200, 100, 50])
cases = {
    "Small shift": ol.Sample([38, 87, 198, 112, 65]),
    "Polarization": ol.Sample([150, 50, 100, 50, 150]),
    "No change, but nonresponse": ol.Sample([20, 55, 200, 100, 50], missing=75),
}


# %% tags=["hide-input"]
# Run the three tests on those who answered, with SciPy and statsmodels
def usual_tests(later):
    x, y = (np.repeat(range(5), sample.counts) for sample in (earlier, later))
    is_later = np.repeat([0, 1], [len(x), len(y)])
    probit = OrderedModel(np.r_[x, y], is_later, distr="probit").fit(method="bfgs", disp=False)
    chi_squared = chi2_contingency([earlier.counts, later.counts])
    return chi_squared.pvalue, mannwhitneyu(x, y).pvalue, probit.pvalues[0]


p_values = np.transpose([usual_tests(later) for later in cases.values()])
usual = [
    [f"{name}, p-value", *("under 0.001" if p < 0.001 else f"{p:.2f}" for p in row)]
    for name, row in zip(["Chi-squared", "Mann-Whitney", "Ordered probit"], p_values)
]
show.table("usual_tests", Table("", [["", *cases], *usual]))

# %% [markdown]
# On these counts, each test handles just one of the three cases well. Chi-squared misses the small
# shift, because it does not notice that all the differences point one way. Mann-Whitney and the
# probit miss the polarization entirely, because moves up and down cancel. All three report a change
# that never happened, because they drop the nonrespondents. And a p-value does not say how large a
# change is. The probit's coefficient does, but only for a shift, and in units of its hidden
# variable.
#
# To measure the size of a change, most people would compare mean scores, but under polarization
# that fails too. Write the earlier shares as $\mu$ and the later ones as $\nu$, and call them the
# **source** and the **target**. Here are their means under three codings that all respect the
# order.

# %%
mu = np.array([0.1, 0.2, 0.4, 0.2, 0.1])
nu = np.array([0.3, 0.1, 0.2, 0.1, 0.3])

codings = [[1, 2, 3, 4, 5], [0, 5, 8, 9, 10], [0, 1, 2, 5, 10]]
for codes in codings:
    print(f"With the codes {codes}, the mean goes from {mu @ codes:.1f} to {nu @ codes:.1f}")

# %% [markdown]
# Health stood still, fell or rose, as we please. The first coding, by ranks, is the usual
# convention, and it reports no change although the middle has halved and each end has tripled. We
# want a measure in which opposite moves do not cancel.
#
# ## The Wasserstein distance is the area between two CDFs
#
# Between each pair of neighbouring answers lies a **threshold**, so a scale of $K$ answers has
# $K - 1$ of them. Stand at the first, between "Poor" and "Fair". The share below it rose from 0.1
# to 0.3. We do not know who moved, but on balance 0.2 of the population crossed this threshold
# downwards.
#
# In general, let $F_\mu(k) = \mu_1 + \dots + \mu_k$ be the share at or below answer $k$, which is
# the **cumulative distribution function** (CDF). The **CDF difference**
#
# $$
# C_k = F_\mu(k) - F_\nu(k)
# $$
#
# is the net share who crossed threshold $k$ upwards, that is, towards the last answer. Here the
# four differences are $-0.2$, $-0.1$, $0.1$ and $0.2$. Anybody who crosses a threshold upwards
# gains one rank, so the sum of the $C_k$ is the change in mean rank, which is zero. To stop the
# cancelling, we drop the signs before we add:
#
# $$
# D(\mu, \nu) = \sum_{k=1}^{K-1} \lvert F_\mu(k) - F_\nu(k) \rvert.
# $$
#
# This is the **Wasserstein-1 distance** between the two distributions of ranks. It is also known as
# the earth mover's distance, and the paper calls it the *discrepancy*.

# %% tags=["hide-input"]
# Draw the two CDFs and the area between them
F, G, edges = np.cumsum(mu), np.cumsum(nu), np.arange(5)
C = (F - G)[:-1]
figure, axes = canvas(6.4, 3.5)
axes.stairs(F[:-1], edges, baseline=G[:-1], fill=True, color="C2", alpha=0.25)
for cdf, line, name in ((F, "C0-", "Source, $F_μ$"), (G, "C1--", "Target, $F_ν$")):
    axes.step([-0.4, *edges, 4.4], [0, *cdf, 1], line, where="post", linewidth=2, label=name)
for k in range(4):
    axes.text(k + 0.5, (F[k] + G[k]) / 2, f"{abs(C[k]):.1f}", ha="center", va="center")
axes.set(xticks=edges, xticklabels=health, ylabel="Share at or below this answer")
axes.legend(loc="upper left")
alt = "Two staircases that cross in the middle. Four shaded rectangles between them add up to 0.6."
show.figure("area", figure, alt)

# %% [markdown]
# **Figure 1.2.** The area between the two CDFs is $D = 0.2 + 0.1 + 0.1 + 0.2 = 0.6$. Each rectangle
# belongs to one threshold.
#
# In NumPy this is one line, and it is the first piece of a program that we will finish in
# chapter 4. We compare each piece with `ol.reference`, a plain transcription of the paper's
# formulas, and with the library's fast code. The helper `agree` shows numbers that should be equal,
# and stops the notebook if they are not.


# %%
def discrepancy(mu, nu):
    return np.abs(np.cumsum(mu - nu)[:-1]).sum()  # the last cumulative difference is 1 - 1


D = discrepancy(mu, nu)
agree("D", ours=D, reference=reference.discrepancy(mu, nu), fast=ol.discrepancy(mu, nu))

# %% [markdown]
# What is the unit? Call one person's crossing of one threshold a **step**. In a population of 100,
# the four thresholds need 20, 10, 10 and 20 steps, so $D$ is 0.6 **steps per person**. It is 0 when
# nothing changed, and $K - 1$ when everybody went from one end of the scale to the other.
#
# $D$ is **not the share of people who moved**. The 60 steps could be taken by 60 people going one
# step each. But 40 people are enough, if 10 go straight from "Good" to each end of the scale and
# take two steps each. Any number of others may also have swapped places, which the two surveys
# would not show.
#
# ## D beside the usual tests
#
# Now we can add $D$ to our comparison of the three tests. When some people do not answer, the data
# give a range for $D$, whose ends are *worst-case bounds*: they come from the most extreme guesses
# about those people ([chapter 3](03_identification.ipynb)). A confidence interval then allows for
# sampling error as well ([chapter 4](04_inference.ipynb)). Here we use the library's own "direct"
# interval ([chapter 9](09_sharper_inference.ipynb)), which needs no simulation and is usually
# shorter than the paper's.

# %%
results = [ol.infer(earlier, later, method="direct") for later in cases.values()]

# %% tags=["hide-input"]
# Set D beside the three tests
rows = [
    ["D in the samples", *(from_to(r.identified.discrepancy, 2, outwards=False) for r in results)],
    ["D, 95% confidence", *(from_to(r.discrepancy, 2, outwards=True) for r in results)],
]
show.table("beside_the_tests", Table("", [["", *cases], *usual, *rows]))

# %% [markdown]
# $D$ detects the polarization and says how large it is. Its interval in the third case includes
# zero, as it should, but the credit goes to the worst-case bounds: if we dropped the
# nonrespondents, $D$ would be fooled too. And it misses the small shift that Mann-Whitney and the
# probit both found. So $D$ is not a more powerful test. What it offers is a size. Choose by your
# question, before you see the results.
#
# - **Use Mann-Whitney** if you expect a shift in one direction, and can assume that the
#   nonrespondents are like everybody else (*missing completely at random*).
# - **Use an ordered probit** if, on top of that, you need to control for covariates and accept its
#   model of a hidden normal variable. A version that lets the variance change can detect
#   polarization too.
# - **Use chi-squared** if the answers have no order, or if you only want to know whether the
#   respondents' shares differ at all.
# - **Use $D$** if you want the size of a change that may have any shape, with no assumption about
#   the nonrespondents.
#
# ## Is my D large?
#
# $D$ is an **effect size**, but it has no agreed scale of small and large, so it helps to see some
# real values. These come from the General Social Survey (GSS) and the National Health and Nutrition
# Examination Survey (NHANES) of 2017–18. They are computed among respondents, without survey
# weights or any allowance for sampling error. A longer scale allows a larger $D$, so we also give
# it as a percentage of its maximum, $K - 1$.

# %% tags=["hide-input"]
# Tabulate D for some real comparisons
rows, real = [["Comparison", "K", "D", "% of maximum", "Difference in mean rank"]], []
for name, survey, *counts in pd.read_csv(shipped("yardsticks.csv")).to_numpy():
    first, second = (np.array(each.split(), float) for each in counts)
    first, second, K = first / first.sum(), second / second.sum(), len(first)
    D, shift = discrepancy(first, second), abs((second - first) @ np.arange(K))
    real.append([D, shift])
    rows.append([f"{name} ({survey})", K, f"{D:.2f}", f"{100 * D / (K - 1):.0f}", f"{shift:.2f}"])
show.table("yardsticks", Table("", rows))

# %% [markdown]
# In these surveys, two decades or more of social change come to between 3% and 8% of the maximum.
# The gap in health between college graduates and people without a high school diploma is far
# larger, at a whole step, or 25%.
#
# The change in political views with which we began is 0.17 steps among respondents, or 3% of the
# largest possible. But about 5% gave no answer, and if we assume nothing about them, $D$ could be
# anywhere from almost 0 to 0.43. For a change of this size, even a little nonresponse matters.
#
# Sampling noise is one more yardstick. Since nothing cancels, two samples from the *same*
# population have a positive $D$. With 1,000 people in each, it averages about 0.05 on our health
# scale, so a small value means little without a confidence interval.

# %%
samples = np.random.default_rng(seed).multinomial(1000, mu, size=(5000, 2)) / 1000
print(f"{np.mean([discrepancy(first, second) for first, second in samples]):.2f}")

# %% [markdown]
# Suppose, then, that your confidence interval runs from 0.04 to 0.19, on a scale of five answers.
# That interval has already allowed for the noise, so the distributions differ, but by a modest
# amount: less than half of the gap in health between young and old. You might write:
#
# > The two distributions differ by 0.04 to 0.19 steps per person on the five-point scale
# > (Wasserstein-1 distance; 95% confidence interval, allowing for any answers by nonrespondents).
# > That is 1% to 5% of the largest possible difference, or the equivalent of 4 to 19 people in 100
# > each moving by one category.
#
# Since $D$ has no sign, follow that with the direction, which comes from the cumulative shares: for
# example, "The share in fair or poor health fell by at least 2 percentage points."
#
# ## What D adds to a difference in means
#
# In most of the real comparisons above, the difference in mean rank equals $D$, and this is no
# accident. The mean rank changes by $\sum_k C_k$, while $D = \sum_k \lvert C_k \rvert$, so the two
# have the same size whenever all the CDF differences share a sign. One CDF then lies nowhere above
# the other, which is called **first-order stochastic dominance**. It is common, and it holds in the
# paper's own study of Lebanon ([chapter 6](06_lebanon.ipynb)).
#
# When the CDFs cross, $D$ is larger, and it catches what the mean lets cancel. Between 1978 and
# 2016 vocabulary scores moved by 0.28 steps, while their mean moved by only 0.06. So $D$ is
# insurance for when you cannot know the shape of a change in advance. Under dominance it adds no
# new number, but it does add an interpretation: if both surveys describe the same population, it is
# the least that its members must have moved, and [chapter 2](02_example.ipynb) shows which moves
# that takes.
#
# ## Why this formula and no other
#
# We could have squared the CDF differences, or taken the largest. The paper rules out such rivals
# in two stages, starting with the distance between two answers. The way from "Poor" to "Good" leads
# through "Fair", so the two legs should add up to the whole trip. By the paper's Proposition 2.1,
# distances that always add up like this have a simple form: each threshold $k$ has a positive
# **threshold weight** $w_k$, and the distance between two answers is the sum of the weights between
# them.
#
# The second stage goes from single answers to whole distributions. It makes three requirements, or
# *axioms*, of the size that a measure gives to a change from $\mu$ to $\nu$.
#
# 1. **It is a norm of $\mu - \nu$.** This means three things. Size scales, so a change that reaches
#    only a quarter of the population is a quarter as large, and reversing a change keeps its size.
#    Only "no change" has size zero. And the triangle inequality holds: going from $\mu$ to $\nu$ by
#    way of a third distribution is never shorter than going directly.
# 2. **Threshold separability.** If two changes affect the CDF at different thresholds, then the
#    size of both together is the sum of their sizes.
# 3. **Local consistency.** If everybody moves from answer $k$ to answer $k + 1$, the size is $w_k$.
#
# Now take our polarization apart, one threshold at a time.

# %% tags=["hide-input"]
# Draw the change as four pieces
figure, axes = canvas(6.4, 2.6)
for k, difference in enumerate(C):
    tail, head, colour = (k, k + 1, "C0") if difference > 0 else (k + 1, k, "C1")
    arrow = {"width": 40 * abs(difference), "headwidth": 15, "color": colour}
    axes.annotate("", (head, k), (tail, k), arrowprops=arrow)
    axes.text(k + 0.5, k - 0.27, f"{abs(difference):.1f}", ha="center")
    axes.text(4.3, k, f"has size {abs(difference):.1f} × $w_{k + 1}$", va="center")
axes.set(xticks=range(5), xticklabels=health, xlim=(-0.3, 5.6), ylim=(3.5, -0.7))
axes.set_yticks(range(4), [f"Piece {k + 1}" for k in range(4)])
axes.grid(axis="x", color="0.9")
alt = "Four arrows, each over one threshold: two point towards Poor and two towards Excellent."
show.figure("pieces", figure, alt)

# %% [markdown]
# **Figure 1.3.** The four pieces together make the whole change, and no two share a threshold.
#
# Piece 1 moves 0.2 of the population over the first threshold. Moving everybody would have size
# $w_1$, by axiom 3, so this piece has size $0.2\, w_1$, by axiom 1. The other pieces go the same
# way, and by axiom 2 their sizes add. We never had a choice, and the same argument works for any
# change.
#
# **The paper's Theorem 2.1.** Given the threshold weights, exactly one measure meets the three
# axioms:
#
# $$
# D_w(\mu, \nu) = \sum_{k=1}^{K-1} w_k\, \lvert F_\mu(k) - F_\nu(k) \rvert.
# $$
#
# <details>
# <summary>The rest of the proof</summary>
#
# Write $b_k$ for the difference $\mu - \nu$ when everybody moves from $k$ to $k + 1$. It has $1$ in
# place $k$ and $-1$ in place $k + 1$. Any difference equals $C_1 b_1 + \dots + C_{K-1} b_{K-1}$,
# because entry $k$ of that sum is $C_k - C_{k-1} = \mu_k - \nu_k$. The argument above then shows
# that no other formula is possible.
#
# We must still check that this one obeys the axioms. Scaling a difference scales each $C_k$, all of
# them vanish only if $\mu = \nu$, and $\lvert a + b \rvert \le \lvert a \rvert + \lvert b \rvert$
# at each threshold, which together give axiom 1. Changes at separate thresholds fill separate terms
# of the sum, which is axiom 2. And $b_k$ has a single nonzero CDF difference, equal to 1, which is
# axiom 3.
#
# </details>
#
# The axioms do not choose the weights. If the answers have known positions, such as the midpoints
# of income bands, use the gaps between those. If their order is all that we know, nothing favours
# one threshold over another, and setting every weight to 1 gives our $D$ (the paper's Corollary
# 2.1). This is the same convention that the mean rank uses. It counts categories, and does not
# claim that all steps matter equally in life.
#
# ## Two familiar distances, and the axiom that they break
#
# The **Kolmogorov–Smirnov distance** is the largest $\lvert C_k \rvert$. The **total variation
# distance** is half the sum of the $\lvert \mu_k - \nu_k \rvert$, which is the least share of
# people who must change their answer. Both are norms, and both give 1 when everybody takes the same
# single step, so by the theorem they must break axiom 2. To see it fail, send everybody from "Poor"
# to "Fair", and then from "Fair" to "Good".

# %% tags=["hide-input"]
# Tabulate each leg, and the whole trip
measures = {
    "Wasserstein, D": discrepancy,
    "Kolmogorov–Smirnov": lambda mu, nu: np.abs(np.cumsum(mu - nu)).max(),
    "Total variation": lambda mu, nu: np.abs(mu - nu).sum() / 2,
}
poor, fair, good = np.eye(3)
trips = {"Poor to Fair": (poor, fair), "Fair to Good": (fair, good), "Poor to Good": (poor, good)}
rows = [[name, *(f"{size(*trip):g}" for trip in trips.values())] for name, size in measures.items()]
show.table("separability", Table("", [["", *trips], *rows]))

# %% [markdown]
# The two legs cross different thresholds, so their sizes ought to add, but only $D$ tells the long
# move from a short one. The Kolmogorov–Smirnov distance looks at just one threshold, and total
# variation ignores the order. Neither is wrong, but they answer other questions.
#
# ## What D does not say
#
# - **Whether things got better.** It measures change, and not welfare or inequality.
# - **Where the change came from.** People may answer differently, or they may be different people.
#   [Chapter 11](11_composition.ipynb) separates the two.
# - **What happened inside a category.** Someone can grow healthier and still say "Good". A finer
#   scale has more thresholds, so comparisons of $D$ across different scales are only rough.
#
# ## Recap
#
# - To get $D$, subtract the two CDFs, drop the signs and add. The unit is steps per person.
# - Under stochastic dominance $D$ is the size of the difference in mean rank. When the CDFs cross,
#   it is larger.
# - A test that is aimed at one kind of change, such as a shift, can detect it when $D$ does not.
#   $D$ measures a change of any shape, and can allow for nonresponse.
#
# ## Exercises
#
# **1.** Find $D$ from $(0.6, 0.3, 0.1)$ to $(0.3, 0.5, 0.2)$. Then tell two stories of 100 people
# that take just that many steps, with different numbers of people moving.
#
# <details>
# <summary>Solution</summary>
#
# The cumulative shares are 0.6 and 0.9, and then 0.3 and 0.8. So $D = 0.3 + 0.1 = 0.4$, or 40
# steps. Either 30 people go from the first answer to the second and 10 others from the second to
# the third, which makes 40 movers, or 20 go from the first to the second and 10 from the first to
# the third, which makes 30.
#
# </details>
#
# **2.** A colleague merges "Very good" and "Excellent" in our polarization example. What happens to
# $D$? Could merging ever raise it?
#
# <details>
# <summary>Solution</summary>
#
# Merging neighbours removes the threshold between them and leaves the other cumulative shares
# alone. So $D$ loses the term $\lvert C_4 \rvert = 0.2$ and falls to 0.4. No term is negative, so
# merging can never raise it.
#
# </details>
#
# **3.** Write a program that tries every coding of the five answers in which neighbouring codes
# differ by $+1$ or $-1$, and finds the one under which the mean rises most from `mu` to `nu`. What
# do you notice?
#
# <details>
# <summary>Solution</summary>
#
# ```python
# from itertools import product
#
# scores = [np.cumsum([0, *gaps]) for gaps in product([-1, 1], repeat=4)]
# best = max(scores, key=lambda codes: codes @ (nu - mu))
# print(best, round(best @ (nu - mu), 2))
# ```
#
# ```text
# [ 0 -1 -2 -1  0] 0.6
# ```
#
# The largest rise is $D$, and the best coding is V-shaped, like the change itself. The mean rises
# by the sum of each gap times its $C_k$, so the best gaps copy the signs of the $C_k$. In general,
# $D$ is the largest difference in means over all codings whose neighbours differ by at most 1,
# which is known as **Kantorovich–Rubinstein duality**.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 2.1, the comparison of distances in
#   Section 6.1, and the proofs in Appendices A.1 and A.2.
# - In a textbook, look up *Wasserstein distance*, *probability metrics*, *first-order stochastic
#   dominance* and *ordinal categorical data*.
# - The [data page](../data/README.md) credits the surveys.
#
# Next: [2. Optimal transport](02_example.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
detected = [[False, True, True], [True, False, True], [True, False, True]]
assert ((p_values < 0.05) == detected).all()
assert [result.discrepancy.low > 0 for result in results] == [False, True, False]
quoted([*C, discrepancy(mu, nu), *np.dot(codings, nu - mu)], "-0.2 -0.1 0.1 0.2 0.6 0.0 -1.0 1.0")
quoted([*np.transpose(real)[0], real[3][1]], "0.04 0.07 0.17 0.28 0.25 0.44 1.0 0.06")
quoted(100 * np.array([*np.transpose(real)[0, 2:] / [6, 10, 3, 4, 4], 0.19 / 4]), "3 3 8 11 25 5")
quoted(np.mean([discrepancy(*pair) for pair in samples]), "0.05", slack=0.002)
quoted(ol.identify(waves["1996"], waves["2018"]).discrepancy, "0.00 0.43", slack=0.001)
assert ol.infer(earlier, ol.Sample([20, 55, 200, 100, 50]), method="direct").discrepancy.low > 0
quoted(ol.discrepancy([0.6, 0.3, 0.1], [0.3, 0.5, 0.2]), "0.40")
quoted(ol.discrepancy([0.1, 0.2, 0.4, 0.3], [0.3, 0.1, 0.2, 0.4]), "0.40")
