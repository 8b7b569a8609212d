# %% [markdown]
# # 3. Item nonresponse: when some people do not answer
#
# In every survey some people say "don't know", or decline a question, which is called **item
# nonresponse**. The usual remedy is to drop them (a *complete-case analysis*). That assumes that
# they are like everybody else, and nothing in the data can confirm it: perhaps it is the unhappy
# who keep quiet. **What can we say about change if we assume nothing about them?**
#
# The answer is a range for the Wasserstein distance $D$ in place of one number. By the end of this
# chapter you will be able to compute that range, say why it cannot be shortened, and bound the
# moves at each end of it. The chapter follows Section 3 and Appendix C.1 of
# [the paper](https://arxiv.org/abs/2604.12611).

# %% tags=["parameters"]
data = "happiness"  # for the last figure: "lebanon", "economy", "happiness", or a table of counts
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
from itertools import product

import numpy as np
import pandas as pd
from IPython.display import Markdown, display
from scipy.optimize import milp

import ordinal_lib as ol
from ordinal_lib import notebook, plots, reference, style
from ordinal_lib.notebook import agree, canvas, quoted
from ordinal_lib.notebook.interactive import Chart, layer, panel
from ordinal_lib.style import literal

show, default_run = notebook.start("03")

# %% [markdown]
# Two limits apply throughout. People who refused the whole survey (*unit nonresponse*) are not in
# the data, and nothing in this book speaks for them. And sampling error waits for the next chapter:
# here we treat each sample's shares as if they were its population's, which gives **plug-in
# estimates**.
#
# ## What one survey tells us
#
# Take two made-up surveys of 100 people each, so that counts are percentages. The later answers
# seem higher, but 15% of the first sample and 10% of the second did not answer.

# %%
levels = ["Low", "Middle", "High"]
x = ol.Sample([45, 25, 15], missing=15, labels=levels, name="Before")
y = ol.Sample([15, 30, 45], missing=10, labels=levels, name="After")

# %% [markdown]
# In the first survey, 45% said "Low". The true share is 45% if none of the nonrespondents is Low,
# 60% if all of them are, and it could be anything between.
#
# In symbols, we see the **observable shares** $q = (q_0, q_1, \dots, q_K)$, where $q_0$ gave no
# answer and $q_k$ gave answer $k$. Each way of allocating the nonrespondents to the answers gives a
# possible distribution $\mu$, and together these form the **identified set**:
#
# $$
# \mathcal{M}_\mu = \{ \mu : q_k \le \mu_k \le q_k + q_0, \ \textstyle\sum_k \mu_k = 1 \}.
# $$
#
# The second survey has its own set, $\mathcal{M}_\nu$. Even an endless sample would leave us with a
# set and not a point, which is what **partial identification** means.
#
# The same reasoning bounds the CDF. At or below "Middle" are the $45 + 25 = 70$ who said so, and
# between none and all of the 15 nonrespondents. In general,
#
# $$
# q_1 + \dots + q_k \ \le\ F_\mu(k) \ \le\ q_1 + \dots + q_k + q_0.
# $$
#
# These are the **worst-case** or **Manski bounds**, and they turn the CDF into a band.

# %% tags=["hide-input"]
# Draw the bands, with plots.cdf_bounds
alt = "Two staircases with thick steps. After's lies below Before's, by 20 points and then by 15."
show.figure("cdf_bounds", plots.cdf_bounds(x, y), alt)

# %% [markdown]
# **Figure 3.1.** Each band is as thick as its survey's nonresponse, and the later one lies wholly
# below the earlier. Fewer people at or below an answer means more above it, so the answers rose
# whatever the nonrespondents would have said.
#
# ## The two endpoints, by hand
#
# $D$ adds up the gaps between the two CDFs, so each allocation of the nonrespondents gives its own
# $D$. To make these surveys as alike as possible, let the earlier nonrespondents all be High and
# the later ones all Low. To make them as unlike as possible, do the reverse.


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
# **Figure 3.2.** Only the hatched people move between the two panels, and they stretch the gaps
# from 20 and 15 to 45 and 40.
#
# The least $D$, here 0.35, is called the **lower endpoint** $\underline{D}$, and the greatest, here
# 0.85, is the **upper endpoint** $\overline{D}$. If we slide the nonrespondents gradually from one
# allocation to the other, $D$ takes every value between them. So this **identified interval** is
# **sharp**, which means that no value can be dropped from it without an assumption (the paper's
# Theorem 3.1).
#
# ## Why the bands are not enough
#
# In Figure 3.1 the lower endpoint is just the total space between the bands. That works when the
# same band lies above the other at every threshold, because one allocation then closes all the gaps
# as far as it can. Otherwise it can go wrong. Take two surveys of four people. In the first, two
# say "Middle" and two give no answer. In the second, two say "Low" and two "High".

# %% tags=["hide-input"]
# Draw the two surveys of four, under two allocations
four = ol.Sample([0, 2, 0], missing=2), ol.Sample([2, 0, 2])
(low, high), second = 100 * np.array(four[0].cdf_bounds), [50, 50]
figure, panels = canvas(7, 3.3, 2, sharey=True)
for axes, name, first in zip(panels, ("Low", "High"), (high, low)):
    axes.stairs(high, baseline=low, fill=True, color="0.9", label="First survey's band")
    for cdf, line, survey in ((first, "C0-", "First"), (second, "C1--", "Second")):
        staircase = [-0.3, 0, 1, 2, 2.3], [0, *cdf, 100, 100]
        axes.step(*staircase, line, where="post", linewidth=2.5, label=f"{survey} survey's CDF")
    for k, (one, other) in enumerate(zip(first, second)):
        axes.text(k + 0.5, (one + other) / 2 + 3, f"gap {abs(one - other):.0f}", ha="center")
    axes.set(xticks=range(3), xticklabels=levels, title=f"Both nonrespondents are {name}")
panels[0].set_ylabel("Share at or below (%)")
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
alt = "Two allocations inside one band. Each closes one gap to the other CDF, and leaves one of 50."
show.figure("touching_bands", figure, alt)

# %% [markdown]
# **Figure 3.3.** The first survey's band touches the second survey's CDF at both thresholds, but an
# allocation that closes one gap leaves the other wide open.
#
# With no space between the bands, it seemed that $D$ could be zero. In fact no allocation brings it
# below 0.5:
#
# | The two nonrespondents are | First survey's CDF | Gaps | $D$ |
# |---|---|---|---|
# | Both Low | 50%, 100% | 0, 50 | 0.5 |
# | One Low, one High | 25%, 75% | 25, 25 | 0.5 |
# | Both High | 0%, 50% | 50, 0 | 0.5 |
# | Both Middle | 0%, 100% | 50, 50 | 1 |
#
# To close the first gap both must be Low, and to close the second both must be High. **The Manski
# bounds are pointwise: they let each threshold place the nonrespondents afresh, and forget that
# they are the same people.** One allocation has to serve every threshold at once, so the lower
# endpoint can exceed the distance between the bands.
#
# ## The endpoints in general
#
# To find the endpoints of $D$ for any two surveys, we need to look at all the allocations. With
# three answers they form a triangle, at whose corners all the nonrespondents give the same answer.
# In the next figure, the earlier survey has 20 people at Low, 20 at Middle, 30 at High and 30
# nonrespondents, while the later one has 32, 29 and 39 and no nonresponse. Move the nonrespondents
# about, and try to make $D$ as large and as small as you can.

# %% tags=["hide-input"]
# Compute every state of the interactive figure
answered, later = np.array([20, 20, 30]), np.array([32, 29, 39])


def distance(placed):
    return ol.discrepancy((answered + placed) / 100, later / 100)


points, cdfs, gaps = [], [], []
for low, high in product(range(0, 31, 3), repeat=2):
    placed = np.diff([0, low, max(low, 30 - high), 30])  # High gets no more than are left
    text = "Placed: {} Low, {} Middle, {} High\nD = {:.2f}"
    points.append((low, high, placed[0], placed[2], text.format(*placed, distance(placed))))
    F, G = np.cumsum(answered + placed), np.cumsum(later)
    gaps += [(low, high, k + 1, k + 2, F[k], G[k]) for k in (0, 1)]
    for name, cdf in (("Earlier", F), ("Later", G)):
        cdfs += [(low, high, name, *point) for point in zip([0.6, 1, 2, 3, 3.4], [0, *cdf, 100])]
points = pd.DataFrame(points, columns=["low", "high", "at_low", "at_high", "text"])
gaps = pd.DataFrame(gaps, columns=["low", "high", "answer", "next", "share", "other"])
cdfs = pd.DataFrame(cdfs, columns=["low", "high", "survey", "answer", "share"])

mesh = np.array([(a, 30 - a - b, b) for a in range(31) for b in range(31 - a)])
values, heights = [distance(placed) for placed in mesh], np.arange(5, 31, 5) / 100
rings = canvas(1, 1)[1].tricontour(mesh[:, 0], mesh[:, 2], values, heights - 1e-9).allsegs
lines = [(f"{D:.2f}", line) for D, ring in zip(heights, rings) for line in ring]
rows = [(D, k, i, *point) for k, (D, line) in enumerate(lines) for i, point in enumerate(line)]
contours = pd.DataFrame(rows, columns=["D", "line", "order", "at_low", "at_high"])
labels = contours.sort_values("at_high").groupby("D").tail(1)
edge = pd.DataFrame({"at_low": [0, 30], "at_high": [30, 0]})
place = {"x": {"field": "at_low", "title": "Nonrespondents placed at Low"}}
place["y"] = {"field": "at_high", "title": "Nonrespondents placed at High"}
triangle = [
    layer(edge, {"type": "line", "color": "grey"}, **place),
    layer(contours, {"type": "line", "color": "silver"}, detail="line", order="order", **place),
    layer(labels, {"type": "text", "align": "left", "dx": 5, "dy": -5}, text="D", **place),
    layer(points, {"type": "circle", "size": 140, "color": style.BLUE, "opacity": 1}, **place),
]
names = {"values": [1, 2, 3], "labelExpr": f"{levels}[datum.value - 1]"}
place = {"x": {"field": "answer", "axis": names, "title": None, "scale": {"domain": [0.6, 3.4]}}}
place["y"] = {"field": "share", "title": "Share at or below (%)"}
colours = {"field": "survey", "scale": {"range": [style.BLUE, style.ORANGE]}}
area = layer(gaps, {"type": "rect", "fill": "#BFE7DC"}, x2="next", y2="other", **place)
staircase = {"type": "line", "interpolate": "step-after"}
dashes = {"field": "survey", "legend": None}
stairs = layer(cdfs, staircase, color=colours, strokeDash=dashes, **place)
controls = {"low": ("Nonrespondents at Low", range(0, 31, 3), 24)}
controls["high"] = "At High (or all who are left)", range(0, 31, 3), 3
panels = panel("The CDFs, and the area D", area, stairs), panel("Contours of D", *triangle)
chart = Chart(controls, points, *panels)
alt = "Two CDFs, and a triangle of allocations with diamond-shaped contours around an inner point."
show.figure("simplex", chart, alt)

# %% [markdown]
# **Figure 3.4.** $D$ is greatest, 0.33, at the corner where all the nonrespondents are High. It is
# least inside the triangle: with 12 at Low, 9 at Middle and 9 at High, the two CDFs coincide and
# $D = 0$.
#
# The contours are those of a bowl, because **$D$ is a convex function** of the two distributions.
# Its value at a weighted average of two allocations is never above the same weighted average of its
# two values. The proof is one line: each CDF difference is linear in the allocation, and for $t$
# between 0 and 1,
#
# $$
# \lvert t\, C_k + (1 - t)\, C'_k \rvert \le t\, \lvert C_k \rvert + (1 - t)\, \lvert C'_k \rvert.
# $$
#
# Every allocation is a weighted average of corners, so its $D$ cannot exceed the largest $D$ at a
# corner. To find the **upper endpoint**, we therefore try the $K^2$ pairs of corners, one corner
# from each survey.
#
# The bottom of a bowl can be anywhere, so the **lower endpoint** needs a linear program, but we
# have already written it. Ask for the cheapest transport plan whose rows and columns hold *at
# least* the respondents who gave each answer. Those shares add up to less than 1, while the plan
# adds up to 1, so part of the population is left over. That part is the nonrespondents, and the
# program puts them wherever they cost least.
#
# Here are the functions from chapters [1](01_axioms.ipynb) and [2](02_example.ipynb) again.


# %%
def discrepancy(mu, nu):
    return np.abs(np.cumsum(mu - nu)[:-1]).sum()


def steps(K):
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


# %% [markdown]
# Nonresponse needs just two new functions. The library's version is `ol.identify`, and
# `reference.endpoints` solves the paper's own linear programs, from its Section 5.1.


# %%
def corners(q):
    return q[1:] + q[0] * np.eye(len(q) - 1)  # row k has all the nonrespondents at answer k


def endpoints(qx, qy):
    lower = minimize(steps(len(qx) - 1), qx[1:], qy[1:])
    upper = max(discrepancy(mu, nu) for mu in corners(qx) for nu in corners(qy))
    return lower, upper


qx, qy = x.shares, y.shares  # the share with no answer comes first
found = ol.identify(x, y)
ours, theirs = endpoints(qx, qy), reference.endpoints(qx, qy)
agree("Lower and upper endpoint", ours=ours, reference=theirs, fast=found.discrepancy)

# %% [markdown]
# ## Which moves, at each endpoint?
#
# [Chapter 2](02_example.ipynb) bounded each cell over the optimal transport plans between two known
# distributions. Now the distributions are uncertain too, so the paper asks the question twice: once
# with the nonrespondents placed to make $D$ least (at the lower endpoint), and once with them
# placed to make it greatest (at the upper endpoint). That tells us what the smallest and the
# largest possible change would each involve. If several allocations tie for an endpoint, the bounds
# cover the optimal plans of them all. By the paper's Theorem 3.2, each bound is attained by some
# plan.
#
# Try the move from Low to High, with Figure 3.2 in view. At the upper endpoint 60% start Low and
# only 15% end there, so 45% leave. Just 30% end in Middle, so at least 15% must go on to High. At
# the lower endpoint only 20% leave Low, and Middle has room for them all.
#
# In code, the lower endpoint needs nothing new, because its optimal plans are simply the cheapest
# that fit the data. At the upper endpoint we complete the two surveys as in Figure 3.2, with the
# earlier nonrespondents all Low and the later ones all High. Exercise 4 deals with the case in
# which several allocations tie.

# %%
at_lower = cell_bounds(qx[1:], qy[1:], 0, 2)
at_upper = cell_bounds(corners(qx)[0], corners(qy)[2], 0, 2)

agree(
    "The least from Low to High, at each endpoint",
    ours=[at_lower[0], at_upper[0]],
    reference=[reference.cell_bounds(qx, qy, end)[0, 0, 2] for end in ("lower", "upper")],
    fast=[found.cells(end).low[0, 2] for end in ("lower", "upper")],
)

# %% tags=["hide-input"]
# Draw the bounds, with plots.cell_bounds
alt = "Two tables of ranges. Low to High is permitted at the lower endpoint, required at the upper."
show.figure("endpoint_cells", plots.cell_bounds(found), alt)

# %% [markdown]
# **Figure 3.5.** Low to High is required at the upper endpoint but merely permitted at the lower,
# so whether the change needs that move depends on the nonrespondents.
#
# These tables can also depend on the threshold weights, which did not matter for known
# distributions. In our surveys of four people, "both Low" and "both High" tied for the lower
# endpoint. If the first threshold counts double, only "both Low" attains it, and the plans of "both
# High" drop out.
#
# ## What the cell bounds do not say
#
# The bounds on the cells cover the two endpoints of $D$, and **nothing between them**. Take a first
# survey with 30% at each answer, and a second with 10% Low, 45% Middle and 35% High, where 10% give
# no answer in each. At both endpoints every move down is excluded. But suppose that the earlier
# nonrespondents are High and the later ones Middle. Then High shrinks from 40% to 35%, and 5% must
# come down.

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
# **Figure 3.6.** Of three allocations for the same two surveys, the middle one requires a move that
# both endpoints exclude.
#
# For a statement about direction that holds under every allocation, use the Manski bounds on the
# CDFs. Here they overlap at the second threshold, and so leave its direction open.
#
# ## What nonresponse costs
#
# How much nonresponse can a finding survive? We take a pair of real surveys (or your own, through
# the parameter `data`), keep the respondents' answers as they are, and imagine that more and more
# people had not answered.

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
limit = f"{rates[low == 0][0]:.1%}" if low[-1] == 0 else "more than 10%"
caption = f"""**Figure 3.7.** The respondents alone give $D = {low[0]:.2f}$. It would take {limit}
nonresponse in each survey for the nonrespondents to be able to explain the whole difference. The
real rates are {pair.x.shares[0]:.1%} and {pair.y.shares[0]:.1%}."""
display(show.figure("widening", figure, alt), Markdown(caption))

# %% [markdown]
# More interviews would not narrow this interval. That takes either less nonresponse or an
# assumption about it, such as those of [chapter 10](10_survey_practice.ipynb).
#
# ## Recap
#
# - Item nonresponse turns each distribution into an identified set, and $D$ into a sharp interval.
# - $D$ is convex, so its maximum puts each survey's nonrespondents all at one answer. Its minimum
#   is a linear program, and can exceed the distance between the Manski bounds.
# - The cells are bounded twice, once at each endpoint. Those bounds do not cover the allocations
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
# 2% in each survey already gives a width of 0.4.
#
# </details>
#
# **2.** Both surveys give the counts of "Before". What is the interval for $D$?
#
# <details>
# <summary>Solution</summary>
#
# The same allocation in both gives 0. All Low in one and all High in the other makes 15 people in
# 100 take two steps, which gives 0.3. So equal counts do not show that nothing changed.
#
# </details>
#
# **3.** The lower endpoint is zero when the two identified sets overlap. Find a test for that which
# you can do by hand, and try it on the two surveys of four people.
#
# <details>
# <summary>Solution</summary>
#
# A distribution in both sets must have at least $\max(q_{Xk}, q_{Yk})$ at each answer $k$, which is
# possible if and only if those larger shares add up to at most 100%. For the surveys of four they
# are 50% at each of three answers, which makes 150%. So the sets do not overlap, although the bands
# touch.
#
# </details>
#
# **4.** Write a function that bounds a cell at the upper endpoint, even when several pairs of
# corners tie. Try it on the move from Low to High when both surveys are "Before".
#
# <details>
# <summary>Solution</summary>
#
# ```python
# def upper_cell_bounds(qx, qy, i, j):
#     pairs, upper = product(corners(qx), corners(qy)), endpoints(qx, qy)[1]
#     bounds = [cell_bounds(*pair, i, j) for pair in pairs if np.isclose(discrepancy(*pair), upper)]
#     return np.min(bounds), np.max(bounds)
#
#
# print(np.abs(upper_cell_bounds(qx, qx, 0, 2)).round(2))
# print(np.abs(reference.cell_bounds(qx, qx, "upper")[:, 0, 2]).round(2))
# ```
#
# ```text
# [0.   0.15]
# [0.   0.15]
# ```
#
# Two pairs tie, one for a rise and one for a fall, and only the rise can use this cell. Looking at
# the tied corners alone is enough, as the [manual](../docs/methods.md#endpoints-under-nonresponse)
# explains.
#
# </details>
#
# ## Further reading
#
# - [The paper](https://arxiv.org/abs/2604.12611): Section 3, with proofs in Appendices A.4 and A.5.
#   For bounds that assume nothing about missing data, it refers to
#   [Manski (2005)](https://doi.org/10.1016/j.ijar.2004.10.006).
# - In a textbook, look up *item nonresponse*, *partial identification*, *Manski bounds*, *sharp
#   bounds*, and *convex functions* and their *extreme points*.
#
# Next: [4. Sampling error](04_inference.ipynb).

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
quoted([*found.discrepancy, at_lower[0], at_upper[0]], "0.35 0.85 0.00 0.15")
filled = np.array([[1, 1, 0], [0.5, 1, 0.5], [0, 1, 1], [0, 2, 0]]) / 2
quoted([discrepancy(each, [0.5, 0, 0.5]) for each in filled], "0.50 0.50 0.50 1.00")
assert np.allclose([max(values), distance([0, 0, 30]), distance([12, 9, 9])], [0.33, 0.33, 0])
equal, doubled = (ol.identify(*four, threshold_weights=w) for w in ([1, 1], [2, 1]))
quoted(
    [*equal.discrepancy, equal.cells("lower").high[2, 2], doubled.cells("lower").high[2, 2]],
    "0.5 1.0 0.5 0.0",
)
assert not any(np.tril(case.cells(endpoint).high, -1).any() for endpoint in ("lower", "upper"))
quoted([ol.plan_bounds(*between).low[2, 1], *endpoints(qx, qx)], "0.05 0.00 0.30")
