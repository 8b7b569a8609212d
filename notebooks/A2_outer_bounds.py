# %% [markdown]
# # Appendix 2. Tighter outer bounds, and the targeted method
#
# [Chapter 5](05_computation.ipynb#inner-and-outer-bounds) put the ragged confidence region inside a
# smooth convex set, and so got an outer bound with no search. That bound was crude. **How does the
# library bring it so close to the inner one?** This appendix gives the idea, and then describes
# another attempt at a shorter interval, which shows what can go wrong. Both are our additions to
# Section 5 of [the paper](https://arxiv.org/abs/2604.12611).

# %% tags=["parameters", "hide-input"]
# Set the parameters
data = "lebanon"  # "lebanon", "economy", "happiness", or the path of a table of counts
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np
from scipy.special import rel_entr
from scipy.stats import binom, norm

import ordinal_lib as ol
from ordinal_lib import notebook
from ordinal_lib.display import from_to
from ordinal_lib.notebook import canvas, quoted
from ordinal_lib.style import literal

show, default_run = notebook.start("A2")

# %% [markdown]
# ## A ceiling for one count
#
# Each simulated count comes from one fixed uniform number $u$. If $u = 0.9$, the count is at its
# 90th percentile whatever the candidate is. Treat the count as a yes-or-no survey, of who gave this
# answer and who did not, and let $d$ be that survey's likelihood-ratio statistic.
#
# Chernoff's inequality says that a count at least as far out, on the same side, has a chance of at
# most $e^{-d/2}$. But at the 90th percentile that chance is at least 0.1. So $0.1 \le e^{-d/2}$,
# which gives $d \le 4.6$, and in general
#
# $$
# d \le -2 \log \min(u, 1 - u).
# $$


# %%
def statistic(u, n, share):
    """Of the count that u gives, among n people, at a candidate's share."""
    count, expected = binom.ppf(u, n, share), n * share
    return 2 * (rel_entr(count, expected) + rel_entr(n - count, n - expected))


shares = np.linspace(0.0002, 0.3, 6000)
d, chernoff = statistic(0.9, 200, shares), -2 * np.log(0.1)

# %% tags=["hide-input"]
# Draw one simulated count's statistic against the candidate
local = d[shares >= 0.15].max()
figure, axes = canvas(6.4, 3.3)
axes.plot(shares, d, linewidth=0.8, label="One simulated count, with u = 0.9")
axes.axhline(chernoff, color="black", linestyle="--", label="Chernoff's ceiling")
axes.hlines(local, 0.15, 0.3, color="C3", label="The best ceiling from 0.15 to 0.3")
axes.set(xlabel="The candidate's share, for 200 people", ylabel="Likelihood-ratio statistic")
figure.legend(loc="outside upper center", ncols=2)
alt = "A zigzag under a high flat ceiling, with a much lower ceiling over its right half."
show.figure("ceiling", figure, alt)

# %% [markdown]
# **Figure A2.1.** The teeth are what makes the region ragged. Chernoff's ceiling of 4.6 holds over
# all of them, with much to spare. They are tallest where the count is small, and for shares from
# 0.15 to 0.3 a ceiling of 1.9 would do.
#
# ## Tightening
#
# A simulated pair's statistic is the sum over its counts, so the sum of their ceilings is a ceiling
# for the pair. With $B = 999$, a candidate is accepted only if 50 simulated pairs fit it at least
# as badly as the real pair does. So the real pair's statistic $T$ cannot exceed the 50th highest
# ceiling, $c$, and the region lies inside the convex set
#
# $$
# \{ \vartheta : T(\vartheta) \le c \}.
# $$
#
# Inside that set a share cannot be just anything, since it must be near the sample's. So we can
# find each share's least and greatest value in the set, and then find ceilings that need to hold
# only on that range. They give a lower $c$, which gives a smaller set, and so on. Let us try it on
# chapter 4's village, where 12 and then 42 of 60 people say Yes.

# %%
said_yes, grid = (12, 42), np.arange(1, 400) / 400
uniforms = np.random.default_rng(0).random((2, 999, 1))
c = np.sort(-2 * np.log(np.minimum(uniforms, 1 - uniforms)).sum(axis=0).ravel())[-50]
history = [c]
for _ in range(3):
    ceilings = 0
    for count, u in zip(said_yes, uniforms):
        misfit = 2 * (rel_entr(count, 60 * grid) + rel_entr(60 - count, 60 * (1 - grid)))
        ceilings += statistic(u, 60, grid[misfit <= c]).max(axis=1)
    c = np.sort(ceilings)[-50]
    history.append(c)
print("c falls like this:", np.round(history, 1))

# %% [markdown]
# Nearly all the gain comes in the first round. Our maximum over a grid is only an illustration,
# since it could miss the tip of a tooth, so the library uses sharper inequalities for the binomial
# distribution instead. When the rounds stop helping, it cuts the ranges into pieces and goes on in
# the pieces that decide a bound, which is called *branch and bound*.
#
# Every stage is valid, so the library can stop at any time, and more effort only tightens the
# bound. The outcome is a result's `.certified`.
#
# ## The targeted method
#
# The paper's interval is wide because its test guards all the shares at once
# ([chapter 9](09_sharper_inference.ipynb#why-projection-is-wide)). A Monte Carlo test is exact with
# any statistic, so why not use one that is aimed at $D$? `method="targeted"` does that. It spends
# nearly all of $\alpha$ on two tests, of whether the samples' $D$ is too high or too low for the
# candidate, and the little that is left on the likelihood-ratio test.

# %%
x, y, title = notebook.load(data)
options = {"B": B, "seed": seed, "budget": budget, "restarts": restarts, "alpha": alpha}
options |= {"search_seed": search_seed, "cells": False, "progress": False}
paper, targeted, direct = (
    ol.infer(x, y, method=method, **options) for method in ("paper", "targeted", "direct")
)

# %% tags=["hide-input"]
# Draw each method's inner and outer bounds
intervals = {
    "The paper's, inner bound": (paper.discrepancy, "C4"),
    "The paper's, outer bound": (paper.certified.discrepancy, "0.4"),
    "Targeted, inner bound": (targeted.discrepancy, "C4"),
    "Targeted, outer bound": (targeted.certified.discrepancy, "0.4"),
    "Direct": (direct.discrepancy, "0.4"),
}
figure, axes = canvas(6.4, 3)
for name, (ends, colour) in intervals.items():
    bar = axes.barh(name, ends.high - ends.low, 0.45, left=ends.low, color=colour)
    axes.bar_label(bar, [from_to(ends, 3, outwards=colour == "0.4")], padding=5)
widest = max(ends.high for ends, _ in intervals.values())
axes.set(xlabel="D (steps per person)", xlim=(0, 1.4 * widest), ylim=(4.6, -0.6))
axes.set_title(literal(title, 50))
alt = "Five intervals for D, one above the other, each with its ends written beside it."
show.figure("intervals", figure, alt)

# %% [markdown]
# **Figure A2.2.** Only the grey intervals have the guarantee. On Lebanon's reconstructed counts,
# the paper's inner and outer bounds nearly meet. The targeted method's inner bound is short, but
# its outer bound is the widest of all.
#
# The reason is that our ceilings work only for the likelihood-ratio statistic, which now has a tiny
# part of $\alpha$, and so a large critical value. The true projection may well be as short as the
# search suggests, but we cannot prove it. The direct method is about as short and has a guarantee,
# so **we do not recommend the targeted method**.
#
# ## Recap
#
# - Ceilings that need to hold only near the data are much lower, which gives a tight outer bound.
# - A short inner bound guarantees nothing without an outer bound to match.
#
# ## Exercises
#
# **1.** In a large sample, a count at its 90th percentile is 1.28 standard errors above its mean.
# Write a program that finds the best ceiling for shares from 0.15 to 0.3 as the sample grows. What
# does it approach?
#
# <details>
# <summary>Solution</summary>
#
# ```python
# for n in (20, 2000, 200_000):
#     print(n, f"{statistic(0.9, n, np.linspace(0.15, 0.3, 5000)).max():.2f}")
# ```
#
# ```text
# 20 2.20
# 2000 1.70
# 200000 1.65
# ```
#
# It approaches $1.28^2 = 1.64$, because the statistic is then the square of a normal variable. So
# in large samples the tightened $c$ is close to the chi-squared critical value.
#
# </details>
#
# ## Further reading
#
# - The manual has [the whole proof](../docs/proof.md), and
#   [the targeted method's statistics](../docs/methods.md#the-targeted-method).
# - In a textbook, look up *Chernoff bound*, *convex relaxation* and *branch and bound*.

# %% tags=["hide-input"]
# Check the numbers that the text and the solution quote
assert d.max() <= chernoff and 1.8 < local < 1.9
quoted([chernoff, norm.ppf(0.9), norm.ppf(0.9) ** 2], "4.6 1.28 1.64")
if default_run:
    inner, outer, aimed, widest, short = (np.ptp(ends) for ends, _ in intervals.values())
    assert outer - inner < 0.01 and widest > outer and abs(aimed - short) < 0.01
assert history[0] - history[1] > 0.8 * (history[0] - history[-1]) > 0
