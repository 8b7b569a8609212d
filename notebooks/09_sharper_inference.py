# %% [markdown]
# # 9. Sharper inference
#
# *Everything here is this package's addition to the paper. It builds on the paper's Sections 4 and
# 5.*
#
# The paper's confidence interval for the discrepancy $D$ runs between the extremes of $D$ over all
# the population shares (*candidates*) that a Monte Carlo test accepts. A referee could raise three
# questions. **A search found those extremes, so what if it missed some? Must the interval be so
# wide? And does it really cover 95% of the time?** We take them in turn.

# %% tags=["parameters"]
data = "lebanon"  # "lebanon", "economy", "happiness", or the path of a table of counts
B = 999  # simulated samples behind each test
alpha = 0.05  # 0.05 gives 95% confidence
seed = 0  # fixes the simulated samples, and so the confidence region
budget = 10_000  # proposals per start of the search
restarts = 4  # starts per bound
search_seed = 0  # fixes the search, not the region
replications = 100  # pairs of surveys in the small coverage study
output = "output"  # folder for figures and tables; a rerun replaces this notebook's

# %%
from ordinal_lib import notebook

notebook.check_parameters(
    globals(), "data B alpha seed budget restarts search_seed replications output"
)

import numpy as np
import pandas as pd
from scipy.special import rel_entr
from scipy.stats import binom

import ordinal_lib as ol
from ordinal_lib.datasets import shipped
from ordinal_lib.display import Table, outward, span
from ordinal_lib.notebook import canvas, say
from ordinal_lib.style import literal

show = notebook.Exhibits(output, "09")
x, y, title = notebook.load(data)
options = {"B": B, "alpha": alpha, "seed": seed, "budget": budget, "restarts": restarts}
options |= {"search_seed": search_seed, "progress": False}

# %% [markdown]
# ## Proving what the search cannot
#
# A search works from the inside: it shows that the interval reaches *at least* this far. To show
# that it reaches *no further*, we must rule out infinitely many candidates at once.
#
# The test accepts a candidate only if enough simulated surveys fit it worse than the observed one
# does, as measured by the *deviance*. Each simulated count comes from one fixed uniform number $u$,
# and $u$ limits how extreme that count can be. If $u = 0.9$, the count sits at the 90th percentile
# whatever the candidate is. Chernoff's inequality turns this into a ceiling on its deviance,
# $-2 \log \min(u, 1 - u)$.

# %%
u, people, chances = 0.9, 200, np.linspace(0.002, 0.3, 3000)
count = binom.ppf(u, people, chances)
expected = people * chances
deviance = 2 * (rel_entr(count, expected) + rel_entr(people - count, people - expected))
ceiling = -2 * np.log(min(u, 1 - u))
assert deviance.max() <= ceiling

figure, axes = canvas(6.4, 3.2)
axes.plot(100 * chances, deviance, linewidth=0.8, label=f"One simulated count, with u = {u}")
axes.axhline(ceiling, color="black", linestyle="--", label="Chernoff's ceiling")
axes.set(xlabel=f"Candidate share (%), for {people} people", ylabel="Deviance", ylim=(0, 5.8))
axes.legend(loc="upper right", ncols=2)
alt = "One simulated count's deviance zigzags with the candidate share, under a flat ceiling."
show.figure("ceiling", figure, alt)

# %% [markdown]
# The saw teeth are what makes the region ragged, and the ceiling holds over all of them. Add up the
# ceilings of each simulated pair of surveys, and we know how badly the observed counts can fit an
# accepted candidate. That puts the whole region inside a smooth ball, over which $D$ is easy to
# bound.
#
# The picture also shows that this ceiling is far too high, and that the teeth are tall only where
# counts are small. Candidates inside the ball cannot have just any share, which allows a lower
# ceiling, which gives a smaller ball, and so on. The library then cuts the ball into boxes and
# repeats this in those that matter. [The proof](../docs/proof.md) has every step. The outcome is
# the result's `.certified`.

# %%
result = ol.infer(x, y, **options)
attained, proven = result.discrepancy, result.certified.discrepancy
say(
    f"{title}. The search attains {span(attained)}, and nothing lies outside {outward(proven)}. "
    f"So the full interval's ends are known to within {attained.low - proven.low:.4f} and "
    f"{proven.high - attained.high:.4f}."
)

# %% [markdown]
# The same goes for the bounds on each move between answers. A verdict of "required" or "excluded"
# is **proven** when the certified bounds give it too. "Permitted" always is, since the search has
# found an example each way.

# %%
cells = result.to_frame().query("quantity == 'cell' and source != target")
counted = cells.groupby("verdict").verdict_proven.agg(["size", "sum"])
say(
    Table(
        f"Moves at both endpoints. {title}",
        [["", "by the search", "proven"], *counted.itertuples()],
    )
)

# %% [markdown]
# ## A shorter interval
#
# The paper's test spends its 5% chance of error on being right about all the shares at once, in
# $2K$ directions for $K$ answers. If we care only about $D$, most of that is wasted.
#
# The **direct** method spends it on just what is reported: the two ends of $D$, and the net
# crossing of each threshold. Each of those is bounded by a linear function of the shares, which is
# a sum of two averages, and there is a test for an average that is valid at any sample size. So it
# needs no simulation and no search. [Its page](../docs/direct.md) has the derivation, which is
# ours and not peer reviewed. That the test is valid is a theorem from a 2026 preprint.

# %%
direct = ol.infer(x, y, method="direct", alpha=alpha)
say(title, direct)

# %% [markdown]
# Another idea is to change the statistic, since a Monte Carlo test is exact with any. The
# **targeted** method puts each candidate to three tests, on the same simulated surveys:
#
# | Test | Rejects a candidate when | Share of 5%, at $B = 999$ |
# |---|---|---|
# | Too low | the observed lower endpoint of $D$ is too large to have come from it | 2.4% |
# | Too high | the observed change, in the candidate's own direction, is too small | 2.4% |
# | Guard | the counts as a whole fit it very badly | 0.2% |
#
# The true shares fail at least one with probability at most $2.4 + 2.4 + 0.2 = 5\%$, at any sample
# size. The guard is needed because an absurd candidate, with huge sampling noise, could otherwise
# pass the first two. The candidates that pass all three are projected as before.

# %%
targeted = ol.infer(x, y, method="targeted", **options)
intervals = {
    "Plug-in": result.identified.discrepancy,
    "Direct": direct.discrepancy,
    "Paper's method, attained": attained,
    "Paper's method, proven": proven,
    "Targeted, attained": targeted.discrepancy,
    "Targeted, proven": targeted.certified.discrepancy,
}
figure, axes = canvas(6.4, 3.2)
low, high = np.transpose(list(intervals.values()))
sure = [name == "Direct" or name.endswith("proven") for name in intervals]
colours = ["C0", *("0.4" if guaranteed else "C4" for guaranteed in sure[1:])]
bars = axes.barh(list(intervals), high - low, 0.45, left=low, color=colours)
texts = [(outward if s else span)(ends, 3) for s, ends in zip(sure, intervals.values())]
axes.bar_label(bars, texts, padding=5)
axes.set(
    xlabel="D (steps per person)",
    xlim=(0, 1.45 * high.max()),
    title=literal(title, 50),
)
axes.invert_yaxis()
alt = "Six intervals for D, one above the other, each with its ends written beside it."
show.figure("intervals", figure, alt)

# %% [markdown]
# The grey bars have the confidence guarantee. The gain depends on the data, so here are those three
# intervals for each shipped pair of surveys, and for a made-up pair with heavy nonresponse.

# %%
pairs = [notebook.load(name) for name in ("lebanon", "economy", "happiness")]
gappy = ol.Sample([1200, 200], missing=600), ol.Sample([200, 1200], missing=600)
rows = [["", "direct", "paper's method, proven", "targeted, proven"]]
for a, b, name in [*pairs, (*gappy, "30% missing (made up)")]:
    runs = [
        ol.infer(a, b, method=m, cells=False, **options) for m in ("direct", "paper", "targeted")
    ]
    rows.append([name, *(outward((run.certified or run).discrepancy, 3) for run in runs)])
show.table("widths", Table("Confidence intervals for D", rows))

# %% [markdown]
# An interval that reaches zero leaves the change undecided, which is not evidence of no change. So
# a shorter interval can establish a change that a longer one cannot, with no contradiction: in the
# default run, that is the case for the economy and for happiness. The gain is small where
# nonresponse makes most of the width, since no test can shrink that part.
#
# - The direct method gives **no bounds on cells or real movement**. Where you need neither, it is
#   the one to use.
# - We **do not recommend the targeted method**. It is short only as attained by a search. What is
#   proven of it rests on the guard alone, and is usually wider than the paper's interval.
# - **Choose the method before you see any result.** Each misses at most 5% of the time, but the
#   habit of reporting whichever looks better misses more often.
#
# ## Coverage, measured
#
# To check a guarantee, make up a truth, draw many pairs of surveys from it, and count how often the
# interval holds the true one. We add two familiar rivals. The *chi-squared* method projects a
# region that takes its critical value from a table. The *percentile bootstrap* resamples the counts
# and reads off quantiles of the endpoints.
#
# Here is a small study of a hard case: nothing changed, and nobody is missing, so $D = 0$.

# %%
unchanged = [0, 0.3, 0.4, 0.3]  # the missing share first
contenders = ["paper", "direct", "targeted", "chi-squared", "bootstrap"]
runs = {"methods": contenders, "replications": replications, "seed": seed, "progress": False}
ol.coverage_study(unchanged, unchanged, n=300, **runs)

# %% [markdown]
# The bootstrap fails outright. Two samples almost never agree exactly, so every resampled $D$ is
# positive, and its interval leaves out the truth. (These studies are at 95%, with a small $B$ and
# budget for speed. The paper's and the targeted intervals are the *attained* ones, so a lighter
# search can only lower their coverage. "Region covers" is how often the region held the true
# shares, which for those two is at least 95% up to the simulation's error. For the direct method it
# is how often all its bounds held.)
#
# A larger study is stored with the package, and `make coverage` remakes it. It adds the *normal*
# interval, which moves each plug-in endpoint out by 1.96 standard errors.

# %%
study = pd.read_csv(shipped("coverage_study.csv"))
study = study[study.scenario.isin(study.scenario[study.method == "bootstrap"])]
rows = [["", "true width", *study.method.unique()]]
for scenario, runs in study.groupby("scenario", sort=False):
    cells = (f"{r.coverage:.1%} ({r.width:.3f})" for r in runs.itertuples())
    rows.append([scenario, f"{(runs.width - runs.margin).mean():.3f}", *cells])
heading = (
    f"Coverage (mean width) in {study.replications.min():,} replications, with B = {study.B.min()} "
    f"and standard errors of at most {100 * study.standard_error.max():.1f} points"
)
show.table("coverage", Table(heading, rows))

# %% [markdown]
# Projection covers far more often than it promises, which is the other face of its width. The
# direct method, and the targeted one as attained, are shorter and mostly come closer to 95%. The
# chi-squared projection is wide enough to cover $D$ in these cases too, but nothing guarantees
# that. The bootstrap and the normal interval are the shortest. They cover about 95% of the time or
# more in the four cases where the distributions differ, but they fail where they do not.
#
# A study runs on joblib. To spread one over a cluster, start a Dask client and call it inside `with
# joblib.parallel_config(backend="dask"):`. Give it a `checkpoint` file and it resumes after an
# interruption.
#
# ## Exercises
#
# 1. Why does the targeted method need $B \ge 59$ at 5%, where the paper's needs only 19?
# 2. Ask for 99% confidence on the reconstructed Lebanon counts. Is the move from "Never" to "A few
#    times a year" still required?
#
# ### Solutions
#
# **1.** Each of the three tests must be able to reject at least one rank, and 5% of $B + 1$ is 3
# when $B = 59$. Each test then gets a third of the 5%.

# %%
smallest = ol.ConfidenceRegion(*notebook.load("lebanon")[:2], B=59, method="targeted")
assert not smallest.accepts([0.2] * 5, [0.2] * 5)

# %% [markdown]
# **2.** Compare the attained low bound with the proven one. If only the first is positive, the
# search says "required" but cannot prove it.

# %%
strict = ol.infer(*notebook.load("lebanon")[:2], alpha=0.01, progress=False)
lows = [bounds.cells("upper").low[3, 1] for bounds in (strict, strict.certified)]
say("On the reconstructed counts it is {:.4f} as attained, and {:.4f} as proven.".format(*lows))

# %% [markdown]
# Next: [10. Survey practice](10_survey_practice.ipynb).
