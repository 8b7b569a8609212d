# %% [markdown]
# # 2. The least movement that explains a change
#
# A town surveys its people's health, and ten years later it surveys again. Health has improved. But
# the two surveys asked different people, so nobody can be followed from one answer to the next.
# **What can we still say about who moved where?**
#
# We can ask for the most economical story, the one with the least movement. By the end of this
# chapter you can write such a story down, prove that it takes $D$ steps per person, and tell which
# moves all such stories require or rule out. The chapter follows the end of Section 2.1, and
# Section 2.2, of [the paper](https://arxiv.org/abs/2604.12611).

# %% tags=["parameters"]
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np
from scipy.optimize import linprog

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.display import Table
from ordinal_lib.notebook import agree, quoted

show, default_run = notebook.start("02")

# %% [markdown]
# ## The example
#
# The numbers are the paper's, and the town is made up. We talk in percent, so picture 100 people.
# The code holds the same numbers as fractions of 1.
#
# | Percent | Poor | Fair | Good | Excellent |
# |---|---|---|---|---|
# | Source, $\mu$ | 40 | 30 | 20 | 10 |
# | Target, $\nu$ | 20 | 30 | 30 | 20 |
#
# The cumulative shares are 40, 70 and 90 in the source, and 20, 50 and 80 in the target. So the net
# crossings $C_k$ of [chapter 1](01_axioms.ipynb) are 20, 20 and 10, all upwards. That is 50 steps
# among 100 people, and $D$ is 0.5 steps per person.

# %%
health = ["Poor", "Fair", "Good", "Excellent"]
mu = np.array([40, 30, 20, 10]) / 100
nu = np.array([20, 30, 30, 20]) / 100

# %% tags=["hide-input"]
# Draw the question, and one answer
panels = {"What two surveys show": ol.optimal_plan(mu, nu)}
panels["The least movement that fits"] = ol.optimal_plan(mu, nu)
figure = plots.flow(panels, labels=health)
unseen = figure.axes[0]
for part in [*unseen.collections, *(text for text in unseen.texts if text.get_text().isdigit())]:
    part.remove()
unseen.text(0.5, 0.6, "?", size=60, color="0.6", ha="center", va="center")
alt = "Two stacks of shares with a question mark between them, then the same joined by ribbons."
show.figure("question", figure, alt)

# %% [markdown]
# **Figure 2.1.** The surveys give the two stacks, and nothing between them. The ribbons on the
# right are one way to fill the gap.
#
# ## A plan says who goes where
#
# Here is how those ribbons were made. Line up the 100 people from worst health to best, once for
# each survey, and let everybody keep their place in the queue. The first 20 are "Poor" both times.
# The next 20 were "Poor" and are now "Fair". The next 10 stay "Fair", and so on.
#
# Such a story is a **plan**: a table $\pi$ whose **cell** $\pi_{ij}$ is the share who start at
# answer $i$ and end at answer $j$. Any table without negative cells will do, as long as its rows
# add up to the source and its columns to the target:
#
# $$
# \sum_j \pi_{ij} = \mu_i, \qquad \sum_i \pi_{ij} = \nu_j.
# $$
#
# Those totals are its **margins**. In probability, a plan is called a *coupling* of $\mu$ and
# $\nu$. Here is the queue's plan, beside another from the paper.

# %%
short_moves = np.array([[20, 20, 0, 0], [0, 10, 20, 0], [0, 0, 10, 10], [0, 0, 0, 10]]) / 100
long_moves = np.array([[20, 0, 20, 0], [0, 30, 0, 0], [0, 0, 10, 10], [0, 0, 0, 10]]) / 100
two_plans = {"Many short moves": short_moves, "Fewer, longer moves": long_moves}

# %% tags=["hide-input"]
# Draw them as tables, with plots.plans
alt = "Two tables with different cells, but the same row totals and the same column totals."
show.figure("two_plans", plots.plans(two_plans, labels=health), alt)

# %% [markdown]
# **Figure 2.2.** Two plans with the same margins. The diagonal holds the people who stay put. Cells
# to its right are moves up, and cells to its left are moves down.

# %% tags=["hide-input"]
# Draw them as flows, with plots.flow
alt = "Left, three ribbons rise one level. Right, one ribbon rises two levels and one rises one."
show.figure("two_flows", plots.flow(two_plans, labels=health), alt)

# %% [markdown]
# **Figure 2.3.** The same two plans as flows. Each ribbon is one cell, and is as thick as its
# share. Ribbons may pass over one another, as on the right, and that in itself wastes nothing.
#
# Going from $i$ to $j$ takes $\lvert i - j \rvert$ steps. A plan's **cost** is the average over
# everybody:
#
# $$
# \text{cost}(\pi) = \sum_{i,j} \lvert i - j \rvert\, \pi_{ij}.
# $$
#
# On the left, 50 people take one step each. On the right, 20 take two steps and 10 take one. Either
# way that is 50 steps, and the cost is 0.5, which is $D$. Could a cleverer plan do with fewer?
#
# ## No threshold is crossed both ways
#
# Look first at a worse plan. Take the queue's plan, and let the 10 who stayed "Fair" swap with the
# 10 who stayed "Good". The surveys cannot see a swap, so the margins are as before.

# %%
wasteful = np.array([[20, 20, 0, 0], [0, 0, 30, 0], [0, 10, 0, 10], [0, 0, 0, 10]]) / 100

# %% tags=["hide-input"]
# Draw the plan
alt = "A flow diagram in which a ribbon from Good down to Fair crosses one from Fair up to Good."
show.figure("wasteful", plots.flow(wasteful, labels=health, title="A plan with a swap"), alt)

# %% [markdown]
# **Figure 2.4.** The threshold between "Fair" and "Good" is now crossed in both directions.
#
# Count the traffic at each threshold. Let $u_k$ be the share who cross threshold $k$ upwards, and
# $d_k$ the share who cross it downwards.

# %%
up = np.array([wasteful[:k, k:].sum() for k in (1, 2, 3)])
down = np.array([wasteful[k:, :k].sum() for k in (1, 2, 3)])

# %% tags=["hide-input"]
# Lay out the traffic as a table
traffic = {"Up": up, "Down": down, "Up − down": up - down, "Up + down": up + down}
rows = [[name, *(f"{100 * v:.0f}" for v in [*row, row.sum()])] for name, row in traffic.items()]
header = ["Percent", "Poor–Fair", "Fair–Good", "Good–Excellent", "Total"]
show.table("traffic", Table("", [header, *rows]))

# %% [markdown]
# The last two rows hold the whole argument.
#
# - **The surveys fix the difference.** The share below a threshold changes only when people cross
#   it. So every plan has $u_k - d_k = C_k$, here 20, 20 and 10.
# - **The plan pays for the sum.** Each step is one crossing of one threshold, so the cost is the
#   total of $u_k + d_k$, here 70 steps.
#
# Now $u_k + d_k \ge \lvert u_k - d_k \rvert$, with equality only if one of the two is zero. Each
# person who crosses against the flow must be made up for by one more who crosses with it, and that
# wastes two steps. So no plan costs less than $\sum_k \lvert C_k \rvert = D$.
#
# And the queue's plan wastes nothing. If somebody crossed a threshold upwards while somebody else
# crossed it downwards, the two would have changed order in the queue.
#
# **Proposition 2.2.** The discrepancy is the least cost of any plan:
#
# $$
# D(\mu, \nu) = \min_{\pi} \sum_{i,j} \lvert i - j \rvert\, \pi_{ij}.
# $$
#
# We have also learnt which plans reach it. **A plan has the least movement if and only if no
# threshold is crossed both ways.** The paper calls these least-movement plans *conservative
# transition benchmarks*.
#
# Finding the cheapest way to turn one distribution into another is the problem of **optimal
# transport**, and its cost is the **Wasserstein-1** or **earth mover's distance**. Chapter 1
# reached the same number from axioms, with no plan in sight.
#
# A computer can confirm this without our argument. The cost and the margins are linear in the 16
# cells, so this is a **linear program**, which SciPy's `linprog` solves.

# %%
steps = np.abs(np.subtract.outer(range(4), range(4))).ravel()  # |i - j|, row after row
row_totals = np.kron(np.eye(4), np.ones(4))  # each line picks out the four cells of one row
column_totals = np.kron(np.ones(4), np.eye(4))
margins = np.vstack([row_totals, column_totals])

least = linprog(steps, A_eq=margins, b_eq=[*mu, *nu]).fun
agree("Least cost", queue=ol.plan_cost(short_moves), program=least, library=ol.discrepancy(mu, nu))

# %% [markdown]
# ## What do all the least-movement plans share?
#
# We have two such plans already, and any blend of them is another. To report one would be
# arbitrary. So for each cell we report the least and the most that any of them puts there, and give
# each move a **verdict**.
#
# | Verdict | Bounds | Meaning |
# |---|---|---|
# | Required | The least is above zero | Every least-movement plan has this move. |
# | Excluded | The most is zero | None has it. |
# | Permitted | From zero to more than zero | Some have it, and some do not. |
#
# The diagonal has bounds too, but staying put is no move, and gets no verdict.

# %%
bounds = ol.plan_bounds(mu, nu)

# %% tags=["hide-input"]
# Draw the bounds, with plots.plan_bounds
alt = "A table of ranges. All six upward moves are permitted, and all six downward moves excluded."
show.figure("plan_bounds", plots.plan_bounds({"Least-movement plans": bounds}, labels=health), alt)

# %% [markdown]
# **Figure 2.5.** Every move down is excluded. No single move up is required, although 50 steps up
# are.
#
# You can read these off the net crossings. All three point up, so a move down would cross a
# threshold both ways. A move up can hold no more people than start in its row, than end in its
# column, or than cross any threshold on its way. From "Poor" to "Good" that is the smallest of 40,
# 30, 20 and 20. And the two plans of Figure 2.2 show that "Poor" to "Fair" and "Poor" to "Good" can
# each be done without.
#
# By definition, each bound is one more linear program: make one cell as small or as large as
# possible, with the cost held at $D$. The library uses [formulas](../docs/methods.md#optimal-plans)
# instead.

# %%
optimal = {"A_eq": np.vstack([margins, steps]), "b_eq": [*mu, *nu, least]}
low = np.reshape([linprog(cell, **optimal).fun for cell in np.eye(16)], (4, 4))
high = np.reshape([-linprog(-cell, **optimal).fun for cell in np.eye(16)], (4, 4))

assert np.allclose([low, high], bounds)  # all 16 cells; we show one
agree(
    "Poor to Good, least and most (%)",
    programs=[100 * low[0, 2], 100 * high[0, 2]],
    library=[100 * bounds.low[0, 2], 100 * bounds.high[0, 2]],
)

# %% [markdown]
# ## When is a move required?
#
# Take another town, with three answers. It goes from 50% "Poor", 10% "Fair" and 40% "Good" to 20%,
# 30% and 50%. The net crossings are 30 and 10, both upwards.
#
# Ask where the 30 people who end at "Fair" came from. Not from "Good", since a least-movement plan
# never goes against a net crossing. At most 10 were "Fair" already. So **at least 20 came from
# "Poor"**. A move is required when a column cannot be filled without it.
# [Chapter 6](06_lebanon.ipynb) rests on this very argument.

# %%
second_town = [0.5, 0.1, 0.4], [0.2, 0.3, 0.5]
required = 100 * ol.plan_bounds(*second_town).low[0, 1]
agree("Poor to Fair, at least (%)", by_hand=30 - 10, library=required)

# %% [markdown]
# ## What a benchmark does not say
#
# Real people are under no duty to save steps. Both of these stories give the second town's two
# surveys.

# %% tags=["hide-input"]
# Draw two stories with the same margins
frugal = np.array([[20, 20, 10], [0, 10, 0], [0, 0, 40]]) / 100
roundabout = np.array([[20, 0, 30], [0, 10, 0], [0, 20, 20]]) / 100
panels = {
    f"Least movement: cost {ol.plan_cost(frugal):.1f}": frugal,
    f"Also possible: cost {ol.plan_cost(roundabout):.1f}": roundabout,
}
alt = "Two flows between the same stacks. The second has no ribbon from Poor to Fair, and one down."
show.figure("same_surveys", plots.flow(panels, labels=health[:3]), alt)

# %% [markdown]
# **Figure 2.6.** On the right nobody makes the "required" move from "Poor" to "Fair", and 20% make
# the "excluded" move from "Good" to "Fair".
#
# No number of interviews with different people can tell the two apart. So **a verdict is about the
# least-movement plans, and is no estimate of what people did**. "Excluded" means that the change
# gives no reason for a move.
#
# What does hold for real people is the floor. If the shares are those of one population at two
# times, its members took at least $D$ steps each on average, and at least $\lvert C_k \rvert$ of
# them crossed threshold $k$. [Chapter 7](07_extensions.ipynb) finds the ceiling, and measures how
# far above the floor a real population is.
#
# ## Recap
#
# - A plan is a table of who goes where, with the two surveys as its margins.
# - The least cost of any plan is $D$. A plan reaches it when no threshold is crossed both ways, and
#   keeping the queue in order always does.
# - There are usually many such plans, so we bound each cell over all of them. A move is required,
#   permitted or excluded.
# - These plans are benchmarks. Real movement is at least $D$, and may be far more.
#
# ## Exercises
#
# **1.** Figure 2.5 allows 10% to go all the way from "Poor" to "Excellent". Write a least-movement
# plan that does so. How many people move in it?
#
# <details>
# <summary>Solution</summary>
#
# Those 10 use up the net crossing of the third threshold, and leave 10 at each of the first two.
# Send 10 more from "Poor" to "Good", and let everybody else stay. That is $30 + 20 = 50$ steps,
# taken by only 20 people, where the queue's plan moves 50. The same $D$ fits very different numbers
# of movers.
#
# </details>
#
# **2.** The figure allows 20% from "Poor" to "Fair", and 20% from "Poor" to "Good". Can one
# least-movement plan have both?
#
# <details>
# <summary>Solution</summary>
#
# No. Then 40 would cross the first threshold upwards, where the net crossing is 20, so 20 would
# have to come down. Each bound is reached by some plan, but not all by the same one. Never add up
# the bounds of different cells.
#
# </details>
#
# **3.** Suppose that both surveys of the first town had given 40, 30, 20 and 10. What is $D$? Could
# everybody have changed their answer?
#
# <details>
# <summary>Solution</summary>
#
# $D = 0$, and the only least-movement plan has everybody stay. Yet all could have moved, by
# swapping in pairs: 20 pairs between "Poor" and "Fair", and 10 pairs each between "Poor" and
# "Good", "Poor" and "Excellent", and "Fair" and "Good". That costs 1.6 steps per person, and the
# surveys show nothing.
#
# </details>
#
# **4.** Make the first threshold count ten times as much as the others. Which plans now cost least?
#
# <details>
# <summary>Solution</summary>
#
# The same ones. The cost becomes $\sum_k w_k (u_k + d_k)$, and each term is still smallest when its
# threshold is not crossed both ways. Positive threshold weights change the least cost, here to 2.3,
# but not the plans that reach it.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Proposition 2.2 and Section 2.2. Its proof cites
#   [Vallender (1974)](https://doi.org/10.1137/1118101), where ours counts traffic. Its Remark 2.1,
#   on Gini's mean difference, is in our chapter 7.
# - QuantEcon's lecture [Optimal Transport](https://python.quantecon.org/opt_transport.html) sets up
#   the general problem as a linear program.
# - For the whole theory, the paper refers to
#   [Villani (2009)](https://doi.org/10.1007/978-3-540-71050-9).
#
# Next: [3. When some people do not answer](03_identification.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
leap = np.array([[20, 0, 10, 10], [0, 30, 0, 0], [0, 0, 20, 0], [0, 0, 0, 10]]) / 100
swaps = np.array([[0, 20, 10, 10], [20, 0, 10, 0], [10, 10, 0, 0], [10, 0, 0, 0]]) / 100
for plan in (short_moves, long_moves, wasteful, leap):
    assert np.allclose(margins @ plan.ravel(), [*mu, *nu])
for plan in (frugal, roundabout):
    assert np.allclose([plan.sum(axis=1), plan.sum(axis=0)], second_town)
assert np.allclose(ol.optimal_plan(mu, nu), short_moves)
assert np.allclose(margins @ swaps.ravel(), [*mu, *mu]) and np.trace(swaps) == 0
assert np.isclose(ol.plan_cost(frugal), ol.discrepancy(*second_town))
quoted([ol.plan_cost(plan) for plan in (long_moves, wasteful, leap, swaps)], "0.50 0.70 0.50 1.60")
quoted(100 * (up - down), "20 20 10")
quoted(100 * bounds.high[0, 1:], "20 20 10")
quoted(ol.plan_cost(leap, threshold_weights=[10, 1, 1]), "2.30")
quoted(ol.discrepancy(mu, nu, threshold_weights=[10, 1, 1]), "2.30")
