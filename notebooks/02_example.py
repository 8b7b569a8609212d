# %% [markdown]
# # 2. Optimal transport: the least movement that explains a change
#
# A town surveys its people's health, and ten years later it surveys again. Health has improved. But
# the two surveys asked different people (they are *repeated cross-sections*), so nobody can be
# followed from one answer to the next. **What can we still say about who moved where?**
#
# We can ask for the most economical story, the one with the least movement. By the end of this
# chapter you will be able to compute such a story, prove that it takes $D$ steps per person, and
# tell which moves all such stories require or rule out. The chapter follows Sections 2.1 and 2.2 of
# [the paper](https://arxiv.org/abs/2604.12611).

# %% tags=["parameters"]
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import milp

import ordinal_lib as ol
from ordinal_lib import notebook, plots, reference, style
from ordinal_lib.notebook import agree, quoted
from ordinal_lib.notebook.interactive import Chart, layer, panel

show, default_run = notebook.start("02")

# %% [markdown]
# ## The example
#
# The numbers are the paper's, and the town is made up. The text uses percentages, so picture 100
# people.
#
# | Percent | Poor | Fair | Good | Excellent |
# |---|---|---|---|---|
# | Earlier survey, the source $\mu$ | 40 | 30 | 20 | 10 |
# | Later survey, the target $\nu$ | 20 | 30 | 30 | 20 |
#
# The cumulative shares are 40, 70 and 90 in the source, and 20, 50 and 80 in the target. The CDF
# differences $C_k$ of [chapter 1](01_axioms.ipynb) are therefore 20, 20 and 10: on balance, that
# many people crossed each threshold between neighbouring answers upwards. That is 50 steps among
# 100 people, so the Wasserstein distance $D$ is 0.5 steps per person.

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
# ## A transport plan says who goes where
#
# A story of who went where is called a **transport plan**, or a **coupling**. It is a table $\pi$
# whose cell $\pi_{ij}$ is the share who start at answer $i$ and end at answer $j$. Any table
# without negative cells will do, as long as its row and column totals, which are its **marginals**,
# match the two surveys:
#
# $$
# \sum_j \pi_{ij} = \mu_i, \qquad \sum_i \pi_{ij} = \nu_j.
# $$
#
# To make the ribbons above, we lined up the 100 people from worst health to best, once for each
# survey, and let everybody keep their place in the line. The first 20 are "Poor" both times, the
# next 20 were "Poor" and are now "Fair", and so on. This plan, which matches equal quantiles, is
# the **comonotone coupling**.
#
# It is easy to compute. Those who start at answer $i$ hold the places from $F_\mu(i) - \mu_i$ to
# $F_\mu(i)$, those who end at answer $j$ hold a similar stretch of the second line, and the cell is
# the overlap of the two stretches.


# %%
def comonotone(mu, nu):
    F, G = np.cumsum(mu), np.cumsum(nu)
    overlap = np.minimum.outer(F, G) - np.maximum.outer(F - mu, G - nu)
    return np.maximum(overlap, 0)


agree(
    "From Fair to Good",  # row 1 and column 2, counting from 0
    ours=comonotone(mu, nu)[1, 2],
    reference=reference.comonotone_coupling(mu, nu)[1, 2],
    fast=ol.optimal_plan(mu, nu)[1, 2],
)

# %% tags=["hide-input"]
# Draw that plan beside another from the paper
long_moves = np.array([[20, 0, 20, 0], [0, 30, 0, 0], [0, 0, 10, 10], [0, 0, 0, 10]]) / 100
plans = {"Comonotone": ol.optimal_plan(mu, nu), "Longer moves": long_moves}
alt = "Two tables with different cells, but the same row totals and the same column totals."
show.figure("two_plans", plots.plans(plans, labels=health), alt)

# %% [markdown]
# **Figure 2.2.** Two plans with the same marginals. The diagonal holds the people who stay put,
# cells to its right are moves up, and cells to its left are moves down.
#
# Going from answer $i$ to answer $j$ takes $\lvert i - j \rvert$ steps, and a plan's **cost** is
# the average over everybody:
#
# $$
# \text{cost}(\pi) = \sum_{i,j} \lvert i - j \rvert\, \pi_{ij}.
# $$
#
# On the left, 50 people take one step each. On the right, 20 take two steps and 10 take one. Either
# way the cost is 0.5, which is $D$. Could a cleverer plan do with less? Finding the cheapest plan
# is the problem of **optimal transport**.
#
# ## No threshold is crossed both ways
#
# Look first at a worse plan. Take the comonotone coupling, and let the 10 who stayed "Fair" swap
# with the 10 who stayed "Good". The surveys cannot see a swap, so the marginals are as before, but
# now 30 people cross the middle threshold upwards and 10 cross it downwards.
#
# For any plan, let $u_k$ be the share who cross threshold $k$ upwards, and $d_k$ the share who
# cross it downwards. Two observations settle the problem.
#
# - **The surveys fix the difference.** The share below a threshold changes only when people cross
#   it, so in every plan the *net flow* $u_k - d_k$ equals the CDF difference $C_k$.
# - **The plan pays for the sum.** Each step is one crossing of one threshold, so the cost is the
#   total of $u_k + d_k$ over the thresholds.
#
# Now $u_k + d_k \ge \lvert u_k - d_k \rvert$, with equality only if one of the two is zero, because
# each person who crosses against the net flow must be made up for by one more who crosses with it.
# So no plan costs less than $\sum_k \lvert C_k \rvert = D$. The comonotone coupling costs exactly
# that, since two people who crossed a threshold in opposite directions would have changed order in
# the line, and in that plan nobody does.
#
# **The paper's Proposition 2.2.** $D$ is the least cost of any transport plan:
#
# $$
# D(\mu, \nu) = \min_{\pi} \sum_{i,j} \lvert i - j \rvert\, \pi_{ij}.
# $$
#
# We have also learnt which plans reach it. **A transport plan is optimal if and only if no
# threshold is crossed both ways.** The paper calls the optimal plans *conservative transition
# benchmarks*, because they show the least that could have happened.
#
# What if some thresholds matter more than others? With a positive weight $w_k$ on each, the cost is
# $\sum_k w_k (u_k + d_k)$, and each term is still smallest when its threshold is crossed one way
# only. So the weights change the least cost, but not which plans reach it. Below are our three
# plans, and a fourth that pairs the two surveys' answers at random. Choose one, and try to find
# weights that change whether it is optimal.

# %% tags=["hide-input"]
# Compute every state of the interactive figure
plans["With a swap"] = np.array([[2, 2, 0, 0], [0, 0, 3, 0], [0, 1, 0, 1], [0, 0, 0, 1]]) / 10
plans["At random"] = np.outer(mu, nu)
cells, flows, readout = [], [], []
for name, plan in plans.items():
    cells += [(name, health[i], health[j], round(100 * v)) for (i, j), v in np.ndenumerate(plan)]
    up, down = 100 * np.transpose([(plan[:k, k:].sum(), plan[k:, :k].sum()) for k in (1, 2, 3)])
    for w in product(range(1, 4), repeat=3):
        cost = ol.plan_cost(plan, threshold_weights=w)
        D = ol.discrepancy(mu, nu, threshold_weights=w)
        words = "optimal" if np.isclose(cost, D) else "not optimal"
        readout.append((name, *w, f"{name}: {words}\nCost {cost:.2f}; least possible {D:.2f}"))
        for right, width, u, d in zip(np.cumsum(w), w, up, down):
            parts = [("Needed", 0, u - d), ("Wasted", u - d, u), ("Wasted", 0, -d)]
            flows += [(name, *w, right - width, right, *part) for part in parts[: 3 if d else 1]]
state = ["plan", "w1", "w2", "w3"]
cells = pd.DataFrame(cells, columns=["plan", "From", "To", "share"])
flows = pd.DataFrame(flows, columns=[*state, "left", "right", "part", "start", "end"])
grid = {"x": {"field": "To", "sort": health, "axis": {"labelAngle": 0}}}
grid["y"] = {"field": "From", "sort": health}
shade = {"field": "share", "legend": None}
shade["scale"] = {"domain": [0, 30], "range": ["white", style.SKY], "interpolate": "rgb"}
across = "Thresholds 1 to 3, as wide as their weights"
bars = layer(
    flows,
    {"type": "rect", "stroke": "white"},
    x={"field": "left", "title": across, "scale": {"domain": [0, 9]}},
    x2="right",
    y={"field": "start", "title": "Down (−) and up (+), %", "scale": {"domain": [-20, 40]}},
    y2="end",
    color={
        "field": "part",
        "scale": {"domain": ["Needed", "Wasted"], "range": [style.BLUE, style.RED]},
    },
)
controls = {"plan": ("Plan", list(plans), "With a swap")}
controls |= {f"w{k}": (f"Weight of threshold {k}", range(1, 4), 1) for k in (1, 2, 3)}
table = layer(cells, {"type": "rect", "stroke": "#BBB"}, fill=shade, **grid)
chart = Chart(
    controls,
    pd.DataFrame(readout, columns=[*state, "text"]),
    panel("The plan (%)", table, layer(cells, {"type": "text"}, text="share", **grid), width=220),
    panel("The flow across each threshold", bars),
)
alt = "A plan as a table, and bars of its flow each way across each threshold, and of the waste."
show.figure("flows", chart, alt)

# %% [markdown]
# **Figure 2.3.** The cost is the total area of the bars. The needed part is the same for every
# plan, and the wasted part is flow that cancels. The weights only stretch the bars sideways, so a
# plan with no waste is optimal under all of them. (If you see no controls, open the book's site, or
# run the notebook in JupyterLab.)
#
# All this supposes that both distributions are known. When some people do not answer, the threshold
# weights can matter after all, as [chapter 3](03_identification.ipynb#which-moves-at-each-endpoint)
# shows.
#
# ## Optimal transport as a linear program
#
# The cost and the marginals are linear in the cells, so finding the cheapest plan is a **linear
# program**: minimize a linear function under linear constraints. SciPy's `milp` solves one from a
# list of constraints, each written as (coefficients, lowest value, highest value). Its name refers
# to integer variables, which it also allows and we do not need.
#
# The unknowns are the plan's cells, read row by row, and `milp` keeps them nonnegative. With two
# answers they are $(\pi_{11}, \pi_{12}, \pi_{21}, \pi_{22})$, so the row totals have the
# coefficients $(1, 1, 0, 0)$ and $(0, 0, 1, 1)$, and the column totals $(1, 0, 1, 0)$ and
# $(0, 1, 0, 1)$. In the code, `np.repeat` and `np.tile` make those two patterns.
#
# We ask that each row and column hold *at least* its share. Since both the cells and the shares add
# up to exactly 1, that forces equality here, and the looser wording will let the next chapter reuse
# the function. We also allow a `limit` on the cost, which we need in a moment.


# %%
def steps(K):
    return np.abs(np.subtract.outer(range(K), range(K)))


def minimize(objective, mu, nu, limit=np.inf):
    """The least sum of objective * plan, over the plans from mu to nu that cost at most limit."""
    K = len(mu)
    rows = np.repeat(np.eye(K), K, axis=1), mu, 1  # each row holds at least its share
    columns = np.tile(np.eye(K), K), nu, 1  # and so does each column
    total = np.ones(K * K), 1, 1  # the cells add up to 1
    cost = steps(K).ravel(), 0, limit
    return milp(objective.ravel(), constraints=[rows, columns, total, cost]).fun


agree("Least cost", linear_program=minimize(steps(4), mu, nu), D=ol.discrepancy(mu, nu))

# %% [markdown]
# ## What do all the optimal plans share?
#
# We have met two optimal plans already, and any weighted average of them (a **convex combination**)
# is another. To report just one would be arbitrary. So for each cell we report the least and the
# most that any optimal plan puts there. That takes two more linear programs, with the cost held at
# $D$.


# %%
def cell_bounds(mu, nu, i, j):
    D = minimize(steps(len(mu)), mu, nu)
    cell = np.zeros((len(mu), len(mu)))
    cell[i, j] = 1
    return minimize(cell, mu, nu, limit=D), -minimize(-cell, mu, nu, limit=D)


bounds = ol.plan_bounds(mu, nu)
fast = bounds.low[0, 2], bounds.high[0, 2]
agree("Poor to Good, least and most", ours=cell_bounds(mu, nu, 0, 2), fast=fast)

# %% [markdown]
# A move is **required** if its lower bound is above zero, so that every optimal plan has it. It is
# **excluded** if its upper bound is zero. Otherwise it is **permitted**: some optimal plans have
# it, and some do not.

# %% tags=["hide-input"]
# Draw the bounds, with plots.plan_bounds
alt = "A table of ranges. All six upward moves are permitted, and all six downward moves excluded."
show.figure("plan_bounds", plots.plan_bounds({"Optimal plans": bounds}, labels=health), alt)

# %% [markdown]
# **Figure 2.4.** Every move down is excluded. No single move up is required, although 50 steps up
# are.
#
# You can read the upper bounds off the CDF differences, and `ol.plan_bounds` has
# [formulas](../docs/methods.md#optimal-plans) for the lower ones too. The net flow is upwards at
# all three thresholds, so a move down would cross one of them both ways. A move up can hold no more
# people than start in its row, end in its column, or cross any threshold on its way. From "Poor" to
# "Good", that is the smallest of 40, 30, 20 and 20.
#
# ## When is a move required?
#
# Take another town, with three answers. It goes from 50% "Poor", 10% "Fair" and 40% "Good" to 20%,
# 30% and 50%, so the net flow is upwards at both thresholds.
#
# Ask where the 30 people who end at "Fair" came from. They did not come from "Good", because an
# optimal plan never goes against the net flow, and at most 10 were "Fair" already. So **at least 20
# came from "Poor"**. A move is required when a column cannot be filled without it, and the main
# finding of [chapter 6](06_lebanon.ipynb) rests on this very argument.
#
# ## What an optimal plan does not say
#
# Real people are under no duty to save steps. Both of these stories give the second town's two
# surveys.

# %% tags=["hide-input"]
# Draw two stories with the same marginals
frugal = np.array([[20, 20, 10], [0, 10, 0], [0, 0, 40]]) / 100
roundabout = np.array([[20, 0, 30], [0, 10, 0], [0, 20, 20]]) / 100
panels = {
    f"Optimal: cost {ol.plan_cost(frugal):.1f}": frugal,
    f"Also possible: cost {ol.plan_cost(roundabout):.1f}": roundabout,
}
alt = "Two flows between the same stacks. The second has no ribbon from Poor to Fair, and one down."
show.figure("same_surveys", plots.flow(panels, labels=health[:3]), alt)

# %% [markdown]
# **Figure 2.5.** On the right nobody makes the "required" move from "Poor" to "Fair", and 20% make
# the "excluded" move from "Good" to "Fair".
#
# No number of interviews with different people can tell the two apart. So **"required" and
# "excluded" describe the optimal plans, and are not estimates of what people did**.
#
# What does hold for real people is the lower limit. If the shares are those of one population at
# two times, then its members took at least $D$ steps each on average, and a share of at least
# $\lvert C_k \rvert$ crossed threshold $k$. [Chapter 7](07_extensions.ipynb) finds the upper limit,
# and shows where a real population lies between the two.
#
# ## Recap
#
# - A transport plan, or coupling, is a table of who goes where, with the two surveys as its
#   marginals.
# - The least cost of any plan is $D$. A plan is optimal when no threshold is crossed both ways, and
#   the comonotone coupling always is.
# - There are usually many optimal plans, so we bound each cell over all of them, and call each move
#   required, permitted or excluded.
# - These plans are benchmarks. Individual-level movement is at least $D$, and may be far more.
#
# ## Exercises
#
# **1.** Figure 2.4 allows 20% from "Poor" to "Fair", and 20% from "Poor" to "Good". Can one optimal
# plan have both?
#
# <details>
# <summary>Solution</summary>
#
# No. Then 40 people would cross the first threshold upwards, where the net flow is 20, so 20 would
# have to come down. Each bound is reached by some plan, but not all by the same one, so never add
# up the bounds of different cells.
#
# </details>
#
# **2.** Suppose that both surveys of the first town had given 40, 30, 20 and 10. What is $D$? Could
# everybody have changed their answer?
#
# <details>
# <summary>Solution</summary>
#
# $D = 0$, and the only optimal plan has everybody stay. Yet all could have moved, by swapping in
# pairs: 20 pairs between "Poor" and "Fair", and 10 pairs each between "Poor" and "Good", "Poor" and
# "Excellent", and "Fair" and "Good". That costs 1.6 steps per person, and the surveys show nothing.
#
# </details>
#
# **3.** Use `minimize` to find the least and the greatest share of the first town who change their
# answer in an optimal plan.
#
# <details>
# <summary>Solution</summary>
#
# ```python
# moved = 1 - np.eye(4)  # counts every cell off the diagonal once
# fewest, most = minimize(moved, mu, nu, limit=0.5), -minimize(-moved, mu, nu, limit=0.5)
# print(f"{fewest:.0%} to {most:.0%}")
# ```
#
# ```text
# 20% to 50%
# ```
#
# The comonotone coupling moves 50 people. At the other extreme, 10 go from "Poor" to "Excellent"
# and 10 from "Poor" to "Good". Both take 50 steps, which is why $D$ is not the share of people who
# moved.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Proposition 2.2 and Section 2.2. It cites
#   [Vallender (1974)](https://doi.org/10.1137/1118101) for the proposition, and
#   [Villani (2009)](https://doi.org/10.1007/978-3-540-71050-9) for the general theory.
# - QuantEcon's lecture [Optimal Transport](https://python.quantecon.org/opt_transport.html) sets up
#   the general problem as a linear program.
# - In a textbook, look up *optimal transport*, *Kantorovich problem*, *coupling*, *comonotonicity*
#   and *linear programming*.
#
# Next: [3. Item nonresponse](03_identification.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
assert np.allclose(comonotone(mu, nu), ol.optimal_plan(mu, nu))
ours = [[cell_bounds(mu, nu, i, j) for j in range(4)] for i in range(4)]
assert np.allclose(np.moveaxis(ours, 2, 0), bounds)
swaps = np.array([[0, 20, 10, 10], [20, 0, 10, 0], [10, 10, 0, 0], [10, 0, 0, 0]]) / 100
second_town = [0.5, 0.1, 0.4], [0.2, 0.3, 0.5]
marginals = [(plan, [mu, nu]) for plan in plans.values()]
for plan, both in [*marginals, (frugal, second_town), (roundabout, second_town), (swaps, [mu, mu])]:
    assert np.allclose([plan.sum(axis=1), plan.sum(axis=0)], both)
assert np.trace(swaps) == 0 and np.isclose(ol.plan_cost(frugal), ol.discrepancy(*second_town))
quoted([ol.plan_cost(long_moves), ol.plan_cost(swaps)], "0.50 1.60")
quoted([*bounds.high[0, 1:], ol.plan_bounds(*second_town).low[0, 1]], "0.20 0.20 0.10 0.20")
