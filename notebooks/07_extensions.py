# %% [markdown]
# # 7. The most movement, and where real people fall
#
# The Health and Retirement Study asks older Americans to rate their health, and at the next
# interview asks them again. We have the answers of 7,074 who stayed in the study. In such a
# **panel** we see what two separate surveys hide: the real transport plan, or *transition matrix*,
# of who went from each answer to each other one. **How far is it from the optimal plans of chapter
# 2, which have the least movement?**
#
# To judge "far" we need the other extreme, the most movement that two distributions allow. By the
# end of this chapter you will be able to work that out by hand, place a real plan between the two,
# and say which bounds real people must obey. The chapter follows Appendix D of
# [the paper](https://arxiv.org/abs/2604.12611). It takes all shares as known, with no nonresponse
# and no sampling error.

# %% tags=["parameters"]
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np
import pandas as pd

import ordinal_lib as ol
from ordinal_lib import notebook, plots, reference
from ordinal_lib.datasets import shipped
from ordinal_lib.display import Table
from ordinal_lib.notebook import agree, canvas, quoted

show, default_run = notebook.start("07")

# %% [markdown]
# ## What two surveys would have missed
#
# The panel's table has the first answer in rows and the second in columns. It comes with the
# library, and we put "Poor" first, as in earlier chapters. Its marginals (the row and column
# totals) are all that two separate surveys would have given us, and from them we make an optimal
# transport plan.

# %%
panel = pd.read_csv(shipped("hrs_health_transitions.csv"), index_col=0).iloc[::-1, ::-1]
health, real = list(panel), panel.to_numpy() / panel.to_numpy().sum()
before, after = real.sum(axis=1), real.sum(axis=0)

# %% tags=["hide-input"]
# Draw the benchmark beside the real plan
plans = {"An optimal plan": ol.optimal_plan(before, after), "What people reported": real}
alt = "Left, a few thin ribbons go one level down. Right, many thick ribbons go both up and down."
show.figure("panel_plans", plots.flow(plans, labels=health, title="Self-rated health (HRS)"), alt)

# %% [markdown]
# **Figure 7.1.** Both plans have the same marginals, from real counts without survey weights. The
# optimal one shows only a slight decline, while the people themselves went up and down in large
# numbers.
#
# The optimal plan costs $D = 0.09$ steps per person, which counts only the net flow across each
# threshold. The real plan's cost, its individual-level movement or **gross mobility**, is 0.58.
# That is over six times as much, and some of that is surely people wavering between two answers. Is
# 0.58 a lot? That depends on how much it could have been.
#
# ## The smallest case: poor or not
#
# With two answers we can list every plan. Let a poverty rate fall from 30% to 20%. Once we know the
# share $z$ who are poor both times, the marginals fill in the rest.
#
# | Percent | Poor after | Not poor after | Total |
# |---|---|---|---|
# | Poor before | $z$ | $30 - z$ | 30 |
# | Not poor before | $20 - z$ | $50 + z$ | 70 |
# | Total | 20 | 80 | 100 |
#
# No cell may be negative, so $z$ runs from 0 to 20. The movers are the two cells off the diagonal,
# $50 - 2z$ in all. At $z = 20$ that is 10%: some escape poverty, and nobody falls into it. At
# $z = 0$ it is 50%: all the poor escape, and others take their place.

# %% tags=["hide-input"]
# Draw the two extreme plans
poverty = [0.3, 0.7], [0.2, 0.8]
plans = {
    f"The {way} movement": ol.optimal_plan(*poverty, movement=way) for way in ("least", "most")
}

alt = "Left, 10% leave poverty and nobody enters. Right, 30% leave it and 20% enter."
show.figure("poverty", plots.flow(plans, labels=["Poor", "Not poor"]), alt)

# %% [markdown]
# **Figure 7.2.** The two extremes, for a made-up population. Every other plan is a convex
# combination (a weighted average) of them. The same fall in poverty fits both a lasting underclass
# and a complete turnover.
#
# For any poverty rates $a$ and $b$, the same table gives a least cost of $\lvert a - b \rvert$. For
# the most, count who is forced to stay. If $a + b$ is below 1, then at least $1 - a - b$ are poor
# neither time. If it is above 1, then at least $a + b - 1$ are poor both times. Everybody else can
# move, so the greatest cost is $1 - \lvert a + b - 1 \rvert$.
#
# ## The most movement on any scale
#
# On a longer scale, each threshold is a poverty line, with the rates $F_\mu(k)$ and $F_\nu(k)$. The
# share who cross it has the ceiling that we have just found, so no plan can cost more than the sum
# of those ceilings, which the paper calls the **maximal reassignment**:
#
# $$
# M(\mu, \nu) = \sum_{k=1}^{K-1} \Big( 1 - \lvert F_\mu(k) + F_\nu(k) - 1 \rvert \Big).
# $$
#
# One plan reaches all the ceilings at once. [Chapter 2](02_example.ipynb) got the least movement
# from the comonotone coupling, which lines people up by their answers and lets everybody keep their
# place. The **countermonotone coupling** reverses the line, so that the first becomes the last.
# That leaves as few people as possible on the same side of any threshold both times.
#
# Take that chapter's town again. Its cumulative shares are $(0.4, 0.7, 0.9)$ and $(0.2, 0.5, 0.8)$,
# so the three ceilings are 0.6, 0.8 and 0.3. The linear program in `reference.cost_range`, which
# looks at all plans, agrees.

# %%
mu, nu = np.array([0.4, 0.3, 0.2, 0.1]), np.array([0.2, 0.3, 0.3, 0.2])
most = reference.cost_range([0, *mu], [0, *nu])[1]  # the zeros are the nonresponse
agree("M", by_hand=0.6 + 0.8 + 0.3, program=most, library=ol.max_reassignment(mu, nu))

# %% [markdown]
# Convex combinations of the two couplings give every cost between. So $[D, M]$ is a sharp interval
# for individual-level movement, which means that two distributions tell us that much and no more.
#
# If you go on to the paper, you will find 2.4 for this example. That is a slip, as the totals of
# its table show.

# %% tags=["hide-input"]
# Draw the paper's table beside the countermonotone coupling
steps = np.abs(np.subtract.outer(range(4), range(4)))
printed = np.array([[0, 0, 2, 2], [0, 0, 1, 2], [1, 2, 0, 0], [1, 1, 0, 0]]) / 10
reversal = ol.optimal_plan(mu, nu, movement="most")
plans = {
    f"As printed: cost {np.sum(steps * printed):.1f}": printed,
    f"Countermonotone: cost {ol.plan_cost(reversal):.1f}": reversal,
}
alt = "Two tables with their totals. The printed one adds up to 120%, the other to 100%."
show.figure("maximal_plan", plots.plans(plans, labels=["Poor", "Fair", "Good", "Excellent"]), alt)

# %% [markdown]
# **Figure 7.3.** The countermonotone coupling, on the right, sends the lowest answers to the
# highest. The paper's table holds 120% of the population, so it is not a plan.
#
# ## A landmark between them: independence
#
# There is a third natural way to pair people's answers, which is at random. In this **independent
# coupling** a person's second answer has nothing to do with the first, and
# $\pi_{ij} = \mu_i \nu_j$. To cross a threshold, one must be below it at one time and above it at
# the other, which has chance $F_\mu (1 - F_\nu) + F_\nu (1 - F_\mu)$. So its cost is
#
# $$
# A(\mu, \nu) = \sum_{k=1}^{K-1} \big( F_\mu(k) + F_\nu(k) - 2 F_\mu(k) F_\nu(k) \big).
# $$
#
# This is one plan among the others, so $D \le A \le M$.

# %%
F, G = np.cumsum(mu)[:-1], np.cumsum(nu)[:-1]
A, shuffled = np.sum(F + G - 2 * F * G), np.outer(mu, nu)
agree("A", formula=A, plan=ol.plan_cost(shuffled), library=ol.independent_reassignment(mu, nu))

# %% [markdown]
# Of $D$, $A$ and $M$, only $D$ measures change. If we compare the town's first survey with itself,
# $D$ falls to zero, but $A$ and $M$ stay large.

# %% tags=["hide-input"]
# Tabulate the three costs
measures = ol.discrepancy, ol.independent_reassignment, ol.max_reassignment
targets = {"Source to target": nu, "Source to itself": mu}
rows = [[name, *(f"{f(mu, other):.2f}" for f in measures)] for name, other in targets.items()]
show.table(
    "dependence",
    Table("", [["Coupling", "Comonotone, D", "Independent, A", "Countermonotone, M"], *rows]),
)

# %% [markdown]
# $A(\mu, \mu)$ is the average distance between two people picked at random from one population.
# That is **Gini's mean difference**, a measure of spread, and the connection is the paper's Remark
# 2.1. Likewise $M$ says how much movement the surveys fail to rule out, and not how much they show.
#
# ## Where the real panel falls
#
# The paper places a real plan between the two extremes by one number, which we call its **excess
# movement**:
#
# $$
# S = \frac{\text{real cost} - D}{M - D},
# $$
#
# which is 0 for an optimal plan and 1 for a plan with the most movement. It needs $M > D$.

# %%
D, M, cost = ol.discrepancy(before, after), ol.max_reassignment(before, after), ol.plan_cost(real)
agree("S", by_hand=(cost - D) / (M - D), library=ol.excess_movement(real))

# %% tags=["hide-input"]
# Draw the four costs
independent = ol.independent_reassignment(before, after)
figure, axes = canvas(6.4, 2.2)
costs = {"Least, D": D, "Real": cost, "Independent, A": independent, "Most, M": M}
bars = axes.barh(list(costs), list(costs.values()), color=["C0", "C1", "C0", "C0"])
axes.bar_label(bars, fmt=" %.2f")
axes.set(xlabel="Steps per person", xlim=(0, 1.1 * M), title="Self-rated health (HRS)")
axes.invert_yaxis()
alt = "Four bars: least 0.09, real 0.58, independent 1.23 and most 1.80 steps per person."
show.figure("panel_costs", figure, alt)

# %% [markdown]
# **Figure 7.4.** The panel's movement is under a third of the way from the least possible to the
# most. It is about half of what independence would give, since health persists.
#
# So $D$ is a true lower bound on individual-level movement, but a poor estimate of it. That goes
# for this question and this panel. Another could lie anywhere between its own $D$ and $M$, and two
# separate surveys cannot say where.
#
# ## Which bounds do real people obey?
#
# The total cost stayed within $[D, M]$, as it must. What about single cells? A cell can hold no
# more than its row or its column. And if its row and column together hold more than everybody, the
# surplus must be in both. These are the **Fréchet bounds**:
#
# $$
# \max(0,\ \mu_i + \nu_j - 1) \ \le\ \pi_{ij} \ \le\ \min(\mu_i, \nu_j).
# $$
#
# They gave the limits 0 and 20 for $z$ above. They use neither the order of the answers nor any
# view about movement, so they hold for every plan. Asking for the least movement, or the most,
# narrows them by adding a condition that real people need not meet. To keep the picture small, we
# merge the panel's answers into three.

# %% tags=["hide-input"]
# Draw three sets of bounds for the merged panel
merge = np.array([[1, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 1]])
merged, three = merge @ real @ merge.T, ["Below good", "Good", "Above good"]
titles = {"least": "Least movement", "any": "All plans (Fréchet)", "most": "Most movement"}
bounds = {
    name: ol.plan_bounds(merge @ before, merge @ after, movement=way)
    for way, name in titles.items()
}
alt = "Three tables of ranges. The middle one is widest; the other two each exclude some moves."
show.figure("three_bounds", plots.plan_bounds(bounds, labels=three), alt)

# %% [markdown]
# **Figure 7.5.** The bounds for the least movement and for the most both lie inside the Fréchet
# bounds of the centre panel. In each panel, a move is required if all of that panel's plans have
# it, and excluded if none does.
#
# Here is what the people really did, and how many of their cells fall inside each set of bounds.

# %% tags=["hide-input"]
# Tabulate the real plan
rows = [[name, *(f"{100 * cell:.1f}" for cell in row)] for name, row in zip(three, merged)]
show.table("merged_panel", Table("The real plan (%)", [["From \\ to", *three], *rows]))

# %% tags=["hide-input"]
# Count the real cells inside each set of bounds
held = {name: (b.low <= merged) & (merged <= b.high) for name, b in bounds.items()}
rows = [[name, f"{inside.sum()} of 9"] for name, inside in held.items()]
show.table("cells_held", Table("", [["Bounds", "Real cells inside"], *rows]))

# %% [markdown]
# Only the Fréchet bounds are bounds on what happened. They are wide, and that is the honest measure
# of what two separate surveys know about individuals. The bounds over the optimal plans are narrow
# because they answer another question: what does the change *need*?
#
# ## If long moves should count for more
#
# So far a move of three steps has cost the same as three moves of one. Someone who studies sudden
# collapses in health may disagree. She can take the comonotone coupling $\pi$, raise each person's
# number of steps to a power $p \ge 1$, average, and take the $p$-th root:
#
# $$
# D_p(\mu, \nu) = \Big( \sum_{i,j} \lvert i - j \rvert^p\, \pi_{ij} \Big)^{1/p}.
# $$
#
# This is the **Wasserstein-$p$ distance**, and $D_1$ is $D$. Let everybody start at the first
# answer. If 0.3 of them move one step, or 0.1 move three, $D$ is 0.3 either way. But $D_2$ is
# $\sqrt{0.3} = 0.55$ for the first change, and $\sqrt{0.1 \times 9} = 0.95$ for the second.

# %%
origin, many_short, few_long = [1, 0, 0, 0], [0.7, 0.3, 0, 0], [0.9, 0, 0, 0.1]
library = [ol.quantile_discrepancy(origin, target, p=2) for target in (many_short, few_long)]
agree("D with p = 2", by_hand=np.sqrt([0.3, 0.1 * 9]), library=library)

# %% tags=["hide-input"]
# Draw both changes against the power
powers = np.linspace(1, 5, 41)
figure, axes = canvas(6.4, 3)
changes = {"0.3 move one step": (many_short, "-"), "0.1 move three steps": (few_long, "--")}
for name, (target, line) in changes.items():
    sizes = [ol.quantile_discrepancy(origin, target, p=power) for power in powers]
    axes.plot(powers, sizes, line, label=name)
axes.set(xlabel="Power p", ylabel="$D_p$ (steps)", ylim=(0, None))
axes.legend()
alt = "Two curves start at 0.3. The one for a few long moves rises much faster with the power."
show.figure("higher_powers", figure, alt)

# %% [markdown]
# **Figure 7.6.** The larger $p$ is, the more the longest move decides.
#
# Only $p = 1$ adds up over thresholds, however, so the axioms of [chapter 1](01_axioms.ipynb)
# support no other power. Nor do this book's bounds for nonresponse and sampling error cover $D_p$.
#
# ## Recap
#
# - The comonotone, independent and countermonotone couplings cost $D$, $A$ and $M$. Only $D$
#   measures change.
# - Individual-level movement lies in $[D, M]$, and each real cell within its Fréchet bounds.
#   Neither range can be narrowed from the two distributions alone.
# - In one real panel, people moved over six times as much as the change required.
#
# ## Exercises
#
# **1.** For which distribution on four answers is $M(\mu, \mu)$ largest? For which is it zero?
#
# <details>
# <summary>Solution</summary>
#
# Each term is 1 when the cumulative share is one half. So put half the people at each end, and let
# them all swap: $M = 3$, while $D = 0$. It is zero when everybody gives the same answer, as there
# is then nobody different to swap with.
#
# </details>
#
# **2.** Poverty falls from 80% to 70%. What share were certainly poor both times? Is a panel worth
# more here, or where poverty falls from 55% to 45%?
#
# <details>
# <summary>Solution</summary>
#
# At least $80 + 70 - 100 = 50$ percent, by the lower Fréchet bound. The share who moved is between
# 10% and 50%. In the second case it is between 10% and 100%, and nobody need have been poor both
# times. The surveys leave more open there, so a panel adds more.
#
# </details>
#
# **3.** A colleague's panel has $S = 0$. She concludes that nobody moved. What does it really show?
#
# <details>
# <summary>Solution</summary>
#
# That no threshold was crossed both ways. Plenty may have moved, so long as they all went with the
# flow. If everybody moves up one answer, $D$ is the whole of the real cost, and $S = 0$ just as if
# all had stayed.
#
# </details>
#
# **4.** Write the countermonotone coupling, using `reference.comonotone_coupling`, and check that
# it costs $M$ for the town. Could positive threshold weights make another plan cost more than it
# does?
#
# <details>
# <summary>Solution</summary>
#
# ```python
# def countermonotone(mu, nu):
#     return reference.comonotone_coupling(mu, nu[::-1])[:, ::-1]
#
#
# print(round(ol.plan_cost(countermonotone(mu, nu)), 2))
# ```
#
# ```text
# 1.7
# ```
#
# Reverse the second scale, match the quantiles, and reverse the columns back. No weights can make
# another plan cost more, because this one has the greatest possible flow across every threshold at
# once. So although the paper's Appendix D.3 suggests otherwise, for known distributions the weights
# change only the costs.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Appendix D.
#   [Differences from the paper](../docs/differences.md) lists where we part from it.
# - For the bounds, it cites [Fréchet (1935, 1951)](../docs/references.md#plans-and-their-bounds).
#   For estimating moves into and out of poverty from separate surveys, it cites
#   [Dang and others (2014)](../docs/references.md#plans-and-their-bounds).
# - In a textbook, look up *Fréchet–Hoeffding bounds*, *copulas*, *countermonotonicity*, *Gini's
#   mean difference* and *synthetic panels*.
# - The [data page](../data/README.md) credits the panel.
#
# That completes the paper. The remaining chapters put it to work.
#
# Next: [8. Your own survey](08_your_data.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([panel.to_numpy().sum(), D, cost, independent, M], "7074 0.09 0.58 1.23 1.80")
assert 6 < cost / D < 7 and ol.excess_movement(real) < 1 / 3
quoted(cost / independent, "0.5")
quoted([ol.discrepancy(*poverty), ol.max_reassignment(*poverty)], "0.10 0.50")
quoted([*(1 - np.abs(F + G - 1)), printed.sum(), np.sum(steps * printed)], "0.6 0.8 0.3 1.20 2.40")
assert held["All plans (Fréchet)"].all() and not held["Least movement"].all()
quoted(library, "0.55 0.95")
quoted(ol.max_reassignment([0.5, 0, 0, 0.5], [0.5, 0, 0, 0.5]), "3.00")
quoted([ol.max_reassignment([p, 1 - p], [p - 0.1, 1.1 - p]) for p in (0.8, 0.55)], "0.50 1.00")
quoted(ol.plan_bounds([0.8, 0.2], [0.7, 0.3], movement="any").low[0, 0], "0.50")
