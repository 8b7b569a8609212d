# %% [markdown]
# # 5. Computing the interval
#
# In [chapter 4](04_inference.ipynb) we tested 300 random candidates for the two populations'
# shares, and our interval for the Wasserstein distance $D$ still came out too short. That was for a
# yes-or-no question. With four answers a candidate has eight free shares, and a grid of just ten
# values for each would need a hundred million tests. **How do we find the ends of the interval, and
# how do we know when we have?**
#
# It takes three ideas: holding the random numbers fixed, searching by simulated annealing, and
# trapping the answer between an inner and an outer bound. By the end of this chapter you will be
# able to write the search in a dozen lines, and say which of its results you may quote. The chapter
# follows Section 5 of [the paper](https://arxiv.org/abs/2604.12611), and an
# [appendix](A1_convergence.ipynb) has the theory of its convergence.

# %% tags=["parameters", "hide-input"]
# Set the parameters, such as the data and the number of simulations B
data = "lebanon"  # "lebanon", "economy", "happiness", or the path of a table of counts
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the library's search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
from itertools import product

import numpy as np
import pandas as pd

import ordinal_lib as ol
from ordinal_lib import notebook, style
from ordinal_lib.display import Table, from_to
from ordinal_lib.notebook import canvas, quoted
from ordinal_lib.notebook.interactive import Chart, layer, panel

show, default_run = notebook.start("05")

# %% [markdown]
# ## Common random numbers
#
# The confidence region has no formula. All that we can do is ask, one candidate at a time, whether
# the Monte Carlo test accepts it, and that test depends on $B$ simulated surveys. Should each
# candidate get fresh random numbers for its simulations, or should they all use the same ones?
#
# Either choice gives a valid test, because exactness concerns the true candidate alone. But they
# give different regions, especially when $B$ is small. Return to the village of chapter 4, where 12
# of 60 people said Yes in one year and 42 in the next, and suppose again that nobody would ever
# decline to answer. A candidate is a pair of shares `a` and `b` who say Yes, and the seed decides
# which random numbers its test uses.

# %%
village = ol.Sample([48, 12]), ol.Sample([18, 42])


def is_accepted(a, b, B, seed):
    region = ol.ConfidenceRegion(*village, B=B, alpha=0.05, seed=seed)
    return region.accepts([0, 1 - a, a], [0, 1 - b, b])


# %% tags=["hide-input"]
# Compute every state of the interactive figure
grid, rows = list(product(range(2, 48), range(44, 94))), []
for numbers, simulations in product(["Fixed", "Redrawn"], [19, 99, 999]):
    for k, (a, b) in enumerate(grid):
        if is_accepted(a / 100, b / 100, simulations, seed=0 if numbers == "Fixed" else k):
            rows.append((numbers, simulations, a, b))
dots = pd.DataFrame(rows, columns=["numbers", "B", "a", "b"])
ends = dots.assign(D=(dots.b - dots.a).abs() / 100).groupby(["numbers", "B"]).D.agg(["min", "max"])
text = "{} random numbers, B = {}\nOn this grid, D runs from {:.2f} to {:.2f}"
readout = ends.reset_index().assign(
    text=[text.format(*state, *D) for state, *D in ends.itertuples()]
)
across = {"field": "a", "title": "Saying Yes, before (%)", "scale": {"domain": [0, 50]}}
up = {"field": "b", "title": "Saying Yes, after (%)", "scale": {"domain": [44, 94], "nice": False}}
cloud = layer(
    dots, {"type": "square", "size": 45, "color": style.SKY, "opacity": 1}, x=across, y=up
)
controls = {"numbers": ("Random numbers", ["Fixed", "Redrawn"], "Redrawn")}
controls["B"] = "Simulations, B", [19, 99, 999], 19
chart = Chart(controls, readout, panel("The accepted candidates", cloud, width=320, height=320))
alt = "A cloud of accepted candidates, with holes near its edge and stray points outside it."
show.figure("random_numbers", chart, alt)

# %% [markdown]
# **Figure 5.1.** With redrawn random numbers the region frays into holes and stray points, most of
# all when $B$ is small. With fixed ones it is essentially one piece, whose edge is ragged because
# the simulated counts are whole numbers.
#
# The stray points are poor candidates that got lucky: one of their simulated surveys happened to
# fit even worse than the real one. A search for the largest $D$ keeps every such stroke of luck,
# and the longer it runs, the more of them it collects. Let us try 8,000 random candidates in both
# ways, with $B = 19$, and keep the largest $D$ accepted so far.

# %%
tries = np.random.default_rng(0).uniform([0, 0.6], [0.3, 1], size=(8000, 2))


def largest_so_far(seeds):
    values = [abs(b - a) * is_accepted(a, b, 19, seed) for (a, b), seed in zip(tries, seeds)]
    return np.maximum.accumulate(values)


fixed, redrawn = largest_so_far([0] * 8000), largest_so_far(range(8000))

# %% tags=["hide-input"]
# Draw both
figure, axes = canvas(6.4, 3.2)
axes.semilogx(range(1, 8001), redrawn, "C1--", label="Redrawn for each candidate")
axes.semilogx(range(1, 8001), fixed, "C0", label="Fixed")
axes.set(xlabel="Candidates tried", ylabel="Largest accepted D", xlim=(30, 8000), ylim=(0.6, 0.8))
axes.legend(title="Random numbers", loc="upper left")
alt = "Two rising records. The one with fixed random numbers levels off, and the other climbs on."
show.figure("lucky_acceptances", figure, alt)

# %% [markdown]
# **Figure 5.2.** With fixed random numbers the largest $D$ levels off, at the edge of the region.
# With redrawn ones it keeps climbing, so the interval would depend on how long we cared to search.
#
# In fact it would never stop, since any candidate that could have produced the data is accepted
# sooner or later if it is tested often enough. The remedy is to draw the uniform numbers once and
# turn the same ones into surveys for every candidate, which is known as using **common random
# numbers**. Our `p_value` of chapter 4 does so whenever it is given the same `seed`. The region is
# then a fixed set, and finding its extremes is an ordinary optimization problem.
#
# ## Simulated annealing
#
# To find the largest $D$ in the confidence region we could simply keep going uphill. That often
# works, but it can get stuck at a bump in the region's ragged edge. The paper guards against this
# with **simulated annealing**, which repeats these steps.
#
# 1. Propose a candidate near the present one.
# 2. If its objective (here, $D$) is higher, plan to move there.
# 3. If it is lower by some amount $\Delta$, still plan to move with probability $e^{-\Delta / t}$,
#    so as to back out of dead ends. The *temperature* $t$ falls as the search goes on.
# 4. Make the planned move only if the test accepts the candidate.
#
# The paper adds one thing. With a small probability $\rho$ the proposal is **global**, and can land
# anywhere, so that the search can also reach a part of the region that is cut off from the rest.


# %%
def anneal(objective, accepts, start, step, proposals, rho, rng):
    """The highest accepted objective so far, after each proposal. Coordinates lie in [0, 1]."""
    here, value, record = start, -np.inf, [-np.inf]
    for temperature in step.mean() * np.geomspace(0.3, 0.003, proposals):
        nearby = here + step * rng.uniform(-1, 1, start.shape) * rng.random() ** 2  # mostly small
        trial = rng.random(start.shape) if rng.random() < rho else np.clip(nearby, 0, 1)
        chance = np.exp(min(objective(trial) - value, 0) / temperature)  # 1 if the trial is better
        if rng.random() < chance and accepts(trial):
            here, value = trial, objective(trial)
        record.append(max(record[-1], value))
    return np.array(record[1:])


# %% [markdown]
# Let us try it where we know the answer. A candidate is one number, and we want the highest. The
# region has a mainland from 0.1 to 0.4, an island from 0.8 to 0.85, and a single stray point at
# 0.95. We start on the mainland, and local proposals go no farther than 0.05.


# %%
def height(point):
    return point[0]


def on_land(point):
    return 0.1 <= point[0] <= 0.4 or 0.8 <= point[0] <= 0.85 or point[0] == 0.95


walk = {"start": np.array([0.2]), "step": np.array([0.05])}
local_only = anneal(height, on_land, **walk, proposals=300, rho=0, rng=np.random.default_rng(0))
with_global = anneal(height, on_land, **walk, proposals=300, rho=0.1, rng=np.random.default_rng(0))

# %% tags=["hide-input"]
# Draw both searches
figure, axes = canvas(6.4, 3.4)
for low, high, name in ((0.1, 0.4, "Mainland"), (0.8, 0.85, "Island"), (0.95, 0.95, "Stray point")):
    axes.axhspan(low, high, color="C4", alpha=0.4, linewidth=1)
    axes.text(304, (low + high) / 2, name, va="center")
axes.plot(local_only, "C1--", label="Local proposals only")
axes.plot(with_global, "k", label="One in ten is global")
axes.set(xlabel="Proposals", ylabel="Best accepted value so far", xlim=(0, 300), ylim=(0, 1))
axes.legend(loc=(0.6, 0.5))
alt = "One record climbs to 0.4 and stays. The other jumps to the island and reaches 0.85."
show.figure("islands", figure, alt)

# %% [markdown]
# **Figure 5.3.** Local proposals climb to the shore and stay there. A global one finds the island,
# and local ones then climb that. Neither search finds the stray point.
#
# A global proposal will eventually hit any part of the region that has some volume, but never a
# single point. So the paper assumes that the best value does not hide in such a place, and its
# Proposition 5.1 then shows that the best value found approaches the true maximum as the search
# goes on.
#
# Now for the village, with $B = 999$ and fixed random numbers. To find the low end of the interval,
# we maximize $-D$.

# %%
region = ol.ConfidenceRegion(*village, B=999, alpha=0.05, seed=0)


def in_region(point):
    a, b = point
    return region.accepts([0, 1 - a, a], [0, 1 - b, b])


start, step, rng = np.array([0.2, 0.7]), np.array([0.05, 0.05]), np.random.default_rng(search_seed)
highest = anneal(lambda p: abs(p[1] - p[0]), in_region, start, step, 2000, 0.01, rng)[-1]
lowest = -anneal(lambda p: -abs(p[1] - p[0]), in_region, start, step, 2000, 0.01, rng)[-1]
print(f"The search reaches from D = {lowest:.2f} to {highest:.2f}")

# %% [markdown]
# With more answers the same function works, but shares must add up to 1 and so cannot be changed
# freely. We then search over conditional probabilities, a device called **stick-breaking**: break
# off the share who give no answer, then from what is left the share who give the first answer, and
# so on. The shares $(0.2, 0.4, 0.4)$ become $(0.2, 0.5)$, and any numbers between 0 and 1 give
# valid shares.
#
# ## Inner and outer bounds
#
# When a search stops, we know just one thing: some accepted candidate attains the value that it
# reports. A better candidate may lie where it did not look, so the search gives an **inner bound**,
# an interval that lies inside the full projection of the confidence region.
#
# That is the wrong side to be on. The 95% guarantee belongs to the full projection, and a lazy
# search looks *more* precise than a good one. The paper's remedy is to start several times and see
# whether the results agree, but agreement is only evidence.
#
# For a guarantee we need an **outer bound**, which this book adds to the paper's method. The idea
# is to replace the ragged region by a larger, simpler set that is sure to contain it (a
# *relaxation*).
#
# 1. **A simulated survey can fit badly only if its random number is extreme.** In the village, one
#    uniform number $u$ decides how many say Yes. If $u = 0.1$, that count is at its 10th
#    percentile whatever the candidate is, so it is never very surprising. *Chernoff's inequality*
#    turns this into a ceiling: the survey's likelihood-ratio statistic is at most
#    $-2 \log \min(u, 1 - u)$, which is 4.6 here. The two surveys' ceilings add up to a ceiling on
#    the pair's $T$. (With more answers, a survey has one such term for each uniform number.)
# 2. **So the real pair cannot fit very badly either.** With $B = 999$, a p-value above 0.05 needs
#    50 simulated pairs that fit at least as badly as the real one. At an accepted candidate, the
#    real pair's $T$ therefore cannot exceed the 50th highest ceiling, which we call $c$.
#
# The region thus lies inside the set of candidates with $T \le c$, which has no simulation left in
# it. That set is convex, a smooth oval with no bumps or islands, so calculus gives the extremes of
# any linear function on it, with no search. That is enough to bound $D$. Each way of signing the
# CDF differences and adding them is a linear function that never exceeds $D$, which gives a low
# end, and one of those sums always equals $D$, which gives a high end. For the village, $c$ takes
# four lines.

# %%
rng = np.random.default_rng(0)  # the random numbers of our region; column 0 is for nonresponse
u = np.array([rng.random((999, 2))[:, 1] for survey in village])
ceilings = -2 * np.log(np.minimum(u, 1 - u)).sum(axis=0)
c = np.sort(ceilings)[-50]

# %% tags=["hide-input"]
# Draw the region inside the smooth set
a, b = np.meshgrid(np.linspace(0.03, 0.45, 85), np.linspace(0.45, 0.91, 93))
inside = np.vectorize(lambda a, b: in_region((a, b)))(a, b)
T = np.vectorize(lambda a, b: region.deviance([0, 1 - a, a], [0, 1 - b, b]))(a, b)
figure, axes = canvas(6, 4.4)
axes.plot(a[inside], b[inside], "s", color="C4", markersize=2, label="Confidence region")
(edge,) = axes.contour(a, b, T, [c], colors="none").allsegs[0]
axes.plot(*edge.T, color="C3", label=f"Edge of the set T ≤ {c:.1f}")
around = np.diff(edge).min(), np.diff(edge).max()
for name, ends, line in (("Inner", (lowest, highest), "C0--"), ("Outer", around, "C3:")):
    lines = axes.plot([0, 1], np.add.outer([0, 1], ends), line)
    lines[0].set_label(f"{name} bound:\nD from {from_to(ends, 2, outwards=name == 'Outer')}")
axes.set(xlabel="Share saying Yes, before", ylabel="Share saying Yes, after", aspect="equal")
axes.set(xlim=(0, 0.5), ylim=(0.42, 0.95))
figure.legend(loc="outside right center")
alt = "A ragged oval inside a smooth one. Diagonal lines touch each, and mark its extremes of D."
show.figure("inner_and_outer", figure, alt)

# %% [markdown]
# **Figure 5.4.** $D$ is constant along each diagonal. The search finds the inner pair of lines, the
# smooth set gives the outer pair, and the ends of the full projection must lie between the two.
#
# Our ceilings are crude, and the library
# [lowers them](A2_outer_bounds.ipynb) a good deal. It still
# runs the search, because the gap between the two bounds is the most that the outer one can be
# giving away. Here are both, for surveys of realistic size. The option `restarts` says how many
# times the search starts, and `budget` how many proposals it makes each time. Its own random
# numbers come from `search_seed`, while `seed` fixes the region.

# %%
x, y, title = notebook.load(data)
search = {"budget": budget, "restarts": restarts, "search_seed": search_seed, "progress": False}
result = ol.infer(x, y, B=B, alpha=alpha, seed=seed, cells=False, **search)
inner, outer = result.discrepancy, result.certified.discrepancy  # certified means proved

# %% tags=["hide-input"]
# Tabulate both intervals
rows = [
    ["Inner bound", "result.discrepancy", from_to(inner, 3, outwards=False)],
    [
        f"Outer bound, {result.level()}",
        "result.certified.discrepancy",
        from_to(outer, 3, outwards=True),
    ],
]
show.table("bracket", Table(title, [["", "In the library", "D"], *rows]))

# %% [markdown]
# **Quote the outer bound**, which is the one that `print(result)` shows. The same goes for the
# cells of the transport plans, where a search alone can only say that it never came across a move,
# and not that the move is excluded.
#
# ## Recap
#
# - Common random numbers make the confidence region a fixed set. Without them a search collects
#   lucky acceptances, and the interval grows with the effort.
# - Simulated annealing finds the extremes of a ragged region, and global proposals let it converge
#   in the long run, unless the best value lies at an isolated point.
# - A search gives an inner bound, which may be too short. The outer bound has the confidence
#   guarantee.
#
# ## Exercises
#
# **1.** Two colleagues run `ol.infer` on the same counts, and get different inner bounds. Which is
# the better one, if they differed only in `search_seed`? And if they differed in `seed`, may they
# report whichever run has the shorter outer bound?
#
# <details>
# <summary>Solution</summary>
#
# With one `seed` they searched the same region, so the wider interval is better, because it is
# closer to the full projection. Another `seed` gives another region, and then they may not choose.
# Each is valid if it was chosen beforehand, but picking the narrower afterwards gives the truth two
# chances to be left out.
#
# </details>
#
# **2.** A short search finds a low end of 0 for $D$. Another, on other data, finds 0.002. Which
# conclusion could more searching overturn?
#
# <details>
# <summary>Solution</summary>
#
# Only the second. The first has found an accepted candidate under which nothing need have changed,
# so the result is inconclusive however long we search. The second suggests a change, but one more
# accepted candidate could take it to zero. A claim of change needs the outer bound.
#
# </details>
#
# **3.** With $\rho = 0.1$, what is the chance that 100 proposals all miss the island of Figure 5.3?
# Work it out, and check it by running `anneal` 400 times. What would happen in a region that spans
# 0.05 in each of eight coordinates?
#
# <details>
# <summary>Solution</summary>
#
# ```python
# rng = np.random.default_rng(1)
# best = [anneal(height, on_land, **walk, proposals=100, rho=0.1, rng=rng)[-1] for _ in range(400)]
# print(f"formula {(1 - 0.1 * 0.05) ** 100:.2f}, experiment {np.mean(np.array(best) < 0.8):.2f}")
# ```
#
# ```text
# formula 0.61, experiment 0.64
# ```
#
# Each proposal hits the island with chance $0.1 \times 0.05$, and the experiment's standard error
# is 0.024. In eight coordinates the chance is at most $0.1 \times 0.05^8$, or one in 256 billion.
# So in a search of any practical length, the global proposals serve the theorem and the local ones
# do the work.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 5, and Section 6.2 on what is statistical
#   and what is numerical.
# - In a textbook, look up *common random numbers*, *inverse transform sampling*, *simulated
#   annealing*, *stick-breaking*, *Chernoff bound*, and *feasible solutions* and *relaxations*,
#   which are the optimizer's names for our inner and outer bounds.
#
# Next: [6. A study from start to finish](06_lebanon.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([local_only[-1], with_global[-1]], "0.40 0.85")
quoted([-2 * np.log(0.1), 1e-9 / (0.1 * 0.05**8)], "4.6 256")
assert fixed[-1] - fixed[500] < 0.01 < redrawn[-1] - redrawn[500] and redrawn[-1] > fixed[-1]
assert T[inside].max() <= c and around[0] < lowest < highest < around[1]
