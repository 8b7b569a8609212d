# %% [markdown]
# # 1. Measuring change on an ordered scale
#
# *Covers Section 2.1 of the paper, and the comparison of metrics in Section 6.1.*
#
# Two surveys ask people to rate their health: poor, fair, good, very good or excellent. The shares
# differ between the two. **How large is that change?** We could score the answers 1 to 5 and
# compare averages, but nothing says that "excellent" is five times "poor", and an average can stand
# still while everybody moves to the extremes.
#
# This notebook starts from a few requirements that a measure should meet, and finds that exactly
# one formula meets them. You need only probability distributions and cumulative sums.

# %% tags=["parameters"]
seed = 0  # for the random distributions in the checks
output = "output"  # folder for figures and tables

# %%
from ordinal_lib import notebook

notebook.check_parameters(globals(), "seed output")

import numpy as np

import ordinal_lib as ol
from ordinal_lib.display import Table
from ordinal_lib.notebook import canvas, say

show, rng = notebook.Exhibits(output, "01"), np.random.default_rng(seed)
health = ["Poor", "Fair", "Good", "Very good", "Excellent"]

# %% [markdown]
# ## How far apart are two answers?
#
# Between two neighbouring answers lies a **threshold**, so $K$ answers have $K - 1$ of them. To get
# from "poor" to "good" you must pass "fair". It is natural to ask that the distance be the sum of
# the two legs, and a distance that always adds up like this is called *threshold additive*.
#
# Such a distance is fixed once we give each threshold $k$ a positive weight $w_k$: just add up the
# weights on the way (the paper's Proposition 2.1). Squared distance does not qualify, because two
# single steps cost 2 and a double step costs 4.


# %%
def distance(i, j, w):
    return sum(w[min(i, j) : max(i, j)])


w = np.array([3, 2, 1, 1])  # a view that the steps at the bottom matter most
assert distance(0, 4, w) == distance(0, 2, w) + distance(2, 4, w) == 7

# %% [markdown]
# ## A change is a flow over each threshold
#
# Call the earlier distribution $\mu$ and the later one $\nu$; the shares below are made up. Let
# $F_\mu(k)$ be the share in the first $k$ categories. If it shrinks, people have on balance crossed
# threshold $k$ upwards. The net share that did so is the **threshold coordinate**
#
# $$C_k = F_\mu(k) - F_\nu(k).$$
#
# These $K - 1$ numbers lose nothing: the change in each category is what flows in over one of its
# thresholds less what flows out over the other.

# %%
mu = np.array([0.10, 0.20, 0.40, 0.20, 0.10])
nu = np.array([0.20, 0.15, 0.20, 0.25, 0.20])


def coordinates(change):
    return np.cumsum(change)[:-1]


C = coordinates(mu - nu)
assert np.allclose(np.diff(C, prepend=0, append=0), mu - nu)

# %%
figure, (left, right) = canvas(8.4, 3.2, 2, sharex=True)
left.bar(np.arange(5) - 0.2, 100 * mu, 0.4, label="Earlier, μ")
left.bar(np.arange(5) + 0.2, 100 * nu, 0.4, label="Later, ν", hatch="//", edgecolor="white")
left.set(ylabel="Share (%)", title="Two distributions", xticks=range(5), xticklabels=health)
left.legend()
right.bar_label(right.bar(np.arange(4) + 0.5, 100 * C, 0.3, color="C2"), fmt="%+.0f")
right.axhline(0, color="black", linewidth=0.8)
right.set(ylabel="Net share moving up (points)", title="The flow over each threshold")
right.margins(y=0.15)
show.figure("threshold_coordinates", figure)

# %% [markdown]
# The population has spread out: people crossed the two low thresholds downwards and the two high
# ones upwards. A difference of means would let these flows cancel. We want a measure that counts
# them all.
#
# ## Three requirements
#
# **1. Only the difference matters, and it scales.** The measure is a *norm* of $\mu - \nu$. If the
# same change happens to a quarter of a population and the rest stays as it was, the measure is a
# quarter as large.
#
# **2. Separate thresholds add up.** If two changes involve no threshold in common, the size of both
# together is the sum of their sizes. The paper calls this *threshold separability*.
#
# **3. One step costs its weight.** If everybody crosses threshold $k$ and no other, the measure is
# $w_k$. This is *local consistency* with the distance between answers.
#
# These leave no freedom. Split any change into its $K - 1$ single-threshold flows. By 2 their sizes
# add. By 1, a flow of $C_k$ is $|C_k|$ times as large as a flow of everybody, which by 3 has size
# $w_k$. So the measure must be
#
# $$D_w(\mu, \nu) = \sum_{k=1}^{K-1} w_k\, |F_\mu(k) - F_\nu(k)|.$$
#
# That is the paper's Theorem 2.1. We call $D_w$ the **discrepancy**.


# %%
def D(mu, nu, w=1):
    return np.sum(w * np.abs(coordinates(mu - nu)))


for a, b in rng.dirichlet(np.ones(5), (100, 2)):
    assert np.isclose(D(a, b, w), ol.discrepancy(a, b, threshold_weights=w))

# %% [markdown]
# Here is each requirement at work. For the second, we split our example into the spreading at the
# bottom and the spreading at the top, by way of a distribution that has had only the first.

# %%
bystanders, everyone_in = rng.dirichlet(np.ones(5)), np.eye(5)
diluted = D(0.75 * bystanders + 0.25 * mu, 0.75 * bystanders + 0.25 * nu, w)
assert np.isclose(diluted, 0.25 * D(mu, nu, w))  # 1

halfway = np.array([0.20, 0.15, 0.35, 0.20, 0.10])
assert np.isclose(D(mu, nu, w), D(mu, halfway, w) + D(halfway, nu, w))  # 2

assert [D(everyone_in[k], everyone_in[k + 1], w) for k in range(4)] == list(w)  # 3

# %% [markdown]
# ## Which weights?
#
# The requirements do not choose them. If the categories have known positions, such as the midpoints
# of income bands, use the gaps between those. If order is all we know, there is no reason to favour
# any threshold, so every weight is 1. This is the $D$ of the rest of the tutorial, measured in
# *thresholds crossed per person*. It runs from 0 to $K - 1$.

# %%
weighted = ol.discrepancy(mu, nu, threshold_weights=w)
say(f"In the example D = {ol.discrepancy(mu, nu):.2f}, and {weighted:.2f} with weights {w}.")

# %% [markdown]
# ## Labels do not matter
#
# Equal weights do not claim that the steps from B to BB and from AA to AAA are equally large in
# money. They only count steps. So any numbering of the categories that keeps their order gives the
# same $D$, while a difference of means depends on the numbering, even in sign. We try that on the
# health example and on made-up credit ratings, from CCC through B, BB, BBB, A and AA to AAA.

# %%
ratings = np.array([[5, 10, 20, 30, 20, 10, 5], [9, 8, 15, 28, 22, 12, 6]]) / 100
rows = [["Scale", "Codes", "Change in the mean", "D"]]
for scale, (a, b), numberings in (
    ("Health", (mu, nu), ([1, 2, 3, 4, 5], [-20, 2, 3, 4, 5])),
    ("Credit rating", ratings, ([1, 2, 3, 4, 5, 6, 7], [0, 60, 80, 90, 95, 98, 99])),
):
    for codes in numberings:
        answers = (np.repeat(codes, np.rint(100 * shares).astype(int)) for shares in (a, b))
        x, y = (ol.Sample(np.unique(given, return_counts=True)[1]) for given in answers)
        change = f"{(b - a) @ codes:+.2f}"
        rows.append([scale, codes, change, f"{ol.identify(x, y).discrepancy.low:.2f}"])
show.table("relabelling", Table("The same answers under different codes", rows))

# %% [markdown]
# ## Why not a familiar distance?
#
# The Kolmogorov–Smirnov distance takes the *largest* $|C_k|$, so it ignores every threshold but one
# and fails requirement 2. Total variation is half the sum of the absolute changes in the shares. It
# ignores the order altogether: shuffle the categories and it stays the same. Watch what each
# reports when a fifth of the population leaves "poor" for a better and better answer.

# %%
start = np.array([0.6, 0.1, 0.1, 0.1, 0.1])
ends = [start + 0.2 * (everyone_in[j] - everyone_in[0]) for j in range(1, 5)]
measures = {
    "Discrepancy D": [ol.discrepancy(start, end) for end in ends],
    "Kolmogorov–Smirnov": [np.abs(coordinates(start - end)).max() for end in ends],
    "Total variation": [np.abs(start - end).sum() / 2 for end in ends],
}
figure, axes = canvas(6.4, 3.2)
for offset, (name, values) in zip((-0.25, 0, 0.25), measures.items()):
    axes.bar_label(axes.bar(np.arange(4) + offset, values, 0.24, label=name), fmt="%.1f")
axes.set(xticks=range(4), xticklabels=health[1:], ylabel="Measured change", ylim=(0, 0.9))
axes.set(xlabel='Where a fifth of the population moves, from "Poor"')
axes.legend()
show.figure("three_distances", figure)

# %% [markdown]
# Only $D$ can tell a small improvement from a large one. The other two are not wrong; they answer
# other questions.
#
# ## Exercises
#
# 1. Show with the distribution `halfway` that Kolmogorov–Smirnov breaks requirement 2.
# 2. When does $D$ equal the change in the mean of the codes $1, \dots, K$?
#
# ### Solutions
#
# **1.** The two halves of the change use different thresholds, yet their distances do not add up.

# %%
legs = [np.abs(coordinates(a - b)).max() for a, b in ((mu, halfway), (halfway, nu), (mu, nu))]
say("The halves measure {:.2f} and {:.2f}, but the whole measures {:.2f}.".format(*legs))

# %% [markdown]
# **2.** The mean rises by $\sum_k C_k$, and $D$ is $\sum_k |C_k|$. They agree in size when no two
# flows go in opposite directions, that is, when one distribution dominates the other.

# %%
assert np.isclose((nu - mu) @ np.arange(5), C.sum())
assert np.isclose((ends[-1] - start) @ np.arange(5), ol.discrepancy(start, ends[-1]))

# %% [markdown]
# Next: [2. The least movement that explains a change](02_example.ipynb).
