# %% [markdown]
# # 10. Survey practice: weights, clusters and nonresponse
#
# The National Health and Nutrition Examination Survey (NHANES) asks Americans aged 20 to 59 how
# often they use sunscreen, on a scale from "Never" to "Always". Among about 3,200 people in each
# period, the mean rank rose by 0.39 between 2017–18 and 2021–23, which is over ten standard errors.
# **Did Americans really take to sunscreen?**
#
# That calculation assumes a simple random sample, and NHANES, like most large surveys, is nothing
# of the kind. By the end of this chapter you will be able to allow for a **complex survey design**,
# say when that can fail, and weaken the worst case for nonresponse by a stated amount. These are
# our additions to [the paper](https://arxiv.org/abs/2604.12611).

# %% tags=["parameters", "hide-input"]
# Set the parameters; all but alpha and output are for the paper's method, in the last section
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # the folder in which figures and tables are saved

# %% tags=["hide-input"]
# Import the libraries, and check the parameters
import numpy as np
import pandas as pd

import ordinal_lib as ol
from ordinal_lib import notebook, plots
from ordinal_lib.datasets import coverage_results, shipped
from ordinal_lib.display import Table, from_to
from ordinal_lib.notebook import agree, canvas, quoted

show, default_run = notebook.start("10")

# %% [markdown]
# ## One question, three analyses
#
# The [real file](../data/README.md#the-nhanes-extract) has three columns that describe the design.
# We give `ol.read_survey` none of them, then the weights, and then all three, and each time
# `ol.compare_means` bounds the change in mean rank. The codes run from "Always" to "Never", so we
# list them backwards.

# %%
nhanes = pd.read_csv(shipped("nhanes_adults.csv"))
periods = {"by": "period", "groups": ["2017-18", "2021-23"]}
scale = {"order": [5, 4, 3, 2, 1], "missing": [7, 9], "not_asked": [-1]}
design = {"survey_weight": "weight", "psu": "psu", "stratum": "stratum"}


def difference(rows, **options):
    x, y = ol.read_survey(rows, "sun_screen", **scale, **options)
    return ol.compare_means(x, y, alpha=alpha)


analyses = {
    "As a simple random sample": difference(nhanes, **periods),
    "With the weights": difference(nhanes, **periods, survey_weight="weight"),
    "With weights, clusters and strata": difference(nhanes, **periods, **design),
}

# %% tags=["hide-input"]
# Draw the three intervals
figure, axes = canvas(6.8, 2.6)
for row, result in enumerate(analyses.values()):
    axes.plot(result.difference, [row, row], color="C0", linewidth=2.5)
    axes.plot(np.mean(result.identified), row, "o", color="C0")
    text = from_to(result.difference, 2, outwards=True, sign="+")
    axes.text(result.difference.high + 0.015, row, text, va="center")
axes.axvline(0, color="black", linewidth=0.8)
axes.set(yticks=range(3), yticklabels=list(analyses), ylim=(2.6, -0.6), xlim=(-0.1, 0.68))
level = f"{100 * (1 - alpha):g}% confidence, approximate with a design"
axes.set_xlabel(f"Rise in the mean rank of sunscreen use\n({level})")
alt = "Three intervals. The second lies lower than the first, and the third is wider than both."
show.figure("ignoring_a_design", figure, alt)

# %% [markdown]
# **Figure 10.1.** The weights move the estimate from 0.39 to 0.17. The clusters and strata leave it
# there but widen the interval, until at 95% it just includes zero. So the survey leaves our
# question open. Let us see why.
#
# ## Survey weights move the estimate
#
# Say that cities hold 80% of a country, but a survey takes 50 interviews there and 50 in the
# countryside, to have enough of both. In the cities 30 say Yes, and in the countryside 10. The
# sample's share is 40%, but it describes a country that is half rural. The real one has
# $0.8 \times 60\% + 0.2 \times 20\% = 52\%$.
#
# A **survey weight** $v_i$ says how many people interview $i$ stands for. Every share becomes a
# share of the total weight, the nonrespondents' included, and the bounds of
# [chapter 3](03_identification.ipynb) apply to those shares. In NHANES the two samples have very
# different mixes of people. For example, here is the percentage of college graduates, who use more
# sunscreen than others.

# %%
answered = nhanes.query("1 <= sun_screen <= 5").assign(rank=lambda rows: 6 - rows.sun_screen)
for period, rows in answered.groupby("period"):
    graduate = rows.education == 5
    weighted = np.average(graduate, weights=rows.weight)
    print(f"{period}: {graduate.mean():.0%} of the sample, and {weighted:.0%} of the weight")

# %% [markdown]
# So part of the raw rise came from who was interviewed. Unequal weights also cost precision,
# because a few interviews count for a lot. By **Kish's formula** a survey is about as precise as a
# simple random sample of $(\sum v_i)^2 / \sum v_i^2$ people. In our small country the weights are 4
# in the cities and 1 elsewhere, so its 100 interviews are worth 74.
#
# ## Clusters widen the interval
#
# To save travel, a survey first draws places, and then people within them. Each place is a
# **cluster**, or *primary sampling unit*. Neighbours tend to answer alike, and if they always
# agreed, four villages of ten would tell us no more than four people. So we must judge precision by
# how much the clusters differ.
#
# Often the country is first divided into **strata**, and each gets its own clusters. Differences
# between strata are then not chance, since every stratum is always in the sample. Our file has 15
# strata in each period, with two clusters in each. We look at the later period's respondents.

# %%
recent = answered.query("period == '2021-23'")


# %% tags=["hide-input"]
# Draw each cluster's mean
def means_by(rows, columns):
    sums = rows.assign(total=rows.weight * rows["rank"]).groupby(columns)[["total", "weight"]].sum()
    return (sums.total / sums.weight).unstack()


clusters = means_by(recent, ["stratum", "psu"]).to_numpy()
clusters = clusters[clusters.mean(axis=1).argsort()]
figure, axes = canvas(6.4, 3)
axes.vlines(range(1, 16), *clusters.T, color="0.6")
axes.plot(range(1, 16), clusters, "o", color="C0")
axes.set(xlabel="Stratum, in order of its mean", ylabel="Mean rank of sunscreen use, 2021–23")
axes.set_xticks(range(1, 16))
alt = "Fifteen pairs of dots joined by lines. Several pairs are more than half a rank apart."
show.figure("clusters", figure, alt)

# %% [markdown]
# **Figure 10.2.** Each dot is a cluster of about 110 people. The gaps within these 15 pairs are all
# the evidence that we have about the survey's precision.
#
# To turn the gaps into a standard error, write the error of the weighted mean $\bar s$ as a sum
# over clusters. Each contributes its **linearized total**, $u = \sum v_i (s_i - \bar s) / V$, where
# $s_i$ are its people's scores and $V$ is the whole sample's weight. A stratum's two totals are
# independent and have the same mean, so their difference has the same variance as their sum, and a
# mean of zero. Its square therefore estimates that variance. The strata are independent too, so we
# add:
#
# $$
# \widehat{\operatorname{Var}}(\bar s) = \sum_{\text{strata } h} (u_{h1} - u_{h2})^2.
# $$
#
# This is *Taylor linearization*, as in R's and Stata's survey commands.


# %%
def gaps(rows):
    """In each stratum, the first cluster's linearized total less the second's."""
    mean = np.average(rows["rank"], weights=rows.weight)
    terms = rows.weight * (rows["rank"] - mean) / rows.weight.sum()
    totals = terms.groupby([rows.stratum, rows.psu]).sum().unstack()
    return totals[1] - totals[2]


error = np.sqrt(np.sum(gaps(recent) ** 2))

# %% tags=["hide-input"]
# Compare that with the library's standard error
sample, ranks = ol.read_survey(recent, "rank", **design), np.arange(6)  # 0 is for no answer
covariance = np.array(sample.to_dict()["design"]["covariance"])  # of the shares
agree("Standard error", ours=error, library=np.sqrt(ranks @ covariance @ ranks))

# %% [markdown]
# That variance is 6.8 times what a simple random sample of the same size would have. The ratio is
# called the **design effect**, and dividing by it gives the **effective sample size**: these 3,266
# interviews are worth about 480.
#
# The library runs the direct method of [chapter 9](09_sharper_inference.ipynb) as if it had a
# simple random sample of that size. It lowers the size a little more, as Student's $t$ would,
# because 15 gaps give only 15 **degrees of freedom**. Since "as if" is not a proof, every result
# under a design is labelled **approximate**.
#
# ## Groups that share clusters
#
# The two periods have different clusters, so their errors are independent. But men and women come
# from the same places.

# %% tags=["hide-input"]
# Draw men against women in each cluster
by_sex = means_by(recent, ["stratum", "psu", "sex"])
figure, axes = canvas(5, 3.6)
axes.plot(by_sex.Men, by_sex.Women, "o", color="C0")
axes.set(xlabel="Men's mean rank", ylabel="Women's mean rank", title="The 30 clusters of 2021–23")
alt = "Thirty dots that rise from left to right: where men use more sunscreen, so do women."
show.figure("shared_clusters", figure, alt)

# %% [markdown]
# **Figure 10.3.** Where men use more sunscreen, women do too. A survey that happens to draw such
# places overestimates both groups, and much of that error cancels in their difference.
#
# So we should subtract the two groups' gaps before we square them, which brings in their
# **covariance**.

# %%
men, women = (gaps(rows) for sex, rows in recent.groupby("sex"))
print(f"Taken as independent: {np.sqrt(np.sum(men**2 + women**2)):.3f}")
print(f"With the covariance:  {np.sqrt(np.sum((women - men) ** 2)):.3f}")

# %% [markdown]
# The direct method does this by itself, provided that both groups are read from one file. So choose
# the groups with `by`, and do not split the file by sex yourself.
#
# ## Replicate weights
#
# Some surveys, such as the American Community Survey, withhold their clusters to protect privacy.
# Instead they give many columns of **replicate weights**, each of which imitates another draw of
# the sample. You compute the estimate under each column, and see how much it varies.
#
# To see how they work, we make our own by the **jackknife**. Each replicate drops one cluster, and
# doubles the weights of the other cluster in its stratum. The variance is then half the sum of the
# squared deviations from the full estimate.

# %%
replicates = pd.DataFrame(index=recent.index)
for (stratum, psu), _ in recent.groupby(["stratum", "psu"]):
    factor = np.where(recent.stratum == stratum, 2 * (recent.psu != psu), 1)
    replicates[f"rep_{stratum}_{psu}"] = recent.weight * factor

estimates = recent["rank"] @ replicates / replicates.sum()
jackknife = np.sqrt(
    0.5 * np.sum((estimates - np.average(recent["rank"], weights=recent.weight)) ** 2)
)
print(f"Jackknife: {jackknife:.4f}. Linearization: {error:.4f}.")

# %% [markdown]
# The library takes such columns in place of `psu` and `stratum`. The multiplier, here one half,
# depends on how they were made and cannot be read off the file, so take it from the survey's
# documentation, and give it as `replicate_scale` or by name as `replicate_method`.

# %%
sexes = {"by": "sex", "groups": ["Men", "Women"]}
replicated = {"survey_weight": "weight", "replicate_weights": "rep_*", "replicate_scale": 0.5}
routes = {
    "Clusters and strata": difference(recent, **sexes, **design),
    "Replicate weights": difference(recent.join(replicates), **sexes, **replicated),
}

# %% tags=["hide-input"]
# Tabulate both intervals
rows = [[name, from_to(r.difference, 2, outwards=True, sign="+")] for name, r in routes.items()]
show.table("replicates", Table("", [["From", "Women's mean rank less men's"], *rows]))

# %% [markdown]
# ## Where the approximation fails
#
# The design effect is estimated from the sample, and **a sample cannot show the variance of an
# answer that it barely contains**. If a rare answer is given in only a few villages, a survey that
# misses them sees villages in perfect agreement, and takes itself to be very precise.
#
# These rows come from a [larger simulation](../docs/performance.md#coverage). The two populations
# are equal in each, so every significant result is false, and there should be at most 5%.

# %% tags=["hide-input"]
# Tabulate some designs of the stored study
study = pd.read_csv(coverage_results()).set_index(["scenario", "method"])
designs = {
    "Weighted and clustered, no change": "Unequal weights, and many clusters",
    "8 clusters, no change": "Only eight clusters",
    "A rare answer in a few clusters": "One answer is given by 2%, who live in a few clusters",
    "A 1% answer, with ten times the weight": "One answer is given by 1%, who are seldom drawn",
}
rows = [["Design", "The direct method", "The paper's method"]]
for scenario, name in designs.items():
    rows.append([name, *(f"{study.false_change[scenario, m]:.1%}" for m in ("direct", "paper"))])
show.table("false_changes", Table("False findings, in 1,000 pairs of surveys", rows))

# %% [markdown]
# The ordinary designs are safe, but the last two are not. The library warns when it sees signs of
# such trouble, and it did so for nearly all the direct method's failures here. If you get that
# warning, distrust a narrow finding, and consider merging the rare answer with its neighbour.
#
# ## Between the worst case and dropping the nonrespondents
#
# In the same survey, the weighted share who did not say how often they felt depressed rose from 6%
# to 13%. With that much item nonresponse, the worst case leaves almost any change inconclusive. But
# a complete-case analysis assumes that the answers are *missing completely at random*, which is
# hard to believe of depression.
#
# There is ground between the two. Of 100 people, say that 32 answer Yes, 48 answer No and 20 give
# no answer. Suppose that only a quarter of the 20 may have any answer, and that the other 15 are
# like the respondents, of whom 40% say Yes. That adds 6 to the Yes, and leaves 5 unknown. We call
# the quarter the **nonrandom share**, $r$.

# %% tags=["hide-input"]
# Draw the 100 people under three assumptions
figure, axes = canvas(6.8, 2.6)
r = np.array([1, 0.25, 0])
parts = {
    "Said Yes": (32 + 0 * r, "#5BA3D0", ""),
    "Taken as Yes": (8 * (1 - r), "#C6DBEF", ""),
    "May be either": (20 * r, "white", "///"),
    "Taken as No": (12 * (1 - r), "#FBE3B0", ""),
    "Said No": (48 + 0 * r, "C1", ""),
}
rows, left = ["r = 1: 32% to 52%", "r = 0.25: 38% to 43%", "r = 0: 40%"], np.zeros(3)
for name, (width, colour, hatch) in parts.items():
    axes.barh(rows, width, 0.6, left, color=colour, hatch=hatch, edgecolor="0.4", label=name)
    left = left + width
axes.set(xlim=(0, 100), xlabel="Percent of the sample", ylim=(2.5, -0.5))
figure.legend(loc="outside lower center", ncols=5, columnspacing=1)
alt = "Three stacked bars. The hatched part in the middle shrinks from 20 people to 5 to none."
show.figure("nonrandom_share", figure, alt)

# %% [markdown]
# **Figure 10.4.** The bounds on the share of Yes shrink from the worst case, at $r = 1$, to the
# complete-case estimate, at $r = 0$.
#
# The data cannot tell us $r$, because every value fits them equally well. So do a **sensitivity
# analysis**: show the bounds at all of them, and report the **breakdown point**, at which the
# confidence interval for $D$ first reaches zero. `ol.sensitivity` does both.

# %%
x, y = ol.read_survey(nhanes, "phq_down", order=[0, 1, 2, 3], missing=[7, 9], **periods, **design)
curve = ol.sensitivity(x, y, method="direct", alpha=alpha)

# %% tags=["hide-input"]
# Draw the curve, with plots.sensitivity
show.table("sensitivity", curve.to_frame())
figure = plots.sensitivity(curve, title="Feeling down or depressed, 2017–18 to 2021–23 (NHANES)")
alt = "The bounds on D widen with the share of nonrespondents who may have any answer."
show.figure("sensitivity", figure, alt)

# %% [markdown]
# **Figure 10.5.** At 95%, the change is significant until about 44% of the nonrespondents may have
# any answer.
#
# We might write: "The distribution changed, provided that at most two fifths of the nonrespondents
# differ from the respondents." Whether that is believable is for you to argue. Read the curve from
# the left, and stop where it first reaches zero. No correction for the many values of $r$ is then
# needed, because a false claim requires one particular interval to miss: the first at which the
# populations really could be equal.
#
# The paper's method takes a design and a nonrandom share too, but its wider intervals break down
# sooner. (It always counts nonresponse among the shares that it tests, so at $r = 0$ its interval
# is usually a little wider than if you had deleted those rows.)

# %% tags=["hide-input"]
# Tabulate both methods' breakdown points
options = {"B": B, "seed": seed, "budget": budget, "restarts": restarts, "alpha": alpha}
papers = ol.sensitivity(x, y, **options, search_seed=search_seed, progress=False)
curves = {"The direct method": curve, "The paper's method (inner bound)": papers}
points = {name: each.breakdown.confidence for name, each in curves.items()}
rows = [[name, "None" if point is None else f"{point:.0%}"] for name, point in points.items()]
show.table("breakdown", Table("", [["", "Breakdown point"], *rows]))

# %% [markdown]
# None of this covers people who refused the whole survey (*unit nonresponse*), or a change in how
# the question was put. NHANES altered its procedures during the pandemic, so we claim no cause for
# any of these differences.
#
# ## Recap
#
# - Ignoring the weights puts an interval in the wrong place, and ignoring the clusters usually
#   makes it too short.
# - Groups from the same clusters err together, which usually shortens the interval for their
#   difference.
# - Under a design the bounds are approximate, and can fail for rare answers.
# - When nonresponse is heavy, report the breakdown point.
#
# ## Exercises
#
# **1.** A colleague multiplies the counts by the survey weights, which add up to the population,
# and passes the result as a table of counts. What goes right, and what goes wrong?
#
# <details>
# <summary>Solution</summary>
#
# The shares are right, and so are the plug-in bounds. But the library now believes in millions of
# interviews, so the allowance for sampling error all but vanishes. Rescaling to the real number of
# interviews still ignores the design effect.
#
# </details>
#
# **2.** Write a program that uses `gaps` to find the usual 95% interval for the change in mean
# rank, with the critical value 2.04 of Student's $t$ on 30 degrees of freedom. Compare it with
# Figure 10.1.
#
# <details>
# <summary>Solution</summary>
#
# ```python
# waves = [rows for period, rows in answered.groupby("period")]
# before, after = (np.average(rows["rank"], weights=rows.weight) for rows in waves)
# margin = 2.04 * np.sqrt(sum(np.sum(gaps(rows) ** 2) for rows in waves))
# print(f"{after - before - margin:.3f} to {after - before + margin:.3f}")
# ```
#
# ```text
# 0.009 to 0.325
# ```
#
# This interval just excludes zero, where ours just includes it. Ours is about a tenth wider,
# because it allows for each period's 15 degrees of freedom separately, and for a heavily weighted
# person whom the survey may have missed. Either way, ten standard errors have become two.
#
# </details>
#
# ## Further reading
#
# - The manual shows how to [describe your own design](../docs/survey_designs.md), and has
#   [the details of the approximation](../docs/methods.md#effective-sample-sizes).
# - In a textbook on survey sampling, look up *design effect*, *Taylor linearization*, *domain
#   estimation* and *replication variance estimation*. For the last section, look up *missing not at
#   random* and *contaminated data*.
#
# Next: [11. A change in the answers, or in who answers?](11_composition.ipynb)

# %% tags=["hide-input"]
# Check the numbers that the text and the solutions quote
raw, weighted, full = analyses.values()
quoted([raw.identified.low, weighted.identified.low, full.identified.low], "0.39 0.17 0.17")
spreads = answered.groupby("period")["rank"].agg(["var", "size"])
assert 0.39 > 10 * np.sqrt(np.sum(spreads["var"] / spreads["size"]))
assert np.all(np.abs(spreads["size"] - 3200) < 100) and clusters.shape == (15, 2)
assert np.diff(answered.groupby(answered.education == 5)["rank"].mean()) > 0.5
quoted(
    [250**2 / 850, len(recent), len(recent) / 300, x.shares[0], y.shares[0]], "74 3266 11 0.06 0.13"
)
effect = error**2 / (np.cov(recent["rank"], aweights=recent.weight, ddof=0) / len(recent))
quoted([effect, len(recent) / effect / 10], "6.8 48")
assert by_sex.Men.corr(by_sex.Women) > 0.5 and abs(jackknife / error - 1) < 0.01
false = study.loc[list(designs)].xs("direct", level="method")
assert list(false.false_change > 0.05) == [False, False, True, True]
assert (false.missed_unwarned[2:] < 0.05 * false.false_change[2:]).all()
hundred = ol.identify(ol.Sample([100, 0]), ol.Sample([48, 32], missing=20), nonrandom_share=0.25)
quoted(hundred.discrepancy, "0.38 0.43")
if default_run:
    assert full.difference.low < 0 < weighted.difference.low
    quoted(np.ptp(full.difference) / (0.325 - 0.009), "1.1")
    quoted(curve.breakdown.confidence, "0.44")
    assert papers.breakdown.confidence < curve.breakdown.confidence
