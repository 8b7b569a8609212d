# %% [markdown]
# # Appendix 1. When does the search converge?
#
# [Chapter 5](05_computation.ipynb) found the ends of a confidence interval by simulated annealing,
# over the candidate shares that a Monte Carlo test accepts. **Would an endless search find the true
# ends, and how close does a finite one come?**
#
# This appendix is for readers who want the whole of Section 5.3 and Appendices C.3 to C.6 of
# [the paper](https://arxiv.org/abs/2604.12611). Nothing else in the book depends on it, because the
# outer bounds that we quote hold whether or not the search has converged.

# %% tags=["parameters"]
data = "lebanon"  # for the last section: "lebanon", "economy", "happiness", or a table of counts
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search; smaller budgets are compared with it
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import warnings

import numpy as np
from scipy.stats import beta, binom

import ordinal_lib as ol
from ordinal_lib import notebook
from ordinal_lib.display import Table
from ordinal_lib.notebook import canvas, quoted
from ordinal_lib.style import literal

show, default_run = notebook.start("A1")

# %% [markdown]
# ## Why the region is ragged
#
# Each simulated count comes from a fixed uniform number $u$ and a conditional probability
# $\lambda$, as the smallest count at which the binomial CDF reaches $u$. Counts are whole numbers,
# so a small change in $\lambda$ usually changes none of them, until at some point one jumps.
#
# **The paper's Lemma C.1.** The conditional probabilities that give the same simulated counts form
# a box, with an interval of positive length in each coordinate. The paper calls it a *fixed-count
# cell*.
#
# To see why, note that with $u$ held fixed a count can only grow with $\lambda$, so it keeps each
# value over an interval. Keeping all $B$ first counts leaves the overlap of $B$ intervals. That is
# never a single point, because a count jumps only just *after* a value of $\lambda$, so any value
# shares its counts with those just below it (or, at 0, just above). Inside the overlap the numbers
# of people left are fixed, and the same argument applies to the next coordinate.
#
# Here are the boxes for a survey of 8 people, of whom 2 give no answer and 3 give each of two
# answers, tested with $B = 19$ at $\alpha = 0.05$. We vary its two conditional probabilities, and
# hold a second survey at its own shares.

# %% tags=["hide-input"]
# Draw the region, and its boxes
toy = ol.Sample([3, 3], missing=2)
toy_region = ol.ConfidenceRegion(toy, toy, B=19, alpha=0.05, seed=0)
uniforms = np.random.default_rng(0).random((19, 2))


def is_inside(a, b):
    return toy_region.accepts([a, (1 - a) * b, (1 - a) * (1 - b)], toy.shares)


def jumps(sizes, us):
    """The probabilities at which a count jumps: where a binomial CDF equals its uniform number."""
    counts = [np.arange(m) for m in sizes.astype(int)]
    return np.concatenate([beta.isf(u, c + 1, len(c) - c) for c, u in zip(counts, us)])


figure, (whole, zoom) = canvas(8, 4, 2)
for axes, corners in ((whole, [[0, 0], [1, 1]]), (zoom, [[0.72, 0.27], [0.86, 0.44]])):
    first, second = np.linspace(*corners, 110).T
    inside = [[is_inside(a, b) for a in first] for b in second]
    axes.contourf(first, second, inside, [0.5, 1.5], colors="C4")
    axes.set(xlabel="$λ_0$: no answer", xlim=first[[0, -1]], ylim=second[[0, -1]])
walls = np.sort(np.r_[0, jumps(np.full(19, 8), uniforms[:, 0]), 1])
for left, right in zip(walls, walls[1:]):
    people_left = 8 - binom.ppf(uniforms[:, 0], 8, (left + right) / 2)
    zoom.hlines(jumps(people_left, uniforms[:, 1]), left, right, "0.3", linewidth=0.7)
    zoom.axvline(left, color="0.3", linewidth=0.7)
look = {"arrowprops": {"arrowstyle": "->", "color": "C3", "lw": 1.5}, "color": "C3"}
look["bbox"] = {"facecolor": "white", "edgecolor": "C3"}
zoom.annotate("A count jumps", (0.747, 0.425), (0.785, 0.427), **look)
zoom.annotate("A count jumps", (0.8, 0.4075), (0.785, 0.427), **look)
zoom.annotate("Two statistics\nchange places", (0.79, 0.342), (0.8, 0.29), **look)
whole.fill([0.72, 0.86, 0.86, 0.72], [0.27, 0.27, 0.44, 0.44], fill=False)
whole.set(title="The accepted region", ylabel="$λ_1$: first answer, among respondents")
zoom.set_title("The rectangle enlarged, with its boxes")
alt = "A region with a jagged edge. One tooth, enlarged, has two straight sides and a slanting one."
show.figure("fixed_count_cells", figure, alt)

# %% [markdown]
# **Figure A1.1.** The region's edge is of two kinds. It either runs along the wall of a box, where
# a simulated count jumps, or cuts through boxes, where the real likelihood-ratio statistic smoothly
# overtakes a simulated one.
#
# ## Convergence
#
# Write $\Gamma(A)$ for the chance that a global proposal lands in a set $A$. A proposal is global
# with probability $\rho$, so by the paper's equation (5.3),
#
# $$
# \Pr(\text{proposal in } A) = (1 - \rho) \Pr(\text{local proposal in } A) + \rho\, \Gamma(A).
# $$
#
# **The paper's Assumption 2 (near-optimal accessibility).** Let $h^\star$ be the best value of an
# objective $h$ over the region, and $A_\varepsilon$ the set of accepted candidates that come within
# $\varepsilon$ of it. Then $\Gamma(A_\varepsilon) > 0$ for every $\varepsilon > 0$. An isolated
# best point, like the stray one of chapter 5, would break this assumption.
#
# **The paper's Proposition 5.1.** Under Assumption 2, with any $\rho > 0$, the best value found
# converges to $h^\star$ with probability 1 as the number of proposals $N$ grows.
#
# Whatever the search has done so far, its next proposal lands in $A_\varepsilon$ with chance at
# least $\rho\, \Gamma(A_\varepsilon)$. So
#
# $$
# \Pr(N \text{ proposals all miss } A_\varepsilon) \le \big(1 - \rho\, \Gamma(A_\varepsilon)\big)^N,
# $$
#
# which tends to zero. One hit puts the record within $\varepsilon$ of $h^\star$ for good, and
# $\varepsilon$ was as small as we liked. The annealing plays no part in this proof, and is there
# only for speed.
#
# **The paper's Corollaries 5.1 and 5.2** apply the proposition to the two endpoints of $D$ and to
# the bounds on each cell. There are finitely many of these, and each fails to converge with
# probability zero, so with probability 1 they all converge together.
#
# ## Does Assumption 2 hold?
#
# Call the region **regular** if every accepted candidate lies in a patch of accepted candidates
# that has some volume, or on the edge of one. For $D$, a regular region is enough (the paper's
# Proposition C.2). The endpoints of $D$ are continuous in the candidate, so beside a nearly best
# candidate lies a small patch of others that are nearly as good, and a global proposal can hit
# that.
#
# The paper's Proposition C.1 gives a condition that makes the region regular. It does not prove
# that every data set meets the condition, and the library does not check it.
#
# <details>
# <summary>That condition: inward rank accessibility</summary>
#
# An accepted candidate owes its p-value to the simulated pairs of surveys that fit worse than the
# real one, and perhaps to some that tie with it. It is *inward-rank accessible* if it can be
# approached from the interior of its own box through points at which
#
# 1. each pair that fitted strictly worse still does,
# 2. each pair that tied now fits strictly worse, and
# 3. no other pair ties.
#
# Pairs that tie throughout the box are exempt, since the random tie-breaking orders them the same
# way everywhere in it.
#
# At those points no pair has dropped behind the real one, so the p-value is at least as large. And
# with no wall and no tie at hand, nothing changes in a small neighbourhood, so that is accepted
# too. If every accepted candidate is inward-rank accessible, the region is therefore regular.
#
# On the slanting edge in Figure A1.1 one pair ties, and moving into the blue breaks the tie in the
# right direction. The condition would fail where two ties needed opposite directions.
#
# </details>
#
# For the cells of the transport plans there is a second worry, which is that their bounds can jump.
# Take a yes-or-no question with 10% nonresponse in both surveys, where 45% say Yes in the first. If
# slightly more say Yes in the second, the largest change is a rise, and the upper endpoint sends a
# little over 10% from No to Yes. If slightly fewer do, the largest change is a fall, and it sends
# nobody.

# %% tags=["hide-input"]
# Draw an endpoint and a cell as the second survey varies
first_survey, yes = ol.Sample([450, 450], missing=100), np.arange(400, 501)
varied = [ol.identify(first_survey, ol.Sample([900 - k, k], missing=100)) for k in yes]
to_yes = 100 * np.array([each.cells("upper").high[0, 1] for each in varied])
figure, (left, right) = canvas(8, 2.8, 2)
left.plot(yes / 10, [100 * each.discrepancy.high for each in varied])
for part in (yes < 450, yes >= 450):
    right.plot(yes[part] / 10, to_yes[part], "C0")
left.set(title="The upper endpoint of D", ylabel="Steps per 100 people", ylim=right.get_ylim())
right.set(title="The most from No to Yes, at that endpoint", ylabel="Percent of the population")
figure.supxlabel("Saying Yes in the second survey (%)", size=9.5)
alt = "Left, a V with its tip at 45%. Right, a line at zero that jumps to 10 at 45% and then rises."
show.figure("jump", figure, alt)

# %% [markdown]
# **Figure A1.2.** The endpoint only bends, but the cell's bound jumps when another allocation of
# the nonrespondents takes over.
#
# A cell's extreme could sit right on such a jump, in a set with no volume, even in a regular
# region. So for the cells Assumption 2 is a stronger thing to assume.
#
# ## How close does a finite search come?
#
# The paper's practical check is to see whether the results hold as the search gets longer. Here we
# vary the library's `budget`, the number of proposals for each start, and run five search seeds at
# each value. The data are those named by `data`, and the region is the same throughout.

# %% tags=["hide-input"]
# Draw the inner bounds against the budget
x, y, title = notebook.load(data)
settings = {"B": B, "alpha": alpha, "seed": seed, "restarts": restarts}
settings |= {"cells": False, "progress": False}
budgets = sorted({max(budget // cut, 1) for cut in (300, 100, 30, 10, 1)})
with warnings.catch_warnings(action="ignore", category=ol.SearchWarning):
    runs = [
        [ol.infer(x, y, budget=b, search_seed=search_seed + s, **settings) for s in range(5)]
        for b in budgets
    ]
ends = np.array([[run.discrepancy for run in row] for row in runs])

figure, panels = canvas(8, 3.2, 2)
for side, (axes, name) in enumerate(zip(panels, ("Low end: lower", "High end: higher"))):
    axes.semilogx(budgets, ends[:, :, side], "o", color="C0", alpha=0.6)
    axes.set(xticks=budgets, xticklabels=budgets, xlabel="Budget", title=f"{name} is better")
    axes.minorticks_off()
panels[0].set_ylabel("D, inner bound")
figure.suptitle(literal(title))
alt = "The low and the high end of the inner bound, for five searches at each budget."
show.figure("value_against_budget", figure, alt)

# %% [markdown]
# **Figure A1.3.** Each dot is one run of `ol.infer`. The ends tend to move outwards as the budget
# grows, but the vertical axes span very little.
#
# The library calls a bound **settled** when a second start comes close to the best one, and warns
# when it is not. Close means within 0.001, or a little more for small samples. Short searches can
# agree just because they hardly left their starts, so a budget under 500 never counts as settled.

# %% tags=["hide-input"]
# Tabulate the same runs
rows = [["Budget", "Average width", "Runs that settled"]]
for each, row, intervals in zip(budgets, runs, ends):
    rows.append([each, f"{np.diff(intervals).mean():.4f}", f"{sum(r.settled for r in row)} of 5"])
show.table("stability", Table(title, rows))

# %% [markdown]
# A larger budget can even do worse than a smaller one, as 333 does against 100 in the default run.
# One reason is that it is a different walk, and not the same walk continued. Also, the library
# searches again, at three and then nine times the budget, only when its starts disagree. A small
# budget whose starts disagree earns those extra rounds, while a larger one whose starts all fall
# short together does not. That is why agreement between starts is evidence of convergence, and no
# proof of it.
#
# ## Recap
#
# - The candidates fall into boxes in which the simulated counts are constant. The region's edge
#   follows their walls or cuts through them.
# - The search converges if the nearly best candidates have some volume. That is plausible for $D$,
#   and a stronger assumption for the cells.
# - Neither the paper nor the library checks that assumption, and the outer bounds do not need it.
#
# ## Exercises
#
# **1.** The library stores the accepted candidate that attains each inner bound, as
# `result.witness`. For the village of chapter 4, check the high end without trusting the search, by
# means of `reference.p_value` and `reference.endpoints`.
#
# <details>
# <summary>Solution</summary>
#
# ```python
# x, y = ol.Sample([45, 11], missing=4), ol.Sample([17, 41], missing=2)
# result = ol.infer(x, y, cells=False)
# best = result.witness("high")
# counts = [[sample.missing, *sample.counts] for sample in (x, y)]
# print(ol.reference.p_value(*counts, best.qx, best.qy) > 0.05)
# print(np.isclose(ol.reference.endpoints(best.qx, best.qy)[1], result.discrepancy.high))
# ```
#
# ```text
# True
# True
# ```
#
# The candidate is accepted and has the reported value, so the full projection reaches at least this
# far. No such check can show that it reaches no farther.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 5.3, the proof in Appendix A.7, and
#   Appendices C.3 to C.6.
# - [Performance](../docs/performance.md#search-quality) reports how closely the library's searches
#   agree on other data.

# %% tags=["hide-input"]
# Check the numbers that the text quotes
quoted([to_yes[yes == 449], to_yes[yes == 451]], "0.0 10.1")
# Only a warning: this is the search's luck, which another release may change.
if default_run and np.diff(ends[2]).mean() >= np.diff(ends[1]).mean():
    warnings.warn("The remark on budgets 100 and 333 does not fit this run.", stacklevel=1)
