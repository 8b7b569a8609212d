# %% [markdown]
# # 2. The least movement that explains a change
#
# *Covers the transport reading in Section 2.1 of the paper, and the example in Section 2.2.*
#
# Two surveys of different people show that a distribution has changed. They do not show who moved
# where. **Can we still say anything about the moves?** We can ask for the most economical story:
# the one that needs the least movement.

# %% tags=["parameters"]
output = "output"  # folder for figures and tables

# %%
from ordinal_lib import notebook

notebook.check_parameters(globals(), "output")

import numpy as np
from scipy.optimize import linprog

import ordinal_lib as ol
from ordinal_lib import plots
from ordinal_lib.notebook import say

show = notebook.Exhibits(output, "02")

# %% [markdown]
# ## The example
#
# There are four ordered categories. The *source* distribution $\mu$ becomes the *target* $\nu$.
# The discrepancy $D$ of [notebook 1](01_axioms.ipynb) adds up the gaps between their cumulative
# shares at the three thresholds between categories.

# %%
mu = np.array([0.4, 0.3, 0.2, 0.1])
nu = np.array([0.2, 0.3, 0.3, 0.2])
gaps = np.cumsum(mu - nu)[:-1]
say(f"D = {' + '.join(f'{gap:.1f}' for gap in gaps)} = {ol.discrepancy(mu, nu):.1f}")

# %% [markdown]
# ## Plans
#
# A **plan** is a table $\pi$ whose entry $\pi_{ij}$ is the share of the population that starts in
# category $i$ and ends in $j$. Its rows must add up to $\mu$ and its columns to $\nu$. Somebody who
# goes from $i$ to $j$ crosses $|i - j|$ thresholds, and the plan's **cost** is the average number
# crossed. The paper shows these two plans.

# %%
steps = np.abs(np.subtract.outer(range(4), range(4)))
short_moves = np.array([[2, 2, 0, 0], [0, 1, 2, 0], [0, 0, 1, 1], [0, 0, 0, 1]]) / 10
long_moves = np.array([[2, 0, 2, 0], [0, 3, 0, 0], [0, 0, 1, 1], [0, 0, 0, 1]]) / 10

for plan in (short_moves, long_moves):
    assert np.allclose(plan.sum(axis=1), mu) and np.allclose(plan.sum(axis=0), nu)
    assert np.allclose([np.sum(steps * plan), ol.plan_cost(plan)], ol.discrepancy(mu, nu))
show.figure(
    "two_plans", plots.plans({"Many short moves": short_moves, "Fewer, longer moves": long_moves})
)

# %% [markdown]
# On the left, half the population takes one step. On the right, only three in ten move, but most of
# them take two steps. Both cost exactly $D$, and **no plan costs less**. The reason is short. The
# share below the first threshold falls by 0.2, so at least 0.2 of the population must cross it,
# and likewise for each other threshold. A plan meets that minimum when nobody crosses a threshold
# against the flow.
#
# So $D$, which we derived without a word about movement, is the least average number of thresholds
# crossed (the paper's Proposition 2.2). Mathematicians know it as the Wasserstein-1 distance. A
# *linear program*, which minimizes a weighted sum under linear constraints, confirms it by
# searching all plans.

# %%
# Applied to a flattened plan, these give its four row totals and then its four column totals.
margins = np.vstack([np.kron(np.eye(4), np.ones(4)), np.kron(np.ones(4), np.eye(4))])
cheapest = linprog(steps.ravel(), A_eq=margins, b_eq=[*mu, *nu])
assert np.isclose(cheapest.fun, ol.discrepancy(mu, nu))
assert np.allclose(ol.optimal_plan(mu, nu), short_moves)

# %% [markdown]
# ## What do all the cheapest plans share?
#
# The paper calls the cheapest plans *conservative transition benchmarks*. As there are many, it
# would be arbitrary to report one. Instead we report, for each cell, the least and the most that
# any of them puts there. A move is **required** if the least is positive, **excluded** if the most
# is zero, and **permitted** otherwise.

# %%
bounds = ol.plan_bounds(mu, nu)
show.figure("plan_bounds", plots.plan_bounds({"Over all the cheapest plans": bounds}))

# %% [markdown]
# Every downward move is excluded. No single upward move is required, although a good deal of upward
# movement is: each can be replaced by others. The library has a formula for these bounds. By
# definition each is a linear program, with the cost held at $D$, and the two agree.

# %%
optimal = {"A_eq": np.vstack([margins, steps.ravel()]), "b_eq": [*mu, *nu, cheapest.fun]}
assert np.allclose([linprog(cell, **optimal).fun for cell in np.eye(16)], bounds.low.ravel())
assert np.allclose([-linprog(-cell, **optimal).fun for cell in np.eye(16)], bounds.high.ravel())

# %% [markdown]
# ## A benchmark is not an estimate
#
# Real people do cross thresholds in both directions, and such moves cancel out in the totals. Here
# are two populations that would give the very same pair of surveys. In the second, a person's new
# answer has nothing to do with the old one.

# %%
independent = np.outer(mu, nu)
panels = {f"Cost {ol.plan_cost(plan):.2f}": plan for plan in (short_moves, independent)}
show.figure("same_surveys", plots.plans(panels))

# %% [markdown]
# No amount of cross-sectional data can tell them apart. What we learn is a floor: real movement was
# *at least* $D$. And "excluded" means that the change gives no reason for a move, not that nobody
# made it. [Notebook 7](07_extensions.ipynb) measures the difference in a real panel.
#
# ## Exercises
#
# 1. Does a cheapest plan exist in which somebody goes all the way from category 1 to 4? Write one.
# 2. Find a plan with $\mu$ as both source and target, so that $D = 0$, in which everybody moves.
#
# ### Solutions
#
# **1.** Yes: the bounds allow up to a tenth of the population there.

# %%
leap = np.array([[2, 0, 1, 1], [0, 3, 0, 0], [0, 0, 2, 0], [0, 0, 0, 1]]) / 10
assert np.allclose(margins @ leap.ravel(), [*mu, *nu])
assert np.isclose(ol.plan_cost(leap), ol.discrepancy(mu, nu))

# %% [markdown]
# **2.** Let people swap places in pairs.

# %%
swaps = np.array([[0, 2, 1, 1], [2, 0, 1, 0], [1, 1, 0, 0], [1, 0, 0, 0]]) / 10
assert np.allclose(margins @ swaps.ravel(), [*mu, *mu]) and np.trace(swaps) == 0
say(f"This plan costs {ol.plan_cost(swaps):.1f}, and the surveys would show no change at all.")

# %% [markdown]
# Next: [3. When some people do not answer](03_identification.ipynb).
