# %% [markdown]
# # 4. Allowing for sampling error
#
# A village of thousands is asked a yes-or-no question in two years, and only 60 people are
# interviewed each time. Another 60 would have given other shares, and so another value of the
# Wasserstein distance $D$. **How sure can we be that the village changed?**
#
# The usual recipe, an estimate plus or minus two standard errors, relies on a large sample and a
# smooth formula. But $D$ is made of absolute values, so near zero its estimate is biased upwards
# and far from normal, and the share with no answer is often tiny. The paper takes another road, in
# two stages: first find every population that could plausibly have given our data, and then report
# everything that those populations imply.
#
# By the end of this chapter you will have written the whole method, and be able to say why it works
# at any sample size. The chapter follows Section 4 of
# [the paper](https://arxiv.org/abs/2604.12611).

# %% tags=["parameters", "hide-input"]
# Set the parameters, such as the number of simulations B and the level alpha
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples
replications = 2000  # repeated surveys behind each point of the level check
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import warnings
from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import milp
from scipy.special import rel_entr
from scipy.stats import binom, chi2

import ordinal_lib as ol
from ordinal_lib import notebook, reference
from ordinal_lib.display import Table, from_to
from ordinal_lib.notebook import agree, canvas, quoted
from ordinal_lib.notebook.interactive import Chart, layer, panel

show, default_run = notebook.start("04")

# %% [markdown]
# ## What we assume
#
# **The two surveys are independent simple random samples.** Each person is drawn from the
# population with equal chance, independently of everybody else in either survey. That rules out a
# panel, which asks the same people twice. It also rules out interviewing groups of neighbours
# (*clusters*) and unequal chances that need *survey weights*, for which
# [chapter 10](10_survey_practice.ipynb) has an approximation.
#
# We still assume nothing about the nonrespondents. The trick is to treat "no answer" as one more
# thing that a person can say. Each population then has observable shares
# $q = (q_0, q_1, \dots, q_K)$, where $q_0$ give no answer, and a survey's counts $N_0, \dots, N_K$
# are a **multinomial** draw from them, like the results of $n$ rolls of a loaded die.
#
# The unknown parameter is the pair $\vartheta = (q_X, q_Y)$, for the earlier population $X$ and the
# later one $Y$. We call any guess at it a **candidate**, and write $\vartheta_0$ for the truth.
#
# ## A confidence region, and its projection
#
# A 95% **confidence region** is a set of candidates, computed from the data, that contains the
# truth in at least 95% of repeated surveys. Let us see what one is good for before we build it.
#
# Say that 12 of 60 villagers answer Yes in the first year and 42 in the second, and for now that
# nobody would ever decline to answer. A candidate is then just two shares, and its $D$ is the gap
# between them. To get an interval for $D$, we work out $D$ at every candidate in the region and
# keep the smallest and the largest. This is called **projection**, because the interval is like the
# region's shadow on the axis of $D$.

# %% tags=["hide-input"]
# Draw the region, and its projection on the axis of D
region = ol.ConfidenceRegion(ol.Sample([48, 12]), ol.Sample([18, 42]), B=B, alpha=alpha, seed=seed)
grid = product(np.arange(1, 100) / 100, repeat=2)
a, b = np.transpose([(a, b) for a, b in grid if region.accepts([0, 1 - a, a], [0, 1 - b, b])])
D, height = np.abs(b - a), (a + b) / 2
figure, (left, right) = canvas(7.4, 3.6, 2)
left.plot(a, b, ".", color="C4", markersize=2, label="In the region")
left.plot(12 / 60, 42 / 60, "k+", markersize=10, label="The samples' shares")
left.plot([0, 1], [0, 1], "k--", linewidth=0.8, label="No change")
left.set(
    xlabel="Share saying Yes, before", ylabel="Share saying Yes, after", xlim=(0, 1), ylim=(0, 1)
)
left.legend(loc="lower right")
right.plot(D, height, ".", color="C4", markersize=2)
for end in (D.argmin(), D.argmax()):
    right.annotate("", (D[end], 0.1), (D[end], height[end]), arrowprops={"arrowstyle": "->"})
right.plot([D.min(), D.max()], [0.1, 0.1], color="0.2", linewidth=9, solid_capstyle="butt")
right.text(D.mean(), 0.13, "Confidence\ninterval", ha="center")
right.set(xlim=(0, 1), ylim=(0.1, 0.7), xlabel="D", ylabel="Average of the two shares")
alt = "Left, an oval of candidates around 0.2, 0.7. Right, the oval casts a bar on the axis of D."
show.figure("projection", figure, alt)

# %% [markdown]
# **Figure 4.1.** On the left is the confidence region. On the right, the same candidates are turned
# so that $D$ runs from left to right, and the range that they cover is the confidence interval.
#
# If the truth is in the region, then the truth's $D$ is in the region's projection. That sentence
# is the whole proof of the next theorem.
#
# **The paper's Theorem 4.1 (the projection principle).** If a region $\mathcal{C}$ contains
# $\vartheta_0$ with probability at least $1 - \alpha$, and $v(\vartheta)$ is a quantity that the
# candidate determines, such as an endpoint of $D$, then
#
# $$
# \Pr\Big( v(\vartheta_0) \in \{ v(\vartheta) : \vartheta \in \mathcal{C} \} \Big) \ge 1 - \alpha.
# $$
#
# The formula for $v$ need not be smooth, since we took no derivative.
#
# It remains to build the region, which we do by **test inversion**: test every candidate at level
# $\alpha$, and keep those that are not rejected. The region misses the truth only when the truth is
# rejected, which has probability at most $\alpha$, however many false candidates we tested besides.
# So all that we need is a good test.
#
# ## The likelihood-ratio statistic
#
# Begin with surveys of just five people, who all answer. In the first, one says Yes and four say
# No. In the second, four say Yes and one says No. Our candidate says that nothing changed, and that
# both populations are split in half.
#
# Under that candidate, the first survey's five answers have probability $0.5^5 = 0.031$. The shares
# that fit them best are the survey's own, which give $0.8^4 \times 0.2 = 0.082$. The ratio of the
# two is 0.38, and the same goes for the second survey. The **likelihood-ratio statistic** is minus
# twice the logarithm of the ratio for both together, $T = -2 \log(0.38 \times 0.38)$, or about 3.9.
# It is zero for a perfect fit, and grows as the fit gets worse. In general,
#
# $$
# T(\vartheta) = 2 \sum_{j=0}^{K} N_{Xj} \log \frac{N_{Xj}}{n_X\, q_{Xj}} +
# 2 \sum_{j=0}^{K} N_{Yj} \log \frac{N_{Yj}}{n_Y\, q_{Yj}},
# $$
#
# where an answer that nobody gave adds nothing. The paper calls its statistic an *empirical
# likelihood* ratio, and its Proposition 4.1 shows that for counts this is just our $T$.


# %%
def likelihood_ratio(counts, q):
    """One survey's part of T, for each row of counts. rel_entr(a, b) = a * log(a / b)."""
    return 2 * rel_entr(counts, np.sum(counts, axis=-1, keepdims=True) * q).sum(axis=-1)


first, second, half = [0, 4, 1], [0, 1, 4], np.array([0, 0.5, 0.5])  # no answer, No, Yes
print(f"T = {likelihood_ratio(first, half) + likelihood_ratio(second, half):.2f}")

# %% [markdown]
# ## The Monte Carlo test
#
# Is 3.9 large? The candidate says exactly how surveys come about, so we can make some and see. A
# **Monte Carlo test** simulates $B$ pairs of surveys from the candidate, computes $T$ for each, and
# ranks the real pair among them, worst fit first. The p-value is that rank as a fraction of the
# total:
#
# $$
# p(\vartheta) = \frac{1 + \text{the number of simulated pairs that fit worse}}{B + 1}.
# $$
#
# Small surveys have few possible outcomes, so the statistics will often tie. We use **randomized
# tie-breaking**: each of the $B + 1$ pairs draws a uniform random number, and among equal
# statistics the higher number counts as the worse fit.
#
# We simulate a survey one answer at a time. The number who give no answer is binomial. Among the
# people left, the number who give the first answer is binomial too, with a conditional probability,
# and so on. Each count comes from one uniform number, through the binomial quantile function
# `binom.ppf`. NumPy's own multinomial would give an equally valid test, but this route lets every
# candidate share the same random numbers, which will matter in the next chapter.


# %%
def simulate(n, q, uniforms):
    """One survey of n people for each row of uniforms, which has K columns."""
    left, counts = n, []
    for k, u in enumerate(uniforms.T):
        counts.append(binom.ppf(u, left, q[k] / q[k:].sum() if q[k] > 0 else 0))
        left = left - counts[-1]
    return np.transpose([*counts, left])


def p_value(nx, ny, qx, qy, B, seed):
    """Test the candidate qx, qy. The two surveys' counts are nx and ny, with no answer first."""
    rng, K = np.random.default_rng(seed), len(qx) - 1
    ux, uy, tiebreak = rng.random((B, K)), rng.random((B, K)), rng.random(B + 1)
    x = np.vstack([nx, simulate(sum(nx), qx, ux)])  # row 0 is the real survey
    y = np.vstack([ny, simulate(sum(ny), qy, uy)])
    T = likelihood_ratio(x, qx) + likelihood_ratio(y, qy)
    tied = np.abs(T[1:] - T[0]) <= 1e-9  # equal, but for rounding error
    worse = np.where(tied, tiebreak[1:] > tiebreak[0], T[1:] > T[0])
    return (1 + worse.sum()) / (B + 1)


# %% [markdown]
# Here is the test of the half-and-half candidate on the surveys of five, with $B = 19$. We drew the
# random numbers in the same order as `reference.p_value` and the fast `ol.ConfidenceRegion` do, so
# all three must give the very same answer.

# %%
five = ol.ConfidenceRegion(ol.Sample([4, 1]), ol.Sample([1, 4]), B=19, seed=0)
agree(
    "p-value",
    ours=p_value(first, second, half, half, B=19, seed=0),
    reference=reference.p_value(first, second, half, half, B=19, seed=0),
    fast=five.p_value(half, half),
)

# %% tags=["hide-input"]
# Draw the twenty statistics in order
rng = np.random.default_rng(0)
surveys = [np.vstack([real, simulate(5, half, rng.random((19, 2)))]) for real in (first, second)]
twenty, tiebreak = likelihood_ratio(surveys, half).sum(axis=0).round(9), rng.random(20)
ranking = np.lexsort((-tiebreak, -twenty))
figure, axes = canvas(6.8, 3.1)
for name, chosen in (("Simulated", ranking > 0), ("The real pair", ranking == 0)):
    axes.bar(np.arange(1, 21)[chosen], twenty[ranking][chosen], label=name)
for rank in np.flatnonzero(twenty[ranking] == twenty[0]):
    axes.text(rank + 1, twenty[0] + 0.15, f"{tiebreak[ranking[rank]]:.2f}", ha="center", size=7.5)
axes.set(xticks=range(1, 21), xlabel="Rank, worst fit first", ylabel="Likelihood-ratio statistic T")
axes.legend()
alt = "Twenty bars in falling order. The real pair is fifth, in the middle of three equal bars."
show.figure("monte_carlo_test", figure, alt)

# %% [markdown]
# **Figure 4.2.** Three simulated pairs fit worse than the real one, and two tie with it. The random
# numbers above the tied bars put the real pair fifth, so $p = 5/20$.
#
# A candidate is rejected when $p \le \alpha$, and otherwise we call it **accepted**. At
# $\alpha = 0.05$ the real pair would have to rank first, so this candidate stays in the region, and
# the data do not show a change.
#
# ## Why the test is exact, even with five people
#
# The Monte Carlo test ranks the real pair of surveys among 19 simulated pairs. Suppose that the
# candidate that we simulate from is the truth. Then nature made the real pair by the very recipe
# that we used for the others, so the 20 are **exchangeable**: shuffle them, and nobody could say
# which was real. The real pair is therefore as likely to hold one rank as another, and it ranks
# first one time in 20.
#
# **The paper's Theorem 4.2.** For any true shares and any sample sizes,
#
# $$
# \Pr\big(p(\vartheta_0) \le \alpha\big) = \frac{\lfloor \alpha (B + 1) \rfloor}{B + 1},
# $$
#
# where $\lfloor \cdot \rfloor$ rounds down, and the probability is over both the surveys and the
# simulation. This chance of rejecting the truth is never above $\alpha$. When $\alpha (B + 1)$ is a
# whole number it equals $\alpha$, and the test is called **exact**. That is why $B$ is 19 or 999,
# and not 20 or 1,000. Nothing in the argument asked for a large sample.
#
# The argument does need each of the 20 to have a rank of its own. If a tied simulation always
# counted as the better fit, or always as the worse, the real pair's rank would no longer be like
# the others'. To see the harm, we let both populations really be split in half, and repeat the
# whole experiment 20,000 times.

# %% tags=["hide-input"]
# Draw the real pair's rank under three rules for ties
rng = np.random.default_rng([seed, 2])
T = likelihood_ratio(rng.multinomial(5, half, (20_000, 20, 2)), half).sum(axis=-1).round(9)
u, above, equal = rng.random(T.shape), T[:, 1:] > T[:, :1], T[:, 1:] == T[:, :1]
rules = {
    "Ties count as better fits": above,
    "Ties broken at random": above | (equal & (u[:, 1:] > u[:, :1])),
    "Ties count as worse fits": above | equal,
}
figure, panels = canvas(7.4, 2.8, 3, sharey=True)
for axes, (name, ahead) in zip(panels, rules.items()):
    chances = np.bincount(ahead.sum(axis=1), minlength=20) / len(T)
    axes.bar(range(1, 21), chances, color=["C1"] + ["C0"] * 19)
    axes.axhline(1 / 20, color="black", linestyle="--", linewidth=0.8)
    axes.set(
        title=f"{name}:\nrejected {chances[0]:.3f}",
        xlabel="The real pair's rank",
        xticks=[1, 10, 20],
    )
panels[0].set_ylabel("Share of experiments")
alt = "Three histograms of ranks. The middle one is flat; the other two lean left and lean right."
show.figure("ties", figure, alt)

# %% [markdown]
# **Figure 4.3.** Only random tie-breaking makes all ranks equally likely (dashed). Rank 1, in
# orange, is a rejection of the truth. One fixed rule rejects too often, and the other is safe but
# loses some power.
#
# ## When is simulation worth it?
#
# In large samples the likelihood-ratio statistic $T$ of the true candidate roughly follows a
# chi-squared distribution (Wilks's theorem), so a critical value from a table could replace the
# simulation. There are $2K$ degrees of freedom, because each survey has $K + 1$ shares and the last
# follows from the others. Here is how often each test rejects the truth, for two choices of the
# true shares of no answer, No and Yes.


# %% tags=["hide-input"]
# Draw the level of both tests against the sample size
def wrong_rejections(q, n, rng):
    rejected = np.zeros(2)
    for counts in rng.multinomial(n, q, (replications, 2)):
        samples = (ol.Sample(c[1:], missing=c[0]) for c in counts)
        test = ol.ConfidenceRegion(*samples, B=B, alpha=alpha, seed=rng.integers(2**32))
        rejected += not test.accepts(q, q), test.deviance(q, q) > chi2.isf(alpha, 4)
    return rejected / replications


sizes, rng = [5, 12, 50, 1000], np.random.default_rng([seed, 1])
truths = {"Even shares": [0.3, 0.3, 0.4], "Rare answers": [0.005, 0.02, 0.975]}
level = np.floor(alpha * (B + 1) + 1e-9) / (B + 1)
noise, rates = 2 * np.sqrt(level * (1 - level) / replications), []
figure, panels = canvas(7.4, 3.2, 2, sharey=True)
for axes, (name, q) in zip(panels, truths.items()):
    rates.append(np.transpose([wrong_rejections(q, n, rng) for n in sizes]))
    axes.axhspan(
        level - noise, level + noise, color="0.9", label="Nominal level ± 2 standard errors"
    )
    axes.semilogx(sizes, rates[-1][0], "o-", label="Monte Carlo test")
    axes.semilogx(sizes, rates[-1][1], "s--", label="Chi-squared critical value")
    axes.set(title=f"{name}: {q}", xlabel="People per survey", xticks=sizes, xticklabels=sizes)
    axes.minorticks_off()
panels[0].set(ylabel="Share of tests that reject the truth", ylim=(0, None))
panels[1].legend(loc="upper left")
alt = "Rejection rates of the Monte Carlo and chi-squared tests by sample size, and a grey strip."
show.figure("level", figure, alt)

# %% [markdown]
# **Figure 4.4.** The Monte Carlo test stays near its level throughout. The chi-squared critical
# value rejects too often with a handful of people, and too seldom when an answer is expected less
# than once.
#
# So if every expected count is at least five or so, the usual rule of thumb applies and the two
# tests nearly agree. Simulation earns its keep when some count is small, and the one to watch is
# the number of nonrespondents, which can be in single figures even in a large survey.
#
# ## The whole method
#
# Now let a few villagers decline to answer: four in the first year and two in the second. A
# candidate then implies a whole identified interval
# $[\underline{D}(\vartheta), \overline{D}(\vartheta)]$, as in [chapter 3](03_identification.ipynb),
# and the projection must cover all of these. By the paper's Corollaries 4.1 and 4.2, with
# probability at least $1 - \alpha$ the population's identified interval lies inside
#
# $$
# \Big[ \inf_{\vartheta \in \mathcal{C}} \underline{D}(\vartheta), \quad
# \sup_{\vartheta \in \mathcal{C}} \overline{D}(\vartheta) \Big],
# $$
#
# where $\inf$ and $\sup$ mean "least" and "greatest". To compute that, we need the functions that
# we wrote in chapters 1 to 3, unchanged.


# %%
def discrepancy(mu, nu):  # chapter 1
    return np.abs(np.cumsum(mu - nu)[:-1]).sum()


def steps(K):  # chapter 2
    return np.abs(np.subtract.outer(range(K), range(K)))


def minimize(objective, mu, nu, limit=np.inf):
    K = len(mu)
    rows = np.repeat(np.eye(K), K, axis=1), mu, 1  # each row holds at least its share
    columns = np.tile(np.eye(K), K), nu, 1  # and so does each column
    total = np.ones(K * K), 1, 1  # the cells add up to 1
    cost = steps(K).ravel(), 0, limit
    return milp(objective.ravel(), constraints=[rows, columns, total, cost]).fun


def cell_bounds(mu, nu, i, j):
    D = minimize(steps(len(mu)), mu, nu)
    cell = np.zeros((len(mu), len(mu)))
    cell[i, j] = 1
    return minimize(cell, mu, nu, limit=D), -minimize(-cell, mu, nu, limit=D)


def corners(q):  # chapter 3
    return q[1:] + q[0] * np.eye(len(q) - 1)


def endpoints(qx, qy):
    lower = minimize(steps(len(qx) - 1), qx[1:], qy[1:])
    upper = max(discrepancy(mu, nu) for mu in corners(qx) for nu in corners(qy))
    return lower, upper


# %% [markdown]
# The one new piece is the projection. Together with the functions above, **this is the paper's
# whole method, in about 40 lines**. It lacks only a clever way to choose the candidates, and the
# few lines of chapter 3's exercise 4 for the cells at the upper endpoint.


# %%
def projection(nx, ny, candidates, bounds, alpha, B, seed):
    """The range of bounds(qx, qy) over the candidates that the test accepts."""
    values = [bounds(*q) for q in candidates if p_value(nx, ny, *q, B, seed) > alpha]
    return np.min(values), np.max(values)


# %% [markdown]
# We cannot test every candidate, so we try 300 that are scattered at random around the samples' own
# shares (a Dirichlet draw is a random list of shares). For comparison we put the same candidates
# through `reference.projection` and through the library's fast test. Then we call `ol.infer`, which
# does a proper search.

# %%
nx, ny = np.array([4, 45, 11]), np.array([2, 17, 41])  # no answer, No, Yes
rng = np.random.default_rng(0)
candidates = [(rng.dirichlet(nx / 2 + 1), rng.dirichlet(ny / 2 + 1)) for _ in range(300)]
test = {"alpha": alpha, "B": B, "seed": seed}

ours = projection(nx, ny, candidates, endpoints, **test)
theirs = reference.projection(nx, ny, candidates, **test)

x, y = ol.Sample([45, 11], missing=4), ol.Sample([17, 41], missing=2)
region = ol.ConfidenceRegion(x, y, **test)
fast = [endpoints(*q) for q in candidates if region.accepts(*q)]
agree("Interval for D", ours=ours, reference=theirs, fast=[np.min(fast), np.max(fast)])

# %% tags=["hide-input"]
# Run ol.infer on the same counts, and set it beside our interval
search = {"restarts": restarts, "search_seed": search_seed, "cells": False, "progress": False}
result = ol.infer(x, y, budget=budget, **test, **search)
rows = [
    ["Plug-in, with no sampling error", from_to(result.identified.discrepancy, 2, outwards=False)],
    ["Inner bound, from our 300 candidates", from_to(ours, 2, outwards=False)],
    ["Inner bound, from the library's search", from_to(result.discrepancy, 2, outwards=False)],
    [f"Outer bound, {result.level()}", from_to(result.certified.discrepancy, 2, outwards=True)],
]
show.table("projection", Table("", [["The village", "D"], *rows]))

# %% [markdown]
# Any finite list of candidates misses part of the region, so it gives an **inner bound**: an
# interval that lies inside the full projection, and so may be too short. The library also computes
# an **outer bound**, an interval that is sure to contain the full projection, and that is the one
# to quote. The change is significant when its low end is above zero. The next chapter explains
# both.
#
# ## One region gives simultaneous bounds
#
# The same region can be projected on anything else that the shares determine. Here are the bounds
# on the move from No to Yes, in the optimal transport plans at the lower endpoint of $D$.


# %%
def no_to_yes(qx, qy):
    return cell_bounds(qx[1:], qy[1:], 0, 1)


print("Inner bound: {:.2f} to {:.2f}".format(*projection(nx, ny, candidates, no_to_yes, **test)))

# %% [markdown]
# A move now counts as *required* only if it is required at every candidate in the region, and
# likewise for *excluded*. So *permitted* now means inconclusive: for the true population the move
# may be required, excluded or neither.
#
# **These are simultaneous confidence bounds.** With probability at least $1 - \alpha$, they hold
# for $D$ and for every cell at both endpoints, all at once (the paper's Corollary 4.3). Twenty
# separate tests would give twenty chances of a false alarm, which is why they need a correction for
# multiple testing. Here there is one region, and so only one chance to go wrong: if the truth is in
# it, every projection is right. You may therefore look through all the cells and report the most
# striking, with no correction.
#
# **The price is width.** A region that is right about all the shares together must reach farther
# than an interval for one number. In large samples, $T$ is about the square of a candidate's
# distance from the samples' shares, measured in standard errors. With four answers it has $2K = 8$
# degrees of freedom and a critical value of 15.5, so the region extends $\sqrt{15.5} = 3.94$
# standard errors in every direction.

# %% tags=["hide-input"]
# Tabulate the critical values
free_shares = {"One number alone": 1, "Two answers": 4, "Four answers": 8, "Seven answers": 14}
rows = [[name, df, f"{chi2.isf(0.05, df) ** 0.5:.2f}"] for name, df in free_shares.items()]
show.table(
    "price", Table("", [["At 95%", "Degrees of freedom", "Standard errors each way"], *rows])
)

# %% [markdown]
# With four answers you pay twice the familiar 1.96, even if you only wanted $D$. So although the
# test is exact, each interval is **conservative**: it usually covers more often than it promises,
# and it can miss a change that is real.
# [Chapter 9](09_sharper_inference.ipynb#why-projection-is-wide) has a shorter interval for when you
# want $D$ and its direction, but not the moves.
#
# ## When more interviews stop helping
#
# The confidence interval has two parts: the identified interval, which comes from nonresponse, and
# a margin for sampling error around it. Only the margin shrinks as the sample grows. In the next
# figure, Yes rises from 25% to 50% of the respondents, and you choose the sample size and the
# nonresponse.

# %% tags=["hide-input"]
# Compute every state of the interactive figure
rows, interviews = [], [100, 400, 1600, 6400, 25600]
for missing, n in product(range(0, 21, 4), interviews):
    lost, quarter = n * missing // 100, n * (100 - missing) // 400
    pair = (ol.Sample([(4 - yes) * quarter, yes * quarter], missing=lost) for yes in (1, 2))
    # A short search is enough, because only the outer bound is drawn.
    with warnings.catch_warnings(action="ignore", category=ol.SearchWarning):
        each = ol.infer(*pair, budget=500, **test, **search)
    outer, sharp = each.certified.discrepancy, each.identified.discrepancy
    text = f"n = {n:,} in each survey, {missing}% nonresponse\n"
    text += f"{each.level()}: {from_to(outer, 2, outwards=True)}\n"
    text += f"Identified interval: {from_to(sharp, 2, outwards=False)}"
    rows.append((missing, n, n, *outer, *sharp, text))
states = pd.DataFrame(rows, columns="missing chosen n low high lower upper text".split())
curves = states.drop(columns=["chosen", "text"])
size = {"field": "n", "title": "People per survey", "scale": {"type": "log", "domain": [80, 32000]}}
size["axis"] = {"values": interviews, "format": ","}
low = {"field": "low", "title": "D (steps per person)", "scale": {"domain": [0, 0.7]}}
lower = low | {"field": "lower"}
layers = [
    layer(curves, {"type": "area", "color": "#D9D9D9"}, x=size, y=low, y2="high"),
    layer(curves, {"type": "area", "fill": "#9CD", "stroke": "#07B"}, x=size, y=lower, y2="upper"),
    layer(states, {"type": "rule", "size": 4}, x=size, y=low, y2="high"),
]
controls = {"chosen": ("People per survey", interviews, 400)}
controls["missing"] = "Nonresponse, %", range(0, 21, 4), 8
funnel = panel("Confidence (grey) and identified (blue) intervals", *layers, width=380)
chart = Chart(controls, states, funnel)
alt = "A grey funnel narrows as the sample grows, and closes on a blue band of constant width."
show.figure("more_interviews", chart, alt)

# %% [markdown]
# **Figure 4.5.** The confidence interval (an outer bound) closes on the samples' identified
# interval, and never gets inside it. With 8% nonresponse, going from 6,400 interviews to 25,600
# gains little. With 20%, no number of interviews can show that anything changed.
#
# ## What the interval does not say
#
# - An interval that includes zero does not show that nothing changed.
# - The freedom to look around covers one region. It does not cover trying several questions, seeds
#   or pairs of years and reporting the best.
#
# ## Recap
#
# - Ranking the likelihood-ratio statistic among simulated ones, with randomized tie-breaking, gives
#   a test that is exact at any sample size, if $\alpha (B + 1)$ is a whole number.
# - Inverting that test gives a confidence region, and its projection on $D$ is a confidence
#   interval.
# - All the projections of one region are simultaneous, which saves a correction and costs width.
# - All of it assumes two independent simple random samples.
#
# ## Exercises
#
# **1.** How often is the truth rejected at $\alpha = 0.05$ with $B = 10$? With $B = 30$? And if
# $B = 19$ is already exact, why use 999?
#
# <details>
# <summary>Solution</summary>
#
# With $B = 10$ the smallest p-value is $1/11$, so nothing is ever rejected, and the region is valid
# but useless. With $B = 30$ only rank 1 is rejected, which has probability $1/31 = 0.032$.
#
# Exactness concerns the true candidate only. With $B = 19$ a false candidate survives whenever a
# single simulated pair happens to fit worse, so the region depends heavily on the seed and is
# larger on average. A larger $B$ gives more power.
#
# </details>
#
# **2.** In Figure 4.1, can the region miss the truth while the interval still covers the true $D$?
# Can the reverse happen?
#
# <details>
# <summary>Solution</summary>
#
# The first happens whenever the truth lies straight above or below the cloud in the right panel, so
# that both shares are off in the same direction and their gap is not. The reverse cannot happen.
# That is why the interval covers more often than the region does.
#
# </details>
#
# **3.** Check exactness for yourself. Draw 1,000 pairs of surveys of five people from the shares
# `[0.1, 0.6, 0.3]`, test the truth each time with `p_value` at $B = 19$, and count the rejections.
# Why does each pair need its own seed?
#
# <details>
# <summary>Solution</summary>
#
# ```python
# q, rng = np.array([0.1, 0.6, 0.3]), np.random.default_rng(2026)
# p = [p_value(*rng.multinomial(5, q, 2), q, q, B=19, seed=s) for s in range(1000)]
# print(np.mean(np.array(p) <= 0.05))
# ```
#
# ```text
# 0.057
# ```
#
# The standard error of this rate is 0.007, so it agrees with 0.05. The theorem averages over the
# simulation as well as the surveys, and with one fixed seed the rate could be higher or lower.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 4, and Appendix C.2 for the simulation.
#   It takes the Monte Carlo test from
#   [Dufour (2006)](https://doi.org/10.1016/j.jeconom.2005.06.007).
# - In a textbook, look up *likelihood-ratio test*, *Monte Carlo test*, *exchangeability*, *test
#   inversion*, *projection inference* and *simultaneous confidence intervals* (Scheffé's method
#   works in the same way).
#
# Next: [5. Computing the interval](05_computation.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([0.5**5, 0.8**4 * 0.2, 0.5**5 / (0.8**4 * 0.2), twenty[0]], "0.031 0.082 0.38 3.9")
quoted([sum(twenty > twenty[0]), sum(twenty == twenty[0]), ranking.argmin() + 1], "3 3 5")
quoted([chi2.isf(0.05, 8), chi2.isf(0.05, 8) ** 0.5], "15.5 3.94")
outer = result.certified
assert outer.discrepancy.low <= ours[0] and ours[1] <= outer.discrepancy.high
assert (states.low <= states.lower).all() and not states.low[states.missing == 20].any()
if default_run:
    exact, approximate = np.swapaxes(rates, 0, 1)
    assert (abs(np.c_[exact, approximate[:, -1]] - level) < 1.5 * noise).all()
    assert (approximate[0, :2] > level + noise).all() and (approximate[1, :3] < level - noise).all()
