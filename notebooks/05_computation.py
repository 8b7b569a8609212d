# %% [markdown]
# # 5. Searching a ragged region
#
# *Covers Section 5 and Appendices C.2 to C.6 of the paper.*
#
# A confidence interval for the discrepancy $D$ runs between its extremes over all the population
# shares (*candidates*) that a Monte Carlo test accepts, as [notebook 4](04_inference.ipynb) showed.
# That region has $2K$ dimensions for $K$ answers, a jagged edge and no formula. We can only ask,
# one candidate at a time, whether it is in. **How do we find its extremes, and how do we know when
# we have?**

# %% tags=["parameters"]
data = "lebanon"  # "lebanon", "economy", "happiness", or the path of a table of counts
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search; smaller budgets are compared with it
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables

# %%
from ordinal_lib import notebook

notebook.check_parameters(globals(), "data B alpha seed budget restarts search_seed output")

import warnings

import numpy as np
from matplotlib.patches import Rectangle
from scipy.stats import beta, binom

import ordinal_lib as ol
from ordinal_lib.display import Table, span
from ordinal_lib.notebook import canvas, say
from ordinal_lib.style import literal

show = notebook.Exhibits(output, "05")

# %% [markdown]
# ## Hold the random numbers still
#
# If each test drew fresh random numbers, a candidate could be in the region now and out a moment
# later. So we draw uniform numbers once, and turn the same ones into counts for every candidate.
# These are **common random numbers**. The test stays exact, because its guarantee concerns only the
# true candidate.
#
# The counts are made by **stick-breaking**. Break off the missing share $\lambda_0$ of the
# population, then the share $\lambda_1$ *of what is left* for the first answer, and so on. Each
# count is a binomial quantile among the people who are left. Any $\lambda$ between 0 and 1 is
# valid, which also makes these *sticks* convenient to search in.


# %%
def shares(sticks):
    return np.append(sticks, 1) * np.cumprod(np.append(1, 1 - np.asarray(sticks)))


def counts(n, sticks, uniforms):
    drawn = np.zeros((len(uniforms), 0))
    for stick, u in zip(sticks, uniforms.T):
        drawn = np.column_stack([drawn, binom.ppf(u, n - drawn.sum(axis=1), stick)])
    return drawn


# %% [markdown]
# ## Boxes of fixed counts
#
# Counts are whole numbers, so a small move of a stick usually changes none of them. The paper's
# Lemma C.1 says that the candidates with the same simulated counts form a box, its *fixed-count
# cell*. We can draw those boxes for a toy problem: 8 people, two answers, $B = 19$ and a 5% test,
# with the second survey held at its estimate. A count steps from $c$ to $c + 1$ where the binomial
# CDF at $c$ equals its uniform number, and a beta quantile gives that place.

# %%
toy = ol.Sample([3, 3], missing=2)
toy_region = ol.ConfidenceRegion(toy, toy, B=19, seed=seed)
uniforms = np.random.default_rng(seed).random((19, 2))


def jumps(sizes, u):
    return np.concatenate(
        [beta.isf(v, np.arange(m) + 1, m - np.arange(m)) for m, v in zip(sizes.astype(int), u)]
    )


def inside(first, second):
    return toy_region.accepts(shares([first, second]), toy.shares)


# %% [markdown]
# We zoom in on a point at the region's edge, found by walking out from the estimate.

# %%
path = np.linspace([0.25, 0.5], [1, 0.32], 1000)  # it ends on a candidate that is impossible
last_inside = max(step for step, point in enumerate(path) if inside(*point))
edge = path[last_inside]
walls = np.sort(np.r_[0, jumps(np.full(19, 8), uniforms[:, 0]), 1])

# %%
figure, (whole, zoom) = canvas(8.4, 4, 2)
for axes, centre, half in ((whole, [0.5, 0.5], 0.499), (zoom, edge, 0.04)):
    first, second = (np.linspace(c - half, min(c + half, 1), 140) for c in centre)
    accepted = [[inside(a, b) for a in first] for b in second]
    axes.contourf(first, second, accepted, [0.5, 1.5], colors="C4")
    axes.set(xlabel="$λ_0$: share missing", xlim=first[[0, -1]], ylim=second[[0, -1]])
for left, right in zip(walls, walls[1:]):
    left_over = 8 - counts(8, [(left + right) / 2], uniforms)[:, 0]
    zoom.hlines(jumps(left_over, uniforms[:, 1]), left, right, "0.3", linewidth=0.5)
    zoom.axvline(left, color="0.3", linewidth=0.5)
whole.add_patch(Rectangle(edge - 0.04, 0.08, 0.08, fill=False))
whole.set(title="The accepted region (blue)", ylabel="$λ_1$: first answer, among respondents")
zoom.set_title("The square enlarged, with its boxes")
show.figure("fixed_count_cells", figure)

# %% [markdown]
# The region's edge is of two kinds. It follows a wall where a count jumps. Or it cuts through a
# box, where the observed deviance overtakes a simulated one.
#
# Why does this matter? A random search never hits a set without volume, such as a single line. The
# paper calls an accepted point *inward accessible* if it can be approached from inside its box
# through accepted points. If all are, the region has no such stray lines, and a random search can
# get arbitrarily close to its extremes (Propositions C.1 and C.2). We check it for an accepted
# point on our edge: bisect to the edge, step a little inwards, and find a whole neighbourhood
# accepted.

# %%
within, beyond = edge, path[last_inside + 1]
assert inside(*within) and not inside(*beyond)
for _ in range(30):
    middle = (within + beyond) / 2
    within, beyond = (middle, beyond) if inside(*middle) else (within, middle)
inward = within - 1e-3 * (path[1] - path[0])
around = inward + np.random.default_rng(0).uniform(-1e-8, 1e-8, (100, 2))
same = [np.array_equal(counts(8, point, uniforms), counts(8, within, uniforms)) for point in around]
kept = sum(inside(*point) for point in around)
say(f"Of 100 points nearby, {kept} are accepted, and {sum(same)} have the edge point's counts.")

# %% [markdown]
# ## Annealing, with global proposals
#
# The paper's search is **simulated annealing**. Propose a small random step. If the new candidate
# is accepted by the test and better, go there. If it is accepted but worse, go there sometimes, and
# less often as the *temperature* falls. That lets the search leave a dead end.
#
# With a small probability $\rho$, the proposal is instead **global**: uniform over all sticks.
# These almost never succeed. But they never stop, so in the long run they reach any part of the
# region that has volume, and that is the whole proof of convergence (Proposition 5.1). Here is the
# search for the highest $D$, now on survey counts.

# %%
x, y, title = notebook.load(data)
region = ol.ConfidenceRegion(x, y, B=B, alpha=alpha, seed=seed)


def upper_endpoint(qx, qy):
    """The largest D over the ways to put each survey's nonrespondents in one category."""
    Fx, Fy = (np.cumsum(q[1:] + q[0] * np.eye(len(q) - 1), axis=1) for q in (qx, qy))
    return np.abs(Fx[:, None] - Fy).sum(axis=2).max()


assert np.isclose(upper_endpoint(x.shares, y.shares), ol.identify(x, y).discrepancy.high)


# %%
def anneal(start, error, steps, rng, rho=0.01):
    here, value, record = start, 0, [0]
    for temperature in error.mean() * np.geomspace(0.3, 0.003, steps):
        step = error * rng.uniform(-1, 1, start.shape) * rng.random() ** 2
        trial = rng.random(start.shape) if rng.random() < rho else np.clip(here + step, 0, 1)
        new = upper_endpoint(*map(shares, trial))
        # A loss d is taken with probability exp(-d / temperature).
        if new > value + temperature * np.log(rng.random()) and region.accepts(*map(shares, trial)):
            here, value = trial, new
        record.append(max(record[-1], value))
    return np.array(record[1:])


# %%
padded = np.array([np.r_[s.missing, s.counts] + 0.5 for s in (x, y)])
at_risk = np.cumsum(padded[:, ::-1], axis=1)[:, :0:-1]  # people left before each stick
start = padded[:, :-1] / at_risk
error = np.sqrt(start * (1 - start) / at_risk)  # steps are scaled by each stick's standard error
settings = {"B": B, "alpha": alpha, "seed": seed, "restarts": restarts, "progress": False}
best = ol.infer(x, y, cells=False, budget=budget, search_seed=search_seed, **settings)

figure, axes = canvas(6.4, 3.4)
for number in range(3):
    record = anneal(start, error, 5000, np.random.default_rng([search_seed, number]))
    axes.plot(
        np.where(record > 0, record, np.nan),
        color="C0",
        label=None if number else "Three plain searches",
    )
axes.axhline(best.discrepancy.high, color="black", linestyle="--", label="The library's search")
axes.set(xlabel="Proposals", ylabel="Highest accepted D so far", title=literal(title))
axes.legend(loc="lower right")
show.figure("annealing", figure)

# %% [markdown]
# The plain search gains fast and then crawls. The library does the same thing with a head start.
# The region is close to the smooth ball $\{T \le c\}$ of candidates whose deviance $T$ is below a
# fixed number, so it first solves the problem on that ball, which needs no simulation. It then
# spends its proposals on the ragged edge nearby, in compiled code. [Methods](../docs/methods.md)
# has the details.
#
# ## How much searching is enough?
#
# Run it with different budgets and different search seeds. The region is the same every time; only
# the search's own luck changes.

# %%
budgets = sorted({max(budget // cut, 1) for cut in (300, 100, 30, 10, 1)})
with warnings.catch_warnings(action="ignore", category=ol.SearchWarning):
    runs = [
        [
            ol.infer(x, y, cells=False, budget=b, search_seed=search_seed + s, **settings)
            for s in range(5)
        ]
        for b in budgets
    ]
ends = np.array([[run.discrepancy for run in row] for row in runs])

figure, panels = canvas(8.4, 3.2, 2)
for side, axes in enumerate(panels):
    axes.semilogx(budgets, ends[:, :, side], "o", color="C0", alpha=0.6)
    axes.set(
        xlabel="Budget (proposals per start)",
        ylabel=f"{('Low', 'High')[side]} end of the interval for D",
    )
figure.suptitle(literal(title))
show.figure("value_against_budget", figure)

# %% [markdown]
# More searching tends to *widen* the interval. A lazy search therefore looks more precise than a
# good one, and we need a warning light. Each bound is searched from several starts, and counts as
# **settled** when a second start comes close to the best (within 0.001 for surveys of this size).
# Otherwise `infer` warns. The light is not foolproof: at a very small budget, the starts can agree
# and all fall short.

# %%
rows = [["Budget", "Runs that settled", "Range over the five runs"]]
rows += [
    [b, f"{sum(run.settled for run in row)} of 5", f"{np.ptp(e, axis=0).max():.4f}"]
    for b, row, e in zip(budgets, runs, ends)
]
show.table("stability", Table(title, rows))

# %% [markdown]
# ## What a finite search does not prove
#
# Every value that a search reports is attained by an accepted candidate, so the exact interval is
# at least as wide. But the confidence guarantee belongs to the exact interval. Agreement between
# starts is evidence that little is left, not proof: they could all miss the same narrow spike. The
# same goes for "excluded", which from a search means only "never seen". [Notebook
# 9](09_sharper_inference.ipynb) closes that gap from the outside.
#
# ## Exercises
#
# 1. Roughly how often does a global proposal land in the region?
# 2. Does `seed` or `search_seed` belong in the methods section of a paper?
#
# ### Solutions
#
# **1.** The region reaches about four standard errors each way, so its volume is less than that of
# a box with sides of eight. For surveys of any size, global proposals serve the theorem and local
# ones do the work.

# %%
say(f"{title}: at most about one proposal in {1 / np.prod(np.minimum(8 * error, 1)):.0e}.")

# %% [markdown]
# **2.** Report both, but `seed` matters more. It defines the region and so the number being
# computed. `search_seed` affects only how closely that number is approached.

# %%
other_region = ol.infer(
    x, y, cells=False, budget=budget, search_seed=search_seed, **settings | {"seed": seed + 1}
)
intervals = {"As above": best, "Another search_seed": runs[-1][1], "Another seed": other_region}
say(Table(title, [["", "D"], *([name, span(run.discrepancy)] for name, run in intervals.items())]))

# %% [markdown]
# Next: [6. Remittances in Lebanon](06_lebanon.ipynb).
