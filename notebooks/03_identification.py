# %% [markdown]
# # 3. When some people do not answer
#
# In every survey some people say "don't know", or decline a question. Dropping them assumes that
# they are like the rest, and nothing in the data can confirm that. Perhaps it is the unhappy who
# keep quiet. **What can we say about change if we assume nothing about them?**
#
# The answer is a range for $D$ in place of one number. By the end of this chapter you can find that
# range by hand, say why it cannot be shortened, and bound the moves at each end of it. The chapter
# follows Section 3 and Appendix C.1 of [the paper](https://arxiv.org/abs/2604.12611).

# %% tags=["parameters"]
data = "happiness"  # for the last figure: "lebanon", "economy", "happiness", or a table of counts
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
from itertools import product

import numpy as np
from scipy.optimize import linprog

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.notebook import agree, canvas, quoted
from ordinal_lib.style import literal

show, default_run = notebook.start("03")

# %% [markdown]
# Two limits apply throughout.
#
# - **Nonresponse here means skipping the question.** A *nonrespondent* was interviewed, was asked,
#   and gave no answer. People who refused the whole survey are not in the data, and nothing in this
#   book speaks for them.
# - **Sampling error waits for the next chapter.** Here we treat each sample's shares as its
#   population's. Numbers made that way are called **plug-in**. They estimate the population's if
#   each survey is a simple random sample, and chapter 4 also needs the two to be independent.
#
# ## What one survey tells us
#
# Take two made-up surveys of 100 people each, so that counts are percentages. In the library a
# survey is a `Sample`.

# %%
levels = ["Low", "Middle", "High"]
x = ol.Sample([45, 25, 15], missing=15, labels=levels, name="Before")
y = ol.Sample([15, 30, 45], missing=10, labels=levels, name="After")

# %% tags=["hide-input"]
# Draw the answers, with plots.shares
alt = "Before: 45% Low, 25% Middle, 15% High and 15% no answer. After: 15%, 30%, 45% and 10%."
show.figure("shares", plots.shares(x, y), alt)

# %% [markdown]
# **Figure 3.1.** The answers seem to have risen, but 15% and 10% gave none.
#
# In the first survey, 45% said "Low". The true share is 45% if none of the nonrespondents is Low,
# and 60% if all are. Anything between is possible too.
#
# In symbols, we see the **observable shares** $q = (q_0, q_1, \dots, q_K)$, where $q_0$ gave no
# answer and $q_k$ gave answer $k$. Call a way of spreading the nonrespondents over the answers an
# **allocation**. The distributions that some allocation gives form the **identified set**:
#
# $$
# \mathcal{M}_\mu = \{ \mu : q_k \le \mu_k \le q_k + q_0, \ \textstyle\sum_k \mu_k = 1 \}.
# $$
#
# The second survey has its own set, $\mathcal{M}_\nu$. Even an endless sample would leave us with a
# set and not a point, which is what **partial identification** means.
#
# Now cumulate. At or below "Middle" are the $45 + 25 = 70$ who said so, and between none and all of
# the 15 nonrespondents. So that cumulative share lies between 70% and 85%. In general,
#
# $$
# q_1 + \dots + q_k \ \le\ F_\mu(k) \ \le\ q_1 + \dots + q_k + q_0.
# $$
#
# These limits make a **band** around the CDF. They are known as worst-case or *Manski bounds*.

# %%
agree("Top of the first band (%)", by_hand=[45 + 15, 45 + 25 + 15], library=100 * x.cdf_bounds[1])

# %% tags=["hide-input"]
# Draw the bands, with plots.cdf_bounds
alt = "Before's band spans 45 to 60% at Low and 70 to 85% at Middle. After's is lower at both."
show.figure("cdf_bounds", plots.cdf_bounds(x, y), alt)

# %% [markdown]
# **Figure 3.2.** Each band is as thick as its survey's nonresponse. At each threshold the later
# band lies wholly below the earlier. Fewer people at or below a threshold means more above it, so
# the answers rose whatever those who skipped the question would have said.
#
# ## The two endpoints, by hand
#
# $D$ adds up the gaps between the two CDFs, and each allocation gives its own $D$. To make the
# surveys as alike as possible, let the earlier nonrespondents all be High and the later ones all
# Low. To make them as unlike as possible, do the reverse.


# %% tags=["hide-input"]
# Draw the nonrespondents at each endpoint
def stack(axes, row, sample, place):
    """One survey as a bar, with its nonrespondents in the category `place`."""
    left, ends = 0, []
    for k, colour in enumerate(["#DEEBF7", "#9ECAE1", "#5BA3D0"]):
        parts = [(sample.counts[k], f"{levels[k]} {sample.counts[k]}", "")]
        if k == place:  # at the outer end of their category
            parts.insert(k > 0, (sample.missing, str(sample.missing), "///"))
        for width, text, hatch in parts:
            axes.barh(row, width, 0.5, left, color=colour, edgecolor="0.3", hatch=hatch, lw=0.6)
            box = {"facecolor": colour, "edgecolor": "none", "pad": 1.5}
            axes.text(left + width / 2, row, text, ha="center", va="center", bbox=box)
            left += width
        ends.append(left)
    return np.array(ends[:-1])


figure, _ = canvas(6.8, 4.2)
figure.clear()
for axes, name, places in zip(figure.subplots(2, sharex=True), ("Least", "Most"), ((2, 0), (0, 2))):
    before, after = stack(axes, 0, x, places[0]), stack(axes, 1, y, places[1])
    for one, other, height in zip(before, after, (0.41, 0.6)):
        axes.plot([one, one, other, other], [0.25, height, height, 0.75], color="C3")
        axes.text(other - 1, height, f"gap {one - other}", color="C3", ha="right", va="center")
    axes.set(yticks=[0, 1], yticklabels=[x.name, y.name], xlim=(0, 100), ylim=(1.35, -0.35))
    axes.set_title(f"{name} change: D = {np.sum(before - after) / 100:.2f}")
axes.set_xlabel("Percent of the sample; the nonrespondents are hatched")
alt = "Stacked bars. As the nonrespondents swap ends, the gaps grow from 20 and 15 to 45 and 40."
show.figure("allocations", figure, alt)

# %% [markdown]
# **Figure 3.3.** Only the hatched people move between the two panels. They push both thresholds
# along, and so shrink or stretch both gaps.
#
# The gaps come to 35 steps per 100 people at the least, and 85 at the most. These values of $D$ are
# its **lower endpoint** $\underline{D}$ and **upper endpoint** $\overline{D}$. The library finds
# them with `identify`.

# %%
found = ol.identify(x, y)
agree("Endpoints of D", by_hand=[(20 + 15) / 100, (45 + 40) / 100], library=found.discrepancy)

# %% [markdown]
# That was easy because one band lies above the other at every threshold. For the general case it
# helps to see the identified sets whole. With three answers, a distribution is a point in a
# triangle: the nearer to a corner, the more people give that answer.

# %% tags=["hide-input"]
# Draw the two identified sets
triangle = np.array([[0, 0], [0.5, 0.75**0.5], [1, 0]])
figure, axes = canvas(6, 4.2)
axes.plot(*triangle[[0, 1, 2, 0]].T, color="black", linewidth=1)
for label, corner, rise in zip(levels, triangle, (-0.05, 0.02, -0.05)):
    axes.text(corner[0], corner[1] + rise, f"All {label}", ha="center")
for sample in (x, y):
    corners = sample.shares[1:] + sample.shares[0] * np.eye(3)
    axes.fill(*(corners @ triangle).T, alpha=0.6, label=sample.name)
for endpoint, name, line in (("lower", "Closest pair", "k-o"), ("upper", "Farthest pair", "k:s")):
    axes.plot(*(np.array(found.allocation(endpoint)) @ triangle).T, line, ms=4, label=name)
axes.set(aspect="equal", ylim=(-0.08, 0.95))
axes.axis("off")
axes.legend(loc="upper left")
alt = "Two small triangles inside a large one. Lines join their nearest and their farthest corners."
show.figure("simplex", figure, alt)

# %% [markdown]
# **Figure 3.4.** Each identified set is a small triangle. At its corners all the nonrespondents
# share one answer. The endpoints of $D$ belong to the closest and the farthest pair of points, one
# from each set, as measured by $D$ and not with a ruler.
#
# ## Why the bands are not enough
#
# It is tempting to read the lower endpoint off Figure 3.2, as the total space between the bands.
# That can go wrong. Take two surveys of four people. In the first, two say "Middle" and two give no
# answer. In the second, two say "Low" and two "High".
#
# The second survey's cumulative share is 50% at both thresholds. The first survey's band runs from
# 0% to 50% at the first threshold, and from 50% to 100% at the second. So the bands touch at both,
# and suggest that $D$ could be zero. But try it:
#
# | The two nonrespondents are | Cumulative shares | Gaps | $D$ |
# |---|---|---|---|
# | Both Low | 50%, 100% | 0, 50 | 0.5 |
# | One Low, one High | 25%, 75% | 25, 25 | 0.5 |
# | Both High | 0%, 50% | 50, 0 | 0.5 |
# | Both Middle | 0%, 100% | 50, 50 | 1 |
#
# To close the first gap, both must be Low. To close the second, both must be High. **The bands let
# each threshold place the nonrespondents afresh, and forget that they are the same people.** One
# allocation has to serve every threshold at once, so the lower endpoint can exceed the space
# between the bands.

# %%
tiny = ol.identify(ol.Sample([0, 2, 0], missing=2), ol.Sample([2, 0, 2]))
agree("Endpoints of D", by_hand=[0.5, 1], library=tiny.discrepancy)

# %% [markdown]
# ## The endpoints in general
#
# **Theorem 3.1.** As $\mu$ ranges over $\mathcal{M}_\mu$ and $\nu$ over $\mathcal{M}_\nu$, the
# values of $D$ fill an interval $[\underline{D}, \overline{D}]$, ends included. With
# $C_k = F_\mu(k) - F_\nu(k)$, and an extra unknown $t_k$ that stands in for $\lvert C_k \rvert$,
# the lower endpoint is one linear program,
#
# $$
# \underline{D} = \min_{\mu, \nu, t} \sum_k t_k \quad \text{with} \quad -t_k \le C_k \le t_k,
# $$
#
# and the upper endpoint is the best of $2^{K-1}$ linear programs, one for each choice of signs
# $s_k = \pm 1$:
#
# $$
# \overline{D} = \max_{s}\ \max_{\mu, \nu} \sum_k s_k C_k.
# $$
#
# *Why an interval.* Slide the nonrespondents gradually from the closest pair to the farthest. Every
# pair on the way fits the data, and $D$ changes without a jump, so it takes every value between.
# The interval is therefore **sharp**: no value can be dropped from it without an assumption.
#
# *Why these programs.* An absolute value is not linear, and each program gets rid of it in its own
# way. The smallest $t_k$ that is at least both $C_k$ and $-C_k$ is $\lvert C_k \rvert$, so
# minimizing pushes each $t_k$ down onto it. That fails for a maximum, where $t_k$ would grow for
# ever. There we use that $\lvert C_k \rvert$ is the larger of $+C_k$ and $-C_k$, and try both signs
# at every threshold.
#
# Here they are for our two surveys. The unknowns are the three shares of $\mu$, the three of $\nu$
# and, for the lower endpoint, $t_1$ and $t_2$.

# %%
C = np.array([[1, 0, 0, -1, 0, 0], [1, 1, 0, -1, -1, 0]])  # from (mu, nu) to C_1 and C_2
totals = np.array([[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1]])  # mu and nu each add up to 1
limits = [(q, q + sample.shares[0]) for sample in (x, y) for q in sample.shares[1:]]

lower = linprog(
    [0, 0, 0, 0, 0, 0, 1, 1],  # minimize t_1 + t_2
    A_ub=np.block([[C, -np.eye(2)], [-C, -np.eye(2)]]),  # C - t <= 0 and -C - t <= 0
    b_ub=np.zeros(4),
    A_eq=np.hstack([totals, np.zeros((2, 2))]),
    b_eq=[1, 1],
    bounds=[*limits, (0, None), (0, None)],
).fun

signs = list(product([-1, 1], repeat=2))
upper = max(-linprog(-(s @ C), A_eq=totals, b_eq=[1, 1], bounds=limits).fun for s in signs)

# %% [markdown]
# Our surveys are small enough for a second check that needs no theory: fill in the missing answers
# in every possible way.


# %%
def completions(sample):
    fills = product(range(sample.missing + 1), repeat=3)
    return [(sample.counts + fill) / sample.n for fill in fills if sum(fill) == sample.missing]


values = [ol.discrepancy(mu, nu) for mu in completions(x) for nu in completions(y)]
agree(
    "Endpoints of D",
    programs=[lower, upper],
    every_allocation=[min(values), max(values)],
    library=found.discrepancy,
)

# %% [markdown]
# The library solves no programs. For the upper endpoint it tries only the corners of Figure 3.4,
# since $D$ at a blend of two pairs is never above the larger of their two values.
# [Methods](../docs/methods.md#endpoints-under-nonresponse) has that short cut and the one for the
# lower endpoint.
#
# ## Which moves, at each endpoint?
#
# [Chapter 2](02_example.ipynb) bounded each cell over the least-movement plans between two known
# distributions. Now the distributions are uncertain too. The paper asks the question twice:
# supposing that the change was as small as it could be, and supposing that it was as large.
#
# Try the move from Low to High, with Figure 3.3 in view. At the upper endpoint 60% start Low and
# only 15% end there, so 45% leave. Just 30% end in Middle, so at least 15% must go on to High. At
# the lower endpoint only 20% leave Low, and Middle has room for them all. The move is required at
# one endpoint, and merely permitted at the other.

# %% tags=["hide-input"]
# Draw the bounds, with plots.cell_bounds
alt = "Two tables of ranges. Low to High is permitted at the lower endpoint, required at the upper."
show.figure("endpoint_cells", plots.cell_bounds(found), alt)

# %% [markdown]
# **Figure 3.5.** The bounds on every cell, at each endpoint. Where the two panels disagree, the
# verdict depends on the nonrespondents.
#
# Several allocations may tie for an endpoint. So let $\Pi_L^*$ hold every least-movement plan of
# every pair $(\mu, \nu)$ that attains the lower endpoint, and $\Pi_U^*$ the same for the upper.
#
# **Theorem 3.2.** At either endpoint $e$, the set $\Pi_e^*$ is not empty, and it has plans that
# reach both bounds of each cell:
#
# $$
# \underline{\pi}_{ij}^{e} = \min_{\pi \in \Pi_e^*} \pi_{ij}, \qquad
# \overline{\pi}_{ij}^{e} = \max_{\pi \in \Pi_e^*} \pi_{ij}.
# $$
#
# *Why.* Some pair attains the endpoint, by Theorem 3.1, and that pair has its queue's plan. The set
# is bounded, and it includes its own edge, because it is defined by equations and by inequalities
# that allow equality. On such a set a cell has a least and a greatest value. This gives the
# verdicts their meaning: a low bound of zero says that some plan does without the move, and not
# just that plans come close to that.
#
# <details>
# <summary>The linear programs behind these bounds (Appendix C.1)</summary>
#
# Let the cells of $\pi$ be the unknowns, and require its row totals to lie in $\mathcal{M}_\mu$ and
# its column totals in $\mathcal{M}_\nu$. Then minimize or maximize $\pi_{ij}$ under one more
# condition.
#
# At the lower endpoint, the condition is $\text{cost}(\pi) = \underline{D}$. That is enough,
# because $\underline{D} \le D(\mu, \nu) \le \text{cost}(\pi)$. When the outer two are equal, the
# margins attain the endpoint and the plan has the least movement.
#
# At the upper endpoint, a cost of $\overline{D}$ is not enough: a wasteful plan between closer
# margins could have it too. So we also require $\sum_k s_k C_k = \overline{D}$, which forces the
# margins to attain the endpoint. We try every choice of signs, pass over those that no plan can
# meet, and keep the extremes.
#
# </details>
#
# The folded code runs those programs for all nine cells at both endpoints, and compares each with
# the library.

# %% tags=["hide-input"]
# Solve the programs of Appendix C.1
margins = np.vstack([np.kron(np.eye(3), np.ones(3)), np.kron(np.ones(3), np.eye(3))])
steps = np.abs(np.subtract.outer(range(3), range(3))).ravel()
fits = {"A_ub": -margins, "b_ub": [-least for least, _ in limits]}  # no total below its q_k
conditions = {
    "lower": [([np.ones(9), steps], [1, lower])],
    "upper": [([np.ones(9), steps, s @ C @ margins], [1, upper, upper]) for s in signs],
}


def smallest(objective, endpoint):
    runs = [linprog(objective, A_eq=A, b_eq=b, **fits) for A, b in conditions[endpoint]]
    return min(run.fun for run in runs if run.success)


programs = {}
for endpoint in conditions:
    ends = [[sign * smallest(sign * cell, endpoint) for cell in np.eye(9)] for sign in (1, -1)]
    programs[endpoint] = np.reshape(ends, (2, 3, 3))
    assert np.allclose(programs[endpoint], found.cells(endpoint))
agree(
    "Low to High at the upper endpoint, least and most (%)",
    programs=100 * programs["upper"][:, 0, 2],
    library=100 * np.array(found.cells("upper"))[:, 0, 2],
)

# %% [markdown]
# ## What the two tables do not say
#
# They cover the two endpoints, and **nothing between them**. A verdict that holds at both can still
# fail for the allocation that happens to be true.
#
# Take a first survey with 30% at each answer, and a second with 10% Low, 45% Middle and 35% High.
# In each, 10% give no answer. At both endpoints every move down is excluded. But suppose that the
# earlier nonrespondents are High and the later ones Middle. Then High shrinks from 40% to 35%, and
# 5% must come down.

# %% tags=["hide-input"]
# Draw the plans at the endpoints, and one between them
case = ol.identify(ol.Sample([30, 30, 30], missing=10), ol.Sample([10, 45, 35], missing=10))
between = [0.3, 0.3, 0.4], [0.1, 0.55, 0.35]
pairs = {"Lower endpoint": case.allocation("lower"), "Between": between}
pairs["Upper endpoint"] = case.allocation("upper")
panels = {f"{k}: D = {ol.discrepancy(*v):.2f}": ol.optimal_plan(*v) for k, v in pairs.items()}
figure = plots.flow(panels, labels=levels)
figure.set_size_inches(9.5, 3.6)
alt = "Three flow diagrams. Only the middle one has a downward ribbon, from High to Middle."
show.figure("between_endpoints", figure, alt)

# %% [markdown]
# **Figure 3.6.** Three allocations for the same two surveys. The middle one requires a move that
# both endpoints exclude.
#
# For a statement about direction that holds under every allocation, use the bands. Here they
# overlap at the second threshold, and leave its direction open.
#
# ## What nonresponse costs
#
# How much nonresponse can a finding survive? We take the pair of surveys named by `data`, keep the
# respondents' answers as they are, and imagine that more and more people had skipped the question.

# %% tags=["hide-input"]
# Draw the endpoints against the share who give no answer
pair = notebook.load(data)
rates = np.linspace(0, 0.1, 101)


def with_missing(sample, rate):
    counts = np.rint(1e6 * (1 - rate) * notebook.respondent_shares(sample))
    return ol.Sample(counts, missing=round(1e6 * rate))


imagined = [ol.identify(with_missing(pair.x, r), with_missing(pair.y, r)) for r in rates]
low, high = np.transpose([each.discrepancy for each in imagined])
figure, axes = canvas(6.4, 3.4)
axes.fill_between(100 * rates, low, high, alpha=0.2)
axes.plot(100 * rates, high, "--", color="C0", label="Upper endpoint")
axes.plot(100 * rates, low, color="C0", label="Lower endpoint")
axes.set(xlabel="No answer, in each survey (%)", ylabel="D (steps per person), plug-in")
axes.set_title(literal(pair.title))
axes.legend()
alt = "The two endpoints of D start at one point, and fan out as nonresponse grows from 0 to 10%."
show.figure("widening", figure, alt)

# %% [markdown]
# **Figure 3.7.** Without nonresponse $D$ is one number. If the lower endpoint reaches zero, the
# nonrespondents alone could account for the whole difference.
#
# > **Default run**, that is, with the parameters left as they came. For happiness in the United
# > States in 2010 and 2014, the respondents give $D = 0.07$. Had about 4.5% skipped the question in
# > each year, the data would fit no change at all. In fact about 0.3% did.
#
# More interviews would not narrow this interval. Only fewer skipped answers would, or an assumption
# about them, which is a subject of [chapter 10](10_survey_practice.ipynb).
# [Chapter 9](09_sharper_inference.ipynb#planning-a-survey) turns this into a plan for a survey.
#
# ## Recap
#
# - Nonresponse turns each distribution into an identified set, and $D$ into a sharp interval.
# - When one band lies above the other throughout, you get the endpoints by putting the
#   nonrespondents at the ends of the scale. Otherwise the bands can mislead, since one allocation
#   must serve all thresholds.
# - The cells are bounded twice, once at each endpoint. Those verdicts do not cover the allocations
#   between.
#
# ## Exercises
#
# **1.** The interval for our first two surveys is 0.5 wide. Find a formula for the width when one
# band lies above the other throughout. What does it say about long scales?
#
# <details>
# <summary>Solution</summary>
#
# From one endpoint to the other, each survey's nonrespondents cross all $K - 1$ thresholds, and
# every gap grows by both surveys' $q_0$. So the width is $(K - 1)(q_{X0} + q_{Y0})$, where $X$ and
# $Y$ mark the two surveys. Here that is $2 \times 0.25$. On a scale from 0 to 10, a nonresponse of
# 0.02 in each survey already gives a width of 0.4.
#
# </details>
#
# **2.** Both surveys give the counts of "Before". What is the interval for $D$?
#
# <details>
# <summary>Solution</summary>
#
# The same allocation in both gives 0. All Low in one and all High in the other makes 15 people in
# 100 take two steps, which gives 0.3. Equal counts do not show that nothing changed.
#
# </details>
#
# **3.** The lower endpoint is zero when the two identified sets overlap. Find a test for that which
# you can do by hand, and try it on the two surveys of four people.
#
# <details>
# <summary>Solution</summary>
#
# A distribution in both sets must have at least $\max(q_{Xk}, q_{Yk})$ at each answer $k$. That is
# possible if and only if those larger shares add up to at most 100%. For the surveys of four they
# are 50% at each of three answers, which makes 150%. So the sets do not overlap, although the bands
# touch.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 3, with proofs in Appendices A.4 and A.5.
# - For bounds that assume nothing about missing data, it refers to
#   [Manski (2005)](https://doi.org/10.1016/j.ijar.2004.10.006).
#
# Next: [4. Allowing for sampling error](04_inference.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted(found.discrepancy, "0.35 0.85")
quoted([100 * found.cells(endpoint).low[0, 2] for endpoint in ("lower", "upper")], "0 15")
filled = [[1, 1, 0], [0.5, 1, 0.5], [0, 1, 1], [0, 2, 0]]
quoted([ol.discrepancy(np.divide(f, 2), [0.5, 0, 0.5]) for f in filled], "0.50 0.50 0.50 1.00")
assert not any(np.tril(case.cells(endpoint).high, -1).any() for endpoint in ("lower", "upper"))
quoted(100 * ol.plan_bounds(*between).low[2, 1], "5.0")
quoted(ol.identify(x, x).discrepancy, "0.00 0.30")
if default_run:
    quoted([low[0], 100 * rates[low == 0][0]], "0.07 4.5")
    quoted(100 * (pair.x.missing + pair.y.missing) / (pair.x.n + pair.y.n), "0.3")
