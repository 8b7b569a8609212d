# %% [markdown]
# # 4. Allowing for sampling error
#
# *Covers Section 4 of the paper.*
#
# So far we treated a sample's shares as the population's. **How do we put a confidence interval
# around bounds?** The usual recipe, an estimate plus or minus two standard errors, needs a smooth
# function of the data. The discrepancy $D$ is built from absolute values, minima and maxima, and
# shares such as the missing one are often near zero.
#
# The paper goes another way, in two steps. First find all the population shares that are
# compatible with the data. Then report everything that those shares imply.

# %% tags=["parameters"]
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples
replications = 2000  # repeated surveys behind each point of the level check
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables

# %%
from ordinal_lib import notebook

notebook.check_parameters(globals(), "B alpha seed replications budget restarts search_seed output")

import numpy as np
from scipy.special import rel_entr
from scipy.stats import binom, chi2

import ordinal_lib as ol
from ordinal_lib.display import span
from ordinal_lib.notebook import canvas, say

show = notebook.Exhibits(output, "04")

# %% [markdown]
# ## How badly does a candidate fit?
#
# Here are two small made-up surveys with a yes-or-no question. A **candidate** is a guess at the
# population's observable shares in both: missing first, then each answer.

# %%
x = ol.Sample([45, 11], missing=4, labels=["No", "Yes"], name="Before")
y = ol.Sample([17, 41], missing=2, labels=["No", "Yes"], name="After")
region = ol.ConfidenceRegion(x, y, B=B, alpha=alpha, seed=seed)
qx, qy = np.array([0.05, 0.65, 0.30]), np.array([0.05, 0.35, 0.60])
Nx, Ny = (np.r_[s.missing, s.counts] for s in (x, y))

# %% [markdown]
# The paper starts from *empirical likelihood*. Give each interviewed person a weight, so that the
# weights in each category add up to the candidate's share, and make the product of the weights as
# large as possible. The best choice is equal weights within a category, $q_j / N_j$ for its $N_j$
# people. With no candidate to respect, everybody would get $1/n$. Minus twice the log of the ratio
# of these two products is the **deviance**
#
# $$T = 2 \sum_j N_j \log \frac{N_j}{n\, q_j},$$
#
# added over both samples. It is the ordinary multinomial likelihood ratio (Proposition 4.1): zero
# at the samples' own shares, and larger the worse the fit.


# %%
def deviance(counts, q):
    return 2 * rel_entr(counts, counts.sum(axis=-1, keepdims=True) * q).sum(axis=-1)


person_weights = np.repeat(qx / Nx, Nx)
assert np.isclose(-2 * np.log(x.n * person_weights).sum(), deviance(Nx, qx))
observed = deviance(Nx, qx) + deviance(Ny, qy)
assert np.isclose(observed, region.deviance(qx, qy))

# %% [markdown]
# ## The Monte Carlo test by hand
#
# Is that deviance large? A candidate says everything about how the counts arise, so we can simulate
# $B$ pairs of surveys from it and see. We draw the missing count first, then "No" among the people
# who are left; [notebook 5](05_computation.ipynb) explains why.


# %%
def simulate(n, q, u):
    missing = binom.ppf(u[:, 0], n, q[0])
    no = binom.ppf(u[:, 1], n - missing, q[1] / (1 - q[0]))
    return np.column_stack([missing, no, n - missing - no])


rng = np.random.default_rng(seed)
ux, uy, ties = rng.random((B, 2)), rng.random((B, 2)), rng.random(B + 1)
simulated = deviance(simulate(x.n, qx, ux), qx) + deviance(simulate(y.n, qy, uy), qy)

# %% [markdown]
# If the candidate is the truth, the observed pair is just one more draw among the $B + 1$, and each
# rank is equally likely for it. The **p-value** is its rank from the top, divided by $B + 1$. We
# reject when that is at most $\alpha$, which for the true candidate happens with probability
# exactly $\alpha$, provided that $\alpha (B + 1)$ is a whole number (Theorem 4.2). That rate is the
# test's *level*, and a test that hits it is *exact*.
#
# Counts can repeat, so deviances can tie. Each survey therefore also draws a lottery number, and
# among equal deviances the higher number ranks first.

# %%
tied = np.abs(simulated - observed) <= 1e-9
outranks = np.where(tied, ties[1:] > ties[0], simulated > observed)
p_value = (1 + outranks.sum()) / (B + 1)
assert p_value == region.p_value(qx, qy)

figure, axes = canvas(6.4, 3)
bins = np.linspace(0, np.ceil(max(simulated.max(), observed)), 50)
axes.hist(
    [simulated[~outranks], simulated[outranks]],
    bins,
    stacked=True,
    label=["Fit better", "Fit worse"],
)
axes.axvline(observed, color="black", label=f"The observed counts: p = {p_value:.3f}")
axes.set(xlabel="Deviance T", ylabel="Simulated pairs of surveys")
axes.legend()
show.figure("monte_carlo_test", figure)

# %% [markdown]
# ## Why not the chi-squared table?
#
# In large samples $T$ follows a chi-squared law with $2K$ degrees of freedom, for $K$ answers, and
# no simulation is needed. To see what that short cut costs, we draw many surveys from a known
# truth and count how often each test wrongly rejects it.


# %%
def wrong_rejections(q, n, rng):
    rejected = np.zeros(2)
    for counts in rng.multinomial(n, q, (replications, 2)):
        samples = (ol.Sample(c[1:], missing=c[0]) for c in counts)
        test = ol.ConfidenceRegion(*samples, B=B, alpha=alpha, seed=rng.integers(2**32))
        rejected += not test.accepts(q, q), test.deviance(q, q) > chi2.isf(alpha, 4)
    return rejected / replications


# %%
sizes, rng = [3, 6, 12, 25, 50, 200], np.random.default_rng([seed, 1])
truths = {"Even shares": [0.3, 0.3, 0.4], "Rare categories": [0.005, 0.02, 0.975]}
level = np.floor(alpha * (B + 1) + 1e-9) / (B + 1)
noise = 2 * np.sqrt(level * (1 - level) / replications)
figure, panels = canvas(8.4, 3.2, 2, sharey=True)
for axes, (name, q) in zip(panels, truths.items()):
    exact, approximate = 100 * np.transpose([wrong_rejections(q, n, rng) for n in sizes])
    axes.axhspan(100 * (level - noise), 100 * (level + noise), color="0.9", label="Target ± noise")
    axes.semilogx(sizes, exact, "o-", label="Monte Carlo test")
    axes.semilogx(sizes, approximate, "s--", label="Chi-squared test")
    axes.set(title=f"{name}: {q}", xlabel="People per survey", xticks=sizes, xticklabels=sizes)
panels[0].set(ylabel="True shares rejected (%)", ylim=(0, None))
panels[1].legend(loc="upper left")
show.figure("level", figure)

# %% [markdown]
# The grey band is two standard errors of this experiment, so about one point in twenty should fall
# outside it. The Monte Carlo test keeps its level at any size. The chi-squared test can reject too
# often, which overstates what we know, or too seldom, which wastes information.
#
# ## The confidence region
#
# The candidates that the test accepts form the **confidence region**. It holds the truth with
# probability $1 - \alpha$, because the truth is rejected with probability $\alpha$. Here it has
# four dimensions, so we draw a slice, with the second survey's shares held at their estimates.

# %%
missing, yes = np.linspace(0.001, 0.25, 120), np.linspace(0.03, 0.42, 150)
grid = [[[m, 1 - m - s, s] for s in yes] for m in missing]
accepted = np.array([[region.accepts(q, y.shares) for q in row] for row in grid])

figure, axes = canvas(6.4, 4)
axes.contourf(100 * yes, 100 * missing, accepted, [0.5, 1.5], colors="C4")
axes.contour(
    100 * yes,
    100 * missing,
    deviance(Nx, np.array(grid)),
    [chi2.isf(alpha, 4)],
    colors="black",
    linestyles="--",
)
axes.plot(100 * x.shares[2], 100 * x.shares[0], "k+", markersize=10)
axes.set(xlabel='Population share saying "Yes" (%)', ylabel="Population share missing (%)")
axes.set_title("Accepted shares (blue), the estimate (+) and the chi-squared region (dashed)")
show.figure("ragged_region", figure)

# %% [markdown]
# The edge is ragged because simulated counts are whole numbers, and jump as the candidate moves.
#
# ## Projection
#
# Each candidate implies an interval for $D$, as in [notebook 3](03_identification.ipynb). The
# confidence interval runs from the lowest of their lower endpoints to the highest of their upper
# endpoints. This is called **projecting** the region. Whenever the region holds the true shares,
# the result holds the true interval, so it does so with probability at least $1 - \alpha$.

# %%
search = {"budget": budget, "restarts": restarts, "search_seed": search_seed, "progress": False}
result = ol.infer(x, y, B=B, alpha=alpha, seed=seed, **search)
result

# %% [markdown]
# "Attained" says that a search found accepted candidates with these values. "Proven" bounds are
# explained in [notebook 9](09_sharper_inference.ipynb).
#
# Each accepted candidate has a lower and an upper endpoint of its own. The first table of cells
# covers the cheapest plans at all those lower endpoints, and the second at all the upper ones.
#
# "Real movement" allows for moves that cancel out; see [notebook 10](10_survey_practice.ipynb).
#
# The same argument covers anything else computed from the shares, such as the bounds on each move
# between answers. And it covers them **simultaneously**: there is one region, and so only one
# chance for it to miss. You may look through all the cells and report the most striking, with no
# correction for multiple testing. The price is width, since a region that is right about everything
# is more than is needed for any one number.
#
# ## Exercises
#
# 1. What is the smallest $B$ with which a test at 5% can reject anything?
# 2. Suppose that everybody says "Yes", in the samples and in the population. What is the p-value of
#    the truth, and what would it be if ties always counted in its favour?
#
# ### Solutions
#
# **1.** The smallest p-value is $1/(B + 1)$, so $B = 19$. That test is already exact. A larger $B$
# gives more power and less dependence on the seed.

# %%
far_off = [0.1, 0.1, 0.8]
assert not ol.ConfidenceRegion(x, y, B=19, alpha=0.05).accepts(far_off, far_off)

# %% [markdown]
# **2.** Every deviance is zero, so the lottery decides, and the p-value is uniform. Without the
# lottery it would always be 1: still a valid test, but no longer an exact one.

# %%
all_yes = ol.Sample([0, 10])
p_values = [
    ol.ConfidenceRegion(all_yes, all_yes, B=19, seed=s).p_value([0, 0, 1], [0, 0, 1])
    for s in range(1000)
]
quartiles = span(np.percentile(p_values, [25, 75]), 2)
say(f"Over 1,000 seeds the middle half of the p-values is {quartiles}.")

# %% [markdown]
# Next: [5. Searching a ragged region](05_computation.ipynb).
