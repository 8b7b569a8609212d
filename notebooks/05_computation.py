# %% [markdown]
# # 5. Searching a ragged region
#
# In [chapter 4](04_inference.ipynb) a grid found the confidence interval for a yes-or-no question.
# The question that Lebanese families were asked has four answers, so a candidate has eight free
# shares. Just ten values for each would make a hundred million tests, on a grid far too coarse to
# use. **How do we find the ends of the interval, and how do we know when we have?**
#
# By the end of this chapter you can write the paper's search in a dozen lines, and say what it
# guarantees in the limit and what it guarantees when you stop it. The chapter follows Section 5 and
# Appendices C.2 to C.6 of [the paper](https://arxiv.org/abs/2604.12611). As before, the two surveys
# are independent simple random samples.

# %% tags=["parameters"]
data = "lebanon"  # "lebanon", "economy", "happiness", or the path of a table of counts
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search; smaller budgets are compared with it
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import warnings

import numpy as np
from scipy.stats import beta, binom

import ordinal_lib as ol
from ordinal_lib import notebook
from ordinal_lib.display import Table, outward, span
from ordinal_lib.notebook import agree, canvas, quoted
from ordinal_lib.style import literal

show, default_run = notebook.start("05")

# %% [markdown]
# ## One problem inside another
#
# The low end of the confidence interval is a least value of a least value, and the high end a
# greatest of a greatest:
#
# $$
# \inf_{\vartheta \,:\, p(\vartheta) > \alpha} \ \ \min_{\mu, \nu} \ D(\mu, \nu), \qquad
# \sup_{\vartheta \,:\, p(\vartheta) > \alpha} \ \ \max_{\mu, \nu} \ D(\mu, \nu).
# $$
#
# The inner problem places the nonrespondents of one candidate $\vartheta$. It is the easy one,
# which [chapter 3](03_identification.ipynb) solved with linear programs. The outer problem ranges
# over the candidates that the test accepts, and that region has no formula. All we can do is ask,
# one candidate at a time, whether it is in.
#
# The paper's programs (5.1) and (5.2) write out this nesting for the two ends, and each bound on a
# cell has the same form. So we need one tool: a way to find the best value of an **objective**
# $h(\vartheta)$ over the region.
#
# ## Hold the random numbers still
#
# If each test drew fresh random numbers, a candidate could be in the region now and out a moment
# later. So we draw uniform numbers once, and turn the same ones into counts for every candidate.
# These are **common random numbers**, and `seed` fixes them. The test stays exact, because Theorem
# 4.2 concerns the true candidate alone, and does not care what its random numbers do elsewhere.
#
# To turn a uniform number $u$ into a count, take the smallest count whose binomial CDF reaches $u$.
# Say that two people each skip the question with chance 0.2. The CDF is 0.64 at no skips and 0.96
# at one, so $u = 0.7$ gives one skip. Lower the chance to 0.1 and the CDF starts at 0.81, so the
# same $u$ gives none.
#
# Several answers are dealt with in turn, by **stick-breaking**. Break off the share $\lambda_0$ who
# give no answer. Of what is left, break off the share $\lambda_1$ for the first answer, and so on.
# The shares $(0.2, 0.4, 0.4)$ have the *sticks* $(0.2, 0.5)$. Each count is then a binomial among
# the people still left. Any sticks between 0 and 1 give valid shares, which makes them handy to
# search in.


# %%
def shares(sticks):
    left = np.cumprod(np.append(1, 1 - np.asarray(sticks)))
    return left * np.append(sticks, 1)


def simulate(n, sticks, uniforms):
    """One simulated survey per row of uniforms, without its last count: the people left over."""
    left, counts = n, []
    for stick, u in zip(sticks, uniforms.T):
        counts.append(binom.ppf(u, left, stick))
        left = left - counts[-1]
    return np.transpose(counts)


agree("Shares", by_hand=[0.2, 0.4, 0.4], from_sticks=shares([0.2, 0.5]))

# %% [markdown]
# ## Why the region is ragged
#
# Counts are whole numbers, so a small move of a stick usually changes none of them. Then, at some
# point, one jumps.
#
# **Lemma C.1.** The sticks that give the same simulated counts form a **box**, with an interval of
# positive length for each stick. The paper calls it a *fixed-count cell*.
#
# *Why.* With $u$ held still, a count only grows as its stick grows, so it keeps one value over an
# interval. Keeping all $B$ first counts leaves the overlap of $B$ intervals. That is never a single
# point, because a count jumps only just *after* a value of the stick, so a stick shares its counts
# with those just below it (or, at 0, just above). Inside the overlap, the numbers of people left
# are fixed, and the same goes for the next stick.
#
# Here are the boxes for a toy: 8 people, of whom 2 skip and 3 give each of two answers, tested with
# $B = 19$ at $\alpha = 0.05$. We vary the first survey's two sticks, and hold the second survey at
# its own shares.

# %% tags=["hide-input"]
# Draw the toy's region, and its boxes
toy = ol.Sample([3, 3], missing=2)
toy_region = ol.ConfidenceRegion(toy, toy, B=19, alpha=0.05, seed=0)
uniforms = np.random.default_rng(0).random((19, 2))


def jumps(sizes, us):
    """The sticks at which a count jumps: where a binomial CDF equals its uniform number."""
    counts = [np.arange(m) for m in sizes.astype(int)]
    return np.concatenate([beta.isf(u, c + 1, len(c) - c) for c, u in zip(counts, us)])


figure, (whole, zoom) = canvas(8, 4, 2)
for axes, corners in ((whole, [[0, 0], [1, 1]]), (zoom, [[0.72, 0.27], [0.86, 0.44]])):
    first, second = np.linspace(*corners, 150).T
    inside = [[toy_region.accepts(shares([a, b]), toy.shares) for a in first] for b in second]
    axes.contourf(first, second, inside, [0.5, 1.5], colors="C4")
    axes.set(xlabel="$λ_0$: no answer", xlim=first[[0, -1]], ylim=second[[0, -1]])
walls = np.sort(np.r_[0, jumps(np.full(19, 8), uniforms[:, 0]), 1])
for left, right in zip(walls, walls[1:]):
    people_left = 8 - simulate(8, [(left + right) / 2], uniforms)[:, 0]
    zoom.hlines(jumps(people_left, uniforms[:, 1]), left, right, "0.3", linewidth=0.7)
    zoom.axvline(left, color="0.3", linewidth=0.7)
look = {"arrowprops": {"arrowstyle": "->", "color": "C3", "lw": 1.5}, "color": "C3"}
look["bbox"] = {"facecolor": "white", "edgecolor": "C3"}
zoom.annotate("A count jumps", (0.747, 0.425), (0.785, 0.427), **look)
zoom.annotate("A count jumps", (0.8, 0.4075), (0.785, 0.427), **look)
zoom.annotate("Two deviances\nchange places", (0.79, 0.342), (0.8, 0.29), **look)
whole.fill([0.72, 0.86, 0.86, 0.72], [0.27, 0.27, 0.44, 0.44], fill=False)
whole.set(title="The accepted region", ylabel="$λ_1$: first answer, among respondents")
zoom.set_title("The rectangle enlarged, with its boxes")
alt = "A region with a jagged edge. One tooth, enlarged, has two straight sides and a slanting one."
show.figure("fixed_count_cells", figure, alt)

# %% [markdown]
# **Figure 5.1.** The edge is of two kinds. It runs along the wall of a box, where a simulated count
# jumps and its deviance with it. Or it cuts through boxes, where the real deviance smoothly
# overtakes a simulated one.
#
# The lines come from our own functions and the blue from the library's test, and the straight edges
# fall on the lines. A region like this has teeth, and may have islands. A method that follows the
# slope would stop at the first tooth.
#
# ## Annealing, with global proposals
#
# The paper uses **simulated annealing**. Propose a candidate near the present one. If the test
# rejects it, stay. If it is accepted and better, go there. If it is accepted but worse, go there
# sometimes, and less often as a *temperature* falls, so that the search can back out of a dead end.
# Keep a record of the best accepted value.
#
# The paper adds one thing. With some probability $\rho$ ("rho"), the proposal is **global**, and
# can land anywhere. We do that by drawing every stick afresh between 0 and 1. Write $\Gamma(A)$ for
# the chance that a global proposal lands in a set $A$. Then the paper's rule (5.3) is
#
# $$
# \Pr(\text{proposal in } A) = (1 - \rho) \Pr(\text{local proposal in } A) + \rho\, \Gamma(A).
# $$


# %%
def anneal(h, accepts, start, reach, proposals, rho, rng):
    """The highest accepted value of h so far, after each proposal."""
    here, value, record = start, -np.inf, [-np.inf]
    for temperature in reach.mean() * np.geomspace(0.3, 0.003, proposals):
        nearby = here + reach * rng.uniform(-1, 1, start.shape) * rng.random() ** 2
        trial = rng.random(start.shape) if rng.random() < rho else np.clip(nearby, 0, 1)
        # A loss is tolerated with probability exp(-loss / temperature).
        worth_going = h(trial) > value + temperature * np.log(rng.random())
        if worth_going and accepts(trial):
            here, value = trial, h(trial)
        record.append(max(record[-1], value))
    return np.array(record[1:])


# %% [markdown]
# Try it where we know the answer. A candidate is one number, and we want the highest. The region
# has a mainland from 0.1 to 0.4, an island from 0.8 to 0.85, and a single stray point at 0.95. We
# start on the mainland, and local proposals reach no farther than 0.05.


# %%
def on_land(point):
    return 0.1 <= point[0] <= 0.4 or 0.8 <= point[0] <= 0.85 or point[0] == 0.95


walk = {"start": np.array([0.2]), "reach": np.array([0.05]), "proposals": 300}
local_only = anneal(np.sum, on_land, **walk, rho=0, rng=np.random.default_rng(0))
with_global = anneal(np.sum, on_land, **walk, rho=0.1, rng=np.random.default_rng(0))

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
# **Figure 5.2.** Local proposals climb to the shore and stay there. A global one finds the island,
# and local ones then climb that. Neither search finds the stray point.
#
# A global proposal hits the island with chance 0.05, its length. It hits a single point with chance
# zero, however long we wait. So the paper must assume that the best value does not hide in such a
# place.
#
# **Assumption 2 (near-optimal accessibility).** Let $h^\star$ be the best value of $h$ over the
# region, and $A_\varepsilon$ the set of accepted candidates that come within $\varepsilon$ of it.
# For every $\varepsilon > 0$,
#
# $$
# \Gamma(A_\varepsilon) > 0.
# $$
#
# The stray point breaks it. The mainland and the island alone would meet it.
#
# **Proposition 5.1.** Under Assumption 2, with any $\rho > 0$, the record converges to $h^\star$
# with probability 1 as the number of proposals $N$ grows.
#
# *Why.* Whatever the search has done so far, its next proposal lands in $A_\varepsilon$ with chance
# at least $\rho\, \Gamma(A_\varepsilon)$. So
#
# $$
# \Pr(N \text{ proposals all miss } A_\varepsilon) \le \big(1 - \rho\, \Gamma(A_\varepsilon)\big)^N,
# $$
#
# and that tends to zero. One hit puts the record within $\varepsilon$ of $h^\star$ for good, and
# $\varepsilon$ was as small as we liked. The annealing plays no part in the proof. It is there for
# speed.
#
# From the mainland, local proposals cannot reach the island, so the formula gives the very chance
# that 100 proposals miss it. Here it is beside the share of 400 short searches that do.

# %%
short, rng = walk | {"proposals": 100}, np.random.default_rng(1)
missed = [anneal(np.sum, on_land, **short, rho=0.1, rng=rng)[-1] < 0.8 for _ in range(400)]

# %% tags=["hide-input"]
# Set the formula beside the experiment
rows = [["Formula", f"{(1 - 0.1 * 0.05) ** 100:.2f}"], ["400 searches", f"{np.mean(missed):.2f}"]]
show.table("misses", Table("", [["", "Chance of missing the island"], *rows]))

# %% [markdown]
# ## Does Assumption 2 hold?
#
# A global proposal can find only parts of the region that have volume. In Figure 5.1 a patch of
# blue has some, however small it is, and a lone point or a line would have none. Call the region
# *solid* if every accepted candidate lies in such a patch, or on its edge.
#
# **For $D$, a solid region is enough.** The endpoints of $D$ change without jumps as the candidate
# moves. So beside a nearly best candidate lies a small patch of others that are nearly as good, and
# a global proposal can hit that. This is the paper's Proposition C.2. The paper also gives a
# condition that makes the region solid. It does not prove that every data set meets it, and the
# library does not check it. Nothing later depends on the details.
#
# <details>
# <summary>That condition: inward rank accessibility (Proposition C.1)</summary>
#
# An accepted candidate owes its p-value to the simulated pairs that fit worse than the real one,
# and perhaps to some that tie with it. It is *inward-rank accessible* if it can be approached from
# the interior of its own box through points at which
#
# 1. each pair that fitted strictly worse still does,
# 2. each pair that tied now fits strictly worse, and
# 3. no other pair ties.
#
# Pairs that tie throughout the box are exempt, since the lottery orders them the same way
# everywhere in it. The condition is about the deviances, and does not mention acceptance.
#
# Acceptance follows from it. At those points no pair has dropped behind the real one, so the
# p-value is at least as large. And with no wall and no tie at hand, nothing changes in a small
# neighbourhood, so that is accepted too. If every accepted candidate is inward-rank accessible, the
# region is therefore solid.
#
# On the slanting edge in Figure 5.1 one pair ties, and moving into the blue breaks the tie in the
# right direction. The condition would fail where two ties needed opposite directions.
#
# </details>
#
# **For the cells there is a second worry: their bounds can jump.** Take a yes-or-no question that
# 10% skip in both surveys. In the first, 45% say Yes. If slightly more say Yes in the second, the
# largest change is a rise, and the upper endpoint sends a little over 10% from No to Yes. If
# slightly fewer do, the largest change is a fall, and it sends nobody.

# %% tags=["hide-input"]
# Draw an endpoint and a cell as the second survey varies
first_survey, yes = ol.Sample([450, 450], missing=100), np.arange(400, 501)
varied = [ol.identify(first_survey, ol.Sample([900 - k, k], missing=100)) for k in yes]
to_yes = 100 * np.array([each.cells("upper").high[0, 1] for each in varied])
figure, (left, right) = canvas(8, 2.8, 2)
left.plot(yes / 10, [100 * each.discrepancy.high for each in varied])
for part in (yes < 450, yes >= 450):
    right.plot(yes[part] / 10, to_yes[part], "C0")
left.set(title="The upper endpoint of D", ylabel="Steps per 100 people", ylim=right.get_ylim())
right.set(title="The most from No to Yes, at that endpoint", ylabel="Percent of the population")
figure.supxlabel("Saying Yes in the second survey (%)", size=9.5)
alt = "Left, a V with its tip at 45%. Right, a line at zero that jumps to 10 at 45% and then rises."
show.figure("jump", figure, alt)

# %% [markdown]
# **Figure 5.3.** The endpoint only bends, but the cell's bound jumps when another allocation takes
# over.
#
# So a cell's extreme could sit right on a jump, in a set with no volume, even in a solid region.
# For the cells, Assumption 2 is a stronger thing to assume.
#
# **Corollaries 5.1 and 5.2.** Under Assumption 2, with probability 1, the records converge to all
# the projected bounds together:
#
# $$
# \text{record} \to \inf_{\vartheta \in \mathcal{C}} h(\vartheta) \ \text{ for } \
# h = \underline{D}, \ \underline{\pi}_{ij}^{e}; \qquad
# \text{record} \to \sup_{\vartheta \in \mathcal{C}} h(\vartheta) \ \text{ for } \
# h = \overline{D}, \ \overline{\pi}_{ij}^{e}.
# $$
#
# *Why.* Each is Proposition 5.1 with another $h$. There are only finitely many, and each fails with
# probability zero, so the chance that any fails is zero too.
#
# So one search serves for everything. Here it is on the village of chapter 4, for one cell: the
# most who say No both times, at the lower endpoint. Yes grew for every accepted candidate. To make
# that rise least, the lower endpoint counts the later nonrespondents as No. And a least-movement
# plan sends nobody from Yes to No, so all who end at No were there already. The cell is therefore
# the later share of No, plus the later share with no answer.

# %%
village = ol.Sample([45, 11], missing=4), ol.Sample([17, 41], missing=2)
village_region = ol.ConfidenceRegion(*village)


def staying_no(sticks):
    no_answer, no, yes = shares(sticks[1])
    return no_answer + no


def in_village_region(sticks):
    return village_region.accepts(*map(shares, sticks))


own_sticks, reach = np.array([[4 / 60, 45 / 56], [2 / 60, 17 / 58]]), np.full((2, 2), 0.05)
rng = np.random.default_rng(0)
ours = anneal(staying_no, in_village_region, own_sticks, reach, 5000, 0.01, rng)[-1]

# %% tags=["hide-input"]
# Set our search beside the library's
theirs = ol.infer(*village, progress=False)
attained, proven = (r.cells("lower").high[0, 0] for r in (theirs, theirs.certified))
assert attained - 0.02 < ours <= proven
rows = [["Attained by our search", f"{ours:.2f}"], ["Attained by the library's", f"{attained:.2f}"]]
show.table("one_cell", Table("", [["", "The greatest share who stay at No"], *rows]))

# %% [markdown]
# ## The search on survey counts
#
# Now for the high end of $D$, on the counts named by `data`. By default these are the reconstructed
# Lebanon counts of the next chapter. The objective is a candidate's upper endpoint, which puts each
# survey's nonrespondents all at one answer.

# %%
x, y, title = notebook.load(data)
region = ol.ConfidenceRegion(x, y, B=B, alpha=alpha, seed=seed)


def upper_endpoint(sticks):
    Fx, Fy = (np.cumsum(q[1:] + q[0] * np.eye(len(q) - 1), axis=1) for q in map(shares, sticks))
    return np.abs(Fx[:, None] - Fy).sum(axis=2).max()  # over every pair of such allocations


def accepts(sticks):
    return region.accepts(*map(shares, sticks))


# %% [markdown]
# We start next to the samples' own sticks, and let each stick reach one standard error at a time.
# Then we ask the library for the same number.

# %%
counts = np.array([[s.missing, *s.counts] for s in (x, y)]) + 0.5  # so that no stick is 0 or 1
left = np.cumsum(counts[:, ::-1], axis=1)[:, :0:-1]  # the people left before each stick
start = counts[:, :-1] / left
error = np.sqrt(start * (1 - start) / left)

rng = np.random.default_rng(search_seed)
plain = [anneal(upper_endpoint, accepts, start, error, 5000, 0.01, rng) for _ in range(3)]

settings = {"B": B, "alpha": alpha, "seed": seed, "restarts": restarts, "progress": False}
result = ol.infer(x, y, cells=False, budget=budget, search_seed=search_seed, **settings)

# %% tags=["hide-input"]
# Draw our three searches beside the library's
ceiling = result.certified.discrepancy.high
assert np.max(plain) <= ceiling + 1e-9
figure, axes = canvas(6.4, 3.6)
lines = axes.plot(np.where(np.isfinite(plain), plain, np.nan).T, color="C0", linewidth=1)
lines[0].set_label(f"Our three searches, at best {np.max(plain):.3f}")
high = result.discrepancy.high
axes.axhline(high, color="black", linestyle="--", label=f"The library's search, {high:.3f}")
axes.axhline(ceiling, color="C3", linestyle=":", label="Proven limit")
axes.set(xlabel="Proposals", ylabel="Highest accepted D so far", title=literal(title))
axes.legend(loc="lower right")
alt = "Three records rise with the number of proposals, under a line that marks the proven bound."
show.figure("annealing", figure, alt)

# %% [markdown]
# **Figure 5.4.** A record never falls, and never passes the end of the full interval. It gains
# fast, and then crawls from tooth to tooth.
#
# The library gives the same idea a head start. The region is close to the smooth set of candidates
# whose deviance is below a fixed number, so it first solves the problem there, with no simulation.
# It then spends its proposals on the ragged edge nearby. [Methods](../docs/methods.md#the-search)
# has the details.
#
# ## What a finite search guarantees
#
# Proposition 5.1 is about an endless search. When we stop, **we know one thing: an accepted
# candidate attains the value that we report.** That candidate is the bound's **witness**, and you
# can test it without trusting the search.

# %%
witness = result.witness("high")
assert region.accepts(witness.qx, witness.qy)

sources, targets = (q[1:] + q[0] * np.eye(len(x.counts)) for q in (witness.qx, witness.qy))
at_witness = max(ol.discrepancy(mu, nu) for mu in sources for nu in targets)
agree(f"High end: {title}", at_the_witness=at_witness, reported=result.discrepancy.high)

# %% [markdown]
# So the full interval is **at least** as wide as the attained one. That is the wrong side to be on.
# The confidence guarantee belongs to the full interval, and the proposition does not say how far
# short we are. A lazy search looks *more* precise than a good one. For the same reason, "excluded"
# from a search means only that it never met the move, and "required" that it never met a plan
# without it. So the library prints an exclusion that it has not proven as "none found".
#
# There are two remedies. The paper's is to keep the best of several starts, and see whether it
# holds as the search gets longer. Let us vary the **budget**, the proposals per start, and run five
# search seeds at each. The region is the same throughout.

# %% tags=["hide-input"]
# Draw the attained ends against the budget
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

figure, panels = canvas(8, 3.2, 2)
for side, (axes, name) in enumerate(zip(panels, ("Low end: lower", "High end: higher"))):
    axes.semilogx(budgets, ends[:, :, side], "o", color="C0", alpha=0.6)
    axes.set(xticks=budgets, xticklabels=budgets, xlabel="Budget", title=f"{name} is better")
    axes.minorticks_off()
panels[0].set_ylabel("D, attained")
figure.suptitle(literal(title))
alt = "The low and the high end of the attained interval, for five searches at each budget."
show.figure("value_against_budget", figure, alt)

# %% [markdown]
# **Figure 5.5.** Each dot is one run of `infer`. Look for the ends moving outwards as the budget
# grows, and for how little the vertical axes span.
#
# The library calls a bound **settled** when a second start comes close to the best, and warns when
# one is not. Close means within 0.001, or a little more for small samples. Short walks can agree
# just because they hardly left their starts, so a budget under 500 is not enough to settle.

# %% tags=["hide-input"]
# Tabulate the same runs
rows = [["Budget", "Average width", "Runs that settled"]]
for each, row, intervals in zip(budgets, runs, ends):
    rows.append([each, f"{np.diff(intervals).mean():.4f}", f"{sum(r.settled for r in row)} of 5"])
show.table("stability", Table(title, rows))

# %% [markdown]
# A larger budget tends to widen the interval, but need not. It is a different walk, and not the
# same walk continued. Also, the library searches again, at three and then nine times the budget,
# only when its starts disagree.
#
# > **Default run (reconstructed Lebanon counts).** That is why a budget of 333 comes out narrower
# > than one of 100. At 100 the starts disagreed about the low end, and earned the extra rounds. At
# > 333 they agreed, stopped early, and all fell short together. Agreement is evidence, and no
# > proof.
#
# The second remedy is this library's addition: the proven bounds of chapter 4, which come from a
# smooth set around the region.
# [Chapter 9](09_sharper_inference.ipynb#how-the-outer-bounds-are-proven) derives them. The full
# interval is caught between the two rows below, so the second row has the confidence guarantee,
# with no need for Assumption 2.

# %% tags=["hide-input"]
# Tabulate both intervals
rows = [["Attained", span(result.discrepancy, 3)]]
rows.append(["Proven", outward(result.certified.discrepancy, 3)])
show.table("bracket", Table(title, [["", "D"], *rows]))

# %% [markdown]
# ## Recap
#
# - Common random numbers make the region a fixed set. Whole-number counts make it ragged.
# - Annealing finds good candidates fast. Global proposals make it converge in the limit, if nearly
#   best candidates have volume (Assumption 2).
# - A finite search guarantees only that its values are attained, so its interval may be too short.
#   Agreement between starts is evidence, and outer bounds are proof.
#
# ## Exercises
#
# **1.** Suppose that a region spans 0.05 in each of eight sticks. With $\rho = 0.01$, how many
# proposals does it take on average for a global one to land in it at all? What does that say about
# Proposition 5.1?
#
# <details>
# <summary>Solution</summary>
#
# $\Gamma$ is at most $0.05^8$, so it takes at least $1 / (0.01 \times 0.05^8)$, or about
# $2.6 \times 10^{12}$. The nearly best part is far smaller still. In a search of any practical
# length, global proposals serve the theorem and local ones do the work.
#
# </details>
#
# **2.** Two colleagues run `infer` on the same counts, and get different intervals. May they report
# the wider ends if they differed only in `search_seed`? May they report the narrower if they
# differed in `seed`?
#
# <details>
# <summary>Solution</summary>
#
# Yes to the first, and no to the second. With one `seed` they searched the same region, each end
# has a witness, and the wider is closer to the full interval. Another `seed` is another region.
# Each is valid if chosen beforehand, but picking the narrower afterwards gives the truth two
# chances to be left out. Report both seeds.
#
# </details>
#
# **3.** A short search attains a low end of 0 for $D$. Another, on other data, attains 0.002. Which
# conclusion could more searching overturn?
#
# <details>
# <summary>Solution</summary>
#
# Only the second. The first has a witness with a lower endpoint of 0, and nothing is lower, so this
# test cannot establish a change, and that is final. The second suggests a change, but one more
# accepted candidate could take it to zero. A claim of change needs the proven low end.
#
# </details>
#
# **4.** Why not take $\rho = 1$, since the proof uses only global proposals?
#
# <details>
# <summary>Solution</summary>
#
# The proof would still work, and its bound would even improve. But by exercise 1 at most one
# proposal in 25 billion would be accepted. Convergence in the limit says nothing about which of two
# searches is better at the budget that you have.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 5, the proof in Appendix A.7, and Section
#   6.2 on what is statistical and what is numerical.
# - [Performance](../docs/performance.md#search-quality) reports how closely the library's searches
#   agree on other data.
#
# Next: [6. Remittances in Lebanon](06_lebanon.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([*binom.cdf([0, 1], 2, 0.2), binom.cdf(0, 2, 0.1)], "0.64 0.96 0.81")
quoted([simulate(2, [chance], np.array([[0.7]])) for chance in (0.2, 0.1)], "1 0")
quoted([local_only[-1], with_global[-1]], "0.40 0.85")
quoted(np.mean(missed), f"{(1 - 0.1 * 0.05) ** 100:.2f}", slack=0.07)  # three standard errors
quoted([to_yes[yes == 449], to_yes[yes == 451]], "0.0 10.1")
quoted([1e-12 / (0.01 * 0.05**8), np.floor(1e-9 / 0.05**8)], "2.6 25")
if default_run:
    at_100, at_333 = np.diff(ends[1:3]).mean(axis=1).ravel()
    # Only a warning: this is the search's luck, which another release may change.
    if at_333 >= at_100:
        warnings.warn("The remark on budgets 100 and 333 does not fit this run.", stacklevel=1)
