# %% [markdown]
# # 7. The most movement, and other extensions
#
# *Covers Appendix D of the paper.*
#
# The discrepancy $D$ is the least movement that can turn one distribution into another, counted in
# boundaries between categories (*thresholds*) crossed per person. **What is the most, and where
# between the two do real people fall?** In this notebook both distributions are known, with no
# nonresponse and no sampling error.

# %% tags=["parameters"]
output = "output"  # folder for figures and tables

# %%
from ordinal_lib import notebook

notebook.check_parameters(globals(), "output")

import numpy as np
import pandas as pd
from scipy.optimize import linprog

import ordinal_lib as ol
from ordinal_lib import plots
from ordinal_lib.datasets import shipped
from ordinal_lib.display import Table
from ordinal_lib.notebook import canvas, say

show = notebook.Exhibits(output, "07")
mu, nu = np.array([0.4, 0.3, 0.2, 0.1]), np.array([0.2, 0.3, 0.3, 0.2])

# %% [markdown]
# ## Maximal reassignment
#
# We return to the example of [notebook 2](02_example.ipynb). A *plan* gives the share going from
# each category (row) to each other (column), with row totals $\mu$ and column totals $\nu$. The
# dearest plan's cost is the **maximal reassignment** $M$.
#
# Look at one threshold, with shares $F$ below it before and $G$ after. The people who do *not*
# cross it are below it both times or above it both times, and there must be at least $|F + G - 1|$
# of them. Pairing the lowest with the highest achieves that at every threshold at once, so
#
# $$M = \sum_k \big(1 - |F_\mu(k) + F_\nu(k) - 1|\big).$$

# %%
F, G = np.cumsum(mu)[:-1], np.cumsum(nu)[:-1]
M = np.sum(1 - np.abs(F + G - 1))

steps = np.abs(np.subtract.outer(range(4), range(4)))
margins = np.vstack([np.kron(np.eye(4), np.ones(4)), np.kron(np.ones(4), np.eye(4))])
dearest = -linprog(-steps.ravel(), A_eq=margins, b_eq=[*mu, *nu]).fun
assert np.allclose([M, dearest], ol.max_reassignment(mu, nu))
say(f"Real movement lies in [D, M] = [{ol.discrepancy(mu, nu):.1f}, {M:.1f}].")

# %% [markdown]
# Mixing the cheapest and dearest plans gives every cost in between, so that interval is all that
# the two distributions tell us. $M$ is not a measure of change: it can be positive even when
# $\mu = \nu$.
#
# The paper gives $M = 2.4$ for this example. That appears to be a slip: the table in its figure has
# the cost it states, but its entries add up to more than the whole population.

# %%
printed = np.array([[0, 0, 2, 2], [0, 0, 1, 2], [1, 2, 0, 0], [1, 1, 0, 0]]) / 10
reversal = ol.optimal_plan(mu, nu, movement="most")
panels = {
    f"Printed: total {printed.sum():.0%}, cost {np.sum(steps * printed):.1f}": printed,
    f"A dearest plan: total {reversal.sum():.0%}, cost {ol.plan_cost(reversal):.1f}": reversal,
}
show.figure("maximal_plan", plots.plans(panels))

# %% [markdown]
# ## Three sets of cell bounds
#
# With no view about movement at all, a cell can hold no more than its row or its column, and no
# less than $\mu_i + \nu_j - 1$. These are the **Fréchet bounds**. They alone are bounds on what
# really happened. The cheapest and the dearest plans each narrow them, by adding a condition.

# %%
bounds = {kind: ol.plan_bounds(mu, nu, movement=kind) for kind in ("least", "any", "most")}
assert np.allclose(bounds["any"].high, np.minimum.outer(mu, nu))
assert np.allclose(bounds["any"].low, np.maximum(np.add.outer(mu, nu) - 1, 0))
titles = ["Cheapest plans", "All plans (Fréchet)", "Dearest plans"]
show.figure("three_bounds", plots.plan_bounds(dict(zip(titles, bounds.values()))))

# %% [markdown]
# Giving the thresholds unequal positive weights changes the costs, but none of these three tables.
# The cheapest plans minimize the traffic over each threshold separately, and the dearest maximize
# it, so the weights never get a say.
#
# ## Where does a real panel fall?
#
# A panel interviews the same people twice, so we see the real plan. The Health and Retirement Study
# asked 7,074 older Americans to rate their health at two successive interviews.

# %%
table = pd.read_csv(shipped("hrs_health_transitions.csv"), index_col=0)
real = table.to_numpy() / table.to_numpy().sum()
before, after = real.sum(axis=1), real.sum(axis=0)
panels = {"What people reported": real, "A cheapest plan": ol.optimal_plan(before, after)}
show.figure("panel_plans", plots.plans(panels, labels=list(table)))

# %% [markdown]
# The paper's diagnostic $S = (C - D) / (M - D)$ places the real cost $C$ on a scale from 0, the
# least possible, to 1, the most. For comparison we add the cost $A$ if the second answer were
# independent of the first.

# %%
D, C = ol.discrepancy(before, after), ol.plan_cost(real)
A, M = ol.independent_reassignment(before, after), ol.max_reassignment(before, after)
assert np.isclose(ol.excess_movement(real), (C - D) / (M - D))

figure, axes = canvas(6.4, 2.2)
names = ["Least possible, D", "Real, C", "Independent, A", "Most possible, M"]
axes.bar_label(axes.barh(names, [D, C, A, M], color=["C0", "C1", "C0", "C0"]), fmt=" %.2f")
axes.set(xlabel="Thresholds crossed per person", xlim=(0, 1.1 * M), title="Self-rated health (HRS)")
axes.invert_yaxis()
show.figure("panel_costs", figure)

# %%
say(
    f"S = {ol.excess_movement(real):.2f}. People moved {C / D:.1f} times as much as the change in "
    "the distribution required. Most of their moves, reporting noise included, cancelled out."
)

# %% [markdown]
# ## Two categories: poverty
#
# Let the poverty rate go from $p$ to $q$. One number, the share who are poor both times, now fixes
# the whole plan, so the plans form a line. Its ends are the Fréchet bounds, and they are also the
# cheapest and the dearest plan: $D = |p - q|$ and $M = 1 - |p + q - 1|$. When poverty falls, the
# cheapest plan has exits and no entries.

# %%
p, q = 0.3, 0.2
poverty = [p, 1 - p], [q, 1 - q]
assert np.isclose(ol.discrepancy(*poverty), abs(p - q))
assert np.isclose(ol.max_reassignment(*poverty), 1 - abs(p + q - 1))
panels = {
    f"The {kind} movement": ol.optimal_plan(*poverty, movement=kind) for kind in ("least", "most")
}
show.figure("poverty", plots.plans(panels, labels=["Poor", "Not poor"]))

# %% [markdown]
# ## Independence and Gini's mean difference
#
# Under independence a person crosses a threshold with probability $F(1 - G) + G(1 - F)$. The sum of
# these is $A$, and $D \le A \le M$ because independence is one plan among the others. When the two
# distributions are equal, $A$ is the average distance between two people picked at random. That is
# **Gini's mean difference**, a measure of spread and not of change.

# %%
assert np.isclose(ol.independent_reassignment(mu, nu), np.sum(F * (1 - G) + G * (1 - F)))
assert np.isclose(ol.independent_reassignment(mu, mu), np.sum(steps * np.outer(mu, mu)))
measures = ol.discrepancy, ol.independent_reassignment, ol.max_reassignment
rows = [
    [name, *(f"{f(mu, other):.2f}" for f in measures)]
    for name, other in (("μ to ν", nu), ("μ to μ", mu))
]
show.table(
    "dependence", Table("The example under three kinds of dependence", [["", "D", "A", "M"], *rows])
)

# %% [markdown]
# ## Making long moves count for more
#
# Line both populations up in order, and compare the people in the same place. $D$ is the mean
# distance between them. $D_p$ raises each distance to the power $p$, averages, and takes the $p$-th
# root. It tells apart two changes that $D$ cannot: many people moving one step, and a few moving
# three.

# %%
origin = [1, 0, 0, 0]
targets = {"30% move one step": [0.7, 0.3, 0, 0], "10% move three steps": [0.9, 0, 0, 0.1]}
assert np.isclose(ol.quantile_discrepancy(origin, [0.9, 0, 0, 0.1], p=2), np.sqrt(0.1 * 3**2))

powers = np.linspace(1, 5, 41)
figure, axes = canvas(6.4, 3)
for (name, target), line in zip(targets.items(), ("-", "--")):
    axes.plot(
        powers,
        [ol.quantile_discrepancy(origin, target, p=power) for power in powers],
        line,
        label=name,
    )
axes.set(xlabel="Power p", ylabel="$D_p$ (thresholds)", ylim=(0, None))
axes.legend()
show.figure("higher_powers", figure)

# %% [markdown]
# Only $p = 1$ adds up over thresholds, so the argument of [notebook 1](01_axioms.ipynb) supports
# only that one.
#
# ## Exercises
#
# 1. For which distribution on four categories is $M(\mu, \mu)$ largest?
# 2. Does the panel's $S$ change much if the step from "fair" to "poor" counts three times?
#
# ### Solutions
#
# **1.** Each term of $M$ is 1 when $F = 1/2$, so put half the people at each end. They can all
# swap.

# %%
assert ol.max_reassignment([0.5, 0, 0, 0.5], [0.5, 0, 0, 0.5]) == 3

# %% [markdown]
# **2.** Pass the weights, one per threshold.

# %%
weighted = ol.excess_movement(real, threshold_weights=[1, 1, 1, 3])
say(f"S goes from {ol.excess_movement(real):.2f} to {weighted:.2f}.")

# %% [markdown]
# Next: [8. Your own survey](08_your_data.ipynb).
