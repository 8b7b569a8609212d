# %% [markdown]
# # 10. Survey practice
#
# *These are this package's additions. They extend the paper's Sections 3 and 4, and Appendix D.1.*
#
# The paper compares two simple random samples, and assumes nothing at all about the people who did
# not answer. **What if you have several waves, a weighted and clustered design, and a referee who
# finds the worst case too gloomy?** Each needs only a small change.
#
# As throughout, the discrepancy $D$ is the least average number of boundaries between answers
# (*thresholds*) that people must cross to turn one distribution into another.

# %% tags=["parameters"]
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and the made-up survey
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %%
from ordinal_lib import notebook

notebook.check_parameters(globals(), "B alpha seed budget restarts search_seed output")

import numpy as np
import pandas as pd

import ordinal_lib as ol
from ordinal_lib import plots
from ordinal_lib.datasets import shipped
from ordinal_lib.display import Table, outward, span
from ordinal_lib.notebook import say

show = notebook.Exhibits(output, "10")
options = {"B": B, "alpha": alpha, "seed": seed, "budget": budget, "restarts": restarts}
options |= {"search_seed": search_seed, "progress": False}

# %% [markdown]
# ## From missing at random to the worst case
#
# The General Social Survey asks Americans to place themselves on a scale from liberal to
# conservative. These are its real counts. They are unweighted, so we treat them here as simple
# random samples.

# %%
waves = ol.read_counts(shipped("gss_political_views.csv"))
x, y = waves["1996"], waves["2018"]
rows = [["", *waves], *zip(x.labels, *(wave.counts for wave in waves.values()))]
say(Table("Political views (GSS)", [*rows, ["missing", *(w.missing for w in waves.values())]]))

# %% [markdown]
# About one in twenty gave no answer. The worst case lets all of them be extreme liberals in one
# year and extreme conservatives in another. Dropping them goes to the other extreme, and assumes
# that they are just like the respondents.
#
# The **nonrandom share** runs between the two. That share of the nonrespondents may be anywhere,
# and the rest are spread like the respondents. This merely turns one set of observable shares into
# another, with less missing.


# %%
def partly_random(q, share):
    missing = share * q[0]
    return np.r_[missing, (1 - missing) * q[1:] / q[1:].sum()]


complete_cases = ol.discrepancy(*(partly_random(s.shares, 0)[1:] for s in (x, y)))
assert np.allclose(ol.identify(x, y, nonrandom_share=0).discrepancy, complete_cases)

# %% [markdown]
# So the confidence region for the observable shares serves every value at once, with the same
# guarantee. Rather than defend one value, show them all. The **breakdown point** is the share at
# which the interval first reaches zero, so that a change is no longer established.

# %%
curve = ol.sensitivity(x, y, nonrandom_shares=[0, 0.1, 0.25, 0.5, 0.75, 1], **options)
show.table("sensitivity", curve.to_frame())
alt = "The bounds on D widen with the share of nonrespondents who may be anywhere."
show.figure(
    "sensitivity", plots.sensitivity(curve, title="Political views, 1996 to 2018 (GSS)"), alt
)

# %%
say(curve.reading())

# %% [markdown]
# A low breakdown point means that the finding leans on the nonrespondents being ordinary. Whether
# they are is a matter for your knowledge of the survey, since the data cannot tell.
#
# ## How much could have moved?
#
# $D$ is a floor on real movement, because moves in opposite directions cancel in the totals. The
# ceiling is the maximal reassignment $M$ of [notebook 7](07_extensions.ipynb). With nonresponse,
# real movement lies anywhere from the least $D$ to the greatest $M$ that the missing answers allow.

# %%
result = ol.infer(x, y, cells=False, **options)
say(
    f"The average person crossed {span(result.identified.movement, 3)} thresholds by the plug-in "
    f"bounds, and {outward(result.certified.movement, 3)} with sampling error, out of six."
)

# %% [markdown]
# Such intervals are wide, and that is the lesson: separate surveys say much about net change and
# little about churn. (The floor and ceiling imagine one population seen twice. Over 22 years it is
# partly other people.)
#
# ## Many comparisons
#
# `infer_many` compares each wave with the one before, or with the first. With many intervals, the
# chance that at least one misses grows. `joint=True` divides $\alpha$ among them, so that they all
# hold together. Here we also assume that only a tenth of nonresponse is nonrandom.

# %%
series = ol.infer_many(waves, against="first", joint=True, nonrandom_share=0.1, **options)
show.table("series", series.to_frame())
series

# %%
alt = "One confidence interval for D per pair of years, with the plug-in interval inside."
show.figure("forest", plots.forest(series, title="Political views (GSS), nonrandom share 10%"), alt)

# %% [markdown]
# To compare two waves within each of several groups, pass a dictionary such as
# `{"Men": [before, after], "Women": [before, after]}`.
#
# ## Weights and clusters
#
# Real surveys interview people in clusters, such as villages, where neighbours answer alike. And
# they sample some groups more heavily, then correct for it with weights. This needs one row per
# person, so we use a **simulated** survey. Cities hold 80% of its population but only half of its
# 100 clusters, and city people give higher answers.


# %%
def simulated_survey(shift, rng):
    cluster = np.repeat(np.arange(100), 15)
    city = cluster < 50
    feeling = shift + 0.8 * city + rng.normal(0, 0.35, 100)[cluster] + rng.normal(size=1500)
    answer = np.where(rng.random(1500) < 0.01, np.nan, np.digitize(feeling, [-0.3, 0.6, 1.4]) + 1)
    weight = np.where(city, 0.8, 0.2)
    return pd.DataFrame({"answer": answer, "weight": weight, "cluster": cluster, "city": city})


rng = np.random.default_rng(seed)
surveys = [simulated_survey(shift, rng) for shift in (0, 0.5)]

# %% [markdown]
# Weights change the *shares*: each person counts in proportion to their weight, nonrespondents too.
# The plug-in bounds are as sharp for weighted shares as for any others.

# %%
plain = [ol.Sample.from_responses(s.answer) for s in surveys]
designed = [
    ol.Sample.from_responses(s.answer, survey_weight=s.weight, psu=s.cluster, stratum=s.city)
    for s in surveys
]
by_hand = surveys[0].groupby(surveys[0].answer.fillna(0)).weight.sum() / surveys[0].weight.sum()
assert np.allclose(designed[0].shares, by_hand)

# %% [markdown]
# The design also changes the *precision*. The library estimates it from how much the clusters
# differ within each stratum (here, city or country), and finds the size of a simple random sample
# that would be as precise: the **effective size**. The test then runs as if the survey had that
# size. This is an approximation, so such results are labelled approximate and have no proven
# bounds.

# %%
rows = [["", "effective sizes", "plug-in", "confidence"]]
for name, (a, b) in {"Design ignored": plain, "With the design (approximate)": designed}.items():
    bounds = ol.infer(a, b, cells=False, **options)
    sizes = f"{int(a.effective_size):,} and {int(b.effective_size):,}"
    rows.append([name, sizes, span(bounds.identified.discrepancy, 3), span(bounds.discrepancy, 3)])
show.table("design", Table("D in the simulated survey, with 1,500 interviews per wave", rows))

# %% [markdown]
# The paper's test needs one size for all the shares. The direct method of
# [notebook 9](09_sharper_inference.ipynb) bounds one thing at a time, so each bound gets the size
# that suits it.

# %%
ol.infer(*designed, method="direct", alpha=alpha)

# %% [markdown]
# The line that starts with "Design" gives each figure for the first survey and then the second. The
# sizes are ranges, with a value for each side of each *crossing*, the net share that crossed one
# threshold. Check the clusters and strata against the survey's documentation. The *degrees of
# freedom* are usually the clusters less the strata. They say how much information there is about
# the precision itself, and with few of them the bounds widen.
#
# ### What ignoring a design costs
#
# Ignoring the design gave a narrower interval, but was it a better one? The stored coverage study
# draws many pairs of surveys from known populations, so it can count the misses. Here it runs the
# paper's method with and without each part of a design.
#
# In the weighted surveys, people with the highest answer are four times as likely to be drawn as
# those with the lowest. The clustered ones have 100 clusters of 15, and two neighbours' answers
# have a correlation of 0.1 (the *intraclass correlation*).

# %%
study = pd.read_csv(shipped("coverage_study.csv")).set_index(["scenario", "method"])
runs = f"{study.replications.min():,} simulated pairs of surveys each"

rows = [["design", "analysis", "region holds the true shares", "interval holds D", "mean width"]]
for scenario, mistakes in {
    "Weighted": ["weights ignored"],
    "Clustered": ["clusters ignored"],
    "Weighted and clustered": ["weights ignored", "clusters ignored", "design ignored"],
}.items():
    for method in ["paper", *mistakes]:
        r = study.loc[scenario, method]
        names = [scenario, "whole design"] if method == "paper" else ["", method]
        rows.append([*names, f"{r.region_coverage:.1%}", f"{r.coverage:.1%}", f"{r.width:.3f}"])
show.table("coverage", Table(f"The paper's method at 95% ({runs})", rows))

# %% [markdown]
# The two mistakes differ. Without the weights, the shares are those of another population, and
# more interviews would only make the region surer of the wrong place. Without the clusters, it is
# in the right place but too small. The interval for $D$ has so much room to spare that it often
# survives a wrong region, but that is luck, and with both mistakes it runs out.
#
# ### Where the approximation holds, and where it fails
#
# The study also tries hard designs. Beside our three methods stands the usual *normal* interval:
# each plug-in endpoint, moved out by 1.96 design-based standard errors. First, the cases where the
# two populations are **equal**, so that any finding of a change is false. That should happen at
# most 5% of the time.
#
# "Strata of 950 and 50" gives the interviews in two halves of the population. In the rows with a
# rare answer (1% to 5%), and in "Half the weight", the second survey is a simple random sample of
# 5,000, so that its noise hides no fault of the first.

# %%
methods = ["paper", "targeted", "direct", "normal"]
designs = study.drop(study.xs("bootstrap", level="method").index, level="scenario")
paper = designs.xs("paper", level="method")
equal = paper.false_change.notna()


def by_method(title, scenarios, cell):
    rows = [[s, *(cell(study.loc[s, method]) for method in methods)] for s in scenarios]
    return Table(f"{title} ({runs})", [["", *methods], *rows])


table = by_method("False changes", paper.index[equal], lambda r: f"{r.false_change:.1%}")
show.table("false_changes", table)

# %% [markdown]
# The normal interval finds too many changes in every row. With equal populations, noise can only
# raise the estimate of $D$, and a rare answer or a few clusters make its standard error unreliable
# too. Our methods stay far below 5%, until the last four rows. There the survey often fails to meet
# the people who give a rare answer, because they live in a few places or are seldom drawn. The
# direct method survives one of the four. It allows for one more person as heavy as the heaviest
# that it saw, and the stratum of 5 always shows how heavy that is. In two of the other three, even
# the normal interval does better than the direct one.
#
# Caution has a price in width. This table starts with the eight designs in which the populations
# differ. The first two columns come from a light search, so their intervals are a little short.

# %%
scenarios = [*paper.index[~equal], *paper.index[equal]]
title = "Mean width of the interval, with how often it holds D"
table = by_method(title, scenarios, lambda r: f"{r.width:.3f} ({r.coverage:.0%})")
show.table("intervals", table)

# %% [markdown]
# Where the populations differ, the normal interval holds about 95% of the time, and the direct one
# is a tenth to three tenths wider. It is several times as wide where one or two clusters carry much
# of the weight. Such a survey knows little, however many people it asked, and the normal interval
# hides that.
#
# An interval for $D$ can hold while other bounds miss. So the last table lists the designs in which
# *everything* holds less than 95% of the time, and asks whether you would have been warned.

# %%
rows = [["", "method", "everything holds", "warned", "misses with no warning"]]
for (scenario, method), r in designs.iterrows():
    if method in ("paper", "direct") and r.region_coverage < 0.95:
        rates = r.region_coverage, r.warned, r.missed_unwarned
        rows.append([scenario, method, *(f"{rate:.1%}" for rate in rates)])
show.table("warnings", Table(f"Where the paper's or the direct method fails ({runs})", rows))

# %% [markdown]
# These share a cause: **a sample cannot show the variance of an outcome that it barely contains.**
# More extreme designs would fail worse. Most misses come with a warning, and so do some sound
# analyses. But if nonrespondents are rare and seldom drawn, both surveys may hold none of them. The
# paper's region then leaves too little room for nonresponse, and nothing in the data can tell.
#
# So under a design, choose the direct method unless you need cells. If it warns you, distrust a
# narrow finding. [The manual](../docs/survey_designs.md#warnings) explains each warning.
#
# ## Exercises
#
# 1. Multiply every weight by 1,000, as when weights add up to the population. What changes?
# 2. With weights alone, how does the effective size compare with Kish's rule of thumb,
#    $(\sum w)^2 / \sum w^2$?
#
# ### Solutions
#
# **1.** Nothing. Only relative weights matter, and precision comes from the interviews.

# %%
first = surveys[0]
weighted, rescaled = (
    ol.Sample.from_responses(first.answer, survey_weight=c * first.weight) for c in (1, 1000)
)
assert weighted == rescaled

# %% [markdown]
# **2.** The library's is a little smaller, and can never be larger. Kish's rule assumes that the
# weights are unrelated to the answers. The library estimates the precision from the answers too,
# but does not believe an estimate that beats the rule: the heavy people may just have happened to
# agree.

# %%
kish = first.weight.sum() ** 2 / (first.weight**2).sum()
say(f"Kish gives {int(kish):,}, and the library {int(weighted.effective_size):,}.")

# %% [markdown]
# That ends the tutorial. To try all this on a file of your own, go back to
# [8. Your own survey](08_your_data.ipynb).
