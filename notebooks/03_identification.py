# %% [markdown]
# # 3. When some people do not answer
#
# *Covers Section 3 and Appendix C.1 of the paper.*
#
# In every survey some people say "don't know" or refuse. Dropping them assumes that they resemble
# the rest, which the data cannot confirm. **What can we say about change if we assume nothing
# about them?** The answer is a range of values in place of one.
#
# Recall that the discrepancy $D$ is the sum of the gaps between two cumulative distributions, and
# also the least average number of category boundaries (*thresholds*) that people must cross to turn
# one into the other. For now we treat each sample as if it were its whole population. Figures got
# that way are called *plug-in*.

# %% tags=["parameters"]
data = "happiness"  # for the last section: "lebanon", "economy", "happiness", or a table of counts
output = "output"  # folder for figures and tables

# %%
from ordinal_lib import notebook

notebook.check_parameters(globals(), "data output")

from itertools import product

import numpy as np
from scipy.optimize import linprog

import ordinal_lib as ol
from ordinal_lib import plots
from ordinal_lib.display import span
from ordinal_lib.notebook import canvas, say
from ordinal_lib.style import literal

show = notebook.Exhibits(output, "03")

# %% [markdown]
# ## What one survey tells us
#
# Take two made-up surveys of 100 people each. What we can observe are the shares
# $q = (q_0, q_1, \dots, q_K)$, where $q_0$ is the share who gave no answer. The true share in
# category $k$ is at least $q_k$, and at most $q_k + q_0$. The distributions that fit form the
# **identified set**.

# %%
levels = ["Low", "Middle", "High"]
x = ol.Sample([45, 25, 15], missing=15, labels=levels, name="Before")
y = ol.Sample([15, 30, 45], missing=10, labels=levels, name="After")
found = ol.identify(x, y)


def corners(sample):
    """The distributions with all the nonrespondents in one category."""
    return sample.shares[1:] + sample.shares[0] * np.eye(len(sample.counts))


# %% [markdown]
# With three categories a distribution is a point in a triangle: the nearer to a corner, the more
# people are in that category. Each identified set is a small copy of the triangle, with sides in
# proportion to the missing share.

# %%
triangle = np.array([[0, 0], [0.5, 0.75**0.5], [1, 0]])
figure, axes = canvas(6, 4.2)
axes.plot(*triangle[[0, 1, 2, 0]].T, color="black", linewidth=1)
for label, corner, rise in zip(levels, triangle, (-0.05, 0.02, -0.05)):
    axes.text(corner[0], corner[1] + rise, f"All {label}", ha="center")
for sample in (x, y):
    axes.fill(*(corners(sample) @ triangle).T, alpha=0.6, label=sample.name)
for endpoint, name, line in (("lower", "Closest pair", "k-o"), ("upper", "Farthest pair", "k:s")):
    axes.plot(*(np.array(found.allocation(endpoint)) @ triangle).T, line, ms=4, label=name)
axes.set(aspect="equal", ylim=(-0.08, 0.95))
axes.axis("off")
axes.legend(loc="upper left")
show.figure("simplex", figure)

# %% [markdown]
# The lines join the pairs with the smallest and the largest $D$. Each set also gives a band around
# the cumulative shares: none of the nonrespondents is below a threshold, or all of them are.

# %%
show.figure("cdf_bounds", plots.cdf_bounds(x, y))

# %% [markdown]
# ## The range of D
#
# Pick any distribution from each set and compute $D$. The smallest result is the **lower endpoint**
# and the largest the **upper endpoint**. Every value between them occurs too, so the interval is
# *sharp*: it cannot be shortened without an assumption. The second row is the range of real
# movement, which may include moves that cancel out; [notebook 10](10_survey_practice.ipynb) returns
# to it.

# %%
found

# %% [markdown]
# The paper's Theorem 3.1 finds the endpoints with linear programs in the unknown distributions
# $(\mu, \nu)$. For the lower one, it minimizes $\sum_k t_k$, with each $t_k$ at least as large as
# the gap at threshold $k$ in either direction. For the upper one, it fixes the sign of every gap,
# maximizes their signed sum, and tries all $2^{K-1}$ choices of signs.

# %%
gaps = np.hstack([np.tri(2, 3), -np.tri(2, 3)])  # (mu, nu) to the two cumulative gaps
boxes = [(share, share + s.shares[0]) for s in (x, y) for share in s.shares[1:]]
sums = np.kron(np.eye(2), np.ones(3))  # mu and nu each sum to 1

t_rows = np.block([[gaps, -np.eye(2)], [-gaps, -np.eye(2)]])
lower = linprog(
    [0] * 6 + [1, 1],  # the unknowns are mu, nu and t; minimize the sum of t
    A_ub=t_rows,
    b_ub=[0] * 4,
    A_eq=np.pad(sums, [(0, 0), (0, 2)]),
    b_eq=[1, 1],
    bounds=boxes + [(0, None)] * 2,
).fun
upper = max(
    -linprog(-(s @ gaps), A_eq=sums, b_eq=[1, 1], bounds=boxes).fun
    for s in product((-1, 1), repeat=2)
)
assert np.allclose([lower, upper], found.discrepancy)

# %% [markdown]
# On a scale from 0 to 100 that would be $2^{100}$ programs. The library takes two short cuts.
#
# - $D$ is convex, so it is largest at corners of the two sets. That is $K^2$ pairs to try.
# - For the smallest $D$, first match the people who gave the same answer. Then move the surplus to
#   the deficit, a little at a time and rerouting earlier moves where that is cheaper, until the
#   nonrespondents can cover what is left.
#
# We can check both by brute force, since our surveys are small: try every way of filling in the
# missing answers.


# %%
def completions(sample):
    fills = [f for f in product(range(sample.missing + 1), repeat=3) if sum(f) == sample.missing]
    return (sample.counts + np.array(fills)) / sample.n


values = [ol.discrepancy(mu, nu) for mu in completions(x) for nu in completions(y)]
at_corners = max(ol.discrepancy(mu, nu) for mu in corners(x) for nu in corners(y))
assert np.allclose([min(values), max(values), at_corners], [lower, upper, upper])
say(f"{len(values):,} ways to fill them in give D from {min(values):.2f} to {max(values):.2f}.")

# %% [markdown]
# ## Which moves, at each endpoint?
#
# In [notebook 2](02_example.ipynb) we bounded each cell of the cheapest plans: the share going from
# one answer (row) to another (column). Now the distributions themselves are uncertain. The paper
# therefore gives two tables. One covers every cheapest plan of every pair of distributions that
# attains the lower endpoint, and the other does so for the upper endpoint.

# %%
show.figure("endpoint_cells", plots.cell_bounds(found))

# %% [markdown]
# Neither table contains the other, and they say nothing about values of $D$ in between. They show
# how far a conclusion depends on the nonrespondents. Here a leap from Low to High is required if
# the change was as large as it could be, and not if it was as small.
#
# ## Why the bands are not enough
#
# It is tempting to read the lower endpoint off the bands, by adding up the space between them. Try
# it on two tiny surveys. In the first, two people answer Middle and two do not answer. In the
# second, two answer Low and two High.

# %%
a = ol.Sample([0, 2, 0], missing=2, labels=levels, name="First")
b = ol.Sample([2, 0, 2], labels=levels, name="Second")
(a_low, a_high), (b_low, b_high) = a.cdf_bounds, b.cdf_bounds
between = np.maximum(0, np.maximum(a_low - b_high, b_low - a_high)).sum()
say(f"The bands suggest {between:.0f}, but D lies in {span(ol.identify(a, b).discrepancy, 1)}.")

# %% [markdown]
# To close the first gap, both nonrespondents would have to be Low. To close the second, both would
# have to be High. The bands allow each, and forget that they are the same two people.
#
# ## What nonresponse costs
#
# Now take a real pair of surveys. We keep the respondents' answers and vary the share who are
# missing.

# %%
pair = notebook.load(data)
rates = np.linspace(0, 0.1, 41)


def with_missing(sample, rate):
    counts = np.rint(1e6 * (1 - rate) * notebook.respondent_shares(sample))
    return ol.Sample(counts, missing=round(1e6 * rate))


low, high = np.transpose(
    [ol.identify(*(with_missing(s, r) for s in pair[:2])).discrepancy for r in rates]
)
figure, axes = canvas(6.4, 3.4)
axes.fill_between(100 * rates, low, high, alpha=0.2)
axes.plot(100 * rates, high, "--", color="C0", label="Upper endpoint")
axes.plot(100 * rates, low, color="C0", label="Lower endpoint")
axes.set(
    xlabel="Missing in each survey (%)",
    ylabel="D (thresholds per person)",
    title=literal(pair.title),
)
axes.legend()
show.figure("widening", figure)

# %%
zero = rates[low == 0]
verdict = f"From about {zero[0]:.1%} missing" if zero.size else "Not even at 10% missing"
say(f"{verdict} could the nonrespondents account for the whole difference.")

# %% [markdown]
# A larger sample would not narrow this interval. Only a better response rate would, or an
# assumption, which is the subject of [notebook 10](10_survey_practice.ipynb).
#
# ## Exercises
#
# 1. When the bands are apart and never change order, as for `x` and `y`, how wide is the interval?
# 2. Two surveys have exactly the same counts, with some missing. Is $D$ zero?
#
# ### Solutions
#
# **1.** Each sample's missing share goes from one end of the scale to the other, over $K - 1$
# thresholds, so the width is $(K - 1)(q_{X0} + q_{Y0})$.

# %%
assert np.isclose(upper - lower, 2 * (x.shares[0] + y.shares[0]))

# %% [markdown]
# **2.** It may be, but the nonrespondents could be all Low in one and all High in the other.

# %%
say(f"For two copies of the first survey, D lies in {span(ol.identify(x, x).discrepancy, 2)}.")

# %% [markdown]
# Next: [4. Allowing for sampling error](04_inference.ipynb).
