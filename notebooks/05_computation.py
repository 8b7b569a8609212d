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

# %% tags=["parameters"]
data = "lebanon"  # "lebanon", "economy", "happiness", or the path of a table of counts
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the library's search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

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
from ordinal_lib.style import literal

show, default_run = notebook.start("05")

# %% [markdown]
# ## Common random numbers
#
# The confidence region has no formula. All that we can do is ask, one candidate at a time, whether
# the Monte Carlo test accepts it, and that test depends on $B$ simulated surveys. Should each
# candidate get fresh random numbers for its simulations, or should they all use the same ones?
#
# Either choice gives a valid test, because exactness concerns the true candidate alone. But they
# give very different regions. Return to the village of chapter 4, where 12 of 60 people said Yes in
# one year and 42 in the next, and nobody declined. A candidate is a pair of shares `a` and `b` who
# say Yes, and the seed decides which random numbers its test uses.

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
# Draw the two records
figure, axes = canvas(6.4, 3.2)
axes.semilogx(range(1, 8001), redrawn, "C1--", label="Redrawn for each candidate")
axes.semilogx(range(1, 8001), fixed, "C0", label="Fixed")
axes.set(xlabel="Candidates tried", ylabel="Largest accepted D", xlim=(30, 8000), ylim=(0.6, 0.8))
axes.legend(title="Random numbers", loc="upper left")
alt = "Two rising records. The one with fixed random numbers levels off, and the other climbs on."
show.figure("lucky_acceptances", figure, alt)

# %% [markdown]
# **Figure 5.2.** With fixed random numbers the record levels off, at the edge of the region. With
# redrawn ones it keeps climbing, so the interval would depend on how long we cared to search.
#
# In fact it would never stop, since any candidate that could have produced the data is accepted
# sooner or later if it is tested often enough. The remedy is to draw the uniform numbers once and
# turn the same ones into surveys for every candidate, which is known as using **common random
# numbers**. Our `p_value` of chapter 4 does so whenever it is given the same `seed`. The region is
# then a fixed set, and finding its extremes is an ordinary optimization problem.
#
# ## Simulated annealing
#
# It is an awkward problem, though, because a ragged edge is full of small teeth, and a method that
# only ever goes uphill would stop at the first. The paper uses **simulated annealing**, which
# repeats these steps.
#
# 1. Propose a candidate near the present one.
# 2. If the test rejects it, stay where you are.
# 3. If it is accepted and has a higher objective (here, $D$), move there.
# 4. If it is accepted but lower, move there sometimes, so as to back out of dead ends. The chance
#    is $e^{-\text{loss}/\text{temperature}}$, and the *temperature* falls as the search goes on.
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
        worth_moving = objective(trial) > value + temperature * np.log(rng.random())
        if worth_moving and accepts(trial):  # the test comes last, because it is slow
            here, value = trial, objective(trial)
        record.append(max(record[-1], value))
    return np.array(record[1:])


# %% [markdown]
# Let us try it where we know the answer. A candidate is one number, and we want the highest. The
# region has a mainland from 0.1 to 0.4, an island from 0.8 to 0.85, and a single stray point at
# 0.95. We start on the mainland, and local proposals go no farther than 0.05.


# %%
def on_land(point):
    return 0.1 <= point[0] <= 0.4 or 0.8 <= point[0] <= 0.85 or point[0] == 0.95


walk = {"start": np.array([0.2]), "step": np.array([0.05])}
local_only = anneal(np.sum, on_land, **walk, proposals=300, rho=0, rng=np.random.default_rng(0))
with_global = anneal(np.sum, on_land, **walk, proposals=300, rho=0.1, rng=np.random.default_rng(0))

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
# Proposition 5.1 then shows that an endless search converges to the right answer.
#
# ### On survey counts
#
# Now for the high end of the interval, on the two surveys named by the parameter `data`. Shares
# must add up to 1, so we cannot change them freely. We search instead over conditional
# probabilities, a device called **stick-breaking**: break off the share who give no answer, then
# from what is left the share who give the first answer, and so on. The shares $(0.2, 0.4, 0.4)$
# become $(0.2, 0.5)$, and any numbers between 0 and 1 give valid shares. The objective is the
# largest $D$ that a candidate's nonrespondents allow, which is the upper endpoint of
# [chapter 3](03_identification.ipynb).

# %%
x, y, title = notebook.load(data)
region = ol.ConfidenceRegion(x, y, B=B, alpha=alpha, seed=seed)


def shares(conditionals):
    left = np.cumprod(np.append(1, 1 - conditionals))
    return left * np.append(conditionals, 1)


def upper_endpoint(point):  # a point has one row of conditional probabilities for each survey
    Fx, Fy = (np.cumsum(q[1:] + q[0] * np.eye(len(q) - 1), axis=1) for q in map(shares, point))
    return max(np.abs(F - G).sum() for F in Fx for G in Fy)


def in_region(point):
    return region.accepts(*map(shares, point))


# %% [markdown]
# We start next to the samples' own shares, and step by up to one standard error at a time. We run
# three such searches, and then ask `ol.infer` for the same number.

# %%
counts = np.array([[s.missing, *s.counts] for s in (x, y)]) + 0.5  # so that none is 0
left = np.cumsum(counts[:, ::-1], axis=1)[:, :0:-1]  # the people left before each break
start = counts[:, :-1] / left
error = np.sqrt(start * (1 - start) / left)

rng = np.random.default_rng(search_seed)
ours = [anneal(upper_endpoint, in_region, start, error, 5000, 0.01, rng) for _ in range(3)]

search = {"budget": budget, "restarts": restarts, "search_seed": search_seed, "progress": False}
result = ol.infer(x, y, B=B, alpha=alpha, seed=seed, cells=False, **search)

# %% tags=["hide-input"]
# Draw our three searches beside the library's
inner, outer = result.discrepancy, result.certified.discrepancy
figure, axes = canvas(6.4, 3.6)
lines = axes.plot(np.where(np.isfinite(ours), ours, np.nan).T, color="C0", linewidth=1)
lines[0].set_label(f"Our three searches, at best {np.max(ours):.3f}")
axes.axhline(inner.high, color="black", ls="--", label=f"The library's search, {inner.high:.3f}")
axes.axhline(outer.high, color="C3", linestyle=":", label="Outer bound")
axes.set(xlabel="Proposals", ylabel="Highest accepted D so far", title=literal(title))
axes.legend(loc="lower right")
alt = "Three records rise with the number of proposals, under a line that marks the outer bound."
show.figure("annealing", figure, alt)

# %% [markdown]
# **Figure 5.4.** Each search gains fast at first, and then crawls from tooth to tooth. None can
# pass the outer bound, which we come to next.
#
# The library uses the same idea with a [head start](../docs/methods.md#the-search). It first solves
# the problem over a smooth approximation to the region, and then spends its `budget` of proposals
# on the ragged edge nearby.
#
# ## Inner and outer bounds
#
# When a search stops, we know just one thing: some accepted candidate attains the value that it
# reports. A better candidate may lie where it did not look, so the search gives an **inner bound**,
# and the exact confidence interval is at least as wide.
#
# That is the wrong side to be on. The 95% guarantee belongs to the exact interval, and a lazy
# search looks *more* precise than a good one. The paper's remedy is to start several times and see
# whether the results agree. The library does that too, and warns you when they differ, but
# agreement is only evidence.
#
# For a guarantee we need an **outer bound**, which the library adds to the paper's method. It rests
# on two observations.
#
# 1. Once the random numbers are fixed, each simulated survey's likelihood-ratio statistic has a
#    ceiling that holds whatever the candidate, because a uniform number near 0.5 can never produce
#    a wildly untypical count. A candidate whose real statistic $T$ is above nearly all of those
#    ceilings is sure to be rejected.
# 2. So the ragged region lies inside a set of the form $\{\vartheta : T(\vartheta) \le c\}$, for a
#    number $c$ that we can compute. That set is smooth and convex, and $D$ can be bounded over it
#    with no search.
#
# [Chapter 9](09_sharper_inference.ipynb#how-the-outer-bounds-are-proven) has the details. The exact
# interval is trapped between the two rows of this table, and the gap between them is the most that
# further searching could find.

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
#   in the long run.
# - A search gives an inner bound, which may be too short. The outer bound has the confidence
#   guarantee.
#
# ## Exercises
#
# **1.** Two colleagues run `ol.infer` on the same counts, and get different inner bounds. May they
# report the wider ends if they differed only in `search_seed`? May they report the narrower
# interval if they differed in `seed`?
#
# <details>
# <summary>Solution</summary>
#
# Yes to the first, and no to the second. With one `seed` they searched the same region, and the
# wider ends are closer to the exact interval. Another `seed` gives another region. Each is valid if
# it was chosen beforehand, but picking the narrower afterwards gives the truth two chances to be
# left out.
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
# best = [anneal(np.sum, on_land, **walk, proposals=100, rho=0.1, rng=rng)[-1] for _ in range(400)]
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
#   annealing*, *stick-breaking* and *convex relaxation*.
#
# Next: [6. A study from start to finish](06_lebanon.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([local_only[-1], with_global[-1], 1e-9 / (0.1 * 0.05**8)], "0.40 0.85 256")
quoted(shares(np.array([0.2, 0.5])), "0.20 0.40 0.40")
assert fixed[-1] - fixed[500] < 0.01 < redrawn[-1] - redrawn[500] and redrawn[-1] > fixed[-1]
assert np.max(ours) <= outer.high + 1e-9
