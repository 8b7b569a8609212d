# %% [markdown]
# # 1. Measuring change on an ordered scale
#
# Every few years the General Social Survey asks Americans to place themselves on a scale from
# "extremely liberal" to "extremely conservative". The answers of 2018 differ from those of 1996.
# **How large is the change?**
#
# By the end of this chapter you can answer with one number, $D$, work it out by hand, and say why
# three modest requirements allow no other formula, once all steps along the scale count alike. You
# need only shares and running totals. The chapter follows Section 2.1 of [Rami V. Tabri's
# paper](https://arxiv.org/abs/2604.12611), and theorems keep the paper's numbering throughout the
# book. The [glossary](../docs/glossary.md) has every term.

# %% tags=["parameters"]
seed = 0  # for the random distributions in the checks
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.datasets import shipped
from ordinal_lib.display import Table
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
# counts, without survey weights.
#
# ## Why not compare mean scores?
#
# The usual recipe codes the answers 1, 2, 3 and so on, and compares the means. Try it on a made-up
# question about health, with five answers. We write the earlier shares as $\mu$ ("mu") and the
# later ones as $\nu$ ("nu"), and call them the **source** and the **target**.
#
# | | Poor | Fair | Good | Very good | Excellent |
# |---|---|---|---|---|---|
# | Source, $\mu$ | 0.1 | 0.2 | 0.4 | 0.2 | 0.1 |
# | Target, $\nu$ | 0.3 | 0.1 | 0.2 | 0.1 | 0.3 |
#
# The middle has halved and each end has tripled. Yet both rows are symmetric, so both have mean 3.
# That is the first fault of a mean: **moves in opposite directions cancel**.
#
# The second is that **the codes are our invention**. The survey tells us that "Fair" is better than
# "Poor", and not by how much. Here are three sets of codes that all respect the order.

# %%
health = ["Poor", "Fair", "Good", "Very good", "Excellent"]
mu = np.array([0.1, 0.2, 0.4, 0.2, 0.1])
nu = np.array([0.3, 0.1, 0.2, 0.1, 0.3])

codings = [[1, 2, 3, 4, 5], [0, 5, 8, 9, 10], [0, 1, 2, 5, 10]]

# %% tags=["hide-input"]
# Tabulate the means
rows = [[codes, f"{mu @ codes:.1f}", f"{nu @ codes:.1f}"] for codes in codings]
show.table("means", Table("", [["Codes", "Source mean", "Target mean"], *rows]))

# %% [markdown]
# Health stood still, fell or rose, as we please. We want a measure that uses only the order, and
# lets nothing cancel. We build it in two stages: a distance between two answers, and then one
# between two distributions.
#
# ## How far apart are two answers?
#
# Between neighbouring answers lies a **threshold**, so $K$ answers have $K - 1$ of them. Threshold
# $k$ separates the first $k$ answers from the rest.
#
# The way from "Poor" to "Good" leads through "Fair". If the first leg has length 3 and the second
# 2, the whole trip should have length 5. A distance $d$ that always adds up like this is *threshold
# additive*.

# %% tags=["hide-input"]
# Draw the scale as a road
w = np.array([3, 2, 1, 1])
places = np.r_[0, np.cumsum(w)]
figure, axes = canvas(6.4, 1.7)
axes.plot(places, np.zeros(5), "o-", color="0.2")
for label, place in zip(health, places):
    axes.text(place, -0.25, label.replace(" ", "\n"), ha="center", va="top")
for k, middle in enumerate(places[:-1] + w / 2):
    axes.text(middle, 0.12, f"$w_{k + 1} = {w[k]}$", ha="center", color="C0")
axes.annotate("", (0, 0.7), (places[2], 0.7), arrowprops={"arrowstyle": "<->"})
axes.text(places[2] / 2, 0.8, f"Poor to Good: {w[0]} + {w[1]} = {places[2]}", ha="center")
axes.set(ylim=(-0.9, 1.1))
axes.axis("off")
alt = "Five answers along a line, with gaps of 3, 2, 1 and 1. Poor to Good spans the first two."
show.figure("scale", figure, alt)

# %% [markdown]
# **Figure 1.2.** Additive distances are distances along a road. This road reflects a view that the
# thresholds at the bottom matter most.
#
# **Proposition 2.1.** Call $w_k$, the distance from answer $k$ to answer $k + 1$, the **threshold
# weight**. A distance is threshold additive if and only if, for all answers $i < j$,
#
# $$
# d(i, j) = w_i + w_{i+1} + \dots + w_{j-1}.
# $$
#
# *Why.* Split the trip from $i$ to $j$ at $i + 1$, split the rest at $i + 2$, and carry on until
# only single legs are left. Conversely, a sum like this can be split anywhere. Squared distance,
# for one, does not qualify: two single legs make $1 + 1$, but the whole trip makes $4$.
#
# The library, imported as `ol`, measures the distance between two answers if we put a whole
# population at each. Throughout the book, `agree` shows numbers that should be equal, and stops the
# notebook if they are not.

# %%
w = np.array([3, 2, 1, 1])
everyone_in = np.eye(5)  # row 0 has everybody in "Poor", row 1 in "Fair", and so on

library = ol.discrepancy(everyone_in[0], everyone_in[2], threshold_weights=w)
agree("Distance from Poor to Good", by_hand=w[0] + w[1], library=library)

# %% [markdown]
# ## A change is a set of net crossings
#
# Stand at the first threshold. The share below it rose from 0.1 to 0.3. We do not know who moved,
# but on balance 0.2 of the population crossed downwards. At the second threshold, the share below
# rose from 0.3 to 0.4, so on balance 0.1 crossed downwards.
#
# In general, let $F_\mu(k) = \mu_1 + \dots + \mu_k$ be the **cumulative share**, which as a
# function of $k$ is the cumulative distribution function, or CDF. The **net crossing** of threshold
# $k$ is
#
# $$
# C_k = F_\mu(k) - F_\nu(k).
# $$
#
# It is positive when people moved up, towards the last answer, and negative when they moved down.
# The paper calls it a *threshold coordinate*.


# %%
def crossings(mu, nu):
    return np.cumsum(mu - nu)[:-1]  # the last running total is always 1 - 1


C = crossings(mu, nu)
C.round(2)

# %% tags=["hide-input"]
# Draw the shares and the net crossings
figure, (left, right) = canvas(8, 3, 2, sharex=True)
left.bar(np.arange(5) - 0.2, mu, 0.4, label="Source, μ")
left.bar(np.arange(5) + 0.2, nu, 0.4, label="Target, ν", hatch="//", edgecolor="white")
left.set(ylabel="Share", title="Two distributions with one mean", ylim=(0, 0.52))
left.set_xticks(range(5), [label.replace(" ", "\n") for label in health])
left.legend(ncols=2, loc="upper center")
right.bar_label(right.bar(np.arange(4) + 0.5, C, 0.3, color="C2"), fmt="%+.1f", padding=2)
right.axhline(0, color="black", linewidth=0.8)
right.set(ylabel="Net share moving up", title="The net crossing of each threshold")
right.margins(y=0.15)
alt = "Left, a peaked and a U-shaped distribution. Right, net crossings -0.2, -0.1, +0.1 and +0.2."
show.figure("threshold_coordinates", figure, alt)

# %% [markdown]
# **Figure 1.3.** People crossed the two low thresholds downwards and the two high ones upwards.
#
# The net crossings tell the whole change. "Fair", for instance, gained 0.1 from above and lost 0.2
# to below, so it shrank by 0.1. They also show what went wrong with the mean. Whoever crosses a
# threshold upwards gains one in the codes 1 to 5, so the mean rises by $C_1 + \dots + C_4$, and
# here that is zero.
#
# ## D is the area between two CDFs
#
# To stop the cancelling, drop the signs before you add: $0.2 + 0.1 + 0.1 + 0.2 = 0.6$. This is the
# **discrepancy**,
#
# $$
# D(\mu, \nu) = \sum_{k=1}^{K-1} \lvert F_\mu(k) - F_\nu(k) \rvert.
# $$

# %%
agree("D", by_hand=np.abs(C).sum(), library=ol.discrepancy(mu, nu))

# %% tags=["hide-input"]
# Draw the two CDFs and the area between them
F, G, edges = np.cumsum(mu), np.cumsum(nu), np.arange(5)
figure, axes = canvas(6.4, 3.5)
axes.stairs(F[:-1], edges, baseline=G[:-1], fill=True, color="C2", alpha=0.25)
for cdf, line, name in ((F, "C0-", "Source, $F_μ$"), (G, "C1--", "Target, $F_ν$")):
    axes.step([-0.4, *edges, 4.4], [0, *cdf, 1], line, where="post", linewidth=2, label=name)
for k in range(4):
    axes.text(k + 0.5, (F[k] + G[k]) / 2, f"{abs(C[k]):.1f}", ha="center", va="center")
axes.set(xticks=edges, xticklabels=health, ylabel="Cumulative share")
axes.set_title(f"The shaded area is D = {np.abs(C).sum():.1f}")
axes.legend(loc="upper left")
alt = "Two staircases that cross in the middle. Four shaded rectangles between them add up to 0.6."
show.figure("area", figure, alt)

# %% [markdown]
# **Figure 1.4.** Each rectangle belongs to one threshold. It has width 1, and its height is the
# size of the net crossing.
#
# What is the unit? Call one person's crossing of one threshold a **step**. In a population of 100,
# the four thresholds need 20, 10, 10 and 20 steps. That makes 60 steps among 100 people, so $D$ is
# 0.6 **steps per person**. $D$ is 0
# when nothing changed, and $K - 1$ when everybody went from one end to the other.
#
# $D$ is **not the share of people who moved**. The 60 steps could be taken by 60 people going one
# step each. They could also be taken by 40: twenty go two steps from "Good" to the ends, and twenty
# go one step from "Fair" and "Very good". And any number of others may have swapped places unseen.
#
# ## Why this formula and no other
#
# We could have squared the net crossings, or taken the largest. The paper's first theorem rules out
# such rivals with three requirements, or *axioms*. Write $N$ for the size that a measure gives to a
# change.
#
# 1. **Only the difference matters, and size scales with it.** If a quarter of a population goes
#    through a change and the rest stays as it was, $N$ is a quarter as large. Reversing a change
#    keeps its size. Only "no change" has size zero. And the change from 2000 to 2020 is no larger
#    than those of its two decades added up. In one word, $N$ is a *norm* of $\mu - \nu$.
# 2. **Separate thresholds add up.** Two changes combine by adding their net crossings. If no
#    threshold has a net crossing in both, their sizes add too. This is *threshold separability*.
# 3. **One threshold costs its threshold weight.** If everybody moves from answer $k$ to answer
#    $k + 1$, then $N = w_k$. This is *local consistency* with the distance between answers.
#
# Now take our example apart, one threshold at a time.

# %% tags=["hide-input"]
# Draw the change as four pieces
figure, axes = canvas(6.4, 2.6)
for k, crossing in enumerate(C):
    tail, head = (k, k + 1) if crossing > 0 else (k + 1, k)
    arrow = {"width": 40 * abs(crossing), "headwidth": 15, "color": "C0" if crossing > 0 else "C1"}
    axes.annotate("", (head, k), (tail, k), arrowprops=arrow)
    axes.text(k + 0.5, k - 0.27, f"{abs(crossing):.1f}", ha="center")
    axes.text(4.3, k, f"has size {abs(crossing):.1f} × $w_{k + 1}$", va="center")
axes.set(xticks=range(5), xticklabels=health, xlim=(-0.3, 5.6), ylim=(3.5, -0.7))
axes.set_yticks(range(4), [f"Piece {k + 1}" for k in range(4)])
axes.grid(axis="x", color="0.9")
alt = "Four arrows, each over one threshold: two point towards Poor and two towards Excellent."
show.figure("pieces", figure, alt)

# %% [markdown]
# **Figure 1.5.** The four pieces together make the whole change, and no two share a threshold.
#
# Piece 1 moves 0.2 of the population over the first threshold. Moving everybody would have size
# $w_1$, by axiom 3. So this piece has size $0.2\, w_1$, by axiom 1. The other pieces go the same
# way, and by axiom 2 their sizes add. We never had a choice, and the same three lines work for any
# change.
#
# **Theorem 2.1.** Given the threshold weights, one measure and no other meets the three axioms:
#
# $$
# D_w(\mu, \nu) = \sum_{k=1}^{K-1} w_k\, \lvert F_\mu(k) - F_\nu(k) \rvert.
# $$
#
# <details>
# <summary>The rest of the proof</summary>
#
# Write $b_k$ for the difference $\mu - \nu$ when everybody moves from $k$ to $k + 1$. It has $1$ in
# place $k$ and $-1$ in place $k + 1$. Any difference is $C_1 b_1 + \dots + C_{K-1} b_{K-1}$,
# because entry $k$ of that sum is $C_k - C_{k-1} = \mu_k - \nu_k$. The argument above then shows
# that no other formula is possible.
#
# We must still check that this one obeys the axioms. Scaling a difference scales each $C_k$, and
# all of them vanish only if $\mu = \nu$. A detour is no shorter because
# $\lvert a + b \rvert \le \lvert a \rvert + \lvert b \rvert$ at each threshold. That is axiom 1.
# Changes at separate thresholds fill separate terms of the sum, which is axiom 2. And $b_k$ has a
# single net crossing, of 1, which is axiom 3.
#
# If everybody moves from $i$ to $j$, each threshold between has a net crossing of size 1. So $D_w$
# gives back the distance $d(i, j)$ of Proposition 2.1.
#
# </details>
#
# With the threshold weights of Figure 1.2, the pieces add up to $0.6 + 0.2 + 0.1 + 0.2$. We check
# that, and then axiom 1, by hiding our population among three times as many bystanders, drawn at
# random.

# %%
weighted = ol.discrepancy(mu, nu, threshold_weights=w)
agree("D with threshold weights", by_hand=np.sum(w * np.abs(C)), library=weighted)

# %%
bystanders = np.random.default_rng(seed).dirichlet(np.ones(5))
before, after = 0.75 * bystanders + 0.25 * mu, 0.75 * bystanders + 0.25 * nu
agree("D among bystanders", a_quarter_of_D=0.6 / 4, library=ol.discrepancy(before, after))

# %% [markdown]
# ## Which threshold weights?
#
# The axioms do not choose them. If the answers have known positions, such as the midpoints of
# income bands, use the gaps between those. If order is all that we know, nothing favours one
# threshold over another. The paper calls treating them alike *threshold neutrality*.
#
# **Corollary 2.1.** With every threshold weight equal to 1, the one measure that meets the axioms
# is the $D$ of Figure 1.4. This is Theorem 2.1 with $w_k = 1$, and we use it from here on.
#
# Neutrality does not claim that all steps matter equally in life. The paper's Example 1 is a credit
# rating: from BB through BBB to A is two steps, whatever each is worth in money. We only count. So
# $D$, unlike the mean, is the same under any codes that keep the order. Here are 10 people from
# each of our two distributions, coded in the three ways that gave three different results above.
# For people's answers the library has `identify`, which returns a range for $D$. Nobody skipped the
# question, so the range is one number.


# %%
def coded(shares, codes):
    answers = np.repeat(codes, np.rint(10 * shares).astype(int))
    return ol.Sample.from_responses(answers, order=codes)


recoded = [ol.identify(coded(mu, codes), coded(nu, codes)).discrepancy.low for codes in codings]

# %% tags=["hide-input"]
# Tabulate D under each set of codes
rows = [[codes, f"{value:.1f}"] for codes, value in zip(codings, recoded)]
show.table("relabelling", Table("", [["Codes", "D"], *rows]))

# %% [markdown]
# ## Two familiar distances, and the axiom that they break
#
# **Kolmogorov's distance**, known from the Kolmogorov–Smirnov test, is the largest
# $\lvert C_k \rvert$. **Total variation** is half the sum of the $\lvert \mu_k - \nu_k \rvert$,
# which is the least share of people who must change their answer. Watch them as 0.2 of a population
# leaves "Poor" for a better and better answer.

# %%
measures = {
    "Discrepancy D": ol.discrepancy,
    "Kolmogorov": lambda mu, nu: np.abs(crossings(mu, nu)).max(),
    "Total variation": lambda mu, nu: np.abs(mu - nu).sum() / 2,
}

# %% tags=["hide-input"]
# Draw the three measures for longer and longer moves
start = np.array([0.6, 0.1, 0.1, 0.1, 0.1])
ends = [start + 0.2 * (everyone_in[j] - everyone_in[0]) for j in range(1, 5)]
figure, axes = canvas(6.4, 3)
for offset, (name, measure) in zip((-0.25, 0, 0.25), measures.items()):
    sizes = [measure(start, end) for end in ends]
    axes.bar_label(axes.bar(np.arange(4) + offset, sizes, 0.24, label=name), fmt="%.1f")
axes.set(xticks=range(4), xticklabels=health[1:], ylabel="Measured change", ylim=(0, 0.9))
axes.set(xlabel='Where 0.2 of the population goes, from "Poor"')
axes.legend()
alt = "D grows from 0.2 to 0.8 with the length of the move. The other two distances stay at 0.2."
show.figure("three_distances", figure, alt)

# %% [markdown]
# **Figure 1.6.** Only $D$ tells a long move from a short one.
#
# By Theorem 2.1, each rival must break an axiom. Both are norms, and both give 1 when everybody
# takes the same single step, so axioms 1 and 3 hold. That leaves axiom 2. To see it fail, send
# everybody from "Poor" to "Fair", and then from "Fair" to "Good". The two legs cross different
# thresholds, so their sizes ought to add.

# %% tags=["hide-input"]
# Tabulate each leg, and the whole trip
poor, fair, good = everyone_in[:3]
rows = [
    [name, *(f"{measure(*trip):g}" for trip in [(poor, fair), (fair, good), (poor, good)])]
    for name, measure in measures.items()
]
show.table("separability", Table("", [["", "Poor to Fair", "Fair to Good", "Poor to Good"], *rows]))

# %% [markdown]
# **Both break threshold separability, for different reasons.** Kolmogorov's distance respects the
# order but looks at one threshold only, so it fails whenever two are crossed. Total variation is
# blind to the order: it sees "Fair" filled and emptied again, and charges any move the same. The
# distance between answers that it stands for, 1 for every pair, is not even threshold additive.
# Neither is wrong. They answer other questions.
#
# ## Back to political views
#
# For now we leave out the people who gave no answer, and ignore sampling error.

# %%
in_1996, in_2018 = (notebook.respondent_shares(waves[year]) for year in ("1996", "2018"))
crossings(in_1996, in_2018).round(3)

# %%
round(ol.discrepancy(in_1996, in_2018), 2)

# %% [markdown]
# The answers changed by 0.17 steps per person. The first four net crossings are negative, which is
# towards "liberal", and the last is positive, towards "extremely conservative". The mean of the
# codes 1 to 7 lets those offset each other, and moves by 0.14.
#
# ## What D does not say
#
# - **Which way.** $D(\mu, \nu) = D(\nu, \mu)$. For the direction, read the signs of the net
#   crossings.
# - **Whether things got better.** It measures change, and not welfare or inequality.
# - **Where it came from.** People may answer differently, or be different people.
#   [Chapter 11](11_composition.ipynb) separates the two.
# - **What happened inside an answer.** Someone can grow healthier and still say "Good". A finer
#   scale has more thresholds, so compare $D$ only across surveys with the same answers.
# - **That the axioms are right for you.** The theorem says what follows from them. If a long move
#   should count for more than its steps, see [chapter 7](07_extensions.ipynb).
#
# ## Recap
#
# - Take the cumulative shares, subtract, drop the signs and add. That is $D$, in steps per person.
# - It is the area between the two CDFs. It uses only the order of the answers, and opposite moves
#   at different thresholds do not cancel.
# - Scaling, adding over thresholds and the cost of one step force the formula.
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
# the third, which is 40 movers. Or 20 go from the first to the second and 10 from the first to the
# third, which is 30.
#
# </details>
#
# **2.** When does $D$ equal the size of the change in the mean of the codes $1, \dots, K$? Can it
# ever be smaller?
#
# <details>
# <summary>Solution</summary>
#
# The mean rises by $\sum_k C_k$, while $D = \sum_k \lvert C_k \rvert$. So $D$ is never smaller, and
# the two are equal when no two net crossings have opposite signs. Then one CDF lies nowhere above
# the other, which is called first-order **stochastic dominance**. Exercise 1 is such a case.
#
# </details>
#
# **3.** Everybody starts at "Fair". Then 0.2 go to "Poor" and 0.2 to "Good". Do the sizes of those
# two pieces add up under total variation? Under Kolmogorov's distance? Does that rescue either?
#
# <details>
# <summary>Solution</summary>
#
# Each piece has size 0.2 under both. The whole has total variation 0.4, so here it adds up. Its
# Kolmogorov distance is 0.2, so that fails again. Total variation is not rescued, since an axiom
# must hold for every change, and it fails when the pieces lead through an answer.
#
# </details>
#
# **4.** A colleague merges "Very good" and "Excellent" in our health example. What happens to $D$?
# Could merging ever raise it?
#
# <details>
# <summary>Solution</summary>
#
# Merging neighbours removes the threshold between them and leaves the other cumulative shares
# alone. So $D$ loses the term $\lvert C_4 \rvert = 0.2$ and falls to 0.4. No term is negative, so
# it can never rise.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 2.1, the comparison of distances in
#   Section 6.1, and the proofs in Appendices A.1 and A.2.
# - For measures of spread built on cumulative shares, the paper points to
#   [Blair and Lacy (2000)](../docs/references.md#measuring-on-ordered-scales).
#
# Next: [2. The least movement that explains a change](02_example.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([*C, ol.discrepancy(mu, nu), mu @ codings[0]], "-0.2 -0.1 0.1 0.2 0.6 3.0")
quoted([(nu - mu) @ codes for codes in codings], "0.0 -1.0 1.0")
quoted(w * np.abs(C), "0.6 0.2 0.1 0.2")
quoted(measures["Total variation"](mu, nu), "0.40")
quoted([ol.discrepancy(in_1996, in_2018), (in_1996 - in_2018) @ np.arange(7)], "0.17 0.14")
assert (crossings(in_1996, in_2018)[:4] < 0).all() and crossings(in_1996, in_2018)[-1] > 0
quoted(ol.discrepancy([0.6, 0.3, 0.1], [0.3, 0.5, 0.2]), "0.40")
spread = 0.2 * poor + 0.6 * fair + 0.2 * good
quoted([measure(fair, spread) for measure in measures.values()], "0.40 0.20 0.40")
quoted(ol.discrepancy([0.1, 0.2, 0.4, 0.3], [0.3, 0.1, 0.2, 0.4]), "0.40")
